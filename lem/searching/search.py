"""A whole search: the least factor, the least deep slide, and any thin weak layer."""

from dataclasses import replace

import numpy as np

from lem._checks import require
from lem.analysis import Analysis, directions_of
from lem.kernels.records import AFTER, SOIL
from lem.methods import Method
from lem.overhangs import refuse_overhangs
from lem.results import SearchResult, Solution, StabilityError
from lem.searching.ground import relief_of
from lem.searching.minima import Exploration
from lem.searching.specs import BlockSearch, NoncircularSearch, SearchSpec
from lem.searching.unsolved import UNCERTAIN
from lem.searching.weak_layers import slide_on_weak_layer
from lem.slope import Slope
from lem.surfaces import Direction

# A slide is deep from this share of the ground's relief, or of the greatest depth of soil.
_OF_RELIEF = 0.1
_OF_SOIL = 0.5


def search(
    slope: Slope,
    method: Method,
    spec: SearchSpec,
    direction: Direction | None = None,
    workers: int = 1,
) -> SearchResult:
    """The critical surface in one direction, or the worse of both. It is always the same.

    Raises:
        StabilityError: if no surface within the limits has an admissible factor, or if a slide
            could leave under an overhang.
    """
    analyses = _analyses(slope, method, spec, direction, workers)
    explored = Exploration(analyses, spec)
    result, depth = _result(explored, analyses), spec.limits.deep_depth
    depth = min(_deep_depth(analyses[0]), spec.limits.deep_cap) if depth is None else depth
    deep: Solution | None = result.critical
    rivals = [(spec.limits, result.critical.factor_of_safety)]
    if result.critical.depth < depth - 100 * slope.section.tolerance:
        limits = replace(spec.limits, min_depth=depth)
        deeper = Exploration(analyses, replace(spec, limits=limits))
        try:
            found = deeper.result(most=1)
        except StabilityError as error:
            warning = (
                f"The minimum is a sliver, and no slide {depth:.3g} deep has a factor. {error}"
            )
            deep, result = None, replace(result, warnings=(*result.warnings, warning))
        else:
            deep = found.critical
            rivals.append((limits, deep.factor_of_safety))
            if deep.factor_of_safety < result.critical.factor_of_safety:
                explored.absorb(deeper)
                result = explored.result()
            if UNCERTAIN in found.warnings and UNCERTAIN not in result.warnings:
                result = replace(result, warnings=(*result.warnings, UNCERTAIN))
    weak = None
    if not isinstance(spec, NoncircularSearch | BlockSearch):
        weak = next(filter(None, (slide_on_weak_layer(analyses, *one) for one in rivals)), None)
    return replace(result, deep=deep, deep_depth=depth, weak_layer=weak)


def explore(
    slope: Slope, method: Method, spec: SearchSpec, direction: Direction | None, workers: int
) -> Exploration:
    """The same search, with no look at deep slides or weak layers."""
    return Exploration(_analyses(slope, method, spec, direction, workers), spec)


def _result(explored: Exploration, analyses: list[Analysis]) -> SearchResult:
    """A weak layer is often why circles have no solution, so a failure names it too."""
    try:
        return explored.result()
    except StabilityError as error:
        if isinstance(explored.spec, NoncircularSearch):
            raise
        if not (slide := slide_on_weak_layer(analyses, explored.spec.limits, np.inf)):
            raise
        raise StabilityError(
            f"{error} A slide along a thin weak layer has a factor of"
            f" {slide.factor_of_safety:.3f}; use a noncircular search."
        ) from None


def _analyses(
    slope: Slope, method: Method, spec: SearchSpec, direction: Direction | None, workers: int
) -> list[Analysis]:
    require(
        not (isinstance(spec, NoncircularSearch | BlockSearch) and method.needs_center),
        f"{method.name} balances only moments about a centre, so it cannot search non-circular"
        " surfaces: use spencer or morgenstern-price",
    )
    analyses = [Analysis(slope, method, way, workers) for way in directions_of(direction)]
    for analysis in analyses:
        refuse_overhangs(analysis, spec.limits.exit)
    return analyses


def _deep_depth(analysis: Analysis) -> float:
    strips, layers = analysis.problem.strips[AFTER], analysis.problem.layers[AFTER]
    soil = layers[layers["fill"] == SOIL]
    above = strips[soil["strip"]]
    at_left, width = above["ground"] - soil["bottom"], above["right"] - above["left"]
    at_right = at_left + (above["ground_slope"] - soil["bottom_slope"]) * width
    deepest = float(np.maximum(at_left, at_right).max())
    return min(_OF_RELIEF * relief_of(analysis.view), _OF_SOIL * deepest)
