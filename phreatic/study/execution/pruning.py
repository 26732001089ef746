"""Cut a model down to the work that a study's outputs need."""

from dataclasses import replace
from typing import Any

from phreatic.analysis.kinds import KINDS
from phreatic.errors import InputError
from phreatic.model.cases import LoadCase, cases_of
from phreatic.model.model import Model
from phreatic.model.stability import Stability, all_waters
from phreatic.model.surfaces import Search, Surface
from phreatic.results.slides import SlipSurface
from phreatic.results.stability import StabilityResult
from phreatic.section.section import profile_of, section_of
from phreatic.study.definition.outputs import Output

_DEEP = " (deep)"


def pruned(model: Model, outputs: list[Output]) -> Model:
    """Without the slopes and design checks that no output needs, as each point would check them."""
    if not all(KINDS[output.group].on_section for output in outputs):
        return model
    cases = [output.analysis for output in outputs if output.group == "stability"]
    stability = {
        name: table
        for name, table in model.stability.items()
        if any(case == name or case.startswith(f"{name}-") for case in cases)
    }
    # A run warns of a weak slope that has no displacement table.
    displacement = {
        name: table for name, table in model.displacement.items() if table.stability in stability
    }
    return _replaced(
        model, stability=stability, displacement=displacement, structures={}, calculations={}
    )


def on_surfaces(model: Model, critical: dict[str, StabilityResult]) -> Model:
    """With only these load cases, each on its critical surface in place of a search.

    A case's deep slide becomes a case of its own, which `on_deep_surface` leads to.
    """
    stability = {}
    for case in cases_of(model):
        if found := critical.get(case.name):
            if case.by_elements:
                raise InputError(
                    f"stability.{case.name} has no slip surface to fix, as it uses {case.method}"
                )
            stability[case.name] = _on_surface(case, found.surface, found.direction)
            if deep := found.deep:
                stability[case.name + _DEEP] = _on_surface(case, deep.surface, deep.direction)
    return _replaced(model, stability=stability, displacement={})


def on_deep_surface(output: Output) -> Output:
    """Where `on_surfaces` has an output, if it is of a deep slide."""
    if output.group != "stability" or not output.within.startswith("deep."):
        return output
    within = output.within.removeprefix("deep.")
    return replace(output, analysis=output.analysis + _DEEP, within=within)


def _replaced(model: Model, **tables: Any) -> Model:
    # The water of an analysis that goes may be what tells which side is upstream.
    waters = (water for table in model.stability.values() for water in all_waters(table))
    if any(water.line or water.ponds for water in waters):
        upstream = profile_of(model, section_of(model)).upstream
        tables["dam"] = model.dam.model_copy(update={"upstream": upstream})
    return model.model_copy(update=tables)


def _on_surface(case: LoadCase, surface: SlipSurface, direction: str) -> Stability:
    """One load case as an analysis of its own."""
    settings, shaking = case.settings, case.shaking
    changes = {
        "surface": settings.surface or _surface(surface, settings.search or Search()),
        "search": None,
        "direction": direction,
        "face": None,
        "method": case.method,
        "water": case.water,
        "partial_factors": case.partial_factors,
        "earthquake": None,
        "kh": shaking.kh,
        "kv": shaking.kv,
        "kv_sign": "worse" if shaking.both_signs else "given",
        "required_factor": shaking.required_factor,
    }
    return settings.model_copy(update=changes)


def _surface(found: SlipSurface, search: Search) -> Surface:
    if not found.center:
        return Surface(points=tuple(found.points), follow_base=search.follow_base)
    between = (found.points[0][0], found.points[-1][0])
    return Surface(
        center=found.center, radius=found.radius, between=between, follow_base=search.follow_base
    )
