"""Which inputs matter to an output."""

from operator import itemgetter
from typing import TYPE_CHECKING, Any

import numpy as np

from phreatic.errors import InputError
from phreatic.files import require
from phreatic.section.section import Floats
from phreatic.study.definition.plan import Plan
from phreatic.study.designs.salib import LEVELS, has_tails, morris_quantiles, problem, seeded
from phreatic.study.designs.sampling import at_quantiles
from phreatic.study.points import cell_of

if TYPE_CHECKING:
    from pandas import DataFrame, Series

_SOBOL = {
    "first_order": "S1",
    "first_order_margin": "S1_conf",
    "total": "ST",
    "total_margin": "ST_conf",
}
_MORRIS = {"mu": "mu", "mu_star": "mu_star", "mu_star_margin": "mu_star_conf", "sigma": "sigma"}
_FOREIGN = "the table is not this study's sample, in its order; give the one that run returned"

Indices = dict[str, Any]
"""Columns with a value for each input."""


def check_salib_points(plan: Plan, table: "DataFrame") -> None:
    """Indices from points in any other pattern would be noise.

    The sample is not drawn again, since another version of SALib may have drawn the table's.
    """
    inputs, size = table[list(plan.values)].to_numpy(float), len(plan.values)
    samples = plan.study.samples or 0
    if len(table) != (count := samples * (size + 1 + (plan.design == "sobol"))):
        raise InputError(f"the table has {len(table)} rows, but the study has {count}")
    if plan.design == "sobol":  # two base points, with the first taking each input of the last
        blocks = inputs.reshape(samples, -1, size)
        fits = np.allclose(
            blocks[:, 1:-1], np.where(np.eye(size), blocks[:, -1:], blocks[:, :1]), 1e-9, 0
        )
    else:  # each step moves one input, and each input moves once
        moved = np.diff(_morris_levels(plan, table).reshape(samples, -1, size), axis=1) != 0
        fits = bool(moved.sum(axis=1).max() <= 1 and moved.sum(axis=2).max() <= 1)
    if not fits:
        raise InputError(_FOREIGN)


def _morris_levels(plan: Plan, table: "DataFrame") -> Floats:
    """The level of each input in each row, from 0 to 1."""
    levels, columns = np.linspace(0, 1, LEVELS), []
    for path, values in at_quantiles(plan, morris_quantiles(plan, levels[:, None])).items():
        misses = abs(table[path].to_numpy(float)[:, None] - values)
        if not (misses.min(axis=1) <= 1e-6 * np.ptp(values)).all():
            raise InputError(_FOREIGN)
        columns.append(levels[misses.argmin(axis=1)])
    return np.transpose(columns)


def salib_indices(plan: Plan, table: "DataFrame", values: Floats) -> Indices:
    """With 95 % margins. They are NaN if a point is missing, as leaving it out would bias them."""
    names = _SOBOL if plan.design == "sobol" else _MORRIS
    if np.isnan(values).any() or not np.ptp(values):
        return dict.fromkeys(names, np.nan if np.isnan(values).any() else 0.0)
    require("SALib", f"a {plan.design} design")
    from SALib.analyze import morris, sobol

    seed = plan.study.seed + 1  # SALib takes 0 for no seed
    if plan.design == "sobol":
        with seeded(seed):
            found = sobol.analyze(problem(plan), values, calc_second_order=False, seed=seed)
    else:
        sample = _morris_levels(plan, table)
        with seeded(seed):
            found = morris.analyze(problem(plan), sample, values, num_levels=LEVELS, seed=seed)
        # Levels that were moved inward are closer together than SALib takes them to be.
        scale = np.where(has_tails(plan), LEVELS / (LEVELS - 1), 1)
        found = {key: scale * np.asarray(found[key], dtype=float) for key in names.values()}
    return {name: np.asarray(found[key], dtype=float) for name, key in names.items()}


def swings(plan: Plan, moves: list[tuple[str, Any]], values: Floats) -> Indices:
    """Of a one-at-a-time design: the least and greatest output that each input gives."""
    if len(values) != len(moves) + 1:
        raise InputError(f"the table has {len(values)} rows, but the study has {len(moves) + 1}")
    rows = []
    for path in plan.values:
        tried = [(values[i], value) for i, (moved, value) in enumerate(moves, 1) if moved == path]
        solved = [pair for pair in tried if not np.isnan(pair[0])]
        least, least_at = min(solved, key=itemgetter(0), default=(np.nan, None))
        most, most_at = max(solved, key=itemgetter(0), default=(np.nan, None))
        swing = np.fmax(most, values[0]) - np.fmin(least, values[0]) if solved else np.nan
        unsolved = len(tried) - len(solved)
        rows.append((least, cell_of(least_at), most, cell_of(most_at), swing, unsolved))
    names = ("least", "least_at", "most", "most_at", "swing", "unsolved")
    return dict(zip(names, zip(*rows, strict=True), strict=True))


def rank_correlations(plan: Plan, table: "DataFrame", values: "Series") -> Indices:
    """Spearman's, over the solved points."""
    solved = values.notna()
    ranks = values[solved].rank()
    columns = (table.loc[solved, path].rank() for path in plan.ranges)
    varies = ranks.nunique() > 1
    return {
        "rank_correlation": [
            c.corr(ranks) if varies and c.nunique() > 1 else np.nan for c in columns
        ]
    }
