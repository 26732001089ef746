"""Compiled loops over links and nodes."""

import hashlib
import inspect
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numba import config

from fem import link_flow, tables
from fem.kernel_cache import cached, inlined
from fem.link_flow import End, filled, link_drive, read, row_at, unsigned
from fem.network import Links
from fem.tables import CONDUCTIVITY, POTENTIAL, PRESSURE, SATURATION
from meshing.mesh import Floats, Indices, Mask

_WETTEST: Any = np.int64(0)  # numba would compile a callee anew for a plain int
_SOURCES = b"".join(Path(inspect.getfile(each)).read_bytes() for each in (link_flow, tables))


def _cached(function: Callable[..., None]) -> Callable[..., None]:
    # numba names the cache after the function, and misses edits to other files that it compiles in.
    function.__qualname__ += f"_{hashlib.sha256(_SOURCES).hexdigest()[:12]}"
    return cached(function)


class Sinks(NamedTuple):
    """What leaves each node other than by its links. Storage is already divided by the step."""

    pores: Floats
    """(n, curves), times the effective saturation."""
    elastic: Floats
    """(n, 2), times the pressure head where that is negative and where it is positive."""
    yields: Floats
    """(k,) of each link in a sharp-surface soil, times its share that is full."""
    drainage: Floats
    """(n, curves), times the relative conductivity."""
    source: Floats
    """(n,), subtracted."""
    screens: Floats = np.empty((0, 2))
    """(n, 2), or none: a conductance, times the excess of the pressure head over a threshold."""


@inlined
def _sink(table: Floats, sinks: Sinks, node: int, own: End) -> tuple[float, float]:
    pressure, row = own
    slope = sinks.elastic[node, int(pressure >= 0)]
    outflow = slope * pressure - sinks.source[node]
    if len(sinks.screens) and pressure > sinks.screens[node, 1]:
        outflow += sinks.screens[node, 0] * (pressure - sinks.screens[node, 1])
        slope += sinks.screens[node, 0]
    for curve in range(len(table)):
        for weight, column in (
            (sinks.pores[node, curve], SATURATION),
            (sinks.drainage[node, curve], CONDUCTIVITY),
        ):
            if weight > 0:
                value, rate = read(table, curve, column, row, pressure)
                outflow += weight * value
                slope += weight * rate
    return outflow, slope


def linearised(table: Floats, links: Links, sinks: Sinks, pressure: Floats) -> list[Floats]:
    """The arrays of a `State`, from its `outflow` on."""
    nodes, count = len(pressure), len(links.ends)
    terms = [np.empty(shape) for shape in (nodes, nodes, count, (count, 2), nodes, nodes)]
    _linearise(table, links, sinks, pressure, np.empty(nodes, dtype=np.int64), *terms)
    return terms


@_cached
def _linearise(
    table: Floats,
    links: Links,
    sinks: Sinks,
    pressure: Floats,
    rows: Indices,
    outflow: Floats,
    diagonal: Floats,
    drives: Floats,
    slopes: Floats,
    given: Floats,
    gross: Floats,
) -> None:
    for node in range(len(pressure)):
        rows[node] = row_at(table, pressure[node])
        outflow[node], diagonal[node] = _sink(table, sinks, node, (pressure[node], rows[node]))
        given[node], gross[node] = 0.0, abs(sinks.source[node])
    for link in range(len(links.ends)):
        first, second = unsigned(links.ends[link, 0]), unsigned(links.ends[link, 1])
        curve = unsigned(links.curve[link])
        conductance = links.conductance[link]
        fade = links.length[link] if conductance < 0 else 0.0
        one, other = (pressure[first], rows[first]), (pressure[second], rows[second])
        drive, by_first, by_second = link_drive(table, curve, one, other, links.drop[link], fade)
        flow, by_first, by_second = (
            conductance * drive,
            conductance * by_first,
            conductance * by_second,
        )
        drives[link], slopes[link, 0], slopes[link, 1] = drive, by_first, by_second
        given[first] += flow
        given[second] -= flow
        gross[first] += abs(flow)
        gross[second] += abs(flow)
        diagonal[first] += by_first
        diagonal[second] -= by_second
        for end in range(2 if sinks.yields[link] > 0 else 0):
            own, far, sign = links.ends[link, end], links.ends[link, 1 - end], 1 - 2 * end
            share, by_own, by_other = filled(
                table, curve, (pressure[own], rows[own]), pressure[far], sign * links.drop[link]
            )
            outflow[own] += sinks.yields[link] * share
            diagonal[own] += sinks.yields[link] * by_own
            slopes[link, 1 - end] += sign * sinks.yields[link] * by_other
    for node in range(len(pressure)):
        outflow[node] += given[node]


@inlined
def _balance(
    table: Floats, links: Links, sinks: Sinks, pressure: Floats, node: int, trial: float
) -> tuple[float, float, float]:
    """One node's net outflow at a trial pressure, its slope, and its rounding error."""
    own = trial, row_at(table, trial)
    outflow, slope = _sink(table, sinks, node, own)
    gross = abs(sinks.source[node])
    for index in range(links.start[node], links.start[node + 1]):
        link = unsigned(links.of_node[unsigned(index)])
        other, drop = links.ends[link, 1], links.drop[link]
        if other == node:
            other, drop = links.ends[link, 0], -drop
        curve, beyond = unsigned(links.curve[link]), pressure[unsigned(other)]
        conductance = links.conductance[link]
        fade = links.length[link] if conductance < 0 else 0.0
        drive, by_own, _ = link_drive(
            table, curve, own, (beyond, row_at(table, beyond)), drop, fade
        )
        outflow += conductance * drive
        slope += conductance * by_own
        gross += abs(conductance * drive)
        if sinks.yields[link] > 0:
            share, by_own, _ = filled(table, curve, own, beyond, drop)
            outflow += sinks.yields[link] * share
            slope += sinks.yields[link] * by_own
    return outflow, slope, 1e-15 * (gross + abs(slope * trial))


