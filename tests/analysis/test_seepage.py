"""Seepage results through the public API, against closed forms."""

import math
import subprocess
import sys

import numpy as np
import pytest

import phreatic
from phreatic.analysis.convergence import SCALES, estimate
from tests.models import box, case

WATER = 9.807


def column(**keys):
    """Water rises through 4 of sand and a 2 blanket, whose head loss is 3 / (1 + 4 / 200)."""
    return phreatic.Model(
        materials={
            "sand": {"conductivity": 1e-4, "unit_weight": 20},
            "silt": {
                "conductivity": 1e-6,
                "unit_weight": 16,
                "saturated_unit_weight": 19,
                "specific_gravity": 2.7,
                "void_ratio": 0.8,
            },
        },
        zones=[
            {"material": "sand", "polygon": box(0, 0, 10, 4)},
            {"material": "silt", "polygon": box(0, 4, 10, 6)},
        ],
        mesh={"size": 1},
        dam={"crest_length": 100},
        criteria={"piping": 4, "heave": 0.5, "leakage": "100 m3/d"},
        seepage={
            "up": {
                "boundaries": [
                    {"type": "head", "head": 10, "along": [[0, 0], [10, 0]], "name": "aquifer"},
                    {"type": "pressure-head", "pressure_head": 1, "along": [[0, 6], [10, 6]]},
                ],
                "heave": {"blanket": [[1, 4], [9, 4]]},
                "uplift": {"blanket": [[0, 4], [10, 4]]},
            }
        },
    ).with_values(keys)


def test_piping_heave_uplift_and_leakage_of_a_blanket():
    result, loss = column().run().seepage["up"], 3 / 1.02
    assert (result.piping.material, result.piping.point[1]) == ("silt", pytest.approx(6))
    assert result.piping.factor_of_safety == pytest.approx((1.7 / 1.8) / (loss / 2))
    heave = result.heave["blanket"]
    assert heave.factor_of_safety == pytest.approx((19 - WATER) * 2 / (WATER * loss))
    assert heave.total_stress_factor == pytest.approx((38 + WATER) / (WATER * (3 + loss)))
    assert result.uplift["blanket"].resultant == pytest.approx((0, 10 * WATER * (3 + loss)))
    assert result.uplift["blanket"].point == pytest.approx((5, 4))
    flow = 1e-6 * loss / 2 * 10
    assert result.boundary_flows == pytest.approx({"aquifer": flow, "1": -flow})
    assert result.leakage == pytest.approx(100 * flow)
    verdicts = {check.quantity: check.verdict for check in result.checks}
    assert verdicts == {"leakage": "fail", "piping": "fail", "heave.blanket": "pass"}


def test_piping_that_cannot_be_judged_does_not_pass():
    result = column(**{"materials.silt.specific_gravity": None}).run().seepage["up"]
    assert result.piping is None
    assert [check.verdict for check in result.checks if check.quantity == "piping"] == [
        "incomplete"
    ]
    assert "silt" in result.warnings[0]


def test_us_units_give_the_same_dam():
    feet = {"units": "us", "water_unit_weight": "9.807 kN/m3", "mesh.size": 3}
    metric = column()
    model = metric.with_values(
        feet
        | {f"zones.{i}.polygon": np.divide(z.polygon, 0.3048) for i, z in enumerate(metric.zones)}
        | {"materials.sand.conductivity": "1e-4 m/s", "materials.silt.conductivity": "1e-6 m/s"}
        | {"materials.silt.saturated_unit_weight": "19 kN/m3", "seepage.up.uplift": None}
        | {"seepage.up.heave.blanket": [["1 m", "4 m"], ["9 m", "4 m"]]}
        | {"seepage.up.boundaries.0.head": "10 m", "seepage.up.boundaries.0.along.1.0": "10 m"}
        | {"seepage.up.boundaries.1.pressure_head": "1 m"}
        | {"seepage.up.boundaries.1.along": [[0, "6 m"], ["10 m", "6 m"]]}
    )
    result = model.run().seepage["up"]
    assert result.discharge * 0.3048**2 == pytest.approx(1e-5 * 1.5 / 1.02)
    assert result.heave["blanket"].factor_of_safety == pytest.approx(0.68 * (19 / WATER - 1))


