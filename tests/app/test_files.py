"""The file is the truth, and nothing that the user did is lost."""

import io
import os
import tomllib

import pytest
from PIL import Image

import phreatic
from phreatic.app.editing.changes import Change, changed, merged
from phreatic.errors import InputError
from tests.exchange.test_geostudio_features import probabilistic
from tests.models import DAM

COHESION = ["materials", "fill", "cohesion"]
OUTSIDE = DAM.replace("= 28", "= 31")


def test_saving_keeps_the_line_ends_and_the_permissions(editing):
    app = editing(DAM.replace("\n", "\r\n"))
    app.path.chmod(0o640)
    app.do("set", path=COHESION, value=9)
    assert app.do("save")["saved"]
    assert app.path.read_bytes() == DAM.replace("= 8\n", "= 9\n").replace("\n", "\r\n").encode()
    assert app.path.stat().st_mode & 0o777 == 0o640
    assert os.listdir(app.path.parent) == ["dam.toml"]  # noqa: PTH208


def test_a_save_that_fails_leaves_the_file_and_the_changes(editing, monkeypatch):
    app = editing(DAM)
    app.do("set", path=COHESION, value=9)

    def full_disk(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(OSError):
        patch.setattr(os, "fsync", full_disk)
        app.do("save")
    assert app.path.read_text() == DAM
    assert editing().tables["materials"]["fill"]["cohesion"] == 9


def test_unsaved_changes_outlive_the_server(editing):
    editing(DAM).do("set", path=COHESION, value=9)
    again = editing()
    assert again.tables["materials"]["fill"]["cohesion"] == 9
    assert "restored" in again.view["notice"] and not again.view["conflict"]
    assert again.do("undo")["text"] == DAM
    assert editing().view["saved"]


def test_one_drag_is_undone_at_once(editing):
    app = editing(DAM)
    for value in (9, 10, 11):
        app.do("set", path=COHESION, value=value, gesture="drag")
    assert app.do("undo")["text"] == DAM
    app.do("redo")
    assert app.tables["materials"]["fill"]["cohesion"] == 11


def test_an_edit_from_outside_is_followed(editing):
    app = editing(DAM)
    app.path.write_text(OUTSIDE)
    assert app.poll()["text"] == OUTSIDE and app.view["saved"]


@pytest.mark.parametrize("restarted", [False, True])
def test_an_edit_on_both_sides_loses_neither(editing, restarted):
    app = editing(DAM)
    mine = app.do("set", path=COHESION, value=9)["text"]
    app.path.write_text(OUTSIDE)
    app = editing() if restarted else app
    with pytest.raises(InputError, match="changed outside the app"):
        app.do("save")
    assert app.poll()["conflict"] and app.path.read_text() == OUTSIDE
    app.do("save", overwrite=True)
    assert app.path.read_text() == mine
    assert app.do("undo")["text"] == OUTSIDE


def test_typing_over_text_that_was_just_read_again_is_a_conflict(editing):
    app = editing(DAM)
    app.path.write_text(OUTSIDE)
    app.session.revision()
    assert app.do("type", text=DAM + "# mine\n")["conflict"]


def test_an_edit_of_a_model_that_has_moved_on_is_refused(editing):
    app = editing(DAM)
    seen = app.view["revision"]
    app.do("set", path=COHESION, value=9)
    with pytest.raises(InputError, match="changed elsewhere"):
        app.do("set", path=["zones", 0], revision=seen)
    app.do("template")
    with pytest.raises(InputError, match="another model"):
        app.do("type", text=DAM, revision=seen)


def test_a_new_model_never_takes_the_name_of_a_file(editing):
    app = editing(DAM)
    assert app.do("template")["name"] == "dam-2.toml"
    with pytest.raises(InputError, match="exists"):
        app.do("save", name="dam")
    app.do("save", name="mine")
    assert app.path.read_text() == DAM
    assert phreatic.load(app.path.with_name("mine.toml")).embankment.crest_level == 15


def test_an_edit_of_a_linked_table_is_noticed(editing, tmp_path):
    (points := tmp_path / "dam.csv").write_text("x,y\n0,0\n9,0\n4,3\n")
    app = editing('materials.a = {}\nzones = [{ material = "a", polygon.file = "dam.csv" }]')
    before = app.view
    points.write_text("x,y\n0,0\n9,0\n4,7\n")
    os.utime(points, ns=(0, 0))
    assert app.session.revision() != before["revision"]
    assert [4, 7] in app.do("look")["scene"]["zones"][0]["rings"][0]


def test_a_drawing_is_imported(editing, tmp_path, dam):
    phreatic.export(dam, tmp_path / "section.dxf")
    app = editing(DAM)
    assert app.session.choices()["imports"] == ["section.dxf"]
    app.session.import_upload("../../cut 4.dxf", (tmp_path / "section.dxf").read_bytes())
    assert app.do("look")["name"] == "cut_4.toml"
    assert sorted(app.tables["zones"][0]["polygon"]) == [[0, 0], [30, 10], [34, 10], [54, 0]]


@pytest.mark.parametrize("is_protected", [True, False])
def test_a_file_that_is_read_only_or_cannot_be_read_is_not_replaced(editing, is_protected):
    app = editing(DAM)
    app.do("set", path=COHESION, value=9)
    app.path.write_bytes(theirs := DAM.encode() if is_protected else b"title = '\x81\x8d'")
    app.path.chmod(0o444 if is_protected else 0o644)
    with pytest.raises(InputError, match="not replaced"):
        app.do("save")
    assert app.do("save", name="mine")["saved"] and app.path.read_bytes() == theirs


def test_a_copy_does_not_take_the_picture_away_from_its_original(editing):
    app, picture = editing(DAM), io.BytesIO()
    Image.new("RGB", (8, 4)).save(picture, "PNG")
    app.session.lay_picture(picture.getvalue())
    assert app.do("save", name="copy")["picture"]["size"] == [8, 4]
    assert app.do("open", name="dam.toml")["picture"]["size"] == [8, 4]


def test_a_deletion_does_not_move_another_variants_change_to_another_item(editing):
    loads = "[[loads]]\nfrom_x = 30\nto_x = 34\npressure = 5\n" * 3
    app = editing(f"{DAM}{loads}[variants.a]\n[variants.b]\nloads.1.pressure = 50\n")
    app.do("set", path=["loads", 1, "to_x"], value=33)
    with pytest.raises(InputError, match="variant 'b' changes loads by position"):
        app.do("set", path=["loads", 0])
    assert len(app.do("set", path=["loads", 2])["tables"]["loads"]) == 2


@pytest.mark.parametrize("removal", ["loads.1", '"loads.1"'])
@pytest.mark.parametrize(
    ("path", "value", "in_model", "in_variant"),
    [
        ([1, "pressure"], 7, [1, 2, 7, 4], [1, 7, 9]),
        ([2, "pressure"], 7, [1, 2, 3, 4], [1, 3, 7]),
        ([0], None, [1, 2, 3, 4], [3, 9]),
        ([1], None, [1, 2, 3, 4], [1, 9]),
        ([3], {"pressure": 7}, [1, 2, 3, 4, 7], [1, 3, 9, 7]),
    ],
)
def test_a_variant_that_removes_an_item_edits_the_item_that_it_shows(
    removal, path, value, in_model, in_variant
):
    tables = tomllib.loads(f"[variants.b]\n{removal} = false\nloads.3.pressure = 9")
    tables["loads"] = [{"pressure": pressure} for pressure in (1, 2, 3, 4)]
    tables = changed(tables, [Change(("loads", *path), value)], "b")
    assert [load["pressure"] for load in tables["loads"]] == in_model
    assert [load["pressure"] for load in merged(tables, "b")["loads"]] == in_variant
    assert isinstance(tables["variants"]["b"]["loads"], dict)  # and not a copy of the list


def test_a_deletion_in_a_variant_spares_the_item_that_it_hides():
    loads = [{"pressure": pressure} for pressure in (1, 2, 3)]
    tables = {"loads": loads, "variants": {"b": {"loads": {"0": False}}}}
    assert changed(tables, [Change(("loads", 0))], "b")["loads"] == [loads[0], loads[2]]


def test_an_import_tells_of_the_study_that_it_does_not_write(editing, tmp_path):
    probabilistic(UnitWeight='Function="Uniform(Min=-1,Max=2)"').save(tmp_path)
    assert "no studies" in editing(DAM).do("import", name="project.gsz")["notice"]
