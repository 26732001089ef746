"""Analyses that run side by side give what they give one by one."""

import multiprocessing
import os
import sys
import threading
import tomllib
from functools import partial

import pytest

import phreatic
from phreatic.analysis.cache import Cache
from phreatic.analysis.scheduling import Task, run_tasks
from phreatic.progress import tell
from tests.models import DAM

MORE = """
[seepage.half]
pool = 4
[stability.search]
method = ["bishop", "spencer", "janbu"]
water = ["full", "half"]
[stability.nowhere]
surface = { center = [500, 20], radius = 1 }
[variants.built]
[variants.weak]
materials.fill.cohesion = 2
"""

forks = pytest.mark.skipif(sys.platform != "linux", reason="only there are tasks forked")


def task(key, work, *needs):
    return Task(key, key, work, needs, is_long=True)


def portable(key, work, kept):
    return Task(key, key, work, (), True, is_portable=True, keep=partial(kept.__setitem__, key))


def test_any_number_of_workers_gives_the_same_document():
    model, threads = phreatic.Model(**tomllib.loads(DAM + MORE)), set()
    alone = model.run(workers=1)
    together = model.run(workers=5, progress=lambda *_: threads.add(threading.current_thread()))
    assert repr(together.to_dict()) == repr(alone.to_dict())
    assert len(together.failures) == 2
    assert threads == {threading.current_thread()}
    for name, result in together.variants["weak"].stability.items():
        assert result.slices.equals(alone.variants["weak"].stability[name].slices)
        assert result._details().model is together.variants["weak"].model


@forks
def test_of_many_like_tasks_the_first_stays_and_some_go_to_a_process():
    large, kept, notes = bytearray(9), {}, []
    tasks = [portable(key, lambda: (os.getpid(), large), kept) for key in "abcdefg"]
    run_tasks(tasks, 2, lambda note, done, _: notes.append((note, done)), [large])
    assert kept["a"][0] == os.getpid() != kept["c"][0]
    assert all(thing is large for _, thing in kept.values())
    assert sorted(note for note, _ in notes) == sorted(kept) == list("abcdefg")
    assert [done for _, done in notes] == list(range(7))


@forks
def test_an_interruption_leaves_no_process():
    def interrupt(_note, done, _total):
        if done:
            raise KeyboardInterrupt

    def work():
        threading.Event().wait(0 if os.getpid() == parent else 100)

    parent, before = os.getpid(), multiprocessing.active_children()
    with pytest.raises(KeyboardInterrupt):
        run_tasks([portable(key, work, {}) for key in "abcdefg"], 2, interrupt)
    assert set(multiprocessing.active_children()) <= set(before)


def test_tasks_overlap_but_wait_for_what_they_need():
    both, order, notes = threading.Barrier(2, timeout=30), [], []

    def meet():
        both.wait()
        tell("met")
        order.append("met")

    tasks = [task("a", meet), task("c", lambda: order.append("c"), "a", "b"), task("b", meet)]
    run_tasks(tasks, 3, lambda *told: notes.append(told))
    assert order == ["met", "met", "c"]
    assert notes[:2] == [("a", 0, 3), ("b", 0, 3)]
    assert {"a: met", "b: met"} < {note for note, _, _ in notes}


def test_what_others_need_starts_first():
    notes, links = [], {"a": (), "b": (), "c": (), "d": ("c",)}
    tasks = [task(key, lambda: None, *needs) for key, needs in links.items()]
    run_tasks(tasks, 2, lambda note, *_: notes.append(note))
    assert notes[:2] == ["c", "a"]


def test_an_interruption_starts_nothing_more():
    def interrupt():
        raise KeyboardInterrupt

    started = []
    with pytest.raises(KeyboardInterrupt):
        run_tasks([task("a", interrupt), task("b", lambda: started.append(1), "a")], 2, print)
    assert not started


def test_work_that_two_threads_want_is_done_once():
    cache, both, calls = Cache(), threading.Barrier(2, timeout=30), []

    def want():
        both.wait()
        cache.get("mesh", 1, lambda: calls.append(threading.Event().wait(0.02)))

    run_tasks([task("a", want), task("b", want)], 2, lambda *_: None)
    assert len(calls) == 1


@pytest.mark.parametrize(("given", "variable"), [(0, ""), (1.5, ""), (None, "many"), (None, "0")])
def test_an_impossible_number_of_workers_is_named(given, variable, monkeypatch):
    monkeypatch.setenv("PHREATIC_WORKERS", variable)
    with pytest.raises(phreatic.InputError, match=r"(?i)workers: must be a whole number"):
        phreatic.Model(**tomllib.loads(DAM)).run(workers=given)
