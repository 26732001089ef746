"""Water outside the soil: where it stands, what it does, and what is left in doubt."""

import math

import numpy as np
import pytest
import shapely

import phreatic
from lem.ponds import pond_level
from phreatic.analysis.cache import Cache
from phreatic.analysis.water.pools import pools_of
from phreatic.analysis.workspace import Workspace
from tests.models import box

WATER = 9.81
SOIL = {"unit_weight": 19, "cohesion": 10, "friction_angle": 25, "conductivity": 1e-6}
SOIL["specific_yield"] = 0.1
HILL = [[0, 0], [50, 0], [50, 5], [35, 5], [15, 15], [0, 15]]
SLIDE = {"method": "bishop", "surface": {"center": [30, 24], "radius": 21}}
# A dam with a berm at 4 on its left, on level ground.
DAM = [[-20, 0], [0, 0], [8, 4], [12, 4], [24, 10], [28, 10], [48, 0], [70, 0], [70, -5], [-20, -5]]
TOE = {"type": "seepage-face", "along": DAM[5:8]}
DRY = -np.inf


def model_of(polygon, boundaries=None, **tables):
    keys = {
        "water_unit_weight": WATER,
        "materials": {"soil": SOIL},
        "zones": [{"material": "soil", "polygon": polygon}],
        "mesh": {"size": 2},
        "seepage": {"w": {"boundaries": boundaries}} if boundaries else {},
    }
    return phreatic.Model(**keys | tables)


def head(value, *along, kind="head"):
    key = {"head": "head", "reservoir": "level", "pressure-head": "pressure_head"}[kind]
    return {"type": kind, key: value, "along": list(along)}


def solved(polygon, boundaries=None, case=SLIDE, water="w", **tables):
    model = model_of(polygon, boundaries, stability={"s": {**case, "water": water}}, **tables)
    return model.run(["stability.s"]).stability["s"]


def pools(model, x, time=None, name="w"):
    """The water's level at each x, and the causes of the warnings."""
    found = pools_of(name, time, Workspace(model, Cache()))
    return pytest.approx(pond_level(found.ponds, x).tolist()), sorted(
        key[0] for key in found.warnings
    )


def says(result, words):
    return any(words in warning for warning in result.warnings)


# Where the water stands.


@pytest.mark.parametrize("kind", ["head", "reservoir", "pressure-head"])
def test_a_pool_spreads_over_a_lined_face_to_its_shore(kind):
    model = model_of(DAM, [head(7, [-20, 0], [-5, 0], kind=kind), TOE])
    assert pools(model, [-19, -2, 10, 17.99, 18.01, 60]) == ([7, 7, 7, 7, DRY, DRY], [])


def test_a_pool_on_the_face_covers_the_sealed_ground_before_it():
    model = model_of(DAM, [head(7, *DAM[1:5], kind="reservoir"), TOE])
    assert pools(model, [-19, 17.9, 18.1]) == ([7, 7, DRY], [])


def test_a_pool_covers_a_face_that_a_barrier_lines_even_in_rain():
    rain = {"type": "rain", "rate": 1e-8, "along": DAM[:8]}
    model = model_of(DAM, [head(7, *DAM[:2]), rain, TOE], barriers=[{"line": DAM[1:5]}])
    assert pools(model, [-19, 10, 17.9, 18.1]) == ([7, 7, 7, DRY], [])


def test_a_pool_passes_a_cutoff_but_not_a_sheet_pile_that_stands_above_it():
    def with_pile(top):
        pile = {"line": [[-5, -3], [-5, top]]}
        return model_of(DAM, [head(3, [-20, 0], [-10, 0]), TOE], barriers=[pile])

    for top in (0, 2):
        assert pools(with_pile(top), [-6, -4]) == ([3, 3], [])
    assert pools(with_pile(4), [-6, -4]) == ([3, DRY], ["wall"])


@pytest.mark.parametrize(
    "along", [[[-20, -5], [-20, -1]], [[-20, -5], [70, -5]], [[0, -3], [20, -3]]]
)
def test_a_head_on_a_side_on_the_base_or_inside_makes_no_pool(along):
    assert pools(model_of(DAM, [head(3, *along)]), [-19, 0, 60]) == ([DRY] * 3, [])


def test_a_head_up_a_side_and_above_its_top_makes_no_pool_and_says_so():
    side = head(3, [-20, -5], [-20, 0])
    assert pools(model_of(DAM, [side, TOE]), [-19.9]) == ([DRY], ["buried"])
    assert pools(model_of(DAM, [side, head(3, *DAM[:2]), TOE]), [-19.9]) == ([3], [])


