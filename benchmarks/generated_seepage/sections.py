"""Sections as a user would draw them, in metres and seconds, with the water on the left."""

from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.random import Generator

from phreatic.model.retention import SOIL_CLASSES

Keys = dict[str, Any]
Line = list[list[float]]

DAY = 86400.0


@dataclass(frozen=True)
class Sketch:
    """A model with one seepage analysis, and what is known of its answer."""

    materials: dict[str, Keys]
    zones: list[Keys]
    analysis: Keys
    height: float
    """The head that drives the flow."""
    barriers: list[Line] = field(default_factory=list)
    known: dict[str, Any] = field(default_factory=dict)
    """What a route of this kind's own needs."""


def dam_on_level_rock(rng: Generator) -> Sketch:
    return _zoned_dam(rng, relief=0)


def dam_on_uneven_rock(rng: Generator) -> Sketch:
    return _zoned_dam(rng, relief=rng.uniform(0.02, 0.08))


def _zoned_dam(rng: Generator, relief: float) -> Sketch:
    height = _spread(rng, 8, 70)
    heel, left, right, toe = _corners(rng, height)
    x = np.linspace(heel, toe, 9)
    rock = np.column_stack([x, np.r_[0, rng.uniform(-relief, relief, 7), 0] * height])
    k = _spread(rng, 1e-7, 1e-5)
    materials = {"shell": _soil(rng, k)}
    zones = [_zone("shell", [*rock.tolist(), [right, height], [left, height]])]
    if rng.random() < 0.7:
        materials["core"] = _soil(rng, k / _spread(rng, 10, 1e4))
        half = right / 2 + height * rng.uniform(0.1, 0.35)
        foot = np.union1d([-half, half], x[abs(x) < half])
        base = np.column_stack([foot, np.interp(foot, *rock.T)]).tolist()
        zones.append(_zone("core", [*base, [right / 2, height], [left / 2, height]], overlay=True))
    analysis = {"pool": height * rng.uniform(0.6, 0.93), "probes": {"a": [0, 0.2 * height]}}
    if rng.random() < 0.4:
        analysis["tailwater"] = height * rng.uniform(0.03, 0.2)
    return Sketch(materials, zones, analysis, height)


def levee_on_blanket(rng: Generator) -> Sketch:
    """Bennett's blanket theory gives the head under the landside toe."""
    height, blanket, sand = rng.uniform(3, 8), rng.uniform(1, 4), rng.uniform(5, 15)
    heel, left, right, toe = _corners(rng, height)
    k, contrast, river = _spread(rng, 1e-4, 1e-3), _spread(rng, 100, 2000), rng.uniform(20, 80)
    start, end, pool = heel - river, toe + rng.uniform(80, 200), height * rng.uniform(0.7, 0.9)
    plain = {"anisotropy": 1, "retention": None}
    materials = {
        "sand": _soil(rng, k, **plain),
        "blanket": _soil(rng, k / contrast, **plain),
        "fill": _soil(rng, k / contrast / 100, **plain),
    }
    zones = [
        _zone("sand", _box(start, -blanket - sand, end, -blanket)),
        _zone("blanket", _box(start, -blanket, end, 0)),
        _zone("fill", [[heel, 0], [toe, 0], [right, height], [left, height]]),
    ]
    analysis = {
        "pool": pool,
        "tailwater": 0,
        "probes": {"a": [toe, -blanket - sand / 2]},
        "heave": {"landside": [[toe, -blanket], [end, -blanket]]},
    }
    leakage = np.sqrt(contrast * blanket * sand)
    entry, outlet = leakage / np.tanh(np.array([river, end - toe]) / leakage)
    head = pool * outlet / (entry + toe - heel + outlet)
    return Sketch(materials, zones, analysis, pool, known={"head": head})


def levee_in_flood(rng: Generator) -> Sketch:
    """The river only rises, so no water can leave the riverside face."""
    height = rng.uniform(3, 9)
    heel, left, right, toe = _corners(rng, height)
    materials = {"fill": _soil(rng, _spread(rng, 3e-8, 2e-5))}
    zones = [_zone("fill", [[heel, 0], [toe, 0], [right, height], [left, height]])]
    if rng.random() < 0.5:
        materials["ground"] = _soil(rng, _spread(rng, 1e-7, 1e-5))
        zones.append(_zone("ground", _box(heel - 10, -height, toe + 15, 0)))
    rise = rng.uniform(1, 6) * DAY
    analysis = {
        "pool": [[0, 0], [rise, height * rng.uniform(0.7, 0.9)]],
        "initial": {"head": 0},
        "times": (rise * np.array([0.3, 0.5, 0.75, 1, 1.5])).tolist(),
        "probes": {"a": [heel / 2, 0.1 * height]},
    }
    return Sketch(materials, zones, analysis, height, known={"no exit left of": 0.0})


