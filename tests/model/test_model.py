import pickle

import numpy as np
import pytest

import phreatic
from phreatic.examples import example_titles
from phreatic.model.cases import cases_of
from phreatic.model.loads import coefficients_of
from tests.models import CASES, DAM, box


@pytest.mark.parametrize("source", [*sorted(CASES.glob("*/*.toml")), *example_titles()], ids=str)
def test_a_saved_model_loads_as_it_was(source, tmp_path):
    model = phreatic.example(source) if isinstance(source, str) else phreatic.load(source)
    model.save(tmp_path / "copy.toml")
    assert phreatic.load(tmp_path / "copy.toml") == model


def test_a_model_built_from_objects_equals_its_file(dam):
    built = phreatic.Model(
        title="Small dam",
        materials=dam.materials,
        zones=[
            phreatic.Zone(material="fill", polygon=np.array([[0, 0], [54, 0], [34, 10], [30, 10]]))
        ],
        mesh=phreatic.Mesh(size=np.float32(1.5)),
        seepage=dam.seepage,
        stability={
            "downstream": phreatic.Stability(
                method="spencer", water="full", surface=phreatic.Surface(center=(48, 22), radius=21)
            )
        },
    )
    assert built.to_dict() == dam.to_dict()


def test_units_are_saved_as_they_were_typed(dam):
    model = pickle.loads(pickle.dumps(dam.with_values({"materials.fill.cohesion": "0,05 kg/cm²"})))
    assert 'cohesion = "0,05 kg/cm²"' in model.to_toml()
    assert model.value("materials.fill.cohesion") == pytest.approx(4.903325)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_any_unicode_encoding_and_line_end_loads(encoding, tmp_path):
    path = tmp_path / "dam.toml"
    path.write_bytes(DAM.replace("Small", "Плотина 坝").replace("\n", "\r\n").encode(encoding))
    assert phreatic.load(path).title == "Плотина 坝 dam"


def test_a_windows_code_page_loads_with_a_warning(tmp_path):
    path = tmp_path / "dam.toml"
    path.write_bytes(DAM.replace("= 28", '= "28°"').encode("cp1252"))
    with pytest.warns(UserWarning, match="Windows-1252"):
        assert phreatic.load(path).materials["fill"].friction_angle == 28


def test_with_values_changes_a_copy(dam):
    changed = dam.with_values(
        {
            "zones.0.polygon.1.0": 60,
            "zones.drain": {"material": "fill", "overlay": True, "polygon": box(40, 0, 45, 1)},
            "stability.downstream.surface": None,
            "stability.downstream.search.min_depth": 2,
        }
    )
    assert changed.zones[0].polygon[1] == (60, 0)
    assert changed.value("zones.drain.overlay") is True
    assert changed.stability["downstream"].search.min_depth == 2
    assert len(changed.with_values({"zones.drain": None}).zones) == 1
    assert dam.zones[0].polygon[1] == (54, 0)


def test_a_name_may_hold_a_dot(dam):
    model = phreatic.Model(materials={"zone 2.1": dam.materials["fill"]})
    assert (
        model.with_values({"materials.zone 2.1.cohesion": 3}).value("materials.zone 2.1.cohesion")
        == 3
    )


def test_assignment_says_what_to_do_instead(dam):
    with pytest.raises(AttributeError, match="with_values"):
        dam.materials["fill"].cohesion = 3


def test_variants_merge_remove_and_add(dam):
    drain = {"material": "fill", "overlay": True, "polygon": box(40, 0, 45, 1)}
    variants = {
        "weak": {"materials": {"fill": {"cohesion": 1}}, "mesh": False},
        "drained": {"zones": {"drain": drain}, "seepage.full.confined": False},
    }
    model = dam.with_values({"variants": variants})
    weak = model.variant("weak")
    assert (weak.materials["fill"].cohesion, weak.materials["fill"].friction_angle) == (1, 28)
    assert weak.mesh.size is None
    assert [zone.name for zone in model.variant("drained").zones] == [None, "drain"]


