"""Write on lines and zones, where no other label is."""

from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
import shapely
import shapely.affinity
from matplotlib.axes import Axes
from matplotlib.contour import ContourSet
from matplotlib.font_manager import FontProperties

from phreatic.plots.canvas import INK
from phreatic.plots.layout import text_width
from phreatic.section.section import Floats

NOTE: dict[str, Any] = {
    "fontsize": "small",
    "color": INK,
    "zorder": 8,
    "clip_on": True,
    "bbox": {"boxstyle": "round,pad=0.12", "facecolor": "white", "alpha": 0.8, "linewidth": 0},
}
"""The style of text on a drawing."""

_SHARES = 0.5 + np.array([0, *np.outer(np.arange(1, 12), (1, -1)).ravel()]) / 25
_NEAR = sorted(
    product(range(-4, 5), range(-6, 7)), key=lambda s: (2 * s[0] ** 2 + s[1] ** 2, -s[1])
)


class Labeller:
    """Remembers where text stands on one Axes. Make it once the Axes has its size."""

    def __init__(self, ax: Axes) -> None:
        ax.apply_aspect()
        self._ax = ax
        self._font = FontProperties(size=NOTE["fontsize"])
        self._view = shapely.box(*ax.bbox.extents)
        self._taken: list[shapely.Geometry] = vars(ax).setdefault("_phreatic_labels", [])

    def along(
        self,
        text: str,
        lines: list[Floats],
        where: Callable[[Floats], Any] | None = None,
        **style: Any,
    ) -> None:
        """As near the middle of the longest line as there is room, and only `where` is true."""
        to_page = self._ax.transData
        drawn = [shapely.LineString(to_page.transform(line)) for line in lines if len(line) > 1]
        seen = shapely.get_parts(shapely.clip_by_rect(drawn, *self._view.bounds)) if drawn else []
        half = self._size(text)[0] / 2
        for line in sorted(seen, key=lambda line: -line.length)[:3]:
            if line.length < 1.5 * half:
                return
            before, places, after = (
                shapely.get_coordinates(line.interpolate((_SHARES * line.length + step).clip(0)))
                for step in (-half, 0, half)
            )
            points = to_page.inverted().transform(places)
            angles = (np.degrees(np.arctan2(*(after - before).T[::-1])) + 90) % 180 - 90
            for i in np.flatnonzero(where(points)) if where else range(len(points)):
                if self._claim(text, places[i], angles[i]):
                    self._write(text, points[i], rotation=angles[i], **style)
                    return

    def at(self, text: str, point: Floats | tuple[float, float], **style: Any) -> None:
        """On a point, or as near it as there is room. It is always written."""
        to_page = self._ax.transData
        place, (width, height) = to_page.transform(point), self._size(text)
        left, bottom, right, top = self._view.bounds
        if not (left <= place[0] <= right and bottom <= place[1] <= top):
            return
        place[0] = min(max(place[0], left + width / 2 + 1), right - width / 2 - 1)
        steps = (place + step * np.array([0.3 * width, 0.55 * height]) for step in _NEAR)
        found = next((step for step in steps if self._claim(text, step, 0)), place)
        self._write(text, to_page.inverted().transform(found), **style)

    def beside(self, text: str, point: Floats, shape: Floats, **style: Any) -> None:
        """Near a point, and clear of the line or the one point of `shape`."""
        drawn = self._ax.transData.transform(np.vstack([shape, shape[-1:]]))
        self._taken.append(shapely.LineString(drawn).buffer(0.05 * self._ax.figure.dpi))
        self.at(text, point, **style)

    def call_out(self, text: str, point: Floats, ground: Floats, **style: Any) -> None:
        """Above the line of the `ground` if there is room, with a line that leads to a point."""
        to_page, dpi = self._ax.transData, self._ax.figure.dpi
        place, (width, height) = to_page.transform(point), self._size(text)
        if not self._view.contains(shapely.Point(place)):
            return
        self._taken.append(shapely.Point(place).buffer(0.12 * dpi))
        outline = to_page.transform(ground)
        soil = shapely.Polygon([*outline, (outline[-1, 0], -1e6), (outline[0, 0], -1e6)]).buffer(0)
        grid = np.array(list(product(range(-9, 10), range(-8, 26)))) * [0.2 * width, 0.5 * height]
        places = place + grid[np.argsort(np.hypot(*grid.T))]
        half = np.array([width, height]) / 2
        boxes = shapely.box(*(places - half).T, *(places + half).T)
        leaders = shapely.linestrings(np.stack(np.broadcast_arrays(place, places), axis=1))
        # To cross text is worse than to stand on the soil, and that than to cross a line.
        faults = 2 * shapely.intersects(boxes, soil)
        for one in self._taken:
            if not one.intersects(shapely.Point(place)):
                faults += (3 if one.area else 1) * shapely.intersects(leaders, one)
        places = places[np.argsort(faults, kind="stable")]
        found = next((one for one in places if self._claim(text, one, 0)), place)
        self._taken.append(shapely.LineString([place, found]))
        line = {"arrowstyle": "-", "color": style.get("color", INK), "lw": 0.6, "shrinkA": 0}
        keys: dict[str, Any] = NOTE | {"ha": "center", "va": "center", "arrowprops": line} | style
        self._ax.annotate(text, tuple(point), tuple(to_page.inverted().transform(found)), **keys)

    def contours(self, lines: ContourSet, where: Callable[[Floats], Any] | None = None) -> None:
        for level, segments in zip(lines.levels, lines.allsegs, strict=True):
            self.along(f"{level:z.5g}".replace("-", "−", int(level < 0)), list(segments), where)

    def _size(self, text: str) -> tuple[float, float]:
        """In pixels, with a margin."""
        dpi, size = self._ax.figure.dpi, self._font.get_size_in_points() / 72
        lines = len(text.splitlines())
        return dpi * (text_width(text, self._font) + 0.5 * size), dpi * size * (0.2 + 1.2 * lines)

    def _claim(self, text: str, place: Floats, angle: float) -> bool:
        half = np.array(self._size(text)) / 2
        box = shapely.affinity.rotate(shapely.box(*(place - half), *(place + half)), angle)
        is_free = self._view.contains(box) and not shapely.intersects(box, self._taken).any()
        if is_free:
            self._taken.append(box)
        return bool(is_free)

    def _write(self, text: str, point: Floats, **style: Any) -> None:
        keys: dict[str, Any] = (
            NOTE | {"ha": "center", "va": "center", "rotation_mode": "anchor"} | style
        )
        self._ax.text(point[0], point[1], text, **keys)
