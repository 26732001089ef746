"""Checks of the stability analyses against the rest of the model."""

from collections.abc import Iterator

import shapely
from shapely import LineString

from phreatic.checking.collapse import collapse_problems
from phreatic.checking.places import beside_section, casagrande_problems, not_crossing, short_line
from phreatic.errors import Key, Problem, suggest
from phreatic.model.cases import LoadCase, cases_of
from phreatic.model.materials import Material
from phreatic.model.model import Model
from phreatic.model.stability import Stability, waters_of
from phreatic.model.strengths import STRENGTHS
from phreatic.model.water import Water, listed_ponds
from phreatic.section.section import Profile, Section


def material_needs(material: Material, model: Model) -> dict[str, str]:
    strength = STRENGTHS[material.strength]
    keys = () if strength.is_rigid else ("unit_weight", *strength.needs)
    return {key: f"stability.{name}" for name in model.stability for key in keys}


def problems(model: Model, section: Section, _: Profile) -> Iterator[Problem]:
    for case in cases_of(model):
        yield from _case_problems(case, model, section)
        if case.by_elements:
            yield from collapse_problems(case, model, section)
    for index, row in enumerate(model.piles):
        yield from not_crossing(("piles", index, "line"), LineString(row.line), section)
    if any(analysis.partial_factors for analysis in model.stability.values()):
        message = 'is missing; partial factors need "permanent" or "variable"'
        for table in ("loads", "line_loads"):
            unsorted = (i for i, load in enumerate(getattr(model, table)) if not load.action)
            yield from (Problem((table, index, "action"), message) for index in unsorted)


def warnings(model: Model, section: Section) -> Iterator[Problem]:
    yield from _unfounded_suction(model, section)
    for name, stability in model.stability.items():
        for place, water in _keyed_waters(stability):
            key = ("stability", name, *place, "line")
            yield from short_line(key, water.line, section.whole, "section", section)
        yield from _strength_warnings(name, model, section)
    yield from _dry_ponds(model, section)
    yield from _unloaded_walls(model)
    yield from _unused_seepage(model)
    for index, row in enumerate(model.piles):
        if row.force is None and row.strength is None:
            message = (
                "is missing, so the piles are taken to carry all that the soil can put on them; "
                "check each pile for the result's force_per_pile"
            )
            yield Problem(("piles", index, "strength"), message)


def _unused_seepage(model: Model) -> Iterator[Problem]:
    """A slope does not take the model's seepage by itself, as a new user may expect."""
    flows = [name for name, seepage in model.seepage.items() if not seepage.axisymmetric]
    has_own = any(one.ru or one.piezometric_line for one in model.materials.values())
    if not flows or has_own or any("water" in s.model_fields_set for s in model.stability.values()):
        return
    for name, analysis in model.stability.items():
        if not (analysis.end_of_construction or analysis.condition or analysis.drawdown):
            message = (
                f'is not given, so the slope is dry; give water = "{flows[0]}" to use the seepage, '
                "or water = {} for a dry slope"
            )
            yield Problem(("stability", name, "water"), message)


def _strength_warnings(name: str, model: Model, section: Section) -> Iterator[Problem]:
    analysis = model.stability[name]
    is_instant = analysis.drawdown and analysis.drawdown.method == "effective-stress"
    for label in dict.fromkeys(section.materials):
        soil = model.materials[label]
        is_loaded = is_instant or (analysis.end_of_construction and not soil.adds_weight)
        if is_loaded and STRENGTHS[soil.strength].follows_overburden and soil.b_bar is None:
            message = (
                f"is missing, so in stability.{name} the soil gains strength at once from the new "
                "stress; give 1 if it has no time to consolidate"
            )
            yield Problem(("materials", label, "b_bar"), message)
        if soil.ru and soil.b_bar and (is_instant or analysis.end_of_construction):
            message = f"does nothing in stability.{name}, as ru alone gives the pore pressure"
            yield Problem(("materials", label, "b_bar"), message)
        if analysis.strengths in soil.strengths and soil.variation:
            message = f"does not act on the strengths {analysis.strengths!r}, which are uniform"
            yield Problem(("materials", label, "variation"), message)


