"""Searches: against brute force and theory, within limits, and as SLOPE/W runs them."""

from dataclasses import replace
from math import atan, degrees, radians, tan

import numpy as np
import pytest
import shapely

import lem
from tests.lem.slopes import (
    WATER,
    brute_force,
    factor,
    least,
    level,
    random_slope,
    simple,
    slope_of,
    soil,
)


def noncircular(slope, name="spencer", **limits):
    return lem.search(slope, lem.Method(name), lem.NoncircularSearch(lem.Limits(**limits)), "right")


def warns(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("name", "seed"),
    [
        *(("bishop", seed) for seed in range(20, 36)),
        *(("morgenstern-price", seed) for seed in range(4)),
    ],
)
def test_no_dense_grid_finds_a_lower_circle(name, seed):
    slope = random_slope(seed)
    found = least(slope, name, "right").critical.factor_of_safety
    assert found <= 1.002 * brute_force(slope, lem.Method(name), 30)


@pytest.mark.parametrize(
    "limits",
    [
        {"min_depth": 9.0},
        {"entry": (-9.0, -6.0), "exit": (4.0, 12.0)},
        {"entry": (-30.0, -2.0), "lowest": (4.0, 4.0)},
        {"lowest": (-4.0, -4.0)},
        {"lowest": (0.0, 0.0)},
        {"lowest": (2.0, 5.0)},
    ],
)
@pytest.mark.parametrize("cohesion", [0, 25])
def test_a_search_keeps_to_its_limits_and_is_lowest_within_them(limits, cohesion):
    slope = simple(soil(cohesion, 35 - cohesion), kh=0.2)
    found = least(slope, "morgenstern-price", **limits).critical
    places = {"entry": found.entry[0], "exit": found.exit[0], "lowest": found.lowest}
    for name, ends in limits.items():
        low, high = (ends, np.inf) if name == "min_depth" else ends
        assert low - 1e-5 <= places.get(name, found.depth) <= high + 1e-5
    assert found.points[:, 1].min() == pytest.approx(found.lowest, abs=0.01)
    assert found.factor_of_safety <= 1.002 * brute_force(
        slope, lem.Method(), 20, lem.Limits(**limits)
    )


@pytest.mark.parametrize("seed", range(6))
def test_the_critical_surface_solves_to_the_same_factor(seed):
    slope = random_slope(seed, loads=seed % 2 == 1)
    found = least(slope, "bishop", "right").critical
    for surface in (found.surface, lem.Circle(found.center, found.radius)):
        assert factor(slope, "bishop", surface) == pytest.approx(found.factor_of_safety, rel=1e-4)


@pytest.mark.parametrize(("angle", "number"), [(90, 0.261), (75, 0.219), (60, 0.191)])
def test_taylors_stability_numbers_for_toe_circles(angle, number):
    slope = simple(soil(50, 0), run=round(10 / tan(radians(angle)), 9))
    found = least(slope, lowest=(-2, 10)).critical
    assert 50 / (200 * found.factor_of_safety) == pytest.approx(number, abs=6e-4)


@pytest.mark.parametrize("name", ["bishop", "janbu", "spencer", "morgenstern-price"])
@pytest.mark.parametrize(
    ("kh", "water"), [(0, None), (0.15, None), (0, level(25)), (0.1, level(25))]
)
def test_sand_fails_as_an_infinite_slope_large_enough_to_see(name, kh, water):
    tilt = atan(kh * 20 / (20 - WATER if water else 20))
    found = least(simple(soil(0, 38), kh=kh, water=water), name)
    assert found.shallow
    exact = tan(radians(38)) / tan(atan(0.5) + tilt)
    assert found.critical.factor_of_safety == pytest.approx(exact, rel=1e-3)
    assert found.critical.exit[0] - found.critical.entry[0] > 15


def test_a_minimum_in_a_small_step_is_called_local():
    outline = [(-30, -10), (60, -10), (60, -1), (45, -1), (45, 0), (40, 0), (0, 10), (-30, 10)]
    found = least(slope_of([outline], [soil(2, 30)]))
    assert found.critical.entry[0] > 44
    assert warns(found, "small local failure")


def test_a_least_depth_gives_the_deep_slide_and_says_so():
    found = least(simple(soil(0, 38)), min_depth=3)
    assert not found.shallow
    assert warns(found, "least depth")


def test_both_faces_and_each_bench_are_distinct_minima():
    dam = [
        (-40, -5),
        (70, -5),
        (70, 0),
        (42, 0),
        (36, 5),
        (16, 5),
        (8, 10),
        (0, 10),
        (-25, 0),
        (-40, 0),
    ]
    found = least(slope_of([dam], [soil(5, 28)]))
    factors = [minimum.factor_of_safety for minimum in found.minima]
    assert factors == sorted(factors)
    assert found.critical is found.minima[0]
    assert [round(minimum.exit[0]) for minimum in found.minima[:3]] == [42, 16, -25]
    assert found.trials.factor_of_safety.min() == pytest.approx(factors[0])
    assert set(found.rejected) <= set(lem.REASONS.values())


