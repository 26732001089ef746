"""The examples, on coarse meshes and few points."""

import math
from pathlib import Path

import pytest
from pytest import approx

from phreatic.study.study import Study, load_study
from tests.study.models import solved

EXAMPLES = Path(__file__).parents[2] / "examples"
COARSE = {"mesh.size": 25}
DEPTH = "embankment.curtain.depth"


def reduced(study, **changes):
    study = load_study(EXAMPLES / study) if isinstance(study, str) else study
    return Study(**{key: getattr(study, key) for key in study.model_fields_set} | changes)


def test_a_deeper_curtain_leaks_less_and_is_safer():
    table = reduced("curtain-depth.toml", set=COARSE, vary={DEPTH: [10, 40]}).run(workers=0)
    leakage, piping = table.iloc[:, 1], table.iloc[:, 2]
    assert leakage[1] < leakage[0] / 2
    assert piping[1] > 4 > piping[0]


def test_the_curtain_depth_for_a_leakage():
    _, summary = solved(reduced("curtain-for-leakage.toml", set=COARSE, tolerance=0.1))
    assert summary.solution.loc[DEPTH, "reached"] == approx(4000 / 86400, rel=0.1)


def test_the_shells_friction_governs_the_reliability():
    study = reduced("reliability.toml", set=COARSE, samples=4)
    table, summary = solved(study)
    assert summary.sensitivity["rank_correlation"].idxmax()[1] == "materials.random.friction_angle"
    assert len(study.plot(table, kind="scatter").axes) == 3


def test_the_fit_finds_the_conductivity_behind_its_readings():
    study, core = load_study(EXAMPLES / "piezometers.toml"), "materials.core.conductivity"
    known = {"mesh.size": 6, "materials.fill.conductivity": 5e-6}
    found = solved(reduced(study, set=known, vary={core: study.vary[core]}))[1].solution
    assert found["value"].item() == approx(6e-8, rel=0.2)
    assert (found["standard_error"] < 0.2 * found["value"]).all()


def test_the_fragility_example_runs_to_a_report(tmp_path):
    study = load_study(EXAMPLES / "fragility.toml")
    vary = study.vary | {"stability.downstream.kh": [0, 0.2, 0.5]}
    study = reduced(study, samples=10, vary=vary, set=study.set | {"mesh.size": 6})
    curves = study.summary(study.run(tmp_path, workers=0)).fragility["probability"].unstack()
    low, high = curves.to_numpy()
    assert low[0] < low[1] < high[1] <= high[2] == 1
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(text in page for text in ("Fragility", "Pool level (m)", "data:image"))


@pytest.mark.slow
def test_the_cheapest_design_runs_to_a_report(tmp_path):
    """A dry slope of the random fill needs a run of 1.5 / tan 33°. The slope alone is varied."""
    study, slope = load_study(EXAMPLES / "cheapest-design.toml"), "embankment.downstream_slope"
    keys = {"vary": {slope: {"min": 2.25, "max": 2.45}}, "samples": 2, "tolerance": 0.1}
    study = reduced(study, set=COARSE, **keys)
    summary = study.summary(study.run(tmp_path, workers=0))
    assert summary.solution["value"].item() == approx(1.5 / math.tan(math.radians(33)), abs=0.03)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(text in page for text in ("Constraints", "Factor against piping", "data:image"))
