"""A spillway's chute, which is rectangular."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import Field

from phreatic.design import manning
from phreatic.design.sheet import SILANDAK, Sheet, calculation
from phreatic.errors import AnalysisError, invalid
from phreatic.model.table import Table
from phreatic.quantities import Coordinate, Discharge, Distance, Measured, Size, Speed
from phreatic.results.calculation import Calculation
from phreatic.units import ANGLE, LENGTH, RATIO, VELOCITY, System

_STEPS_IN_A_REACH = 100


class Station(Table):
    """A cross-section of a chute."""

    name: str | None = None
    """For the table and for messages."""
    floor: Coordinate
    """Its level."""
    width: Size
    """Between the walls."""
    length: Distance
    """Horizontal, from the station before it, or from the crest."""


@calculation("Flare of a chute", f"The limit {SILANDAK}.", froude_number="Fr")
def chute_flare(
    *, froude_number: Annotated[float, Measured(RATIO, least=1)], units: System = "si"
) -> Calculation:
    """How fast a chute may widen in supercritical flow.

    Args:
        froude_number: of the flow

    Returns:
        The greatest `angle` between a wall and the axis.

    Example:
        >>> round(phreatic.design.chute_flare(froude_number=1.08).angle, 1)
        17.2
    """
    sheet = Sheet(units)
    angle = math.degrees(math.atan(1 / (3 * froude_number)))
    sheet.result("angle", "θ = atan(1 / (3 Fr))", angle, ANGLE)
    return sheet.done()


@calculation(
    "Water profile of a chute",
    "Energy steps: E = floor + d cos θ + v² / 2g + losses, with Manning's n² v² / R^(4/3) lost "
    "in each unit of length. Up to the first station the floor is taken as level, and the friction "
    "as that at the station. Air entrainment and cross waves are left out.",
    discharge="Q",
    energy_level="E",
    roughness="n",
)
def chute_profile(
    *,
    discharge: Discharge,
    energy_level: Coordinate,
    roughness: Annotated[float, Measured(RATIO, least=0, below=1)],
    stations: Annotated[tuple[Station, ...], Field(min_length=1)],
    units: System = "si",
) -> Calculation:
    """The supercritical flow down a rectangular chute. Depths are normal to the floor.

    The friction up to the first station is only an estimate, so put that station near the crest.

    Args:
        discharge: down the chute
        energy_level: the crest's level plus the energy head
        roughness: Manning's n
        stations: cross-sections in order, each a table of its `floor` level, `width`, horizontal
            `length` from the one before, and `name`

    Returns:
        `depth`, `velocity` and `froude_number` at the last station, and the table "stations".

    Example:
        >>> foot = {"floor": 20, "width": 8, "length": 15}
        >>> result = phreatic.design.chute_profile(
        ...     discharge=25, energy_level=30, roughness=0, stations=[foot]
        ... )
        >>> round(result.velocity, 1)
        13.8
    """
    sheet = Sheet(units)
    if roughness:
        manning.expect_roughness(sheet, roughness)
    rows = []
    states = _march(sheet, discharge, energy_level, roughness, stations)
    for index, (station, (depth, loss)) in enumerate(zip(stations, states, strict=True)):
        speed = discharge / (station.width * depth)
        froude = speed / math.sqrt(sheet.gravity * depth)
        place = (station.name or str(index), station.length, station.floor, station.width)
        rows.append((*place, depth, speed, speed**2 / (2 * sheet.gravity), loss, froude))
    columns = dict.fromkeys(("length", "floor", "width", "depth"), LENGTH)
    columns |= {"velocity": VELOCITY, "velocity_head": LENGTH, "losses": LENGTH}
    sheet.table("stations", rows, name=RATIO, **columns, froude_number=RATIO)
    sheet.result("depth", "d, at the last station", depth, LENGTH)
    sheet.result("velocity", "v = Q / (B d)", speed, VELOCITY)
    sheet.result("froude_number", "Fr = v / √(g d)", froude)
    return sheet.done()


def _march(
    sheet: Sheet, discharge: float, energy: float, roughness: float, stations: tuple[Station, ...]
) -> Iterator[tuple[float, float]]:
    """The supercritical depth at each station, and the head lost so far."""
    from scipy.optimize import brentq

    def friction(depth: float, width: float) -> float:
        radius = manning.hydraulic_radius(width, depth)
        return manning.friction_slope(sheet, radius, discharge / (width * depth), roughness)

    def solve(head: float, width: float, cosine: float, run: float, where: str) -> float:
        def excess(depth: float) -> float:
            kinetic = (discharge / (width * depth)) ** 2 / (2 * sheet.gravity)
            return depth * cosine + kinetic + run * friction(depth, width) - head

        critical = manning.critical_depth(discharge / width, sheet.gravity * cosine)
        if excess(critical) > 0:
            raise AnalysisError(f"the flow chokes before station {where}, and is not supercritical")
        too_shallow = discharge / width / math.sqrt(4 * sheet.gravity * head)
        return float(brentq(excess, too_shallow, critical))

    first = stations[0]
    depth = solve(energy - first.floor, first.width, 1, first.length, first.name or "0")
    slope = friction(depth, first.width)
    loss = first.length * slope
    yield depth, loss
    for index, (start, end) in enumerate(pairwise(stations), 1):
        along = math.hypot(end.length, end.floor - start.floor)
        if end.length <= 1e-6 * along:
            raise invalid("stations", index, "length", message="must be above 0")
        half = along / _STEPS_IN_A_REACH / 2
        reach = (start.floor, start.width), (end.floor, end.width)
        for floor, width in np.linspace(*reach, _STEPS_IN_A_REACH + 1)[1:]:
            loss += half * slope
            head = energy - loss - floor
            depth = solve(head, width, end.length / along, half, end.name or str(index))
            slope = friction(depth, width)
            loss += half * slope
        yield depth, loss


@calculation("Freeboard of a chute's walls", f"The rule {SILANDAK}.", depth="d", velocity="v")
def wall_freeboard(*, depth: Size, velocity: Speed, units: System = "si") -> Calculation:
    """The height of a chute's walls above the water.

    Args:
        depth: of the flow
        velocity: of the flow

    Returns:
        `freeboard`.

    Example:
        >>> round(phreatic.design.wall_freeboard(depth=0.378, velocity=8.7).freeboard, 2)
        0.83
    """
    sheet = Sheet(units)
    d, v, metre = depth / sheet.metre, velocity / sheet.metre, sheet.metre
    rough = (0.6 + 0.037 * v * d ** (1 / 3)) * metre
    needs = (
        sheet.step("by_flow", "0.1 v d, in m and s", 0.1 * v * d * metre, LENGTH),
        sheet.step("by_waves", "0.6 + 0.037 v d^⅓, in m and s", rough, LENGTH),
    )
    sheet.result("freeboard", "the greater of the two", max(needs), LENGTH)
    return sheet.done()
