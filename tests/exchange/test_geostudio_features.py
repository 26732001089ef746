"""Strengths, searches, factors and studies, each against a calculation by hand."""

import math

import numpy as np
import pytest
from scipy import stats

import phreatic
from tests.exchange.projects import (
    SEARCH,
    SLOPE,
    SOIL,
    Project,
    data_points,
    head,
    listing,
    slope,
    tags,
)
from tests.exchange.test_geostudio_slopes import (
    DIP,
    FRICTION,
    LENGTH,
    PLANE,
    WEDGE,
    WEIGHT,
    factor,
    imported,
    wedge,
    wedge_factor,
)

DRIVING = WEIGHT * math.sin(DIP)
MEAN_DEPTH = 50 / 30


def wedge_of(model, **strength):
    project = Project()
    project.geometry(SLOPE)
    project.material(slope=model, UnitWeight=20, **strength)
    project.stability("A", [1], PLANE, WEDGE, method="Janbu")
    return project


@pytest.mark.parametrize(
    ("model", "strength", "mean"),
    [
        ("SFnDepth", {"CTopOfLayer": 9, "CRateOfIncrease": 3}, 9 + 3 * MEAN_DEPTH),
        # Half of the plane is deeper than the mean, where the strength stops at 14.
        ("SFnDepth", {"CTopOfLayer": 9, "CRateOfIncrease": 3, "CMaximum": 14}, (11.5 + 14) / 2),
        ("SFnDatum", {"CDatum": 9, "CRateOfIncrease": 3, "DatumElev": 35}, 9 + 3 * 5),
        ("SHANSEP", {"TauSigmaRatio": 0.3, "PhiPrime": 1}, 0.3 * 20 * MEAN_DEPTH),
        (
            "SHANSEP",
            {
                "SlopeUndrainedStrengthModel": "Custom",
                "NCUndrainedStrengthRatio": 0.25,
                "SHANSEPExponent": 0.8,
                "OCRFnNum": 1,
            },
            0.25 * 2**0.8 * 20 * MEAN_DEPTH,
        ),
        ("MohrCoulombSpatial", {"SlopeCohesionModel": "Function", "CohesionFnNum": 1}, 20),
        ("UndrainedPhiZero", {"Cohesion": 30, "ShearAnisoFnNum": 1}, 30 * (1 + DIP / math.pi)),
    ],
)
def test_an_undrained_strength_gives_its_mean_on_the_plane(tmp_path, model, strength, mean):
    project = wedge_of(model, **strength)
    project.function("Fn2D", "Linear(InputParam=Y)", [(0, 2), (50, 2)])
    project.function("CohesionFn", "Linear(InputParam=Y)", [(20, 40), (35, 10)])
    project.function("AnisoFn", "Linear()", [(-90, 1.5), (90, 0.5)])
    assert factor(project, tmp_path) == pytest.approx(mean * LENGTH / DRIVING, rel=2e-3)


def test_anisotropy_functions_multiply_the_cohesion_and_the_angle(tmp_path):
    project = wedge_of(
        "AnisotropicFn", CohesionPrime=3, PhiPrime=20, CAnisoFnNum=1, PhiAnisoFnNum=2
    )
    for at_the_scarp in (2, 0.5):
        project.function("AnisoFn", "Linear()", [(-10, at_the_scarp), (0, 1)])
    expected = (6 * LENGTH + WEIGHT * math.cos(DIP) * math.tan(math.radians(10))) / DRIVING
    assert factor(project, tmp_path) == pytest.approx(expected, rel=1e-4)


def test_hoek_brown_is_the_same_by_its_index_and_by_its_constants(tmp_path):
    rock = {"UniaxialCompressiveStrength": 3000}
    by_index = wedge_of("HoekBrown", **rock, GeologicalStrengthIndex=30, IntactRockParam=8)
    constants = {
        "HoekBrownMB": 8 * math.exp(-70 / 28),
        "HoekBrownS": math.exp(-70 / 9),
        "HoekBrownA": 0.5 + (math.exp(-2) - math.exp(-20 / 3)) / 6,
    }
    tabulated = factor(wedge_of("HoekBrown", **rock, **constants), tmp_path)
    assert tabulated == pytest.approx(factor(by_index, tmp_path), rel=5e-3)


