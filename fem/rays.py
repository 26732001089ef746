"""Follow rays from an exit into the soil, and measure the head that is lost along them."""

from typing import Any, NamedTuple

import numpy as np

from fem.flow import Flow
from fem.kernel_cache import cached
from meshing.mesh import Floats, Indices, Mask


class Spans(NamedTuple):
    """Each passage of a ray through the saturated part of a zone."""

    rays: Indices
    zones: Indices
    covers: Floats
    """The distance to the zone."""
    lengths: Floats
    loss: Floats
    """The integral of the gradient along the ray."""
    sideways: Floats
    """That of the gradient to its right."""


def spans(
    flow: Flow, zones: Indices, triangles: Indices, starts: Floats, inward: Floats, depth: float
) -> Spans:
    """Rays start in `triangles`, with unit directions. `zones` gives each triangle's.

    A ray ends after `depth` in one zone, at a zone that starts deeper than that, at a boundary,
    or at a sharp surface.
    """
    mesh, table = flow.mesh, np.empty((2 * len(starts), 6))
    onward = np.where(flow.open_sides | flow.dry[mesh.twins // 3], -1, mesh.twins // 3)
    arrays = mesh.nodes, mesh.triangles, onward, zones, flow.sharp, flow.pressure_head
    rays = triangles, np.hstack([starts, inward])
    # numba would compile again for another layout of an array.
    given: list[Any] = [np.ascontiguousarray(each) for each in (*arrays, flow.gradient, *rays)]
    given += [float(depth), mesh.tolerance / 100]
    while (count := _walk(table, *given)) > len(table):
        table = np.empty((count, 6))
    columns = table[:count].T
    return Spans(columns[0].astype(np.intp), columns[1].astype(np.intp), *columns[2:])


@cached
def _walk(
    table: Floats,
    nodes: Floats,
    corners: Indices,
    onward: Indices,
    zones: Indices,
    sharp: Mask,
    pressure: Floats,
    gradient: Floats,
    triangles: Indices,
    rays: Floats,
    depth: float,
    slack: float,
) -> int:
    """Fill `table` with the columns of `Spans` as far as it goes, and count all the rows."""
    count = 0
    for ray in range(len(rays)):
        x, y, dx, dy = rays[ray, 0], rays[ray, 1], rays[ray, 2], rays[ray, 3]
        here = triangles[ray]
        reached = entered = length = loss = sideways = 0.0
        for _ in range(len(corners)):
            leaves, beyond = np.inf, -1
            for side in range(3):
                start, end = corners[here, side], corners[here, (side + 1) % 3]
                run, rise = nodes[end, 0] - nodes[start, 0], nodes[end, 1] - nodes[start, 1]
                rate = dx * rise - dy * run
                distance = ((nodes[start, 0] - x) * rise - (nodes[start, 1] - y) * run) / rate
                if rate > 0 and distance < leaves:
                    leaves, beyond = distance, onward[3 * here + side]
            until = min(max(leaves, reached), entered + depth)

            node, gx, gy = corners[here, 0], gradient[here, 0], gradient[here, 1]
            slope = gx * dx + (gy - 1) * dy  # of the pressure head
            at_start = pressure[node] + gx * (x - nodes[node, 0]) + (gy - 1) * (y - nodes[node, 1])
            near, far = at_start + slope * reached, at_start + slope * until
            wet = until - reached
            if dries := sharp[here] and far < -slack and far < near:
                wet *= max(near, 0.0) / (near - far)
            length += wet
            loss += wet * (gx * dx + gy * dy)
            sideways += wet * (gx * dy - gy * dx)

            stops = beyond < 0 or dries or until < leaves
            if stops or zones[beyond] != zones[here]:
                if length > 0 and count < len(table):
                    table[count, 0], table[count, 1], table[count, 2] = ray, zones[here], entered
                    table[count, 3], table[count, 4], table[count, 5] = length, loss, sideways
                count += length > 0
                if stops or until >= depth:
                    break
                entered, length, loss, sideways = until, 0.0, 0.0, 0.0
            here, reached = beyond, until
    return count
