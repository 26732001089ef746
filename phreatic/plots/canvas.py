"""The look that all figures share."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.figure import Figure
from matplotlib.font_manager import get_font_names
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from matplotlib.rcsetup import cycler
from matplotlib.ticker import LogFormatter, LogFormatterMathtext

from phreatic.errors import InputError
from phreatic.files import replacing
from phreatic.plots.lettering import Canvas
from phreatic.plots.png import Pixels, in_full_color
from phreatic.results.formats import time_unit

Legend = dict[str, Artist]

WATER = "#1668b3"
POND = "#cfe6f7"
CONCRETE = "#c4c7cc"
REINFORCEMENT = "#1b5e20"
LOAD = "#8c510a"
SLIP = "#c62828"
INK = "#222222"
# Okabe and Ito's colours, which readers with any colour vision can tell apart.
SERIES = ("#d55e00", "#0072b2", "#009e73", "#cc79a7", "#000000", "#e69f00", "#56b4e9", "#7f3c8d")
NOT_BLUE = tuple(SERIES[i] for i in (0, 2, 3, 4, 5, 7))  # for lines drawn beside the water's
DASHES = (
    "-",
    (0, (4, 1.5)),
    (0, (5, 1.2, 1, 1.2)),
    (0, (1, 1.2)),
    (0, (8, 2)),
    (0, (2.5, 1, 1, 1, 1, 1)),
)
MARKERS = "os^Dv<>P"

DPI = 200
_FALLBACK_FONTS = ("Noto Sans CJK SC", "Noto Sans", "Arial Unicode MS", "Microsoft YaHei")


class Plot(Figure):
    """A figure that shows itself in a notebook."""

    def _repr_png_(self) -> bytes:
        return render(self, dpi=110)

    def savefig(self, *args: Any, **kwargs: Any) -> None:
        with styled():  # for its fonts, which journals ask to have embedded as TrueType
            super().savefig(*args, **kwargs)

    def draw(self, renderer: RendererBase) -> None:
        # A log axis labels itself in mathtext, which the house style would show as its source.
        for axis in (axis for ax in self.axes for axis in (ax.xaxis, ax.yaxis)):
            if isinstance(axis.get_major_formatter(), LogFormatterMathtext):
                axis.set_major_formatter(_PlainLogFormatter())
            if isinstance(axis.get_minor_formatter(), LogFormatterMathtext):
                axis.set_minor_formatter(_PlainLogFormatter())
        super().draw(renderer)


class _PlainLogFormatter(LogFormatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        labelled = super().__call__(x, pos)
        return self.fix_minus(f"{x:g}") if labelled else ""


def save_figure(figure: Figure, path: Path) -> bytes:
    """Write a figure in the format of the path's suffix, and return what was written."""
    kind = path.suffix[1:].lower()
    if kind not in ("png", "pdf", "svg"):
        raise InputError(f"{path}: a figure is saved as .png, .pdf or .svg")
    image = render(figure, kind)
    with replacing(path) as draft:
        draft.write_bytes(image)
    return image


def render(figure: Figure, kind: str = "png", dpi: int = DPI) -> bytes:
    if kind == "png":
        return in_full_color(pixels(figure, dpi), dpi)
    buffer = io.BytesIO()
    with _drawing():
        figure.savefig(buffer, format=kind, dpi=dpi)
    return buffer.getvalue()


def pixels(figure: Figure, dpi: int = DPI) -> Pixels:
    """The figure drawn once, where `savefig` would draw it twice."""
    own_dpi, own_canvas = figure.dpi, figure.canvas
    try:
        figure.dpi = dpi
        canvas = Canvas(figure)
        with _drawing():
            canvas.draw()
    finally:
        figure.dpi = own_dpi
        figure.set_canvas(own_canvas)
    return np.asarray(canvas.buffer_rgba())


@contextmanager
def _drawing() -> Iterator[None]:
    with styled(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(Glyph .* missing|Matplotlib currently does not)")
        yield


@contextmanager
def styled() -> Iterator[None]:
    """The house style, wherever the user has left matplotlib's own.

    Mathtext and TeX are always off, so that a `$` in a user's name stays text.
    """
    house: dict[Any, Any] = {
        "axes.titlesize": "medium",
        "axes.titlelocation": "left",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.prop_cycle": cycler(color=SERIES),
        "legend.frameon": False,
        "legend.fontsize": "small",
        "pdf.fonttype": 42,
        "ps.fonttype": 42,
    }
    if is_default("font.sans-serif"):
        house["font.family"] = _fonts()
    style = {key: value for key, value in house.items() if is_default(key)}
    with mpl.rc_context(style | {"text.parse_math": False, "text.usetex": False}):
        yield


@contextmanager
def report_style() -> Iterator[None]:
    """A report looks the same whatever style the script that writes it has chosen."""
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update({"font.size": 8.5, "figure.dpi": DPI})
        yield


def is_default(key: Any) -> bool:
    return bool(mpl.rcParams[key] == mpl.rcParamsDefault[key])


def weight(points: float) -> float:
    """A line's width, scaled as the user has scaled `lines.linewidth`."""
    return float(points * mpl.rcParams["lines.linewidth"] / mpl.rcParamsDefault["lines.linewidth"])


def ink() -> Any:
    """The colour of outlines and marks, which follows that of the text."""
    return INK if is_default("text.color") else mpl.rcParams["text.color"]


@cache
def _fonts() -> list[str]:
    return ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in get_font_names())]


def show_up_to(ax: Axes, level: float) -> None:
    """Raise the top of a section's panel above a level."""
    bottom, top = ax.get_ylim()
    ax.set_ylim(bottom, max(top, level + 0.03 * (top - bottom)))


def time_axis(seconds: Sequence[float]) -> tuple[list[float], str]:
    """Times in the largest unit that the last fills three times, and the axis's label."""
    unit, size = time_unit(seconds[-1] / 3)
    return [time / size for time in seconds], f"Time ({unit})"


def patch(shape: shapely.Geometry, **style: object) -> PathPatch:
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape)))
    paths = [Outline(shapely.get_coordinates(ring), closed=True) for ring in rings]
    return PathPatch(Outline.make_compound_path(*paths), **style)  # type: ignore[arg-type]
