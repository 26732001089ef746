"""A grid of cells over a mesh, by which the kernels find the triangle that holds a point."""

import numpy as np

from lem._checks import Floats, Integers, require
from lem.kernels.field import TRIANGLE, Field, sample_field
from lem.strips import ranges

_CELLS_PER_TRIANGLE = 2


class MeshIndex:
    """What does not depend on the pressures."""

    def __init__(self, nodes: Floats, triangles: Integers) -> None:
        self._triangles = _in_rows(nodes, triangles)
        self._field = _index(nodes[self._triangles])
        self._is_covered = _covered_cells(self._field, self._triangles)

    def field(self, pressure: Floats) -> Field:
        """With a pressure at each node."""
        triangles, at_corners = self._field.triangles.copy(), pressure[self._triangles]
        triangles["first"], triangles["second"], triangles["third"] = at_corners.T
        is_dry = self._is_covered & ~_lists_any(self._field, at_corners >= 0)
        return self._field._replace(triangles=triangles, is_dry=is_dry)


def _in_rows(nodes: Floats, triangles: Integers) -> Integers:
    """The triangles in such an order that neighbours are close in memory too."""
    x, y = nodes[triangles[:, 0]].T
    height = 2 * np.sqrt(np.ptp(nodes, axis=0).prod() / len(triangles)) or 1.0
    return triangles[np.lexsort((x, y // height))]


def _index(corners: Floats) -> Field:
    """List the triangles that may reach into each cell of a square grid, likeliest first."""
    across = corners.transpose(1, 0, 2).copy()  # numpy is slow along a short axis
    low, high = np.minimum.reduce(across), np.maximum.reduce(across)
    extent = high.max(axis=0) - low.min(axis=0)
    require(extent.min() > 0, "the mesh has no area")
    size = float(np.sqrt(extent.prod() / (_CELLS_PER_TRIANGLE * len(corners))))
    margin = 1e-4 * size
    origin = low.min(axis=0) - 2 * margin
    first = ((low - margin - origin) / size).astype(np.int64)
    spans = ((high + margin - origin) / size).astype(np.int64) - first + 1
    columns, rows = (first + spans).max(axis=0).tolist()

    counts = spans.prod(axis=1)
    triangle = np.repeat(np.arange(len(corners)), counts)
    row, column = np.divmod(ranges(np.zeros_like(counts), counts), spans[triangle, 0])
    column, row = column + first[triangle, 0], row + first[triangle, 1]
    center = (across.mean(axis=0) - origin) / size - 0.5
    distance = np.hypot(center[triangle, 0] - column, center[triangle, 1] - row)
    cell = row * columns + column
    # Near and large ones, so that the hundreds of tiny triangles at a toe come last.
    remoteness = distance / (distance + (high - low).min(axis=1)[triangle] / size)
    members = triangle[np.argsort(cell + remoteness / 2)].astype(np.int32)
    starts = np.append(0, np.cumsum(np.bincount(cell, minlength=rows * columns))).astype(np.int32)
    x, y = origin.tolist()
    shapes, is_dry = _shapes(corners - origin), np.zeros(rows * columns, bool)
    return Field(1.0, -x, -y, 1 / size, columns, rows, starts, members, shapes, is_dry)


def _lists_any(field: Field, corners: np.ndarray) -> np.ndarray:
    """Whether each cell lists a triangle that has one of the chosen corners."""
    chosen = corners[:, 0] | corners[:, 1] | corners[:, 2]
    return np.diff(np.append(0, np.cumsum(chosen[field.members]))[field.starts]) > 0


def _covered_cells(field: Field, triangles: Integers) -> np.ndarray:
    """Whether each cell has its centre in the mesh, and no triangle at the mesh's outline."""
    following = np.roll(triangles, 1, axis=1)
    keys = np.minimum(triangles, following) << 32 | np.maximum(triangles, following)
    edges, counts = np.unique(keys, return_counts=True)
    is_outer = np.zeros(triangles.max() + 1, bool)
    is_outer[np.concatenate(np.divmod(edges[counts == 1], 1 << 32))] = True
    row, column = np.divmod(np.arange(field.rows * field.columns), field.columns)
    centers = (np.column_stack([column, row]) + 0.5) / field.cells_per_length
    pressure = np.empty(len(centers))
    sample_field(field._replace(shift_x=0.0, shift_y=0.0), centers, pressure)
    return np.isfinite(pressure) & ~_lists_any(field, is_outer[triangles])


def _shapes(corners: Floats) -> np.ndarray:
    """Each triangle's first corner, and the gradients of the other corners' shape functions."""
    (ax, ay), (bx, by) = (corners[:, 1] - corners[:, 0]).T, (corners[:, 2] - corners[:, 0]).T
    area = ax * by - ay * bx
    require((area != 0).all(), "a triangle of the mesh has no area")
    triangles = np.zeros(len(corners), TRIANGLE)
    triangles["x"], triangles["y"] = corners[:, 0].T
    triangles["second_x"], triangles["second_y"] = by / area, -bx / area
    triangles["third_x"], triangles["third_y"] = -ay / area, ax / area
    return triangles
