"""Settings that change nothing, settings that block, and older formats."""

import math
import zipfile

import pytest

import phreatic as api
from phreatic.exchange.imported import import_model
from tests.exchange.commands import phreatic
from tests.exchange.projects import (
    REAL,
    SEARCH,
    SLOPE,
    SOIL,
    Project,
    column,
    data_points,
    head,
    listing,
    needs_real_files,
    slope,
    tags,
)
from tests.exchange.test_geostudio_slopes import (
    DIP,
    PLANE,
    WEDGE,
    factor,
    imported,
    piezometric,
    wedge_factor,
)


@pytest.mark.parametrize(
    ("after", "inert"),
    [
        ("<Kind>SLOPE/W</Kind>", tags(ToSolve="false")),
        ("<Geometry>", tags(CutLines=tags(CutLine=tags(ID=1)), SourceId=4)),
        ("<SlipSurface>", '<Placeholder><Center Z=""/><RadiusX Missing="true"/></Placeholder>'),
        ("<SlipSurface>", tags(NumberOfCriticalSlipsToKeep=5)),
        ("<StressStrain>", tags(UseTensileStrength="false", CTopOfLayer=7)),
        ("<Kind>SLOPE/W</Kind>", tags(UseSomethingNew="false", LineColor="RGB=(1,2,3)")),
    ],
)
def test_an_inert_setting_changes_nothing(tmp_path, after, inert):
    project = slope()
    project.stability("A", [1])
    plain = imported(project, tmp_path)
    assert (
        import_model(project.save(tmp_path, project.xml().replace(after, after + inert))) == plain
    )


def with_blockers():
    project = slope()
    project.material("Odd", **SOIL, Creep=2)
    project.stability("plain", [1])
    entry = PLANE + tags(NeverSeen=1, TensionCrack=tags(TensionOption="Angle"))
    project.stability("odd", [2], entry, WEDGE, method="Sarma")
    return project


def test_every_blocker_is_listed_at_once(tmp_path):
    reason = imported(with_blockers(), tmp_path).left_out["odd"]
    causes = ["Creep = 2", "NeverSeen = 1", "Angle", "Sarma", "--allow-omissions"]
    assert [cause for cause in causes if cause not in reason] == []


def test_omissions_are_allowed_by_a_flag_and_written_in_the_model(tmp_path, capsys):
    source, target = with_blockers().save(tmp_path), tmp_path / "dam.toml"
    code, out, _ = phreatic(capsys, "import", source, "-o", target, "--allow-omissions")
    assert (code, out.count("Omitted from odd"), target.read_text().count("# Omitted")) == (0, 4, 4)
    model = api.load(target)
    assert "omissions" in model.title
    found = model.variant("odd").run().stability["odd"]
    assert (found.method, found.factor_of_safety) == (
        "spencer",
        pytest.approx(wedge_factor(), 1e-3),
    )


def test_the_flag_does_not_invent_a_strength(tmp_path):
    project = slope()
    project.material("Odd", "Bilinear", UnitWeight=20)
    project.stability("plain", [1])
    project.stability("odd", [2], tags(NeverSeen=1))
    reason = import_model(project.save(tmp_path), allow_omissions=True).left_out["odd"]
    assert ("Bilinear" in reason, "NeverSeen" in reason, "--allow" in reason) == (True, True, False)


def test_an_omission_passes_to_what_rests_on_it(tmp_path):
    project = column()
    top = [("Lines-3", project.condition(head(12)))]
    first = project.seepage("first", [1], top, PhysicsOptions=tags(Vapour="true"))
    project.seepage("second", [1], top, times=[1], ParentID=first)
    found = import_model(project.save(tmp_path), allow_omissions=True)
    assert "Vapour" in found.omissions["first"][0]
    assert "'first'" in found.omissions["second"][0]


def test_conditions_that_a_script_wrote_under_the_lists_own_tag_are_read(tmp_path):
    project = column()
    project.seepage("A", [1], [("Lines-3", project.condition(head(12)))])
    xml = project.xml().replace("<GeometryUsesHydraulicBC ", "<GeometryUsesHydraulicBCs ")
    assert import_model(project.save(tmp_path, xml)).model.seepage["A"].boundaries[0].head == 12


