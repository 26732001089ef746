"""Casagrande's (1937) construction of the phreatic line in a homogeneous dam."""

import math
from dataclasses import dataclass

import numpy as np

from fem.errors import SeepageError
from meshing.mesh import Floats

# Casagrande's chart of Δa / (a + Δa) against the angle of the discharge face.
_CHART_ANGLES = (30, 60, 90, 120, 135, 150, 180)
_CHART_SHARES = (0.36, 0.32, 0.26, 0.18, 0.14, 0.10, 0.0)
_POINTS = 16  # in each of the line's three parts


@dataclass(frozen=True)
class Construction:
    """Lines run downstream, with x from the focus (negative upstream) and y from the base."""

    line: Floats
    """The phreatic line, corrected at entry and exit."""
    parabola: Floats
    """The basic parabola, from the pool's level to the discharge face."""
    distance: float
    """d: from the parabola's start to the focus, in the isotropic transformed section."""
    focal_height: float
    """y0: the parabola's height above the focus."""
    exit_length: float
    """a: the wetted length of the discharge face, in the transformed section."""
    parabola_length: float
    """a + Δa: along that face to the basic parabola."""
    discharge: float
    """Per unit width."""


def construct(
    depth: float,
    wetted_run: float,
    dry_run: float,
    face_angle: float,
    conductivity: float = 1.0,
    anisotropy: float = 1.0,
) -> Construction:
    """The phreatic line over an impervious base, with no tailwater.

    `depth` is the pool's. `wetted_run` is the horizontal length of the upstream face under water,
    and `dry_run` reaches from the waterline to the foot of the discharge face, which is the focus.
    `face_angle` is in degrees inside the fill: under 90 for a slope, more for a rock toe, and 180
    for a level drain. `conductivity` is kx and `anisotropy` ky / kx.
    """
    if depth <= 0 or dry_run <= 0:
        raise SeepageError("Casagrande's construction needs a pool above the base, and upstream")
    stretch = math.sqrt(anisotropy)
    wetted, dry = max(wetted_run, 0) * stretch, dry_run * stretch
    angle = math.radians(face_angle)
    angle = math.atan2(math.sin(angle), math.cos(angle) * stretch)
    face = np.array([-math.cos(angle), math.sin(angle)])

    distance = dry + 0.3 * wetted
    focal = math.hypot(depth, distance) - distance
    reach = focal / (1 - math.cos(angle))
    if reach * face[0] <= -dry:
        raise SeepageError(
            "the basic parabola meets the discharge face upstream of the waterline, so "
            "Casagrande's construction does not apply; use the finite-element line"
        )
    if math.degrees(angle) < 30:  # off the chart: Schaffernak's solution
        along = distance / math.cos(angle)
        length = along - math.sqrt(max(along**2 - (depth / math.sin(angle)) ** 2, 0))
        flow = length * math.sin(angle) * math.tan(angle)
    else:
        length = reach * (1 - float(np.interp(math.degrees(angle), _CHART_ANGLES, _CHART_SHARES)))
        flow = focal

    entry, normal = np.array([-dry, depth]), np.array([depth, -wetted])
    line = _corrected(focal, entry, normal, reach * face, length * face)
    parabola = _parabola(focal, np.linspace(depth, reach * face[1], 3 * _POINTS))
    back = np.array([1 / stretch, 1])
    discharge = conductivity * stretch * flow
    return Construction(line * back, parabola * back, distance, focal, length, reach, discharge)


def _parabola(focal: float, heights: Floats) -> Floats:
    return np.column_stack([(focal**2 - heights**2) / (2 * focal), heights])


def _corrected(focal: float, entry: Floats, normal: Floats, meets: Floats, exit_: Floats) -> Floats:
    """The parabola, bent to enter at right angles and to leave along the face or vertically."""
    span = meets[0] - entry[0]
    joins = entry[0] + min(span / 3, entry[1]), meets[0] - span / 3
    first, last = (math.sqrt(focal**2 - 2 * focal * x) for x in joins)
    middle = _parabola(focal, np.linspace(first, last, _POINTS))
    start = _bend(middle[0], np.array([first, -focal]), entry, normal)
    if np.allclose(meets, exit_):
        end = _parabola(focal, np.linspace(last, exit_[1], _POINTS))
    else:
        leaving = exit_ if exit_[0] < 0 else np.array([0.0, 1.0])
        end = _bend(middle[-1], np.array([last, -focal]), exit_, leaving)
    return np.concatenate([start[::-1], middle[1:-1], end])


def _bend(start: Floats, heading: Floats, end: Floats, arrival: Floats) -> Floats:
    """A quadratic Bézier curve between two points with given tangents."""
    along = np.linalg.lstsq(np.column_stack([heading, arrival]), end - start, rcond=None)[0][0]
    control = np.clip(start + along * heading, np.minimum(start, end), np.maximum(start, end))
    t = np.linspace(0, 1, _POINTS)[:, None]
    return (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end
