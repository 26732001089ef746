"""Wetting fronts, soil that dries out, and perched water, at default settings."""

import numpy as np
import pytest
from scipy.special import erfc

import phreatic
from fem import time_steps
from tests.exchange.test_meshes import write_mesh
from tests.models import box, case

DAY = 86400
STORM = """
materials.sand = { conductivity = 1e-5, retention = "loam" }
materials.clay = { conductivity = 1e-6, retention = "loam" }

[seepage.storm]
boundaries = [{ type = "rain", rate = "40 mm/d", along = [[0, 2], [10, 2]] }]
initial = { pressure_head = -3 }
times = ["1 d"]
"""
pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def hillside(soil, rate, time, **tables):
    ground = [[-20, 30], [0, 30], [60, 0], [80, 0]]
    rain = {"type": "rain", "rate": rate, "along": ground}
    return phreatic.Model(
        materials={"soil": soil},
        zones=[{"material": "soil", "polygon": [*ground, [80, -15], [-20, -15]]}],
        seepage={"s": {"boundaries": [rain], "initial": {"pressure_head": -2}, "times": [time]}},
        **tables,
    )


@pytest.mark.parametrize("anisotropy", [1, 0.1])
def test_the_front_under_a_slope_is_that_of_gardners_soil(anisotropy):
    """In this soil kr obeys the equation of advection and diffusion, with a flux at the inlet."""
    alpha, pores, vertical, rate, time = 4, 0.3, 2e-6, 1.5e-6, 0.4 * DAY
    curve = {"model": "gardner", "alpha": alpha, "saturated": pores}
    soil = {"conductivity": vertical / anisotropy, "anisotropy": anisotropy, "retention": curve}
    result = hillside(soil, rate, time).run().seepage["s"]

    sin, cos = normal = np.array([1, 2]) / np.sqrt(5)
    speed, spread = (
        vertical * cos / pores,
        vertical * (sin**2 / anisotropy + cos**2) / pores / alpha,
    )
    depths, width = np.linspace(0, 0.8, 9), 2 * np.sqrt(spread * time)
    ahead, behind = (depths - speed * time) / width, (depths + speed * time) / width
    share = erfc(ahead) / 2 + speed * np.sqrt(time / np.pi / spread) * np.exp(-(ahead**2))
    peclet = speed * depths / spread
    share -= (1 + peclet + speed**2 * time / spread) * np.exp(peclet) * erfc(behind) / 2
    start = np.exp(-2 * alpha)
    heads = np.array([result.probe(*([30, 15] - z * normal)).pressure_head for z in depths])
    exact = start + (rate / vertical - start) * share
    assert np.exp(alpha * heads) == pytest.approx(exact, abs=0.015)
    assert result.warnings == []


def test_the_rows_under_rain_leave_a_shallow_barrier_whole():
    soil, wall = (
        {"conductivity": 1e-6, "retention": "loam"},
        [[-20, 29.8], [0, 29.6], [58, 0], [80, -1]],
    )
    result = hillside(soil, 1e-6, 3 * DAY, barriers=[{"line": wall}], mesh={"size": 3}).run()
    under = [result.seepage["s"].probe(x, 29.5 - x / 2 - 0.5).pressure_head for x in range(1, 50)]
    assert max(under) < -1.9


def test_the_rows_under_rain_leave_a_drain_whole():
    model = hillside({"conductivity": 1e-6, "retention": "loam"}, 1e-6, DAY)
    drain = {"type": "seepage-face", "along": [[30, 2], [52, 2]]}
    boundaries = [*model.seepage["s"].boundaries, drain]
    assert model.with_values({"seepage.s.boundaries": boundaries}).run().seepage["s"].warnings == []


def test_a_front_too_thin_for_the_mesh_gets_a_warning():
    """Half a millimetre of rain wets about two millimetres of soil."""
    model = hillside({"conductivity": 1e-6, "retention": "loam"}, 5e-7, 1000)
    (warning,) = model.run().seepage["s"].warnings
    assert "does not resolve the wetting front" in warning


