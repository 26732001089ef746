"""`[stability]` as a kind of analysis."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial

from phreatic.analysis.collapse.comparison import side_by_side
from phreatic.analysis.convergence import stability_estimates
from phreatic.analysis.kinds.kind import Context, Job, Kind, Sketch
from phreatic.analysis.precompiling import compiling_slices
from phreatic.checking import stability as checks
from phreatic.model.cases import LoadCase, cases_of
from phreatic.model.model import Model
from phreatic.results.stability import StabilityPlot, StabilityResult
from phreatic.results.tables import slice_grid


def _jobs(model: Model) -> Iterator[Job]:
    for case in cases_of(model):
        needs = tuple(("seepage", water.seepage) for water in case.waters if water.seepage)
        solve, by_slices = partial(_solve, case), not case.by_elements
        yield Job("stability", case.analysis, case.name, solve, needs, is_portable=by_slices)


def _solve(case: LoadCase, context: Context) -> StabilityResult:
    if case.by_elements:
        from phreatic.analysis.collapse.solve import solve_by_elements as solve
    else:
        from phreatic.analysis.stability.solve import solve_case as solve

    if ("stability", case.name) in context.needed:  # by a displacement, for its ky
        case = replace(case, settings=case.settings.model_copy(update={"yield_coefficient": True}))
    works, sources = context.works, [water.seepage for water in case.waters if water.seepage]
    if len(works) == 1 or not sources:
        return solve(case, works[0])
    nodes = [len(work.mesh(sources[0]).nodes) for work in works]
    return stability_estimates([solve(case, work) for work in works], nodes)


def _is_compiled() -> bool:
    import lem

    return lem.is_compiled()


def _figures(results: Mapping[str, StabilityResult]) -> Iterator[Sketch]:
    analyses: dict[str, dict[str, StabilityResult]] = {}
    for name, result in results.items():
        analyses.setdefault(result.analysis, {})[name] = result
    for analysis, cases in analyses.items():
        if len(cases) > 1:
            caption = "The critical surface of each load case, with its factor of safety."
            draw = partial(StabilityResult._plot_all, cases)
            yield Sketch(analysis, "surfaces", caption, draw, is_overview=True)
        governing: dict[str, StabilityResult] = {}
        for result in sorted(cases.values(), key=_margin):
            governing.setdefault(result.method if result.finite_elements else "slices", result)
        for name, result in cases.items():
            in_full = any(result is one for one in governing.values())
            for kind, caption in _captions(result, in_full=in_full):
                yield Sketch(name, kind, caption, partial(result.plot, kind))


def _margin(result: StabilityResult) -> float:
    return result.factor_of_safety / (result.checks[0].limit if result.checks else 1)


def _captions(result: StabilityResult, *, in_full: bool) -> Iterator[tuple[StabilityPlot, str]]:
    elements = result.finite_elements
    if elements:
        yield "surface", "The mechanism, with any slip surface of the same case by slices."
    else:
        yield "surface", "The slip surface and its slices."
    if result.history:
        yield "history", "The factor of safety at each time."
    if not in_full:
        return
    if elements and elements.meshes:
        yield "bounds", "The bounds as the mesh is refined."
        yield "stress", "The stresses that prove the lower bound. Other safe fields exist."
    elif elements:
        yield "curve", "The displacement as the strengths are reduced."
        yield "stress", "Shear stresses."
        if elements.working_displacement is not None:
            yield "displacement", "Displacements under the working load, from a weightless state."
    if elements:
        return
    if result.search and result.surface.center:
        yield "map", "The circles that were tried."
    if result.lambda_ is not None:
        yield "lambda", "Moment and force factors against λ."
    yield "forces", "Stresses along the surface."


def _files(result: StabilityResult) -> dict[str, object]:
    if result.finite_elements:
        return {"mechanisms": result.field}
    return {"slices": slice_grid(result._details())}


KIND = Kind(
    name="stability",
    heading="Stability",
    record=StabilityResult,
    on_section=True,
    material_needs=checks.material_needs,
    problems=checks.problems,
    warnings=checks.warnings,
    jobs=_jobs,
    compared=side_by_side,
    is_compiled=_is_compiled,
    compiling_ahead=compiling_slices,
    template="stability",
    figures=_figures,
    files=_files,
)
