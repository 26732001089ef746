"""The shape of a structure, and of the soil and water that stand on it."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from shapely import Polygon

from phreatic.design.diagrams import Floats
from phreatic.design.water import CreepPath, path_through
from phreatic.errors import invalid
from phreatic.model.structures import Ground, Structure


@dataclass(frozen=True, eq=False)
class Side:
    """Upstream or downstream. The free body ends at the vertical through `foot`."""

    name: str
    sign: int
    """+1 if it pushes towards the toe."""
    foot: Floats
    """The heel or the toe."""
    space: shapely.Geometry
    """What lies over this face of the concrete."""
    soil: shapely.Geometry
    ground: Ground | None
    level: float
    """Of the ground over the foot."""
    water: float | None

    def between(self, low: float, high: float) -> shapely.Geometry:
        """The open space over the concrete and its soil, between two levels."""
        return band(self.space - self.soil, low, high)


@dataclass(frozen=True, eq=False)
class Body:
    """A structure's outline, with its two sides."""

    concrete: Polygon
    underside: Floats
    """From heel to toe."""
    upstream: Side
    downstream: Side
    path: CreepPath
    on_piles: np.ndarray
    """Which stretches of the path follow a sheet pile."""

    @property
    def toe(self) -> Floats:
        return self.underside[-1]

    @property
    def width(self) -> float:
        return float(self.toe[0] - self.underside[0, 0])

    @property
    def bottom(self) -> float:
        return self.concrete.bounds[1]

    @property
    def crest(self) -> float:
        return self.concrete.bounds[3]


def band(shape: shapely.Geometry, low: float, high: float) -> shapely.Geometry:
    """The part of a shape between two levels."""
    if shape.is_empty or high <= low:
        return Polygon()
    left, bottom, right, top = shape.bounds
    return shape & shapely.box(left - 1, max(low, bottom - 1), right + 1, min(high, top + 1))


def body_of(structure: Structure) -> Body:
    concrete = _polygon(structure.outline or ())
    ring = shapely.get_coordinates(concrete.exterior)[:-1]
    ring = np.roll(ring, -_corner(ring, -1), axis=0)
    toe = _corner(ring, 1)
    top = ring[:, 1].max()
    crest = max(index for index in range(len(ring)) if ring[index, 1] == top)
    if crest < toe:
        raise invalid("outline", message="has its highest point on its underside")
    sky = top + 100 * np.ptp(ring, axis=0).max()
    underside = ring[: toe + 1]
    _check_buried("upstream", underside[0], structure.upstream, concrete)
    _check_buried("downstream", underside[-1], structure.downstream, concrete)
    back, front = np.vstack([ring[crest:], ring[:1]])[::-1], ring[toe : crest + 1]
    upstream = _side("upstream", back, structure.upstream, structure.headwater, sky)
    downstream = _side("downstream", front, structure.downstream, structure.tailwater, sky)
    path = path_through([_entry(upstream), *_with_piles(underside, structure), _entry(downstream)])
    middles = shapely.points((path.points[1:] + path.points[:-1]) / 2)
    contact = shapely.LineString([_entry(upstream), *underside, _entry(downstream)])
    return Body(concrete, underside, upstream, downstream, path, contact.distance(middles) > 1e-6)


def _polygon(outline: tuple[tuple[float, float], ...]) -> Polygon:
    if len(set(outline)) < 3:
        raise invalid("outline", message="needs three corners or more")
    concrete = shapely.remove_repeated_points(Polygon(outline))
    if not concrete.is_valid:
        reason = shapely.is_valid_reason(concrete)
        raise invalid("outline", message=f"crosses itself ({reason}); list its corners in order")
    if np.ptp(outline, axis=0).min() < 1e-6:
        raise invalid("outline", message="has no width or no height")
    return shapely.orient_polygons(concrete)


def _corner(ring: Floats, outward: int) -> int:
    """The lowest vertex at the far left or right."""
    reach = outward * ring[:, 0]
    return int(np.where(reach >= reach.max() - 1e-9, ring[:, 1], np.inf).argmin())


def _check_buried(name: str, foot: Floats, ground: Ground | None, concrete: Polygon) -> None:
    """Only the ground tells a base over a key from an overhang, which is no heel or toe."""
    x, y = foot
    if y - concrete.bounds[1] <= 1e-9 or (ground and ground.level >= y):
        return
    end = "heel" if name == "upstream" else "toe"
    raise invalid(
        name,
        message=f"needs a level of {y:g} or more, since the {end} ({x:g}, {y:g}) must rest on the "
        "ground. If that corner overhangs, cut it from the outline and list its weight in forces",
    )


def _side(name: str, face: Floats, ground: Ground | None, water: float | None, sky: float) -> Side:
    """`face` runs from the heel or the toe up to the crest."""
    foot, crest, sign = face[0], face[-1], 1 if name == "upstream" else -1
    space = Polygon([*face, (crest[0], sky), (foot[0], sky)]).buffer(0)
    if ground is None:
        return Side(name, sign, foot, space, Polygon(), None, float(foot[1]), water)
    if not foot[1] <= ground.level <= crest[1]:
        span = f"the lowest point of that end, {foot[1]:g}, and the top, {crest[1]:g}"
        raise invalid(name, "level", message=f"must lie between {span}")
    above = int((face[:, 1] >= ground.level).argmax())
    edge = face[[max(above - 1, 0), above]]
    meets = np.interp(ground.level, edge[:, 1], edge[:, 0])
    level = ground.level + abs(meets - foot[0]) * math.tan(math.radians(ground.angle))
    soil = Polygon([*face[:above], (meets, ground.level), (foot[0], level), foot, foot]).buffer(0)
    if level < foot[1]:
        raise invalid(name, "angle", message="takes the ground below the base")
    if soil.area > 1e-9 and ground.material is None:
        raise invalid(name, "material", message="is missing; soil stands on the concrete")
    return Side(name, sign, foot, space, soil, ground, float(level), water)


def _entry(side: Side) -> tuple[float, float]:
    """Where water enters or leaves the ground."""
    level = side.foot[1] if side.water is None else max(min(side.level, side.water), side.foot[1])
    return float(side.foot[0]), float(level)


def _with_piles(underside: Floats, structure: Structure) -> list[Floats]:
    points, line = list(underside), shapely.LineString(underside)
    _, bottom, _, top = line.bounds
    for number, pile in enumerate(structure.sheet_piles):
        if any(other.x == pile.x for other in structure.sheet_piles[:number]):
            raise invalid(
                "sheet_piles", number, message=f"is the second at x = {pile.x:g}; keep one"
            )
        met = line & shapely.LineString([(pile.x, bottom - 1), (pile.x, top + 1)])
        if met.is_empty or pile.tip_level >= met.bounds[1]:
            raise invalid("sheet_piles", number, message="must reach down from the underside")
        head = np.array([pile.x, met.bounds[1]])
        stretches = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1))
        after = int(shapely.distance(stretches, shapely.Point(head)).argmin()) + 1
        points[after:after] = [head, np.array([pile.x, pile.tip_level]), head]
    return points
