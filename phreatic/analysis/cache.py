"""Work that need not be done again."""

import threading
from collections import OrderedDict, defaultdict
from collections.abc import Callable, Hashable, Iterator
from typing import Any, TypeVar

T = TypeVar("T")

_UNKNOWN = object()


class _Entry:
    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.value: Any = _UNKNOWN


class Cache:
    """The latest few results of each stage, by all that went into them.

    New strengths thus find their heads here, and new conductivities their mesh.
    """

    def __init__(self, size: int = 8) -> None:
        self._size, self._lock = size, threading.Lock()
        self._stages: defaultdict[str, OrderedDict[Hashable, _Entry]] = defaultdict(OrderedDict)

    def __reduce__(self) -> tuple[type["Cache"], tuple[int]]:
        """Another process starts with an empty one."""
        return Cache, (self._size,)

    def contents(self) -> Iterator[Any]:
        """Every result that it holds."""
        return (entry.value for stage in self._stages.values() for entry in stage.values())

    def get(self, stage: str, key: Hashable, compute: Callable[[], T]) -> T:
        """The stored result, or a new one. A failure is stored too, and raised again.

        A thread that asks for what another is computing waits for it.
        """
        with self._lock:
            entries = self._stages[stage]
            entry = entries.setdefault(key, _Entry())
            entries.move_to_end(key)
            if len(entries) > self._size:
                entries.popitem(last=False)
        with entry.lock:
            if entry.value is _UNKNOWN:
                try:
                    entry.value = compute()
                except Exception as error:
                    entry.value = error
        if isinstance(entry.value, Exception):
            raise entry.value.with_traceback(None)  # or each raising would add its frames
        return entry.value  # type: ignore[no-any-return]
