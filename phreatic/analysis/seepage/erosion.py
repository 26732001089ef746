"""Piping at the exits, and heave of a blanket."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely

import fem
import lem
from fem.boundary import RULES
from lem.ponds import pond_level
from phreatic.analysis.workspace import Workspace
from phreatic.model.boundaries import Boundary
from phreatic.model.materials import critical_gradient
from phreatic.model.model import water_weight
from phreatic.results.seepage import Heave, Piping
from phreatic.section.section import Floats

# No soil's critical gradient is near this, so such an exit need not be judged.
_HARMLESS_GRADIENT = 0.01


@dataclass(frozen=True)
class Exits:
    """What can be said of piping at one time."""

    worst: Piping | None
    """Of the exits that can be judged."""
    unjudged: list[str]
    """The materials at those that cannot."""
    least: float = np.inf
    """Roughly the least factor that a far finer mesh might give."""
    corner: tuple[float, float] = (0.0, 0.0)
    """The node at which it would."""


def piping(flow: fem.Flow, depth: float, work: Workspace) -> Exits:
    """Zones of one material count as one, so that the way they are drawn changes nothing."""
    names = np.array(work.section.materials)
    _, firsts, kinds = np.unique(names, return_index=True, return_inverse=True)
    exits = fem.mean_exit_gradients(flow, depth, firsts[kinds])
    critical = np.array([critical_gradient(work.model.materials[name]) or np.nan for name in names])
    loading = exits.values / critical[exits.zones]
    unjudged = np.unique(
        names[exits.zones[np.isnan(loading) & (exits.values > _HARMLESS_GRADIENT)]]
    )
    if not (loading > 1e-9).any():
        return Exits(None, unjudged.tolist())
    worst = np.nanargmax(loading)
    found = Piping(
        factor_of_safety=1 / loading[worst],
        gradient=exits.values[worst],
        critical_gradient=critical[exits.zones[worst]],
        depth=depth,
        point=exits.points[worst].tolist(),
        material=str(names[exits.zones[worst]]),
    )
    utmost, nodes = loading * (1 + exits.shortfalls), flow.mesh.nodes
    x, y = nodes[np.hypot(*(nodes - exits.points[np.nanargmax(utmost)]).T).argmin()].tolist()
    return Exits(found, unjudged.tolist(), float(1 / np.nanmax(utmost)), (x, y))


def is_hidden_outlet(boundary: Boundary, inflow: float, flow: fem.Flow) -> bool:
    """Whether water leaves here with no exit gradient: at a point, or drawn from saturated soil."""
    if boundary.at:
        return inflow < -1e-6 * flow.outflow
    if not RULES[boundary.type].is_forced:
        return False
    nodes = flow.mesh.edges_along(boundary.along or ())
    return bool(((flow.inflow < 0) & (flow.pressure_head >= 0) & ~flow.held)[nodes].any())


def heave(
    flow: fem.Flow,
    line: tuple[tuple[float, float], ...],
    ponds: Sequence[lem.Pond],
    work: Workspace,
) -> Heave | None:
    """The least factor along a blanket's underside, or None if nothing there is being lifted."""
    section, water = work.section, water_weight(work.model)
    underside = _underside(flow, line, work)
    base, pressure_head = underside[:, :2], underside[:, 2]
    top = np.column_stack([base[:, 0], section.ground_level(base[:, 0])])
    thickness = top[:, 1] - base[:, 1]
    # The pressure under sealed ground is no weight on it, but a pool over that ground is.
    on_top, held = flow.mesh.interpolate(np.stack([flow.pressure_head, flow.held]), top)
    on_sealed = pond_level(ponds, top[:, 0]) - top[:, 1]
    ponded = np.where(held > 0.5, on_top, on_sealed).clip(0)
    excess = pressure_head - thickness - ponded
    pressed = np.flatnonzero((pressure_head > 0) & (thickness > section.tolerance))
    weight = np.full(len(base), np.inf)
    weight[pressed] = _column_weights(base[pressed], top[pressed], work) / water
    factors = np.full(len(base), np.inf)
    factors[weight + ponded < pressure_head] = 0  # lighter than water, it floats with no excess
    lifted = pressed[excess[pressed] > section.tolerance]
    factors[lifted] = (weight - thickness)[lifted] / excess[lifted]
    worst = factors.argmin()
    if factors[worst] == np.inf:
        return None
    return Heave(
        factor_of_safety=factors[worst],
        total_stress_factor=(weight[worst] + ponded[worst]) / pressure_head[worst],
        excess_head=excess[worst],
        thickness=thickness[worst],
        point=base[worst].tolist(),
    )


def _underside(flow: fem.Flow, line: tuple[tuple[float, float], ...], work: Workspace) -> Floats:
    """(k, 3) x, y and pressure head at both ends of each piece of a line.

    A piece lies in one element and under no corner of a zone, so the least factor is at an end.
    The ends are drawn in a hair, which keeps them on their own side of a barrier or a step.
    """
    corners = np.unique(shapely.get_coordinates(work.section.shapes)[:, 0])
    vertices = np.array(line if line[0][0] <= line[-1][0] else line[::-1])
    path = []
    for start, end in pairwise(vertices):
        passed = corners[(corners - start[0]) * (corners - end[0]) < 0]
        shares = np.sort(np.r_[0, (passed - start[0]) / (end - start)[0]])
        path.append(start + shares[:, None] * (end - start))
    pieces = fem.uplift(flow, np.concatenate([*path, vertices[-1:]])).profile.reshape(-1, 2, 3)
    lengths, hair = np.hypot(*(pieces[:, 1] - pieces[:, 0])[:, :2].T), flow.mesh.tolerance / 1000
    kept = lengths >= min(10 * hair, lengths.max())
    pieces, shares = pieces[kept], hair / np.maximum(lengths[kept], 2 * hair)
    return (pieces + shares[:, None, None] * (pieces[:, ::-1] - pieces)).reshape(-1, 3)


def _column_weights(base: Floats, top: Floats, work: Workspace) -> Floats:
    """The saturated weight of the soil between each pair of points, per unit area."""
    columns = shapely.linestrings(np.stack([base, top], axis=1))
    materials = [work.model.materials[name] for name in work.section.materials]
    weights = np.array([m.saturated_unit_weight or m.unit_weight or 0.0 for m in materials])
    lengths = shapely.length(shapely.intersection(columns[:, None], work.section.shapes))
    # A column on the border between two zones lies in both.
    return lengths @ weights * (top - base)[:, 1] / lengths.sum(axis=1)
