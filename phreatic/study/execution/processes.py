"""Solve points on this machine.

The standard library's pools run the user's script again in each worker, cannot send a closure, and
cannot tell which point killed a worker. Hence this one.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import cloudpickle
from threadpoolctl import threadpool_limits

from phreatic import cores
from phreatic.errors import AnalysisError, invalid
from phreatic.study.execution.solver import Solver
from phreatic.study.execution.worker import send
from phreatic.study.points import Batch, Outcome, Point

_ATTEMPTS = 3
_THREAD_COUNTS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
    cores.VARIABLE,  # for a run that the user's function makes
)


def packed(solver: Solver) -> bytes:
    try:
        return bytes(cloudpickle.dumps(solver))
    except Exception as error:
        message = f"the function cannot be sent to a worker ({error}); workers=0 needs no sending"
        raise invalid("model", message=message) from error


@contextmanager
def _ignoring_sigpipe() -> Iterator[None]:
    """A user's own gmsh session resets it, and a write to a dead worker would then end Python."""
    if not hasattr(signal, "SIGPIPE") or threading.current_thread() is not threading.main_thread():
        yield
        return
    handler = signal.signal(signal.SIGPIPE, signal.SIG_IGN)
    try:
        yield
    finally:
        signal.signal(signal.SIGPIPE, signal.SIG_IGN if handler is None else handler)


class ThisProcess:
    """No workers, so that a debugger can follow."""

    size = 1

    def __init__(self, solver: Solver) -> None:
        self._solver = solver

    def solve(self, batches: Iterator[Batch]) -> Iterator[tuple[int, Point, Outcome]]:
        import phreatic.analysis.run  # noqa: F401  (only libraries that are loaded can be limited)

        # One thread, as in a worker, or sums could differ in their last digit.
        with threadpool_limits(1):
            for batch in batches:
                yield from ((number, point, self._solver(point)) for number, point in batch)

    def close(self) -> None:
        pass


class _Worker:
    """Its messages go to `inbox`: "" when ready or why not, outcomes, and None when it has died."""

    def __init__(self, solver: bytes, inbox: queue.SimpleQueue[Any]) -> None:
        path = os.pathsep.join(entry or os.curdir for entry in sys.path)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "phreatic.study.execution.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if sys.__stderr__ is None else None,  # as under pythonw
            env={**os.environ, **dict.fromkeys(_THREAD_COUNTS, "1"), "PYTHONPATH": path},
            # Ctrl-C is for the study, which then ends its workers.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.ready = False
        self.waiting: deque[tuple[int, Point]] = deque()
        threading.Thread(target=self._listen, args=(inbox,), daemon=True).start()
        self._send(solver)

    def give(self, batch: Batch) -> None:
        self.waiting.extend(batch)
        self._send([point for _, point in batch])

    def end(self) -> None:
        self.process.kill()
        with _ignoring_sigpipe(), suppress(OSError):
            self.process.stdin.close()  # type: ignore[union-attr]
        self.process.wait()

    def _send(self, message: object) -> None:
        with _ignoring_sigpipe(), suppress(OSError):  # the listener reports a death
            send(self.process.stdin, message)

    def _listen(self, inbox: queue.SimpleQueue[Any]) -> None:
        with suppress(Exception), self.process.stdout as stream:  # type: ignore[union-attr]
            while True:
                inbox.put((self, pickle.load(stream)))
        inbox.put((self, None))


class Processes:
    """Up to `size` workers of one thread each, which start when there is work for them."""

    def __init__(self, solver: Solver, size: int) -> None:
        self.size = size
        self._solver, self._packed = solver, packed(solver)
        self._workers: list[_Worker] = []
        self._inbox: queue.SimpleQueue[tuple[_Worker, Any]] = queue.SimpleQueue()
        self._returned: deque[Batch] = deque()
        self._deaths: Counter[int] = Counter()
        self._false_starts = 0

    def solve(self, batches: Iterator[Batch]) -> Iterator[tuple[int, Point, Outcome]]:
        while self._hand_out(batches):
            try:
                worker, message = self._inbox.get(timeout=1)  # or Windows would not hear Ctrl-C
            except queue.Empty:
                continue
            if isinstance(message, Outcome):
                yield *worker.waiting.popleft(), message
            elif message is None:
                yield from self._remove_dead(worker)
            elif message:
                raise invalid(
                    "model", message=f"a worker cannot load it ({message}); try workers=0"
                )
            else:
                worker.ready, self._false_starts = True, 0

    def close(self) -> None:
        while self._workers:
            self._workers.pop().end()

    def _hand_out(self, batches: Iterator[Batch]) -> bool:
        """Give work to all who can take it, and tell whether any is under way."""
        idle = [worker for worker in self._workers if not worker.waiting]
        while idle or len(self._workers) < self.size:
            if not (batch := self._returned.popleft() if self._returned else next(batches, None)):
                break
            if not idle:
                idle.append(_Worker(self._packed, self._inbox))
                self._workers += idle
            idle.pop(0).give(batch)
        return any(worker.waiting for worker in self._workers)

    def _remove_dead(self, worker: _Worker) -> Iterator[tuple[int, Point, Outcome]]:
        """Take back a dead worker's points, but for one that has killed too many."""
        worker.end()
        self._workers.remove(worker)
        if not worker.ready:
            self._false_starts += 1
            if self._false_starts >= _ATTEMPTS * self.size:
                code = worker.process.returncode
                raise AnalysisError(f"the workers die as they start (exit code {code})")
        elif worker.waiting:
            number = worker.waiting[0][0]
            self._deaths[number] += 1
            if self._deaths[number] >= _ATTEMPTS:
                yield *worker.waiting.popleft(), self._solver.crash()
        if worker.waiting:
            self._returned.append(list(worker.waiting))
