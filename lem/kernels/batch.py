"""Analyse a batch of surfaces, from tracing to the factor of safety."""

import math

from lem._checks import Floats
from lem.kernels import status
from lem.kernels.equations import set_forces
from lem.kernels.equilibrium import janbu_correction, solve_slices
from lem.kernels.jit import Record, Records, entry_point, spliced
from lem.kernels.loads import load_slices
from lem.kernels.paths import Path
from lem.kernels.records import (
    AFTER,
    BEFORE,
    DRAWDOWN,
    FROZEN,
    ONE_STAGE,
    Bounds,
    Problem,
    Solver,
    Surfaces,
    Workspace,
)
from lem.kernels.roots import Root, rejected
from lem.kernels.slicing import cut_slices, raise_axis
from lem.kernels.stages import consolidate, use_drained_where_lower, use_undrained
from lem.kernels.strength import prefer_weaker
from lem.kernels.tracing import measure, open_crack, trace

# Limits hold to within this many tolerances.
_SLACK = 10.0


@entry_point
def analyse_batch(
    problem: Problem,
    solver: Solver,
    bounds: Bounds,
    surfaces: Surfaces,
    work: Workspace,
    outcomes: Records,
) -> None:
    """Fill in the outcome of each surface that is not rejected already."""
    for index in range(len(outcomes)):
        outcome = outcomes[index]
        outcome.factor = math.nan
        if outcome.status != status.ADMISSIBLE:
            continue
        center = surfaces.centers[index]
        arc = Path(center[0], center[1], surfaces.radii[index], 0.0)
        outcome.status = _cut(problem, bounds, surfaces.points[index], arc, work, outcome)
        if outcome.status != status.ADMISSIBLE:
            continue
        slices = work.slices[: outcome.slices]
        root = _solve(problem, solver, slices, work, outcome, index == len(outcomes) - 1)
        outcome.status = root.status
        if root.status == status.ADMISSIBLE:
            outcome.correction = janbu_correction(slices) if problem.settings.is_corrected else 1.0
            outcome.factor = outcome.correction / root.k
            outcome.mobilised, outcome.lambda_ = root.k, root.lambda_
            outcome.kind = root.kind


@spliced
def _cut(
    problem: Problem, bounds: Bounds, points: Floats, arc: Path, work: Workspace, outcome: Record
) -> int:
    """Trace a surface, check it against the limits, and slice it; return a status."""
    strips, layers, settings = problem.strips[AFTER], problem.layers[AFTER], problem.settings
    code, count = trace(strips, layers, points, arc, settings.tolerance, work.pieces)
    if code != status.ADMISSIBLE:
        return code
    pieces = work.pieces[:count]
    if settings.crack_depth > 0:
        first = open_crack(strips, layers, pieces, arc, settings.crack_depth, settings.tolerance)
        if first < 0:
            return status.WITHIN_CRACK
        pieces = pieces[first:]
    measure(strips, layers, pieces, arc, outcome)
    slack = _SLACK * settings.tolerance
    if outcome.depth <= slack:
        return status.NO_MASS
    if outcome.depth < bounds.min_depth - slack:
        return status.TOO_SHALLOW
    if not (
        bounds.entry_low - slack <= outcome.entry_x <= bounds.entry_high + slack
        and bounds.exit_low - slack <= outcome.exit_x <= bounds.exit_high + slack
        and bounds.lowest_low - slack <= outcome.lowest <= bounds.lowest_high + slack
    ):
        return status.OUTSIDE_LIMITS
    if arc.radius == 0:
        prefer_weaker(problem, pieces)
    outcome.slices = cut_slices(pieces, arc, settings.slices, work.slices)
    if arc.radius > 0:
        raise_axis(pieces, work.slices[: outcome.slices], outcome)
    return status.ADMISSIBLE


@spliced
def _solve(
    problem: Problem,
    solver: Solver,
    slices: Records,
    work: Workspace,
    outcome: Record,
    is_reported: bool,
) -> Root:
    """Load and solve the slices, in stages if a first solution sets the strengths."""
    settings, soils, curves = problem.settings, problem.materials.zones, problem.materials.curves
    outside = rejected(status.OUTSIDE_FIELD)
    is_drawdown, is_frozen = settings.stages == DRAWDOWN, settings.stages == FROZEN
    with_forces = is_reported or settings.stages != ONE_STAGE
    if settings.stages != ONE_STAGE:
        stage = BEFORE if is_drawdown else AFTER
        if not load_slices(problem, stage, 0.0, 0.0, slices, work, is_reported):
            return outside
        first = solve_slices(slices, curves, solver, with_forces)
        k = first.k
        if first.status == status.NOT_DRIVEN:
            k = 0.0
            set_forces(slices, k, 0.0)
        elif first.status != status.ADMISSIBLE:
            return first
        outcome.first_stage = 1 / k
        consolidate(slices, soils, k, is_frozen)

    if not load_slices(problem, AFTER, settings.kh, settings.kv, slices, work, is_reported):
        return outside
    if settings.stages == ONE_STAGE:
        return solve_slices(slices, curves, solver, with_forces)

    use_undrained(slices, is_frozen)
    second = solve_slices(slices, curves, solver, with_forces)
    outcome.second_stage = outcome.third_stage = 1 / second.k
    if second.status != status.ADMISSIBLE or not is_drawdown:
        return second
    if not use_drained_where_lower(slices, soils):
        return second
    third = solve_slices(slices, curves, solver, with_forces)
    outcome.third_stage = 1 / third.k
    if third.status != status.ADMISSIBLE or third.k >= second.k:
        return third
    # The second governs.
    load_slices(problem, AFTER, settings.kh, settings.kv, slices, work, is_reported)
    use_undrained(slices, is_frozen)
    return solve_slices(slices, curves, solver, with_forces)
