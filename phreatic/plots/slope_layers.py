"""The layers of a stability plot: the slope, its water, slip surfaces and slices."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

import lem
from lem.columns import ponds_of
from lem.ponds import pond_level
from phreatic.model.cases import cases_of
from phreatic.model.model import water_weight
from phreatic.plots.canvas import INK, SLIP, WATER, show_up_to, weight
from phreatic.plots.frame import Frame
from phreatic.plots.labels import Labeller
from phreatic.plots.section_layers import draw_loads, draw_pond, draw_soils
from phreatic.results.stability import Mechanism, StabilityResult
from phreatic.results.tables import slice_grid
from phreatic.section.section import Floats, Section

SLOPE_LAYERS = ("zones", "water", "loads")
"""The layers of `draw_slope`, which has those of `draw_soils` too."""

_YIELD = "#7f3c8d"
_NAVY = "#00306b"


def view(section: Section, results: Sequence[StabilityResult]) -> tuple[float, ...]:
    """The section without level ground far from the slopes and the slides."""
    left, bottom, right, top = section.whole.bounds
    x, y = section.ground.T
    sloping = np.abs(np.diff(y)) > section.tolerance
    surfaces = [surface for r in results for surface in (r.surface, r.yield_surface) if surface]
    others = (slide for r in results for slide in (r.deep, r.search and r.search.weak_layer))
    surfaces += [slide.surface for slide in others if slide]
    seen = [*x[:-1][sloping], *x[1:][sloping], *(s.points[i][0] for s in surfaces for i in (0, -1))]
    if not seen:
        return left, bottom, right, top
    margin = max(0.08 * np.ptp(seen), 0.6 * (top - bottom))
    return max(left, min(seen) - margin), bottom, min(right, max(seen) + margin), top


def draw_slope(
    frame: Frame, result: StabilityResult, *, ax: Axes | None = None, filled: bool = True
) -> None:
    """The zones, loads and water of a load case."""
    ax, mechanism = ax or frame.ax, result._details()
    model, section, slope = mechanism.model, mechanism.section, mechanism.slope
    draw_soils(frame, model, section, ax=ax, filled=filled)
    if frame.shows("loads"):
        frame.legend |= draw_loads(ax, model, section)
    if not frame.shows("water"):
        return
    ponds = ponds_of(slope, result.direction)
    draw_pond(ax, section, lambda at: np.maximum(pond_level(ponds, at[:, 0]), at[:, 1]))
    _draw_water_lines(frame, ax, slope.water, "", color=WATER, ls="-")
    if slope.drawdown:  # the water that the soil had before sets its pressure or its strength
        _draw_water_lines(
            frame, ax, slope.drawdown.before, " before drawdown", color=_NAVY, ls="--"
        )
    case = next((case for case in cases_of(model) if case.name == mechanism.name), None)
    if case and case.water.points:
        x, y, pressure = np.transpose(case.water.points)
        style: dict[str, Any] = {"color": WATER, "markersize": 3.5, "mfc": "white", "zorder": 4}
        (frame.legend["pore pressure reading"],) = ax.plot(x, y, "v", **style)
        frame.numbers(ax, series="readings", x=x, y=y, pore_pressure=pressure)


def _draw_water_lines(frame: Frame, ax: Axes, water: Any, when: str, **style: Any) -> None:
    name, lines = f"phreatic line{when}", []
    if isinstance(water, lem.PiezometricLine):
        name, lines = f"piezometric line{when}", [np.array(water.points)]
    elif water is not None:
        found = water.phreatic_lines
        lines = [np.array(line.coords) for line in getattr(found, "geoms", [found])]
    for x, y in map(np.transpose, filter(len, lines)):
        (frame.legend[name],) = ax.plot(x, y, lw=weight(1.1), zorder=3.2, **style)
        frame.numbers(ax, series=name, x=x, y=y)


def draw_surface(
    frame: Frame, slide: Any, series: str, *, ax: Axes | None = None, **style: Any
) -> Artist:
    """Of anything with a `surface` and a factor. One too small to see gets a ring round it."""
    ax = ax or frame.ax
    points = np.array(slide.surface.points)
    x, y = points.T
    frame.numbers(ax, series=series, x=x, y=y, factor_of_safety=slide.factor_of_safety)
    style = {"lw": weight(1.7), "linestyle": "-", "zorder": 5, **style}
    if np.ptp(points, axis=0).max() < 0.02 * abs(np.ptp(ax.get_xlim())):
        ring: dict[str, Any] = {
            "color": style["color"],
            "markersize": 11,
            "fillstyle": "none",
            "zorder": 5,
        }
        ax.plot(*points.mean(axis=0), "o", **ring)
    return ax.plot(x, y, **style)[0]


def draw_extras(frame: Frame, result: StabilityResult, mechanism: Mechanism) -> None:
    """The layers that any plot of one load case on its section may have."""
    ax, slices, surface = frame.ax, mechanism.solution.slices, result.surface
    x = _by_corner(slices.left, slices.right)
    base = _by_corner(slices.base_left, slices.base_right)
    if frame.shows("slices"):
        top = _by_corner(slices.top_left, slices.top_right)
        ax.fill_between(x, base, top, color=SLIP, alpha=0.15, linewidth=0, zorder=3)
        ax.vlines(slices.left, slices.base_left, slices.top_left, color=SLIP, lw=0.25, zorder=3)
    if frame.shows("pore-pressure") and slices.pore_pressure.any():
        middle = (slices.base_left + slices.base_right) / 2
        level = middle + slices.pore_pressure / water_weight(mechanism.model)
        level[slices.pore_pressure <= 0] = np.nan
        style: dict[str, Any] = {"color": _NAVY, "markersize": 2.5, "zorder": 5}
        (dots,) = ax.plot((slices.left + slices.right) / 2, level, "o", **style)
        frame.legend["head at the slice's base"] = dots
        show_up_to(ax, np.nanmax(level))
    if frame.shows("thrust-line") and np.isfinite(slices.thrust_line).any():
        sides = np.append(slices.left, slices.right[-1])
        style = {"color": INK, "lw": weight(0.9), "zorder": 5}
        (frame.legend["line of thrust"],) = ax.plot(sides, slices.thrust_line, ":", **style)
    if frame.shows("yield") and result.yield_surface:
        style = {"color": _YIELD, "lw": weight(1.2), "linestyle": (0, (1, 1)), "zorder": 5}
        (line,) = ax.plot(*np.array(result.yield_surface.points).T, **style)
        frame.legend[f"at yield, ky = {result.yield_coefficient:.3f}"] = line
    if frame.shows("center") and surface.center:
        spokes = np.array([surface.entry, surface.center, surface.exit]).T
        ax.plot(*spokes, "+-", markevery=[1], color=SLIP, lw=weight(0.5), zorder=5)
        (left, right), (_, edge) = ax.get_xlim(), ax.get_ylim()
        # The centre of a nearly plane slide is too far away to show.
        if left < surface.center[0] < right and surface.center[1] < edge + 0.5 * (right - left):
            show_up_to(ax, surface.center[1] + 0.05 * (right - left))
    if frame.shows("labels"):
        text, path = f"F = {result.factor_of_safety:.3f}", np.array(surface.points)
        place = path[len(path) // 2]
        ground = mechanism.section.ground
        frame.later(lambda: Labeller(ax).call_out(text, place, ground, color=SLIP), first=True)


def draw_slice_details(frame: Frame, mechanism: Mechanism) -> None:
    """Each slice's number, and the water that stands on it."""
    ax, slices = frame.ax, mechanism.solution.slices
    header, rows = slice_grid(mechanism)
    frame.numbers(
        series="slices", **dict(zip(header, map(list, zip(*rows, strict=True)), strict=True))
    )
    if frame.shows("water"):
        sides = np.append(slices.left, slices.right[-1])
        ground = np.append(slices.top_left, slices.top_right[-1])
        ponds = ponds_of(mechanism.slope, mechanism.solution.direction)
        level = pond_level(ponds, sides)
        if (wet := level > ground).any():
            style: dict[str, Any] = {"color": WATER, "lw": 0.3, "zorder": 3}
            columns = ax.vlines(sides[wet], ground[wet], level[wet], **style)
            frame.legend["water on the slices"] = columns

    def write_numbers() -> None:
        labeller = Labeller(ax)
        inside = (slices.base_left + slices.base_right + slices.top_left + slices.top_right) / 4
        for i in (0, *range(4, len(slices), 5 * -(-len(slices) // 80))):
            labeller.at(str(i + 1), ((slices.left[i] + slices.right[i]) / 2, inside[i]))

    if frame.shows("numbers"):
        frame.later(write_numbers)


def _by_corner(left: Floats, right: Floats) -> Floats:
    return np.column_stack([left, right]).ravel()
