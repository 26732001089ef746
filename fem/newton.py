"""Newton's method, with Gauss-Seidel sweeps between its steps."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fem import kernels
from fem.equations import Equations, State
from fem.errors import SeepageError, place
from fem.linear import Factoriser
from fem.sweeps import swept
from fem.tables import CONDUCTIVITY, POTENTIAL, PRESSURE, SATURATION
from meshing.mesh import Floats, Mask

_PATIENCE = 5  # setbacks before giving up
_MOST_STEPS = 1000
_SLOW = 0.3  # a step that leaves more of the error than this is followed by sweeps
_FAST = 0.2  # and one that leaves less lends its factorisation to the next


@dataclass(frozen=True)
class Iteration:
    """How far the solution was from balance before a step, or at the end."""

    imbalance: float
    """The sum of the nodes' unbalanced flows, over the flow through the section."""
    head_error: float
    """The sum of the changes of head that would balance each node, over the section's height."""
    saturated_nodes: int


@dataclass(frozen=True)
class Goal:
    """When to stop."""

    imbalance: float
    head_error: float
    most_steps: int
    cold_start: bool = False
    """The first guess is far off, and is swept before any step."""


@dataclass(frozen=True, eq=False)
class Attempt:
    """Where Newton's method got to."""

    state: State
    history: tuple[Iteration, ...]
    converged: bool

    def failure(self, when: str = "") -> SeepageError:
        """An error that names the node furthest from balance."""
        state, network = self.state, self.state.equations.network
        stranded = (state.pressure <= network.lowest) & (state.equations.conditions.source < 0)
        node = np.argmax(stranded if stranded.any() else np.nan_to_num(state.head_errors))
        if stranded.any():
            advice = "More water is drawn off there than the soil can deliver: lessen that outflow"
        elif not state.held.any():
            advice = "No boundary holds the head, and more may flow in than can drain: add a head"
        else:
            advice = "Check the soils and boundaries near that point, or refine the mesh there"
        where = place(network.mesh.nodes[node])
        return SeepageError(f"the flow did not converge{when}, and is worst near {where}. {advice}")


def balance(equations: Equations, start: Floats, factoriser: Factoriser, goal: Goal) -> Attempt:
    """Iterate from the pressure heads `start` until the goal is met or progress stops."""
    network = equations.network
    weights = network.capacities.copy()
    weights[..., SATURATION] += equations.sinks.pores
    weights[..., CONDUCTIVITY] += equations.sinks.drainage
    state = equations.at(equations.bounded(start))
    if goal.cold_start:
        state = swept(state)
    history, errors, tangent = [_measured(state)], [np.inf], None
    while not _met(state, history[-1], goal):
        if len(history) > goal.most_steps or _setbacks(errors) > _PATIENCE:
            return Attempt(state, tuple(history), converged=False)
        try:
            tangent = tangent or Tangent(state, state.held, factoriser)
        except RuntimeError:
            return Attempt(state, tuple(history), converged=False)
        was_wet = state.pressure >= 0
        state = equations.at(_stepped(state, tangent.step(state), weights))
        iteration = _measured(state)
        gain = _gain(history[-1], iteration)
        if gain > _SLOW:
            state = swept(state, was_wet)
            iteration = _measured(state)
        if gain > _FAST or not tangent.suits(state):
            tangent = None
        history.append(iteration)
        errors.append(float((state.excess / network.conductance).sum()))
    return Attempt(state, tuple(history), converged=True)


def balance_with_damping(
    equations: Equations, start: Floats, factoriser: Factoriser, goal: Goal
) -> Attempt:
    """Balance the equations, if need be by letting them settle in a fictitious time.

    Each node is given storage in proportion to its conductance, which is then taken away.
    """
    attempt = balance(equations, start, factoriser, goal)
    history, pressure, damping = attempt.history, equations.bounded(start), 0.01
    stage_goal = Goal(imbalance=1e-3, head_error=1e-2, most_steps=10, cold_start=True)
    while not attempt.converged and len(history) < _MOST_STEPS and damping < 1e3:
        settled = damping < 1e-11
        if settled:
            attempt = stage = balance(equations, pressure, factoriser, goal)
        else:
            stage = balance(_damped(equations, pressure, damping), pressure, factoriser, stage_goal)
        history += stage.history
        if stage.converged:
            pressure = stage.state.pressure
            damping /= 10 if len(stage.history) <= 5 else 2
        else:
            damping *= 5
    return replace(attempt, history=history)


