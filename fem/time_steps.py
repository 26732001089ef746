"""Implicit steps in time, whose length follows their error."""

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from fem.boundary import SAME_TIME
from fem.budget import Budget, boundary_inflows, budget_rates, entering_and_leaving
from fem.drying import dried_node, overdrawn
from fem.equations import Equations
from fem.errors import SeepageError
from fem.newton import Attempt, Goal, balance, balance_with_damping
from fem.problem import Problem
from fem.storage import build_storage
from fem.sweeps import swept_at_faces
from fem.tables import LAST_WATER, POTENTIAL, SATURATION
from meshing.mesh import Floats

_GOAL = Goal(imbalance=1e-3, head_error=1e-3, most_steps=20)
# One step's error in head, over the change of head that is under way, by the formula's order.
_TOLERANCE = {1: 1e-3, 2: 2e-3}
_FRONT_TOLERANCE = 0.01  # one step's error in the water of the pores, over all that has moved
_LEAST_MOVED = 1e-3  # of all the pores
_JITTER = 0.01  # the same over an element's size, added where a curve is too steep for the mesh
_SHORTEST = 5e-3  # the step that accuracy may ask for, over the time between two stops
_PAST_LIMIT = 1.03
_MOST_STEPS = 100_000
_MOST_TRIES = 7
_STALLED_STEPS = 200
_STALLED = 0.01  # so many steps must gain this share of the time since the last stop


@dataclass(frozen=True, eq=False)
class _Moment:
    time: float
    pressure: Floats
    drainable: Floats
    water: Floats
    """(n,) stored, of which `drainable` is a part."""
    passed: Floats
    """The volumes that have entered and left since time 0, and then those of a `Budget`."""
    in_pores: Floats
    """(n,) the water that retention curves hold."""
    wetness: Floats
    """(n,) the head whose error is controlled."""


