"""Water that stands on the ground."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from lem._checks import Floats, as_pairs, require


@dataclass(frozen=True)
class Pond:
    """Water between two x values, wherever the ground is below its level.

    It presses on that ground and on the vertical faces that rise from it, and fills a crack beneath
    it. It sets no pore pressure. `level` is one elevation, or those at `from_x` and `to_x`.
    Where ponds overlap, a later one replaces an earlier.
    """

    from_x: float
    to_x: float
    level: float | tuple[float, float]

    def __post_init__(self) -> None:
        as_pairs([(self.from_x, self.to_x), self.end_levels], "a pond")
        require(self.from_x < self.to_x, "a pond's to_x must be greater than its from_x")
        if isinstance(self.level, list):  # so that it can be hashed
            object.__setattr__(self, "level", self.end_levels)

    @property
    def end_levels(self) -> tuple[float, float]:
        """The levels at `from_x` and at `to_x`."""
        left, right = np.broadcast_to(self.level, 2).tolist()
        return left, right


def pond_level(ponds: Sequence[Pond], x: ArrayLike) -> Floats:
    """The elevation of the water at each x; −∞ where there is no pond."""
    x = np.asarray(x, dtype=float)
    level = np.full(x.shape, -np.inf)
    for pond in ponds:
        inside = (pond.from_x <= x) & (x <= pond.to_x)
        level[inside] = np.interp(x[inside], (pond.from_x, pond.to_x), pond.end_levels)
    return level


def pond_edges(ponds: Sequence[Pond], ground: Floats) -> list[float]:
    """The x values where ponds end, or meet a line of ground."""
    edges = []
    for pond in ponds:
        ends, (left, right) = (pond.from_x, pond.to_x), pond.end_levels
        x, y = ground.T
        depth = left + (right - left) * (x - pond.from_x) / (pond.to_x - pond.from_x) - y
        crossed = np.flatnonzero(depth[:-1] * depth[1:] < 0)
        shores = x[crossed] - depth[crossed] * np.diff(x)[crossed] / np.diff(depth)[crossed]
        edges += [*ends, *shores.clip(*ends).tolist()]
    return edges
