"""What must hold on any slope, checked on seeded random ones."""

from dataclasses import replace
from functools import cache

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
    level,
    random_slope,
    simple,
    soil,
    transformed,
)

SEEDS = range(12)
FORCE_METHODS = ("janbu", "janbu-corrected", "corps", "lowe-karafiath")
LOADS = ("weight", "earthquake", "water", "load", "reinforcement")


@cache
def case(seed):
    """A slope, loaded if the seed is odd, and a circle through all of it that Spencer solves."""
    slope = random_slope(seed, loads=seed % 2 == 1)
    (_, top), (toe, _) = slope.section.ground[[1, -2]]
    for lift in (1.8, 2.5, 3.5, 5.0):
        center = (0.65 * toe, lift * top)
        circle = lem.Circle(
            center,
            1.03
            * max(
                np.hypot(toe - center[0], center[1]),
                np.hypot(center[0] + 0.3 * top, center[1] - top),
            ),
        )
        trials = (lem.evaluate(slope, lem.Method(m), center, circle.radius) for m in lem.METHODS)
        if all(np.isfinite(one.factor_of_safety[0]) for one in trials):
            return slope, circle
    return case(seed + 100)


def residuals(solution):
    """Horizontal force, vertical force and moment on the whole mass, as shares of its weight."""
    table = solution.slices
    way = 1 if solution.direction == "right" else -1
    angle, tan_phi = np.radians(table.base_angle), np.tan(np.radians(table.friction_angle))
    effective = table.normal_force - table.pore_pressure * table.base_length
    strength = table.cohesion * table.base_length + effective * tan_phi
    shear = strength * solution.correction / solution.factor_of_safety
    base = lem.Force(
        way * (table.normal_force * np.sin(angle) - shear * np.cos(angle)),
        table.normal_force * np.cos(angle) + shear * np.sin(angle),
        (table.left + table.right) / 2,
        (table.base_left + table.base_right) / 2,
    )
    sums = sum(resultant(force, solution.center) for force in [base, *map(table.forces.get, LOADS)])
    return np.abs(sums.sum(axis=1)) / solution.weight / (1, 1, solution.radius)


def resultant(force, about):
    moment = (force.x - about[0]) * force.vertical - (force.y - about[1]) * force.horizontal
    return np.array([force.horizontal, force.vertical, moment])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", lem.METHODS)
def test_the_equations_that_a_method_claims_are_balanced(seed, name):
    slope, circle = case(seed)
    horizontal, vertical, moment = residuals(lem.solve(slope, lem.Method(name), circle))
    if name in (*RIGOROUS, *FORCE_METHODS):
        assert horizontal < 1e-8
    if not name.startswith("fellenius"):
        assert vertical < 1e-8
    if name not in FORCE_METHODS:
        assert moment < 1e-8


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("mirror", [1, -1])
def test_each_free_body_is_balanced_and_its_sides_follow_the_function(seed, mirror):
    slope, circle = case(seed)
    slope, move = transformed(slope, mirror)
    solution = lem.solve(slope, lem.Method(), lem.Circle(move(circle.center), circle.radius))
    table = solution.slices
    sums = sum(resultant(force, solution.center) for force in table.forces.values())
    assert np.abs(sums / solution.weight / np.array([[1], [1], [circle.radius]])).max() < 1e-7
    sides = np.append(table.left, table.right[-1])
    half_sine = np.sin(np.pi * (sides - sides[0]) / np.ptp(sides))
    expected = solution.lambda_ * half_sine * table.side_normal
    assert table.side_shear == pytest.approx(expected, abs=1e-5 * solution.weight)


@pytest.mark.parametrize("seed", SEEDS)
def test_weights_and_centroids_match_polygon_overlays(seed):
    slope, circle = case(seed)
    table = lem.solve(slope, lem.Method("bishop"), circle).slices
    x = np.column_stack([table.left, table.right, table.right, table.left])
    y = np.column_stack([table.base_left, table.base_right, table.top_right, table.top_left])
    shapes = shapely.convex_hull(shapely.multipoints(np.stack([x, y], axis=2)))
    line = slope.water.points if slope.water else [(-1e3, -999), (1e3, -999)]
    wet = shapely.Polygon([*line, (line[-1][0], -1e3), (line[0][0], -1e3)])
    weight, moment = 0, 0
    for zone, given in zip(slope.section.zones, slope.soils, strict=True):
        for part, unit_weight in (
            (zone & wet, given.wet_unit_weight),
            (zone - wet, given.unit_weight),
        ):
            cut = shapely.intersection(shapes, part.buffer(0))
            centroids = [one.centroid.coords[0] if one.area else (0, 0) for one in cut]
            weight = weight + unit_weight * shapely.area(cut)
            moment = moment + unit_weight * shapely.area(cut) * np.transpose(centroids)
    assert table.weight == pytest.approx(weight, abs=1e-6)
    assert table.weight * [table.centroid_x, table.centroid_y] == pytest.approx(moment, abs=1e-4)


