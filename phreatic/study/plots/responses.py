"""An output against the inputs."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.tri import Triangulation

from phreatic.plots.canvas import SERIES, SLIP, WATER, Plot, ink, weight
from phreatic.plots.frame import Frame
from phreatic.study.plots.view import View, grouped, is_number, placed
from phreatic.study.summaries.optimum import costs_of

_MOST_DOTS = 2000
_MOST_PANELS = 12
_MOST_MAPS = 4
_STAR: dict[str, Any] = {"marker": "*", "markersize": 11, "color": SLIP, "markeredgecolor": "white"}


def has_curves(view: View) -> bool:
    count = len(grouped(view.table, view.widest(list(view.plan.inputs))[1:]))
    return count <= len(SERIES) and not count == len(view.table) > 1


def curves(view: View) -> Figure:
    """Against the input with the most values, with a line for each combination of the others."""
    path, *others = view.widest(list(view.plan.inputs))
    frame = Frame.chart(view.options, view.label_of(path), view.label)
    lines = grouped(view.table, others)
    for (values, rows), style in zip(lines, frame.curves(len(lines), marked=True), strict=True):
        if is_number(rows[path]):
            rows = rows.sort_values(path)
        else:
            style["linestyle"] = ""
        (line,) = frame.ax.plot(placed(rows[path]), rows[view.output], **style)
        name = view.settings(others, values)
        frame.numbers(series=name, x=rows[path].to_numpy(), y=rows[view.output].to_numpy())
        frame.legend |= {name: line} if name else {}
    view.draw_limits(frame, frame.ax.axhline)
    if view.summary.solution is not None:
        value = view.summary.solution.loc[path, "value"]
        frame.legend[f"solution: {value:.4g}"] = frame.ax.axvline(
            value, color=WATER, linewidth=weight(1)
        )
    view.scale(frame.ax, "x", path)
    view.scale(frame.ax, "y", view.output)
    return frame.finish(view.gaps)


def scatter(view: View) -> Figure:
    """A panel for each input."""
    paths, options = list(view.plan.inputs)[:_MOST_PANELS], view.options
    if options.ax is None and len(paths) > 1:
        columns = min(3, len(paths))
        rows, (width, height) = math.ceil(len(paths) / columns), options.inches()
        figure = Plot(figsize=(width or 7.5, height or 2.4 * rows + 0.4), layout="constrained")
        axes = [figure.add_subplot(rows, columns, number + 1) for number in range(len(paths))]
        options = replace(options, ax=axes, size=None)
    frame = Frame.chart(options, "", *[view.label_of(view.output, 30)] * len(paths))
    some = view.table.iloc[:: math.ceil(len(view.table) / _MOST_DOTS)]
    (color,), size = frame.colors(1, [WATER]), 3 if len(some) > 100 else 7
    for ax, path in zip(frame.axes, paths, strict=True):
        ax.plot(placed(some[path]), some[view.output], ".", color=color, markersize=size, alpha=0.6)
        frame.numbers(ax, series=path, x=some[path].to_numpy(), y=some[view.output].to_numpy())
        ax.set_xlabel(view.label_of(path, 28))
        view.draw_limits(frame, ax.axhline)
        view.scale(ax, "x", path)
        view.scale(ax, "y", view.output)
    return frame.finish(view.gaps)


def contour_inputs(view: View) -> list[str]:
    """The inputs across and up, and then any that have a panel for each value. Empty if none."""
    paths = view.widest(list(view.plan.inputs))
    columns = [view.table[path] for path in paths[:2]]
    if len(paths) < 2 or not all(is_number(column) and column.nunique() > 1 for column in columns):
        return []
    panels = grouped(view.table, paths[2:])
    if len(panels) > _MOST_MAPS or view.table[view.output].nunique() < 2:
        return []
    for _, rows in panels:
        ranks = rows.dropna(subset=view.output)[paths[:2]].rank(method="dense").to_numpy()
        if len(ranks) < 3 or np.linalg.matrix_rank(ranks - ranks[0]) < 2:
            return []
    return [*sorted(paths[:2], key=list(view.plan.inputs).index), *paths[2:]]


def contour(view: View) -> Figure:
    across, up, *others = contour_inputs(view)
    panels, values = grouped(view.table, others), view.table[view.output].to_numpy()
    frame = Frame.chart(
        view.options, view.label_of(across), *[view.label_of(up)] * len(panels), on=["points"]
    )
    levels = view.options.contours(np.nanmin(values), np.nanmax(values), 10)
    bands = frame.bands(levels, mpl.colormaps["viridis"], values)
    for ax, (settings, rows) in zip(frame.axes, panels, strict=True):
        ax.grid(False)
        view.scale(ax, "x", across)
        view.scale(ax, "y", up)
        ax.set(xlim=rows[across].agg(["min", "max"]), ylim=rows[up].agg(["min", "max"]))
        filled, lines = _contours(view, ax, rows, [across, up])
        filled(levels=levels, extend=bands["norm"].extend, **bands)
        for words, limit in view.limits.items():
            if rows[view.output].min() < limit < rows[view.output].max():
                lines(levels=[limit], colors=SLIP, linewidths=weight(1.8))
                frame.legend[words] = Line2D([], [], color=SLIP, linewidth=weight(1.8))
        if frame.shows("points") and len(rows) <= _MOST_DOTS:
            dots = ax.plot(rows[across], rows[up], ".", color=ink(), markersize=2, clip_on=False)
            frame.legend["points"] = dots[0]
        if view.summary.solution is not None:
            best = view.summary.solution.loc[[across, up], "value"]
            (frame.legend["solution"],) = ax.plot(*best, linestyle="", clip_on=False, **_STAR)
        frame.numbers(ax, x=rows[across].values, y=rows[up].values, value=rows[view.output].values)
        frame.name(ax, view.settings(others, settings))
    frame.color_bar(bands, view.plan.outputs[view.output].label)
    return frame.finish(view.gaps)


def _contours(view: View, ax: Axes, rows: pd.DataFrame, paths: list[str]) -> tuple[Any, Any]:
    """Functions that draw bands and lines. They interpolate on the axes' own scales."""
    mean = rows.groupby(paths)[view.output].mean()
    x, y = (
        np.log10(values) if view.is_logarithmic(path) else values
        for path, values in zip(paths, np.array(mean.index.tolist(), dtype=float).T, strict=True)
    )
    xs, ys, z = np.unique(x), np.unique(y), mean.to_numpy()
    if len(xs) * len(ys) == len(z):
        data: tuple[Any, ...] = xs, ys, z.reshape(len(xs), len(ys)).T
        draw: tuple[Any, Any] = ax.contourf, ax.contour
    else:
        triangles = Triangulation(x / np.ptp(x), y / np.ptp(y)).triangles
        data = Triangulation(x, y, triangles, np.isnan(z)[triangles].any(axis=1)), np.nan_to_num(z)
        draw = ax.tricontourf, ax.tricontour
    scaled = ax.transLimits + ax.transAxes
    return partial(draw[0], *data, transform=scaled), partial(draw[1], *data, transform=scaled)


def history(view: View) -> Figure:
    """The cost of each point of an optimisation, in the order in which they were tried."""
    costs, passes = costs_of(view.plan, view.table)
    terms = view.plan.study.minimise
    label = view.label_of(next(iter(terms))) if list(terms.values()) == [1] else "Cost"
    frame, numbers = Frame.chart(view.options, "Point", label), np.arange(1, len(costs) + 1)
    for words, chosen, style in (("fails", ~passes, "x"), ("passes", passes, "o")):
        color = WATER if words == "passes" else "0.6"
        dots = frame.ax.plot(numbers[chosen], costs[chosen], style, color=color, markersize=3.5)
        frame.legend[words] = dots[0]
    least = np.fmin.accumulate(np.where(passes, costs, np.nan))
    steps = frame.ax.step(numbers, least, where="post", color=SLIP, linewidth=weight(1.2))
    frame.legend["the least so far"] = steps[0]
    frame.numbers(point=numbers, cost=costs, passes=passes)
    return frame.finish()
