"""Loads on the ground, reinforcement in it, and earthquakes."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, model_validator

from phreatic import units
from phreatic.errors import InputError, invalid
from phreatic.model import guideline
from phreatic.model.geometry import Staged
from phreatic.model.table import Table, by_shape
from phreatic.quantities import (
    Angle,
    Coordinate,
    Distance,
    FrictionAngle,
    Line,
    Measured,
    Pair,
    Point,
    Positive,
    ReturnPeriod,
    Size,
    Stress,
)

Force = Annotated[float, Measured(units.FORCE_PER_WIDTH, least=0)]
Horizontal = Annotated[float, Measured(units.ACCELERATION, least=0, most=3)]
Vertical = Annotated[float, Measured(units.ACCELERATION, above=-1, below=1)]
VerticalSense = Literal["given", "worse"]

_Ramp = Annotated[tuple[Stress, Stress], Pair]
_PileForce = Annotated[float, Measured(units.Kind("force", "kN", "lbf"), least=0)]


class Action(Staged):
    """The base of loads."""

    until: str | None = None
    """The last stage at which it acts: by default it stays."""
    action: Literal["permanent", "variable"] | None = None
    """Which partial factor multiplies it. An analysis with partial factors needs this."""
    favourable: StrictBool = False
    """It holds the slope. With partial factors, a permanent load is then not multiplied, and a
    variable load is left out."""


class Load(Action):
    """A pressure on the ground between two x values, per unit length along the ground.

    Example:
        >>> phreatic.Load(from_x=20, to_x=26, pressure=[10, 20]).direction
        'normal'
    """

    name: str | None = None
    """For messages and figures."""
    from_x: Coordinate
    """Its left end."""
    to_x: Coordinate
    """Its right end."""
    pressure: Annotated[
        Stress | _Ramp, by_shape(lambda value: _Ramp if isinstance(value, list | tuple) else Stress)
    ]
    """One value, or those at `from_x` and `to_x`."""
    direction: Literal["normal", "vertical"] = "normal"
    """At right angles to the ground, or straight down."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.to_x <= self.from_x:
            raise invalid("to_x", message=f"must be greater than from_x, {self.from_x:g}")
        return self


class LineLoad(Action):
    """A force per unit width at a point.

    Example:
        >>> phreatic.LineLoad(at=[24, 10], force=50).angle
        -90.0
    """

    name: str | None = None
    """For messages and figures."""
    at: Point
    """A point on the ground or in the soil."""
    force: Force
    """Its size."""
    angle: Angle = -90.0
    """Its direction, anticlockwise from x: by default straight down."""


