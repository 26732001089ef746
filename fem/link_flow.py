"""The compiled law of the flow in one link, which docs/seepage-theory.md gives."""

import math

import numpy as np

from fem.kernel_cache import inlined
from fem.tables import CONDUCTIVITY, POTENTIAL, PRESSURE, ROWS_PER_DECADE, SATURATION
from meshing.mesh import Floats

_ROWS_PER_LOG = ROWS_PER_DECADE / math.log(10)  # log is far quicker than log10
# As arguments these are numpy's, since numba compiles a callee anew for each plain int.
_CONDUCTIVITY, _SATURATION = np.array([CONDUCTIVITY, SATURATION], dtype=np.int64)
_FADE = 3  # a correcting link opens between pressure heads of 1 and this many lengths

End = tuple[float, int]
"""A pressure head, and its row in the table."""


@inlined
def unsigned(index: int) -> int:
    """The same, but the compiler now knows that it does not count from the end of an array."""
    return index & 0xFFFFFFFF


@inlined
def row_at(table: Floats, pressure: float) -> int:
    """The row at the wet end of the stretch that holds a pressure; -1 when saturated."""
    if pressure >= 0:
        return -1
    if pressure >= table[0, 1, PRESSURE]:
        return 0
    if pressure >= table[0, 2, PRESSURE]:
        return 1
    if pressure > table[0, -2, PRESSURE]:
        return 2 + unsigned(int(_ROWS_PER_LOG * math.log(pressure / table[0, 2, PRESSURE])))
    return table.shape[1] - 2


@inlined
def read(table: Floats, curve: int, column: int, row: int, pressure: float) -> tuple[float, float]:
    """A column's value at a pressure in that row's stretch, and its slope."""
    if row < 0:
        return table[curve, 0, column], 0.0
    dry = table[curve, row + 1, PRESSURE]
    rise = table[curve, row, column] - table[curve, row + 1, column]
    slope = rise / (table[curve, row, PRESSURE] - dry)
    return table[curve, row + 1, column] + slope * max(pressure - dry, 0.0), slope


@inlined
def _state(table: Floats, curve: int, pressure: float, row: int) -> tuple[float, int, float, float]:
    """The pressure, its row, the relative conductivity and that one's slope."""
    conductivity, slope = read(table, curve, _CONDUCTIVITY, row, pressure)
    return pressure, row, conductivity, slope


@inlined
def _integral(table: Floats, curve: int, wet: tuple, dry: tuple) -> float:
    """The integral of relative conductivity between two states, without cancellation."""
    if wet[1] >= dry[1]:
        return (wet[0] - dry[0]) * (wet[2] + dry[2]) / 2
    upper, lower = wet[1] + 1, dry[1]
    top = (wet[0] - table[curve, upper, PRESSURE]) * (wet[2] + table[curve, upper, CONDUCTIVITY])
    bottom = (table[curve, lower, PRESSURE] - dry[0]) * (dry[2] + table[curve, lower, CONDUCTIVITY])
    return (top + bottom) / 2 + (table[curve, upper, POTENTIAL] - table[curve, lower, POTENTIAL])


@inlined
def _downstream(
    table: Floats, curve: int, source: End, target: End, drop: float
) -> tuple[float, float, float]:
    """Flow over conductance towards the end of lower head, and its slopes in both pressures."""
    at_rest = source[0] + drop  # the target's pressure if nothing flowed
    start = _state(table, curve, source[0], source[1])
    still = _state(table, curve, at_rest, row_at(table, at_rest))
    end = _state(table, curve, target[0], target[1])
    potential = _integral(table, curve, still, end)
    if drop == 0:
        return potential, still[2], -end[2]
    wet, dry = (still, start) if drop > 0 else (start, still)
    mean = _integral(table, curve, wet, dry) / abs(drop)
    if mean <= 0:
        return 0.0, 0.0, 0.0
    weight = start[2] / mean
    weight_slope = (start[3] - weight * (still[2] - start[2]) / drop) / mean
    return weight * potential, weight * still[2] + weight_slope * potential, -weight * end[2]


@inlined
def _fading(
    table: Floats, curve: int, first: float, second: float, drop: float, length: float
) -> tuple[float, float, float]:
    """The same for a link of negative conductance, which must close before either end dries."""
    high, low = min(first, second) - length, min(first, second) - _FADE * length
    wet = _state(table, curve, high, row_at(table, high))
    dry = _state(table, curve, low, row_at(table, low))
    span, loss = wet[0] - dry[0], first - second + drop
    share, slope = _integral(table, curve, wet, dry) / span, loss * (wet[2] - dry[2]) / span
    if first < second:
        return share * loss, share + slope, -share
    return share * loss, share, slope - share


@inlined
def link_drive(
    table: Floats, curve: int, first: End, second: End, drop: float, fade: float
) -> tuple[float, float, float]:
    """Flow over conductance from the first end to the second, and its slopes in both pressures."""
    loss = first[0] - second[0] + drop
    if min(first[0], second[0]) >= _FADE * fade or table[curve, -1, CONDUCTIVITY] == 1:
        return loss, 1.0, -1.0
    if fade > 0:
        return _fading(table, curve, first[0], second[0], drop, fade)
    source, target, fall = (first, second, drop) if loss >= 0 else (second, first, -drop)
    drive, by_source, by_target = _downstream(table, curve, source, target, fall)
    return (drive, by_source, by_target) if loss >= 0 else (-drive, -by_target, -by_source)


@inlined
def filled(
    table: Floats, curve: int, own: End, other: float, drop: float
) -> tuple[float, float, float]:
    """The share of a sloping link's yield that one end holds, and its slopes in both pressures.

    The lower end holds the water that stands in the link, and the upper that which falls above it.
    """
    level = (other if drop > 0 else own[0]) / abs(drop)
    standing, rate = min(max(level, 0.0), 1.0), (0 <= level < 1) / abs(drop)
    if drop < 0:
        return standing, rate, 0.0
    falling, slope = read(table, curve, _SATURATION, own[1], own[0])
    return falling * (1 - standing), slope * (1 - standing), -falling * rate
