"""Solve one stability load case by limit analysis or strength reduction."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

import lem
from fem import collapse
from phreatic.analysis.collapse import records
from phreatic.analysis.collapse.setup import options_of, problem_in
from phreatic.analysis.collapse.warnings import about_yield, collapse_warnings, weak_spots_of
from phreatic.analysis.stability.slopes import slope_of
from phreatic.analysis.stability.solve import NO_YIELD
from phreatic.analysis.stability.trend import trend_warnings
from phreatic.analysis.stability.water_warnings import water_warnings
from phreatic.analysis.workspace import Workspace
from phreatic.errors import AnalysisError
from phreatic.model.cases import LoadCase
from phreatic.model.finite_elements import LIMIT_ANALYSIS
from phreatic.model.partial_factors import label_of
from phreatic.progress import tell
from phreatic.results.collapse import Collapse
from phreatic.results.formats import format_time
from phreatic.results.record import Point
from phreatic.results.slides import TimedFactor
from phreatic.results.stability import StabilityResult

Found = collapse.Bounds | collapse.Reduction


@dataclass(frozen=True)
class _Attempt:
    """One time, sign of kv and direction of a load case."""

    time: float | None
    slope: lem.Slope
    problem: collapse.Problem


@dataclass(frozen=True)
class _Least:
    """The least of several attempts. The lower bound may be that of another one."""

    attempt: _Attempt
    found: Found
    lower: float
    weak_spots: tuple[tuple[Point, str], ...]
    """Of all the attempts: where the factor may be lower than the mesh shows, and a warning."""

    @property
    def upper(self) -> float:
        return _range(self.found)[1]

    @property
    def mean(self) -> float:
        return (self.lower + self.upper) / 2


def solve_by_elements(case: LoadCase, work: Workspace) -> StabilityResult:
    """The least over the case's times, signs of kv and directions."""
    source = work.model.seepage.get(case.water.seepage or "")
    sweep = source.times if source and case.water.time is None else None
    slopes = {time: slope_of(case, time, work) for time in sweep or [case.water.time]}
    is_bounded = case.method == LIMIT_ANALYSIS
    solve = partial(_bounds if is_bounded else _reduction, options_of(case))
    by_time = {}
    for time, slope in slopes.items():
        try:
            by_time[time] = _least(solve, list(_attempts(case, time, slope, work)))
        except collapse.CollapseError as error:
            why = " ".join([f"{error}.", *water_warnings(case, {time: slope}, time, None, work)])
            raise AnalysisError(why if time is None else f"at {format_time(time)}: {why}") from None
    least = _joined(list(by_time.values()))
    worst, found, spots = least.attempt, least.found, [place for place, _ in least.weak_spots]

    bounds = (least.lower, least.upper) if is_bounded else None
    warnings = [warning for _, warning in least.weak_spots[:1]]
    warnings += collapse_warnings(case, work, found, bounds)
    warnings += water_warnings(case, slopes, worst.time, None, work)
    at_yield = None
    if case.settings.yield_coefficient:
        times = sorted(slopes, key=lambda time: by_time[time].upper)
        attempts = [one for t in times for one in _attempts(case, t, slopes[t], work, shaken=True)]
        try:
            at_yield = _least(partial(_yield, options_of(case)), attempts)
        except collapse.CollapseError as error:  # the factor of safety still stands
            warnings.append(f"{NO_YIELD}{str(error).capitalize()}.")
        if at_yield and at_yield.weak_spots and not spots:
            spots = [place for place, _ in at_yield.weak_spots]
            warnings.append(about_yield(spots[0]))
    history = [
        TimedFactor(
            time=time or 0.0,
            factor_of_safety=one.mean,
            lower_bound=one.lower if is_bounded else None,
            upper_bound=one.upper if is_bounded else None,
        )
        for time, one in by_time.items()
    ]
    warnings += trend_warnings(history)
    field = records.field_of(found, work.section)
    return StabilityResult(
        method=case.method,
        factor_of_safety=least.mean,
        lower_bound=bounds and bounds[0],
        upper_bound=bounds and bounds[1],
        lambda_=None,
        direction=found.mechanism.direction,
        surface=records.surface_of(found, work.section),
        weight=found.mechanism.weight,
        analysis=case.analysis,
        face=case.face,
        earthquake=case.shaking.earthquake,
        depth_ratio=None,
        kh=worst.problem.kh,
        kv=worst.problem.kv,
        time=worst.time,
        history=history if sweep else None,
        search=None,
        reinforcement=[],
        stage=case.settings.stage,
        strengths=case.settings.strengths,
        partial_factors=case.partial_factors and label_of(case.partial_factors),
        stage_factors=None,
        yield_coefficient=at_yield and at_yield.mean,
        yield_lower_bound=at_yield and at_yield.lower,
        yield_upper_bound=at_yield and at_yield.upper,
        yield_surface=at_yield and records.surface_of(at_yield.found, work.section),
        finite_elements=records.summary_of(found, case, work, spots),
        checks=records.checks_of(
            least.lower, least.upper, case.shaking.required_factor, complete=not least.weak_spots
        ),
        warnings=list(dict.fromkeys(warnings)),
    )._with(Collapse(case.name, work.model, work.section, worst.slope, field))


