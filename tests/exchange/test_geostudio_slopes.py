import math

import numpy as np
import pytest

import phreatic
from phreatic.exchange.imported import import_model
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
from tests.models import box

# A plane from the toe to the crest cuts a wedge of 10 × 10 / 2 from the section.
PLANE = data_points((30, 25), (60, 35), (55, 35), (50, 37), (60, 37), (40, 30), (65, 28))
WEDGE = tags(
    Option="FullySpecified",
    DirectionOfSlip="RightToLeft",
    FullySpecifiedSlips=tags(FullySpecifiedSlip=tags(ID=1) + listing(1, 2)),
)
DIP, LENGTH, WEIGHT = math.atan(1 / 3), math.hypot(30, 10), 20 * 50
FRICTION = math.tan(math.radians(19.6))
BASE = [(20, 25), (20, 20), (70, 20), (70, 25), (30, 25)]
FILL = [(30, 25), (70, 25), (70, 35), (50, 35)]


def wedge_factor(down=0.0, outward=0.0, uplift=0.0, along=0.0):
    normal = (WEIGHT + down) * math.cos(DIP) - outward * math.sin(DIP) - uplift
    driving = (WEIGHT + down) * math.sin(DIP) + outward * math.cos(DIP) - along
    return (3 * LENGTH + normal * FRICTION) / driving


def imported(project, folder):
    return import_model(project.save(folder))


def factor(project, folder):
    (result,) = imported(project, folder).model.run().stability.values()
    return result.factor_of_safety


def wedge(entry="", **more):
    project = slope()
    project.stability("A", [1], PLANE + entry, WEDGE, method="Janbu", **more)
    return project


def test_an_entry_and_exit_search_finds_the_published_factor(tmp_path):
    project = slope()
    project.stability("A", [1])
    assert factor(project, tmp_path) == pytest.approx(1.0, abs=0.02)


def test_a_grid_search_finds_the_published_factor(tmp_path):
    project = slope()
    corners = data_points((26, 58), (26, 48), (34, 48), (20, 26), (70, 26), (20, 24), (70, 24))
    grid = """<Option>GridAndRadius</Option><DirectionOfSlip>RightToLeft</DirectionOfSlip>
        <Grid PointUL="1" PointLL="2" PointLR="3" NumXInc="8" NumYInc="5"/>
        <Radius PointUL="4" PointUR="5" PointLL="6" PointLR="7"/>"""
    project.stability("A", [1], corners, grid, method="Bishop")
    assert imported(project, tmp_path).model.stability["A"].search.counts == (6, 9, 5)
    assert factor(project, tmp_path) == pytest.approx(1.0, abs=0.02)


def test_imperial_units_give_the_same_factor(tmp_path):
    project, foot, psf = Project("Imperial"), 1 / 0.3048, 20.88543
    project.geometry([(x * foot, y * foot) for x, y in SLOPE])
    project.material(UnitWeight=20 * psf / foot, CohesionPrime=3 * psf, PhiPrime=19.6)
    plane = data_points((30 * foot, 25 * foot), (60 * foot, 35 * foot))
    project.stability("A", [1], plane, WEDGE, method="Janbu")
    model = imported(project, tmp_path).model
    assert (model.units, model.water_unit_weight) == ("us", 62.43019)
    assert factor(project, tmp_path) == pytest.approx(wedge_factor(), rel=1e-4)


@pytest.mark.parametrize(
    ("entry", "forces"),
    [
        ('<Seismic Horizontal="0.1" Vertical="0.05"/>', {"outward": 100, "down": 50}),
        (tags(Surcharges=tags(Surcharge=listing(4, 5) + tags(Pressure=18))), {"down": 360}),
        # Fill against the slope, from nothing at x = 40 to a depth of 2 at the crest.
        (tags(Surcharges=tags(Surcharge=listing(6, 4) + tags(Pressure=18))), {"down": 180}),
        (
            tags(LineLoadPoints=tags(LineLoadPoint=tags(ID=3, LineLoad=tags(Value=70)))),
            {"down": 70},
        ),
    ],
)
def test_loads_act_as_in_a_hand_calculation(tmp_path, entry, forces):
    assert factor(wedge(entry), tmp_path) == pytest.approx(wedge_factor(**forces), rel=1e-4)