@pytest.mark.parametrize("joined", ["", "LinearInterpolation"])
def test_a_spatial_cohesion_is_read_along_the_plane(tmp_path, joined):
    keys = {"SlopeCohesionModel": "Spatial Function", "CohesionSpatialFnNum": 1}
    project = wedge_of("MohrCoulombSpatial", **keys)
    project.spatial("CohesionPrime", [(x, y, x + 2 * y) for x, y in SLOPE], joined)
    assert factor(project, tmp_path) == pytest.approx(105 * LENGTH / DRIVING, rel=2e-3)


@pytest.mark.parametrize("joined", ["", "LinearInterpolation"])
def test_a_spatial_pressure_head_submerges_the_wedge(tmp_path, joined):
    project = wedge(water="3DFunction")
    corners = [(x, y, 40 - y) for x in (0, 90) for y in (0, 50)]
    project.spatial("PressureHead", corners, joined)
    xml = project.xml().replace(
        "3DFunction</Option>", "3DFunction</Option><DataGGID>3DFns-1</DataGGID>"
    )
    result = phreatic.import_model(project.save(tmp_path, xml)).model.run().stability["A"]
    assert result.factor_of_safety == pytest.approx(wedge_factor(down=-9.807 * 50), rel=2e-3)


def test_the_phreatic_correction_takes_the_square_of_the_cosine(tmp_path):
    project = slope()
    ground = tags(PiezometricSurface=tags(ID=1) + listing(3, 1, 4, 5))
    entry = data_points((30, 25), (60, 35), (20, 25), (50, 35), (70, 35)) + tags(
        PiezometricSurfaces=ground,
        MaterialUsesPiezs='<MaterialUsesPiez ID="1" UsesID="1"/>',
        Control=tags(IsPiezPhreatic="true"),
    )
    project.stability("A", [1], entry, WEDGE, "PiezoSurface", "Janbu")
    # Two thirds of the wedge lie under the face, where cos² is 0.8.
    uplift = 9.807 * 50 * (2 / 3 * 0.8 + 1 / 3) / math.cos(DIP)
    assert factor(project, tmp_path) == pytest.approx(wedge_factor(uplift=uplift), rel=1e-3)


@pytest.mark.parametrize(
    ("option", "forces"), [("", {"along": 60}), ("Perpendicular", {"outward": -60})]
)
def test_a_pile_gives_its_shear(tmp_path, option, forces):
    project = slope()
    line = '<ReinforcementLine Reinforcement="1" Point1Id="4" Point2Id="3"/>'
    entry = data_points((30, 25), (60, 35), (40, 30), (40, 21)) + tags(ReinforcementLines=line)
    project.stability("A", [1], entry, WEDGE, method="Janbu")
    pile = tags(ID=1, Type="Pile", ShearForce=240, ShearReductionFactor=2, Spacing=2)
    project.add("Reinforcements", tags(Reinforcement=pile + tags(ShearOption=option)))
    assert factor(project, tmp_path) == pytest.approx(wedge_factor(**forces), rel=1e-4)


def factored(**factors):
    load = tags(LineLoadPoint=tags(ID=3, LineLoad=tags(Value=70), Kind="Variable"))
    fill = tags(Surcharge=listing(4, 5) + tags(Pressure=18))
    project = wedge(tags(Control=tags(DesignFactorID=1), LineLoadPoints=load, Surcharges=fill))
    rows = (
        tags(Factors_=tags(Key=key) + f'<Entry Favorable="{a}" Unfavorable="{b}"/>')
        for key, (a, b) in factors.items()
    )
    project.add("DesignFactors", tags(DesignFactors_=tags(ID=1, Name="set", Factors="".join(rows))))
    return project


def test_partial_factors_give_the_overdesign_factor(tmp_path):
    project = factored(
        PermanentLoads=(1, 1.35),
        VariableLoads=(0, 1.5),
        SoilWeight=(1.1, 1.1),
        EffectiveCohesion=(1.6, ""),
        EffectiveTanPhi=(1.25, ""),
        EarthResistance=(1.1, ""),
    )
    down = 1.1 * WEIGHT + 1.35 * 360 + 1.5 * 70
    resisting = 3 / 1.6 * LENGTH + down * math.cos(DIP) * FRICTION / 1.25
    expected = resisting / 1.1 / (down * math.sin(DIP))
    assert factor(project, tmp_path) == pytest.approx(expected, rel=1e-4)


