"""The water that stands outside the soil in a seepage analysis. docs/water.md gives the rules."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

import fem
import lem
from lem.ponds import pond_level
from meshing.mesh import Indices
from phreatic.analysis.water.ground import FREE, Ground, at_ends, ground_of, head_at
from phreatic.analysis.workspace import Workspace
from phreatic.model.faces import place
from phreatic.units import LENGTH, METRE

# A pool that grows this many times deeper beyond its boundary may be water that runs away.
_MUCH_DEEPER = 2
_WARNINGS = {
    "wall": "The pool of {label} ends at {place}, where it is {depth} deep. A barrier holds it "
    "back, and not the ground. Its thrust on that barrier does not act on a slide: draw the "
    "structure as a zone, or give its forces as loads.",
    "clash": "The pool of {label} is taken to end at {place}, where it is {depth} deep. No ground "
    "holds it back, but beyond it {other}. If a weir or a wall stands between them, its weight and "
    "the thrust on it do not act on a slide: draw it as a zone, or give those forces as loads. If "
    "not, correct the boundaries.",
    "fall": "The pool of {label} also covers much lower ground that has no boundary, and is "
    "{depth} deep at {place}. If that is right, draw the boundary there too, and line that ground "
    "with a barrier. If not, list the pools in water.ponds.",
    "brink": "The pool of {label} is taken to end at {place}, where it is {depth} deep. The ground "
    "falls away there, and nothing holds it back. If it covers the lower ground, draw the boundary "
    "there too, and line that ground with a barrier.",
    "slope": "The head of {label} is up to {depth} above the ground, at {place}, and is not level. "
    "It presses on the ground as water of that depth, though a pool is level. If no such water "
    "stands there, correct the boundary, or list the pools in water.ponds.",
    "zone": "The zone of {label} reaches the ground, and so makes a pool that is {depth} deep at "
    '{place}. If there is none, set water.ponds = "none", or list the real pools there.',
    "buried": "The head of {label} is {depth} above the ground at {place}. It makes no pool, as it "
    "does not act along the ground. If water stands there, draw it along that ground too.",
}


class Pools(NamedTuple):
    """`warnings` are about water that the boundaries leave in doubt, by their cause and place."""

    ponds: tuple[lem.Pond, ...]
    warnings: dict[tuple[str, str], str]


def drawn_pools(name: str, time: float | None, work: Workspace) -> Pools:
    """What the boundaries of a seepage analysis give at a time. It solves no flow."""
    return _Spreading(*_in_force(name, time, work), work).pools()


def pools_of(name: str, time: float | None, work: Workspace) -> Pools:
    """The pools for a slope, at the saved time nearest to `time`, fitted to that flow's mesh."""
    flow = work.flow_at(name, time)

    def find() -> Pools:
        ponds, warnings = drawn_pools(name, flow.time, work)
        return Pools((*ponds, *_mesh_shores(ponds, flow)), warnings)

    source, _ = _in_force(name, flow.time, work)
    key = source, flow, tuple(work.boundaries(source)), work.model.barriers
    return work.cache.get("pools", key, find)


def _in_force(name: str, time: float | None, work: Workspace) -> tuple[str, float]:
    """An analysis and a time in it. Time 0 is the end of the analysis that this one follows."""
    initial = work.model.seepage[name].initial
    if time == 0 and isinstance(initial, str):
        return initial, max(work.model.seepage[initial].times or [0.0])
    return name, time or 0.0


def notable_depth(work: Workspace) -> float:
    """Less water than this is rounding in the drawing, and gets no warning."""
    _, bottom, _, top = work.section.whole.bounds
    return max(min(0.1 * METRE[work.model.units], (top - bottom) / 100), work.section.tolerance)


def format_depth(depth: float, work: Workspace) -> str:
    return f"{depth:.3g} {LENGTH.unit(work.model.units)}"


