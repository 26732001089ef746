import json
import sqlite3
from contextlib import closing

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import phreatic
from phreatic.cli import main
from phreatic.study import runner
from phreatic.study.designs import salib
from phreatic.study.execution.solver import Solver
from phreatic.study.storage.journal import Journal
from tests.study.models import COHESION, CUT, FACTOR, WEIGHT, cut_study

SAMPLE = {"samples": 12, "seed": 7, "vary": {COHESION: {"min": 30, "max": 90}}}


def command(tmp_path, text):
    CUT.save(tmp_path / "cut.toml")
    (tmp_path / "study.toml").write_text(f'model = "cut.toml"\n{text}')
    with pytest.raises(SystemExit) as stop:
        main(
            [
                "study",
                str(tmp_path / "study.toml"),
                "--out",
                str(tmp_path / "out"),
                "--workers",
                "0",
            ]
        )
    return stop.value.code


def test_the_command_writes_the_table_the_record_and_the_report(tmp_path):
    text = f'title = "<b>$x$"\noutputs = ["{FACTOR}"]\n[vary]\n"{COHESION}" = [50, "0.1 MPa"]'
    assert command(tmp_path, text) == 0
    table = pd.read_csv(tmp_path / "out" / "results.csv")
    assert list(table) == [COHESION, FACTOR, "status"]
    assert list(table[FACTOR]) == approx([1, 2])
    record = json.loads((tmp_path / "out" / "study.json").read_text())
    assert (record["format"], record["seed"]) == (1, 0)
    with closing(sqlite3.connect(tmp_path / "out" / "points.sqlite")) as database:
        assert database.execute("PRAGMA user_version").fetchone() == (1,)
    assert record["versions"][0]["phreatic"] == phreatic.__version__
    assert phreatic.Model(**record["model"]) == phreatic.load(
        tmp_path / "out" / "model-as-run.toml"
    )
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "&lt;b&gt;$x$" in page
    assert "data:image/png" in page


@pytest.mark.parametrize(
    ("text", "code", "message"),
    [
        (f'outputs = ["{FACTOR}"]\nvary.{COHESION} = [50, -1]', 1, "1 of the points failed"),
        (f"target.{FACTOR} = 9\nvary.{COHESION} = {{ min = 1, max = 2 }}", 1, "does not reach"),
        (f'outputs = ["{FACTOR}"]\nvary.{COHESION}s = [50]', 2, "study.toml: vary: "),
        ("output = []", 2, "did you mean 'outputs'"),
    ],
)
def test_exit_codes(tmp_path, capsys, no_figures, text, code, message):
    assert command(tmp_path, text) == code
    assert message in capsys.readouterr().err


@pytest.mark.parametrize(
    "keys", [SAMPLE, {"target": {FACTOR: 1}, "vary": {WEIGHT: {"min": 5, "max": 50}}}]
)
def test_an_interrupted_study_solves_only_what_it_lacks(tmp_path, monkeypatch, no_figures, keys):
    def interrupt(note, done, total):
        if done == 6:
            raise KeyboardInterrupt

    study = cut_study(**keys)
    whole = study.run(workers=0)
    with pytest.raises(KeyboardInterrupt):
        study.run(tmp_path, workers=0, progress=interrupt)
    assert len(pd.read_csv(tmp_path / "unfinished.csv")) == 6
    assert not (tmp_path / "results.csv").exists()

    calls, solve = [], Solver.__call__
    monkeypatch.setattr(Solver, "__call__", lambda self, p: calls.append(p) or solve(self, p))
    assert study.run(tmp_path, workers=0).equals(whole)
    assert len(calls) == len(whole) - 6
    assert not (tmp_path / "unfinished.csv").exists()


@pytest.mark.parametrize("design", ["monte-carlo", "morris", "sobol"])
def test_a_study_resumes_where_its_seed_draws_another_sample(
    tmp_path, monkeypatch, no_figures, design
):
    def interrupt(note, done, total):
        if done == 2:
            raise KeyboardInterrupt

    vary = {COHESION: {"min": 30, "max": 90}, WEIGHT: {"distribution": "normal", "std": 1}}
    study = cut_study(design=design, samples=4, vary=vary)
    whole = study.run(workers=0)
    indices = study.summary(whole).sensitivity
    with pytest.raises(KeyboardInterrupt):
        study.run(tmp_path, workers=0, progress=interrupt)
    monkeypatch.setattr(salib, "_draw", lambda plan, real=salib._draw: 1 - real(plan))
    monkeypatch.setattr(np.random, "default_rng", lambda _, real=np.random.default_rng: real(99))
    assert not study.run(workers=0).equals(whole)
    assert study.run(tmp_path, workers=0).equals(whole)
    assert study.summary(whole).sensitivity.iloc[:, 0].equals(indices.iloc[:, 0])


