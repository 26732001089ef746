"""What dragging and drawing do to the model."""

import io
import random
import tomllib
from pathlib import Path

import numpy as np
import pytest
import shapely
from matplotlib.colors import to_hex
from matplotlib.legend import Legend
from PIL import Image

import phreatic
from phreatic.app.editing.changes import value_at
from phreatic.app.forms import form_schema
from phreatic.app.starts import TEMPLATE
from phreatic.errors import InputError
from phreatic.examples import example_path, example_titles
from phreatic.model.toml_layout import to_toml
from phreatic.section.section import section_of
from tests.app.test_rewriting import paths_in
from tests.models import DAM, box

ZONED = """\
materials = { a = { conductivity = 1 } }
zones = [
  { material = "a", polygon = [[-10, -5], [60, -5], [60, 0], [-10, 0]] },
  { material = "a", polygon = [[0, 0], [25, 0], [25, 10], [20, 10]] },
  { material = "a", polygon = [[25, 0], [50, 0], [30, 10], [25, 10]] },
]
seepage.s.boundaries = [{ type = "reservoir", level = 8, along = [[-10, 0], [0, 0], [16, 8]] }]
"""


def areas(app):
    return shapely.area(section_of(phreatic.Model(**app.tables)).shapes).tolist()


def drag(app, start, end):
    handle = next(h for h in app.view["scene"]["handles"][::-1] if list(h["at"]) == start)
    app.do("drag", path=handle["path"], to=end)


def test_a_shared_corner_moves_in_all_its_zones(editing):
    app = editing(ZONED)
    drag(app, [25, 0], [25, -2])
    # The foundation had no corner there. It loses a triangle 50 wide and 2 deep.
    assert areas(app) == pytest.approx([350 - 50, 150 + 25, 150 + 25])


def test_a_corner_that_slides_along_an_edge_adds_no_corner_to_it(editing):
    app = editing(ZONED)
    drag(app, [50, 0], [55, 0])
    assert app.view["text"] == ZONED.replace("[50, 0]", "[55, 0]")


def test_a_boundary_stays_on_the_face_that_moves(editing):
    app = editing(ZONED)
    drag(app, [20, 10], [22, 12])
    assert app.tables["seepage"]["s"]["boundaries"][0]["along"][-1] == pytest.approx([17.6, 9.6])
    assert app.problems == []


def test_the_middle_of_an_edge_adds_a_corner_and_dropping_it_on_the_next_removes_it(editing):
    app = editing(ZONED)
    drag(app, [40, 5], [40, 7])
    assert areas(app)[2] == pytest.approx(150 + 20)
    drag(app, [40, 7], [30, 10])
    assert app.view["text"] == ZONED


def test_a_line_splits_every_zone_that_it_crosses(editing):
    app = editing(ZONED)
    app.do("draw", tool="split", points=[[10, 5], [40, 5]])
    assert areas(app) == pytest.approx([350, 100, 100, 50, 50])
    with pytest.raises(InputError, match="splits no zone"):
        app.do("draw", tool="split", points=[[0, -1], [5, -1]])


def test_a_split_from_corner_to_corner_adds_no_corner(editing):
    ring = [[-10, -6], [70, -6], [70, 0], [55, 0], [30, 12], [0, 0], [-10, 0]]
    app = editing(to_toml({"materials": {"a": {}}, "zones": [{"material": "a", "polygon": ring}]}))
    app.do("draw", tool="split", points=[[0, 0], [55, 0]])
    ground, dam = (sorted(zone["polygon"]) for zone in app.tables["zones"])
    assert ground == sorted(ring[:4] + ring[5:]) and dam == [[0, 0], [30, 12], [55, 0]]


