"""Zones and lines as one planar graph, so that neighbours share their edges."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from meshing.mesh import Floats
from meshing.outline import weld


@dataclass(frozen=True)
class Face:
    """A piece of one zone, with the loose lines and points inside it."""

    zone: int
    rings: list[Floats]
    """The outline and then any holes, each closed."""
    lines: list[Floats]
    points: Floats
    complete: bool = False
    """It takes no nodes inside it but `points` and those on its lines."""


def planar_faces(
    zones: Sequence[Polygon | MultiPolygon],
    lines: Sequence[Floats],
    points: Floats,
    tolerance: float,
) -> list[Face]:
    """Split zones along lines, with a vertex wherever two meet. What lies outside is dropped."""
    rings = shapely.get_rings(shapely.get_parts(zones))
    borders = shapely.multilinestrings(rings)
    extras = [_pulled_onto(borders, path, tolerance) for path in [*lines, *points[:, None]]]
    paths = weld([*map(shapely.get_coordinates, rings), *extras], tolerance)
    # Crossings make new vertices, which may in turn fall a hair's breadth from others.
    paths = weld(_noded(paths) + [path for path in paths if len(path) == 1], tolerance)
    pieces = [shapely.LineString(path) for path in _noded(paths)]
    polygons, bridges, dangles, _ = map(shapely.get_parts, shapely.polygonize_full(pieces))
    loose = np.concatenate([bridges, dangles])
    middles = shapely.line_interpolate_point(loose, 0.5, normalized=True)
    vertices = {tuple(vertex) for vertex in shapely.get_coordinates(pieces)}
    free = np.reshape(sorted({tuple(p[0]) for p in paths if len(p) == 1} - vertices), (-1, 2))

    faces = []
    for polygon in polygons:
        owners = np.flatnonzero(shapely.intersects(zones, polygon.representative_point()))
        if len(owners):
            faces.append(
                Face(
                    zone=int(owners[0]),
                    rings=[shapely.get_coordinates(ring) for ring in shapely.get_rings(polygon)],
                    lines=list(map(shapely.get_coordinates, loose[polygon.contains(middles)])),
                    points=free[shapely.contains_xy(polygon, free)],
                )
            )
    return faces


def _noded(paths: Sequence[Floats]) -> list[Floats]:
    linework = shapely.union_all([shapely.LineString(path) for path in paths if len(path) > 1])
    return [shapely.get_coordinates(line) for line in shapely.get_parts(linework)]


def _pulled_onto(borders: shapely.Geometry, path: Floats, tolerance: float) -> Floats:
    """Move vertices that nearly touch a border onto it, so that welding does not bend it."""
    links = shapely.shortest_line(shapely.points(path), borders)
    feet = shapely.get_coordinates(links)[1::2]
    return np.where(shapely.length(links)[:, None] <= tolerance, feet, path)
