"""Analyses of surfaces that the caller gives."""

import math
from dataclasses import fields

import numpy as np
import shapely
from numpy.typing import ArrayLike

from lem._checks import Floats, require
from lem.analysis import Analysis, directions_of, factors_of
from lem.false_roots import has_false_root
from lem.kernels import records, status
from lem.kernels.jit import Records
from lem.kernels.records import Solver, Surfaces
from lem.methods import Method
from lem.results import LambdaCurves, Solution, StabilityError, Trials
from lem.section import View
from lem.slope import Slope
from lem.solution import rejection, solve_fully
from lem.strips import VOID
from lem.surfaces import Circle, Direction, Polyline, Surface

# An end this share of the surface's span below the ground is rounded, and is continued up to it.
_END_MARGIN = 0.01


def solve(
    slope: Slope, method: Method, surface: Surface, direction: Direction | None = None
) -> Solution:
    """The factor of safety on one surface.

    Without a direction the mass slides from its higher end, or the worse way if they are level.
    An mα too small for a search to admit gets a warning here.

    Raises:
        StabilityError: if there is no admissible factor.
    """
    analysis, placed, outcome = _orient(slope, method, surface, direction)
    if outcome["status"][0] != status.ADMISSIBLE:
        raise rejection(outcome["status"][0])
    return solve_fully(analysis, placed)


def factor_on(analysis: Analysis, surface: Surface) -> float:
    """Only the factor that `solve` would give. This may set the analysis's solver."""
    outcome = _run_leniently(analysis, surface, downhill=False)[1][0]
    if outcome["status"] != status.ADMISSIBLE:
        raise rejection(outcome["status"])
    return float(outcome["factor"])


def evaluate(
    slope: Slope,
    method: Method,
    centers: ArrayLike,
    radii: ArrayLike,
    direction: Direction | None = None,
    workers: int = 1,
) -> Trials:
    """The factors of many circles, in their order. The number of workers changes no answer."""
    centers = np.asarray(centers, dtype=float).reshape(-1, 2)
    radii = np.broadcast_to(np.asarray(radii, dtype=float), len(centers))
    require(np.isfinite(centers).all() and np.isfinite(radii).all(), "circles must be finite")
    require((radii > 0).all(), "a circle's radius must be positive")
    found = []
    for way in directions_of(direction):
        analysis = Analysis(slope, method, way, workers)
        local = analysis.frame.to_local(centers)
        surfaces, outcomes = analysis.run_circles(local, radii, downhill=direction is None)
        found.append((analysis.trials(surfaces, outcomes), outcomes))
    if len(found) == 1:
        return found[0][0]
    (right, rightward), (left, leftward) = found
    goes_right = _rank(rightward) <= _rank(leftward)
    names = [field.name for field in fields(Trials)]
    return Trials(
        *(np.where(goes_right, getattr(right, name), getattr(left, name)) for name in names)
    )


def lambda_curves(
    slope: Slope,
    method: Method,
    surface: Surface,
    direction: Direction | None = None,
    lambdas: ArrayLike | None = None,
) -> LambdaCurves:
    """The moment and force factors against λ, with the method's side function.

    They cross at the method's solution. By default λ spans zero and that solution. A surface
    with no solution has curves too, and they show why.
    """
    require(method.is_rigorous, "only Spencer and Morgenstern-Price have a λ")
    analysis, placed, outcome = _orient(slope, method, surface, direction)
    if outcome["slices"][0] == 0:
        raise rejection(outcome["status"][0])
    if lambdas is None:
        solved = outcome["lambda_"][0] if outcome["status"][0] == status.ADMISSIBLE else 0.6
        reach = max(abs(solved), 0.1)
        lambdas = np.linspace(min(solved, 0) - reach / 2, max(solved, 0) + reach, 31)
    values = np.array(lambdas, dtype=float).ravel()
    least = analysis.solver.least_m_alpha
    moment, force = (
        np.array(
            [
                analysis.run(placed, solver=Solver(equations, value, False, least))["factor"][0]
                for value in values.tolist()
            ]
        )
        for equations in (records.MOMENT, records.FORCE)
    )
    return LambdaCurves(values, moment, force)


def _rank(outcomes: Records) -> Floats:
    """Lowest factor first, then the rejections, with that for sliding uphill last."""
    rejected = 2 * status.GREATEST_FACTOR + (outcomes["status"] == status.NOT_DOWNHILL)
    # A mass that fails one way must not be given the factor for sliding the other.
    has_failed = np.isin(outcomes["status"], (status.NO_STRENGTH, *status.UNSOLVED))
    return np.where(has_failed, 0.0, np.minimum(factors_of(outcomes), rejected))


def _orient(
    slope: Slope, method: Method, surface: Surface, direction: Direction | None
) -> tuple[Analysis, Surfaces, Records]:
    """The analysis in the direction that governs, the surface in its frame, and the outcome."""
    found = []
    for way in directions_of(direction):
        analysis = Analysis(slope, method, way)
        found.append((analysis, *_run_leniently(analysis, surface, downhill=direction is None)))
    return min(found, key=lambda candidate: _rank(candidate[2])[0])


