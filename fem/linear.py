"""Sparse factorisations that share one pattern and one ordering."""

from collections.abc import Callable

import numpy as np
from scipy.sparse import csc_array
from scipy.sparse.csgraph import reverse_cuthill_mckee
from scipy.sparse.linalg import splu

from meshing.mesh import Floats, Indices

Solver = Callable[[Floats], Floats]

# The matrices are diagonally dominant by columns, or nearly so, and need no pivoting.
_SUPERLU = {"diag_pivot_thresh": 0, "relax": 1, "panel_size": 1, "options": {"SymmetricMode": True}}


class Factoriser:
    """Factorises matrices with a diagonal and two entries for each of (k, 2) links."""

    def __init__(self, ends: Indices, count: int) -> None:
        nodes = np.arange(count)
        self._rows = np.concatenate([nodes, ends[:, 1], ends[:, 0]]).astype(np.int32)
        self._columns = np.concatenate([nodes, ends[:, 0], ends[:, 1]]).astype(np.int32)
        pattern = csc_array((np.ones(len(self._rows)), (self._rows, self._columns)))
        # Minimum degree does much better on nodes that are first numbered by neighbourhood.
        self._renumber(reverse_cuthill_mckee(pattern, symmetric_mode=True))
        self._elimination: Indices | None = None

    def factorise(self, diagonal: Floats, by_first: Floats, by_second: Floats) -> Solver:
        """Entries are in each link's first column and second row, and the other way about.

        The first matrix decides the ordering of all. Raises RuntimeError for a singular matrix.
        """
        ordered = self._elimination is not None
        # Not sooner, since confined flow needs no second matrix.
        if self._elimination is not None and self._order is not self._elimination:
            self._renumber(self._elimination)
        values = np.bincount(self._slots, np.concatenate([diagonal, by_first, by_second]))
        matrix = csc_array((values, self._indices, self._starts), copy=True)
        if ordered:
            matrix.eliminate_zeros()
        factors = splu(matrix, "NATURAL" if ordered else "MMD_AT_PLUS_A", **_SUPERLU)
        order, position = self._order, self._position
        if not ordered:
            self._elimination = order[np.argsort(factors.perm_c)]
        return lambda right: factors.solve(right[order])[position]

    def _renumber(self, order: Indices) -> None:
        count = len(order)
        self._order, self._position = order, np.argsort(order)
        keys = self._position[self._columns] * count + self._position[self._rows]
        keys, self._slots = np.unique(keys, return_inverse=True)
        self._indices = (keys % count).astype(np.int32)
        self._starts = np.searchsorted(keys, np.arange(count + 1) * count).astype(np.int32)
