import math

import numpy as np
import pytest

from phreatic.exchange.imported import import_model
from tests.exchange.projects import SOIL, Project, column, data_points, head, listing, tags

WATER = 9.807
K_FUNCTION = "HydKFn(InputParam=PoreWaterPressure,Smooth=100,LogInput=true,LogOutput=true)"
SUCTIONS = np.geomspace(0.01, 300, 40)


def coarse(project, folder, size=0.5):
    return import_model(project.save(folder)).model.with_values({"mesh.size": size})


def gardner(project, conductivity, alpha):
    rows = [(s, conductivity * math.exp(-alpha * s / WATER)) for s in [0, *SUCTIONS]]
    return project.function("KFn", K_FUNCTION, rows)


def test_steady_rain_on_layers_follows_gardner(tmp_path):
    project = Project()
    project.geometry([(0, 0), (1, 0), (1, 2), (0, 2)], [(0, 2), (1, 2), (1, 4), (0, 4)])
    for number, conductivity in enumerate((1e-5, 2e-6), 1):
        gardner(project, conductivity, 0.5)
        project.material(f"layer {number}", seep="SatUnsat", hydraulic=f'KFnNum="{number}"')
    rain = project.condition("HydUnitFlux(Variability=Constant,Value=1e-6,Review=true)")
    table = project.condition("HydPressureHead(Variability=Constant,Value=0)")
    project.seepage("rain", [1, 2], [("Lines-1", table), ("Lines-7", rain)])
    result = coarse(project, tmp_path, 0.1).run().seepage["rain"]
    relative = 1.0
    for share in (0.1, 0.5):  # of each layer's conductivity
        relative = share + (relative - share) * math.exp(-0.5 * 2)
    assert result.probe(0.5, 4).pressure_head == pytest.approx(math.log(relative) / 0.5, rel=0.01)


def test_a_unit_flux_is_per_length_of_a_sloping_edge(tmp_path):
    project = Project()
    project.geometry([(0, 0), (4, 0), (4, 5), (0, 2)])
    project.material(seep="SatOnly", hydraulic='KSat="1e-5"')
    for review in ("true", "false"):
        flux = project.condition(f"HydUnitFlux(Variability=Constant,Value=1e-7,Review={review})")
        project.seepage(review, [1], [("Lines-1", project.condition(head(1))), ("Lines-3", flux)])
    results = coarse(project, tmp_path).run().seepage
    assert [one.discharge for one in results.values()] == pytest.approx([5e-7] * 2, rel=1e-5)


@pytest.mark.parametrize("residual", [0.1, 0.5])
def test_suction_strength_follows_the_water_content(tmp_path, residual):
    project = Project()
    project.geometry([(0, 0), (40, 0), (40, 15), (20, 15), (10, 5), (0, 5)])
    contents = [(s, 0.1 + 0.3 * math.exp(-s / 100)) for s in [0, *SUCTIONS]]
    project.function("VolWCFn", "VolWCSpline(Beta=0)", contents)
    gardner(project, 1e-6, 0.1)
    project.material("Flow", "None", "SatUnsat", 'KFnNum="1" VolWCFnNum="1"')
    project.material(**SOIL, SlopeSuctionModel="Function", VolWCFnNum=1, ResidualWCPercent=residual)
    parent = project.seepage("still", [1], [("Lines-1", project.condition(head(2)))])
    plane = tags(FullySpecifiedSlips=tags(FullySpecifiedSlip=listing(1, 2)))
    slip = tags(Option="FullySpecified", DirectionOfSlip="RightToLeft") + plane
    ends = data_points((10, 5), (25, 15))
    project.stability("A", [2], ends, slip, "Parent", "Janbu", ParentID=parent)
    found = coarse(project, tmp_path, 2).run().stability["A"].factor_of_safety

    suction = WATER * np.linspace(3, 13, 1001)
    saturation = (0.1 + 0.3 * np.exp(-suction / 100) - 0.4 * residual) / (0.4 * (1 - residual))
    length, dip, weight = math.hypot(15, 10), math.atan(10 / 15), 20 * 25
    normal = weight * math.cos(dip) + (suction * saturation.clip(0)).mean() * length
    expected = (3 * length + normal * math.tan(math.radians(19.6))) / (weight * math.sin(dip))
    assert found == pytest.approx(expected, rel=0.01)