def format_8(analysis, entry="", uses="", units='Units="m" ForceUnits="kN"', version="8.15"):
    """The ACADS section. Line 1 is its base, and line 3 its crest."""
    corners = "".join(f'<Point ID="{i}" X="{x}" Y="{y}"/>' for i, (x, y) in enumerate(SLOPE, 1))
    lines = "".join(tags(Lines=tags(ID=i, PointID1=i, PointID2=i + 1)) for i in range(1, 6))
    region = tags(Region=tags(ID=1, PointIDs="1,2,3,4,5,6"))
    soil = tags(ID=1, SlopeModel="MohrCoulomb", SeepModel="SatOnly", StressStrain=tags(**SOIL))
    uses += tags(RegionUsesMaterials='<RegionUsesMaterial ID="1" UsesID="1"/>')
    inert = tags(ToSolve="false", Lambda="-1,,1", InitialCondSource="Parent")
    conditions = (
        f'<BC ID="{i}" Hydraulic="Constant(InputParam=Time,Value={value},BType={kind})"/>'
        for i, value, kind in ((1, 0, "Pressure Head"), (2, 0.01, "Unit Flux (q)"))
    )
    body = tags(
        Analyses=tags(Analysis=tags(ID=1, Name="A") + inert + analysis),
        BCs="".join(conditions),
        Contexts=tags(Context=tags(AnalysisID=1) + uses),
        Coordinates=f"<EngCoords {units}/>",
        GeometryItems=tags(Points=corners, Lines=lines, Regions=region),
        Materials=tags(Material=soil + '<Hydraulic KSat="0.864"/>'),
        SlopeItems=tags(SlopeItem=tags(AnalysisID=1, Entry=entry)),
    )
    return f'<GSIData Version="{version}">{body}</GSIData>'


def from_xml(text, folder):
    (folder / "old.xml").write_text(text)
    return import_model(folder / "old.xml")


OLD_WEDGE = tags(
    Kind="SLOPE/W", Method="Janbu", SlipOption="FullySpecified", Movement="Right to Left"
)
OLD_PLANE = data_points(
    (30, 25), (60, 35), (55, 35), (50, 37), (60, 37), (20, 40), (70, 40)
) + tags(FullySpecifiedSlipSurfaces=tags(FullySpecifiedSlipSurface=listing(1, 2)))
OLD_LINE = tags(
    PiezometricLines=tags(PiezometricLine=tags(ID=1) + listing(6, 7)),
    MaterialUsesPiezs='<MaterialUsesPiez ID="1" UsesID="1"/>',
)


def old_load(direction):
    load = f'<LineLoad Value="70" Direction="{direction}"/>'
    return tags(LineLoadPoints=tags(LineLoadPoint=tags(ID=3) + load))


@pytest.mark.parametrize(
    ("analysis", "entry", "forces"),
    [
        ("", OLD_LINE, {"down": -10.3 * 50}),
        (tags(SlopePWPCondSource="None"), OLD_LINE, {}),
        (
            "",
            tags(PressureLines=tags(PressureLine=listing(4, 5) + tags(Pressure=18))),
            {"down": 360},
        ),
        ("", old_load(180), {"outward": -70}),
        ("", old_load(90), {"down": 70}),
    ],
)
def test_a_bare_xml_of_format_8_meets_a_hand_calculation(tmp_path, analysis, entry, forces):
    units = 'Units="m" ForceUnits="kN" UnitWaterWeight="10.3"'
    found = from_xml(format_8(OLD_WEDGE + analysis, OLD_PLANE + entry, units=units), tmp_path)
    result = found.model.run().stability["A"]
    assert result.factor_of_safety == pytest.approx(wedge_factor(**forces), rel=1e-3)


@pytest.mark.parametrize(("use", "tangents", "count"), [(1, (21, 24), 4), (0, None, 7)])
def test_format_8_takes_its_circles_from_radius_lines_if_it_says_so(tmp_path, use, tangents, count):
    ranges = SEARCH[: SEARCH.index("</EntryExit>")].replace("<EntryExit>", "") + tags(RadiusInc=6)
    radius = f'PointUL="1" PointUR="2" PointLL="3" PointLR="4" NumInc="3" UsePoints="{use}"'
    entry = data_points((20, 24), (30, 24), (20, 21), (30, 21)) + tags(SlipEntryExit=ranges)
    xml = format_8(tags(Kind="SLOPE/W", Method="Bishop"), f"{entry}<SlipSurfaceRadius {radius}/>")
    search = from_xml(xml, tmp_path).model.stability["A"].search
    assert (search.tangents, search.counts[2]) == (tangents, count)


def test_a_least_depth_is_found_among_the_solvers_settings(tmp_path):
    ranges = SEARCH[: SEARCH.index("<Radius")].replace("EntryExit>", "SlipEntryExit>")
    solver = tags(Convergence=tags(MinSlipDepth=2, NumberOfSlices=12, MaxReviewIterations=10))
    found = from_xml(format_8(tags(Kind="SLOPE/W", Method="Bishop") + solver, ranges), tmp_path)
    assert (found.model.stability["A"].search.min_depth, found.model.stability["A"].slices) == (
        2,
        12,
    )


def test_seepage_of_format_8_is_converted_from_days_and_said_to_be_untried(tmp_path):
    uses = "".join(f'<LineUsesHydraulicBC ID="{a}" UsesID="{b}"/>' for a, b in ((1, 1), (3, 2)))
    xml = format_8(
        tags(Kind="SEEP/W", Method="SteadyState"),
        uses=tags(LineUsesHydraulicBCs=uses),
        units='Units="m" ForceUnits="kN" TimeUnits="Days"',
    )
    found = from_xml(xml, tmp_path)
    (soil,), result = found.model.materials.values(), found.model.run().seepage["A"]
    assert soil.conductivity == pytest.approx(1e-5)
    assert result.discharge == pytest.approx(20 * 0.01 / 86400, rel=1e-4)
    assert any("no real file" in note for note in found.notes)


