"""The equilibrium of a row of slices, at a mobilisation k = 1/F and with side shear X = λ f E.

With t = k tan φ, a slice's two force balances give its right side force from its left:

    E_right (a + λ f_right b) = E_left (a + λ f_left b) + driving − k resisting − k² passive
    a = cos α + t sin α,    b = sin α − t cos α

What is left over at the exit is the force residual. Both residuals are positive where the
strength is too little, so they fall as k rises.
"""

import math
from typing import NamedTuple

from lem.kernels.jit import Record, Records, inlined, kernel


class Residuals(NamedTuple):
    """The unbalanced force and moment, each with its derivatives by k and by λ."""

    force: float
    force_k: float
    force_lambda: float
    moment: float
    moment_k: float
    moment_lambda: float


@inlined
def add_force(base: Record, push: float, down: float, turn: float) -> None:
    """Add to the sum of a slice's loads."""
    base.push += push
    base.down += down
    base.turn += turn


@inlined
def set_coefficients(base: Record, normal: float) -> None:
    """Resolve a slice's loads along its base, given the normal force without side forces."""
    friction = base.friction_used = base.intact * base.friction
    cohesion = base.intact * base.cohesion
    base.driving = base.down * base.sin + base.push * base.cos
    base.resisting = (
        cohesion * base.length
        + (normal - base.pore_pressure * base.length) * friction
        - (base.passive_down * base.sin + base.passive_push * base.cos)
    )
    base.passive = passive_normal(base) * friction


@inlined
def load_normal(base: Record) -> float:
    """The loads' component normal to the base."""
    return base.down * base.cos - base.push * base.sin


@inlined
def passive_normal(base: Record) -> float:
    """The same for passive reinforcement, before it is mobilised."""
    return base.passive_down * base.cos - base.passive_push * base.sin


@kernel
def march(slices: Records, k: float, lambda_: float) -> Residuals:
    """The residuals; NaN beyond the pole where a slice's normal force becomes infinite."""
    thrust = thrust_k = thrust_lambda = moment = moment_k = moment_lambda = 0.0
    turn = passive_turn = arm_x = arm_y = 0.0
    least = math.inf
    for index in range(len(slices)):
        base = slices[index]
        # A side force acts on two slices, so its lever is the step from one base to the next.
        shear_lever = base.f_left * (base.arm_x - arm_x)
        lever = base.arm_y - arm_y + lambda_ * shear_lever
        moment += thrust * lever
        moment_k += thrust_k * lever
        moment_lambda += thrust_lambda * lever + thrust * shear_lever
        turn, passive_turn = turn + base.turn, passive_turn + base.passive_turn
        arm_x, arm_y = base.arm_x, base.arm_y

        # Little waits for the division, which lets the processor overlap several slices.
        a_k, b_k = base.friction_used * base.sin, base.friction_used * base.cos
        a, b = base.cos + k * a_k, base.sin - k * b_k
        lean_left, lean_right = lambda_ * base.f_left, lambda_ * base.f_right
        left, right = a + lean_left * b, a + lean_right * b
        least, inverse = min(least, min(left, right)), 1 / right
        passive = k * base.passive
        resisting = base.resisting + passive
        new = (left * thrust + (base.driving - k * resisting)) * inverse
        by_k = left * thrust_k + (thrust * (a_k - lean_left * b_k) - (resisting + passive))
        by_lambda = left * thrust_lambda + thrust * (base.f_left * b)
        thrust_k = (by_k - new * (a_k - lean_right * b_k)) * inverse
        thrust, thrust_lambda = new, (by_lambda - new * (base.f_right * b)) * inverse

    shear_lever = slices[-1].f_right * arm_x
    lever = arm_y + lambda_ * shear_lever
    moment += turn + k * passive_turn - thrust * lever
    moment_k += passive_turn - thrust_k * lever
    moment_lambda -= thrust_lambda * lever + thrust * shear_lever
    if not least > 0:
        thrust = moment = math.nan
    return Residuals(thrust, thrust_k, thrust_lambda, moment, moment_k, moment_lambda)