class _Spreading:
    """Each head above the ground is a pool, which spreads from both ends of what it covers."""

    def __init__(self, name: str, time: float, work: Workspace) -> None:
        drawn, section = work.boundaries(name), work.section
        first = len(work.model.seepage[name].boundaries) - len(drawn)
        self.labels = [
            f"boundary {one.name or str(index)!r} of seepage.{name}"
            for index, one in enumerate(drawn, first)
        ]
        self.boundaries, self.time = work.conditions(name), time
        barriers = [shapely.LineString(barrier.line) for barrier in work.model.barriers]
        self.ground: Ground = ground_of(section, self.boundaries, barriers, time)
        self.work = work
        self.x, self.y = self.ground.points.T
        self.tolerance, self.notable = section.tolerance, notable_depth(work)
        self.rounding = 1e-6 * self.tolerance
        self.depth = self.ground.head - at_ends(self.y)
        self.wet = self.depth.sum(axis=1) > self.rounding
        self.level = np.where(self.wet[:, None], self.ground.head, -np.inf)
        """Of the water at the ends of each piece."""
        self.warnings: dict[tuple[str, str], str] = {}

    def pools(self) -> Pools:
        for run in self._runs():
            if self.depth[run].max() > self.notable:
                self._check_drawing(run)
                self._spread(run, -1)
                self._spread(run, 1)
        self._check_buried_heads()
        return Pools(tuple(self._ponds()), self.warnings)

    def _runs(self) -> list[Indices]:
        """The pieces of each stretch that the boundaries put under one body of water."""
        pieces, head = np.flatnonzero(self.wet), self.ground.head
        steps = abs(head[pieces[1:], 0] - head[pieces[:-1], 1]) > self.tolerance
        breaks = np.flatnonzero(steps | (np.diff(pieces) > 1)) + 1
        return np.split(pieces, breaks) if len(pieces) else []

    def _spread(self, run: Indices, step: int) -> None:
        """Flood the free ground to the left of a run, or with a step of 1 to its right."""
        ground, side = self.ground, int(step > 0)
        piece = run[-side]
        level, owner = ground.head[piece, side], ground.owner[piece]
        path = np.arange(piece + side, len(self.y) if side else -1, step)
        pieces = path[:-1] - (1 - side)
        holds = ground.rim[path] >= level - self.rounding
        last = np.append(holds[:-1] | (ground.owner[pieces] != FREE), True).argmax()
        path = path[: last + 1]

        if holds[last]:
            self._warn("wall", owner, path[-1], level)
        if holds[last] or last == len(pieces):  # a shore, or the section's end
            path = self._past_any_fall(run, path, owner, level, is_held=holds[last])
        elif abs((beyond := ground.head[pieces[last], 1 - side]) - level) > self.tolerance:
            path = self._to_divide(path)
            what = "has a lower pool" if self.wet[pieces[last]] else "keeps lower ground dry"
            if beyond < level:  # of two pools, the higher gives the warning
                other = f"{self.labels[ground.owner[pieces[last]]]} {what}"
                self._warn("clash", owner, path[-1], level, other)
        self.level[pieces[: len(path) - 1]] = level

    def _to_divide(self, path: Indices) -> Indices:
        """A path as far as its first highest point."""
        rim = self.ground.rim[path]
        return path[: int((rim >= rim.max() - self.tolerance).argmax()) + 1]

    def _past_any_fall(
        self, run: Indices, path: Indices, owner: int, level: float, *, is_held: bool
    ) -> Indices:
        """The part of a path that is flooded. It may lead down a lined face, or off a terrace."""
        lowest = int(self.y[path].argmin())
        to_sill = self._to_divide(path[: lowest + 1])
        sill, deepest = level - self.ground.rim[to_sill[-1]], level - self.y[path[lowest]]
        if deepest <= max(_MUCH_DEEPER * sill, sill + self.notable):
            return path
        depth = self.depth[run]
        is_on_a_face = depth.min() <= self.notable and _MUCH_DEEPER * sill >= depth.max()
        if is_held or (is_on_a_face and np.ptp(self.ground.head[run]) <= self.notable):
            self._warn("fall", owner, path[lowest], level)
            return path
        self._warn("brink", owner, to_sill[-1], level)
        return to_sill

    def _check_drawing(self, run: Indices) -> None:
        """A pool that is not level, or that comes from a head in a zone, may not be meant."""
        index, side = divmod(int(self.depth[run].argmax()), 2)
        piece = run[index]
        owner, level = self.ground.owner[piece], self.ground.head[piece, side]
        if np.ptp(self.ground.head[run]) > self.notable:
            self._warn("slope", owner, piece + side, level)
        if self.boundaries[owner].where.area and not self.boundaries[owner].rule.is_pool:
            self._warn("zone", owner, piece + side, level)

    def _check_buried_heads(self) -> None:
        """A head on a side, in a well or at a point makes no pool, though it may be meant to."""
        points, flooded = self.ground.points, np.isfinite(self.level[:, 0])
        for owner, boundary in enumerate(self.boundaries):
            if boundary.rule.head:
                near = shapely.dwithin(boundary.where, shapely.points(points), self.tolerance)
                has_say = flooded | (near[:-1] & near[1:])
                for point in np.flatnonzero(near & ~np.r_[has_say, False] & ~np.r_[False, has_say]):
                    level = head_at(boundary, points[[point]], self.time)[0]
                    self._warn("buried", owner, int(point), level)

    def _ponds(self) -> Iterator[lem.Pond]:
        """A pond for each flooded piece, joined to its neighbours where they are level."""
        pieces = np.flatnonzero(np.isfinite(self.level[:, 0]) & (np.diff(self.x) > 0))
        x, level = at_ends(self.x)[pieces], self.level[pieces]
        depth = level - at_ends(self.y)[pieces]
        for piece, side in np.argwhere(depth < -self.rounding):  # it ends at its shore
            x[piece, side] = np.interp(
                0, depth[piece, [side, 1 - side]], x[piece, [side, 1 - side]]
            )
        is_level = np.ptp(np.hstack([level[:-1], level[1:]]), axis=1) <= self.rounding
        breaks = np.flatnonzero(~is_level | (x[1:, 0] > x[:-1, 1])) + 1
        for run in np.split(np.arange(len(x)), breaks) if len(x) else ():
            left, right = float(level[run[0], 0]), float(level[run[-1], 1])
            if (start := float(x[run].min())) < (end := float(x[run].max())):
                yield lem.Pond(start, end, left if left == right else (left, right))

    def _warn(self, cause: str, owner: int, point: int, level: float, other: str = "") -> None:
        """If water at this level stands notably above a point of the ground."""
        if (depth := level - self.y[point]) > self.notable:
            warning = _WARNINGS[cause].format(
                label=self.labels[owner],
                place=place(shapely.Point(self.ground.points[point])),
                depth=format_depth(depth, self.work),
                other=other,
            )
            self.warnings.setdefault((cause, self.labels[owner] + other), warning)


def _mesh_shores(ponds: tuple[lem.Pond, ...], flow: fem.Flow) -> Iterator[lem.Pond]:
    """Where a shore falls between two nodes, water that meets the mesh's pressure on that edge.

    The mesh's pressure runs on to the dry node. With no water on it, it would lift a thin slide.
    """
    mesh = flow.mesh
    edges = mesh.sides[mesh.twins < 0]
    edges = edges[np.diff(mesh.nodes[edges, 0])[:, 0] < -mesh.tolerance, ::-1]  # those that face up
    x, head, pressure = mesh.nodes[edges, 0], flow.head[edges], flow.pressure_head[edges]
    inner = x + np.array([1e-6, -1e-6]) * np.diff(x)
    level = pond_level(ponds, inner)
    in_pool = flow.held[edges] & (pressure > 0) & (abs(level - head) <= mesh.tolerance)
    is_shore = (in_pool & (pressure <= 0)[:, ::-1]).any(axis=1)
    is_shore &= (head > level + 1e-6 * mesh.tolerance).any(axis=1)
    for (left, right), levels in zip(x[is_shore].tolist(), head[is_shore].tolist(), strict=True):
        yield lem.Pond(left, right, tuple(levels))
