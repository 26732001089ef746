"""Limit analysis: bounds on the factor of safety and on the yield coefficient."""

import math

from fem.collapse.adaptivity import TOLERANCE, Options, Progress, Round, adapt, first_body
from fem.collapse.problem import CollapseError, NoCollapse, Problem
from fem.collapse.results import Bounds, Estimate, grid_of, mechanism_of, stresses_of
from fem.collapse.roots import Factor, Goal, Yield
from fem.errors import place

_SLACK = 0.03  # of the tolerance: how far from its root a bound is proved


def limit_analysis(
    problem: Problem,
    options: Options | None = None,
    progress: Progress | None = None,
    enough: float = math.inf,
) -> Bounds:
    """Bounds on the factor that divides c and tan φ at collapse, with associated flow.

    Args:
        problem: the section and its loads.
        options: how far to refine the mesh.
        progress: is told of each mesh.
        enough: stop refining once the lower bound is above this.
    """
    return _bounds(problem, Factor(problem.kh), options or Options(), progress, enough)


def yield_bounds(
    problem: Problem,
    options: Options | None = None,
    progress: Progress | None = None,
    enough: float = math.inf,
) -> Bounds:
    """Bounds on the kh at which the factor is 1. The arguments are those of `limit_analysis`.

    kv keeps its ratio to kh, or its value if the problem's kh is 0.
    """
    if problem.direction is None:
        raise ValueError("a yield coefficient needs a direction")
    return _bounds(problem, Yield(), options or Options(), progress, enough)


def check_range(found: Round) -> None:
    """Raise if the estimates are not both within the range that is searched."""
    low, high = found.lower.estimate, found.upper.estimate
    if isinstance(found.upper.goal, Yield):
        if high == math.inf:
            raise NoCollapse("the section stands at any kh up to 3")
        if low == -math.inf:
            raise CollapseError("the factor of safety is not surely above 1 without an earthquake")
    elif high == math.inf:
        raise NoCollapse("the factor of safety is over 1000: nothing drives the soil that way")
    elif low == -math.inf:
        where = place(found.weakest)
        raise CollapseError(
            f"no stresses can hold the soil near {where}. A soil "
            "without cohesion or tension cannot stand at a vertical face, at the edge of a load, "
            "or where water lifts it. Give it some cohesion, or set a least depth"
        )


def _bounds(
    problem: Problem, goal: Goal, options: Options, progress: Progress | None, enough: float
) -> Bounds:
    meshes: list[Estimate] = []

    def note(elements: int, lower: float, upper: float) -> None:
        meshes.append(Estimate(elements, lower, upper))
        if progress:
            progress(elements, lower, upper)

    found = adapt(first_body(problem, options), goal, options, note, enough=enough)
    check_range(found)
    slack = _SLACK * min(options.tolerance or TOLERANCE, TOLERANCE)
    low, high = found.lower.prove(-1, slack), found.upper.prove(1, slack)
    if low is None or high is None or low > high:
        raise CollapseError(
            "the solver's answer did not pass the checks of a bound; try another mesh size, and "
            "look for a sliver among the zones"
        )
    count = len(found.body.areas)
    meshes = [mesh for mesh in meshes if mesh.elements < count]
    meshes.append(Estimate(count, goal.value(low), goal.value(high)))
    moving = found.upper.trial
    velocities = moving.multipliers * found.elements.row_scale
    return Bounds(
        lower=goal.value(low),
        upper=goal.value(high),
        meshes=tuple(meshes),
        grid=grid_of(found.elements),
        mechanism=mechanism_of(found.elements, velocities, moving.stresses, moving.factor),
        stresses=stresses_of(found.body, found.lower.trial.stresses),
        crumb=found.crumb,
        overstressed=None if found.crumb else found.overstressed_at,
    )
