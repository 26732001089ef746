"""Keeps a worker process warm, and gives it the newest job.

A worker drops its job at the next step once a newer one has come. One that is deep in a long step
is killed, and so is one that is told to stop. Nothing of the user's is in it.
"""

import json
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

_LONG_STEP = 3.0  # s: about what a new worker costs
_TICK = 0.5  # s

_Reply = tuple[bool, bytes]
"""Whether it is a job's last, and a line of JSON."""


def _last(**message: Any) -> _Reply:
    return True, json.dumps(message).encode() + b"\n"


class _Worker:
    def __init__(self, *, warm: bool) -> None:
        path = os.pathsep.join(entry or os.curdir for entry in sys.path)
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "phreatic.app.solving.worker", *["--warm"] * warm],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={**os.environ, "PYTHONPATH": path},
            # Ctrl-C is for the server, which then ends its workers.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self.running: tuple[int, float] | None = None
        """The number of its job, and when that last made a step."""
        self.note = _last(progress="starting the solver")[1]
        """What it is doing, while it has not yet begun any job."""
        self._listener: tuple[int, queue.SimpleQueue[_Reply]] = (0, queue.SimpleQueue())
        self._outbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        for task in (self._read, self._write):
            threading.Thread(target=task, daemon=True).start()

    def give(self, number: int, job: dict[str, Any], replies: queue.SimpleQueue[_Reply]) -> None:
        self._listener = number, replies
        self._outbox.put(json.dumps([number, job]).encode() + b"\n")

    def end(self) -> None:
        self._listener = 0, queue.SimpleQueue()
        self._outbox.put(b"")
        if sys.platform != "win32" and self.process.returncode is None:
            with suppress(OSError):  # with any processes that it has forked
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()
        self.process.wait()

    def _write(self) -> None:
        assert self.process.stdin
        with suppress(OSError), self.process.stdin as stream:
            while line := self._outbox.get():
                stream.write(line)
                stream.flush()

    def _read(self) -> None:
        assert self.process.stdout
        with self.process.stdout as stream:
            for line in (line for line in stream if line.endswith(b"\n")):
                digits, mark, body = line.split(b" ", 2)
                number, is_last = int(digits), mark == b"last"
                self.note = b"\n" if number else body
                self.running = (number, time.monotonic()) if number and not is_last else None
                wanted, replies = self._listener
                if number == wanted:
                    replies.put((is_last, body))
        reason = f"the solver crashed (exit code {self.process.wait()}); your model is safe"
        self._listener[1].put(_last(error=reason))


class Solver:
    """With `warm`, a new worker solves a small model first, so that the user's is quick."""

    def __init__(self, *, warm: bool) -> None:
        self._warm = warm
        self._lock = threading.Lock()
        self._worker: _Worker | None = None
        self._number = 0
        self._replies: queue.SimpleQueue[_Reply] = queue.SimpleQueue()

    def start(self) -> None:
        with self._lock:
            self._alive()

    def solve(self, job: dict[str, Any]) -> Iterator[bytes]:
        """Lines of JSON: progress, and last an answer, an error, or that it was cancelled."""
        with self._lock:
            self._replies.put(_last(cancelled=True))
            self._number, self._replies = self._number + 1, queue.SimpleQueue()
            self._alive().give(self._number, job, self._replies)
            return self._follow(self._number, job, self._replies)

    def stop(self) -> None:
        """End the job that is running, at once."""
        with self._lock:
            self._number += 1
            self._replies.put(_last(cancelled=True))
            self._end()

    def _follow(
        self, number: int, job: dict[str, Any], replies: queue.SimpleQueue[_Reply]
    ) -> Iterator[bytes]:
        is_last = False
        while not is_last:
            try:
                is_last, line = replies.get(timeout=_TICK)
            except queue.Empty:
                line = self._hurry(number, job)
            yield line

    def _hurry(self, number: int, job: dict[str, Any]) -> bytes:
        """Replace a worker that an older job holds up. Gives a line that keeps the stream alive."""
        with self._lock:
            if number != self._number or not self._worker:
                return b"\n"
            older, since = self._worker.running or (number, 0.0)
            if older != number and time.monotonic() - since > _LONG_STEP:
                self._end()
                self._alive().give(number, job, self._replies)
                return b"\n"
            return self._worker.note

    def _alive(self) -> _Worker:
        if self._worker is None or self._worker.process.poll() is not None:
            self._end()
            self._worker = _Worker(warm=self._warm)
        return self._worker

    def _end(self) -> None:
        if self._worker:
            self._worker.end()
        self._worker = None
