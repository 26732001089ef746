"""Strips cut for one section, water and set of surcharges. New soils reuse them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import shapely

from lem._checks import Floats
from lem.loads import Surcharge
from lem.ponds import Pond, pond_edges, pond_level
from lem.section import View
from lem.strips import Strips, cut_strips
from lem.water import PiezometricLine, PressureField, Water

# As shares of the section's height. A mesh's phreatic line only divides moist from saturated
# weight, so it may be rough; the pressure on the ground must match that just below it.
_PHREATIC_TOLERANCE = 2e-3
_POND_TOLERANCE = 1e-5

Standing = tuple[Pond, ...] | Water
"""What stands on the ground: ponds, or a water whose pressure at the ground is taken for theirs."""


class Layout(NamedTuple):
    """Strips in which every load, and every piezometric line, is linear.

    `wet` marks the layers below each water. `pond` is the pressure of each standing water on the
    ground, at each strip's two edges.
    """

    strips: Strips
    wet: dict[Water, np.ndarray]
    pond: dict[Standing, Floats]


@lru_cache(maxsize=8)
def lay_out(
    view: View,
    waters: tuple[Water, ...],
    standing: tuple[Standing, ...],
    load_ends: tuple[float, ...],
    unit_weight: float,
) -> Layout:
    """Cut a section along its waters, at shores, and at the caller's x values where loads end."""
    lines = [_water_line(view, water) for water in waters]
    breaks = view.frame.local_x(load_ends).tolist()
    for source in standing:
        if isinstance(source, PressureField):
            breaks += _pond_corners(view, source, unit_weight)
        elif isinstance(source, tuple):
            edges = pond_edges(source, view.frame.to_caller(view.ground))
            breaks += view.frame.local_x(edges).tolist()
    strips = (
        cut_strips(view.zones, view.tolerance, lines, breaks) if waters or breaks else view.strips
    )
    return Layout(
        strips,
        {water: _pressure(view, water, strips.centers, unit_weight) > 0 for water in waters},
        {source: _pond(view, source, strips, unit_weight) for source in standing},
    )


def across_strips(at_thirds: Floats) -> Floats:
    """Values at each strip's edges, of a linear function sampled at its `thirds`."""
    return at_thirds @ np.array([[2.0, -1.0], [-1.0, 2.0]])


def thirds(edges: Floats) -> Floats:
    """Two values inside each pair of edge values, where a step at the edge cannot mislead."""
    return edges @ np.array([[2.0, 1.0], [1.0, 2.0]]) / 3


def surcharge_pressure(view: View, strips: Strips, surcharges: Sequence[Surcharge]) -> Floats:
    """The surcharges' total pressure at each strip's two edges."""
    x = view.frame.caller_x(thirds(strips.sides))
    total = np.zeros_like(x)
    for load in surcharges:
        share = (x - load.from_x) / (load.to_x - load.from_x)
        total += np.interp(share, (0, 1), load.end_pressures, left=0, right=0)
    return across_strips(total)


def _pressure(view: View, water: Standing, points: Floats, unit_weight: float) -> Floats:
    """The water's signed pressure at local points; zero outside a mesh."""
    points = view.frame.to_caller(points)
    if isinstance(water, PressureField):
        return np.nan_to_num(water.at(points))
    x, y = points.T
    return unit_weight * (
        (pond_level(water, x) if isinstance(water, tuple) else water.level(x)) - y
    )


def _pond(view: View, water: Standing, strips: Strips, unit_weight: float) -> Floats:
    x, y = thirds(strips.sides), thirds(strips.top[strips.first[:-1]])
    pressure = _pressure(view, water, np.column_stack([x.ravel(), y.ravel()]), unit_weight)
    # Suction need not be linear across a strip, and must not be continued into a pond.
    pressure = across_strips(np.maximum(pressure, 0).reshape(-1, 2))
    return np.where(pressure > unit_weight * view.tolerance, pressure, 0.0)


def _water_line(view: View, water: Water) -> shapely.Geometry:
    """The boundary between the wet and the dry, across the section."""
    if isinstance(water, PiezometricLine):
        points = view.frame.to_local(water.points)[:: int(view.frame.sign)]
        left = min(view.ground[0, 0], points[0, 0]) - view.height
        right = max(view.ground[-1, 0], points[-1, 0]) + view.height
        return shapely.LineString([(left, points[0, 1]), *points, (right, points[-1, 1])])
    lines = shapely.transform(water.phreatic_lines, view.frame.to_local)
    return shapely.simplify(lines, _PHREATIC_TOLERANCE * view.height, preserve_topology=False)


def _pond_corners(view: View, field: PressureField, unit_weight: float) -> list[float]:
    """The x values where a mesh's pressure on the ground changes its slope."""
    nodes = view.frame.to_local(field.nodes)
    ground = shapely.LineString(view.ground)
    on_ground = shapely.intersects_xy(ground.buffer(100 * view.tolerance, quad_segs=1), nodes)
    depth = np.maximum(field.pressure[on_ground], 0) / unit_weight
    if len(depth) < 2:
        return []
    along = shapely.line_locate_point(ground, shapely.points(nodes[on_ground]))
    profile = shapely.LineString(np.column_stack([along, depth])[np.argsort(along)])
    profile = shapely.simplify(profile, _POND_TOLERANCE * view.height, preserve_topology=False)
    corners = shapely.line_interpolate_point(ground, shapely.get_coordinates(profile)[:, 0])
    return shapely.get_x(corners).tolist()
