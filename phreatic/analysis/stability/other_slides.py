"""What a case's searches found beside their minimum: the deep slide, and one on a weak layer."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import lem
from phreatic.results.slides import DeepSlide, Minimum, SlipSurface


class OtherSlides:
    """`searches` holds those of each time; a case on a given surface has none."""

    def __init__(self, searches: Mapping[float | None, Sequence[lem.SearchResult]]) -> None:
        self._searches = searches

    def deep_at(self, time: float | None) -> DeepSlide | None:
        """The least of one time. If a search found none, a lower one may be hidden."""
        found = [search.deep for search in self._searches[time] if search.deep]
        if not found or len(found) < len(self._searches[time]):
            return None
        least = min(found, key=_factor)
        return DeepSlide(**dict(minimum_of(least)), direction=least.direction, time=time)

    @cached_property
    def deep(self) -> DeepSlide | None:
        found = [self.deep_at(time) for time in self._searches]
        return min(filter(None, found), key=_factor) if all(found) else None

    @cached_property
    def on_weak_layer(self) -> lem.Solution | None:
        """The lowest such slide, unless a circle of its depth is lower at another time."""
        searches = [search for some in self._searches.values() for search in some]
        least, found = min((_factor(search.critical) for search in searches), default=0.0), []
        for search in searches:
            if slide := search.weak_layer:
                rival = self.deep if slide.depth >= 0.999 * search.deep_depth else None
                if _factor(slide) < (_factor(rival) if rival else least):
                    found.append(slide)
        return min(found, key=_factor, default=None)

    def warnings(self, search: lem.SearchResult, unit: str) -> Iterator[str]:
        """Beside the search that found the case's minimum. `unit` is that of length."""
        critical = search.critical
        if weak := self.on_weak_layer:
            by = "" if weak.method == critical.method else " by Spencer's method"
            than = "any" if _factor(weak) < _factor(critical) else "any deep"
            yield (
                f"A slide along a thin weak layer has a factor of {_factor(weak):.3f}{by}, lower"
                f' than {than} circle. Use search.type = "noncircular".'
            )
        if search.shallow:
            yield "The minimum is a shallow slide in cohesionless soil."
        if (deep := self.deep) and critical.depth < 0.999 * search.deep_depth:
            is_on_limit = deep.surface.depth < 1.01 * search.deep_depth
            yield (
                f"The minimum is only {critical.depth:.2g} {unit} deep. Of the slides at least"
                f" {search.deep_depth:.3g} {unit} deep, the worst has a factor of"
                f" {_factor(deep):.3f}{', and is just that deep' if is_on_limit else ''}."
                " To judge that one, set search.min_depth."
            )


def surface_of(solution: lem.Solution) -> SlipSurface:
    return SlipSurface(
        center=solution.center,
        radius=solution.radius,
        points=solution.points.tolist(),
        entry=solution.entry,
        exit=solution.exit,
        depth=solution.depth,
    )


def minimum_of(solution: lem.Solution) -> Minimum:
    return Minimum(factor_of_safety=solution.factor_of_safety, surface=surface_of(solution))


def _factor(slide: lem.Solution | Minimum) -> float:
    return slide.factor_of_safety
