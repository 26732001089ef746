"""Seepage analyses and their boundaries."""

import math
from typing import TYPE_CHECKING, Annotated, Self

from pydantic import AfterValidator, Field, StrictBool, model_validator

from phreatic import units
from phreatic.errors import InputError, invalid
from phreatic.model.boundaries import BOUNDARY_TYPES, Boundary, values_of
from phreatic.model.histories import Date, Level, as_written, flow_kind, varies_in_time
from phreatic.model.levees import ReliefWells, Underseepage
from phreatic.model.table import Analysis, Expanded, Table, by_shape
from phreatic.quantities import (
    MOST_VERTICES,
    Coordinate,
    Duration,
    Line,
    Point,
    Profile,
    Size,
    Stress,
    Time,
    Written,
    increasing,
)

MOST_TIMES = 10_000

_Reading = tuple[Coordinate, Coordinate, Coordinate]


def _in_one_line(points: tuple[tuple[float, ...], ...]) -> bool:
    offsets = [complex(x - points[0][0], y - points[0][1]) for x, y, _ in points]
    far = max(offsets, key=abs)
    return all(abs((one * far.conjugate()).imag) <= 1e-9 * abs(far) ** 2 for one in offsets)


class Initial(Table):
    """The state at time zero.

    Example:
        >>> phreatic.Initial(water_table=[[0, 12], [55, 7]], max_suction="0.05 MPa").max_suction
        50.0
    """

    head: Coordinate | None = None
    """One total head everywhere."""
    pressure_head: Coordinate | None = None
    """One pressure head everywhere; negative for suction."""
    water_table: Profile | None = None
    """Pressure is hydrostatic below this line, and suction above it."""
    points: (
        Annotated[tuple[_Reading, ...], Field(min_length=3, max_length=MOST_VERTICES)] | None
    ) = None
    """Rows of x, y and pressure head, joined by flat triangles. Outside them the nearest holds."""
    max_suction: Stress | None = None
    """Caps the suction that `water_table`, `head` or `points` gives."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._one_of("head", "pressure_head", "water_table", "points")
        if self.pressure_head is not None:
            self._refuse("max_suction", reason="one pressure_head everywhere")
        if self.points and _in_one_line(self.points):
            raise invalid("points", message="lie in one line; they must span an area")
        return self


class Times(Table):
    """Saved times at equal intervals, from 0.

    Example:
        >>> daily = phreatic.Times(every="1 d", until="2 d")
        >>> phreatic.Seepage(pool=10, initial={"head": 5}, times=daily).times
        (0.0, 86400.0, 172800.0)
    """

    every: Duration
    """The interval."""
    until: Duration
    """The last time."""


def _spaced(given: Times) -> tuple[float, ...]:
    count = math.ceil(min(given.until / given.every, MOST_TIMES) - 1e-6)
    if count >= MOST_TIMES:
        raise invalid("every", message=f"gives more times than the limit, {MOST_TIMES:,}")
    if given.every > given.until:
        raise invalid("every", message="is longer than until")
    times = Expanded([*(index * given.every for index in range(count)), float(given.until)])
    times.table = given
    return times


_Listed = Annotated[
    tuple[Time, ...], Field(min_length=1, max_length=MOST_TIMES), AfterValidator(increasing)
]
_Spaced = Annotated[Times, AfterValidator(_spaced)]

if TYPE_CHECKING:
    _SavedTimes = tuple[float, ...]
else:
    _SavedTimes = Annotated[
        _Listed | Times,
        by_shape(lambda given: _Spaced if isinstance(given, dict | Times) else _Listed),
    ]


class Casagrande(Table):
    """Casagrande's construction of the phreatic line in one zone on an impervious base.

    Example:
        >>> phreatic.Seepage(pool=10, casagrande=phreatic.Casagrande(zone="core")).casagrande.zone
        'core'
    """

    zone: str | None = None
    """A zone or material, such as the core: by default all that stands above the dam's base."""
    level: Coordinate | None = None
    """Of the pool. In a seepage analysis it is by default the highest head."""
    drain_x: Coordinate | None = None
    """Where a level drain begins: by default the zone's own downstream face is the outlet."""


