"""Solve a row of slices whose strength depends on the normal force that the solution gives."""

from lem.kernels import status
from lem.kernels.equations import (
    is_reliable,
    load_normal,
    set_coefficients,
    set_forces,
    solve_ordinary,
)
from lem.kernels.jit import Record, Records, entry_point, inlined, kernel
from lem.kernels.records import BOTH, COMPRESSIVE, ORDINARY, ORDINARY_EFFECTIVE, Solver
from lem.kernels.roots import Root, balance, classify, rejected, solve_both
from lem.kernels.strength import tangent

_MOST_ROUNDS = 30
_STRENGTH_TOLERANCE = 1e-8


@inlined
def effective_stress(base: Record) -> float:
    """σ′ on a solved slice's base."""
    return base.normal / base.length - base.pore_pressure


@kernel
def solve_slices(slices: Records, curves: Records, solver: Solver, with_forces: bool) -> Root:
    """Solve, and again while a base moves to another part of its strength envelope.

    A trial surface needs only its factor, so the forces on its slices may be left out.
    """
    k, lambda_ = _prepare(slices)
    is_ordinary, is_sound = solver.equations in (ORDINARY, ORDINARY_EFFECTIVE), True
    for _ in range(_MOST_ROUNDS):
        if solver.equations == BOTH:
            root = solve_both(slices, k, lambda_, solver)
        elif is_ordinary:
            k = solve_ordinary(slices, solver.equations == ORDINARY_EFFECTIVE)
            root = classify(k, 0.0, COMPRESSIVE)
        else:
            k, _ = balance(slices, solver.equations, solver.lambda_, k)
            root = classify(k, solver.lambda_, COMPRESSIVE)
            is_sound = is_reliable(slices, k, solver.lambda_, solver.least_m_alpha)
        if root.status != status.ADMISSIBLE:
            return root
        k, lambda_ = root.k, root.lambda_
        if (with_forces or len(curves) > 0) and not is_ordinary:
            set_forces(slices, k, lambda_)
        if len(curves) == 0 or _is_settled(slices, curves):
            return root if is_sound else rejected(status.SMALL_M_ALPHA)
    return rejected(status.NO_CONVERGENCE)


@entry_point
def solve_table_slices(slices: Records, curves: Records, solver: Solver) -> tuple[Root, float]:
    """Solve slices that come from a table; also return Janbu's correction."""
    return solve_slices(slices, curves, solver, True), janbu_correction(slices)


@kernel
def janbu_correction(slices: Records) -> float:
    """Janbu's f0 = 1 + b (d/L − 1.4 (d/L)²), held at its peak for deeper surfaces."""
    x, y = slices[0].left, slices[0].base_left
    run, rise = slices[-1].right - x, slices[-1].base_right - y
    sag = cohesion = friction = 0.0
    for index in range(len(slices)):
        base = slices[index]
        sag = max(sag, rise * (base.right - x) - run * (base.base_right - y))
        cohesion, friction = max(cohesion, base.cohesion), max(friction, base.friction)
    ratio = min(sag / (run**2 + rise**2), 1 / 2.8)
    b = 0.69 if friction == 0 else 0.31 if cohesion == 0 else 0.5
    return 1 + b * (ratio - 1.4 * ratio**2)


@kernel
def _prepare(slices: Records) -> tuple[float, float]:
    """Set the coefficients, and guess k and λ. A base that water lifts opens, and has no strength.

    Tension from side forces or reinforcement opens none. It gathers on single slices, so that
    ignoring it would raise the factor by an amount that depends on their width.
    """
    driving = resisting = by_cos = by_sin = push = down = 0.0
    for index in range(len(slices)):
        base = slices[index]
        uplift = base.pore_pressure * base.length * base.cos
        friction = (base.down - base.active_down - base.pool_down - uplift) * base.friction
        strength = base.cohesion * base.length * base.cos + friction
        arm = -base.arm_x * base.sin - base.arm_y * base.cos
        driving += base.turn + arm * (base.down * base.sin + base.push * base.cos)
        held = arm * max(strength, 0.0)
        resisting += held
        by_cos, by_sin = by_cos + held * base.cos, by_sin + held * base.friction * base.sin
        push, down = push + base.push, down + base.down
        base.intact = 1.0 if strength >= 0 else 0.0
        set_coefficients(base, load_normal(base))
    k = 1.0
    if driving > 0 and resisting > 0:  # Bishop's, with one mean mα for all the slices
        k = driving * by_cos / max(resisting**2 - driving * by_sin, resisting**2 / 4)
    dip = (slices[0].base_left - slices[-1].base_right) / (slices[-1].right - slices[0].left)
    lean = min(max(0.8 * push / down, -0.7 * dip), 0.4) if down > 0 else 0.0
    return min(max(k, 0.01), 10.0), min(0.8 * dip, 0.6) + lean


@kernel
def _is_settled(slices: Records, curves: Records) -> bool:
    """Move each base on a curved envelope to the tangent at its stress; true if none moved."""
    is_settled = True
    for index in range(len(slices)):
        base = slices[index]
        if base.curve_last > base.curve_first:
            stress = effective_stress(base)
            cohesion, friction = tangent(curves, base.curve_first, base.curve_last, stress)
            cohesion += base.suction_cohesion
            if cohesion + friction * stress > base.ceiling:
                cohesion, friction = base.ceiling, 0.0
            used = base.cohesion + base.friction * stress
            if abs(cohesion + friction * stress - used) > _STRENGTH_TOLERANCE * abs(used):
                base.cohesion, base.friction, is_settled = cohesion, friction, False
                set_coefficients(base, load_normal(base))
    return is_settled
