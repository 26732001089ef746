"""Gravity structures and geotextile walls."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx

import phreatic
from phreatic import InputError, design
from tests.models import box, case

MATERIALS = {
    "concrete": {"unit_weight": 24},
    "sand": {"unit_weight": 18, "saturated_unit_weight": 20, "cohesion": 0, "friction_angle": 30},
    "CH": {"unit_weight": 20.5, "cohesion": 8, "friction_angle": 17},
}
CANTILEVER = [[0, 0], [4, 0], [4, 0.5], [3, 0.5], [3, 6], [2.5, 6], [2.5, 0.5], [0, 0.5]]
BEDS = {"upstream": {"level": 0}, "downstream": {"level": 0}}
WALL = {"material": "CH", "height": 5, "spacing": 1, "tensile_strength": 200, "required_factor": 2}


def solve(**keys):
    structure = {"material": "concrete", "base_friction_angle": 45, **keys}
    return design.gravity_structure(structure, MATERIALS, water_unit_weight=10)


def listed(*forces, **keys):
    rows = [dict(zip(("direction", "force", "arm"), force, strict=True)) for force in forces]
    return design.gravity_structure({"forces": rows, "base_friction_angle": 45, **keys})


def verdicts(result):
    return {check.quantity: check.verdict for check in result.checks}


def test_elementary_profile_has_its_resultant_on_the_middle_third():
    # With full uplift that takes a base of H / √(G − 1).
    width = 30 / math.sqrt(2.4 - 1)
    found = solve(outline=[[0, 0], [width, 0], [0, 30]], headwater=30)
    assert found.eccentricity == approx(width / 6)
    assert found.base_stress == approx(10 * 30 * 1.4)
    assert found.sliding == approx(math.sqrt(1.4))
    assert found.flotation == approx(2.4)


def test_earthquake_adds_inertia_at_its_height_and_westergaard():
    found = solve(outline=[[0, 0], [24, 0], [0, 30]], headwater=30, kh=0.1, kv=-0.05)
    weight, added = 24 * 360, 7 / 12 * 0.1 * 10 * 900
    assert found.horizontal == approx(4500 + 0.1 * weight + added)
    tipping = 4500 * 10 + 3600 * 16 + 0.1 * weight * 10 + added * 12 + 0.05 * weight * 16
    assert found.overturning == approx(weight * 16 / tipping)


@pytest.mark.parametrize("seed", range(12))
def test_still_water_gives_archimedes_buoyancy_on_any_outline(seed):
    random = np.random.default_rng(seed)
    x = np.sort(random.uniform(0.5, 9.5, (2, 5)))
    under = np.column_stack([x[0], random.uniform(-3, 0, 5)])
    over = np.column_stack([x[1], random.uniform(2, 8, 5)])[::-1]
    outline = [[0, 0], *under, [10, 0], [10, 1], *over, [0, 1]]
    level = random.uniform(1, 12)
    piles = [{"x": 5, "tip_level": -6}][: seed % 2]
    found = solve(outline=outline, headwater=level, tailwater=level, sheet_piles=piles, **BEDS)
    body = shapely.Polygon(outline)
    sunk = body & shapely.box(-1, -9, 11, level)
    assert found.horizontal == approx(0, abs=1e-6)
    assert found.vertical == approx(24 * body.area - 10 * sunk.area)
    moment = 24 * body.area * (10 - body.centroid.x) - 10 * sunk.area * (10 - sunk.centroid.x)
    assert found.net_moment == approx(moment)


@pytest.mark.parametrize("ground", [{}, BEDS], ids=["no ground", "ground"])
@pytest.mark.parametrize(
    ("outline", "words"),
    [
        ([[0, 0], [3, 0], [3, 6], [-0.1, 6], [-0.1, 5.9], [0, 5.9]], r"heel \(-0.1, 5.9\)"),
        ([[0, 0], [3, 0], [3, 5], [4, 5], [4, 6], [0, 6]], r"toe \(4, 5\)"),
    ],
)
def test_an_overhang_is_not_taken_for_the_base(outline, words, ground):
    with pytest.raises(InputError, match=words):
        solve(outline=outline, headwater=5.5, **ground)


@pytest.mark.parametrize(("level", "uplift"), [(-20, 0), (-6, 0), (-4, 10 * 2 * 6)])
def test_a_dry_side_feeds_no_water_to_a_lower_one(level, uplift):
    stepped = [[0, 0], [4, 0], [4, -6], [10, -6], [10, 3], [0, 3]]
    found = solve(outline=stepped, upstream={"level": 0}, tailwater=level)
    assert (found.upward, found.horizontal) == approx((uplift, 0), abs=1e-6)


def test_a_sheet_pile_counts_once():
    pile = {"x": 1, "tip_level": -4}
    dam = {"outline": box(0, 0, 6, 6), "headwater": 5}
    assert solve(**dam, sheet_piles=[pile]).creep_length == approx(2 * 4 + 6 / 3)
    with pytest.raises(InputError, match="the second at x = 1"):
        solve(**dam, sheet_piles=[pile, pile])


@pytest.mark.parametrize("x", [None, 0, 1, 5, 6])
def test_a_sheet_pile_leaves_the_effective_stress_in_still_water_as_it_is(x):
    keyed = [[0, 0], [2, 0], [2, -2], [4, -2], [4, 0], [6, 0], [6, 4], [0, 4]]
    ground = {"level": 3, "material": "sand"}
    piles = [] if x is None else [{"x": x, "tip_level": -7}]
    water = {"headwater": 3.5, "tailwater": 3.5}
    found = solve(outline=keyed, upstream=ground, downstream=ground, sheet_piles=piles, **water)
    forces = {row["name"]: row["force"] for row in found.tables["forces"].rows}
    assert forces["active earth, upstream"] == approx((20 - 10) * 5**2 / 2 / 3)
    assert forces["passive earth, downstream"] == approx((20 - 10) * 5**2 / 2 * 3)


def test_a_film_of_water_adds_nothing_in_an_earthquake():
    block = {"outline": [[0, 0], [4, 0], [4, 3], [0, 3]], "kh": 0.1}
    assert solve(**block, headwater=1e-300).horizontal == approx(0.1 * 24 * 12)


def test_an_outline_with_no_width_is_refused():
    with pytest.raises(InputError, match="outline: has no width"):
        solve(outline=[[0, 0], [1e-12, 0], [1e-12, 3], [0, 3]])


def test_a_soil_gives_its_strength_or_says_what_is_left_out():
    def standing_on(**soil):
        block = {"outline": box(0, 0, 5, 6), "material": "concrete", "foundation": "soil"}
        return design.gravity_structure(block, {**MATERIALS, "soil": {"unit_weight": 18, **soil}})

    clay = standing_on(strength="undrained", cohesion=30)
    assert (clay.capacity, clay.warnings) == (approx(30 * (2 + math.pi)), [])
    assert "soil.ru acts on slopes only" in standing_on(**MATERIALS["CH"], ru=0.5).warnings[0]
    with pytest.raises(InputError, match="has a strength_curve"):
        standing_on(strength="shear-normal", strength_curve=[[0, 0], [100, 60]])


def test_cantilever_wall_by_hand():
    found = solve(
        outline=CANTILEVER, surcharge=10, base_friction_angle=20, foundation="sand",
        upstream={"level": 6, "material": "sand"}, downstream={"level": 1, "material": "sand"},
    )  # fmt: skip
    weights = {48: 2, 66: 1.25, 2.5 * 5.5 * 18: 2.75, 25: 2.75, 9: 0.5}
    down, holding = sum(weights), sum(w * arm for w, arm in weights.items())
    thrust, tipping, passive = 108 + 20, 108 * 2 + 20 * 3, 27
    assert found.overturning == approx((holding + passive / 3) / tipping)
    assert found.sliding == approx((down * math.tan(math.radians(20)) + passive) / thrust)
    assert found.eccentricity == approx(2 - (holding - tipping) / down)
    alone = design.bearing_capacity(
        friction_angle=30, cohesion=0, unit_weight=18, embedment=1,
        effective_width=4 - 2 * found.eccentricity, vertical=down, horizontal=thrust,
    )  # fmt: skip
    assert found.bearing == approx(alone.bearing)


def test_sloping_backfill_is_weighed_and_thrusts_on_the_plane_through_the_heel():
    ground = {"level": 6, "material": "sand", "angle": 10}
    forces = solve(outline=CANTILEVER, upstream=ground, kh=0.1).table("forces").set_index("name")
    rise = 2.5 * math.tan(math.radians(10))
    alone = design.earth_pressure(
        friction_angle=30, unit_weight=18, height=6 + rise, backfill_angle=10, kh=0.1
    )
    thrusts = forces.loc[["active earth, upstream", "active earth, upstream, earthquake"]]
    assert forces.force["upstream soil"] == approx(18 * 2.5 * (5.5 + rise / 2))
    assert thrusts.force.sum() == approx(alone.thrust * math.cos(math.radians(10)))
    assert thrusts.overturning.sum() / thrusts.force.sum() == approx(alone.arm)


def test_water_table_and_silt():
    ground = {"level": 6, "material": "sand"}
    wet = solve(outline=CANTILEVER, upstream=ground, headwater=3, tailwater=3)
    assert wet.horizontal == approx((54 * 3 / 2 + 54 * 3 + 10 * 9 / 2) / 3)
    silt = {"level": 3, "submerged_unit_weight": 8, "friction_angle": 30}
    assert solve(outline=box(0, 0, 5, 6), headwater=6, silt=silt).horizontal == approx(180 + 12)


@pytest.mark.parametrize(("level", "weight"), [(2, 10), (0, 10), (-2.5, 14), (-9, 18)])
def test_bearing_feels_water_within_a_base_width(level, weight):
    found = solve(outline=box(0, 0, 5, 6), foundation="sand", headwater=level, tailwater=level)
    assert found.capacity == approx(0.5 * weight * 5 * 15.07, rel=1e-3)


def test_listed_forces_give_the_studies_sums():
    weir = listed(("down", 315, 11352.75 / 315), ("forward", 100, 55.8912), base_width=37.95)
    assert (weir.overturning, weir.eccentricity, weir.base_stress) == approx(
        (2.03, 0.68, 9.19), abs=0.005
    )
    wall = listed(("down", 291.65, 1.5), ("forward", 252.15, 1), base_width=3)
    assert wall.effective_stress == approx(229.62, rel=1e-3)
    assert (wall.base_stress, wall.least_base_stress) == approx(
        (2 * 291.65 / (3 * 0.6354), 0), rel=1e-3
    )


@pytest.mark.parametrize("load", [("forward", 100, 3), ("back", 100, 3), ("up", 120, 2)])
def test_a_structure_that_cannot_stand_fails_and_has_no_stress(load):
    found = listed(("down", 100, 2), load, base_width=4, required={"base_stress": 1e6})
    assert found.base_stress is None
    assert verdicts(found)["eccentricity"] == verdicts(found)["base_stress"] == "fail"
    assert any("cannot stand" in warning for warning in found.warnings)


def test_a_structure_that_weighs_just_its_uplift_floats():
    assert verdicts(listed(("down", 100, 2), ("up", 100, 2), base_width=4))["flotation"] == "fail"


def test_forces_from_a_file(tmp_path):
    text = "Name;Direction;Force (t);Arm (m)\n=body;Down;10;2\nwater;forward;2,5;1\n"
    (tmp_path / "forces.csv").write_text(text)
    (tmp_path / "m.toml").write_text(
        '[structures.s]\nbase_width = 4\nbase_friction_angle = 45\nfile = "forces.csv"'
    )
    found = phreatic.load(tmp_path / "m.toml").run().structures["s"]
    assert (found.vertical, found.sliding, found.overturning) == approx((98.0665, 4, 8))


@pytest.fixture(scope="module")
def floor():
    structure = {
        "outline": box(0, 12, 24, 20), "material": "concrete", "base_friction_angle": 30,
        "headwater": 19, "tailwater": 13, "seepage": "main",
        "sheet_piles": [{"x": 24, "tip_level": 8}],
    }  # fmt: skip
    changes = {"materials.concrete": MATERIALS["concrete"], "structures.floor": structure}
    return case("weir-floor-cutoff", **changes, **{"seepage.main.uplift.base": [[0, 12], [24, 12]]})


def test_uplift_from_seepage_stands_beside_lanes_and_blighs(floor):
    results = floor.run("floor")
    found, water = results.structures["floor"], 9.807
    assert found.upward == approx(results.seepage["main"].uplift["base"].force, rel=1e-6)
    assert found.uplift_seepage == approx(found.upward)
    assert found.uplift_lane == approx(water * 24 * (7 - 6 * 4 / 16))
    assert found.uplift_bligh == approx(water * 24 * (7 - 6 * 12 / 32))
    assert found.horizontal == approx(water * (49 - 1) / 2)


def test_uplift_under_a_flat_floor_is_the_mean_head(floor):
    flat = floor.with_values({"barriers": None, "structures.floor.sheet_piles": None})
    assert flat.run().structures["floor"].upward == approx(9.807 * 24 * 4, rel=5e-3)


@pytest.mark.parametrize(
    ("left", "right", "words"),
    [
        ({"type": "head", "head": 13}, {"type": "head", "head": 19}, "highest water on the right"),
        ({"type": "head", "head": 19}, {"type": "head", "head": 19}, "tailwater: must be 19"),
        ({"type": "head", "head": 19}, {"type": "seepage-face"}, "seepage.main has no tailwater"),
    ],
)
def test_the_seepage_must_have_the_structures_water_on_each_side(floor, left, right, words):
    first, second = sorted(one.along for one in floor.seepage["main"].boundaries)
    boundaries = [left | {"along": first}, right | {"along": second}]
    with pytest.raises(InputError, match=words):
        floor.with_values({"seepage.main.boundaries": boundaries}).check()


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("headwater", 19.5, "must be 19, as in seepage.main"),
        ("outline", box(0, 11, 24, 20), "overlaps the pervious soil"),
        ("outline", box(0, 13, 24, 20), "off the section"),
        ("outline", [[0, 12], [24, 20], [24, 12], [0, 20]], "crosses itself"),
        ("sheet_piles.0.x", 20, "not among the"),
        ("seepage", "mian", "did you mean 'main'"),
        ("foundation", "soil", "materials.soil.unit_weight is missing"),
        ("surcharge", 5, "needs upstream ground"),
        ("upstream", {"level": 25}, "must lie between"),
    ],
)
def test_faults_are_found_before_the_run(floor, key, value, words):
    with pytest.raises(InputError, match=words):
        floor.with_values({f"structures.floor.{key}": value}).check()


def test_geotextile_layers_are_the_studys():
    found = design.geotextile_wall({**WALL, "interface_adhesion": 8}, MATERIALS)
    layers = found.table("layers")
    assert layers.greatest_spacing.tolist() == approx([8.909, 4.454, 2.970, 2.227, 1.782], abs=1e-3)
    assert layers.wedge_length.tolist() == approx([2.960, 2.220, 1.480, 0.740, 0], abs=1e-3)
    assert layers.anchorage.tolist() == approx([0.927, 1.384, 1.657, 1.837, 1.966], abs=1e-3)
    assert (found.length, found.lap, found.base_width) == approx((3.96, 1, 3.96), abs=1e-3)
    # The block's thrust, past a tension crack 1.055 deep.
    thrust = 0.5476 * 20.5 * (5 - 1.055) ** 2 / 2
    assert found.overturning == approx(20.5 * 5 * 3.96**2 / 2 / (thrust * 3.945 / 3), rel=1e-3)


def test_weak_or_short_geotextile_fails():
    found = verdicts(
        design.geotextile_wall({**WALL, "tensile_strength": 100, "length": 3}, MATERIALS)
    )
    assert found["greatest_spacing"] == found["length_ratio"] == "fail"


def test_designed_layers_act_in_the_slope_as_if_they_were_drawn():
    circle = {"method": "bishop", "surface": {"center": [31, 21], "radius": 11.6}}
    model = phreatic.example("retaining-wall").with_values({"stability.repaired": circle})
    drawn = [
        {"line": [[29.8, 13.3 - n], [16.8 + n, 13.3 - n]], "tensile_strength": 200, "passive": True,
         "interface_friction_angle": 34 / 3, "interface_adhesion": 8}
        for n in range(5)
    ]  # fmt: skip
    bare = model.with_values({"geotextile_walls": None})
    designed, by_hand, without = (
        m.run("repaired").stability["repaired"].factor_of_safety
        for m in (model, bare.with_values({"reinforcement": drawn}), bare)
    )
    assert designed == approx(by_hand)
    assert designed > 1.2 * without
    with pytest.raises(InputError, match="outside the section"):
        model.with_values({"geotextile_walls.repair.faces": "left"}).check()


@pytest.mark.parametrize("length", ["4 m", None])
def test_a_structure_and_a_wall_are_the_same_in_feet(length):
    soil = {"unit_weight": "18 kN/m3", "cohesion": "2 kPa", "friction_angle": 30}
    tables = {
        "water_unit_weight": "10 kN/m3",
        "materials": {"soil": soil, "concrete": {"unit_weight": "24 kN/m3"}},
        "structures": {"s": {
            "outline": [[f"{x} m", f"{y} m"] for x, y in CANTILEVER], "material": "concrete",
            "foundation": "soil", "upstream": {"level": "6 m", "material": "soil"},
            "cases": {"wet": {"headwater": "2 m", "surcharge": "10 kPa", "kh": 0.05}},
        }},
        "geotextile_walls": {"w": {
            "material": "soil", "height": "5 m", "spacing": "0.5 m", "length": length,
            "required_factor": 1.5, "tensile_strength": "40 kN/m", "surcharge": "10 kPa",
        }},
    }  # fmt: skip
    metric, feet = (phreatic.Model(units=system, **tables).run() for system in ("si", "us"))
    paths = [f"structures.s-wet.{key}" for key in ("overturning", "sliding", "bearing")]
    paths += [f"geotextile_walls.w.{key}" for key in ("sliding", "bearing")]
    paths += ["geotextile_walls.w.length_ratio"] if length else []
    assert list(map(feet.value, paths)) == approx(list(map(metric.value, paths)))