def _case_problems(case: LoadCase, model: Model, section: Section) -> Iterator[Problem]:
    key, settings = ("stability", case.analysis), case.settings
    yield from _water_problems((*key, "water"), case.water, model, section)
    if settings.drawdown:
        before = settings.drawdown.before
        yield from _water_problems((*key, "drawdown", "before"), before, model, section)
        source = model.seepage.get(before.seepage or "")
        if source and source.times and before.time is None:
            yield Problem((*key, "drawdown", "before", "time"), "is missing")
    for key_needed, user in _acting_keys(settings).items():
        if not any(_has(model.materials[name], key_needed) for name in section.materials):
            yield Problem((*key, user), f"would do nothing, as no material has {key_needed}")
    for name in ("entry", "exit"):
        if limits := getattr(settings.search, name, None):
            yield from beside_section((*key, "search", name), limits, section)
    if case.shaking.depth_ratio and settings.search and settings.search.lowest:
        message = f"is set by the depths of earthquake {case.shaking.earthquake!r}; remove it"
        yield Problem((*key, "search", "lowest"), message)
    if case.shaking.depth_ratio and settings.surface:
        message = "an earthquake by depth needs a search; for one surface give kh and kv"
        yield Problem((*key, "surface"), message)


def _has(material: Material, key: str) -> bool:
    """A strength that follows the overburden is its own undrained envelope."""
    is_implied = key == "undrained_envelope" and STRENGTHS[material.strength].follows_overburden
    return is_implied or bool(getattr(material, key))


def _acting_keys(settings: Stability) -> dict[str, str]:
    """Keys that some material must have, and the analysis's key that acts through each."""
    needs = {}
    if settings.end_of_construction:
        needs = dict.fromkeys(("b_bar", "adds_weight"), "end_of_construction")
    if settings.drawdown:
        staged = settings.drawdown.method == "duncan-wright-wong"
        needs["undrained_envelope" if staged else "b_bar"] = "drawdown"
    if settings.staged_earthquake == "duncan-wright-wong":
        needs["undrained_envelope"] = "staged_earthquake"
    return needs


def _water_problems(key: Key, water: Water, model: Model, section: Section) -> Iterator[Problem]:
    yield from casagrande_problems(key, water.casagrande, section)
    if water.line:
        yield from beside_section((*key, "line"), (water.line[0][0], water.line[-1][0]), section)
    if water.points:
        hull = shapely.MultiPoint([reading[:2] for reading in water.points]).convex_hull
        if not hull.intersects(section.whole):
            yield Problem((*key, "points"), "are all off the section; a row is x, y and pressure")
    if water.seepage is None:
        return
    if water.seepage not in model.seepage:
        hint = suggest(water.seepage, model.seepage)
        yield Problem(key, f"there is no seepage analysis {water.seepage!r}; {hint}")
    elif water.time is not None:
        times = model.seepage[water.seepage].times or ()
        if not any(abs(time - water.time) <= 1e-9 * time for time in times):
            saved = ", ".join(f"{time:g}" for time in times) or "none, as it is steady"
            message = f"{water.time:g} s is not among the times of seepage.{water.seepage}: {saved}"
            yield Problem((*key, "time"), message)


def _keyed_waters(stability: Stability) -> Iterator[tuple[Key, Water]]:
    yield from ((("water",), water) for water in waters_of(stability))
    if stability.drawdown:
        yield ("drawdown", "before"), stability.drawdown.before


def _dry_ponds(model: Model, section: Section) -> Iterator[Problem]:
    for name, stability in model.stability.items():
        for key, water in _keyed_waters(stability):
            for index, pond in enumerate(listed_ponds(water)):
                floor = min(section.whole.bounds[1], pond.level) - 1
                below = shapely.box(pond.from_x, floor, pond.to_x, pond.level)
                if not (below & LineString(section.ground)).length:
                    message = "covers no ground; its level is an elevation, and not a depth"
                    yield Problem(("stability", name, *key, "ponds", index), message)


def _unloaded_walls(model: Model) -> Iterator[Problem]:
    for name, wall in model.geotextile_walls.items() if model.stability else ():
        if not (wall.toe and wall.surcharge):
            continue
        face = wall.toe[0]
        left, right = sorted([face, face + wall.height * (-1 if wall.faces == "right" else 1)])
        if not any(load.from_x < right and left < load.to_x for load in model.loads):
            message = "sizes the wall, but acts in no stability analysis; add it to [[loads]] too"
            yield Problem(("geotextile_walls", name, "surcharge"), message)


def _unfounded_suction(model: Model, section: Section) -> Iterator[Problem]:
    sources = {water.seepage for case in model.stability.values() for water in waters_of(case)}
    if all(name is None or model.seepage[name].confined for name in sources):
        return
    for name in dict.fromkeys(section.materials):
        soil = model.materials[name]
        founded = soil.retention or soil.saturated_only or soil.max_suction is not None
        if soil.suction_friction_angle and not founded:
            message = (
                "acts on a suction that is only the distance above the phreatic line, as the "
                "material has no retention curve; give one, or cap it with max_suction"
            )
            yield Problem(("materials", name, "suction_friction_angle"), message)
