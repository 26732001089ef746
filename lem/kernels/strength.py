"""Pore pressure and strength at a point on the base."""

import math

from lem._checks import Floats, Integers
from lem.kernels.field import Field, field_pressure
from lem.kernels.jit import Record, Records, entry_point, inlined, kernel
from lem.kernels.paths import bottom_of, elevation, ground_of, layer_at
from lem.kernels.records import AFTER, FROM_FIELD, FROM_PLANE, NO_RASTER, SOIL, Materials, Problem


@inlined
def overburden(layer: Record, dx: float, y: float) -> float:
    """The weight of the soil above a point, per unit area."""
    return layer.stress + layer.stress_slope * dx - layer.unit_weight * y


@inlined
def with_excess(layer: Record, dx: float, y: float, water: float) -> float:
    """The water's pressure and that from ru or B-bar together."""
    excess = layer.excess + layer.excess_x * dx + layer.excess_y * y
    return excess if excess > 0 and water < 0 else water + excess


@inlined
def pore_pressure(
    field: Field, field_before: Field, strip: Record, layer: Record, x: float, y: float
) -> float:
    """Negative in suction, and NaN outside the mesh."""
    dx = x - strip.left
    if layer.source == FROM_PLANE:
        water = layer.water + layer.water_x * dx + layer.water_y * y
    else:
        water = field_pressure(field if layer.source == FROM_FIELD else field_before, x, y)
    return with_excess(layer, dx, y, water)


@inlined
def tangent(curves: Records, first: int, last: int, x: float) -> tuple[float, float]:
    """The intercept and slope of the segment of a curve that holds x; the end ones extend."""
    while first < last - 1:
        middle = (first + last) // 2
        if x > curves[middle].x:
            first = middle
        else:
            last = middle
    start, end = curves[first], curves[first + 1]
    slope = (end.y - start.y) / (end.x - start.x)
    return start.y - slope * start.x, slope


@kernel
def _raster_value(raster: Record, values: Floats, x: float, y: float) -> float:
    across = min(max((x - raster.x) / raster.x_step, 0.0), raster.columns - 1.0)
    up = min(max((y - raster.y) / raster.y_step, 0.0), raster.rows - 1.0)
    column, row = min(int(across), raster.columns - 2), min(int(up), raster.rows - 2)
    below = raster.first + row * raster.columns + column
    above = below + raster.columns
    lower = values[below] + (across - column) * (values[below + 1] - values[below])
    upper = values[above] + (across - column) * (values[above + 1] - values[above])
    return lower + (up - row) * (upper - lower)


@inlined
def _envelope(
    materials: Materials, soil: Record, x: float, y: float, ground: float, stress: float
) -> tuple[float, float]:
    """Cohesion and friction at a point, near an effective normal stress, without suction."""
    if soil.curve_last > soil.curve_first:
        return tangent(materials.curves, soil.curve_first, soil.curve_last, stress)
    cohesion, friction = soil.cohesion, soil.friction
    if soil.gradient != 0:
        datum = ground if math.isnan(soil.datum) else soil.datum
        if soil.datum_last > soil.datum_first:
            intercept, slope = tangent(materials.curves, soil.datum_first, soil.datum_last, x)
            datum = intercept + slope * x
        depth = max(datum - y, 0.0)
        cohesion = min(max(cohesion + soil.gradient * depth, 0.0), soil.maximum)
    rasters, values = materials.rasters, materials.raster_values
    if soil.cohesion_raster != NO_RASTER:
        cohesion = _raster_value(rasters[soil.cohesion_raster], values, x, y)
    if soil.angle_raster != NO_RASTER:
        friction = math.tan(math.radians(_raster_value(rasters[soil.angle_raster], values, x, y)))
    return cohesion, friction


@kernel
def _by_angle(curves: Records, soil: Record, dip: float) -> tuple[float, float]:
    first, last = soil.by_angle_first, soil.by_angle_last
    angle = min(max(math.degrees(math.asin(dip)), curves[first].x), curves[last].x)
    cohesion, rise = tangent(curves, first, last, angle)
    friction, turn = tangent(curves, last + 1, 2 * last + 1 - first, angle)
    return cohesion + rise * angle, math.tan(math.radians(friction + turn * angle))


@kernel
def _undrained_by_ratio(soil: Record, stress: float) -> float:
    stress = max(stress, 0.0)
    past = soil.ocr * stress + soil.preload
    strength = soil.ratio * stress ** (1 - soil.exponent) * past**soil.exponent
    return max(strength, soil.minimum)


@inlined
def _suction_strength(curves: Records, soil: Record, suction: float, friction: float) -> float:
    """The cohesion that suction adds."""
    suction = min(suction, soil.suction_cap)
    first, last = soil.saturation_first, soil.saturation_last
    if last == first:
        return suction * soil.suction_friction
    tabulated = min(max(suction, curves[first].x), curves[last].x)
    intercept, slope = tangent(curves, first, last, tabulated)
    return suction * (intercept + slope * tabulated) * friction


