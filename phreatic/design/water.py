"""Water under and against a structure: creep by Lane and Bligh, and Westergaard's pressure."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from phreatic.design.diagrams import Diagram, Floats, clipped, resultant
from phreatic.design.sheet import Sheet, calculation
from phreatic.errors import invalid
from phreatic.model.loads import Horizontal
from phreatic.model.structures import Creep
from phreatic.quantities import Coordinate, Line, Size, UnitWeight
from phreatic.results.calculation import Calculation
from phreatic.units import FORCE_PER_WIDTH, LENGTH, MOMENT, System

RULES: tuple[Creep, ...] = ("lane", "bligh")


@dataclass(frozen=True, eq=False)
class CreepPath:
    """The contact of a structure and its soil, from upstream to downstream."""

    points: Floats

    @cached_property
    def runs(self) -> Floats:
        return np.diff(self.points, axis=0)

    @cached_property
    def distances(self) -> Floats:
        return np.r_[0, np.cumsum(np.hypot(*self.runs.T))]

    @cached_property
    def steep(self) -> np.ndarray:
        """Lane counts a stretch of 45° or more as vertical."""
        across, down = np.abs(self.runs).T
        return down >= across * (1 - 1e-9)

    def creep(self, rule: Creep) -> Floats:
        """The weighted length up to each point."""
        weights = np.where(self.steep | (rule == "bligh"), 1, 1 / 3)
        return np.r_[0, np.cumsum(weights * np.diff(self.distances))]

    def distance_at_level(self, level: float, *, from_end: bool) -> float:
        """The distance along the path at which it first comes down to a level."""
        order = slice(None, None, -1 if from_end else 1)
        levels, distances = self.points[order, 1], self.distances[order]
        below = int((levels <= level + 1e-9).argmax())
        stretch = [below, max(below - 1, 0)]
        return float(np.interp(level, levels[stretch], distances[stretch]))

    def diagram(self, rule: Creep, headwater: float, tailwater: float) -> Diagram:
        crept = self.creep(rule)
        heads = headwater - (headwater - tailwater) * crept / crept[-1]
        return clipped(self.distances, heads - self.points[:, 1])

    def pushes(self, diagram: Diagram) -> Floats:
        """For each stretch: the head's push in x and y, and the x and y at which it acts."""
        places, heads = diagram
        rows = []
        for point, run, start, end in zip(
            self.points, self.runs, self.distances, self.distances[1:], strict=False
        ):
            # The ends are read from inside, because the head jumps across a barrier.
            hair = 1e-9 * (end - start)
            inside = (places > start + hair) & (places < end - hair)
            first, last = np.interp((start + hair, end - hair), places, heads)
            area, at = resultant(
                np.r_[start, places[inside], end], np.r_[first, heads[inside], last]
            )
            along = run / np.hypot(*run)
            rows.append((-area * along[1], area * along[0], *(point + along * (at - start))))
        return np.array(rows)


def path_through(points: object) -> CreepPath:
    vertices = np.array(points, dtype=float)
    return CreepPath(vertices[np.r_[True, np.abs(np.diff(vertices, axis=0)).max(axis=1) > 1e-9]])


def write_creep(sheet: Sheet, path: CreepPath, rule: Creep, head: float) -> float | None:
    """The creep ratio, which does not exist where the water stands level."""
    lengths = np.diff(path.distances)
    sheet.step("vertical_creep", "Lv, at 45° or steeper", lengths[path.steep].sum(), LENGTH)
    sheet.step("horizontal_creep", "Lh, the rest", lengths[~path.steep].sum(), LENGTH)
    formula = "L = Lv + Lh / 3 (Lane)" if rule == "lane" else "L = Lv + Lh (Bligh)"
    length = sheet.step("creep_length", formula, path.creep(rule)[-1], LENGTH)
    sheet.step("head_difference", "ΔH, between the two waters", abs(head), LENGTH)
    return sheet.step(
        "creep_ratio", "L / ΔH", length / abs(head) if head else None, main=bool(head)
    )


