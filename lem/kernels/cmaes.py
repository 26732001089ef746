"""One generation of CMA-ES for each of several starts. The names follow Hansen (2016)."""

import math
from typing import NamedTuple

from lem._checks import Floats, Integers
from lem.kernels.jit import Records, entry_point, kernel, record

PATIENCE = 4
"""A start is judged on so many generations."""
# Keeps a covariance positive definite once its points have fallen onto a limit.
_JITTER = 1e-9
_LAP = 10
_CLOSE = 0.01
# A start stops once its recent factors vary by less than this share of its gap to the best start.
_SHARE_OF_GAP = 0.1
# Stands for the factor of a start that has found no admissible surface.
_NONE_FOUND = 1e9

# One variable of one start: its distribution, its limits, its best value so far, its two evolution
# paths, and scratch space. Paths and moves are in units of `step`.
VARIABLE = record("mean step low high best step_path path move whitened mean_move mean_whitened")


class Rates(NamedTuple):
    """The weights of a generation's best points, and how fast each part of a strategy learns."""

    weights: Floats
    parents: float
    step_path: float
    path: float
    rank_one: float
    rank_many: float
    expected_norm: float


class Strategies(NamedTuple):
    """Each start's search distribution, and its progress. `root` is the lower Cholesky factor.

    `recent` holds the second lowest factor of each of the last generations.
    """

    variables: Records
    covariance: Floats
    root: Floats
    least: Floats
    recent: Floats
    at_last_lap: Floats
    order: Integers


@entry_point
def advance(
    strategies: Strategies,
    rates: Rates,
    precision: float,
    generation: int,
    normal: Floats,
    active: Integers,
    points: Floats,
    factors: Floats,
) -> int:
    """Learn from the last generation, if any, and draw this one from the standard `normal`.

    Each active start has a row of `points` and `factors`. Those that go on move to the front of
    `active` and `points`, and their count is returned.
    """
    count = len(active)
    if generation > 0:
        for row in range(count):
            start, order = active[row], strategies.order
            _rank(factors[row], order)
            strategies.recent[start, generation % PATIENCE] = factors[row, order[1]]
            _learn(strategies, rates, start, points[row], factors[row])
        count = _keep_promising(strategies, precision, generation % _LAP == 0, active)
    for row in range(count):
        variables, root = strategies.variables[active[row]], strategies.root[active[row]]
        for member in range(len(normal)):
            for i in range(len(variables)):
                spread, one = 0.0, variables[i]
                for j in range(i + 1):
                    spread += root[i, j] * normal[member, j]
                points[row, member, i] = min(max(one.mean + one.step * spread, one.low), one.high)
    return count


@kernel
def _rank(factors: Floats, order: Integers) -> None:
    for member in range(len(factors)):
        place = member
        while place > 0 and factors[order[place - 1]] > factors[member]:
            order[place] = order[place - 1]
            place -= 1
        order[place] = member


@kernel
def _keep_promising(
    strategies: Strategies, precision: float, ends_lap: bool, active: Integers
) -> int:
    """Drop the starts that have settled, and those that gain too slowly on the best."""
    lowest, count = _NONE_FOUND, 0
    for start in range(len(strategies.least)):
        lowest = min(lowest, strategies.least[start])
    for row in range(len(active)):
        start = active[row]
        mine, highest = min(strategies.least[start], _NONE_FOUND), 0.0
        for age in range(PATIENCE):
            highest = max(highest, strategies.recent[start, age])
        gap = mine - lowest
        has_settled = highest - mine <= precision * mine + _SHARE_OF_GAP * gap
        is_slow = ends_lap and strategies.at_last_lap[start] - mine <= _SHARE_OF_GAP * gap
        if ends_lap:
            strategies.at_last_lap[start] = mine
        if not (has_settled or (is_slow and gap >= _CLOSE * mine)):
            active[count] = start
            count += 1
    return count


@kernel
def _learn(
    strategies: Strategies, rates: Rates, start: int, points: Floats, factors: Floats
) -> None:
    """Adapt one start to its lowest points."""
    variables, order = strategies.variables[start], strategies.order
    covariance, root = strategies.covariance[start], strategies.root[start]
    is_lower = factors[order[0]] < strategies.least[start]
    strategies.least[start] = min(factors[order[0]], strategies.least[start])
    for i in range(len(variables)):
        one = variables[i]
        one.best = points[order[0], i] if is_lower else one.best
        one.mean_move = one.mean_whitened = 0.0

    for rank in range(len(rates.weights)):
        member, weight, square = order[rank], rates.weights[rank], 0.0
        for i in range(len(variables)):
            one = variables[i]
            value = points[member, i] if factors[member] < math.inf else one.best
            rest = one.move = (value - one.mean) / one.step
            for j in range(i):
                rest -= root[i, j] * variables[j].whitened
            one.whitened = rest / root[i, i]  # the standard normal draw that would give the move
            square += one.whitened * one.whitened
        # A point that the objective moved may lie far outside the distribution: limit its pull.
        trust = min((rates.expected_norm + 2) / math.sqrt(square), 1.0)
        kept = 1.0 if rank else 1 - rates.rank_one - rates.rank_many
        added = rates.rank_many * weight * (trust * trust)
        for i in range(len(variables)):
            one = variables[i]
            one.mean_move += weight * trust * one.move
            one.mean_whitened += weight * trust * one.whitened
            for j in range(i + 1):
                covariance[i, j] = kept * covariance[i, j] + added * one.move * variables[j].move

    square = 0.0
    for i in range(len(variables)):
        one = variables[i]
        one.path = _extended(one.path, one.mean_move, rates.path, rates.parents)
        one.step_path = _extended(one.step_path, one.mean_whitened, rates.step_path, rates.parents)
        square += one.step_path * one.step_path
        for j in range(i + 1):
            covariance[i, j] += rates.rank_one * one.path * variables[j].path
            rest = covariance[i, j]
            for inner in range(j):
                rest -= root[i, inner] * root[j, inner]
            root[i, j] = math.sqrt(max(rest, 0.0) + _JITTER) if i == j else rest / root[j, j]
    stretch = min(math.sqrt(square) / rates.expected_norm - 1, 1.0)
    growth = math.exp(stretch * rates.step_path / (1 + rates.step_path))
    for i in range(len(variables)):
        one = variables[i]
        one.mean += one.step * one.mean_move
        one.step *= growth


@kernel
def _extended(path: float, move: float, rate: float, parents: float) -> float:
    return (1 - rate) * path + math.sqrt(rate * (2 - rate) * parents) * move
