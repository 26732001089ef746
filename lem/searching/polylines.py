"""The global search for non-circular surfaces.

It starts from blocks that slide along each zone's underside, which finds thin seams, and from
the lowest circles. It then moves every vertex, and doubles their number, in turn.

A polyline is its entry and exit stations, followed by x and y of each inner vertex.
"""

import numpy as np

from lem._checks import Floats, Integers
from lem.analysis import new_outcomes
from lem.kernels import status
from lem.kernels.records import TENSILE, Surfaces
from lem.kernels.shaping import shape_polylines
from lem.searching.circles import choose_seeds, search_circles
from lem.searching.evolution import Effort, minimise
from lem.searching.space import Batch, Candidates, Space, valleys

_ENDS = 2
# A block's two inner corners as shares of its width, and their depth as a share of its chord.
_BLOCKS = ((0.15, 0.85, 0.3), (0.3, 0.9, 0.3), (0.45, 0.95, 0.3), (0.3, 0.7, 0.4), (0.2, 0.8, 0.1))
# As a tangent: that of a passive wedge with no friction.
_STEEPEST_EXIT = 1.0
_BLOCK_SEEDS = 5
_CIRCLE_SEEDS = 3
_FINALISTS = 2
_BLOCK_EFFORT = Effort(population=16, generations=30, precision=5e-3)
_ROUGH_EFFORT = Effort(population=20, generations=70, precision=1.5e-3)
_FINE_EFFORT = Effort(population=24, generations=150, precision=2e-4)


def search_polylines(space: Space) -> list[Batch]:
    """The local minima: polylines, and the circles in case no polyline is lower."""
    circles, arcs = search_circles(space)
    if space.analysis.slope.reinforcement:  # which can rightly lean the side forces backward
        space.least_lambda += 1.5 * arcs.outcomes["lambda_"].min(initial=0.0)
    blocks = _blocks(space)
    blocks = blocks.take(choose_seeds(_run(space, blocks), blocks.floors, _BLOCK_SEEDS))
    blocks = _halved(space, _refine(space, blocks, 0.06, _BLOCK_EFFORT))
    rows = valleys(arcs, 0.1)[:_CIRCLE_SEEDS]
    chords = _inscribed(arcs.take(rows).surfaces, blocks.places.shape[1] // 2 - 1)
    places = np.column_stack([circles.places[rows, :_ENDS], chords])
    lines = Candidates(
        np.concatenate([blocks.places, places]),
        np.concatenate([blocks.floors, circles.floors[rows]]),
        np.concatenate([blocks.ranges, circles.ranges[rows]]),
    )
    lines = _refine(space, lines, 0.025, _ROUGH_EFFORT, _FINALISTS)
    lines = _refine(space, _halved(space, lines), 0.008, _FINE_EFFORT)
    return [_run(space, lines), arcs]


def _vertices(space: Space, places: Floats) -> Floats:
    points = np.empty((len(places), places.shape[1] // 2 + 1, 2))
    points[:, :: points.shape[1] - 1] = space.ends(places[:, :_ENDS])
    points[:, 1:-1] = places[:, _ENDS:].reshape(points[:, 1:-1].shape)
    return points


def _flattened(inner: Floats) -> Floats:
    return inner.reshape(len(inner), 2 * inner.shape[1])


def _run(space: Space, lines: Candidates) -> Batch:
    """Analyse polylines, and move their vertices to where they were analysed."""
    count = len(lines.places)
    surfaces = Surfaces(_vertices(space, lines.places), np.zeros((count, 2)), np.zeros(count))
    outcomes = new_outcomes(count)
    shape_polylines(
        space.terrain, space.bounds, space.crack_depth, lines.floors, surfaces, outcomes
    )
    lines.places[:, _ENDS:] = _flattened(surfaces.points[:, 1:-1])
    if space.analysis.method.name == "lowe-karafiath":
        # Its side forces follow the base, and would lift the mass up any exit, however steep.
        run, rise = (surfaces.points[:, -1] - surfaces.points[:, -2]).T
        is_steep = rise > _STEEPEST_EXIT * run
        outcomes["status"][is_steep & (outcomes["status"] == status.ADMISSIBLE)] = status.TOO_SHARP
    batch = space.run(surfaces, outcomes)
    # Free vertices can contrive a false root of almost any factor, so only sound roots count.
    is_false = (outcomes["kind"] == TENSILE) | (outcomes["lambda_"] < space.least_lambda)
    outcomes["status"][is_false & (outcomes["status"] == status.ADMISSIBLE)] = status.NO_LAMBDA
    return batch


def _blocks(space: Space) -> Candidates:
    """For each pair of stations and each floor, a few trapezoids that sink until they meet it."""
    stations, ranges = space.pairs()
    pair, floors, block = np.indices((len(stations), space.floor_count, len(_BLOCKS))).reshape(
        3, -1
    )
    entry, exit_ = space.ends(stations)[pair].transpose(1, 0, 2)
    shares, depth = np.hsplit(np.array(_BLOCKS)[block], [2])
    inner = entry[:, None] + shares[:, :, None] * (exit_ - entry)[:, None]
    inner[:, :, 1] -= depth * np.hypot(*(exit_ - entry).T)[:, None]
    places = np.column_stack([stations[pair], _flattened(inner)])
    return Candidates(places, floors.astype(np.int64), ranges[pair])


def _inscribed(arcs: Surfaces, count: int) -> Floats:
    """So many points evenly inside each arc."""
    dx, dy = (arcs.points - arcs.centers[:, None]).transpose(2, 1, 0)
    at_entry, at_exit = np.arctan2(dx, -dy)
    angle = np.linspace(at_entry, at_exit, count + 2)[1:-1].T
    outward = np.stack([np.sin(angle), -np.cos(angle)], axis=2)
    return _flattened(arcs.centers[:, None] + arcs.radii[:, None, None] * outward)


def _halved(space: Space, lines: Candidates) -> Candidates:
    """The same polylines with a vertex in the middle of each segment."""
    points = _vertices(space, lines.places)
    doubled = np.repeat(points, 2, axis=1)
    inner = (doubled[:, 1:-2] + doubled[:, 2:-1]) / 2
    return lines._replace(places=np.column_stack([lines.places[:, :_ENDS], _flattened(inner)]))


def _refine(
    space: Space, lines: Candidates, step: float, effort: Effort, most: int = 5
) -> Candidates:
    """The lowest distinct polylines that these lead to."""
    if len(lines.places) == 0:
        return lines

    def objective(places: Floats, start: Integers) -> Floats:
        return _run(space, lines.moved_to(places, start)).factors

    span = np.diff(lines.places[:, :_ENDS])
    steps = step * span * np.append([1.0, 1.0], np.tile([1.0, 0.5], lines.places.shape[1] // 2 - 1))
    lines = lines._replace(places=minimise(objective, lines.places, steps, lines.floors, effort)[0])
    return lines.take(valleys(_run(space, lines), 0.03)[:most])
