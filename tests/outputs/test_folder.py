import io
import json
import re
from xml.etree import ElementTree

import meshio
import pandas as pd
import pytest
from matplotlib.contour import ContourSet

import phreatic
from phreatic.files import file_stems, replacing
from phreatic.plots.canvas import render
from tests.models import case
from tests.outputs.models import HOSTILE


@pytest.fixture(scope="module")
def written(dam, tmp_path_factory):
    """A whole run, in which every name that a user can choose is awkward text."""
    keys = dam.to_dict()
    keys |= {
        "title": HOSTILE,
        "materials": {HOSTILE: keys["materials"]["fill"]},
        "zones": [keys["zones"][0] | {"material": HOSTILE}],
        "seepage": {HOSTILE: keys["seepage"]["full"] | {"probes": {HOSTILE: [32, 2]}}},
        "stability": {HOSTILE: {"water": HOSTILE, "method": ["spencer", "bishop"]}},
        "variants": {"..": {}},
    }
    root = tmp_path_factory.mktemp("run")
    results = phreatic.Model(**keys).run()
    results.save(root / "out")
    return results, root / "out"


def test_names_lead_nowhere_outside_the_folder(written):
    _, folder = written
    assert [path.name for path in folder.parent.iterdir()] == ["out"]
    assert len(list(folder.glob("*/slices/*.csv"))) == 2


def test_names_stay_text_in_the_report_and_the_sheets(written):
    _, folder = written
    page = (folder / "report.html").read_text(encoding="utf-8")
    assert "<script>" not in page
    assert "=1+&lt;script&gt;" in page
    assert pd.read_csv(folder / "summary.csv").analysis[0] == f"'{HOSTILE}"
    assert pd.read_csv(next(folder.glob("*/slices/*.csv"))).material[0] == f"'{HOSTILE}"


def test_the_report_holds_every_figure_and_needs_no_other_file(written):
    _, folder = written
    sources = re.findall(
        r'(?:src|srcset|href)="([^#].{9})', (folder / "report.html").read_text(encoding="utf-8")
    )
    assert sources == ["data:image"] * len(list(folder.rglob("*.png")))
    assert len(sources) >= 10


def test_the_model_and_fields_read_back(written):
    results, folder = written
    assert phreatic.load(folder / "model-as-run.toml") == results.model
    mesh = meshio.read(next(folder.rglob("*.vtu")))
    field = results.variants[".."].seepage[HOSTILE].field
    assert mesh.point_data["head"] == pytest.approx(field.head)
    assert mesh.cell_data["velocity"][0][:, :2] == pytest.approx(field.velocity)


def test_the_other_plots_draw(written):
    part = written[0].variants[".."]
    result = part.stability[f"{HOSTILE}-spencer"]
    for figure in (
        part.seepage[HOSTILE].plot("pressure"),
        result.plot("lambda"),
        result.plot_slice(9),
    ):
        assert figure.axes[0].get_title("left").startswith(HOSTILE)
        assert render(figure, dpi=40).startswith(b"\x89PNG")
    with pytest.raises(phreatic.InputError, match="did you mean 'lambda'"):
        result.plot("lamda")


def test_a_log_axis_has_plain_labels(dam):
    figure = dam.run().stability["downstream"].plot("forces")
    figure.axes[0].set(yscale="log", ylim=(0.1, 100))
    figure.savefig(io.BytesIO(), dpi=40)
    assert {"0.1", "1", "10", "100"} <= {t.get_text() for t in figure.axes[0].get_yticklabels()}


def test_still_water_draws_no_contours_of_round_off(dam):
    pool = {"type": "reservoir", "level": 8, "along": [[0, 0], [30, 10]]}
    still = dam.with_values({"seepage.full.boundaries": [pool]}).run("full").seepage["full"]
    assert "still water" in still.plot("flow-net").axes[0].get_title("left")

    def has_lines(result):
        drawn = result.plot("heads").axes[0].collections
        lines = (one for one in drawn if isinstance(one, ContourSet) and not one.filled)
        return any(len(path) for one in lines for path in one.get_paths())

    assert has_lines(dam.run("full").seepage["full"]) and not has_lines(still)


def test_deep_water_over_a_thin_layer_leaves_room_for_the_title():
    figure = case("sheet-pile", **{"mesh.size": 3}).run().seepage["main"].plot("flow-net")
    figure.draw_without_rendering()
    assert figure.axes[0].get_tightbbox().y1 <= figure.bbox.y1


def test_a_given_surface_has_no_map(dam):
    with pytest.raises(phreatic.AnalysisError, match="needs a search for circles"):
        dam.run().stability["downstream"].plot("map")


