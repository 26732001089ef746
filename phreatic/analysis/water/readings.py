"""Pore pressures between scattered readings."""

from collections.abc import Sequence

import numpy as np
import shapely

import lem
from phreatic.section.section import Floats, Section

Readings = Sequence[tuple[float, float, float]]

# The spline is sampled on a grid with this many cells each way, since slices read a mesh.
_CELLS = 160


def pressure_field(readings: Readings, section: Section) -> lem.PressureField:
    """A thin-plate spline through the readings. It gives no more suction than they have."""
    from scipy.interpolate import RBFInterpolator

    table = np.array(readings)
    left, bottom, right, top = section.whole.buffer(4 * section.tolerance).bounds
    x, y = np.meshgrid(_lines(left, right, table[:, 0]), _lines(bottom, top, table[:, 1]))
    nodes = np.column_stack([x.ravel(), y.ravel()])
    spline = RBFInterpolator(table[:, :2], table[:, 2], kernel="thin_plate_spline")
    pressure = np.maximum(spline(nodes), min(table[:, 2].min(), 0.0))
    index = np.arange(x.size).reshape(x.shape)
    a, b, c, d = (
        v.ravel() for v in (index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1])
    )
    triangles = np.vstack([np.column_stack([a, b, c]), np.column_stack([a, c, d])])
    return lem.PressureField(nodes, triangles, pressure)


def extrapolated_share(readings: Readings, surface: Floats, field: lem.PressureField) -> float:
    """The share of the pore pressure on a slip surface that acts outside the readings' hull."""
    line, hull = shapely.LineString(surface), shapely.MultiPoint(np.array(readings)[:, :2])
    points = shapely.line_interpolate_point(line, np.linspace(0, 1, 200), normalized=True)
    pressure = np.nan_to_num(field.at(shapely.get_coordinates(points))).clip(0)
    outside = ~shapely.dwithin(hull.convex_hull, points, line.length / 100)
    return float(pressure[outside].sum() / pressure.sum()) if pressure.any() else 0.0


def _lines(low: float, high: float, readings: Floats) -> Floats:
    """Half of the grid's lines span the section, and half the readings, which may be close."""
    even = np.linspace(low, high, _CELLS // 2 + 1)
    dense = np.quantile(readings.clip(low, high), np.linspace(0, 1, _CELLS // 2))
    lines = np.sort(np.concatenate([even, dense]))
    return lines[np.append(True, np.diff(lines) > 1e-6 * (high - low))]
