"""Everything that the page draws of a model, as plain values."""

import json
from collections.abc import Iterator
from itertools import cycle
from typing import Any

import shapely

from phreatic.app.drawing.corners import corner_handles, polygons_of
from phreatic.app.drawing.dimensions import dimensions_of
from phreatic.app.drawing.marks import Handle, Mark, marks_of, scope_of
from phreatic.app.editing.changes import Change
from phreatic.app.reading import Point, Reading
from phreatic.errors import InputError, Key
from phreatic.plots.colors import EARTHS

_LINK = ("file", "sheet")


def scene_of(reading: Reading) -> dict[str, Any]:
    parts, zones = list(_parts(reading)), list(_zones(reading))
    return {
        "materials": list(zip(_materials(reading, zones), cycle(EARTHS))),
        "zones": zones,
        "marks": [
            {"style": m.style, "path": m.path, "points": m.points, "label": m.label, **m.extra}
            for m in parts
            if isinstance(m, Mark)
        ],
        "handles": [
            {"path": h.path, "at": h.at, "label": h.label, "axis": h.axis, "style": h.style}
            for h in parts
            if isinstance(h, Handle)
        ],
    }


def dragged(reading: Reading, path: Key, to: Point) -> list[Change]:
    """The changes that take the handle at `path` to a point."""
    for part in _parts(reading):
        if isinstance(part, Handle) and part.path == path:
            return part.move(to)
    raise InputError(f"there is nothing to move at {json.dumps(path)}")


def lines_of(shape: shapely.Geometry | None) -> list[list[list[float]]]:
    """The rings, lines and points of a shape."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    pieces = (
        piece for part in parts for piece in (shapely.get_rings(part) if part.area else [part])
    )
    return [shapely.get_coordinates(piece).tolist() for piece in pieces if not piece.is_empty]


def _parts(reading: Reading) -> Iterator[Mark | Handle]:
    scopes = ["", *(reading.case.scopes if reading.case else ())]
    yield from dimensions_of(reading)
    yield from (part for part in marks_of(reading) if scope_of(part.path) in scopes)
    yield from corner_handles(reading)


def _materials(reading: Reading, zones: list[dict[str, Any]]) -> list[str]:
    """In the model's order, which gives them the report's colours; then any that it lacks."""
    written = [str(name) for _, name in reading.children("materials") if name not in _LINK]
    known = reading.model.materials if reading.model else written
    return list(dict.fromkeys([*known, *(zone["material"] for zone in zones)]))


def _zones(reading: Reading) -> Iterator[dict[str, Any]]:
    """As they tile the section, or failing that as they were given."""
    if section := reading.section:
        drawn = list(zip(section.outlines, map(lines_of, section.shapes), strict=True))
    else:
        drawn = [(o, [list(map(list, (*o.points, o.points[0])))]) for o in reading.outlines]
    for outline, rings in drawn:
        yield {"path": reading.key_of(outline), "material": outline.material, "rings": rings}
    for path, ring in () if drawn else polygons_of(reading).items():
        material = str(reading.at(*path[:-1], "material"))
        yield {"path": path[:-1], "material": material, "rings": [[*ring, ring[0]]]}
