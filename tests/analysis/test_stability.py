"""Stability through the public API: each key of the model reaches the engine as it should."""

import math

import numpy as np
import pytest

import phreatic
from tests.models import box, case

TAN_30 = math.tan(math.radians(30))


def wedge(material=(), analysis=(), **tables):
    """A 45° plane under a vertical cut 10 high: it weighs 1000 and is 10√2 long."""
    soil = {"unit_weight": 20, "cohesion": 10, "friction_angle": 30} | dict(material)
    plane = {"method": "janbu", "surface": {"points": [[0, 0], [10, 10]]}, "slices": 200}
    outline = [[-9, -5], [30, -5], [30, 10], [0, 10], [0, 0], [-9, 0]]
    return phreatic.Model(
        materials={"soil": {key: value for key, value in soil.items() if value is not None}},
        zones=[{"material": "soil", "polygon": outline}],
        stability={"plane": plane | dict(analysis)},
        **tables,
    )


def plane_factor(down=1000.0, out=0.0, cohesion=10.0, water=0.0, friction=TAN_30):
    """From the wedge's own equilibrium, with forces down and out of the cut."""
    normal, driving = (down - out) / math.sqrt(2), (down + out) / math.sqrt(2)
    return (cohesion * math.sqrt(200) + (normal - water) * friction) / driving


UNDRAINED = {"strength": "undrained", "friction_angle": None}
CURVE = {"strength": "shear-normal", "cohesion": None, "friction_angle": None}
LOW_WATER = {"water": {"line": [[-9, 0], [30, 0]]}}
ANCHOR = {"line": [[0, 5], [15, 5]], "tensile_strength": 500}


@pytest.mark.parametrize(
    ("model", "expected"),
    [
        (wedge(), plane_factor()),
        (wedge(analysis={"kh": 0.1, "kv": 0.05}), plane_factor(1050, 100)),
        (wedge({"ru": 0.2}), plane_factor(water=0.2 * 1000 * math.sqrt(2))),
        (
            wedge({"b_bar": 0.2, "adds_weight": True}, {"end_of_construction": True}),
            plane_factor(water=0.2 * 1000 * math.sqrt(2)),
        ),
        (wedge({"b_bar": 0.2, "adds_weight": True}), plane_factor()),
        (wedge(UNDRAINED | {"cohesion_gradient": 4}), plane_factor(cohesion=30, friction=0)),
        (
            wedge(UNDRAINED | {"cohesion_gradient": 4, "cohesion_datum": 12}),
            plane_factor(cohesion=38, friction=0),
        ),
        (wedge(CURVE | {"strength_curve": [[0, 10], [1000, 510]]}), plane_factor(friction=0.5)),
        (
            wedge({"suction_friction_angle": 15}, LOW_WATER),
            plane_factor(cohesion=10 + 5 * 9.807 * math.tan(math.radians(15))),
        ),
        (
            # The mean of suction × exp(−α head) over 10 of head, with α = 0.2.
            wedge(
                {
                    "suction_from_retention": True,
                    "retention": {"model": "gardner", "alpha": 0.2, "saturated": 0.4},
                },
                LOW_WATER,
            ),
            plane_factor(cohesion=10 + TAN_30 * 9.807 * 2.5 * (1 - 3 * math.exp(-2))),
        ),
        (wedge(loads=[{"from_x": 0, "to_x": 20, "pressure": [0, 40]}]), plane_factor(1100)),
        (
            wedge(line_loads=[{"at": [4, 10], "force": 100, "angle": -120}]),
            plane_factor(1000 + 50 * math.sqrt(3), 50),
        ),
        (wedge(reinforcement=[ANCHOR | {"pullout_resistance": 9}]), plane_factor(out=-90)),
        (
            wedge(reinforcement=[ANCHOR | {"pullout_resistance": 9, "free_length": 11}]),
            plane_factor(out=-36),
        ),
        (
            wedge(reinforcement=[ANCHOR | {"interface_friction_angle": 45, "perimeter": 0.2}]),
            plane_factor(out=-0.2 * 100 * 10),
        ),
    ],
)
def test_a_plane_wedge_matches_its_closed_form(model, expected):
    assert model.run().stability["plane"].factor_of_safety == pytest.approx(expected, rel=1e-3)


