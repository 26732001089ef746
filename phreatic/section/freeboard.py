"""The height of the crest above a load case's water."""

from phreatic.errors import invalid
from phreatic.model.boundaries import water_levels
from phreatic.model.cases import LoadCase
from phreatic.model.displacement import Displacement
from phreatic.model.histories import levels
from phreatic.model.model import Model
from phreatic.section.boundaries import boundaries_of
from phreatic.section.section import Profile, Section


def freeboard_of(
    settings: Displacement, case: LoadCase, model: Model, section: Section, profile: Profile
) -> float:
    if settings.freeboard:
        return settings.freeboard
    water = case.water
    heights = [y for _, y in water.line or ()]
    if source := model.seepage.get(water.seepage or ""):
        heights += water_levels(boundaries_of(source, section, profile))
    heights += levels(water.casagrande.level) if water.casagrande else []
    heights += [pond.level for pond in water.ponds] if isinstance(water.ponds, tuple) else []
    if not heights or max(heights) >= profile.crest_level:
        raise invalid(
            "freeboard", message=f"is missing, and {case.name} has no pool below the crest"
        )
    return profile.crest_level - max(heights)