def test_a_change_that_every_variant_undoes_is_refused(dam):
    model = dam.with_values({"variants.weak.materials.fill.cohesion": 1})
    with pytest.raises(phreatic.InputError, match="every variant overrides"):
        model.with_values({"materials.fill.cohesion": 20})


def test_lists_give_every_combination():
    model = phreatic.example("jragung").with_values(
        {"stability.steady.water": ["normal", {}], "stability.steady.method": ["bishop", "spencer"]}
    )
    listed = cases_of(model)
    cases = {case.name: case for case in listed}
    assert len(cases) == 2 * 2 * 9 * 2
    chosen = cases["steady-dry-downstream-MDE-75-spencer"]
    assert (chosen.water.seepage, chosen.face, chosen.method) == (None, "downstream", "spencer")
    assert (chosen.shaking.depth_ratio, chosen.shaking.required_factor) == (0.75, 1.0)
    assert cases["steady-normal-upstream-static-bishop"].shaking.required_factor == 1.5


@pytest.mark.parametrize(
    ("depth", "printed"),
    [(0.25, (0.728, 0.485)), (0.5, (0.607, 0.405)), (0.75, (0.554, 0.369)), (1, (0.5, 0.333))],
)
def test_guideline_coefficients_match_the_jragung_thesis(depth, printed):
    # The thesis divides its 0.70 g by 0.98.
    assert coefficients_of(phreatic.Earthquake(pga=0.7 / 0.98), depth) == pytest.approx(
        printed, abs=5e-4
    )


def test_positions_in_a_list_are_those_from_before_the_changes(dam):
    loads = [{"from_x": 30, "to_x": 34, "pressure": pressure} for pressure in (10, 20, 30, 40)]
    model = dam.with_values({"loads": loads})
    by_paths = model.with_values({"loads.0": None, "loads.1": None, "loads.2.pressure": 35})
    variant = {"loads": {"0": False, "1": False, "2": {"pressure": 35}}}
    for changed in (by_paths, model.with_values({"variants.v": variant}).variant("v")):
        assert [load.pressure for load in changed.loads] == [35, 40]


@pytest.mark.parametrize("old", [[[0, 1], [5, 2]], {"ramps": [[0, 1], [5, 2]]}])
def test_a_variants_series_replaces_rows_of_any_form(old):
    flood = {"pool": old, "initial": {"head": 1}, "times": [9]}
    variant = {"seepage": {"flood": {"pool": {"steps": [[0, 4]]}}}}
    model = phreatic.Model(seepage={"flood": flood}, variants={"v": variant})
    assert model.variant("v").seepage["flood"].pool == phreatic.Series(steps=((0, 4),))


def test_a_file_of_materials_that_would_change_nothing_is_refused(dam):
    with pytest.raises(phreatic.InputError, match=r"set materials = \{ file"):
        dam.with_values({"materials.file": "laboratory.csv"})


@pytest.mark.parametrize(
    ("quake", "own", "required"), [(1.1, 1.5, 1.1), (None, 1.5, 1.5), (None, None, 1.2)]
)
def test_which_factor_applies_with_partial_factors(quake, own, required):
    slope = {"earthquake": "q", "required_factor": own, "partial_factors": {"resistance": 1.2}}
    model = phreatic.Model(
        earthquakes={"q": {"kh": 0.1, "required_factor": quake}}, stability={"s": slope}
    )
    assert [case.shaking.required_factor for case in cases_of(model)] == [required]


def test_the_leakage_of_an_axisymmetric_flow_needs_no_crest_length(dam):
    leaky = dam.with_values({"criteria.leakage": 1, "stability": None})
    with pytest.raises(phreatic.InputError, match="crest_length: is missing"):
        leaky.check()
    assert leaky.with_values({"seepage.full.axisymmetric": True}).check() == []
