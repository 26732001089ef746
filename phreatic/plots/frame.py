"""The frame of a plot: its axes, its layers, and the title, colour bar and legend round it."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Self

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.colors import BoundaryNorm, Colormap
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from phreatic.errors import InputError
from phreatic.plots import layout
from phreatic.plots.canvas import DASHES, MARKERS, Legend, Plot, is_default, weight
from phreatic.plots.options import Options
from phreatic.section.section import Floats
from phreatic.units import LENGTH, System

_SECTION_WIDTH, _CHART_WIDTH = 7.5, 6.0  # inches
_EVERY_PLOT = ("title", "legend", "color-bar", "axes")
_MOST_BAR_TICKS = 9


class Frame:
    """One plot, on a new figure or on the user's axes. Draw on `ax`, and then call `finish`.

    `on` and `off` name the layers that the user can switch, by their defaults.
    """

    def __init__(
        self,
        options: Options,
        *,
        panels: int = 1,
        on: Iterable[str] = (),
        off: Iterable[str] = (),
        width: float = _CHART_WIDTH,
    ) -> None:
        self.options = options
        self.legend: Legend = {}
        """The entries that go under the last panel."""
        self._layers = options.layers([*_EVERY_PLOT, *on], off)
        self._colormap = options.colormap()
        self._later: list[Callable[[], object]] = []
        self.axes = options.axes(panels) or _new_axes(options, panels, width)
        self.ax = self.axes[0]
        figure = self.ax.get_figure(root=True)
        assert figure is not None
        self.figure: Figure = figure
        # Axes that hold an earlier plot keep its limits, labels and title.
        self._fresh = [ax for ax in self.axes if not layout.panel_of(ax).is_drawn]
        self._kept = {
            ax: (ax.get_xlim(), ax.get_ylim()) for ax in self.axes if ax not in self._fresh
        }
        for ax in self._fresh:
            if not self.shows("axes"):
                ax.set_axis_off()

    @classmethod
    def section(
        cls, options: Options, bounds: Sequence[float], system: System, **keys: Any
    ) -> Self:
        """Panels to true scale, which show the left, bottom, right and top of `bounds`."""
        frame = cls(options, width=_SECTION_WIDTH, **keys)
        left, bottom, right, top = bounds
        margin, unit = 0.015 * max(right - left, top - bottom), LENGTH.unit(system)
        for ax in frame._fresh:
            ax.set_xlim(left - margin, right + margin)
            ax.set_ylim(bottom - margin, top + 2 * margin)
            ax.set_aspect("equal")
            ax.set_ylabel(f"Elevation ({unit})")
            ax.ticklabel_format(useOffset=False, style="plain")
            if ax is frame.axes[-1] or options.ax is not None:
                ax.set_xlabel(f"Distance ({unit})")
        frame._set_limits()
        return frame

    @classmethod
    def chart(cls, options: Options, xlabel: str, *ylabels: str, **keys: Any) -> Self:
        """A graph for each of `ylabels`, one above the other."""
        keys["on"] = "grid", *keys.get("on", ())
        frame = cls(options, panels=len(ylabels), **keys)
        for ax, ylabel in zip(frame.axes, ylabels, strict=True):
            if len(ylabels) > 1:
                layout.panel_of(ax).height = 0.3 * frame.width
            if ax in frame._fresh:
                ax.set_xlabel(xlabel, parse_math=False)
                ax.set_ylabel(ylabel, parse_math=False)
                ax.set_axisbelow(True)
                if frame.shows("grid"):
                    ax.grid(True, **({"color": "0.9"} if is_default("grid.color") else {}))  # type: ignore[arg-type]
        return frame

    @property
    def width(self) -> float:
        """Of a panel, roughly, in inches."""
        share = self.ax.get_position(original=True).width
        return float(share * self.ax.figure.bbox.width / self.figure.dpi)

    def shows(self, layer: str) -> bool:
        return layer in self._layers

    def colormap(self, default: Colormap) -> Colormap:
        """The user's, from `cmap` or from `image.cmap`, or else the plot's own."""
        if self._colormap is None and not is_default("image.cmap"):
            return mpl.colormaps[mpl.rcParams["image.cmap"]]
        return self._colormap or default

    def colors(self, count: int, default: Sequence[Any]) -> list[Any]:
        """For things of different kinds: spread over the user's `cmap`, or else the default."""
        if self._colormap is None:
            return [default[i % len(default)] for i in range(count)]
        if self._colormap.N <= 20:
            return [self._colormap(i % self._colormap.N) for i in range(count)]
        return list(map(tuple, self._colormap(np.linspace(0.15, 0.85, count))))

    def curves(self, count: int, *, marked: bool = False) -> list[dict[str, Any]]:
        """Styles for a chart's lines. They differ in dashes too, so that they read in grey."""
        first = len(layout.panel_of(self.ax).legend)  # after those of an earlier plot
        cycle = mpl.rcParams["axes.prop_cycle"].by_key().get("color", ["black"])
        return [
            {"color": color, "linestyle": DASHES[i % len(DASHES)], "linewidth": weight(1.4)}
            | ({"marker": MARKERS[i % len(MARKERS)], "markersize": 3.2} if marked else {})
            for i, color in enumerate(self.colors(first + count, cycle))
        ][first:]

    def bands(self, levels: Floats, default: Colormap, values: Floats) -> dict[str, Any]:
        """The `cmap` and `norm` that colour values by level. The scale runs on where they do."""
        slack = 1e-6 * np.ptp(levels)
        under, over = np.nanmin(values) < levels[0] - slack, np.nanmax(values) > levels[-1] + slack
        extend: Any = ("neither", "min", "max", "both")[under + 2 * over]
        count = len(levels) - 1 + under + over
        colors = mpl.colors.ListedColormap(self.colormap(default)(np.linspace(0, 1, max(count, 2))))
        return {"cmap": colors, "norm": BoundaryNorm(levels, colors.N, extend=extend)}

    def color_bar(self, bands: dict[str, Any], label: str, ax: Axes | None = None) -> None:
        """For the `cmap` and `norm` that `bands` gives."""
        if not self.shows("color-bar"):
            return
        place = layout.add_bar(ax or self.axes[-1])
        bar = self.figure.colorbar(ScalarMappable(**bands), cax=place, orientation="horizontal")
        if (levels := getattr(bands["norm"], "boundaries", None)) is not None:
            longest = max(len(f"{level:g}") for level in levels) + 2
            room = 0.8 * self.width * 72 / (0.62 * longest * mpl.rcParams["font.size"])
            ticks = list(_round_ones(levels, int(np.clip(room, 2, _MOST_BAR_TICKS))))
            bar.set_ticks(
                ticks, labels=[f"{tick:zg}".replace("-", "−", int(tick < 0)) for tick in ticks]
            )
            bar.minorticks_off()
        bar.set_label(label)
        bar.outline.set_linewidth(0.5)  # type: ignore[operator]
        if bar.solids:
            bar.solids.set_rasterized(False)

    def numbers(self, ax: Axes | None = None, /, **columns: Any) -> None:
        """Keep what is drawn, for `phreatic.plot_data`. A column may be one value for all rows."""
        layout.panel_of(ax or self.ax).tables.append(columns)

    def name(self, ax: Axes, title: str = "", legend: Legend | None = None) -> None:
        """Give one of several panels its own title or legend."""
        panel = layout.panel_of(ax)
        if title and self.shows("title") and ax in self._fresh:
            panel.title = title
        if legend and self.shows("legend"):
            panel.legend |= legend

    def later(self, draw: Callable[[], object], *, first: bool = False) -> None:
        """Draw once the panels have their size, as labels that must not overlap need."""
        self._later.insert(0 if first else len(self._later), draw)

    def finish(self, title: str = "") -> Figure:
        self.name(self.ax, title)
        self.name(self.axes[-1], legend=self.legend)
        if self.options.title is not None:
            layout.panel_of(self.ax).title = self.options.title
            self.ax.set_title("")
        for ax, (across, up) in self._kept.items():
            if ax.get_aspect() != "auto":
                ax.set(xlim=across, ylim=up)
        self._set_limits()
        for axis in (axis for ax in self._fresh for axis in (ax.xaxis, ax.yaxis)):
            _write_in_full(axis)
        if own := vars(self.figure).get("_phreatic_layout"):
            layout.arrange(self.figure, *own)
        for ax in self.axes:
            if not own:
                layout.dress(ax)
            layout.panel_of(ax).is_drawn = True
            _allow_mathtext(ax, in_title=self.options.title is not None and ax is self.ax)
        for draw in self._later:
            draw()
        return self.figure

    def _set_limits(self) -> None:
        for ax in self.axes:
            if self.options.xlim is not None:
                ax.set_xlim(*self.options.xlim)
            if self.options.ylim is not None:
                ax.set_ylim(*self.options.ylim)


