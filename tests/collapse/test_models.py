"""Every part of a model reaches the finite elements, as it reaches the slices."""

import math
from pathlib import Path

import numpy as np
import pytest

import phreatic
from benchmarks.generated_slopes.drawing import tables_of
from benchmarks.generated_slopes.sections import KINDS
from tests.collapse.models import DAM, FILL, QUICK, brackets, model, solve

PUBLISHED = Path(__file__).parents[2] / "validation" / "cases" / "published"
SAND = {"cohesion": 0, "friction_angle": 35}
TAN = math.tan(math.radians(35))
NAILS = [
    {"line": [[35 - 1.5 * h, 5 + h], [21 - 1.5 * h, 2 + h]], "tensile_strength": 50} for h in (3, 7)
]
ROUGH = {"tolerance": 0.08}
# Each changes the plain slope's factor, 1.36, by well over the width of the bounds.
LIKE_SLICES = {
    "water": {"water": {"line": [[0, 14], [22, 12], [30, 8], [50, 8]]}},
    "ru": {"soil": FILL | {"ru": 0.3}},
    "suction": {
        "soil": FILL | {"suction_friction_angle": 15, "max_suction": 40},
        "water": {"line": [[0, 4], [50, 4]]},
    },
    "earthquake": {"kh": 0.15, "kv": -0.1, "kv_sign": "worse"},
    "surcharge": {"tables": {"loads": [{"from_x": 10, "to_x": 19, "pressure": [30, 70]}]}},
    "nails": {"tables": {"reinforcement": [nail | {"pullout_resistance": 12} for nail in NAILS]}},
    "piles": {
        "tables": {
            "piles": [{"line": [[28, 10], [28, 1]], "diameter": 0.8, "spacing": 3, "strength": 250}]
        }
    },
    "shansep": {
        "soil": {"strength": "shansep", "strength_ratio": 0.3, "minimum_strength": 20},
        "finite_elements": ROUGH | {"max_elements": 900},
    },
    "curve": {
        "soil": {"strength": "shear-normal", "strength_curve": [[0, 5], [30, 35], [200, 90]]}
    },
    "variation": {"soil": FILL | {"variation": {"cohesion": {"formula": "30 - 1.5 * y"}}}},
    "partial factors": {"partial_factors": {"cohesion": 1.25, "friction": 1.25}},
}


@pytest.mark.parametrize("name", LIKE_SLICES)
def test_spencers_circle_is_near_the_bounds(name):
    keys = {"method": ["spencer", "limit-analysis"], "finite_elements": ROUGH} | LIKE_SLICES[name]
    circle, bounds = model(**keys).run(workers=1).stability.values()
    assert brackets(bounds, circle.factor_of_safety, 0.03)
    assert not brackets(bounds, 1.36)
    assert (bounds.kh, bounds.kv, bounds.direction) == (circle.kh, circle.kv, "right")


def test_a_line_load_acts_as_a_surcharge_over_its_bearing_width():
    line = {"line_loads": [{"at": [18, 15], "force": 200}]}
    bounds = solve(tables=line, finite_elements=ROUGH | {"bearing_width": 4})
    spread = {"loads": [{"from_x": 16, "to_x": 20, "pressure": 50}]}
    circle = solve(tables=spread, method="spencer", finite_elements=None)
    assert brackets(bounds, circle.factor_of_safety, 0.03)
    assert bounds.upper_bound < 1.25


def test_a_line_load_just_under_the_ground_keeps_all_of_its_force():
    """Half of its bearing width would be in the air. Only the load drives this weightless slope."""
    clay = {"strength": "undrained", "cohesion": 30, "unit_weight": 1e-3}
    near, on = (
        solve(clay, tables={"line_loads": [load]}, finite_elements={"tolerance": 0.15} | width)
        for load, width in (
            ({"at": [20, 14.95], "force": 100}, {"bearing_width": 8}),
            ({"at": [18, 15], "force": 100}, {"bearing_width": 4}),
        )
    )
    assert brackets(near, on.factor_of_safety, 0.08)


def test_a_submerged_slope_has_the_factor_of_its_buoyant_weight():
    flooded = solve(water={"line": [[0, 22], [50, 22]]})
    buoyant = solve(FILL | {"unit_weight": 19 - 9.807})
    assert max(flooded.lower_bound, buoyant.lower_bound) < min(
        flooded.upper_bound, buoyant.upper_bound
    )


def test_the_direction_chooses_the_slope_of_a_dam():
    left, either = solve(SAND, DAM, face="upstream"), solve(SAND, DAM)
    assert (left.direction, either.direction) == ("left", "right")
    assert brackets(left, 2.5 * TAN)
    assert brackets(either, 2 * TAN)


def test_a_least_depth_gives_the_deep_mechanism_in_sand():
    keys = {"method": ["spencer", "limit-analysis"], "search": {"min_depth": 4}}
    circle, deep = model(SAND, **keys).run(workers=1).stability.values()
    assert deep.surface.depth > 3.4
    assert deep.lower_bound > 1.05 * 1.5 * TAN
    assert brackets(deep, circle.factor_of_safety, 0.06)
    assert any("cohesion of up to" in warning for warning in deep.warnings)


def test_a_mesh_that_cannot_follow_the_strength_passes_no_criterion():
    seamed = FILL | {"variation": {"cohesion": {"formula": "min(40, 1 + 60 * abs(y - 9))"}}}
    found = solve(seamed, required_factor=0.5, finite_elements={"max_elements": 200})
    assert found.lower_bound > 0.5
    assert found.checks[0].verdict == "incomplete"
    assert any("too coarse to follow the strength" in warning for warning in found.warnings)


