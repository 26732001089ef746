"""The surfaces that a search may try in one direction, and a log of those it has tried."""

import copy
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from lem._checks import Floats, Integers, Range
from lem.analysis import JANBU, Analysis, new_outcomes
from lem.false_roots import LEAST_LAMBDA, false_roots
from lem.kernels import records, status
from lem.kernels.circles import Terrain
from lem.kernels.jit import Records
from lem.kernels.records import Bounds, Surfaces
from lem.searching.batches import Batch
from lem.searching.ground import Ground
from lem.searching.specs import Limits

# The shortest slide, as a share of the ground's relief.
_LEAST_CHORD = 0.02
SMALL = 5.0
"""A slide at the edge of a load is near the least size up to so many least chords."""
_PASSIVE_WEDGE = math.radians(45.0)  # with no friction
_STATIONS = 16
# Offsets from the ends of a small face, in its lengths, and a short slide's share of the relief.
_AROUND = np.array([-1.0, -0.5, -0.2, 0.0, 0.3])
_SHORT = 0.12
# Entries and exits about the edge of a load, in least chords. Sand fails there first.
_ASTRIDE = np.array([(-0.1, -0.25, -0.5, -0.5), (0.95, 0.8, 0.55, 2.0)])
_EVERYWHERE = (-math.inf, math.inf)


