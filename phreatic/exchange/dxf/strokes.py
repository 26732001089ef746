"""The lines of a drawing, by layer and in metres or feet."""

import io
import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from phreatic.errors import InputError, suggest
from phreatic.files import decode, read_bytes, require
from phreatic.section.section import MOST_SECTION_VERTICES
from phreatic.units import System

MOST_DRAWING_BYTES = 100_000_000
MOST_ENTITIES = 200_000
APPLICATION = "PHREATIC"
"""Marks what an export draws over the zones, so that an import passes it by."""


class Unit(NamedTuple):
    code: int
    """In the drawing's $INSUNITS."""
    system: System
    size: float
    """In that system's m or ft."""


UNITS = {
    "mm": Unit(4, "si", 1e-3),
    "cm": Unit(5, "si", 1e-2),
    "dm": Unit(14, "si", 0.1),
    "m": Unit(6, "si", 1.0),
    "km": Unit(7, "si", 1e3),
    "in": Unit(1, "us", 1 / 12),
    "ft": Unit(2, "us", 1.0),
    "yd": Unit(10, "us", 3.0),
    "survey-ft": Unit(21, "us", 1.000002),
}
_CURVES = ("LINE", "LWPOLYLINE", "POLYLINE", "ARC", "CIRCLE", "ELLIPSE", "SPLINE")
_DEEPEST_BLOCK = 16
_SAG = 2e-4  # of a chord from its curve, over the entity's size


class Stroke(NamedTuple):
    layer: str
    line: shapely.LineString


def read_strokes(
    path: Path, unit: str | None, layers: list[str], notes: list[str]
) -> tuple[list[Stroke], System]:
    """Arcs and splines become chords. Whatever is passed over is told in `notes`."""
    ezdxf = require("ezdxf", "reading a drawing")
    data = read_bytes(path, MOST_DRAWING_BYTES)
    log = logging.getLogger("ezdxf")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        marked = data.startswith((b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"))
        drawing = ezdxf.read(io.StringIO(decode(data, path))) if marked else ezdxf.readfile(path)
        known = _unit(unit, drawing.header.get("$INSUNITS", 0), notes)
        return _strokes(_chosen(drawing, layers, notes), known.size), known.system
    except InputError:
        raise
    except Exception as error:  # ezdxf passes on whatever a damaged file causes
        raise InputError(f"is not a DXF drawing, or is damaged ({error!r:.200})") from None
    finally:
        log.setLevel(level)


def _unit(unit: str | None, code: int, notes: list[str]) -> Unit:
    if unit is None:
        unit = next((name for name, known in UNITS.items() if known.code == code), None)
        if unit is None and code:
            raise InputError(f"its unit (code {code}) is not known; name the unit")
        said = f"the drawing's unit is {unit}" if unit else "the drawing has no unit; m is assumed"
        notes.append(said)
    if (unit := (unit or "m").lower()) not in UNITS:
        raise InputError(f"{unit!r} is not a unit of drawings; {suggest(unit, UNITS)}")
    return UNITS[unit]


def _chosen(drawing: Any, layers: list[str], notes: list[str]) -> list[tuple[str, Any]]:
    """The curves on the named layers, or else on all that are shown. Failing any, the hatches."""
    frozen = {one.dxf.name.casefold() for one in drawing.layers if one.is_frozen()}
    entities = _entities(drawing.modelspace(), "0", 0, frozen - set(map(str.casefold, layers)))
    found = list(islice(entities, MOST_ENTITIES + 1))
    if len(found) > MOST_ENTITIES:
        raise InputError(f"has more entities than the limit, {MOST_ENTITIES:,}")
    found = [(layer, entity) for layer, entity in found if not entity.has_xdata(APPLICATION)]
    spellings = {layer.casefold(): layer for layer, _ in reversed(found)}
    for layer in layers:
        if layer.casefold() not in spellings:
            raise InputError(
                f"has nothing on layer {layer!r}; {suggest(layer, spellings.values())}"
            )
    off = {one.dxf.name.casefold() for one in drawing.layers if one.is_off()}
    wanted = set(map(str.casefold, layers)) or set(spellings) - off - frozen - {"defpoints"}
    if passed := sorted(name for key, name in spellings.items() if key not in wanted):
        notes.append(f"layers not read: {', '.join(passed)}")
    shown = [
        (spellings[layer.casefold()], entity)
        for layer, entity in found
        if layer.casefold() in wanted
    ]
    inserts = (entity for _, entity in shown if entity.dxftype() == "INSERT")
    if linked := sorted({insert.dxf.name for insert in inserts if insert.is_xref()}):
        notes.append(f"external references not read: {', '.join(map(_readable, linked))}")
    others = Counter(entity.dxftype() for _, entity in shown)
    kinds = _CURVES if any(others[kind] for kind in _CURVES) else ("HATCH",)
    if told := [f"{n} {kind}" for kind, n in others.items() if kind not in (*kinds, "INSERT")]:
        notes.append(f"entities not read: {', '.join(told)}")
    return [(layer, entity) for layer, entity in shown if entity.dxftype() in kinds]


def _entities(
    entities: Iterable[Any], outer: str, depth: int, frozen: set[str]
) -> Iterator[tuple[str, Any]]:
    """Each entity and its layer, with blocks opened. In a block, layer 0 is the block's own.

    A block on a `frozen` layer is hidden whole, whatever the layers inside it, and stays shut.
    """
    if depth > _DEEPEST_BLOCK:
        raise InputError(f"has blocks nested deeper than the limit, {_DEEPEST_BLOCK}")
    for entity in entities:
        if entity.dxf.is_supported("invisible") and entity.dxf.invisible:
            continue  # such as the other states of a dynamic block
        own = _readable(entity.dxf.layer) if entity.dxf.is_supported("layer") else "0"
        layer = outer if own == "0" else own
        yield layer, entity
        if entity.dxftype() == "INSERT" and layer.casefold() not in frozen:
            for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                yield layer, copy
                yield from _entities(copy.virtual_entities(), layer, depth + 1, frozen)


def _readable(name: str) -> str:
    """With escapes read, and bytes that are not in the drawing's encoding as Windows-1252."""
    from ezdxf.lldxf.encoding import decode_dxf_unicode

    def letter(stray: re.Match[str]) -> str:
        return bytes([ord(stray[0]) & 0xFF]).decode("cp1252", errors="replace")

    return re.sub("[\\ud800-\\udfff]", letter, decode_dxf_unicode(name))


def _strokes(curves: list[tuple[str, Any]], scale: float) -> list[Stroke]:
    from ezdxf.path import make_path

    strokes, count = [], 0
    for layer, path in ((layer, p) for layer, one in curves for p in make_path(one).sub_paths()):
        controls = np.array([vertex.xyz for vertex in path.control_vertices()]).reshape(-1, 3)
        if not (np.abs(controls) < 1e12).all():
            raise InputError(f"a line on layer {layer!r} has impossible coordinates")
        if not len(controls) or not np.ptp(controls[:, :2], axis=0).any():
            continue
        sag = max(_SAG * np.ptp(controls, axis=0).max(), 1e-12 * np.abs(controls).max())
        chords = islice(path.flattening(sag, segments=2), MOST_SECTION_VERTICES + 1)
        points = np.round([(scale * point.x, scale * point.y) for point in chords], 6)
        if (count := count + len(points)) > MOST_SECTION_VERTICES:
            raise InputError(f"has more vertices than the limit, {MOST_SECTION_VERTICES:,}")
        if (line := shapely.LineString(points)).length:
            strokes.append(Stroke(layer, line))
    return strokes
