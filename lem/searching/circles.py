"""The global search for circles: sample all of them coarsely, then refine each valley.

A circle is its entry and exit stations, and a share of the way from the flattest arc that the
limits allow to the deepest that its floor does. So a toe circle, a circle tangent to a layer and
a circle held to one elevation are all reached exactly, on the edges of a box.
"""

from functools import partial

import numpy as np

from lem._checks import Floats
from lem.analysis import BISHOP, new_outcomes, take
from lem.kernels import status
from lem.kernels.circles import shape_circles
from lem.kernels.jit import Records
from lem.kernels.records import Surfaces
from lem.searching.batches import Batch, Candidates, local_minima
from lem.searching.bitangents import bitangent_stations
from lem.searching.cmaes import Effort
from lem.searching.refinement import MERGING, Run, choose_seeds, descend, snap_ends
from lem.searching.space import Space

ENTRY, EXIT, SHARE = range(3)
_SHARES = (0.0, 0.12, 0.27, 0.45, 0.7, 1.0)
_DEEP_SHARES = (0.35, 0.6)
_SEEDS = 6
_EFFORT = Effort(population=12, generations=50, precision=5e-5)
_WIDE_EFFORT = Effort(population=30, generations=40, precision=2e-4)
_UNSOLVED_SEEDS = 3
# A sampled circle is worth refining if it is within this ratio of the least factor.
_PROMISING = 1.1
_NEARER = np.linspace(0, 0.6, 13)  # moves of the entry, in widths of the slide
_STRAYED = 0.5  # of its length
# A circle is clear of its floor below this share. Limits may leave its share no room to matter.
_CLEAR, _LEAST_ROOM = 0.85, 0.1
_GROWN = 0.4  # a start that has grown merges as one of this share of its new size would
_POLISH = Effort(population=12, generations=30, precision=2e-5)


def search_circles(space: Space) -> tuple[Candidates, Batch]:
    """The local minima, some of them found more than once; none if no circle is admissible."""
    circles, batch = _sample(space)
    seeds = choose_seeds(batch, circles.floors, _SEEDS)
    if len(seeds) == 0:
        return circles.take(seeds), batch.take(seeds)
    run = partial(_run, space)
    small = circles.take(space.smallest(batch)).confined(space.terrain.least_chord)
    found = _refine(space, circles.take(seeds).joined(small), 0.08, _EFFORT)
    # A promising start that went far away may have stepped out of a narrow valley of its own.
    ends, moved = circles.places[seeds, :SHARE], found.places[: len(seeds), :SHARE]
    has_strayed = np.abs(moved - ends).max(axis=1) > _STRAYED * np.diff(ends)[:, 0]
    least = run(found).factors.min()
    if len(again := seeds[has_strayed & (batch.factors[seeds] < _PROMISING * least)]):
        found = found.joined(_refine(space, circles.take(again), 0.02, _EFFORT))
    found = found.joined(_with_steep_entry(space, found.take(run(found).ranking()[:1]), least))
    if space.analysis.method.is_rigorous:
        found = found.joined(_among_unsolved(space, circles, batch, least))
    return polish_circles(space, found.take(local_minima(run(found), 0.03)))


def polish_circles(space: Space, circles: Candidates) -> tuple[Candidates, Batch]:
    """The local minimum that each of these circles lies close to."""
    run = partial(_run, space)
    circles = snap_ends(space, _refine(space, circles, 0.015, _POLISH), run)
    return circles, run(circles)


def _run(space: Space, circles: Candidates) -> Batch:
    return space.run(*_shape(space, circles))


def _shape(space: Space, circles: Candidates) -> tuple[Surfaces, Records]:
    count, places = len(circles.places), circles.places
    surfaces = Surfaces(space.ends(places[:, :SHARE]), np.zeros((count, 2)), np.zeros(count))
    outcomes, shares = new_outcomes(count), places[:, SHARE].copy()
    shape_circles(
        space.terrain, space.bounds, space.crack_depth, shares, circles.floors, surfaces, outcomes
    )
    return surfaces, outcomes


def _sample(space: Space) -> tuple[Candidates, Batch]:
    """For each pair of stations: arcs of several depths, and one against each floor."""
    stations, ranges = space.pairs()
    shares = [*_SHARES, *[1.0] * (space.floor_count - 1)]
    floors = [0] * len(_SHARES) + list(range(1, space.floor_count))
    if space.has_rock:  # whose floor is no bar at all
        shares, floors = [*shares, *_DEEP_SHARES], floors + floors[-1:] * len(_DEEP_SHARES)
    pair, kind = np.divmod(np.arange(len(stations) * len(shares)), len(shares))
    places = np.column_stack([stations[pair], np.array(shares)[kind]])
    circles = Candidates(places, np.array(floors, np.int64)[kind], ranges[pair])
    circles = circles.joined(
        *(_on_layer(space, floor) for floor in range(1, len(space.floor_zones) + 1))
    )
    pair = np.append(pair, len(pair) + np.arange(len(circles.places) - len(pair)))
    surfaces, outcomes = _shape(space, circles)
    _, rows = np.unique(pair + 1j * surfaces.radii, return_index=True)  # where a floor is no bar
    return circles.take(rows), space.run(take(surfaces, rows), outcomes[rows])


