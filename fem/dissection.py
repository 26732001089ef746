"""Nested dissection: an order of elimination that keeps the factors of a mesh's matrix sparse.

A line of nodes cuts the mesh in two, other lines cut each half, and so on. Each line is eliminated
after the two parts that it separates. All the parts of one depth are cut at once.
"""

from typing import NamedTuple

import numpy as np

from meshing.mesh import Floats, Indices

_LEAF = 12  # a part of so few nodes is not cut
_BEFORE, _BEYOND, _ON = range(3)  # where a node lies beside a cut


class Tree(NamedTuple):
    """Groups of nodes, each after its descendants. A link joins a group only to its ancestors."""

    groups: Indices
    """(n,) the group of each node. A group that parts unconnected pieces has none."""
    parents: Indices
    """The last group is the root, and its own parent."""
    depths: Indices


def dissect(ends: Indices, points: Floats) -> Tree:
    """The tree for (k, 2) links between (n, 2) points."""
    x, y = points.T
    run, rise = (along[ends[:, 1]] - along[ends[:, 0]] for along in (x, y))
    # Where long elements dip, a cut in their direction takes far fewer nodes than a level one.
    dip = (run * rise).sum() / ((run * run).sum() or 1)
    sweeps = _Sweep(ends, x), _Sweep(ends, y - dip * x)
    groups, sides = np.zeros((2, len(points)), dtype=np.intp)
    sizes = stops = np.array([len(points)])
    levels, first = [(np.zeros(1, dtype=np.intp), stops)], 0
    while len(sizes):
        parts, least = np.repeat(np.arange(len(sizes)), sizes), np.full(len(sizes), np.inf)
        nodes = sweeps[0].nodes
        groups[nodes], sides[nodes] = first + parts, _ON
        for sweep in sweeps:
            costs, found = sweep.best_cuts(parts, sizes)
            better = ((costs < least) & (sizes > _LEAF))[parts]
            sides[sweep.nodes[better]], least = found[better], np.minimum(costs, least)
        counts = np.bincount(3 * parts + sides[nodes], minlength=3 * len(sizes)).reshape(-1, 3)
        halves = np.flatnonzero(counts[:, :_ON])
        stops = ((stops - sizes)[:, None] + counts[:, :_ON].cumsum(axis=1)).ravel()[halves]
        levels.append((first + halves // 2, stops))
        for sweep in sweeps:
            sweep.regroup(parts, sides)
        first, sizes = first + len(sizes), counts[:, :_ON].ravel()[halves]

    parents, stops = map(np.concatenate, zip(*levels, strict=True))
    depths = np.repeat(np.arange(len(levels)), [len(level[0]) for level in levels])
    order = np.lexsort((-depths, stops))
    number = np.argsort(order)
    return Tree(number[groups], number[parents[order]], depths[order])


class _Sweep:
    """The nodes that are still to be placed, by part and then along one direction."""

    def __init__(self, ends: Indices, distances: Floats) -> None:
        self.nodes = np.argsort(distances, kind="stable")
        self._count, ranks = len(distances), np.argsort(self.nodes)[ends]
        self._behind = self.nodes[np.minimum(*ranks.T)]
        self._ahead = self.nodes[np.maximum(*ranks.T)]

    def best_cuts(self, parts: Indices, sizes: Indices) -> tuple[Floats, Indices]:
        """The cost of each part's best cut across this direction, and the side of each node."""
        ranks, reach = np.arange(len(self.nodes)), np.full(self._count, -1)
        reach[self.nodes] = ranks
        np.maximum.at(reach, self._behind, reach[self._ahead])
        reach = reach[self.nodes]
        # A cut after some node holds those up to it that have a link beyond it.
        on = ranks + 1 - np.cumsum(np.bincount(reach))
        stops = np.cumsum(sizes)
        beyond = stops[parts] - ranks - 1
        with np.errstate(divide="ignore"):
            costs = (on + 0.5) / ((sizes[parts] - beyond - on) * beyond)
        least = np.minimum.reduceat(costs, stops - sizes)
        last = np.maximum.reduceat(ranks * (costs == least[parts]), stops - sizes)[parts]
        return least, np.where(ranks > last, _BEYOND, _ON * (reach > last))

    def regroup(self, parts: Indices, sides: Indices) -> None:
        """Drop the nodes on the cuts, and make each side a part."""
        found = sides[self.nodes]
        kept = np.flatnonzero(found != _ON)
        self.nodes = self.nodes[kept[np.argsort((2 * parts + found)[kept], kind="stable")]]
