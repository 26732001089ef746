"""Shape a search's non-circular trials.

An interface is a line between soils, or the top of the rock. A trial that belongs to one is draped
over it: wherever it would pass beneath, it follows the interface, over every bench and hump.
A trial may therefore have any number of vertices, and its row is filled up with its exit.
"""

import math

from lem._checks import Floats, Integers
from lem.kernels import status
from lem.kernels.circles import Terrain, chord_of, is_downhill
from lem.kernels.jit import Records, entry_point, inlined, kernel
from lem.kernels.paths import CONTACT
from lem.kernels.records import Bounds, Surfaces

_SHARPEST_BEND = math.radians(70.0)
_SHARPEST_BLOCK_BEND = math.radians(90.0)
_STEEPEST_SEGMENT = math.radians(85.0)
_LEAST_SPREAD = 0.05


@entry_point
def shape_polylines(
    terrain: Terrain,
    bounds: Bounds,
    crack_depth: float,
    floors: Integers,
    corners: Floats,
    surfaces: Surfaces,
    outcomes: Records,
) -> None:
    """Move each row of inner corners so that it rests on its floor and is concave upward."""
    for i in range(len(floors)):
        points, floor = corners[i], floors[i]
        if not is_downhill(chord_of(points), terrain, crack_depth):
            outcomes[i].status = status.NOT_DOWNHILL
            continue
        _sort_between_ends(points)
        _reach_level(points, bounds.lowest_high)
        _reach_depth(points, terrain.ground, bounds.min_depth)
        _rest_on(points, terrain.segments[terrain.first[floor] : terrain.first[floor + 1]])
        _pull_taut(points)
        line = terrain.lines[terrain.line_first[floor] : terrain.line_first[floor + 1]]
        _drape(points, -1, line, terrain.tolerance, surfaces.points[i])
        outcomes[i].status = _finish(terrain, points, _SHARPEST_BEND, surfaces.centers[i])


@entry_point
def shape_blocks(
    terrain: Terrain,
    crack_depth: float,
    floors: Integers,
    places: Floats,
    corners: Floats,
    surfaces: Surfaces,
    outcomes: Records,
) -> None:
    """Join each entry and exit in `corners` to an interface by a wedge, and follow it between.

    A row of `places` has the two stations, each wedge's width over its height, and then the
    wedges' inner corners: a share of the way along the wedge's chord, and a depth below it.
    """
    middle = corners.shape[1] // 2
    for i in range(len(floors)):
        points, place, floor = corners[i], places[i], floors[i]
        line = terrain.lines[terrain.line_first[floor] : terrain.line_first[floor + 1]]
        if not is_downhill(chord_of(points), terrain, crack_depth):
            outcomes[i].status = status.NOT_DOWNHILL
            continue
        first, last = max(points[0, 0], line[0, 0]), min(points[-1, 0], line[-1, 0])
        if first >= last:
            outcomes[i].status = status.NOT_DOWNHILL
            continue
        place[2], place[3] = max(place[2], _LEAST_SPREAD), max(place[3], _LEAST_SPREAD)
        left = points[0, 0] + place[2] * abs(points[0, 1] - level_on(line, first))
        right = points[-1, 0] - place[3] * abs(points[-1, 1] - level_on(line, last))
        if left > right:
            left = right = (left + right) / 2
        for index, x in ((middle - 1, left), (middle, right)):
            points[index, 0] = min(max(x, first), last)
            points[index, 1] = level_on(line, points[index, 0])
        _bend_wedge(points[:middle], place[4 : 2 * middle], terrain.tolerance)
        _bend_wedge(points[middle:], place[2 * middle :], terrain.tolerance)
        shaped = surfaces.points[i]
        _drape(points, middle - 1, line, terrain.tolerance, shaped)
        outcomes[i].status = _finish(terrain, shaped, _SHARPEST_BLOCK_BEND, surfaces.centers[i])


@kernel
def level_on(line: Floats, x: float) -> float:
    """The elevation of a line that runs from left to right; its end segments extend."""
    low, high = 0, len(line) - 1
    while high - low > 1:
        half = (low + high) // 2
        low, high = (half, high) if line[half, 0] <= x else (low, half)
    run = line[high, 0] - line[low, 0]
    share = (x - line[low, 0]) / run if run > 0 else 0.0
    return line[low, 1] + share * (line[high, 1] - line[low, 1])


@kernel
def _bend_wedge(points: Floats, place: Floats, tolerance: float) -> None:
    """Place the inner corners of a wedge, concave upward, and write back where they went."""
    x, y = points[0, 0], points[0, 1]
    run, rise = points[-1, 0] - x, points[-1, 1] - y
    length = math.sqrt(run**2 + rise**2)
    if run <= CONTACT * tolerance:  # the interface comes out here
        points[1:-1, 0], points[1:-1, 1] = x, y
        return
    for index in range(1, len(points) - 1):
        share, sag = place[2 * index - 2], place[2 * index - 1]
        points[index, 0] = x + share * run + sag * rise
        points[index, 1] = y + share * rise - sag * run
    _sort_between_ends(points)
    _pull_taut(points)
    for index in range(1, len(points) - 1):
        dx, dy = (points[index, 0] - x) / length**2, (points[index, 1] - y) / length**2
        place[2 * index - 2], place[2 * index - 1] = dx * run + dy * rise, dx * rise - dy * run


