"""The plain functions, against the studies' sound numbers and closed forms."""

import inspect
import math
import re
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp

from phreatic import AnalysisError, InputError, design
from phreatic.design import formulas
from phreatic.units import conversion

T = 9.80665
"""kN in a tonne."""
RADIALS = [
    42, 43, 46.5, 52, 55.5, 57.5, 60.5, 64, 67.5, 72, 78, 77.5, 75.5, 76.5, 80.5, 84.5, 85, 86.5,
    92.5, 189.5, 182.5, 189.5, 160, 130.5, 120,
]  # fmt: skip
WEIR_PATH = [
    [0, 0], [0, -2], [2, -2], [2, -1], [13, -1], [13, -2], [15, -2], [15, -12], [19, -12],
    [19, -10], [33.95, -10], [33.95, -12], [37.95, -12], [37.95, -2.92],
]  # fmt: skip
WATER = {"water_unit_weight": "1 t/m3"}
SLAB = {
    "effective_depth": "0.34 m",
    "concrete_strength": "3500 t/m2",
    "steel_strength": "40000 t/m2",
}
FILL = {"friction_angle": 30, "unit_weight": 18, "height": 5}
CLAY = {"thickness": "2.5 m", "conductivity": "1e-6 m/s", "unit_weight": "1.8 t/m3"}
LEVEE = {"head": "5 m", "base_width": "25 m", "aquifer_thickness": "10 m", **WATER}
LEVEE |= {"conductivity": "1e-4 m/s", "riverside": CLAY, "landside": CLAY}
PULSE = {"accelerations": [0, 0.5, 0.5, 0], "time_step": 0.1}
BRAY = {"yield_coefficient": 0.14, "period": 0.33, "spectral_acceleration": 0.94, "magnitude": 7}

