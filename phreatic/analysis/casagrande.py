"""Casagrande's construction on a zone of the section."""

import math

import numpy as np
import shapely

from fem.casagrande import construct
from phreatic.errors import AnalysisError
from phreatic.model.materials import Material
from phreatic.model.model import Model
from phreatic.model.seepage import Casagrande
from phreatic.results.seepage import CasagrandeLine
from phreatic.section.section import Floats, Profile, Section


def casagrande_line(
    given: Casagrande, level: float, model: Model, section: Section, profile: Profile
) -> CasagrandeLine:
    """The construction for a pool at `level`, in the section's coordinates."""
    flip = _flip(profile)
    body = _body(given, section, profile)
    left, base, right, top = body.bounds
    if not base < level <= top:
        raise AnalysisError(
            f"Casagrande's construction needs a pool between the zone's base and top, {base:g} "
            f"and {top:g}"
        )
    waterline = body & shapely.LineString([(left, level), (right, level)])
    entry = waterline.bounds[0]
    heel, face = _heel_and_face(body, section.tolerance)
    focus, angle = face[0, 0], math.degrees(math.atan2(*((face[1] - face[0]) * [-1, 1])[::-1]))
    if given.drain_x is not None:
        focus, angle = given.drain_x * flip[0], 180.0

    material = _material(body, flip, model, section)
    drawn = construct(
        level - base,
        entry - heel,
        focus - entry,
        angle,
        material.conductivity or 0.0,
        material.anisotropy,
    )
    line, parabola = (
        (points + np.array([focus, base])) * flip for points in (drawn.line, drawn.parabola)
    )
    return CasagrandeLine(
        discharge=drawn.discharge,
        distance=drawn.distance,
        focal_height=drawn.focal_height,
        exit_length=drawn.exit_length,
        exit_point=line[-1].tolist(),
        line=line.tolist(),
        parabola=parabola.tolist(),
    )


def piezometric_line(given: Casagrande, model: Model, section: Section, profile: Profile) -> Floats:
    """The pool, the construction, down the discharge face, and on at the level of the base."""
    flip = _flip(profile)
    line = casagrande_line(given, given.level or 0.0, model, section, profile).line * flip
    _, face = _heel_and_face(_body(given, section, profile), section.tolerance)
    ground = (section.ground * flip)[:: int(flip[0])]
    foot = [max(face[0, 0], line[-1, 0]), face[0, 1]]
    beyond = np.minimum(ground[ground[:, 0] > foot[0]], [np.inf, foot[1]])
    pool = [min(ground[0, 0], line[0, 0]), line[0, 1]]
    return np.vstack([pool, line, foot, beyond]) * flip


def _flip(profile: Profile) -> Floats:
    """Mirrors the section, if need be, so that the water flows to the right."""
    return np.array([1.0 if profile.upstream == "left" else -1.0, 1.0])


def _body(given: Casagrande, section: Section, profile: Profile) -> shapely.Polygon:
    shape = section.whole if given.zone is None else section.area_named(given.zone)
    left, _, right, top = shape.bounds
    parts = shapely.get_parts(shape & shapely.box(left, profile.base_level, right, top))
    body = max(parts, key=lambda part: part.area, default=shapely.Polygon())
    if not body.area:
        raise AnalysisError("the zone for Casagrande's construction lies below the dam's base")
    return shapely.orient_polygons(shapely.transform(body, lambda points: points * _flip(profile)))


def _heel_and_face(body: shapely.Polygon, tolerance: float) -> tuple[float, Floats]:
    """The x of the upstream toe, and the outline's points from the downstream toe upward."""
    ring = shapely.get_coordinates(body.exterior)[:-1]
    on_base = ring[:, 1] <= ring[:, 1].min() + tolerance
    toe = np.where(on_base, ring[:, 0], -np.inf).argmax()
    return ring[on_base, 0].min(), np.roll(ring, -toe, axis=0)


def _material(body: shapely.Polygon, flip: Floats, model: Model, section: Section) -> Material:
    """That which fills most of the body."""
    shares = shapely.area(
        shapely.transform(body, lambda points: points * flip) & np.array(section.shapes)
    )
    material = model.materials[section.materials[shares.argmax()]]
    if material.conductivity_angle % 180 and material.anisotropy != 1:
        raise AnalysisError("Casagrande's construction needs level axes of conductivity")
    if material.variation and material.variation.conductivity:
        raise AnalysisError("Casagrande's construction needs a conductivity that does not vary")
    return material