class March:
    """The last few moments of an analysis, and the length of its next step."""

    def __init__(
        self, problem: Problem, pressure: Floats, length: float, most_suction: float = np.inf
    ) -> None:
        network = problem.network
        self.steps = self.rejected_steps = self.iterations = 0
        self._problem, self._storage, self._length = problem, build_storage(network), length
        self._most_suction, self._recent = most_suction, deque([0.0], _STALLED_STEPS)
        stores = self._storage.present
        problem.check_heads(problem.boundaries.at(0).fixed | stores, stores, stores)
        self._first = self._moment(0.0, pressure, np.zeros(1 + len(Budget._fields)))
        self._past = [self._first]
        self._turns = np.sort([*problem.boundaries.turning_times])
        self._change = network.height / 20
        # Where the capillary fringe is thinner than an element, nodes fill one by one, in jumps
        # that shorter steps would not smooth.
        unresolved = np.maximum(network.spacing[:, None] - network.table[:, 0, POTENTIAL], 0)
        unresolved *= self._storage.pores > 0
        self._jitter = _JITTER * np.average(unresolved**2, weights=network.volumes) ** 0.5
        # The trend of a second-order step must not dry the ground past the limit of evaporation.
        limits = _PAST_LIMIT * problem.boundaries.suction_limits
        driest = np.maximum(-limits, network.lowest)
        self._kept = self._storage.drainable(driest) * np.isfinite(limits)
        self._has_fronts = any(placed.boundary.rule.wets for placed in problem.boundaries.placed)

    @property
    def time(self) -> float:
        return self._past[-1].time

    @property
    def _is_at_turn(self) -> bool:
        """Whether a series jumps or changes its slope now."""
        first, last = self._turns.searchsorted(self.time * np.array([1 - SAME_TIME, 1 + SAME_TIME]))
        return bool(first < last)

    def step(self, since: float, stop: float) -> Attempt:
        """Take one step that converges and is accurate, between two stops."""
        now = self.time
        if self.steps >= _MOST_STEPS:
            raise SeepageError(
                f"{self.steps:,} steps reached only time {now:.6g}; simplify the series"
            )
        for tries in range(_MOST_TRIES):
            count = np.ceil((stop - now) / self._length - 1e-6)
            time = stop if count <= 1 else now + (stop - now) / count
            shortest = _SHORTEST * (stop - since)
            hard = tries >= 3 or (tries > 0 and time - now < shortest / 20)
            attempt, moment, order = self._try(time, balance_with_damping if hard else balance)
            self.iterations += len(attempt.history) - 1
            dried = dried_node(attempt.state, self._first.pressure, self._most_suction)
            if dried is not None and attempt.converged and time - now < shortest:
                break
            if dried is not None or not attempt.converged:
                self._length = (time - now) / 4
            else:
                error = self._error(moment, order)
                least = np.clip(shortest / (time - now), 0.25, 2)
                factor = np.clip(0.9 * (error + 1e-9) ** (-1 / (order + 1)), least, 2)
                self._length = (time - now) * factor
                # A jump in the solution does not shrink with the step, and must be let through.
                if error <= 2 or tries >= 3 or least > 0.99:
                    self._accept(moment)
                    self._check_progress(since, attempt)
                    return attempt
            self.rejected_steps += 1
        if dried is not None:
            raise overdrawn(attempt.state, dried, f" at time {now:.3g}")
        raise attempt.failure(f" at time {now:.6g}")

    def mass_balance_error(self) -> float:
        """The water unaccounted for since time 0, over that which has moved."""
        last = self._past[-1]
        stored, (entered, left) = last.water - self._first.water, last.passed[:2]
        moved = max(entered, left, np.abs(stored).sum() / 2, 1e-9 * np.abs(last.water).sum())
        return float(abs(entered - left - stored.sum()) / moved) if moved else 0.0

    def budget(self) -> Budget:
        """The volumes since time 0."""
        last = self._past[-1]
        stored = float((last.water - self._first.water).sum())
        return Budget(*last.passed[2:].tolist())._replace(storage=stored)

    def _check_progress(self, since: float, attempt: Attempt) -> None:
        """Steps that converge only as they shrink to nothing would never reach the next stop."""
        self._recent.append(self.time)
        gained = self.time - self._recent[0]
        if len(self._recent) == _STALLED_STEPS and gained <= _STALLED * (self.time - since):
            raise attempt.failure(f" at time {self.time:.6g}, where the steps shrink to nothing")

    def _accept(self, moment: _Moment) -> None:
        # The initial state may not suit the boundaries, so nothing is extrapolated from it.
        self._past = [*self._past[-2:], moment] if self.steps else [moment]
        self._change = max(self._change, np.abs(moment.wetness - self._first.wetness).max())
        self.steps += 1

    def _try(self, time: float, solve: Callable[..., Attempt]) -> tuple[Attempt, _Moment, int]:
        """A step of a backward difference formula: an Euler step from an extrapolated start."""
        problem, last, before = self._problem, self._past[-1], self._past[-2:][0]
        order, memory, length = self._formula(time - last.time)
        water = last.water + memory * (last.water - before.water)
        conditions = problem.boundaries.at(time)
        source = conditions.source + water / length
        sinks = self._storage.sinks(length, conditions.drainage, source)
        sinks = sinks._replace(screens=problem.boundaries.screens(time))
        equations = Equations(problem.network, conditions, sinks)
        guess = swept_at_faces(equations, self._guess(time, order))
        attempt = solve(equations, guess, problem.factoriser, _GOAL)
        flows = boundary_inflows(problem.boundaries, attempt.state, time)
        terms = budget_rates(problem.boundaries, attempt.state, flows, time)
        rates = np.concatenate([entering_and_leaving(flows), terms])
        passed = last.passed + memory * (last.passed - before.passed) + length * rates
        return attempt, self._moment(time, attempt.state.pressure, passed), order

    def _formula(self, length: float) -> tuple[int, float, float]:
        """The order, the share of the last change that goes on, and the Euler step's length."""
        if len(self._past) < 3 or self._is_at_turn:
            return 1, 0.0, length
        before, last = self._past[-2:]
        ratio = length / (last.time - before.time)
        memory = ratio**2 / (1 + 2 * ratio)
        spare = last.drainable - np.where(last.drainable > self._kept, self._kept, 0)
        empties = memory * (before.drainable - last.drainable) > 0.9 * spare
        if ratio > 2.4 or empties.any():  # second order would be unstable, or have no solution
            return 1, 0.0, length
        return 2, memory, length * (1 + ratio) / (1 + 2 * ratio)

    def _guess(self, time: float, order: int) -> Floats:
        """The trend's pressures, but near the last where a front or a sharp surface may pass."""
        network, past = self._problem.network, self._past[-order - 1 :]
        last = past[-1].pressure
        trend = _extrapolated(past, [each.pressure for each in past], time) - last
        leeway = np.abs(last) / 2 + (network.lowest < -network.height) * network.spacing / 2
        # The balance hardly feels the suction of the driest soil, and would let a trend run on.
        leeway *= past[-1].in_pores >= LAST_WATER * self._storage.pores.sum(axis=1)
        return last + np.clip(trend, -leeway, leeway)

    def _moment(self, time: float, pressure: Floats, passed: Floats) -> _Moment:
        network, storage = self._problem.network, self._storage
        # Suction matters little once soil is too dry to conduct, but a front's position does.
        saturation = network.look_up(SATURATION, pressure)
        fronts = saturation * (storage.pores > 0) * network.volumes
        wetness = np.maximum(pressure, 0) + network.mean(POTENTIAL, pressure)
        wetness += fronts.sum(axis=1) / network.spacing
        drainable = storage.drainable(pressure)
        water = drainable + storage.compressed(pressure)
        in_pores = (saturation * storage.pores).sum(axis=1)
        return _Moment(time, pressure, drainable, water, passed, in_pores, wetness)

    def _error(self, moment: _Moment, order: int) -> float:
        """A step's error over that allowed, from how far it departs from the trend before it."""
        past = self._past[-order - 1 :]
        if len(past) <= order:
            return 0.0
        trend = _extrapolated(past, [each.wetness for each in past], moment.time)
        share = (moment.time - past[-1].time) / (moment.time - past[0].time)
        if self._is_at_turn:  # the trend ends there, however long it has run
            share = 0.5
        areas = self._problem.network.spacing**2
        typical = np.average((moment.wetness - trend) ** 2, weights=areas) ** 0.5
        # As a change dies away the flows that remain are small, and must be right too.
        rate = np.abs(moment.wetness - past[-1].wetness).max() / (moment.time - past[-1].time)
        least = max(self._change, self._problem.network.height) / 20
        change = np.clip(rate * moment.time, least, self._change)
        error = typical / (_TOLERANCE[order] * change + self._jitter)
        return float(share * max(error, self._front_error(moment, past)))

    def _front_error(self, moment: _Moment, past: Sequence[_Moment]) -> float:
        """The same for a wetting front, which is too thin to count in a mean over the section."""
        if not self._has_fronts:
            return 0.0
        trend = _extrapolated(past, [each.in_pores for each in past], moment.time)
        moved = np.abs(moment.in_pores - self._first.in_pores).sum()
        least = _LEAST_MOVED * self._storage.pores.sum() + np.finfo(float).tiny
        return float(np.abs(moment.in_pores - trend).sum() / (_FRONT_TOLERANCE * (moved + least)))


def _extrapolated(past: Sequence[_Moment], values: Sequence[Floats], time: float) -> Floats:
    """The polynomial through the values at past moments, at a later time."""
    weights = [
        math.prod(
            (time - other.time) / (own.time - other.time) for other in past if other is not own
        )
        for own in past
    ]
    return np.einsum("k,kn->n", weights, values)