def test_the_convergence_check_bounds_the_error_and_names_a_singular_corner():
    grains = {"materials.soil.specific_gravity": 2.65, "materials.soil.void_ratio": 0.65}
    model = case("weir-floor", **grains, **{"mesh.size": 2, "mesh.convergence": True})
    result = model.run().seepage["main"]
    found = result.convergence
    exact = 7.632939e-05  # Pavlovsky
    assert abs(result.discharge - exact) < found["discharge"].error < 0.03 * exact
    assert result.exit_gradient_unbounded
    assert found["exit_gradient"].error is None
    assert "does not converge" in found["exit_gradient"].note
    assert found["exit_gradient"].values[-1] > 1.4 * found["exit_gradient"].values[0]
    assert found["piping_gradient"].error < 0.05 * result.piping.gradient


def test_a_factor_of_safety_gets_an_error_estimate(dam):
    result = dam.with_values({"mesh.convergence": True}).run().stability["downstream"]
    found = result.convergence["factor_of_safety"]
    assert found.values[0] == result.factor_of_safety
    assert found.nodes == sorted(set(found.nodes))
    assert abs(found.values[-1] - found.values[0]) <= found.error < 0.02


@pytest.mark.parametrize("order", [1, 1.5, 2])
def test_richardson_recovers_a_known_error(order):
    error = estimate([5 + 0.3 * scale**order for scale in SCALES], [1, 3, 9]).error
    assert 0.3 <= error <= 0.33


def test_values_that_grow_without_limit_get_no_error_bound():
    assert estimate([scale**-0.5 for scale in SCALES], [1, 3, 9]).error is None


def test_one_mesh_solved_three_times_gets_no_error_bound():
    assert estimate([2.0, 2.0, 2.0], [4, 4, 4]).error is None


