"""The layers of a seepage plot: its lines, vectors, water and marks."""

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.contour import ContourSet
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from matplotlib.tri import Triangulation

import fem
from lem.ponds import pond_level
from phreatic.plots.canvas import INK, WATER, Legend, weight
from phreatic.plots.frame import Frame
from phreatic.plots.labels import Labeller
from phreatic.plots.section_layers import draw_pond
from phreatic.results.probes import Probes
from phreatic.results.seepage import SeepageState, flow_unit
from phreatic.section.section import Floats
from phreatic.units import VELOCITY

if TYPE_CHECKING:
    from phreatic.analysis.seepage.solve import Snapshot

_DRY = "#f3f0e9"
_SECTION = "#6a1b9a"
_VECTOR_SPACING = 0.16  # inches
_MARK: dict[str, Any] = {"ls": "", "markerfacecolor": "none", "color": INK, "zorder": 6}


def triangulation(shot: "Snapshot", hidden: Any = None) -> Triangulation:
    mesh = shot.flow.mesh
    return Triangulation(mesh.nodes[:, 0], mesh.nodes[:, 1], mesh.triangles, mask=hidden)


def cover_dry_soil(ax: Axes, shot: "Snapshot") -> None:
    """Hide colours above a sharp surface, where there is no water to have a head."""
    flow = shot.flow
    pressure = flow.pressure_head[flow.mesh.triangles]
    partly_dry = flow.sharp & (pressure < 0).any(axis=1)
    if partly_dry.any():
        levels = [2 * pressure.min() - 1, -1e-9 * np.ptp(pressure)]
        mesh = triangulation(shot, ~partly_dry)
        ax.tricontourf(mesh, flow.pressure_head, levels, colors=[_DRY], zorder=1.5)


def fill_elements(ax: Axes, shot: "Snapshot", values: Floats, bands: dict[str, Any]) -> None:
    """One path for all the elements of a colour, which is quick to draw."""
    mesh = shot.flow.mesh
    used, shade = np.unique(bands["norm"](values), return_inverse=True)
    shades = bands["cmap"](used)
    corners = mesh.nodes[mesh.triangles]
    paths = [Path.make_compound_path_from_polys(corners[shade == i]) for i in range(len(shades))]
    # A thin line closes the seam between two colours.
    of_side = np.repeat(shade, 3)
    is_border = (mesh.twins >= 0) & (of_side > of_side[mesh.twins])
    sides, of_side = mesh.nodes[mesh.sides[is_border]], of_side[is_border]
    borders = [_in_pieces(sides[of_side == i]) for i in range(len(shades))]
    seams = PathCollection(borders, facecolors="none", edgecolors=shades, linewidths=0.5, zorder=1)
    ax.add_collection(seams, autolim=False)
    ax.add_collection(PathCollection(paths, facecolors=shades, lw=0, zorder=1), autolim=False)


def _in_pieces(sides: Floats) -> Path:
    return Path(sides.reshape(-1, 2), np.tile([Path.MOVETO, Path.LINETO], len(sides)))


def _contour_lines(
    ax: Axes, shot: "Snapshot", values: Floats, levels: Floats, hidden: Any, **style: Any
) -> ContourSet:
    """matplotlib gets only the triangles that a level crosses, as it is slow to connect them."""
    mesh = shot.flow.mesh
    a, b, c = np.searchsorted(levels, values, side="right")[mesh.triangles.T]
    kept = ((a != b) | (a != c)) & ~hidden
    x, y = mesh.nodes.T
    crossed = (
        Triangulation(x, y, mesh.triangles[kept]) if kept.any() else triangulation(shot, hidden)
    )
    return ax.tricontour(crossed, values, levels, **style)


def draw_contour_lines(
    frame: Frame,
    shot: "Snapshot",
    values: Floats,
    levels: Floats,
    hidden: Any = False,
    **style: Any,
) -> None:
    """They stop at a sharp surface, and have their values written on them if that is asked."""
    style = {"linestyles": "solid", "zorder": 1.2} | style
    lines = _contour_lines(frame.ax, shot, values, levels, shot.flow.dry | hidden, **style)

    def is_wet(points: Floats) -> Any:
        return Probes(shot, points[:, 0], points[:, 1]).saturation > 0

    if frame.shows("labels"):
        frame.later(lambda: Labeller(frame.ax).contours(lines, is_wet))


def draw_flow_lines(frame: Frame, shot: "Snapshot", spacing: float) -> None:
    """Contours of the stream function, `spacing` apart in flow."""
    if not frame.shows("flow-lines") or shot.flow.time is not None or not shot.flow.discharge:
        return
    stream = fem.stream_function(shot.flow)
    torn = np.isnan(stream)[shot.flow.mesh.triangles].any(axis=1)
    # Beside a sharp surface it overshoots a little, and a level there would wander in dry soil.
    counted = stream if torn.any() else stream[shot.flow.mesh.boundary_edges]
    levels = np.arange(np.nanmin(counted) + spacing, np.nanmax(counted) - 0.05 * spacing, spacing)
    if len(levels):
        style: dict[str, Any] = {"colors": INK, "linewidths": weight(0.6), "zorder": 2}
        lines = _contour_lines(frame.ax, shot, np.nan_to_num(stream), levels, torn, **style)
        for level, segments in zip(levels, lines.allsegs, strict=True):
            for x, y in map(np.transpose, filter(len, segments)):
                frame.numbers(series="flow line", x=x, y=y, stream_function=level)
    frame.legend["flow line"] = Line2D([], [], color=INK, lw=weight(0.6))