def test_a_search_is_deterministic_for_any_number_of_workers():
    slope = random_slope(1)
    one, two = (lem.search(slope, lem.Method(), lem.CircularSearch(), workers=n) for n in (1, 2))
    np.testing.assert_array_equal(one.trials.factor_of_safety, two.trials.factor_of_safety)


def test_warnings_about_where_the_minimum_lies():
    assert not least(simple()).warnings
    assert warns(least(simple(), entry=(-20, -10)), "entry range")
    assert warns(least(simple(), exit=(5, 12)), "exit range")
    assert warns(least(simple(soil(30, 0))), "bottom of the section")
    narrow = [(-1, -10), (50, -10), (50, 0), (20, 0), (0, 10), (-1, 10)]
    assert warns(least(slope_of([narrow], [soil()])), "side of the section")
    assert warns(least(simple(line_loads=[lem.LineLoad(-1, 200)])), "local failure")


@pytest.mark.parametrize("spec", [lem.CircularSearch, lem.NoncircularSearch])
@pytest.mark.parametrize(
    "limits",
    [
        {"min_depth": 50},
        {"entry": (30, 40), "exit": (0, 5)},
        {"entry": (900, 999)},
        {"lowest": (20, 20)},
    ],
)
def test_impossible_limits_fail_in_words(spec, limits):
    with pytest.raises(lem.StabilityError, match=r"fits the limits|rejected: \d+ because"):
        lem.search(simple(), lem.Method(), spec(lem.Limits(**limits)), "right")


def test_a_grid_search_is_the_least_of_its_circles():
    centers = [(x, y) for x in (10, 14, 18) for y in (14, 18, 22)]
    found = lem.search(simple(), lem.Method("bishop"), lem.GridSearch(centers, [20, 3], [-1]))
    circles = [lem.Circle(center, radius) for center in centers for radius in (20, center[1] + 1)]
    factors = [factor(simple(), "bishop", circle) for circle in circles]
    assert sorted(found.trials.factor_of_safety) == pytest.approx(sorted(factors))
    assert found.critical.factor_of_safety == pytest.approx(min(factors))
    assert found.rejected == {"it does not cut the ground twice": 9}
    assert not found.warnings
    aside = lem.GridSearch([(x - 6, y) for x, y in centers], tangent_levels=[-1])
    assert warns(lem.search(simple(), lem.Method("bishop"), aside), "border of the grid")


def test_a_grid_on_sand_passes_over_circles_that_miss_the_ground():
    spec = lem.GridSearch([(10, 2), (10 + 100, 5 + 200)], radii=[1, 100 * 5**0.5 + 0.1])
    found = lem.search(simple(soil(0, 38)), lem.Method("bishop"), spec, "right")
    assert found.critical.factor_of_safety == pytest.approx(2 * tan(radians(38)), rel=2e-3)


def test_fellenius_gives_no_degenerate_factor_under_a_pool():
    with pytest.raises(lem.StabilityError, match="fellenius-effective"):
        least(simple(water=level(30)), "fellenius")


def test_entry_and_exit_gives_the_circles_of_slope_w():
    """The expected circles are those stored in GeoStudio's rapid drawdown example."""
    slope = slope_of([[(3, 0), (3, -5), (47, -5), (47, 0), (27, 10), (23, 10)]], [soil(5, 27)])
    spec = lem.EntryExitSearch(lem.Limits(entry=(23, 27), exit=(3, 10)), 6, 6, 11)
    trials = lem.search(slope, lem.Method("bishop"), spec).trials
    assert len(trials) == 396
    circles = np.column_stack([trials.center_x, trials.center_y, trials.radius])
    for stored in [
        (-67.8244, 166.6489, 181.0744),
        (6.2343, 19.9046, 20.1657),
        (17.0772, 10.4713, 9.9340),
    ]:
        assert np.abs(circles - stored).max(axis=1).min() < 1e-4


@pytest.mark.parametrize(("dip", "thickness"), [(0.0, 0.05), (-0.08, 0.2), (0.04, 0.1)])
def test_a_noncircular_search_finds_a_thin_seam(dip, thickness):
    def seam_at(x, share=0.5):
        return x, -3 + dip * x + share * thickness

    seam = shapely.Polygon([seam_at(-30, 0), seam_at(50, 0), seam_at(50, 1), seam_at(-30, 1)])
    section = lem.Section([simple().section.zones[0] - seam, seam])
    slope = replace(simple(), section=section, soils=[soil(20, 28), soil(0, 9)])
    found = noncircular(slope).critical
    assert found.slices.base_length[found.slices.zone == 1].sum() > 12
    blocks = [lem.Polyline([(x - 9, 10), seam_at(x), seam_at(19), (26, 0)]) for x in (0, 2, 4)]
    best = min(factor(slope, "spencer", block) for block in blocks)
    assert 0.85 * best < found.factor_of_safety < best
    assert factor(slope, "spencer", found.surface) == pytest.approx(found.factor_of_safety)


