"""The steps that circles, blocks and polylines share: choose seeds, descend, and snap the ends."""

import math
from collections.abc import Callable

import numpy as np

from lem._checks import Floats, Integers, Range
from lem.searching.batches import Batch, Candidates, local_minima
from lem.searching.cmaes import Effort, Rivalry, minimise
from lem.searching.space import Space

Run = Callable[[Candidates], Batch]
"""Analyses candidates, and may move their places to where they were analysed."""

# Valleys at two scales, so that one wide valley cannot take every seed.
_SEED_REACHES = (0.15, 0.4)
MERGING = 0.6
"""Two starts are close if they lie within this share of their first spreads."""


def choose_seeds(batch: Batch, floors: Integers, count: int) -> Integers:
    """The lowest valleys of a coarse sample, and the lowest surfaces on the best floors."""
    order = batch.ranking()
    _, first = np.unique(floors[order], return_index=True)
    groups = [order[np.sort(first)], *(local_minima(batch, reach) for reach in _SEED_REACHES)]
    return np.unique(np.concatenate([group[:count] for group in groups]))


def descend(
    run: Run,
    starts: Candidates,
    steps: Floats,
    effort: Effort,
    others: Range = (-math.inf, math.inf),
    rivalry: Rivalry | None = None,
) -> Candidates:
    """The best place that each start leads to. `steps` are the first spreads of its places.

    `others` limits all but the two ends. By default, starts on one floor that come close go on as
    one.
    """
    places, floors, ranges = starts
    if len(places) == 0:
        return starts

    def objective(tried: Floats, start: Integers) -> Floats:
        return run(Candidates(tried, floors.take(start), ranges.take(start, axis=0))).factors

    def on_one_floor(best: Floats) -> np.ndarray:
        is_near = np.abs(best[:, None] - best) < MERGING * steps[:, None]
        return is_near.all(axis=2) & (floors[:, None] == floors)

    limits = np.empty((*places.shape, 2))
    limits[:, :2], limits[:, 2:] = ranges, others
    inside = np.clip(places, limits[..., 0], limits[..., 1])
    best = minimise(objective, inside, steps, limits, rivalry or on_one_floor, effort)
    return Candidates(best, floors, ranges)


def snap_ends(space: Space, found: Candidates, run: Run) -> Candidates:
    """Move ends onto the nearest mark, such as the toe, where that is no worse."""
    marks = space.ground.all_marks
    nearest = marks[np.abs(found.places[:, :2, None] - marks).argmin(axis=2)]
    options = np.tile(found.places, (3, 1, 1))
    options[0, :, 1], options[1, :, 0] = nearest[:, 1], nearest[:, 0]  # the exit, or the entry
    rows = np.tile(np.arange(len(nearest)), 3)
    best = run(found.moved_to(options.reshape(len(rows), -1), rows)).factors.reshape(3, -1)
    return found._replace(places=options[best.argmin(axis=0), np.arange(len(nearest))])
