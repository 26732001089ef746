"""The reservoir's side of a dam, as the model's water shows it."""

import math
from collections.abc import Iterator
from statistics import fmean
from typing import Literal

from phreatic.model.boundaries import line_of, water_levels
from phreatic.model.histories import levels
from phreatic.model.model import Model
from phreatic.model.stability import all_waters
from phreatic.model.water import listed_ponds

Side = Literal["left", "right"]


def upstream_side(model: Model, crest: tuple[float, float]) -> Side:
    """As given; or the left of a template; or the side of the crest that has the highest head."""
    if model.dam.upstream or model.embankment:
        return model.dam.upstream or "left"
    # Of equal heads the leftmost wins, so that level water leaves the default alone.
    highest = max(heads_of(model), key=lambda head: (head[0], -head[1]), default=None)
    return "right" if highest and highest[1] > sum(crest) / 2 else "left"


def heads_of(model: Model) -> Iterator[tuple[float, float]]:
    """The level and the x of each head that may be the reservoir's."""
    for analysis in model.seepage.values():
        # A head below the analysis's own pool is a ditch, a drain or the far field.
        pool = max(levels(analysis.pool), default=-math.inf)
        for boundary in analysis.boundaries:
            line, found = line_of(boundary), water_levels([boundary])
            if line and found and max(found) >= pool:
                yield max(found), fmean(x for x, _ in line)
    for stability in model.stability.values():
        for water in all_waters(stability):
            yield from ((y, x) for x, y in water.line or ())
            yield from ((one.level, (one.from_x + one.to_x) / 2) for one in listed_ponds(water))
