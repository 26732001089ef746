"""A problem's soils, loads and supports on one mesh.

Lengths are divided by the section's height and stresses by a typical one, so all are near 1.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import shapely

from fem.collapse.problem import CollapseError, Problem
from fem.collapse.sampling import Samples, sample
from fem.collapse.skin import STEEP, Patch, ground_cohesion
from fem.collapse.strength import Strength
from fem.collapse.triangulation import Triangulation
from meshing.mesh import Floats, Indices, Mask

LEAST_COHESION = 1e-8
"""Without any, a stress-free surface has no stress strictly inside the yield surface."""

_INSET = 1e-3  # a corner is sampled this far towards the centre, where its zone is certain
_SAME_PRESSURE = 1e-3  # pore and pond pressures that differ by less are one
_NEAR_CORNERS = (1 - _INSET) * np.eye(3) + _INSET / 3
INNER_POINTS = np.eye(3) / 2 + 1 / 6
"""The barycentric coordinates of the three Gauss points."""
_PROBES = np.vstack(
    [INNER_POINTS, *(share + (1 - 3 * share) * np.eye(3) for share in (0.005, 0.04, 0.48))]
)
_OVERSTRESS, _LEAST_EXCESS = 1.05, 2e-5  # times the strength, and a scaled stress


@dataclass(frozen=True, eq=False)
class Body:
    """In each triangle the weight and friction are constant. Cohesion and pressure are linear."""

    problem: Problem
    mesh: Triangulation
    davis: bool = False
    """Strengths are reduced to allow for a dilation that is less than the friction."""
    patches: tuple[Patch, ...] = ()
    """Of cohesion at the ground, scaled. It falls to nothing at `problem.min_depth`."""
    restrains: bool = True
    """Slopes that face away from the problem's direction are held."""

    def on(self, mesh: Triangulation) -> Self:
        """The same body on another mesh."""
        return replace(self, mesh=mesh)

    @cached_property
    def length(self) -> float:
        """The unit of length."""
        return float(np.ptp(self.mesh.nodes[:, 1]))

    @cached_property
    def stress(self) -> float:
        """The unit of stress."""
        loads = [np.hypot(*q) for one in self.problem.tractions for q in (one.at_start, one.at_end)]
        if not (stress := max([self._inner.unit_weight.max() * self.length, *loads])):
            raise CollapseError("nothing loads the section: it has no weight and no surcharge")
        return float(stress)

    @cached_property
    def areas(self) -> Floats:
        """(m,)"""
        return self.mesh.areas / self.length**2

    @cached_property
    def lengths(self) -> Floats:
        """(e,)"""
        return self.mesh.lengths / self.length

    @cached_property
    def gradients(self) -> Floats:
        """(m, 3, 2)"""
        return self.mesh.gradients * self.length

    @cached_property
    def depths(self) -> Floats:
        """(m, 3) each corner's depth. It is vertical, but less behind a steep face."""
        (x, y), ground = self.mesh.nodes.T, self.problem.ground
        distances = shapely.distance(shapely.LineString(ground), shapely.points(x, y))
        below = np.interp(x, np.maximum.accumulate(ground[:, 0]), ground[:, 1]) - y
        return below.clip(distances, STEEP * distances)[self.mesh.triangles] / self.length

    @cached_property
    def unit_weight(self) -> Floats:
        """(m,)"""
        return self._inner.unit_weight.mean(axis=1) * self.length / self.stress

    def body_force(self, kh: float) -> Floats:
        """(m, 2) weight and earthquake. kv keeps its ratio to kh, or its value if kh was 0."""
        problem = self.problem
        kv = problem.kv * kh / problem.kh if problem.kh else problem.kv
        return np.outer(self.unit_weight, [problem.sign * kh, -1 - kv])

    @cached_property
    def pore_pressure(self) -> Floats:
        """(m, 3)"""
        pressure = _to_corners(self._outer.pore_pressure) / self.stress
        # The least excess over the pond's pressure would lift a soil without cohesion.
        pond = np.full(len(self.mesh.nodes), np.inf)
        np.minimum.at(pond, self.mesh.edges[self.is_ground], self._pond[self.is_ground])
        pond = pond[self.mesh.triangles]
        return np.where(abs(pressure - pond) < _SAME_PRESSURE, pond, pressure)

    @cached_property
    def own_cohesion(self) -> Floats:
        """(m, 3, k) without the skin's."""
        return np.maximum(_to_corners(self._outer.cohesion) / self.stress, LEAST_COHESION)

    @cached_property
    def strength(self) -> Strength:
        """At the corners."""
        cohesion, soils = np.maximum(self.own_cohesion, self._skin[..., None]), self.problem.soils
        tension = np.array([soil.tensile_strength for soil in soils])[self.mesh.zones]
        dilation = np.tan(np.radians([soil.dilation_angle for soil in soils]))[self.mesh.zones]
        friction = self._inner.friction.mean(axis=1)
        tension = np.maximum(tension / self.stress, self._skin.min(axis=1) + LEAST_COHESION)
        excess = np.zeros(friction.shape)
        for zone, soil in enumerate(soils):
            excess[self.mesh.zones == zone, : len(soil.excess)] = soil.excess
        return Strength(cohesion, friction, dilation, tension, self.davis, excess / self.stress)

    @cached_property
    def misfit(self) -> Floats:
        """(m,) how far the strength inside a triangle is from that of its linear fields."""
        inner = self._inner
        stress = (INNER_POINTS @ (self.unit_weight[:, None] * self.depths)[..., None]) / 2
        with np.errstate(invalid="ignore"):  # an absent line has infinite cohesion
            cohesion = inner.cohesion / self.stress - INNER_POINTS @ self.own_cohesion
        water = inner.pore_pressure / self.stress - self.pore_pressure @ INNER_POINTS
        friction = inner.friction - self.strength.friction[:, None]
        error = cohesion + friction * stress - inner.friction * water[..., None]
        return abs(np.nan_to_num(error, nan=0.0)).max(axis=2).mean(axis=1)

    def overstressed(self, stresses: Floats, factor: float) -> Mask:
        """(m,) where stresses that the linear fields allow are well over the true strength.

        Args:
            stresses: (3m, 3) p, d and τ at the corners.
        """
        true, count = sample(self.problem, self.mesh, _PROBES), len(self.areas)
        p, d, tau = (_PROBES @ stresses.reshape(count, 3, 3)).transpose(2, 0, 1)
        p += self.pore_pressure @ _PROBES.T - true.pore_pressure / self.stress
        skin = self._skin @ _PROBES.T
        cohesion = np.maximum(true.cohesion / self.stress, skin[..., None])
        divisor = 1 / self.strength.share(factor)[:, None]
        radius = (cohesion + true.friction * p[..., None]) / np.hypot(divisor, true.friction)
        return (np.hypot(d, tau) > _OVERSTRESS * radius.min(axis=2) + _LEAST_EXCESS).any(axis=1)

    @cached_property
    def is_ground(self) -> Mask:
        """(e,) which edges are free."""
        outer = self.mesh.twins[self.mesh.owners] < 0
        middles = shapely.points(self.mesh.nodes[self.mesh.edges[outer]].mean(axis=1))
        ground = shapely.LineString(self.problem.ground)
        rest = shapely.union_all(self.problem.zones).exterior - ground.buffer(self._hair)
        outer[outer] = shapely.distance(ground, middles) < shapely.distance(rest, middles)
        return outer

    @cached_property
    def is_side(self) -> Mask:
        """(e,) which edges are on the section's vertical ends."""
        x = self.mesh.nodes[:, 0]
        at_end = np.minimum(x - x.min(), x.max() - x) <= self.mesh.tolerance
        upright = abs(self.mesh.normals[:, 0]) > 0.99
        outer = (self.mesh.twins[self.mesh.owners] < 0) & ~self.is_ground
        return outer & upright & at_end[self.mesh.edges].all(axis=1)

    @cached_property
    def is_fixed(self) -> Mask:
        """(e, 2) whether each edge is held in x and in y."""
        held = (self.mesh.twins[self.mesh.owners] < 0) & ~self.is_ground
        slides = self.is_side & (self.problem.sides == "rollers")
        return np.column_stack([held, held & ~slides])

    @cached_property
    def restrained(self) -> Indices:
        """The triangles by a slope that faces the wrong way. They may not move down it."""
        start, end = self.problem.ground[:-1], self.problem.ground[1:]
        rise = self.problem.sign * (end - start)[:, 1]
        facing = (rise > self.mesh.tolerance) & self.restrains
        # A steep face has little soil straight below it, so the reach is its height at least.
        run = (end - start)[facing, 0]
        reach = np.maximum(rise[facing] - run, 0)
        x = self.mesh.corners[..., 0, None]
        beside = (x.max(axis=1) > start[facing, 0] - reach + self._hair) & (
            x.min(axis=1) < end[facing, 0] + reach - self._hair
        )
        return np.flatnonzero(beside.any(axis=1))

    @cached_property
    def tractions(self) -> Floats:
        """(e, 2, 2) the x and y load at each end of each edge."""
        tractions = -self._pond[..., None] * self.mesh.normals[:, None]
        for load in self.problem.tractions:
            edges, shares = self.mesh.along(load.start, load.end)
            lost = math.dist(load.start, load.end) - self.mesh.lengths[edges].sum()
            if not len(edges) or lost > 4 * self.mesh.tolerance:
                raise CollapseError("a load is too narrow for the mesh, or is off the section")
            change = np.subtract(load.at_end, load.at_start)
            tractions[edges] += (load.at_start + shares[..., None] * change) / self.stress
        return tractions

    @cached_property
    def _skin(self) -> Floats:
        """(m, 3) the least cohesion."""
        depth = self.problem.min_depth or self.length
        fading = np.maximum(1 - self.depths * self.length / depth, 0)
        return ground_cohesion(self.patches, self.mesh.corners, depth) * fading

    @property
    def _hair(self) -> float:
        return 1e-3 * self.mesh.tolerance

    @cached_property
    def _pond(self) -> Floats:
        """(e, 2) its pressure at each end of each edge."""
        mesh, pressure = self.mesh, np.zeros((len(self.mesh.edges), 2))
        if self.problem.pond:
            ends = mesh.nodes[mesh.edges[self.is_ground]]
            near = ends + _INSET * (ends.mean(axis=1, keepdims=True) - ends)
            near[..., 0] += self._hair * mesh.normals[self.is_ground, :1]
            found = self.problem.pond(near.reshape(-1, 2)).reshape(-1, 2)
            pressure[self.is_ground] = _to_corners(found) / self.stress
        return pressure

    @cached_property
    def _inner(self) -> Samples:
        return sample(self.problem, self.mesh, INNER_POINTS)

    @cached_property
    def _outer(self) -> Samples:
        return sample(self.problem, self.mesh, _NEAR_CORNERS)


def _to_corners(inset: Floats) -> Floats:
    """Values at the corners of triangles or the ends of edges, from those just inside."""
    finite = np.where(np.isfinite(inset), inset, 0.0)
    step = (finite - finite.mean(axis=1, keepdims=True)) * _INSET / (1 - _INSET)
    return np.maximum(inset + step, 0.0)
