"""Choose what a run solves: the analyses that are asked for, and those that they rest on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase

from phreatic.analysis.design import Job, jobs_of
from phreatic.errors import InputError, suggest
from phreatic.model.cases import LoadCase, cases_of
from phreatic.model.model import Model, variants_of


@dataclass(frozen=True)
class Plan:
    """What to solve of one variant."""

    model: Model
    seepage: list[str]
    cases: list[LoadCase]
    jobs: list[Job]

    @property
    def kinds(self) -> list[str]:
        """That of each result."""
        solved = ["seepage"] * len(self.seepage) + ["stability"] * len(self.cases)
        return solved + [job.kind for job in self.jobs]

    @property
    def size(self) -> int:
        return len(self.kinds)


def count_results(model: Model) -> Counter[str]:
    """How many results of each kind a whole run gives."""
    counts: Counter[str] = Counter()
    for part in variants_of(model).values():
        cases = cases_of(part)
        counts.update(Plan(part, list(part.seepage), cases, list(jobs_of(part, cases))).kinds)
    return counts


def plans_of(model: Model, only: Sequence[str]) -> dict[str, Plan]:
    """A plan for each variant that `only` admits."""
    variants = variants_of(model)
    cases = {name: cases_of(part) for name, part in variants.items()}
    jobs = {name: list(jobs_of(part, cases[name])) for name, part in variants.items()}
    known = [
        *(name for part in variants.values() for name in part.seepage),
        *(name for some in cases.values() for c in some for name in (c.analysis, c.name)),
        *(name for some in jobs.values() for job in some for name in (job.table, job.name)),
    ]
    if not known:
        raise InputError("the model has nothing to run; add a [seepage.NAME] or [stability.NAME]")
    of_variants = [word for word in only if word in model.variants]
    of_analyses = [word for word in only if word not in model.variants]
    plans = {
        name: _plan(part, cases[name], jobs[name], of_analyses)
        for name, part in variants.items()
        if name in (of_variants or variants)
    }
    for word in of_analyses:
        if not any(_plan(variants[name], cases[name], jobs[name], [word]).size for name in plans):
            hint = suggest(word, dict.fromkeys([*model.variants, *known]))
            raise InputError(f"there is no analysis or variant {word!r} to run; {hint}")
    return plans


def _plan(model: Model, cases: list[LoadCase], jobs: list[Job], patterns: Sequence[str]) -> Plan:
    """The chosen analyses, with those that they rest on."""

    def chosen(kind: str, *names: str) -> bool:
        spellings = [*names, *(f"{kind}.{name}" for name in names)]
        return not patterns or any(s == p or fnmatchcase(s, p) for s in spellings for p in patterns)

    needs: set[tuple[str, str]] = set()
    kept: list[Job] = []
    for job in reversed(jobs):
        if chosen(job.kind, job.table, job.name) or (job.kind, job.name) in needs:
            kept.insert(0, job)
            needs |= {(kind, name) for kind, names in job.needs.items() for name in names}
    cases = [
        _with_yield(case) if ("stability", case.name) in needs else case
        for case in cases
        if ("stability", case.name) in needs or chosen("stability", case.analysis, case.name)
    ]
    needed = {water.seepage for case in cases for water in case.waters}
    needed |= {name for kind, name in needs if kind == "seepage"}
    needed |= {name for name in model.seepage if chosen("seepage", name)}
    for _ in model.seepage:  # a chain of transients is no longer than this
        starts = (given.initial for name, given in model.seepage.items() if name in needed)
        needed |= {start for start in starts if isinstance(start, str)}
    seepage = [name for name in model.seepage if name in needed]
    return Plan(model, seepage, cases, kept)


def _with_yield(case: LoadCase) -> LoadCase:
    return replace(case, settings=case.settings.model_copy(update={"yield_coefficient": True}))
