"""Where the mesh is fine: a size at chosen points, growing with the distance from them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from meshing.errors import MeshError
from meshing.mesh import Floats, Mask

GROWTH = 0.2
"""How much longer an edge is for each unit of distance from a fine spot."""
MOST_NODES = 2_000_000

_PLAIN_NODES = 3000
AREA_PER_NODE = np.sqrt(3) / 2  # of equilateral triangles with unit sides
_SINGULAR = 1 / 40  # size at a tip or a boundary's end, over the plain size
_CORNER = 1 / 8  # the same at a re-entrant corner
_SHARP = 12  # the least turn of such a corner, in degrees
_THINNEST = 1 / 16  # the same in the thinnest of zones
_ACROSS = 2.5  # elements across a thin zone
_ACROSS_LEVEL = 4  # the same in a level one, where a water table may lie inside it


@dataclass(frozen=True)
class Refinement:
    """An edge length wanted at a shapely point, along a line or inside a polygon."""

    geometry: shapely.Geometry
    size: float


def default_size(zones: Sequence[Polygon | MultiPolygon]) -> float:
    """The edge length that gives a few thousand nodes before grading."""
    return float(np.sqrt(shapely.area(zones).sum() / (AREA_PER_NODE * _PLAIN_NODES)))


def size_across(thickness: Floats, size: float) -> Floats:
    """The edge length that a level zone of each thickness asks for."""
    return np.clip(thickness / _ACROSS_LEVEL, _THINNEST * size, size)


def check_node_count(refinements: Sequence[Refinement], scale: float) -> None:
    """Refuse sizes that would exhaust the memory, before any is allocated."""
    for refinement in refinements:
        shape, size = refinement.geometry, refinement.size * scale
        nodes = (shape.area / size**2 + shape.length / size / GROWTH) / AREA_PER_NODE
        if nodes > MOST_NODES:
            raise MeshError(
                f"a mesh size of {size:.3g} needs about {nodes:.1e} nodes, and the limit is "
                f"{MOST_NODES:,}; use a larger size"
            )


def fine_spots(
    zones: Sequence[Polygon | MultiPolygon],
    singular: Floats,
    refinements: Sequence[Refinement],
    size: float,
    laminae: Mask,
) -> Floats:
    """(k, 3) rows of x, y and the edge length wanted there. `laminae` marks zones to pass over."""
    parts = shapely.get_parts(np.array(zones)[~laminae])
    spots = np.concatenate(
        [
            _sized(singular, _SINGULAR * size),
            _sized(reentrant_corners(shapely.union_all(zones), _SHARP), _CORNER * size),
            *(_thin_places(part, size) for part in parts if part.area),
            _samples(refinements),
        ]
    )
    return spots[spots[:, 2] < size]


def _sized(points: Floats, size: float | Floats) -> Floats:
    return np.column_stack([points, np.broadcast_to(size, len(points))])


def _samples(refinements: Sequence[Refinement]) -> Floats:
    """Spots along each refinement, and on a grid inside it. There may be hundreds of them."""
    shapes = np.array([each.geometry for each in refinements], dtype=object)
    sizes = np.array([each.size for each in refinements], dtype=float)
    steps = 1.5 * sizes
    points, owners = shapely.get_coordinates(shapely.segmentize(shapes, steps), return_index=True)
    spots = [_sized(points, sizes[owners])]
    for index in np.flatnonzero(shapely.area(shapes)):
        (left, bottom, right, top), step = shapes[index].bounds, steps[index]
        grid = np.mgrid[left:right:step, bottom:top:step].reshape(2, -1).T
        spots.append(_sized(grid[shapely.contains_xy(shapes[index], grid)], sizes[index]))
    return np.concatenate(spots)


def _rings(shape: Polygon | MultiPolygon) -> list[Floats]:
    """Closed rings with the inside on their left."""
    parts = shapely.get_parts(shapely.orient_polygons(shape))
    return [shapely.get_coordinates(ring) for ring in shapely.get_rings(parts)]


def reentrant_corners(section: Polygon | MultiPolygon, turn: float) -> Floats:
    """(k, 2) where the outline bends away from the soil by more than `turn` degrees."""
    corners = []
    for ring in _rings(section):
        heading = np.diff(ring @ [1, 1j])
        corners.append(ring[:-1][np.angle(heading / np.roll(heading, 1), deg=True) < -turn])
    return np.concatenate(corners)


def _thin_places(zone: Polygon, size: float) -> Floats:
    """Spots along a zone's outline where it has a short edge or is thin."""
    edges = np.concatenate([np.stack([ring[:-1], ring[1:]], axis=1) for ring in _rings(zone)])
    vectors = edges[:, 1] - edges[:, 0]
    lengths = np.hypot(*vectors.T)
    inward = vectors[:, ::-1] * [-1, 1] / lengths[:, None]
    finest = _THINNEST * size

    counts = np.ceil(lengths / finest).astype(int)
    edge = np.repeat(np.arange(len(edges)), counts)
    share = np.concatenate([(np.arange(count) + 0.5) / count for count in counts])
    points = edges[edge, 0] + share[:, None] * vectors[edge]
    across = np.where(np.abs(inward[edge, 1]) > 0.98, _ACROSS_LEVEL, _ACROSS)
    reach = (across * size)[:, None] * inward[edge]
    rays = shapely.linestrings(np.stack([points, points + reach], axis=1))
    ray, hit = shapely.STRtree(shapely.linestrings(edges)).query(rays, "intersects")
    # Only a wall that runs nearly parallel makes a zone thin; a corner's other edge does not.
    facing = (inward[edge[ray]] * inward[hit]).sum(axis=1) < -0.95
    ray, hit = ray[facing], hit[facing]
    width = np.abs(((points[ray] - edges[hit, 0]) * inward[hit]).sum(axis=1))

    wanted = np.minimum(lengths[edge], size)
    np.minimum.at(wanted, ray, width / across[ray])
    wanted = np.maximum(wanted, finest)
    # One spot for each element along the outline is enough.
    elements = np.floor(np.cumsum((lengths / counts)[edge] / wanted))
    keep = np.diff(elements, prepend=-1) > 0
    return _sized(points[keep], wanted[keep])
