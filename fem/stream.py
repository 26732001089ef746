"""The stream function, whose contours are the flow lines of a flow net."""

import numpy as np

from fem.errors import SeepageError
from fem.flow import Flow
from fem.triangles import add_up, areas, cross, side_vectors
from meshing.mesh import Floats, Indices, Mask
from meshing.neighbours import components


def stream_function(flow: Flow) -> Floats:
    """(n,) values whose difference between two points is the steady flow that passes between.

    They rise to the left of the flow, from 0. They are NaN on an inner drain, and along a cut from
    any drain or well that does not reach the outline, where the function has two values.
    """
    if flow.time is not None:
        raise SeepageError("a transient flow has no stream function, since the soil stores water")
    mesh = flow.mesh
    corners = mesh.nodes[mesh.triangles]
    local = cross(flow.velocity[:, None], corners - corners[:, :1]) * flow.triangle_widths[:, None]
    middles = ((local + np.roll(local, -1, axis=1)) / 2).ravel()

    inner = mesh.twins >= 0
    parted = inner & (flow.open_sides | flow.open_sides[mesh.twins])
    parted &= (flow.inflow[mesh.sides] != 0).any(axis=1)
    wells = (flow.inflow < 0) & ~flow.held
    screens = inner & wells[mesh.sides].all(axis=1)
    parted |= screens
    joined = inner & ~parted & ~_cuts(flow, wells, screens)
    offsets = _offsets(mesh.twins, np.flatnonzero(joined), middles)
    middles = middles + np.repeat(offsets, 3)

    # The tighter soil places a node on a zone's border better, since its values vary less.
    weights = 1 / (areas(mesh) * np.array([s.conductivity for s in flow.soils])[mesh.zones])
    values = add_up(mesh.triangles, (local + offsets[:, None]) * weights[:, None], len(mesh.nodes))
    values /= add_up(mesh.triangles, np.repeat(weights, 3), len(mesh.nodes))
    values[mesh.sides[flow.walls]] = middles[flow.walls, None]
    values = np.clip(values, middles.min(), middles.max())

    torn = inner & (np.abs(middles - middles[mesh.twins]) > 1e-4 * flow.discharge)
    values[mesh.sides[parted | torn]] = np.nan
    return values - middles.min()


def _cuts(flow: Flow, wells: Mask, screens: Mask) -> Mask:
    """The sides on a path from each well to the outline, through the soil with the least flow.

    Flow lines break at a cut, and few cross this one.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import dijkstra

    mesh, shape = flow.mesh, (len(wells),) * 2
    if not wells.any():
        return np.zeros_like(screens)
    costs = np.hypot(*side_vectors(mesh).T).T * np.hypot(*flow.velocity.T)[:, None]
    costs = costs.ravel() * ~screens + 1e-12 * costs.max()
    graph = coo_array((costs, tuple(mesh.sides.T.astype(np.int32))), shape).tocsr()
    distance, before, _ = dijkstra(
        graph, indices=np.unique(mesh.boundary_edges), return_predecessors=True, min_only=True
    )
    first, second = mesh.sides[screens].T
    nodes = np.flatnonzero(wells)[np.argsort(distance[wells])]
    nearest = np.unique(components(first, second, len(wells))[nodes], return_index=True)[1]
    edges = []
    for node in nodes[nearest]:
        while before[node] >= 0:
            edges.append((node, before[node]))
            node = before[node]
    return mesh.sides_on(np.array(edges, dtype=np.intp).reshape(-1, 2))


def _offsets(twins: Indices, joined: Indices, middles: Floats) -> Floats:
    """A constant for each triangle that makes neighbours agree at the middles of joined sides."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import breadth_first_order, connected_components

    count = len(twins) // 3
    graph = coo_array((joined + 1, (joined // 3, twins[joined] // 3)), (count, count)).tocsr()
    offsets, parents = np.zeros(count), np.arange(count)
    for root in np.unique(connected_components(graph)[1], return_index=True)[1]:
        order, found = breadth_first_order(graph, root)
        parents[order[1:]] = found[order[1:]]
    children = np.flatnonzero(parents != np.arange(count))
    sides = graph[children, parents[children]] - 1
    offsets[children] = middles[twins[sides]] - middles[sides]
    while (parents[parents] != parents).any():
        offsets, parents = offsets + offsets[parents], parents[parents]
    return offsets
