"""What to search. The entry is a surface's upper end and the exit its lower."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from lem._checks import Range, require, require_not_negative

MOST_TRIALS = 5_000_000


@dataclass(frozen=True)
class Limits:
    """Which surfaces count. Each range is (low, high), and the two may be equal.

    Attributes:
        entry: x of the upper end.
        exit: x of the lower end.
        min_depth: the least value of the surface's greatest vertical depth.
        lowest: elevation of the surface's lowest point, be that a tangent or the exit.
        entry_defines_slide: nothing lies beyond `entry`, so a minimum on it raises no doubt.
        deep_depth: a shallower slide is a sliver. By default it is a tenth of the ground's
            relief, or half of the greatest depth of soil, or `deep_cap`, whichever is least.
    """

    entry: Range | None = None
    exit: Range | None = None
    min_depth: float = 0.0
    lowest: Range | None = None
    entry_defines_slide: bool = False
    deep_depth: float | None = None
    deep_cap: float = math.inf

    def __post_init__(self) -> None:
        require_not_negative(
            min_depth=self.min_depth, deep_depth=self.deep_depth, deep_cap=self.deep_cap
        )
        for name in ("entry", "exit", "lowest"):
            if (ends := getattr(self, name)) is not None:
                require(len(ends) == 2 and not any(map(math.isnan, ends)), f"{name} is a range")
                object.__setattr__(self, name, (float(min(ends)), float(max(ends))))


@dataclass(frozen=True)
class CircularSearch:
    """The lowest circle anywhere within the limits."""

    limits: Limits = field(default_factory=Limits)


@dataclass(frozen=True)
class NoncircularSearch:
    """The lowest polyline, concave upward, anywhere within the limits."""

    limits: Limits = field(default_factory=Limits)


@dataclass(frozen=True)
class GridSearch:
    """Every centre of a grid with every radius, or tangent to every elevation; no refinement.

    `centers` are (x, y) points, so the grid may be skewed.
    """

    centers: Sequence[Sequence[float]]
    radii: Sequence[float] = ()
    tangent_levels: Sequence[float] = ()
    limits: Limits = field(default_factory=Limits)

    def __post_init__(self) -> None:
        count = len(self.centers) * (len(self.radii) + len(self.tangent_levels))
        require(count > 0, "a grid search needs centres, and radii or tangent levels")
        require(count <= MOST_TRIALS, f"a grid search may hold at most {MOST_TRIALS} circles")


@dataclass(frozen=True)
class EntryExitSearch:
    """SLOPE/W's entry and exit search, over `limits.entry` and `limits.exit`; no refinement.

    Each count is of points or circles, so it is SLOPE/W's number of increments plus one. With
    `tangent_levels`, each pair of ends has one circle that touches each of those elevations.
    """

    limits: Limits
    entry_count: int = 9
    exit_count: int = 9
    radius_count: int = 5
    tangent_levels: Sequence[float] = ()

    def __post_init__(self) -> None:
        require(
            self.limits.entry is not None and self.limits.exit is not None,
            "an entry and exit search needs both ranges",
        )
        counts = (self.entry_count, self.exit_count, self.radius_count)
        require(min(counts) >= 1, "an entry and exit search needs counts of 1 or more")
        require(
            math.prod(counts) <= MOST_TRIALS, f"a search may hold at most {MOST_TRIALS} circles"
        )


@dataclass(frozen=True)
class BlockSearch:
    """SLOPE/W's block search: three straight segments, and no refinement.

    The middle one joins each of `upper_corners` to each of `lower_corners`. From its ends the
    others rise to the ground at each of the angles, in degrees from the horizontal.
    """

    upper_corners: Sequence[Sequence[float]]
    lower_corners: Sequence[Sequence[float]]
    upper_angles: Sequence[float]
    lower_angles: Sequence[float]
    limits: Limits = field(default_factory=Limits)

    def __post_init__(self) -> None:
        lists = (self.upper_corners, self.lower_corners, self.upper_angles, self.lower_angles)
        count = math.prod(map(len, lists))
        require(0 < count <= MOST_TRIALS, f"a block search holds from 1 to {MOST_TRIALS} surfaces")
        angles = (*self.upper_angles, *self.lower_angles)
        require(all(abs(angle) < 90 for angle in angles), "a block's angles must be below 90°")


SearchSpec = CircularSearch | NoncircularSearch | GridSearch | EntryExitSearch | BlockSearch
