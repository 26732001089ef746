"""Share work among forked processes. matplotlib cannot draw on several threads."""

import gc
import multiprocessing
import os
import pickle
import sys
import threading
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import chain
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

T = TypeVar("T")

_PATIENCE = 60  # seconds with no word from any child, once this process has nothing left to take
_MOST_TICKETS = 256  # each is a byte


def shared_out(
    tasks: Sequence[Callable[[], T]], processes: int
) -> Generator[tuple[int, T], None, None]:
    """Each task's index and result, in any order. What a child leaves undone is done here.

    This process takes the first task, and the others go in order to whichever process is free.
    """
    left = dict(enumerate(tasks))
    count = min(processes, len(tasks)) if _can_fork() else 1
    if count > 1:
        with ExitStack() as stack:
            queue = _queue(stack, range(count, len(tasks)))
            started = [_start(stack, tasks, chain([first], queue)) for first in range(1, count)]
            pipes = [pipe for pipe in started if pipe]
            for index in chain([0], queue):
                yield index, left.pop(index)()
                yield from _received(pipes, left, 0)
            yield from _received(pipes, left, _PATIENCE)
    for index, task in left.items():
        yield index, task()


def _can_fork() -> bool:
    """Elsewhere a fork is unsafe, or starting a process costs more than it saves."""
    is_main = threading.current_thread() is threading.main_thread()
    return sys.platform == "linux" and is_main and not multiprocessing.current_process().daemon


def _queue(stack: ExitStack, indices: range) -> Iterator[int]:
    """Gives each index to one process only. A pipe needs no lock, which a dead child might hold."""
    tickets, filling = os.pipe()
    stack.callback(os.close, tickets)
    os.write(filling, bytes(range(min(len(indices), _MOST_TICKETS))))
    os.close(filling)
    taken = iter(lambda: os.read(tickets, 1), b"")
    return (index for (ticket,) in taken for index in indices[ticket::_MOST_TICKETS])


def _start(
    stack: ExitStack, tasks: Sequence[Callable[[], Any]], indices: Iterator[int]
) -> Connection | None:
    ours, theirs = multiprocessing.Pipe(duplex=False)
    stack.enter_context(ours)
    arguments = (tasks, indices, ours, theirs)
    child = multiprocessing.get_context("fork").Process(target=_work, args=arguments)
    # Python warns of other threads, such as a progress bar's. The child takes none of their locks.
    with theirs, warnings.catch_warnings(action="ignore", category=DeprecationWarning):
        try:
            child.start()
        except OSError:
            return None
    stack.callback(child.join)
    stack.callback(child.kill)
    return ours


def _received(
    pipes: list[Connection], left: dict[int, Any], patience: float
) -> Iterator[tuple[int, Any]]:
    """What the children have sent, or send within `patience` seconds of their last message."""
    while left and pipes and (ready := wait(pipes, patience)):
        for pipe in [one for one in pipes if one in ready]:
            try:
                index, result = pipe.recv()
            except (EOFError, OSError):
                pipes.remove(pipe)
            else:
                del left[index]
                yield index, result


def _work(
    tasks: Sequence[Callable[[], Any]], indices: Iterator[int], ours: Connection, theirs: Connection
) -> None:
    """It fails in silence, as the parent then meets the same error and reports it."""
    try:
        parent = os.getppid()
        ours.close()  # so that sending fails if the parent has died
        gc.freeze()  # a collection would copy every page of the parent's objects
        with ThreadPoolExecutor(1) as sender:  # the parent reads only between its own tasks
            for index in indices:
                sender.submit(theirs.send_bytes, pickle.dumps((index, tasks[index]())))
                if os.getppid() != parent:
                    break
    finally:
        os._exit(0)