def test_ru_takes_its_share_of_the_weight(tmp_path):
    use = tags(MaterialUsesRuParam=tags(ID=1) + '<Entry Function="0.2"/>')
    found = factor(wedge(tags(MaterialUsesRuParams=use), water="Ru"), tmp_path)
    assert found == pytest.approx(wedge_factor(uplift=0.2 * WEIGHT / math.cos(DIP)), rel=1e-3)


@pytest.mark.parametrize("spread", ["Concentrated", "Distributed"])
def test_an_anchor_gives_its_bond_and_its_shear(tmp_path, spread):
    project = wedge('<ReinforcementLines><ReinforcementLine Reinforcement="1" Point1Id="7" '
                    'Point2Id="6"/></ReinforcementLines>')  # fmt: skip
    anchor = tags(
        ID=1, Spacing=2, BondLength=3, BondDiameter=0.2, PulloutResistance=100, ShearForce=40,
        PulloutReductionFactor=1.5, TensileCapacity=900, ForceDistribution=spread,
    )  # fmt: skip
    project.add("Reinforcements", tags(Reinforcement=anchor))
    pull, dip = 100 * math.pi * 0.2 * 3 / 1.5 / 2, math.atan(2 / 25)
    expected = wedge_factor(down=pull * math.sin(dip), outward=-pull * math.cos(dip), along=20)
    assert factor(project, tmp_path) == pytest.approx(expected, rel=1e-4)


def test_a_material_with_no_piezometric_line_is_dry(tmp_path):
    project = Project()
    project.geometry(BASE, FILL)
    project.material("Wet", **SOIL), project.material("Dry", **SOIL, UnsatPhiB=15)
    line = tags(PiezometricSurfaces=tags(PiezometricSurface=tags(ID=1) + listing(1, 7)))
    for name, owner in (("wet base", 1), ("wet fill", 2)):
        use = tags(MaterialUsesPiezs=f'<MaterialUsesPiez ID="{owner}" UsesID="1"/>')
        project.stability(name, [1, 2], PLANE + line + use, WEDGE, "PiezoSurface", "Janbu")
    results = imported(project, tmp_path).model.run().variants
    dry, sucking = (results[name].stability[name].factor_of_safety for name in results)
    assert dry == pytest.approx(wedge_factor(), rel=1e-4)
    # The plane rises from the line to 10 - 30 × 3 / 35 above it.
    suction = 9.807 * (10 - 90 / 35) / 2 * LENGTH * math.tan(math.radians(15))
    assert sucking == pytest.approx(wedge_factor() + suction / (WEIGHT * math.sin(DIP)), rel=1e-3)


def test_a_crack_counts_only_while_it_is_switched_on(tmp_path):
    project, line = slope(), data_points((45, 33), (70, 33))
    for name, option in (("on", tags(TensionOption="Surface")), ("off", "")):
        crack = tags(TensionCrack=option + listing(1, 2) + tags(PctFilledWithWater=0.5))
        project.stability(name, [1], line + crack)
    analyses = imported(project, tmp_path).model.stability
    assert analyses["on"].crack == phreatic.Crack(depth=2, water=0.5)
    assert analyses["off"].crack is None


def test_a_circle_below_the_model_follows_its_base():
    fill = [[0, 0], [40, 0], [40, 10], [20, 10]]
    keys = {
        "materials": {"fill": {"unit_weight": 20, "cohesion": 5, "friction_angle": 27}},
        "zones": [{"material": "fill", "polygon": fill}],
        "stability": {"A": {"surface": {"center": [10, 20], "radius": math.hypot(10, 20)}}},
    }
    assert "stability.A" in phreatic.Model(**keys).run().failures
    model = phreatic.Model(**keys).with_values({"stability.A.surface.follow_base": True})
    x, y = np.transpose(model.run().stability["A"].surface.points)
    assert y[x < 20] == pytest.approx(0, abs=1e-6)
    assert np.hypot(x - 10, y - 20)[x > 20] == pytest.approx(math.hypot(10, 20))


