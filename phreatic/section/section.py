"""The zones of a model as exact shapes, and the dam that they make."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely import MultiPolygon, Polygon

from meshing import snapping_tolerance
from phreatic.errors import InputError, Problem, invalid, suggest
from phreatic.model.geometry import Dam, Place
from phreatic.model.model import Model
from phreatic.model.sides import Side, upstream_side
from phreatic.section.healing import Move, healed
from phreatic.section.template import Outline, embankment_outlines
from phreatic.section.tiling import healing_tolerance, tiled
from phreatic.section.verticals import made_vertical

Floats = NDArray[np.float64]

MOST_SECTION_VERTICES = 100_000


@dataclass(frozen=True, eq=False)
class Section:
    """Zones that tile the section. Equal geometry gives the same object, so it can key a cache."""

    outlines: tuple[Outline, ...]
    shapes: tuple[Polygon | MultiPolygon, ...]
    """One for each outline, with the overlays cut out."""
    moves: tuple[Move, ...] = ()
    """What the model's `tolerance` moved."""

    @cached_property
    def materials(self) -> list[str]:
        """The material of each zone."""
        return [outline.material for outline in self.outlines]

    @cached_property
    def whole(self) -> Polygon:
        return shapely.orient_polygons(shapely.coverage_union_all(self.shapes))

    @cached_property
    def tolerance(self) -> float:
        return snapping_tolerance(self.shapes)

    @cached_property
    def ground(self) -> Floats:
        """The upper outline, from left to right, without the section's vertical ends."""
        ring = shapely.get_coordinates(self.whole.exterior)[:-1][::-1]
        x, y = ring.T
        first = np.where(x <= x.min() + self.tolerance, y, -np.inf).argmax()
        last = np.where(x >= x.max() - self.tolerance, y, -np.inf).argmax()
        return np.roll(ring, -first, axis=0)[: (last - first) % len(ring) + 1]

    @cached_property
    def bedrock(self) -> Polygon | MultiPolygon:
        """A slab that fills the space under the section."""
        left, bottom, right, top = self.whole.bounds
        floor = 2 * bottom - top
        under_ground = Polygon([*self.ground, (right, floor), (left, floor)])
        parts = shapely.get_parts(shapely.make_valid(under_ground) - self.whole)
        return shapely.union_all([part for part in parts if part.bounds[1] <= floor])

    def ground_level(self, x: float | Floats) -> Floats:
        return np.asarray(np.interp(x, *self.ground.T))

    def off(self, geometry: shapely.Geometry, *, outline: bool = False) -> shapely.Geometry:
        """The part of a point or line that is not in the section, or not on its outline."""
        return geometry - (self._rim if outline else self._padded)

    def area_named(self, name: str) -> Polygon | MultiPolygon:
        """All zones of this name, or else of this material."""
        names = [outline.name for outline in self.outlines]
        for labels in (names, self.materials):
            if name in labels:
                chosen = zip(self.shapes, labels, strict=True)
                return shapely.union_all([shape for shape, label in chosen if label == name])
        known = dict.fromkeys(filter(None, [*names, *self.materials]))
        raise invalid(
            "zone", message=f"there is no zone or material {name!r}; {suggest(name, known)}"
        )

    def shape_of(self, place: Place) -> shapely.Geometry:
        if place.zone is not None:
            return self.area_named(place.zone)
        return shapely.Point(place.at) if place.at else shapely.LineString(place.along)

    @cached_property
    def _padded(self) -> Polygon:
        return self.whole.buffer(self.tolerance)

    @cached_property
    def _rim(self) -> Polygon:
        return self.whole.exterior.buffer(self.tolerance)


@dataclass(frozen=True)
class Profile:
    """Where the dam stands in its section."""

    upstream: Side
    crest: tuple[float, float]
    """Its x range."""
    crest_level: float
    base_level: float

    def side(self, face: str) -> Side:
        """The side of the "upstream" or "downstream" face, which is also the way it slides."""
        return "left" if (self.upstream == "left") == (face == "upstream") else "right"


def outlines_of(model: Model) -> list[Outline]:
    """The template's polygons and then the zones', as they were given."""
    mirrored = model.dam.upstream == "right"
    outlines = [*_template(model.embankment, mirrored=mirrored)] if model.embankment else []
    return outlines + [
        Outline(("zones", index), zone.name or "", zone.material, zone.polygon, zone.overlay)
        for index, zone in enumerate(model.zones)
    ]


def section_of(model: Model) -> Section:
    """Expand the template and tile the zones. Raises `InputError` if they make no section."""
    outlines = outlines_of(model)
    if not outlines:
        raise InputError("the model has no section; add [[zones]] or an [embankment]")
    if sum(len(outline.points) for outline in outlines) > MOST_SECTION_VERTICES:
        message = f"have more vertices than the limit, {MOST_SECTION_VERTICES:,}; simplify them"
        raise invalid("zones", message=message)
    unknown = [
        Problem(
            outline.key,
            f"there is no material {name!r}; {suggest(name, model.materials)}",
            shapely.LineString([*outline.points, outline.points[0]]),
        )
        for outline in outlines
        if (name := outline.material) not in model.materials
    ]
    section = _tiled(tuple(outlines), model.tolerance)
    if unknown or not isinstance(section, Section):
        raise InputError(*unknown, *(() if isinstance(section, Section) else section))
    return section


_template = lru_cache(maxsize=64)(embankment_outlines)


@lru_cache(maxsize=64)
def _tiled(given: tuple[Outline, ...], tolerance: float | None) -> Section | tuple[Problem, ...]:
    try:
        outlines, moves = healed(given, tolerance) if tolerance else (list(given), [])
        shapes = tiled(outlines)
    except InputError as error:
        if (enough := healing_tolerance(given)) is None:
            return tuple(error.problems)
        advice = f"{enough:g} would heal all of these; set it if the corners are only roughly known"
        return *error.problems, Problem(("tolerance",), advice)
    kept = [index for index, shape in enumerate(shapes) if not shape.is_empty]
    zones = [shapes[index] for index in kept]
    zones = made_vertical(zones, snapping_tolerance(zones))
    return Section(tuple(outlines[index] for index in kept), tuple(zones), tuple(moves))


def profile_of(model: Model, section: Section) -> Profile:
    """The dam's crest, base and upstream side: as given, from the template, or from the ground."""
    dam: Dam = model.dam
    x, y = section.ground.T
    if template := model.embankment:
        half = template.crest_width / 2
        crest, base = (template.axis - half, template.axis + half), template.base_level
    else:
        top = x[y >= y.max() - section.tolerance]
        crest, base = (top.min(), top.max()), y.min()
        if base >= y.max() - section.tolerance:  # a block has no ground but its top
            base = section.whole.bounds[1]
    crest = dam.crest or crest
    if crest[0] < x[0] - section.tolerance or crest[1] > x[-1] + section.tolerance:
        raise invalid("dam", "crest", message=f"is off the section, from {x[0]:g} to {x[-1]:g}")
    level = np.max([*y[(crest[0] <= x) & (x <= crest[1])], section.ground_level(sum(crest) / 2)])
    base = base if dam.base_level is None else dam.base_level
    if base >= level:
        raise invalid("dam", "base_level", message=f"must be below the crest, {level:g}")
    upstream = upstream_side(model, crest)
    return Profile(upstream, (float(crest[0]), float(crest[1])), float(level), float(base))
