"""Share work among forked processes, since threads cannot run Python side by side."""

import gc
import io
import multiprocessing
import os
import pickle
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import chain
from multiprocessing.connection import Connection, wait
from typing import Any, TypeVar

T = TypeVar("T")

_PATIENCE = 60  # seconds with no word from any child, beyond twice the time of this one's share
_MOST_TICKETS = 256  # each is a byte


def shared_out(
    tasks: Sequence[Callable[[], T]], processes: int, shared: Iterable[object] = ()
) -> Generator[tuple[int, T], None, None]:
    """Each task's index and result, in any order. What a child leaves undone is done here.

    This process takes the first task, and the others go in order to whichever process is free.
    Results come back as copies, but for any part of them that is one of the `shared` objects.
    """
    left = dict(enumerate(tasks))
    count = min(processes, len(tasks)) if can_fork() else 1
    if count > 1:
        with ExitStack() as stack:
            known, began = {id(thing): thing for thing in shared}, time.monotonic()
            queue = _queue(stack, range(count, len(tasks)))
            started = (
                _start(stack, _messages(tasks, chain([first], queue), known))
                for first in range(1, count)
            )
            pipes = [pipe for pipe in started if pipe]
            for index in chain([0], queue):
                yield index, left.pop(index)()
                yield from _received(pipes, left, known, 0)
            yield from _received(pipes, left, known, _PATIENCE + 2 * (time.monotonic() - began))
    for index, task in left.items():
        yield index, task()


def can_fork() -> bool:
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


def _messages(
    tasks: Sequence[Callable[[], Any]], indices: Iterator[int], known: dict[int, object]
) -> Iterator[bytes]:
    """A fork keeps each object at its address, so that can stand for it."""

    class Pickler(pickle.Pickler):
        def persistent_id(self, thing: object) -> int | None:
            return id(thing) if id(thing) in known else None

    for index in indices:
        Pickler(message := io.BytesIO()).dump((index, tasks[index]()))
        yield message.getvalue()


def _start(stack: ExitStack, messages: Iterator[bytes]) -> Connection | None:
    ours, theirs = multiprocessing.Pipe(duplex=False)
    stack.enter_context(ours)
    child = multiprocessing.get_context("fork").Process(target=_work, args=(messages, ours, theirs))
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
    pipes: list[Connection], left: dict[int, Any], known: dict[int, object], patience: float
) -> Iterator[tuple[int, Any]]:
    """What the children have sent, or send within `patience` seconds of their last message."""

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, address: int) -> object:
            return known[address]

    while left and pipes and (ready := wait(pipes, patience)):
        for pipe in [one for one in pipes if one in ready]:
            try:
                index, result = Unpickler(io.BytesIO(pipe.recv_bytes())).load()
            except (EOFError, OSError):
                pipes.remove(pipe)
            else:
                del left[index]
                yield index, result


def _work(messages: Iterator[bytes], ours: Connection, theirs: Connection) -> None:
    """It fails in silence, as the parent then meets the same error and reports it."""
    try:
        parent = os.getppid()
        ours.close()  # so that sending fails if the parent has died
        gc.freeze()  # a collection would copy every page of the parent's objects
        with ThreadPoolExecutor(1) as sender:  # the parent reads only between its own tasks
            for message in messages:
                sender.submit(theirs.send_bytes, message)
                if os.getppid() != parent:
                    break
    finally:
        os._exit(0)
