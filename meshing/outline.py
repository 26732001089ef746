"""Turn polygons as people type them into zones that tile a section exactly."""

from collections.abc import Sequence

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import MultiPolygon, Point, Polygon

from meshing.errors import TilingError
from meshing.mesh import Floats, Mask

# Of the section's extent: forgives a vertex on a sloping edge that was rounded to four figures.
_ROUNDING = 1e-4
# ...or to two decimals, in a large section. A wider gap under a cut-off passes real water.
_TWO_DECIMALS = 0.008
# A notch in the outline narrower than this share of the extent is taken for a mistake.
_SLIT_WIDTH = 2e-3


def snapping_tolerance(zones: Sequence[Polygon | MultiPolygon]) -> float:
    """The distance within which two points are one. It never closes a thin zone."""
    left, bottom, right, top = shapely.total_bounds(zones)
    extent = max(right - left, top - bottom)
    clearance = shapely.minimum_clearance(shapely.get_parts(zones)).min()
    return float(max(min(clearance / 4, _ROUNDING * extent, _TWO_DECIMALS), 1e-7 * extent))


def tile(
    outlines: Sequence[ArrayLike], overlays: Sequence[bool] | None = None
) -> list[Polygon | MultiPolygon]:
    """One shape for each outline, such that neighbours share their vertices exactly.

    An overlay replaces what it covers, and a later overlay an earlier one, so a shape may come
    back in pieces or empty. Raises `TilingError` for a crossing outline, an overlap or a gap.
    """
    polygons = [_polygon(outline, index) for index, outline in enumerate(outlines)]
    on_top = np.array([False] * len(polygons) if overlays is None else overlays)
    tolerance = snapping_tolerance(polygons)
    rings = weld([shapely.get_coordinates(polygon) for polygon in polygons], tolerance)
    polygons = [_polygon(ring, index) for index, ring in enumerate(rings)]
    linework = shapely.union_all([polygon.exterior for polygon in polygons])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(linework)))
    owners = np.array([_owner(face, polygons, on_top, tolerance) for face in faces])
    zones = [
        shapely.coverage_union_all(faces[owners == index]) if index in owners else Polygon()
        for index in range(len(polygons))
    ]
    _check_joined(shapely.coverage_union_all(faces), polygons)
    return zones


def weld(paths: Sequence[Floats], tolerance: float) -> list[Floats]:
    """Merge vertices within `tolerance`, and put each into every other edge that it lies on.

    Of two merged vertices the earlier stays where it is.
    """
    vertices = np.concatenate(paths)
    points = shapely.points(vertices)
    near, other = shapely.STRtree(points).query(points, "dwithin", tolerance)
    first = np.arange(len(vertices))
    np.minimum.at(first, near, other)
    while (first[first] != first).any():
        first = first[first]
    kept = np.unique(first)
    tree = shapely.STRtree(points[kept])
    merged = np.split(vertices[first], np.cumsum([len(path) for path in paths])[:-1])
    return [_insert(_distinct(path), vertices[kept], tree, tolerance) for path in merged]


def _insert(path: Floats, vertices: Floats, tree: shapely.STRtree, tolerance: float) -> Floats:
    if len(path) < 2:
        return path
    edges = shapely.linestrings(np.stack([path[:-1], path[1:]], axis=1))
    edge, vertex = tree.query(edges, "dwithin", tolerance)
    own = {tuple(point) for point in path}
    foreign = np.array([tuple(point) not in own for point in vertices[vertex]])
    edge, vertex = edge[foreign], vertex[foreign]
    # Near a sharp corner a vertex is close to both edges, and belongs in the nearer one only.
    nearest = np.argsort(shapely.distance(edges[edge], tree.geometries[vertex]), kind="stable")
    nearest = nearest[np.unique(vertex[nearest], return_index=True)[1]]
    edge, vertex = edge[nearest], vertex[nearest]
    share = shapely.line_locate_point(edges[edge], tree.geometries[vertex], normalized=True)
    position = np.concatenate([np.arange(len(path)), edge + share])
    return np.concatenate([path, vertices[vertex]])[np.argsort(position, kind="stable")]


def _distinct(path: Floats) -> Floats:
    return path[np.r_[True, np.diff(path, axis=0).any(axis=1)]]


def _polygon(outline: ArrayLike, index: int) -> Polygon:
    points = _distinct(np.asarray(outline, dtype=float))
    if shapely.convex_hull(shapely.multipoints(points)).area == 0:
        raise TilingError("the polygon has no area; give three corners or more", (index,))
    polygon = Polygon(points)
    if not polygon.is_valid:
        x, y = shapely.is_valid_reason(polygon).rstrip("]").split("[")[1].split()
        raise TilingError(
            f"the polygon crosses or touches itself at {_place(Point(float(x), float(y)))}; "
            "list its corners in order around it",
            (index,),
        )
    return polygon


def _owner(face: Polygon, polygons: list[Polygon], on_top: Mask, tolerance: float) -> int:
    inside = face.representative_point()
    covering = np.flatnonzero(shapely.intersects(polygons, inside))
    # Welding near a sharp corner may itself leave a gap or an overlap thinner than the tolerance.
    sliver = face.buffer(-tolerance).is_empty
    if len(covering) == 0:
        if not sliver:
            raise _gap(face, polygons)
        return int(shapely.length(shapely.intersection(polygons, face.exterior)).argmax())
    plain = covering[~on_top[covering]]
    if len(plain) > 1 and not sliver:
        raise TilingError(
            f"the zones overlap by an area of {face.area:.3g} near {_place(inside)}; make them "
            "share an edge, or set overlay = true on the one that replaces the other",
            tuple(map(int, plain)),
        )
    overlays = covering[on_top[covering]]
    return int(overlays[-1] if len(overlays) else plain[0])


def _check_joined(section: Polygon | MultiPolygon, polygons: list[Polygon]) -> None:
    parts = sorted(shapely.get_parts(section), key=lambda part: part.area)
    if len(parts) > 1:
        link = shapely.shortest_line(parts[0], MultiPolygon(parts[1:]))
        raise _gap(link if link.length else link.centroid, polygons)
    left, bottom, right, top = section.bounds
    width = _SLIT_WIDTH * max(right - left, top - bottom)
    closed = section.buffer(width / 2, join_style="mitre").buffer(-width / 2, join_style="mitre")
    for slit in shapely.get_parts(closed - section.buffer(width * 1e-4)):
        # A notch that one zone makes by itself was drawn on purpose.
        if slit.length > 20 * width and len(_beside(slit, polygons)) > 1:
            raise _gap(slit, polygons)


def _beside(gap: shapely.Geometry, polygons: list[Polygon]) -> tuple[int, ...]:
    return tuple(map(int, np.flatnonzero(shapely.dwithin(polygons, gap, 1e-3 * gap.length))))


def _gap(gap: shapely.Geometry, polygons: list[Polygon]) -> TilingError:
    return TilingError(
        f"there is a gap between the zones near {_place(gap.representative_point())}; "
        "make them share an edge, or fill the gap with a zone",
        _beside(gap, polygons),
    )


def _place(point: Point) -> str:
    return f"({round(point.x, 3):.10g}, {round(point.y, 3):.10g})"