@pytest.mark.parametrize("version", ["7.23", "9.01", "10.2"])
def test_formats_with_no_real_file_are_read_with_a_note(tmp_path, version):
    found = from_xml(format_8(OLD_WEDGE, OLD_PLANE, version=version), tmp_path)
    assert found.model.stability["A"].surface.points == ((30, 25), (60, 35))
    assert any(f"no real file of format {version.split('.')[0]}" in note for note in found.notes)


def test_units_that_are_not_read_are_refused(tmp_path):
    with pytest.raises(api.InputError, match="is in mm and N"):
        from_xml(format_8(OLD_WEDGE, OLD_PLANE, units='Units="mm" ForceUnits="N"'), tmp_path)


@pytest.mark.parametrize("width", [3e-6, 4e-5])
@pytest.mark.parametrize("is_wedge", [True, False], ids=["two close corners", "a flat triangle"])
def test_a_sliver_region_is_closed_up(tmp_path, width, is_wedge):
    project, top, foot = Project(), (55, 35), (55, 20)
    stray = (55 + width, 35 if is_wedge else 28)
    right = [foot, (70, 20), (70, 35), *([stray] if is_wedge else [top, stray])]
    project.geometry([(20, 20), foot, top, *SLOPE[3:]], [foot, stray, top], right)
    project.material(**SOIL)
    project.stability("A", [1, 1, 1], PLANE, WEDGE, method="Janbu")
    assert any("closed up, and not imported: 2" in n for n in imported(project, tmp_path).notes)
    assert factor(project, tmp_path) == pytest.approx(wedge_factor(), rel=1e-4)


def test_results_are_found_in_a_folder_with_a_name_in_a_code_page(tmp_path):
    project, name = slope(), "边坡: 1"
    project.stability(name, [1], PLANE, WEDGE, method="Janbu")
    folder = "边坡&4 1".encode("gbk")
    project.files[f"{'x' * len(folder)}/001/slip_surface.csv"] = "SlipNum,SlipFOS\n1,1.4\n"
    path = project.save(tmp_path)
    path.write_bytes(path.read_bytes().replace(b"x" * len(folder), folder))
    assert "边坡" not in "".join(zipfile.ZipFile(path).namelist())
    wedge = 3 / 10 + math.tan(math.radians(19.6)) / math.tan(DIP)
    assert api.compare_geostudio(path).computed.tolist() == pytest.approx([wedge], rel=1e-4)


@needs_real_files
@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("anchors", 4),
        ("climate", 4),
        ("column", 1),
        ("format-8", 20),
        ("optimised", 2),
        ("rapid-drawdown", 5),
    ],
)
def test_every_analysis_of_a_real_project_imports(name, count):
    found = import_model(REAL / f"{name}.gsz")
    models = [found.model.variant(variant) for variant in found.model.variants] or [found.model]
    assert len({key for model in models for key in (*model.seepage, *model.stability)}) == count
    assert (found.left_out, found.omissions) == ({}, {})


def test_an_unknown_source_of_water_does_not_follow_a_path_that_is_left_over(tmp_path):
    project = slope(seep="SatOnly", hydraulic='KSat="1e-6"')
    project.seepage("wet", [1], [("Lines-1", project.condition(head(40)))])
    for option in ("Other", "PiezoSurfaceRu"):
        project.stability(option, [1], water=option)
    path = '</Option><Path path=";;&quot;wet&quot;;(last)"/>'
    found = import_model(project.save(tmp_path, project.xml().replace("</Option>", path)))
    assert found.model.stability["Other"].water.seepage == "wet"
    assert "PiezoSurfaceRu, which is not known" in found.left_out["PiezoSurfaceRu"]


@pytest.mark.parametrize(
    ("analysis", "cause"),
    [
        ({"entry": '<MaterialUsesRuParams><Use ID="1" Ru="0.3"/></MaterialUsesRuParams>',
          "water": "Ru"}, "sets Ru = 0.3"),
        ({"entry": PLANE + piezometric(1, 7), "water": "PiezoSurface"}, "none of its materials"),
        ({"slip": SEARCH + '<Limit YMin="22"/>'}, "sets YMin = 22"),
        ({"slip": SEARCH + '<Axis X="40" Y="50"/>', "method": "Bishop"}, "moment axis"),
        ({"GeometryId": 2}, "region 2 has no material, and lies over"),
    ],
)  # fmt: skip
def test_what_could_be_passed_over_unseen_leaves_its_analysis_out(tmp_path, analysis, cause):
    project = slope()
    project.geometry(SLOPE, [(50, 26), (54, 26), (54, 30), (50, 30)])
    project.stability("A", [1], **analysis)
    with pytest.raises(api.InputError, match=cause):
        imported(project, tmp_path)
