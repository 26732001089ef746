"""The slope that a search takes, as a problem for finite elements."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
import shapely
from shapely.ops import substring

import lem
from fem.collapse import Inclusion, Problem, Properties, Soil, Traction
from lem.columns import ponds_of
from lem.ponds import pond_level
from lem.sampling import SoilSampler
from phreatic.section.section import Floats

# As shares of the section's height.
_ROUGH_LINE = 4e-3  # a phreatic line may be this far from the edges that follow it
_NEAR = 1e-3  # a load or a head this near to the ground is on it
_INSIDE = 1e-6


def problem_of(slope: lem.Slope, ground: Floats, soils: Sequence[Soil], width: float) -> Problem:
    """With no direction, and so with no earthquake yet.

    Args:
        ground: the free outline, from left to right.
        soils: each zone's stiffness, dilation and tensile strength. Its properties are replaced.
        width: over which a line load, or the head of a reinforcement, bears on the soil.
    """
    sampler, zones = SoilSampler(slope), slope.section.zones[: len(soils)]
    outline = _Outline(shapely.union_all(zones), ground, _NEAR * slope.section.height)
    ponds = ponds_of(slope)
    inclusions = list(_inclusions(slope, sampler, outline, width))
    loads = [part for load in slope.surcharges for part in _surcharge(load, ground)]
    loads += [part for load in slope.line_loads for part in _line_load(load, outline, width)]
    return Problem(
        zones=zones,
        soils=[
            replace(soil, properties=partial(_properties, sampler, slope.section, zone))
            for zone, soil in enumerate(soils)
        ],
        ground=ground,
        pond=partial(_pond_pressure, ponds, slope.water_unit_weight) if ponds else None,
        tractions=loads,
        inclusions=inclusions,
        lines=list(_water_lines(slope, ground)),
        points=[*_pond_ends(ponds, ground, outline.near), *_bond_starts(slope)],
    )


class _Outline:
    def __init__(self, whole: shapely.Geometry, ground: Floats, near: float) -> None:
        self.whole, self.ground, self.near = whole, shapely.LineString(ground), near

    def bearing(self, point: Floats, heading: float, width: float) -> Floats:
        """The line on which a force bears: along the ground, or else across the force."""
        at = shapely.Point(point)
        if self.ground.distance(at) > self.near:
            across = width / 2 * np.array([-math.sin(heading), math.cos(heading)])
            line = shapely.LineString([point - across, point + across])
            # A part of the line outside the soil would lose its share of the force.
            parts = shapely.get_parts(line & self.whole.buffer(self.near / 1000))
            nearest = min(parts[shapely.length(parts) > 0], key=at.distance, default=line)
            return shapely.get_coordinates(nearest)
        along = self.ground.project(at)
        ends = np.clip([along - width / 2, along + width / 2], 0, self.ground.length)
        return shapely.get_coordinates(substring(self.ground, *ends).simplify(self.near / 100))


def _properties(
    sampler: SoilSampler, section: lem.Section, zone: int, points: Floats
) -> Properties:
    state = sampler.at(points)
    if (strays := state.zone != zone).any():  # the mesh welds vertices that nearly touch
        inner = section.zones[zone].buffer(-_INSIDE * section.height)
        links = shapely.shortest_line(shapely.points(points[strays]), inner)
        points = points.copy()
        points[strays] = shapely.get_coordinates(links)[1::2]
        state = sampler.at(points)
    is_rock = np.isinf(state.cohesion).all(axis=1)
    pressure = np.where(is_rock, np.nan_to_num(state.pore_pressure), state.pore_pressure)
    return Properties(state.unit_weight, state.cohesion, state.friction, pressure)


def _pond_pressure(ponds: Sequence[lem.Pond], unit_weight: float, points: Floats) -> Floats:
    return unit_weight * np.maximum(pond_level(ponds, points[:, 0]) - points[:, 1], 0)


def _pond_ends(ponds: Sequence[lem.Pond], ground: Floats, near: float) -> list[tuple[float, float]]:
    """Where the water's pressure on the ground starts, stops or bends."""
    tops = [
        shapely.LineString(zip((pond.from_x, pond.to_x), pond.end_levels, strict=True))
        for pond in ponds
    ]
    line, found = shapely.LineString(ground), []
    joined = shapely.line_merge(shapely.set_precision(shapely.MultiLineString(tops), near / 100))
    for x, level in shapely.get_coordinates(joined.simplify(near)).tolist():
        below = shapely.LineString([(x, level), (x, ground[:, 1].min() - near)])
        found.append(tuple(shapely.get_coordinates(shapely.shortest_line(line, below))[0]))
        if line.distance(shore := shapely.Point(x, level)) < near:
            found[-1] = line.interpolate(line.project(shore)).coords[0]
    return found


