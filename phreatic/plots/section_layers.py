"""The layers of a section that many plots share: zones, ponds and loads."""

from collections.abc import Callable, Sequence
from itertools import cycle
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from phreatic.design.geotextile import reinforcement_of
from phreatic.model.materials import Material
from phreatic.model.model import Model
from phreatic.model.strengths import STRENGTHS
from phreatic.plots.canvas import (
    INK,
    LOAD,
    POND,
    REINFORCEMENT,
    WATER,
    Legend,
    ink,
    patch,
    show_up_to,
    weight,
)
from phreatic.plots.colors import EARTHS
from phreatic.plots.frame import Frame
from phreatic.plots.labels import Labeller
from phreatic.plots.properties import described, strength_keys
from phreatic.section.section import Floats, Section

SOIL_LAYERS = ("properties", "names", "hatches")
"""The layers of `draw_soils` that are off unless asked for. Its "zones" is on."""

_HATCHES = ("", "....", "////", "\\\\\\\\", "xxx", "---", "ooo", "|||", "+++")
_CLEAR_ZONES = 25


def draw_soils(
    frame: Frame,
    model: Model,
    section: Section,
    *,
    ax: Axes | None = None,
    filled: bool = True,
    keys: Callable[[Material], Sequence[str]] = strength_keys,
) -> None:
    """The zones with their legend, as the layers ask. `keys` picks the properties to list."""
    ax = ax or frame.ax
    legend: Legend = {}
    if frame.shows("zones"):
        colors = frame.colors(len(model.materials), EARTHS)
        hatched = frame.shows("hatches")
        legend = draw_zones(ax, model, section, filled=filled, colors=colors, hatched=hatched)
    if frame.shows("properties"):
        for name in dict.fromkeys(section.materials):
            material = model.materials[name]
            words = [described(material, keys(material), model.units)]
            model_of = STRENGTHS[material.strength]
            if "cohesion" not in model_of.needs and {*keys(material)} >= {*model_of.needs}:
                words.insert(0, material.strength)
            label = ": ".join(filter(None, [name, ", ".join(filter(None, words))]))
            legend[label] = legend.pop(name, Patch(visible=False))
    if frame.shows("names"):
        frame.later(lambda: _write_names(ax, section), first=True)
    # The soils stand together in the legend, before all else.
    frame.legend = (
        {k: v for k, v in frame.legend.items() if _is_soil(k, model)} | legend | frame.legend
    )


def _is_soil(label: str, model: Model) -> bool:
    return label in model.materials or label.partition(": ")[0] in model.materials


def draw_zones(
    ax: Axes,
    model: Model,
    section: Section,
    *,
    filled: bool = True,
    colors: Sequence[Any] = EARTHS,
    hatched: bool = False,
) -> Legend:
    """Zones and barriers. A material keeps its colour in every figure of a model."""
    looks = dict(zip(model.materials, zip(cycle(colors), cycle(_HATCHES)), strict=False))
    legend: Legend = {}
    # The borders of very many zones would cover the figure.
    width = weight(0.5) * min(1, _CLEAR_ZONES / len(section.shapes)) ** 1.5
    for shape, material in zip(section.shapes, section.materials, strict=True):
        color, hatch = looks[material]
        zone = patch(
            shape,
            facecolor=color if filled else "none",
            edgecolor="0.3",
            linewidth=width,
            hatch=hatch if hatched else None,
            hatch_linewidth=0.3,
            zorder=1 if filled else 2.2,
        )
        ax.add_artist(zone)
        if filled or hatched:
            legend[material] = zone
    for barrier in model.barriers:
        style: dict[str, Any] = {"lw": weight(2), "solid_capstyle": "butt", "zorder": 4}
        (legend["barrier"],) = ax.plot(*np.array(barrier.line).T, "-", color=INK, **style)
    return legend


def draw_pond(ax: Axes, section: Section, head: Callable[[Floats], Floats]) -> None:
    """Water that stands on the ground, given the head at points of it."""
    step = (section.ground[-1, 0] - section.ground[0, 0]) / 600
    ground = shapely.get_coordinates(shapely.LineString(section.ground).segmentize(step))
    (x, y), level = ground.T, head(ground)
    wet = level > y + section.tolerance
    if wet.any():
        ax.fill_between(x, y, level, where=wet, color=POND, linewidth=0, zorder=0.5)
        ax.plot(x, np.where(wet, level, np.nan), "-", color=WATER, lw=weight(0.8), zorder=0.6)
        show_up_to(ax, level[wet].max())


def draw_loads(ax: Axes, model: Model, section: Section) -> Legend:
    """Surcharges, line loads, reinforcement and piles."""
    legend: Legend = {}
    reach = 0.03 * min(np.ptp(section.ground[:, 0]), 2 * np.ptp(ax.get_xlim()))
    most = max((float(np.max(load.pressure)) for load in model.loads), default=0) or 1
    for load in model.loads:
        x = np.linspace(load.from_x, load.to_x, 30)
        ends = np.broadcast_to(load.pressure, 2)
        ground = section.ground_level(x)
        top = ground + reach * np.linspace(ends[0], ends[1], len(x)) / most
        style: dict[str, Any] = {"facecolor": "none", "edgecolor": LOAD, "hatch": "||||"}
        legend["surcharge"] = ax.fill_between(x, ground, top, linewidth=0.6, zorder=3.5, **style)
        show_up_to(ax, top.max())
    for force in model.line_loads:
        angle = np.radians(force.angle)
        tail = force.at - 2 * reach * np.array([np.cos(angle), np.sin(angle)])
        ax.annotate("", force.at, tail, arrowprops={"arrowstyle": "-|>", "color": LOAD})
        legend["line load"] = Line2D([], [], color=LOAD, ls="", marker="v")
        show_up_to(ax, tail[1])
    for layer in reinforcement_of(model):
        style = {"color": REINFORCEMENT, "lw": weight(1.3), "zorder": 4}
        (legend["reinforcement"],) = ax.plot(*np.array(layer.line).T, "-", **style)
    for row in model.piles:
        shaft = shapely.LineString(row.line).buffer(row.diameter / 2, cap_style="flat")
        style = {"facecolor": "#5c6670", "edgecolor": ink(), "linewidth": weight(0.8), "zorder": 4}
        legend["piles"] = ax.add_artist(patch(shaft, **style))
        show_up_to(ax, shaft.bounds[3])
    return legend


def _write_names(ax: Axes, section: Section) -> None:
    """Each material's name, in the widest part of it that is in view."""
    labeller = Labeller(ax)
    (left, right), (bottom, top) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
    for name in dict.fromkeys(section.materials):
        shapes = [s for s, m in zip(section.shapes, section.materials, strict=True) if m == name]
        seen = shapely.union_all(shapes) & shapely.box(left, bottom, right, top)
        if seen.area:
            largest = max(shapely.get_parts(seen), key=lambda part: part.area)
            inside = (
                largest.centroid
                if largest.contains(largest.centroid)
                else largest.point_on_surface()
            )
            labeller.at(name, inside.coords[0], fontstyle="italic")