def test_a_head_in_a_zone_makes_a_pool_only_where_the_zone_is_bare():
    def with_zone(top):
        aquifer = {"name": "a", "material": "soil", "polygon": box(-20, -5, -5, top)}
        zones = [{"material": "soil", "polygon": DAM}, aquifer | {"overlay": True}]
        return model_of(DAM, [{"type": "head", "head": 3, "zone": "a"}, TOE], zones=zones)

    assert pools(with_zone(-2), [-10, 0]) == ([DRY, DRY], [])
    assert pools(with_zone(0), [-10, 0]) == ([3, 3], ["zone"])


def test_two_pools_with_no_ground_between_them_stay_on_their_boundaries():
    boundaries = [head(15, [-40, 12], [0, 12]), head(13, [20, 12], [60, 12])]
    model = model_of(box(-40, 0, 60, 12), boundaries)
    assert pools(model, [-0.1, 0.1, 19.9, 20.1]) == ([15, DRY, DRY, 13], ["clash"])


def test_a_pool_above_the_crest_still_presses_on_the_lined_face():
    model = model_of(DAM, [head(11, *DAM[:2]), TOE])
    assert pools(model, [10, 23.9, 24.1, 60]) == ([11, 11, DRY, DRY], ["clash"])


def test_a_seepage_face_drawn_under_the_tailwater_is_named():
    boundaries = [head(7, *DAM[:5], kind="reservoir"), head(2, *DAM[6:8])]
    face = {"type": "seepage-face", "name": "face", "along": DAM[5:7]}
    case = {"method": "bishop", "direction": "right"}
    assert says(solved(DAM, [*boundaries, face], case), "boundary 'face' of seepage.w keeps lower")


def test_a_later_head_replaces_an_earlier_one():
    model = model_of(DAM, [head(7, *DAM[:5]), head(3, *DAM[:5]), TOE])
    assert pools(model, [-10, 10]) == ([3, DRY], [])


def test_a_ditch_keeps_its_water_even_when_it_is_drawn_too_full():
    ditch = [[10, 15], [8, 13], [6, 13], [3, 16]]
    hill = [*HILL[:5], *ditch, [0, 16]]
    for level, causes in ((14, []), (15.5, ["brink"])):
        model = model_of(hill, [head(level, *ditch)])
        assert pools(model, [1, 7, 12, 40]) == ([DRY, level, DRY, DRY], causes)


def test_water_on_the_crest_does_not_drown_the_slope():
    model = model_of(HILL, [head(0.5, [0, 15], [15, 15], kind="pressure-head")])
    assert pools(model, [5, 20, 40]) == ([15.5, DRY, DRY], ["brink"])


def test_a_pool_covers_a_face_that_is_lined_low_down_and_says_so():
    model = model_of(DAM, [head(7, *DAM[3:5], kind="reservoir"), TOE])
    assert pools(model, [-10, 5, 15]) == ([7, 7, 7], ["fall"])


def test_a_head_that_varies_presses_as_drawn_and_one_that_follows_the_ground_makes_no_pool():
    sloping = model_of(DAM, [head([3, 2], *DAM[:2]), TOE])
    assert pools(sloping, [-10, 3, 5]) == ([2.5, 2, DRY], ["slope"])
    following = model_of(HILL, [head([15, 15, 5, 5], *HILL[:1:-1])])
    assert pools(following, [5, 20, 40]) == ([DRY] * 3, [])


def test_rain_makes_no_pond_even_in_a_hollow():
    ground = [[0, 10], [10, 10], [14, 7], [18, 10], [30, 10]]
    rain = {"type": "rain", "rate": 1e-4, "along": ground}
    model = model_of([*ground, [30, 0], [0, 0]], [rain, head(5, [0, 0], [0, 5])])
    assert pools(model, [5, 14]) == ([DRY, DRY], [])


@pytest.mark.parametrize("along", [DAM[:5], DAM[2:5]], ids=["open", "lined below the berm"])
def test_a_falling_pool_leaves_the_berm(along):
    falling = head([[0, 6], [100, 2]], *along, kind="reservoir")
    seepage = {
        "full": {"boundaries": [head(8, *along, kind="reservoir"), TOE]},
        "w": {"initial": "full", "times": [0, 25, 100], "boundaries": [falling, TOE]},
    }
    model = model_of(DAM, seepage=seepage)
    for time, levels in ((0, [8, 8]), (25, [5, 5]), (100, [2, DRY])):
        assert pools(model, [-10, 10], time)[0] == levels


