"""The points of Morris's and Sobol's designs, from SALib."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from phreatic.errors import invalid
from phreatic.files import require
from phreatic.section.section import Floats
from phreatic.study.definition.plan import Plan
from phreatic.study.definition.tables import MOST_POINTS

LEVELS = 4


def salib_quantiles(plan: Plan) -> Floats:
    """For each point and input, the share of the input's distribution that lies below it."""
    with seeded(plan.study.seed):
        shares = _draw(plan)
    return morris_quantiles(plan, shares) if plan.design == "morris" else shares


def morris_quantiles(plan: Plan, levels: Floats) -> Floats:
    """Of levels that run from 0 to 1, with a column for each input."""
    return np.where(has_tails(plan), (levels * (LEVELS - 1) + 0.5) / LEVELS, levels)


def has_tails(plan: Plan) -> list[bool]:
    """Which inputs are distributions, whose Morris levels lie at the middle of each quarter.

    Their ends may be infinite, or lie wherever a truncation far out in a tail happens to.
    """
    return [plan.study.vary[path].distribution is not None for path in plan.values]


def problem(plan: Plan) -> dict[str, Any]:
    count = len(plan.values)
    return {"num_vars": count, "names": list(plan.values), "bounds": [[0, 1]] * count}


@contextmanager
def seeded(seed: int) -> Iterator[None]:
    """SALib before 1.5.2 draws from numpy's global generator, and takes a seed of 0 for none."""
    state = np.random.get_state()  # noqa: NPY002
    np.random.seed(seed % 2**32)  # noqa: NPY002
    try:
        yield
    finally:
        np.random.set_state(state)  # noqa: NPY002


def _draw(plan: Plan) -> Floats:
    require("SALib", f"a {plan.design} design")
    from SALib.sample import morris, sobol

    samples, seed = plan.study.samples or 0, plan.study.seed
    if (count := samples * (len(plan.values) + 1 + (plan.design == "sobol"))) > MOST_POINTS:
        raise invalid("samples", message=f"gives {count:,} points; the limit is {MOST_POINTS:,}")
    if len(plan.values) < 2:
        raise invalid(
            "vary", message=f"a {plan.design} design ranks inputs, so it needs two or more"
        )
    if plan.design == "morris":
        return np.asarray(morris.sample(problem(plan), samples, num_levels=LEVELS, seed=seed))
    if samples & (samples - 1):
        raise invalid(
            "samples", message=f"must be a power of 2, such as {1 << samples.bit_length()}"
        )
    return np.asarray(sobol.sample(problem(plan), samples, calc_second_order=False, seed=seed))