def _on_layer(space: Space, floor: int) -> Candidates:
    """Circles that run along a thin zone: from outcrop to outcrop, or touching it twice."""
    zone = space.analysis.view.zones[space.floor_zones[floor - 1]]
    outcrops = space.ground.outcrops_of(zone.boundary)
    wanted = [bitangent_stations(space, floor), space.pairs_from(outcrops, others=False)]
    stations, ranges = space.pairs(np.concatenate(wanted))
    places = np.column_stack([stations, np.ones(len(stations))])
    return Candidates(places, np.full(len(places), floor), ranges)


def _with_steep_entry(space: Space, best: Candidates, least: float) -> Candidates:
    """A steep face has a second valley beside the first, of shorter and deeper circles."""
    entry, exit_ = space.ends(best.places[:, :SHARE])[0]
    if entry[1] - exit_[1] < exit_[0] - entry[0]:
        return best.take(np.zeros(0, np.int64))
    places = np.repeat(best.places, len(_NEARER), axis=0)
    places[:, ENTRY] += _NEARER * (exit_[0] - entry[0])
    places[:, SHARE] = 1.0
    deepest = best.moved_to(places, np.zeros(len(places), np.int64))
    batch = _run(space, deepest)
    seeds = deepest.take(batch.ranking()[:1])
    if batch.factors.min() >= _PROMISING * least:
        return seeds
    return _refine(space, seeds, 0.02, _EFFORT)


def _among_unsolved(space: Space, circles: Candidates, sample: Batch, least: float) -> Candidates:
    """Where Bishop's method is lower and λ has no root, roots come in small islands. Look there."""

    def by_bishop(tried: Candidates) -> Batch:
        surfaces, outcomes = _shape(space, tried)
        outcomes = space.analysis.run(surfaces, outcomes, space.bounds, BISHOP)
        return Batch(space.analysis, surfaces, outcomes)

    unsolved = circles.take(np.flatnonzero(np.isin(sample.outcomes["status"], status.UNSOLVED)))
    rough = by_bishop(unsolved)
    rows = local_minima(rough, 0.15)[:_UNSOLVED_SEEDS]
    seeds = unsolved.take(rows[rough.factors[rows] < _PROMISING * least])
    if len(seeds.places) == 0:
        return seeds
    seeds = _refine(space, seeds, 0.08, _EFFORT, by_bishop)
    return _refine(space, seeds, 0.05, _WIDE_EFFORT)


def _refine(
    space: Space, circles: Candidates, step: float, effort: Effort, run: Run | None = None
) -> Candidates:
    scales = _scales(circles.places)
    rivalry = partial(_rivalry, space, circles.joined(circles, circles), MERGING * step, scales)
    return descend(run or partial(_run, space), circles, step * scales, effort, (0.0, 1.0), rivalry)


def _scales(places: Floats) -> Floats:
    """Of each circle's moves: its span for the ends, and a constant for the share."""
    scales = np.full(places.shape, 1.5)
    scales[:, :SHARE] = places[:, EXIT, None] - places[:, ENTRY, None]
    return scales


def _rivalry(
    space: Space, thrice: Candidates, step: float, first: Floats, best: Floats
) -> np.ndarray:
    """Starts on several floors often lead to one circle that touches none of them.

    A start that is clear of its own floor gives way to a close one that may go at least as deep.
    """
    places = thrice.places.reshape(3, -1, 3)
    places[:] = best
    places[1, :, SHARE], places[2, :, SHARE] = 0.0, 1.0
    surfaces, _ = _shape(space, thrice)
    chord = np.hypot(*(surfaces.points[:, 1] - surfaces.points[:, 0]).T)
    sine = np.divide(chord, 2 * surfaces.radii, out=np.zeros(len(chord)), where=surfaces.radii > 0)
    own, least, most = np.arcsin(np.minimum(sine, 1)).reshape(3, -1)  # half of each arc's angle
    reach = step * np.maximum(first, _GROWN * _scales(best))
    is_near = np.abs(best[:, None] - best) < reach[:, None]
    room = np.maximum(most - least, _LEAST_ROOM * own)
    is_alike = np.abs(own[:, None] - own) < (reach[:, SHARE] * room)[:, None]
    floors = thrice.floors[: len(best)]
    gives_way = (best[:, SHARE, None] < _CLEAR) & ((most[:, None] <= most) | (floors == 0))
    return is_near[:, :, :SHARE].all(axis=2) & np.where(
        floors[:, None] == floors, is_near[:, :, SHARE] | is_alike, is_alike & gives_way
    )
