"""Warnings that a search's minimum may not be the slope's."""

from collections.abc import Iterator

import numpy as np
import shapely

from lem.analysis import BISHOP
from lem.kernels import status
from lem.results import Solution, StabilityError
from lem.searching.batches import Batch
from lem.searching.space import SMALL, Space
from lem.searching.specs import CircularSearch, GridSearch, Limits, NoncircularSearch, SearchSpec
from lem.solution import USUAL_DEPARTURE, by_method

# A surface is on a limit when it is within this share of its own size.
_NEAR = 2e-3
_LOCAL = 0.2  # a slide's length, over the ground's relief
# Rejected circles are worth a warning if Bishop's method puts them this much below the minimum.
_NOTABLY_LOWER = 0.98
_FAR_LOWER = 0.85
_MOST_RECHECKED = 1000
_LEVEL_LAMBDA = 0.05
_RIVAL = 1.2  # of the minimum
# A line load's distance from the entry, over the slide's width; and its force, over the weight.
_BESIDE, _HEAVY = 0.05, 0.1


def review_place(
    space: Space, spec: SearchSpec, critical: Solution, shallow: bool
) -> Iterator[str]:
    """Warnings that the minimum lies against a limit, the grid's border or the section's edge."""
    chord = float(np.hypot(*np.subtract(critical.entry, critical.exit)))
    near, view = _NEAR * chord, space.analysis.view
    if chord <= (SMALL if len(space.ground.load_edges) else 1.5) * space.terrain.least_chord:
        yield (
            "The minimum is a local failure near the least size searched, and a smaller one may be"
            " lower still; set min_depth."
        )
    elif chord <= _LOCAL * space.ground.relief and not (shallow or spec.limits.min_depth):
        yield "The minimum is a small local failure; to find a deep one, set min_depth."
    if shallow:  # a limit only cuts short a slide whose size does not matter
        return
    for name in _limits_reached(spec.limits, critical, near):
        yield f"The minimum lies on the limit of {name}; a lower factor may lie beyond it."
    if isinstance(spec, GridSearch) and critical.center is not None and len(spec.centers) > 1:
        hull = shapely.MultiPoint(np.asarray(spec.centers, dtype=float)).convex_hull
        border = hull.boundary if hull.area > 0 else hull
        if border.distance(shapely.Point(critical.center)) <= 100 * view.tolerance:
            yield "The minimum's centre is on the border of the grid; move or widen the grid."
    x, y = view.frame.to_local(critical.points).T
    sides = np.abs(view.ground[[0, -1], 0] - np.sort(x)[[0, -1]]) <= near
    has_height = view.ground[[0, -1], 1] - view.bottom[[0, -1], 1] > near
    if (sides & has_height).any():
        yield "The minimum reaches the side of the section; extend the section."
    if (y - np.interp(x, *view.bottom.T))[1:-1].min(initial=np.inf) <= near / 4:
        yield "The minimum touches the bottom of the section; deepen it, unless that is rock."


def review_load_edges(space: Space, log: Batch, critical: Solution) -> Iterator[str]:
    """A warning that a tiny slide, whose factor depends on its size, is close to the minimum."""
    chord = float(np.hypot(*np.subtract(critical.entry, critical.exit)))
    if space.limits.min_depth or chord <= SMALL * space.terrain.least_chord:
        return
    for factor in log.factors[space.smallest(log)]:
        if factor < _RIVAL * critical.factor_of_safety:
            yield (
                f"A local failure at the edge of a load has a factor of {factor:.3f} near the least"
                " size searched, and a smaller one may be lower; set min_depth to leave it out."
            )


def review_line_loads(space: Space, critical: Solution) -> Iterator[str]:
    """A warning that a polyline starts so close to a line load that one tiny bend decides it."""
    near = _BESIDE * abs(critical.exit[0] - critical.entry[0])
    for load in space.analysis.slope.line_loads if critical.radius is None else ():
        is_carried = critical.points[0, 0] <= load.x <= critical.points[-1, 0]
        is_heavy = abs(load.force) > _HEAVY * critical.weight
        if is_carried and is_heavy and abs(load.x - critical.entry[0]) < near:
            yield (
                f"The minimum starts right beside the line load at x = {load.x:.4g}. Its factor"
                " depends on a tiny bend under that load, and a similar surface may be far lower."
                " Give the load as a pressure over its real width."
            )


