"""The `[embankment]` template: a dam by its dimensions. Slopes are horizontal per vertical."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from phreatic import units
from phreatic.errors import invalid
from phreatic.model.table import Table
from phreatic.quantities import Coordinate, Distance, Measured, Size, Slope

# A core's or a drain's side may lean either way.
Batter = Annotated[float, Measured(units.RATIO, parse=units.parse_slope)]


class Berm(Table):
    """A level step in a face.

    Example:
        >>> phreatic.Berm(level=6, width=4, slope="1:3").slope
        3.0
    """

    level: Coordinate
    """The elevation of the step."""
    width: Distance
    """Of the step."""
    slope: Slope | None = None
    """Of the face below the berm: by default as above it."""


class Core(Table):
    """The core. A negative slope leans over, as the downstream side of an inclined core does.

    Example:
        >>> phreatic.Core(material="clay", top_width=4, upstream_slope="1:0.25").upstream_slope
        0.25
    """

    material: str
    """The name of one of the model's materials."""
    top_width: Size
    """The width of its top."""
    upstream_slope: Batter = 0.0
    """Of its upstream side, as a run per unit of rise. 0 is vertical."""
    downstream_slope: Batter = 0.0
    """Of its downstream side, as a run per unit of rise. 0 is vertical."""
    top_level: Coordinate | None = None
    """The elevation of its top: by default the crest."""
    offset: Coordinate = 0.0
    """Of the top's middle from the axis, positive downstream."""
    trench_depth: Distance = 0.0
    """Of its trench, below the base of the dam."""
    trench_slope: Slope = 1.0
    """Of the trench's sides, as a run per unit of rise."""


class Filter(Table):
    """A layer against the core, or against the filter before it.

    Example:
        >>> phreatic.Filter(material="sand", width=2).side
        'both'
    """

    material: str
    """The name of one of the model's materials."""
    width: Distance
    """Measured horizontally."""
    side: Literal["both", "upstream", "downstream"] = "both"
    """The side of the core that has it."""


class Riprap(Table):
    """The outer layer of the upstream face.

    Example:
        >>> phreatic.Riprap(material="rock", thickness="80 cm").thickness
        0.8
    """

    material: str
    """The name of one of the model's materials."""
    thickness: Distance
    """At right angles to the face."""
    bottom_level: Coordinate | None = None
    """The elevation of its lower end: by default the base."""


class ToeDrain(Table):
    """A wedge in the downstream toe.

    Example:
        >>> phreatic.ToeDrain(material="gravel", height=3).inner_slope
        1.0
    """

    material: str
    """The name of one of the model's materials."""
    height: Distance
    """Above the base of the dam."""
    inner_slope: Batter = 1.0
    """Of its side inside the dam, as a run per unit of rise."""


class BlanketDrain(Table):
    """A layer on the base, from the downstream toe inward.

    Example:
        >>> phreatic.BlanketDrain(material="sand", thickness=1, length=20).length
        20.0
    """

    material: str
    """The name of one of the model's materials."""
    thickness: Distance
    """Above the base of the dam."""
    length: Distance | None = None
    """From the toe: by default as far as the core and its filters, or else the axis."""


class Layer(Table):
    """A level layer of the foundation.

    Example:
        >>> phreatic.Layer(material="clay", thickness=8).thickness
        8.0
    """

    name: str | None = None
    """Of its zone: by default foundation-1 for the first layer, and so on."""
    material: str
    """The name of one of the model's materials."""
    thickness: Size
    """Measured vertically."""
    downstream_material: str | None = None
    """Another material, which takes over at the dam's axis."""


class Cutoff(Table):
    """A grout curtain or a cut-off wall.

    Example:
        >>> phreatic.Cutoff(material="grout", depth=20, width=3).offset
        0.0
    """

    material: str
    """The name of one of the model's materials."""
    depth: Distance
    """Below the base of the dam."""
    width: Size
    """Measured horizontally."""
    offset: Coordinate = 0.0
    """From the middle of the core's base, or with no core from the axis; positive downstream."""
    embedment: Distance = 0.0
    """How far it reaches up into the core or the fill."""


class UpstreamBlanket(Table):
    """A layer on the reservoir floor that joins the upstream face.

    Example:
        >>> phreatic.UpstreamBlanket(material="clay", length=60, thickness=1).length
        60.0
    """

    material: str
    """The name of one of the model's materials."""
    length: Distance
    """From the toe."""
    thickness: Distance
    """Above the reservoir floor."""


