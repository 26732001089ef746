"""Loads, water and strengths on a plane and on an arc, where statics alone gives the factor."""

from dataclasses import replace
from math import acos, cos, hypot, radians, sin, sqrt, tan

import numpy as np
import pytest
from scipy.integrate import quad

import lem
from tests.lem.slopes import RIGOROUS, WATER, factor, field_of, level, simple, slope_of, soil

# A wedge behind a vertical cut 10 high: its base dips at 45° and its area is 50.
PLANE = lem.Polyline([(-10, 10), (0, 0)])
LENGTH, WEIGHT = hypot(10, 10), 1000.0
TAN_PHI = tan(radians(25))


def cut(fill=None, **more):
    return simple(fill or soil(30, 25), run=0, **more)


def wedge(down=WEIGHT, push=0.0, uplift=0.0, cohesion=30 * LENGTH, friction=TAN_PHI):
    normal, shear = (down - push) / sqrt(2), (down + push) / sqrt(2)
    return (cohesion + (normal - uplift) * friction) / shear


def assert_wedge(slope, expected, rel=1e-7):
    for name in ("janbu", "corps", *RIGOROUS):
        assert factor(slope, name, PLANE) == pytest.approx(expected, rel=rel), name


@pytest.mark.parametrize(("kh", "kv"), [(0, 0), (0.2, 0), (0.2, 0.1), (0.3, -0.2)])
@pytest.mark.parametrize("cohesion", [0, 30])
def test_earthquake(kh, kv, cohesion):
    expected = wedge(WEIGHT * (1 + kv), WEIGHT * kh, cohesion=cohesion * LENGTH)
    assert_wedge(cut(soil(cohesion), kh=kh, kv=kv), expected)


def test_water_presses_on_a_vertical_face_and_is_not_shaken():
    thrust = WATER * 4**2 / 2
    slope = cut(soil(30, saturated_unit_weight=22), water=level(4), kh=0.1)
    weight = WEIGHT + 2 * 8
    assert_wedge(slope, wedge(weight, 0.1 * weight - thrust, thrust * sqrt(2)))
    water = lem.solve(slope, lem.Method("janbu"), PLANE).slices.forces["water"]
    assert (water.horizontal[-1], water.y[-1]) == pytest.approx((-thrust, 4 / 3))


@pytest.mark.parametrize("share", [0, 0.5, 1])
def test_crack(share):
    slope = cut(crack=lem.Crack(3, share))
    thrust = WATER * (3 * share) ** 2 / 2
    assert_wedge(slope, wedge(WEIGHT - 20 * 4.5, thrust, cohesion=30 * 0.7 * LENGTH))
    points = lem.solve(slope, lem.Method("janbu"), PLANE).points
    assert points[:2] == pytest.approx(np.array([(-7, 10), (-7, 7)]))


def test_a_vertical_entry_is_a_crack():
    cracked = lem.Polyline([(-7, 10), (-7, 7), (0, 0)])
    assert factor(cut(), "janbu", cracked) == pytest.approx(wedge(910, cohesion=21 * LENGTH))


def test_only_the_loads_on_the_mass_count():
    slope = cut(
        surcharges=[lem.Surcharge(-14, -6, (0, 40))],  # 20 to 40 over the last 4
        line_loads=[lem.LineLoad(-2, 50, -60), lem.LineLoad(-12, 999), lem.LineLoad(-2, 999, y=1)],
    )
    assert_wedge(slope, wedge(WEIGHT + 120 + 50 * sin(radians(60)), 50 * cos(radians(60))))


@pytest.mark.parametrize(
    ("direction", "force"), [("normal", (-100, -200)), ("vertical", (0, -10 * hypot(10, 20)))]
)
def test_a_surcharge_is_per_length_along_the_ground(direction, force):
    slope = simple(surcharges=[lem.Surcharge(0, 20, 10, direction)])
    load = lem.solve(slope, lem.Method(), lem.Circle((12, 20), 24)).slices.forces["load"]
    assert (load.horizontal.sum(), load.vertical.sum()) == pytest.approx(force)


def test_ru_and_a_soils_own_line_replace_the_water():
    below = level(-5)
    assert_wedge(cut(soil(30, ru=0.3), water=below), wedge(uplift=0.3 * WEIGHT * sqrt(2)))
    own = soil(30, piezometric_line=level(4))  # which ponds no water against the face
    assert_wedge(cut(own, water=below), wedge(uplift=WATER * 8 * sqrt(2)))


