"""Run a model's analyses in order, and keep going past any that fails."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from operator import setitem
from typing import Any, TypeVar

import fem
import lem
import meshing
from phreatic.analysis.cache import Cache
from phreatic.analysis.check import check
from phreatic.analysis.compiling import announce_compiling
from phreatic.analysis.convergence import SCALES
from phreatic.analysis.kinds import KINDS
from phreatic.analysis.kinds.kind import Context, Job, Wait
from phreatic.analysis.plan import Plan, plans_of
from phreatic.analysis.scheduling import Task, run_tasks
from phreatic.analysis.workspace import Workspace
from phreatic.cores import worker_count
from phreatic.errors import PhreaticError
from phreatic.model.model import Model, has_section
from phreatic.model.stages import State, model_in, state_of, states_of
from phreatic.progress import Progress
from phreatic.results.record import Failure, Outcome
from phreatic.results.results import Results, Solved

T = TypeVar("T")


def run(
    model: Model,
    only: Sequence[str],
    progress: Progress | None,
    cache: Cache | None = None,
    *,
    nested: bool = False,
    workers: int | None = None,
) -> Results:
    """Solve what `only` names, or everything. A `cache` carries work over from earlier runs.

    A `nested` run is one of many, as in a study. It has one worker, its caller announces any
    compiling, and seepage has a result only if `only` names it as "seepage.NAME".
    """
    workers = 1 if nested else worker_count(workers)
    warnings = check(model)
    plans = plans_of(model, only)
    kinds = {job.kind for plan in plans.values() for job in plan.jobs}
    if nested:
        plans = {name: _without_unnamed(plan, only) for name, plan in plans.items()}
    else:
        announce_compiling(kinds)
    variants = {name: _Variant(name, plan, cache) for name, plan in plans.items()}
    with ExitStack() as stack:
        ahead = kinds if workers > 1 else ()
        waits = {kind: stack.enter_context(KINDS[kind].compiling_ahead()) for kind in ahead}
        tasks = [task for variant in variants.values() for task in variant.tasks(waits)]
        shared = (thing for variant in variants.values() for thing in variant.shared())
        run_tasks(tasks, workers, progress or (lambda *_: None), shared)

    later = (warning for variant in variants.values() for warning in variant.warnings())
    warnings = list(dict.fromkeys([*warnings, *later]))
    if not model.variants:
        return variants[""].results(warnings)
    parts = {name: variant.results([]) for name, variant in variants.items()}
    return Results(
        title=model.title, units=model.units, variants=parts, warnings=warnings, model=model
    )


class _Variant:
    """One variant's jobs, and what they have found."""

    def __init__(self, name: str, plan: Plan, cache: Cache | None) -> None:
        self.name, self.model, self.jobs = name, plan.model, plan.jobs
        self.found: dict[str, dict[str, Any]] = {kind: {} for kind in KINDS}
        needed = {address for job in plan.jobs for address in job.needs}
        self.contexts = {
            state: Context(model, works, self.found, needed)
            for state, (model, works) in _workspaces(plan.model, cache).items()
        }

    def tasks(self, waits: Mapping[str, Wait]) -> Iterator[Task]:
        for job in self.jobs:
            yield Task(
                key=(self.name, job.kind, job.name),
                label=f"{self.name} {job.name}".strip(),
                work=partial(self._solve, job, waits.get(job.kind)),
                needs=tuple((self.name, *address) for address in job.needs),
                is_long=KINDS[job.kind].on_section,
                is_portable=job.is_portable,
                keep=partial(setitem, self.found[job.kind], job.name),
            )

    def shared(self) -> Iterator[object]:
        """The large things that many results refer to."""
        for work in (work for context in self.contexts.values() for work in context.works):
            yield from (work.model, work.section)
            for thing in work.cache.contents():
                yield from (thing, *getattr(thing, "__dict__", {}).values())

    def warnings(self) -> Iterator[str]:
        whole = replace(self.contexts[State()], model=self.model, found=self._in_order())
        return (warning for kind in KINDS.values() for warning in kind.afterwards(whole))

    def results(self, warnings: list[str]) -> Results:
        model = self.model
        solved: dict[str, Any] = {
            kind: Solved(KINDS[kind].compared(model, found))
            for kind, found in self._in_order().items()
        }
        return Results(
            title=model.title, units=model.units, warnings=warnings, model=model, **solved
        )

    def _solve(self, job: Job, wait_for_kernels: Wait | None) -> Outcome | Failure:
        if wait_for_kernels:
            wait_for_kernels()
        context = self.contexts[state_of(self.model, job.kind, job.table)]
        return _guarded(partial(job.solve, context))

    def _in_order(self) -> dict[str, dict[str, Any]]:
        """That of the jobs, whichever finished first."""
        return {
            kind: {job.name: found[job.name] for job in self.jobs if job.kind == kind}
            for kind, found in self.found.items()
        }


def _without_unnamed(plan: Plan, only: Sequence[str]) -> Plan:
    def is_wanted(job: Job) -> bool:
        return not KINDS[job.kind].in_workspace or f"{job.kind}.{job.name}" in only

    return replace(plan, jobs=list(filter(is_wanted, plan.jobs)))


def _workspaces(model: Model, cache: Cache | None) -> dict[State, tuple[Model, list[Workspace]]]:
    """The model in each state that its analyses choose, with a workspace for each mesh."""
    scales = (SCALES if model.mesh.convergence else SCALES[:1]) if has_section(model) else ()
    room = max(len(model.seepage), 8)  # so that the slopes still find every flow
    caches = {scale: cache or Cache(room) for scale in scales}
    models = {state: model_in(model, state) for state in states_of(model)}
    return {
        state: (one, [Workspace(one, kept, scale) for scale, kept in caches.items()])
        for state, one in models.items()
    }


def _guarded(solve: Callable[[], T]) -> T | Failure:
    try:
        return solve()
    except (PhreaticError, meshing.MeshError, fem.SeepageError, lem.StabilityError) as error:
        return Failure(error=str(error))
    except MemoryError:
        return Failure(error="there is not enough memory; use a coarser mesh or fewer times")
    except Exception as error:  # a bug in one analysis must not cost the others' results
        return Failure(error=f"unexpected {type(error).__name__}: {error}")
