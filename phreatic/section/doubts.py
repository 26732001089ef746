"""Input that is possible but more often a slip, and so gets a warning."""

from collections.abc import Iterator

import shapely
from shapely import LineString

from phreatic.errors import Problem
from phreatic.model.model import Model, water_weight
from phreatic.section.section import Section


def likely_slips(model: Model, section: Section) -> Iterator[Problem]:
    yield from _unfounded_suction(model, section)
    for name in dict.fromkeys(section.materials):
        for key in ("unit_weight", "saturated_unit_weight"):
            weight = getattr(model.materials[name], key)
            if weight and 0.05 < weight / water_weight(model) < 0.4:
                message = f"{weight:g} is far lighter than water; if it is a density, add its unit"
                yield Problem(("materials", name, key), message)
    left, _, right, _ = section.whole.bounds
    for name, stability in model.stability.items():
        for line in (water.line for water in stability.waters if water.line):
            if line[0][0] > left + section.tolerance or line[-1][0] < right - section.tolerance:
                message = "stops short of the section's ends, and is continued level"
                yield Problem(("stability", name, "water", "line"), message)
    for name, seepage in model.seepage.items():
        for index, boundary in enumerate(seepage.boundaries):
            if boundary.along and _cuts_a_corner(boundary.along, section):
                message = "leaves the outline and acts inside the soil; is a corner missing?"
                yield Problem(("seepage", name, "boundaries", index), message)


def _cuts_a_corner(line: tuple[tuple[float, float], ...], section: Section) -> bool:
    ends_on_outline = section.off(shapely.MultiPoint(line), outline=True).is_empty
    return ends_on_outline and not section.off(LineString(line), outline=True).is_empty


def _unfounded_suction(model: Model, section: Section) -> Iterator[Problem]:
    sources = {water.seepage for case in model.stability.values() for water in case.waters}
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