@pytest.mark.parametrize("name", ["evaporation-stalls", "evaporation-message"])
def test_evaporation_from_soil_that_cannot_deliver_it_is_an_error(name):
    (failure,) = case(name).run().to_dict()["seepage"].values()
    assert "than the soil can deliver" in failure["error"]


@pytest.mark.parametrize("times", [{}, {"initial": {"head": 0}, "times": ["1000 d"]}])
@pytest.mark.parametrize("share", [0.9, 1.1])
def test_evaporation_fails_only_beyond_gardners_limit(share, times):
    """Over a water table at a depth L, the soil delivers at most k / (exp(alpha L) - 1)."""
    flux, curve = share * 1e-6 / np.expm1(3), {"model": "gardner", "alpha": 1, "saturated": 0.4}
    boundaries = [
        {"type": "flux", "flux": -flux, "along": [[0, 3], [1, 3]]},
        {"type": "head", "head": 0, "along": [[0, 0], [1, 0]]},
    ]
    model = phreatic.Model(
        materials={"soil": {"conductivity": 1e-6, "retention": curve}},
        zones=[{"material": "soil", "polygon": box(0, 0, 1, 3)}],
        mesh={"size": 0.1},
        seepage={"s": {"boundaries": boundaries, "probes": {"top": [0.5, 3]}, **times}},
    )
    found = model.run().to_dict()["seepage"]["s"]
    if share > 1:
        assert "than the soil can deliver" in found["error"]
    else:
        assert found["probes"]["top"]["pressure_head"] == pytest.approx(np.log(0.1) - 3, rel=0.01)


@pytest.mark.slow
def test_steps_that_shrink_to_nothing_end_in_an_error(monkeypatch):
    """Without the test for dry soil, this analysis goes on for ever."""
    monkeypatch.setattr(time_steps, "dried_node", lambda *_: None)
    monkeypatch.setattr(time_steps, "_MOST_STEPS", 3000)
    (failure,) = case("evaporation-stalls").run().to_dict()["seepage"].values()
    assert "did not converge at time" in failure["error"]


def test_a_suction_beyond_oven_dry_is_refused():
    model = case("evaporation-message", **{"seepage.q.initial.pressure_head": -1e6})
    with pytest.raises(phreatic.InputError, match="oven-dry"):
        model.check()


@pytest.mark.slow
def test_no_piping_is_judged_under_a_rising_pool():
    result = case("piping-on-rising-pool").run().seepage["flood"]
    assert {(s.piping, s.exit_gradient, s.exit_point) for s in result.steps} == {(None,) * 3}
    assert [check.verdict for check in result.checks] == ["pass"]


def test_piping_is_judged_when_that_pool_falls():
    """On a seepage face the gradient along the face alone is the sine of its slope."""
    changes = {
        "pool": [[0, 5.2], ["1 d", 2]],
        "initial": {"head": 5.2},
        "times": ["1 d"],
        "tailwater": 5.2,
    }
    model = case("piping-on-rising-pool", **{f"seepage.flood.{k}": v for k, v in changes.items()})
    piping = model.run().seepage["flood"].piping
    assert piping.point[0] < 0
    assert piping.gradient >= np.sin(np.arctan(1 / 3))


def test_results_hold_a_perched_water_table():
    """Dupuit's mound on a lens 40 wide is 20 √(rain / k) = 2 high."""
    result = case("perched-table").run().seepage["w"]
    main, perched = result.phreatic_lines
    assert main == result.phreatic_line
    assert perched[0] == perched[-1]
    assert max(y for _, y in perched) == pytest.approx(8.5 + 2, abs=0.05)
    drawn = [line.get_ydata().max() for line in result.plot().axes[0].lines]
    assert max(y for _, y in perched) in drawn


def test_a_mesh_file_too_coarse_for_the_front_gets_a_warning(tmp_path):
    """40 mm of rain wets about 0.2 m, and the elements are 1 m long."""
    path, _ = write_mesh(tmp_path)
    path.write_text('mesh.file = "layers.msh"\n' + STORM)
    (warning,) = phreatic.load(path).run().seepage["storm"].warnings
    assert "does not resolve the wetting front" in warning
    assert "mesh file" in warning
