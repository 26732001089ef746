"""Solve one seepage analysis, and read its results from the flow."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

import fem
from phreatic.analysis import erosion
from phreatic.analysis.casagrande import casagrande_line
from phreatic.analysis.workspace import Workspace
from phreatic.errors import AnalysisError, InputError
from phreatic.model.model import Model, water_weight
from phreatic.model.seepage import Seepage, levels, value_of
from phreatic.results.record import Check, judged
from phreatic.results.seepage import (
    CasagrandeLine,
    Field,
    Probe,
    SeepageResult,
    SeepageState,
    Uplift,
)
from phreatic.section.section import Section


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The engine's own flow, which backs a result's arrays and figures."""

    name: str
    model: Model
    section: Section
    flow: fem.Flow

    @cached_property
    def field(self) -> Field:
        flow, mesh = self.flow, self.flow.mesh
        holds_suction = np.zeros(len(mesh.nodes), dtype=bool)
        holds_suction[mesh.triangles[~flow.sharp]] = True
        pressure_head = np.where(holds_suction, flow.pressure_head, flow.pressure_head.clip(0))
        return Field(
            nodes=mesh.nodes.copy(),
            triangles=mesh.triangles.copy(),
            materials=np.array(self.section.materials)[mesh.zones],
            head=pressure_head + mesh.nodes[:, 1],
            pore_pressure=pressure_head * water_weight(self.model),
            gradient=flow.gradient.copy(),
            velocity=flow.velocity.copy(),
        )

    def probe(self, point: tuple[float, float]) -> Probe:
        try:
            found = fem.probe(self.flow, point)
        except fem.SeepageError as error:
            raise InputError(str(error)) from None
        return Probe(
            head=found.head,
            pressure_head=found.pressure_head,
            pore_pressure=found.pressure_head * water_weight(self.model),
            gradient=found.gradient,
        )


def solve_seepage(name: str, work: Workspace) -> SeepageResult:
    analysis, flows = work.model.seepage[name], work.flows(name)
    snapshots = [Snapshot(name, work.model, work.section, flow) for flow in flows]
    unjudged: dict[str, None] = {}
    states = [SeepageState(**_state(shot, work, unjudged))._with(shot) for shot in snapshots]
    warnings = [warning for flow in flows for warning in flow.warnings]
    if unjudged and (work.model.criteria.piping or any(state.piping for state in states)):
        warnings.append(
            f"Piping is not judged where water leaves through {', '.join(unjudged)}; "
            "give specific_gravity and void_ratio"
        )
    casagrande = _casagrande(name, work, warnings) if analysis.casagrande else None
    return SeepageResult(
        **dict(states[-1]),
        nodes=len(flows[0].mesh.nodes),
        iterations=[] if analysis.times else [step.imbalance for step in flows[0].history],
        steps=states if analysis.times else None,
        casagrande=casagrande,
        checks=_checks(states, analysis, work.model, complete=not unjudged),
        warnings=list(dict.fromkeys(warnings)),
    )._with(snapshots[-1])


def _state(shot: Snapshot, work: Workspace, unjudged: dict[str, None]) -> dict[str, Any]:
    """The keys of a `SeepageState`. Materials whose piping cannot be judged join `unjudged`."""
    flow, analysis = shot.flow, work.model.seepage[shot.name]
    steepest = fem.exit_gradient(flow)
    piping, lacking = erosion.piping(flow, erosion.exit_depth(analysis.exit_depth, work), work)
    unjudged |= dict.fromkeys(lacking)
    length, water = work.model.dam.crest_length, water_weight(work.model)
    return {
        "time": flow.time,
        "discharge": flow.discharge,
        "outflow": flow.outflow,
        "leakage": length and length * flow.discharge,
        "mass_balance_error": flow.mass_balance_error,
        "phreatic_line": fem.phreatic_line(flow).tolist(),
        "exit_point": fem.exit_point(flow),
        "exit_gradient": steepest and steepest.value,
        "exit_gradient_point": steepest and steepest.point,
        "exit_gradient_unbounded": bool(steepest and steepest.unbounded),
        "piping": piping,
        "boundary_flows": _boundary_flows(shot, work),
        "probes": {name: shot.probe(point) for name, point in analysis.probes.items()},
        "sections": {name: fem.flow_across(flow, line) for name, line in analysis.sections.items()},
        "uplift": {
            n: _uplift(fem.uplift(flow, line), water) for n, line in analysis.uplift.items()
        },
        "heave": {name: erosion.heave(flow, line, work) for name, line in analysis.heave.items()},
    }


def _boundary_flows(shot: Snapshot, work: Workspace) -> dict[str, float]:
    """Boundaries that share a name are summed."""
    boundaries = work.boundaries(shot.name)
    first = len(work.model.seepage[shot.name].boundaries) - len(boundaries)
    totals: dict[str, float] = {}
    for index, flow in enumerate(shot.flow.boundary_flows):
        name = boundaries[index].name or str(first + index)
        totals[name] = totals.get(name, 0.0) + flow
    return totals


def _uplift(found: fem.Uplift, water: float) -> Uplift:
    resultant = (water * found.force[0], water * found.force[1])
    return Uplift(force=water * found.total, resultant=resultant, point=found.point)


def _casagrande(name: str, work: Workspace, warnings: list[str]) -> CasagrandeLine | None:
    """Only a cross-check, so where it does not apply the analysis still stands."""
    given = work.model.seepage[name].casagrande
    assert given is not None
    pools = (b for b in work.boundaries(name) if b.type in ("head", "reservoir"))
    highest = max((level for b in pools for level in levels(value_of(b))), default=-np.inf)
    try:
        level = highest if given.level is None else given.level
        return casagrande_line(given, level, work.model, work.section, work.profile)
    except (AnalysisError, fem.SeepageError) as error:
        warnings.append(f"there is no Casagrande line: {error}")
        return None


def _checks(
    states: list[SeepageState], analysis: Seepage, model: Model, *, complete: bool
) -> list[Check]:
    criteria = model.criteria
    leakage = max(state.leakage or 0.0 for state in states)
    piping = min((s.piping.factor_of_safety for s in states if s.piping), default=None)
    checks = judged("leakage", leakage, "<=", criteria.leakage)
    checks += judged("piping", piping, ">=", criteria.piping, complete=complete)
    for name in analysis.heave:
        found = [heave.factor_of_safety for state in states if (heave := state.heave[name])]
        checks += judged(f"heave.{name}", min(found, default=None), ">=", criteria.heave)
    return checks
