"""`[structures]` and `[geotextile_walls]` as kinds of analysis."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from phreatic.analysis.kinds.kind import Context, Job, Kind, Sketch
from phreatic.checking.design import structure_problems, wall_problems
from phreatic.design import geotextile
from phreatic.design.diagrams import Diagram, Floats
from phreatic.design.sheet import Sheet
from phreatic.model.model import Model, water_weight
from phreatic.model.structures import structure_cases
from phreatic.results.calculation import Calculation


def _structure_jobs(model: Model) -> Iterator[Job]:
    for table, given in model.structures.items():
        for name, loading in structure_cases(table, given).items():
            source = (loading is not None and given.cases[loading].seepage) or given.seepage
            needs = (("seepage", source),) if source else ()
            yield Job("structures", table, name, partial(_structure, table, loading), needs)


def _structure(table: str, case: str | None, context: Context) -> Calculation:
    from phreatic.design import structure

    model = context.model
    loaded = structure.under_case(model.structures[table], case, model.units)
    heads = partial(_heads_along, loaded.seepage, context) if loaded.seepage else None
    return structure.solve(Sheet(model.units, water_weight(model)), loaded, model.materials, heads)


def _heads_along(seepage: str, context: Context, path: Floats) -> Diagram:
    import fem

    (flow,) = context.works[0].flows(seepage)
    profile = fem.uplift(flow, path).profile
    steps = np.hypot(*np.diff(np.vstack([path[:1], profile[:, :2]]), axis=0).T)
    return np.cumsum(steps), profile[:, 2]


def _wall_jobs(model: Model) -> Iterator[Job]:
    for name in model.geotextile_walls:
        yield Job("geotextile_walls", name, name, partial(_wall, name))


def _wall(name: str, context: Context) -> Calculation:
    model = context.model
    return geotextile.solve(model.geotextile_walls[name], model.materials, model.units)


def _figures(results: Mapping[str, Calculation]) -> Iterator[Sketch]:
    for name, body in results.items():
        yield Sketch(name, "forces", "The forces, numbered as in the table.", body.plot)
        if body._details().diagrams:
            caption = "Pressure head along the creep path."
            yield Sketch(name, "uplift", caption, partial(body.plot, "uplift"))


STRUCTURES = Kind(
    name="structures",
    heading="Gravity structures",
    record=Calculation,
    trial=structure_problems,
    jobs=_structure_jobs,
    template="calculation",
    figures=_figures,
)
WALLS = replace(
    STRUCTURES,
    name="geotextile_walls",
    heading="Geotextile walls",
    trial=wall_problems,
    jobs=_wall_jobs,
)
