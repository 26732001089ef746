"""Zones so thin and so many that the mesh cannot have several even elements across each.

Their elements are long instead. The nodes of one border stand opposite those of the next, which
keeps the triangles right-angled.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from shapely import MultiPolygon, Polygon

from meshing.errors import MeshError
from meshing.linework import Face
from meshing.mesh import Floats, Mask
from meshing.sizes import AREA_PER_NODE, Refinement, size_across

_CROWDED = 40_000  # nodes in thin zones, beyond which their elements are long
_NODES = 25_000  # and what is then spent on them
_MOST_NODES = 200_000
_LONGEST = 15  # an element, over the typical thickness
_CLOSEST = 0.05  # two nodes of a border, over an element's length


@dataclass(frozen=True, eq=False)
class Laminae:
    """The thin zones of a section, and the length of their elements."""

    zones: Mask
    refinement: Refinement

    def eased(self, refinement: Refinement) -> Refinement:
        """A refinement that asks for no shorter elements among the laminae, which are thin already.

        Shorter ones would halve some edges and not those opposite.
        """
        if self._padded.intersects(refinement.geometry):
            return replace(refinement, size=max(refinement.size, self.refinement.size))
        return refinement

    @cached_property
    def _padded(self) -> shapely.Geometry:
        padded = self.refinement.geometry.buffer(self.refinement.size)
        shapely.prepare(padded)
        return padded

    def aligned(self, faces: Sequence[Face], scale: float) -> list[Face]:
        """The faces, with vertices on the laminae's borders that stand opposite each other.

        They lie on evenly spaced lines across the bedding, and opposite each lamina's own corners.
        """
        rings = [ring @ [1, 1j] for face in faces if self.zones[face.zone] for ring in face.rings]
        runs = np.concatenate([np.diff(ring) for ring in rings])
        bedding = np.exp(0.5j * np.angle((runs**2 / abs(runs)).sum()))
        # A little under the size, so that gmsh does not halve an edge that dips.
        origin, step = rings[0][0], 0.8 * scale * self.refinement.size * bedding
        corners: defaultdict[frozenset[complex], list[Floats]] = defaultdict(list)
        for ring in rings:
            stations = ((ring - origin) / step).real
            for edge in pairwise(ring):
                corners[frozenset(edge)].append(stations)

        def divided(start: complex, end: complex) -> np.ndarray:
            if (known := corners.get(frozenset([start, end]))) is None:
                return np.array([start])
            ends = np.sort_complex([start, end])  # both faces must get the very same points
            first, last = ((ends - origin) / step).real
            marks = _marks(min(first, last), max(first, last), np.concatenate(known))
            points = ends[0] + np.sort((marks - first) / (last - first)) * (ends[1] - ends[0])
            return np.r_[start, points if start == ends[0] else points[::-1]]

        def ring_of(ring: Floats) -> Floats:
            points = np.concatenate([divided(*edge) for edge in pairwise(ring @ [1, 1j])])
            return np.vstack([np.column_stack([points.real, points.imag]), ring[-1:]])

        def is_thin(face: Face) -> bool:
            """Then a node inside it would make obtuse triangles."""
            shape = Polygon(face.rings[0], face.rings[1:])
            return bool(self.zones[face.zone] and 2 * shape.area / shape.length < abs(step))

        return [
            replace(f, rings=list(map(ring_of, f.rings)), complete=f.complete or is_thin(f))
            for f in faces
        ]


def _marks(low: float, high: float, corners: Floats) -> Floats:
    """The whole numbers and the corners between two stations, but none close after another."""
    marks = np.union1d(np.arange(np.ceil(low), high), corners)
    marks = marks[(low < marks) & (marks < high - _CLOSEST)]
    return marks[np.diff(marks, prepend=low) > _CLOSEST]


def laminae_of(
    zones: Sequence[Polygon | MultiPolygon], size: float, scale: float
) -> Laminae | None:
    """None where the thin zones are few enough for even elements."""
    areas, outlines = shapely.area(zones), shapely.length(zones)
    wanted = size_across(2 * areas / np.maximum(outlines, np.finfo(float).tiny), size)
    thin = (wanted < size) & (areas > 0)
    plain = areas.sum() / size**2 / AREA_PER_NODE
    if (areas / wanted**2)[thin].sum() / AREA_PER_NODE < max(_CROWDED, 4 * plain):
        return None
    area, borders = areas[thin].sum(), outlines[thin].sum() / 2
    affordable = max(np.sqrt(area / AREA_PER_NODE / _NODES), borders / _NODES)
    length = min(affordable, size, _LONGEST * area / borders)
    if (nodes := borders / length / scale) > _MOST_NODES:
        raise MeshError(
            f"{thin.sum():,} thin zones need about {nodes:.1e} nodes, and the limit for them is "
            f"{_MOST_NODES:,}; draw them as one anisotropic zone, or as fewer and thicker ones"
        )
    stack = shapely.union_all([zone for zone, chosen in zip(zones, thin, strict=True) if chosen])
    return Laminae(thin, Refinement(stack, float(length)))
