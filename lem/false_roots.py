"""Tell the roots in λ that a polyline's free vertices can contrive from those that are sound."""

import numpy as np

from lem.analysis import JANBU, Analysis, take
from lem.kernels import status
from lem.kernels.compiling import Records
from lem.kernels.records import TENSILE, Surfaces

LEAST_LAMBDA = -0.02
"""Deep water, or level ground, brings a true λ close to zero."""
# Any other root counts if λ is at most so much lower, and F no less than this share of Janbu's.
_BACKWARD = 0.25
_OF_JANBU = 0.99


def false_roots(
    analysis: Analysis, surfaces: Surfaces, outcomes: Records, least_lambda: float = LEAST_LAMBDA
) -> np.ndarray:
    """Which admissible outcomes not to trust.

    A root is sound if its side forces push and lean forward. One that pulls, or leans a little
    backward, is harmless if it gives no less than level side forces do.
    """
    lambda_, is_solved = outcomes["lambda_"], outcomes["status"] == status.ADMISSIBLE
    is_false = is_solved & (lambda_ < least_lambda - _BACKWARD)
    is_odd = (outcomes["kind"] == TENSILE) | (lambda_ < least_lambda)
    if len(odd := np.flatnonzero(is_odd & is_solved & ~is_false)):
        level = analysis.run(take(surfaces, odd), solver=JANBU)["factor"]
        is_false[odd] = ~(outcomes["factor"][odd] >= _OF_JANBU * level)
    return is_false