@inlined
def strength_at(
    materials: Materials, strip: Record, layer: Record, x: float, y: float, dip: float, water: float
) -> tuple[float, float, float, float, float]:
    """σ′v, and the strength of a plane whose sine is `dip` at a pore pressure `water`.

    That is its cohesion, its friction, the cohesion that suction adds, and a ceiling on their sum.
    """
    soil, dx = materials.zones[layer.zone], x - strip.left
    stress = overburden(layer, dx, y) + strip.pond + strip.pond_slope * dx
    stress = max(stress - (water if water > 0 else 0.0), 0.0)
    cohesion, friction = _envelope(materials, soil, x, y, elevation(ground_of(strip), x), stress)
    ceiling = math.inf
    if soil.by_angle_last > soil.by_angle_first:
        cohesion, friction = _by_angle(materials.curves, soil, dip)
    elif soil.ratio > 0:
        ceiling = _undrained_by_ratio(soil, stress)
        cohesion = cohesion if soil.curve_last > soil.curve_first else ceiling
    added = _suction_strength(materials.curves, soil, -water, friction) if water < 0 else 0.0
    return stress, cohesion, friction, added, ceiling


@kernel
def _stress_and_strength(
    problem: Problem, stage: int, index: int, x: float, y: float, dip: float
) -> tuple[float, float, float]:
    """σ′v at a point in a layer, and the strength and friction under it, without suction."""
    layer = problem.layers[stage, index]
    strip, materials = problem.strips[stage, layer.strip], problem.materials
    water = pore_pressure(problem.field, problem.field_before, strip, layer, x, y)
    stress, cohesion, friction, _, ceiling = strength_at(materials, strip, layer, x, y, dip, water)
    strength = cohesion + friction * stress
    return stress, min(strength, ceiling), friction if strength <= ceiling else 0.0


@kernel
def prefer_weaker(problem: Problem, pieces: Records) -> None:
    """Give a piece that runs along a boundary the weaker of the two soils."""
    layers, tolerance = problem.layers[AFTER], problem.settings.tolerance
    for index in range(len(pieces)):
        piece = pieces[index]
        upper = piece.layer
        strip = problem.strips[AFTER, layers[upper].strip]
        if piece.is_curved or upper == strip.last or layers[upper + 1].fill != SOIL:
            continue
        x, y = (piece.left + piece.right) / 2, (piece.base_left + piece.base_right) / 2
        if y < elevation(bottom_of(strip, layers[upper]), x) + 2 * tolerance:
            drop = piece.base_left - piece.base_right
            dip = drop / math.hypot(drop, piece.right - piece.left)
            _, above, _ = _stress_and_strength(problem, AFTER, upper, x, y, dip)
            _, below, _ = _stress_and_strength(problem, AFTER, upper + 1, x, y, dip)
            if below < above:
                piece.layer = upper + 1


@entry_point
def sample_ground(problem: Problem, stage: int, points: Floats, found: Floats) -> None:
    """Write σ′v at each point, the strength of a level plane under it, the zone and the friction.

    Outside the section they are 0, ∞, −1 and 0. Rock's strength is infinite too.
    """
    strips, layers = problem.strips[stage], problem.layers[stage]
    tolerance = problem.settings.tolerance
    for i in range(len(points)):
        x, y = points[i, 0], points[i, 1]
        found[i, 0], found[i, 1], found[i, 2], found[i, 3] = 0.0, math.inf, -1.0, 0.0
        for column in range(len(strips)):
            strip = strips[column]
            if strip.left <= x <= strip.right and y <= elevation(ground_of(strip), x) + tolerance:
                index = layer_at(strip, layers, x, y + tolerance)
                if index <= strip.last:
                    stress, strength, friction = _stress_and_strength(
                        problem, stage, index, x, y, 0.0
                    )
                    found[i, 0], found[i, 3] = stress, friction
                    found[i, 1] = strength if layers[index].fill == SOIL else math.inf
                    found[i, 2] = layers[index].zone


@entry_point
def sample_soil(problem: Problem, columns: Integers, points: Floats, found: Records) -> None:
    """Write what a slice's base would have at each point, which lies in the strip of `columns`."""
    strips, layers, materials = problem.strips[AFTER], problem.layers[AFTER], problem.materials
    for i in range(len(points)):
        x, y, strip, row = points[i, 0], points[i, 1], strips[columns[i]], found[i]
        layer = layers[min(layer_at(strip, layers, x, y), strip.last)]
        inside = min(max(y, elevation(bottom_of(strip, layer), x)), elevation(ground_of(strip), x))
        pressure = pore_pressure(problem.field, problem.field_before, strip, layer, x, inside)
        _, cohesion, friction, added, ceiling = strength_at(
            materials, strip, layer, x, y, 0.0, pressure
        )
        row.cohesion, row.friction, row.suction_cohesion, row.ceiling = (
            cohesion,
            friction,
            added,
            ceiling,
        )
        row.unit_weight, row.pore_pressure, row.zone = layer.unit_weight, pressure, layer.zone
