"""The design checks of a model as jobs to run, each with what it rests on."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

import fem
from phreatic.analysis.displacement import displace
from phreatic.analysis.workspace import Workspace
from phreatic.design import formulas, geotextile, structure
from phreatic.design.diagrams import Diagram, Floats
from phreatic.design.sheet import Sheet
from phreatic.errors import AnalysisError
from phreatic.model.cases import LoadCase, displacement_cases
from phreatic.model.model import Model, water_weight
from phreatic.model.structures import structure_cases
from phreatic.results.calculation import Calculation
from phreatic.results.record import Failure


@dataclass(frozen=True)
class Context:
    """What a run has found so far."""

    model: Model
    work: Callable[[], Workspace]
    found: Mapping[str, Mapping[str, Any]]
    """Results and failures, by kind and name."""

    def result(self, kind: str, name: str) -> Any:
        if isinstance(outcome := self.found[kind][name], Failure):
            raise AnalysisError(f"it rests on {kind}.{name}, which failed: {outcome.error}")
        return outcome


@dataclass(frozen=True)
class Job:
    """One result of one of the model's tables."""

    kind: str
    table: str
    name: str
    solve: Callable[[Context], Calculation]
    needs: Mapping[str, list[str]] = field(default_factory=dict)
    """Names of other results, by kind."""


def jobs_of(model: Model, cases: list[LoadCase]) -> Iterator[Job]:
    """In an order in which each comes after those that it needs."""
    for table, settings in model.displacement.items():
        for name, (case, method) in displacement_cases(table, settings, cases).items():
            solve = partial(_displacement, table, case, method)
            yield Job("displacement", table, name, solve, {"stability": [case.name]})
    for table, given in model.structures.items():
        for name, loading in structure_cases(table, given).items():
            source = (loading is not None and given.cases[loading].seepage) or given.seepage
            needs = {"seepage": [source] if source else []}
            yield Job("structures", table, name, partial(_structure, table, loading), needs)
    for name in model.geotextile_walls:
        yield Job("geotextile_walls", name, name, partial(_wall, name))
    for name, keys in model.calculations.items():
        needs = {"calculations": formulas.sources_of(keys)}
        yield Job("calculations", name, name, partial(_calculation, name), needs)


def _displacement(table: str, case: LoadCase, method: Any, context: Context) -> Calculation:
    stability = context.result("stability", case.name)
    return displace(context.model.displacement[table], method, case, stability, context.work())


def _structure(table: str, case: str | None, context: Context) -> Calculation:
    model = context.model
    loaded = structure.under_case(model.structures[table], case, model.units)
    heads = partial(_heads_along, loaded.seepage, context) if loaded.seepage else None
    return structure.solve(Sheet(model.units, water_weight(model)), loaded, model.materials, heads)


def _heads_along(seepage: str, context: Context, path: Floats) -> Diagram:
    (flow,) = context.work().flows(seepage)
    profile = fem.uplift(flow, path).profile
    steps = np.hypot(*np.diff(np.vstack([path[:1], profile[:, :2]]), axis=0).T)
    return np.cumsum(steps), profile[:, 2]


def _wall(name: str, context: Context) -> Calculation:
    model = context.model
    return geotextile.solve(model.geotextile_walls[name], model.materials, model.units)


def _calculation(name: str, context: Context) -> Calculation:
    return formulas.calculate(name, context.model, partial(context.result, "calculations"))
