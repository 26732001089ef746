"""The mesh as a network: nodes that store water, joined by links that conduct it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fem.soil import Soil, conductivity_tensors
from fem.tables import CONDUCTIVITY, POTENTIAL, PRESSURE, tabulate
from fem.triangles import add_up, areas, cross, side_conductances, widths
from meshing import Mesh
from meshing.mesh import Floats, Indices, Mask

# Over the conductivity. With no conductance an edge would dam a film of water on a zone's floor.
_LEAST_ON_BORDER = 0.05


class Links(NamedTuple):
    """One link for each edge, and two where an edge parts soils with different curves.

    An edge that faces an obtuse angle has a negative conductance, which could draw on a dry node.
    It gets a link that is not negative, and a correcting one that acts only in wet soil.
    """

    ends: Indices
    """(k, 2) nodes. Flow is positive from the first to the second."""
    conductance: Floats
    """Saturated, and of the whole circle if the flow is axisymmetric."""
    drop: Floats
    """The first end's elevation less the second's."""
    length: Floats
    curve: Indices
    start: Indices
    """Node i's links are `of_node[start[i]:start[i + 1]]`."""
    of_node: Indices


@dataclass(frozen=True, eq=False)
class Network:
    """What the equations need to know of a mesh and its soils."""

    mesh: Mesh
    soils: tuple[Soil, ...]
    links: Links
    side_links: Indices
    """The link of each of `mesh.sides`."""
    corrected_sides: Indices
    """The side of each of the last links, whose conductance is negative."""
    tensors: Floats
    """(m, 2, 2) saturated conductivities."""
    table: Floats
    curves: Indices
    """Each triangle's curve in the table."""
    datum: float
    elevation: Floats
    """Of each node above the datum."""
    axisymmetric: bool
    limits: tuple[float, ...]
    """The suctions at which evaporation stops, one for each of the table's last curves."""

    @cached_property
    def widths(self) -> Floats:
        """(n,) the extent of each node out of the plane."""
        return widths(self.mesh.nodes, self.axisymmetric)

    @cached_property
    def triangle_widths(self) -> Floats:
        return self.widths[self.mesh.triangles].mean(axis=1)

    @cached_property
    def height(self) -> float:
        return float(self.elevation.max())

    @cached_property
    def upwards(self) -> Indices:
        """The nodes from the lowest to the highest."""
        return np.argsort(self.elevation)

    @cached_property
    def conductance(self) -> Floats:
        """The sum over each node's links, when saturated."""
        return self.at_nodes(*[np.abs(self.links.conductance)] * 2)

    @cached_property
    def volumes(self) -> Floats:
        """(n, curves) area that each node stands for."""
        return self._at_corners(areas(self.mesh)[:, None] / 3)

    @cached_property
    def spacing(self) -> Floats:
        """About the distance from each node to its neighbours."""
        return np.sqrt(self.volumes.sum(axis=1))

    @cached_property
    def capacities(self) -> Floats:
        """(n, curves, 4) weights of the table's columns in what each node's links can carry off."""
        links, weights = self.links, np.zeros((self.volumes.size, 4))
        for ends, drop in zip(links.ends.T, (links.drop, -links.drop), strict=True):
            conductance, where = np.abs(links.conductance), ends * len(self.table) + links.curve
            weights[:, POTENTIAL] += add_up(where, conductance, len(weights))
            weights[:, CONDUCTIVITY] += add_up(where, conductance * drop.clip(0), len(weights))
        return weights.reshape(*self.volumes.shape, 4)

    @cached_property
    def lowest(self) -> Floats:
        """The pressure head at which each node is as dry as it can be."""
        holds_suction = (self.volumes[:, self.table[:, 1, CONDUCTIVITY] > 0] > 0).any(axis=1)
        return self.table[0, np.where(holds_suction, -1, 1), PRESSURE]

    def lumped(self, by_zone: Sequence[float]) -> Floats:
        """(n, curves) volume integral of a property of the soils, shared among corners."""
        shares = np.asarray(by_zone)[self.mesh.zones] * areas(self.mesh) / 3
        extents = (self.widths[self.mesh.triangles] + 3 * self.triangle_widths[:, None]) / 4
        return self._at_corners(shares[:, None] * extents)

    def cut_off(self, limit: float) -> int:
        """The table's curve for evaporation that stops at this suction."""
        return len(self.table) - len(self.limits) + self.limits.index(limit)

    def at_nodes(self, first: np.ndarray, second: np.ndarray) -> Floats:
        """Add values of the links to their first and second ends."""
        count, ends = len(self.elevation), self.links.ends
        return add_up(ends[:, 0], first, count) + add_up(ends[:, 1], second, count)

    def around(self, chosen: Mask, reach: int) -> Mask:
        """Some nodes, and those within so many links of them."""
        chosen = chosen.copy()
        for _ in range(reach):
            chosen[self.links.ends.take(self.links_at(chosen), axis=0)] = True
        return chosen

    def links_at(self, chosen: Mask) -> Indices:
        """The links of some nodes. One that joins two of them comes twice."""
        nodes, start = np.flatnonzero(chosen), self.links.start
        counts = start[nodes + 1] - start[nodes]
        shifts = np.repeat(start[nodes + 1] - np.cumsum(counts), counts)
        return self.links.of_node[np.arange(len(shifts)) + shifts]

    def side_flows(self, drives: Floats) -> Floats:
        """(3m,) flow per unit width along each of `mesh.sides`, given the links' drives."""
        links, corrected = self.links, self.corrected_sides
        sign = np.where(links.ends[self.side_links, 0] == self.mesh.sides[:, 0], 1, -1)
        flows = side_conductances(self.mesh, self.tensors) * sign * drives[self.side_links]
        last = slice(len(drives) - len(corrected), None)
        difference = drives[last] - drives[self.side_links[corrected]]
        flows[corrected] += (
            links.conductance[last] * difference / self.triangle_widths[corrected // 3]
        )
        return flows

    def look_up(self, column: int, pressure: Floats) -> Floats:
        """(n, curves) values of a column of the table."""
        suctions = -self.table[0, :, PRESSURE]
        return np.transpose([np.interp(-pressure, suctions, c) for c in self.table[..., column]])

    def mean(self, column: int, pressure: Floats) -> Floats:
        """(n,) mean of a column of the table over the soils round each node."""
        return np.einsum("nc,nc->n", self.look_up(column, pressure), self._shares)

    @cached_property
    def _shares(self) -> Floats:
        return self.volumes / self.volumes.sum(axis=1, keepdims=True)

    def _at_corners(self, shares: Floats) -> Floats:
        curves, corners = len(self.table), self.mesh.triangles
        places, count = corners * curves + self.curves[:, None], curves * len(self.elevation)
        return add_up(places, np.broadcast_to(shares, corners.shape), count).reshape(-1, curves)


def build_network(
    mesh: Mesh, soils: Sequence[Soil], axisymmetric: bool = False, limits: tuple[float, ...] = ()
) -> Network:
    """The network of a mesh with one soil for each zone."""
    datum = float(mesh.nodes[:, 1].min())
    height = float(mesh.nodes[:, 1].max()) - datum
    # Rounding makes level edges exactly level, and the drops round a triangle sum to nothing.
    step = 2.0 ** (np.ceil(np.log2(height)) - 32)
    elevation = np.round((mesh.nodes[:, 1] - datum) / step) * step
    table, curve_of_zone = tabulate(soils, height, limits)
    curves, tensors = curve_of_zone[mesh.zones], conductivity_tensors(mesh, soils)

    extents = widths(mesh.nodes, axisymmetric)[mesh.triangles].mean(axis=1)
    linked = _links(mesh, tensors * extents[:, None, None], curves, elevation)
    return Network(
        mesh, tuple(soils), *linked, tensors, table, curves, datum, elevation, axisymmetric, limits
    )


def _links(
    mesh: Mesh, tensors: Floats, curves: Indices, elevation: Floats
) -> tuple[Links, Indices, Indices]:
    """The links, the link of each side, and the side of each correcting link."""
    keys = mesh.edge_keys(mesh.sides) * (curves.max() + 1) + np.repeat(curves, 3)
    conductivity = np.repeat(np.sqrt(cross(tensors[:, 0], tensors[:, 1])), 3)
    # Each link is named after the side of its most pervious triangle.
    order = np.argsort(-conductivity, kind="stable")
    _, first, inverse = np.unique(keys[order], return_index=True, return_inverse=True)
    sides, side_links = order[first], np.empty_like(inverse)
    side_links[order] = inverse
    conductance = add_up(side_links, side_conductances(mesh, tensors), len(sides))

    twins = mesh.twins[sides]
    on_border = (twins < 0) | (mesh.zones[twins // 3] != mesh.zones[sides // 3])
    least = _LEAST_ON_BORDER * conductivity[sides] * on_border
    short = np.flatnonzero(conductance < least)
    conductance = np.r_[np.maximum(conductance, least), (conductance - least)[short]]
    ends = mesh.sides[np.r_[sides, sides[short]]]
    links = Links(
        ends=ends,
        conductance=conductance,
        drop=elevation[ends[:, 0]] - elevation[ends[:, 1]],
        length=np.hypot(*(mesh.nodes[ends[:, 0]] - mesh.nodes[ends[:, 1]]).T),
        curve=curves[np.r_[sides, sides[short]] // 3],
        start=np.r_[0, np.cumsum(np.bincount(ends.ravel()))],
        of_node=np.argsort(ends.ravel(), kind="stable") // 2,
    )
    return links, side_links, sides[short]
