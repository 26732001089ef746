"""Share the compiling of the first run between two cores."""

import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

# Collecting garbage would take 7 % of the compiling.
_SCRIPT = """
import gc, sys
gc.disable()
sys.path[:] = sys.argv[1:]
import lem.readiness
lem.readiness.compile_slices()
"""


@contextmanager
def compiling_slices() -> Iterator[Callable[[], None]]:
    """Compile the largest kernel in another process. Call what this gives before using that kernel.

    numba compiles one function at a time in a process. If the other process fails, this one
    compiles the kernel itself.
    """
    from lem import readiness

    is_needed = not readiness.is_compiled() and readiness.has_cache()
    if not (process := _start() if is_needed else None):
        yield lambda: None
        return

    def wait() -> None:
        if process.poll() is None:
            readiness.compile_searches()
            process.wait()

    try:
        yield wait
    finally:
        process.kill()
        process.wait()


def _start() -> "subprocess.Popen[bytes] | None":
    if not Path(sys.executable or "").name.lower().startswith("python"):  # a host program
        return None
    quiet = subprocess.DEVNULL
    try:
        command = [sys.executable, "-c", _SCRIPT, *map(str, sys.path)]
        return subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet)
    except OSError:
        return None