def _water_lines(slope: lem.Slope, ground: Floats) -> Iterator[Floats]:
    """Along them the weight jumps, and the pore pressure bends."""
    waters = [slope.water, slope.drawdown and slope.drawdown.before]
    waters += [soil.piezometric_line for soil in slope.soils]
    rough, (left, right) = _ROUGH_LINE * slope.section.height, ground[[0, -1], 0]
    for water in dict.fromkeys(waters):
        if isinstance(water, lem.PiezometricLine):
            x = np.union1d(np.array(water.points)[:, 0].clip(left, right), [left, right])
            lines = shapely.LineString(np.column_stack([x, water.level(x)]))
        elif isinstance(water, lem.PressureField):
            lines = water.phreatic_lines
        else:
            continue
        for part in shapely.get_parts(lines):
            if part.length > 5 * rough:
                yield shapely.get_coordinates(part.simplify(rough))


def _surcharge(load: lem.Surcharge, ground: Floats) -> Iterator[Traction]:
    span = load.from_x, load.to_x
    for start, end in pairwise(ground):
        left, right = max(start[0], min(span)), min(end[0], max(span))
        if right <= left:
            continue
        run = end - start
        ends = start + np.outer((np.array([left, right]) - start[0]) / run[0], run)
        pressures = np.interp(
            (ends[:, 0] - span[0]) / (span[1] - span[0]), (0, 1), load.end_pressures
        )
        inward = (run[1], -run[0]) / np.hypot(*run) if load.direction == "normal" else (0, -1)
        yield Traction(*map(tuple, ends), *map(tuple, np.outer(pressures, inward)))


def _line_load(load: lem.LineLoad, outline: _Outline, width: float) -> Iterator[Traction]:
    y = np.interp(load.x, *outline.ground.xy) if load.y is None else load.y
    heading = math.radians(load.angle)
    line = outline.bearing(np.array([load.x, y]), heading, width)
    pressure = load.force / shapely.LineString(line).length
    traction = pressure * math.cos(heading), pressure * math.sin(heading)
    for start, end in pairwise(map(tuple, line)):
        yield Traction(start, end, traction, traction)


def _inclusions(
    slope: lem.Slope, sampler: SoilSampler, outline: _Outline, width: float
) -> Iterator[Inclusion]:
    bars: list[lem.Reinforcement | lem.Piles] = [*slope.reinforcement, *slope.piles]
    for number, bar in enumerate(bars):
        far = bar.tip if isinstance(bar, lem.Piles) else bar.tail
        inside = shapely.get_coordinates(shapely.LineString([bar.head, far]) & outline.whole)
        if len(inside) < 2:
            continue
        reach = np.hypot(*(inside - bar.head).T)
        head, tail = tuple(inside[reach.argmin()]), tuple(inside[reach.argmax()])
        bond = partial(_bond, bar.head, *sampler.grip(number))
        if isinstance(bar, lem.Piles):
            most = min(math.inf if bar.force is None else bar.force, bar.strength) / bar.spacing
            yield Inclusion(head, tail, most, bond, transverse=True, passive=bar.passive)
            continue
        heading = math.atan2(tail[1] - head[1], tail[0] - head[0])
        plate = outline.bearing(np.array(head), heading, width) if bar.fixed_at_face else ()
        bearing = [(x, y) for x, y in plate]
        yield Inclusion(head, tail, bar.tensile_strength, bond, bearing, passive=bar.passive)


def _bond(head: Sequence[float], distances: Floats, grip: Floats, points: Floats) -> Floats:
    """Nothing along an anchor's free length."""
    interval = np.searchsorted(distances, np.hypot(*(points - head).T)) - 1
    return np.where(interval < 0, 0.0, grip[interval.clip(0, len(grip) - 1)])


def _bond_starts(slope: lem.Slope) -> Iterator[tuple[float, float]]:
    for bar in slope.reinforcement:
        if bar.bond_length is not None:
            x, y = bar.tail + np.subtract(bar.head, bar.tail) * bar.bond_length / bar.length
            yield x, y
