"""What limit analysis and strength reduction find, in the problem's own units."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fem.collapse.body import Body
from fem.collapse.elements import Elements
from fem.collapse.problem import Direction, Point
from fem.collapse.underside import underside
from meshing.mesh import Floats, Indices

_MOVING = 0.3  # of the typical speed


@dataclass(frozen=True, eq=False)
class Grid:
    """Six-node triangles."""

    nodes: Floats
    """(n, 2) corners, and then the middles of edges."""
    cells: Indices
    """(m, 6) corners anticlockwise, and then the middles of the edges that follow them."""
    zones: Indices
    """(m,)"""


@dataclass(frozen=True, eq=False)
class Mechanism:
    """How the soil moves at collapse. Only its shape has a meaning, so the greatest speed is 1."""

    velocity: Floats
    """(n, 2)"""
    shear_rate: Floats
    """(m,) the greatest engineering shear strain rate, as a mean over each triangle."""
    surface: Floats
    """(k, 2) the underside of the soil that moves, from left to right."""
    direction: Direction
    weight: float
    """Of the soil that moves."""
    depth: float
    """From the ground. Nine tenths of the work of shear is done above it."""
    at_side: bool
    """Soil slides along an end of the section, which may then be too short."""
    skin_cohesion: float
    """The most that was added at the ground to reach the problem's `min_depth`."""
    skin_share: float
    """That cohesion's share of the resistance, and so roughly of the factor of safety."""


@dataclass(frozen=True, eq=False)
class Stresses:
    """At each triangle's corners, with compression positive."""

    effective: Floats
    """(m, 3, 3) σ′x, σ′y and τxy."""
    pore_pressure: Floats
    """(m, 3)"""


class Estimate(NamedTuple):
    """The bounds that one mesh allows. Only the last mesh's are checked."""

    elements: int
    lower: float
    upper: float


@dataclass(frozen=True, eq=False)
class Bounds:
    """A factor of safety or a yield coefficient, from both sides."""

    lower: float
    upper: float
    meshes: tuple[Estimate, ...]
    grid: Grid
    mechanism: Mechanism
    """It proves the upper bound."""
    stresses: Stresses
    """They prove the lower bound. Away from the mechanism they are one safe field of many."""
    crumb: Point | None
    """Where a piece of soil that is too small for the mesh may have a lower factor."""
    overstressed: Point | None
    """Where the last mesh is too coarse for the true strength, so that `lower` is not sure."""


@dataclass(frozen=True, eq=False)
class State:
    """The soil at its full strength under the working load."""

    displacement: Floats
    """(n, 2) from a weightless state."""
    stresses: Stresses
    mobilised: Floats
    """(m,) the radius of Mohr's circle over its greatest at the same centre."""


@dataclass(frozen=True, eq=False)
class Reduction:
    """The greatest trial factor at which the soil was in equilibrium."""

    factor_of_safety: float
    curve: Floats
    """(k, 2) each step's trial factor and greatest displacement."""
    grid: Grid
    mechanism: Mechanism
    stresses: Stresses
    """At failure."""
    working: State | None
    """None if the section does not stand at its full strength."""
    mesh_gap: float
    """How far apart limit analysis's bounds are on this mesh, as a share of the lower."""
    is_associated: bool
    """Every soil dilates at its friction angle, or has Davis's strengths."""
    crumb: Point | None
    """Where a piece of soil that is too small for the mesh may have a lower factor."""


def grid_of(elements: Elements) -> Grid:
    mesh = elements.body.mesh
    nodes = np.vstack([mesh.nodes, mesh.nodes[mesh.edges].mean(axis=1)])
    return Grid(nodes, elements.cells, mesh.zones)


def stresses_of(body: Body, at_corners: Floats) -> Stresses:
    """From scaled p, d and τ."""
    p, d, tau = at_corners.reshape(-1, 3, 3).transpose(2, 0, 1) * body.stress
    return Stresses(np.stack([p - d, p + d, -tau], axis=2), body.pore_pressure * body.stress)


def mechanism_of(
    elements: Elements, unknowns: Floats, stresses: Floats, factor: float
) -> Mechanism:
    """From the elements' velocities, and the scaled p, d and τ that go with them."""
    body, mesh, grid = elements.body, elements.body.mesh, grid_of(elements)
    velocity = elements.at_nodes(unknowns)
    fastest = np.hypot(*velocity.T).max()
    velocity /= fastest
    shear = np.hypot(*(elements.strain @ unknowns).reshape(-1, 3)[:, 1:].T).reshape(-1, 3) / fastest
    sheared = shear * body.areas[:, None] / 3
    work = sheared * np.hypot(*stresses[:, 1:].T).reshape(-1, 3)
    share = (work / work.sum()).ravel()
    order = np.argsort(body.depths.ravel())
    deepest = order[np.searchsorted(np.cumsum(share[order]), 0.9)]

    mean = velocity[elements.cells[:, 3:]].mean(axis=1)
    speed, weights = np.hypot(*mean.T), body.unit_weight * body.areas
    typical = (body.areas @ speed**2) / (body.areas @ speed)
    on_side = np.hypot(*velocity[len(mesh.nodes) :][body.is_side].T)
    added = body.strength.cohesion.min(axis=2) > body.own_cohesion.min(axis=2)
    skin = body.strength.cohesion.min(axis=2)[added] - body.own_cohesion.min(axis=2)[added]
    return Mechanism(
        velocity=velocity,
        shear_rate=shear.mean(axis=1) / body.length,
        surface=underside(grid.nodes, grid.cells, np.hypot(*velocity.T) - _MOVING * typical),
        direction=body.problem.direction or ("right" if body.areas @ mean[:, 0] > 0 else "left"),
        weight=float(weights[speed > _MOVING * typical].sum() * body.stress * body.length),
        depth=float(body.depths.ravel()[deepest] * body.length),
        at_side=bool((on_side > typical / 10).any()),
        skin_cohesion=float(skin.max(initial=0)) * body.stress,
        skin_share=float(sheared[added] @ skin / factor / work.sum()),
    )
