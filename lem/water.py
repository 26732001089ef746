"""Pore pressure, from a piezometric line or from a mesh. Pressure is positive in compression."""

import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

from lem._checks import Floats, Integers, Pairs, as_left_to_right, require
from lem.kernels.field import TRIANGLE, Field, sample_field
from lem.strips import ranges

_CELLS_PER_TRIANGLE = 2


@dataclass(frozen=True)
class PiezometricLine:
    """Pore pressure is the vertical head below this line, which runs level beyond its ends.

    If it `is_phreatic`, water flows parallel to it, so the head is less by cos² of its slope.
    """

    points: Pairs
    is_phreatic: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "points", as_left_to_right(self.points, "a piezometric line"))

    def level(self, x: ArrayLike) -> Floats:
        """Its elevation at each x."""
        return np.interp(np.asarray(x, dtype=float), *np.array(self.points).T)


class PressureField:
    """Pore pressure at the nodes of linear triangles, negative above the phreatic line.

    Nodes may be doubled along a sheet pile. Building it indexes the mesh, so build it once.
    """

    def __init__(self, nodes: ArrayLike, triangles: ArrayLike, pressure: ArrayLike) -> None:
        self.nodes = np.array(nodes, dtype=float)
        self.triangles = np.array(triangles, dtype=np.int64)
        require(self.nodes.shape[1:] == (2,), "nodes must be (x, y) pairs")
        require(np.isfinite(self.nodes).all(), "nodes must be finite")
        require(self.triangles.shape[1:] == (3,) and len(self.triangles) > 0, "no triangles")
        require(
            self.triangles.min() >= 0 and self.triangles.max() < len(self.nodes),
            "a triangle names a node that does not exist",
        )
        self._indexed = _in_rows(self.nodes, self.triangles)
        self.index = _index(self.nodes[self._indexed])
        self._is_covered = _covered_cells(self.index, self._indexed)
        self._assign(pressure)

    def with_pressure(self, pressure: ArrayLike) -> "PressureField":
        """Other pressures on the same mesh, without indexing it again."""
        field = copy.copy(self)
        field.__dict__.pop("phreatic_lines", None)
        field._assign(pressure)
        return field

    def at(self, points: ArrayLike) -> Floats:
        """The pressure at each point; NaN outside the mesh."""
        flat = np.array(points, dtype=float, order="C").reshape(-1, 2)
        pressure = np.empty(len(flat))
        sample_field(self.index, flat, pressure)
        return pressure

    @cached_property
    def phreatic_lines(self) -> shapely.Geometry:
        """The lines between positive pressure and the rest."""
        wet = self.pressure > 1e-9 * np.abs(self.pressure).max()
        cut = self.triangles[np.isin(wet[self.triangles].sum(axis=1), (1, 2))]
        # Sorting an edge's nodes gives both of its triangles exactly the same crossing.
        edges = np.sort(np.stack([cut, np.roll(cut, 1, axis=1)], axis=2).reshape(-1, 2))
        start, end = edges[wet[edges[:, 0]] != wet[edges[:, 1]]].T
        pressure = np.where(wet, self.pressure, np.minimum(self.pressure, 0))
        share = (pressure[start] / (pressure[start] - pressure[end]))[:, None]
        segments = ((1 - share) * self.nodes[start] + share * self.nodes[end]).reshape(-1, 2, 2)
        return shapely.line_merge(shapely.MultiLineString(list(segments)))

    def _assign(self, pressure: ArrayLike) -> None:
        self.pressure = np.array(pressure, dtype=float)
        require(self.pressure.shape == (len(self.nodes),), "each node needs one pressure")
        require(np.isfinite(self.pressure).all(), "pore pressures must be finite")
        triangles = self.index.triangles.copy()
        for corner, name in enumerate(("first", "second", "third")):
            triangles[name] = self.pressure[self._indexed[:, corner]]
        is_wet = (self.pressure >= 0)[self._indexed].any(axis=1)
        is_dry = self._is_covered & ~_lists_any(self.index, is_wet)
        self.index = self.index._replace(triangles=triangles, is_dry=is_dry)


Water = PiezometricLine | PressureField


def _in_rows(nodes: Floats, triangles: Integers) -> Integers:
    """The triangles in such an order that neighbours are close in memory too."""
    x, y = nodes[triangles[:, 0]].T
    height = 2 * np.sqrt(np.ptp(nodes, axis=0).prod() / len(triangles)) or 1.0
    return triangles[np.lexsort((x, y // height))]


def _index(corners: Floats) -> Field:
    """List the triangles that may reach into each cell of a square grid, likeliest first."""
    low, high = corners.min(axis=1), corners.max(axis=1)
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
    center = (corners.mean(axis=1) - origin) / size - 0.5
    distance = np.hypot(center[triangle, 0] - column, center[triangle, 1] - row)
    cell = row * columns + column
    # Near and large ones, so that the hundreds of tiny triangles at a toe come last.
    remoteness = distance / (distance + (high - low).min(axis=1)[triangle] / size)
    members = triangle[np.argsort(cell + remoteness / 2)].astype(np.int32)
    starts = np.append(0, np.cumsum(np.bincount(cell, minlength=rows * columns))).astype(np.int32)
    x, y = origin.tolist()
    shapes, is_dry = _shapes(corners - origin), np.zeros(rows * columns, bool)
    return Field(1.0, -x, -y, 1 / size, columns, rows, starts, members, shapes, is_dry)


def _lists_any(field: Field, chosen: np.ndarray) -> np.ndarray:
    """Whether each cell lists one of the chosen triangles."""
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
    return np.isfinite(pressure) & ~_lists_any(field, is_outer[triangles].any(axis=1))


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
