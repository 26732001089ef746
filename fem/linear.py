"""Sparse factorisations that share one pattern and one analysis of it.

SuperLU would analyse the pattern again for each matrix, and takes several times as long.
"""

from collections.abc import Callable

import numpy as np

from fem.dissection import Tree, dissect
from fem.elimination import Fronts, eliminate, substitute
from meshing.mesh import Floats, Indices

Solver = Callable[[Floats], Floats]


class Factoriser:
    """Factorises matrices with a diagonal and two entries for each of (k, 2) links between points.

    They must be diagonally dominant by columns, or nearly so, since there is no pivoting.
    """

    def __init__(self, ends: Indices, points: Floats) -> None:
        self._fronts, self._room = _fronts(ends, dissect(ends, points))
        pivots, sizes = self._fronts.pivots, np.diff(self._fronts.row_starts)
        self._stored = int((pivots * (2 * sizes - pivots)).sum(dtype=np.int64))

    def factorise(self, diagonal: Floats, by_first: Floats, by_second: Floats) -> Solver:
        """Entries are in each link's first column and second row, and the other way about.

        Raises RuntimeError for a singular matrix.
        """
        values, factors = np.concatenate([diagonal, by_first, by_second]), np.empty(self._stored)
        if not eliminate(self._fronts, values, factors, np.zeros(self._room)):
            raise RuntimeError("the matrix is singular")

        def solve(right: Floats) -> Floats:
            solution = np.array(right, dtype=float)
            substitute(self._fronts, factors, solution)
            return solution

        return solve


def _fronts(ends: Indices, tree: Tree) -> tuple[Fronts, int]:
    """A front for each group of the tree, and the room that they need to work in."""
    count, order = len(tree.groups), np.argsort(tree.groups, kind="stable")
    positions, groups = np.argsort(order), tree.groups[order]
    first, second = positions[ends.T]
    earlier, later = np.minimum(first, second), np.maximum(first, second)
    keys = _row_keys(groups[earlier], later, groups, tree.parents)
    owners, rows = np.divmod(keys, count)
    sizes, pivots = (np.bincount(each, minlength=len(tree.parents)) for each in (owners, groups))
    row_starts = np.r_[0, np.cumsum(sizes)]

    def row_in(fronts: Indices, nodes: Indices) -> Indices:
        return np.searchsorted(keys, fronts * count + nodes) - row_starts[fronts]

    # Only a front and its ancestors are in use at one time, so those of one depth share a place.
    room = np.zeros(tree.depths.max() + 1, dtype=np.intp)
    np.maximum.at(room, tree.depths, sizes**2)
    homes = (np.cumsum(room) - room)[tree.depths]

    own = np.arange(count) - (np.cumsum(pivots) - pivots)[groups]
    near, far = own[earlier], row_in(groups[earlier], later)
    one, other = np.where(first < second, near, far), np.where(first < second, far, near)
    fronts = np.r_[tree.groups, groups[earlier], groups[earlier]]
    places = np.r_[own[positions], other, one] * sizes[fronts] + np.r_[own[positions], one, other]
    entries = np.argsort(fronts, kind="stable")
    parts = (
        pivots,
        tree.parents,
        homes,
        row_starts,
        order[rows],
        row_in(tree.parents[owners], rows),
        np.r_[0, np.cumsum(np.bincount(fronts, minlength=len(sizes)))],
        entries,
        places[entries],
    )
    return Fronts(*(part.astype(np.uint32) for part in parts)), int(room.sum())


def _row_keys(fronts: Indices, nodes: Indices, groups: Indices, parents: Indices) -> Indices:
    """Every row of every front, as the front times the number of nodes plus the node, in order.

    A node is a row of each front that is linked to it, and of all from there up to its own.
    """
    count = len(groups)
    keys = [groups * count + np.arange(count)]
    while (below := fronts < groups[nodes]).any():
        keys.append(_distinct((fronts * count + nodes)[below]))
        fronts, nodes = np.divmod(keys[-1], count)
        fronts = parents[fronts]
    return _distinct(np.concatenate(keys))


def _distinct(keys: Indices) -> Indices:
    """As `np.unique`, which takes several times as long."""
    keys = np.sort(keys)
    return keys[np.diff(keys, prepend=-1) > 0]