def test_a_split_overlay_stays_under_the_later_ones(editing):
    app = editing(ZONED)
    for left, bottom, right, top in (0, -4, 40, -1), (5, -3, 7, -2):
        app.do("draw", tool="zone", choice="a", points=box(left, bottom, right, top))
    app.do("draw", tool="split", points=[[10, -4], [10, -1]])
    assert areas(app)[3:] == pytest.approx([90, 30 - 2, 2])


def test_a_zone_that_is_drawn_over_others_replaces_them(editing):
    app = editing(ZONED)
    app.do("draw", tool="zone", choice="core", points=[[23, 0], [27, 0], [27, 10], [23, 10]])
    app.do("set", path=["materials", "core", "conductivity"], value=1e-7)
    assert areas(app) == pytest.approx([350, 130, 130, 40])


def test_a_boundary_follows_the_outline_between_its_ends(editing):
    app = editing(ZONED)
    app.do("draw", tool="boundary", choice="seepage-face", points=[[30, 10], [60, -2]])
    along = app.tables["seepage"]["s"]["boundaries"][1]["along"]
    assert along == [[30, 10], [50, 0], [60, 0], [60, -2]]


@pytest.mark.parametrize(
    ("tool", "points", "path", "value"),
    [
        ("pool", [[-30, 9]], "seepage.full.pool", 9),
        ("pool", [[50, 2]], "seepage.full.tailwater", 2),
        ("water", [[0, 5], [9, 1]], "stability.downstream.water.line", [[0, 5], [9, 1]]),
        ("entry", [[3, 15], [-3, 15]], "stability.downstream.search.entry", [-3, 3]),
        ("exit", [[30, 0], [50, 0]], "stability.downstream.search.exit", [30, 50]),
        ("load", [[3, 15], [-3, 15]], "loads", [{"from_x": -3, "to_x": 3}]),
        ("force", [[0, 15]], "line_loads", [{"at": [0, 15]}]),
        ("reinforcement", [[9, 1], [2, 1]], "reinforcement", [{"line": [[9, 1], [2, 1]]}]),
        ("barrier", [[0, 0], [0, -5]], "barriers", [{"line": [[0, 0], [0, -5]]}]),
        ("probe", [[1, 2]], "seepage.full.probes.P1", [1, 2]),
    ],
)
def test_what_is_drawn_is_written_and_then_shown(editing, tool, points, path, value):
    app = editing(TEMPLATE)
    marks = app.view["scene"]["marks"]
    app.do("draw", tool=tool, points=points)
    assert value_at(app.tables, tuple(path.split("."))) == value
    assert [mark for mark in app.view["scene"]["marks"] if mark not in marks]


@pytest.mark.parametrize("upstream", ["left", "right"])
def test_each_dimension_of_the_template_follows_its_handle(editing, upstream):
    parts = {
        "axis": 7,
        "downstream_berms": [{"level": 6, "width": 3}],
        "toe_drain": {"material": "core", "height": 2},
        "blanket_drain": {"material": "core", "thickness": 1, "length": 12},
        "curtain": {"material": "core", "depth": 5, "width": 1},
    }
    tables = tomllib.loads(TEMPLATE) | {"dam": {"upstream": upstream}}
    tables["embankment"] |= parts
    app = editing(to_toml(tables))
    handles = [one for one in app.view["scene"]["handles"] if one["style"] == "dimension"]
    assert len(handles) == 13
    for handle in handles:
        axis = "xy".index(handle["axis"])
        to = np.add(handle["at"], 0.5)
        after = app.do("drag", path=handle["path"], to=to.tolist())["scene"]["handles"]
        (moved,) = (one for one in after if one["path"] == handle["path"])
        assert moved["at"][axis] == pytest.approx(to[axis], abs=0.08), handle["path"]
        app.do("undo")


def test_the_template_turns_into_the_same_zones(editing):
    app = editing(TEMPLATE)
    before = areas(app)
    app.do("draw", tool="unfold")
    assert "embankment" not in app.tables and app.problems == []
    assert sum(areas(app)) == pytest.approx(sum(before))
    assert areas(app)[-1] == pytest.approx((4 + 13) / 2 * 15)


