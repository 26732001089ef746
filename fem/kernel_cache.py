"""A cache of compiled code that a damaged file or a full disk cannot break.

`lem` has the same, as neither engine may import the other.
"""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any, TypeVar

from numba import njit
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

Function = TypeVar("Function", bound=Callable[..., Any])

# Nothing compiled allocates, so numba's reference counting (_nrt) would only cost time.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def cached(function: Function) -> Function:
    """Compile and cache a function that Python calls. It releases the interpreter's lock."""
    try:
        return with_checked_cache(njit(cache=True, nogil=True, **_OPTIONS)(function))
    except RuntimeError:  # there is nowhere to write a cache
        return njit(nogil=True, **_OPTIONS)(function)


def inlined(function: Function) -> Function:
    """Compile a small function into the kernels that call it."""
    return njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function)


def with_checked_cache(dispatcher: Any) -> Any:
    """numba has no public way to do this, so a version with other insides keeps its own cache."""
    with suppress(AttributeError):
        cache = dispatcher._cache
        cache._cache_file = _CheckedFile(cache._cache_file)
        cache.load_overload = partial(_load, cache._load_overload)
    return dispatcher


def _load(load: Callable[[Any, Any], Any], signature: Any, context: Any) -> Any:
    """numba would first import all that it can compile, which takes half a second."""
    rtsys.initialize(context)
    return load(signature, context)


class _CheckedFile:
    """Each entry has a checksum, since damaged machine code would load and then crash."""

    def __init__(self, file: Any) -> None:
        self._file, self.flush = file, file.flush

    def load(self, key: object) -> Any:
        """None makes numba compile the function again."""
        try:
            if entry := self._file.load(key):
                checksum, code = entry
                return pickle.loads(code) if hashlib.sha256(code).digest() == checksum else None
        except Exception:  # unpickling a damaged file may raise anything
            with suppress(OSError):
                self.flush()
        return None

    def save(self, key: object, data: object) -> None:
        code = dumps(data)
        with suppress(Exception):  # the code is in memory, and the next run can compile it again
            self._file.save(key, (hashlib.sha256(code).digest(), code))
