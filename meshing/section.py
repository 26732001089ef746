"""Mesh a zoned section."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import MultiPolygon, Polygon

from meshing.boundary_layer import BoundaryLayer, columns_of, completed, short_of
from meshing.errors import MeshError
from meshing.generator import triangulate
from meshing.laminae import laminae_of
from meshing.linework import Face, planar_faces
from meshing.mesh import Floats, Indices, Mesh
from meshing.outline import snapping_tolerance
from meshing.sizes import Refinement, check_node_count, default_size, fine_spots
from meshing.splitting import split, splits_for
from meshing.strands import on_strands


def mesh_section(
    zones: Sequence[Polygon | MultiPolygon],
    *,
    barriers: Sequence[ArrayLike] = (),
    lines: Sequence[ArrayLike] = (),
    points: ArrayLike = (),
    size: float | None = None,
    refinements: Sequence[Refinement] = (),
    scale: float = 1.0,
    layer: BoundaryLayer | None = None,
    strands: float | None = None,
) -> Mesh:
    """A conforming mesh of zones that tile a section.

    `barriers` and `lines` are polylines that become edges, and nothing connects across a barrier.
    `points` become nodes. Edges are `size` long, and shorter near `points`, barrier tips,
    re-entrant corners, thin zones and `refinements`. `scale` multiplies every length.
    A `layer` puts thin rows of elements under part of the outline. `strands` puts all the nodes on
    parallel lines at that angle, in degrees.
    """
    size = size or default_size(zones)
    section = shapely.union_all(zones)
    check_node_count([Refinement(section, size), *refinements], scale)
    tolerance = snapping_tolerance(zones)
    cuts = [np.asarray(line, dtype=float) for line in barriers]
    nodes_wanted = np.reshape(np.asarray(points, dtype=float), (-1, 2))

    paths = [*cuts, *(np.asarray(line, dtype=float) for line in lines)]
    singular = np.concatenate([nodes_wanted, _tips(cuts, section, tolerance)])
    passed_over = np.zeros(len(zones), dtype=bool)
    if laminae := laminae_of(zones, size, scale):
        refinements, passed_over = [*refinements, laminae.refinement], laminae.zones
    spots = fine_spots(zones, singular, refinements, size, passed_over)
    # These place nodes of their own by the first mesh's, which must then be gmsh's.
    is_placed = laminae or layer or strands is not None
    splits = 0 if is_placed else splits_for(size, scale, default_size(zones))

    def generate(faces: list[Face], slack: float = 1.0) -> Mesh:
        divided = laminae.aligned(faces, scale) if laminae else faces
        triangulation = triangulate(divided, spots, size, slack * scale * 2**splits)
        for _ in range(splits):
            triangulation = split(*triangulation)
        return _checked(*triangulation, faces, section, size * scale, tolerance)

    plain = planar_faces(zones, paths, nodes_wanted, tolerance)
    mesh = generate(plain)
    columns = columns_of(layer, mesh, cuts, scale) if layer else []
    if columns:
        inner = shapely.MultiLineString(paths) - section.exterior.buffer(mesh.tolerance)
        columns = short_of(columns, inner, 2 * mesh.tolerance)
    if columns:
        faces = planar_faces(zones, [*paths, *columns], nodes_wanted, tolerance)
        # The slack keeps gmsh from halving an edge of the first mesh for a rounding error.
        layered = generate(completed(faces, mesh, columns), slack=1.05)
        mesh = replace(layered, vertices=mesh.vertices)
    if strands is not None:
        # With so large a size gmsh adds no nodes of its own.
        faces = on_strands(plain, mesh, strands)
        triangulation = triangulate(faces, spots[:0], size, section.length / size)
        lined_up = _checked(*triangulation, faces, section, size * scale, tolerance)
        mesh = replace(lined_up, vertices=mesh.vertices)
    return mesh.cut_along(cuts) if cuts else mesh


def _checked(
    nodes: Floats,
    triangles: Indices,
    owners: Indices,
    faces: Sequence[Face],
    section: Polygon,
    size: float,
    tolerance: float,
) -> Mesh:
    """gmsh's triangles as a mesh, if they fill the section."""
    # Neighbours in space become neighbours in memory, which speeds up all work on the mesh.
    bands = np.argsort(np.argsort(nodes[:, 0], kind="stable")) // int(np.sqrt(len(nodes)))
    order = np.lexsort((nodes[:, 1], bands))
    nodes, triangles = nodes[order], np.argsort(order)[triangles]

    first, second = (nodes[triangles[:, 1:]] - nodes[triangles[:, :1]]).transpose(1, 2, 0)
    areas = (first[0] * second[1] - first[1] * second[0]) / 2
    if not areas.all() or abs(np.abs(areas).sum() - section.area) > tolerance * section.length:
        raise MeshError("the mesh does not fill the section; look for a sliver among the zones")
    triangles[areas < 0] = triangles[areas < 0, ::-1]
    # Welding moves a line by up to the tolerance, and the line must still be found afterwards.
    vertices = np.concatenate([part for f in faces for part in (*f.rings, *f.lines, f.points)])
    return Mesh(nodes, triangles, owners, size, 1.5 * tolerance, np.unique(vertices, axis=0))


def _tips(barriers: Sequence[Floats], section: Polygon, tolerance: float) -> Floats:
    """The ends and bends of barriers inside the section, round which the flow turns."""
    vertices = np.concatenate([np.empty((0, 2)), *barriers])
    return vertices[shapely.contains_xy(section.buffer(-tolerance), vertices)]
