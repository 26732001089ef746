"""A section that cannot be used, as it was typed, with its problems marked."""

from collections.abc import Sequence
from contextlib import suppress
from textwrap import shorten

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from phreatic.errors import InputError, Problem
from phreatic.model.model import Model, variants_of
from phreatic.plots.canvas import SLIP, patch, styled
from phreatic.plots.colors import EARTHS
from phreatic.plots.frame import Frame
from phreatic.plots.options import Options
from phreatic.section.section import outlines_of
from phreatic.section.template import Outline

_LONGEST_LABEL = 125


@styled()
def plot_problems(model: Model) -> Figure | None:
    """The first variant that has problems, or None if it has no outlines to draw."""
    with suppress(InputError):
        for name, part in variants_of(model).items():
            try:
                part.check()
            except InputError as error:
                if outlines := outlines_of(part):
                    title = ": ".join(filter(None, [part.title, name]))
                    return _plot(part, outlines, error.problems, title)
    return None


def _plot(
    model: Model, outlines: Sequence[Outline], problems: Sequence[Problem], title: str
) -> Figure:
    placed = [problem for problem in problems if problem.shape is not None]
    shapes = [*(shapely.LineString(o.points) for o in outlines), *(p.shape for p in placed)]
    left, bottom, right, top = shapely.total_bounds(shapes)
    margin = 0.03 * max(right - left, top - bottom)
    bounds = left - margin, bottom - margin, right + margin, top + margin
    frame = Frame.section(Options(), bounds, model.units)
    ax, legend = frame.ax, frame.legend
    colors = dict(zip(model.materials, frame.colors(len(model.materials), EARTHS), strict=True))
    for outline in outlines:
        fill = colors.get(outline.material, "white")
        (legend[outline.material],) = ax.fill(
            *np.transpose(outline.points), facecolor=fill, edgecolor="0.3", linewidth=0.5, alpha=0.7
        )
    for number, problem in enumerate(placed, start=1):
        _mark(ax, problem.shape, number)
        label = shorten(f"{number}. {str(problem).partition(';')[0]}", _LONGEST_LABEL)
        (legend[label],) = ax.plot([], [], color=SLIP, linewidth=2)
    return frame.finish(title)


def _mark(ax: Axes, shape: shapely.Geometry, number: int) -> None:
    for part in shapely.get_parts(shape):
        if part.area:
            ax.add_artist(patch(part, facecolor=SLIP, edgecolor=SLIP, linewidth=1.5, zorder=3))
        else:
            marker = "" if part.length else "x"
            ax.plot(*shapely.get_coordinates(part).T, color=SLIP, lw=2, marker=marker, zorder=3)
    ax.annotate(
        str(number),
        shape.representative_point().coords[0],
        (10, 14 if number % 2 else -14),
        textcoords="offset points",
        color="white",
        fontsize=7,
        ha="center",
        va="center",
        bbox={"boxstyle": "circle,pad=0.25", "facecolor": SLIP, "edgecolor": "white"},
        arrowprops={"arrowstyle": "-", "color": SLIP, "linewidth": 0.8, "shrinkB": 0},
    )