# Every input carries its unit, so that the same call can be made in feet.
CASES = [
    ("effective_fetch", {"distances": [f"{x} m" for x in RADIALS], "spread": 72},
     {"fetch": 88.567}),
    # By hand: Ua 28.28, Hs 5.11e-4 Ua √F, Tp 0.0623 (Ua F)^⅓, ξ 1.127 and R 1.65 ξ Hs.
    ("wave_runup", {"fetch": "2 km", "wind_speed": "20 m/s", "slope": "1:3"},
     {"wave_height": 0.646, "wave_period": 2.394, "runup": 1.202}),
    ("flood_rise", {"inflow": "30.87 m3/s", "outflow": "26.47 m3/s", "overflow_depth": "1 m",
                    "pool_area": "18236 m2", "duration": "1 h"}, {"rise": 0.1555 / 1.1914}),
    ("seismic_wave", {"kh": 0.263, "water_depth": "9.82 m"}, {"wave_height": 0.82}),
    ("freeboard", {"flood_rise": "0.155 m", "runup": "0.077 m", "seismic_wave": "0.82 m"},
     {"flood_and_wind": 1.732, "freeboard": 2.065, "wind_and_earthquake": 1.987}),
    ("crest_width", {"height": "14.5 m"}, {"width": 5.78}),
    ("riprap", {"wave_height": "1.2 m"}, {"stone_size": 0.30, "thickness": 0.45}),
    ("infinite_slope", {"slope": 2.25, "friction_angle": 33, "unit_weight": "19 kN/m3"},
     {"factor_of_safety": 1.461}),
    # (m − k γ′) tan φ / (1 + k γ′ m), with γ′ = 2.
    ("infinite_slope", {"slope": 3, "friction_angle": 45, "unit_weight": "2 t/m3", "kh": 0.1,
                        "water": "submerged", **WATER}, {"factor_of_safety": 2.8 / 1.6}),
    ("infinite_slope", {"slope": 3, "friction_angle": 45, "unit_weight": "2 t/m3",
                        "water": "seepage", **WATER}, {"factor_of_safety": 1.5}),
    ("ogee_head", {"discharge": "26.47 m3/s", "width": "10 m", "discharge_coefficient": 1.3,
                   "abutment_contraction": 0.1, "crest_height": "1 m"},
     {"energy_head": 1.143, "effective_width": 9.77, "design_head": 1.0587}),
    ("ogee_profile", {"design_head": "0.85 m"}, {"inner_radius": 0.425}),
    ("transition", {"from_width": "10 m", "to_width": "7 m"}, {"length": 6.77}),
    ("critical_depth", {"discharge": "27 m3/s", "width": "10 m"}, {"depth": 0.906}),
    ("chute_flare", {"froude_number": 1.08}, {"angle": 17.17}),
    # A long chute comes to its normal depth: Manning's for 0.5 m on a 5 m floor at 1 in 20.
    ("chute_profile", {"discharge": "20.781 m3/s", "energy_level": "102 m", "roughness": 0.015,
                       "stations": [{"floor": "100 m", "width": "5 m", "length": 0},
                                    {"floor": "50 m", "width": "5 m", "length": "998.75 m"}]},
     {"depth": 0.5}),
    ("hydraulic_jump", {"depth": "0.378 m", "velocity": "7.79 m/s"},
     {"froude_number": 4.048, "conjugate_depth": 1.98, "basin_length": 7.93}),
    ("wall_freeboard", {"depth": "0.378 m", "velocity": "8.7 m/s"}, {"freeboard": 0.833}),
    ("scour_depth", {"discharge": "26.47 m3/s", "grain_size": "0.4 mm"}, {"depth": 1.352}),
    ("square_culvert", {"discharge": "8 m3/s", "gradient": 0.0061, "roughness": 0.012},
     {"side": 1.42}),
    ("culvert_capacity", {"width": "1.422 m", "depth": "1.422 m", "gradient": 0.0061,
                          "roughness": 0.012}, {"discharge": 8}),
    ("gate_capacity", {"width": "1 m", "opening": "0.8 m", "head": "7.22 m"},
     {"discharge": 5.71, "froude_number": 2.55}),
    ("air_vent", {"discharge": "5.71 m3/s", "froude_number": 1.8},
     {"air_demand": 0.189, "diameter": 0.0896}),
    ("box_culvert_loads", {"width": "3.6 m", "height": "1.8 m", "span": "1.6 m",
     "thickness": "0.4 m",
                           "cover": "9.23 m", "unit_weight": "1.703 t/m3",
                           "concrete_unit_weight": "2.4 t/m3", "earth_coefficient": 0.604},
     {"roof_load": 60.05 * T, "wall_pressure_top": 9.49 * T, "wall_pressure_bottom": 11.34 * T}),
    ("slab_steel", {"moment": "16.23 t m/m", **SLAB}, {"steel_area": 1539}),
    ("slab_steel", {"moment": "2.84 t m/m", **SLAB}, {"steel_area": 612}),
    ("piping_factor", {"specific_gravity": 2.477, "void_ratio": 0.681, "gradient": 0.534},
     {"factor_of_safety": 1.645}),
    ("basic_parabola", {"head": "54.54 m", "distance": "207.436 m"}, {"focal_height": 7.05}),
    ("flow_net", {"conductivity": "1e-9 m/s", "head": "14.5 m", "channels": 8, "drops": 14,
                  "crest_length": "85 m"}, {"leakage": 7.04e-7}),
    ("critical_velocity", {"grain_head": "0.46 m"}, {"velocity": 2.123}),
    ("risk_class", {"storage": "90e6 m3", "height": "59.5 m", "evacuees": 2000,
     "damage": "very-high"},
     {"score": 34, "risk_class": 4, "mde_return_period": 10000}),
    ("risk_class", {"storage": "0.2e6 m3", "height": "14.5 m", "evacuees": 50, "damage": "none"},
     {"score": 6, "risk_class": 1, "mde_return_period": 1000}),
    ("zone_coefficient", {"zone_factor": 0.8, "return_period": 1000, "site": "diluvium"},
     {"kh": 0.263}),
    ("design_acceleration", {"zone_factor": 0.8, "return_period": 1000, "site": "diluvium"},
     {"pga": 296.15 / 980.665}),
    ("depth_coefficients", {"pga": 0.7 / 0.98, "depth_ratio": 0.25}, {"kh": 0.728, "kv": 0.485}),
    ("depth_coefficients", {"pga": 0.7 / 0.98, "depth_ratio": 0.75}, {"kh": 0.554}),
    ("earth_pressure", {"friction_angle": 14.3, "unit_weight": "1.703 t/m3", "height": "2.5 m",
                        "state": "passive", "cohesion": "0.039 t/m2"},
     {"earth_coefficient": 1.656, "pressure": 7.151 * T}),
    # Past the tension crack, 2 c / (γ √Ka) = 1.732 deep.
    ("earth_pressure", {"friction_angle": 30, "unit_weight": "20 kN/m3", "height": "6 m",
                        "cohesion": "10 kPa"}, {"thrust": 20 / 3 * 4.268**2 / 2, "arm": 4.268 / 3}),
    ("earth_pressure", {"friction_angle": 30, "unit_weight": "20 kN/m3", "height": "6 m",
                        "state": "at-rest"}, {"thrust": 180, "arm": 2}),
    ("westergaard", {"kh": 0.15, "water_depth": "5 m", **WATER}, {"thrust": 2.19 * T, "arm": 2}),
    ("creep", {"path": [[f"{x} m", f"{y} m"] for x, y in WEIR_PATH], "headwater": "5 m",
               "tailwater": "-2.92 m", **WATER},
     {"creep_ratio": 5.02, "uplift_lane": 324.2 * T, "uplift_moment_lane": 5313 * T}),
    ("bearing_capacity", {"friction_angle": 17, "cohesion": "8 kPa", "unit_weight": "10.69 kN/m3",
                          "effective_width": "9.04 m", "embedment": "4 m",
                          "vertical": "768.5 kN/m", "horizontal": "208.7 kN/m"},
     {"nc": 12.338, "nq": 4.772, "ngamma": 1.73, "dc": 1.177, "dq": 1.136, "iq": 0.578,
      "igamma": 0.456, "overburden_term": 133.98}),
    ("bearing_capacity", {"friction_angle": 0, "cohesion": "50 kPa", "unit_weight": "18 kN/m3",
                          "effective_width": "2 m"}, {"capacity": 50 * (2 + math.pi)}),
    ("bearing_capacity", {"friction_angle": 30, "cohesion": 0, "unit_weight": "18 kN/m3",
                          "effective_width": "2 m", "method": "terzaghi"},
     {"nc": 37.16, "nq": 22.46}),
    ("bearing_capacity", {"friction_angle": 14.3, "cohesion": "0.39 t/m2", "method": "terzaghi",
                          "unit_weight": "1.4024 t/m3", "effective_width": "10 m",
                          "embedment": "7.62 m", "bearing_factors": [10.373, 3.659, 2.398]},
     {"capacity": 59.96 * T}),
    ("bray_travasarou", BRAY, {"displacement": 0.3487, "lower": 0.180, "upper": 0.675}),
    ("bray_travasarou", {**BRAY, "yield_coefficient": 0.08, "period": 0,
     "spectral_acceleration": 0.24},
     {"displacement": 0.0745, "z": 1.347}),
    ("bray_macedo", {"yield_coefficient": 0.1, "period": 0.46, "spectral_acceleration": 0.622,
                     "magnitude": 6.9, "limit": "30 cm"},
     {"z": 3.947, "displacement": 0.1972, "probability_over_limit": 0.280}),
    ("newmark", {"yield_coefficient": 0.1, "record": PULSE}, {"pga": 0.5, "reversed": 0}),
    ("response_spectrum", {"record": PULSE, "periods": [0]}, {"pga": 0.5}),
    # Under a flat spectrum the crest takes √(1.602² + 1.065² + 0.851²) = 2.103 times as much.
    ("makdisi_seed", {"yield_coefficient": 0.3 * 0.432 * 1.0517, "depth_ratio": 1, "height": "40 m",
                      "shear_wave_velocity": "300 m/s", "magnitude": 7.5,
                      "spectrum": [[0, 0.5], [4, 0.5]], "soil_curves": [[1e-6, 1, 0.05], [0.1, 1,
                      0.05]]},
     {"period_1": 2.613 * 40 / 300, "crest_acceleration": 1.0517, "cycles": 15.01,
      "displacement": 0.106 * 0.432 * 1.0517 * 15.01, "lower": 0.0635 * 0.432 * 1.0517 * 15.01}),
    ("makdisi_seed", {"yield_coefficient": 0.1, "depth_ratio": 0.5, "height": "40 m",
                      "shear_wave_velocity": "300 m/s", "magnitude": 7, "mean_stress": "200 kPa",
                      "spectrum": [[0, 0.1], [0.2, 0.25], [4, 0.05]]}, {"cycles": 11.26}),
    # The leakage length is 50 m on both sides, so h0 = 5 × 50 / 125.
    ("blanket_theory", LEVEE | {"distances": ["50 m"]},
     {"toe_head": 2, "discharge": 4e-5, "exit_gradient": 0.8, "heave": 1}),
    # θa = ln(100 / 2π) / 2π = 0.4404, and Q / (k d) = 2 / (θa + 30 / 20).
    ("relief_wells", LEVEE | {"radius": "0.2 m", "spacing": "20 m"},
     {"well_discharge": 1.0307e-3, "average_head": 0.4539, "midway_head": 0.5676}),
    # FR 0.3108, FS 0.208e-3 / (1.336e-11 × 30)^⅓ = 0.2821, and FG 1.202.
    ("sellmeijer", {"head": "2 m", "seepage_length": "30 m", "aquifer_thickness": "10 m",
                    "conductivity": "1e-4 m/s", "d70": 0.208}, {"critical_head": 3.162}),
    ("filter_criteria", {"base_grading": [[0.075, 5], [0.1, 15], [0.5, 85], [2, 100]],
                         "filter_grading": [[0.3, 0], [1, 15], [5, 100]]},
     {"least_d15": 0.5, "greatest_d15": 2}),
    # A square box under one pressure is held at its corners.
    ("box_culvert_frame", {"spans": ["3 m"], "height": "3 m", "thickness": "0.3 m",
                           "roof_pressure": "80 kPa", "wall_pressure_top": "80 kPa",
                           "wall_pressure_bottom": "80 kPa"},
     {"roof_moment": 60, "wall_moment": 60, "floor_shear": 120}),
]  # fmt: skip
NAMES = [name for name, _, _ in CASES]