def test_analyses_that_differ_become_variants(tmp_path):
    project = slope()
    project.geometry([(x, 2 * y - 25) for x, y in SLOPE])
    project.material("Clay 1.5", "UndrainedPhiZero", UnitWeight=20, Cohesion=30)
    project.stability("1.1 drained", [1], PLANE, WEDGE, method="Janbu")
    project.stability("1.2 undrained", [2], PLANE, WEDGE, method="Janbu")
    project.stability("taller", [1], GeometryId=2)
    project.stability("Spencer too", [1])
    imported(project, tmp_path).save(tmp_path / "model.toml")
    model = phreatic.load(tmp_path / "model.toml")
    assert list(model.variant("1_1 drained").stability) == ["1_1 drained", "Spencer too"]
    assert max(y for _, y in model.variant("taller").zones[0].polygon) == 45
    undrained = model.variant("1_2 undrained").run().stability["1_2 undrained"]
    assert undrained.factor_of_safety == pytest.approx(30 * LENGTH / (WEIGHT * math.sin(DIP)))


@pytest.mark.parametrize(
    ("material", "analysis", "cause"),
    [
        ({"slope": "HoekBrown"}, {}, "HoekBrown"),
        ({"ShearAnisoFnNum": 1}, {}, "ShearAnisoFnNum"),
        ({"SlopeUseUnitWeightAboveWT": "CalculateFromVolFn"}, {}, "CalculateFromVolFn"),
        ({"PhiPrime": 95}, {}, "friction_angle"),
        ({}, {"method": "Sarma"}, "Sarma"),
        ({}, {"water": "SpatialFn"}, "SpatialFn"),
        ({}, {"entry": tags(Control=tags(DesignFactorID=1))}, "DesignFactorID"),
        ({}, {"entry": tags(NeverSeen=1)}, "NeverSeen"),
        ({}, {"entry": tags(TensionCrack=tags(TensionOption="Angle"))}, "Angle"),
        ({}, {"slip": tags(Option="Block")}, "Block"),
        ({}, {"slip": SEARCH + tags(IsOptimizationOn="true"), "method": "Bishop"}, "optimises"),
        ({}, {"slip": SEARCH + '<Axis ID="1"/>', "method": "Bishop"}, "moment axis"),
        ({}, {"PhysicsOptions": tags(Off="false", Vapour="true")}, "sets Vapour"),
        ({}, {"slip": SEARCH + tags(OnByDefault="false")}, "sets OnByDefault"),
        (
            {},
            {"entry": tags(LineLoadPoints=tags(LineLoadPoint=tags(Spacing=2)))},
            "a point load sets Spacing",
        ),
        ({}, {"GeometryId": 7}, "geometry"),
    ],
)
def test_what_would_change_an_answer_leaves_only_that_analysis_out(
    tmp_path, material, analysis, cause
):
    project = slope()
    project.material("Odd", **{**SOIL, **material})
    project.stability("plain", [1])
    project.stability("odd", [2], **analysis)
    found = imported(project, tmp_path)
    assert list(found.model.stability) == ["plain"]
    assert cause in found.left_out["odd"]
    assert any("'Odd'" in note for note in found.notes)


