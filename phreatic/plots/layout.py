"""Stack a figure's panels, each with its title above and its colour bars and legend below.

Sizes come from the fonts, so nothing is drawn to find them. matplotlib's own layouts draw twice,
and leave gaps round axes that are to true scale. Lengths are in inches.
"""

import math
import warnings
from dataclasses import dataclass, field
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.transforms import ScaledTranslation, Transform, blended_transform_factory

from phreatic.errors import InputError
from phreatic.plots.canvas import DPI, Legend
from phreatic.plots.lettering import Renderer
from phreatic.section.section import Floats

_EDGE = 0.04
_LINE = 1.25  # the height of a line of text, over its font's size
_BAR = 0.09
_TALLEST = 0.6  # a section's height over its figure's width
_RULER = Renderer(1, 1, DPI)
_HANDLE, _HANDLE_GAP, _COLUMN_GAP = 1.8, 0.5, 1.4  # in a legend, over its font's size


@dataclass
class Panel:
    """What the plots on one Axes have put round it. A later plot on the same Axes adds to it."""

    legend: Legend = field(default_factory=dict)
    bars: list[Axes] = field(default_factory=list)
    tables: list[dict[str, Any]] = field(default_factory=list)
    """The numbers that are drawn, as columns."""
    title: str = ""
    height: float | None = None
    """Of a chart, if it does not follow the width; of a section, the most that it may take."""
    is_drawn: bool = False


def panel_of(ax: Axes) -> Panel:
    return vars(ax).setdefault("_phreatic_panel", Panel())


def add_bar(ax: Axes) -> Axes:
    """Axes for a colour bar, under the last one."""
    top = _labels_below(ax) + sum(map(_bar_depth, panel_of(ax).bars)) + 0.1
    bar = ax.inset_axes((0.1, -top - _BAR, 0.8, _BAR), transform=_hanging(ax, ax.transAxes))
    panel_of(ax).bars.append(bar)
    return bar


def dress(ax: Axes) -> None:
    """Put the title and legend round an Axes of the user's own figure."""
    width = ax.get_position(original=True).width * ax.figure.bbox.width / ax.figure.dpi
    _set_title(ax, width)
    _set_legend(ax, width, ax.transAxes)


def arrange(figure: Figure, axes: list[Axes], height: float | None) -> None:
    """Place the panels of our own figure. Unless its `height` is given, it takes what they need."""
    margins = _margins(axes)
    _place(figure, axes, height, *margins)
    # A panel's ticks follow its size, and the new ones may have longer labels.
    if ((wider := _margins(axes)) > margins).any():
        _place(figure, axes, height, *np.maximum(margins, wider))


def _margins(axes: list[Axes]) -> Floats:
    """On the left and on the right."""
    return _EDGE + np.max([(_labels_beside(ax), _label_beyond(ax)) for ax in axes], axis=0)


def _place(
    figure: Figure, axes: list[Axes], height: float | None, left: float, right: float
) -> None:
    width = figure.get_figwidth()
    inner = width - left - right
    if inner < 0.4:
        raise InputError("size is too narrow for the labels; widen it, or use a smaller font.size")
    bodies = np.array([_body_height(ax, inner, width) for ax in axes])
    above = [
        _EDGE + _set_title(ax, width - left - _EDGE - _indent(ax, inner, body))
        for ax, body in zip(axes, bodies, strict=True)
    ]
    below = [_EDGE + _set_legend(ax, width - 2 * _EDGE, figure.transFigure) for ax in axes]
    for i, ax in enumerate(axes):  # the label beside a flat section may be the taller
        overhang = ax.axison * (text_width(ax.get_ylabel(), ax.yaxis.label) - bodies[i]) / 2
        above[i], below[i] = max(above[i], _EDGE + overhang), max(below[i], overhang)
    margins = sum(above) + sum(below)
    if height is not None:
        if height - margins < 0.3 * len(axes):
            raise InputError(
                f"size is too low: the text alone takes {margins:.1f} inches; give only a width, "
                "hide the legend, or use a smaller font.size"
            )
        bodies *= (height - margins) / bodies.sum()
    top = total = height or margins + bodies.sum()
    figure.set_figheight(total)
    for ax, body, over, under in zip(axes, bodies, above, below, strict=True):
        top -= over + body
        ax.set_position((left / width, top / total, inner / width, body / total))
        top -= under


def text_width(text: str, like: Text | FontProperties) -> float:
    font = like if isinstance(like, FontProperties) else like.get_fontproperties()
    measure = _RULER.get_text_width_height_descent
    with warnings.catch_warnings(action="ignore"):  # of missing glyphs, which drawing repeats
        return max(measure(line, font, False)[0] for line in text.split("\n")) / DPI


def wrapped(text: str, like: Text | FontProperties, room: float) -> str:
    """Broken at spaces, into lines that fit."""
    if text_width(text, like) <= room:
        return text
    lines: list[str] = []
    for paragraph in text.split("\n"):
        line, *words = paragraph.split(" ")
        for word in words:
            if text_width(f"{line} {word}", like) <= room:
                line += f" {word}"
            else:
                lines.append(line)
                line = word
        lines.append(line)
    return "\n".join(lines)