def test_a_rough_section_is_drawn_with_its_problems_and_healed(editing):
    app = editing(Path(__file__).parents[1].joinpath("section/digitised.toml").read_text())
    assert len(app.view["scene"]["zones"]) == 4
    assert all(problem["lines"] for problem in app.view["problems"][:-1])
    app.do("draw", tool="heal")
    drag(app, [92.15, 0.14], [95, 0])
    assert app.problems == [] and app.view["text"].count("[95, 0]") == 3


def test_the_section_is_still_drawn_while_a_material_is_wrong(editing):
    app = editing(DAM.replace("= 28", "= 95"))
    assert app.view["problems"][0]["key"] == ("materials", "fill", "friction_angle")
    assert len(app.view["scene"]["zones"]) == 1


@pytest.mark.parametrize("name", example_titles())
def test_any_damage_to_an_example_still_gives_a_page(editing, name):
    rng, app = random.Random(name), editing(example_path(name).read_text("utf-8"))
    assert app.problems == []
    paths = [path for path in paths_in(app.tables) if path]
    junk = [None, 0, -1, 1e300, "", "x", "3 m", True, [], {}, [[1, 2]], [1, 2], [{}]]
    for _ in range(4):
        app.do("set", path=rng.choice(paths), value=rng.choice(junk), gesture="damage")
        assert app.view["tables"] is not None


@pytest.mark.parametrize("stretched", [False, True])
def test_two_points_put_a_picture_in_its_place(editing, stretched):
    app, data = editing(DAM), io.BytesIO()
    Image.new("RGB", (400, 200)).save(data, "JPEG")
    app.session.lay_picture(data.getvalue())
    # Turned by the angle of a 3-4-5 triangle, or else with x at 0.5 and y at 0.1 to the pixel.
    true = np.array([[0.5, 0, 7], [0, -0.1, 9]] if stretched else [[0.4, 0.3, 7], [0.3, -0.4, 9]])
    pixels = [[10, 150], [300, 20]]
    known = [(true @ [*pixel, 1]).tolist() for pixel in pixels]
    view = app.do("scale-picture", pixels=pixels, known=known, stretched=stretched)
    assert view["picture"]["matrix"] == pytest.approx(true.T.ravel())


def test_the_forms_have_every_key_and_its_unit():
    schema = form_schema()
    keys = schema["$defs"]["Material"]["properties"]
    assert list(keys) == list(phreatic.Material.model_fields)
    assert list(schema["properties"]) == list(phreatic.Model.model_fields)
    assert (keys["cohesion"]["quantity"]["si"], keys["cohesion"]["quantity"]["us"]) == (
        "kPa",
        "psf",
    )
    assert schema["$defs"]["Seepage"]["properties"]["pool"]["columns"][1]["si"] == "m"


def test_a_bug_in_drawing_some_text_leaves_the_text_to_be_mended(editing, monkeypatch):
    app = editing(DAM)
    monkeypatch.setattr("phreatic.app.drawing.scene.lines_of", lambda _: 1 / 0)
    assert app.do("look")["text"] == DAM
    assert app.problems[0].startswith("unexpected ZeroDivisionError")


def test_materials_have_the_colours_of_the_figures(editing):
    text = example_path("cutting").read_text("utf-8") + '\n[materials."1"]\n'
    app = editing(text)
    legend = phreatic.load(app.path).plot().findobj(Legend)[0]
    names = (label.get_text().partition(":")[0] for label in legend.get_texts())
    drawn = dict(zip(names, legend.legend_handles, strict=True))
    used = {zone["material"] for zone in app.view["scene"]["zones"]}
    shown = {name: colour for name, colour in app.view["scene"]["materials"] if name in used}
    assert len(shown) > 1 and shown == {name: to_hex(drawn[name].get_facecolor()) for name in used}