def test_the_worse_sign_of_kv_stands():
    result = wedge(analysis={"kv": -0.2, "kv_sign": "worse"}).run().stability["plane"]
    assert (result.kv, result.factor_of_safety) == pytest.approx((0.2, plane_factor(1200)))


def test_the_yield_coefficient_brings_the_factor_to_one():
    model = wedge({"cohesion": 40}, {"yield_coefficient": True})
    ky = model.run().stability["plane"].yield_coefficient
    assert plane_factor(out=1000 * ky, cohesion=40) == pytest.approx(1, abs=1e-3)


def test_the_yield_coefficient_is_the_least_over_both_signs_of_kv():
    # At kh = 0.05 a downward kv is the worse, but by ky the upward one has overtaken it.
    analysis = {"kh": 0.05, "kv": 0.05, "kv_sign": "worse", "yield_coefficient": True}
    plane = {"surface": {"points": [[0, 0], [25, 10]]}}
    result = wedge({"cohesion": 15}, analysis | plane).run().stability["plane"]
    sin, cos = 10 / math.sqrt(725), 25 / math.sqrt(725)
    holding, shaking = TAN_30 * cos - sin, cos + TAN_30 * sin
    upward = (15 * math.sqrt(725) / 2500 + holding) / (shaking + holding)
    assert (result.kv, result.yield_coefficient) == pytest.approx((0.05, upward), rel=1e-5)


def test_a_kv_without_kh_stays_while_ky_is_found():
    model = wedge({"cohesion": 40}, {"kv": 0.1, "yield_coefficient": True})
    ky = model.run().stability["plane"].yield_coefficient
    assert plane_factor(1100, 1000 * ky, cohesion=40) == pytest.approx(1, abs=1e-5)


def test_a_line_load_may_be_rounded_past_the_end_of_the_section():
    result = wedge(line_loads=[{"at": [30.001, 10], "force": 100}]).run().stability["plane"]
    assert result.factor_of_safety == pytest.approx(plane_factor(), rel=1e-3)


def test_a_slope_that_fails_unshaken_has_no_yield_coefficient():
    result = wedge(analysis={"yield_coefficient": True}).run().stability["plane"]
    assert result.yield_coefficient is None
    assert result.warnings[-1].startswith("There is no yield coefficient. The slope fails without")


def test_each_reinforcement_says_what_governs_it():
    layers = [ANCHOR | {"name": "weak", "tensile_strength": 20}, ANCHOR | {"pullout_resistance": 9}]
    found = wedge(reinforcement=layers).run().stability["plane"].reinforcement
    assert [(layer.name, layer.governed_by) for layer in found] == [
        ("weak", "rupture"),
        ("1", "pullout"),
    ]
    assert [layer.force for layer in found] == pytest.approx([20, 90])


def test_the_slice_table_gives_bishops_factor_by_hand():
    result = case("fredlund-krahn-simple").run("line_bishop").stability["line_bishop"]
    table, factor = result.slices, result.factor_of_safety
    angle, friction = np.radians(table.base_angle), np.tan(np.radians(table.friction_angle))
    strength = (
        table.cohesion * table.width + (table.weight - table.pore_pressure * table.width) * friction
    )
    resisting = (strength / (np.cos(angle) + np.sin(angle) * friction / factor)).sum()
    assert resisting / (table.weight * np.sin(angle)).sum() == pytest.approx(factor, rel=2e-3)


