"""Keys that a material lacks, and values that are more often a mistake than meant."""

from collections.abc import Callable, Iterable, Iterator
from operator import attrgetter

from phreatic.checking.places import short_line
from phreatic.errors import Problem
from phreatic.model.materials import Material
from phreatic.model.model import Model, water_weight
from phreatic.model.strengths import STRENGTHS
from phreatic.section.layers import cover_over
from phreatic.section.section import Section

# Over the unit weight of water. Foam fill is below the first range, and steel below the second.
_LIKE_A_DENSITY = (0.05, 0.4)
_HEAVIEST = 8.0

Needs = Callable[[Material, Model], dict[str, str]]
"""The keys that a material must have, and what uses each."""


def material_problems(model: Model, section: Section, users: Iterable[Needs]) -> Iterator[Problem]:
    for name in dict.fromkeys(section.materials):
        material = model.materials[name]
        needs: dict[str, str] = {}
        for needs_of in (_own_needs, *users):
            needs |= needs_of(material, model)
        for key, user in needs.items():
            if attrgetter(key)(material) is None:
                yield Problem(("materials", name, key), f"is missing; {user} needs it")


def material_warnings(model: Model, section: Section) -> Iterator[Problem]:
    yield from _odd_weights(model, section)
    for name, shape in zip(section.materials, section.shapes, strict=True):
        line = model.materials[name].piezometric_line
        yield from short_line(
            ("materials", name, "piezometric_line"), line, shape, "material", section
        )
    yield from _buried_gradients(model, section)


def _own_needs(material: Material, _: Model) -> dict[str, str]:
    needs = {}
    if (
        material.suction_from_retention
        and material.retention
        and material.retention.model == "table"
    ):
        needs["retention.water_content"] = "suction_from_retention"
    if material.specific_gravity:
        needs["void_ratio"] = "the critical gradient"
    return needs


def _odd_weights(model: Model, section: Section) -> Iterator[Problem]:
    for name in dict.fromkeys(section.materials):
        for key in ("unit_weight", "saturated_unit_weight"):
            weight = getattr(model.materials[name], key) or 0.0
            ratio = weight / water_weight(model)
            if _LIKE_A_DENSITY[0] < ratio < _LIKE_A_DENSITY[1]:
                message = f"{weight:g} is far lighter than water; if it is a density, add its unit"
                yield Problem(("materials", name, key), message)
            elif ratio > _HEAVIEST:
                message = f"{weight:g} is heavier than steel; if it is in another unit, add that"
                yield Problem(("materials", name, key), message)


def _buried_gradients(model: Model, section: Section) -> Iterator[Problem]:
    covers: dict[str, float] = {}
    for zone, name in enumerate(section.materials):
        soil = model.materials[name]
        is_used = "cohesion_gradient" in STRENGTHS[soil.strength].keys
        if is_used and soil.cohesion_gradient and soil.cohesion_datum is None:
            covers[name] = max(covers.get(name, 0.0), cover_over(section, zone))
    for name, cover in covers.items():
        if cover > 10 * section.tolerance:
            message = (
                f"counts depth from the ground, which is up to {cover:.3g} above this layer, so "
                f"its top is up to {cover * model.materials[name].cohesion_gradient:.3g} stronger "
                'than its cohesion; set cohesion_datum to "top", "ground" or an elevation'
            )
            yield Problem(("materials", name, "cohesion_gradient"), message)