def _attempts(
    case: LoadCase, time: float | None, slope: lem.Slope, work: Workspace, *, shaken: bool = False
) -> Iterator[_Attempt]:
    """The likeliest first. With no earthquake and no direction, one attempt covers both ways."""
    problem = problem_in(case, slope, work)
    directions = [work.profile.side(case.face) if case.face else case.settings.direction]
    if directions == [None] and (shaken or slope.kh):
        rises = np.diff(work.section.ground[:, 1])
        directions = ["left", "right"] if rises.max() > -rises.min() else ["right", "left"]
    for sign in (1, -1) if case.shaking.both_signs and slope.kv else (1,):
        for direction in directions:
            loaded = replace(problem, direction=direction, kh=slope.kh, kv=sign * slope.kv)
            yield _Attempt(time, slope, loaded)


def _least(
    solve: Callable[[collapse.Problem, float], Found], attempts: Sequence[_Attempt]
) -> _Least:
    """An attempt is refined only until it is surely no lower than one before it."""
    solved: list[_Least] = []
    stands = None
    for attempt in attempts:
        try:
            found = solve(attempt.problem, min((one.upper for one in solved), default=math.inf))
        except collapse.NoCollapse as error:
            stands = error
        else:
            solved.append(_Least(attempt, found, _range(found)[0], tuple(weak_spots_of(found))))
    if not solved:
        raise collapse.CollapseError(str(stands))
    return _joined(solved)


def _joined(solved: Sequence[_Least]) -> _Least:
    return replace(
        min(solved, key=lambda one: one.upper),
        lower=min(one.lower for one in solved),
        weak_spots=tuple(spot for one in solved for spot in one.weak_spots),
    )


def _range(found: Found) -> tuple[float, float]:
    if isinstance(found, collapse.Bounds):
        return found.lower, found.upper
    return found.factor_of_safety, found.factor_of_safety


def _bounds(options: collapse.Options, problem: collapse.Problem, enough: float) -> Found:
    return collapse.limit_analysis(problem, options, partial(_tell_mesh, "F"), enough)


def _yield(options: collapse.Options, problem: collapse.Problem, enough: float) -> Found:
    return collapse.yield_bounds(problem, options, partial(_tell_mesh, "ky"), enough)


def _reduction(options: collapse.Options, problem: collapse.Problem, enough: float) -> Found:
    def on_step(factor: float, _: float) -> None:
        tell(f"strengths divided by {factor:.3f}")

    return collapse.strength_reduction(problem, options, partial(_tell_mesh, "F"), on_step, enough)


def _tell_mesh(symbol: str, elements: int, lower: float, upper: float) -> None:
    tell(f"{symbol} from {lower:.3f} to {upper:.3f} on {elements:,} triangles")