def in_feet(metric_unit):
    if metric_unit in ("mm", "%"):
        return metric_unit, 1
    kind = next(kind for kind in formulas._KINDS if kind.si == metric_unit)
    return kind.us, 1 if kind.si == kind.us else conversion(kind.si, kind, "us")


@pytest.mark.parametrize(("name", "keys", "expected"), CASES, ids=NAMES)
def test_agrees_with_the_studies_or_a_hand_calculation(name, keys, expected):
    values = getattr(design, name)(**keys).values
    assert {key: values[key] for key in expected} == approx(expected, rel=3e-3)


@pytest.mark.parametrize(("name", "keys", "expected"), CASES, ids=NAMES)
def test_gives_the_same_in_feet(name, keys, expected):
    metric, customary = (getattr(design, name)(**keys, units=system) for system in ("si", "us"))
    for key, step in metric.steps.items():
        unit, scale = in_feet(step.unit)
        assert customary.steps[key].unit == unit
        assert customary.values[key] == approx(metric.values[key] * scale, rel=1e-5), key
    for table, listing in metric.tables.items():
        for column in metric.table(table).select_dtypes("number"):
            expected = metric.table(table)[column] * in_feet(listing.units[column])[1]
            assert list(customary.table(table)[column]) == approx(list(expected), rel=1e-5), column
    assert len(customary.warnings) == len(metric.warnings)


