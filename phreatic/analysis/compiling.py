"""Tell the user why a first run is slow."""

import logging
from collections.abc import Container


def announce_compiling(kinds: Container[str]) -> None:
    """Log a warning if results of these kinds must first wait for the solvers to be compiled."""
    import fem
    import lem

    slopes = "stability" in kinds or "displacement" in kinds
    if (
        (slopes and not lem.is_compiled())
        or ("slice tables" in kinds and not lem.is_compiled(tables=True))
        or ("seepage" in kinds and not fem.is_compiled())
    ):
        message = "compiling the solvers, which happens once and takes about 20 s"
        logging.getLogger("phreatic").warning(message)