class Reinforcement(Staged):
    """A geotextile, nail or anchor. Forces are per unit width, and act along the line.

    Example:
        >>> nail = phreatic.Reinforcement(line=[[5, 5], [15, 2]], tensile_strength=80)
        >>> nail.passive
        False
    """

    name: str | None = None
    """For results and figures."""
    line: Annotated[Line, Field(max_length=2)]
    """The face end first."""
    tensile_strength: Force
    """The most that it can pull."""
    pullout_resistance: Stress | None = None
    """Per unit of bonded length behind the slip surface: by default there is no limit."""
    interface_friction_angle: FrictionAngle | None = None
    """Gives the pullout resistance from the effective overburden, over the perimeter."""
    interface_adhesion: Stress = 0.0
    """Adds to the interface's friction."""
    perimeter: Positive = 2.0
    """Per unit width: 2 for the faces of a sheet, or π × diameter / spacing for nails."""
    free_length: Distance = 0.0
    """An anchor's unbonded length, from the face."""
    fixed_at_face: StrictBool = True
    """If not, the part inside the slide can pull out too."""
    passive: StrictBool = False
    """Divide the force by the factor of safety."""
    shear_force: Force = 0.0
    """Resists along the slip surface, where that cuts the line."""
    distributed: StrictBool = False
    """Share the pull among the slices that the line runs through, as SLOPE/W does by default."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._one_of("pullout_resistance", "interface_friction_angle", optional=True)
        for key in self._given("interface_adhesion", "perimeter"):
            self._need("interface_friction_angle", reason=key)
        (x0, y0), (x1, y1) = self.line
        if self.free_length**2 >= (x1 - x0) ** 2 + (y1 - y0) ** 2:
            raise invalid("free_length", message="leaves no bonded length; shorten it")
        return self


class Piles(Staged):
    """A row of piles across the section. It pushes upslope, where a slip surface cuts it.

    Example:
        >>> phreatic.Piles(line=[[17, 5], [17, -10]], diameter="80 cm", spacing=3).diameter
        0.8
    """

    name: str | None = None
    """For results and figures."""
    line: Annotated[Line, Field(max_length=2)]
    """The head, and then the tip."""
    diameter: Size
    """Of one pile."""
    spacing: Size
    """From centre to centre, along the row."""
    force: _PileForce | None = None
    """Of one pile: by default Ito and Matsui's, from the soil that flows past it."""
    strength: _PileForce | None = None
    """The most lateral force that one pile can carry, in shear or in bending."""
    passive: StrictBool = False
    """Divide the force by the factor of safety."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.line[0][1] <= self.line[1][1]:
            raise invalid("line", message="must start at the head, which is above the tip")
        if self.spacing < self.diameter:
            raise invalid("spacing", message="is less than the diameter; measure between centres")
        if math.isclose(self.spacing, self.diameter):
            self._need("force", reason="a row of piles that touch")
        return self


class SeismicZone(Table):
    """A place on the Indonesian zone map, whose acceleration is Z Ac v.

    Example:
        >>> zone = phreatic.SeismicZone(factor=1.0, return_period=100, site="rock")
        >>> phreatic.Earthquake(zone=zone).kh > 0
        True
    """

    factor: Positive
    """Z, from the map."""
    return_period: ReturnPeriod
    """In years. It gives Ac."""
    site: guideline.Site
    """The kind of ground. It gives v."""


def _acceleration(zone: SeismicZone) -> float:
    """In g."""
    base = guideline.base_acceleration(zone.return_period)
    return zone.factor * base * guideline.SITE_FACTORS[zone.site]


class Earthquake(Table):
    """Seismic coefficients: given outright, or by depth from a peak ground acceleration.

    Example:
        >>> phreatic.Earthquake(pga=0.2, depths=[0.5, 1]).structure_factor
        0.5
    """

    kh: Horizontal | None = None
    """The horizontal coefficient. It acts the way that the mass slides."""
    kv: Vertical = 0.0
    """The vertical coefficient, positive downward."""
    pga: Horizontal | None = None
    """In g. Gives one load case for each of `depths`, by guideline Pd T-14-2004-A."""
    zone: SeismicZone | None = None
    """Gives `kh`, or `pga` if `depths` are given."""
    level: Literal["OBE", "MDE"] | None = None
    """Which of the criteria's factors apply: by default "MDE" if that is its name, else "OBE"."""
    depths: Annotated[
        tuple[Annotated[float, Measured(units.RATIO, above=0, most=1)], ...], Field(min_length=1)
    ] = (0.25, 0.5, 0.75, 1.0)
    """Y/H: how far below the crest the slide reaches, over the dam's height."""
    structure_factor: Positive = 0.5
    """K0 over the peak ground acceleration: 0.5 for a fill dam."""
    vertical_ratio: Annotated[float, Measured(units.RATIO, least=-1, most=1)] = 2 / 3
    """kv over kh, positive downward."""
    kv_sign: VerticalSense = "given"
    """With "worse", kv is tried both ways and the lower factor stands."""
    required_factor: Positive | None = None
    """Replaces the analysis's own in this earthquake."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._one_of("kh", "pga", "zone")
        if self.zone:
            if _acceleration(self.zone) > 3:
                raise invalid("zone", "factor", message="gives more than 3 g")
            # Written past the fields that were given, so that a saved model keeps only the zone.
            key = "pga" if self._given("depths") else "kh"
            vars(self)[key] = _acceleration(self.zone)
            self.model_fields_set.discard(key)
        if self.pga is None:
            self._refuse("depths", "structure_factor", "vertical_ratio", reason="a given kh")
        else:
            self._refuse("kv", reason="pga, which takes vertical_ratio")
            if abs(coefficients_of(self, min(self.depths))[1]) >= 1:
                raise InputError("kv comes to 1 g or more; pga is in g")
        return self


def coefficients_of(earthquake: Earthquake, depth: float) -> tuple[float, float]:
    """kh and kv for a slide that reaches `depth` = Y/H below the crest."""
    if earthquake.pga is None:
        return earthquake.kh or 0.0, earthquake.kv
    kh = earthquake.structure_factor * earthquake.pga * guideline.amplification(depth)
    return kh, earthquake.vertical_ratio * kh
