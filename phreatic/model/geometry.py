"""Tables that describe the section and its mesh."""

from typing import Literal, Self

from pydantic import StrictBool, model_validator

from phreatic.model.table import Table
from phreatic.quantities import Coordinate, Interval, Line, Point, Size


class Staged(Table):
    """The base of tables for what is built in stages."""

    stage: str | None = None
    """The first of the model's `stages` at which it is there: by default it always is."""


class Zone(Staged):
    """A polygon of one material. Zones tile the section.

    Example:
        >>> phreatic.Zone(material="fill", polygon=[[0, 0], [50, 0], [30, 10], [20, 10]]).overlay
        False
    """

    name: str | None = None
    """For messages and figures, and for keys that name a zone."""
    material: str
    """The name of one of the model's materials."""
    polygon: Line
    """Its corners in order, either way round."""
    overlay: StrictBool = False
    """Replace whatever this zone covers."""


class Barrier(Staged):
    """A sheet pile, or a lining along the outline: impervious, and of no thickness or strength.

    Example:
        >>> phreatic.Barrier(name="sheet pile", line=[[10, 0], [10, -6]]).line
        ((10.0, 0.0), (10.0, -6.0))
    """

    name: str | None = None
    """For messages and figures."""
    line: Line
    """Its points in order."""


class Place(Table):
    """The base of tables that apply at a point, along a line or in an area."""

    at: Point | None = None
    """A point."""
    along: Line | None = None
    """A line, by its points in order."""
    zone: str | None = None
    """The name of a zone, or of a material for all its zones."""

    @model_validator(mode="after")
    def _check_place(self) -> Self:
        self._one_of("along", "at", "zone")
        return self


class Refinement(Staged, Place):
    """A local mesh size.

    Example:
        >>> phreatic.Refinement(zone="core", size="50 cm").size
        0.5
    """

    size: Size
    """The edge length there."""


class Mesh(Table):
    """How fine the seepage mesh is.

    Example:
        >>> phreatic.Mesh(size=2, refine=[{"at": [50, 0], "size": 0.2}]).refine[0].size
        0.2
    """

    size: Size | None = None
    """The edge length away from all grading. By default it is chosen from the geometry."""
    refine: tuple[Refinement, ...] = ()
    """Places that have their own edge length."""
    convergence: StrictBool = False
    """Solve on finer meshes too, and estimate each result's error."""
    file: str | None = None
    """A gmsh .msh file to use as it is. Its named surfaces are the zones, if the model has none."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.file is not None:
            acting = (key for key in ("size", "refine", "convergence") if getattr(self, key))
            self._refuse(*acting, reason="a mesh from a file")
        return self


class Dam(Table):
    """Facts about the whole dam. Those left out are read from the section.

    Example:
        >>> phreatic.Dam(upstream="right", crest_length="1.2 km").crest_length
        1200.0
    """

    upstream: Literal["left", "right"] | None = None
    """The reservoir's side: by default that of the highest head boundary, piezometric line or
    listed pond, and otherwise the left. With an `embankment` it is by default the left."""
    crest: Interval | None = None
    """The x range of the crest: by default that of the `embankment`, or else the highest ground."""
    base_level: Coordinate | None = None
    """The elevation that the height H is measured from: by default the lowest ground."""
    crest_length: Size | None = None
    """Turns discharge per unit width into total leakage."""
