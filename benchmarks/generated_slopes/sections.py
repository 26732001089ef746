"""The sections, in metres and kilonewtons. Each slides to the right."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from numpy.random import Generator

Keys = dict[str, Any]
Line = np.ndarray
ROCK = {"strength": "impenetrable", "unit_weight": 24}


@dataclass
class Sketch:
    """The ground, and the layers below it. A later layer replaces what it covers."""

    ground: Line
    bottom: float
    layers: list[tuple[Keys, shapely.Polygon | None]]
    """A material and its area. The first fills the section."""
    water: Line | None = None
    hand: list[Line] = field(default_factory=list)
    """Surfaces that an engineer would try."""
    has_weak_layer: bool = False
    case: Keys = field(default_factory=dict)
    loads: list[Keys] = field(default_factory=list)


def dam_on_level_rock(rng: Generator) -> Sketch:
    return _dam(rng, relief=0.0)


def dam_on_uneven_rock(rng: Generator) -> Sketch:
    return _dam(rng, relief=rng.uniform(0.05, 0.15))


def _dam(rng: Generator, relief: float) -> Sketch:
    h = rng.uniform(8, 60)
    heel, toe, half = -h * rng.uniform(2, 3.2), h * rng.uniform(1.8, 3), rng.uniform(2, 5)
    x = np.linspace(heel - half, toe + half, rng.integers(3, 7))
    rock = np.column_stack([x, relief * h * rng.uniform(-1, 1, len(x))])
    rock = np.vstack([rock[0] - (h, 0), rock, rock[-1] + (h, 0)])
    ground = np.vstack([rock[:2], (-half, h), (half, h), rock[-2:]])
    layers = [(_soil(rng, h), None)]
    if rng.random() < 0.5:
        width = h * rng.uniform(0.15, 0.5)
        core = [(-half / 2, h), (half / 2, h), (half + width, -h), (-half - width, -h)]
        layers = [(_sand(rng), None), (_soil(rng, h), shapely.Polygon(core))]
    layers.append((ROCK, _below(rock)))
    pool = h * rng.uniform(0.5, 0.9)
    shore = np.interp(pool, *ground[1:3, ::-1].T)
    wet = [(ground[0, 0], pool), (shore, pool), (0.5 * toe, 0.2 * h), *(rock[-2:] - (0, 0.05))]
    hand = np.vstack([(0, h), _part(rock, 0.5 * h, toe + half)])
    return Sketch(ground, -0.4 * h, layers, _maybe(rng, np.array(wet)), [hand])


def levee(rng: Generator) -> Sketch:
    h, blanket = rng.uniform(3, 8), rng.uniform(1, 4)
    toe, ditch = h * rng.uniform(2, 3.5), rng.uniform(0.3, 0.6) * blanket
    land = [(toe + 5, 0), (toe + 5 + 2 * ditch, -ditch), (toe + 6 + 2 * ditch, -ditch)]
    land += [(toe + 6 + 4 * ditch, 0), (toe + 20 + 3 * h, 0)]
    ground = np.array([(-7 * h, 0), (-4 - 3 * h, 0), (-4, h), (0, h), (toe, 0), *land])
    layers = [
        (_soil(rng, h), None),
        (_clay(rng.uniform(4, 7) * h), _below(_level(ground, 0))),
        (_sand(rng), _below(_level(ground, -blanket))),
    ]
    water = [(-7 * h, 0.85 * h), (-4 - 0.45 * h, 0.85 * h), (toe, -0.1), (toe + 5, -ditch - 0.1)]
    water = np.array([*water, (ground[-1, 0], -ditch - 0.1)])
    hand = _block(ground, _level(ground, 0.01 - blanket), 0.2 * toe, toe)
    return Sketch(ground, -blanket - 2 * h, layers, water, [hand])


def tailings(rng: Generator) -> Sketch:
    count, lift = rng.integers(3, 8), rng.uniform(3, 6)
    ground = _benches([lift] * count, [lift * rng.uniform(2, 3)] * count, rng.uniform(3, 8))
    h, toe = count * lift, ground[-2, 0]
    ground[0, 0] = -4 * h
    beach = rng.uniform(0.3, 0.6) * toe
    slimes = shapely.Polygon(
        [(-20 * h, 2 * h), (-toe - beach, 2 * h), (toe - beach, 0), (-20 * h, 0)]
    )
    soft = _clay(rng.uniform(10, 30)) | {
        "cohesion_gradient": rng.uniform(1.5, 2.5),
        "cohesion_datum": "ground",
    }
    layers = [(_sand(rng), None), (soft, slimes), (_soil(rng, 2 * h), _below(_level(ground, 0)))]
    water = np.array(
        [(-4 * h, h - 0.5), (-beach, h - 0.5), (toe - 2 * lift, 0), (ground[-1, 0], 0)]
    )
    hand = _block(ground, _level(ground, 0.01), -beach / 2, toe - beach)
    return Sketch(ground, -0.5 * h, layers, water, [hand])


def embankment_on_soft_clay(rng: Generator) -> Sketch:
    h, depth = rng.uniform(2.5, 7), rng.uniform(2, 14)
    toe, crust = h * rng.uniform(1.5, 3), rng.uniform(0.5, 1.5)
    ground = np.array([(-12 - 3 * depth, h), (0, h), (toe, 0), (toe + 12 + 3 * depth, 0)])
    soft = _clay(h * rng.uniform(2.5, 4.5))
    soft |= {"cohesion_gradient": rng.uniform(0, 2), "cohesion_datum": -crust}
    layers = [
        (_sand(rng), None),
        (_clay(2 * soft["cohesion"]), _below(_level(ground, 0))),
        (soft, _below(_level(ground, -crust))),
        (_sand(rng) if rng.random() < 0.5 else ROCK, _below(_level(ground, -crust - depth))),
    ]
    hand = _block(ground, _level(ground, 0.01 - crust - depth), 0, toe)
    load = {"from_x": -10, "to_x": -1, "pressure": rng.uniform(5, 20)}
    return Sketch(ground, -depth - 5, layers, _level(ground, -crust), [hand], loads=[load])


def benched_cut(rng: Generator) -> Sketch:
    drops = rng.uniform(3, 9, rng.integers(1, 5))
    runs = drops * rng.choice(
        [0, 0.25, 0.5, 1, 1.5, 2], len(drops), p=[0.1, 0.1, 0.2, 0.3, 0.2, 0.1]
    )
    ground, h = _benches(drops, runs, rng.uniform(2, 6)), drops.sum()
    layers, dip = [(_soil(rng, 1.5 * h), None)], rng.uniform(-0.15, 0.08)
    for level in np.sort(rng.uniform(-0.3 * h, 0.9 * h, rng.integers(1, 4)))[::-1]:
        layers.append((_soil(rng, 1.5 * h), _below(_level(ground, level, dip))))
    water = ground * (1, rng.uniform(0.2, 0.6)) - (0, 0.2)
    water = water[np.append(True, np.diff(water[:, 0]) > 0) & (ground[:, 0] != ground[-2, 0])]
    water = np.insert(water, -1, (ground[-2, 0], -0.2), axis=0)
    planes = [np.array([(x, h), ground[-2]]) for x in (-0.5 * h, -h)]
    case = {"crack": {"depth": 0.2 * drops.min()}} if rng.random() < 0.5 else {}
    return Sketch(ground, -0.6 * h, layers, _maybe(rng, water), planes, case=case)


def landslide_on_a_seam(rng: Generator) -> Sketch:
    length, cover = rng.uniform(60, 400), rng.uniform(4, 22)
    h = length * rng.uniform(0.12, 0.28)
    x = np.linspace(0, length, rng.integers(4, 14))
    slope = np.column_stack([x, h * (1 - x / length) + 0.1 * cover * rng.normal(size=len(x))])
    toe = slope[-1] + (cover * rng.uniform(1.5, 2.5), -cover * rng.uniform(0.5, 0.9))
    ground = np.vstack([slope[0] - (4 * cover, 0), slope, toe, np.add(toe, (60, 0))])
    x = np.linspace(0, length, rng.choice([2, 5, 12, 30]))
    bowl = rng.choice([0, 0.8]) * cover * np.sin(np.pi * x / length)
    bumps = rng.choice([0, 0.02]) * min(x[1], 4 * cover) * rng.normal(size=len(x))
    seam = np.column_stack([x, h * (1 - x / length) - 1.2 * cover - bowl + bumps])
    seam = np.vstack([(ground[0, 0], seam[0, 1]), seam, (ground[-1, 0], seam[-1, 1])])
    thickness = rng.choice([0.05, 0.2, 0.8])
    layers = [
        (_soil(rng, cover), None),
        (_residual(rng), _below(seam)),
        (_bedrock(rng), _below(seam - (0, thickness))),
    ]
    middle = seam - (0, thickness / 2)
    hand = [_block(ground, middle, start * length, toe[0]) for start in (0.03, 0.3, 0.6, 0.9)]
    water = _maybe(rng, np.vstack([ground[:-2] - (0, 0.7 * cover), ground[-2:] - (0, 0.2)]))
    bottom = min(seam[:, 1].min(), toe[1]) - 15
    return Sketch(ground, bottom, layers, water, hand, has_weak_layer=True)


def dam_on_a_seam(rng: Generator) -> Sketch:
    """The core's trench may cut the seam, a fault may offset it, and the pool may have fallen."""
    h, depth = rng.uniform(10, 45), rng.uniform(1, 8)
    toe, heel, berm = h * rng.uniform(2.2, 3.5), -8 - 2.2 * h, rng.choice([0.5, 0.3 * h])
    face = [(0, h), (toe / 2, h / 2), (toe / 2 + berm, h / 2), (toe + berm, 0)]
    ground = np.array([(heel - h, 0), (heel, 0), (-8, h), *face, (toe + 3 * h, 0)])
    fault, throw = rng.uniform(0.3, 0.8) * toe, rng.choice([0, 0, 0.4, -0.4])
    seam = _level(ground, -depth)
    if throw:
        seam = np.array(
            [seam[0], (fault, -depth), (fault, throw - depth), seam[1] + np.array([0, throw])]
        )
    thickness, trench = rng.choice([0.1, 0.5]), rng.uniform(0.5, 1.5) * depth
    band = shapely.Polygon([*seam, *(seam[::-1] - (0, thickness))])
    core = [(-6, h), (-2, h), (0.3 * h, 0), (0.1 * h, -trench), (-8 - 0.1 * h, -trench)]
    weak = _residual(rng)
    layers = [
        (_sand(rng), None),
        (_soil(rng, 2 * h), _below(_level(ground, 0))),
        (weak, shapely.make_valid(band)),
        (_soil(rng, h), shapely.Polygon([*core, (-8 - 0.3 * h, 0)])),
    ]
    low = rng.uniform(-0.5, 0.2 * h)
    water, case = _level(ground, low), {}
    if rng.random() < 0.4:
        weak["b_bar"], before = 1.0, _level(ground, 0.8 * h).tolist()
        case = {"drawdown": {"method": "effective-stress", "before": {"line": before}}}
    middle = _level(ground, -depth - thickness / 2)
    hand = [_block(ground, middle, x, toe + berm) for x in (0.1 * toe, 0.4 * toe)]
    return Sketch(ground, -depth - 0.5 * h, layers, water, hand, has_weak_layer=True, case=case)