@pytest.mark.parametrize("seed", range(15))
def test_a_pool_is_the_hollow_that_its_boundary_lies_in(seed):
    """Against the part of the air below its level that touches the boundary."""
    random = np.random.default_rng(seed)
    x = np.cumsum(random.uniform(3, 9, 12) * (np.arange(12) % 5 != 3))  # with vertical faces
    ground = np.column_stack([x, [12, *random.uniform(0, 10, 10), 12]])
    outline = [*ground.tolist(), [x[-1], -4], [x[0], -4]]
    start = random.choice([1, 3, 4, 5, 6, 8, 9])
    edge = ground[start : start + 2]
    level = random.uniform(edge[:, 1].min() + 0.5, 11.5)
    air = shapely.box(x[0], -1, x[-1], level) - shapely.Polygon(outline)
    foot = shapely.LineString(edge).buffer(1e-6)
    hollow = max(shapely.get_parts(air), key=lambda part: (part & foot).area)
    left, _, right, _ = hollow.bounds
    places = np.array([left - 0.02, left + 0.02, (left + right) / 2, right - 0.02, right + 0.02])
    for mirror in (1, -1):
        flip = np.array([mirror, 1])
        model = model_of(outline * flip, [head(level, *edge * flip, kind="reservoir")])
        assert pools(model, mirror * places)[0] == [DRY, level, level, level, DRY]


# What it does.


def lined_dam(**tables):
    fill = SOIL | {"unit_weight": 20, "cohesion": 0, "friction_angle": 38, "conductivity": 1e-3}
    clay = {"unit_weight": 19, "strength": "undrained", "cohesion": 30, "conductivity": 1e-9}
    zones = [
        {"material": "fill", "polygon": [[0, 0], [86, 0], [46, 20], [40, 20]]},
        {"material": "clay", "polygon": box(-40, -3, 130, 0)},
    ]
    boundaries = [
        head(19, [-40, 0], [-0.5, 0]),
        {"type": "seepage-face", "along": [[46, 20], [86, 0], [130, 0]]},
    ]
    surface = {"points": [[0.5, 0.25], [4, -2.9], [86, -2.9], [90, 0]]}
    case = {"method": "spencer", "direction": "right", "surface": surface}
    return solved(
        None, boundaries, case, materials={"fill": fill, "clay": clay}, zones=zones, **tables
    )


POOL_AS_LOAD = [{"from_x": 0, "to_x": 38, "pressure": [19 * WATER, 0]}]


def test_a_pool_pushes_a_lined_dam_as_the_same_load_does():
    pushed = lined_dam()
    loaded = lined_dam(water={"seepage": "w", "ponds": "none"}, loads=POOL_AS_LOAD)
    listed = lined_dam(water={"ponds": [{"level": 19, "from_x": -40, "to_x": 40}]})
    assert pushed.factor_of_safety == pytest.approx(1.31, abs=0.03)
    for other in (loaded, listed):
        assert pushed.factor_of_safety == pytest.approx(other.factor_of_safety, rel=2e-3)
    assert not says(pushed, "pool")
    assert not says(loaded, "pool")


def test_sealed_ground_over_pressure_has_no_pond_and_warns_of_uplift():
    aquifer = [head(8, [0, 0], [0, 8])]
    result = solved(HILL, aquifer)
    artesian = solved(HILL, water={"line": [[0, 8], [50, 8]], "ponds": "none"})
    assert result.factor_of_safety == pytest.approx(1.23, abs=0.02)  # a separate calculation
    assert result.factor_of_safety == pytest.approx(artesian.factor_of_safety, rel=1e-4)
    assert says(result, "sealed ground with uplift")
    assert says(result, "is 3 m more")
    above = {"method": "bishop", "surface": {"center": [22, 24], "radius": 14}}
    assert not says(solved(HILL, aquifer, above), "uplift")


def test_the_rule_of_slope_w_ponds_any_pressure_and_says_so():
    result = solved(HILL, [head(8, [0, 0], [0, 8])], water={"seepage": "w", "ponds": "pressure"})
    line = solved(HILL, water={"line": [[0, 8], [50, 8]]})
    assert result.factor_of_safety == pytest.approx(line.factor_of_safety, rel=1e-4)
    assert says(result, "As SLOPE/W does")


