"""A key that another key leaves with nothing to do gets a warning."""

import pytest

import phreatic
from tests.models import box

SOIL = {"unit_weight": 19, "cohesion": 5, "friction_angle": 32}
WALL = {"material": "fill", "height": 5, "spacing": 0.5, "tensile_strength": 60, "toe": [0, 0]}


def slope(**changes):
    zones = {"ground": box(-25, -6, 15, 0), "fill": box(-25, 0, 0, 5)}
    return phreatic.Model(
        materials=dict.fromkeys(zones, SOIL),
        zones=[{"material": name, "polygon": polygon} for name, polygon in zones.items()],
        stability={"s": {}},
    ).with_values(changes)


def keys_warned_of(model):
    return [warning.split(":")[0] for warning in model.check()]


@pytest.mark.parametrize(("span", "is_warned"), [((-10, 0), False), ((0, 10), True)])
def test_a_walls_surcharge_is_no_load_on_the_slope(span, is_warned):
    wall = WALL | {"required_factor": 1.5, "surcharge": 20}
    load = {"from_x": span[0], "to_x": span[1], "pressure": 20}
    model = slope(geotextile_walls={"w": wall}, loads=[load])
    assert keys_warned_of(model) == is_warned * ["geotextile_walls.w.surcharge"]


def test_ru_leaves_b_bar_idle():
    surface = {"center": [2, 8], "radius": 11}
    model = slope(**{"materials.fill.adds_weight": True, "materials.ground.b_bar": 0.5})
    model = model.with_values({"stability.s": {"end_of_construction": True, "surface": surface}})
    assert keys_warned_of(model) == []
    model = model.with_values({"materials.ground.ru": 0.2})
    assert keys_warned_of(model) == ["materials.ground.b_bar"]
    drained = model.with_values({"stability.s.end_of_construction": False})
    first, second = (one.run().stability["s"].factor_of_safety for one in (model, drained))
    assert first == pytest.approx(second, rel=1e-3)


def test_the_users_own_criteria_say_what_they_leave_unjudged():
    criteria = {"factors": {"steady-seepage": {"static": 1.5}}}
    assert keys_warned_of(slope(criteria=criteria)) == []
    shaken = slope(criteria=criteria | {"piping": 3}, **{"stability.s.kh": 0.1})
    assert keys_warned_of(shaken) == ["criteria.piping", "stability.s"]
