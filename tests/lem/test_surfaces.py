"""Given surfaces: where they end, why they are rejected, and the roots in λ."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

import lem
from tests.lem.slopes import (
    RIGOROUS,
    WATER,
    factor,
    field_of,
    least,
    random_slope,
    simple,
    slope_of,
    soil,
    transformed,
)

CIRCLE = lem.Circle((12, 20), 24)
ROCK = lem.Soil(25, lem.Impenetrable())


def on_rock(top=-2.0):
    above = [(-30, top), (50, top), (50, 0), (20, 0), (0, 10), (-30, 10)]
    return slope_of([above, [(-30, -3), (50, -3), (50, top), (-30, top)]], [soil(), ROCK])


@pytest.mark.parametrize(
    ("slope", "surface", "reason"),
    [
        (simple(), lem.Circle((10, 40), 5), "does not cut the ground"),
        (simple(), lem.Circle((12, 20), 31), "leaves the section"),
        (simple(), lem.Circle((-12, 40), 42), "leaves the section"),
        (simple(), lem.Circle((8, 7), 12), "overhangs"),
        (simple(), lem.Circle((35, 5), 8), "nothing drives"),
        (simple(crack=lem.Crack(15)), CIRCLE, "tension crack"),
        (simple(), lem.Polyline([(-5, 10), (5, 9), (10, 0), (25, 0.1)]), "comes out of the ground"),
        (simple(), lem.Polyline([(-5, 10), (10, 0)]), r"ends below the ground, at \(10, 0\)"),
        (simple(), lem.Polyline([(-5, 10), (5, 3), (5, 0), (20, 0)]), "vertical only at its entry"),
        (simple(), lem.Polyline([(-5, 20), (30, 20)]), "does not cut the ground"),
    ],
)
def test_a_rejected_surface_has_a_reason(slope, surface, reason):
    with pytest.raises(lem.StabilityError, match=reason):
        factor(slope, "bishop", surface)


def test_a_given_surface_with_a_small_m_alpha_has_its_factor_and_a_warning():
    """With no friction, Janbu's F is Σ c b / cos²α over Σ W tan α, whatever mα is."""
    steep = lem.Polyline([(-10, 10), (4, -4), (21, -4), (21.4, 0)])
    solution = lem.solve(simple(soil(30, 0)), lem.Method("janbu"), steep)
    resisting = 30 * (14 * 2 + 17 + 0.4 * 101)
    driving = 20 * (14 * 14 / 2 - 4 * 2 / 2) - 20 * 0.4 * 4 / 2 * 10
    assert solution.factor_of_safety == pytest.approx(resisting / driving)
    assert any("mα is below" in text for text in solution.warnings)


def test_a_search_rejects_a_steep_exit_for_its_m_alpha():
    spec = lem.GridSearch([(10, 1), (12, 20)], tangent_levels=[-6])
    low = slope_of([[(-30, -10), (50, -10), (50, 0), (12, 0), (10, 1), (-30, 1)]], [soil(30, 0)])
    assert any("mα is below" in why for why in lem.search(low, lem.Method("bishop"), spec).rejected)


@pytest.mark.parametrize(("level", "force"), [(8.5, 0), (6, 80)])
def test_reinforcement_holds_only_below_the_crack(level, force):
    bar = lem.Reinforcement((20 - 2 * level, level), (-25, level), 80)
    bare = simple(crack=lem.Crack(3))
    solution = lem.solve(replace(bare, reinforcement=[bar]), lem.Method("bishop"), CIRCLE)
    assert solution.reinforcement[0].force == force
    assert (solution.factor_of_safety == factor(bare, "bishop", CIRCLE)) == (force == 0)


def test_a_base_rounded_below_a_fine_mesh_still_has_its_pressure():
    nodes = [(x, y) for y in (-10, -10 + 1e-5, 10) for x in (-30, 50)]
    triangles = [(0, 1, 3), (0, 3, 2), (2, 3, 5), (2, 5, 4)]
    dry = lem.PressureField(nodes, triangles, np.zeros(6))
    deep = lem.Polyline([(-20, 10), (0, -10 - 5e-7), (20, -10 - 5e-7), (40, 0)])
    assert factor(simple(water=dry), "janbu", deep) == pytest.approx(
        factor(simple(), "janbu", deep)
    )


def test_a_surface_outside_the_pressure_mesh_is_rejected():
    upper = lem.Section([shapely.box(-30, 0, 50, 10)])
    slope = simple(water=field_of(upper, lambda x, y: -y, spacing=5))
    with pytest.raises(lem.StabilityError, match="leaves the mesh"):
        factor(slope, "bishop", CIRCLE)


