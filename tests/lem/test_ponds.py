"""Ponds that are given, against loads, lines, hand wedges and the buoyant slope."""

import math
from dataclasses import replace

import numpy as np
import pytest

import lem
from lem.columns import ponds_of
from lem.ponds import pond_level
from tests.lem.slopes import (
    WATER,
    factor,
    field_of,
    level,
    random_slope,
    simple,
    slope_of,
    soil,
    transformed,
)

CIRCLE = lem.Circle((14, 22), 25)
TAN = math.tan(math.radians(25))


def test_a_pond_on_a_dry_slope_is_a_load():
    loads = [lem.Surcharge(8, 20, (0, 6 * WATER)), lem.Surcharge(20, 50, 6 * WATER)]
    for name in ("bishop", "janbu", "spencer", "morgenstern-price", "fellenius"):
        assert factor(simple(ponds=[lem.Pond(-30, 50, 6)]), name, CIRCLE) == pytest.approx(
            factor(simple(surcharges=loads), name, CIRCLE), rel=1e-8
        )


def test_with_no_ponds_pressure_at_the_ground_loads_nothing():
    """A soil's own line has never made a pond."""
    expected = factor(simple(soil(piezometric_line=level(2))), "bishop", CIRCLE)
    field = field_of(simple().section, lambda x, y: WATER * (2 - y))
    for water in (level(2), field):
        assert factor(simple(water=water, ponds=()), "bishop", CIRCLE) == pytest.approx(expected)
        assert factor(simple(water=water), "bishop", CIRCLE) > 1.05 * expected


def test_a_pond_holds_a_wedge_by_its_vertical_face():
    outline = [(-30, -5), (20, -5), (20, 0), (0, 0), (0, 10), (-30, 10)]
    slope = slope_of([outline], [soil()], ponds=[lem.Pond(0, 20, 6)])
    weight, thrust, sin = 20 * 50, WATER * 6**2 / 2, math.sqrt(0.5)
    expected = (10 * 10 / sin + (weight + thrust) * sin * TAN) / ((weight - thrust) * sin)
    assert factor(slope, "janbu", lem.Polyline([(-10, 10), (0, 0)])) == pytest.approx(expected)


def test_a_pond_fills_the_crack_beneath_it():
    slope = simple(ponds=[lem.Pond(-30, 0, 12)], crack=lem.Crack(2))
    angle = math.atan2(8, 24)
    down = 20 * (4 * 2 + 20 * 5 - 24 * 4 + 4 * 8) + 2 * WATER * 4
    push = WATER * (2 + 4) / 2 * 2
    normal = down * math.cos(angle) - push * math.sin(angle)
    shear = down * math.sin(angle) + push * math.cos(angle)
    expected = (10 * math.hypot(8, 24) + normal * TAN) / shear
    surface = lem.Polyline([(-4, 10), (-4, 8), (20, 0)])
    assert factor(slope, "janbu", surface) == pytest.approx(expected)


@pytest.mark.parametrize("kind", [lem.InstantDrawdown, lem.ThreeStageDrawdown])
def test_each_stage_of_a_drawdown_has_its_own_ponds(kind):
    fill = soil(b_bar=1, undrained_envelope=lem.UndrainedEnvelope(20, 15))
    by_lines = simple(fill, water=level(2), drawdown=kind(level(8)))
    given = replace(
        by_lines, ponds=[lem.Pond(0, 50, 2)], drawdown=kind(level(8), [lem.Pond(0, 50, 8)])
    )
    expected = factor(by_lines, "bishop", CIRCLE)
    assert factor(given, "bishop", CIRCLE) == pytest.approx(expected)
    never_loaded = replace(given, drawdown=kind(level(8), [lem.Pond(0, 50, 4)]))
    assert factor(never_loaded, "bishop", CIRCLE) != pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("direction", ["left", "right"])
def test_the_ponds_in_use_can_be_read_back(direction):
    x = [-5, 7.9, 8.1, 30, 45]
    for slope, expected in (
        (simple(), [-np.inf] * 5),
        (simple(water=level(6)), [-np.inf, -np.inf, 6, 6, 6]),
        (
            simple(water=level(9), ponds=[lem.Pond(-30, 40, 6), lem.Pond(25, 35, (1, 3))]),
            [-np.inf, -np.inf, 6, 2, -np.inf],
        ),
    ):
        assert pond_level(ponds_of(slope, direction), x) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(12))
def test_a_level_pond_equals_a_level_line_either_way_round(seed):
    slope = random_slope(seed, loads=True)
    (left, top), (right, _) = slope.section.ground[[0, -1]]
    height = np.random.default_rng(seed).uniform(0.1, 1.3) * top
    slope = replace(slope, water=level(height))
    critical = lem.search(slope, lem.Method("bishop"), lem.CircularSearch(), "right").critical
    for mirror in (1, -1):
        moved, move = transformed(slope, mirror, shift=(300, 40))
        (start, surface), (end, _) = sorted(move([(left, height), (right, height)]).tolist())
        given = replace(moved, ponds=[lem.Pond(start, end, surface)])
        between = sorted(move([critical.entry, critical.exit])[:, 0])
        circle = lem.Circle(move(critical.center), critical.radius, between)
        found = lem.solve(given, lem.Method("bishop"), circle, "right" if mirror > 0 else "left")
        assert found.factor_of_safety == pytest.approx(critical.factor_of_safety, rel=1e-4)


@pytest.mark.parametrize(("pond", "words"), [((5, 5, 1), "greater"), ((0, 5, math.nan), "finite")])
def test_a_senseless_pond_is_refused(pond, words):
    with pytest.raises(ValueError, match=words):
        lem.Pond(*pond)
