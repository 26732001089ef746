"""Seepage results that must not depend on how a model is drawn, nor pass what was not judged."""

import math
import re
import tomllib

import numpy as np
import pytest

import phreatic
from tests.models import box

WATER = 9.807


def soil(conductivity, **keys):
    grains = {"unit_weight": 19, "specific_gravity": 2.7, "void_ratio": 0.7}
    return {"conductivity": conductivity, "specific_yield": 0.2, **grains, **keys}


def embankment(**changes):
    """Its toes are at x = -32 and 22, and the waterline at -8."""
    shape = {"crest_level": 10, "crest_width": 4, "upstream_slope": 3, "downstream_slope": 2}
    return phreatic.Model(
        materials={"fill": soil(1e-6), "sand": soil(1e-4)},
        embankment={"material": "fill", **shape},
        mesh={"size": 2},
        criteria={"piping": 1.5},
        seepage={"main": {"pool": 8}},
    ).with_values(changes)


def blanket(ground, line, head=1, **changes):
    """A cover whose underside, at y = -3, is held at a head."""
    aquifer = {"type": "head", "head": head, "along": [[0, -3], [1000, -3]]}
    return phreatic.Model(
        materials={"clay": soil(1e-8)},
        zones=[{"material": "clay", "polygon": [[1000, -3], [0, -3], *ground]}],
        mesh={"size": 10},
        criteria={"heave": 1.2},
        seepage={"main": {"confined": True, "boundaries": [aquifer], "heave": {"toe": line}}},
    ).with_values(changes)


def weir(**changes):
    beds = [
        {"type": "head", "head": 4, "along": [[-30, 0], [0, 0]]},
        {"type": "head", "head": 1, "along": [[10, 0], [40, 0]]},
    ]
    return phreatic.Model(
        materials={"sand": soil(1e-5)},
        zones=[{"material": "sand", "polygon": box(-30, -10, 40, 0)}],
        mesh={"size": 2},
        seepage={"main": {"confined": True, "boundaries": beds}},
    ).with_values(changes)


def solved(model):
    return model.run("main").seepage["main"]


def verdicts(result):
    return {check.quantity: check.verdict for check in result.checks}


@pytest.mark.parametrize(
    "line", [[[10, -3], [1000, -3]], [[1000, -3], [10, -3]], [[42, -3], [42.00001, -3]]]
)
def test_heave_finds_a_narrow_ditch_along_a_long_line(line):
    result = solved(blanket([[0, 0], [41, 0], [42, -2], [43, 0], [1000, 0]], line))
    heave = result.heave["toe"]
    assert heave.factor_of_safety == pytest.approx((19 - WATER) / (3 * WATER), rel=1e-3)
    assert heave.point == pytest.approx((42, -3), abs=1e-3)
    assert verdicts(result) == {"heave.toe": "fail"}


@pytest.mark.parametrize("line", [[[10, -2], [12, -2]], [[12, -2], [10, -2]]])
def test_heave_from_a_pile_takes_the_pressure_on_its_own_side(line):
    pile = {"line": [[10, 0], [10, -4]]}
    result = solved(weir(barriers=[pile], **{"seepage.main.heave.toe": line}))
    excess = max(result.probe(x, -2).head for x in (10.0001, 10.5, 11, 12)) - 1
    expected = 2 * (19 - WATER) / (WATER * excess)
    assert result.heave["toe"].factor_of_safety == pytest.approx(expected, rel=0.01)


def test_a_cover_lighter_than_water_floats_with_no_excess_pressure():
    foam = {"materials.clay.unit_weight": 0.3}
    result = solved(blanket([[0, 0], [1000, 0]], [[10, -3], [20, -3]], head=-1, **foam))
    assert result.heave["toe"].total_stress_factor == pytest.approx(3 * 0.3 / (2 * WATER))
    assert verdicts(result) == {"heave.toe": "fail"}


def test_heave_that_would_judge_nothing_is_named():
    with pytest.raises(phreatic.InputError, match="no soil above it"):
        blanket([[0, 0], [1000, 0]], [[10, 0], [20, 0]]).check()
    assert "judges nothing" in embankment(**{"criteria.heave": 1.5}).check()[0]


