"""Relief wells and underseepage in a section, against the closed forms."""

import math

import pytest
from pytest import approx

import phreatic
from phreatic import InputError, design
from tests.models import box

BLANKET = {"thickness": 2, "conductivity": 1e-7, "unit_weight": 18}
LEVEE = {"head": 4, "base_width": 30, "aquifer_thickness": 8, "conductivity": 1e-4}
LEVEE |= {"riverside": BLANKET | {"length": 45}}
LEVEE |= {"landside": BLANKET | {"length": 135, "end": "blocked"}}
WELLS = {"x": 20, "aquifer": "sand", "spacing": 20, "radius": 0.15}
BY_HAND = {"spacing": 20, "radius": 0.15, "distance": 5}


def levee(sense=1, **keys):
    """A tight levee on a blanket that ends at the river. The sand is cut off far inland."""

    def placed(points):
        return [[sense * x, y] for x, y in points]

    zones = {
        "fill": [[-15, 0], [15, 0], [2, 5], [-2, 5]],
        "silt": box(-60, -2, 150, 0),
        "sand": box(-60, -10, 150, -2),
    }
    boundaries = [
        {"type": "head", "head": 4, "along": placed([[-60, -10], [-60, 0], [-15, 0]])},
        {"type": "head", "head": 0, "along": placed([[15, 0], [150, 0]])},
    ]
    under = {"aquifer": "sand", "toes": [-15, 15], "d70": 0.25}
    return phreatic.Model(
        materials={
            "fill": {"conductivity": 1e-11, "unit_weight": 19},
            "silt": {"conductivity": 1e-7, "unit_weight": 18},
            "sand": {"conductivity": 1e-4},
        },
        zones=[{"material": name, "polygon": placed(points)} for name, points in zones.items()],
        criteria={"heave": 1.5, "backward_erosion": 1},
        seepage={
            "flood": {"boundaries": boundaries, "confined": True, "underseepage": under} | keys
        },
    )


def solved(model):
    return model.run().seepage["flood"]


@pytest.mark.parametrize("sense", [1, -1])
def test_the_hand_methods_read_the_section_and_agree_with_it(sense):
    grains = {"materials.sand.specific_gravity": 2.7, "materials.sand.void_ratio": 0.7}
    result = solved(levee(sense).with_values(grains))
    found, expected = result.underseepage, design.blanket_theory(**LEVEE)
    for one, share in ((found.blanket_theory, 1e-9), (found.finite_elements, 0.015)):
        values = one.discharge, one.toe_head, one.heave
        assert values == approx((expected.discharge, expected.toe_head, expected.heave), rel=share)
    sand = {"aquifer_thickness": 8, "conductivity": 1e-4, "d70": 0.25, "specific_gravity": 2.7}
    rule = design.sellmeijer(head=4, seepage_length=30, **sand)
    assert found.backward_erosion == approx(rule.factor_of_safety)
    assert [(check.quantity, check.verdict) for check in result.checks] == [
        ("backward_erosion", "fail")
    ]
    assert not any("theory" in warning for warning in result.warnings)


@pytest.mark.parametrize(("penetration", "anisotropy"), [(1, 1), (0.5, 1), (0.25, 1), (0.5, 0.25)])
def test_wells_take_what_the_closed_form_gives(penetration, anisotropy):
    model = levee(relief_wells={"toe": WELLS | {"penetration": penetration, "head_loss": 0.2}})
    result = solved(model.with_values({"materials.sand.anisotropy": anisotropy}))
    keys = {"penetration": penetration, "anisotropy": anisotropy, "outlet_height": 0.2}
    expected, line = design.relief_wells(**LEVEE, **BY_HAND, **keys), result.relief_wells["toe"]
    assert line.well_discharge == approx(expected.well_discharge, rel=0.01)
    assert line.midway_head == approx(expected.midway_head, rel=0.01)
    assert result.underseepage.blanket_theory.heave == approx(expected.heave)
    assert sum(result.boundary_flows.values()) == approx(line.discharge, rel=1e-6)
    assert result.checks[0].value == line.midway_heave
    if penetration == 1:
        assert line.midway_heave == approx(expected.heave, rel=0.02)


def test_wells_stand_idle_until_the_river_rises_and_follow_the_water_over_them():
    model = levee(relief_wells={"toe": WELLS | {"head_loss": 0.5}}, underseepage=None)
    changes = {
        "materials.sand.specific_storage": 1e-7,
        "seepage.flood.boundaries.0.head": [[0, 0.3], [1e4, 0.3], [2e4, 4]],
        "seepage.flood.boundaries.1.head": [[0, 0], [3e4, 0], [4e4, 1]],
        "seepage.flood.initial": {"head": 0},
        "seepage.flood.times": [1e4, 3e4, 5e4],
        "mesh.size": 6,
    }
    result = solved(model.with_values(changes))
    flows = [step.relief_wells["toe"].well_discharge for step in result.steps]
    high = (
        design.relief_wells(**LEVEE | {"head": h}, **BY_HAND, outlet_height=0.5) for h in (4, 3)
    )
    assert flows == approx([0, *(one.well_discharge for one in high)], rel=0.01)
    assert result.worst.relief_wells["toe"].level == 1.5
    assert result.checks[0].value == result.steps[1].relief_wells["toe"].midway_heave


