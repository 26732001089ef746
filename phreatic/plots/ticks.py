"""Draw an axis with one tick that moves along it.

matplotlib makes five artists for each tick and measures each label three times. The picture is the
same, but a tick cannot have a style of its own. So this is for figures that no user has changed.
"""

from functools import partial

import numpy as np
from matplotlib.axis import Axis
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator


def use_moving_ticks(figure: Figure) -> None:
    for ax in (one for panel in figure.axes for one in (panel, *panel.child_axes)):
        for axis, side in ((ax.xaxis, "bottom"), (ax.yaxis, "left")):
            is_plain = axis.get_scale() == "linear" and axis.get_label_position() == side
            if is_plain and axis.get_visible() and isinstance(axis.minor.locator, NullLocator):
                vars(axis)["draw"] = partial(_draw, axis, side)


def _draw(axis: Axis, side: str, renderer: RendererBase) -> None:
    places, formatter = axis.get_majorticklocs(), axis.get_major_formatter()
    labels = formatter.format_ticks(list(places))
    if not labels or formatter.get_offset():
        type(axis).draw(axis, renderer)
        return
    low, high = sorted(axis.get_view_interval())
    slack, tick = 1e-10 * (high - low), axis.majorTicks[0]
    across, point = int(side == "bottom"), axis.axes.figure.dpi / 72
    edge = axis.axes.bbox.min[across]
    edge -= point * tick.get_tick_padding() * tick.tick1line.get_visible()
    for place, label in zip(places, labels, strict=True):
        if low - slack <= place <= high + slack:
            tick.update_position(place)
            tick.label1.set_text(label)
            tick.label2.set_text(label)
            tick.draw(renderer)
            if tick.label1.get_visible():
                edge = min(edge, tick.label1.get_window_extent(renderer).min[across])
    position = np.array(axis.label.get_position())  # along the axis as a share, across in pixels
    position[across] = edge - point * axis.labelpad
    axis.label.set_position(tuple(position))
    axis.label.draw(renderer)