def bedded_cut(rng: Generator) -> Sketch:
    """Several beds of one weak material dip out of the faces."""
    drops = rng.uniform(6, 12, rng.integers(2, 5))
    ground = _benches(drops, drops * rng.uniform(0.7, 1.8), rng.uniform(3, 7))
    h, dip, weak = drops.sum(), -rng.uniform(0.02, 0.25), _residual(rng)
    weak["cohesion"] = rng.choice([0.0, 5.0])
    layers, hand = [(_soil(rng, 3 * h), None)], []
    for level in h * (np.arange(3) + rng.uniform(0.15, 0.85, 3)) / 3:
        bed = _level(ground, level, dip)
        layers.append((weak, _below(bed) - _below(bed - (0, 0.15))))
        middle = bed - (0, 0.075)
        outcrops = shapely.get_coordinates(shapely.LineString(middle) & shapely.LineString(ground))
        if len(out := np.sort(outcrops[outcrops[:, 0] > 0, 0])):
            hand += [_block(ground, middle, share * out[0], out[0]) for share in (0, 0.5)]
    case = (
        {"crack": {"depth": h * rng.uniform(0.04, 0.09), "water": 0.5}}
        if rng.random() < 0.3
        else {}
    )
    return Sketch(ground, -0.5 * h, layers, None, hand, has_weak_layer=True, case=case)


