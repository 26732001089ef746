"""Find where given circles enter and leave the ground."""

import math
from typing import NamedTuple

from lem._checks import Floats, Integers
from lem.kernels import status
from lem.kernels.jit import entry_point, inlined, kernel
from lem.kernels.paths import CONTACT, Path, crossings, elevation
from lem.kernels.records import Surfaces

# A circle that passes this share of its drop below the toe may end there: its centre and radius
# are usually rounded.
_TOE_MARGIN = 5e-4
# An arc that drops less than this share of the main one only grazes the ground.
_SIZEABLE = 0.1


class Span(NamedTuple):
    """x of an arc's ends, and its size: its drop, with a little for its length."""

    entry: float
    exit: float
    size: float


@entry_point
def find_ends(
    ground: Floats,
    centers: Floats,
    radii: Floats,
    crack_depth: float,
    tolerance: float,
    ends: Floats,
    codes: Integers,
) -> None:
    """Write two arcs of each circle as `ends[i, arc, end]`, with a status for each.

    The first is the arc below the ground that drops farthest, or else the longest. The second, if
    there is one, is a sizeable arc upslope of it, or else its part as far as a toe.
    """
    for i in range(len(radii)):
        arc = Path(centers[i, 0], centers[i, 1], radii[i], 0.0)
        main, upslope = _arcs(ground, arc, tolerance)
        is_separate = upslope.entry < main.entry and upslope.size >= _SIZEABLE * main.size
        if not is_separate:
            upslope = Span(main.entry, _toe(ground, arc, main.entry, main.exit, tolerance), 0.0)
        for number, span in enumerate((main, upslope)):
            for end, x in enumerate((span.entry, span.exit)):
                ends[i, number, end, 0], ends[i, number, end, 1] = x, elevation(arc, x)
            code = status.MISSES_GROUND
            if span.exit > span.entry:
                code = _check_end(ground, arc, span.entry, crack_depth, tolerance)
            if code == status.ADMISSIBLE and number == 0:
                code = _check_end(ground, arc, span.exit, 0.0, tolerance)
            codes[i, number] = code


@entry_point
def end_where_first_out(ground: Floats, tolerance: float, surfaces: Surfaces) -> None:
    """Move each arc's exit back to where it first comes out of the ground."""
    for i in range(len(surfaces.radii)):
        arc = Path(surfaces.centers[i, 0], surfaces.centers[i, 1], surfaces.radii[i], 0.0)
        entry, exit_ = surfaces.points[i, 0], surfaces.points[i, 1]
        for index in range(len(ground) - 1):
            left, right = max(ground[index, 0], entry[0]), min(ground[index + 1, 0], exit_[0])
            if right - left <= tolerance:
                continue
            line = _line(ground, index)
            _, out = crossings(arc, line, tolerance)
            if elevation(arc, left) > elevation(line, left) + CONTACT * tolerance:
                out = left  # through a vertical face
            if max(left - tolerance, entry[0] + CONTACT * tolerance) < out < right - tolerance:
                exit_[0], exit_[1] = out, elevation(arc, out)
                break


@inlined
def _line(ground: Floats, index: int) -> Path:
    x, y = ground[index, 0], ground[index, 1]
    return Path(x, y, 0.0, (ground[index + 1, 1] - y) / (ground[index + 1, 0] - x))


@kernel
def _arcs(ground: Floats, arc: Path, tolerance: float) -> tuple[Span, Span]:
    """The largest arc below the ground, and the first."""
    largest = first = Span(math.nan, math.nan, -math.inf)
    entry = exit_ = -math.inf
    foot = math.inf
    for index in range(len(ground)):
        foot = min(foot, ground[index, 1])
    for index in range(len(ground) - 1):
        left = max(ground[index, 0], arc.x - arc.radius)
        right = min(ground[index + 1, 0], arc.x + arc.radius)
        if right - left <= tolerance:
            continue
        line = _line(ground, index)
        down, up = crossings(arc, line, tolerance)
        left, right = max(left, down) if down < math.inf else left, min(right, up)
        middle = (left + right) / 2
        if right <= left or elevation(arc, middle) >= elevation(line, middle) - tolerance:
            continue
        entry, exit_ = left if left > exit_ + tolerance else entry, right
        entry_y, exit_y = max(elevation(arc, entry), foot), max(elevation(arc, exit_), foot)
        span = Span(entry, exit_, abs(entry_y - exit_y) + 1e-3 * (exit_ - entry))
        if span.size > largest.size or entry == largest.entry:
            largest = span
        if not entry > first.entry:
            first = span
    return largest, first


@kernel
def _toe(ground: Floats, arc: Path, entry: float, exit_: float, tolerance: float) -> float:
    """x of the first corner of the ground that the arc passes through on its way down, or NaN."""
    for index in range(1, len(ground) - 1):
        x, y = ground[index, 0], ground[index, 1]
        if entry + tolerance < x < exit_ - tolerance and y < arc.y:
            gap = arc.radius - math.sqrt((x - arc.x) ** 2 + (y - arc.y) ** 2)
            if gap <= _TOE_MARGIN * (elevation(arc, entry) - y):
                return x
    return math.nan


@kernel
def _check_end(ground: Floats, arc: Path, x: float, allowance: float, tolerance: float) -> int:
    """Whether an arc stopped at the ground (or within the crack), and if not, why."""
    level = math.inf
    for index in range(len(ground) - 1):
        left, right = ground[index, 0], ground[index + 1, 0]
        if right > left and left - tolerance <= x <= right + tolerance:
            level = min(level, elevation(_line(ground, index), x))
    if level - elevation(arc, x) <= allowance + 1e-4 * arc.radius:
        return status.ADMISSIBLE
    is_at_side = min(x - ground[0, 0], ground[-1, 0] - x) <= tolerance
    return status.LEAVES_SECTION if is_at_side else status.OVERHANGS