def test_a_chain_of_transients_consolidates_as_terzaghi_says(tmp_path):
    project = column()
    full, drained = project.condition(head(30)), project.condition(head(20))
    first = project.seepage("steady", [1], [("Lines-3", full)])
    second = project.seepage("early", [1], [("Lines-3", drained)], times=[2e4], ParentID=first)
    project.seepage("late", [1], [("Lines-3", drained)], times=[5e4], start=2e4, ParentID=second)
    late = coarse(project, tmp_path).run("late").seepage["late"]
    time_factor = 1e-6 / (1e-4 * WATER) * 5e4 / 10**2
    excess = 10 * 4 / math.pi * math.exp(-(math.pi**2) * time_factor / 4)
    assert late.time == 3e4
    assert late.probe(0.5, 0).head - 20 == pytest.approx(excess, rel=0.02)


def test_an_initial_water_table_is_hydrostatic(tmp_path):
    project = column()
    line = tags(InitialWaterTable=tags(Points='<Pt X="0" Y="6"/><Pt X="1" Y="6"/>'))
    water = tags(InitialInputInfo=tags(Option="InitialWaterTable"), InitialWaterTables=line)
    project.seepage("A", [1], [("Lines-3", project.condition(head(12)))], times=[10], water=water)
    assert coarse(project, tmp_path).run().seepage["A"].probe(0.5, 0).head == pytest.approx(6)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("Linear", [(0, 25), (50, 20)]), ("Step", [(0, 30), (49.9, 30), (50, 20)])],
)
def test_a_function_is_shifted_to_the_start_of_its_analysis(tmp_path, kind, expected):
    project = column()
    project.function("BoundFn", f"{kind}(InputParam=Time)", [(0, 30), (100, 20)])
    pool = project.condition("HydHeadvsTime(Variability=Function,HydHeadvsTimeFnNum=1,Review=true)")
    first = project.seepage("steady", [1], [("Lines-3", project.condition(head(30)))])
    project.seepage("A", [1], [("Lines-3", pool)], times=[150], start=50, ParentID=first)
    (boundary,) = coarse(project, tmp_path).seepage["A"].boundaries
    assert (boundary.type, list(boundary.level)) == ("reservoir", expected)


def test_what_rests_on_an_analysis_that_is_left_out_is_left_out(tmp_path):
    project = column()
    climate = project.condition("LandClimateInteraction(EvapDuringRainfall=true)")
    project.seepage("plain", [1], [("Lines-3", project.condition(head(12)))])
    weather = project.seepage("weather", [1], [("Lines-3", climate)])
    project.seepage("after", [1], [], times=[1], ParentID=weather)
    project.seepage("loop", [1], [], times=[1], ParentID=4)
    project.analysis("stress", "SIGMA/W", "InSitu", [1])
    found = import_model(project.save(tmp_path))
    assert list(found.model.seepage) == ["plain"]
    assert list(found.left_out) == ["weather", "after", "loop", "stress"]
    assert "LandClimateInteraction" in found.left_out["weather"]
    assert "'weather'" in found.left_out["after"]
    assert "SIGMA/W" in found.left_out["stress"]


def test_a_water_rate_at_a_point_is_a_flow(tmp_path):
    project = column()
    well = project.condition("HydTotalFlux(Variability=Constant,Value=2e-7)")
    project.seepage("A", [1], [("Lines-1", project.condition(head(12))), ("Points-3", well)])
    result = coarse(project, tmp_path).run().seepage["A"]
    assert result.probe(0.5, 5).head == pytest.approx(12 + 5 * 2e-7 / 1e-6, rel=1e-4)


def test_a_head_on_a_point_overrides_that_on_its_line(tmp_path):
    project = column()
    corner, top = project.condition(head(15)), project.condition(head(12))
    project.seepage("A", [1], [("Points-3", corner), ("Lines-3", top)])
    assert coarse(project, tmp_path).run().seepage["A"].probe(1, 10).head == pytest.approx(15)


def test_a_constant_with_a_modifier_is_left_out(tmp_path):
    project = column()
    foot = ("Lines-1", project.condition(head(12)))
    modified = project.condition("HydUnitFlux(Variability=Constant,Value=1e-7,ModifierFnNum=1)")
    project.seepage("plain", [1], [foot])
    project.seepage("modified", [1], [foot, ("Lines-3", modified)])
    assert "modifier" in import_model(project.save(tmp_path)).left_out["modified"]


@pytest.mark.parametrize(
    ("form", "content"),
    [
        (
            "Van_Genuchten(SatWC=0.45,ResWC=0.05,A=13,N=2.3,SuctionLimit=1000000)",
            lambda s: 0.05 + 0.4 * (1 + (s / 13) ** 2.3) ** (1 / 2.3 - 1),
        ),
        (
            "Fredlund_Xing(SatWC=0.45,A=20,N=1.5,M=0.8)",
            lambda s: 0.45 / np.log(np.e + (s / 20) ** 1.5) ** 0.8,
        ),
    ],
)
def test_a_closed_form_water_content_is_tabulated(tmp_path, form, content):
    project = column()
    project.function("VolWCFn", form, [(1, 0.25), (2, 0.25)])  # points left from another form
    gardner(project, 1e-6, 0.1)
    project.material("Silt", seep="SatUnsat", hydraulic='KFnNum="1" VolWCFnNum="1"')
    project.seepage("A", [2], [("Lines-1", project.condition(head(2)))])
    rows = np.transpose(coarse(project, tmp_path).materials["Silt"].retention.water_content)
    assert np.interp(SUCTIONS, *rows) == pytest.approx(content(SUCTIONS), abs=1e-3)