def _limits_reached(limits: Limits, critical: Solution, near: float) -> Iterator[str]:
    entry = None if limits.entry_defines_slide else limits.entry
    for name, ends, value in (
        ("the entry range", entry, critical.entry[0]),
        ("the exit range", limits.exit, critical.exit[0]),
        ("its lowest point", limits.lowest, critical.lowest),
    ):
        if ends and ends[1] > ends[0] and min(abs(value - end) for end in ends) <= near:
            yield name
    if limits.min_depth > 0 and critical.depth <= limits.min_depth + near:
        yield "the least depth"


def review_rejected(logs: list[Batch], spec: SearchSpec, critical: Solution) -> Iterator[str]:
    """Warnings that some of the rejected surfaces may be more critical.

    Raises:
        StabilityError: instead, where the minimum would pass off a far weaker slope as stable.
    """
    factor = critical.factor_of_safety
    codes = np.concatenate([log.outcomes["status"] for log in logs])
    if count := np.count_nonzero(codes == status.NO_STRENGTH):
        warning = f"On {count} trial surfaces {status.REASONS[status.NO_STRENGTH]}."
        if critical.method.name == "fellenius" and critical.slices.forces["water"].vertical.any():
            raise StabilityError(
                "Under ponded water Fellenius's normal forces are so low that some surfaces have"
                " no strength at all. Use fellenius-effective, or Bishop's method."
            )
        if factor >= 1:
            raise StabilityError(f"{warning} If those are only slivers, set min_depth.")
        yield f"{warning} Take the least factor as zero."
    if count := np.count_nonzero(codes == status.OUTSIDE_FIELD):
        yield f"{count} trial surfaces leave the mesh of the pore pressures, and were not analysed."
    least = min(map(_least_unsolved, logs)) if critical.method.is_rigorous else np.inf
    if least < _NOTABLY_LOWER * factor:
        warning = (
            f"This method gives {factor:.3f}, but has no admissible solution on some circles where"
            f" Bishop's gives {least:.3f}. Tension at the top of a steep or cohesive slope is the"
            " usual cause: add a tension crack, or use Bishop's method."
        )
        is_global = isinstance(spec, CircularSearch | NoncircularSearch)
        if is_global and factor >= 1 and least < _FAR_LOWER * factor:
            raise StabilityError(warning)
        yield warning


def review_polyline(log: Batch, critical: Solution) -> Iterator[str]:
    """A warning that a polyline may owe its low factor to level side forces."""
    if critical.radius is not None or critical.lambda_ is None:
        return
    circle = log.factors[log.surfaces.radii > 0].min(initial=np.inf)
    is_far_lower = critical.factor_of_safety < 0.9 * circle
    if critical.lambda_ < (_LEVEL_LAMBDA if is_far_lower else 0.0):
        yield (
            "The side forces on the minimum are nearly level, which can make its factor as much as"
            " a quarter too low unless it follows a weak layer."
            f" The lowest circle has {circle:.3f}."
        )


def review_bishop(least: Batch, critical: Solution) -> Iterator[str]:
    """Bishop's method leaves horizontal forces unbalanced, and an earthquake makes them large."""
    if critical.method.name != "bishop" or not least.analysis.slope.kh:
        return
    spencer = by_method(least.analysis, "spencer", least.surfaces)["factor"]
    if abs(critical.factor_of_safety / spencer - 1) > USUAL_DEPARTURE:
        yield (
            f"Spencer's method gives {spencer:.3f} on this circle, which is unusually far off."
            " Bishop's does not balance the earthquake's horizontal force."
        )


def _least_unsolved(log: Batch) -> float:
    """Bishop's least factor on the circles for which no λ was found."""
    is_unsolved = np.isin(log.outcomes["status"], status.UNSOLVED)
    rows = np.flatnonzero(is_unsolved & (log.surfaces.radii > 0))
    unsolved = log.take(rows[:: 1 + len(rows) // _MOST_RECHECKED])
    outcomes = log.analysis.run(unsolved.surfaces, solver=BISHOP)
    return float(Batch(log.analysis, unsolved.surfaces, outcomes).factors.min(initial=np.inf))