class Embankment(Table):
    """A dam that generates its own zones. A part with a dimension of 0 is left out.

    Example:
        >>> phreatic.Embankment(
        ...     material="fill", crest_level=12, crest_width=6,
        ...     upstream_slope="1:3", downstream_slope="2.5H:1V",
        ... ).downstream_slope
        2.5
    """

    material: str
    """Of the shells, or of the whole of a homogeneous dam."""
    downstream_material: str | None = None
    """Of the downstream shell, if it differs."""
    crest_level: Coordinate
    """The elevation of the crest."""
    crest_width: Size
    """The width of the crest."""
    base_level: Coordinate = 0.0
    """The elevation of the ground that the dam stands on."""
    axis: Coordinate = 0.0
    """The x of the middle of the crest."""
    upstream_slope: Slope
    """Of the upstream face: a run per unit of rise, or text such as "1:3"."""
    downstream_slope: Slope
    """Of the downstream face: a run per unit of rise, or text such as "1:2.5"."""
    upstream_berms: tuple[Berm, ...] = ()
    """Steps in the upstream face."""
    downstream_berms: tuple[Berm, ...] = ()
    """Steps in the downstream face."""
    core: Core | None = None
    """A core, with any trench under it."""
    filters: tuple[Filter, ...] = ()
    """Layers beside the core, from the core outward."""
    riprap: Riprap | None = None
    """A layer on the upstream face."""
    toe_drain: ToeDrain | None = None
    """A wedge in the downstream toe."""
    blanket_drain: BlanketDrain | None = None
    """A layer on the base of the downstream shell."""
    foundation: tuple[Layer, ...] = ()
    """Level layers under the dam, from the top down."""
    upstream_extent: Distance | None = None
    """Of the foundation beyond the toe or blanket: by default the section's whole height."""
    downstream_extent: Distance | None = None
    """Of the foundation beyond the downstream toe: by default the section's whole height."""
    curtain: Cutoff | None = None
    """A grout curtain."""
    cutoff_wall: Cutoff | None = None
    """A cut-off wall."""
    upstream_blanket: UpstreamBlanket | None = None
    """A layer on the reservoir floor."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if height_of(self) <= 0:
            raise invalid("crest_level", message=f"must be above base_level, {self.base_level:g}")
        self._check_levels()
        self._check_depths()
        if self.filters and not self.core:
            raise invalid("filters", message="lie against a core; add one, or draw them as zones")
        if self.upstream_blanket and not self.foundation:
            raise invalid("upstream_blanket", message="needs a foundation to lie on")
        return self

    def _check_levels(self) -> None:
        levels: dict[tuple[str | int, ...], float | None] = {
            (side, index, "level"): berm.level
            for side in ("upstream_berms", "downstream_berms")
            for index, berm in enumerate(getattr(self, side))
        }
        if self.core:
            levels["core", "top_level"] = self.core.top_level
        if self.riprap:
            levels["riprap", "bottom_level"] = self.riprap.bottom_level
        for key, level in levels.items():
            if level is not None and not self.base_level <= level <= self.crest_level:
                span = f"{self.base_level:g} and {self.crest_level:g}"
                raise invalid(*key, message=f"must lie between the base and the crest, {span}")
        for part, dimension in (
            ("toe_drain", "height"),
            ("blanket_drain", "thickness"),
            ("upstream_blanket", "thickness"),
            ("curtain", "embedment"),
            ("cutoff_wall", "embedment"),
        ):
            if getattr(getattr(self, part), dimension, 0) > height_of(self):
                raise invalid(
                    part, dimension, message=f"exceeds the dam's height, {height_of(self):g}"
                )

    def _check_depths(self) -> None:
        deepest = foundation_depth(self)
        for part, depth in (
            ("core", "trench_depth"),
            ("curtain", "depth"),
            ("cutoff_wall", "depth"),
        ):
            if getattr(getattr(self, part), depth, 0) > deepest * (1 + 1e-9):
                message = f"reaches below the foundation, which is {deepest:g} deep"
                raise invalid(part, depth, message=message)


def height_of(dam: Embankment) -> float:
    return dam.crest_level - dam.base_level


def foundation_depth(dam: Embankment) -> float:
    return sum(layer.thickness for layer in dam.foundation)
