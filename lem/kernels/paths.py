"""Arcs and straight lines, and those of a section's strips."""

import math
from typing import NamedTuple

from lem.kernels.jit import Record, Records, inlined

CONTACT = 100.0
"""Heights that differ by this many tolerances are taken to meet."""


class Path(NamedTuple):
    """The lower half of the circle about (x, y), or with no radius the line through it."""

    x: float
    y: float
    radius: float
    slope: float


@inlined
def elevation(path: Path, x: float) -> float:
    """The path's y."""
    dx = x - path.x
    if path.radius > 0:
        return path.y - math.sqrt(max((path.radius - dx) * (path.radius + dx), 0.0))
    return path.y + path.slope * dx


@inlined
def crossings(path: Path, line: Path, tolerance: float) -> tuple[float, float]:
    """x where the path goes below a line, and where it comes above; infinite for none."""
    gap = line.y + line.slope * (path.x - line.x) - path.y
    if path.radius == 0:
        if abs(path.slope - line.slope) < 1e-9:
            return math.inf, math.inf
        x = path.x + gap / (path.slope - line.slope)
        return (x, math.inf) if path.slope < line.slope else (math.inf, x)
    secant_squared = 1 + line.slope**2
    discriminant = path.radius**2 * secant_squared - gap**2
    if discriminant <= 2 * path.radius * tolerance * secant_squared:  # at most a touch
        return math.inf, math.inf
    root = math.sqrt(discriminant)
    down = (-gap * line.slope - root) / secant_squared
    up = (-gap * line.slope + root) / secant_squared
    return (
        path.x + down if gap + line.slope * down <= tolerance else math.inf,
        path.x + up if gap + line.slope * up <= tolerance else math.inf,
    )


@inlined
def ground_of(strip: Record) -> Path:
    """The top of a strip."""
    return Path(strip.left, strip.ground, 0.0, strip.ground_slope)


@inlined
def bottom_of(strip: Record, layer: Record) -> Path:
    """The bottom of a layer."""
    return Path(strip.left, layer.bottom, 0.0, layer.bottom_slope)


@inlined
def layer_at(strip: Record, layers: Records, x: float, y: float) -> int:
    """The layer that holds a point; one past the strip's last if it is below them all."""
    index = strip.first
    while index <= strip.last and y < elevation(bottom_of(strip, layers[index]), x):
        index += 1
    return index