class Seepage(Analysis):
    """A steady analysis, or a transient one if it has `times`.

    Example:
        >>> phreatic.Seepage(pool=[[0, 18], ["10 d", 6]], initial="full", times=["5 d"]).times
        (432000.0,)
    """

    pool: Level | None = None
    """Gives the usual boundaries: this reservoir upstream, and a seepage face downstream."""
    tailwater: Level | None = None
    """With `pool`, the water level downstream."""
    boundaries: tuple[Boundary, ...] = ()
    """The conditions on the flow. They override those that `pool` gives."""
    confined: StrictBool = False
    """Saturated everywhere, whatever the pressure."""
    axisymmetric: StrictBool = False
    """x is the radius from a vertical axis, and flows and forces are those of the whole circle."""
    initial: (
        Annotated[str | Initial, by_shape(lambda value: str if isinstance(value, str) else Initial)]
        | None
    ) = None
    """A state, or the name of the analysis at whose end this one starts."""
    times: _SavedTimes | None = None
    """The times at which results are saved: a list, or an interval and an end."""
    start: Date | None = None
    """The date of time 0: by default where `initial` ends, or where its dated series begin."""
    probes: dict[str, Point] = Field(default_factory=dict)
    """Points to report the head, pressure and water content at."""
    sections: dict[str, Line] = Field(default_factory=dict)
    """Lines to report the flow across, positive to the right of their direction."""
    uplift: dict[str, Line] = Field(default_factory=dict)
    """Lines to report the water's force on."""
    heave: dict[str, Line] = Field(default_factory=dict)
    """Lines along the underside of a blanket, to check it against being lifted."""
    relief_wells: dict[str, ReliefWells] = Field(default_factory=dict)
    """Lines of wells that relieve the pressure under a blanket."""
    underseepage: Underseepage | None = None
    """Also work out a levee's blanket theory and backward erosion, as a check."""
    exit_depth: Size | None = None
    """The depth over which the exit gradient is averaged for piping: by default 1 m."""
    casagrande: Casagrande | None = None
    """Also draw Casagrande's line, as a check."""
    stage: str | None = None
    """The stage of construction whose section it uses: by default the last."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.tailwater is not None:
            self._need("pool", reason="tailwater")
        for key in ("pool", "tailwater"):
            if isinstance(value := getattr(self, key), tuple) and not varies_in_time(value):
                raise invalid(key, message="is one level, or rows of [time, level]")
        if self.axisymmetric:
            self._refuse("casagrande", reason="an axisymmetric analysis")
        self._check_flow_units()
        if self.times:
            self._need("initial", reason="a transient analysis")
            self._refuse("casagrande", reason="a transient analysis")
            if self.times[-1] == 0:
                raise invalid("times", message="needs a time after 0")
            return self
        self._refuse("initial", "start", reason="an analysis with no times")
        values = (value for boundary in self.boundaries for value in values_of(boundary).values())
        if any(map(varies_in_time, [self.pool, self.tailwater, *values])):
            raise InputError("a boundary varies with time; add times and initial")
        kinds = [BOUNDARY_TYPES[boundary.type] for boundary in self.boundaries]
        is_driven = any(kind.value for kind in kinds) and any(kind.fixes_heads for kind in kinds)
        if self.pool is None and not is_driven:
            raise InputError(
                "there is no head anywhere; add a pool, or a head or reservoir boundary"
            )
        return self

    def _check_flow_units(self) -> None:
        wanted = units.FLOW if self.axisymmetric else units.FLOW_PER_WIDTH
        for index, boundary in enumerate(self.boundaries):
            for text in (one.text for one in as_written(boundary.flow) if isinstance(one, Written)):
                if units.parse_number(text)[1] and flow_kind(text) is not wanted:
                    message = f"{text!r} is no {wanted.name}; use a unit such as {wanted.si!r}"
                    raise invalid("boundaries", index, "flow", message=message)