def draw_over_contours(frame: Frame, state: SeepageState, shot: "Snapshot") -> None:
    """The layers that any kind of seepage plot may have."""
    ax = frame.ax
    if frame.shows("mesh"):
        ax.triplot(triangulation(shot), color="0.15", linewidth=0.12, zorder=1.6)
    if frame.shows("water"):
        draw_pools(ax, shot)
    for line in state.phreatic_lines if frame.shows("phreatic-line") else ():
        x, y = np.transpose(line)
        (frame.legend["phreatic line"],) = ax.plot(x, y, "-", color=WATER, lw=weight(1.6), zorder=4)
        frame.numbers(series="phreatic line", x=x, y=y)
    if frame.shows("casagrande") and (drawn := getattr(state, "casagrande", None)):
        style: dict[str, Any] = {"color": "#d55e00", "zorder": 5, "lw": weight(1.2)}
        (frame.legend["Casagrande's line"],) = ax.plot(*np.array(drawn.line).T, "--", **style)
        (frame.legend["basic parabola"],) = ax.plot(*np.array(drawn.parabola).T, ":", **style)
    if frame.shows("vectors"):
        _draw_vectors(frame, shot)
    if frame.shows("exits"):
        frame.legend |= _draw_exits(ax, state)
    analysis = shot.model.seepage[shot.name]
    for name, path in analysis.sections.items() if frame.shows("sections") else ():
        _draw_section(frame, np.array(path), name, state, shot)
    for name, point in analysis.probes.items() if frame.shows("probes") else ():
        ax.plot(*point, marker="+", **_MARK)
        ax.annotate(name, point, (3, 3), textcoords="offset points", fontsize="x-small", zorder=8)


def draw_pools(ax: Axes, shot: "Snapshot") -> None:
    flow = shot.flow

    def level(points: Floats) -> Floats:
        held, head = flow.mesh.interpolate(np.stack([flow.held, flow.head]), points)
        on_sealed = np.maximum(pond_level(shot.ponds, points[:, 0]), points[:, 1])
        return np.where(held > 0.99, head, on_sealed)

    draw_pond(ax, shot.section, level)


def _draw_vectors(frame: Frame, shot: "Snapshot") -> None:
    """Darcy's velocity on a grid. Lengths are in proportion, but the few fastest are cut short."""
    ax = frame.ax
    (left, right), (bottom, top) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
    step = max(right - left, (top - bottom) / 0.7) * _VECTOR_SPACING / frame.width
    x, y = np.meshgrid(np.arange(left + step / 2, right, step), np.arange(bottom, top, 0.7 * step))
    x[1::2] += step / 2
    velocity = Probes(shot, x, y).velocity
    speed = np.hypot(*np.moveaxis(velocity, -1, 0))
    moving = speed > 0
    if not moving.any() or not shot.flow.discharge + shot.flow.outflow:
        return
    x, y, velocity, speed = x[moving], y[moving], velocity[moving], speed[moving]
    frame.numbers(series="vectors", x=x, y=y, velocity_x=velocity[:, 0], velocity_y=velocity[:, 1])
    full = float(f"{np.percentile(speed, 90):.1g}")
    arrows = 0.9 * step * velocity / np.maximum(speed, full)[:, None]
    seen = speed > 0.08 * full
    style: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "pivot": "middle"}
    style |= {"units": "inches", "width": weight(0.6) / 72, "headwidth": 4.5, "minlength": 0}
    ax.quiver(x[seen], y[seen], *arrows[seen].T, color=INK, zorder=3, **style)
    label = f"velocity; longest at {full:g} {VELOCITY.unit(shot.model.units)} or more"
    frame.legend[label] = Line2D([], [], color=INK, lw=weight(0.6), marker=">", markersize=3)


def _draw_exits(ax: Axes, state: SeepageState) -> Legend:
    legend: Legend = {}
    if state.exit_gradient_point:
        value = "unbounded" if state.exit_gradient_unbounded else f"{state.exit_gradient:.3f}"
        (legend[f"exit gradient: {value}"],) = ax.plot(
            *state.exit_gradient_point, marker="o", **_MARK
        )
    if piping := state.piping:
        label = f"piping: F = {piping.factor_of_safety:.2f} at a mean of {piping.gradient:.3f}"
        (legend[label],) = ax.plot(*piping.point, marker="x", **_MARK)
    return legend


def _draw_section(
    frame: Frame, line: Floats, name: str, state: SeepageState, shot: "Snapshot"
) -> None:
    """A flux section, with an arrow the way the water crosses it, and the size of that flow."""
    ax, flow, unit = frame.ax, state.sections[name], flow_unit(state, shot.model.units)
    ax.plot(*line.T, color=_SECTION, lw=weight(1.1), ls=(0, (4, 1.2, 1, 1.2)), zorder=5)
    frame.numbers(series=f"section {name}", x=line[:, 0], y=line[:, 1], flow=flow)
    runs = np.diff(line, axis=0)
    longest = np.hypot(*runs.T).argmax()
    middle, run = line[longest] + runs[longest] / 2, runs[longest]
    downstream = np.sign(flow) * np.array([run[1], -run[0]]) / np.hypot(*run)
    if flow:
        angle = np.degrees(np.arctan2(downstream[1], downstream[0]))
        head = Path([(0, 0.6), (1.3, 0), (0, -0.6), (0, 0.6)], closed=True)
        turned = head.transformed(Affine2D().rotate_deg(angle))
        ax.plot(*middle, marker=turned, markersize=11, color=_SECTION, mew=0, ls="", zorder=5)
    text, top = f"{name}: {abs(flow):.3g} {unit}", line[line[:, 1].argmax()]

    def write() -> None:
        section = shot.section
        if top[1] >= section.ground_level(top[0]) - section.tolerance:
            Labeller(ax).call_out(text, top, section.ground, color=_SECTION)
        else:
            Labeller(ax).beside(text, middle, line, color=_SECTION)

    frame.later(write, first=True)
