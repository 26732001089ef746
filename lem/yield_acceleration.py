"""The yield coefficient: the kh that brings the factor of safety down to 1."""

from contextlib import suppress

from lem.analysis import Analysis
from lem.given_surfaces import factor_on, solve
from lem.methods import Method
from lem.results import Solution, StabilityError, YieldResult
from lem.searching.search import explore
from lem.searching.specs import SearchSpec
from lem.slope import Slope
from lem.surfaces import Circle, Direction, Polyline, Surface

_GREATEST_KY = 3.0
_FACTOR_TOLERANCE = 1e-7
# A search confirms ky if it finds no surface whose factor is lower than 1 by more than this.
_SEARCH_TOLERANCE = 2e-4
# A search whose least factor is this close to 1 has found the local minima that there are at ky.
_NEARLY = 0.02
_MOST_SEARCHES = 12


def yield_coefficient(
    slope: Slope,
    method: Method,
    surfaces: Surface | SearchSpec,
    direction: Direction | None = None,
    workers: int = 1,
    start: Solution | None = None,
) -> YieldResult:
    """ky on one surface, or its least value over a search. kv follows `Slope.shaken`.

    `start` is what the same search found at the slope's own kh. It saves the search without an
    earthquake, and `static_factor` may then be that of its surface.

    Raises:
        StabilityError: if the slope fails without an earthquake, or no kh makes it fail.
    """
    still = slope.shaken(0.0)
    if isinstance(surfaces, Circle | Polyline):
        static = _stable(solve(still, method, surfaces, direction))
        return YieldResult(*_yield_of(slope, static, 0.0), static.factor_of_safety, ())
    # A great downward kv could hold up a slide that fails without an earthquake.
    if start and (slope.kh == 0 or slope.kv <= slope.kh):
        with suppress(StabilityError):  # the search without an earthquake may tell why
            static = _stable(solve(still, method, start.surface, start.direction))
            return _least_yield(slope, static, surfaces, direction, workers)
    static = _stable(explore(still, method, surfaces, direction, workers).result(most=1).critical)
    return _least_yield(slope, static, surfaces, direction, workers)


def _least_yield(
    slope: Slope, static: Solution, spec: SearchSpec, direction: Direction | None, workers: int
) -> YieldResult:
    """The ky of any surface bounds the least from above.

    The critical surface at that kh has a lower one, and so on until the two agree.
    """
    try:
        ky, solution = _yield_of(slope, static, 0.0)
    except StabilityError:  # this surface loses its solution on the way; others may not
        ky, solution = min((static.factor_of_safety - 1) / 3, _greatest(slope)), static
    explored = None
    for _ in range(_MOST_SEARCHES):
        shaken = slope.shaken(ky)
        if not (critical := explored and explored.least_circle_at(ky, shaken.kv)):
            explored = explore(shaken, static.method, spec, direction, workers)
            found = explored.result(most=1)
            critical = found.critical
        if solution is not static and critical.factor_of_safety > 1 - _SEARCH_TOLERANCE:
            return YieldResult(ky, solution, static.factor_of_safety, found.warnings)
        # Side forces that lean backward mark a ragged edge of the roots, which is hard to follow.
        if abs(critical.factor_of_safety - 1) > _NEARLY or (critical.lambda_ or 0.0) < 0:
            explored = None
        ky, solution = _yield_of(slope, critical, ky)
    raise StabilityError("It does not settle from one search to the next.")


def _stable(static: Solution) -> Solution:
    if static.factor_of_safety < 1:
        raise StabilityError(
            f"The slope fails without an earthquake: its factor is {static.factor_of_safety:.3f}."
        )
    return static


def _greatest(slope: Slope) -> float:
    """The greatest kh to try, which is short of lifting the soil."""
    lifts = slope.kh and slope.kv < 0
    return min(_GREATEST_KY, -0.999 * slope.kh / slope.kv) if lifts else _GREATEST_KY


def _yield_of(slope: Slope, start: Solution, kh: float) -> tuple[float, Solution]:
    """ky on a surface that is solved at kh, and its solution there.

    It takes secant steps on 1/F, which is nearly linear in kh. A kh with no solution is too high.
    """
    analysis = Analysis(slope, start.method, start.direction)
    low, high, rise, factor = 0.0, _greatest(slope), 2.0, start.factor_of_safety
    for _ in range(60):
        excess = 1 / factor - 1
        if abs(excess) <= _FACTOR_TOLERANCE:
            return kh, solve(slope.shaken(kh), start.method, start.surface, start.direction)
        low, high = (max(low, kh), high) if excess < 0 else (low, min(high, kh))
        if high - low < 1e-9:
            break
        trial = kh - excess / rise if rise > 0 else high
        trial = trial if low < trial < high else (low + high) / 2
        try:
            factor = factor_on(analysis.shaken(trial, slope.shaken(trial).kv), start.surface)
        except StabilityError:
            low, high = (low, trial) if trial > kh else (trial, high)
            continue
        kh, rise = trial, (1 / factor - 1 - excess) / (trial - kh)
    raise StabilityError(f"The factor does not come to 1, and is {factor:.3f} at kh = {kh:.3f}.")
