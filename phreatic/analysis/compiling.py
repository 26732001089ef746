"""Tell the user why the first run is slow."""

import logging
from collections.abc import Iterable

from phreatic.analysis.kinds import KINDS


def announce_compiling(kinds: Iterable[str] = (), *, is_compiled: bool = True) -> None:
    """Log a warning if results of these kinds, or other work, must first wait for compiling."""
    if not (is_compiled and all(KINDS[kind].is_compiled() for kind in kinds)):
        message = "compiling the solvers, which happens once and takes about 20 s"
        logging.getLogger("phreatic").warning(message)
