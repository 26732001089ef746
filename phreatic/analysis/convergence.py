"""Estimate the error of a result from the same result on finer meshes."""

import math
from collections.abc import Sequence
from typing import TypeVar

from phreatic.results.record import Estimate
from phreatic.results.seepage import SeepageResult
from phreatic.results.stability import StabilityResult

R = TypeVar("R", SeepageResult, StabilityResult)

SCALES = (1.0, 3**-0.5, 1 / 3)
"""Of every edge length, on the model's own mesh and on two finer ones."""
_RATIO = SCALES[0] / SCALES[1]
_SAFETY = 1.25  # Roache's factor for a study on three meshes
_NOISE = 0.01  # meshes are not nested, so changes this small need not shrink in turn


def estimate(values: Sequence[float], nodes: Sequence[int]) -> Estimate:
    """The distance to the finest value, plus Richardson's estimate of that one's own error."""
    coarse, middle, fine = values
    first, second = abs(middle - coarse), abs(fine - middle)
    one_way = (middle - coarse) * (fine - middle) > 0
    note = None
    if nodes[-1] <= nodes[0]:
        note = "the finer meshes have no more nodes; give a smaller mesh.size"
    elif one_way and second >= first and second > _NOISE * abs(fine):
        note = "the changes do not shrink as the mesh is refined"
    if note:
        return Estimate(nodes=list(nodes), values=list(values), error=None, note=note)
    order = math.log(first / second, _RATIO) if one_way else 1.0
    remaining = _SAFETY * second / (_RATIO ** min(max(order, 1), 2) - 1)
    return Estimate(nodes=list(nodes), values=list(values), error=abs(fine - coarse) + remaining)


def seepage_estimates(results: Sequence[SeepageResult]) -> SeepageResult:
    """The first of `results`, with the errors that the others reveal."""
    nodes = [result.nodes for result in results]
    series: dict[str, list[float | None]] = {
        "discharge": [r.discharge for r in results],
        "leakage": [r.leakage for r in results],
        "exit_gradient": [r.exit_gradient for r in results],
        "piping_gradient": [r.piping.gradient if r.piping else None for r in results],
        "piping": [r.piping.factor_of_safety if r.piping else None for r in results],
    }
    estimates = {
        name: estimate(known, nodes)
        for name, values in series.items()
        if len(known := [value for value in values if value is not None]) == len(results)
    }
    if "exit_gradient" in estimates and any(r.exit_gradient_unbounded for r in results):
        note = "the point gradient at a singular corner does not converge; use the piping gradient"
        update = {"error": None, "note": note}
        estimates["exit_gradient"] = estimates["exit_gradient"].model_copy(update=update)
    return _overturned(_annotated(results[0], estimates), results[-1])


def _overturned(result: R, finest: R) -> R:
    """A pass that the finest mesh does not bear out is no pass."""
    checks, warnings = [], list(result.warnings)
    for check, fine in zip(result.checks, finest.checks, strict=True):
        overturned = check.verdict == "pass" and fine.verdict == "fail"
        checks.append(check.model_copy(update={"verdict": "incomplete"}) if overturned else check)
        if overturned:
            warnings.append(f"{check.quantity}: it fails on the finest mesh, with {fine.value:.4g}")
    return result.model_copy(update={"checks": checks, "warnings": warnings})


def stability_estimates(
    results: Sequence[StabilityResult], nodes: Sequence[int]
) -> StabilityResult:
    factors = estimate([result.factor_of_safety for result in results], nodes)
    return _overturned(_annotated(results[0], {"factor_of_safety": factors}), results[-1])


def _annotated(result: R, estimates: dict[str, Estimate]) -> R:
    warnings = [f"{name}: {found.note}" for name, found in estimates.items() if found.error is None]
    return result.model_copy(
        update={"convergence": estimates, "warnings": result.warnings + warnings}
    )
