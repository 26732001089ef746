"""What a study records."""

import math
import re
from dataclasses import dataclass, replace

from phreatic import units
from phreatic.errors import AnalysisError, InputError
from phreatic.model.model import Model
from phreatic.results.seepage_parts import WaterBalance
from phreatic.study.definition.inputs import MEASURED, Variable
from phreatic.study.definition.labels import words_of
from phreatic.study.definition.paths import AREAS, STEP, Node, ResultNode, find, leaves, unknown

_KEYS_BY_KIND = {
    units.LENGTH: "head pressure_head excess_head depth deep_depth thickness radius center entry "
    "exit point exit_point exit_gradient_point midway_head toe_head critical_head level "
    "distance focal_height exit_length displacement working_displacement",
    units.FLOW_PER_WIDTH: "discharge outflow sections boundary_flows",
    units.FLOW: "leakage well_discharge",
    units.STRESS: "pore_pressure skin_cohesion",
    units.FORCE_PER_WIDTH: "weight force resultant",
    units.TIME: "time times",
    units.AREA: AREAS,
    units.RATIO: "factor_of_safety deep_factor_of_safety total_stress_factor exit_gradient "
    "gradient mass_balance_error midway_heave backward_erosion lower_bound upper_bound",
}
_KINDS = {key: kind for kind, keys in _KEYS_BY_KIND.items() for key in keys.split()}

_AXISYMMETRIC: dict[units.Kind | None, units.Kind] = {
    units.FLOW_PER_WIDTH: units.FLOW,
    units.FORCE_PER_WIDTH: units.Kind("force", "kN", "lbf"),
    units.AREA: units.VOLUME,
}
_OF_A_BALANCE = WaterBalance.model_fields.keys() - {"catchment"}
"""Volumes in a transient analysis, and rates in a steady one."""
_HEAVE = re.compile(r"(.+\.)?heave\..+\.factor_of_safety")


@dataclass(frozen=True, kw_only=True)
class Output(Variable):
    variant: str
    group: str
    """Such as "seepage" or "stability"."""
    analysis: str
    within: str
    """The rest of the path."""
    numeric: bool
    if_none: float | None = None
    """Stands for no value, where that is an answer and not a failure."""


def output_at(path: str, results: Node, model: Model) -> Output:
    """Raises `InputError` with the nearest valid path if there would be no such result."""
    if not (found := find(results, path)):
        raise unknown(path, "a result of the model", leaves(results))
    steps, node = found
    if not (isinstance(node, ResultNode) and node.single):
        example = next(leaves(node, f"{path}."), None) or next(leaves(results), "")
        raise InputError(f"{path!r} is not one value; did you mean {example!r}?")
    variant, (group, analysis, *within) = (
        (steps[1], steps[2:]) if steps[0] == "variants" else ("", steps)
    )
    # An item of a list, or of a table of the user's names, measures what its holder does.
    kind = _KINDS.get(node.key or within[-2])
    own = model.variant(variant) if variant else model
    if node.key in _OF_A_BALANCE and within[-2:-1] == ["water_balance"]:
        kind = units.AREA if own.seepage[analysis].times else units.FLOW_PER_WIDTH
    if group == "seepage" and own.seepage[analysis].axisymmetric:
        kind = _AXISYMMETRIC.get(kind, kind)
    if node.key == STEP and len(within) > 1:
        raise InputError(f"{path!r} is a line of a result's working; name the result itself")
    if node.key == STEP:
        kind = _step_kind(own, steps)
    return Output(
        path,
        kind,
        model.units,
        variant=variant,
        group=group,
        analysis=analysis,
        within=".".join(within),
        numeric=node.numeric,
        words=words_of(results, steps),
    )


def judged(output: Output) -> Output:
    """Against a limit, a blanket with no excess pressure under it is safe, and not unsolved."""
    is_heave = output.group == "seepage" and _HEAVE.fullmatch(output.within)
    return replace(output, if_none=math.inf) if is_heave else output


def last_time_warning(output: Output, results: Node, model: Model) -> str | None:
    """A transient's own keys are of its last time, when a flood may have passed."""
    own = model.variant(output.variant) if output.variant else model
    if output.group != "seepage" or not (times := own.seepage[output.analysis].times):
        return None
    analysis = output.path.removesuffix(output.within)
    if len(times) < 2 or not find(results, worst := f"{analysis}worst.{output.within}"):
        return None
    return (
        f"{output.path} is the value at the last time only. For the worst time use {worst}; "
        f"to keep the last, write {analysis}steps.{len(times) - 1}.{output.within}"
    )


def _step_kind(model: Model, steps: list[str]) -> units.Kind | None:
    """Check the name of a design calculation's value, by working the calculation once."""
    group, analysis, name = steps[-3:]
    try:
        known = getattr(model.run(f"{group}.{analysis}", workers=1), group)[analysis].steps
    except AnalysisError:  # it may yet be solved at the study's points
        return None
    if name not in known:
        valid = (".".join([*steps[:-1], other]) for other in known)
        raise unknown(".".join(steps), "a result of the model", valid)
    kinds = (units.RATIO, *MEASURED)
    return next((kind for kind in kinds if kind.unit(model.units) == known[name].unit), None)
