"""Put weight, water, loads and strength on the slices."""

import math

from lem._checks import Floats
from lem.kernels.equations import add_force
from lem.kernels.field import probe_bases
from lem.kernels.jit import Record, Records, inlined, kernel
from lem.kernels.paths import bottom_of, elevation, ground_of
from lem.kernels.records import (
    AFTER,
    BY_FUNCTION,
    BY_GROUND,
    FROM_FIELD,
    FROM_FIELD_BEFORE,
    LEVEL,
    Materials,
    Problem,
    Settings,
    Workspace,
)
from lem.kernels.reinforcement import reinforce
from lem.kernels.strength import overburden, pore_pressure, strength_at, with_excess


@kernel
def load_slices(
    problem: Problem,
    stage: int,
    kh: float,
    kv: float,
    slices: Records,
    work: Workspace,
    is_reported: bool,
) -> bool:
    """Fill in all that the equations need; false if a base is outside the pressure mesh.

    Suction that adds no strength is right only if the surface `is_reported`.
    """
    strips, layers, settings = problem.strips[stage], problem.layers[stage], problem.settings
    field = problem.field if stage == AFTER else problem.field_before
    probed = FROM_FIELD if stage == AFTER else FROM_FIELD_BEFORE
    if field.columns > 0:
        probe_bases(field, slices, work.probes, is_reported or not settings.is_plain)
    for index in range(len(slices)):
        base, probe = slices[index], work.probes[index]
        layer = layers[base.layer]
        strip, soil = strips[layer.strip], problem.materials.zones[layer.zone]
        x, y = (base.left + base.right) / 2, (base.base_left + base.base_right) / 2
        # A base may graze the outline from outside, where a mesh has no pressure.
        inside = min(max(y, elevation(bottom_of(strip, layer), x)), elevation(ground_of(strip), x))
        if layer.source == probed and inside == y and probe.inside >= 0:
            pressure = with_excess(layer, x - strip.left, y, probe.pressure)
        else:
            pressure = pore_pressure(problem.field, problem.field_before, strip, layer, x, inside)
            if math.isnan(pressure):
                return False
        base.pore_pressure, base.suction = max(pressure, 0.0), max(-pressure, 0.0)
        base.zone, base.cohesion, base.friction = layer.zone, soil.cohesion, soil.friction
        _weigh(base, strip, layer, x, y, kh, kv)
        if settings.is_loaded:
            _press_on_top(base, strip, x, y, settings.is_surcharged)
    if not settings.is_plain:
        _vary_strengths(problem.materials, strips, layers, slices)

    pool = -math.inf
    if settings.is_loaded:
        pool = _press_on_sides(strips, layers, settings, slices)
        _add_line_loads(problem.line_loads, settings.tolerance, slices)
        if len(problem.bars):
            reinforce(
                problem.bars, problem.anchorage[stage], settings.tolerance, slices, work.pulls
            )
    if settings.inclination == BY_FUNCTION:
        _incline_by_function(problem.side_function, slices)
    elif settings.inclination != LEVEL:
        _incline_by_geometry(settings, pool, slices)
    return True


@kernel
def _vary_strengths(
    materials: Materials, strips: Records, layers: Records, slices: Records
) -> None:
    """The strengths that depend on place, stress, suction or the base's angle."""
    for index in range(len(slices)):
        base = slices[index]
        layer, soil = layers[base.layer], materials.zones[base.zone]
        x, y = (base.left + base.right) / 2, (base.base_left + base.base_right) / 2
        effective, cohesion, friction, added, ceiling = strength_at(
            materials, strips[layer.strip], layer, x, y, base.sin, base.pore_pressure - base.suction
        )
        base.cohesion, base.suction_cohesion, base.friction = cohesion + added, added, friction
        base.ceiling = ceiling
        if base.cohesion + friction * effective > ceiling:
            base.cohesion, base.friction = ceiling, 0.0
        base.curve_first, base.curve_last = soil.curve_first, soil.curve_last


@inlined
def _weigh(
    base: Record, strip: Record, layer: Record, x: float, y: float, kh: float, kv: float
) -> None:
    """The weight and its moments, exactly, given the base's middle; and the earthquake.

    Each layer is a trapezoid within the slice.
    """
    dx, width, rise = x - strip.left, base.right - base.left, base.base_right - base.base_left
    top_left = elevation(ground_of(strip), base.left)
    top_right = elevation(ground_of(strip), base.right)
    stress, spread = overburden(layer, dx, y), width * width * (1 / 12)
    moment = (
        layer.moment
        + layer.moment_slope * dx
        + layer.moment_curve * (dx * dx + spread)
        - layer.unit_weight / 2 * (y * y + rise * rise * (1 / 12))
    )
    weight = aside = above = 0.0
    if stress > 0:
        weight, above = stress * width, (moment - stress * y) * width
        aside = (layer.stress_slope * width - layer.unit_weight * rise) * spread
    base.top_left, base.top_right = top_left, top_right
    base.weight, base.weight_aside, base.weight_above = weight, aside, above
    base.push, base.down, base.turn = kh * weight, (1 + kv) * weight, -(1 + kv) * aside - kh * above