def _hanging(ax: Axes, across: Transform) -> Transform:
    """Heights in inches from the foot of an Axes."""
    down = ax.figure.dpi_scale_trans + ScaledTranslation(0, 0, ax.transAxes)  # type: ignore[arg-type]
    return blended_transform_factory(across, down)


def _size(text: Text) -> float:
    return float(text.get_fontsize()) / 72


def _tick(axis: Axis) -> Text:
    return axis.majorTicks[0].label1


def _depth(axis: Axis, numbers: float) -> float:
    """Of the ticks, their numbers and the label."""
    tick: Any = axis.majorTicks[0]
    label = axis.label.get_text()
    depth = (tick.get_pad() + tick.get_tick_padding()) / 72 + numbers
    lines = len(label.splitlines())
    return depth + (axis.labelpad / 72 + lines * _LINE * _size(axis.label) if label else 0)


def _labels_below(ax: Axes) -> float:
    return _depth(ax.xaxis, _LINE * _size(_tick(ax.xaxis))) if ax.axison else 0.0


def _labels_beside(ax: Axes) -> float:
    if not ax.axison:
        return 0.0
    labels = "\n".join(_shown_ticks(ax.yaxis).values())
    return _depth(ax.yaxis, text_width(labels, _tick(ax.yaxis)) + 0.03)


def _label_beyond(ax: Axes) -> float:
    """Room for half of a number that stands at the right end."""
    if not ax.axison:
        return 0.0
    tick, room = _tick(ax.xaxis), _size(_tick(ax.xaxis))
    for place, label in _shown_ticks(ax.xaxis).items():
        gap = (ax.bbox.x1 - ax.get_xaxis_transform().transform((place, 0))[0]) / ax.figure.dpi
        if gap < 0.5:
            room = max(room, text_width(label, tick) / 2 - gap)
    return room


def _shown_ticks(axis: Axis) -> dict[float, str]:
    low, high = sorted(axis.get_view_interval())
    places = axis.get_majorticklocs().tolist()
    labels = axis.get_major_formatter().format_ticks(places)
    if axis.get_scale() == "log":  # which `Plot` writes in plain text
        labels = [f"{place:g}" for place in places]
    slack = 1e-9 * (high - low)
    ticks = zip(places, labels, strict=True)
    return {place: label for place, label in ticks if low - slack <= place <= high + slack}


def _bar_depth(bar: Axes) -> float:
    return 0.1 + _BAR + _labels_below(bar)


def _body_height(ax: Axes, inner: float, width: float) -> float:
    if ax.get_aspect() == "auto":
        return panel_of(ax).height or 0.55 * inner
    across, up = (abs(high - low) for low, high in (ax.get_xlim(), ax.get_ylim()))
    return min(inner * up / across, panel_of(ax).height or _TALLEST * width)


def _indent(ax: Axes, inner: float, body: float) -> float:
    """A tall section is narrower than its place, and stands in the middle of it."""
    if ax.get_aspect() == "auto":
        return 0.0
    across, up = (abs(high - low) for low, high in (ax.get_xlim(), ax.get_ylim()))
    return max(inner - body * across / up, 0) / 2


def _set_title(ax: Axes, room: float) -> float:
    """Returns its height."""
    if not (title := panel_of(ax).title):
        return 0.05
    text = ax.set_title(title, y=1.0, parse_math=False)  # with a y, it does not look for room
    text.set_text(wrapped(title, text, room))
    lines = len(text.get_text().splitlines())
    return float(mpl.rcParams["axes.titlepad"] / 72 + lines * _LINE * _size(text))


def _set_legend(ax: Axes, room: float, across: Transform) -> float:
    """A legend in as few rows as fit. Returns the depth of all that hangs under the Axes."""
    panel = panel_of(ax)
    depth = _labels_below(ax) + sum(map(_bar_depth, panel.bars))
    if not panel.legend:
        return depth
    font = FontProperties(size=mpl.rcParams["legend.fontsize"])
    size = font.get_size_in_points() / 72
    key = (_HANDLE + _HANDLE_GAP) * size
    labels = [wrapped(label, font, room - key - size) for label in panel.legend]
    widths = np.array([text_width(label, font) + key + _COLUMN_GAP * size for label in labels])

    def fits(columns: int) -> bool:
        return bool(sum(part.max() for part in np.array_split(widths, columns)) <= room + size / 2)

    most = next((n for n in range(len(labels), 1, -1) if fits(n)), 1)
    fewest = math.ceil(len(labels) / math.ceil(len(labels) / most))
    legend = ax.legend(
        list(panel.legend.values()),
        labels,
        loc="upper center",
        bbox_to_anchor=(0.5, -depth - 0.03),
        bbox_transform=_hanging(ax, across),
        ncols=fewest if fits(fewest) else most,
        borderaxespad=0,
        borderpad=0.2,
        labelspacing=0.35,
        handlelength=_HANDLE,
        handletextpad=_HANDLE_GAP,
        columnspacing=_COLUMN_GAP,
    )
    with warnings.catch_warnings(action="ignore"):
        box = legend.get_window_extent(Renderer(1, 1, ax.figure.dpi))
    return float(depth + 0.03 + box.height / ax.figure.dpi)
