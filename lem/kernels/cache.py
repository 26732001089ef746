"""A cache of compiled code that a damaged file or a full disk cannot break."""

import hashlib
import pickle
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import Any

from numba.core.runtime import rtsys
from numba.core.serialize import dumps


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
