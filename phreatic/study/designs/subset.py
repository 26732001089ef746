"""Subset simulation, and then importance sampling about the failures that it finds.

Subset simulation needs no slopes and follows several ways of failing at once, but at 1e-5 its own
estimate scatters by half. The last stage brings that to about a tenth, and gives an interval.
"""

import math
from collections.abc import Iterator

import numpy as np
from scipy.special import logsumexp, ndtri

from phreatic.errors import AnalysisError
from phreatic.section.section import Floats
from phreatic.study.designs.binomial import counted
from phreatic.study.designs.limit_state import Estimate, LimitState, index_of

_SAMPLES = 500
_CHAIN = 10  # so each level is a tenth as likely as the last
_MOST_LEVELS = 10
_BEST_ACCEPTANCE = 0.44
_MOST_CENTRES = 50
_LATEST_STEPS = 3 * (_CHAIN - 1)  # three levels, which may hold a way of failing that the last lost
_LEAST_IN_A_PLANE = 150
_WIDE_SHARE = 1 / 3
_DISAGREEING = 4  # a ratio of the two estimates that chance hardly gives
_STANDARD_ERRORS = 2.5  # for 95 %: the weights are skewed, so 1.96 gives as little as 89 %

_Trials = list[tuple[Floats, Floats]]
"""The points that each step tried, and their margins."""


def subset_simulation(state: LimitState) -> Estimate:
    size, random = (
        state.plan.study.samples or _SAMPLES,
        np.random.default_rng(state.plan.study.seed),
    )
    chains = size // _CHAIN
    points = random.standard_normal((chains * _CHAIN, state.size))
    first = state.margins(points)
    margins, threshold, spread = _unsolved_fail(first), math.inf, 0.6
    if (margins < 0).sum() >= chains:
        return Estimate(counted(first < 0, np.isnan(first)) | {"levels": 1})
    tried: _Trials = [(points, margins)]
    for level in range(1, _MOST_LEVELS):
        seeds = margins.argsort(kind="stable")[:chains]
        if not margins[seeds[-1]] < threshold:
            raise AnalysisError(
                f"it comes no nearer to its limit among the worst {_CHAIN ** (1.0 - level):g} of "
                "the inputs; it may be unable to fail, or not depend on them"
            )
        threshold = margins[seeds[-1]]
        start = points[seeds], margins[seeds]
        points, margins, spread = _next_level(state, random, start, spread, tried)
        if (margins < 0).sum() >= chains:
            break
    share = float(_CHAIN) ** -level
    if not (margins < 0).any():
        row = {"probability": 0.0, "lower": 0.0, "upper": share, "levels": level + 1}
        return Estimate(row, notes=[f"does not fail among the worst {share:g} of the inputs"])
    rough = share * float((margins < 0).mean())
    failures = points[margins < 0]
    variance = max(1.0, float((failures**2).mean()))
    wide = math.sqrt(variance) * random.standard_normal((size, state.size))
    tried.append((wide, _unsolved_fail(state.margins(wide))))  # for what the levels lost
    centres = _centres(failures, tried, index_of(rough))
    row = _importance_sampling(state, random, centres, variance, 3 * size)
    notes = []
    if not 1 / _DISAGREEING < row["probability"] / rough < _DISAGREEING:
        notes.append(f"has two estimates that disagree, the other {rough:.2g}; raise samples")
    return Estimate(row | {"levels": level + 1, "subset_probability": rough}, notes=notes)


def _unsolved_fail(margins: Floats) -> Floats:
    return np.where(np.isnan(margins), -np.inf, margins)