@pytest.mark.parametrize("joined", ["", "LinearInterpolation"])
def test_a_spatial_function_gives_the_initial_state(tmp_path, joined):
    project = column()
    project.spatial(
        "PressureHead", [(x, y, 20 + x - y / 2) for x in (0, 1) for y in (0, 10)], joined
    )
    water = tags(InitialInputInfo=tags(Option="3DFunction", DataGGID="3DFns-1"))
    project.seepage("A", [1], [("Lines-3", project.condition(head(25)))], times=[1], water=water)
    result = coarse(project, tmp_path).run().seepage["A"]  # a second changes little
    assert result.probe(0.4, 4).pressure_head == pytest.approx(18.4, abs=0.02)


def test_an_axisymmetric_sector_gives_thiems_heads(tmp_path):
    project = Project()
    project.geometry([(1, 0), (20, 0), (20, 1), (1, 1)])
    project.material(seep="SatOnly", hydraulic='KSat="1e-4"')
    well = project.condition("HydTotalFlux(Variability=Constant,Value=-1e-5)")
    project.seepage("A", [1], [("Lines-2", project.condition(head(30))), ("Points-1", well)])
    view = tags(Settings=tags(View="Axisymmetric", CentralAngle=math.degrees(1)))
    path = project.save(tmp_path, project.xml().replace("<Geometry>", f"<Geometry>{view}"))
    result = import_model(path).model.run().seepage["A"]
    assert 30 - result.probe(5, 0.5).head == pytest.approx(0.1 * math.log(4), rel=0.01)


def in_the_weather(arguments):
    """A sealed block with a top of 5 over a plan of 4. Its clock runs from 100 to 400."""
    project = Project()
    project.geometry([(0, 0), (4, 0), (4, 5), (0, 2)])
    project.material(seep="SatOnly", hydraulic='KSat="1e-3" Beta="1e-2"')
    project.function("ClimateFn", "Step(InputParam=Time)", [(0, 9e-6), (50, 2e-6), (200, 0)])
    project.function("ClimateFn", "Linear(InputParam=Time)", [(0, 1e-7)])
    weather = project.condition(f"LandClimateInteraction(PrecipitationFnNum=1,{arguments})")
    first = project.seepage("still", [1], [("Lines-1", project.condition(head(1)))])
    project.seepage("A", [1], [("Lines-3", weather)], times=[400], start=100, ParentID=first)
    return project


@pytest.mark.parametrize(
    "arguments", ["PotentialEvapFnNum=2", "EvapotransMethodHydraulic=PenmanMonteith"]
)
def test_rain_falls_on_the_plan_and_evaporation_leaves_the_slope(tmp_path, arguments):
    project = in_the_weather(arguments)
    stored = (
        f"ElementNode,WaterCumulativePotentialEvap\n1,{-1e-7 * 300 * 2}\n2\n3,{-1e-7 * 300 * 3}\n"
    )
    project.files["A/001/elementnode.csv"] = stored
    balance = coarse(project, tmp_path).run("A").seepage["A"].water_balance
    expected = (2e-6 * 100 * 4, 1e-7 * 300 * 5)
    assert (balance.rain, balance.evaporation) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("EvapotransMethodHydraulic=PenmanMonteith", "solve and save"),
        ("VegetationFuncsRequired=true", "vegetation"),
        ("SnowInitialDepth=0.2", "snow"),
    ],
)
def test_weather_that_cannot_be_carried_over_is_named(tmp_path, arguments, cause):
    assert cause in import_model(in_the_weather(arguments).save(tmp_path)).left_out["A"]


def test_evaporation_that_was_stored_for_a_ring_is_not_taken_for_a_strip(tmp_path):
    project = in_the_weather("EvapotransMethodHydraulic=PenmanMonteith")
    project.files["A/001/elementnode.csv"] = "ElementNode,WaterCumulativePotentialEvap\n1,-1\n"
    xml = project.xml().replace("<Geometry>", "<Geometry>" + tags(View="Axisymmetric"))
    assert "computes its evaporation" in import_model(project.save(tmp_path, xml)).left_out["A"]
