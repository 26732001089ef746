"""Where the water of an analysis comes from, and where it goes."""

from typing import NamedTuple

import numpy as np

from fem.conditions import Boundaries, PlacedBoundary
from fem.equations import State
from fem.tables import CONDUCTIVITY
from fem.wells import screen_outflow
from meshing.mesh import Floats, Indices


class Budget(NamedTuple):
    """Rates in steady flow, and volumes since time 0 in a transient one. All are positive but
    `storage`, which should equal `rain` − `runoff` − `evaporation` + `inflow` − `outflow`."""

    rain: float = 0.0
    runoff: float = 0.0
    """The rain that the soil refuses, or that falls on a pool."""
    potential_evaporation: float = 0.0
    evaporation: float = 0.0
    """Of the rain as it falls, and from the soil."""
    inflow: float = 0.0
    """Other than rain."""
    outflow: float = 0.0
    """Other than evaporation. It includes springs on ground where rain falls."""
    storage: float = 0.0
    """The gain of the water in the soil."""


def entering_and_leaving(flows: Floats) -> tuple[float, float]:
    """The sum of the flows into the soil, and that of those out of it. Both are positive."""
    return float(flows[flows > 0].sum()), abs(float(flows[flows < 0].sum()))


def budget_rates(boundaries: Boundaries, state: State, flows: Floats, time: float) -> Floats:
    """The terms of a `Budget` but the last, given each boundary's inflow at each node."""
    network, free = boundaries.network, ~state.equations.conditions.fixed
    rained_on = [placed.boundary.rule.runs_off for placed in boundaries.placed]
    if not any(rained_on):
        return np.array([0, 0, 0, 0, *entering_and_leaving(flows)])
    rain, potential, evaporation, offered = np.zeros((4, len(free)))
    others = flows.copy()
    for index, placed in enumerate(boundaries.placed):
        if placed.boundary.rule.runs_off:
            falling, demand = placed.weather(network, time)
            drawn = _drawn_by_air(placed, state, time)
            rain += falling
            potential += demand * free
            evaporation += np.minimum(falling, demand) * free + drawn
            offered += np.maximum(falling - demand, 0) * free
            others[index] += drawn
    net = others[rained_on].sum(axis=0)
    soaked = np.clip(net, 0, offered)
    others[rained_on] = 0
    others = np.vstack([others, net - soaked])
    runoff = rain[~free].sum() + (offered - soaked).sum()
    inflow, outflow = entering_and_leaving(others)
    return np.array([rain.sum(), runoff, potential.sum(), evaporation.sum(), inflow, outflow])


def boundary_inflows(boundaries: Boundaries, state: State, time: float) -> Floats:
    """(boundaries, n) flow into the soil through each boundary at each node."""
    network, owner = boundaries.network, state.equations.conditions.owner
    flows = np.zeros((len(boundaries.placed), len(owner)))
    held = np.flatnonzero(state.held)
    held = held[np.abs(state.outflow[held]) > state.rounding[held] / 100]
    flows[owner[held], held] = state.outflow[held]
    for index, placed in enumerate(boundaries.placed):
        rule, nodes = placed.boundary.rule, placed.nodes
        if rule.runs_off:  # what falls on a pool belongs to the pool
            flows[owner[nodes], nodes] += placed.inflow(network, time)[nodes]
        elif rule.leaks:
            flows[index] -= screen_outflow(placed.screen(network, time), state.pressure)
        elif rule.is_forced:
            applied = placed.inflow(network, time)
            if rule.drains:
                relative = network.look_up(CONDUCTIVITY, state.pressure)
                applied = -(placed.drainage(network) * relative).sum(axis=1)
            idle = under_a_head(placed, state)
            flows[owner[idle], idle] += applied[idle]
            applied[idle] = 0
            flows[index] += applied
    # Rain owns the nodes that it shares with a seepage face, but what seeps out is the face's.
    rained_on = np.array([placed.boundary.rule.runs_off for placed in boundaries.placed])
    for index, placed in reversed(list(enumerate(boundaries.placed))):
        if rained_on.any() and placed.boundary.rule.is_face:
            nodes = placed.nodes[rained_on[owner[placed.nodes]]]
            seeping = np.minimum(flows[owner[nodes], nodes], 0)
            flows[owner[nodes], nodes] -= seeping
            flows[index, nodes] += seeping
    for index, placed in enumerate(boundaries.placed):
        flows[index] -= _drawn_by_air(placed, state, time)
    return flows


def _drawn_by_air(placed: PlacedBoundary, state: State, time: float) -> Floats:
    """(n,) the evaporation that the soil supplies through a boundary."""
    network, drawn = state.equations.network, np.zeros_like(state.pressure)
    if not placed.boundary.rule.evaporates:
        return drawn
    nodes = placed.nodes[~state.equations.conditions.fixed[placed.nodes]]
    shares = network.look_up(CONDUCTIVITY, state.pressure[nodes])
    drawn[nodes] = (placed.demand(network, time)[nodes] * shares).sum(axis=1)
    return drawn


def under_a_head(placed: PlacedBoundary, state: State) -> Indices:
    """The nodes at which a head takes all that a boundary applies, so that the soil gets none."""
    fixed = state.equations.conditions.fixed
    acting = placed.edges[~fixed[placed.edges].all(axis=1)]
    return np.setdiff1d(placed.nodes[fixed[placed.nodes]], acting)
