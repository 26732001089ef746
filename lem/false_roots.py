"""Tell the roots in λ that the corners of a surface can contrive from those that are sound."""

import numpy as np

from lem.analysis import JANBU, Analysis, take
from lem.kernels import status
from lem.kernels.compiling import Records
from lem.kernels.records import TENSILE, Surfaces

COMPOSITE = 0.1
"""A circle that follows rock for over this share of its length is judged as a polyline is."""
LEAST_LAMBDA = -0.02
"""Deep water, or level ground, brings a true λ close to zero."""
# A compressive root may have λ so much lower, and a tensile one must have it so much higher.
_BACKWARD = 0.25
_STEEP = 0.5
_OF_JANBU = 0.99
_PLANE = 1e-6  # on which the factor does not depend on λ


def false_roots(
    analysis: Analysis, surfaces: Surfaces, outcomes: Records, least_lambda: float = LEAST_LAMBDA
) -> np.ndarray:
    """Which admissible outcomes not to trust.

    A root is sound if its side forces push and lean forward. One that leans a little backward,
    or pulls as on a steep face, is harmless if it gives no less than level side forces do.
    """
    lambda_, is_solved = outcomes["lambda_"], outcomes["status"] == status.ADMISSIBLE
    is_solved &= (surfaces.radii == 0) | (outcomes["straight"] > COMPOSITE)
    pulls, leans_back = outcomes["kind"] == TENSILE, lambda_ < least_lambda
    is_false = (pulls | leans_back) & is_solved
    if len(odd := np.flatnonzero(is_false)):
        ratio = outcomes["factor"][odd] / analysis.run(take(surfaces, odd), solver=JANBU)["factor"]
        is_near = lambda_[odd] >= least_lambda + np.where(pulls[odd], _STEEP, -_BACKWARD)
        is_false[odd] = ~((is_near & (ratio >= _OF_JANBU)) | (np.abs(ratio - 1) <= _PLANE))
    return is_false


def has_false_root(analysis: Analysis, surface: Surfaces, outcome: Records) -> bool:
    """The same for a batch of one. Reinforcement can rightly lean the side forces backward."""
    if not analysis.method.is_rigorous or analysis.slope.reinforcement:
        return False
    return bool(false_roots(analysis, surface, outcome)[0])