def test_other_strengths_and_staged_drawdown_are_carried_over(tmp_path):
    project = Project()
    project.geometry(BASE, FILL)
    project.material("Clay", "SFnDepth", UnitWeight=17, CTopOfLayer=20, CRateOfIncrease=2)
    project.material("Fill", **SOIL, DrawdownCohesion=9, DrawdownPhi=12)
    lines = (tags(PiezometricSurface=tags(ID=i) + listing(2 * i - 1, 2 * i)) for i in (1, 2))
    entry = data_points((20, 26), (70, 26), (20, 34), (70, 34)) + tags(
        Control=tags(IsRapidDrawdown="true"),
        PiezometricSurfaces="".join(lines),
        MaterialUsesPiezs="".join(f'<MaterialUsesPiez ID="{i}" UsesID="1"/>' for i in (1, 2)),
    )
    project.stability("A", [1, 2], entry, water="PiezoSurface")
    model = imported(project, tmp_path).model
    clay, analysis = model.materials["Clay"], model.stability["A"]
    assert (clay.cohesion, clay.cohesion_gradient, clay.cohesion_datum) == (20, 2, 25)
    assert model.materials["Fill"].undrained_envelope.type == "r"
    assert (analysis.drawdown.before.line[0][1], analysis.water.line[0][1]) == (34, 26)


def test_a_straight_shear_normal_function_is_mohr_coulomb(tmp_path):
    project = Project()
    project.geometry(SLOPE)
    project.function(
        "StrengthFn", "Spline(InputParam=NormalStress)", [(0, 3), (500, 3 + 500 * FRICTION)]
    )
    weights = {"SlopeUseUnitWeightAboveWT": "ConstantValue", "DryWeight": 20, "UnitWeight": 23}
    project.material(slope="ShearNormalFn", StrengthFnNum=1, **weights)
    project.stability("A", [1], PLANE, WEDGE, method="Janbu")
    assert factor(project, tmp_path) == pytest.approx(wedge_factor(), rel=1e-4)


def test_b_bar_takes_its_share_of_the_added_weight(tmp_path):
    use = tags(MaterialUsesBBarParam=tags(ID=1) + '<Entry Function="0.3" IsIncluded="true"/>')
    found = factor(wedge(tags(MaterialUsesBBarParams=use), water="Bbar"), tmp_path)
    assert found == pytest.approx(wedge_factor(uplift=0.3 * WEIGHT / math.cos(DIP)), rel=1e-3)


@pytest.mark.parametrize(
    ("product", "pull"),
    [
        (
            {"Type": "Geosynthetic", "TensileCapacity": 90, "ReinforcementForceReductionFactor": 2},
            45,
        ),
        # With no plate, the 5 inside the wedge strips out first.
        ({"Type": "Nail", "Tensile": 900, "Spacing": 2, "BondDiameter": 0.1}, 5 * math.pi * 1.5),
    ],
)
def test_sheets_and_nails_give_their_least_resistance(tmp_path, product, pull):
    line = '<ReinforcementLine Reinforcement="1" Point1Id="3" Point2Id="4"/>'
    project = slope()
    entry = data_points((30, 25), (60, 35), (40, 30), (65, 30)) + tags(ReinforcementLines=line)
    project.stability("A", [1], entry, WEDGE, method="Janbu")
    project.add("Reinforcements", tags(Reinforcement=tags(ID=1, PulloutResistance=30, **product)))
    assert factor(project, tmp_path) == pytest.approx(wedge_factor(outward=-pull), rel=1e-4)


def piezometric(first, last, *materials, more=""):
    line = tags(PiezometricSurface=tags(ID=1) + listing(first, last) + more)
    uses = "".join(f'<MaterialUsesPiez ID="{i}" UsesID="1"/>' for i in materials)
    return tags(PiezometricSurfaces=line, MaterialUsesPiezs=uses)