def _damped(equations: Equations, pressure: Floats, damping: float) -> Equations:
    network, sinks = equations.network, equations.sinks
    by_gravity = damping * network.capacities[..., CONDUCTIVITY]
    always_wet = network.table[:, -1, CONDUCTIVITY] == 1
    by_suction = network.capacities[:, always_wet, POTENTIAL].sum(axis=1)
    elastic = damping * np.column_stack([by_suction, network.conductance])
    stored = (by_gravity * network.look_up(CONDUCTIVITY, pressure)).sum(axis=1)
    stored += pressure * np.where(pressure < 0, *elastic.T)
    damped = sinks._replace(
        elastic=sinks.elastic + elastic,
        drainage=sinks.drainage + by_gravity,
        source=sinks.source + stored,
    )
    return replace(equations, sinks=damped)


def _stepped(state: State, step: Floats, weights: Floats) -> Floats:
    """The pressures after a step, kept near the range of heads that the solution can have."""
    equations, pressure = state.equations, state.pressure.copy()
    network, conditions = equations.network, equations.conditions
    kernels.advance(network.table, weights, pressure, step)
    # Dry soil hides the outlets that open as it wets, so a step there stops at saturation.
    np.minimum(pressure, 0, out=pressure, where=state.pressure < network.table[0, 1, PRESSURE])
    head = state.pressure + network.elevation
    lowest, highest = min(head.min(), (conditions.ceiling + network.elevation).min()), head.max()
    # Only an applied flow can take the head beyond those of the boundaries and of the past.
    drawn = (conditions.source < 0).any() or equations.sinks.drainage.any()
    drawn = drawn or equations.sinks.screens.any()
    fed, span = (conditions.source > 0).any(), highest - lowest + network.height
    below, above = span * np.where([drawn, fed], 2, 0.02)
    floor, roof = lowest - below - network.elevation, highest + above - network.elevation
    return equations.bounded(np.minimum(np.maximum(pressure, floor), roof))


class Tangent:
    """The equations linearised at one state and factorised, with `held` nodes kept still."""

    def __init__(self, state: State, held: Mask, factoriser: Factoriser) -> None:
        network = state.equations.network
        self._free = ~held
        self._diagonal = self._diagonal_at(state)
        # Soil that no water reaches is left out, which saves much of the factorisation.
        dead = network.links_at(held | ((state.pressure <= network.lowest) & (state.outflow == 0)))
        by_first, by_second = -state.slopes[:, 0], state.slopes[:, 1].copy()
        by_first[dead] = by_second[dead] = 0
        # Without the shift, a saturated pocket with no way out makes the matrix singular.
        self._solve = factoriser.factorise(self._diagonal * (1 + 1e-14), by_first, by_second)

    def step(self, state: State) -> Floats:
        """The change of pressure that balances the flows of that state, or of one near it."""
        step = self._solve(-state.outflow * self._free)
        step = step if np.isfinite(step).all() else np.nan_to_num(step)
        return step * (self._diagonal / self._diagonal_at(state))

    def suits(self, state: State) -> bool:
        """Whether the same boundary nodes are held, and no node has changed its nature."""
        ratios = self._diagonal_at(state) / self._diagonal
        return bool((state.held != self._free).all() and ratios.min() > 0.1 and ratios.max() < 10)

    def _diagonal_at(self, state: State) -> Floats:
        # A dry node with no way out has no slope. It acts as a drain until a sweep floods it.
        usable = self._free & (state.diagonal > 0)
        return np.where(usable, state.diagonal, state.equations.network.conductance)


def _setbacks(errors: list[float]) -> int:
    """How often the error has failed to fall since it was least."""
    since = errors[errors.index(min(errors)) :]
    return sum(later > 0.95 * earlier for earlier, later in pairwise(since))


def _gain(before: Iteration, after: Iteration) -> float:
    """The share of the error that a step has left."""
    return max(
        after.imbalance / (before.imbalance + 1e-300),
        after.head_error / (before.head_error + 1e-300),
    )


def _measured(state: State) -> Iteration:
    return Iteration(
        imbalance=float(state.excess.sum()) / state.throughflow,
        head_error=float(state.head_errors.sum()),
        saturated_nodes=int(np.count_nonzero(state.pressure >= 0)),
    )


def _met(state: State, iteration: Iteration, goal: Goal) -> bool:
    if not (iteration.imbalance <= goal.imbalance and iteration.head_error <= goal.head_error):
        return False
    # Residuals that are each within rounding can still add up to a leak.
    leak = abs(state.residual.sum()) - np.linalg.norm(state.rounding) / 10
    return bool(leak <= goal.imbalance / 5 * state.throughflow)
