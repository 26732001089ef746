"""The height of the crest above a load case's water."""

from collections.abc import Iterator

import numpy as np
import shapely

from phreatic.errors import invalid
from phreatic.model.boundaries import Boundary, line_of, water_levels
from phreatic.model.cases import LoadCase
from phreatic.model.displacement import Displacement
from phreatic.model.histories import levels, varies_in_time
from phreatic.model.model import Model
from phreatic.model.seepage import Seepage
from phreatic.model.water import Water, listed_ponds
from phreatic.section.boundaries import boundaries_of
from phreatic.section.section import Profile, Section


def freeboard_of(
    settings: Displacement, case: LoadCase, model: Model, section: Section, profile: Profile
) -> float:
    if settings.freeboard:
        return settings.freeboard
    water = case.water
    heights = [y for _, y in water.line or ()]
    for source in _sources(water, model):
        boundaries = boundaries_of(source, section, profile)
        heights += water_levels(boundaries)
        heights += (level for one in boundaries for level in _pressure_levels(one, section))
    heights += levels(water.casagrande.level) if water.casagrande else []
    heights += [pond.level for pond in listed_ponds(water)]
    if not heights or max(heights) >= profile.crest_level:
        raise invalid(
            "freeboard", message=f"is missing, and {case.name} has no pool below the crest"
        )
    return profile.crest_level - max(heights)


def _sources(water: Water, model: Model) -> Iterator[Seepage]:
    """Its seepage analysis, and the one whose pools still stand at its time 0."""
    if source := model.seepage.get(water.seepage or ""):
        yield source
        if isinstance(source.initial, str) and 0 in (source.times or ()) and not water.time:
            yield model.seepage[source.initial]


def _pressure_levels(boundary: Boundary, section: Section) -> list[float]:
    """Those of a pool that is drawn as pressure heads along the ground."""
    line, depths = line_of(boundary), levels(boundary.pressure_head)
    if not line or max(depths, default=0) <= 0:
        return []
    depth = max(depths) if varies_in_time(boundary.pressure_head) else np.array(depths)
    ground = shapely.LineString(section.ground)
    is_pool = shapely.dwithin(ground, shapely.points(line), section.tolerance) & (depth > 0)
    return list(map(float, (np.array(line)[:, 1] + depth)[is_pool]))
