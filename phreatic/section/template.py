"""Zones from the `[embankment]` template.

The dam is drawn with its axis at x = 0 and the reservoir on the left. Later parts are overlays on
earlier ones.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely import LineString, Polygon, box

from phreatic.errors import Key, invalid
from phreatic.model.embankment import Core, Cutoff, Embankment, foundation_depth, height_of

UPSTREAM, DOWNSTREAM = -1, 1


class Outline(NamedTuple):
    """A polygon of one material, and the model's key for it."""

    key: Key
    name: str
    material: str
    points: tuple[tuple[float, float], ...]
    overlay: bool

    @property
    def label(self) -> str:
        """As a message names it."""
        return f"{'.'.join(map(str, self.key))} ({self.name or self.material})"


class _Part(NamedTuple):
    key: Key
    name: str
    material: str
    shape: shapely.Geometry


def embankment_outlines(dam: Embankment, *, mirrored: bool) -> list[Outline]:
    """The template's zones in the model's coordinates; `mirrored` puts the reservoir right."""
    upstream, downstream = face_of(dam, UPSTREAM), face_of(dam, DOWNSTREAM)
    body = Polygon([*upstream[::-1], *downstream])
    ground = list(_foundation(dam, body))
    whole = shapely.union_all([body, *(layer.shape for layer in ground)])
    plain = [_Part((), "shell", dam.material, body), *ground]
    overlays = [
        *(part._replace(shape=part.shape & body) for part in _fill(dam, body, upstream)),
        *_core(dam, body, whole),
        *_cutoffs(dam, whole),
        *_upstream_blanket(dam, body),
    ]
    sign = -1 if mirrored else 1
    return [
        Outline(
            ("embankment", *part.key),
            part.name,
            part.material,
            tuple((dam.axis + sign * x, y) for x, y in piece.exterior.coords),
            overlay,
        )
        for parts, overlay in ((plain, False), (overlays, True))
        for part in parts
        for piece in shapely.get_parts(part.shape)
        if piece.area > 1e-9 * body.area
    ]


def face_of(dam: Embankment, side: int) -> list[tuple[float, float]]:
    """A face from the edge of the crest down to the toe."""
    slope = dam.upstream_slope if side == UPSTREAM else dam.downstream_slope
    berms = dam.upstream_berms if side == UPSTREAM else dam.downstream_berms
    points = [(dam.crest_width / 2, dam.crest_level)]
    above_ground = (berm for berm in berms if berm.level > dam.base_level)
    for berm in sorted(above_ground, key=lambda berm: -berm.level):
        x, y = points[-1]
        inner = x + slope * (y - berm.level)
        points += [(inner, berm.level), (inner + berm.width, berm.level)]
        slope = slope if berm.slope is None else berm.slope
    x, y = points[-1]
    points.append((x + slope * (y - dam.base_level), dam.base_level))
    return [(side * x, y) for x, y in dict.fromkeys(points)]


def _foundation(dam: Embankment, body: Polygon) -> Iterator[_Part]:
    margin = height_of(dam) + foundation_depth(dam)
    left = body.bounds[0] - (dam.upstream_blanket.length if dam.upstream_blanket else 0)
    left -= margin if dam.upstream_extent is None else dam.upstream_extent
    right = body.bounds[2] + (margin if dam.downstream_extent is None else dam.downstream_extent)
    top = dam.base_level
    for index, layer in enumerate(dam.foundation):
        key, bottom = ("foundation", index), top - layer.thickness
        name = layer.name or f"foundation-{index + 1}"
        split = 0 if layer.downstream_material else right
        yield _Part(key, name, layer.material, box(left, bottom, split, top))
        if layer.downstream_material:
            shape = box(split, bottom, right, top)
            yield _Part(key, f"{name}-downstream", layer.downstream_material, shape)
        top = bottom


def _fill(dam: Embankment, body: Polygon, face: list[tuple[float, float]]) -> Iterator[_Part]:
    """Parts that the caller trims to the body."""
    left, base, toe, crest = body.bounds
    middle = core_middle(dam)
    if dam.downstream_material:
        top, level = (dam.core.offset, _core_top(dam, dam.core)) if dam.core else (0, crest)
        far = max(toe, middle, top) + dam.crest_width
        corners = [(middle, base), (far, base), (far, crest), (top, crest), (top, level)]
        shape = Polygon(corners)
        yield _Part(("downstream_material",), "downstream-shell", dam.downstream_material, shape)
    if riprap := dam.riprap:
        # The face runs on past both ends, so that the layer is cut off by the crest and the base.
        path = np.array(face)
        for end, inner in ((0, 1), (-1, -2)):
            outward = path[end] - path[inner]
            path[end] += outward / np.hypot(*outward) * (toe - left)
        layer = LineString(path).buffer(riprap.thickness, cap_style="flat", join_style="mitre")
        bottom = base if riprap.bottom_level is None else riprap.bottom_level
        yield _Part(("riprap",), "riprap", riprap.material, layer & box(left, bottom, 0, crest))
    if blanket := dam.blanket_drain:
        start = middle if blanket.length is None else toe - blanket.length
        shape = box(start, base, toe, base + blanket.thickness)
        yield _Part(("blanket_drain",), "blanket-drain", blanket.material, shape)
    if (drain := dam.toe_drain) and drain.height:
        level = base + drain.height
        apex = (body & box(left, level, toe, crest)).bounds[2] if level < crest else 0
        heel = apex - drain.inner_slope * drain.height
        if heel >= toe:
            raise invalid("embankment", "toe_drain", "inner_slope", message="leaves no drain")
        shape = Polygon([(heel, base), (toe, base), (toe, level), (apex, level)])
        yield _Part(("toe_drain",), "toe-drain", drain.material, shape)
    if dam.core:
        yield from _filters(dam, dam.core)