def test_a_circle_follows_the_top_of_rock():
    solution = lem.solve(on_rock(), lem.Method("spencer"), CIRCLE)
    x, y = solution.points.T
    assert y == pytest.approx(np.maximum(20 - np.sqrt(24**2 - (x - 12) ** 2), -2))
    assert solution.lowest == pytest.approx(-2)
    traced = factor(simple(), "spencer", lem.Polyline(solution.points))
    assert solution.factor_of_safety == pytest.approx(traced, rel=1e-4)


def test_a_slide_ends_where_the_rock_is_bare():
    fill, rock = [(-30, 0), (20, 0), (0, 10), (-30, 10)], [(-30, -9), (50, -9), (50, 0), (-30, 0)]
    assert lem.solve(
        slope_of([fill, rock], [soil(), ROCK]), lem.Method(), CIRCLE
    ).exit == pytest.approx((20, 0))


def test_an_arc_may_be_named_by_the_ends_of_a_slide_that_follows_rock():
    fill, rock = [(-30, 0), (20, 0), (0, 10), (-30, 10)], [(-30, -9), (50, -9), (50, 0), (-30, 0)]
    slope = slope_of([fill, rock], [soil(), ROCK])
    arc = replace(CIRCLE, between=(12 - np.sqrt(24**2 - 10**2), 20))
    assert factor(slope, "bishop", arc) == pytest.approx(factor(slope, "bishop", CIRCLE))
    with pytest.raises(lem.StabilityError, match="does not cut the ground"):
        factor(simple(), "bishop", arc)


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize(
    ("run", "points", "head", "tail", "force"),
    [
        (20, [(-10, 10), (0, 0), (20, 0)], (20, 0), (-5, 0), 0),  # along the bar
        (20, [(-10, 10), (0, 0), (20, 0)], (10, 5), (-5, 5), 0),  # through its tail
        (20, [(-10, 10), (0, 0), (10, -4), (30, 0)], (20, 0), (-15, 0), 80),  # at a bend
        (0, [(-10, 10), (5, -5), (20, -5), (30, 0)], (0, 5), (-15, 5), 80),  # through the toe
    ],
)
def test_rounding_does_not_decide_what_a_surface_touches(run, points, head, tail, force, mirror):
    slope = simple(run=run, reinforcement=[lem.Reinforcement(head, tail, 80)])
    exact = factor(slope, "janbu", lem.Polyline(points))
    for shift in np.random.default_rng(0).uniform(0, 1, (8, 2)):
        moved, move = transformed(slope, mirror, shift, length=1 / 0.3048)
        solution = lem.solve(moved, lem.Method("janbu"), lem.Polyline(move(points)))
        assert solution.reinforcement[0].force * 0.3048 == pytest.approx(force)
        assert solution.factor_of_safety == pytest.approx(exact)


def test_suction_that_curves_along_the_ground_makes_no_pond():
    def pressure(_, y):
        return WATER * (2 - y) * np.maximum(y - 1, 1)

    slope = simple()
    slope = replace(slope, water=field_of(slope.section, pressure, spacing=0.7))
    slices = lem.solve(slope, lem.Method("bishop"), CIRCLE).slices
    is_dry = slices.top_right >= 2.1
    assert is_dry.any()
    assert not slices.forces["water"].vertical[is_dry].any()
    exit_ = 12 + np.sqrt(24**2 - 20**2)
    pool = WATER * (4 * 2 / 2 + (exit_ - 20) * 2)
    assert -slices.forces["water"].vertical.sum() == pytest.approx(pool, rel=1e-3)


def test_side_forces_that_lean_backward_under_a_far_face_are_doubted():
    dam = slope_of([[(-24, 0), (20, 0), (0, 10), (-4, 10)]], [soil()])
    for points, is_doubted in (
        ([(-11, 6.5), (-4, 0), (20, 0)], True),
        ([(-3, 10), (7, 0), (20, 0)], False),
    ):
        warnings = lem.solve(dam, lem.Method("corps"), lem.Polyline(points)).warnings
        assert any("Janbu's method gives" in text for text in warnings) == is_doubted


def test_a_wall_stops_a_circle_but_not_one_that_passes_under_it():
    wall, whole = shapely.box(10, -2, 11, 4), simple().section.zones[0]
    slope = replace(
        simple(),
        section=lem.Section([whole - wall, wall]),
        soils=[soil(), replace(ROCK, unit_weight=20)],
    )
    assert factor(slope, "bishop", CIRCLE) == pytest.approx(
        factor(simple(), "bishop", CIRCLE), rel=1e-4
    )
    with pytest.raises(lem.StabilityError, match="impenetrable"):
        factor(slope, "bishop", lem.Circle((12, 20), 20))


