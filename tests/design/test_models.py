"""Design checks in a model: running, saving and reporting them, and the examples."""

import subprocess
import sys
import tomllib

import pytest
from pytest import approx

import phreatic
from phreatic import InputError

CHECKS = """
[calculations.waves]
formula = "wave-runup"
fetch = "2 km"
wind_speed = 20
slope = 3

[calculations."<b>stone"]
formula = "riprap"
wave_height = { result = "waves.wave_height" }
at_most = { stone_size = "28 cm" }

[calculations.crest]
formula = "crest-width"
height = 27
at_least = { width = 7 }
"""


@pytest.fixture(scope="module")
def checks():
    return phreatic.Model(**tomllib.loads(CHECKS))


def test_a_model_with_no_zones_runs_saves_reports_and_loads_again(checks, tmp_path):
    results = checks.run()
    assert results.value("calculations.crest.width") == approx(7.8)
    verdicts = results.table().set_index("quantity").verdict
    assert (verdicts["width"], verdicts["stone_size"]) == ("pass", "fail")
    results.save(tmp_path)
    page = (tmp_path / "report.html").read_text()
    assert "3.6 H^⅓ − 3" in page
    assert "&lt;b&gt;stone" in page
    assert "<b>stone" not in page
    again = phreatic.load_results(tmp_path)
    assert again.to_dict() == results.to_dict()
    assert again.calculations["crest"].width == approx(7.8)
    assert phreatic.load(tmp_path / "model-as-run.toml").run().to_dict() == results.to_dict()


@pytest.mark.parametrize("units", ["si", "us"])
def test_a_result_that_equals_its_limit_meets_it(units):
    size = {"stone_size": "30 cm"}
    stone = {"formula": "riprap", "wave_height": "1 m", "at_least": size, "at_most": size}
    found = phreatic.Model(units=units, calculations={"stone": stone}).run().calculations["stone"]
    assert [check.verdict for check in found.checks] == ["pass", "pass"]


def test_only_takes_what_a_calculation_rests_on(checks):
    assert list(checks.run("*stone").calculations) == ["waves", "<b>stone"]
    assert list(checks.run("calculations.crest").calculations) == ["crest"]


def test_a_failed_calculation_keeps_the_others(checks):
    after = {"formula": "crest-width", "height": {"result": "<b>stone.thickness"}}
    results = checks.with_values(
        {"calculations.waves.fetch": "90 km", "calculations.after": after}
    ).run()
    assert list(results.calculations) == ["waves", "crest"]
    assert "0 to 3 m" in results.failures["calculations.<b>stone"]
    assert "rests on calculations.<b>stone" in results.failures["calculations.after"]


@pytest.mark.parametrize(
    ("key", "value", "words"),
    [
        ("formula", "crest-with", "did you mean 'crest-width'"),
        ("formula", None, "formula: is missing"),
        ("hieght", 3, "calculations.crest.hieght: unknown key"),
        ("height", -3, "must be above 0"),
        ("height", {"result": "crest.width"}, "stands above"),
        ("height", {"result": "waves.run_up"}, "did you mean 'runup'"),
        ("height", {"result": "waves.wave_period"}, "takes a value in m, and not in s"),
        ("at_least", {"widht": 3}, "did you mean 'width'"),
        ("at_least", {"width": "3 kPa"}, "not a unit of length"),
        ("at_least", 3, "expected a table"),
    ],
)
def test_faults_are_found_before_the_run(checks, key, value, words):
    with pytest.raises(InputError, match=words):
        checks.with_values({f"calculations.crest.{key}": value}).check()


def test_loading_design_checks_imports_nothing_heavy(tmp_path):
    (tmp_path / "m.toml").write_text(CHECKS.replace('"2 km"', "2000").replace('"28 cm"', "0.28"))
    script = (
        "import sys, phreatic; phreatic.load(sys.argv[1]); phreatic.example('retaining-wall');"
        "print(sorted({'numba', 'pandas', 'pint', 'matplotlib'} & set(sys.modules)))"
    )
    command = [sys.executable, "-c", script, tmp_path / "m.toml"]
    assert subprocess.check_output(command, text=True).strip() == "[]"


def test_weir_example(tmp_path):
    results = phreatic.example("weir").run(["weir-flood", "weir-earthquake", "weir-finite-*"])
    assert not results.failures
    assert results.structures["weir-flood"].upward == approx(546.6 * 9.807, rel=1e-3)
    assert results.structures["weir-flood"].creep_ratio == approx(9.26, abs=0.005)
    limits = {check.quantity: check.limit for check in results.structures["weir-earthquake"].checks}
    assert (limits["sliding"], limits["creep_ratio"]) == (1.1, 5)
    results.save(tmp_path, figures=False)
    assert "pressure head seepage" in (tmp_path / "report.html").read_text()


def test_retaining_wall_example_fails_as_the_wall_did(tmp_path):
    results = phreatic.example("retaining-wall").run(["cantilever-full", "repair"])
    assert results.structures["cantilever-full"].sliding < 1
    results.save(tmp_path)
    drawn = {path.name for path in (tmp_path / "figures").iterdir()}
    assert {"cantilever-full.structures.uplift.png", "repair.geotextile_walls.forces.png"} <= drawn


def test_silandak_example():
    results = phreatic.example("silandak").run(["calculations.*", "spillway", "built"])
    assert not results.failures
    spillway = results.structures["spillway-normal"]
    assert (spillway.overturning, spillway.sliding) == approx((2.879, 0.95), abs=0.005)
    assert [found.factor_of_safety for found in results.stability.values()] == approx(
        [1.14, 0.91], abs=0.02
    )


def test_zoned_embung_example():
    results = phreatic.example("zoned-embung").run("*-downstream-quake-fellenius")
    names = ("empty-downstream-quake-fellenius", "steady-normal-downstream-quake-fellenius")
    assert [results.stability[name].factor_of_safety for name in names] == approx(
        [1.942, 1.702], rel=0.01
    )