def test_a_flux_that_the_soil_cannot_take_makes_no_pond_and_points_to_rain():
    flux = {"type": "flux", "flux": 2e-6, "along": HILL[:2:-1]}
    boundaries = [flux, head(5, [35, 5], [50, 5])]
    model = model_of(HILL, boundaries, stability={"s": {**SLIDE, "water": "w"}})
    assert pools(model, [5, 20, 40]) == ([DRY] * 3, [])
    outcome = model.run().to_dict()["stability"]["s"]
    assert "rain boundary" in (outcome.get("error") or " ".join(outcome["warnings"]))


def test_a_drawdown_starts_from_the_pool_of_the_boundaries():
    def after(before, water, *boundaries):
        case = {**SLIDE, "drawdown": {"method": "effective-stress", "before": before}}
        materials = {"soil": SOIL | {"b_bar": 1}}
        return solved(HILL, list(boundaries), case, water, materials=materials).factor_of_safety

    low, high = ({"line": [[0, y], [50, y]]} for y in (6, 13))
    expected = after(high, low)
    assert after("w", low, head(13, [40, 5], [50, 5])) == pytest.approx(expected, rel=1e-4)


def test_a_shore_between_two_nodes_lifts_no_sliver():
    """On open ground the boundaries and the pressure must give the same water."""
    sand = SOIL | {"cohesion": 0, "friction_angle": 38, "conductivity": 1e-5, "specific_yield": 0.2}
    seepage = {
        "full": {"pool": 17.77},
        "w": {"initial": "full", "pool": [[0, 17.77], ["10 d", 8]], "times": [2.3e5]},
    }
    dam, case = [[0, 0], [100, 0], [56, 20], [50, 20]], {"method": "bishop", "face": "upstream"}
    by_boundaries, by_pressure = (
        solved(dam, None, case, water, seepage=seepage, materials={"soil": sand}, mesh={})
        for water in ("w", {"seepage": "w", "ponds": "pressure"})
    )
    assert by_boundaries.factor_of_safety == pytest.approx(by_pressure.factor_of_safety, rel=0.01)


def buoyant_factor(outline, level, case):
    """With no water, and the soil below the level lighter by its weight."""
    under = shapely.Polygon(outline) & shapely.box(-99, -99, 99, level)
    zones = [
        {"material": "soil", "polygon": outline},
        {"material": "light", "polygon": under.exterior.coords[:-1], "overlay": True},
    ]
    materials = {"soil": SOIL, "light": SOIL | {"unit_weight": 19 - WATER}}
    return solved(None, None, case, None, zones=zones, materials=materials).factor_of_safety


@pytest.mark.parametrize("seed", range(6))
def test_a_slope_in_still_water_is_the_buoyant_slope(seed):
    """The head is drawn on part of the floor alone, and the water must find the rest."""
    random = np.random.default_rng(seed)
    run, berm, level = random.uniform([0, 2, 1], [15, 8, 9.5])
    run *= seed % 2  # a vertical face
    mirror = np.array([random.choice([-1, 1]), 1])
    ground = [[-30, 10], [0, 10], [6, berm], [9, berm], [9 + run, 0], [50, 0]]
    outline = np.array([*ground, [50, -10], [-30, -10]]) * mirror
    case = {"method": "bishop", "slices": 300}
    case["surface"] = {"center": mirror * [12, 20], "radius": 25}
    found = solved(outline, [head(level, *mirror * [[40, 0], [50, 0]])], case)
    assert found.factor_of_safety == pytest.approx(buoyant_factor(outline, level, case), rel=1e-3)
    assert not says(found, "pool")
    assert not says(found, "uplift")


@pytest.mark.parametrize("level", [1, 3, 7])
def test_water_in_a_notch_is_weighed(level):
    bank = [[-30, -15], [30, -15], [30, 0], [-4, 0], [-4, 2], [0, 2], [0, 5], [-30, 5]]
    case = {"method": "bishop", "slices": 300, "surface": {"center": [-1, 10], "radius": 17}}
    found = solved(bank, [head(level, [10, 0], [30, 0])], case)
    expected = buoyant_factor(bank, level, case)
    assert found.factor_of_safety == pytest.approx(expected, rel=1e-3)


BLOCK = [[0, 0], [30, 0], [5, 10], [0, 10]]
ON_ITS_BASE = {"method": "janbu", "direction": "right"}
ON_ITS_BASE["surface"] = {"points": [[0, 10], [0, 2], [25, 2]]}