def test_b_bar_responds_only_to_the_placed_zones():
    zones = [
        [(-30, 6), (0, 6), (0, 10), (-30, 10)],
        [(-30, -5), (9, -5), (9, 0), (0, 0), (0, 6), (-30, 6)],
    ]
    slope = slope_of(zones, [soil(30), soil(30, b_bar=0.5)])
    assert_wedge(slope, wedge())
    assert_wedge(replace(slope, placed_zones=[0]), wedge(uplift=0.5 * 80 * 6 * sqrt(2)))
    assert_wedge(replace(slope, placed_zones=[0, 1]), wedge(uplift=0.5 * 140 * 6 * sqrt(2)))


@pytest.mark.parametrize(
    ("suction", "added"),
    [
        (None, lambda s: 0),
        (lem.SuctionAngle(15), lambda s: s * tan(radians(15))),
        (lem.SuctionAngle(15, cap=40), lambda s: min(s, 40) * tan(radians(15))),
        (
            lem.SuctionCurve([(10, 1), (60, 0.4)]),
            lambda s: s * np.interp(s, (10, 60), (1, 0.4)) * TAN_PHI,
        ),
    ],
)
def test_suction(suction, added):
    mean = quad(lambda y: added(WATER * y), 0, 10, limit=200)[0] / 10
    slope = cut(soil(30, suction=suction), water=level(0))
    field = field_of(slope.section, lambda x, y: -WATER * y, spacing=3)
    for water in (slope.water, field):
        found = factor(replace(slope, water=water), "janbu", PLANE)
        assert found == pytest.approx(wedge(cohesion=(30 + mean) * LENGTH), rel=2e-4)


@pytest.mark.parametrize(
    ("strength", "mean"),
    [
        (lem.Undrained(40), 40),
        (lem.Undrained(40, gradient=3), 55),
        (lem.Undrained(40, gradient=3, datum=6), 40 + 0.6 * 9),
        (lem.Undrained(40, gradient=5, maximum=60), 0.4 * 50 + 0.6 * 60),
        (lem.MohrCoulomb(lem.Raster((-20, 0), (0, 20), [[0, 20], [40, 60]])), 15 + 10),
    ],
)
def test_strength_that_varies_with_position(strength, mean):
    slope = cut(lem.Soil(20, strength))
    assert_wedge(slope, wedge(cohesion=mean * LENGTH, friction=0))


def test_a_raster_is_mirrored_with_the_slide():
    angles = lem.Raster((0, 10), (0, 10), [[20, 30], [20, 30]])
    outline = [(30, -10), (-30, -10), (-30, 0), (0, 0), (0, 10), (30, 10)]
    slope = slope_of([outline], [soil(30, angles)])
    table = lem.solve(slope, lem.Method("janbu"), lem.Polyline([(0, 0), (10, 10)])).slices
    assert table.friction_angle == pytest.approx(20 + (table.left + table.right) / 2)


@pytest.mark.parametrize("name", lem.METHODS)
def test_a_shear_normal_curve_holds_on_every_base(name):
    circle, stress = lem.Circle((12, 20), 22), np.array([0, 10, 30, 60, 120, 400])
    curved = simple(
        lem.Soil(20, lem.ShearNormal(np.column_stack([stress, 2 * stress**0.75]))), water=level(2)
    )
    table = lem.solve(curved, lem.Method(name), circle).slices
    effective = table.normal_force / table.base_length - table.pore_pressure
    assert len(set(table.friction_angle)) >= 4
    expected = np.interp(effective, stress, 2 * stress**0.75)
    assert (table.shear_strength / table.base_length)[effective > 0] == pytest.approx(
        expected[effective > 0]
    )
    straight = simple(lem.Soil(20, lem.ShearNormal([(0, 10), (50, 10 + 50 * TAN_PHI)])))
    assert factor(straight, name, circle) == pytest.approx(factor(simple(), name, circle))


def test_an_undrained_arc_under_a_strip_load_converges_at_second_order():
    """Fellenius's circle about a point above the load's edge, on level ground."""
    height, radius, pressure = 4.0, 10.0, 100.0
    width = sqrt(radius**2 - height**2)
    exact = 20 * 2 * acos(height / radius) * radius**2 / (pressure * width**2 / 2)
    block = [(-30, -20), (30, -20), (30, 0), (-30, 0)]
    slope = slope_of([block], [soil(20, 0)], surcharges=[lem.Surcharge(0, 20, pressure)])
    circle = lem.Circle((0, height), radius)
    coarse, fine = (factor(slope, "bishop", circle, slices=n) / exact - 1 for n in (50, 100))
    assert abs(coarse) < 5e-4
    assert coarse / fine == pytest.approx(4, abs=0.1)
    assert lem.solve(slope, lem.Method("bishop"), circle).direction == "left"


