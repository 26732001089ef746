"""Pore pressure, from a piezometric line or from a mesh. Pressure is positive in compression."""

import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

from lem._checks import Floats, Pairs, as_left_to_right, require
from lem.kernels.field import sample_field
from lem.mesh_index import MeshIndex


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
        self._mesh = MeshIndex(self.nodes, self.triangles)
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
        self.index = self._mesh.field(self.pressure)


Water = PiezometricLine | PressureField
