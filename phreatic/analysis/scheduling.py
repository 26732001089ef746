"""Run independent tasks side by side.

They run in threads, since the solvers, gmsh and SuperLU all release the interpreter's lock. So the
tasks share their meshes and flows, and a script or a notebook needs no guard for new processes.
"""

import threading
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from contextvars import copy_context
from dataclasses import dataclass
from functools import partial
from queue import Empty, SimpleQueue

from phreatic.progress import Progress, listening

# Windows does not break into an endless wait for Ctrl-C.
_POLL = 0.2  # s


@dataclass(frozen=True, eq=False)
class Task:
    """`key` is how other tasks name it among their `needs`."""

    key: Hashable
    label: str
    work: Callable[[], None]
    needs: tuple[Hashable, ...]
    is_long: bool
    """Short tasks are not worth a thread. They run in order, once the long ones are done."""


class _Stopped(BaseException):
    """Ends a thread whose run was interrupted."""


def run_tasks(tasks: Sequence[Task], workers: int, progress: Progress) -> None:
    """Each task must come after those that it needs. `progress` is called in this thread alone."""
    long = [task for task in tasks if task.is_long]
    if workers == 1 or len(long) < 2:
        long = []
    _in_threads(long, workers, lambda note, done: progress(note, done, len(tasks)))
    rest = [task for task in tasks if not (long and task.is_long)]
    for done, task in enumerate(rest, len(long)):
        progress(task.label, done, len(tasks))
        with listening(partial(_tell, progress, task.label, done, len(tasks))):
            task.work()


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
            task.work()
    except BaseException as error:
        events.put(error)
    else:
        events.put(task)
