"""A SEEP/W analysis as a `[seepage]` table."""

import math
from itertools import pairwise

import numpy as np
import shapely

from phreatic.errors import InputError
from phreatic.exchange.geostudio.functions import history_of
from phreatic.exchange.geostudio.materials import Keys
from phreatic.exchange.geostudio.nodes import Node, Point, expression, rounded
from phreatic.exchange.geostudio.project import Analysis, step_of
from phreatic.section.section import Section

Value = float | list[list[float]]


def is_transient(analysis: Analysis) -> bool:
    return analysis.node.text("Method") == "Transient"


def starting_analysis(analysis: Analysis) -> Analysis | None:
    """The analysis at whose end a transient one starts, if it is not a water table."""
    info = analysis.water.child("InitialInputInfo")
    if not is_transient(analysis) or info.text("Option") == "InitialWaterTable":
        return None
    if not info.text("Option"):
        raise InputError("it has no initial pore pressures")
    source, step = analysis.source(info), step_of(info)
    if is_transient(source) and step not in ("", "(last)"):
        raise InputError(f"it starts from step {step} of {source.name!r}, and not from its end")
    return source


def seepage_keys(analysis: Analysis, section: Section) -> Keys:
    if (method := analysis.node.text("Method")) not in ("SteadyState", "Transient"):
        raise InputError(f"its method is {method or 'not stated'}")
    places: dict[str, list[str]] = {}
    for use in analysis.context.each("GeometryUsesHydraulicBCs/GeometryUsesHydraulicBC"):
        places.setdefault(use.text("Entry"), []).append(use.text("ID"))
    boundaries = [
        boundary
        for identity, items in places.items()
        for place in _places(items, analysis, section)
        for boundary in _boundaries(analysis.project.find("BCs/BC", identity), place, analysis)
    ]
    # A later head overrides an earlier one, so a point's must follow a line's, and that a region's.
    boundaries.sort(key=lambda boundary: ("zone" not in boundary, "at" in boundary))
    if not is_transient(analysis):
        return {"boundaries": boundaries}
    times = [time - analysis.start for time in analysis.times]
    if source := starting_analysis(analysis):
        return {"initial": source.key, "times": [0.0, *times], "boundaries": boundaries}
    return {"initial": _water_table(analysis), "times": times, "boundaries": boundaries}


def _water_table(analysis: Analysis) -> Keys:
    tables = analysis.water.each("InitialWaterTables/InitialWaterTable")
    if len(tables) != 1:
        raise InputError(f"it has {len(tables)} initial water tables")
    tables[0].allow("ID Points", "its initial water table")
    analysis.notes.append(
        "its initial water table runs level beyond its ends, with no cap on the suction above it"
    )
    return {"water_table": [point.point() for point in tables[0].each("Points/Pt")]}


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
        analysis.notes.append("boundary conditions on lines outside its soil are not imported")
    joined = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(inside)))
    return [*({"along": list(line.coords)} for line in joined), *places]


def zone_name(region: str) -> str:
    return f"region {region}"


def _boundaries(condition: Node, place: Keys, analysis: Analysis) -> list[Keys]:
    kind, arguments = expression(condition.text("Hydraulic"))
    label = f"boundary condition {condition.text('Name')!r}"
    if kind in ("", "Undefined", "HydUndefined"):
        return []
    common = {"name": condition.text("Name"), **place}
    if kind == "HydUnitGradient":
        arguments.allow("Variability", label, options=True)
        return [{"type": "unit-gradient", **common}]
    if not kind.startswith("Hyd"):
        raise InputError(f"{label} is of type {kind}")
    arguments.allow("Variability Value Review .*FnNum", label, options=True)
    value, review = _value(arguments, label, analysis), arguments.flag("Review")
    face = [{"type": "seepage-face", **common}] if review else []
    match kind:
        case "HydHeadvsTime" | "HydTotalHead":
            name, key = ("reservoir", "level") if review else ("head", "head")
            return [{"type": name, key: value, **common}]
        case "HydPressureHead" if not review:
            return [{"type": "pressure-head", "pressure_head": value, **common}]
        case "HydTotalFlux" | "HydUnitFlux" if value == 0:
            return face
        case "HydTotalFlux" if "at" in place:
            return [{"type": "flow", "flow": value, **common}, *face]
        case "HydUnitFlux" if "along" in place:
            rain = _rain(value, place["along"], common) if review else []
            return rain or [{"type": "flux", "flux": value, **common}, *face]
    where = {"at": "a point", "along": "a line", "zone": "a region"}[next(iter(place))]
    raise InputError(f"{label} is of type {kind}{' with review' * review} on {where}")


def _value(arguments: Node, label: str, analysis: Analysis) -> Value:
    variability = arguments.text("Variability") or "Constant"
    keys = arguments.keys()
    numbers = [arguments.text(key) for key in keys if key.endswith("FnNum")]
    if variability not in ("Constant", "Function"):
        raise InputError(f"{label} varies by {variability}")
    if len(numbers) > (1 if variability == "Function" else 0):
        raise InputError(f"{label} has a modifier function")
    if variability == "Constant":
        return rounded(arguments.number("Value", 0.0), 12)
    if not numbers:
        raise InputError(f"{label} names no function")
    function = analysis.project.find("Functions/Boundary/Hydraulic/BoundFns/BoundFn", numbers[0])
    history = history_of(function, analysis)
    if is_transient(analysis):
        return history
    times, values = np.transpose(history)
    duration = max(analysis.times, default=analysis.start) - analysis.start
    if np.ptp(np.interp([*times[times < duration], 0, duration], times, values)):
        raise InputError(f"{label} changes in the course of a steady analysis")
    return history[0][1]


def _rain(flux: Value, line: list[Point], common: Keys) -> list[Keys]:
    """Rain that gives this flux, or nothing if the flux draws water out or an edge is vertical.

    SEEP/W's flux is per unit length of the edge, where rain is per unit of plan length.
    """
    rows = np.array(flux if isinstance(flux, list) else [[0, flux]])
    edges = list(pairwise(line))
    if rows[:, 1].min() < 0 or any(start[0] == end[0] for start, end in edges):
        return []
    boundaries = []
    for start, end in edges:
        secant = math.dist(start, end) / abs(end[0] - start[0])
        rates = [[time, rounded(value * secant)] for time, value in rows.tolist()]
        rate = rates if isinstance(flux, list) else rates[0][1]
        boundaries.append({"type": "rain", "rate": rate, **common, "along": [start, end]})
    return boundaries
