"""Run a study: solve the points that its folder lacks, and then sum them all up."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from phreatic.analysis.compiling import announce_compiling
from phreatic.cores import worker_count
from phreatic.errors import AnalysisError, InputError, invalid
from phreatic.output.locks import locked
from phreatic.output.sheets import write_csv
from phreatic.progress import Progress, reporting
from phreatic.study.definition.keys import PROBABILISTIC, RANDOM, RARE, SALIB
from phreatic.study.definition.parametric_model import reason_of
from phreatic.study.definition.paths import AREAS
from phreatic.study.definition.plan import Plan
from phreatic.study.designs.adaptive import ADAPTIVE
from phreatic.study.designs.limit_state import check_standard_space
from phreatic.study.designs.sampling import central_point, points_of
from phreatic.study.execution.batching import batches
from phreatic.study.execution.processes import Processes, ThisProcess
from phreatic.study.execution.solver import Pool, Solver
from phreatic.study.points import Outcome, Point, Points
from phreatic.study.storage import provenance
from phreatic.study.storage.journal import Journal
from phreatic.study.storage.provenance import UNFINISHED
from phreatic.study.storage.sample import kept_sample
from phreatic.study.summary import Finished, summarise

_TRIALS = 50


class _Stopped(Exception):
    """Carries the workers' trouble through an adaptive design, whose own is part of the result."""


@dataclass
class _Run:
    plan: Plan
    folder: Path | None
    journal: Journal
    pool: Pool
    progress: Progress
    asked: int = 0
    """How many points an adaptive design has asked for."""

    def solve_design(self, points: Points) -> None:
        """A failed point is tried again, since its cause may have been the machine's."""
        done = np.zeros(len(points), dtype=bool)
        for number, point, outcome in self.journal.saved():
            saved = [(path, self._as_read(path, value)) for path, value in point.items()]
            if number >= len(points) or saved != list(points[number].items()):
                raise provenance.changed(self.folder, f"point {number}")
            done[number] = not outcome.error and point == points[number]
        self._solve(points, done)

    def evaluate(self, asked: list[Point]) -> list[Outcome]:
        """The next points of an adaptive design, which on resuming asks for the same ones again."""
        first, self.asked = self.asked, self.asked + len(asked)
        done = np.zeros(len(asked), dtype=bool)
        for number, point, outcome in self.journal.saved(first, self.asked):
            done[number - first] = point == asked[number - first] and not outcome.error
        try:
            self._solve(Points.of(asked), done, first)
        except AnalysisError as error:
            raise _Stopped from error
        return [outcome for _, _, outcome in self.journal.saved(first, self.asked)]

    def _as_read(self, path: str, value: Any) -> Any:
        """An older folder holds a calculation's quantities as their text."""
        is_text = isinstance(value, str) and path in self.plan.inputs
        return self.plan.inputs[path].read(value) if is_text else value

    def _solve(self, points: Points, done: np.ndarray, first: int = 0) -> None:
        count, total, failed = first + int(done.sum()), first + len(points), 0
        self.progress("", count, total)
        work = batches(points, np.flatnonzero(~done), self.pool.size, first, self.plan.study.linked)
        arrivals: Iterator[tuple[int, Point, Outcome]] = self.pool.solve(work)
        with closing(arrivals):  # type: ignore[type-var]
            for number, point, outcome in arrivals:
                self.journal.add(number, point, outcome)
                count, failed = count + 1, failed + bool(outcome.error)
                self.progress(f"{failed} failed" if failed else "", count, total)


def run_study(
    plan: Plan,
    folder: Path | None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool | Progress = False,
) -> Finished:
    points = None if plan.design in ADAPTIVE else points_of(plan)
    if points:
        _refuse_if_none_is_valid(plan, points)
    elif plan.design in RARE:
        check_standard_space(plan)
    for warning in plan.warnings:
        warnings.warn(warning, stacklevel=3)
    if not scheduler:
        announce_compiling({output.group for output in plan.outputs.values()} - {AREAS})
    with ExitStack() as stack:
        pool = stack.enter_context(closing(_pool(plan, workers, scheduler)))
        has_locks = True
        if folder:
            provenance.prepare(folder)
            has_locks = stack.enter_context(locked(folder))
        journal = stack.enter_context(closing(Journal(folder, has_locks=has_locks)))
        if folder:
            provenance.claim(folder, journal, plan)
        if folder and points and plan.design in (*RANDOM, *SALIB):
            points = kept_sample(folder, journal, plan, points)
        try:
            with reporting(progress, time_left=True) as report:
                run = _Run(plan, folder, journal, pool, report)
                error = _solve_all(plan, points, run)
        except (KeyboardInterrupt, AnalysisError):
            if folder and len(journal) and not (folder / "results.csv").exists():
                with suppress(OSError, AnalysisError):  # a full disk must not hide the first error
                    write_csv(folder / UNFINISHED, journal.table(list(plan.outputs)))
            raise
        pool.close()
        return _finish(plan, journal, folder, error)


def _solve_all(plan: Plan, points: Points | None, run: _Run) -> str:
    """Returns the reason if an adaptive design has no answer."""
    if points:
        run.solve_design(points)
        return ""
    reason = ""
    try:
        ADAPTIVE[plan.design](plan, run.evaluate)
    except _Stopped as stop:
        raise AnalysisError(str(stop.__cause__)) from None
    except AnalysisError as error:
        reason = str(error)
    run.journal.keep_below(run.asked)
    return reason


def _finish(plan: Plan, journal: Journal, folder: Path | None, error: str) -> Finished:
    """The table is written first, so that nothing later can lose it."""
    table = journal.table(list(plan.outputs))
    if folder:
        write_csv(folder / "results.csv", table)
        (folder / UNFINISHED).unlink(missing_ok=True)
    summary = summarise(plan, table, converged=not error)
    finished = Finished(plan, table, summary, journal.warnings(), error)
    if folder:
        from phreatic.study.report import write_report

        write_report(finished, folder, journal.fact("versions"))
    return finished


def _pool(plan: Plan, workers: int | None, scheduler: str | None) -> Pool:
    central = central_point(plan) if plan.study.fixed_surface else None
    listed = plan.listed if plan.design in PROBABILISTIC else []
    solver = Solver(plan.parametric, list(plan.outputs.values()), central, listed)
    if scheduler is not None and workers is not None:
        raise InputError(
            "workers and scheduler exclude each other; a scheduler has its own workers"
        )
    if scheduler is not None:
        from phreatic.study.execution.cluster import Cluster

        return Cluster(solver, str(scheduler), plan.files)
    if workers is not None and not (isinstance(workers, Integral) and workers >= 0):
        raise invalid("workers", message=f"must be a whole number, 0 or more, not {workers!r}")
    return ThisProcess(solver) if workers == 0 else Processes(solver, worker_count(workers))


def _refuse_if_none_is_valid(plan: Plan, points: Points) -> None:
    """One impossible point is a failed row. If all of many are, the study itself is at fault."""
    if callable(plan.study.model):  # it has made a valid model already
        return
    reasons = []
    for row in np.unique(np.linspace(0, len(points) - 1, _TRIALS, dtype=int)):
        try:
            model = plan.parametric.at(points[row])
            for name in filter(None, plan.variants):
                model.variant(name)
        except InputError as error:
            reasons.append(reason_of(error))
        else:
            return
    raise invalid("vary", message=f"no point gives a valid model; at the first, {reasons[0]}")