class Space:
    """The limits of a search as stations and floors.

    Floor 0 is what no surface may cross. Each other floor adds a zone's underside to it, for
    the circles that touch that boundary. After those `floor_count` comes one for each of the
    interfaces that polylines may follow.
    """

    def __init__(
        self, analysis: Analysis, limits: Limits, interfaces: Sequence[Floats] = ()
    ) -> None:
        self.analysis, self.limits = analysis, limits
        self.ground = Ground(analysis)
        self.log: list[Batch] = []
        self.least_lambda = LEAST_LAMBDA
        frame = analysis.frame
        entry, exit_ = (
            sorted(frame.local_x(ends or _EVERYWHERE).tolist())
            for ends in (limits.entry, limits.exit)
        )
        low, high = (float(y - frame.origin[1]) for y in limits.lowest or _EVERYWHERE)
        self.bounds = Bounds(
            entry[0], entry[1], exit_[0], exit_[1], low, high, float(limits.min_depth)
        )
        self.entry, self.exit = self.ground.between(*entry), self.ground.between(*exit_)
        self.crack_depth = analysis.problem.settings.crack_depth
        self.has_rock = bool((analysis.problem.layers["fill"] == records.ROCK).any())
        self.floor_zones = self._zones_with_floors()
        """The zone whose underside floor i + 1 holds."""
        floors = self._floors()
        self.floor_count = len(floors)
        lines = [np.zeros((0, 2))] * len(floors) + [self._lifted(line) for line in interfaces]
        floors += [np.concatenate([floors[0], _segments(line)]) for line in lines[len(floors) :]]
        self.terrain = Terrain(
            analysis.view.ground,
            np.concatenate(floors),
            np.cumsum([0, *map(len, floors)], dtype=np.int64),
            np.concatenate(lines),
            np.cumsum([0, *map(len, lines)], dtype=np.int64),
            _LEAST_CHORD * self.ground.relief,
            # These side forces follow the base, and would lift the mass up any exit.
            _PASSIVE_WEDGE if analysis.method.name == "lowe-karafiath" else math.pi / 2,
            analysis.view.tolerance,
        )
        self.interface_floors = np.arange(self.floor_count, len(floors))

    def shaken(self, kh: float, kv: float) -> "Space":
        """The same surfaces in another earthquake, with none tried yet."""
        other = copy.copy(self)
        other.analysis, other.log = self.analysis.shaken(kh, kv), []
        return other

    def run(self, surfaces: Surfaces, outcomes: Records) -> Batch:
        """Analyse circles within the limits, and log them."""
        analysis = self.analysis
        analysis.run(surfaces, outcomes, self.bounds)
        if self.has_rock and not analysis.slope.is_reinforced:
            outcomes["status"][false_roots(analysis, surfaces, outcomes)] = status.NO_LAMBDA
        self.log.append(Batch(analysis, surfaces, outcomes))
        return self.log[-1]

    def blank_polylines(self, corners: int, floors: Integers) -> tuple[Surfaces, Records]:
        """Room for polylines of so many corners, once they are draped over their interfaces."""
        count, most = len(floors), np.diff(self.terrain.line_first)[floors].max(initial=0)
        points = np.zeros((count, 2 * (corners + most) if most else corners, 2))
        return Surfaces(points, np.zeros((count, 2)), np.zeros(count)), new_outcomes(count)

    def run_polylines(self, surfaces: Surfaces, outcomes: Records, by_janbu: bool) -> Batch:
        """Likewise analyse polylines, and reject their false roots.

        `by_janbu` gives a quick guide instead, with level side forces, and logs nothing.
        """
        if by_janbu:
            return Batch(
                self.analysis, surfaces, self.analysis.run(surfaces, outcomes, self.bounds, JANBU)
            )
        self.analysis.run(surfaces, outcomes, self.bounds)
        is_false = false_roots(self.analysis, surfaces, outcomes, self.least_lambda)
        outcomes["status"][is_false] = status.NO_LAMBDA
        ends = surfaces._replace(points=surfaces.points[:, [0, -1]])
        self.log.append(Batch(self.analysis, ends, outcomes))
        return Batch(self.analysis, surfaces, outcomes)

    def smallest(self, batch: Batch) -> Integers:
        """The lowest of the surfaces that are near the least size and hold the edge of a load."""
        edges = self.ground.points(self.ground.load_edges)[:, 0]
        order = batch.ranking() if len(edges) else np.zeros(0, np.int64)
        entry, exit_ = (batch.outcomes[end][order, None] for end in ("entry_x", "exit_x"))
        is_small = exit_ - entry <= SMALL * self.terrain.least_chord
        return order[(is_small & (entry <= edges) & (edges <= exit_)).any(axis=1)][:1]

    def ends(self, stations: Floats) -> Floats:
        """The points for (entry, exit) stations. With a crack, a surface starts at its tip."""
        points = self.ground.points(stations)
        if self.crack_depth:
            points[:, 0, 1] -= self.crack_depth
        return points

    def pairs(self, wanted: Floats | None = None) -> tuple[Floats, Floats]:
        """(entry, exit) stations within the limits, and their ranges.

        By default they sample every size of slide.
        """
        if self.entry is None or self.exit is None or (wanted is not None and len(wanted) == 0):
            return np.zeros((0, 2)), np.zeros((0, 2, 2))
        sample = self._sample(self.entry, self.exit) if wanted is None else wanted
        found, within = [np.zeros((0, 2))], [np.zeros((0, 2, 2))]
        for ranges in self._ranges:
            inside = np.minimum(np.maximum(sample, ranges[:, 0]), ranges[:, 1])
            found.append(np.unique(inside.view(complex)).view(float).reshape(-1, 2))
            within.append(ranges[None].repeat(len(found[-1]), axis=0))
        stations = np.concatenate(found)
        entry_y, exit_y = self.ground.points(stations)[:, :, 1].T
        is_downhill = (stations[:, 1] > stations[:, 0]) & (
            exit_y <= entry_y + self.terrain.tolerance
        )
        return stations[is_downhill], np.concatenate(within)[is_downhill]

    @cached_property
    def _ranges(self) -> list[Floats]:
        """Those of the entry and the exit, for each stretch where a slide may come out."""
        assert self.exit is not None
        stretches = self.ground.stretches(
            self.exit, self.bounds.lowest_low, self.bounds.lowest_high
        )
        return [np.array([self.entry, stretch]) for stretch in stretches]

    def pairs_from(self, outcrops: Floats, others: bool) -> Floats:
        """(entry, exit) stations between outcrops, and with `others` from each to any place."""
        ends = outcrops
        if others and len(outcrops) and self.entry and self.exit:
            spreads = (self.ground.spread(within, _STATIONS) for within in (self.entry, self.exit))
            ends = np.concatenate([outcrops, *spreads])
        return np.sort(np.stack(np.meshgrid(outcrops, ends), axis=2).reshape(-1, 2))

    def _sample(self, entry: Range, exit_: Range) -> Floats:
        """Pairs of stations: all over, around each small bench or load, and a short way apart."""
        ground = self.ground
        entries, exits = ground.spread(entry, _STATIONS), ground.spread(exit_, _STATIONS)
        pairs = [(entries[:, None], exits)]
        for start, end in ground.features:
            size = max(end - start, 2 * self.terrain.least_chord)
            if size < ground.relief:
                pairs.append((start + size * _AROUND[:, None], end - size * _AROUND))
        start, end = ground.features.T[:, :, None]
        near = exits[((start < exits) & (exits <= end)).any(axis=0)]
        pairs.append((near - _SHORT * ground.relief, near))
        edges = ground.load_edges[:, None]
        pairs.append(tuple(edges + self.terrain.least_chord * offsets for offsets in _ASTRIDE))
        return np.concatenate(
            [np.stack(np.broadcast_arrays(*pair), axis=-1).reshape(-1, 2) for pair in pairs]
        )

    def _lifted(self, line: Floats) -> Floats:
        """An interface, raised to the lowest level allowed, and then lowered as floors are."""
        x, height = line[:, 0], line[:, 1] - max(self.bounds.lowest_low, line[:, 1].min() - 1)
        crossed = np.flatnonzero(height[:-1] * height[1:] < 0)
        share = height[crossed] / (height[crossed] - height[crossed + 1])
        x = np.union1d(x, x[crossed] + share * np.diff(x)[crossed])
        y = np.maximum(np.interp(x, *line.T), self.bounds.lowest_low)
        return np.column_stack([x, y - self.analysis.view.tolerance / 4])

    def _zones_with_floors(self) -> list[int]:
        layers, undersides = (
            self.analysis.problem.layers[records.AFTER],
            self.analysis.view.undersides,
        )
        zones = set(undersides) - set(layers["zone"][layers["fill"] == records.ROCK].tolist())
        # By place, so that the order of the zones changes nothing.
        return sorted(zones, key=lambda zone: (undersides[zone][0].ravel().tolist(), zone))

    def _floors(self) -> list[Floats]:
        view = self.analysis.view
        bottom = _segments(view.bottom)
        level = np.column_stack([view.ground[[0, -1], 0], [self.bounds.lowest_low] * 2])[None]
        fixed = np.concatenate([bottom, level]) if np.isfinite(level).all() else bottom
        floors = [fixed, *(np.concatenate([fixed, view.undersides[z]]) for z in self.floor_zones)]
        if self.has_rock:  # a circle may go as deep as it likes, since it will follow the rock
            floors.append(fixed[:0])
        # Just below the true lines, so that a surface can also end on one.
        return [floor - (0, view.tolerance / 4) for floor in floors]


def _segments(line: Floats) -> Floats:
    return np.stack([line[:-1], line[1:]], axis=1)