def landfill_on_a_liner(rng: Generator) -> Sketch:
    drops = rng.uniform(6, 14, rng.integers(1, 4))
    cell = _benches(drops, drops * rng.uniform(2, 3), rng.uniform(3, 8))
    h, foot = drops.sum(), cell[-2, 0]
    toe = foot + h * rng.uniform(0.8, 2.5)
    crest = max(toe - h * rng.uniform(2.5, 3.5), 0.45 * foot)
    cell[-1, 0] = toe + 1.5 * h
    ground = np.array([cell[0], (crest, h), (toe, 0), cell[-1]])
    waste = {"unit_weight": rng.uniform(10, 14), "cohesion": rng.uniform(5, 25)}
    waste["friction_angle"] = rng.uniform(28, 35)
    thickness = rng.choice([0.05, 0.15, 0.4])
    lined = np.vstack([cell[1:-1], (toe, 0)])
    liner = shapely.Polygon([*lined, *(lined[::-1] - (0, thickness))])
    layers = [(waste, None), (_bedrock(rng, may_be_rock=False), _below(cell))]
    layers.append((_residual(rng), liner))
    if rng.random() < 0.4:  # the floor and the side have different liners
        layers.append((_residual(rng), liner & shapely.box(foot, -1, toe, 1)))
    middle = lined - (0, thickness / 2)
    hand = [np.vstack([lined[0], middle[0] + (1, -0.3), middle[1:-1], lined[-1]])]
    hand += [_block(ground, middle, x, toe - 1) for x in (0.2 * foot, 0.6 * foot, foot)]
    return Sketch(ground, -10, layers, None, hand, has_weak_layer=True)


