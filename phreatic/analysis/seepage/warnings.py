"""What a reader of a seepage result should know about the water at the section's surface."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

import fem
import lem
from fem.fronts import thin_fronts
from lem.ponds import pond_level
from meshing.mesh import Indices, Mask, Mesh
from phreatic.analysis.water.pools import drawn_pools, format_depth, notable_depth
from phreatic.analysis.workspace import FIRST_ROW, Workspace
from phreatic.model.boundaries import Boundary, line_of
from phreatic.model.faces import place
from phreatic.model.histories import levels
from phreatic.results.formats import format_time
from phreatic.units import METRE

Ponds = tuple[lem.Pond, ...]
_MOSTLY_PASSED = 0.9  # of the inflow, that flows out again
_CONCENTRATED = 0.15  # of the discharge; the end of a weir's floor takes a few per cent
# Where a pool merely ends, the flow varies as 1/√r, and the largest inflow is about four times the
# eighth largest. A leak through a few nodes stands out far more.
_OVER_EIGHTH = 8
_MANY_INLETS = 15  # nodes; with fewer, each has a large share anyway
_STEEPEST = 0.05  # the least run of an edge over its length, for it to be ground and not a wall


class Surface:
    """The edges of an analysis's mesh that form the ground, without the section's ends and base."""

    def __init__(self, name: str, mesh: Mesh, work: Workspace) -> None:
        self.name, self.mesh, self.work = name, mesh, work
        sides = np.flatnonzero(mesh.twins < 0)
        start, end = mesh.nodes[mesh.sides[sides].T]
        faces_up = (start - end)[:, 0] > _STEEPEST * np.hypot(*(end - start).T)
        x, y = ((start + end) / 2).T
        on_top = y >= work.section.ground_level(x) - mesh.tolerance / _STEEPEST
        self.edges: Indices = mesh.sides[sides[faces_up & on_top]]

    def ponds(self, flow: fem.Flow) -> Ponds:
        """The pools, if any may lie on sealed ground. Elsewhere the held heads show them."""
        lowest = self.mesh.nodes[self._sealed(flow), 1].min(initial=np.inf)
        if not len(self.mesh.linings) and lowest >= flow.head[flow.held].max(initial=-np.inf):
            return ()
        return drawn_pools(self.name, flow.time, self.work).ponds

    def warnings(
        self,
        flows: Sequence[fem.Flow],
        ponds: Sequence[Ponds],
        boundaries: Sequence[tuple[str, Boundary]],
    ) -> Iterator[str]:
        """Of pressure that no water on the ground balances, at the time when it is greatest."""
        model, analysis = self.work.model, self.work.model.seepage[self.name]
        floors = [(*s.outline, s.outline[0]) for s in model.structures.values() if s.outline]
        # A confined flow has a cover by definition, though it is not drawn.
        accounted = self._along(*analysis.uplift.values(), *floors) | analysis.confined
        for label, boundary in boundaries:
            if boundary.type == "flux" and max(levels(boundary.flux)) > 0:
                fed = self._along(line_of(boundary)) & ~self._among(self.mesh.linings)
                accounted |= fed
                if excess := self._excess(fed, flows, ponds):
                    yield (
                        f"The soil cannot take the flux of boundary {label!r}: {excess}. Water "
                        "would run off instead; for rain, use a rain boundary"
                    )
        if excess := self._excess(~accounted, flows, ponds):
            yield (
                f"Sealed ground is under uplift: {excess}. If water can leave there, draw a "
                "seepage-face boundary and no lining. If a structure holds it down, name its "
                "underside in uplift"
            )

    def _excess(self, chosen: Mask, flows: Sequence[fem.Flow], ponds: Sequence[Ponds]) -> str:
        """Where the pressure under some sealed edges most exceeds the water on them, if it does."""
        most, found = notable_depth(self.work), ""
        for flow, outside in zip(flows, ponds, strict=True):
            nodes = self._sealed(flow, chosen)
            points = self.mesh.nodes[nodes]
            within = points[..., 0] + 1e-3 * (points[:, ::-1, 0] - points[..., 0])
            excess = flow.head[nodes] - np.maximum(pond_level(outside, within), points[..., 1])
            if excess.max(initial=0) > most:
                most, point = excess.max(), shapely.Point(points.reshape(-1, 2)[excess.argmax()])
                when = "" if flow.time is None else f" after {format_time(flow.time)}"
                found = (
                    f"at {place(point)}{when} the pressure head is "
                    f"{format_depth(most, self.work)} more than that of any water on the ground"
                )
        return found

    def _sealed(self, flow: fem.Flow, chosen: Mask | bool = True) -> Indices:
        """(k, 2) the chosen edges on which no boundary limits the pressure."""
        return self.edges[chosen & ~self._among(flow.mesh.sides[flow.open_sides])]

    def _among(self, edges: Indices) -> Mask:
        return np.isin(self.mesh.edge_keys(self.edges), self.mesh.edge_keys(edges))

    def _along(self, *lines: Sequence[tuple[float, float]]) -> Mask:
        """The edges whose middles lie on some lines, which need not end at nodes."""
        middles = shapely.points(self.mesh.nodes[self.edges].mean(axis=1))
        paths = shapely.MultiLineString(lines)
        return np.asarray(shapely.dwithin(paths, middles, self.mesh.tolerance))


def inlet_warnings(flow: fem.Flow) -> Iterator[str]:
    """A warning if much of a steady flow enters at one node, whose size then limits that flow.

    This happens where a pervious zone just touches a pool, as at the foot of a lining.
    """
    on_lines = np.unique(flow.mesh.sides[flow.open_sides])
    inlets = on_lines[flow.held[on_lines] & ~flow.clashes[on_lines] & (flow.inflow[on_lines] > 0)]
    if flow.time is not None or len(inlets) < _MANY_INLETS:
        return
    node = inlets[flow.inflow[inlets].argmax()]
    stands_out = flow.inflow[node] > _OVER_EIGHTH * np.sort(flow.inflow[inlets])[-8]
    if stands_out and (share := flow.inflow[node] / flow.discharge) > _CONCENTRATED:
        yield (
            f"{share:.0%} of the discharge enters at one node, "
            f"{place(shapely.Point(flow.mesh.nodes[node]))}, so it depends on the mesh and may be "
            "too high, as may the heads and exit gradients downstream. Draw any seal or cut-off "
            "that is there, or refine the mesh at that point"
        )


def _edges(mesh: Mesh, lines: Sequence[shapely.LineString]) -> Indices:
    found = (mesh.edges_along(shapely.get_coordinates(line)) for line in lines)
    return np.concatenate([np.empty((0, 2), dtype=np.intp), *found])


def _fills_in_jumps(flows: Sequence[fem.Flow], flooded: Indices) -> bool:
    """Whether a sharp surface advances from these edges, with much of the inflow being stored."""
    is_sharp = flows[-1].mesh.sides_on(flooded) & flows[-1].sharp.repeat(3)
    return bool(is_sharp.any()) and any(f.outflow < _MOSTLY_PASSED * f.discharge for f in flows)


def front_warnings(name: str, flows: Sequence[fem.Flow], work: Workspace) -> Iterator[str]:
    """A warning if a wetting front is too thin for the mesh.

    Every front starts thin, so where the rows are as thin as usual only the last time counts.
    """
    if flows[-1].time is None:
        return
    mesh, usual = flows[-1].mesh, 2 * FIRST_ROW * METRE[work.model.units]
    flooded = _edges(mesh, work.flooded(name))
    thin = list(thin_fronts(flows[-1:], flooded, sharp=True))
    if not thin and _fills_in_jumps(flows, flooded):
        yield (
            "Water enters dry soil that has no retention curve, and fills it one element at a "
            "time. So the discharge at a single time can be off by a factor of two or more. Use "
            "the volumes of water_balance, or give the soil a retention curve"
        )
    for front in thin:
        yield (
            f"The mesh does not resolve the front under the pool near "
            f"{place(shapely.Point(front.point))} at {format_time(front.time)}. It lies within the "
            f"top {format_depth(2 * front.thickness, work)}, so the inflow is rough; refine the "
            "mesh along that boundary, or give the soil a retention curve"
        )
    fronts = thin_fronts(flows, _edges(mesh, work.fronts(name)))
    if noted := [one for one in fronts if one.thickness > usual or one.time == flows[-1].time]:
        front = noted[-1]
        remedy = (
            "put thinner elements there in the mesh file, or leave the file out"
            if work.model.mesh.file
            else "if that depth matters, solve a short piece of the section by itself"
        )
        yield (
            f"The mesh does not resolve the wetting front near "
            f"{place(shapely.Point(front.point))} at {format_time(front.time)}. It lies within "
            f"the top {format_depth(2 * front.thickness, work)}, where the suction may be too "
            f"high; {remedy}"
        )
