"""Gravity structures and geotextile walls."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from phreatic import units
from phreatic.errors import invalid
from phreatic.model.loads import Force as PerWidth, Horizontal, Vertical
from phreatic.model.table import Analysis, Table, one_or_many
from phreatic.quantities import (
    Coordinate,
    Distance,
    FrictionAngle,
    Inclination,
    Line,
    Measured,
    Point,
    Positive,
    Size,
    Strength,
    Stress,
    UnitWeight,
)

Direction = Literal["down", "up", "forward", "back", "passive"]
Bearing = Literal["terzaghi", "hansen"]
Creep = Literal["lane", "bligh"]

MOST_LAYERS = 500


class Force(Table):
    """A horizontal or vertical force per unit width, with its arm about the toe.

    Example:
        >>> phreatic.Force(name="gate", direction="down", force="0.2 MN/m", arm=1.5).force
        200.0
    """

    name: str = ""
    """Its label in the table of forces."""
    direction: Direction
    """"forward" is from heel to toe. "passive" acts back, but only as the structure moves."""
    force: PerWidth
    """Its size."""
    arm: Coordinate
    """Behind the toe for a vertical force, and above it for a horizontal one."""


class Ground(Table):
    """The soil on one side of a structure.

    Example:
        >>> phreatic.Ground(level=6, material="sand").pressure
        'rankine'
    """

    level: Coordinate
    """Where it meets the structure."""
    material: str | None = None
    """Without one, the ground only marks where the water enters or leaves."""
    pressure: Literal["rankine", "coulomb", "at-rest"] = "rankine"
    """The theory of its earth pressure."""
    wall_friction_angle: FrictionAngle = 0.0
    """δ, of Coulomb's pressure."""
    angle: Inclination = 0.0
    """Of ground that rises away from the structure."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.pressure != "coulomb":
            self._refuse("wall_friction_angle", reason=f"{self.pressure} pressure")
        for key in self._given("pressure", "angle"):
            self._need("material", reason=key)
        if self.pressure == "at-rest" and self.angle:
            raise invalid("angle", message="must be 0, as the at-rest formula is for level ground")
        return self


class Silt(Table):
    """Sediment on the upstream bed.

    Example:
        >>> phreatic.Silt(level="150 cm", submerged_unit_weight=8, friction_angle=20).level
        1.5
    """

    level: Coordinate
    """Of its surface."""
    submerged_unit_weight: UnitWeight
    """Its saturated unit weight less that of water."""
    friction_angle: FrictionAngle
    """It gives the silt's active thrust."""


class SheetPile(Table):
    """A cut-off under a structure, which lengthens the creep path.

    Example:
        >>> phreatic.SheetPile(x=2, tip_level=-6).tip_level
        -6.0
    """

    x: Coordinate
    """Where it hangs from the base."""
    tip_level: Coordinate
    """Of its lower end."""


class Required(Table):
    """The limits of a structure's checks.

    Example:
        >>> phreatic.Required(overturning=2, sliding=1.5).sliding
        1.5
    """

    overturning: Positive | None = None
    """The least factor of safety against tipping about the toe."""
    sliding: Positive | None = None
    """The least factor of safety against sliding on the base."""
    flotation: Positive | None = None
    """The least ratio of downward to upward forces."""
    bearing: Positive | None = None
    """The least factor of safety on the foundation's bearing capacity."""
    creep_ratio: Positive | None = None
    """The least creep length over the head."""
    eccentricity: Annotated[float, Measured(units.RATIO, above=0, below=0.5)] = 1 / 6
    """The greatest eccentricity of the resultant, as a share of the base's width."""
    base_stress: Strength | None = None
    """The greatest stress under the base."""


class Loading(Table):
    """What acts on a structure. In a case, each key replaces the structure's own.

    Example:
        >>> phreatic.Loading(headwater=8, kh=0.1, required={"sliding": 1.1}).required.sliding
        1.1
    """

    headwater: Coordinate | None = None
    """The water level behind the heel."""
    tailwater: Coordinate | None = None
    """The water level in front of the toe."""
    silt: Silt | None = None
    """Sediment against the upstream face."""
    surcharge: Stress = 0.0
    """Permanent, on the upstream ground."""
    kh: Horizontal = 0.0
    """The horizontal seismic coefficient. It acts from heel to toe."""
    kv: Vertical = 0.0
    """The vertical seismic coefficient, positive downward."""
    seepage: str | None = None
    """A steady seepage analysis that gives the uplift, instead of the creep rule."""
    forces: tuple[Force, ...] = ()
    """Further forces. A case's are added to the structure's."""
    file: str | None = None
    """A table of more forces, with the columns name, direction, force and arm."""
    required: Required = Field(default_factory=Required)
    """The limits of the checks. A case's replace the structure's one by one."""


