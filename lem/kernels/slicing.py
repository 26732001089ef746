"""Cut the pieces of a traced surface into slices."""

import math

from lem.kernels.jit import Record, Records, inlined, kernel
from lem.kernels.paths import Path


@kernel
def cut_slices(pieces: Records, arc: Path, wanted: int, slices: Records) -> int:
    """Divide the pieces into bases of about equal length; return their count.

    Equal widths would leave one long chord at a steep entry, and converge more slowly.
    """
    total = 0.0
    for index in range(len(pieces)):
        total += _chord(pieces[index])
    count = 0
    for index in range(len(pieces)):
        piece = pieces[index]
        # Just over a half, so that rounding errors do not decide the common ties.
        parts = max(1, int(wanted * _chord(piece) / total + 0.50001))
        _divide(piece, arc, slices[count : count + parts])
        count += parts
    for index in range(count):
        base = slices[index]
        left, right, base_left, base_right = base.left, base.right, base.base_left, base.base_right
        length = math.sqrt((right - left) ** 2 + (base_left - base_right) ** 2)
        inverse = 1 / length
        base.length = length
        base.cos, base.sin = (right - left) * inverse, (base_left - base_right) * inverse
        base.arm_x, base.arm_y = (left + right) / 2 - arc.x, (base_left + base_right) / 2 - arc.y
    return count


@inlined
def _chord(piece: Record) -> float:
    return math.sqrt((piece.right - piece.left) ** 2 + (piece.base_right - piece.base_left) ** 2)


@inlined
def _divide(piece: Record, arc: Path, slices: Records) -> None:
    """Place the bases along one piece: an arc by steps in the tangent of its half angle."""
    x, y, start, stop = piece.left, piece.base_left, 0.0, 1.0
    if piece.is_curved:
        start = (x - arc.x) / (arc.radius + arc.y - y)
        stop = (piece.right - arc.x) / (arc.radius + arc.y - piece.base_right)
    step = (stop - start) / len(slices)
    for part in range(len(slices)):
        t = start + (part + 1) * step
        if part == len(slices) - 1:
            next_x, next_y = piece.right, piece.base_right
        elif piece.is_curved:
            scale = arc.radius / (1 + t * t)
            next_x, next_y = arc.x + 2 * t * scale, arc.y - (1 - t * t) * scale
        else:
            next_x = piece.left + t * (piece.right - piece.left)
            next_y = piece.base_left + t * (piece.base_right - piece.base_left)
        base = slices[part]
        base.left, base.base_left, base.right, base.base_right = x, y, next_x, next_y
        base.layer, x, y = piece.layer, next_x, next_y


@kernel
def raise_axis(pieces: Records, slices: Records, outcome: Record) -> None:
    """Keep the axis of moments well above a circle that follows rock.

    Such a circle's centre may lie at the level of the rock, where shear has no lever and moments
    alone give any factor at all. The mean lever of a true circle is at least half its chord, so
    the axis goes up until that holds, and until no base is above it.
    """
    straight = outcome.straight = outcome.axis_rise = 0.0
    for index in range(len(pieces)):
        if not pieces[index].is_curved:
            straight += _chord(pieces[index])
    if straight == 0:
        return
    length = lever = rise = 0.0
    for index in range(len(slices)):
        base = slices[index]
        length, rise = length + base.length, max(rise, base.arm_y)
        lever -= base.length * (base.arm_x * base.sin + base.arm_y * base.cos)
    run, drop = slices[-1].right - slices[0].left, slices[0].base_left - slices[-1].base_right
    rise = max(rise, (length * math.sqrt(run**2 + drop**2) / 2 - lever) / run)
    for index in range(len(slices)):
        slices[index].arm_y -= rise
    outcome.straight, outcome.axis_rise = straight / length, rise
