"""Warnings about an admissible solution."""

from collections.abc import Iterator

import numpy as np

from lem._checks import Floats
from lem.methods import Method
from lem.results import Slices
from lem.slope import Slope
from lem.surfaces import Polyline, Surface
from lem.water import PiezometricLine

# Tension below this share of the greatest compression has no effect worth a warning.
_NOTABLE_TENSION = 0.05
# Nor has a side force below this share of the mass's weight, as in a thin slide.
_NOTABLE_THRUST = 1e-3
_LOW_M_ALPHA = 0.3


def solution_warnings(
    slope: Slope, method: Method, surface: Surface, slices: Slices, stages: tuple[float, ...]
) -> Iterator[str]:
    """What a reader of this solution should know."""
    effective = slices.normal_force - slices.pore_pressure * slices.base_length
    yield from base_warnings(effective, slices.shear_strength, slices.m_alpha, slices.base_angle)
    thrust = slices.side_normal
    is_notable = -thrust.min() > _NOTABLE_THRUST * slices.weight.sum()
    if method.is_rigorous and is_notable and -thrust.min() > _NOTABLE_TENSION * thrust.max() > 0:
        yield (
            f"There is tension between slices, up to {-thrust.min() / thrust.max():.0%} of the"
            " greatest compression. A tension crack would remove it, and may lower the factor."
        )
    if method.needs_center and isinstance(surface, Polyline):
        yield (
            "This method balances moments alone, so on a surface that is not a circle its factor"
            " depends on the axis. Use Spencer or Morgenstern-Price."
        )
    if method.name == "fellenius" and slices.forces["water"].vertical.any():
        yield (
            "Under ponded water Fellenius's normal forces are too low, the more so the deeper it"
            " is. Use fellenius-effective, or Bishop's method."
        )
    if stages and stages[0] < 1:
        event = "earthquake" if slope.staged else "drawdown"
        yield f"The surface fails before the {event}, with a factor of {stages[0]:.3f}."
    if isinstance(slope.water, PiezometricLine):
        (left, _), (right, _) = slope.water.points[0], slope.water.points[-1]
        middle = (slices.left + slices.right) / 2
        if ((middle < left) | (middle > right)).any():
            yield "The piezometric line ends above the sliding mass; it was continued level."


def base_warnings(
    effective: Floats, strength: Floats, m_alpha: Floats, angle: Floats
) -> Iterator[str]:
    """Doubts about the effective normal forces on the bases."""
    in_tension = effective < -_NOTABLE_TENSION * np.abs(effective).max()
    if in_tension.any():
        yield f"The effective normal force is tensile on {_count(in_tension)}."
    has_opened = (strength <= 0) & (effective < 0)
    if has_opened.mean() > _NOTABLE_TENSION:
        yield f"Tension leaves no strength, or less than none, on {_count(has_opened)}."
    is_low = (m_alpha < _LOW_M_ALPHA) & (angle < 0)
    if is_low.any():
        least = m_alpha[is_low].min()
        yield f"mα falls to {least:.2f} near the exit, which inflates the normal force there."


def _count(chosen: np.ndarray) -> str:
    return f"{chosen.sum()} of the {len(chosen)} slices' bases"
