"""What limit analysis and strength reduction cannot take from the rest of the model."""

from collections.abc import Iterator
from itertools import pairwise

from phreatic.errors import Problem, suggest
from phreatic.model.cases import LoadCase
from phreatic.model.finite_elements import STRENGTH_REDUCTION
from phreatic.model.model import Model
from phreatic.model.strengths import STRENGTHS
from phreatic.section.section import Section


def collapse_problems(case: LoadCase, model: Model, section: Section) -> Iterator[Problem]:
    key, user = ("stability", case.analysis), f"{case.method} in stability.{case.analysis}"
    for name in dict.fromkeys(section.materials):
        material = model.materials[name]
        if STRENGTHS[material.strength].is_rigid:
            continue
        if material.strength_by_angle:
            message = f"is known only on a slip surface, so {user} cannot take it"
            yield Problem(("materials", name, "strength_by_angle"), message)
        elif _steepens(material.strength_curve or ()):
            message = f"steepens as the stress rises, but {user} needs a convex envelope"
            yield Problem(("materials", name, "strength_curve"), message)
    for index, layer in enumerate(model.reinforcement):
        if layer.shear_force:
            message = f"acts along a slip surface, so {user} cannot take it"
            yield Problem(("reinforcement", index, "shear_force"), message)
    if case.shaking.depth_ratio:
        message = (
            f"{case.shaking.earthquake!r} holds a search to set depths, which {case.method} cannot "
            "do; give an earthquake with kh and kv"
        )
        yield Problem((*key, "earthquake"), message)
    tension = case.settings.finite_elements and case.settings.finite_elements.tensile_strength
    for name in tension if isinstance(tension, dict) else ():
        if name not in model.materials:
            message = f"there is no material {name!r}; {suggest(name, model.materials)}"
            yield Problem((*key, "finite_elements", "tensile_strength"), message)
    for name, table in model.displacement.items():
        if table.stability == case.analysis and case.method == STRENGTH_REDUCTION:
            message = f"needs a yield coefficient, which {user} does not give; use limit-analysis"
            yield Problem(("displacement", name, "stability"), message)


def _steepens(curve: tuple[tuple[float, float], ...]) -> bool:
    slopes = [(b[1] - a[1]) / (b[0] - a[0]) for a, b in pairwise(curve)]
    return any(later - earlier > 1e-9 * max(slopes) for earlier, later in pairwise(slopes))