@inlined
def _split(table: Floats, low: float, high: float) -> float:
    """A pressure inside a bracket: a kink of the table if there is one, or else the middle."""
    for row in range(3):
        if low < table[0, row, PRESSURE] < high:
            return table[0, row, PRESSURE]
    if high == np.inf:
        return 2 * low - table[0, 2, PRESSURE]
    return -math.sqrt(low * high) if high < table[0, 1, PRESSURE] else (low + high) / 2


@_cached
def relax(
    table: Floats,
    links: Links,
    sinks: Sinks,
    pressure: Floats,
    order: Indices,
    lowest: Floats,
    ceiling: Floats,
    slack: Floats,
    unsettled: Mask,
) -> None:
    """Balance each node in turn against its neighbours, in place: nonlinear Gauss-Seidel.

    A node whose net outflow is within its `slack` stays as it is. Only `unsettled` nodes are
    looked at, and one that moves unsettles its neighbours.
    """
    for node in order:
        if not unsettled[node]:
            continue
        low, high, trial, enough = lowest[node], ceiling[node], pressure[node], 0.0
        for attempt in range(60):
            outflow, slope, rounding = _balance(table, links, sinks, pressure, node, trial)
            low, high = (low, trial) if outflow > 0 else (trial, high)
            if abs(outflow) <= (enough or slack[node]) + rounding or high <= low:
                break
            enough = enough or 1e-2 * abs(outflow)
            guess = trial - outflow / slope if slope > 0 else math.copysign(np.inf, -outflow)
            if low < guess < high and guess * trial >= 0 and attempt % 4 != 3:
                trial, previous = guess, trial
                if min(trial, previous) > 0 and abs(trial - previous) < 0.1 * previous:
                    break  # nearly linear, so not worth checking
            elif guess >= high == ceiling[node] < np.inf:
                trial = high
            elif guess <= low == table[0, 1, PRESSURE] == lowest[node] and trial <= 0:
                trial = low
            else:
                trial = _split(table, low, high)
        unsettled[node] = False
        if trial != pressure[node]:
            pressure[node] = trial
            for index in range(links.start[node], links.start[node + 1]):
                for end in range(2):
                    unsettled[links.ends[links.of_node[index], end]] = True


@inlined
def _capacity(table: Floats, weights: Floats, node: int, row: int) -> float:
    total = 0.0
    for curve in range(len(table)):
        for column in (CONDUCTIVITY, POTENTIAL, SATURATION):
            total += weights[node, curve, column] * table[curve, row, column]
    return total


@inlined
def _pressure_at(table: Floats, weights: Floats, node: int, capacity: float) -> float:
    upper, lower = _WETTEST, table.shape[1] - 1
    while lower - upper > 1:
        middle = (upper + lower) // 2
        if _capacity(table, weights, node, middle) > capacity:
            upper = middle
        else:
            lower = middle
    wet, dry = _capacity(table, weights, node, upper), _capacity(table, weights, node, lower)
    share = min((wet - capacity) / (wet - dry), 1.0) if wet > dry else 0.0
    return table[0, upper, PRESSURE] * (1 - share) + table[0, lower, PRESSURE] * share


@_cached
def advance(table: Floats, weights: Floats, pressure: Floats, step: Floats) -> None:
    """Step `pressure` in place, in each node's capacity to shed water, rather than in its pressure.

    The capacity is the sum of the table's columns times the node's (n, curves, 4) weights. The
    equations are nearly linear in it, where in dry soil they are exponential in pressure.
    """
    for node in range(len(pressure)):
        start, row = pressure[node], row_at(table, pressure[node])
        pressure[node] += step[node]
        if row == row_at(table, pressure[node]):
            continue
        full, saturated_slope = _capacity(table, weights, node, _WETTEST), 0.0
        for curve in range(len(table)):
            saturated_slope += weights[node, curve, POTENTIAL]
        now, slope = full + saturated_slope * start, saturated_slope
        if row >= 0:
            wet = _capacity(table, weights, node, row)
            dry = _capacity(table, weights, node, row + 1)
            slope = (wet - dry) / (table[0, row, PRESSURE] - table[0, row + 1, PRESSURE])
            now = dry + slope * (start - table[0, row + 1, PRESSURE])
        target = max(now + slope * step[node], 1e-3 * now)
        if slope > 0 and target >= full:
            pressure[node] = (target - full) / saturated_slope
        elif slope > 0:
            pressure[node] = _pressure_at(table, weights, node, target)


def is_compiled() -> bool:
    """False if the next analysis will first spend some seconds compiling. Compiles nothing."""
    kernel: Any = _linearise
    if config.DISABLE_JIT or kernel.signatures:
        return True
    folder = kernel.stats.cache_path
    return folder is not None and any(Path(folder).glob(f"*{kernel.__qualname__}*.nbc"))