def write_uplift(sheet: Sheet, path: CreepPath, diagrams: dict[str, Diagram], toe: float) -> None:
    """The uplift by each method, side by side."""
    for name, diagram in diagrams.items():
        _, lift, x, _ = path.pushes(diagram).T
        up = sheet.water * lift
        sheet.step(f"uplift_{name}", "γw ∫ pressure head dx", up.sum(), FORCE_PER_WIDTH)
        sheet.step(f"uplift_moment_{name}", "about the toe", up @ (toe - x), MOMENT)
    heads = [np.interp(path.distances, *diagram) for diagram in diagrams.values()]
    rows = np.column_stack([path.points, path.distances, path.creep("lane"), *heads]).tolist()
    names = ("x", "y", "distance", "weighted_distance", *(f"pressure_head_{n}" for n in diagrams))
    sheet.table("creep", rows, **dict.fromkeys(names, LENGTH))


@calculation(
    "Creep and uplift",
    "Head is lost in proportion to the length of contact: weighted by Lane, or plain by Bligh.",
)
def creep(
    *,
    path: Line,
    headwater: Coordinate,
    tailwater: Coordinate,
    method: Creep = "lane",
    water_unit_weight: UnitWeight | None = None,
    units: System = "si",
) -> Calculation:
    """The creep ratio and the uplift under a structure, by Lane's and Bligh's rules.

    Args:
        path: points under the structure, from the upstream bed on the left to the downstream bed
        headwater: level upstream
        tailwater: level downstream
        method: "lane" or "bligh", for the creep ratio

    Returns:
        `creep_ratio`, `uplift_lane` and `uplift_bligh`, and the table "creep" of pressure heads.
        Moments are about the path's right-hand end.

    Example:
        >>> path = [[0, 0], [0, -2], [12, -2], [12, 0]]
        >>> round(phreatic.design.creep(path=path, headwater=2, tailwater=0).creep_ratio, 3)
        4.0
    """
    sheet, contact = Sheet(units, water_unit_weight), path_through(path)
    if len(contact.points) < 2:
        raise invalid("path", message="has no length")
    if path[-1][0] < path[0][0]:
        raise invalid("path", message="must run from left to right; mirror it")
    write_creep(sheet, contact, method, headwater - tailwater)
    diagrams: dict[str, Diagram] = {
        rule: contact.diagram(rule, headwater, tailwater) for rule in RULES
    }
    write_uplift(sheet, contact, diagrams, contact.points[:, 0].max())
    return sheet.done()


def added_thrust(
    kh: float, water: float, depth: float, submergence: float = 0.0
) -> tuple[float, float]:
    """The parabola ⅞ kh γw √(h z) summed below `submergence`, and its height above the bed."""
    area = depth**1.5 - submergence**1.5
    centroid = 0.6 * (depth**2.5 - submergence**2.5) / area if area else depth
    return 7 / 12 * kh * water * math.sqrt(depth) * area, depth - centroid


@calculation("Hydrodynamic thrust", "Westergaard's parabola, on an upright face.", water_depth="h")
def westergaard(
    *,
    kh: Horizontal,
    water_depth: Size,
    water_unit_weight: UnitWeight | None = None,
    units: System = "si",
) -> Calculation:
    """The thrust that an earthquake adds to that of a pool on a vertical face.

    Args:
        kh: horizontal seismic coefficient
        water_depth: at the face

    Returns:
        `thrust`, and its `arm` above the bed.

    Example:
        >>> round(phreatic.design.westergaard(kh=0.1, water_depth=12).thrust, 1)
        82.4
    """
    sheet = Sheet(units, water_unit_weight)
    thrust, arm = added_thrust(kh, sheet.water, water_depth)
    sheet.result("thrust", "7/12 kh γw h²", thrust, FORCE_PER_WIDTH)
    sheet.step("arm", "0.4 h", arm, LENGTH)
    return sheet.done()