def seeping(tables=None, **keys):
    """Water leaves the sand at the right toe, (58, 3)."""
    sand = {"cohesion": 0, "friction_angle": 38, "conductivity": 1e-5}
    tables = {"seepage": {"full": {"pool": 5, "tailwater": 3}}} | (tables or {})
    keys |= {"water": "full", "face": "downstream", "finite_elements": {"tolerance": 0.04}}
    return model(sand, DAM, tables, required_factor=0.5, **keys).run(workers=1)


@pytest.mark.parametrize(
    "method", ["limit-analysis", pytest.param("strength-reduction", marks=pytest.mark.slow)]
)
def test_a_weak_spot_at_a_seeping_toe_passes_no_criterion(method):
    found = seeping(method=method).stability["case"]
    assert found.finite_elements.weak_spots[0] == pytest.approx((58, 3), abs=0.3)
    assert found.checks[0].verdict == "incomplete"


@pytest.mark.slow
def test_a_weak_spot_passes_no_displacement():
    slide = {"stability": "case", "magnitude": 7, "shear_wave_velocity": 200, "mean_stress": 80}
    slide["spectrum"] = [[0, 0.01], [3, 0.01]]
    found = seeping({"displacement": {"slide": slide}}).displacement["slide"]
    assert (found.displacement, found.checks[0].verdict) == (0, "incomplete")
    assert any("weak spot" in warning for warning in found.warnings)


@pytest.mark.slow
def test_thin_seams_of_sand_fail_as_infinite_slopes_where_they_leave_a_face():
    """The first meshes of this section have no lower bound."""
    tables = tables_of(KINDS[32 % len(KINDS)](np.random.default_rng(32)))
    case = {"method": "limit-analysis", "direction": "right"}
    found = phreatic.Model(**tables, stability={"case": case}).run(workers=1).stability["case"]
    (x0, y0), (x1, y1) = tables["zones"][0]["polygon"][1:3]
    friction = math.tan(math.radians(tables["materials"]["m1"]["friction_angle"]))
    assert brackets(found, friction * (x1 - x0) / (y0 - y1))


@pytest.mark.slow
def test_weak_rock_is_bracketed_on_few_triangles():
    """Li, Merifield and Lyamin's slope of 30°, whose factor is 1 (second-hand)."""
    rock = phreatic.load(PUBLISHED / "rs60-hoek-brown-30.toml")
    case = {"method": "limit-analysis", "finite_elements": {"max_elements": 1000}}
    found = rock.with_values({"stability": {"case": case}}).run(workers=1).stability["case"]
    assert brackets(found, 1, 0.01)
    assert found.upper_bound < 1.05 * found.lower_bound


def test_rock_is_never_cut():
    clay = {"strength": "undrained", "cohesion": 30}
    on_base = model(clay, [[0, 5], [35, 5], [20, 15], [0, 15]])
    zones = [*on_base.zones, {"material": "rock", "polygon": [[0, 0], [50, 0], [50, 5], [0, 5]]}]
    materials = on_base.materials | {"rock": {"strength": "impenetrable"}}
    on_rock = type(on_base)(materials=materials, zones=zones, stability=on_base.stability)
    first, second = (one.run().stability["case"] for one in (on_base, on_rock))
    assert max(first.lower_bound, second.lower_bound) < min(first.upper_bound, second.upper_bound)
    assert min(y for _, y in second.surface.points) >= 5


def test_each_saved_time_of_a_drawdown_is_bracketed():
    seepage = {
        "full": {"pool": 12, "tailwater": 3},
        "fall": {"initial": "full", "pool": [[0, 12], [1e5, 4]], "tailwater": 3, "times": [1, 1e5]},
    }
    soil = FILL | {"conductivity": 1e-6, "specific_yield": 0.2, "specific_storage": 1e-4}
    keys = {"method": ["spencer", "limit-analysis"], "water": "fall", "face": "upstream"}
    tables = {"seepage": seepage, "mesh": {"size": 2}}
    circle, bounds = model(soil, DAM, tables, **keys).run(workers=1).stability.values()
    for by_slices, step in zip(circle.history, bounds.history, strict=True):
        assert brackets(step, by_slices.factor_of_safety, 0.03)
    assert bounds.time == 1e5
    assert bounds.upper_bound == bounds.history[1].upper_bound < bounds.history[0].lower_bound


def test_the_yield_coefficient_is_bracketed_in_the_worse_direction():
    result = solve(SAND, yield_coefficient=True, finite_elements=QUICK | {"tolerance": 0.1})
    exact = math.tan(math.atan(TAN) - math.atan(1 / 1.5))
    assert result.yield_lower_bound <= exact <= result.yield_upper_bound
    assert result.yield_surface.entry[0] < result.yield_surface.exit[0]


def test_us_units_give_the_same_factor_and_the_same_default_modulus():
    feet = [[x / 0.3048, y / 0.3048] for x, y in model().zones[0].polygon]
    soil = {"unit_weight": "19 kN/m3", "cohesion": "10 kPa", "friction_angle": 25}
    us = solve(soil, feet, {"units": "us"}, method="strength-reduction")
    si = solve(method="strength-reduction")
    assert us.factor_of_safety == pytest.approx(si.factor_of_safety, rel=0.015)
    moved = 0.3048 * us.finite_elements.working_displacement
    assert moved == pytest.approx(si.finite_elements.working_displacement, rel=0.02)