class Structure(Loading, Analysis):
    """A weir, spillway or wall, with its heel on the left and its toe on the right.

    Example:
        >>> block = [[0, 0], [4, 0], [4, 3], [0, 3]]
        >>> weir = phreatic.Structure(outline=block, material="concrete", base_friction_angle=30)
        >>> phreatic.design.gravity_structure(weir, {"concrete": {"unit_weight": 24}}).base_stress
        72.0
    """

    outline: Line | None = None
    """Of the concrete. The heel is its lowest point at the far left, and the toe at the right."""
    material: str | None = None
    """Of the outline. It gives the weight."""
    base_width: Size | None = None
    """Instead of an outline, where all the forces are listed."""
    upstream: Ground | None = None
    """The soil behind the heel."""
    downstream: Ground | None = None
    """The soil in front of the toe."""
    sheet_piles: tuple[SheetPile, ...] = ()
    """Cut-offs under the base."""
    creep: Creep = "lane"
    """The rule that gives the uplift and the creep ratio."""
    foundation: str | None = None
    """The material under the base."""
    base_friction_angle: FrictionAngle | None = None
    """By default the foundation's friction angle."""
    base_adhesion: Stress = 0.0
    """Against sliding, on the effective width B − 2 e. The foundation's cohesion is not used."""
    bearing: Bearing | None = None
    """The theory of bearing capacity: by default "hansen", if there is a foundation."""
    embedment: Distance | None = None
    """For bearing: by default the depth of the toe below the downstream ground."""
    cases: dict[str, Loading] = Field(default_factory=dict)
    """Load cases by name. Each gives one result."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._one_of("outline", "base_width")
        for key in self._given("bearing", "embedment"):
            self._need("foundation", reason=key)
        if self.foundation is None:
            self._need("base_friction_angle", reason="a structure with no foundation")
        if self.outline:
            self._need("material", reason="an outline")
        else:
            drawn = ("material", "upstream", "downstream", "sheet_piles", "creep", "headwater")
            loads = ("tailwater", "silt", "surcharge", "kh", "kv", "seepage")
            self._refuse(*drawn, *loads, reason="a list of forces, which has no outline")
        if self.required.bearing:
            self._need("foundation", reason="required.bearing")
        return self


class GeotextileWall(Analysis):
    """A vertical wall of fill wrapped in geotextile, designed by the tie-back wedge.

    Example:
        >>> wall = phreatic.GeotextileWall(
        ...     material="fill", height=5, spacing="50 cm", tensile_strength=40, required_factor=2
        ... )
        >>> wall.spacing
        0.5
    """

    material: str
    """The fill."""
    retained: str | None = None
    """The soil behind the block: by default the fill."""
    foundation: str | None = None
    """The soil under the block: by default the fill."""
    height: Size
    """Of the face."""
    spacing: Size
    """Layers lie this far apart, from the base up."""
    tensile_strength: Annotated[float, Measured(units.FORCE_PER_WIDTH, above=0)]
    """Long-term, per unit width."""
    required_factor: Annotated[float, Measured(units.RATIO, least=1)]
    """Of safety against rupture and pullout."""
    interface_friction_angle: FrictionAngle | None = None
    """Between fill and geotextile: by default ⅔ of the fill's."""
    interface_adhesion: Stress = 0.0
    """Between fill and geotextile."""
    least_anchorage: Distance | None = None
    """The least length behind the wedge, and of the lap: by default 1 m."""
    length: Annotated[Size | tuple[Size, ...], one_or_many(Size)] | None = None
    """Of all layers, or of each from the top down: by default the longest that any needs."""
    surcharge: Stress = 0.0
    """On top of the wall."""
    backfill_angle: FrictionAngle = 0.0
    """Of ground that rises behind the face."""
    embedment: Distance = 0.0
    """Of the base below the ground in front, for bearing."""
    required: Required = Field(default_factory=Required)
    """The limits of the block's checks."""
    toe: Point | None = None
    """The foot of the face in the section. With it, every stability analysis has the layers."""
    faces: Literal["left", "right"] = "right"
    """The side to which the face looks, in the section."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 1 <= self.height / self.spacing <= MOST_LAYERS:
            raise invalid("spacing", message=f"must give 1 to {MOST_LAYERS} layers in the height")
        if self.required.creep_ratio or self.required.flotation:
            raise invalid("required", message="a drained wall has no creep_ratio or flotation")
        return self


def seepage_sources(structure: Structure) -> list[str]:
    """The seepage analyses that give its uplift, in any of its cases."""
    return [case.seepage for case in (structure, *structure.cases.values()) if case.seepage]


def structure_cases(name: str, structure: Structure) -> dict[str, str | None]:
    """The name of each result of a structure, and its case."""
    return {f"{name}-{case}": case for case in structure.cases} or {name: None}
