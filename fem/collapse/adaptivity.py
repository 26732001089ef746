"""Refine a mesh where the two bounds disagree."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from fem.collapse.body import INNER_POINTS, Body
from fem.collapse.elements import Elements
from fem.collapse.problem import Problem
from fem.collapse.roots import Goal, Root
from fem.collapse.rounds import Round, flow_of
from fem.collapse.skin import first_patches, strengthened
from fem.collapse.static import exact_equilibrium
from fem.collapse.triangulation import first_mesh
from meshing.mesh import Floats, Mask

Progress = Callable[[int, float, float], None]
"""Is told each mesh's number of triangles, and the estimates of its lower and upper bounds."""

TOLERANCE, MOST_ELEMENTS = 0.02, 12_000
"""Limit analysis's defaults."""

_FIRST_FAN, _FINEST_FAN = 20, 8  # degrees
_MOST_CHOSEN, _ENOUGH_ERROR = 0.3, 0.8  # shares of the triangles, and of the error
_ADDED = 4  # triangles for each that is chosen, with those of its neighbours
_MISFIT = 0.05  # of the strength, that the first mesh's linear fields may miss
_FIRST_MOST = 1500  # triangles spent on that
_MOST_MESHES = 24
_LEAST_GAIN = 0.003  # of a lower bound that a finer mesh has helped
_PATIENCE = 5  # meshes in which the gap must close by a tenth
_HOPELESS = 3  # meshes with no lower bound, over which the lack of strength must halve
_GREAT_LACK = 10  # times the strength: that is hopeless too


@dataclass(frozen=True)
class Options:
    """How far the mesh is refined, and with what strengths.

    Attributes:
        tolerance: the upper bound's greatest excess over the lower, as a share of that. The
            yield coefficient's bounds may differ by half of this number.
        max_elements: refinement stops at about this many triangles.
        mesh_size: the edge length of the first mesh: by default it has a few hundred triangles.
        davis: reduce the strengths as Davis did, for a dilation that is less than the friction.
    """

    tolerance: float | None = None
    max_elements: int | None = None
    mesh_size: float | None = None
    davis: bool = False


