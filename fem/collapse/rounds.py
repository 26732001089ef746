"""Both bounds on one mesh, and what they say about where it is too coarse."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fem.collapse.body import Body
from fem.collapse.conic import Trial
from fem.collapse.elements import Elements
from fem.collapse.problem import Point
from fem.collapse.roots import Root
from meshing.mesh import Floats, Mask

_DEEP_ENOUGH = 0.85  # of the least depth
_FINEST_DETAIL = 0.01  # of the height: smaller triangles are taken to fit the fields


@dataclass(frozen=True, eq=False)
class Round:
    """Both bounds on one mesh, as estimates."""

    elements: Elements
    lower: Root
    upper: Root
    crumb: Point | None = None
    """Where a finer mesh showed that a very small piece of soil is weaker than the rest."""

    @property
    def body(self) -> Body:
        return self.elements.body

    @property
    def gap(self) -> float:
        """In the goal's unknown. It is 0 if both are past the same end of its range."""
        low, high = self.lower.estimate, self.upper.estimate
        return 0.0 if low == high else high - max(low, self.lower.goal.least)

    @property
    def velocities(self) -> Floats:
        """The mechanism, at the six-node triangles' nodes."""
        return self.elements.at_nodes(self.upper.trial.multipliers * self.elements.row_scale)

    @cached_property
    def unresolved(self) -> Mask:
        """(m,) triangles that hide a wet or weak spot from the lower bound."""
        safe, body = self.lower.trial, self.body
        if not math.isfinite(self.lower.estimate + safe.margin):
            return np.zeros(len(body.areas), dtype=bool)
        # Stresses with no margin exceed even the linear fields' strength, and that is no fault.
        stresses = safe.stresses.copy()
        radii = np.full(len(stresses), np.inf)
        lines = safe.lines
        np.minimum.at(radii, lines.point, lines.intercept + lines.slope * stresses[lines.point, 0])
        stresses[:, 1:] *= np.clip(radii / (np.hypot(*stresses[:, 1:].T) + 1e-30), 0, 1)[:, None]
        is_large = body.lengths[body.mesh.edge_of].max(axis=1) > _FINEST_DETAIL
        return is_large & body.overstressed(stresses, safe.factor)

    @property
    def overstressed_at(self) -> Point | None:
        """The middle of the largest triangle that is unresolved."""
        if not self.unresolved.any():
            return None
        x, y = self.body.mesh.corners[(self.unresolved * self.body.areas).argmax()].mean(axis=0)
        return float(x), float(y)

    @cached_property
    def weakest(self) -> Point:
        """The corner of a triangle at which the lower bound is held down most."""
        x, y = self.body.mesh.corners.reshape(-1, 2)[flow_of(self.lower.trial).argmax()].tolist()
        return x, y

    def is_pinched(self, before: float) -> bool:
        """Whether a very small place holds the lower bound down, and is not just its mechanism.

        Args:
            before: the lower estimate on the last mesh.
        """
        body = self.body
        reach = np.linalg.norm(body.mesh.corners - self.weakest, axis=2).max(axis=1) / body.length
        moving = shares(_dissipation(self.upper.trial))[reach < 3 * _FINEST_DETAIL].sum()
        is_small = shares(_dissipation(self.lower.trial))[reach < _FINEST_DETAIL].sum() > 0.8
        return bool(is_small and (moving < 0.3 or self.lower.estimate < before - 0.02))

    def is_shallow(self, root: Root) -> bool:
        """Whether less than a tenth of one bound's plastic flow is near the least depth."""
        depths = self.body.depths.ravel() * self.body.length
        deep = flow_of(root.trial)[depths >= _DEEP_ENOUGH * self.body.problem.min_depth]
        return root.estimate < math.inf and deep.sum() < 0.1

    @cached_property
    def errors(self) -> Floats:
        """(m,) each triangle's share of the gap.

        That is the mechanism's dissipation less the work that the safe stresses do on it. The lower
        bound may also be held back where nothing moves, so its own plastic flow counts too.
        """
        safe, moving, count = self.lower.trial, self.upper.trial, len(self.body.areas)
        lines, stresses = safe.lines, safe.stresses
        spare = lines.intercept + lines.slope * stresses[lines.point, 0]
        work = (stresses[:, 1:] * moving.strains[:, 1:]).reshape(count, -1).sum(axis=1)
        gaps = np.bincount(lines.point // 3, moving.flow * spare, count) - work
        gaps += self.body.misfit * np.bincount(lines.point // 3, moving.flow, count)
        if self.body.strength.friction.shape[1] == 1 and self.lower.estimate > -math.inf:
            return shares(gaps) + shares(_dissipation(safe)) / 2
        # Under a curved envelope, or where nothing stands yet, the stresses are held back at points
        # with little strength. What smaller triangles can win there goes with the stresses' range.
        spread = np.linalg.norm(np.ptp(stresses.reshape(count, 3, 3), axis=1), axis=1)
        return shares(gaps) + shares(spread * np.bincount(lines.point // 3, safe.flow, count))


def flow_of(trial: Trial) -> Floats:
    """(3m,) each corner's share of the dissipation. With no margin, it is of the strain."""
    weights = trial.lines.weight if math.isfinite(trial.margin) else 1.0
    return shares(np.bincount(trial.lines.point, trial.flow * weights, len(trial.stresses)))


def _dissipation(trial: Trial) -> np.ndarray:
    """(m,) at the rough strength, since associated flow dissipates nothing without cohesion."""
    count = len(trial.equations.overburden)
    return np.bincount(trial.lines.point // 3, trial.flow * trial.lines.weight, count)


def shares(values: np.ndarray) -> Floats:
    """Of the sum of the positive ones."""
    positive = np.maximum(values, 0)
    return positive / (positive.sum() or 1.0)
