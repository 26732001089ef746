"""Draw with Agg, but set each piece of text whole, and only once.

The figures of a run share most of their text: numbers, labels and the names of soils.
matplotlib sets each letter anew in every figure, which takes a third of the time of drawing.
"""

from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

import matplotlib as mpl
import numpy as np
from matplotlib.backend_bases import GraphicsContextBase
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg, get_hinting_flag
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, get_font
from numpy.typing import NDArray

_GENERIC_FAMILIES: tuple[Any, ...] = ("font.sans-serif", "font.serif", "font.monospace")


class _Line(NamedTuple):
    """A line of text. Lengths are in pixels."""

    width: float
    height: float
    descent: float
    cover: NDArray[np.uint8]
    """How much of each pixel is ink, from the bottom row up."""
    left: int
    bottom: int
    """With `left`, the corner of `cover` from the start of the baseline."""


class Renderer(RendererAgg):
    """Level and upright text starts at a whole pixel. Other text is left to matplotlib."""

    def get_text_width_height_descent(
        self, s: str, prop: FontProperties, ismath: Any
    ) -> tuple[float, float, float]:
        if ismath:
            return super().get_text_width_height_descent(s, prop, ismath)
        return self._line(s, prop)[:3]

    def draw_text(
        self,
        gc: GraphicsContextBase,
        x: float,
        y: float,
        s: str,
        prop: FontProperties,
        angle: float,
        ismath: Any = False,
        mtext: Any = None,
    ) -> None:
        *color, alpha = gc.get_rgb()
        if ismath or angle not in (0, 90) or alpha < 1:
            super().draw_text(gc, x, y, s, prop, angle, ismath, mtext)
            return
        cover, left, bottom = self._line(s, prop)[3:]
        if angle:
            cover, left, bottom = np.rot90(cover, -1), -bottom - len(cover), left
        pixel = np.array([*(round(255 * part) for part in color), 0], np.uint8).view(np.uint32)
        image = np.full((*cover.shape, 1), pixel).view(np.uint8)
        image[..., 3] = cover
        self.draw_image(gc, round(x) + left, round(self.height - y) + bottom, image)

    def _line(self, text: str, prop: FontProperties) -> _Line:
        generic = tuple(tuple(mpl.rcParams[key]) for key in _GENERIC_FAMILIES)
        files = _files(prop.copy(), generic)
        return _set(text, files, prop.get_size_in_points(), self.dpi, get_hinting_flag())


class Canvas(FigureCanvasAgg):
    """For one drawing, at the size that the figure has now."""

    def __init__(self, figure: Figure) -> None:
        super().__init__(figure)
        self.renderer = Renderer(*self.get_width_height(physical=True), figure.dpi)

    def get_renderer(self) -> RendererAgg:
        return self.renderer


@lru_cache(maxsize=64)
def _files(prop: FontProperties, _generic: object) -> tuple[str, ...]:
    """A font for each family. A letter comes from the first that has it."""
    files, one = [], prop.copy()
    for family in prop.get_family():
        one.set_family(family)
        with suppress(ValueError):
            files.append(findfont(one.copy(), fallback_to_default=False))
    return tuple(files or [findfont(prop)])


@lru_cache(maxsize=1024)
def _set(text: str, files: tuple[str, ...], size: float, dpi: float, hinting: Any) -> _Line:
    font = get_font(files)
    font.clear()
    font.set_size(size, dpi)
    font.set_text(text, flags=hinting)
    font.draw_glyphs_to_bitmap()
    width, height, descent, left = (
        length / 64
        for length in (*font.get_width_height(), font.get_descent(), font.get_bitmap_offset()[0])
    )
    cover = font.get_image()[::-1].copy()
    top = int(height - descent) + 1
    return _Line(width, height, descent, cover, round(left), top - len(cover))