CHANGES = {
    "mirrored": {"mirror": -1.0},
    "survey coordinates": {"shift": (500_000.3, 1234.5)},
    "feet and pounds": {"length": 1 / 0.3048, "stress": 20.885},
    "kilometres": {"length": 1e-3, "stress": 1e-3},
}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("change", CHANGES)
def test_coordinates_and_units_change_no_factor(seed, change):
    slope, circle = case(seed)
    other, move = transformed(slope, **CHANGES[change])
    moved = lem.Circle(move(circle.center), circle.radius * CHANGES[change].get("length", 1))
    for name in lem.METHODS:
        assert factor(other, name, moved) == pytest.approx(factor(slope, name, circle), rel=1e-7)


@pytest.mark.parametrize("seed", range(0, 12, 2))
def test_coordinates_units_and_zone_order_change_no_search(seed):
    slope = random_slope(seed)
    reordered = replace(
        slope, section=lem.Section(slope.section.zones[::-1]), soils=slope.soils[::-1]
    )
    expected = least(slope).critical.factor_of_safety
    for other in [reordered, *(transformed(slope, **change)[0] for change in CHANGES.values())]:
        assert least(other).critical.factor_of_safety == pytest.approx(expected, rel=2e-4)


@pytest.mark.parametrize("seed", SEEDS)
def test_zone_order_changes_no_factor(seed):
    slope, circle = case(seed)
    other = replace(slope, section=lem.Section(slope.section.zones[::-1]), soils=slope.soils[::-1])
    assert factor(other, "spencer", circle) == pytest.approx(
        factor(slope, "spencer", circle), rel=1e-9
    )


@pytest.mark.parametrize("seed", range(0, 24, 2))
@pytest.mark.parametrize("depth", [0.1, 40])
def test_a_submerged_slope_equals_the_buoyant_one(seed, depth):
    slope, circle = case(seed)
    slope = replace(slope, kh=0, kv=0, water=level(slope.section.ground[0, 1] + depth))
    soils = [lem.Soil(given.wet_unit_weight - WATER, given.strength) for given in slope.soils]
    buoyant = replace(slope, water=None, soils=soils)
    for name in ("fellenius-effective", "bishop", *FORCE_METHODS):
        assert factor(slope, name, circle) == pytest.approx(factor(buoyant, name, circle), rel=1e-3)
    # These incline the total side force, water and all, which is a slightly different assumption.
    for name in RIGOROUS:
        assert factor(slope, name, circle) == pytest.approx(factor(buoyant, name, circle), rel=0.02)


@pytest.mark.parametrize("seed", SEEDS)
def test_without_friction_the_moment_methods_agree(seed):
    slope, circle = case(seed)
    soils = [
        replace(given, strength=lem.Undrained(40 + 15 * i)) for i, given in enumerate(slope.soils)
    ]
    slope = replace(slope, soils=soils)
    for name in ("fellenius", "fellenius-effective", *RIGOROUS):
        assert factor(slope, name, circle) == pytest.approx(
            factor(slope, "bishop", circle), rel=1e-8
        )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("name", [name for name in lem.METHODS if name != "janbu-corrected"])
def test_dividing_the_strength_by_the_factor_gives_one(seed, name):
    slope, circle = case(seed)
    slope = replace(
        slope, reinforcement=[replace(bar, passive=False) for bar in slope.reinforcement]
    )
    found = factor(slope, name, circle)

    def reduced(given):
        angle = np.degrees(np.arctan(np.tan(np.radians(given.strength.friction_angle)) / found))
        return replace(given, strength=lem.MohrCoulomb(given.strength.cohesion / found, angle))

    weakened = replace(slope, soils=[reduced(given) for given in slope.soils])
    assert factor(weakened, name, circle) == pytest.approx(1, abs=1e-8)


@pytest.mark.parametrize("run", [0.0, 20.0])
@pytest.mark.parametrize("mirror", [1, -1])
def test_a_hydrostatic_field_equals_a_level_line(run, mirror):
    slope = simple(soil(20, 25, 18, saturated_unit_weight=21), run, water=level(4))
    slope, move = transformed(slope, mirror, shift=(500_000, 100))
    field = field_of(slope.section, lambda x, y: WATER * (104 - y))
    circle = lem.Circle(move((run / 2 + 2, 22)), 26)
    expected = factor(slope, "morgenstern-price", circle)
    assert factor(replace(slope, water=field), "morgenstern-price", circle) == pytest.approx(
        expected, rel=1e-4
    )


def test_workers_change_no_answer():
    slope, circle = case(1)
    random = np.random.default_rng(0)
    centers = circle.center + random.normal(0, 3, (2000, 2))
    radii = circle.radius + random.normal(0, 3, 2000)
    one, many = (lem.evaluate(slope, lem.Method(), centers, radii, workers=n) for n in (1, 3))
    np.testing.assert_array_equal(one.factor_of_safety, many.factor_of_safety)
    np.testing.assert_array_equal(one.status, many.status)
    solved = np.flatnonzero(np.isfinite(one.factor_of_safety))
    assert len(solved) > 1000
    for row in solved[:5]:
        alone = factor(slope, "morgenstern-price", lem.Circle(centers[row], radii[row]))
        assert one.factor_of_safety[row] == alone
