"""Boundaries as conditions on nodes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely import LineString

from fem.boundary import Boundary
from fem.errors import SeepageError, place
from fem.network import Network
from fem.tables import PRESSURE
from fem.triangles import add_up, end_shares, left_of
from fem.wells import screen_terms
from meshing import Mesh
from meshing.mesh import Floats, Indices, Mask


@dataclass(frozen=True, eq=False)
class Conditions:
    """What the boundaries ask of each node at one time."""

    fixed: Mask
    ceiling: Floats
    """The pressure head of a fixed node, 0 where water may seep out, and infinity elsewhere."""
    owner: Indices
    """The boundary that sets the ceiling, or -1."""
    source: Floats
    """The inflow that is applied."""
    clashes: Mask
    """Where two different heads meet."""
    drainage: Floats
    """(n, curves) the greatest outflow by gravity or evaporation, which those curves cut down."""


@dataclass(frozen=True, eq=False)
class PlacedBoundary:
    """A boundary with the nodes and edges that it covers."""

    boundary: Boundary
    nodes: Indices
    edges: Indices
    """(k, 2) along a line, or between a polygon and the soil round it."""
    lined: Indices
    """(j, 2) the edges of a line that a lining keeps it from. They are not among `edges`."""

    @cached_property
    def at_lining(self) -> Mask:
        """Which of `nodes` are the ends of lined edges too."""
        return np.isin(self.nodes, self.lined)

    def weather(self, network: Network, time: float) -> tuple[Floats, Floats]:
        """The flow that its value gives each node of the mesh, and the potential evaporation."""
        given = self._at_nodes(self.boundary.value_at, network, time)
        if not self.boundary.rule.evaporates:
            return given, 0 * given
        return given, self._at_nodes(self.boundary.evaporation_at, network, time)

    def inflow(self, network: Network, time: float) -> Floats:
        """The flow that is applied at each node of the mesh. Evaporation takes the rain first."""
        given, potential = self.weather(network, time)
        return np.maximum(given - potential, 0) if self.boundary.rule.evaporates else given

    def demand(self, network: Network, time: float) -> Floats:
        """(n, curves) the evaporation that the rain leaves to the soil."""
        given, potential = self.weather(network, time)
        # A soil that holds no suction gives up water only while it has some.
        is_sharp = network.lowest == network.table[0, 1, PRESSURE]
        curves = np.where(is_sharp, *map(network.cut_off, (0.0, self.boundary.most_suction)))
        total = np.zeros_like(network.volumes)
        total[np.arange(len(total)), curves] = np.maximum(potential - given, 0)
        return total

    def _at_nodes(
        self, rate: Callable[[Floats, float], Floats], network: Network, time: float
    ) -> Floats:
        mesh = network.mesh
        per, count = self.boundary.rule.inflow, len(mesh.nodes)
        values = np.zeros(count)
        if per:
            values[self.nodes] = rate(mesh.nodes[self.nodes], time)
        if per == "point":
            return values / len(self.nodes)
        run, rise = np.diff(mesh.nodes[self.edges], axis=1)[:, 0].T
        lengths = np.abs(run) if per == "plan" else np.hypot(run, rise)
        shares = end_shares(values[self.edges], network.widths[self.edges])
        return add_up(self.edges, lengths[:, None] * shares, count)

    def screen(self, network: Network, time: float) -> Floats:
        """The `screen_terms` of relief wells."""
        level = self.boundary.value_at(network.mesh.nodes[:1], time)[0]
        return screen_terms(network, self.edges, self.boundary.leakance, level)

    def drainage(self, network: Network) -> Floats:
        """(n, curves) saturated outflow through a unit-gradient boundary."""
        mesh, total = network.mesh, np.zeros_like(network.volumes)
        if not (self.boundary.rule.drains and len(self.edges)):
            return total
        sides = np.flatnonzero((mesh.twins < 0) & mesh.sides_on(self.edges))
        inward = left_of(np.diff(mesh.nodes[mesh.sides[sides]], axis=1)[:, 0])
        outflow = np.maximum((network.tensors[sides // 3, 1] * inward).sum(axis=1), 0)
        if not outflow.any():
            raise SeepageError(
                f"{describe(self.boundary)} must lie on the underside of the section"
            )
        ends = mesh.sides[sides]
        shares = outflow[:, None] * end_shares(np.ones(ends.shape), network.widths[ends])
        np.add.at(total, (ends, network.curves[sides // 3, None]), shares)
        return total


@dataclass(frozen=True, eq=False)
class Boundaries:
    """All the boundaries of an analysis."""

    network: Network
    placed: Sequence[PlacedBoundary]

    @cached_property
    def drainage(self) -> Floats:
        """(n, curves) saturated outflow through all the unit-gradient boundaries."""
        nothing = np.zeros_like(self.network.volumes)
        return sum((placed.drainage(self.network) for placed in self.placed), nothing)

    @cached_property
    def suction_limits(self) -> Floats:
        """(n,) the head of suction at which evaporation stops, or infinity where there is none."""
        limits = np.full(len(self.network.elevation), np.inf)
        for placed in self.placed:
            limits[placed.nodes] = np.minimum(limits[placed.nodes], placed.boundary.most_suction)
        return limits

    @cached_property
    def open_sides(self) -> Mask:
        """The `mesh.sides` on boundaries that can set the head, leaving out those within drains."""
        mesh = self.network.mesh
        on_boundary, in_drain = np.zeros((2, len(mesh.sides)), dtype=bool)
        for placed in self.placed:
            if not placed.boundary.rule.is_forced:
                on_boundary |= mesh.sides_on(placed.edges)
            if placed.boundary.where.area:
                in_drain |= np.repeat(_covered(mesh, placed.boundary.where), 3)
        return on_boundary & ~in_drain

    @cached_property
    def turning_times(self) -> set[float]:
        """The times at which a series jumps or changes its slope."""
        series = (one for placed in self.placed for one in placed.boundary.series)
        return {time for one in series for time in one.turns}

    def screens(self, time: float) -> Floats:
        """`Sinks.screens` at a time."""
        terms = [one.screen(self.network, time) for one in self.placed if one.boundary.rule.leaks]
        return np.sum(terms, axis=0) if terms else np.empty((0, 2))

    def at(self, time: float) -> Conditions:
        """The conditions at a time."""
        mesh = self.network.mesh
        count = len(mesh.nodes)
        fixed, clashes = np.zeros((2, count), dtype=bool)
        ceiling, owner, source = np.full(count, np.inf), np.full(count, -1), np.zeros(count)
        # Rain comes last, to own the nodes that it shares with a face.
        for index, placed in sorted(
            enumerate(self.placed), key=lambda p: p[1].boundary.rule.runs_off
        ):
            if placed.boundary.rule.seeps:
                ceiling[placed.nodes], owner[placed.nodes] = 0, index
        for index, placed in enumerate(self.placed):
            if placed.boundary.rule.inflow:
                source += placed.inflow(self.network, time)
            elif placed.boundary.rule.head:
                nodes, pressure = self._pressures(placed, time)
                clashes[nodes] |= fixed[nodes] & (abs(ceiling[nodes] - pressure) > mesh.tolerance)
                fixed[nodes], ceiling[nodes], owner[nodes] = True, pressure, index
        drainage = self.drainage
        for placed in self.placed:
            if placed.boundary.rule.evaporates:
                drainage = drainage + placed.demand(self.network, time) * ~fixed[:, None]
        return Conditions(fixed, ceiling, owner, source, clashes, drainage)

    def _pressures(self, placed: PlacedBoundary, time: float) -> tuple[Indices, Floats]:
        network, nodes, rule = self.network, placed.nodes, placed.boundary.rule
        pressure = placed.boundary.value_at(network.mesh.nodes[nodes], time)
        if rule.head == "total":
            pressure = pressure - network.datum - network.elevation[nodes]
        # A node drawn at the water level is saturated, whichever way its elevation was rounded.
        pressure[(pressure < 0) & (pressure > -1e-9 * network.height)] = 0
        # A pool that only reaches the top of a lining does not spill over it.
        least = network.mesh.tolerance * placed.at_lining
        under = (pressure >= least) | (not rule.is_pool)
        return nodes[under], pressure[under]


def place_on(mesh: Mesh, boundary: Boundary) -> PlacedBoundary:
    """Find a boundary's nodes. One that ends at a barrier takes the node on its own side."""
    where = boundary.where
    edges = lined = np.empty((0, 2), dtype=np.intp)
    if isinstance(where, LineString):
        edges = mesh.edges_along(shapely.get_coordinates(where))
        sealed = np.isin(mesh.edge_keys(edges), mesh.edge_keys(mesh.linings))
        edges, lined = edges[~sealed], edges[sealed]
        nodes = np.unique(edges)
    elif where.area:
        inside = _covered(mesh, where)
        nodes = np.unique(mesh.triangles[inside])
        edges = mesh.sides[np.repeat(inside, 3) & (mesh.twins >= 0) & ~inside[mesh.twins // 3]]
    else:
        gaps = np.hypot(*(mesh.nodes - where.coords[0]).T)
        nodes = np.flatnonzero(gaps <= min(gaps.min(), mesh.tolerance))
    if not (len(nodes) or len(lined)):
        raise SeepageError(f"{describe(boundary)} touches no part of the mesh; check its position")
    return PlacedBoundary(boundary, nodes, edges, lined)


def _covered(mesh: Mesh, polygon: shapely.Geometry) -> Mask:
    return shapely.contains_xy(polygon, mesh.nodes[mesh.triangles].mean(axis=1))


def describe(boundary: Boundary) -> str:
    """A boundary as a message names it."""
    return f"the {boundary.kind} boundary at {place(shapely.get_coordinates(boundary.where)[0])}"
