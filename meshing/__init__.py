"""Polygons to a conforming, graded triangle mesh.

The names that it exports keep working in every release, and its modules are internal.
"""

from meshing.boundary_layer import BoundaryLayer
from meshing.errors import MeshError, TilingError
from meshing.mesh import Mesh
from meshing.outline import snapping_tolerance, tile
from meshing.section import mesh_section
from meshing.sizes import Refinement, default_size

__all__ = [
    "BoundaryLayer",
    "Mesh",
    "MeshError",
    "Refinement",
    "TilingError",
    "default_size",
    "mesh_section",
    "snapping_tolerance",
    "tile",
]