@inlined
def _press_on_top(base: Record, strip: Record, x: float, y: float, is_surcharged: bool) -> None:
    """Ponded water and surcharges, at the middle of the top like the pore pressure on the base."""
    width, dx, height = base.right - base.left, x - strip.left, elevation(ground_of(strip), x) - y
    down = width * (strip.pond + strip.pond_slope * dx)
    push = strip.ground_slope * down
    base.water_push, base.water_down, base.water_turn = push, down, -height * push
    if is_surcharged:
        normal = width * (strip.normal_load + strip.normal_load_slope * dx)
        base.load_down = normal + width * (strip.vertical_load + strip.vertical_load_slope * dx)
        base.load_push = strip.ground_slope * normal
        base.load_turn = -height * base.load_push
        push, down = push + base.load_push, down + base.load_down
    add_force(base, push, down, -height * push)


@inlined
def _pond_level(strip: Record, x: float, settings: Settings) -> float:
    """The level of the water that stands on the ground at x, or −∞."""
    depth = (strip.pond + strip.pond_slope * (x - strip.left)) / settings.water_unit_weight
    return elevation(ground_of(strip), x) + depth if depth > settings.tolerance else -math.inf


@inlined
def _hydrostatic(level: float, low: float, high: float, unit_weight: float) -> tuple[float, float]:
    """The thrust of water on a vertical face, and its elevation."""
    high = min(high, level)
    if high <= low:
        return 0.0, low
    deep, shallow = level - low, level - high
    rise = (high - low) * (deep + 2 * shallow) / (3 * (deep + shallow))
    return unit_weight * (high - low) * (deep + shallow) / 2, low + rise


@kernel
def _flood(base: Record, level: float, low: float, high: float, unit_weight: float) -> None:
    """Add the thrust on a side: the left one, or the right with a negative unit weight."""
    thrust, y = _hydrostatic(level, low, high, unit_weight)
    turn = -thrust * (y - (base.base_left + base.base_right) / 2)
    base.water_push += thrust
    base.water_turn += turn
    add_force(base, thrust, 0.0, turn)


@kernel
def _press_on_sides(strips: Records, layers: Records, settings: Settings, slices: Records) -> float:
    """Water in the crack and against vertical faces. Returns the pond's level at the exit."""
    water, tolerance = settings.water_unit_weight, settings.tolerance
    first, last = slices[0], slices[-1]
    column = layers[first.layer].strip
    if column > 0 and first.left <= strips[column].left + tolerance:
        column -= 1
    filled = first.base_left + settings.crack_water * (first.top_left - first.base_left)
    level = max(_pond_level(strips[column], first.left, settings), filled)
    _flood(first, level, first.base_left, first.top_left, water)

    for index in range(1, len(slices)):
        upslope, downslope = slices[index - 1], slices[index]
        low, high = upslope.top_right, downslope.top_left
        if high - low > tolerance:
            level = _pond_level(strips[layers[upslope.layer].strip], upslope.right, settings)
            _flood(downslope, level, low, high, water)
        elif low - high > tolerance:
            level = _pond_level(strips[layers[downslope.layer].strip], downslope.left, settings)
            _flood(upslope, level, high, low, -water)

    column = layers[last.layer].strip
    if column + 1 < len(strips) and last.right >= strips[column].right - tolerance:
        column += 1
    level = _pond_level(strips[column], last.right, settings)
    _flood(last, level, last.base_right, last.top_right, -water)
    return level


@kernel
def _add_line_loads(loads: Records, tolerance: float, slices: Records) -> None:
    for number in range(len(loads)):
        load = loads[number]
        for index in range(len(slices)):
            base = slices[index]
            if base.left - tolerance <= load.x <= base.right + tolerance:
                dx = load.x - (base.left + base.right) / 2
                dy = load.y - (base.base_left + base.base_right) / 2
                if dx * base.sin + dy * base.cos >= -tolerance:  # above the base
                    turn = -(dx * load.down + dy * load.push)
                    base.load_push += load.push
                    base.load_down += load.down
                    base.load_turn += turn
                    add_force(base, load.push, load.down, turn)
                break


@kernel
def _incline_by_function(samples: Floats, slices: Records) -> None:
    entry, intervals = slices[0].left, len(samples) - 1
    scale = intervals / (slices[-1].right - entry)
    value = samples[0]
    for index in range(len(slices)):
        base = slices[index]
        position = (base.right - entry) * scale
        sample = min(int(position), intervals - 1)
        base.f_left = value
        value = samples[sample] + (position - sample) * (samples[sample + 1] - samples[sample])
        base.f_right = value


@inlined
def _dip(base: Record, inclination: int) -> float:
    """The tangent of the ground's dip above a slice, or of its mean with the base's."""
    ground = (base.top_left - base.top_right) / (base.right - base.left)
    return ground if inclination == BY_GROUND else (ground + base.sin / base.cos) / 2


@kernel
def _incline_by_geometry(settings: Settings, pool: float, slices: Records) -> None:
    """Corps and Lowe-Karafiath. The pool's own thrust on a side stays horizontal.

    Inclining that too would make a submerged slope's factor depend on the depth of the water.
    """
    slices[0].pool_down = slices[-1].pool_thrust = 0.0
    slices[0].f_left = _dip(slices[0], settings.inclination)
    slices[-1].f_right = _dip(slices[-1], settings.inclination)
    for index in range(1, len(slices)):
        upslope, downslope = slices[index - 1], slices[index]
        dip = (_dip(upslope, settings.inclination) + _dip(downslope, settings.inclination)) / 2
        upslope.f_right = downslope.f_left = dip
        top = min(upslope.top_right, downslope.top_left)
        thrust, _ = _hydrostatic(pool, upslope.base_right, top, settings.water_unit_weight)
        upslope.pool_thrust = thrust
        upslope.pool_down += dip * thrust
        downslope.pool_down = -dip * thrust
    for index in range(len(slices)):
        slices[index].down += slices[index].pool_down