def refuse_unused(kind: str, **given: object) -> None:
    """An option that a plot cannot use is refused, so that none is silently lost."""
    for name, value in given.items():
        if value is not None:
            raise InputError(f"the {kind!r} plot takes no {name}; leave it out")


def _new_axes(options: Options, panels: int, default_width: float) -> list[Axes]:
    width, height = options.inches()
    if width is None and not is_default("figure.figsize"):
        width = mpl.rcParams["figure.figsize"][0]
    figure = Plot(figsize=(width or default_width, height or 3 * panels))
    figure.set_layout_engine("none")
    axes = [figure.add_subplot(panels, 1, number + 1) for number in range(panels)]
    vars(figure)["_phreatic_layout"] = axes, height
    return axes


def _write_in_full(axis: Axis) -> None:
    """A common factor, such as 1e-6, would stand where the title or the label does."""
    formatter = axis.get_major_formatter()
    if isinstance(formatter, ScalarFormatter):
        formatter.set_useOffset(False)
        formatter.format_ticks(list(axis.get_majorticklocs()))
        if formatter.get_offset():
            axis.set_major_formatter("{x:z.4g}")
            axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3))


def _round_ones(levels: Floats, most: int) -> Floats:
    """Every so many of the levels, with few digits, and if they can with the ends."""
    least = -(-len(levels) // most)
    choices = [levels[start::step] for step in (least, least + 1) for start in range(step)]

    def digits(ticks: Floats) -> float:
        lengths = [len(f"{tick:.5e}".partition("e")[0].rstrip("0")) for tick in ticks]
        return float(np.mean(lengths) - 0.3 * np.isin(levels[[0, -1]], ticks).sum())

    return levels if least == 1 else min((c for c in choices if len(c) > 1), key=digits)


def _allow_mathtext(ax: Axes, *, in_title: bool) -> None:
    """In the title that the user gives, and in any label that they change afterwards."""
    for text in (ax.xaxis.label, ax.yaxis.label, *ax.get_children()):
        is_label = isinstance(text, Text) and text not in ax.texts
        if is_label and (in_title or "$" not in text.get_text()):  # type: ignore[attr-defined]
            text.set_parse_math(True)  # type: ignore[attr-defined]