def test_a_pool_pushes_a_block_by_its_lined_vertical_face():
    outline = [[-20, 0], [-20, -3], [30, -3], *BLOCK[1:], [0, 0]]
    drain = {"type": "seepage-face", "along": [[0, 0], [30, 0]]}
    result = solved(outline, [head(9, [-20, 0], [-15, 0]), drain], ON_ITS_BASE)
    resisting = 10 * 25 + 19 * 8 * (5 + 25) / 2 * math.tan(math.radians(25))
    assert result.factor_of_safety == pytest.approx(resisting / (WATER * 7**2 / 2))


def test_a_slide_down_the_flooded_side_of_a_section_is_refused():
    stability = {"s": {**ON_ITS_BASE, "water": "w"}}
    results = model_of(BLOCK, seepage={"w": {"pool": 9}}, stability=stability).run()
    assert "no water presses on a side" in results.to_dict()["stability"]["s"]["error"]


# Lines, loads and keys.


def test_a_line_that_slopes_above_the_ground_ponds_and_warns():
    line = [[0, 13], [50, 6]]
    default, meant = (solved(HILL, water={"line": line, "ponds": p}) for p in (None, "pressure"))
    assert default.factor_of_safety == meant.factor_of_safety
    assert says(default, "slopes where it is above the ground")
    assert not says(meant, "slopes where")
    assert not says(solved(HILL, water={"line": [[0, 13], [30, 7], [50, 7]]}), "slopes where")


@pytest.mark.parametrize("water", ["w", {"line": [[-40, 19], [38, 19], [45, 0], [130, 0]]}])
@pytest.mark.parametrize(
    ("tables", "key"),
    [
        ({"loads": POOL_AS_LOAD}, "loads.0"),
        ({"loads": [{"from_x": 0, "to_x": 38, "pressure": 93}]}, "loads.0"),
        ({"loads": [{"from_x": 0, "to_x": 20, "pressure": [10 * WATER, 0]}]}, "loads.0"),
        ({"line_loads": [{"at": [12.67, 6.33], "force": 1770, "angle": 0}]}, "line_loads.0"),
        ({"loads": [{"from_x": 0, "to_x": 40, "pressure": 10}]}, None),
        ({"loads": [{"from_x": 50, "to_x": 86, "pressure": [0, 18 * WATER]}]}, None),
        ({"line_loads": [{"at": [12, 6], "force": 100}]}, None),
    ],
)
def test_a_pool_that_is_also_drawn_as_a_load_is_named(water, tables, key):
    doubled = [w.split()[0] for w in lined_dam(water=water, **tables).warnings if "twice" in w]
    assert doubled == ([key] if key else [])


@pytest.mark.parametrize(
    ("water", "words"),
    [
        ({"ponds": "pressure"}, "needs a seepage analysis or a line"),
        ({"ponds": "non"}, "did you mean 'none'"),
        ({"ponds": [{"level": 7, "from_x": 9, "to_x": 2}]}, "to_x: must be greater"),
        ({"ponds": [{"level": 7, "from_x": x, "to_x": x + 9} for x in (5, 0)]}, "overlap at x = 5"),
    ],
)
def test_senseless_ponds_are_refused(water, words):
    with pytest.raises(phreatic.InputError, match=words):
        model_of(HILL, stability={"s": {"water": water}})


def test_a_pond_below_the_ground_gets_a_warning():
    def warnings(level):
        water = {"ponds": [{"level": level, "from_x": 20, "to_x": 50}]}
        return model_of(HILL, stability={"s": {"water": water}}).check()

    assert warnings(6) == []
    assert "water.ponds.0: covers no ground" in warnings(4)[0]


def test_a_probe_on_a_lining_has_one_side_to_read():
    seepage = {"w": {"pool": 7, "probes": {"lining": [4, 2], "pile": [-5, 0]}}}
    barriers = [{"line": DAM[1:5]}, {"line": [[-5, 0], [-5, -3]]}]
    (warning,) = model_of(DAM, seepage=seepage, barriers=barriers).check()
    assert warning.startswith("seepage.w.probes.pile")


def test_the_figure_draws_the_pool_that_acts():
    def surface_of_water(result):
        lines = [line for line in result.plot().axes[0].lines if line.get_zorder() < 1]
        return [line.get_xydata()[np.isfinite(line.get_ydata())] for line in lines]

    (pool,) = surface_of_water(lined_dam())
    assert pool[:, 1] == pytest.approx(19)
    assert pool[[0, -1], 0] == pytest.approx([-40, 38], abs=0.3)
    assert surface_of_water(solved(HILL, [head(8, [0, 0], [0, 8])])) == []