def veneer(rng: Generator) -> Sketch:
    drops = rng.uniform(6, 25, rng.integers(1, 3))
    ground = _benches(drops, drops * rng.uniform(2, 3.5), rng.uniform(3, 6))
    cover, h = rng.uniform(0.4, 1.5), drops.sum()
    soil = {
        "unit_weight": 18,
        "cohesion": rng.uniform(2, 10),
        "friction_angle": rng.uniform(24, 34),
    }
    layers, under = [(soil, None)], ground - (0, cover)
    if is_lined := rng.random() < 0.6:
        layers.append((_residual(rng) | {"friction_angle": rng.uniform(14, 22)}, _below(under)))
        under = under - (0, 0.05)
    layers.append((_bedrock(rng), _below(under)))
    hand = [_block(ground, np.add(under, (0, 0.02)), *ground[i : i + 2, 0]) for i in (1, -3)]
    water = _maybe(rng, ground - (0, 0.7 * cover))
    return Sketch(ground, -0.4 * h, layers, water, hand, has_weak_layer=bool(is_lined))


KINDS: tuple[Callable[[Generator], Sketch], ...] = (
    dam_on_level_rock,
    dam_on_uneven_rock,
    levee,
    tailings,
    embankment_on_soft_clay,
    benched_cut,
    landslide_on_a_seam,
    landfill_on_a_liner,
    veneer,
    dam_on_a_seam,
    bedded_cut,
)


def _soil(rng: Generator, height: float) -> Keys:
    strength = {"cohesion": height * rng.uniform(0.3, 1.5), "friction_angle": rng.uniform(20, 34)}
    return {"unit_weight": rng.uniform(18, 21), **strength}


def _sand(rng: Generator) -> Keys:
    strength = {"cohesion": rng.choice([0.0, 2.0]), "friction_angle": rng.uniform(32, 42)}
    return {"unit_weight": rng.uniform(18, 21), **strength}


def _clay(strength: float) -> Keys:
    return {"unit_weight": 17, "strength": "undrained", "cohesion": strength}


def _residual(rng: Generator) -> Keys:
    return {"unit_weight": 18, "cohesion": 0, "friction_angle": rng.uniform(8, 15)}


def _bedrock(rng: Generator, may_be_rock: bool = True) -> Keys:
    strong = {"unit_weight": 22, "cohesion": rng.uniform(50, 150), "friction_angle": 36}
    return ROCK if may_be_rock and rng.random() < 0.4 else strong


def _maybe(rng: Generator, water: Line) -> Line | None:
    return water if rng.random() < 0.6 else None


def _benches(drops: Any, runs: Any, bench: float) -> Line:
    """Faces from the crest at x = 0 down to the toe at y = 0, with level ground either side."""
    h = float(np.sum(drops))
    steps = [
        step for run, drop in zip(runs, drops, strict=True) for step in ((run, -drop), (bench, 0))
    ]
    corners = np.cumsum([(0, h), *steps[:-1]], axis=0).round(9)
    return np.vstack([(-2 * h, h), corners, corners[-1] + (2 * h, 0)])


def _level(ground: Line, y: float, dip: float = 0.0) -> Line:
    return np.column_stack([ground[[0, -1], 0], y + dip * ground[[0, -1], 0]])


def _below(line: Line) -> shapely.Polygon:
    return shapely.Polygon([*line, (line[-1, 0], -1e4), (line[0, 0], -1e4)])


def _part(line: Line, left: float, right: float) -> Line:
    x = np.array([left, *line[(left < line[:, 0]) & (line[:, 0] < right), 0], right])
    return np.column_stack([x, np.interp(x, *line.T)])


def _block(ground: Line, line: Line, left: float, right: float) -> Line:
    """A stretch of a line, with wedges at 58° and 35° up to the ground."""
    base, surface = _part(line, left, right), shapely.LineString(ground)
    ends = []
    for point, way in ((base[0], (-1, 1.6)), (base[-1], (1, 0.7))):
        hits = shapely.get_coordinates(
            shapely.LineString([point, point + 1e3 * np.array(way)]) & surface
        )
        ends.append(hits[hits[:, 1].argmin()] if len(hits) else point)
    return np.vstack([ends[0], base, ends[1]])