def test_a_weight_that_is_factored_slice_by_slice_is_a_blocker(tmp_path):
    with pytest.raises(phreatic.InputError, match="favourable and unfavourable soil weight"):
        imported(factored(SoilWeight=(1, 1.35)), tmp_path)


def test_a_clay_in_effective_stress_does_not_take_the_undrained_factor_unseen(tmp_path):
    project = factored(EffectiveCohesion=(1.25, ""), UndrainedStrength=(1.4, ""))
    path = project.save(tmp_path, project.xml().replace(tags(PhiPrime=19.6), ""))
    with pytest.raises(phreatic.InputError, match="material with no friction"):
        phreatic.import_model(path)


def test_a_block_search_to_the_left_has_its_wedges_the_right_way_round(tmp_path):
    project = slope()
    grids = """<LeftGrid PointUL="1" PointLL="1" PointLR="1" Angle1="150"/>
        <RightGrid PointUL="2" PointLL="2" PointLR="2" Angle1="45" Angle2="45"/>"""
    slip = tags(Option="Block", DirectionOfSlip="RightToLeft", Block=grids)
    project.stability("A", [1], data_points((29, 24), (44, 24)), slip)
    found = imported(project, tmp_path).model.run().stability["A"].surface.points
    assert np.array(sorted(found))[[0, -1]] == pytest.approx(
        np.array([(29 - 3**0.5, 25), (55, 35)])
    )


def test_optimisation_becomes_a_noncircular_search_between_the_same_ranges(tmp_path):
    project = slope()
    project.stability("A", [1], slip=SEARCH + tags(IsOptimizationOn="true"))
    found = imported(project, tmp_path)
    search = found.model.stability["A"].search
    assert (search.type, search.entry, search.exit) == ("noncircular", (50, 54), (28, 30))
    assert any("optimisation" in note for note in found.notes)


def test_each_specified_surface_is_an_analysis_and_the_least_is_compared(tmp_path):
    project = slope()
    second = tags(FullySpecifiedSlip=listing(1, 3)) + "</FullySpecifiedSlips>"
    project.stability("A", [1], PLANE, WEDGE.replace("</FullySpecifiedSlips>", second), "", "Janbu")
    project.files["A/001/slip_surface.csv"] = "SlipNum,SlipFOS\n1,1.4\n2,1.3\n"
    assert len(imported(project, tmp_path).model.stability) == 2
    steeper = 3 * (25**2 + 10**2) / (500 * 10) + FRICTION * 2.5
    found = phreatic.compare_geostudio(project.save(tmp_path)).computed.tolist()
    assert found == pytest.approx([min(wedge_factor(), steeper)], rel=1e-4)


@pytest.mark.parametrize("holder", ["LambdaSettings", "Control"])
def test_a_constant_side_function_is_found_even_among_the_solvers_settings(tmp_path, holder):
    project = slope()
    project.stability("A", [1], tags(**{holder: tags(IntersliceFn="Constant")}), method="GLE")
    assert imported(project, tmp_path).model.stability["A"].side_function == "constant"


def test_another_side_function_is_read_from_the_stored_side_forces(tmp_path):
    project = slope()
    project.stability("A", [1], tags(SideFunction="ClippedSine"), method="Morgenstern-Price")
    with pytest.raises(phreatic.InputError, match=r"ClippedSine.*solve and save"):
        imported(project, tmp_path)
    forces = "X,IntersliceNormalF,IntersliceShearF\n30\n35,100,10\n40,200,80\n45,50,15\n50\n"
    project.files["A/001/slip_surface.csv"] = "SlipNum,SlipFOS\n7,1.0\n"
    project.files["A/001/interslice_7.csv"] = forces
    found = imported(project, tmp_path).model.stability["A"].side_function
    assert found == ((0.25, 0.75), (0.5, 1), (0.75, 0.25))  # from the crest, on the right


