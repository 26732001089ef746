"""Run a model's analyses in order, and keep going past any that fails."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import fem
import lem
import meshing
from phreatic.analysis.cache import Cache
from phreatic.analysis.compiling import announce_compiling
from phreatic.analysis.convergence import SCALES, seepage_estimates, stability_estimates
from phreatic.analysis.design import Context
from phreatic.analysis.plan import Plan, plans_of
from phreatic.analysis.seepage import solve_seepage
from phreatic.analysis.stability import solve_case
from phreatic.analysis.workspace import Workspace
from phreatic.errors import PhreaticError
from phreatic.model.cases import LoadCase, level_of
from phreatic.model.criteria import presets_of
from phreatic.model.model import Model, has_section
from phreatic.progress import Progress
from phreatic.results.record import Failure
from phreatic.results.results import KINDS, Results, Solved
from phreatic.results.seepage import SeepageResult
from phreatic.results.stability import StabilityResult

T = TypeVar("T")


def run(
    model: Model,
    only: Sequence[str],
    progress: Progress | None,
    cache: Cache | None = None,
    *,
    nested: bool = False,
) -> Results:
    """Solve what `only` names, or everything. A `cache` carries work over from earlier runs.

    A `nested` run is one of many, as in a study. Its caller announces any compiling, and seepage
    has a result only if `only` names it as "seepage.NAME".
    """
    warnings = model.check()
    plans = plans_of(model, only)
    if nested:
        named = [word.removeprefix("seepage.") for word in only if word.startswith("seepage.")]
        plans = {variant: replace(plan, seepage=named) for variant, plan in plans.items()}
    else:
        announce_compiling({kind for plan in plans.values() for kind in plan.kinds})
    total, done = sum(plan.size for plan in plans.values()), 0

    def attempt(label: str, solve: Callable[[], T]) -> T | Failure:
        nonlocal done
        if progress:
            progress(label.strip(), done, total)
        done += 1
        return _guarded(solve)

    parts = {}
    for variant, plan in plans.items():
        found: dict[str, dict[str, Any]] = {kind: {} for kind in KINDS}
        for kind, name, solve in _steps(plan, cache, found):
            found[kind][name] = attempt(f"{variant} {name}", solve)
        solved: dict[str, Any] = {kind: Solved(outcomes) for kind, outcomes in found.items()}
        _ask_for_displacement(plan, solved["stability"], warnings)
        parts[variant] = Results(
            title=plan.model.title,
            units=model.units,
            warnings=[] if model.variants else warnings,
            model=plan.model,
            **solved,
        )
    if not model.variants:
        return parts[""]
    return Results(
        title=model.title, units=model.units, variants=parts, warnings=warnings, model=model
    )


def _steps(
    plan: Plan, cache: Cache | None, found: dict[str, dict[str, Any]]
) -> Iterator[tuple[str, str, Callable[[], Any]]]:
    """The kind and name of each result, and what solves it."""
    model = plan.model
    scales = (SCALES if model.mesh.convergence else SCALES[:1]) if has_section(model) else ()
    room = max(len(model.seepage), 8)  # so that the slopes still find every flow
    works = [Workspace(model, cache or Cache(room), scale) for scale in scales]
    context = Context(model, lambda: works[0], found)
    yield from (("seepage", name, partial(_seepage, name, works)) for name in plan.seepage)
    yield from (("stability", case.name, partial(_stability, case, works)) for case in plan.cases)
    yield from ((job.kind, job.name, partial(job.solve, context)) for job in plan.jobs)


def _ask_for_displacement(plan: Plan, solved: Solved[StabilityResult], warnings: list[str]) -> None:
    model = plan.model
    if "Pd T-14-2004-A" not in presets_of(model.criteria):
        return
    covered = {(table.stability, table.earthquake) for table in model.displacement.values()}
    for result in solved.values():
        name, analysis = result.earthquake, result.analysis
        extreme = name is not None and level_of(name, model.earthquakes[name]) == "MDE"
        warning = (
            f"stability.{analysis} has a factor below 1 under {name}, so Pd T-14-2004-A asks for "
            "the permanent displacement; add a [displacement.NAME]"
        )
        lacking = covered.isdisjoint([(analysis, name), (analysis, None)])
        if extreme and result.factor_of_safety < 1 and lacking and warning not in warnings:
            warnings.append(warning)


def _seepage(name: str, works: list[Workspace]) -> SeepageResult:
    results = [solve_seepage(name, work) for work in works]
    return seepage_estimates(results) if len(results) > 1 else results[0]


def _stability(case: LoadCase, works: list[Workspace]) -> StabilityResult:
    sources = [water.seepage for water in case.waters if water.seepage]
    if len(works) == 1 or not sources:
        return solve_case(case, works[0])
    nodes = [len(work.mesh(sources[0]).nodes) for work in works]
    return stability_estimates([solve_case(case, work) for work in works], nodes)


def _guarded(solve: Callable[[], T]) -> T | Failure:
    try:
        return solve()
    except (PhreaticError, meshing.MeshError, fem.SeepageError, lem.StabilityError) as error:
        return Failure(error=str(error))
    except MemoryError:
        return Failure(error="there is not enough memory; use a coarser mesh or fewer times")
    except Exception as error:  # a bug in one analysis must not cost the others' results
        return Failure(error=f"unexpected {type(error).__name__}: {error}")
