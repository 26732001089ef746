"""Which points are nearest, and which are connected.

Importing scipy's routines for these takes longer than a whole steady analysis.
"""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MOST_PAIRS = 3_000_000  # that are compared one by one
_BLOCK = 30_000  # pairs that fit in the processor's cache


class Nearest:
    """Finds the nearest of (n, 2) points."""

    def __init__(self, points: NDArray[np.float64]) -> None:
        self._points = points

    def __call__(
        self, targets: NDArray[np.float64], count: int = 1
    ) -> tuple[NDArray[np.float64], NDArray[np.intp]]:
        """(k, count) distances and indices, the nearest first. They are fewer if the points are."""
        count = min(count, len(self._points))
        pairs = len(self._points) * len(targets)
        if pairs * count > _MOST_PAIRS:
            return tuple(self._tree.query(targets, np.arange(count) + 1))
        (x, y), found = self._points.T.copy(), np.zeros((len(targets), count), dtype=np.intp)
        for rows in np.array_split(np.arange(len(targets)), min(pairs // _BLOCK, len(targets)) + 1):
            squares = (x - targets[rows, :1]) ** 2 + (y - targets[rows, 1:]) ** 2
            for rank in range(count):
                found[rows, rank] = best = squares.argmin(axis=1)
                squares[np.arange(len(rows)), best] = np.inf
        return np.linalg.norm(self._points[found] - targets[:, None], axis=2), found

    @cached_property
    def _tree(self) -> Any:
        from scipy.spatial import KDTree

        return KDTree(self._points)


def components(first: NDArray[np.intp], second: NDArray[np.intp], count: int) -> NDArray[np.intp]:
    """(count,) the connected part of each item, given the two ends of each link.

    The parts are numbered in the order of their first items.
    """
    roots = np.arange(count)
    while len(first):
        np.minimum.at(roots, np.maximum(first, second), np.minimum(first, second))
        while ((above := roots[roots]) != roots).any():
            roots = above
        apart = roots[first] != roots[second]
        first, second = roots[first[apart]], roots[second[apart]]
    return (np.cumsum(roots == np.arange(count)) - 1)[roots]