def tailings(rng: Generator) -> Sketch:
    """A pervious starter dam, a beach of sand, and slimes under a pond."""
    height, slope = rng.uniform(15, 50), rng.uniform(3, 5)
    toe, starter, beach = (
        slope * height,
        height * rng.uniform(0.15, 0.3),
        rng.uniform(2, 5) * height,
    )
    end, fall, k = -beach - 2 * height, beach / 100, _spread(rng, 1e-6, 1e-5)
    shore, bed = [-beach, height - fall], [end, height - fall - 2]
    materials = {
        "sand": _soil(rng, k, anisotropy=rng.uniform(0.1, 0.5)),
        "slimes": _soil(rng, k / _spread(rng, 5, 100), anisotropy=rng.uniform(0.1, 0.5)),
        "starter": _soil(rng, 20 * k),
    }
    crest, border = toe - slope * starter, -beach * rng.uniform(0.3, 1.5)
    zones = [
        _zone("slimes", [[end, 0], [max(border, end / 1.2), 0], shore, bed]),
        _zone("sand", [[max(border, end / 1.2), 0], [toe, 0], [0, height], shore]),
        _zone("starter", [[crest - 2 * starter, 0], [toe, 0], [crest, starter]], overlay=True),
    ]
    analysis = {"pool": shore[1] + fall * rng.uniform(-0.2, 0.4), "probes": {"a": [0, 1]}}
    return Sketch(materials, zones, analysis, height)


def lined_face(rng: Generator) -> Sketch:
    """A membrane on all of the wet face, or on part. Boundaries can also leave that part out."""
    height = _spread(rng, 8, 50)
    heel, left, right, toe = _corners(rng, height)
    pool, depth = height * rng.uniform(0.7, 0.95), height * rng.choice([0, rng.uniform(0.3, 1)])
    materials = {"fill": _soil(rng, _spread(rng, 1e-6, 1e-3))}
    zones = [_zone("fill", [[heel, 0], [toe, 0], [right, height], [left, height]])]
    low, high = [(0, height), (0, pool), (0, 0.7 * pool), (0.3 * pool, height)][rng.integers(4)]
    face = [[heel + (left - heel) * y / height, y] for y in (0, low, high, height)]
    wet, dry = [face[:2]] * (low > 0) + [face[2:]] * (high < pool), [[right, height], [toe, 0]]
    if depth:
        materials["ground"] = _soil(rng, materials["fill"]["conductivity"] / _spread(rng, 1, 100))
        zones.append(_zone("ground", _box(heel - height, -depth, toe + height, 0)))
        wet.append([[heel - height, 0], [heel, 0]])
        dry.append([toe + height, 0])
    unlined = [{"type": "reservoir", "level": pool, "along": line} for line in wet]
    unlined += [{"type": "seepage-face", "along": dry}] * bool(wet)
    analysis = {"pool": pool, "probes": {"a": [0, 0.02 * height]}}
    return Sketch(materials, zones, analysis, height, [face[1:3]], {"unlined": unlined})


def layered_fill(rng: Generator) -> Sketch:
    """So many lifts that the fill acts as one anisotropic soil."""
    height, pairs = rng.uniform(6, 20), int(rng.integers(30, 110))
    heel, left, right, toe = _corners(rng, height)
    k = _spread(rng, 1e-7, 1e-5) * np.array([1, 1 / _spread(rng, 2, 50)])
    materials = {f"m{index}": {"conductivity": value} for index, value in enumerate(k)}
    shares = np.linspace(0, 1, 2 * pairs + 1)
    rows = [
        [[heel + (left - heel) * s, s * height], [toe + (right - toe) * s, s * height]]
        for s in shares
    ]
    zones = [_zone(f"m{i % 2}", [*low, *up[::-1]]) for i, (low, up) in enumerate(pairwise(rows))]
    analysis = {"pool": height * rng.uniform(0.7, 0.9), "probes": {"a": [toe / 3, 0.1 * height]}}
    mixed = {"conductivity": k.mean(), "anisotropy": 1 / np.mean(1 / k) / k.mean()}
    whole = Sketch({"m": mixed}, [_zone("m", [*rows[0], *rows[-1][::-1]])], analysis, height)
    return Sketch(materials, zones, analysis, height, known={"one soil": whole})


