"""Refine several starting points at once with CMA-ES (Hansen's evolution strategy).

It needs no derivatives, learns the direction of a narrow valley, and takes rejected surfaces and
the jumps at reinforcement as they come. All starts share each batch, and the seed is fixed.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from lem._checks import Floats, Integers
from lem.kernels.cmaes import PATIENCE, VARIABLE, Rates, Strategies, advance

Objective = Callable[[Floats, Integers], Floats]
"""The factors of points, given the start of each. It may move the points to make them feasible."""
Rivalry = Callable[[Floats], np.ndarray]
"""From each start's best point: whether start j does all that start i would, as [i, j]."""


class Effort(NamedTuple):
    """Points per start and generation, most generations, and the relative precision wanted."""

    population: int
    generations: int
    precision: float
    seed: int = 0


def minimise(
    objective: Objective,
    starts: Floats,
    steps: Floats,
    limits: Floats,
    rivalry: Rivalry,
    effort: Effort,
) -> Floats:
    """The best point found from each start. A start stops once it has a lower rival.

    `steps` are the first spreads, and `limits` is (start, variable, low or high).
    """
    (count, size), population = starts.shape, effort.population
    active, first = np.arange(count), starts.copy()
    least = objective(first, active)
    variables = np.zeros((count, size), VARIABLE)
    variables["mean"] = variables["best"] = first
    variables["step"], variables["low"], variables["high"] = steps, limits[..., 0], limits[..., 1]
    unit = np.tile(np.eye(size), (count, 1, 1))
    recent, at_last_lap = np.full((count, PATIENCE), math.inf), np.full(count, math.inf)
    order = np.empty(population, np.int64)
    strategies = Strategies(variables, unit, unit.copy(), least, recent, at_last_lap, order)
    rates, precision = _rates(size, population), float(effort.precision)
    points, factors = np.empty((count, population, size)), np.empty((count, population))
    for generation, normal in enumerate(_draws(size, effort)):
        going = advance(strategies, rates, precision, generation, normal, active, points, factors)
        active, points = active[:going], points[:going]
        if generation and generation % PATIENCE == 0 and count > 1:
            rank = least.argsort(kind="stable").argsort()
            if (is_lower := rank < rank[active, None]).any():
                is_kept = ~(is_lower & rivalry(variables["best"])[active]).any(axis=1)
                active, points = active[is_kept], points[is_kept]
        if len(active) == 0 or generation == effort.generations:
            break
        factors = objective(points.reshape(-1, size), active.repeat(population))
        factors = factors.reshape(-1, population)
    return variables["best"].copy()


@cache
def _draws(size: int, effort: Effort) -> Floats:
    """The same for all starts, so that none depends on how many others there are."""
    shape = (effort.generations + 1, effort.population, size)
    return np.random.default_rng(effort.seed).standard_normal(shape)


@cache
def _rates(size: int, population: int) -> Rates:
    weights = np.log((population + 1) / 2) - np.log(np.arange(1, population // 2 + 1))
    weights /= weights.sum()
    parents = float(1 / (weights**2).sum())
    return Rates(
        weights,
        parents,
        step_path=(parents + 2) / (size + parents + 5),
        path=(4 + parents / size) / (size + 4 + 2 * parents / size),
        rank_one=2 / ((size + 1.3) ** 2 + parents),
        rank_many=min(0.5, 3 * (parents - 2 + 1 / parents) / ((size + 2) ** 2 + parents)),
        expected_norm=math.sqrt(size) * (1 - 1 / (4 * size) + 1 / (21 * size**2)),
    )