def test_a_grid_search_is_the_least_of_its_circles():
    grid = {
        "type": "grid",
        "centers": [[110, 85], [130, 95]],
        "tangents": [8, 12],
        "counts": [3, 2, 2],
    }
    circles = {
        f"{x} {y} {level}": {"surface": {"center": [x, y], "radius": y - level}}
        for x in (110, 120, 130)
        for y in (85, 95)
        for level in (8, 12)
    }
    results = case("fredlund-krahn-simple", stability={**circles, "grid": {"search": grid}}).run()
    least = min(results.stability[name].factor_of_safety for name in circles)
    assert results.stability["grid"].factor_of_safety == pytest.approx(least)
    assert len(results.stability["grid"].trials) == 12


def test_a_transient_gives_the_factor_at_each_time_and_keeps_the_least():
    changes = {"mesh.size": 1.5, "seepage.drawdown.times": [0, "5 d", "30 d"]}
    model = case("drawdown", **changes, **{"stability.drawn-down.water": "drawdown"})
    results = model.run(["full", "drawn-down"])
    result = results.stability["drawn-down"]
    start, emptied, drained = (step.factor_of_safety for step in result.history)
    assert start == results.stability["full"].factor_of_safety
    assert emptied < drained < start
    assert (result.time, result.factor_of_safety) == (5 * 86400, emptied)
    assert emptied == pytest.approx(1.601, rel=0.02)  # xslope


def test_casagrandes_line_serves_as_water(dam):
    def factor(water):
        model = dam.with_values({"stability.downstream.water": water})
        return model.run().stability["downstream"].factor_of_safety

    assert factor({"casagrande": {"level": 8}}) == pytest.approx(factor("full"), rel=0.04)
    assert factor("full") < 0.9 * factor(None)


@pytest.fixture(scope="module")
def jragung():
    return phreatic.example("jragung").run(["curtain", "steady-*"]).variants["curtain"]


def test_a_guideline_slide_takes_half_the_crest_and_reaches_its_depth(jragung):
    shaken = [result for result in jragung.stability.values() if result.depth_ratio]
    assert len(shaken) == 16
    for result in shaken:
        lowest = min(y for _, y in result.surface.points)
        assert lowest == pytest.approx(119.5 - 59.5 * result.depth_ratio, abs=0.1)
        assert result.surface.entry[0] * (1 if result.face == "upstream" else -1) > -1e-6
        assert not any("entry range" in warning for warning in result.warnings)


def test_a_cohesionless_shell_says_that_its_minimum_is_shallow(jragung):
    shallow = jragung.stability["steady-downstream-static"]
    assert shallow.search.shallow
    assert "min_depth" in shallow.warnings[1]
    assert shallow.factor_of_safety <= 1.003 * 2.25 * math.tan(math.radians(33))
    model = jragung.model.with_values({"stability.steady.search.min_depth": 15})
    deep = model.run("steady-downstream-static").stability["steady-downstream-static"]
    assert not deep.search.shallow
    assert deep.surface.depth > 14.99
    assert deep.factor_of_safety > 1.05 * shallow.factor_of_safety


def test_impenetrable_rock_needs_no_other_key():
    rock = {"material": "rock", "overlay": True, "polygon": box(-9, -5, 30, -1)}
    changes = {"materials.rock.strength": "impenetrable", "zones.rock": rock}
    assert wedge().with_values(changes).run().stability["plane"].factor_of_safety == pytest.approx(
        plane_factor()
    )


def test_a_plain_slope_by_depth_slides_down_its_one_face():
    shaken = {
        "earthquakes": {"q": {"pga": 0.2, "depths": [0.5]}},
        "stability": {"a": {"earthquake": "q"}},
    }
    result = case("acads-1a", **shaken).run().stability["a-q-50"]
    assert result.direction == "left"
    assert min(y for _, y in result.surface.points) == pytest.approx(30, abs=0.02)


def test_a_face_with_no_answer_is_not_hidden_by_the_other(dam):
    one_sided = {"earthquake": "q", "search": {"exit": [40, 54]}}
    model = dam.with_values(
        {"earthquakes.q": {"pga": 0.2, "depths": [0.5]}, "stability": {"a": one_sided}}
    )
    assert list(model.run("a").failures) == ["stability.a-q-50"]
