"""Solve one stability load case."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import chain

import lem
from phreatic.analysis.stability.other_slides import OtherSlides, minimum_of, surface_of
from phreatic.analysis.stability.slopes import Task, method_of, slope_of, tasks_of
from phreatic.analysis.stability.trend import trend_warnings
from phreatic.analysis.stability.water_warnings import water_warnings
from phreatic.analysis.workspace import Workspace
from phreatic.design.geotextile import reinforcement_of
from phreatic.errors import AnalysisError
from phreatic.model.cases import LoadCase
from phreatic.model.partial_factors import label_of
from phreatic.results.formats import format_time
from phreatic.results.record import judged
from phreatic.results.slides import LayerForce, PileForce, SearchSummary, TimedFactor
from phreatic.results.stability import Mechanism, StabilityResult
from phreatic.units import LENGTH

NO_YIELD = "There is no yield coefficient. "
"""Starts the warning that gives the reason."""


@dataclass(frozen=True)
class _Attempt:
    """One time, sign of kv and direction of a load case, and its outcome."""

    slope: lem.Slope
    task: Task
    direction: lem.Direction | None
    solution: lem.Solution
    search: lem.SearchResult | None

    @property
    def factor(self) -> float:
        return self.solution.factor_of_safety


def solve_case(case: LoadCase, work: Workspace) -> StabilityResult:
    """The least factor over the case's times, signs of kv and directions."""
    source = work.model.seepage.get(case.water.seepage or "")
    sweep = source.times if source and case.water.time is None else None
    attempts = {time: _at_time(case, time, work) for time in sweep or [case.water.time]}
    time = min(attempts, key=lambda time: attempts[time][0].factor)
    worst = attempts[time][0]
    solution, search = worst.solution, worst.search

    others = OtherSlides({t: [a.search for a in some if a.search] for t, some in attempts.items()})
    weak = others.on_weak_layer
    required = case.shaking.required_factor
    is_complete = not (weak and required and weak.factor_of_safety < required)

    unit = LENGTH.unit(work.model.units)
    warnings = [*others.warnings(search, unit), *search.warnings] if search else []
    warnings += solution.warnings
    slopes = {at: tried[0].slope for at, tried in attempts.items()}
    warnings += water_warnings(case, slopes, time, solution, work)
    at_yield = None
    if case.settings.yield_coefficient:
        try:
            at_yield = _least_yield(case, chain.from_iterable(attempts.values()))
            warnings += (f"At the yield coefficient: {warning}" for warning in at_yield.warnings)
        except lem.StabilityError as error:  # the factor of safety still stands
            warnings.append(f"{NO_YIELD}{error}")
    history = [
        TimedFactor(
            time=t,
            factor_of_safety=attempts[t][0].factor,
            deep_factor_of_safety=slide.factor_of_safety if (slide := others.deep_at(t)) else None,
        )
        for t in sweep or ()
    ]
    warnings += trend_warnings(history)
    return StabilityResult(
        method=case.method,
        factor_of_safety=worst.factor,
        lambda_=solution.lambda_,
        direction=solution.direction,
        surface=surface_of(solution),
        weight=solution.weight,
        analysis=case.analysis,
        face=case.face,
        earthquake=case.shaking.earthquake,
        depth_ratio=case.shaking.depth_ratio,
        kh=worst.slope.kh,
        kv=worst.slope.kv,
        time=time,
        history=history or None,
        search=search and _summary(search, weak),
        deep=others.deep,
        reinforcement=_layers(solution, work),
        piles=_piles(solution, work),
        stage=case.settings.stage,
        strengths=case.settings.strengths,
        partial_factors=case.partial_factors and label_of(case.partial_factors),
        stage_factors=[f if math.isfinite(f) else None for f in solution.stage_factors] or None,
        yield_coefficient=at_yield and at_yield.ky,
        yield_surface=at_yield and surface_of(at_yield.solution),
        checks=judged("factor_of_safety", worst.factor, ">=", required, complete=is_complete),
        warnings=list(dict.fromkeys(warnings)),
    )._with(Mechanism(case.name, work.model, work.section, worst.slope, solution, search))