@kernel
def march_level(slices: Records, k: float, of_moment: bool) -> tuple[float, float, float]:
    """One residual at λ = 0, where no slice depends on another, and its two derivatives by k."""
    value = slope = bend = 0.0
    for index in range(len(slices)):
        base = slices[index]
        a_k = base.friction_used * base.sin
        inverse = 1 / (base.cos + k * a_k)
        if inverse < 0:
            value = math.nan
        step = (base.driving - k * (base.resisting + k * base.passive)) * inverse
        step_k = -(base.resisting + 2 * k * base.passive + step * a_k) * inverse
        lever = -base.arm_y if of_moment else 1.0
        value, slope = value + lever * step, slope + lever * step_k
        bend -= 2 * lever * (base.passive + step_k * a_k) * inverse
        if of_moment:
            value, slope = value + (base.turn + k * base.passive_turn), slope + base.passive_turn
    return value, slope, bend


@kernel
def is_reliable(slices: Records, k: float, lambda_: float, least_m_alpha: float) -> bool:
    """False if an mα is too small.

    A base that dips steeply the way the mass slides has a small mα but carries little, as at the
    top of any undrained circle. It counts only if the side forces lean against it.
    """
    for index in range(len(slices)):
        base = slices[index]
        dip, t = lambda_ * (base.f_left + base.f_right) / 2, k * base.friction_used
        scaled = base.cos + t * base.sin + dip * (base.sin - t * base.cos)
        if (
            scaled < least_m_alpha * (1 + dip * dip)  # which saves most square roots
            and scaled < least_m_alpha * math.sqrt(1 + dip * dip)
            and (dip < 0 or base.sin < dip * base.cos)
        ):
            return False
    return True


@kernel
def set_forces(slices: Records, k: float, lambda_: float) -> None:
    """Store each slice's normal force, right side force and mα."""
    thrust = 0.0
    for index in range(len(slices)):
        base = slices[index]
        t = k * base.friction_used
        a, b = base.cos + t * base.sin, base.sin - t * base.cos
        left, right = lambda_ * base.f_left, lambda_ * base.f_right
        unbalanced = base.driving - k * (base.resisting + k * base.passive)
        inverse = 1 / (a + right * b)
        new = (a + left * b) * inverse * thrust + unbalanced * inverse
        from_sides = (left * thrust - right * new) * base.cos - (thrust - new) * base.sin
        base.normal = load_normal(base) + k * passive_normal(base) + from_sides
        base.thrust = thrust = new
        dip = (left + right) / 2
        base.m_alpha = (a + dip * b) / math.sqrt(1 + dip * dip)


@kernel
def solve_ordinary(slices: Records, is_effective: bool) -> float:
    """Fellenius's k, from moments with no side forces. Stores the normal forces."""
    driving = resisting = passive = 0.0
    for index in range(len(slices)):
        base = slices[index]
        base.normal = load_normal(base)
        if is_effective:  # resolve the buoyant weight, not the water's separate thrusts
            uplift = base.pore_pressure * base.length
            base.normal += uplift * base.sin**2 + base.water_push * base.sin
        set_coefficients(base, base.normal)
        arm = -base.arm_x * base.sin - base.arm_y * base.cos
        offset = base.arm_x * base.cos - base.arm_y * base.sin
        driving += base.turn + arm * base.driving + offset * (base.normal - load_normal(base))
        resisting += arm * base.resisting - base.passive_turn
        passive += arm * base.passive
    if driving <= 0:
        return 0.0
    if resisting <= 0:
        return math.inf
    k = 2 * driving / (resisting + math.sqrt(resisting**2 + 4 * driving * passive))
    for index in range(len(slices)):
        base = slices[index]
        if base.passive_down != 0 or base.passive_push != 0:
            base.normal += k * passive_normal(base)
        base.thrust, base.m_alpha = 0.0, math.nan
    return k