def test_an_artesian_line_lifts_its_aquifer_and_ponds_no_water(tmp_path):
    project = Project()
    project.geometry(
        [(70, 35), (50, 35), (30, 25), (20, 25), (20, 24), (70, 24)], box(20, 20, 70, 24)
    )
    project.material("Cover", **SOIL), project.material("Aquifer", **SOIL)
    corners = data_points((25, 25), (27, 23), (48, 23), (60, 35), (20, 26), (70, 26))
    slip = WEDGE.replace(listing(1, 2), listing(1, 2, 3, 4))
    entry = corners + piezometric(5, 6, 2)
    project.stability("A", [1, 2], entry, slip, "PiezoSurface", "Janbu")
    found = imported(project, tmp_path)
    assert any("artesian" in note for note in found.notes)

    # Janbu's sum over five blocks: width, area, tan α, and the mean pressure head on the base.
    blocks = [(1, 0.5, -1, 0), (1, 1.5, -1, 2.5), (21, 123, 0, 3), (1, 10.75, 1, 2.5)]
    blocks.append((11, 60.25, 1, 0))
    width, area, rise, heads = np.transpose(blocks)
    strength = 3 * width + (20 * area - 9.807 * heads * width) * FRICTION
    expected = 1.0
    for _ in range(50):
        resisting = strength * (1 + rise**2) / (1 + rise * FRICTION / expected)
        expected = resisting.sum() / (20 * area * rise).sum()
    assert factor(project, tmp_path) == pytest.approx(expected, rel=1e-3)


def test_a_line_above_its_own_material_ponds_water(tmp_path):
    project = slope()
    entry = data_points((30, 25), (60, 35), (20, 40), (70, 40)) + piezometric(3, 4, 1)
    project.stability("A", [1], entry, WEDGE, "PiezoSurface", "Janbu")
    buoyant = wedge_factor(down=-9.807 * 50)
    assert factor(project, tmp_path) == pytest.approx(buoyant, rel=1e-3)


def test_pressure_at_the_ground_ponds_as_in_slope_w(tmp_path):
    project = Project()
    project.geometry(SLOPE)
    project.material(seep="SatOnly", hydraulic='KSat="1e-6"', **SOIL)
    parent = project.seepage("below", [1], [("Lines-1", project.condition(head(40)))])
    project.stability(
        "A", [1], data_points((30, 25), (60, 35)), WEDGE, "Parent", "Janbu", ParentID=parent
    )
    assert factor(project, tmp_path) == pytest.approx(wedge_factor(down=-9.807 * 50), rel=1e-3)


def test_a_shear_normal_function_keeps_its_suction_strength(tmp_path):
    project = Project()
    project.geometry(SLOPE)
    project.function("StrengthFn", "Linear()", [(0, 3), (500, 3 + 500 * FRICTION)])
    project.material(slope="ShearNormalFn", StrengthFnNum=1, UnitWeight=20, UnsatPhiB=15)
    entry = data_points((30, 25), (60, 35), (20, 25), (70, 25)) + piezometric(3, 4, 1)
    project.stability("A", [1], entry, WEDGE, "PiezoSurface", "Janbu")
    added = 9.807 * 5 * LENGTH * math.tan(math.radians(15)) / (WEIGHT * math.sin(DIP))
    assert factor(project, tmp_path) == pytest.approx(wedge_factor() + added, rel=1e-3)


def test_staged_drawdown_keeps_the_cap_on_suction(tmp_path):
    project = slope(UnsatPhiB=15, DrawdownCohesion=9)
    lines = piezometric(1, 2, 1, more=tags(CapSuction="true", MaxSuction=12))
    second = tags(PiezometricSurface=tags(ID=2) + listing(3, 4))
    entry = data_points((20, 26), (70, 26), (20, 34), (70, 34)) + lines.replace(
        "</PiezometricSurfaces>", f"{second}</PiezometricSurfaces>"
    )
    control = tags(Control=tags(IsRapidDrawdown="true"))
    project.stability("A", [1], entry + control, water="PiezoSurface")
    assert imported(project, tmp_path).model.materials["Soil"].max_suction == 12


