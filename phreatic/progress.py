"""How a long piece of work says how far it has come."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext

Progress = Callable[[str, int, int], None]
"""Is told a note, how many parts are done, and how many there are."""


def reporting(
    progress: bool | Progress, *, time_left: bool = False
) -> AbstractContextManager[Progress]:
    """The caller's function; for True a bar on a terminal, and for False nothing."""
    if progress is True:
        from phreatic.cli.terminal import progress_bar

        return progress_bar(time_left=time_left)
    return nullcontext(progress or (lambda *_: None))
