"""Thin rows of elements under part of the outline, for a field that changes quickly with depth.

Their nodes stand in columns, so the triangles are right-angled however thin they are.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from numpy.typing import ArrayLike

from meshing.linework import Face
from meshing.mesh import Floats, Indices, Mask, Mesh
from meshing.neighbours import Nearest

_FIRST = 1 / 60  # the first row's thickness, over the plain size
_GROWTH = 0.12  # how much thicker each row is than the one above
_THICKEST = 0.8  # a row, over the distance between columns
_CLEARANCE = 0.75  # of another node from the columns, over the length of its own edges
_SIDE = np.cos(np.radians(50))  # an outline that runs this near to a column takes its place


@dataclass(frozen=True)
class BoundaryLayer:
    """Rows that thicken with depth, and so resolve a front equally well however far it has gone."""

    lines: Sequence[ArrayLike]
    """Polylines. Only their parts on the outline count."""
    tensors: Floats
    """(zones, 2, 2). The angles are right ones once each zone's tensor is stretched to isotropy."""
    first: float = np.inf
    """The first row is no thicker than this, however large the section."""


def columns_of(
    layer: BoundaryLayer, mesh: Mesh, barriers: Sequence[Floats], scale: float
) -> list[Floats]:
    """Polylines into the soil from a mesh's nodes along a layer, but not along `barriers`."""
    bare = (mesh.twins < 0) & _sides_on(mesh, layer.lines) & ~_sides_on(mesh, barriers)
    if not bare.any():
        return []
    heads, ends = np.unique(mesh.sides[bare], return_inverse=True)
    ends, points = ends.reshape(-1, 2), mesh.nodes[heads]
    runs = points[ends[:, 1]] - points[ends[:, 0]]
    widths, zones = np.zeros(len(heads)), np.zeros(len(heads), dtype=np.intp)
    np.maximum.at(widths, ends, np.hypot(*runs.T)[:, None])
    zones[ends] = mesh.zones[np.flatnonzero(bare) // 3, None]
    normals = np.zeros_like(points)
    np.add.at(normals, ends, _unit(runs[:, ::-1] * [-1, 1])[:, None])
    normals = _unit(normals)
    inward = _unit(np.einsum("kxy,ky->kx", layer.tensors[zones], normals))
    on_side = _turn_onto_sides(inward, mesh, heads)
    inward /= (inward * normals).sum(axis=1, keepdims=True).clip(0.2)

    # A thinner row would be taken for part of the outline.
    first = max(min(_FIRST * mesh.size, layer.first * scale), 1.2 * mesh.tolerance)
    growth = _GROWTH * scale
    rows = np.log(max(_THICKEST * widths.max() / first, 1)) / np.log1p(growth)
    steps = first * (1 + growth) ** np.arange(int(rows) + 1)
    columns = points[:, None] + inward[:, None] * np.r_[0, np.cumsum(steps)][:, None]
    wanted = _apart(columns, layer.tensors, zones) | on_side[:, None]
    counts = np.cumprod(wanted & (steps < _THICKEST * widths[:, None]), axis=1).sum(axis=1)
    return [column[: count + 1] for column, count in zip(columns, counts, strict=True) if count]


def short_of(columns: Sequence[Floats], lines: shapely.Geometry, gap: float) -> list[Floats]:
    """The columns, each ended before it nears a line, which its vertices could otherwise bend."""
    if lines.is_empty:
        return list(columns)
    shapely.prepare(lines)
    near = (np.r_[shapely.dwithin(lines, _pieces([column]), gap), True] for column in columns)
    counts = (steps.argmax() for steps in near)
    return [column[: count + 1] for column, count in zip(columns, counts, strict=True) if count]


def completed(faces: Sequence[Face], mesh: Mesh, columns: Sequence[Floats]) -> list[Face]:
    """The faces with the nodes of a mesh that lie inside them, clear of all lines and columns."""
    lengths = np.hypot(*np.diff(mesh.nodes[mesh.sides], axis=1)[:, 0].T)
    spacing = np.bincount(mesh.sides[:, 0], lengths) / np.bincount(mesh.sides[:, 0])
    paths = [path for face in faces for path in (*face.rings, *face.lines)]
    loose = shapely.points(np.concatenate([face.points for face in faces]))
    points, clear = shapely.points(mesh.nodes), np.ones(len(spacing), dtype=bool)
    for shapes, gap in ((_pieces(columns), _CLEARANCE), (np.r_[_pieces(paths), loose], 0.1)):
        clear[shapely.STRtree(shapes).query(points, "dwithin", gap * spacing)[0]] = False
    nodes = mesh.nodes[clear]
    areas = (shapely.Polygon(face.rings[0], face.rings[1:]) for face in faces)
    inner = (nodes[shapely.contains_xy(area, nodes)] for area in areas)
    return [
        replace(face, points=np.concatenate([face.points, points]), complete=True)
        for face, points in zip(faces, inner, strict=True)
    ]


def _apart(columns: Floats, tensors: Floats, zones: Indices) -> Mask:
    """Whether each step ends nearer to its own head than to another. Columns meet at a crest."""
    apart = np.zeros((len(columns), columns.shape[1] - 1), dtype=bool)
    for zone in np.unique(zones):
        stretched = (columns - columns[0, 0]) @ np.linalg.cholesky(np.linalg.inv(tensors[zone]))
        own = np.flatnonzero(zones == zone)
        heads = Nearest(stretched[:, 0])(stretched[own, 1:].reshape(-1, 2))[1]
        apart[own] = heads.reshape(len(own), -1) == own[:, None]
    return apart


def _turn_onto_sides(inward: Floats, mesh: Mesh, heads: Indices) -> Mask:
    """Turn the directions of the last columns onto the section's sides, and say which those are."""
    outline = np.concatenate([mesh.boundary_edges, mesh.boundary_edges[:, ::-1]])
    outline = outline[np.isin(outline[:, 0], heads) & ~np.isin(outline[:, 1], heads)]
    rows = np.searchsorted(heads, outline[:, 0])
    sides = _unit(np.diff(mesh.nodes[outline], axis=1)[:, 0])
    close = (sides * inward[rows]).sum(axis=1) > _SIDE
    inward[rows[close]] = sides[close]
    return np.isin(np.arange(len(heads)), rows[close])


def _sides_on(mesh: Mesh, lines: Sequence[ArrayLike]) -> Mask:
    edges = [np.empty((0, 2), dtype=np.intp), *map(mesh.edges_along, lines)]
    return mesh.sides_on(np.concatenate(edges))


def _pieces(paths: Sequence[Floats]) -> np.ndarray:
    ends = [np.stack([path[:-1], path[1:]], axis=1) for path in paths]
    return np.asarray(shapely.linestrings(np.concatenate(ends)))


def _unit(vectors: Floats) -> Floats:
    return vectors / np.hypot(*vectors.T)[:, None]