@kernel
def _drape(corners: Floats, followed: int, line: Floats, tolerance: float, out: Floats) -> None:
    """Write the higher of a polyline and a line, and the line alone along one segment."""
    out[0, 0], out[0, 1] = corners[0, 0], corners[0, 1]
    count, vertex = 1, 0
    for index in range(len(corners) - 1):
        start, y, stop = corners[index, 0], corners[index, 1], corners[index + 1, 0]
        if stop <= start:
            continue
        slope = (corners[index + 1, 1] - y) / (stop - start)
        x, above = start, _height_over(line, start, y)
        while x < stop:
            while vertex < len(line) and line[vertex, 0] <= x:
                vertex += 1
            is_corner = vertex == len(line) or line[vertex, 0] >= stop
            new_x = stop if is_corner else line[vertex, 0]
            level = y + slope * (new_x - start)
            new = _height_over(line, new_x, level)
            if above * new < 0 and index != followed:
                crossing = x + (new_x - x) * above / (above - new)
                count = _add(out, count, crossing, y + slope * (crossing - start), tolerance)
            if is_corner:
                count = _add(out, count, stop, level + new if new > 0 else level, tolerance)
            elif new >= 0 or index == followed:
                count = _add(out, count, new_x, line[vertex, 1], tolerance)
            x, above = new_x, new
    out[max(count - 1, 1) :, 0], out[max(count - 1, 1) :, 1] = corners[-1, 0], corners[-1, 1]


@inlined
def _height_over(line: Floats, x: float, y: float) -> float:
    """How far a line lies above a point; NaN beyond its ends."""
    return level_on(line, x) - y if len(line) and line[0, 0] <= x <= line[-1, 0] else math.nan


@inlined
def _add(out: Floats, count: int, x: float, y: float, tolerance: float) -> int:
    if x <= out[count - 1, 0] + 2 * tolerance:
        return count
    out[count, 0], out[count, 1] = x, y
    return count + 1


@kernel
def _finish(terrain: Terrain, points: Floats, sharpest: float, axis: Floats) -> int:
    """Set the axis of moments; return the status of a polyline that may be too sharp or steep."""
    chord = chord_of(points)
    axis[0] = chord.x - 2 * chord.half * chord.along_y
    axis[1] = chord.y + 2 * chord.half * chord.along_x
    last = math.nan
    for index in range(1, len(points)):
        run, rise = points[index, 0] - points[index - 1, 0], points[index, 1] - points[index - 1, 1]
        if abs(run) + abs(rise) > CONTACT * terrain.tolerance:
            angle = math.atan2(rise, run)
            if abs(angle) > _STEEPEST_SEGMENT or abs(angle - last) > sharpest:
                return status.TOO_SHARP
            last = angle
    return status.TOO_SHARP if last > terrain.steepest_exit else status.ADMISSIBLE


@kernel
def _sort_between_ends(points: Floats) -> None:
    last = len(points) - 1
    for index in range(2, last):
        while index > 1 and points[index, 0] < points[index - 1, 0]:
            for axis in range(2):
                points[index, axis], points[index - 1, axis] = (
                    points[index - 1, axis],
                    points[index, axis],
                )
            index -= 1
    gap = 1e-3 * (points[last, 0] - points[0, 0])
    for index in range(1, last):
        x = max(points[index, 0], points[index - 1, 0] + gap)
        points[index, 0] = min(x, points[last, 0] - (last - index) * gap)


@inlined
def _reach_level(points: Floats, level: float) -> None:
    """Lower the lowest inner vertex to a level, unless the surface reaches it already."""
    lowest = 1
    for index in range(2, len(points) - 1):
        if points[index, 1] < points[lowest, 1]:
            lowest = index
    if min(points[0, 1], points[-1, 1]) > level:
        points[lowest, 1] = min(points[lowest, 1], level)


@inlined
def _reach_depth(points: Floats, ground: Floats, depth: float) -> None:
    """Lower the deepest inner vertex to a depth, unless the surface reaches it already."""
    if depth == 0:
        return
    for index in range(len(ground)):
        x = ground[index, 0]
        if points[0, 0] < x <= points[-1, 0] and ground[index, 1] - level_on(points, x) >= depth:
            return
    deepest, shortfall = 1, math.inf
    for index in range(1, len(points) - 1):
        short = depth - level_on(ground, points[index, 0]) + points[index, 1]
        if short < shortfall:
            deepest, shortfall = index, short
    points[deepest, 1] -= max(shortfall, 0.0)


@inlined
def _rest_on(points: Floats, segments: Floats) -> None:
    """Lift the inner vertices onto the segments that lie below the chord."""
    dip = (points[-1, 1] - points[0, 1]) / (points[-1, 0] - points[0, 0])
    for index in range(1, len(points) - 1):
        x = points[index, 0]
        for number in range(len(segments)):
            ends = segments[number]
            if ends[0, 0] <= x < ends[1, 0]:
                share = (x - ends[0, 0]) / (ends[1, 0] - ends[0, 0])
                level = ends[0, 1] + share * (ends[1, 1] - ends[0, 1])
                if points[index, 1] < level < points[0, 1] + dip * (x - points[0, 0]):
                    points[index, 1] = level


@kernel
def _pull_taut(points: Floats) -> None:
    """Lower the vertices onto their lower convex hull."""
    corner = 0
    while corner < len(points) - 1:
        x, y, least, following = points[corner, 0], points[corner, 1], math.inf, corner + 1
        for index in range(corner + 1, len(points)):
            slope = (points[index, 1] - y) / (points[index, 0] - x)
            if slope < least:
                least, following = slope, index
        for index in range(corner + 1, following):
            points[index, 1] = y + least * (points[index, 0] - x)
        corner = following
