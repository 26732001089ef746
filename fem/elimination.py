"""Compiled loops of a multifrontal LU factorisation, for a symmetric pattern and no pivoting.

A front is a small dense matrix. Its first rows are eliminated together, and what that leaves of
the others is added to the front's parent.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fem.kernel_cache import cached
from meshing.mesh import Floats

# numba tests a signed index for being negative, which keeps it from vectorising a loop.
Unsigned = NDArray[np.uint32]
_0, _1 = np.arange(2, dtype=np.uint64)


class Fronts(NamedTuple):
    """The fronts in the order of their elimination, with each after all its descendants."""

    pivots: Unsigned
    """How many of its rows each eliminates."""
    parents: Unsigned
    homes: Unsigned
    """Where each starts in the room that they work in."""
    row_starts: Unsigned
    """Front i has the nodes `rows[row_starts[i]:row_starts[i + 1]]`."""
    rows: Unsigned
    in_parent: Unsigned
    """For each of `rows` but the pivots, the same node's row in the front's parent."""
    entry_starts: Unsigned
    """The same as `row_starts`, for `entries` and `places`."""
    entries: Unsigned
    """Indices of the matrix's `values`."""
    places: Unsigned
    """Where each of those goes in its front."""


@cached
def eliminate(fronts: Fronts, values: Floats, factors: Floats, dense: Floats) -> bool:
    """Fill `factors` row by row, with the pivots inverted. False if the matrix is singular.

    `dense` is the room to work in, and starts as zeros.
    """
    pivots, parents, homes, row_starts, _, in_parent, entry_starts, entries, places = fronts
    stored = _0
    for front in range(len(pivots)):
        start, width, home, parent = row_starts[front], pivots[front], homes[front], parents[front]
        size = row_starts[front + 1] - start
        parent_size = row_starts[parent + _1] - row_starts[parent]
        for i in range(entry_starts[front], entry_starts[front + 1]):
            dense[home + places[i]] += values[entries[i]]
        for i in range(size):
            row, k = home + i * size, _0
            before = i if i < width else width
            # Up to four pivots at a time, so that the row is read and written a quarter as often.
            while k < before:
                p = q = r = s = home + k * size
                b = c = d = 0.0
                a = dense[row + k] = dense[row + k] * dense[p + k]
                k += _1
                if k < before:
                    q, left = p + size, dense[row + k] - a * dense[p + k]
                    b = dense[row + k] = left * dense[q + k]
                    k += _1
                if k < before:
                    r, left = q + size, dense[row + k] - a * dense[p + k] - b * dense[q + k]
                    c = dense[row + k] = left * dense[r + k]
                    k += _1
                if k < before:
                    s, left = r + size, dense[row + k] - a * dense[p + k] - b * dense[q + k]
                    d = dense[row + k] = (left - c * dense[r + k]) * dense[s + k]
                    k += _1
                if a != 0 or b != 0 or c != 0 or d != 0:
                    for j in range(k, size):
                        upper = a * dense[p + j] + b * dense[q + j]
                        dense[row + j] -= upper + (c * dense[r + j] + d * dense[s + j])
            kept = width
            if i < width:
                if not abs(dense[row + i]) > 0:
                    return False
                dense[row + i], kept = 1 / dense[row + i], size
            for j in range(kept):
                factors[stored + j] = dense[row + j]
            stored += kept
            target = homes[parent] + in_parent[start + i] * parent_size
            for j in range(kept, size):
                dense[target + in_parent[start + j]] += dense[row + j]
        for i in range(size * size):
            dense[home + i] = 0.0
    return True


@cached
def substitute(fronts: Fronts, factors: Floats, x: Floats) -> None:
    """Turn a right-hand side into the solution, in place."""
    pivots, row_starts, rows = fronts.pivots, fronts.row_starts, fronts.rows
    at = _0
    for front in range(len(pivots)):
        start, width = row_starts[front], pivots[front]
        size = row_starts[front + 1] - start
        for i in range(size):
            total = 0.0
            for j in range(i if i < width else width):
                total += factors[at + j] * x[rows[start + j]]
            x[rows[start + i]] -= total
            at += size if i < width else width
    for front in range(len(pivots) - 1, -1, -1):
        start, width = row_starts[front], pivots[front]
        size = row_starts[front + 1] - start
        at -= (size - width) * width
        for done in range(width):
            i, total = width - _1 - done, 0.0
            at -= size
            for back in range(size - _1 - i):  # the newest last, which lets the rows overlap
                j = size - _1 - back
                total += factors[at + j] * x[rows[start + j]]
            x[rows[start + i]] = (x[rows[start + i]] - total) * factors[at + i]