@pytest.mark.parametrize("polygon", [box(-30, -0.3, 40, 0), [[10, 0], [40, 0], [40, -8]]])
def test_a_border_within_one_material_does_not_change_piping(polygon):
    split = weir(**{"zones.top": {"material": "sand", "overlay": True, "polygon": polygon}})
    whole = solved(weir()).piping.factor_of_safety
    assert solved(split).piping.factor_of_safety == pytest.approx(whole, rel=0.03)


@pytest.mark.parametrize(
    "outlet",
    [
        {"type": "seepage-face", "at": [8, 1]},
        {"type": "head", "head": 0, "at": [8, 0]},
        {"type": "flow", "flow": -1e-6, "at": [0, 1]},
        {"type": "flux", "flux": -1e-7, "along": [[-10, 0], [0, 0]]},
        {"type": "unit-gradient", "along": [[8, 0], [22, 0]]},
    ],
)
def test_an_outlet_with_no_exit_gradient_does_not_pass_piping(outlet):
    result = solved(embankment(**{"seepage.main.boundaries": [{"name": "drain", **outlet}]}))
    assert verdicts(result) == {"piping": "incomplete"}
    assert "leaves through boundary 'drain'" in result.warnings[0]


@pytest.mark.parametrize(
    "idle", [{"type": "seepage-face", "at": [0, 9]}, {"type": "flow", "flow": 1e-8, "at": [0, 1]}]
)
def test_a_point_that_takes_no_water_leaves_piping_judged(idle):
    result = solved(embankment(**{"seepage.main.boundaries": [idle]}))
    assert (verdicts(result), result.warnings) == ({"piping": "pass"}, [])


@pytest.fixture
def toes_missed(monkeypatch):
    """As at a toe that the mesh's grading does not find."""
    monkeypatch.setattr("fem.toes", lambda *_: np.empty((0, 2)))


@pytest.mark.parametrize(
    "changes",
    [{}, {"seepage.main.tailwater": 1}, {"dam.upstream": "right"}, {"materials.sand": soil(3e-6)}],
)
def test_piping_at_a_toe_on_pervious_ground_is_settled_by_default(changes):
    ground = {"embankment.foundation": [{"material": "sand", "thickness": 5}], "mesh.size": 1}
    model = embankment(**ground, **changes)
    toe = [-22 if "dam.upstream" in changes else 22, 0]
    usual, fine = (
        solved(model),
        solved(model.with_values({"mesh.refine": [{"at": toe, "size": 2e-4}]})),
    )
    assert usual.piping.factor_of_safety == pytest.approx(fine.piping.factor_of_safety, rel=0.03)
    assert not usual.warnings


@pytest.mark.usefixtures("toes_missed")
def test_a_toe_on_pervious_ground_does_not_pass_on_a_coarse_mesh_and_says_how_to_refine():
    model = embankment(**{"embankment.foundation": [{"material": "sand", "thickness": 5}]})
    model = model.with_values({"mesh.size": 1, "criteria.piping": 1.6})
    coarse = solved(model)
    assert verdicts(coarse) == {"piping": "incomplete"}
    advice = re.search(r"\{.*\}", coarse.warnings[0])[0]
    fine = solved(model.with_values({"mesh.refine": [tomllib.loads(f"a = {advice}")["a"]]}))
    assert (verdicts(fine), fine.warnings) == ({"piping": "fail"}, [])


@pytest.mark.usefixtures("toes_missed")
def test_a_seepage_face_of_an_element_or_two_gets_a_warning():
    result = solved(embankment(**{"embankment.toe_drain": {"material": "sand", "height": 3}}))
    assert "at = [22, 0]" in result.warnings[0]
    assert verdicts(result) == {"piping": "pass"}


def test_a_pass_that_the_finest_mesh_overturns_is_incomplete():
    model = embankment(mesh={"size": 4, "convergence": True}, dam={"crest_length": 100})
    coarse, _, fine = solved(model).convergence["leakage"].values
    result = solved(model.with_values({"criteria.leakage": (coarse + fine) / 2}))
    assert verdicts(result) == {"leakage": "incomplete", "piping": "pass"}
    assert "finest mesh" in result.warnings[-1]