def test_two_layers_of_one_clay_have_no_common_top(tmp_path):
    project = Project()
    project.geometry(box(20, 10, 70, 15), box(20, 15, 70, 20), BASE, FILL)
    project.material("Clay", "SFnDepth", UnitWeight=17, CTopOfLayer=20, CRateOfIncrease=2)
    project.material(**SOIL)
    project.stability("one", [2, 2, 1, 2])
    project.stability("two", [1, 2, 1, 2])
    materials = imported(project, tmp_path).model.materials
    assert [materials[name].cohesion_datum for name in ("Clay", "Clay (2)")] == [25, "top"]


@pytest.mark.parametrize(
    ("after", "unknown"),
    [("<Name>Soil</Name>", "Modifier"), ("<Name>StrengthFn 1</Name>", "Scale")],
)
def test_an_unknown_key_of_a_material_or_a_function_is_named(tmp_path, after, unknown):
    project = Project()
    project.geometry(SLOPE)
    project.function("StrengthFn", "Linear()", [(0, 3), (500, 200)])
    project.material(slope="ShearNormalFn", StrengthFnNum=1, UnitWeight=20)
    project.stability("A", [1])
    xml = project.xml().replace(after, after + tags(**{unknown: 2}))
    with pytest.raises(phreatic.InputError, match=f"sets {unknown}"):
        import_model(project.save(tmp_path, xml))


@pytest.mark.parametrize(
    ("materials", "analysis", "note"),
    [
        ([1], {}, "no material model for it are not imported: 2"),
        ([1, 1], {"slip": SEARCH.replace("<Radius", '<Radius LeftAngle="135"')}, "projection"),
        ([1, 1], {"slip": SEARCH + '<Limit XLeft="20" XRight="52"/>'}, "whole entry range"),
        (
            [1, 1],
            {"entry": PLANE + piezometric(1, 7, 1), "water": "PiezoSurface"},
            "line 1 is continued level",
        ),
    ],
)
def test_what_is_carried_over_inexactly_is_noted(tmp_path, materials, analysis, note):
    project = slope()
    project.geometry(SLOPE, box(20, 10, 70, 20))
    project.stability("A", materials, GeometryId=2, **analysis)
    assert any(note in one for one in imported(project, tmp_path).notes)


@pytest.mark.parametrize(("height", "noted"), [(5, False), (9, True)])
def test_an_exit_part_way_up_a_wall_is_noted(tmp_path, height, noted):
    project = slope()
    project.geometry([(0, 0), (30, 0), (30, 5), (20, 5), (20, 15), (0, 15)])
    ranges = f"""<LeftSideLeftPt X="10" Y="15"/><LeftSideRightPt X="16" Y="15"/>
        <RightOption>Point</RightOption><RightSideLeftPt X="20" Y="{height}"/>"""
    project.stability("A", [1], slip=tags(EntryExit=ranges), GeometryId=2)
    assert any("vertical face" in note for note in imported(project, tmp_path).notes) == noted


def test_names_that_differ_only_by_a_dot_stay_apart(tmp_path):
    project = slope()
    for name in ("a.b", "a_b", "a_b_", "a_b (2)"):
        project.stability(name, [1])
    assert len(imported(project, tmp_path).model.stability) == 4


@pytest.mark.parametrize("ends", ['Point1Id="3" Point2Id="4"', 'Point1Id="4" Point2Id="3"'])
def test_a_sheet_whose_far_end_is_nearer_the_ground_still_holds(tmp_path, ends):
    project = slope()
    line = tags(ReinforcementLines=f'<ReinforcementLine Reinforcement="1" {ends}/>')
    entry = data_points((30, 25), (60, 35), (52, 34), (68, 34.5)) + line
    project.stability("A", [1], entry, WEDGE, method="Janbu")
    sheet = tags(ID=1, Type="Geosynthetic", TensileCapacity=45, PulloutResistance=30)
    project.add("Reinforcements", tags(Reinforcement=sheet))
    rise = math.atan(0.5 / 16)
    expected = wedge_factor(down=-45 * math.sin(rise), outward=-45 * math.cos(rise))
    assert factor(project, tmp_path) == pytest.approx(expected, rel=1e-4)
