"""Look up pore pressure in a mesh."""

import math
from typing import NamedTuple

import numpy as np

from lem._checks import Floats
from lem.kernels.jit import Record, Records, entry_point, inlined, kernel, record

# The first corner, the gradients of two shape functions, and the pressure at the three corners.
TRIANGLE = record("x y second_x second_y third_x third_y first second third")
# A point in the mesh's coordinates, the triangles left to try for it, and a place in a queue.
PROBE = record("x y pressure inside", "member last waiting")
_ROUNDS = 8
# How far outside a triangle, as a share of its height, a point on the outline may be rounded.
_MARGIN = 1e-3


class Field(NamedTuple):
    """A mesh under a grid of cells. A point (x, y) lies at (sign x + shift_x, y + shift_y) in it.

    Cell i lists the triangles `members[starts[i]:starts[i + 1]]`. It `is_dry` if it lies wholly in
    the mesh, and the pressure is negative all over it.
    """

    sign: float
    shift_x: float
    shift_y: float
    cells_per_length: float
    columns: int
    rows: int
    starts: np.ndarray
    members: np.ndarray
    triangles: Records
    is_dry: np.ndarray


_NO_CELLS = np.zeros(1, np.int32), np.zeros(0, np.int32), np.zeros(0, TRIANGLE), np.zeros(0, bool)
NO_FIELD = Field(1.0, 0.0, 0.0, 1.0, 0, 0, *_NO_CELLS)


@inlined
def _cell(field: Field, x: float, y: float) -> int:
    """The cell that holds a point in the mesh's own coordinates, or −1."""
    column, row = x * field.cells_per_length, y * field.cells_per_length
    is_on_grid = 0 <= column < field.columns and 0 <= row < field.rows
    return int(row) * field.columns + int(column) if is_on_grid else -1


@inlined
def _interpolate(triangle: Record, x: float, y: float) -> tuple[float, float]:
    """The pressure at a point, and its least shape function, which is negative outside."""
    dx, dy = x - triangle.x, y - triangle.y
    second = triangle.second_x * dx + triangle.second_y * dy
    third = triangle.third_x * dx + triangle.third_y * dy
    first = 1 - second - third
    pressure = first * triangle.first + second * triangle.second + third * triangle.third
    return pressure, min(min(second, third), first)


@kernel
def field_pressure(field: Field, x: float, y: float) -> float:
    """The pressure at a point; NaN outside the mesh."""
    x, y = field.sign * x + field.shift_x, y + field.shift_y
    cell, pressure, best = _cell(field, x, y), math.nan, -_MARGIN
    if cell < 0:
        return pressure
    for member in range(field.starts[cell], field.starts[cell + 1]):
        value, inside = _interpolate(field.triangles[field.members[member]], x, y)
        if inside > best:
            best, pressure = inside, value
            if inside >= 0:
                break
    return pressure


@kernel
def probe_bases(field: Field, slices: Records, probes: Records, needs_suction: bool) -> None:
    """Find the pressure at the middle of most bases. At the others, `inside` is negative.

    Each round tries one more triangle for every point that still waits. It has no branch that
    depends on the answer, so the processor can fetch many triangles from memory at once.
    Unless it `needs_suction`, any negative pressure may stand for another.
    """
    count = 0
    for index in range(len(slices)):
        base, probe = slices[index], probes[index]
        x = field.sign * ((base.left + base.right) / 2) + field.shift_x
        y = (base.base_left + base.base_right) / 2 + field.shift_y
        cell = _cell(field, x, y)
        probe.x, probe.y, probe.inside = x, y, -1.0
        if cell < 0:
            continue
        if field.is_dry[cell] and not needs_suction:
            probe.pressure, probe.inside = -1.0, 0.0
            continue
        probe.member, probe.last = field.starts[cell], field.starts[cell + 1]
        if probe.member < probe.last:
            probes[np.uint64(count)].waiting = index  # numba tests the sign of a signed index
            count += 1
    for tried in range(_ROUNDS):
        waiting, count = count, 0
        for place in range(waiting):
            index = probes[place].waiting
            probe = probes[np.uint64(index)]
            member = probe.member + tried
            triangle = field.triangles[np.uint32(field.members[np.uint64(member)])]
            value, inside = _interpolate(triangle, probe.x, probe.y)
            probe.pressure, probe.inside = value, inside
            probes[np.uint64(count)].waiting = index
            count += (inside < 0) & (member + 1 < probe.last)


@entry_point
def sample_field(field: Field, points: Floats, pressure: Floats) -> None:
    """Write the pressure at each point."""
    for i in range(len(points)):
        pressure[i] = field_pressure(field, points[i, 0], points[i, 1])
