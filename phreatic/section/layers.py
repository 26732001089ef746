"""A layer is the zones of one material that touch each other."""

from functools import lru_cache

import numpy as np
import shapely

from phreatic.section.section import Floats, Section


@lru_cache(maxsize=64)
def layer_top(section: Section, zone: int) -> Floats:
    """The top of a zone's layer from left to right, with two points at the x of a step."""
    body = section.shapes[zone]
    others = [
        shape
        for index, shape in enumerate(section.shapes)
        if index != zone and section.materials[index] == section.materials[zone]
    ]
    while touching := [shape for shape in others if shape.intersects(body)]:
        others = [shape for shape in others if not shape.intersects(body)]
        body = shapely.union_all([body, *touching])
    edges = np.unique(shapely.get_coordinates(body)[:, 0])
    sides = np.column_stack([edges[:-1], edges[1:]])[np.diff(edges) > 1e-3 * section.tolerance]
    # The top is straight between vertices. Two points inside a span give it clear of any step.
    x, (_, bottom, _, top) = (sides @ [[2, 1], [1, 2]] / 3).ravel(), body.bounds
    verticals = shapely.linestrings(np.column_stack([x, x]), np.tile([bottom, top], (len(x), 1)))
    levels = shapely.bounds(shapely.intersection(verticals, body))[:, 3].reshape(-1, 2)
    points = np.column_stack([sides.ravel(), (levels @ [[2, -1], [-1, 2]]).ravel()])
    return points[np.isfinite(points[:, 1])]


def cover_over(section: Section, zone: int) -> float:
    """The greatest thickness of other materials above a zone's layer."""
    top = layer_top(section, zone)
    corners = section.ground[:, 0]
    x = np.union1d(top[:, 0], corners[(top[0, 0] < corners) & (corners < top[-1, 0])])
    x = np.concatenate([x[:-1] + 1e-6 * np.diff(x), x[1:] - 1e-6 * np.diff(x)])
    y = np.interp(x, *top.T)
    is_there = shapely.dwithin(section.shapes[zone], shapely.points(x, y), section.tolerance)
    return float(np.max((section.ground_level(x) - y)[is_there], initial=0.0))
