"""What steady and transient analyses share: a checked problem, ready to solve."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fem.boundary import Boundary
from fem.conditions import Boundaries, place_on
from fem.delaunay import suit_to_soils
from fem.errors import SeepageError, place
from fem.linear import Factoriser
from fem.network import Network, build_network
from fem.soil import Soil
from meshing import Mesh
from meshing.mesh import Indices, Mask
from meshing.neighbours import components


@dataclass(frozen=True, eq=False)
class Problem:
    """A network, its boundaries, and the ordering of its matrices."""

    network: Network
    boundaries: Boundaries
    factoriser: Factoriser

    @cached_property
    def parts(self) -> Indices:
        """(n,) the separate part of the section to which each node belongs."""
        first, second = self.network.links.ends.T
        return components(first, second, len(self.network.elevation))

    def check_heads(self, has_head: Mask, sheds: Mask, fed: Mask) -> None:
        """Each separate part needs a node with a head, or one that is fed and one that sheds."""
        parts = self.parts
        head, outlet, inlet = (np.bincount(parts, mask) > 0 for mask in (has_head, sheds, fed))
        adrift = ~(head | (outlet & inlet))[parts]
        if adrift.any():
            nodes = self.network.mesh.nodes[parts == parts[adrift][0]]
            middle = nodes[np.hypot(*(nodes - nodes.mean(axis=0)).T).argmin()]
            raise SeepageError(
                f"nothing sets the head in the part of the section round {place(middle)}. Give it "
                "a head or a reservoir that stands above some of its boundary, and check that no "
                "barrier cuts it off"
            )


def prepare(
    mesh: Mesh,
    soils: Sequence[Soil],
    boundaries: Sequence[Boundary],
    confined: bool,
    axisymmetric: bool = False,
) -> Problem:
    """Place the boundaries and build the network."""
    if mesh.zones.max() >= len(soils):
        raise SeepageError(f"the mesh has {mesh.zones.max() + 1} zones but {len(soils)} soils")
    if axisymmetric and mesh.nodes[:, 0].min() < -mesh.tolerance:
        raise SeepageError("x is the radius of an axisymmetric flow, and cannot be negative")
    if confined:
        soils = [replace(soil, retention=None, saturated_only=True) for soil in soils]
    placed = [place_on(mesh, boundary) for boundary in boundaries]
    edges = np.concatenate([np.empty((0, 2), dtype=np.intp), *(each.edges for each in placed)])
    limits = {s for one in boundaries if one.rule.evaporates for s in (0.0, one.most_suction)}
    network = build_network(
        suit_to_soils(mesh, soils, edges), soils, axisymmetric, tuple(sorted(limits))
    )
    factoriser = Factoriser(network.links.ends, mesh.nodes)
    return Problem(network, Boundaries(network, placed), factoriser)
