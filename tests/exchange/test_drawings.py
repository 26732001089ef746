import math
import sys
from itertools import pairwise

import ezdxf
import numpy as np
import openpyxl
import pytest

import phreatic as api
from phreatic.exchange.exporting import export
from phreatic.exchange.imported import import_model
from phreatic.section.section import section_of
from tests.exchange.commands import phreatic
from tests.models import DAM, box

SHELL = [(0, 0), (60, 0), (35, 12), (25, 12)]
CORE = [(26, 0), (34, 0), (32, 12), (28, 12)]
ROCK = box(-10, -8, 70, 0)
AREAS = {"shell": 420 - 72, "core": 72, "rock": 640}


def drawing(folder, closed=(), loose=(), units=6, scale=1.0, edit=None):
    document = ezdxf.new(units=units)
    space = document.modelspace()
    for layer, ring in closed:
        space.add_lwpolyline(np.multiply(ring, scale), close=True, dxfattribs={"layer": layer})
    for layer, line in loose:
        for start, end in pairwise(line):
            space.add_line(start, end, dxfattribs={"layer": layer})
    if edit:
        edit(document)
    document.saveas(folder / "dam.dxf")
    return folder / "dam.dxf"


def areas(model):
    section = section_of(model)
    return {name: section.area_named(name).area for name in section.materials}


@pytest.mark.parametrize(
    ("units", "scale", "system"), [(6, 1, "si"), (4, 1000, "si"), (1, 12, "us")]
)
def test_closed_polylines_become_zones_in_the_drawings_unit(tmp_path, units, scale, system):
    closed = [("core", CORE), ("shell", SHELL[::-1]), ("rock", [*ROCK, ROCK[0]])]
    model = import_model(drawing(tmp_path, closed, units=units, scale=scale)).model
    assert (model.units, areas(model)) == (system, pytest.approx(AREAS))


def test_a_named_unit_replaces_the_drawings(tmp_path):
    path = drawing(tmp_path, [("rock", ROCK)], units=4)
    assert any("unusual" in note for note in import_model(path).notes)
    assert areas(import_model(path, drawing_unit="m").model) == {"rock": 640}


def test_loose_lines_are_healed_with_a_report(tmp_path):
    loose = [
        ("rock", [(-10, 0), (-10, -8), (70, -8), (70, 0), (-9.97, 0)]),
        ("shell", [(0, 0), (25, 12), (35, 12), (60, 0)]),
        ("core", [(26, -0.04), (28, 12)]),
        ("core", [(34, 0.02), (32, 12)]),
    ]
    found = import_model(drawing(tmp_path, loose=loose))
    assert areas(found.model) == pytest.approx(AREAS, rel=2e-3)
    notes = "\n".join(found.notes)
    assert "overshoot of 0.04" in notes
    assert "of 0.03 at (-10, 0)" in notes
    assert "of 0.02 at (34, 0.02)" in notes


@pytest.mark.parametrize("seed", range(8))
def test_corners_drawn_roughly_still_tile(tmp_path, seed):
    random = np.random.default_rng(seed)
    left, right = [(0, 0), *CORE[::3], (25, 12)], [(60, 0), (35, 12), *CORE[2:0:-1]]
    exact = [("shell", left), ("shell", right), ("core", CORE), ("rock", ROCK)]
    rough = [(layer, ring + random.uniform(-0.02, 0.02, (4, 2))) for layer, ring in exact]
    lines = [
        (layer, edge + random.uniform(-0.015, 0.015, (2, 2)))
        for layer, ring in exact
        for edge in np.array([*pairwise([*ring, ring[0]])])
    ]
    for path in (lambda: drawing(tmp_path, rough), lambda: drawing(tmp_path, loose=lines)):
        model = import_model(path()).model
        assert (len(model.zones), areas(model)) == (4, pytest.approx(AREAS, rel=0.01))


def test_a_line_with_vertices_closer_than_the_tolerance_keeps_its_shape(tmp_path):
    x = np.linspace(0, 100, 3000)
    ground = np.column_stack([x, 10 + np.sin(np.pi * x / 100)]).tolist()
    closed = [("below", [*ground, (100, 0), (0, 0)]), ("above", [*ground, (100, 20), (0, 20)])]
    expected = {"below": 1000 + 200 / math.pi, "above": 1000 - 200 / math.pi}
    assert areas(import_model(drawing(tmp_path, closed)).model) == pytest.approx(expected, rel=1e-3)


