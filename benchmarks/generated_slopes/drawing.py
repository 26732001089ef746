"""A sketch as the tables of a model, and the same section as a survey would give it."""

import math
from itertools import pairwise

import numpy as np
import shapely
from numpy.random import Generator

import phreatic
from benchmarks.generated_slopes.sections import Keys, Line, Sketch
from phreatic.section.section import section_of


def tables_of(sketch: Sketch, mirror: float = 1.0, strength: float = 1.0) -> Keys:
    """`strength` multiplies every shear strength, and so the factor of safety."""
    ground, bottom = sketch.ground, sketch.bottom
    whole = shapely.Polygon([*ground, (ground[-1, 0], bottom), (ground[0, 0], bottom)])
    materials, zones = {}, []
    for index, (material, area) in enumerate(sketch.layers):
        materials[f"m{index}"] = _stronger(material, strength)
        for part in shapely.get_parts(whole if area is None else whole & area):
            if part.area > 1e-3:
                polygon = placed(shapely.get_coordinates(part)[:-1], mirror)
                zones.append({"material": f"m{index}", "polygon": polygon, "overlay": index > 0})
    loads = []
    for load in sketch.loads:
        start, end = sorted(mirror * load[key] for key in ("from_x", "to_x"))
        loads.append(load | {"from_x": start, "to_x": end})
    return {"materials": materials, "zones": zones, "loads": loads}


def case_of(sketch: Sketch, mirror: float = 1.0) -> Keys:
    """The keys that all of a section's analyses share."""
    water = {} if sketch.water is None else {"water": {"line": placed(sketch.water, mirror)}}
    return {"direction": "right" if mirror > 0 else "left", **water, **sketch.case}


def placed(line: Line, mirror: float = 1.0) -> list[list[float]]:
    return (line * (mirror, 1))[:: int(mirror)].tolist()


def surveyed(tables: Keys, rng: Generator) -> Keys:
    """The same zones with some 60 more points, and every point up to a millimetre off."""
    section = section_of(phreatic.Model(**tables))
    step, moved, zones = section.whole.length / 60, {}, []
    outline = set(map(tuple, shapely.get_coordinates(section.whole).tolist()))
    for material, shape in zip(section.materials, section.shapes, strict=True):
        for part in shapely.get_parts(shape):
            points = []
            for start, end in pairwise(part.exterior.coords):
                edge = shapely.LineString([start, end])
                is_outer = {start, end} <= outline and section.whole.exterior.covers(edge)
                points += (edge.segmentize(step) if is_outer else edge).coords[:-1]
            polygon = [
                moved.setdefault(p, (p + rng.uniform(-1e-3, 1e-3, 2)).tolist()) for p in points
            ]
            zones.append({"material": material, "polygon": polygon})
    return tables | {"zones": zones}


def _stronger(material: Keys, factor: float) -> Keys:
    keys = {k: v if isinstance(v, str) else float(v) for k, v in material.items()}
    for key in {"cohesion", "cohesion_gradient"} & set(keys):
        keys[key] *= factor
    if "friction_angle" in keys:
        tangent = factor * math.tan(math.radians(keys["friction_angle"]))
        keys["friction_angle"] = math.degrees(np.arctan(tangent))
    return keys
