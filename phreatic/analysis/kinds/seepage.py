"""`[seepage]` as a kind of analysis."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from phreatic.analysis.convergence import seepage_estimates
from phreatic.analysis.kinds.kind import Context, Job, Kind, Sketch
from phreatic.checking import seepage as checks
from phreatic.model.model import Model
from phreatic.results.formats import format_time
from phreatic.results.seepage import SeepageResult
from phreatic.section.boundaries import boundaries_of, labelled
from phreatic.section.section import profile_of, section_of

_MOST_TIMES_DRAWN = 6
_STEADY_FIGURES = {
    "heads": "Total head, the phreatic line, and flow lines that part equal shares of the flow.",
    "flow-net": "Flow net.",
    "gradient": "Hydraulic gradient.",
}


def _jobs(model: Model) -> Iterator[Job]:
    for name, analysis in model.seepage.items():
        needs = (("seepage", analysis.initial),) if isinstance(analysis.initial, str) else ()
        yield Job("seepage", name, name, partial(_solve, name), needs)


def _solve(name: str, context: Context) -> SeepageResult:
    from phreatic.analysis.seepage.solve import solve_seepage

    results = [solve_seepage(name, work) for work in context.works]
    return seepage_estimates(results) if len(results) > 1 else results[0]


def _is_compiled() -> bool:
    import fem

    return fem.is_compiled()


def _members(model: Model, name: str) -> dict[str, list[str]]:
    analysis, section = model.seepage[name], section_of(model)
    boundaries = boundaries_of(analysis, section, profile_of(model, section))
    return {
        **{key: list(value) for key, value in analysis if isinstance(value, dict)},
        "steps": [str(index) for index in range(len(analysis.times or ()))],
        "boundary_flows": [label for label, _ in labelled(analysis, boundaries)],
    }


def _figures(results: Mapping[str, Any]) -> Iterator[Sketch]:
    for name, result in results.items():
        captions = {"mesh": "Zones and mesh."}
        captions |= (
            {"history": "Flow and probe heads against time."} if result.steps else _STEADY_FIGURES
        )
        if result.water_balance and result.water_balance.catchment:
            captions |= _rain_figures(result)
        for kind, caption in captions.items():
            yield Sketch(name, kind, caption, partial(result.plot, kind))
        if not result.steps:
            continue
        for index in np.unique(np.linspace(0, len(result.steps) - 1, _MOST_TIMES_DRAWN).round()):
            step = result.steps[int(index)]
            caption = f"Total head at {format_time(step.time or 0)}."
            yield Sketch(name, f"heads-{int(index)}", caption, partial(result._plot_heads, step))


def _rain_figures(result: SeepageResult) -> dict[str, str]:
    captions = {"depth": "Pore pressure against depth."}
    if result.steps:
        captions["balance"] = "The running balance of the water."
    if np.isfinite(result.field.water_content).any():
        captions["retention"] = "The soils' water content and conductivity against suction."
    return captions


def _files(result: SeepageResult) -> dict[str, Any]:
    series = {step.time or 0.0: step.field for step in result.steps or ()}
    return {"fields": series or result.field}


KIND = Kind(
    name="seepage",
    heading="Seepage",
    record=SeepageResult,
    on_section=True,
    material_needs=checks.material_needs,
    problems=checks.problems,
    warnings=checks.warnings,
    jobs=_jobs,
    is_compiled=_is_compiled,
    in_workspace=True,
    members=_members,
    template="seepage",
    figures=_figures,
    files=_files,
)