def test_a_notebook_shows_tables_and_figures_with_names_as_text(written):
    results, folder = written
    part = results.variants[".."]
    seepage, slope = part.seepage[HOSTILE], part.stability[f"{HOSTILE}-spencer"]
    for shown, value, figures in (
        (results, f"{seepage.discharge:.4g}", 0),
        (phreatic.load_results(folder), f"{slope.factor_of_safety:.3f}", 0),
        (seepage, f"{seepage.discharge:.4g}", 1),
        (slope, f"{slope.factor_of_safety:.3f}", 1),
        (phreatic.design.crest_width(height=8), "4.2", 0),  # 3.6 H^(1/3) − 3
    ):
        page = shown._repr_html_()
        assert re.search(f"<td[^>]*>{value}<", page)
        assert page.count("<img") == figures
        assert "<script>" not in page


def test_a_notebook_draws_a_model_that_has_a_section(dam):
    assert dam._repr_png_().startswith(b"\x89PNG")
    assert phreatic.Model()._repr_png_() is None
    assert dam.with_values({"zones.0.material": "unknown"})._repr_png_() is None


def test_the_report_lists_the_materials_that_each_variant_ran_with(dam, tmp_path):
    variants = {"weak": {"materials": {"fill": {"cohesion": 3}}}, "report.html": {}}
    dam.with_values({"variants": variants}).run().save(tmp_path, figures=False)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "<th>fill (weak)</th><th>fill (report.html)</th>" in page
    assert "<th>cohesion (kPa)</th><td>3</td><td>8</td>" in page


def test_the_sheets_hold_the_data_frames(dam, tmp_path):
    results = dam.run()
    results.save(tmp_path, figures=False)
    slices = pd.read_csv(tmp_path / "slices" / "downstream.csv", index_col="slice")
    pd.testing.assert_frame_equal(slices, results.stability["downstream"].slices)
    header = (tmp_path / "summary.csv").read_text(encoding="utf-8").splitlines()[0]
    assert header == "variant,kind,analysis,quantity,value,unit,criterion,verdict,mesh_error,note"


def test_a_transient_is_a_series_with_its_times(tmp_path):
    case("confined-step", **{"mesh.size": 2}).run().save(tmp_path, figures=False)
    steps = ElementTree.parse(tmp_path / "fields" / "main.pvd").findall(".//DataSet")
    assert [float(step.get("timestep")) for step in steps] == [500, 5000, 20000]
    heads = [
        meshio.read(tmp_path / "fields" / step.get("file")).point_data["head"] for step in steps
    ]
    assert heads[0].min() < heads[1].min() < heads[2].min()


def test_a_new_run_removes_its_own_old_files_and_no_others(dam, tmp_path):
    folder = tmp_path / "out"
    dam.run().save(folder, figures=False)
    mine = [folder / "slices" / "notes.csv", tmp_path / "outside.txt"]
    for path in mine:
        path.write_text("mine")
    manifest = folder / ".phreatic-files.json"
    manifest.write_text(json.dumps([*json.loads(manifest.read_text()), "../outside.txt"]))
    dam.run("full").save(folder, figures=False)
    assert not (folder / "slices" / "downstream.csv").exists()
    assert all(path.exists() for path in mine)


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "results.json"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [
        ("results.json", "old")
    ]


def test_file_names_differ_even_where_case_does_not_count():
    stems = file_stems(["a/b", "a:b", "A_B", "con", "", "bendung é 坝"])
    assert list(stems.values()) == ["a_b", "a_b~2", "A_B~3", "_con", "_", "bendung_é_坝"]


def test_a_new_run_removes_the_folders_that_it_empties(dam, tmp_path):
    dam.with_values({"variants": {"old": {}, "noted": {}}}).run("full").save(
        tmp_path, figures=False
    )
    (tmp_path / "noted" / "mine.txt").touch()
    dam.run("full").save(tmp_path, figures=False)
    assert not (tmp_path / "old").exists()
    assert [path.name for path in (tmp_path / "noted").iterdir()] == ["mine.txt"]


@pytest.mark.parametrize("x", ["32 m", [30, "a"], float("nan"), None])
def test_a_probe_takes_one_point(written, x):
    with pytest.raises(phreatic.InputError, match="one x and one y"):
        written[0].variants[".."].seepage[HOSTILE].probe(x, 2)


def test_a_slice_s_number_is_whole(written):
    result = written[0].variants[".."].stability[f"{HOSTILE}-spencer"]
    assert "slice 2 of" in result.plot_slice(2.0).axes[0].get_title("left")
    with pytest.raises(phreatic.InputError, match="there is no slice"):
        result.plot_slice(1.5)


def test_the_report_has_no_negative_zero(written):
    assert ">-0.00<" not in (written[1] / "report.html").read_text(encoding="utf-8")
