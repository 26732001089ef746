"""A worker solves the newest job, and can be stopped or crash with nothing lost."""

import json
import tomllib

import pytest

import phreatic
from phreatic.app.solving import solver as solver_module
from phreatic.app.solving.jobs import Jobs
from phreatic.app.solving.solver import Solver
from tests.models import DAM

FALLING = DAM.replace("void_ratio", "specific_yield = 0.1\nvoid_ratio").replace(
    '{ seepage = "full" }', '"falling"'
)
FALLING += """
[seepage.falling]
initial = "full"
pool = [[0, 8], ["20 d", 2]]
times = ["1 d", "20 d", "60 d"]
"""
ENDLESS = FALLING.replace('"60 d"', ", ".join(f'"{day} d"' for day in range(21, 900)))
ENDLESS = ENDLESS.replace("size = 1.5", "size = 0.25")


def job(folder, text, **keys):
    place = {"root": str(folder.resolve()), "path": str(folder.resolve() / "dam.toml")}
    return {"do": "case", "text": text, "variant": "", "case": "", "step": None} | place | keys


def last(lines):
    return json.loads(list(lines)[-1])


def until_solving(lines):
    assert any(b'"progress":"falling' in line for line in lines)
    return lines


def test_each_time_shows_its_own_surface_and_heads(tmp_path):
    results = phreatic.Model(**tomllib.loads(FALLING)).run()
    history, jobs = results.stability["downstream"].history, Jobs(lambda *_: None)
    for step, state in enumerate(results.seepage["falling"].steps):
        answer = jobs.do(job(tmp_path, FALLING, step=step))
        assert answer["slide"]["factor"] == pytest.approx(history[step].factor_of_safety)
        assert answer["field"]["head"] == pytest.approx(state.field.head, abs=1e-4)
    worst = jobs.do(job(tmp_path, FALLING))
    assert worst["times"] == ["1 d", "20 d", "60 d"]
    assert worst["slide"]["factor"] == min(worst["history"]) == worst["history"][worst["step"]]


def test_the_forces_that_are_shown_on_a_slice_balance(tmp_path):
    for one in Jobs(lambda *_: None).do(job(tmp_path, DAM))["slide"]["slices"]:
        totals = [sum(force["vector"][axis] for force in one["forces"]) for axis in (0, 1)]
        assert totals == pytest.approx([0, 0], abs=1e-3)


def test_a_failed_analysis_is_shown_with_its_reason(tmp_path):
    answer = Jobs(lambda *_: None).do(job(tmp_path, DAM.replace("radius = 21", "radius = 2")))
    assert answer["rows"][0]["verdict"] == "failed" and answer["rows"][0]["note"]
    assert "slide" not in answer and answer["water"]


@pytest.mark.slow
def test_long_work_gives_way_to_newer_work_to_stop_and_to_a_crash(tmp_path, dam, monkeypatch):
    monkeypatch.setattr(solver_module, "_LONG_STEP", 0.1)
    solver, factor = Solver(warm=False), dam.run().stability["downstream"].factor_of_safety
    try:
        older = until_solving(solver.solve(job(tmp_path, ENDLESS)))
        newer = solver.solve(job(tmp_path, DAM))
        assert last(older) == {"cancelled": True}
        assert last(newer)["answer"]["slide"]["factor"] == pytest.approx(factor)

        crashing = until_solving(solver.solve(job(tmp_path, ENDLESS)))
        solver._worker.process.kill()
        assert "crashed" in last(crashing)["error"]

        stopped = solver.solve(job(tmp_path, ENDLESS))
        process = solver._worker.process
        solver.stop()
        assert last(stopped) == {"cancelled": True} and process.poll() is not None
    finally:
        solver.stop()


def test_a_limit_analysis_shows_its_factor(tmp_path):
    text = DAM.partition("[stability")[0] + '[stability.dry]\nmethod = "limit-analysis"\n'
    text += "finite_elements = { tolerance = 0.1 }\n"
    result = phreatic.Model(**tomllib.loads(text)).run().stability["dry"]
    answer = Jobs(lambda *_: None).do(job(tmp_path, text))
    assert answer["slide"]["factor"] == pytest.approx(result.factor_of_safety)
