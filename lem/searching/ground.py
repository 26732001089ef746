"""Where along the ground to try entries and exits. A station is a distance along the ground."""

import numpy as np
import shapely

from lem._checks import Floats, Range
from lem.analysis import Analysis
from lem.kernels import records
from lem.section import View

_MOST_CORNERS = 14
_MOST_MARKS = 14


def relief_of(view: View) -> float:
    """The height from the ground's lowest point to its highest, or a tenth of the section's."""
    return max(float(np.ptp(view.ground[:, 1])), 0.1 * view.height)


class Ground:
    """The ground of one analysis, in its local frame."""

    def __init__(self, analysis: Analysis) -> None:
        view = analysis.view
        self.x, self.y = view.ground.T.copy()
        self._complex = self.x + 1j * self.y
        self.tolerance = view.tolerance
        self.corners = np.append(0, np.cumsum(np.hypot(np.diff(self.x), np.diff(self.y))))
        self.relief = relief_of(view)
        self._line, self._outcrops = shapely.LineString(view.ground), shapely.points(view.outcrops)
        crack = analysis.problem.settings.crack_depth
        self._tips = shapely.LineString(view.ground - (0, crack) if crack else None)

        main = self._main_corners()
        loaded = [x for load in analysis.slope.surcharges for x in (load.from_x, load.to_x)]
        loads = self._stations_at(view.frame.local_x(loaded)).reshape(-1, 2)
        line_loads = self._stations_at(analysis.problem.line_loads["x"])
        sloping = np.abs(np.diff(self.points(main)[:, 1])) > 0.02 * np.diff(main)
        self.features: Floats = np.concatenate(
            [
                np.column_stack([main[:-1], main[1:]])[sloping],
                np.sort(loads),
                np.column_stack([line_loads] * 2),
            ]
        )
        """The stretches that can drive a slide: faces and loads."""
        self.load_edges: Floats = np.append(loads, line_loads)
        self.marks = np.concatenate([main, self.features.ravel(), self._changes(analysis)])
        """The main stations where the factor may have a kink or a jump."""
        at_tips = self._at_crack_tip(shapely.boundary(view.zones))
        self.all_marks = np.concatenate([self.marks, self.locate(view.outcrops), at_tips])

    def points(self, stations: Floats) -> Floats:
        """The point at each station."""
        points = np.interp(stations, self.corners, self._complex)  # x and y in one call
        return points.view(float).reshape(*stations.shape, 2)

    def between(self, low: float, high: float) -> Range | None:
        """The stations between two x values, with any vertical face at either."""
        if low > self.x[-1] + self.tolerance or high < self.x[0] - self.tolerance:
            return None
        stations = self._stations_at(np.array([low, high]))
        ends = np.append(
            stations,
            self.corners[np.minimum(abs(self.x - low), abs(self.x - high)) <= self.tolerance],
        )
        return float(ends.min()), float(ends.max())

    def stretches(self, within: Range, low: float, high: float) -> list[Range]:
        """Divide a range at two elevations, and drop what lies below the lower.

        A point where the ground passes an elevation is a stretch of its own if the two are equal.
        """
        crossings = np.concatenate([self._stations_on(low), self._stations_on(high)])
        crossings = crossings[
            (crossings >= within[0] - self.tolerance) & (crossings <= within[1] + self.tolerance)
        ]
        cuts = np.unique(np.append(crossings, within))
        is_kept = self.points((cuts[:-1] + cuts[1:]) / 2)[:, 1] >= low - self.tolerance
        found = list(zip(cuts[:-1][is_kept].tolist(), cuts[1:][is_kept].tolist(), strict=True))
        points = (
            cuts
            if len(cuts) == 1
            else np.unique(crossings)
            if high - low <= self.tolerance
            else cuts[:0]
        )
        return found + [(station, station) for station in points.tolist()]

    def spread(self, within: Range, count: int) -> Floats:
        """Stations over a range, closer together near faces and loads, and the marks in it."""
        fine = np.linspace(*within, 400)
        start, end = self.features.T[:, :, None]
        reach = np.maximum(np.maximum(start - fine, fine - end), 0)
        size = np.clip(end - start, 0.25 * self.relief, 2 * self.relief)
        density = np.max(1 / (reach + size), axis=0, initial=0.1 / self.corners[-1])
        share = np.append(0, np.cumsum(density[1:] + density[:-1]))
        even = np.interp(np.linspace(0, share[-1], count), share, fine)
        return self.distinct(np.append(even, np.clip(self.marks, *within)))

    def outcrops_of(self, line: shapely.Geometry) -> Floats:
        """The stations where a boundary comes out, or meets the tip of the crack; a few of many."""
        met = self._outcrops[shapely.dwithin(line, self._outcrops, 100 * self.tolerance)]
        stations = np.append(self.locate(shapely.get_coordinates(met)), self._at_crack_tip(line))
        stations = self.distinct(stations) if len(stations) else stations
        return stations[:: 1 + len(stations) // _MOST_MARKS]

    def distinct(self, stations: Floats) -> Floats:
        """Sorted, and without repeats."""
        stations = np.sort(stations, axis=None)
        return stations[np.append(True, np.diff(stations) > 100 * self.tolerance)]

    def _stations_at(self, x: Floats) -> Floats:
        return np.interp(x, self.x, self.corners)

    def _at_crack_tip(self, lines: shapely.Geometry | np.ndarray) -> Floats:
        """The entries whose crack ends on these lines."""
        crossings = shapely.intersection(lines, self._tips)
        return self._stations_at(shapely.get_coordinates(crossings)[:, 0])

    def _stations_on(self, level: float) -> Floats:
        """Where the ground crosses or touches an elevation."""
        if not np.isfinite(level):
            return np.zeros(0)
        height = np.where(np.abs(self.y - level) <= self.tolerance, 0.0, self.y - level)
        crossed = np.flatnonzero(height[:-1] * height[1:] < 0)
        share = height[crossed] / (height[crossed] - height[crossed + 1])
        return np.append(
            self.corners[crossed] + share * np.diff(self.corners)[crossed],
            self.corners[height == 0],
        )

    def locate(self, points: Floats) -> Floats:
        """The station nearest to each point."""
        return shapely.line_locate_point(self._line, shapely.points(points))

    def _main_corners(self) -> Floats:
        """The corners that shape the ground, which a survey may have given hundreds."""
        line, tolerance = self._line, 0.005 * self.relief
        while len(line.coords) > _MOST_CORNERS:
            line, tolerance = self._line.simplify(tolerance), 1.5 * tolerance
        return self.locate(shapely.get_coordinates(line))

    def _changes(self, analysis: Analysis) -> Floats:
        """Outcrops, shorelines and the heads of reinforcement."""
        strips, bars = analysis.problem.strips[records.AFTER], analysis.problem.bars
        is_flooded = (
            strips["pond"] + strips["pond_slope"] * (strips["right"] - strips["left"]) / 2 > 0
        )
        shores = strips[1:][is_flooded[1:] != is_flooded[:-1]]
        groups = (
            analysis.view.outcrops,
            np.column_stack([shores["left"], shores["ground"]]),
            np.column_stack([bars["x"], bars["y"]]),
        )
        found = [self.distinct(np.append(0, self.locate(points))) for points in groups]
        return np.concatenate([group[:: 1 + len(group) // _MOST_MARKS] for group in found])