def test_a_surface_along_a_boundary_takes_the_weaker_side():
    above = [(-10, 10), (0, 0), (0, 10)]
    below = [(-30, -5), (9, -5), (9, 0), (0, 0), (-10, 10), (-30, 10)]
    for soils in ([soil(30), soil(90)], [soil(90), soil(30)]):
        assert_wedge(slope_of([above, below], soils), wedge())


def test_a_base_that_water_lifts_has_no_strength():
    slope = cut(soil(0, ru=1.2))
    with pytest.raises(lem.StabilityError, match="no strength"):
        factor(slope, "janbu", PLANE)


@pytest.mark.parametrize(
    ("changes", "capacity", "governed_by"),
    [
        ({}, 100, "rupture"),
        ({"pullout": 10.0}, 80, "pullout"),
        ({"pullout": 10.0, "fixed_at_face": False}, 40, "stripping"),
        ({"pullout": 10.0, "bond_length": 3}, 30, "pullout"),
        ({"pullout": 10.0, "bond_length": 11}, 80, "pullout"),
        (
            {"pullout": lem.InterfaceFriction(2, adhesion=1)},
            2 * 8 * (1 + 120 * tan(radians(2))),
            "pullout",
        ),
        ({"tail": (-3, 4)}, 0, "not crossed"),
        ({"head": (-12, 4), "tail": (0, 4), "pullout": 10.0}, 40, "pullout"),
    ],
)
@pytest.mark.parametrize("distributed", [False, True])
def test_what_limits_a_reinforcement(changes, capacity, governed_by, distributed):
    bar = replace(lem.Reinforcement((0, 4), (-12, 4), 100, distributed=distributed), **changes)
    slope = cut(reinforcement=[bar])
    assert_wedge(slope, wedge(push=-capacity))
    (found,) = lem.solve(slope, lem.Method("janbu"), PLANE).reinforcement
    assert (found.force, found.governed_by) == (pytest.approx(capacity), governed_by)


def test_pullout_takes_the_effective_overburden():
    bar = lem.Reinforcement((0, 4), (-12, 4), 999, lem.InterfaceFriction(20))
    (found,) = lem.solve(
        cut(reinforcement=[bar], water=level(7)), lem.Method("janbu"), PLANE
    ).reinforcement
    assert found.capacity == pytest.approx(2 * 8 * (120 - 3 * WATER) * tan(radians(20)))
    assert found.point == pytest.approx((-4, 4))


@pytest.mark.parametrize("passive", [False, True])
def test_an_inclined_nail_with_shear(passive):
    nail = lem.Reinforcement((0, 6), (-12, 1), 130, passive=passive, shear_force=20)
    solution = lem.solve(cut(reinforcement=[nail]), lem.Method("spencer"), PLANE)
    share = 1 / solution.factor_of_safety if passive else 1
    shear = 20 / sqrt(2)
    expected = wedge(WEIGHT + share * (50 - shear), -share * (120 + shear))
    assert solution.factor_of_safety == pytest.approx(expected)
    assert solution.reinforcement[0].force == pytest.approx(130 * share)


def test_reinforcement_that_the_slide_would_push_carries_nothing():
    slope = simple(reinforcement=[lem.Reinforcement((15, -2), (40, -2), 100)])
    solution = lem.solve(slope, lem.Method(), lem.Circle((12, 20), 24))
    assert solution.reinforcement[0].governed_by == "not stretched"
    assert solution.factor_of_safety == factor(simple(), "morgenstern-price", solution.surface)


@pytest.mark.parametrize("kv_ratio", [0, 2 / 3, -2 / 3])
def test_yield_coefficient_of_a_wedge(kv_ratio):
    strength = 60 * LENGTH * sqrt(2) / WEIGHT
    exact = (strength + TAN_PHI - 1) / (1 + TAN_PHI + kv_ratio * (1 - TAN_PHI))
    found = lem.yield_coefficient(
        cut(soil(60), kh=0.4, kv=0.4 * kv_ratio), lem.Method("janbu"), PLANE
    )
    assert found.ky == pytest.approx(exact, rel=1e-5)
    assert found.static_factor == pytest.approx(wedge(cohesion=60 * LENGTH))


def test_a_failing_slope_has_no_yield_coefficient():
    with pytest.raises(lem.StabilityError, match="fails without an earthquake"):
        lem.yield_coefficient(cut(soil(5)), lem.Method("janbu"), PLANE)
