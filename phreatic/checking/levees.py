"""Checks of a seepage analysis's relief wells and underseepage against its section."""

from collections.abc import Callable, Iterator
from functools import partial

import shapely

from phreatic.errors import InputError, Key, Problem, invalid, under
from phreatic.model.levees import LEAST_PENETRATION, ReliefWells, Underseepage
from phreatic.model.model import Model
from phreatic.model.seepage import Seepage
from phreatic.section.aquifers import Aquifer, aquifer_of, screen_of
from phreatic.section.section import Profile, Section


def levee_problems(
    key: Key, analysis: Seepage, model: Model, section: Section, profile: Profile
) -> Iterator[Problem]:
    checks: dict[Key, Callable[[], None]] = {
        ("relief_wells", name): partial(_check_wells, wells, analysis, model, section)
        for name, wells in analysis.relief_wells.items()
    }
    if given := analysis.underseepage:
        checks["underseepage",] = partial(_check_underseepage, given, model, section, profile)
        if analysis.times:
            message = "is for steady flow; move it to an analysis with no times"
            yield Problem((*key, "underseepage"), message)
    for table, check in checks.items():
        try:
            if analysis.axisymmetric:
                raise InputError("does not apply to an axisymmetric analysis; remove it")
            check()
        except InputError as error:
            yield from under(error, *key, *table).problems


def _check_inside(key: str, x: float, section: Section) -> None:
    left, _, right, _ = section.whole.bounds
    if not left + 4 * section.tolerance < x < right - 4 * section.tolerance:
        raise invalid(key, message=f"{x:g} must be inside the section, from {left:g} to {right:g}")


def _check_uniform(aquifer: Aquifer, user: str) -> None:
    for name in (aquifer.section.materials[zone] for zone in aquifer.zones):
        if (variation := aquifer.model.materials[name].variation) and variation.conductivity:
            message = f"has a conductivity that varies, but {user} takes one value for each layer; "
            raise invalid("aquifer", message=f"{message}draw {name} as layers, with no variation")


def _check_wells(wells: ReliefWells, analysis: Seepage, model: Model, section: Section) -> None:
    _check_inside("x", wells.x, section)
    aquifer = aquifer_of(wells, model, section)
    _check_uniform(aquifer, "the method of the wells")
    cover, layers = aquifer.strata(wells.x)
    if not cover.layers:
        message = f"has no soil over it at x = {wells.x:g}, and the method needs a blanket"
        raise invalid("aquifer", message=message)
    bare = [layer.name for layer in cover.layers if not _has_weight(layer.name, model)]
    if model.criteria.heave and bare:
        raise InputError(f"materials.{bare[0]}.unit_weight is missing; criteria.heave needs it")
    screen = screen_of(wells, model, section)
    if wells.level is not None and wells.level + wells.head_loss < layers.top - section.tolerance:
        message = f"is below the aquifer's top, {layers.top:g}; the method is for a confined one"
        raise invalid("level", message=message)
    share = layers.transmissivity(above=screen.bounds[1]) / layers.transmissivity()
    if share < LEAST_PENETRATION * (1 - 1e-9):
        message = f"reaches {share:.1%} of the aquifer's transmissivity, and the method needs "
        raise invalid("penetration", message=f"{message}{LEAST_PENETRATION:.0%}")
    if any(screen.dwithin(shapely.LineString(b.line), section.tolerance) for b in model.barriers):
        raise invalid("x", message="puts the wells on a barrier; move them to one side of it")
    for other in analysis.relief_wells.values():
        if other is not wells and screen.dwithin(
            screen_of(other, model, section), section.tolerance
        ):
            raise invalid("x", message="is that of another line; give one line with their spacing")


def _has_weight(name: str, model: Model) -> bool:
    return bool(model.materials[name].saturated_unit_weight or model.materials[name].unit_weight)


def _check_underseepage(
    given: Underseepage, model: Model, section: Section, profile: Profile
) -> None:
    aquifer, (left, right) = aquifer_of(given, model, section), given.toes
    if given.d70:
        _check_uniform(aquifer, "Sellmeijer's rule")
    for toe, outward in ((left, -1), (right, 1)):
        _check_inside("toes", toe, section)
        aquifer.strata(toe, outward)
    aquifer.strata((left + right) / 2)
    if left > profile.crest[0] or right < profile.crest[1]:
        crest = f"from {profile.crest[0]:g} to {profile.crest[1]:g}"
        raise invalid("toes", message=f"must lie on the two sides of the crest, {crest}")
    landward = 1 if profile.upstream == "left" else -1
    for key, x, side in (("entry", given.entry, -landward), ("exit", given.exit, landward)):
        if x is not None:
            _check_inside(key, x, section)
            aquifer.strata(x, side)
            if (x - sum(profile.crest) / 2) * side <= 0:
                place = "river" if key == "entry" else "land"
                raise invalid(key, message=f"must be on the {place}'s side of the crest")
