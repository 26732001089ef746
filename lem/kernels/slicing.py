"""Follow a surface through the section, and cut it into slices."""

import math
from typing import NamedTuple

from lem._checks import Floats
from lem.kernels import status
from lem.kernels.jit import Record, Records, inlined, kernel
from lem.kernels.records import CAVITY, ROCK

# Heights that differ by this many tolerances are taken to meet.
CONTACT = 100.0
_STEP = 1e4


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
def _next_break(
    strip: Record, layers: Records, path: Path, x: float, stop: float, tolerance: float
) -> float:
    """The first crossing of a boundary after x, or `stop`."""
    at_start, at_stop, margin = elevation(path, x), elevation(path, stop), _STEP * tolerance
    low = path.y - path.radius if path.radius > 0 and x < path.x < stop else min(at_start, at_stop)
    end = stop
    for index in range(strip.first - 1, strip.last + 1):
        line = ground_of(strip) if index < strip.first else bottom_of(strip, layers[index])
        left, right = elevation(line, x), elevation(line, end)
        if min(left - at_start, right - at_stop) > margin:  # the path sags, so it stays below
            continue
        if max(left, right) < low - margin:
            break
        for crossing in crossings(path, line, tolerance):
            if x + tolerance < crossing < stop - tolerance:
                stop = crossing
    return stop


@inlined
def layer_at(strip: Record, layers: Records, x: float, y: float) -> int:
    """The layer that holds a point; one past the strip's last if it is below them all."""
    index = strip.first
    while index <= strip.last and y < elevation(bottom_of(strip, layers[index]), x):
        index += 1
    return index


@inlined
def _rock_to_follow(strip: Record, layers: Records, index: int, was_following: bool) -> int:
    """The top layer of the rock that turns a surface aside from this layer, or −1."""
    index = min(index, strip.last)
    while was_following and index > strip.first and layers[index].fill != ROCK:
        index -= 1
    if layers[index].fill != ROCK:
        return -1
    while index > strip.first and layers[index - 1].fill == ROCK:
        index -= 1
    return index


@kernel
def trace(
    strips: Records, layers: Records, points: Floats, arc: Path, tolerance: float, pieces: Records
) -> tuple[int, int]:
    """Split a surface into pieces that each lie in one layer; return a status and their count."""
    x, y, end = points[0, 0], points[0, 1], points[-1, 0]
    if x < strips[0].left - tolerance or end > strips[-1].right + tolerance:
        return status.LEAVES_SECTION, 0
    count = column = vertex = 0
    is_following = False
    while x < min(end, strips[-1].right) - tolerance:
        while strips[column].right <= x + tolerance:
            column += 1
        while points[vertex + 1, 0] <= x + tolerance:
            vertex += 1
        strip, path = strips[column], arc if arc.radius > 0 else _segment(points, vertex)
        stop = min(strip.right, points[vertex + 1, 0])
        stop = _next_break(strip, layers, path, x, stop, tolerance)
        middle = (x + stop) / 2
        level = elevation(path, middle)
        if level > elevation(ground_of(strip), middle) + CONTACT * tolerance:
            return status.EMERGES, 0
        index = layer_at(strip, layers, middle, level + 2 * tolerance)
        rock = _rock_to_follow(strip, layers, index, is_following)
        if rock >= 0:
            index = rock - 1
            path = ground_of(strip) if rock == strip.first else bottom_of(strip, layers[index])
        if rock >= 0 or is_following:
            if x > points[0, 0] and abs(elevation(path, x) - y) > _STEP * tolerance:
                return status.CUTS_ROCK, 0
            y = elevation(path, x)
        is_following = rock >= 0
        if index >= strip.first:
            if index > strip.last:
                return status.LEAVES_SECTION, 0
            if layers[index].fill == CAVITY:
                return status.UNDER_OVERHANG, 0
            piece = pieces[count]
            piece.left, piece.base_left = x, y
            piece.right, piece.base_right = stop, elevation(path, stop)
            piece.layer, piece.is_curved = index, path.radius > 0
            count += 1
        elif count > 0:  # the slide ends on bare rock
            break
        x, y = stop, elevation(path, stop)
    return (status.ADMISSIBLE if count > 0 else status.NO_MASS), count


@inlined
def _segment(points: Floats, vertex: int) -> Path:
    x, y = points[vertex, 0], points[vertex, 1]
    return Path(x, y, 0.0, (points[vertex + 1, 1] - y) / (points[vertex + 1, 0] - x))


@inlined
def _path_of(piece: Record, arc: Path) -> Path:
    if piece.is_curved:
        return arc
    slope = (piece.base_right - piece.base_left) / (piece.right - piece.left)
    return Path(piece.left, piece.base_left, 0.0, slope)


@kernel
def open_crack(
    strips: Records, layers: Records, pieces: Records, arc: Path, depth: float, tolerance: float
) -> int:
    """Start the surface where it first goes below the crack; return that piece's index, or −1."""
    # A polyline may start at the tip and then rise. A circle that did would go on upslope.
    margin = CONTACT * tolerance * (1 if arc.radius == 0 else -1)
    for index in range(len(pieces)):
        piece = pieces[index]
        strip, path = strips[layers[piece.layer].strip], _path_of(piece, arc)
        tip = Path(strip.left, strip.ground - depth, 0.0, strip.ground_slope)
        if piece.base_left < elevation(tip, piece.left) + margin:
            return index
        x, _ = crossings(path, tip, tolerance)
        if piece.left - CONTACT * tolerance <= x < piece.right - tolerance:
            if x > piece.left + tolerance:
                piece.left, piece.base_left = x, elevation(path, x)
            return index
    return -1


@kernel
def measure(strips: Records, layers: Records, pieces: Records, arc: Path, outcome: Record) -> None:
    """Record the surface's ends, its greatest depth and its lowest elevation."""
    depth, lowest = 0.0, math.inf
    for index in range(len(pieces)):
        piece = pieces[index]
        ground = ground_of(strips[layers[piece.layer].strip])
        lowest = min(lowest, piece.base_left, piece.base_right)
        depth = max(
            depth,
            elevation(ground, piece.left) - piece.base_left,
            elevation(ground, piece.right) - piece.base_right,
        )
        if piece.is_curved:
            secant = math.sqrt(1 + ground.slope**2)
            parallel = arc.x + arc.radius * ground.slope / secant
            if piece.left < parallel < piece.right:
                depth = max(depth, elevation(ground, parallel) - arc.y + arc.radius / secant)
            if piece.left < arc.x < piece.right:
                lowest = min(lowest, arc.y - arc.radius)
    outcome.depth, outcome.lowest = depth, lowest
    outcome.entry_x, outcome.entry_y = pieces[0].left, pieces[0].base_left
    outcome.exit_x, outcome.exit_y = pieces[-1].right, pieces[-1].base_right


@inlined
def _chord(piece: Record) -> float:
    return math.sqrt((piece.right - piece.left) ** 2 + (piece.base_right - piece.base_left) ** 2)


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
