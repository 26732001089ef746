"""The geometry of a cross-section."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike

from lem._checks import Floats, require
from lem.strips import cut_strips
from lem.surfaces import Direction

_RELATIVE_TOLERANCE = 1e-8


@dataclass(frozen=True)
class Frame:
    """Local coordinates: centred on the section, and mirrored so that the mass slides to +x."""

    origin: tuple[float, float]
    direction: Direction

    @property
    def sign(self) -> float:
        """−1 if the frame is mirrored."""
        return 1.0 if self.direction == "right" else -1.0

    def to_local(self, points: ArrayLike) -> Floats:
        """The caller's points in this frame."""
        return (np.asarray(points, dtype=float) - self.origin) * (self.sign, 1.0)

    def to_caller(self, points: ArrayLike) -> Floats:
        """This frame's points in the caller's coordinates."""
        return np.asarray(points, dtype=float) * (self.sign, 1.0) + self.origin

    def local_x(self, x: ArrayLike) -> Floats:
        """The caller's x in this frame."""
        return (np.asarray(x, dtype=float) - self.origin[0]) * self.sign

    def caller_x(self, x: ArrayLike) -> Floats:
        """This frame's x in the caller's coordinates."""
        return np.asarray(x, dtype=float) * self.sign + self.origin[0]


class Section:
    """Zones that tile a cross-section. Build it once: analyses share what it has worked out.

    The ground is its upper outline. The vertical sides at its two ends are not ground, and no
    slip surface passes through them.
    """

    def __init__(self, zones: Sequence[shapely.Polygon | shapely.MultiPolygon]) -> None:
        require(len(zones) > 0, "a section needs a zone")
        for index, zone in enumerate(zones):
            require(zone.is_valid and zone.area > 0, f"zone {index} is empty or crosses itself")
        self.zones = tuple(zones)
        left, bottom, right, top = shapely.total_bounds(self.zones).tolist()
        self.origin = ((left + right) / 2, (bottom + top) / 2)
        self.width, self.height = right - left, top - bottom
        self.tolerance = _RELATIVE_TOLERANCE * max(self.width, self.height)
        self._views: dict[Direction, View] = {}
        view = self.view("right")
        self.ground: Floats = view.frame.to_caller(view.ground)
        """Its corners from left to right; a vertical face has two at one x."""

    def view(self, direction: Direction) -> "View":
        """The section as seen by a mass that slides one way."""
        require(direction in ("left", "right"), "the direction is 'left' or 'right'")
        if direction not in self._views:
            self._views[direction] = View(self, Frame(self.origin, direction))
        return self._views[direction]


class View:
    """A section in the local frame of one direction."""

    def __init__(self, section: Section, frame: Frame) -> None:
        self.frame = frame
        self.tolerance = section.tolerance
        self.height = section.height
        self.zones = [shapely.transform(zone, frame.to_local) for zone in section.zones]
        self.strips = strips = cut_strips(self.zones, self.tolerance)
        self.ground = self.corners(strips.outline(strips.first[:-1], strips.top))
        self.bottom = self.corners(strips.outline(strips.first[1:] - 1, strips.bottom))

    def ground_level(self, x: float) -> float:
        """The ground's elevation; at a vertical face, that of its top."""
        return float(np.interp([x - self.tolerance, x + self.tolerance], *self.ground.T).max())

    @cached_property
    def outcrops(self) -> Floats:
        """The points where one zone gives way to another along the ground."""
        strips = self.strips
        is_new_zone = np.append(True, np.diff(strips.zone) != 0) & (
            np.diff(strips.strip, prepend=-1) == 0
        )
        inner = np.stack([strips.sides[strips.strip], strips.top], axis=2)[is_new_zone].reshape(
            -1, 2
        )
        ground = shapely.LineString(self.ground)
        reach = inner[shapely.dwithin(ground, shapely.points(inner), 100 * self.tolerance)]
        tops = strips.first[:-1]
        changes = np.flatnonzero(np.diff(strips.zone[tops])) + 1
        upright = np.column_stack([strips.edges[changes], strips.top[tops[changes], 0]])
        return np.concatenate([reach, upright])

    @cached_property
    def undersides(self) -> dict[int, Floats]:
        """Each zone's boundary with the zones below it, as segments from left to right."""
        strips = self.strips
        rests = (np.diff(strips.strip) == 0) & (np.diff(strips.zone) != 0)
        found = {}
        for zone in np.unique(strips.zone[:-1][rests]).tolist():
            layers = np.flatnonzero(rests & (strips.zone[:-1] == zone))
            x = strips.sides[strips.strip[layers]]
            found[zone] = self._merged(np.stack([x, strips.bottom[layers]], axis=2))
        return found

    def corners(self, points: Floats) -> Floats:
        """The points at which a line turns."""
        line = shapely.simplify(shapely.LineString(points), self.tolerance, preserve_topology=False)
        return shapely.get_coordinates(line)

    def _merged(self, segments: Floats) -> Floats:
        """Join the segments that follow on from each other in a straight line."""
        gaps = np.abs(segments[1:, 0] - segments[:-1, 1]).max(axis=1) > self.tolerance
        lines = [
            self.corners(run.reshape(-1, 2)) for run in np.split(segments, np.flatnonzero(gaps) + 1)
        ]
        return np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
