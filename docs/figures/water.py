"""The pools that three sets of head boundaries make."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

import phreatic
from lem.ponds import pond_level
from phreatic.analysis.cache import Cache
from phreatic.analysis.water.pools import drawn_pools
from phreatic.analysis.workspace import Workspace
from phreatic.plots.canvas import INK, styled
from phreatic.plots.frame import Frame
from phreatic.plots.options import Options
from phreatic.plots.section_layers import draw_pond, draw_zones

GROUND = [[-30, 0], [0, 0], [20, 10], [25, 10], [45, 0], [75, 0]]
DAM, FLAT = [*GROUND, [75, -5], [-30, -5]], [[-30, 0], [75, 0], [75, -5], [-30, -5]]
PANELS: dict[str, tuple[Any, list[tuple[float, Any]]]] = {
    "A head on the floor: the pool spreads over the lined face to its shore": (
        DAM,
        [(8, GROUND[:2]), (0, GROUND[4:])],
    ),
    "A head on the section's side: there is no pool, and the sealed ground has uplift": (
        DAM,
        [(4, [[-30, -5], [-30, -2]])],
    ),
    "Two pools with no ground between them: each stays on its boundary, with a warning": (
        FLAT,
        [(8, [[-30, 0], [10, 0]]), (2, [[35, 0], [75, 0]])],
    ),
}


@styled()
def pools() -> Figure:
    frame = Frame.section(Options(), (-30, -5, 75, 10), "si", panels=len(PANELS))
    for ax, (title, (outline, heads)) in zip(frame.axes, PANELS.items(), strict=True):
        boundaries = [{"type": "head", "head": head, "along": along} for head, along in heads]
        model = phreatic.Model(
            materials={"soil": {"conductivity": 1e-6}},
            zones=[{"material": "soil", "polygon": outline}],
            seepage={"flow": {"boundaries": boundaries}},
        )
        work = Workspace(model, Cache())
        ponds = drawn_pools("flow", None, work).ponds
        frame.name(ax, title)
        draw_zones(ax, model, work.section)
        draw_pond(ax, work.section, lambda at, ponds=ponds: pond_level(ponds, at[:, 0]))
        for _, along in heads:
            (frame.legend["head boundary"],) = ax.plot(*np.transpose(along), color=INK, lw=3)
    return frame.finish()
