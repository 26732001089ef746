"""Shear strength in plane strain, divided by a trial factor.

With p the centre of Mohr's circle of effective stress and R its radius, each line of an envelope
asks for R ≤ c cos φ + p sin φ.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from meshing.mesh import Floats, Mask


@dataclass(frozen=True, eq=False)
class Strength:
    """Of m triangles, each with three points and up to k lines."""

    cohesion: Floats
    """(m, 3, k), infinite for a line that is absent."""
    friction: Floats
    """(m, k) tan φ."""
    dilation: Floats
    """(m,) tan ψ."""
    tension: Floats
    """(m,) the cut-off, which may be infinite."""
    davis: bool
    excess: Floats
    """(m, k) how far a curved envelope rises above each line."""

    @property
    def is_associated(self) -> Mask:
        """(m,) where the dilation is as great as the friction, or is allowed for as Davis did."""
        return (self.dilation >= self.friction.max(axis=1) - 1e-9) | self.davis

    def at(self, weights: Floats) -> Self:
        """The strength at three other points, given by their positive barycentric coordinates."""
        return replace(self, cohesion=np.einsum("ij,mjk->mik", weights, self.cohesion))

    def enclosing(self) -> Self:
        """With each chord of a curved envelope moved out until it is a tangent."""
        return replace(self, cohesion=self.cohesion + self.excess[:, None])

    def share(self, factor: float) -> Floats:
        """(m, k) what multiplies c and tan φ: one over the factor, times any ratio of Davis's."""
        share = np.full(self.friction.shape, 1 / factor)
        if self.davis:
            phi = np.arctan(self.friction / factor)
            psi = np.minimum(np.arctan(self.dilation / factor)[:, None], phi)
            share *= np.cos(phi) * np.cos(psi) / (1 - np.sin(phi) * np.sin(psi))
        return share

    def lines(self, factor: float) -> tuple[Floats, Floats]:
        """c cos φ and sin φ of the reduced strength, each (3m, k)."""
        share = self.share(factor)
        cosine = 1 / np.hypot(1, share * self.friction)
        intercept = self.cohesion * (share * cosine)[:, None]
        slope = np.repeat(share * self.friction * cosine, 3, axis=0)
        return intercept.reshape(slope.shape), slope
