"""Follow a surface through the section's layers."""

import math

from lem._checks import Floats
from lem.kernels import status
from lem.kernels.jit import Record, Records, inlined, kernel
from lem.kernels.paths import CONTACT, Path, bottom_of, crossings, elevation, ground_of, layer_at
from lem.kernels.records import CAVITY, ROCK

_STEP = 1e4  # tolerances: a height that is more than rounding


@kernel
def trace(
    strips: Records, layers: Records, points: Floats, arc: Path, tolerance: float, pieces: Records
) -> tuple[int, int]:
    """Split a surface into pieces that each lie in one layer; return a status and their count."""
    x, y, end = points[0, 0], points[0, 1], points[-1, 0]
    if x < strips[0].left - tolerance or end > strips[-1].right + tolerance:
        return status.LEAVES_SECTION, 0
    count = column = vertex = 0
    is_following = count > 0  # a literal False would compile its callee twice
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
