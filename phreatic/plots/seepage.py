"""Seepage on the section: heads, flow nets, gradients and meshes."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from fem.triangles import areas
from phreatic.errors import InputError, suggest
from phreatic.model.model import water_weight
from phreatic.plots import flow_layers as layers, rain
from phreatic.plots.canvas import SLIP, patch, styled, weight
from phreatic.plots.frame import Frame, refuse_unused
from phreatic.plots.options import Options
from phreatic.plots.properties import FLOW_KEYS
from phreatic.plots.section import draw_structures
from phreatic.plots.section_layers import SOIL_LAYERS, draw_soils
from phreatic.plots.seepage_graphs import (
    QUANTITIES,
    label_of,
    plot_history,
    plot_profile,
)
from phreatic.plots.wells import draw_wells
from phreatic.results.formats import format_time
from phreatic.results.seepage import SeepageState, flow_unit
from phreatic.section.section import Floats
from phreatic.units import LENGTH

if TYPE_CHECKING:
    from phreatic.analysis.seepage.solve import Snapshot

_DROPS = 12
_SHARED_DROPS = 18  # each time has only some of them
_MOST_CHANNELS = 40
_ROUND_OFF_GRADIENT = 1e-7
# Each darkens steadily, so that it reads in grey, and stops short of hiding the lines on it.
_WATER_COLORS = ListedColormap(colormaps["YlGnBu"](0.68 * np.linspace(0.01, 1, 256) ** 0.75))
_SPEED_COLORS = ListedColormap(colormaps["YlOrRd"](np.linspace(0.02, 0.85, 256)))
_ALWAYS = ("zones", "water", "phreatic-line", "casagrande", "sections", "structures")
_OTHERS = ("contours", "lines", "labels", "flow-lines", "vectors", "mesh", "probes", "exits")

_Draw = Callable[[Frame, SeepageState, "Snapshot"], str]


@styled()
def plot_seepage(
    state: SeepageState,
    kind: str,
    quantity: str | None = None,
    along: Any = None,
    at: Any = None,
    **keys: Any,
) -> Figure:
    options = Options(**keys)
    if kind == "history":
        refuse_unused(kind, along=along, levels=options.levels)
        return plot_history(state, quantity, at, options)
    if kind == "profile":
        refuse_unused(kind, at=at, levels=options.levels)
        return plot_profile(state, quantity, along, options)
    if kind in rain.GRAPHS:
        refuse_unused(kind, along=along, levels=options.levels)
        return rain.GRAPHS[kind](state, quantity, at, options)
    if kind not in _PLOTS:
        hint = suggest(kind, [*_PLOTS, *rain.GRAPHS, "history", "profile"])
        raise InputError(f"there is no seepage plot {kind!r}; {hint}")
    refuse_unused(kind, quantity=quantity, along=along, at=at)
    shot: Snapshot = state._details()
    draw, on = _PLOTS[kind]
    if kind == "flow-net" and state.time is not None:
        raise InputError("a transient flow has no flow net; plot its heads")
    off = {*_ALWAYS, *_OTHERS, *SOIL_LAYERS} - {*on}
    frame = Frame.section(options, shot.section.whole.bounds, shot.model.units, on=on, off=off)
    subject = draw(frame, state, shot)
    # With no contours to see, the zones may have their colours.
    filled = not frame.shows("contours") and kind != "flow-net"
    draw_soils(frame, shot.model, shot.section, filled=filled, keys=lambda _: FLOW_KEYS)
    if frame.shows("structures"):
        frame.legend |= draw_structures(frame.ax, shot.model)
        own = [shot.model.seepage[shot.name]]
        frame.legend |= draw_wells(frame.ax, own, shot.model, shot.section)
    if kind != "flow-net":
        layers.draw_flow_lines(frame, shot, state.discharge / 10)
    layers.draw_over_contours(frame, state, shot)
    when = "" if state.time is None or kind == "mesh" else f" at {format_time(state.time)}"
    return frame.finish(f"{shot.name}{when}: {subject}")


def _wet_range(shot: "Snapshot", values: Floats) -> tuple[float, float]:
    flow = shot.flow
    counted = (flow.pressure_head[flow.mesh.triangles] >= 0) | ~flow.sharp[:, None]
    shown = values[flow.mesh.triangles][counted] if counted.any() else values
    return float(shown.min()), float(shown.max())


def head_levels(states: Iterable[SeepageState]) -> Floats | None:
    """Contour levels that cover the heads of all the states, or None if there is one head."""
    shots: list[Snapshot] = [state._details() for state in states]
    ranges = np.array([_wet_range(shot, shot.flow.head) for shot in shots])
    low, high, least = ranges.min(), ranges.max(), shots[0].section.tolerance
    if high - low <= least:
        return None
    return Options().contours(low + least / 2, high - least / 2, _SHARED_DROPS)


def _at_nodes(quantity: str, frame: Frame, state: SeepageState, shot: "Snapshot") -> str:
    """Contours of a quantity. Above a sharp surface they run on from below, and are covered."""
    flow, field, ax = shot.flow, shot.field, frame.ax
    pressure_head = field.head - field.nodes[:, 1]
    values, true = {
        "head": (flow.head, field.head),
        "pressure_head": (flow.pressure_head, pressure_head),
        "pore_pressure": (flow.pressure_head * water_weight(shot.model), field.pore_pressure),
        "saturation": (field.saturation, field.saturation),
        "water_content": (field.water_content, field.water_content),
    }[quantity]
    if quantity == "saturation":
        values = np.nan_to_num(values, nan=1.0)
    unknown = np.isnan(values)[flow.mesh.triangles].any(axis=1)
    if unknown.all():
        raise InputError(f"{shot.name} has no water content, which needs a retention curve")
    values = np.nan_to_num(values, nan=np.nanmean(values))
    frame.numbers(series="nodes", x=field.nodes[:, 0], y=field.nodes[:, 1], **{quantity: true})
    low, high = _wet_range(shot, values)
    least = shot.section.tolerance if QUANTITIES[quantity].unit.si else 1e-9
    margin = -least / 2
    if high - low <= least:  # contours would only trace the round-off
        values, margin = np.full_like(values, low), 0.5
    levels = frame.options.contours(low - margin, high + margin, _DROPS)
    inward = min(least, high - low) / 2
    bands = frame.bands(levels, _WATER_COLORS, np.array([low + inward, high - inward]))
    mesh, extend = layers.triangulation(shot, unknown), bands["norm"].extend
    hair = 1e-9 * np.ptp(levels)
    floor = -np.inf if extend in ("min", "both") else levels[0] + hair
    ceiling = np.inf if extend in ("max", "both") else levels[-1] - hair
    # Still water that stands at a level would be mottled by the round-off.
    nearest = levels[np.searchsorted((levels[1:] + levels[:-1]) / 2, values)]
    values = np.where(np.abs(values - nearest) < 1e3 * hair, nearest + hair, values)
    shown = np.clip(values, floor, ceiling)
    if frame.shows("contours"):
        ax.tricontourf(mesh, shown, levels, extend=extend, zorder=1, **bands)
        layers.cover_dry_soil(ax, shot)
        frame.color_bar(bands, label_of(quantity, shot))
    # A level on a boundary that holds that very value would trace the round-off along it.
    inner = levels[(levels > low + least) & (levels < high - least)]
    if frame.shows("lines") and len(inner):
        is_plain = frame.shows("labels") or not frame.shows("contours")
        color = "0.25" if is_plain else "white"
        style = {"colors": color, "linewidths": weight(0.4)}
        layers.draw_contour_lines(frame, shot, shown, inner, unknown, **style)
        if not frame.shows("contours"):
            frame.legend[label_of(quantity, shot).lower()] = Line2D([], [], color=color, lw=0.6)
    return QUANTITIES[quantity].words


def _heads(frame: Frame, state: SeepageState, shot: "Snapshot") -> str:
    _at_nodes("head", frame, state, shot)
    flows = f"discharge {state.discharge:.3g}"
    if state.time is not None:
        flows = f"inflow {state.discharge:.3g} and outflow {state.outflow:.3g}"
    return f"{flows} {flow_unit(state, shot.model.units)}"


def _flow_net(frame: Frame, state: SeepageState, shot: "Snapshot") -> str:
    """Equal drops of head, and channels that make squares in the soil that loses most energy."""
    flow, ax, wanted = shot.flow, frame.ax, frame.options.levels
    drops = _DROPS if wanted is None else wanted
    if not isinstance(drops, int | np.integer) or not 2 <= drops <= 200:
        raise InputError("levels of a flow net is its number of drops, from 2 to 200")
    ax.add_artist(patch(shot.section.whole, facecolor="#e6eef6", linewidth=0, zorder=0.9))
    layers.cover_dry_soil(ax, shot)
    x, y = flow.mesh.nodes.T
    frame.numbers(series="nodes", x=x, y=y, head=shot.field.head)
    low, high = _wet_range(shot, flow.head)
    if high - low <= shot.section.tolerance:
        return "still water, which has no flow net"

    work = -(flow.gradient * flow.velocity).sum(axis=1) * areas(flow.mesh)
    zone = np.bincount(flow.mesh.zones, work).argmax()
    soil = flow.soils[zone]
    square = soil.conductivity * soil.anisotropy**0.5 * (high - low) / drops
    spacing = max(square, state.discharge / _MOST_CHANNELS)
    if state.axisymmetric:  # cells of equal flow change their shape with the radius
        square, spacing = 0, state.discharge / 10
    if frame.shows("lines"):
        color, levels = frame.colors(1, [SLIP])[0], np.linspace(low, high, drops + 1)[1:-1]
        style = {"colors": [color], "linewidths": weight(0.6), "linestyles": "dashed"}
        layers.draw_contour_lines(frame, shot, flow.head, levels, **style)
        drop = f"equipotential, every {(high - low) / drops:.3g} {LENGTH.unit(shot.model.units)}"
        frame.legend[drop] = Line2D([], [], color=color, lw=weight(0.6), ls="--")
    layers.draw_flow_lines(frame, shot, spacing)
    squares = f", square in {shot.section.materials[zone]}" if spacing == square else ""
    return f"flow net of {drops} drops and {state.discharge / spacing:.1f} channels{squares}"


def _in_elements(quantity: str, frame: Frame, state: SeepageState, shot: "Snapshot") -> str:
    """The size of a vector that jumps from one element to the next."""
    flow = shot.flow
    vectors = getattr(flow, quantity)
    sizes = np.hypot(*vectors.T)
    x, y = flow.mesh.nodes[flow.mesh.triangles].mean(axis=1).T
    parts = {quantity: sizes, f"{quantity}_x": vectors[:, 0], f"{quantity}_y": vectors[:, 1]}
    frame.numbers(series="elements", x=x, y=y, **parts)
    wet = (flow.pressure_head[flow.mesh.triangles] >= 0).any(axis=1)
    # The few elements at a singular point would otherwise wash out all the rest.
    top = float(np.percentile(sizes[wet] if wet.any() else sizes, 95))
    is_still = np.hypot(*flow.gradient.T).max() <= _ROUND_OFF_GRADIENT
    top = 1.0 if is_still or not top else top
    if frame.options.levels is None:  # closer together among the low values, where most lie
        levels = np.unique([float(f"{top * share**2:.1g}") for share in np.linspace(0, 1, 10)])
    else:
        levels = frame.options.contours(0, top, _DROPS)
    if frame.shows("contours"):
        bands = frame.bands(levels, _SPEED_COLORS, sizes)
        layers.fill_elements(frame.ax, shot, sizes, bands)
        layers.cover_dry_soil(frame.ax, shot)
        frame.color_bar(bands, label_of(quantity, shot))
    return QUANTITIES[quantity].words


def _mesh(frame: Frame, state: SeepageState, shot: "Snapshot") -> str:
    refuse_unused("mesh", levels=frame.options.levels)
    mesh = shot.flow.mesh
    frame.numbers(series="nodes", x=mesh.nodes[:, 0], y=mesh.nodes[:, 1])
    return f"{len(mesh.nodes):,} nodes and {len(mesh.triangles):,} triangles"


_FILLED = (*_ALWAYS, "contours", "lines")
_PLOTS: dict[str, tuple[_Draw, tuple[str, ...]]] = {
    "heads": (_heads, (*_FILLED, "flow-lines")),
    "flow-net": (_flow_net, (*_ALWAYS, "lines", "flow-lines")),
    "pressure": (partial(_at_nodes, "pore_pressure"), _FILLED),
    "pressure-head": (partial(_at_nodes, "pressure_head"), _FILLED),
    "saturation": (partial(_at_nodes, "saturation"), _FILLED),
    "water-content": (partial(_at_nodes, "water_content"), _FILLED),
    "gradient": (partial(_in_elements, "gradient"), (*_FILLED, "exits")),
    "velocity": (partial(_in_elements, "velocity"), (*_FILLED, "vectors")),
    "mesh": (_mesh, ("zones", "mesh")),
}
"""How each kind is drawn, and the layers that it has on."""
