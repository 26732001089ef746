"""Piecewise linear diagrams of pressure."""

from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Diagram = tuple[Floats, Floats]
"""Places along a line, and the value at each."""


def clipped(places: ArrayLike, values: ArrayLike) -> Diagram:
    """A piecewise linear diagram with no tension, and with a vertex wherever it crosses zero."""
    rows = np.column_stack([places, values])  # type: ignore[list-item]
    kept = [rows[0]]
    for before, after in pairwise(rows):
        if before[1] * after[1] < 0:
            kept.append(before + (after - before) * before[1] / (before[1] - after[1]))
        kept.append(after)
    x, y = np.array(kept).T
    return x, np.maximum(y, 0)


def resultant(places: Floats, values: Floats) -> tuple[float, float]:
    """The area of a piecewise linear diagram, and the place of its centroid."""
    a, b, p, q = places[:-1], places[1:], values[:-1], values[1:]
    area = float(np.abs(b - a) @ (p + q) / 2)
    moment = float(np.abs(b - a) @ (p * (2 * a + b) + q * (a + 2 * b)) / 6)
    return area, moment / area if area else float(places[-1])
