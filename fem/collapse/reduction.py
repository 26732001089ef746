"""Strength reduction: follow the equilibrium path as the strengths fall, until the soil flows.

Each step prescribes some displacement and solves for the trial factor, so the path goes on past
its peak. Failure is read from that path, and never from an iteration that does not converge.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from fem.collapse.adaptivity import Options, Progress, adapt, first_body
from fem.collapse.body import INNER_POINTS
from fem.collapse.bounds import check_range
from fem.collapse.elements import Elements
from fem.collapse.increments import Point, Solid, Step
from fem.collapse.problem import CollapseError, NoCollapse, Problem
from fem.collapse.results import Reduction, State, Stresses, grid_of, mechanism_of, stresses_of
from fem.collapse.roots import Factor
from meshing.mesh import Floats

# With less dilation than friction, a thinner band is a weaker one, and no mesh is fine enough.
_ASSOCIATED_GAP, _OTHER_GAP = 0.03, 0.05
_MOST_ELEMENTS = 4000
_WITHOUT_DILATION = 0.7  # the least share of the lower bound that a soil keeps
_START = 0.45  # the logarithm of the lower bound over the first trial factor
_LEAST_GAIN, _RUNAWAY = 1e-3, 1.5  # failure: the factor gains less as the displacement grows so
_DROP = 0.015  # or it falls by this much
_LEAST_DISPLACEMENT = 0.25  # at failure, over the elastic one under the loads
_OVER_THE_BOUND = 0.005  # no true equilibrium has a factor above the upper bound
_LONGEST_RISE = 0.06
_MOST_STEPS = 400


def strength_reduction(
    problem: Problem,
    options: Options | None = None,
    progress: Progress | None = None,
    on_step: Callable[[float, float], None] | None = None,
    enough: float = math.inf,
) -> Reduction:
    """The factor that divides c, tan φ and tan ψ when an elastic-plastic section fails.

    Args:
        problem: the section and its loads.
        options: how far limit analysis refines the mesh. The default tolerance is 3 %, or 5 %
            if some soil has less dilation than friction.
        progress: is told of each mesh.
        on_step: is told each step's trial factor and greatest displacement.
        enough: raise NoCollapse, and save the work, if the factor is surely above this.
    """
    options = options or Options()
    body = first_body(problem, options)
    is_associated = bool(body.strength.is_associated.all())
    options = replace(
        options,
        tolerance=options.tolerance or (_ASSOCIATED_GAP if is_associated else _OTHER_GAP),
        max_elements=options.max_elements or _MOST_ELEMENTS,
    )
    tell = progress or (lambda *_: None)
    enough /= _WITHOUT_DILATION
    found = adapt(body, Factor(problem.kh), options, tell, enough=enough, even=not is_associated)
    check_range(found)
    if math.exp(found.lower.estimate) > enough:
        raise NoCollapse(f"the lower bound on the factor of safety is over {enough:.3g}")
    solid, start = (
        Solid(found.elements),
        max(found.lower.estimate, found.upper.estimate - 0.1) - _START,
    )

    points, curve = [], []
    for point in _path(solid, min(start, 0.0), found.upper.estimate):
        if point.is_balanced:
            points.append(point)
            curve.append(
                (math.exp(point.log_factor), np.hypot(*_displacement(solid, point).T).max())
            )
            if on_step:
                on_step(*curve[-1])
    peak = max(points, key=lambda one: one.log_factor)
    factor = math.exp(peak.log_factor)
    return Reduction(
        factor_of_safety=factor,
        curve=np.array(curve),
        grid=grid_of(found.elements),
        mechanism=mechanism_of(found.elements, point.moved, _at_corners(point), factor),
        stresses=_stresses(solid, peak),
        working=_working(solid, points, found.upper.estimate) if factor >= 1 else None,
        mesh_gap=math.expm1(found.gap),
        is_associated=is_associated,
        crumb=found.crumb,
    )


def _path(solid: Solid, start: float, ceiling: float) -> Iterator[Point]:
    """States under the full load, from a first factor's logarithm until the soil has failed.

    With less dilation than friction the soil may snap from one state to another. A step that
    fails is tried again, shorter and with some viscosity, which then fades to a trace.
    """
    first = point = _loaded(solid, start)
    yield point
    unit = solid.extent(solid.elastic_displacement)
    moved, rise, viscosity = 0 * point.moved, _LONGEST_RISE, 0.0
    best, moved_at_best = -math.inf, 0.0
    for _ in range(_MOST_STEPS):
        size = solid.extent(moved)
        momentum = solid.masses * moved
        control = momentum * (size / (momentum @ moved) / unit) if size else None
        step = Step(moved, point.log_factor + rise, control=control, viscosity=viscosity)
        reached = solid.advance(point, step)
        if reached is None:
            moved, rise, viscosity = moved / 2, rise / 2, min(4 * viscosity or 1e-3, 0.3)
            continue
        if reached.log_factor > ceiling + _OVER_THE_BOUND:
            reached = replace(reached, is_balanced=False)
        rise, moved, point = reached.log_factor - point.log_factor, reached.moved, reached
        yield point

        travel = solid.extent(point.displacement - first.displacement) / unit
        if point.log_factor > best + _LEAST_GAIN:
            if point.is_balanced:
                best, moved_at_best = point.log_factor, travel
        elif travel > _LEAST_DISPLACEMENT and (
            travel > _RUNAWAY * moved_at_best or point.log_factor < best - _DROP
        ):
            return
        growth = min(
            2.0 if point.iterations <= 3 else 1.4 if point.iterations <= 7 else 1.0,
            max(travel / 4, 0.03) * unit / (solid.extent(moved) or 1e-300),
            max(_LONGEST_RISE, (ceiling - _START - point.log_factor) / 2) / (abs(rise) or 1e-300),
        )
        moved, rise = growth * moved, growth * rise
        if viscosity > 5e-4 or not point.is_balanced:
            viscosity /= 4
    raise CollapseError(
        f"strength reduction could not follow the soil beyond a factor of "
        f"{math.exp(point.log_factor):.3g}; try more dilation or a coarser mesh, or limit analysis"
    )


def _loaded(solid: Solid, log_factor: float) -> Point:
    """Put on all the loads together, in as few steps as will do."""
    point, share, viscosity = solid.at_rest(log_factor), 1.0, 0.0
    rate = solid.elastic_displacement
    for _ in range(_MOST_STEPS // 8):
        share = min(share, 1 - point.load)
        step = Step(share * rate, log_factor, point.load + share, viscosity=viscosity)
        if (reached := solid.advance(point, step)) is None:
            share, viscosity = share / 2, min(max(4 * viscosity, 1e-2), 0.3)
            continue
        if reached.load >= 1 and reached.is_balanced:
            return reached
        point, rate = reached, reached.moved / (share or 1.0)
        share, viscosity = 2 * share, viscosity / 4
    raise CollapseError(
        f"strength reduction found no equilibrium at its first factor, {math.exp(log_factor):.3g}; "
        "try more dilation or a coarser mesh, or limit analysis"
    )


def _working(solid: Solid, points: list[Point], ceiling: float) -> State | None:
    """At a factor of 1, with nothing to hold the slopes that face the other way."""
    body = solid.elements.body
    states: Iterator[Point] = iter(points)
    if len(body.restrained):
        solid = Solid(Elements(replace(body, restrains=False)))
        states = _path(solid, points[0].log_factor, ceiling)
    try:
        point = _at_full_strength(solid, states)
    except CollapseError:  # another slope fails first
        return None
    if point is None:
        return None
    radius = solid.surface(0.0, point.stresses).radius(point.stresses[:, 0])
    used = np.hypot(*point.stresses[:, 1:].T).reshape(-1, 3).sum(axis=1)
    mobilised = used / np.maximum(radius.reshape(-1, 3).sum(axis=1), 1e-12)
    return State(_displacement(solid, point), _stresses(solid, point), np.minimum(mobilised, 1))


def _at_full_strength(solid: Solid, states: Iterator[Point]) -> Point | None:
    before = next(states)
    if before.log_factor == 0:
        return before
    for after in states:
        if after.log_factor >= 0:
            share = before.log_factor / (before.log_factor - after.log_factor)
            guess = share * (after.displacement - before.displacement)
            # Stronger soil carries the next state's stresses too, so that will do at need.
            return solid.advance(before, Step(guess, 0.0)) or after
        before = after
    return None


def _displacement(solid: Solid, point: Point) -> Floats:
    body = solid.elements.body
    return solid.elements.at_nodes(point.displacement) * body.length * body.stress / solid.modulus


def _at_corners(point: Point) -> Floats:
    return (np.linalg.inv(INNER_POINTS) @ point.stresses.reshape(-1, 3, 3)).reshape(-1, 3)


def _stresses(solid: Solid, point: Point) -> Stresses:
    return stresses_of(solid.elements.body, _at_corners(point))
