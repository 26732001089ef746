"""A mesh of linear triangles, and the questions that are asked of it."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray

from meshing.neighbours import Nearest, components

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


@dataclass(frozen=True, eq=False)
class Mesh:
    """Anticlockwise triangles. Each side of a barrier has nodes of its own."""

    nodes: Floats
    """(n, 2) coordinates."""
    triangles: Indices
    """(m, 3) nodes."""
    zones: Indices
    """(m,) the zone of each triangle."""
    size: float
    """The edge length away from all grading."""
    tolerance: float
    """How far a point may lie from a line, or outside the mesh, and still be on it."""
    vertices: Floats = field(default_factory=lambda: np.empty((0, 2)))
    """(k, 2) the ends of the straight lines that the mesh was made to follow."""
    linings: Indices = field(default_factory=lambda: np.empty((0, 2), dtype=np.intp))
    """(k, 2) edges of the outline along which a barrier lies, with the soil on their left."""

    @cached_property
    def sides(self) -> Indices:
        """(3m, 2) nodes of each triangle's sides, anticlockwise; row i is of triangle i // 3."""
        return self.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)

    @cached_property
    def twins(self) -> Indices:
        """(3m,) for each of `sides`, the same edge in the neighbouring triangle, or -1."""
        keys = self.edge_keys(self.sides)
        order = np.argsort(keys)
        paired = np.flatnonzero(keys[order[1:]] == keys[order[:-1]])
        twins = np.full(len(keys), -1)
        twins[order[paired]], twins[order[paired + 1]] = order[paired + 1], order[paired]
        return twins

    @cached_property
    def boundary_edges(self) -> Indices:
        """(k, 2) edges of the outline and of barriers, with the soil on their left."""
        return self.sides[self.twins < 0]

    def edge_keys(self, edges: Indices) -> Indices:
        """One number for each of (k, 2) edges, the same in either direction."""
        first, second = edges.T
        return np.minimum(first, second) * len(self.nodes) + np.maximum(first, second)

    def sides_on(self, edges: Indices) -> Mask:
        """(3m,) which of `sides` are among (k, 2) edges, in either direction."""
        touched = np.zeros(len(self.nodes), dtype=bool)
        touched[edges] = True
        on = touched[self.sides[:, 0]] & touched[self.sides[:, 1]]
        on[on] = np.isin(self.edge_keys(self.sides[on]), self.edge_keys(edges))
        return on

    def edges_along(self, line: ArrayLike) -> Indices:
        """(k, 2) edges on a polyline, each once. On the outline the soil is on their left."""
        return self.sides[self._sides_along(line) & (self.twins < np.arange(len(self.twins)))]

    def locate(self, points: ArrayLike) -> tuple[Indices, Floats]:
        """The triangle of each point (-1 outside) and its (k, 3) barycentric weights."""
        targets = np.atleast_2d(np.asarray(points, dtype=float))
        found, weights = np.zeros(len(targets), dtype=np.intp), np.zeros((len(targets), 3))
        outside = np.full(len(targets), np.inf)
        for count in (1, 10):  # the triangle with the nearest centre holds most points
            lost = np.flatnonzero(outside > 0)
            nearest = self._nearest_centroids(targets[lost], count)[1]
            found[lost], weights[lost], outside[lost] = self._closest(targets[lost], nearest)
        everywhere = np.arange(len(self.triangles))[None]
        for index in np.flatnonzero(outside > 1e-6 * self.tolerance):
            one = slice(index, index + 1)
            found[one], weights[one], outside[one] = self._closest(targets[one], everywhere)
        return np.where(outside <= self.tolerance, found, -1), weights

    def interpolate(self, values: ArrayLike, points: ArrayLike) -> Floats:
        """Nodal fields, (n,) or (f, n), at points of the mesh."""
        triangles, weights = self.locate(points)
        return (np.asarray(values)[..., self.triangles[triangles]] * weights).sum(axis=-1)

    def cut_along(self, lines: list[Floats]) -> Self:
        """The mesh with no connection across these polylines, which must follow its edges."""
        cut = np.any([self._sides_along(line) for line in lines], axis=0)
        joined = (self.twins >= 0) & ~cut
        # Side i starts at corner i, and its twin ends at the same node.
        corners = np.flatnonzero(joined)
        twins = self.twins[corners]
        same_node = twins - twins % 3 + (twins + 1) % 3
        labels = components(corners, same_node, len(joined))
        nodes = np.empty((labels.max() + 1, 2))
        nodes[labels] = self.nodes[self.triangles.ravel()]
        parted = replace(self, nodes=nodes, triangles=labels.reshape(-1, 3))
        lined = (cut & (self.twins < 0)) | self.sides_on(self.linings)
        return replace(parted, linings=parted.sides[lined])

    @cached_property
    def _nearest_centroids(self) -> Nearest:
        return Nearest(self.nodes[self.triangles].mean(axis=1))

    def _sides_along(self, line: ArrayLike) -> Mask:
        # Edges may be shorter than the tolerance, so the line is first put where it was meshed.
        path = shapely.snap(
            shapely.LineString(line), shapely.multipoints(self.vertices), self.tolerance
        )
        band = path.buffer(self.tolerance)
        shapely.prepare(band)
        near = shapely.contains_xy(band, self.nodes)
        along = near[self.sides[:, 0]] & near[self.sides[:, 1]]
        start, end = self.nodes[self.sides[along].T]
        gaps = shapely.distance(path, shapely.points([start, (start + end) / 2, end])).max(axis=0)
        along[along] = gaps <= np.minimum(np.hypot(*(end - start).T) / 10, self.tolerance)
        return along

    def _closest(self, points: Floats, candidates: Indices) -> tuple[Indices, Floats, Floats]:
        """Of each point's candidates: the closest, the weights, and the distance outside it."""
        corners = self.nodes[self.triangles[candidates]] - points[:, None, None]
        start, end = np.roll(corners, -1, axis=2), np.roll(corners, -2, axis=2)
        areas = start[..., 0] * end[..., 1] - start[..., 1] * end[..., 0]
        side = end - start
        share = np.clip(-(start * side).sum(axis=3) / (side**2).sum(axis=3), 0, 1)
        distance = np.linalg.norm(start + share[..., None] * side, axis=3).min(axis=2)
        distance[(areas >= 0).all(axis=2)] = 0
        best = np.arange(len(points)), distance.argmin(axis=1)
        return candidates[best], areas[best] / areas[best].sum(axis=1)[:, None], distance[best]