def test_a_steady_analysis_imports_none_of_scipys_slow_parts():
    script = (
        "import sys, phreatic; phreatic.example('jragung').variant('curtain').run(['normal']);"
        "print(*{'scipy.sparse', 'scipy.spatial', 'scipy.special'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


@pytest.mark.parametrize("side", ["left", "right"])
def test_casagrande_agrees_with_the_finite_elements_over_a_drain(side):
    sign = 1 if side == "left" else -1
    model = phreatic.Model(
        materials={"fill": {"conductivity": 4e-6, "anisotropy": 0.25}},
        dam={"upstream": side},
        embankment={
            "material": "fill",
            "crest_level": 12,
            "crest_width": 6,
            "upstream_slope": 3,
            "downstream_slope": 3,
        },
        seepage={
            "full": {
                "pool": 10,
                "boundaries": [{"type": "seepage-face", "along": [[sign * 20, 0], [sign * 39, 0]]}],
                "casagrande": {"drain_x": sign * 20},
            }
        },
    )
    result = model.run().seepage["full"]
    distance = (29 + 0.3 * 30) / 2
    assert result.casagrande.discharge == pytest.approx(
        2e-6 * (math.hypot(10, distance) - distance)
    )
    assert result.casagrande.discharge == pytest.approx(result.discharge, rel=0.1)
    drawn, solved = (
        np.array(line) * [sign, 1] for line in (result.casagrande.line, result.phreatic_line)
    )
    x = np.linspace(-8, 18, 14)
    # The construction is approximate, most of all at the entry: a twentieth of the pool's depth.
    assert np.interp(x, *drawn.T) == pytest.approx(np.interp(x, *solved.T), abs=0.5)


def test_a_soil_class_is_its_typical_curve():
    def heads(retention):
        model = case(
            "infiltration-strip", **{"materials.soil.retention": retention, "mesh.size": 0.5}
        )
        return model.run().seepage["main"].field.head

    loam = {"alpha": "0.036 /cm", "n": 1.56, "saturated": 0.43, "residual": 0.078}
    assert heads("loam") == pytest.approx(heads(loam))


def test_a_table_in_pressures_matches_its_formula_in_heads():
    suctions = np.geomspace(0.01, 150, 60)
    relative = np.exp(-suctions / WATER)  # the case's Gardner soil
    table = {
        "model": "table",
        "water_content": np.column_stack([suctions, 0.05 + 0.35 * relative]),
        "relative_conductivity": np.column_stack([suctions, relative]),
    }
    result = case("infiltration-strip", **{"materials.soil.retention": table}).run().seepage["main"]
    assert result.probes["P3"].pressure_head == pytest.approx(-1.706343, abs=0.017)


def test_a_drain_zone_and_a_head_that_varies_along_an_edge():
    drain = {"name": "drain", "material": "sand", "overlay": True, "polygon": box(0, 3, 10, 4)}
    boundaries = [
        {"type": "head", "head": [9, 11], "along": [[0, 0], [10, 0]]},
        {"type": "head", "head": 7, "zone": "drain"},
    ]
    model = column(zones=[*column().zones, drain], **{"seepage.up.boundaries": boundaries})
    result = model.run().seepage["up"]
    assert result.boundary_flows["0"] == pytest.approx(1e-4 * (10 - 7) / 3 * 10, rel=1e-3)
    assert result.probe(2.5, 0).head == pytest.approx(9.5)


def test_dry_soil_above_a_sharp_surface_has_no_pressure(dam):
    result = dam.run("full").seepage["full"]
    assert result.probe(32, 9.5).pore_pressure == 0
    assert result.field.pore_pressure.min() == 0
    assert result.field.pore_pressure.max() == pytest.approx(8 * WATER)


def test_survey_coordinates_and_a_thin_wall_change_nothing():
    wall = {"material": "plastic-concrete", "depth": 40, "width": 0.6, "embedment": 3}
    model = (
        phreatic.example("jragung")
        .variant("cutoff-wall")
        .with_values({"embankment.cutoff_wall": wall})
    )
    near, far = (
        model.with_values({"embankment.axis": x}).run("normal").seepage["normal"]
        for x in (0, 500_000.3)
    )
    assert far.discharge == pytest.approx(near.discharge, rel=0.005)
    assert far.piping.factor_of_safety == pytest.approx(near.piping.factor_of_safety, rel=0.03)
    assert far.mass_balance_error < 1e-6


@pytest.mark.parametrize("variant", ["existing", "curtain"])
def test_piping_at_a_toe_settles_even_where_the_seepage_face_is_lower_than_an_element(variant):
    model = phreatic.example("jragung").variant(variant)
    toe = {"along": [[137.75, 60.5], [138.875, 60], [139.5, 60]], "size": 0.01}
    default, fine = (
        model.with_values({"mesh.refine": refine}).run("normal").seepage["normal"].piping
        for refine in ([], [toe])
    )
    assert default.factor_of_safety == pytest.approx(fine.factor_of_safety, rel=0.06)


def test_a_fine_mesh_starts_from_a_coarser_one_and_meets_charny(monkeypatch):
    model = case("rectangular-dam")
    cold = model.run("tailwater").seepage["tailwater"]
    monkeypatch.setattr("phreatic.analysis.workspace._FINE_MESH", 1000)
    warm = model.run("tailwater").seepage["tailwater"]
    assert warm.discharge == pytest.approx(1e-6 * (10**2 - 2**2) / 20, rel=2e-3)
    assert warm.field.head == pytest.approx(cold.field.head, abs=1e-5)
    assert warm.iterations != cold.iterations


def test_casagrande_refuses_a_conductivity_that_varies(dam):
    varying = {"conductivity": {"formula": "value * (1 + y)"}}
    changed = dam.with_values({"materials.fill.variation": varying, "seepage.full.casagrande": {}})
    result = changed.run("full").seepage["full"]
    assert result.casagrande is None
    assert "a conductivity that does not vary" in result.warnings[-1]


@pytest.mark.parametrize("retention", [None, "silt-loam"])
@pytest.mark.parametrize(("level", "top", "size"), [(10, 10, 3), (7.3, 7.3, 3), (0, 10, 1.1)])
def test_still_water_may_stand_level_with_flat_ground(level, top, size, retention):
    outline = [[-30, -10], [50, -10], [50, 0], [20, 0], [0, top], [-30, top]]
    base = {"type": "head", "head": level, "along": outline[:2]}
    model = phreatic.Model(
        materials={"silt": {"conductivity": 1e-6, "retention": retention}},
        zones=[{"material": "silt", "polygon": outline}],
        mesh={"size": size},
        seepage={"still": {"boundaries": [base]}},
    )
    result = model.run().seepage["still"]
    assert (result.probe(40, -1).head, result.discharge) == pytest.approx((level, 0), abs=1e-9)
