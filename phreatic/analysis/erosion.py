"""Piping at the exits, and heave of a blanket."""

import numpy as np
import shapely

import fem
from phreatic.analysis.workspace import Workspace
from phreatic.model.materials import critical_gradient
from phreatic.model.model import water_weight
from phreatic.model.units import METRE
from phreatic.results.seepage import Heave, Piping
from phreatic.section.section import Floats

# No soil's critical gradient is near this, so such an exit need not be judged.
_HARMLESS_GRADIENT = 0.01
_HEAVE_POINTS = 200


def exit_depth(given: float | None, work: Workspace) -> float:
    """One metre, unless the whole section is too small for that."""
    _, bottom, _, top = work.section.whole.bounds
    return given or min(METRE[work.model.units], (top - bottom) / 10)


def piping(flow: fem.Flow, depth: float, work: Workspace) -> tuple[Piping | None, list[str]]:
    """The worst exit that can be judged, and the materials at exits that cannot."""
    exits = fem.mean_exit_gradients(flow, depth)
    names = np.array(work.section.materials)
    critical = np.array([critical_gradient(work.model.materials[name]) or np.nan for name in names])
    loading = exits.values / critical[exits.zones]
    unjudged = np.unique(
        names[exits.zones[np.isnan(loading) & (exits.values > _HARMLESS_GRADIENT)]]
    )
    if not (loading > 1e-9).any():
        return None, unjudged.tolist()
    worst = np.nanargmax(loading)
    found = Piping(
        factor_of_safety=1 / loading[worst],
        gradient=exits.values[worst],
        critical_gradient=critical[exits.zones[worst]],
        depth=depth,
        point=exits.points[worst].tolist(),
        material=str(names[exits.zones[worst]]),
    )
    return found, unjudged.tolist()


def heave(flow: fem.Flow, line: tuple[tuple[float, float], ...], work: Workspace) -> Heave | None:
    """The least factor along a blanket's underside, or None with no excess pressure there."""
    section, water = work.section, water_weight(work.model)
    shares = np.linspace(0, 1, _HEAVE_POINTS)
    base = shapely.get_coordinates(shapely.LineString(line).interpolate(shares, normalized=True))
    top = np.column_stack([base[:, 0], section.ground_level(base[:, 0])])
    thickness = top[:, 1] - base[:, 1]
    # Only a head that a boundary holds is water on the ground; under a lining it is no weight.
    on_top, held = flow.mesh.interpolate(np.stack([flow.pressure_head, flow.held]), top)
    ponded = np.maximum(on_top, 0) * (held > 0.5)
    pressure_head = flow.mesh.interpolate(flow.pressure_head, base)
    excess = pressure_head - thickness - ponded
    lifted = np.flatnonzero((excess > section.tolerance) & (thickness > section.tolerance))
    if not len(lifted):
        return None
    weight = _column_weights(base[lifted], top[lifted], work) / water
    factors = (weight - thickness[lifted]) / excess[lifted]
    least = factors.argmin()
    worst = lifted[least]
    return Heave(
        factor_of_safety=factors[least],
        total_stress_factor=(weight[least] + ponded[worst]) / pressure_head[worst],
        excess_head=excess[worst],
        thickness=thickness[worst],
        point=base[worst].tolist(),
    )


def _column_weights(base: Floats, top: Floats, work: Workspace) -> Floats:
    """The saturated weight of the soil between each pair of points, per unit area."""
    columns = shapely.linestrings(np.stack([base, top], axis=1))
    materials = [work.model.materials[name] for name in work.section.materials]
    weights = np.array([m.saturated_unit_weight or m.unit_weight or 0.0 for m in materials])
    lengths = shapely.length(shapely.intersection(columns[:, None], work.section.shapes))
    # A column on the border between two zones lies in both.
    return lengths @ weights * (top - base)[:, 1] / lengths.sum(axis=1)