def hillslope_in_rain(rng: Generator) -> Sketch:
    """In the middle of a long slope the front is that of an infinite one."""
    height, slope = _spread(rng, 10, 100), rng.uniform(1.2, 4)
    toe, k = slope * height, _spread(rng, 1e-7, 3e-5)
    ground = [[-height, height], [0, height], [toe, 0], [toe + height, 0]]
    soil = _soil(rng, k, retention=str(rng.choice(list(SOIL_CLASSES))))
    rate = k * soil["anisotropy"] * _spread(rng, 0.2, 5)
    duration = _spread(rng, 0.02, 0.2) / min(rate, k * soil["anisotropy"])
    outline = [*ground, [toe + height, -height / 2], [-height, -height / 2]]
    analysis = {
        "boundaries": [{"type": "rain", "rate": rate, "along": ground}],
        "initial": {"pressure_head": -rng.uniform(2, 10)},
        "times": [duration],
    }
    known = {"slope": ([toe / 2, height / 2], np.arctan(1 / slope))}
    return Sketch({"soil": soil}, [_zone("soil", outline)], analysis, height, known=known)


def mantle_in_rain(rng: Generator) -> Sketch:
    """A storm on thin soil over weathered rock, on uneven ground. Water may perch and seep out."""
    height, slope, depth = rng.uniform(10, 40), rng.uniform(1.5, 3), rng.uniform(0.8, 3)
    x = np.linspace(0, slope * height, 6)
    y = np.linspace(height, 0, 6) + np.r_[0, rng.uniform(-0.06, 0.06, 4), 0] * height
    ground = np.array([(-10, height), *zip(x, y, strict=True), (x[-1] + 10, 0)])
    rock, k = ground - [0, depth], _spread(rng, 2e-6, 3e-5)
    materials = {
        "soil": _soil(rng, k, retention=str(rng.choice(["sandy-loam", "loam", "silt-loam"]))),
        "rock": _soil(rng, k / _spread(rng, 10, 1000), retention="silt", anisotropy=1),
    }
    zones = [
        _zone("soil", [*ground.tolist(), *rock[::-1].tolist()]),
        _zone("rock", [*rock.tolist(), [x[-1] + 10, -10], [-10, -10]]),
    ]
    storm = rng.uniform(0.5, 2) * DAY
    peak = 2 * rng.uniform(0.1, 0.4) / storm
    rain = [[0, 0], [storm / 2, peak], [storm, 0]]
    analysis = {
        "boundaries": [{"type": "rain", "rate": rain, "along": ground.tolist()}],
        "initial": {"pressure_head": -rng.uniform(1, 3)},
        "times": [storm, 2 * storm],
        "probes": {"a": [x[3] - 2, np.interp(x[3] - 2, *rock.T) + 0.1]},
    }
    return Sketch(materials, zones, analysis, 5 * depth)


KINDS: tuple[Callable[[Generator], Sketch], ...] = (
    dam_on_level_rock,
    dam_on_uneven_rock,
    levee_on_blanket,
    levee_in_flood,
    tailings,
    lined_face,
    layered_fill,
    hillslope_in_rain,
    mantle_in_rain,
)
SLOW_KINDS = (levee_in_flood, layered_fill, hillslope_in_rain, mantle_in_rain)


def _corners(rng: Generator, height: float) -> tuple[float, float, float, float]:
    """The x of the heel, of the crest's edges and of the toe."""
    half = rng.uniform(2, 5)
    return -half - rng.uniform(2, 3.5) * height, -half, half, half + rng.uniform(2, 3) * height


def _soil(rng: Generator, conductivity: float, **given: Any) -> Keys:
    keys = {
        "conductivity": conductivity,
        "anisotropy": float(rng.choice([1, rng.uniform(0.1, 1)])),
        "retention": rng.choice([None, None, "sandy-loam", "silt"]),  # type: ignore[arg-type]
        "unit_weight": 19,
        "specific_gravity": 2.7,
        "void_ratio": 0.7,
    } | given
    if keys["retention"] is None:
        del keys["retention"]
        keys["specific_yield"] = rng.uniform(0.05, 0.25)
    return keys


def _zone(material: str, polygon: Line, *, overlay: bool = False) -> Keys:
    return {"material": material, "polygon": polygon, "overlay": overlay}


def _box(left: float, bottom: float, right: float, top: float) -> Line:
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def _spread(rng: Generator, low: float, high: float) -> float:
    """Even in the logarithm."""
    return float(low * (high / low) ** rng.random())
