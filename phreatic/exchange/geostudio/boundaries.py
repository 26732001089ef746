"""SEEP/W's boundary conditions."""

import math
from itertools import pairwise

import numpy as np
import shapely

from phreatic.errors import InputError
from phreatic.exchange.geostudio import settings
from phreatic.exchange.geostudio.climate import climate_boundaries
from phreatic.exchange.geostudio.functions import Value, in_force, scaled
from phreatic.exchange.geostudio.nodes import Keys, Node, Point, expression, rounded
from phreatic.exchange.geostudio.project import Analysis
from phreatic.exchange.geostudio.regions import central_angle, zone_name
from phreatic.section.section import Section


def boundaries_of(analysis: Analysis, section: Section) -> list[Keys]:
    items: dict[str, list[str]] = {}
    for use in analysis.context.each("GeometryUsesHydraulicBCs/*"):
        analysis.findings.check(use, settings.USE, f"its condition on {use.text('ID')}")
        items.setdefault(use.text("Entry"), []).append(use.text("ID"))
    boundaries = []
    for identity, places in items.items():
        with analysis.findings.or_else("no water crosses there"):
            condition = analysis.project.find("BCs/BC", identity)
            for place in _places(places, analysis, section):
                boundaries += _boundaries(condition, place, analysis)
    # A later head overrides an earlier one, so a point's must follow a line's, and that a region's.
    return sorted(boundaries, key=lambda boundary: ("zone" not in boundary, "at" in boundary))


def _places(items: list[str], analysis: Analysis, section: Section) -> list[Keys]:
    """Lines that join make one place. As in SEEP/W, those outside the soil do nothing."""
    places: list[Keys] = []
    lines = []
    for kind, _, identity in (item.partition("-") for item in items):
        if kind == "Lines":
            lines.append(shapely.LineString(analysis.line(identity)))
        elif kind == "Points":
            places.append({"at": analysis.point(identity)})
        elif kind != "Regions":
            raise InputError(f"it has a boundary condition on {kind}")
        elif any(outline.name == zone_name(identity) for outline in section.outlines):
            places.append({"zone": zone_name(identity)})
    inside = [one for one in lines if section.off(one).length < one.length - 4 * section.tolerance]
    if len(inside) < len(lines):
        analysis.findings.note("boundary conditions on lines outside its soil are not imported")
    joined = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(inside)))
    return [*({"along": list(line.coords)} for line in joined), *places]


def _boundaries(condition: Node, place: Keys, analysis: Analysis) -> list[Keys]:
    kind, arguments = expression(condition.text("Hydraulic"))
    label = f"boundary condition {condition.text('Name')!r}"
    if kind in ("", "Undefined", "HydUndefined"):
        return []
    common = {"name": condition.text("Name"), **place}
    if kind == "LandClimateInteraction" and "along" in place:
        return climate_boundaries(condition, common, analysis)
    if not kind.startswith("Hyd"):
        raise InputError(f"{label} is of type {kind}")
    analysis.findings.check(arguments, settings.CONDITION, label)
    if kind == "HydUnitGradient":
        if (gradient := _value(arguments, label, analysis)) not in (0, 1):
            analysis.findings.omit(f"{label} has a gradient of {gradient}", "it is 1")
        return [{"type": "unit-gradient", **common}]
    value, review = _value(arguments, label, analysis), arguments.flag("Review")
    face = [{"type": "seepage-face", **common}] if review else []
    per_second = 1 / analysis.project.second
    match kind:
        case "HydHeadvsTime" | "HydTotalHead":
            name, key = ("reservoir", "level") if review else ("head", "head")
            return [{"type": name, key: value, **common}]
        case "HydPressureHead" if not review:
            return [{"type": "pressure-head", "pressure_head": value, **common}]
        case "HydTotalFlux" | "HydUnitFlux" | "HydPressureHead" if value == 0:
            return face
        case "HydTotalFlux" if "at" in place:
            flow = scaled(value, per_second * 360 / (central_angle(analysis) or 360))
            return [{"type": "flow", "flow": flow, **common}, *face]
        case "HydUnitFlux" if "along" in place:
            flux = scaled(value, per_second)
            rain = _rain(flux, place["along"], common) if review else []
            return rain or [{"type": "flux", "flux": flux, **common}, *face]
    where = {"at": "a point", "along": "a line", "zone": "a region"}[next(iter(place))]
    raise InputError(f"{label} is of type {kind}{' with review' * review} on {where}")


def _value(arguments: Node, label: str, analysis: Analysis) -> Value:
    variability = arguments.text("Variability") or "Constant"
    keys = arguments.keys()
    numbers = [key for key in keys if key.endswith("FnNum") and arguments.text(key) != "0"]
    own = [arguments.text(key) for key in numbers if "Mod" not in key]
    if variability not in ("Constant", "Function"):
        raise InputError(f"{label} varies by {variability}")
    if len(own) < len(numbers) or len(own) > 1:
        analysis.findings.omit(f"{label} has a modifier function")
    if variability == "Constant":
        return rounded(arguments.number("Value", 0.0), 12)
    if not own:
        raise InputError(f"{label} names no function")
    function = analysis.project.find("Functions/Boundary/Hydraulic/BoundFns/BoundFn", own[0])
    return in_force(function, analysis)


def _rain(flux: Value, line: list[Point], common: Keys) -> list[Keys]:
    """Rain that gives this flux, or nothing if the flux draws water out or an edge is vertical.

    SEEP/W's flux is per unit length of the edge, where rain is per unit of plan length.
    """
    rows = np.array(flux if isinstance(flux, list) else [[0, flux]])
    edges = list(pairwise(line))
    if rows[:, 1].min() < 0 or any(start[0] == end[0] for start, end in edges):
        return []
    rates = (scaled(flux, math.dist(start, end) / abs(end[0] - start[0])) for start, end in edges)
    return [
        {"type": "rain", "rate": rate, **common, "along": list(edge)}
        for edge, rate in zip(edges, rates, strict=True)
    ]