def _at_time(case: LoadCase, time: float | None, work: Workspace) -> list[_Attempt]:
    """Lowest factor first."""
    slope = slope_of(case, time, work)
    signs = (1, -1) if case.shaking.both_signs and slope.kv else (1,)
    try:
        attempts = [
            _attempt(replace(slope, kv=sign * slope.kv), method_of(case), task, direction)
            for sign in signs
            for direction, task in tasks_of(case, work)
        ]
    except lem.StabilityError as error:
        why = " ".join([str(error), *water_warnings(case, {time: slope}, time, None, work)])
        raise AnalysisError(why if time is None else f"at {format_time(time)}: {why}") from error
    return sorted(attempts, key=lambda attempt: attempt.factor)


def _attempt(
    slope: lem.Slope, method: lem.Method, task: Task, direction: lem.Direction | None
) -> _Attempt:
    if isinstance(task, lem.Circle | lem.Polyline):
        return _Attempt(slope, task, direction, lem.solve(slope, method, task, direction), None)
    found = lem.search(slope, method, task, direction)
    return _Attempt(slope, task, direction, found.critical, found)


def _least_yield(case: LoadCase, attempts: Iterable[_Attempt]) -> lem.YieldResult:
    """The attempt with the least factor usually has the least ky too, but need not."""
    method, staged = method_of(case), case.settings.staged_earthquake
    if staged:  # a static case was solved with no stages
        attempts = [replace(one, slope=replace(one.slope, staged=staged)) for one in attempts]
    worst, *others = sorted(attempts, key=lambda attempt: attempt.factor)
    least = _yield_of(worst, method)
    for other in others:
        if not _stands(other, method, least.ky):
            least = min(least, _yield_of(other, method), key=lambda result: result.ky)
    return least


def _yield_of(attempt: _Attempt, method: lem.Method) -> lem.YieldResult:
    """Circles along a thin weak layer are easily missed, so there it saves no search."""
    start = None if attempt.search and attempt.search.weak_layer else attempt.solution
    return lem.yield_coefficient(
        attempt.slope, method, attempt.task, attempt.direction, start=start
    )


def _stands(attempt: _Attempt, method: lem.Method, kh: float) -> bool:
    """Whether it surely has a factor of 1 or more at this kh: far quicker than finding its ky."""
    try:
        shaken = attempt.slope.shaken(kh)
        return _attempt(shaken, method, attempt.task, attempt.direction).factor >= 1
    except (lem.StabilityError, ValueError):  # no solution there, or kv lifts the soil
        return False


def _summary(search: lem.SearchResult, weak: lem.Solution | None) -> SearchSummary:
    return SearchSummary(
        surfaces=len(search.trials),
        rejected=dict(search.rejected),
        shallow=search.shallow,
        other_minima=[minimum_of(minimum) for minimum in search.minima[1:]],
        deep_depth=search.deep_depth,
        weak_layer=minimum_of(weak) if weak else None,
    )


def _layers(solution: lem.Solution, work: Workspace) -> list[LayerForce]:
    pairs = zip(reinforcement_of(work.model), solution.reinforcement, strict=True)
    return [
        LayerForce(
            name=layer.name or str(index),
            force=acting.force,
            governed_by=acting.governed_by,
            point=acting.point,
        )
        for index, (layer, acting) in enumerate(pairs)
    ]


def _piles(solution: lem.Solution, work: Workspace) -> list[PileForce]:
    return [
        PileForce(
            name=row.name or str(index),
            force=acting.force,
            force_per_pile=acting.force * row.spacing,
            governed_by=acting.governed_by,
            point=acting.point,
        )
        for index, (row, acting) in enumerate(zip(work.model.piles, solution.piles, strict=True))
    ]