def _next_level(
    state: LimitState,
    random: np.random.Generator,
    seeds: tuple[Floats, Floats],
    spread: float,
    tried: _Trials,
) -> tuple[Floats, Floats, float]:
    """A Markov chain from each seed, by conditional sampling, whose step adapts as it goes."""
    points, margins = seeds
    threshold, steps = margins.max(), [seeds]
    for step in range(1, _CHAIN):
        trials = math.sqrt(1 - spread**2) * points + spread * random.standard_normal(points.shape)
        found = _unsolved_fail(state.margins(trials))
        tried.append((trials, found))
        taken = found <= threshold
        points, margins = np.where(taken[:, None], trials, points), np.where(taken, found, margins)
        spread = min(1.0, spread * math.exp((taken.mean() - _BEST_ACCEPTANCE) / math.sqrt(step)))
        steps.append((points, margins))
    return np.vstack([p for p, _ in steps]), np.concatenate([m for _, m in steps]), spread


def _centres(failures: Floats, tried: _Trials, index: float) -> Floats:
    """Where to sample: at the mean of the failures on each side, and downhill of the worst trials.

    The failures descend from a few seeds. So with many inputs their mean lies far off the design
    point, and a way of failing may be missing from them.
    """
    some = _thinned(failures)
    alike = some @ failures.T >= np.minimum(index**2, (some**2).sum(axis=1))[:, None] / 2
    means = alike @ failures / alike.sum(axis=1, keepdims=True)
    worst = [trials[found.argmin()] for trials, found in tried[-_LATEST_STEPS:]]
    wide, found = tried[-1]
    directions = _downhill([*some[::2], *worst, *_thinned(wide[found < 0])], tried)
    return np.vstack([means, *(index * direction for direction in directions)])


def _thinned(points: Floats) -> Floats:
    return points[:: math.ceil(len(points) / _MOST_CENTRES) or 1]


def _downhill(anchors: list[Floats], tried: _Trials) -> Iterator[Floats]:
    """For each anchor, the direction in which a plane through the margins on its side falls."""
    points, margins = map(np.concatenate, zip(*tried, strict=True))
    solved = np.isfinite(margins)
    points, margins = points[solved], margins[solved]
    count = max(_LEAST_IN_A_PLANE, 10 * points.shape[1])
    for anchor in anchors:
        near = (points @ anchor).argsort(kind="stable")[-count:]
        offsets = points[near] - points[near].mean(axis=0)
        slope = np.linalg.lstsq(offsets, margins[near] - margins[near].mean(), rcond=None)[0]
        if slope.any():
            yield -slope / np.linalg.norm(slope)


def _importance_sampling(
    state: LimitState, random: np.random.Generator, centres: Floats, variance: float, count: int
) -> dict[str, float]:
    """From a unit normal distribution about each centre. An unsolved point counts as a failure.

    A share comes from one wide distribution about the origin, for failures that the chains missed.
    """
    wide = round(_WIDE_SHARE * count)
    points = random.standard_normal((count, state.size))
    points[:wide] *= math.sqrt(variance)
    points[wide:] += centres[random.integers(len(centres), size=count - wide)]
    margins = state.margins(points)
    # Each part's density over the standard normal one, as a logarithm.
    near = logsumexp(points @ centres.T - (centres**2).sum(axis=1) / 2, axis=1, b=1 / len(centres))
    far = ((points**2).sum(axis=1) * (1 - 1 / variance) - state.size * math.log(variance)) / 2
    weights = count * np.exp(-np.logaddexp(near + math.log(count - wide), far + math.log(wide)))

    def interval(failing: np.ndarray) -> tuple[float, float, float]:
        if not (mean := float((terms := weights * failing).mean())):
            return 0.0, 0.0, 0.0
        factor = math.exp(_STANDARD_ERRORS * terms.std(ddof=1) / math.sqrt(count) / mean)
        return mean / factor, mean, min(1.0, mean * factor)

    lower, (_, probability, upper) = interval(margins < 0)[0], interval(~(margins >= 0))
    if not probability:
        raise AnalysisError("its failures are too scattered to be sampled; raise samples")
    return {
        "samples": count,
        "failures": int((margins < 0).sum()),
        "unsolved": int(np.isnan(margins).sum()),
        "probability": probability,
        "lower": lower,
        "upper": upper,
        "reliability_index": index_of(probability),
        "index_lower": -ndtri(upper),
        "index_upper": -ndtri(lower),
    }
