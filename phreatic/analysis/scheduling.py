"""Run independent tasks side by side.

Long tasks run in threads, and so share their meshes and flows. Threads gain only while a solver has
released the interpreter's lock, so where the system can fork, many like tasks go to processes.
Neither way needs a guard for new processes in a user's script.
"""

import threading
from collections.abc import Callable, Hashable, Iterable, Sequence
from contextlib import closing, suppress
from contextvars import copy_context
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any

from phreatic.forking import can_fork, shared_out
from phreatic.progress import Progress, listening

# Windows does not break into an endless wait for Ctrl-C.
_POLL = 0.2  # s
_FEWEST_TO_FORK = 3  # tasks for each process


@dataclass(frozen=True, eq=False)
class Task:
    """`key` is how other tasks name it among their `needs`."""

    key: Hashable
    label: str
    work: Callable[[], Any]
    needs: tuple[Hashable, ...]
    is_long: bool
    """Short tasks are not worth a thread. They run in order, once the long ones are done."""
    is_portable: bool = False
    """It is long, and leaves nothing but what it returns, so another process may do it."""
    keep: Callable[[Any], None] = lambda _: None
    """Takes what `work` returns."""


class _Stopped(BaseException):
    """Ends a thread whose run was interrupted."""


def run_tasks(
    tasks: Sequence[Task], workers: int, progress: Progress, shared: Iterable[object] = ()
) -> None:
    """Each task must come after those that it needs. `progress` is called in this thread alone.

    `shared` holds what a process need not send back. It is read when the threads are done.
    """
    long = [task for task in tasks if task.is_long]
    if workers == 1 or len(long) < 2:
        long = []
    forked = _worth_forking(long)
    threaded = [task for task in long if task not in forked]
    _in_threads(threaded, workers, lambda note, done: progress(note, done, len(tasks)))
    processes = min(workers, len(forked) // _FEWEST_TO_FORK)
    with closing(shared_out([task.work for task in forked], processes, shared)) as finished:
        for done, (index, result) in enumerate(finished, len(threaded)):
            progress(forked[index].label, done, len(tasks))
            forked[index].keep(result)
    rest = [task for task in tasks if not (long and task.is_long)]
    for done, task in enumerate(rest, len(long)):
        progress(task.label, done, len(tasks))
        with listening(partial(_tell, progress, task.label, done, len(tasks))):
            task.keep(task.work())


def _worth_forking(tasks: Sequence[Task]) -> list[Task]:
    """Of those with the same needs, one stays: it prepares, and compiles, what the others share."""
    needed = {key for task in tasks for key in task.needs}
    portable = [task for task in tasks if task.is_portable and task.key not in needed]
    first = {task.needs: task for task in reversed(portable)}
    others = [task for task in portable if first[task.needs] is not task]
    return others if len(others) >= 2 * _FEWEST_TO_FORK and can_fork() else []


def _tell(progress: Progress, label: str, done: int, total: int, note: str) -> None:
    progress(f"{label}: {note}", done, total)


def _in_threads(tasks: list[Task], workers: int, report: Callable[[str, int], None]) -> None:
    events: SimpleQueue[str | Task | BaseException] = SimpleQueue()
    stop = threading.Event()
    unfinished, needed = {task.key for task in tasks}, {key for one in tasks for key in one.needs}
    # What others need goes first, so that no thread is left to wait for it at the end.
    waiting = sorted(tasks, key=lambda task: task.key not in needed)
    try:
        while unfinished:
            done = len(tasks) - len(unfinished)
            room = workers - (len(unfinished) - len(waiting))
            for task in [one for one in waiting if unfinished.isdisjoint(one.needs)][:room]:
                waiting.remove(task)
                report(task.label, done)
                arguments = (_work, task, events, stop)
                threading.Thread(target=copy_context().run, args=arguments, daemon=True).start()
            with suppress(Empty):
                match events.get(timeout=_POLL):
                    case str(note):
                        report(note, done)
                    case Task(key=key):
                        unfinished.remove(key)
                    case error:
                        raise error
    finally:
        stop.set()


def _work(
    task: Task, events: "SimpleQueue[str | Task | BaseException]", stop: threading.Event
) -> None:
    def listen(note: str) -> None:
        if stop.is_set():
            raise _Stopped
        events.put(f"{task.label}: {note}")

    try:
        with listening(listen):
            task.keep(task.work())
    except BaseException as error:
        events.put(error)
    else:
        events.put(task)