def test_a_folder_that_keeps_no_sample_resumes_if_its_points_are_drawn_again(
    tmp_path, monkeypatch, no_figures
):
    with monkeypatch.context() as older:
        older.setattr(runner, "kept_sample", lambda *arguments: arguments[-1])
        table = cut_study(**SAMPLE).run(tmp_path, workers=0)
    assert cut_study(**SAMPLE).run(tmp_path, workers=0).equals(table)
    monkeypatch.setattr(np.random, "default_rng", lambda _, real=np.random.default_rng: real(99))
    with pytest.raises(phreatic.InputError, match="point 0 has changed"):
        cut_study(**SAMPLE).run(tmp_path, workers=0)


def test_a_kept_sample_is_not_taken_for_other_distributions(tmp_path, no_figures):
    def clay(counts):
        return {COHESION: stats.rv_histogram((counts, [30, 60, 90]))(), WEIGHT: stats.norm(20)}

    cut_study(samples=2, vary=clay([1, 1])).run(tmp_path, workers=0)
    with pytest.raises(phreatic.InputError, match=f"distribution of {COHESION} has changed"):
        cut_study(samples=2, vary=clay([1, 2])).run(tmp_path, workers=0)
    with pytest.raises(phreatic.InputError, match="order of the inputs has changed"):
        cut_study(samples=2, vary=dict(reversed(clay([1, 1]).items()))).run(tmp_path, workers=0)


def test_the_last_bit_of_a_converted_quantity_is_no_change(tmp_path, no_figures):
    for limit in (1.1, np.nextafter(1.1, 2)):
        keys = {"vary": {COHESION: {"min": 30, "max": 90}}, "failure": {FACTOR: {"below": limit}}}
        study = cut_study(design="form", **keys)
        summary = study.summary(study.run(tmp_path, workers=0))
        assert summary.reliability["probability"].item() == approx(25 / 60, abs=0.002)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"model": CUT.with_values({WEIGHT: 21})}, f"model.{WEIGHT} has changed"),
        ({"seed": 8}, "study.seed has changed"),
        ({"outputs": [FACTOR, "stability.plane.weight"]}, "study.outputs has changed"),
    ],
)
def test_a_changed_study_never_joins_old_points(tmp_path, no_figures, change, message):
    cut_study(**SAMPLE).run(tmp_path, workers=0)
    before = {name: (tmp_path / name).read_bytes() for name in ("results.csv", "study.json")}
    with pytest.raises(phreatic.InputError, match=message):
        cut_study(**SAMPLE | change).run(tmp_path, workers=0)
    assert before == {name: (tmp_path / name).read_bytes() for name in before}


def test_a_change_in_what_a_function_reads_is_noticed(tmp_path, no_figures):
    strengths = {"soft": 30, "stiff": 90}
    study = cut_study(
        model=lambda clay: CUT.with_values({COHESION: strengths[clay]}), vary={"clay": [*strengths]}
    )
    assert study.run(tmp_path, workers=0).equals(study.run(tmp_path, workers=0))
    strengths["stiff"] = 91
    with pytest.raises(phreatic.InputError, match="model at point 1 has changed"):
        study.run(tmp_path, workers=0)


def test_a_folder_admits_one_run_at_a_time(tmp_path):
    with closing(Journal(tmp_path)), pytest.raises(phreatic.InputError, match="another run"):
        cut_study(**SAMPLE).run(tmp_path, workers=0)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("results.csv", "no points.sqlite"),
        ("unfinished.csv", "no points.sqlite"),
        ("study.json", "no points.sqlite"),
        ("points.sqlite", "is damaged"),
    ],
)
def test_files_that_are_not_a_studys_are_left_alone(tmp_path, name, message):
    (tmp_path / name).write_text("someone's work\n" * 20)
    with pytest.raises(phreatic.InputError, match=message):
        cut_study(**SAMPLE).run(tmp_path, workers=0)
    assert (tmp_path / name).read_text() == "someone's work\n" * 20


@pytest.mark.parametrize("newer", ["points.sqlite", "study.json"])
def test_a_newer_folder_is_refused_and_left_as_it_is(tmp_path, newer):
    if newer == "study.json":
        (tmp_path / newer).write_text('{"format": 2}')
    else:
        with closing(sqlite3.connect(tmp_path / newer)) as database:
            database.execute("PRAGMA user_version = 2")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(phreatic.InputError, match=r"format 2 is newer .* upgrade phreatic"):
        cut_study(**SAMPLE).run(tmp_path, workers=0)
    assert before == {path: path.read_bytes() for path in tmp_path.iterdir()}
