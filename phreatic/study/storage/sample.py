"""A study's random sample, kept in its folder, as a later numpy or SALib may draw another."""

from pathlib import Path

import numpy as np

from phreatic.study.definition.plan import Plan
from phreatic.study.points import Points, column_of
from phreatic.study.storage.journal import Journal
from phreatic.study.storage.provenance import changed

_SHARES = (np.arange(20) + 0.5) / 20


def kept_sample(folder: Path, journal: Journal, plan: Plan, drawn: Points) -> Points:
    """The sample that the folder began with. A new folder begins with `drawn`.

    An older folder has points and no sample. It keeps none, as its points must confirm `drawn`.
    """
    if not len(journal):
        _keep(journal, plan, drawn)
        return drawn
    if not (kept := journal.fact("sample")):
        return drawn
    if kept["columns"] != list(drawn.columns):
        raise changed(folder, "the order of the inputs")
    for path, now in _quantiles(plan).items():
        if not np.allclose(kept["quantiles"][path], now, rtol=0, atol=1e-6 * np.ptp(now)):
            raise changed(folder, f"the distribution of {path}")
    return Points({path: column_of(journal.fact(f"sample {path}")) for path in drawn.columns})


def _keep(journal: Journal, plan: Plan, points: Points) -> None:
    for path, column in points.columns.items():
        journal.record(f"sample {path}", column.tolist())
    journal.record("sample", {"columns": list(points.columns), "quantiles": _quantiles(plan)})


def _quantiles(plan: Plan) -> dict[str, list[float]]:
    """They tell apart distributions from Python, which the study's keys cannot describe."""
    return {path: values.values(_SHARES).tolist() for path, values in plan.ranges.items()}
