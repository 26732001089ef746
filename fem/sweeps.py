"""Gauss-Seidel sweeps, which balance one node at a time.

Newton's steps move the saturated zone as a whole, but cannot see through dry soil. A sweep in
order of falling head carries water through it, and one from the bottom up floods what lies low.
A step moves the phreatic line, or the top of a seepage face, by about one element. So more sweeps
go where those are moving.
"""

import numpy as np

from fem import kernels
from fem.equations import Equations, State
from meshing.mesh import Floats, Mask

_FRONT_LINKS = 3  # how far from a node that has just wetted or dried the extra sweeps reach
_FACE_LINKS = 6  # and how far from one that seeps
_EXTRA_SWEEPS = 8
_SLACK = 0.01  # a sweep passes over a node with less than this share of the mean error


def swept(state: State, was_wet: Mask | None = None) -> State:
    """After a sweep of all nodes, and more round those that are no longer as `was_wet` says."""
    equations, pressure = state.equations, state.pressure.copy()
    slack = _SLACK * np.minimum(state.excess.mean(), state.head_errors.mean() * state.stiffness)
    unsettled = state.excess > slack
    _sweep(equations, pressure, np.ones_like(unsettled), 1, slack, unsettled)
    if was_wet is not None:
        front = equations.network.around((pressure >= 0) != was_wet, _FRONT_LINKS)
        _sweep(equations, pressure, front, _EXTRA_SWEEPS, slack, unsettled)
    return equations.at(pressure)


def swept_at_faces(equations: Equations, guess: Floats) -> Floats:
    """A better guess for a step in time: a trend cannot tell which nodes will stop seeping."""
    pressure, conditions = equations.bounded(guess), equations.conditions
    # Where rain ponds, the rows are so thin that a sweep gains nothing.
    seeping = ~conditions.fixed & (pressure >= conditions.ceiling) & (conditions.source == 0)
    if seeping.any():
        near = equations.network.around(seeping, _FACE_LINKS)
        _sweep(equations, pressure, near, _EXTRA_SWEEPS, np.zeros_like(pressure), near.copy())
    return pressure


def _sweep(
    equations: Equations, pressure: Floats, chosen: Mask, times: int, slack: Floats, unsettled: Mask
) -> None:
    """Relax some nodes in place: in order of falling head, and then from the bottom up."""
    network, conditions = equations.network, equations.conditions
    upwards = network.upwards[(chosen & ~conditions.fixed)[network.upwards]]
    downstream = upwards[np.argsort(-(pressure + network.elevation)[upwards])]
    order = np.tile(np.concatenate([downstream, upwards]), times)
    limits = network.lowest, conditions.ceiling, slack, unsettled
    kernels.relax(network.table, network.links, equations.sinks, pressure, order, *limits)
