"""From the solver's state to a `Flow`."""

from dataclasses import replace

import numpy as np

from fem.budget import Budget, boundary_inflows, budget_rates, entering_and_leaving, under_a_head
from fem.conditions import Boundaries, describe
from fem.equations import Equations, State
from fem.errors import place
from fem.flow import Flow
from fem.network import Network
from fem.newton import Attempt
from fem.problem import Problem
from fem.storage import no_storage
from fem.tables import PRESSURE, SATURATION
from fem.triangles import areas, side_vectors
from meshing.mesh import Floats, Mask
from meshing.neighbours import Nearest

_TRACE = 1e-15  # of the flow through the section


def describe_flow(problem: Problem, attempt: Attempt, time: float | None = None) -> Flow:
    """The flow of a converged attempt, with the mass balance of steady flow."""
    network, state = problem.network, attempt.state
    flows = boundary_inflows(problem.boundaries, state, time or 0.0)
    inflow = flows.sum(axis=0)
    entering, leaving = entering_and_leaving(flows)
    # Still water passes nothing but rounding errors, and has no balance to speak of.
    still = max(entering, leaving) <= state.rounding[state.held].sum()
    # Under a rising pool a node gives up stored water, as its share of a link's yield passes to
    # the other end. No water leaves the soil there.
    supplied = -state.given > _TRACE * state.throughflow
    free_to_seep = state.held & ~state.equations.conditions.fixed
    return Flow(
        mesh=network.mesh,
        soils=network.soils,
        time=time,
        pressure_head=_signed_pressure(state),
        saturation=network.mean(SATURATION, state.pressure),
        velocity=_velocity(network, state.drives),
        inflow=inflow,
        boundary_flows=tuple(flows.sum(axis=1).tolist()),
        discharge=entering,
        outflow=leaving,
        mass_balance_error=0.0 if still else abs(entering - leaving) / max(entering, leaving),
        history=attempt.history,
        warnings=_warnings(problem.boundaries, state),
        held=state.held,
        clashes=state.equations.conditions.clashes,
        open_sides=problem.boundaries.open_sides,
        seeping=free_to_seep & supplied & (inflow < -state.rounding),
        unknowns=state.pressure,
        budget=Budget(*budget_rates(problem.boundaries, state, flows, time or 0.0).tolist()),
        axisymmetric=network.axisymmetric,
        supplied=supplied,
    )


def initial_flow(problem: Problem, pressure: Floats) -> Flow:
    """A state at time 0 as it was given, before any water has crossed a boundary."""
    network, given = problem.network, problem.boundaries.at(0)
    # A head that differs from the state has not acted yet.
    fixed = given.fixed & (np.abs(pressure - given.ceiling) <= network.mesh.tolerance)
    nothing, closed = 0 * network.volumes, np.zeros_like(pressure)
    ceiling = np.where(fixed, given.ceiling, np.inf)
    conditions = replace(given, fixed=fixed, ceiling=ceiling, source=closed, drainage=nothing)
    sinks = no_storage(network, nothing, closed)
    state = Equations(network, conditions, sinks).at(pressure)
    return replace(
        describe_flow(problem, Attempt(state, (), converged=True), 0.0),
        inflow=closed,
        boundary_flows=(0.0,) * len(problem.boundaries.placed),
        discharge=0.0,
        outflow=0.0,
        mass_balance_error=0.0,
        budget=Budget(),
        seeping=closed > 0,
    )


def _velocity(network: Network, drives: Floats) -> Floats:
    """The uniform velocity in each triangle that gives its corners the flows of its links."""
    mesh, flows = network.mesh, network.side_flows(drives)
    return np.einsum("ms,msx->mx", flows.reshape(-1, 3), side_vectors(mesh)) / areas(mesh)[:, None]


def _signed_pressure(state: State) -> Floats:
    """Give the dry nodes of sharp-surface soils negative pressures that place the surface."""
    network, pressure, dry = state.equations.network, state.pressure.copy(), _dry_nodes(state)
    links, elevation, thin = network.links, network.elevation, network.table[0, 1, PRESSURE]
    # The head has no slope normal to the surface, so it is carried to the first dry nodes.
    weights = ~dry[links.ends] / links.length[:, None]
    total = network.at_nodes(*weights.T[::-1])
    heads = network.at_nodes(*(weights * (pressure + elevation)[links.ends]).T[::-1])
    fringe, beyond = dry & (total > 0), dry & (total == 0)
    pressure[fringe] = np.minimum(heads[fringe] / total[fringe] - elevation[fringe], thin)
    if fringe.any():
        distance, nearest = Nearest(network.mesh.nodes[fringe])(network.mesh.nodes[beyond])
        pressure[beyond] = (pressure[fringe][nearest] - distance).ravel()
    else:
        pressure[beyond] = thin - elevation[beyond]
    return pressure


def _dry_nodes(state: State) -> Mask:
    """The nodes that only sharp-surface soils touch, and that lie above the surface."""
    network, pressure = state.equations.network, state.pressure
    links, thin = network.links, network.table[0, 1, PRESSURE]
    passes_water_on = network.at_nodes(state.flows > 0, state.flows < 0) > 0
    beside_wet = network.at_nodes(*(pressure[links.ends] > 0).T[::-1]) > 0
    # A drain's node is at zero pressure even if no more than a trickle falls on it.
    trickle = (pressure == 0) & ~(passes_water_on | beside_wet | state.equations.conditions.fixed)
    return (network.lowest == thin) & (pressure >= thin) & ((pressure < 0) | trickle)


def _warnings(boundaries: Boundaries, state: State) -> tuple[str, ...]:
    mesh, warnings = boundaries.network.mesh, []
    clashes = state.equations.conditions.clashes
    if clashes.any():
        warnings.append(
            f"two different heads meet at {place(mesh.nodes[clashes][0])}, so the discharge grows "
            "without limit as the mesh is refined; part them with a gap or a barrier"
        )
    for placed in boundaries.placed:
        edges = np.concatenate([placed.edges, placed.lined])
        covered = np.hypot(*np.diff(mesh.nodes[edges], axis=1)[:, 0].T).sum()
        where = placed.boundary.where
        if not where.area and covered < 0.99 * where.length - 2 * mesh.tolerance:
            warnings.append(f"part of {describe(placed.boundary)} lies off the mesh and is ignored")
        if placed.boundary.rule.is_forced and len(under_a_head(placed, state)):
            warnings.append(
                f"{describe(placed.boundary)} is ignored where a head or a pool covers it"
            )
    return tuple(warnings)
