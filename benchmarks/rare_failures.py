"""How near subset simulation comes to an exact 1e-5: `python -m benchmarks.rare_failures`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.stats import chi2, norm

from phreatic.study.definition.planning import plan_of
from phreatic.study.designs.limit_state import LimitState, margin
from phreatic.study.designs.subset import subset_simulation
from tests.study.models import CUT, FACTOR, cut_study

EXACT, SEEDS = 1e-5, 100
PLANE, HALF, THIRD = norm.isf([EXACT, EXACT / 2, EXACT / 3])
LIMITS = {
    "a plane, 2 inputs": (lambda u: PLANE - u.sum(axis=1) / math.sqrt(2), 2),
    "a plane, 20 inputs": (lambda u: PLANE - u.sum(axis=1) / math.sqrt(20), 20),
    "a sphere, 3 inputs": (lambda u: chi2.isf(EXACT, 3) - (u**2).sum(axis=1), 3),
    "two opposite planes, 2 inputs": (lambda u: HALF - abs(u[:, 0]), 2),
    "three planes, 10 inputs": (lambda u: THIRD - u[:, :3].max(axis=1), 10),
    "two planes, one three times as steep, 8 inputs": (
        lambda u: ((HALF - u[:, :2]) * [1, 3]).min(1),
        8,
    ),
}


@dataclass(frozen=True)
class Formula(LimitState):
    """A factor of 1 + function(standard normals) / 10, with no slope to solve."""

    function: Callable[[np.ndarray], np.ndarray]

    def margins(self, variables: np.ndarray, *, needed: bool = False) -> np.ndarray:
        return margin(1 + self.function(variables) / 10, "below", 1)


def estimates(function: Callable[[np.ndarray], np.ndarray], size: int, seeds: int) -> np.ndarray:
    """For each seed: the interval's lower end, the probability and the upper end, over EXACT."""
    vary = dict.fromkeys((f"u{i}" for i in range(size)), norm())
    plan, rows = plan_of(cut_study(model=lambda **_: CUT, design="subset", vary=vary)), []
    for seed in range(seeds):
        seeded = replace(plan, study=plan.study.model_copy(update={"seed": seed}))
        row = subset_simulation(Formula(seeded, list, {}, FACTOR, function)).row
        rows.append([row["lower"], row["probability"], row["upper"]])
    return np.array(rows) / EXACT


if __name__ == "__main__":
    print("| limit | least | greatest | intervals that hold it |")
    for name, limit in LIMITS.items():
        lower, found, upper = estimates(*limit, SEEDS).T
        held = ((lower < 1) & (upper > 1)).sum()
        print(f"| {name} | {found.min():.2f} | {found.max():.2f} | {held} |")
