"""What each release saved still opens, and what was public is public still.

A release's fixtures are never edited. The next release adds a folder of its own.
"""

import json
import shutil
import tomllib

import pytest

import phreatic
from tests.promises import FIXTURES, LISTS, listed

FORMAT_1 = FIXTURES / "format-1"
RELEASE_0_2 = FIXTURES / "release-0.2"
WEIGHT = 2 * 9.80665  # the plane's factor is 4 c / (γ H)


def leaves(node, path=""):
    if not isinstance(node, dict | list):
        return {path: node}
    items = node.items() if isinstance(node, dict) else enumerate(node)
    return {p: v for key, child in items for p, v in leaves(child, f"{path}.{key}").items()}


def keys(document):
    """Without indices, as the lengths of lists may change."""
    return {".".join(k for k in path.split(".") if not k.isdigit()) for path in leaves(document)}


def test_a_format_1_model_runs_and_its_results_keep_their_keys():
    results = phreatic.load(FORMAT_1 / "model.toml").run()
    factor = results.value("variants.stronger.stability.plane-static.factor_of_safety")
    assert factor == pytest.approx(4 * 100 / (WEIGHT * 10))
    assert keys(json.loads((FORMAT_1 / "results.json").read_text())) <= keys(results.to_dict())


def test_format_1_results_open_whole():
    saved = leaves(json.loads((FORMAT_1 / "results.json").read_text()))
    loaded = phreatic.load_results(FORMAT_1 / "results.json")
    assert saved.items() <= leaves(loaded.to_dict()).items()
    assert len(loaded.failures) == 2


@pytest.mark.filterwarnings("ignore:.*has points that phreatic")
def test_a_half_finished_format_1_study_resumes(tmp_path):
    folder = shutil.copytree(FORMAT_1 / "unfinished-study", tmp_path / "study")
    counts = []
    table = phreatic.load_study(FORMAT_1 / "study.toml").run(
        folder, workers=0, progress=lambda _, done, __: counts.append(done)
    )
    assert counts == [2, 3, 4]
    assert list(table.iloc[:, 1]) == pytest.approx(
        [4 * c / (WEIGHT * 10) for c in (20, 40, 60, 80)]
    )


def run_again(name):
    """The model as a run of release 0.2 saved it, which must still give the keys that it gave."""
    results = phreatic.load(RELEASE_0_2 / name / "model-as-run.toml").run()
    saved = json.loads((RELEASE_0_2 / name / "results.json").read_text("utf-8"))
    assert keys(saved) <= keys(results.to_dict())
    return results


def test_a_slope_of_release_0_2_keeps_its_stages_strengths_and_factors():
    slopes = run_again("cut").stability
    for name, cohesion in {"plane": 50, "soft": 25, "design": 50 / 1.25}.items():
        assert slopes[name].factor_of_safety == pytest.approx(4 * cohesion / (20 * 10))
    # A vertical cut fails at γ H / c = 3.78.
    assert slopes["bounds"].lower_bound < 3.78 * 50 / (20 * 10) < slopes["bounds"].upper_bound


def test_a_levee_of_release_0_2_keeps_its_rain():
    last = run_again("levee").seepage["wet"].steps[-1]
    assert last.date.startswith("2026-01-03")
    assert last.water_balance.rain == pytest.approx(0.015 * 4)  # 15 mm on a crest of 4 m


@pytest.mark.parametrize("name", ["cut", "levee"])
def test_what_release_0_2_saved_opens_whole(name):
    saved = leaves(json.loads((RELEASE_0_2 / name / "results.json").read_text("utf-8")))
    assert saved.items() <= leaves(phreatic.load_results(RELEASE_0_2 / name).to_dict()).items()
    path = RELEASE_0_2 / name / "model-as-run.toml"
    written = leaves(tomllib.loads(path.read_text("utf-8")))
    assert written.items() <= leaves(phreatic.load(path).to_dict()).items()


@pytest.mark.parametrize("name", LISTS)
def test_nothing_public_is_lost_or_unlisted(name):
    assert set(LISTS[name]()) == listed(name)