def test_a_layer_name_in_a_code_page_can_be_saved(tmp_path):
    path = drawing(tmp_path, [("argile é", SHELL)])
    path.write_bytes(path.read_text(encoding="utf-8").encode("cp1252"))
    import_model(path).save(tmp_path / "dam.toml")
    assert list(api.load(tmp_path / "dam.toml").materials) == ["argile é"]


def test_hatches_serve_where_there_are_no_lines(tmp_path):
    def edit(document):
        document.modelspace().add_hatch(dxfattribs={"layer": "fill"}).paths.add_polyline_path(SHELL)

    assert areas(import_model(drawing(tmp_path, edit=edit)).model) == {"fill": 420}


def test_a_gap_too_wide_to_heal_is_refused(tmp_path):
    path = drawing(tmp_path, [("shell", SHELL)], [("core", [(26, 0.3), (28, 12)])])
    with pytest.raises(api.InputError, match=r"0\.3 short of another at \(26, 0\.3\)"):
        import_model(path)
    assert len(import_model(path, tolerance=0.4).model.zones) == 2


def test_arcs_circles_and_blocks_keep_their_areas(tmp_path):
    def edit(document):
        space = document.modelspace()
        space.add_lwpolyline(
            [(0, 0, 0), (20, 0, 1)], "xyb", close=True, dxfattribs={"layer": "dome"}
        )
        space.add_arc((40, 0), 5, 0, 180, dxfattribs={"layer": "mound"})
        document.blocks.new("pipe").add_circle((0, 0), 1)
        space.add_blockref("pipe", (30, -4), dxfattribs={"layer": "管", "xscale": 2, "yscale": 2})

    model = import_model(drawing(tmp_path, [("rock", ROCK)], edit=edit)).model
    expected = {"dome": 50 * math.pi, "mound": 12.5 * math.pi, "管": 4 * math.pi}
    assert areas(model) == pytest.approx({**expected, "rock": 640 - 4 * math.pi}, rel=2e-3)


def test_what_is_not_the_section_is_passed_over_and_named(tmp_path):
    def edit(document):
        document.layers.add("old").off()
        document.modelspace().add_text("Section A")

    closed = [("shell", SHELL), ("old", CORE), ("legend", box(80, 0, 90, 5))]
    path = drawing(tmp_path, closed, [("axis", [(30, 5), (30, 20)])], edit=edit)
    with pytest.raises(api.InputError, match="name the layers"):
        import_model(path)
    found = import_model(path, layers=["SHELL", "axis", "0"])
    assert areas(found.model) == {"shell": 420}
    assert all(word in "\n".join(found.notes) for word in ("legend, old", "1 TEXT", "no zone"))


def test_a_block_on_a_frozen_layer_and_an_external_one_are_named_and_not_read(tmp_path):
    def edit(document):
        document.layers.add("old").freeze()
        block = document.blocks.new("first design")
        block.add_lwpolyline(CORE, close=True, dxfattribs={"layer": "core"})
        document.modelspace().add_blockref("first design", (0, 0), dxfattribs={"layer": "old"})
        document.add_xref_def("survey.dxf", "survey")
        document.modelspace().add_blockref("survey", (0, 0))

    path = drawing(tmp_path, [("shell", SHELL)], edit=edit)
    found = import_model(path)
    assert areas(found.model) == areas(import_model(path, layers="shell").model) == {"shell": 420}
    assert {"layers not read: old", "external references not read: survey"} <= set(found.notes)


def test_an_invisible_outline_is_no_zone(tmp_path):
    def hide(document):
        hidden = {"layer": "core", "invisible": 1}
        document.modelspace().add_lwpolyline(CORE, close=True, dxfattribs=hidden)

    path = drawing(tmp_path, [("shell", SHELL)], edit=hide)
    assert areas(import_model(path).model) == pytest.approx({"shell": 420})


def test_a_workbook_gives_the_flow_to_a_well_its_own_unit(tmp_path):
    heads = [{"type": "head", "head": h, "along": [[x, 0], [x, 1]]} for x, h in ((1, 5), (9, 6))]
    model = api.Model(
        materials={"sand": {"conductivity": 1e-4}},
        zones=[{"material": "sand", "polygon": box(1, 0, 9, 1)}],
        seepage={"well": {"axisymmetric": True, "boundaries": heads}},
        mesh={"size": 0.25},
    )
    export(model.run(), tmp_path / "well.xlsx")
    row = dict(zip(*openpyxl.load_workbook(tmp_path / "well.xlsx")["seepage"].values, strict=True))
    assert row["discharge (m³/s)"] == pytest.approx(2e-4 * math.pi / math.log(9), rel=0.01)


