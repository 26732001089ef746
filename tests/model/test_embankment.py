import math
from collections import Counter

import numpy as np
import pytest

import phreatic
from phreatic.section.boundaries import boundaries_of
from phreatic.section.section import profile_of, section_of
from tests.models import box

NAMES = ("shell", "rock", "part", "other")
CORE = {"material": "other", "top_width": 4, "upstream_slope": 0.25, "downstream_slope": 0.25}


def model(**parts):
    """A dam 20 high with a crest of 6 and slopes of 3 and 2: 1120 in area."""
    embankment = {
        "material": "shell",
        "crest_level": 120,
        "base_level": 100,
        "crest_width": 6,
        "upstream_slope": 3,
        "downstream_slope": 2,
        "foundation": [{"material": "rock", "thickness": 10}],
    }
    materials = {name: {"conductivity": 1e-6} for name in NAMES}
    return phreatic.Model(materials=materials, embankment=embankment | parts)


def areas(built):
    section, total = section_of(built), Counter()
    for material, shape in zip(section.materials, section.shapes, strict=True):
        total[material] += shape.area
    return total


def part(**dimensions):
    return {"material": "part", **dimensions}


@pytest.mark.parametrize(
    ("parts", "area"),
    [
        ({"core": CORE | part()}, (4 + 14) / 2 * 20),
        ({"core": CORE | part(trench_depth=4)}, 180 + (14 + 6) / 2 * 4),
        ({"core": part(top_width=4, top_level=118, upstream_slope=1, downstream_slope=-0.5)}, 153),
        ({"core": CORE, "filters": [part(width=0.5), part(width=0.4, side="downstream")]}, 28),
        # A band 2 wide on the 1:3 face, whose top is cut off by the crest.
        ({"riprap": part(thickness=2 / math.sqrt(10))}, 2 * 20),
        ({"riprap": part(thickness=2 / math.sqrt(10), bottom_level=110)}, 2 * 10),
        ({"toe_drain": part(height=4)}, (8 + 4) * 4 / 2),
        ({"blanket_drain": part(thickness=1, length=20)}, 20 - 1),
        ({"core": CORE, "blanket_drain": part(thickness=1)}, 36 - 1 + 0.125),
        ({"curtain": part(depth=8, width=3)}, 24),
        ({"curtain": part(depth=0, width=3)}, 0),
        ({"core": CORE | {"trench_depth": 4}, "curtain": part(depth=10, width=2)}, 12),
        ({"core": CORE, "cutoff_wall": part(depth=10, width=0.6, embedment=2)}, 7.2),
        ({"upstream_blanket": part(length=30, thickness=2)}, 60 + 6),
        ({"core": CORE, "downstream_material": "part"}, (1 + 36) / 2 * 20),
    ],
)
def test_each_part_has_its_area(parts, area):
    assert areas(model(**parts))["part"] == pytest.approx(area)


def test_berms_widen_the_dam_and_may_change_its_slope():
    berms = [{"level": 110, "width": 5, "slope": 2.5}]
    assert areas(model(downstream_berms=berms))["shell"] == pytest.approx(1120 + 50 + 25)


def test_free_zones_sit_beside_the_template():
    road = {"material": "part", "polygon": box(50, 100, 60, 101)}
    lens = {"material": "other", "overlay": True, "polygon": box(-5, 98, 5, 102)}
    total = areas(model().with_values({"zones": [road, lens]}))
    assert (total["part"], total["other"], total["shell"]) == pytest.approx((10, 40, 1100))


@pytest.mark.parametrize("side", ["left", "right"])
def test_a_pool_gives_the_usual_boundaries(side):
    built = model(axis=500_000).with_values({"seepage.full.pool": 118, "dam.upstream": side})
    section = section_of(built)
    upstream, downstream = boundaries_of(built.seepage["full"], section, profile_of(built, section))
    sign = np.array([1 if side == "left" else -1, 1])
    assert (upstream.type, upstream.level, downstream.type) == ("reservoir", 118, "seepage-face")
    for boundary, line in (
        (upstream, [[-3, 120], [-63, 100], [-93, 100]]),
        (downstream, [[3, 120], [43, 100], [73, 100]]),
    ):
        assert np.array(boundary.along) == pytest.approx(sign * line + [500_000, 0], abs=1e-6)


def test_the_reservoir_side_of_free_polygons_follows_the_highest_head(dam):
    flipped = dam.with_values(
        {
            "seepage.full.boundaries.0.along": [[34, 10], [54, 0]],
            "seepage.full.boundaries.1.along": [[0, 0], [30, 10]],
        }
    )
    sides = [profile_of(one, section_of(one)).side("downstream") for one in (dam, flipped)]
    assert sides == ["right", "left"]


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"crest_level": 90}, "embankment.crest_level: must be above"),
        ({"curtain": part(depth=11, width=1)}, "curtain.depth: reaches below the foundation"),
        ({"curtain": part(depth=5, width=1, offset=200)}, "curtain.offset: puts it outside"),
        ({"filters": [part(width=1)]}, "filters: lie against a core"),
        ({"core": CORE | {"trench_depth": 9}}, "trench's sides meet"),
        ({"core": CORE | {"upstream_slope": -1}}, "core: has no area"),
        ({"upstream_berms": [{"level": 10, "width": 3}]}, "upstream_berms.0.level: must lie"),
        (
            {"riprap": {"material": "rok", "thickness": 1}},
            "embankment.riprap: there is no material",
        ),
    ],
)
def test_an_impossible_dam_is_refused(parts, words):
    with pytest.raises(phreatic.InputError, match=words):
        model(**parts).check()


@pytest.mark.parametrize("seed", range(40))
def test_any_combination_of_parts_tiles_the_same_outline(seed):
    rng = np.random.default_rng(seed)
    size = rng.uniform
    parts = {
        "riprap": part(thickness=size(0.2, 2), bottom_level=size(100, 115)),
        "toe_drain": part(height=size(1, 8), inner_slope=size(0, 2)),
        "blanket_drain": part(thickness=size(0.3, 3)),
        "curtain": part(depth=size(0, 10), width=size(1, 8), offset=size(-9, 9)),
        "cutoff_wall": part(depth=size(5, 10), width=0.6, embedment=size(0, 3)),
        "filters": [part(width=size(0.3, 3)), part(width=size(0.3, 3), side="downstream")],
        "downstream_material": "rock",
    }
    chosen = {name: value for name, value in parts.items() if rng.random() < 0.7}
    core = CORE | {"top_level": size(117, 120), "trench_depth": size(0, 4), "offset": size(-2, 2)}
    berms = [{"level": 110, "width": 4}]
    built = model(core=core, upstream_berms=berms, axis=size(0, 5e5), **chosen)
    assert sum(areas(built).values()) == pytest.approx(1120 + 40 + 170 * 10, rel=2e-4)


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("unit_weight", 1900, "heavier than steel"),
        ("piezometric_line", [[-10, 105], [10, 105]], "stops short of the material's ends"),
    ],
)
def test_a_likely_mistake_in_a_material_gets_a_warning(key, value, words):
    (warning,) = model().with_values({f"materials.shell.{key}": value}).check()
    assert words in warning


def test_a_berm_at_the_base_is_left_out():
    assert areas(model(downstream_berms=[{"level": 100, "width": 5}])) == areas(model())


def test_a_core_that_leans_out_past_the_toe_still_tiles():
    core = CORE | {"upstream_slope": -3, "downstream_slope": 3.5}
    found = areas(model(core=core, downstream_material="part"))
    assert found["shell"] + found["part"] + found["other"] == pytest.approx(1120)
