import json
import math
import zipfile

import pytest

import phreatic as api
from phreatic.exchange.geostudio.compare import compare_geostudio
from phreatic.exchange.imported import import_model
from tests.exchange.commands import phreatic
from tests.exchange.projects import REAL, Project, column, head, needs_real_files, slope


def solved_column():
    project = column()
    uses = [("Lines-1", project.condition(head(12))), ("Lines-3", project.condition(head(20)))]
    project.seepage("up/down", [1], uses)
    exact = [9.807 * (12 - 0.2 * y) for y in (0, 5, 10)]
    project.store_pressures(
        "up&3down", [(0, 0), (0.5, 5), (1, 10)], [exact[0], exact[1] + 3, exact[2]]
    )
    return project


def test_compare_finds_where_stored_pressures_differ(tmp_path, capsys):
    code, out, _ = phreatic(capsys, "compare", solved_column().save(tmp_path), "--json")
    mean, worst = json.loads(out)
    assert (code, mean["analysis"], worst["note"]) == (0, "up/down", "at (0.5, 5)")
    assert mean["stored"] - mean["computed"] == pytest.approx(1)
    assert worst["computed"] == pytest.approx(9.807 * 11)


def test_compare_solves_the_stored_surface_and_repeats_the_search(tmp_path):
    project = slope()
    project.stability("A", [1], method="Janbu")
    project.files = {
        "A/001/slip_surface.csv": "SlipNum,SlipFOS,SlipRadius\n1,994,9\n2,1.4,99\n3,1.6,50\n",
        "A/001/slice_2.csv": "XLeft,XRight,YBotLeft,YBotRight\n45,60,30,35\n30,45,25,30\n",
    }
    table = compare_geostudio(project.save(tmp_path)).set_index("quantity")
    wedge = 3 * 1000 / (1000 * 10) + 3 * math.tan(math.radians(19.6))
    assert list(table.stored) == [1.4, 1.4]
    assert table.computed["factor_on_stored_surface"] == pytest.approx(wedge, rel=1e-4)
    assert table.computed["factor_of_safety"] < 1


def test_compare_says_when_nothing_is_stored(tmp_path, capsys):
    project = slope()
    project.stability("A", [1])
    code, out, err = phreatic(capsys, "compare", project.save(tmp_path), "--json")
    assert (code, out) == (2, "")
    assert "no stored results" in err


def test_an_import_replaces_a_file_only_when_told_to(tmp_path, capsys):
    source, target = solved_column().save(tmp_path), tmp_path / "dam.toml"
    target.write_text("mine")
    code, _, err = phreatic(capsys, "import", source, "-o", target)
    assert (code, target.read_text(), "--force" in err) == (2, "mine", True)
    assert phreatic(capsys, "import", source, "-o", target, "--force")[0] == 0
    assert list(api.load(target).seepage) == ["up/down"]


def test_names_stay_text_in_the_model_file(tmp_path):
    project, name = slope(), '../../坝 "$x$" \\ [a]'
    project.stability(name, [1])
    project.stability("odd\nformat = 9", [1], method="Sarma")
    import_model(project.save(tmp_path)).save(tmp_path / "dam.toml")
    assert list(api.load(tmp_path / "dam.toml").stability) == [name.replace(".", "_")]


@pytest.mark.parametrize("version", ["6.22", "12.01"])
def test_another_format_is_refused_by_its_version(tmp_path, version):
    with pytest.raises(api.InputError, match=f"version {version}"):
        import_model(Project(version=version).save(tmp_path))


def test_xml_entities_are_refused(tmp_path):
    project = slope()
    xml = '<!DOCTYPE GSIData [<!ENTITY a "text">]>' + project.xml().replace("Soil", "&a;")
    with pytest.raises(api.InputError, match="entities"):
        import_model(project.save(tmp_path, xml))


def test_a_member_past_the_limit_is_not_unpacked(tmp_path, monkeypatch):
    path = slope().save(tmp_path, " " * 50_000_001)
    monkeypatch.delattr(zipfile.ZipFile, "open")
    with pytest.raises(api.InputError, match="unpacks to more than the limit"):
        import_model(path)


@needs_real_files
@pytest.mark.slow
def test_the_drawdown_example_meets_geostudio():
    table = compare_geostudio(REAL / "rapid-drawdown.gsz")
    factors = table[table.quantity.str.startswith("factor")]
    error = (factors.computed / factors.stored - 1).abs()
    assert len(factors) == 44
    assert factors[factors.time == 0].computed.tolist() == pytest.approx([1.672] * 4, rel=0.01)
    # SEEP/W's first long steps lag behind a reservoir that empties at once.
    lagging = factors.analysis.str.startswith("2a") & factors.time.between(1, 110_000)
    assert error[~lagging].max() < 0.01
    assert (factors.computed > factors.stored)[lagging].all()
    assert error[lagging].max() < 0.15


@needs_real_files
def test_the_drawdown_example_meets_the_steady_pore_pressures():
    model = import_model(REAL / "rapid-drawdown.gsz").model
    steady = model.run("1 - Initial steady-state").seepage["1 - Initial steady-state"]
    found = [steady.probe(*point).pore_pressure for point in [(21, 0), (29, 0), (23, 10)]]
    assert found == pytest.approx([68.02, 50.89, -31.47], abs=1)


@needs_real_files
def test_the_anchors_example_meets_geostudio_on_its_surfaces():
    table = compare_geostudio(REAL / "anchors.gsz").sort_values("analysis")
    same = table[table.quantity == "factor_on_stored_surface"]
    assert same.stored.tolist() == pytest.approx([1.2072, 1.2027, 1.2351, 1.2749], abs=1e-4)
    assert same.computed.notna().all()  # even the third, which has a slice whose mα is 0.11
    assert (same.computed / same.stored - 1).abs().max() < 0.01
    searched = table[table.quantity != "factor_on_stored_surface"].groupby("analysis")
    assert searched.computed.max().tolist() == pytest.approx(same.stored.tolist(), rel=0.02)


@needs_real_files
def test_the_anchored_wall_has_a_wedge_below_geostudios_least_factor():
    model = import_model(REAL / "anchors.gsz").model.variant("2 - Concentrated load")
    # The plane from (16, 15) to the toe, under its weight and two anchors of 300 kN/m.
    dips, base = (math.atan(3 / 7.5), math.atan(2.5 / 5)), math.atan(10 / 4)
    normal = 400 * math.cos(base) + sum(300 * math.sin(base + dip) for dip in dips)
    driving = 400 * math.sin(base) - sum(300 * math.cos(base + dip) for dip in dips)
    (result,) = model.run().stability.values()
    assert result.factor_of_safety == pytest.approx(normal / driving / math.sqrt(3), rel=0.03)


@needs_real_files
def test_a_project_with_no_materials_is_refused():
    with pytest.raises(api.InputError, match="no region has a material"):
        import_model(REAL / "unsolved.gsz")