def test_an_exported_drawing_has_the_results_and_imports_again(tmp_path, dam):
    results = dam.run()
    export(results, tmp_path / "out.dxf")
    document = ezdxf.readfile(tmp_path / "out.dxf")
    assert not document.audit().has_errors
    (slip,) = document.modelspace().query('LWPOLYLINE[layer=="slip surface downstream"]')
    assert np.hypot(*(np.array(slip.get_points("xy")) - (48, 22)).T) == pytest.approx(21)
    assert document.modelspace().query('LWPOLYLINE[layer=="phreatic line full"]')
    assert areas(import_model(tmp_path / "out.dxf").model) == {"fill": 290}


def test_each_variant_has_its_layers_and_the_first_is_shown(tmp_path, dam):
    wider = {
        "zones.0.polygon": [[0, 0], [60, 0], [34, 10], [30, 10]],
        "seepage": False,
        "stability": False,
    }
    export(dam.with_values({"variants": {"wider": wider, "built": {}}}), tmp_path / "out.dxf")
    assert ezdxf.readfile(tmp_path / "out.dxf").layers.get("built - fill").is_off()
    assert areas(import_model(tmp_path / "out.dxf").model) == {"wider - fill": 320}


def test_names_stay_text_in_drawings_and_workbooks(tmp_path, capsys):
    name = "=SUM(A1)/<b>"
    model = tmp_path / "dam.toml"
    model.write_text(
        DAM.replace("materials.fill", f'materials."{name}"').replace('"fill"', f'"{name}"')
    )
    book, sheet = tmp_path / "out.xlsx", tmp_path / "out.dxf"
    assert phreatic(capsys, "export", model, "-o", book, "-o", sheet)[0] == 0
    assert "_SUM(A1)__b_" in ezdxf.readfile(sheet).layers
    sheets = openpyxl.load_workbook(book)
    assert {"summary", "slices", "probes"} <= set(sheets.sheetnames)
    assert (sheets["slices"]["C2"].value, sheets["slices"]["C2"].data_type) == (name, "s")
    again = api.Model(
        materials={"file": str(book), "sheet": "materials"}, zones={"file": str(book)}
    )
    assert again.materials == api.load(model).materials
    assert areas(again) == {name: 290}
    assert phreatic(capsys, "export", model, "-o", book)[0] == 2


def test_a_workbook_keeps_zones_of_one_name_apart_and_marks_what_it_lacks(tmp_path):
    rings = (box(0, 0, 4, 2), box(4, 0, 9, 3))
    zones = [{"name": "bank", "material": "fill", "polygon": ring} for ring in rings]
    fill = {"unit_weight": 20, "piezometric_line": [[0, 1], [9, 1]]}
    book = tmp_path / "out.xlsx"
    export(api.Model(materials={"fill": fill}, zones=zones), book)
    with pytest.warns(UserWarning, match="not read: piezometric_line"):
        again = api.Model(
            materials={"file": str(book), "sheet": "materials"}, zones={"file": str(book)}
        )
    assert [shape.area for shape in section_of(again).shapes] == [8, 15]


def test_design_checks_need_no_section_to_go_in_a_workbook(tmp_path):
    weight = {"direction": "down", "force": 100, "arm": 2}
    thrust = {"direction": "forward", "force": 20, "arm": 1}
    wall = {"base_width": 4, "base_friction_angle": 30, "forces": [weight, thrust]}
    export(api.Model(structures={"wall": wall}).run(), tmp_path / "out.xlsx")
    assert any(
        100 * 2 / 20 in row for row in openpyxl.load_workbook(tmp_path / "out.xlsx").active.values
    )


@pytest.mark.parametrize(("library", "suffix"), [("ezdxf", "dxf"), ("openpyxl", "xlsx")])
def test_a_missing_library_is_named_with_its_install_command(
    tmp_path, dam, monkeypatch, library, suffix
):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(api.InputError, match=f"pip install {library}"):
        export(dam, tmp_path / f"out.{suffix}")