@pytest.mark.parametrize("units", ["si", "us"])
def test_a_value_on_the_edge_of_a_table_or_a_range_keeps_its_side(units):
    def weights(storage, height):
        keys = {"storage": f"{storage} m3", "height": f"{height} m", "units": units}
        found = design.risk_class(evacuees=0, damage="none", **keys)
        return found.storage_weight, found.height_weight

    assert [weights(0.125e6, 15), weights(1e6, 30), weights(100e6, 45)] == [(2, 2), (2, 4), (4, 4)]
    assert not design.scour_depth(discharge=20, grain_size="0.06 mm", units=units).warnings


def test_every_public_function_is_among_the_cases_and_documented():
    assert set(design.__all__) == {*NAMES, "gravity_structure", "geotextile_wall"}
    assert all(inspect.getdoc(getattr(design, name)) for name in design.__all__)


def test_the_manual_lists_real_arguments_and_results():
    page = (Path(__file__).parents[2] / "docs" / "calculations.md").read_text(encoding="utf-8")
    table = page.split("| function |")[1].split("\n\n")[0]
    rows = [line.split(" | ") for line in table.splitlines()[2:]]
    listed = {name: row for row in rows if row[1:] for name in re.findall(r"\w+", row[0])}
    assert set(listed) == set(NAMES)
    for name, (_, arguments, gives, _) in listed.items():
        function = getattr(design, name)
        parameters = inspect.signature(function).parameters
        needed = {key for key, given in parameters.items() if given.default is given.empty}
        assert needed <= set(re.findall(r"\w+", arguments)) <= set(parameters), name
        results = [function(**keys) for other, keys, _ in CASES if other == name]
        found = {key for result in results for key in (*result.steps, *result.tables)}
        assert set(re.findall(r"\w+", gives)) <= found, name