def test_a_slopes_pass_that_the_finest_mesh_overturns_is_incomplete():
    changes = {"materials.fill.cohesion": 5, "materials.fill.friction_angle": 30}
    slope = {"water": "main", "surface": {"center": [12, 12], "radius": 8}}
    model = embankment(mesh={"size": 4, "convergence": True}, stability={"s": slope}, **changes)
    coarse, _, fine = model.run("s").stability["s"].convergence["factor_of_safety"].values
    model = model.with_values({"stability.s.required_factor": (coarse + fine) / 2})
    assert coarse > fine
    assert verdicts(model.run("s").stability["s"]) == {"factor_of_safety": "incomplete"}


@pytest.mark.parametrize(("times", "warned"), [(["4 d"], True), (["1 d", "4 d"], False)])
def test_a_flood_between_the_saved_times_is_named(times, warned):
    flood = {"initial": "main", "times": times, "pool": [[0, 8], ["1 d", 9.5], ["2 d", 8]]}
    result = embankment(**{"seepage.flood": flood, "mesh.size": 4}).run().seepage["flood"]
    assert any("reaches 9.5 between them, at 1 d" in text for text in result.warnings) == warned


def test_a_flux_under_a_pool_adds_nothing_to_the_discharge():
    flux = {"type": "flux", "flux": 1e-5, "along": [[-25, 0], [-5, 0]]}
    result = solved(weir(**{"seepage.main.boundaries.flux": flux}))
    assert result.discharge == pytest.approx(solved(weir()).discharge, rel=0.005)
    assert result.boundary_flows["flux"] == 0
    assert "is ignored where a head" in result.warnings[0]


def test_rain_on_a_seepage_face_does_not_take_over_its_outflow():
    rain = {"type": "rain", "rate": 0, "along": [[2, 10], [22, 0]]}
    result = solved(embankment(**{"seepage.main.boundaries": [{"name": "rain", **rain}]}))
    flows = {"upstream": result.discharge, "downstream": -result.discharge, "rain": 0}
    assert result.boundary_flows == pytest.approx(flows, abs=1e-12)


def test_a_probe_on_a_barrier_gets_a_warning_unless_it_is_at_the_tip():
    probes = {"side": [10, -2], "top": [10, 0], "tip": [10, -4], "beside": [10.01, -2]}
    model = weir(barriers=[{"line": [[10, 0], [10, -4]]}], **{"seepage.main.probes": probes})
    assert [text.split(":")[0].split(".")[-1] for text in model.check()] == ["side", "top"]


def test_casagrande_leaves_a_blanket_out_of_the_wetted_face():
    parts = {
        "embankment.foundation": [{"material": "sand", "thickness": 2}],
        "embankment.upstream_blanket": {"material": "fill", "length": 100, "thickness": 0.5},
        "seepage.main.casagrande": {},
    }
    assert solved(embankment(**parts)).casagrande.distance == pytest.approx(30 + 0.3 * 24)


def test_casagrande_leaves_the_reservoir_floor_out_of_the_wetted_face():
    outline = [[-200, 0], [22, 0], [2, 10], [-2, 10], [-29, 1], [-200, 1]]
    drawn = {"embankment": None, "zones": [{"material": "fill", "polygon": outline}]}
    result = solved(embankment(**drawn, **{"seepage.main.casagrande": {}}))
    assert result.casagrande.distance == pytest.approx(30 + 0.3 * 21)


def test_casagrande_takes_the_material_that_fills_most_however_it_is_split():
    zones = [
        {"material": "sand", "overlay": True, "polygon": [[-32, 0], [-8, 0], [-8, 8]]},
        *(
            {"material": "fill", "overlay": True, "polygon": polygon}
            for polygon in (box(-8, 0, 6, 4), box(-8, 4, 6, 8))
        ),
    ]
    result = solved(embankment(zones=zones, **{"seepage.main.casagrande": {"drain_x": 10}}))
    distance = 18 + 0.3 * 24
    assert result.casagrande.discharge == pytest.approx(1e-6 * (math.hypot(8, distance) - distance))


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"embankment.downstream_berms": [{"level": 0.5, "width": 10}]}, "straight up to the exit"),
        ({"seepage.main.casagrande.drain_x": 30}, "beyond the zone's downstream toe"),
    ],
)
def test_casagrande_draws_no_line_that_ends_outside_the_dam(changes, cause):
    result = solved(embankment(**{"seepage.main.casagrande": {}} | changes))
    assert result.casagrande is None
    assert cause in result.warnings[-1]