@pytest.mark.parametrize("seed", [42, 54, 63])
def test_free_vertices_contrive_no_false_root(seed):
    """Without seams, polylines gain a few per cent on circles. False roots here gain over 20."""
    slope = random_slope(seed)
    ratio = (
        noncircular(slope).critical.factor_of_safety
        / least(slope, "spencer").critical.factor_of_safety
    )
    assert 0.9 < ratio <= 1.0005


@pytest.mark.parametrize("fill", [soil(), soil(30, 15)])
def test_lowe_karafiath_lifts_no_slide_up_a_steep_exit(fill):
    """In one soil the methods agree, and polylines gain only a few per cent on circles."""
    slope = simple(fill, crack=lem.Crack(1))
    found = noncircular(slope, "lowe-karafiath").critical
    assert found.slices.base_angle.min() >= -45.001
    circle = least(slope, "spencer").critical
    assert found.factor_of_safety == pytest.approx(circle.factor_of_safety, rel=0.1)


def test_a_noncircular_search_keeps_to_its_limits_and_crack():
    slope = simple(crack=lem.Crack(1.5, 1))
    found = noncircular(slope, entry=(-9, -6), lowest=(-2, -2)).critical
    assert found.center is None
    assert (found.entry[0], found.lowest) == pytest.approx((-6, -2), abs=0.02)
    assert factor(slope, "spencer", found.surface) == pytest.approx(found.factor_of_safety)


def test_a_footing_has_felleniuss_circle_and_its_polyline_is_doubted():
    block = [(0, 0), (50, 0), (50, 10), (0, 10)]
    slope = slope_of([block], [soil(20, 0)], surcharges=[lem.Surcharge(20, 25, 100)])
    assert least(slope).critical.factor_of_safety == pytest.approx(5.52 * 20 / 100, rel=1e-3)
    assert warns(noncircular(slope), "nearly level")


def test_a_moment_method_cannot_search_polylines():
    with pytest.raises(ValueError, match="spencer"):
        noncircular(simple(), "bishop")


def test_the_least_yield_coefficient_of_sand_is_the_infinite_slopes():
    found = lem.yield_coefficient(simple(soil(0, 38)), lem.Method(), lem.CircularSearch())
    assert found.ky == pytest.approx(tan(radians(38 - degrees(atan(0.5)))), rel=3e-3)


def test_the_yield_surface_is_critical_at_ky_and_not_the_static_one():
    slope, method = simple(soil(25, 20)), lem.Method("spencer")
    found = lem.yield_coefficient(slope, method, lem.CircularSearch(), "right")
    shaken = least(replace(slope, kh=found.ky), "spencer").critical
    assert shaken.factor_of_safety == pytest.approx(1, abs=3e-4)
    static = least(slope, "spencer").critical
    assert found.ky < 0.99 * lem.yield_coefficient(slope, method, static.surface).ky


@pytest.mark.parametrize(("kh", "kv"), [(0.0, 0.0), (0.0, -0.15), (0.6, 0.4), (0.05, -0.03)])
def test_a_yield_coefficient_may_start_from_the_slopes_own_minimum(kh, kv):
    slope, method, spec = simple(soil(12, 28), kh=kh, kv=kv), lem.Method(), lem.CircularSearch()
    start = lem.search(slope, method, spec, "right").critical
    found = lem.yield_coefficient(slope, method, spec, "right", start=start)
    shaken = replace(slope, kh=found.ky, kv=kv * found.ky / kh if kh else kv)
    assert lem.search(shaken, method, spec).critical.factor_of_safety == pytest.approx(1, abs=3e-4)


def test_a_start_that_stands_does_not_hide_a_slide_that_fails_unshaken():
    slope, method = simple(soil(0, 25), kh=0.1), lem.Method()
    deep = lem.solve(slope, method, lem.Circle((12, 20), 26))
    assert factor(replace(slope, kh=0), "spencer", deep.surface) > 1
    with pytest.raises(lem.StabilityError, match="fails without an earthquake"):
        lem.yield_coefficient(slope, method, lem.CircularSearch(), "right", start=deep)


def test_a_polyline_that_starts_beside_a_line_load_is_doubted():
    found = noncircular(random_slope(121, loads=True), "morgenstern-price")
    assert warns(found, "beside the line load")
