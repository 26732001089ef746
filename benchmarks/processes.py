"""What every measured process runs under."""

import os
import sys

_THREADS = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")


def environment(**changes: str) -> dict[str, str]:
    """One thread, and cached bytecode, as an installed package has."""
    kept = {key: value for key, value in os.environ.items() if key != "PYTHONDONTWRITEBYTECODE"}
    return kept | dict.fromkeys(_THREADS, "1") | changes


def megabytes(peak: int) -> float:
    """From `ru_maxrss`, whose unit depends on the system."""
    return peak / (2**20 if sys.platform == "darwin" else 2**10)