def probabilistic(**offsets):
    modifiers = (
        tags(Modifier=tags(Key=f"Materials[1].Applied.{key}") + f"<Entry {entry}/>")
        for key, entry in offsets.items()
    )
    sampling = tags(
        Type="Probabilistic", NumMonteCarloTrials=60, ProbabilisticModifiers="".join(modifiers)
    )
    return wedge(SampleSettings=sampling)


def test_a_probabilistic_analysis_becomes_a_study_of_offsets(tmp_path):
    project = probabilistic(
        EffectiveCohesion='Function="Log Normal(Mean=2,SD=0.5)"',
        EffectivePhi='Function="Normal(Mean=1,SD=2,Min=-3)" CorrelationCoefficient="-0.9" '
        'CorrelationTag="Applied.EffectiveCohesion"',
        Unheard='Function="Normal(Mean=0,SD=1)"',
    )
    found = imported(project, tmp_path)
    _, study = found.save(tmp_path / "dam.toml")
    table = phreatic.load_study(study).run(workers=0, progress=False)
    cohesion, angle = (table[f"materials.Soil.{key}"] for key in ("cohesion", "friction_angle"))
    by_hand = cohesion * LENGTH / DRIVING + np.tan(np.radians(angle)) / math.tan(DIP)
    assert table["stability.A.factor_of_safety"].tolist() == pytest.approx(list(by_hand), rel=1e-4)
    assert (len(table), cohesion.min() > 3, angle.min() >= 16.6) == (60, True, True)
    assert cohesion.mean() == pytest.approx(5, abs=3 * 0.5 / math.sqrt(60))
    assert stats.spearmanr(cohesion, angle)[0] < -0.7
    assert any("does not vary Materials[1].Applied.Unheard" in note for note in found.notes)


def test_a_study_that_exists_stops_the_model_from_being_written(tmp_path):
    found = imported(probabilistic(UnitWeight='Function="Uniform(Min=-1,Max=2)"'), tmp_path)
    (tmp_path / "dam-A-study.toml").write_text("mine")
    with pytest.raises(phreatic.InputError, match="exists"):
        found.save(tmp_path / "dam.toml")
    assert not (tmp_path / "dam.toml").exists()


def test_bedrock_with_no_seepage_becomes_the_base_of_the_section(tmp_path):
    project = Project()
    project.geometry(SLOPE, [(20, 10), (70, 10), (70, 20), (20, 20)])
    project.material(seep="SatOnly", hydraulic='KSat="1e-6"', **SOIL)
    project.material("Rock", "Bedrock")
    parent = project.seepage("dry", [1, 2], [("Lines-1", project.condition(head(20)))])
    deep = WEDGE.replace(listing(1, 2), listing(1, 2, 3, 4))
    corners = data_points((22, 25), (32, 15), (45, 15), (65, 35))
    project.stability("with", [1, 2], corners, deep, "Parent", "Janbu", ParentID=parent)
    project.stability("alone", [1, 2], corners, deep, method="Janbu")
    results = imported(project, tmp_path).model.run().variants
    found, expected = (results[name].stability[name].factor_of_safety for name in results)
    assert found == pytest.approx(expected, rel=1e-4)


def test_a_surface_from_another_analysis_is_the_stored_one(tmp_path):
    project = slope()
    slip = tags(Option="FromOther", DirectionOfSlip="RightToLeft")
    project.stability("A", [1], slip=slip, method="Janbu")
    with pytest.raises(phreatic.InputError, match="from another analysis; solve and save"):
        imported(project, tmp_path)
    project.files["A/001/slip_surface.csv"] = "SlipNum,SlipFOS\n1,1.4\n"
    project.files["A/001/slice_1.csv"] = "XLeft,XRight,YBotLeft,YBotRight\n30,60,25,35\n"
    assert factor(project, tmp_path) == pytest.approx(wedge_factor(), rel=1e-4)


def test_an_automatic_search_and_a_high_strength_are_carried_over_with_notes(tmp_path):
    project = slope(slope="HighStrength")
    project.stability("A", [1], slip=tags(Option="Automatic", Limit=""))
    found = imported(project, tmp_path)
    assert found.model.stability["A"].search.type == "noncircular"
    assert found.model.materials["Soil"].cohesion == 10_000
    assert [any(word in n for n in found.notes) for word in ("automatic", "10 MPa")] == [True] * 2
