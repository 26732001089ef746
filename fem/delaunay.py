"""Swap diagonals so that an anisotropic soil has no edge of negative conductance.

Such an edge carries water from low head to high, and can draw on a node that is already dry.
There is none inside a zone whose triangles are Delaunay once the soil is stretched to isotropy.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fem.soil import Soil
from fem.triangles import side_conductances
from meshing import Mesh
from meshing.mesh import Indices


def suit_to_soils(mesh: Mesh, soils: Sequence[Soil], kept_edges: Indices) -> Mesh:
    """The same nodes, zone borders and (k, 2) `kept_edges`, with the best other edges."""
    tensors = np.array([soil.tensor / soil.conductivity for soil in soils])[mesh.zones]
    while True:
        conductance = side_conductances(mesh, tensors)
        sides = np.flatnonzero(mesh.twins > np.arange(len(mesh.twins)))
        sides = sides[conductance[sides] + conductance[mesh.twins[sides]] < -1e-9]
        sides = sides[mesh.zones[sides // 3] == mesh.zones[mesh.twins[sides] // 3]]
        sides = sides[~mesh.sides_on(kept_edges)[sides]]
        if not len(sides):
            return mesh
        mesh = _swapped(mesh, _independent(mesh, sides))


def _independent(mesh: Mesh, sides: Indices) -> Indices:
    """Some of the sides, such that no triangle has two."""
    pairs = np.stack([sides // 3, mesh.twins[sides] // 3])
    claim = np.full(len(mesh.triangles), -1)
    for triangles in pairs:
        np.maximum.at(claim, triangles, sides)
    return sides[(claim[pairs] == sides).all(axis=0)]


def _swapped(mesh: Mesh, sides: Indices) -> Mesh:
    twins = mesh.twins[sides]
    start, end = mesh.sides[sides].T
    left, right = (mesh.triangles[side // 3, (side + 2) % 3] for side in (sides, twins))
    triangles = mesh.triangles.copy()
    triangles[sides // 3] = np.column_stack([start, right, left])
    triangles[twins // 3] = np.column_stack([end, left, right])
    return replace(mesh, triangles=triangles)