def test_a_required_factor_judges_the_bearing_and_sets_the_allowable_stress():
    clay = {"friction_angle": 0, "cohesion": 50, "unit_weight": 18, "effective_width": 2}
    found = design.bearing_capacity(**clay, vertical=300, required_factor=2)
    assert found.allowable == approx(25 * (2 + math.pi))
    assert [check.verdict for check in found.checks] == ["fail"]


def test_ogee_profile_follows_the_power_law():
    profile = design.ogee_profile(design_head=0.85, distances=[2]).table("profile")
    assert profile["drop"][0] == approx(2.070, abs=1e-3)


def test_chute_profile_solves_the_equation_of_gradually_varied_flow():
    flow, width, n, sin = 26.47, 7.0, 0.012, 0.2
    cos = math.sqrt(1 - sin**2)

    def change(_, depth):
        speed, radius = flow / width / depth, width * depth / (width + 2 * depth)
        return (sin - (n * speed) ** 2 / radius ** (4 / 3)) / (cos - speed**2 / (T * depth))

    stations = [
        {"floor": 10, "width": width, "length": 0},
        {"floor": 10 - 40 * sin, "width": width, "length": 40 * cos},
    ]
    energy = 10 + 0.6 * cos + (flow / width / 0.6) ** 2 / (2 * T)
    found = design.chute_profile(
        discharge=flow, energy_level=energy, roughness=n, stations=stations
    )
    assert found.depth == approx(solve_ivp(change, (0, 40), [0.6], rtol=1e-9).y[0, -1], rel=2e-4)


@pytest.mark.parametrize("state", ["active", "passive"])
@pytest.mark.parametrize(
    ("delta", "beta", "kh", "kv"),
    [(0, 0, 0, 0), (10, 12, 0, 0), (10, 5, 0.2, -0.1), (0, -8, 0.15, 0.1)],
)
def test_earth_thrust_is_that_of_the_critical_trial_wedge(state, delta, beta, kh, kv):
    sign, (phi, d, b) = 1 if state == "active" else -1, np.radians([34, delta, beta])
    plane = np.linspace(max(b, 0) + 0.01, 1.5 if sign > 0 else np.pi / 2 - phi - d - 0.01, 20001)
    weight = 0.5 * 19 * 5**2 / (np.tan(plane) - np.tan(b))
    lean = plane - sign * phi
    thrusts = (
        weight * ((1 + kv) * np.sin(lean) + sign * kh * np.cos(lean)) / np.cos(lean - sign * d)
    )
    found = design.earth_pressure(
        friction_angle=34, unit_weight=19, height=5, state=state, method="coulomb",
        wall_friction_angle=delta, backfill_angle=beta, kh=kh, kv=kv,
    )  # fmt: skip
    assert found.thrust == approx(sign * (sign * thrusts).max(), rel=1e-6)