def _run_leniently(
    analysis: Analysis, surface: Surface, downhill: bool
) -> tuple[Surfaces, Records]:
    """Admit a small mα where the choice is no factor, or a false one. This sets the solver."""
    placed, outcome = _run(analysis, surface, downhill)
    is_false = has_false_root(analysis, placed, outcome)
    if outcome["status"][0] != status.SMALL_M_ALPHA and not is_false:
        return placed, outcome
    strict = analysis.solver
    analysis.solver = strict._replace(least_m_alpha=0.0)
    lenient = _run(analysis, surface, downhill)
    is_solved = lenient[1]["status"][0] == status.ADMISSIBLE
    if is_solved and not (is_false and has_false_root(analysis, *lenient)):
        return lenient
    analysis.solver = strict
    return placed, outcome


def _run(analysis: Analysis, surface: Surface, downhill: bool) -> tuple[Surfaces, Records]:
    view = analysis.view
    if isinstance(surface, Polyline):
        placed, entry_level = _place_polyline(view, surface)
    elif surface.between is None:
        center = view.frame.to_local([surface.center])
        return analysis.run_circles(center, np.array([surface.radius]), downhill=downhill)
    else:
        placed = _place_arc(view, surface, surface.between)
        entry_level = placed.points[0, 0, 1] + analysis.slope.crack.depth
    outcome, end = analysis.run(placed), placed.points[0, -1]
    # An arc may end within rock, where the slide that follows the rock has come out.
    exit_ = np.append(outcome["exit_x"], outcome["exit_y"]) if outcome["slices"][0] else end
    if downhill and end[1] > entry_level + 100 * view.tolerance:
        outcome["status"] = status.NOT_DOWNHILL
    elif _ground_above(view, exit_) > _END_MARGIN * np.ptp(placed.points[0, :, 0]):
        outcome["status"] = status.MISSES_GROUND
    return placed, outcome


def _ground_above(view: View, point: Floats) -> float:
    """How deep a point is; at a vertical face, below its foot."""
    x = point[0] + np.array([-2, 2]) * view.tolerance
    return float(np.interp(x, *view.ground.T).min() - point[1])


def _place_arc(view: View, circle: Circle, between: tuple[float, float]) -> Surfaces:
    center, x = view.frame.to_local(circle.center), np.sort(view.frame.local_x(between))
    dx = np.abs(x - center[0])
    require(dx.max() <= circle.radius + view.tolerance, "the arc's ends are not on its circle")
    y = center[1] - np.sqrt(np.maximum((circle.radius - dx) * (circle.radius + dx), 0))
    return Surfaces(np.column_stack([x, y])[None], center[None], np.array([float(circle.radius)]))


def _place_polyline(view: View, polyline: Polyline) -> tuple[Surfaces, float]:
    """The part of a polyline below the ground, and the elevation of its entry."""
    points = view.frame.to_local(polyline.points)[:: int(view.frame.sign)]
    points = points[np.append(True, np.hypot(*np.diff(points, axis=0).T) > view.tolerance)]
    margin = _END_MARGIN * np.ptp(points[:, 0])
    points = _continued(view, _continued(view, points, margin)[::-1], margin)[::-1]
    (left, _), (right, _) = view.ground[0], view.ground[-1]
    floor = min(points[:, 1].min(), view.bottom[:, 1].min()) - view.height
    below_ground = shapely.Polygon([*view.ground, (right, floor), (left, floor)])
    # Rounding must not lift a line that passes through a corner of the ground clear of it.
    line = shapely.snap(shapely.LineString(points), shapely.LineString(view.ground), view.tolerance)
    inside = shapely.line_merge(line & below_ground, directed=True)
    parts = [part for part in shapely.get_parts(inside) if part.length > margin]
    if len(parts) != 1:
        raise rejection(status.EMERGES if parts else status.MISSES_GROUND)
    points = shapely.get_coordinates(parts[0])
    for x, y in points[[0, -1]]:
        if _ground_above(view, np.array([x, y])) > margin:
            where = "under an overhang" if _is_in_a_notch(view, x, y) else "below the ground"
            x, y = view.frame.to_caller((x, y))
            raise StabilityError(f"The slip surface ends {where}, at ({x:g}, {y:g}).")
    entry_level = points[0, 1]
    sloping = np.flatnonzero(np.diff(points[:, 0]) > view.tolerance)
    if len(sloping) == 0 or (np.diff(sloping) > 1).any():
        raise StabilityError("A slip surface may be vertical only at its entry, as a crack.")
    points = points[sloping[0] : sloping[-1] + 2]
    run, rise = points[-1] - points[0]
    axis = (points[0] + points[-1]) / 2 + (-rise, run)
    axis = axis if polyline.axis is None else view.frame.to_local(polyline.axis)
    return Surfaces(points[None].copy(), axis[None], np.zeros(1)), entry_level


def _is_in_a_notch(view: View, x: float, y: float) -> bool:
    strips, slack = view.strips, 100 * view.tolerance
    left, right = strips.sides[strips.strip].T
    is_across = (left - slack <= x) & (x <= right + slack) & (strips.zone == VOID)
    is_level = (strips.bottom.min(axis=1) - slack <= y) & (y <= strips.top.max(axis=1) + slack)
    return bool((is_across & is_level).any())


def _continued(view: View, points: Floats, margin: float) -> Floats:
    """The polyline with its first segment continued up to the ground, if it stops just short."""
    if not 100 * view.tolerance < _ground_above(view, points[0]) <= margin:
        return points
    tip = points[0] + (points[0] - points[1]) * 5 * margin / math.dist(*points[:2])
    return np.vstack([tip, points[1:]]) if _ground_above(view, tip) <= 0 else points
