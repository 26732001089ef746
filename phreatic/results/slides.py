"""The parts of a stability result: its surfaces, its search and the forces that hold it."""

from typing import Literal

from pydantic import Field

from phreatic.results.record import (
    Point,
    Record,
)


class SlipSurface(Record):
    """A slip surface, from left to right."""

    center: Point | None
    """Of a circle, in m."""
    radius: float | None
    """Of a circle, in m."""
    points: list[Point] = Field(repr=False)
    """Along it, in m."""
    entry: Point
    """Its upper end, in m."""
    exit: Point
    """Its lower end, in m."""
    depth: float
    """The greatest vertical depth, in m."""


class Minimum(Record):
    """A local minimum of the factor of safety."""

    factor_of_safety: float
    """On its surface."""
    surface: SlipSurface
    """Its slip surface."""


class DeepSlide(Minimum):
    """The least slide that is no sliver."""

    direction: Literal["left", "right"]
    """The way that it slides."""
    time: float | None
    """Its own worst time in s, which need not be that of the minimum."""


class SearchSummary(Record):
    """What a search tried."""

    surfaces: int
    """How many were admissible."""
    rejected: dict[str, int]
    """How many were not, by reason."""
    shallow: bool
    """The minimum is a shallow slide in cohesionless soil."""
    other_minima: list[Minimum]
    """The other local minima, lowest first."""
    deep_depth: float | None = None
    """A slide that is shallower than this, in m, is a sliver."""
    weak_layer: Minimum | None = None
    """Of a search for circles: a lower slide along a thin weak layer, if there is one. It is by
    Spencer's method if the case is by Bishop's or Fellenius's."""


class LayerForce(Record):
    """What one reinforcement gives."""

    name: str
    """Its name, or else its place in the list, from 0."""
    force: float
    """Per unit width of the slope, in kN/m."""
    governed_by: str
    """What limits the force, or why there is none."""
    point: Point | None
    """Where the surface cuts it, in m."""


class PileForce(Record):
    """What one row of piles gives."""

    name: str
    """Its name, or else its place in the list, from 0."""
    force: float
    """Per unit width of the slope, in kN/m."""
    force_per_pile: float
    """In kN. Each pile must be designed for it."""
    governed_by: str
    """What limits the force: the soil above or below the surface, the pile's strength, or the
    given force."""
    point: Point | None
    """Where the surface cuts the row, in m."""


class TimedFactor(Record):
    """The factor of safety at one saved time."""

    time: float
    """In s."""
    factor_of_safety: float
    """The least at that time."""
    deep_factor_of_safety: float | None = None
    """Of the worst deep slide at that time."""
    lower_bound: float | None = None
    """Of limit analysis, at that time."""
    upper_bound: float | None = None
    """Of limit analysis, at that time."""
