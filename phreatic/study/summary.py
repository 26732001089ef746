"""What a study's table shows."""

from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from phreatic.errors import InputError
from phreatic.study.definition.keys import INVERSE, PROBABILISTIC, SALIB
from phreatic.study.definition.plan import Plan
from phreatic.study.designs.fit import fit_solution
from phreatic.study.designs.sampling import moves
from phreatic.study.designs.target import target_solution
from phreatic.study.points import SOLVED
from phreatic.study.summaries import sensitivity
from phreatic.study.summaries.optimum import optimum
from phreatic.study.summaries.probabilities import probabilities
from phreatic.study.summaries.statistics import statistics

TABLES = (
    "solution",
    "objective",
    "constraints",
    "residuals",
    "reliability",
    "fragility",
    "design_point",
    "statistics",
    "sensitivity",
)
_MOST_WARNINGS = 5


@dataclass(frozen=True, eq=False, kw_only=True)
class StudySummary:
    """Tables in the model's units. One that the study's design does not give is None.

    `Study.summary` makes one.
    """

    points: int
    """How many rows the table has."""
    failed: int
    """How many points lack an output."""
    statistics: pd.DataFrame | None = None
    """Of each output, over the points where it was solved."""
    reliability: pd.DataFrame | None = None
    """Of each output with a limit. `probability` counts an unsolved point as a failure, and its
    95 % interval, from `lower` to `upper`, holds however those points would have ended."""
    sensitivity: pd.DataFrame | None = None
    """Of each output to each input: swings, rank correlations, or Morris or Sobol indices."""
    solution: pd.DataFrame | None = None
    """Of each input, for a target, a fit or an optimisation."""
    objective: pd.DataFrame | None = None
    """Of each term of an optimisation's cost at the solution, and their `total`."""
    constraints: pd.DataFrame | None = None
    """Of each limited output at an optimisation's solution, and whether its limit is binding."""
    fragility: pd.DataFrame | None = None
    """In place of `reliability`, for each combination of the listed inputs."""
    design_point: pd.DataFrame | None = None
    """Of FORM: each input's likeliest value at failure, and its importance."""
    residuals: pd.DataFrame | None = None
    """Of each measurement in a fit: observed less computed."""
    notes: list[str] = field(default_factory=list)
    """What to know before trusting the tables."""

    def __repr__(self) -> str:
        parts = [f"{name}\n{table.to_string()}" for name, table in tables_of(self).items()]
        return "\n\n".join([count_of(self), *parts, *self.notes])

    def _repr_html_(self) -> str:
        from html import escape

        parts = [f"<h4>{name}</h4>{table.to_html()}" for name, table in tables_of(self).items()]
        return "".join(
            [*(f"<p>{escape(text)}</p>" for text in (count_of(self), *self.notes)), *parts]
        )


@dataclass(frozen=True)
class Finished:
    plan: Plan
    table: pd.DataFrame
    summary: StudySummary
    warnings: dict[str, int]
    """Of the analyses, and at how many points each came."""
    error: str
    """Why an adaptive design has no answer."""

    def commonest_warnings(self) -> list[str]:
        commonest = list(self.warnings.items())[:_MOST_WARNINGS]
        return [f"at {count:,} of the points, such as: {text}" for text, count in commonest]


def summarise(plan: Plan, table: pd.DataFrame, *, converged: bool = True) -> StudySummary:
    if missing := [name for name in (*plan.inputs, *plan.outputs, "status") if name not in table]:
        raise InputError(f"the table has no column {missing[0]!r}; give the one that run returned")
    numeric = [path for path, output in plan.outputs.items() if output.numeric]
    tables: dict[str, Any] = {}
    notes = list(plan.warnings)
    if plan.design in PROBABILISTIC:
        tables = probabilities(plan, table, notes)
    elif plan.design == "optimisation":
        tables = optimum(plan, table, notes)
    elif plan.design == "target" and converged:
        tables["solution"] = target_solution(plan, table, notes)
    elif plan.design == "fit" and converged:
        tables["solution"], tables["residuals"] = fit_solution(plan, table, notes)
    elif numeric and plan.design not in INVERSE:
        tables["statistics"] = statistics(table, plan)
        if plan.design != "grid":
            tables["sensitivity"] = _sensitivity(plan, table, numeric, notes)
    if plan.study.fixed_surface:
        notes.append("the slip surface is fixed; a search at each point may find lower factors")
    failed = int((table["status"] != SOLVED).sum())
    return StudySummary(points=len(table), failed=failed, notes=notes, **tables)


def tables_of(summary: StudySummary) -> dict[str, pd.DataFrame]:
    """Those that it has, with the main answer first."""
    return {name: table for name in TABLES if (table := getattr(summary, name)) is not None}


def count_of(summary: StudySummary) -> str:
    solved = summary.points - summary.failed
    noun = "point" if summary.points == 1 else "points"
    return f"{summary.points:,} {noun}: {solved:,} solved, {summary.failed:,} failed."


def _sensitivity(
    plan: Plan, table: pd.DataFrame, outputs: list[str], notes: list[str]
) -> pd.DataFrame:
    parts = {}
    if plan.design in SALIB:
        sensitivity.check_salib_points(plan, table)
    for path in outputs:
        values = table[path].astype(float)
        if plan.design in SALIB:
            indices = sensitivity.salib_indices(plan, table, values.to_numpy())
            if values.hasnans:
                notes.append(f"{path} has no indices, as some points failed; narrow the ranges")
        else:
            indices = sensitivity.swings(plan, moves(plan), values.to_numpy())
        parts[path] = pd.DataFrame(indices, index=list(plan.values))
    return pd.concat(parts, names=["output", "input"])
