"""Explore each direction, and gather the minima, trials and warnings."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import fields
from functools import cache

import numpy as np

from lem.analysis import Analysis
from lem.kernels import status
from lem.results import SearchResult, Solution, StabilityError, Trials
from lem.searching.batches import Batch, Candidates, join, local_minima
from lem.searching.circles import polish_circles, search_circles
from lem.searching.fixed import search_block_grids, search_entry_exit, search_grid
from lem.searching.interfaces import interfaces_of
from lem.searching.polylines import search_polylines
from lem.searching.space import Space
from lem.searching.specs import (
    BlockSearch,
    CircularSearch,
    GridSearch,
    NoncircularSearch,
    SearchSpec,
)
from lem.searching.unsolved import UNCERTAIN, borders_on_unsolved
from lem.searching.warnings import (
    review_bishop,
    review_line_loads,
    review_load_edges,
    review_place,
    review_polyline,
    review_rejected,
)
from lem.solution import solve_fully
from lem.surfaces import Direction

_MOST_MINIMA = 5
# Minima are distinct if they lie this share of their size apart.
_DISTINCT = 0.2
# A slide is shallow if its depth is at most this share of its length.
_SHALLOW = 0.03
_SAME_FACTOR = 5e-4


class Exploration:
    """What a search has tried in each direction, and the local minima that it found."""

    def __init__(self, analyses: Sequence[Analysis], spec: SearchSpec) -> None:
        self.spec, self.spaces = spec, {}
        for analysis in analyses:
            lines = interfaces_of(analysis) if isinstance(spec, NoncircularSearch) else ()
            self.spaces[analysis.frame.direction] = Space(analysis, spec.limits, lines)
        self._circles: dict[Direction, Candidates] = {}
        self.found = {way: self._explore(space) for way, space in self.spaces.items()}

    def least_circle_at(self, kh: float, kv: float) -> Solution | None:
        """Follow each minimum of a search for circles to a slightly different earthquake."""
        found = []
        for way, circles in self._circles.items():
            space = self.spaces[way].shaken(kh, kv)
            found += _distinct([polish_circles(space, circles)[1]])
        least = min(found, key=lambda batch: batch.factors[0], default=None)
        return solve_fully(least.analysis, least.surfaces) if least else None

    def absorb(self, narrower: "Exploration") -> None:
        """Take in what a search within narrower limits has found."""
        for way, space in self.spaces.items():
            space.log += narrower.spaces[way].log
            self.found[way] += narrower.found[way]

    def result(self, most: int = _MOST_MINIMA) -> SearchResult:
        """With so many minima. Raises StabilityError if there is none that can be trusted."""
        spec, logs = self.spec, {way: join(space.log) for way, space in self.spaces.items()}
        rejected = _count_rejected(list(logs.values()), spec)
        found = [one for batches in self.found.values() for one in _distinct(batches)]
        candidates = sorted(found, key=lambda batch: batch.factors[0])[:_MOST_MINIMA]
        if not candidates:
            raise StabilityError(_why_none(rejected))

        minima = _solve_minima(candidates[:most], logs)
        critical, shallow = minima[0], _is_shallow(minima[0])
        is_block = isinstance(spec, BlockSearch)  # it has no circles to be held against
        warnings: tuple[str, ...] = (
            *review_place(self.spaces[critical.direction], spec, critical, shallow),
            *review_load_edges(self.spaces[critical.direction], logs[critical.direction], critical),
            *review_line_loads(self.spaces[critical.direction], critical),
            *(() if is_block else review_polyline(logs[critical.direction], critical)),
            *review_bishop(candidates[0], critical),
            *review_rejected(list(logs.values()), spec, critical),
        )
        if isinstance(spec, NoncircularSearch) and self._is_uncertain(candidates):
            warnings += (UNCERTAIN,)
        trials = _admissible(list(logs.values()))
        return SearchResult(critical, minima, trials, rejected, shallow, warnings)

    def _is_uncertain(self, minima: list[Batch]) -> bool:
        analysis = minima[0].analysis
        rivals = join([one for one in minima if one.analysis is analysis])
        return borders_on_unsolved(self.spaces[analysis.frame.direction], rivals)

    def _explore(self, space: Space) -> list[Batch]:
        spec = self.spec
        if isinstance(spec, CircularSearch):
            self._circles[space.analysis.frame.direction], arcs = search_circles(space)
            return [arcs]
        if isinstance(spec, NoncircularSearch):
            return search_polylines(space)
        if isinstance(spec, BlockSearch):
            return [search_block_grids(space, spec)]
        if isinstance(spec, GridSearch):
            return [search_grid(space, spec)]
        return [search_entry_exit(space, spec)]


def _distinct(found: list[Batch]) -> list[Batch]:
    """The lowest surface of each valley in one direction, as batches of one."""
    singles = [
        batch.take(row)
        for batch in found
        for row in local_minima(batch, _DISTINCT)[:_MOST_MINIMA, None]
    ]
    return [singles[index] for index in local_minima(join(singles), _DISTINCT)] if singles else []


def _solve_minima(candidates: list[Batch], logs: dict[Direction, Batch]) -> tuple[Solution, ...]:
    """Solve each in full. The shallow slides of one face count as one, the largest."""
    minima: dict[tuple[object, ...], Solution] = {}

    @cache
    def largest(way: Direction, row: int) -> Solution:
        return solve_fully(logs[way].analysis, logs[way].take(np.array([row])).surfaces)

    for candidate in candidates:
        solution = solve_fully(candidate.analysis, candidate.surfaces)
        way = solution.direction
        if _is_shallow(solution) and (row := _largest_alike(logs[way], solution)) is not None:
            solution = largest(way, row) if _is_shallow(largest(way, row)) else solution
        minima.setdefault((solution.direction, solution.entry, solution.exit), solution)
    return tuple(sorted(minima.values(), key=lambda solution: solution.factor_of_safety))


def _is_shallow(solution: Solution) -> bool:
    length = solution.slices.base_length
    is_cohesionless = length[solution.slices.cohesion > 0].sum() <= 0.01 * length.sum()
    return bool(is_cohesionless and solution.depth <= _SHALLOW * length.sum())


def _largest_alike(log: Batch, solution: Solution) -> int | None:
    """The longest shallow circle with this factor: size does not matter to an infinite slope."""
    run, rise = (log.surfaces.points[:, 1] - log.surfaces.points[:, 0]).T
    length = np.hypot(run, rise)
    is_alike = np.abs(log.factors / solution.factor_of_safety - 1) <= _SAME_FACTOR
    is_alike &= (log.surfaces.radii > 0) & (log.outcomes["depth"] <= _SHALLOW * length)
    return int(np.argmax(np.where(is_alike, length, 0))) if is_alike.any() else None


def _count_rejected(logs: list[Batch], spec: SearchSpec) -> dict[str, int]:
    codes = [log.outcomes["status"] for log in logs]
    if isinstance(spec, GridSearch):  # each circle was tried both ways, and counts once
        codes = [np.where(codes[0] == status.NOT_DOWNHILL, codes[-1], codes[0])]
    elif any((found != status.NOT_DOWNHILL).any() for found in codes):
        codes = [found[found != status.NOT_DOWNHILL] for found in codes]
    counts = Counter(dict(enumerate(np.bincount(np.concatenate(codes)).tolist())))
    return {
        status.REASONS[code]: count
        for code, count in counts.most_common()
        if count and code != status.ADMISSIBLE
    }


def _why_none(rejected: dict[str, int]) -> str:
    if not rejected:
        return (
            "No slip surface fits the limits: no entry lies upslope of an exit, in this direction."
        )
    reasons = "; ".join(f"{count} because {reason}" for reason, count in rejected.items())
    return f"Every trial surface was rejected: {reasons}."


def _admissible(logs: list[Batch]) -> Trials:
    kept = [log.take(np.flatnonzero(np.isfinite(log.factors))) for log in logs]
    parts = [batch.analysis.trials(batch.surfaces, batch.outcomes) for batch in kept]
    return Trials(
        *(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Trials))
    )
