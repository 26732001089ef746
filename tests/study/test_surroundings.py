"""Trouble that comes from the machine, and not from a point."""

import errno
import os
import signal
import subprocess
import sys
import threading

import pytest
from pytest import approx
from threadpoolctl import threadpool_info

from phreatic.cores import worker_count
from phreatic.output import locks
from phreatic.study.execution import processes
from tests.study.models import COHESION, CUT, FACTOR, cut_study


@pytest.mark.parametrize(
    "keys",
    [{"vary": {"c": [50, 100]}}, {"vary": {"c": {"min": 25, "max": 125}}, "target": {FACTOR: 2}}],
)
@pytest.mark.filterwarnings("ignore:1 of . points failed")
def test_a_failed_point_is_tried_again_on_resuming(tmp_path, no_figures, keys):
    def model(c):
        if c == 50:
            (tmp_path / "data.txt").read_text()
        return CUT.with_values({COHESION: c})

    study = cut_study(model=model, **keys)
    assert "FileNotFoundError" in "".join(study.run(tmp_path / "out", workers=0)["status"])
    (tmp_path / "data.txt").touch()
    table = study.run(tmp_path / "out", workers=0)
    assert list(table[FACTOR]) == approx(list(table["c"] / 50))


def test_a_study_runs_and_resumes_where_there_are_no_locks(tmp_path, monkeypatch, no_figures):
    def refuse(_):
        raise OSError(errno.ENOLCK, os.strerror(errno.ENOLCK))

    monkeypatch.setattr(locks, "_lock", refuse)
    study, folder, counts = cut_study(vary={COHESION: [50]}), tmp_path / "a ?#%20é", []
    for _ in range(2):
        with pytest.warns(UserWarning, match="file system with no locks"):
            study.run(folder, workers=0, progress=lambda _, done, __: counts.append(done))
    assert counts == [0, 1, 1]
    assert (folder / "points.sqlite").exists()


@pytest.mark.skipif(not os.path.exists("/proc/self/fd"), reason="looks at the worker through /proc")  # noqa: PTH110
def test_nothing_waits_on_a_workers_input_while_it_imports_or_solves():
    """That is what hangs the import of numpy on Windows."""

    def model(c, main=os.getpid(), cut=CUT):  # noqa: B008
        if os.getpid() != main:
            others = (f for i, f in sys._current_frames().items() if i != threading.get_ident())
            assert [frame.f_code.co_name for frame in others] == ["_end_with"]
            assert os.path.samestat(os.fstat(0), os.stat(os.devnull))  # noqa: PTH116
        return cut.with_values({COHESION: c})

    assert list(cut_study(model=model, vary={"c": [50]}).run(workers=1)["status"]) == ["ok"]


def test_a_worker_has_one_thread_for_all_that_it_does(monkeypatch):
    def model(c, main=os.getpid(), cut=CUT):  # noqa: B008
        if os.getpid() != main:
            assert {pool["num_threads"] for pool in threadpool_info()} == {1}
            assert worker_count(None) == 1
        return cut.with_values({COHESION: c})

    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "PHREATIC_WORKERS"):
        monkeypatch.setenv(name, "2")
    assert list(cut_study(model=model, vary={"c": [50]}).run(workers=1)["status"]) == ["ok"]


def test_a_worker_starts_under_pythonw(monkeypatch):
    """There the study has no standard error to hand on, and Windows has its own flag."""

    def popen(command, **options):
        raise LookupError(options["stderr"], options["creationflags"])

    monkeypatch.setattr(sys, "__stderr__", None)
    monkeypatch.setattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 512, raising=False)
    monkeypatch.setattr(subprocess, "Popen", popen)
    with pytest.raises(LookupError) as caught:
        processes._Worker(b"", None)
    assert caught.value.args == (subprocess.DEVNULL, 512)


@pytest.mark.skipif(not hasattr(signal, "SIGPIPE"), reason="needs SIGPIPE")
def test_a_dead_worker_raises_no_signal_whatever_the_user_has_set():
    heard, worker = [], processes._Worker(b"", processes.queue.SimpleQueue())
    worker.process.kill()
    worker.process.wait()
    before = signal.signal(signal.SIGPIPE, handler := lambda *_: heard.append(1))
    try:
        worker.give([(0, {})])
        worker.end()
        assert (heard, signal.getsignal(signal.SIGPIPE)) == ([], handler)
    finally:
        signal.signal(signal.SIGPIPE, before)