def adapt(
    body: Body,
    goal: Goal,
    options: Options,
    progress: Progress,
    *,
    enough: float = math.inf,
    even: bool = False,
) -> Round:
    """Refine until the bounds are near enough to each other, or the lower one is above `enough`.

    Args:
        even: triangles keep their shape, and so favour no direction for a shear band.
    """
    last = best = _solve(body, goal, goal.start, -math.inf)
    most = options.max_elements or MOST_ELEMENTS
    target = 0.88 * math.log1p(options.tolerance or TOLERANCE)
    lows, gaps = [-math.inf], [math.inf] * _PATIENCE
    lacks: list[float] = []  # of strength, on each mesh in a row that has no lower bound
    for remaining in reversed(range(_MOST_MESHES)):
        last = _deepened(last)
        while last.body.problem.min_depth and _is_held_in_skin(last, lows[-1], target):
            before, last = last, _deepened(_patched(last, last.lower))
            if last.lower.estimate < before.lower.estimate + _LEAST_GAIN:
                break
        body, low, high = last.body, last.lower.estimate, last.upper.estimate
        count = len(body.areas)
        progress(count, goal.value(max(low, goal.least)), goal.value(min(high, goal.most)))
        is_near = last.gap <= target or goal.value(low) > enough
        if last.gap <= max(best.gap, target):
            best = last
        if (
            not (is_near or body.problem.min_depth)
            and low < lows[-1] + _LEAST_GAIN
            and last.is_pinched(lows[-1])
        ):
            # Smaller triangles would only find a smaller crumb with a lower factor.
            return replace(best, crumb=last.weakest)
        lows.append(low)
        lacks = [*lacks, -last.lower.trial.margin] if low == -math.inf else []
        chosen = last.unresolved & (2 * count < most)
        if (
            (is_near and not chosen.any())
            or (len(lacks) >= _HOPELESS and lacks[-1] > min(lacks[-_HOPELESS] / 2, _GREAT_LACK))
            or (not is_near and 0.9 < last.gap / gaps[-_PATIENCE] < 1.1)
            or not math.isfinite(last.lower.trial.margin + last.upper.trial.margin)
            or count > 0.9 * most
            or not remaining
        ):
            break
        gaps.append(max(last.gap, target))
        if not is_near:
            wanted = min(most, count * (1.1 * last.gap / target) ** 2)
            chosen |= _worst(last.errors, int(wanted - count) // _ADDED)
        urgency = body.lengths**2 if even or is_near else _urgency(last)
        last = _solve(body.on(body.mesh.refined(chosen, urgency, _FINEST_FAN)), goal, high, low)
    return last


def first_body(problem: Problem, options: Options) -> Body:
    """Its mesh is fine enough to see a weak or wet spot."""
    mesh = first_mesh(problem, options.mesh_size)
    for _ in range(3):
        mesh = mesh.fanned(_FIRST_FAN)
    body = Body(problem, mesh, options.davis)
    if problem.min_depth:
        body = replace(body, patches=first_patches(_skin_weight(body)))
    while (
        room := min(_FIRST_MOST, (options.max_elements or MOST_ELEMENTS) // 3) - len(body.areas)
    ) > 30:
        intercept, slope = body.strength.at(INNER_POINTS).lines(1.0)
        stress = np.repeat(body.unit_weight * (body.depths.mean(axis=1) + 0.05), 3)[:, None]
        strength = (intercept + slope * stress).min(axis=1).reshape(-1, 3).mean(axis=1)
        coarse = (body.misfit > _MISFIT * strength) & (body.areas > body.areas.sum() / 5000)
        if not coarse.any():
            break
        chosen = _worst(coarse * body.areas, room // _ADDED) & coarse
        body = body.on(body.mesh.refined(chosen, body.lengths**2, 180))
    return body


def _solve(body: Body, goal: Goal, high: float, low: float) -> Round:
    elements = Elements(body)
    upper = Root(elements.weak_equilibrium(), goal, high)
    start = upper.estimate - 0.08 if low == -math.inf else min(low, upper.estimate)
    return Round(elements, Root(exact_equilibrium(body), goal, start), upper)


def _deepened(found: Round) -> Round:
    """Strengthen the skin until the mechanism reaches the least depth."""
    while found.body.problem.min_depth:
        # A lower bound may be shallow only for want of triangles, unless there is none at all.
        is_sure = found.lower.estimate == -math.inf
        roots = (found.upper, found.lower) if is_sure else (found.upper,)
        if not (shallow := [root for root in roots if found.is_shallow(root)]):
            break
        found = _patched(found, shallow[0])
    return found


def _is_held_in_skin(found: Round, before: float, target: float) -> bool:
    """Whether refining has done nothing for a lower bound that is shallow."""
    is_stuck = found.gap > target and found.lower.estimate < before + _LEAST_GAIN
    return is_stuck and found.is_shallow(found.lower)


def _patched(found: Round, root: Root) -> Round:
    body, depth = found.body, found.body.problem.min_depth
    points = body.mesh.corners.reshape(-1, 2)
    patches = strengthened(body.patches, points, flow_of(root.trial), depth, _skin_weight(body))
    stronger = replace(body, patches=patches)
    return _solve(stronger, root.goal, found.upper.estimate, found.lower.estimate)


def _skin_weight(body: Body) -> float:
    return body.unit_weight.max() * body.problem.min_depth / body.length


def _worst(errors: Floats, most: int) -> Mask:
    order = np.argsort(-errors, kind="stable")
    needed = int(np.searchsorted(np.cumsum(errors[order]), _ENOUGH_ERROR * errors.sum())) + 1
    chosen = np.zeros(len(errors), dtype=bool)
    chosen[order[: max(min(needed, int(_MOST_CHOSEN * len(errors)), most), 1)]] = True
    return chosen


def _urgency(found: Round) -> Floats:
    """(e,) an edge's length times the change of velocity along it: those across a band go first."""
    mesh, velocities = found.body.mesh, found.velocities
    halves = velocities[mesh.edges] - velocities[len(mesh.nodes) :, None]
    change = np.linalg.norm(halves, axis=2).sum(axis=1)
    return (change + 1e-3 * np.median(change) + 1e-6 * change.max()) * mesh.lengths