@pytest.mark.parametrize(("state", "sign"), [("active", 1), ("passive", -1)])
def test_rankine_under_sloping_ground(state, sign):
    cos = math.cos(math.radians(20))
    root = sign * math.sqrt(cos**2 - 0.75)
    found = design.earth_pressure(
        friction_angle=30, unit_weight=19, height=5, state=state, backfill_angle=20
    )
    assert found.earth_coefficient == approx(cos * (cos - root) / (cos + root))


@pytest.mark.parametrize(
    ("name", "keys", "error", "words"),
    [
        ("crest_width", {"hieght": 3}, InputError, "did you mean 'height'"),
        ("crest_width", {"height": "3 kPa"}, InputError, "not a unit of length"),
        ("crest_width", {"height": 0.3}, InputError, "must be above 0.58"),
        ("crest_width", {"height": math.nan}, InputError, "not a finite number"),
        ("riprap", {"wave_height": 3.1}, AnalysisError, "0 to 3 m"),
        ("hydraulic_jump", {"depth": 2, "velocity": 1}, AnalysisError, "must be above 1"),
        ("slab_steel", {"moment": 5000, **SLAB}, AnalysisError, "too thin"),
        ("zone_coefficient", {"zone_factor": 1, "return_period": 5, "site": "rock"},
         InputError, "at least 10"),
        ("earth_pressure", {"friction_angle": 17, "unit_weight": 20, "height": 5, "kh": 0.1,
                            "backfill_angle": 15}, AnalysisError, "at most φ = 17"),
        ("earth_pressure", {**FILL, "backfill_angle": -31}, AnalysisError, "Rankine's range"),
        ("earth_pressure", {**FILL, "state": "passive", "method": "coulomb",
                            "wall_friction_angle": 31}, InputError, "at most the soil's"),
        ("square_culvert", {"discharge": 8, "gradient": 0.006, "roughness": 70},
         InputError, "below 1"),
        ("chute_profile", {"discharge": 50, "energy_level": 1, "roughness": 0.01,
                           "stations": [{"floor": 0, "width": 2, "length": 1}]},
                           AnalysisError, "chokes"),
        ("creep", {"path": [[0, 0], [1e-12, 0]], "headwater": 2, "tailwater": 0},
         InputError, "path: has no length"),
        ("response_spectrum", {"record": PULSE, "periods": [1e14]}, AnalysisError, "too long"),
        ("earth_pressure", {**FILL, "friction_angle": 60, "method": "coulomb", "kh": 0.9,
                            "wall_friction_angle": 55}, AnalysisError, "less than 90°"),
        ("box_culvert_frame", {"spans": [2], "height": 2, "thickness": 0.3, "roof_pressure": 9,
                               "wall_pressure_top": 0, "wall_pressure_bottom": 0,
                               "wall_thickness": 1e-300}, InputError, "next to nothing"),
    ],
)  # fmt: skip
def test_input_with_no_answer_is_refused(name, keys, error, words):
    with pytest.raises(error, match=words):
        getattr(design, name)(**keys)


def test_input_outside_a_range_is_warned_of():
    jump = design.hydraulic_jump(depth=0.2, velocity=12)
    assert jump.basin_length is None
    assert "2.5 to 4.5" in jump.warnings[0]
    assert "6e-05 to 0.002 m" in design.scour_depth(discharge=26, grain_size=0.4).warnings[0]
    assert "Manning" in design.square_culvert(discharge=8, gradient=0.01, roughness=0.5).warnings[0]
    waves = design.wave_runup(fetch=2000, wind_speed=20, slope=3, roughness_factor=0.03)
    assert "1 for a smooth face" in waves.warnings[0]
    assert "6.1 y2" in design.hydraulic_jump(depth=0.378, velocity=7.79).warnings[0]


def test_a_result_prints_its_working():
    text = str(design.crest_width(height="1450 cm"))
    assert "height H = 14.5 m" in text
    assert "b = 3.6 H^⅓ − 3, in m = 5.7786 m" in text
