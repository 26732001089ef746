"""Study folders that were left half finished still resume. They are never edited."""

import math
import shutil
from pathlib import Path

import pandas as pd
import pytest

import phreatic
from phreatic.study import report

STUDIES = Path(__file__).parent / "fixtures" / "release-0.2" / "studies"

pytestmark = pytest.mark.filterwarnings("ignore:.*has points that phreatic", "ignore:.*tensi")


@pytest.fixture
def resumed(tmp_path, monkeypatch):
    """A study's summary, and how many of its points the folder still had."""
    monkeypatch.setattr(report, "_draw", lambda *_: [])

    def resume(name):
        folder = shutil.copytree(STUDIES / f"unfinished-{name}", tmp_path / name)
        study, counts = phreatic.load_study(STUDIES / f"{name}.toml"), []
        saved = pd.read_csv(folder / "unfinished.csv")["cohesion"]
        table = study.run(folder, workers=0, progress=lambda _, done, __: counts.append(done))
        assert len(table) > len(saved)
        return study.summary(table), counts[0]

    return resume


def test_a_half_finished_form_study_resumes(resumed):
    summary, kept = resumed("form")
    c, weight = math.log1p(0.2**2), math.log1p(0.1**2)  # the variances of their logarithms
    mean = math.log(4 * 100 / (20 * 10) / 1.2) + (weight - c) / 2
    index = mean / math.sqrt(c + weight - 2 * 0.5 * math.sqrt(c * weight))
    assert kept == 1  # it asks for the medians first
    assert summary.reliability["reliability_index"].item() == pytest.approx(index, abs=0.005)


def test_a_half_finished_optimisation_resumes(resumed):
    summary, kept = resumed("cheapest")
    assert kept >= 3  # the middle and the corners, at the least
    assert 75 <= summary.solution["value"].item() < 75.1


def test_a_half_finished_sample_resumes(resumed):
    summary, kept = resumed("fragility")
    assert kept == 7
    assert list(summary.fragility["probability"]) == [0.2, 0.4]
