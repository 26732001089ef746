"""Solve one surface in full: check its root, and describe it in the caller's coordinates."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from lem._checks import Point
from lem.analysis import BISHOP, Analysis
from lem.false_roots import COMPOSITE, has_false_root
from lem.kernels import records, status
from lem.kernels.jit import Records
from lem.kernels.records import Surfaces
from lem.methods import MethodName
from lem.results import PileForce, ReinforcementForce, Solution, StabilityError
from lem.slice_table import slice_table
from lem.surfaces import Circle, Polyline, Surface
from lem.warnings import solution_warnings

_SAME_ROOT = 1e-3
USUAL_DEPARTURE = 0.1
"""How far one method's factor may be from another's on the same surface."""
_AXIS_DEPARTURE = 0.05
_STAGE_COUNTS = {records.ONE_STAGE: 0, records.DRAWDOWN: 3}
_GOVERNED_BY: dict[
    int, Literal["rupture", "pullout", "stripping", "not crossed", "not stretched"]
] = {
    records.NOT_CROSSED: "not crossed",
    records.NOT_STRETCHED: "not stretched",
    records.RUPTURE: "rupture",
    records.PULLOUT: "pullout",
    records.STRIPPING: "stripping",
}


def rejection(code: int) -> StabilityError:
    """The error for a surface with this status."""
    return StabilityError(f"The slip surface has no factor of safety: {status.REASONS[code]}.")


def solve_fully(analysis: Analysis, surface: Surfaces) -> Solution:
    """The solution of a batch of one surface."""
    outcome, warnings = _checked_outcome(analysis, surface)
    work = analysis.workspace(surface.points.shape[1])
    rows, frame, method = work.slices[: outcome["slices"]], analysis.frame, analysis.method
    slices = slice_table(rows, outcome, method, frame, analysis.slope)
    local = np.column_stack([rows["right"], rows["base_right"]])
    top, foot = (rows["left"][0], rows["top_left"][0]), (rows["left"][0], rows["base_left"][0])
    crack = [top] if _crack_height(analysis, rows) > 0 else []
    points = frame.to_caller([*crack, foot, *local])
    given = _surface(analysis, surface)
    stages = [outcome[f"{stage}_stage"] for stage in ("first", "second", "third")]
    stages = stages[: _STAGE_COUNTS.get(analysis.problem.settings.stages, 2)]
    stage_factors = tuple(float(factor * outcome["correction"]) for factor in stages)
    layers, piles = np.split(work.pulls, [len(analysis.slope.reinforcement)])
    return Solution(
        factor_of_safety=float(outcome["factor"]),
        lambda_=float(outcome["lambda_"]) if method.is_rigorous else None,
        method=method,
        direction=frame.direction,
        surface=given,
        center=given.center if isinstance(given, Circle) else None,
        radius=given.radius if isinstance(given, Circle) else None,
        points=points[:: int(frame.sign)],
        entry=_point(points[0]),
        exit=_point(points[-1]),
        depth=float(outcome["depth"]),
        lowest=float(outcome["lowest"]) + frame.origin[1],
        weight=float(rows["weight"].sum()),
        correction=float(outcome["correction"]),
        slices=slices,
        reinforcement=_reinforcement(analysis, layers, outcome["mobilised"]),
        piles=tuple(_piles(analysis, piles, outcome["mobilised"])),
        stage_factors=stage_factors,
        warnings=(
            *warnings,
            *solution_warnings(analysis.slope, method, given, slices, stage_factors),
        ),
    )


def _checked_outcome(analysis: Analysis, surface: Surfaces) -> tuple[np.void, list[str]]:
    """Solve, leaving the slices in the workspace. A root in λ is found twice, in different ways."""
    warnings = []
    other = bishop = math.nan
    if analysis.method.is_rigorous and surface.radii[0] > 0:
        bishop = analysis.run(surface, solver=BISHOP)["factor"][0]
    if analysis.method.is_rigorous:
        scanned = analysis.run(surface, solver=analysis.solver._replace(scan_only=True))[0]
        other = scanned["factor"]
        if has_false_root(analysis, surface, analysis.run(surface)):
            warnings.append(
                "This may be a false solution with too low a factor: its side forces pull or lean"
                " backward, or it is far below Janbu's. A search would reject it."
            )
    outcome = analysis.run(surface)[0]
    if outcome["status"] != status.ADMISSIBLE:
        raise rejection(outcome["status"])
    if abs(other / outcome["factor"] - 1) > _SAME_ROOT:
        warnings.append(
            f"Equilibrium has two admissible solutions on this surface: {outcome['factor']:.3f} at"
            f" λ = {outcome['lambda_']:.2f} and {other:.3f} at λ = {scanned['lambda_']:.2f}."
        )
    if outcome["kind"] == records.TENSILE:
        warnings.append(
            "The only solution has the slices pulling on each other more than they push, as on"
            " steep faces. Add a tension crack, or compare with Bishop's method."
        )
    if abs(bishop / outcome["factor"] - 1) > USUAL_DEPARTURE:
        warnings.append(
            f"Bishop's method gives {bishop:.3f} on this circle, which is unusually far off."
        )
    if outcome["kind"] == records.DETERMINATE:
        warnings.append(
            "No λ balances both forces and moments, but on this surface the factor does not"
            " depend on the side forces. Those shown are for λ = 0."
        )
    if analysis.solver.least_m_alpha < status.LEAST_M_ALPHA:
        warnings.append(
            f"The factor may be wrong, as {status.REASONS[status.SMALL_M_ALPHA]}."
            " A search would reject this surface."
        )
    if analysis.method.needs_center and outcome["straight"] > 0:
        warnings += _against_spencer(analysis, surface, outcome)
    if analysis.method.name in ("corps", "lowe-karafiath"):
        warnings += _against_janbu(analysis, surface, outcome["factor"])
    return outcome, warnings


def _against_spencer(analysis: Analysis, surface: Surfaces, outcome: np.void) -> Iterator[str]:
    """Where a circle follows rock, the factor from moments alone depends on their axis."""
    if outcome["axis_rise"] > 0:
        yield (
            "The circle follows rock so far from its arc that its centre cannot be the axis of"
            f" moments. They were taken about a point {outcome['axis_rise']:.3g} above it."
        )
    spencer = by_method(analysis, "spencer", surface)["factor"]
    if outcome["straight"] > COMPOSITE and abs(outcome["factor"] / spencer - 1) > _AXIS_DEPARTURE:
        yield (
            "The circle follows rock, so a factor from moments alone depends on their axis."
            f" Spencer's method, which does not, gives {spencer:.3f} on this surface."
        )


def by_method(analysis: Analysis, name: MethodName, surface: Surfaces) -> np.void:
    """The outcome of a batch of one surface by another method."""
    method = replace(analysis.method, name=name)
    return Analysis(analysis.slope, method, analysis.frame.direction).run(surface)[0]


def _against_janbu(analysis: Analysis, surface: Surfaces, factor: float) -> Iterator[str]:
    """Inclined side forces should give more than level ones, unless they lean the wrong way."""
    janbu = by_method(analysis, "janbu", surface)
    if janbu["status"] == status.SMALL_M_ALPHA:
        found = "has no admissible solution"
    elif factor < (1 - USUAL_DEPARTURE) * janbu["factor"]:
        found = f"gives {janbu['factor']:.3f}"
    else:
        return
    yield (
        f"With level side forces, Janbu's method {found} on this surface. Those assumed here can"
        " make the factor far too low, as under a dam's far face or at a steep exit. Use Spencer"
        " or Morgenstern-Price."
    )


def _crack_height(analysis: Analysis, rows: Records) -> float:
    """The height of the upslope side, unless that is a face of the ground."""
    x, height = rows["left"][0], rows["top_left"][0] - rows["base_left"][0]
    view = analysis.view
    upslope = np.interp(x - view.tolerance, *view.ground.T) - rows["base_left"][0]
    return height if min(height, upslope) > 1e-4 * view.height else 0.0


def _point(point: np.ndarray) -> Point:
    return float(point[0]), float(point[1])


def _surface(analysis: Analysis, surface: Surfaces) -> Surface:
    points = analysis.frame.to_caller(surface.points[0])
    center, radius = _point(analysis.frame.to_caller(surface.centers[0])), float(surface.radii[0])
    if radius > 0:
        return Circle(center, radius, between=_point(np.sort(points[:, 0])))
    points = points[np.append(True, np.diff(points[:, 0]) != 0)]  # a search repeats the exit
    top = analysis.view.ground_level(surface.points[0, 0, 0]) + analysis.frame.origin[1]
    if top - points[0, 1] > 1e-4 * analysis.view.height:
        points = np.vstack([(points[0, 0], top), points])
    return Polyline(points, axis=center)


def _reinforcement(analysis: Analysis, pulls: Records, k: float) -> tuple[ReinforcementForce, ...]:
    forces = []
    for bar, pull in zip(analysis.slope.reinforcement, pulls, strict=True):
        capacity, point = float(pull["capacity"]), analysis.frame.to_caller((pull["x"], pull["y"]))
        forces.append(
            ReinforcementForce(
                capacity=capacity,
                force=float(capacity * k) if bar.passive else capacity,
                governed_by=_GOVERNED_BY[pull["governed_by"]],
                point=None if pull["governed_by"] == records.NOT_CROSSED else _point(point),
            )
        )
    return tuple(forces)


def _piles(analysis: Analysis, pulls: Records, k: float) -> Iterator[PileForce]:
    for row, pull in zip(analysis.slope.piles, pulls, strict=True):
        capacity, limit = float(pull["capacity"]), pull["governed_by"]
        force = float(capacity * k) if row.passive else capacity
        point = _point(analysis.frame.to_caller((pull["x"], pull["y"])))
        if limit == records.NOT_CROSSED:
            yield PileForce(0.0, 0.0, "not crossed", None)
        elif limit == records.RUPTURE:
            is_given = row.force is not None and row.force <= row.strength
            yield PileForce(capacity, force, "given force" if is_given else "pile strength", point)
        else:
            side: Any = "soil above" if limit == records.STRIPPING else "soil below"
            yield PileForce(capacity, force, side, point)
