"""The gradient where water leaves the soil, by which piping is judged."""

from dataclasses import dataclass

import numpy as np

from fem.corners import singular_nodes
from fem.errors import SeepageError
from fem.flow import Flow
from fem.rays import spans
from fem.triangles import add_up, cross, left_of
from meshing.mesh import Floats, Indices, Mask
from meshing.neighbours import Nearest

_STAGNANT = 1e-5  # a gradient too small for its direction to be known
_FAN = 32
_BEHIND_FRONT = 3  # elements, within which a sharp front disturbs the head
_RAYS = np.array([0.003, 0.5, 0.997])  # where they start along each side
# Fitted to some thirty toes, each solved again with elements a thousandth of the depth long.
_CORNER_ERROR = 2.5
_LOW_FACE_ERROR = 0.35
_SETTLED = 1 / 500  # an element, over the depth, that leaves an error of a few per cent at most


@dataclass(frozen=True)
class ExitGradient:
    """The greatest gradient where water leaves."""

    value: float
    point: tuple[float, float]
    zone: int
    unbounded: bool
    """The true gradient at this point is infinite, so `value` only reflects the mesh."""
    singular_points: tuple[tuple[float, float], ...]
    """Every point of an exit where it is infinite, this one or not."""


@dataclass(frozen=True, eq=False)
class ExitProfile:
    """Mean exit gradients: a row for each soil that lies within the depth under each point."""

    points: Floats
    """(k, 2) on the exits, in order of x."""
    zones: Indices
    values: Floats
    covers: Floats
    """The thickness of other zones between the exit and this one."""
    depths: Floats
    """The length of the mean, which is short where the zone or its saturated part is thin."""
    shortfalls: Floats
    """Roughly what a far finer mesh might add to each value, as a share of it."""


