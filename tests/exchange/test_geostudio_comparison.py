"""True times, edits since solving, the report, and folders of projects."""

import csv
import json
import math
import zipfile

import pytest

import phreatic as api
from tests.exchange.commands import phreatic
from tests.exchange.projects import REAL, SLOPE, SOIL, Project, head, needs_real_files, tags
from tests.exchange.test_geostudio_commands import solved_column
from tests.exchange.test_geostudio_slopes import (
    DIP,
    LENGTH,
    PLANE,
    WEDGE,
    WEIGHT,
    wedge,
    wedge_factor,
)

SLICES = "XLeft,XRight,YBotLeft,YBotRight\n30,45,25,30\n45,60,30,35\n"


def store_factor(project, factor, step=1, name="A"):
    project.files[f"{name}/{step:03}/slip_surface.csv"] = f"SlipNum,SlipFOS\n1,{factor}\n"
    project.files[f"{name}/{step:03}/slice_1.csv"] = SLICES


def flooding(times, name="A"):
    """The head is the same everywhere: 20 at first, and from 1,000 s on it is 40."""
    project = Project()
    project.geometry(SLOPE)
    project.material(seep="SatOnly", hydraulic='KSat="1"', **SOIL)
    project.function("BoundFn", "Linear(InputParam=Time)", [(0, 20), (500, 20), (1000, 40)])
    rising = project.condition("HydHeadvsTime(Variability=Function,FnNum=1)")
    first = project.seepage("dry", [1], [("Lines-1", project.condition(head(20)))])
    second = project.seepage("wet", [1], [("Lines-1", rising)], times=times, ParentID=first)
    own = tags(TimeSteps='<TimeStep ElapsedTime="7" Save="true"/>')
    project.stability(
        name, [1], PLANE, WEDGE, "Parent", "Janbu", ParentID=second, TimeIncrements=own
    )
    for step in (1, 2):
        store_factor(project, 1.5, step, name)
    return project


@pytest.mark.parametrize("is_edited", [False, True])
def test_a_factor_is_paired_with_the_time_of_its_seepage(tmp_path, is_edited):
    project = flooding([100, 200] if is_edited else [400, 2000])
    if is_edited:
        project.files["A/imported_water_time.csv"] = "Step,Time\n0,0\n1,400\n2,2000\n"
    table = api.compare_geostudio(project.save(tmp_path)).query("quantity == 'factor_of_safety'")
    assert table.time.tolist() == [400, 2000]
    expected = [wedge_factor(), wedge_factor(down=-9.807 * 50)]
    assert table.computed.tolist() == pytest.approx(expected, rel=1e-3)


def edited_wedge(old, new):
    project = wedge()
    project.material("Unused", **SOIL)
    store_factor(project, wedge_factor())
    project.store_copy("A")
    return project, project.xml().replace(old, new, 1)


def test_results_that_are_older_than_the_model_are_said_to_be(tmp_path, capsys):
    project, xml = edited_wedge("<CohesionPrime>3<", "<CohesionPrime>6<")
    path = project.save(tmp_path, xml)
    code, out, err = phreatic(capsys, "compare", path, "--json")
    row = json.loads(out)[-1]
    assert (code, "older than the model" in err, "strengths" in row["warning"]) == (0, True, True)
    added = 3 * LENGTH / (WEIGHT * math.sin(DIP))
    assert row["computed"] == pytest.approx(wedge_factor() + added, rel=1e-4)
    solved = api.compare_geostudio(path, as_solved=True)
    assert solved.computed.tolist() == pytest.approx([wedge_factor()] * 2, rel=1e-4)
    assert not solved.warning.any()


@pytest.mark.parametrize(
    "edit",
    [
        ("<CohesionPrime>3<", "<CohesionPrime>3.000<"),
        ("<Name>Soil<", "<Name>Fill<"),
        ("<Name>Unused</Name><SlopeModel>MohrCoulomb", "<Name>Unused</Name><SlopeModel>Bedrock"),
    ],
)
def test_an_edit_that_changes_no_answer_is_no_cause_for_a_warning(tmp_path, edit):
    project, xml = edited_wedge(*edit)
    assert xml != project.xml()
    assert not api.compare_geostudio(project.save(tmp_path, xml)).warning.any()


def test_an_omission_is_written_beside_its_numbers(tmp_path):
    project = wedge(tags(NeverSeen=1))
    store_factor(project, 1.4)
    table = api.compare_geostudio(project.save(tmp_path), allow_omissions=True)
    assert table.warning.str.contains("omitted: it sets NeverSeen").all()


def test_an_unzipped_project_is_compared_by_its_xml(tmp_path):
    with zipfile.ZipFile(solved_column().save(tmp_path)) as archive:
        archive.extractall(tmp_path / "unzipped")
    table = api.compare_geostudio(tmp_path / "unzipped" / "model.xml")
    assert table.stored[0] - table.computed[0] == pytest.approx(1)


def test_a_folder_gives_one_table_and_a_report_with_its_figures(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, project in (("a", flooding([400, 2000], "<b>$x")), ("b", solved_column())):
        (tmp_path / "dams" / name).mkdir(parents=True)
        if name == "a":
            project.parts["Analyses"][2] = project.parts["Analyses"][2].replace("<b>", "&lt;b&gt;")
        project.save(tmp_path / "dams" / name)
    (tmp_path / "dams" / "broken.gsz").write_text("no archive")
    code, out, _ = phreatic(capsys, "compare", "dams")
    assert (code, out.count("GeoStudio") > 0, "broken" in out) == (0, True, True)
    folder = tmp_path / "dams-comparison"
    with (folder / "comparison.csv").open() as file:
        projects = [row["project"] for row in csv.DictReader(file)]
    assert projects == ["a/project.gsz"] * 4 + ["b/project.gsz"] * 2
    kinds = sorted(figure.suffixes[0] for figure in folder.glob("figures/*.png"))
    assert kinds == [".history", ".pressures", ".surfaces"]
    page = (folder / "report.html").read_text()
    assert (page.count("<img"), "<b>" in page, "is not a GeoStudio" in page) == (3, False, True)


@needs_real_files
@pytest.mark.slow
def test_the_rain_on_a_real_slope_meets_geostudio():
    table = api.compare_geostudio(REAL / "climate.gsz")
    factors = table[table.quantity == "factor_of_safety"]
    assert factors.computed.tolist() == pytest.approx([1.5019, 1.0160], rel=0.02)
    assert factors.time.tolist()[1] == 864_000
    assert not table.warning.any()


@needs_real_files
def test_a_real_column_that_a_script_broke_is_compared_as_it_was_solved():
    table = api.compare_geostudio(REAL / "column.gsz")
    assert any("as it was when it was solved" in note for note in table.attrs["notes"])
    assert (table.time.nunique(), table.rms.max() < 0.1) == (50, True)


def test_a_difference_is_traced_to_the_pore_pressures(tmp_path):
    project, flooded = flooding([100, 200]), wedge_factor(down=-9.807 * 50)
    store_factor(project, flooded)
    project.store_pressures("wet", SLOPE, [9.807 * (40 - y) for _, y in SLOPE])
    table = api.compare_geostudio(project.save(tmp_path)).query("quantity == 'factor_of_safety'")
    assert table.note.iloc[0].endswith(f"with SEEP/W's pore pressures: {flooded:.3f}")
