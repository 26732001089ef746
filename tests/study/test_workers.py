"""Real processes, really killed. Points signal through files, so nothing depends on timing."""

import logging
import os
import signal
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

import pytest
from pytest import approx

from phreatic.study.execution import cluster
from phreatic.study.study import Study
from tests.exchange.test_meshes import write_mesh
from tests.study.models import COHESION, CUT, DISCHARGE, FACTOR, cut_study

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")

ROOT = Path(__file__).parents[2]
# With no guard on __main__, as in a notebook. While the file `hold` exists, a point waits.
SCRIPT = """
import os, sys, time
from pathlib import Path
from phreatic.study import report
from phreatic.study.study import Study
from tests.study.models import COHESION, CUT, FACTOR

report._draw = lambda *_: []
folder, main = Path(sys.argv[1]), os.getpid()

def model(strength):
    if strength == 50 and os.getpid() != main and (folder / "hold").exists():
        (folder / f"{os.getpid()}.pid").touch()
        while (folder / "hold").exists():
            time.sleep(0.02)
    return CUT.with_values({COHESION: strength})

study = Study(model=model, outputs=[FACTOR], vary={"strength": range(10, 100, 10)})
study.run(folder / "out", workers=1)
"""


def wait_for(condition):
    for _ in range(6000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise TimeoutError


def is_gone(pid):
    import psutil

    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def plain_model(strength):
    return CUT.with_values({COHESION: strength})


@pytest.mark.slow
def test_the_table_survives_ctrl_c_and_kills(tmp_path, no_figures):
    def held():
        """The study, and its worker once that has reached the fifth point."""
        process = subprocess.Popen(
            [sys.executable, "-c", SCRIPT, str(tmp_path)],
            cwd=ROOT,
            stderr=subprocess.DEVNULL,
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        started.append(process)
        marker = wait_for(lambda: next(tmp_path.glob("*.pid"), None))
        marker.unlink()
        return process, int(marker.stem)

    started = []
    (tmp_path / "hold").touch()
    try:
        for stop in (signal.SIGKILL, signal.SIGINT):
            process, worker = held()
            process.send_signal(stop)
            assert process.wait() == -stop
            wait_for(lambda worker=worker: is_gone(worker))
        assert len((tmp_path / "out" / "unfinished.csv").read_text().splitlines()) == 1 + 4
        process, worker = held()
        os.kill(worker, signal.SIGKILL)
        (tmp_path / "hold").unlink()
        assert process.wait() == 0
    finally:
        for process in started:
            process.kill()
    cut_study(model=plain_model, vary={"strength": range(10, 100, 10)}).run(
        tmp_path / "calm", workers=0
    )
    assert (tmp_path / "out/results.csv").read_bytes() == (
        tmp_path / "calm/results.csv"
    ).read_bytes()


def deadly_study():
    def model(strength):
        if strength == 30:
            os.kill(os.getpid(), signal.SIGKILL)
        print("what a model prints does no harm")  # noqa: T201
        return plain(strength)

    def plain(strength, cut=CUT):
        return cut.with_values({COHESION: strength})

    return cut_study(model=model, vary={"strength": [50, 30, 100]})


def assert_only_the_deadly_point_failed(run):
    with pytest.warns(UserWarning, match="1 of 3 points failed"):
        table = run()
    assert list(table[FACTOR]) == approx([1, float("nan"), 2], nan_ok=True)
    assert "its worker died each time" in table["status"][1]


def test_a_point_that_always_kills_its_worker_is_a_failed_row():
    assert_only_the_deadly_point_failed(lambda: deadly_study().run(workers=2))


@contextmanager
def local_cluster(workers):
    import dask
    from distributed import LocalCluster

    settings = {
        "distributed.scheduler.allowed-failures": 0,
        "distributed.scheduler.http.routes": [],
        "distributed.worker.http.routes": [],
    }
    with (
        dask.config.set(settings),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            worker_dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=100,
        ) as started,
    ):
        yield started.scheduler_address


@pytest.fixture(scope="module")
def scheduler():
    with local_cluster(2) as address:
        yield address


@pytest.mark.slow
def test_the_table_is_the_same_wherever_it_is_solved(dam, tmp_path, scheduler, no_figures):
    study = Study(
        model=dam.with_values(
            {"stability.downstream": {"method": "bishop", "water": "full", "direction": "right"}}
        ),
        outputs=["seepage.full.discharge", "stability.downstream.factor_of_safety"],
        vary={"materials.fill.cohesion": [5, 9], "mesh.size": [2.5, 3, 3.5]},
    )
    places = {"here": {"workers": 0}, "two": {"workers": 2}, "dask": {"scheduler": scheduler}}
    for name, place in places.items():
        assert set(study.run(tmp_path / name, **place)["status"]) == {"ok"}
    assert len({(tmp_path / name / "results.csv").read_bytes() for name in places}) == 1


def test_a_point_that_kills_dask_workers_is_a_failed_row(scheduler):
    assert_only_the_deadly_point_failed(lambda: deadly_study().run(scheduler=scheduler))


def test_a_dask_worker_needs_no_file_of_the_studys(tmp_path, scheduler):
    path, _ = write_mesh(tmp_path)
    study = Study(model=path, outputs=[DISCHARGE], vary={"materials.clay.conductivity": [4e-5]})
    mesh = tmp_path / "layers.msh"
    table = study.run(scheduler=scheduler, progress=lambda *_: mesh.unlink(missing_ok=True))
    assert list(table[DISCHARGE]) == approx([4e-5 * 5 * 2 / 10])


def test_a_scheduler_with_no_worker_is_named(monkeypatch):
    class Stop(logging.Handler):
        def emit(self, record):
            raise KeyboardInterrupt(record.getMessage())

    monkeypatch.setattr(cluster, "_POLL", 0.05)
    monkeypatch.setattr(logging.getLogger("phreatic"), "handlers", [Stop()])
    with local_cluster(0) as address, pytest.raises(KeyboardInterrupt, match="has no worker"):
        cut_study(vary={COHESION: [50]}).run(scheduler=address)