def exit_gradient(flow: Flow) -> ExitGradient | None:
    """The greatest gradient along faces, beds and drains where water leaves, if it does."""
    mesh, exits = flow.mesh, _exit_sides(flow)
    if not len(exits):
        return None
    sizes = _confirmed_gradients(flow, exits)
    side, singular = exits[sizes.argmax()], singular_nodes(flow, exits)
    ends = mesh.nodes[mesh.sides[side]]
    point = ends.mean(axis=0)
    # The steepest triangle need not be the very one at the corner.
    gaps = np.hypot(*(mesh.nodes[singular] - point).T)
    unbounded = bool((gaps < 3 * np.hypot(*(ends[1] - ends[0]))).any())
    x, y = mesh.nodes[singular[gaps.argmin()]] if unbounded else point
    others = tuple((x, y) for x, y in mesh.nodes[singular].tolist())
    zone = int(mesh.zones[side // 3])
    return ExitGradient(float(sizes.max()), (float(x), float(y)), zone, unbounded, others)


def mean_exit_gradients(flow: Flow, depth: float, joined: Indices | None = None) -> ExitProfile:
    """The exit gradient averaged over a depth, along all the exits.

    At each point it is the head lost over `depth` at right angles to the exit, divided by that
    depth, combined with the gradient along the exit. Each zone that starts within the depth is
    taken by itself, so that a thin cover neither hides the soil under it nor is diluted by it.
    Where the zone's saturated part is thinner than `depth`, as at a toe, the rest of the mean is
    taken from a fan of rays all round the point. `joined` gives for each zone the one that it
    counts as, so that a border within one material is none.
    """
    if not 0 < depth < np.inf:
        raise SeepageError("the depth of the mean exit gradient must be positive")
    mesh, sides = flow.mesh, np.repeat(_exit_sides(flow, partial=True), len(_RAYS))
    owners = mesh.zones if joined is None else joined[mesh.zones]
    first, second = mesh.sides[sides].T
    run = mesh.nodes[second] - mesh.nodes[first]
    width = np.hypot(*run.T)
    starts = mesh.nodes[first] + np.resize(_RAYS, len(sides))[:, None] * run
    inward = left_of(run) / width[:, None]
    found = spans(flow, owners, sides // 3, starts, inward, depth)
    rays, zones, covers, lengths, loss, sideways = found

    along = np.abs(flow.head[second] - flow.head[first])[rays] / width[rays]
    along = np.where(covers > 0, np.minimum(along, np.abs(sideways) / lengths), along)
    values = np.hypot(np.maximum(loss, 0) / lengths, along)
    # The mean of a ray that shrinks to nothing would be a point value, set by the mesh.
    lacking = 1 - lengths / depth
    short = np.flatnonzero(lacking > 1e-6)
    some, fan = np.unique(rays[short], return_inverse=True)
    around = _fan_means(flow, owners, sides[some] // 3, starts[some], inward[some], depth)
    values[short] += lacking[short] * (around[fan, zones[short]] - values[short])
    errors = _fan_errors(flow, sides[rays], values, along, depth)
    shortfalls = lacking.clip(0) * (covers == 0) * errors
    order = np.lexsort((covers, *starts[rays].T[::-1]))
    columns = (column[order] for column in (values, covers, lengths, shortfalls))
    return ExitProfile(starts[rays[order]], zones[order], *columns)


def _fan_errors(flow: Flow, sides: Indices, means: Floats, along: Floats, depth: float) -> Floats:
    """The share by which the mean of a fan from each side may fall short.

    A fan misses the peak of an unbounded gradient, by an amount in proportion to what its first
    element adds to the mean. It also feels the height of a seepage face of one or two elements.
    """
    ends = flow.mesh.nodes[flow.mesh.sides[sides]]
    widths = np.hypot(*(ends[:, 1] - ends[:, 0]).T)
    sizes, usual = np.hypot(*flow.gradient[sides // 3].T), np.maximum(means, along)
    peaks = (sizes - usual) * (sizes > 1.3 * usual)  # an obtuse triangle alone can be a fifth out
    corner = _CORNER_ERROR * peaks / np.maximum(means, _STAGNANT) * widths / depth
    low = _on_low_face(flow, ends.mean(axis=1), widths)
    errors = np.hypot(corner, _LOW_FACE_ERROR * low * np.sqrt(widths / depth))
    return errors * (widths > _SETTLED * depth)


def _on_low_face(flow: Flow, points: Floats, widths: Floats) -> Mask:
    """Whether each point is near the top of a sloping face that is wet for two elements at most."""
    mesh, nodes = flow.mesh, np.unique(flow.mesh.sides[flow.open_sides])
    dry, wet = mesh.nodes[nodes[~flow.held[nodes]]], mesh.nodes[nodes[flow.held[nodes]]]
    low = Nearest(dry)(points)[0].min(axis=1, initial=np.inf) < 3 * widths
    for row in np.flatnonzero(low):
        near = np.hypot(*(wet - points[row]).T) < 6 * widths[row]
        rises = (wet[near, 1] - points[row, 1]) / widths[row]
        low[row] = len(np.unique(rises.round(2))) <= 3 and np.abs(rises).max(initial=0) > 0.01
    return low


def _exit_sides(flow: Flow, *, partial: bool = False) -> Indices:
    """The rows of `mesh.sides` through which water leaves.

    `partial` adds those where an exit ends, which may hold a seepage face lower than an element.
    """
    mesh, sides = flow.mesh, np.flatnonzero(flow.open_sides)
    sides = sides[np.hypot(*flow.gradient[sides // 3].T) > _STAGNANT]
    ends = mesh.sides[sides]
    run = mesh.nodes[ends[:, 1]] - mesh.nodes[ends[:, 0]]
    outwards = (mesh.twins[sides] < 0) | (cross(flow.velocity[sides // 3], run) > 0)
    leaving = flow.leaving.copy()
    whole = outwards & flow.held[ends].all(axis=1) & (flow.inflow[ends].sum(axis=1) < 0)
    whole &= leaving[ends].any(axis=1)
    if not partial:
        leaving[ends[whole]] = False  # what is left are exits narrower than an element
    sides = sides[whole | (outwards & leaving[ends].any(axis=1))]
    return sides if flow.time is None else sides[~_soaking(flow, sides)]


def _soaking(flow: Flow, sides: Indices) -> Mask:
    """Whether each side lies under water that stands higher than the head a few elements in.

    As a sharp front fills an element it lifts the head of the nodes just behind it. Where the wet
    soil is thin that turns a trickle back into the pool, which is no exit.
    """
    ends, soaking = flow.mesh.sides[sides], np.zeros(len(sides), dtype=bool)
    under = np.flatnonzero(flow.sharp[sides // 3] & (flow.pressure_head[ends] > 0).any(axis=1))
    if len(under):
        start, end = flow.mesh.nodes[ends[under].T]
        widths = np.hypot(*(end - start).T)
        rays = sides[under] // 3, (start + end) / 2, left_of(end - start) / widths[:, None]
        found = spans(flow, 0 * flow.mesh.zones, *rays, _BEHIND_FRONT * widths.max())
        soaking[under] = add_up(found.rays, found.loss, len(under)) <= 0
    return soaking


def _confirmed_gradients(flow: Flow, sides: Indices) -> Floats:
    """The gradient at each side, but no more than at one next to it in the same zone.

    One obtuse triangle, as at the tip of a toe, can be a fifth out.
    """
    sizes, zones = np.hypot(*flow.gradient[sides // 3].T), flow.mesh.zones[sides // 3]
    ends = flow.mesh.nodes[flow.mesh.sides[sides]]
    middles, lengths = ends.mean(axis=1), np.hypot(*(ends[:, 1] - ends[:, 0]).T)
    gaps, nearest = Nearest(middles)(middles, 3)
    gaps, nearest = gaps[:, 1:], nearest[:, 1:]
    close = (gaps < 3 * lengths[:, None]) & (zones[nearest] == zones[:, None])
    beside = (sizes[nearest] * close).max(axis=1, initial=0)
    return np.where(beside > 0, np.minimum(sizes, beside), sizes)


def _fan_means(
    flow: Flow, owners: Indices, triangles: Indices, starts: Floats, inward: Floats, depth: float
) -> Floats:
    """(k, zones) mean gradient over the saturated soil of each zone that each point sees."""
    angles = np.pi * ((np.arange(_FAN) + 0.5) / _FAN - 0.5)[:, None]
    directions = np.cos(angles) * inward[:, None] + np.sin(angles) * left_of(inward)[:, None]
    fans = triangles.repeat(_FAN), starts.repeat(_FAN, axis=0), directions.reshape(-1, 2)
    rays, zones, _, lengths, loss, sideways = spans(flow, owners, *fans, depth)
    # As along a single ray, water that is drawn into the soil loosens none of it.
    cos, sin = np.cos(angles[rays % _FAN, 0]), np.sin(angles[rays % _FAN, 0])
    outwards, along = loss * cos + sideways * sin, loss * sin - sideways * cos
    totals, areas = np.zeros((2, len(starts), len(flow.soils)))
    np.add.at(totals, (rays // _FAN, zones), lengths * np.hypot(outwards.clip(0), along))
    np.add.at(areas, (rays // _FAN, zones), lengths**2)
    return np.divide(totals, areas, out=np.zeros_like(totals), where=areas > 0)
