"""Try the thin weak layers of a section, along which no circle can run."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from lem.analysis import Analysis
from lem.results import Solution
from lem.searching.blocks import search_blocks
from lem.searching.ground import relief_of
from lem.searching.interfaces import weak_interfaces
from lem.searching.space import Space
from lem.searching.specs import Limits
from lem.solution import solve_fully

_LOWER = 0.99
# A slide follows a layer if this share of its base lies there.
_ALONG = 0.2


def slide_on_weak_layer(
    analyses: Sequence[Analysis], limits: Limits, factor: float
) -> Solution | None:
    """The lowest block on such a layer, if it is lower than this factor."""
    found = [slide for analysis in analyses if (slide := _lowest_block(analysis, limits))]
    lowest = min(found, key=lambda slide: slide.factor_of_safety, default=None)
    return lowest if lowest and lowest.factor_of_safety < _LOWER * factor else None


def _lowest_block(analysis: Analysis, limits: Limits) -> Solution | None:
    zones, lines = weak_interfaces(analysis, relief_of(analysis.view))
    if not lines:
        return None
    if analysis.method.needs_center:
        spencer = replace(analysis.method, name="spencer")
        analysis = Analysis(analysis.slope, spencer, analysis.frame.direction, analysis.workers)
    _, blocks = search_blocks(Space(analysis, limits, lines))
    for row in blocks.ranking():
        slide = solve_fully(analysis, blocks.take(row[None]).surfaces)
        length = slide.slices.base_length
        if length[np.isin(slide.slices.zone, zones)].sum() >= _ALONG * length.sum():
            return slide
    return None