def test_a_cavity_weighs_nothing_and_carries_no_surface():
    slope = replace(
        simple(), section=lem.Section([simple().section.zones[0] - shapely.box(4, 1, 6, 3)])
    )
    solid, hollow = (
        lem.solve(one, lem.Method("bishop", slices=500), CIRCLE) for one in (simple(), slope)
    )
    assert solid.weight - hollow.weight == pytest.approx(4 * 20, abs=0.02)
    with pytest.raises(lem.StabilityError, match="leaves the section"):
        factor(slope, "bishop", lem.Circle((12, 20), 19.5))


def test_a_rounded_toe_circle_ends_at_the_toe():
    """Taylor's critical circle for a vertical cut, whose stability number is 3.83."""
    solution = lem.solve(
        simple(soil(50, 0), run=0), lem.Method("bishop"), lem.Circle((14.07, 22.05), 26.157)
    )
    assert solution.exit == pytest.approx((0, 0), abs=0.01)
    assert solution.factor_of_safety == pytest.approx(3.83 * 50 / 200, rel=1e-3)


def test_a_corner_above_a_circle_is_no_toe():
    slope = simple(run=0, crack=lem.Crack(2, 1))
    assert lem.solve(slope, lem.Method("bishop"), lem.Circle((4, 9), 8)).exit[1] == pytest.approx(
        9 - 48**0.5
    )
    with pytest.raises(lem.StabilityError):
        factor(simple(crack=lem.Crack(2, 1)), "bishop", lem.Circle((0.5, 9), 1))


def test_a_polyline_is_cut_or_continued_to_the_ground():
    exact = factor(simple(), "spencer", lem.Polyline([(-6, 10), (6, -2), (20, -2), (24, 0)]))
    for points in (
        [(-9, 13), (6, -2), (20, -2), (30, 3)],
        [(23.9, -0.05), (20, -2), (6, -2), (-5.95, 9.95)],
    ):
        assert factor(simple(), "spencer", lem.Polyline(points)) == pytest.approx(exact)


def test_a_mass_does_not_slide_uphill_unless_shaken_that_way():
    with pytest.raises(lem.StabilityError, match="nothing drives"):
        lem.solve(simple(), lem.Method(), CIRCLE, "left")
    assert lem.solve(simple(kh=0.6), lem.Method("bishop"), CIRCLE, "left").direction == "left"


@pytest.mark.parametrize("name", RIGOROUS)
def test_the_lambda_curves_start_at_bishop_and_janbu_and_cross_at_the_solution(name):
    solution = lem.solve(simple(), lem.Method(name), CIRCLE)
    curves = lem.lambda_curves(simple(), lem.Method(name), CIRCLE, lambdas=[0, solution.lambda_])
    assert curves.moment_factor == pytest.approx(
        [factor(simple(), "bishop", CIRCLE), solution.factor_of_safety]
    )
    assert curves.force_factor == pytest.approx(
        [factor(simple(), "janbu", CIRCLE), solution.factor_of_safety]
    )
    default = lem.lambda_curves(simple(), lem.Method(name), CIRCLE).lambdas
    assert default[0] < 0 < solution.lambda_ < default[-1]


@pytest.mark.parametrize("function", ["trapezoid", [(0, 0), (0.25, 1), (0.75, 1), (1, 0)]])
def test_side_functions(function):
    solution = lem.solve(simple(), lem.Method(side_function=function), CIRCLE)
    table = solution.slices
    position = (table.left[1:] - table.left[0]) / table.width.sum()
    expected = solution.lambda_ * np.minimum(4 * np.minimum(position, 1 - position), 1)
    assert table.side_shear[1:-1] / table.side_normal[1:-1] == pytest.approx(expected)


def test_tension_is_reported_and_a_crack_removes_it():
    slope = simple(soil(40, 10))
    assert any(
        "tension between" in text for text in lem.solve(slope, lem.Method(), CIRCLE).warnings
    )
    assert not lem.solve(replace(slope, crack=lem.Crack(4)), lem.Method(), CIRCLE).warnings


@pytest.mark.parametrize("seed", [21, 52, 79, 94, 119, 144, 174])
@pytest.mark.parametrize("name", RIGOROUS)
def test_a_search_finds_no_false_root(seed, name):
    """Each of these has roots far below Bishop's factor, from 1 % to 75 % of it."""
    slope = random_slope(seed)
    bishop = least(slope, "bishop", "right").critical.factor_of_safety
    assert least(slope, name, "right").critical.factor_of_safety > 0.84 * bishop


def test_a_search_fails_rather_than_hide_circles_that_it_cannot_solve():
    with pytest.raises(lem.StabilityError, match="add a tension crack"):
        least(random_slope(18), "spencer", "right")