def _core_top(dam: Embankment, core: Core) -> float:
    return dam.crest_level if core.top_level is None else core.top_level


def core_side(dam: Embankment, core: Core, side: int) -> np.ndarray:
    """The top and the foot of one side of the core."""
    slope = core.upstream_slope if side == UPSTREAM else core.downstream_slope
    x, top = core.offset + side * core.top_width / 2, _core_top(dam, core)
    return np.array([(x, top), (x + side * slope * (top - dam.base_level), dam.base_level)])


def core_middle(dam: Embankment) -> float:
    """The x of the middle of the core's base."""
    sides = (UPSTREAM, DOWNSTREAM)
    return sum(core_side(dam, dam.core, side)[1, 0] for side in sides) / 2 if dam.core else 0.0


def _filters(dam: Embankment, core: Core) -> Iterator[_Part]:
    for side, label in ((UPSTREAM, "upstream"), (DOWNSTREAM, "downstream")):
        inner = core_side(dam, core, side)
        for index, layer in enumerate(dam.filters):
            if layer.side in ("both", label) and layer.width:
                outer = inner + np.array([side * layer.width, 0])
                name = f"{label}-filter-{index + 1}"
                yield _Part(
                    ("filters", index), name, layer.material, Polygon([*inner, *outer[::-1]])
                )
                inner = outer


def _core(dam: Embankment, body: Polygon, whole: Polygon) -> Iterator[_Part]:
    if not (core := dam.core):
        return
    left, right = core_side(dam, core, UPSTREAM), core_side(dam, core, DOWNSTREAM)
    width = right[1, 0] - left[1, 0]
    if width <= 0 or left[0, 1] <= dam.base_level:
        raise invalid(
            "embankment", "core", message="has no area at the base; check its slopes and top"
        )
    inset = core.trench_slope * core.trench_depth
    if 2 * inset > width:
        message = f"the trench's sides meet above its bottom, as the core's base is {width:g} wide"
        raise invalid("embankment", "core", "trench_slope", message=f"{message}; make them steeper")
    bottom = dam.base_level - core.trench_depth
    trench = [(left[1, 0] + inset, bottom), (right[1, 0] - inset, bottom)]
    shape = Polygon([*left, *trench, *right[::-1]])
    if (shape & body).area == 0:
        raise invalid("embankment", "core", "offset", message="puts the core outside the dam")
    yield _Part(("core",), "core", core.material, shape & whole)


def _cutoffs(dam: Embankment, whole: Polygon) -> Iterator[_Part]:
    cutoffs: dict[str, Cutoff | None] = {"curtain": dam.curtain, "cutoff_wall": dam.cutoff_wall}
    for key, cutoff in cutoffs.items():
        if cutoff is None or not cutoff.depth:
            continue
        x, half = core_middle(dam) + cutoff.offset, cutoff.width / 2
        shape = box(x - half, dam.base_level - cutoff.depth, x + half, dam.base_level)
        if not whole.bounds[0] < x < whole.bounds[2]:
            raise invalid("embankment", key, "offset", message="puts it outside the foundation")
        # It starts from the bottom of the core's trench, where there is one.
        for core in _core(dam, whole, whole):
            shape -= core.shape
        if shape.area and cutoff.embedment:
            top = shape.bounds[3]
            shape |= box(x - half, (top + shape.bounds[1]) / 2, x + half, top + cutoff.embedment)
        yield _Part((key,), key.replace("_", "-"), cutoff.material, shape & whole)


def _upstream_blanket(dam: Embankment, body: Polygon) -> Iterator[_Part]:
    if (blanket := dam.upstream_blanket) and blanket.length:
        left, base = body.bounds[:2]
        shape = box(left - blanket.length, base, 0, base + blanket.thickness) - body
        yield _Part(("upstream_blanket",), "upstream-blanket", blanket.material, shape)