def test_layers_of_an_aquifer_count_by_their_transmissivity():
    gravel = {"material": "gravel", "overlay": True, "polygon": box(-60, -10, 150, -6)}
    model = levee(relief_wells={"toe": WELLS | {"aquifer": ["sand", "gravel"]}})
    changes = {"zones": [*model.zones, gravel], "materials.gravel": {"conductivity": 4e-4}}
    changes["seepage.flood.underseepage.aquifer"] = ["sand", "gravel"]
    found = solved(model.with_values(changes)).underseepage
    expected = design.relief_wells(**LEVEE | {"conductivity": 2.5e-4}, **BY_HAND).well_discharge
    assert found.blanket_theory.well_discharge == approx(expected)
    assert found.finite_elements.well_discharge == approx(expected, rel=0.01)


def test_a_cut_off_that_the_theory_does_not_know_gets_a_warning():
    result = solved(levee().with_values({"barriers": [{"line": [[0, 0], [0, -9.9]]}]}))
    assert any(warning.startswith("Blanket theory gives") for warning in result.warnings)


def test_with_no_flood_the_rule_passes_nothing():
    result = solved(levee().with_values({"seepage.flood.boundaries.0.head": 0}))
    assert (result.underseepage.blanket_theory, result.checks[0].verdict) == (None, "incomplete")


def test_the_example_is_cured_by_its_wells_and_its_results_open_again(tmp_path):
    results = phreatic.example("levee").run(["flood", "well-pack"])
    before, after = (part.seepage["flood"] for part in results.variants.values())
    assert [check.verdict for check in before.checks] == ["fail", "pass"]
    assert {check.verdict for check in after.checks} == {"pass"}
    assert math.isclose(after.relief_wells["toe"].level, 0.15)
    assert "Sellmeijer" in after._repr_html_()
    results.save(tmp_path, figures=False)
    again = phreatic.load_results(tmp_path / "results.json")
    assert again.variants["wells"].seepage["flood"].underseepage.to_dict() == (
        after.underseepage.to_dict()
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"relief_wells.toe.aquifer": "snad"}, "did you mean 'sand'"),
        ({"relief_wells.toe.x": 400}, "must be inside the section"),
        ({"relief_wells.toe.aquifer": "silt"}, "needs a blanket"),
        ({"relief_wells.toe.aquifer": "fill"}, "is not in the section at x = 20"),
        ({"relief_wells.toe.level": -5}, "below the aquifer's top"),
        ({"relief_wells.toe.radius": 15}, "check both units"),
        ({"relief_wells.again": WELLS}, "that of another line"),
        ({"underseepage.aquifer": ["fill", "sand"]}, "is parted by silt"),
        ({"underseepage.toes": [15, 40]}, "two sides of the crest"),
        ({"underseepage.exit": -20}, "land's side"),
        ({"underseepage.d70": None, "underseepage.exit": 30}, "d70: is missing"),
        ({"times": [1], "initial": {"head": 0}}, "is for steady flow"),
        ({"axisymmetric": True}, "does not apply to an axisymmetric"),
    ],
)
def test_what_cannot_be_is_refused(changes, message):
    model = levee(relief_wells={"toe": WELLS})
    with pytest.raises(InputError, match=message):
        model.with_values({f"seepage.flood.{key}": value for key, value in changes.items()}).check()


def test_a_coarse_mesh_at_the_end_of_a_river_bed_is_no_leak_through_one_node():
    model = phreatic.example("levee").variant("no-wells")
    usual, coarse = (solved(one) for one in (model, model.with_values({"mesh.size": 6})))
    assert coarse.discharge == approx(usual.discharge, rel=0.01)
    assert not any("one node" in warning for warning in coarse.warnings)


@pytest.mark.parametrize(
    ("keys", "user"),
    [({}, "Sellmeijer's rule"), ({"underseepage": None, "relief_wells": {"toe": WELLS}}, "wells")],
)
def test_the_hand_methods_refuse_an_aquifer_whose_conductivity_varies(keys, user):
    tripled = {"conductivity": {"formula": "3 * value"}}
    with pytest.raises(InputError, match=f"aquifer: has a conductivity that varies, but .*{user}"):
        levee(**keys).with_values({"materials.sand.variation": tripled}).check()
    levee(**keys).with_values({"materials.silt.variation": tripled}).check()
