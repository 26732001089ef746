"""SEEP/W's land-climate interaction as climate boundaries.

Its stored water balances show that rain is a length each second on the plan, and that potential
evaporation is one on the sloping ground.
"""

import math
from itertools import pairwise

import numpy as np

from phreatic import units
from phreatic.errors import InputError
from phreatic.exchange.geostudio import settings, stored
from phreatic.exchange.geostudio.functions import Value, history_of, in_force, points_of, scaled
from phreatic.exchange.geostudio.nodes import Keys, Node, expression, rounded
from phreatic.exchange.geostudio.project import Analysis
from phreatic.exchange.geostudio.regions import central_angle

_FUNCTIONS = "Functions/Boundary/ClimateFns/ClimateFn"
_KELVIN = 135_000.0  # kPa: ρRT/M of water at 20 °C, which turns humidity into suction
_FREEZING = {"si": 0.0, "us": 32.0}


def climate_boundaries(condition: Node, common: Keys, analysis: Analysis) -> list[Keys]:
    """`common` has the name and the line."""
    given, findings = expression(condition.text("Hydraulic"))[1], analysis.findings
    label = f"boundary condition {condition.text('Name')!r}"
    findings.check(given, settings.CLIMATE, label)
    if given.flag("VegetationFuncsRequired"):
        findings.omit(f"{label} has vegetation", "no roots take water, and the soil is bare")
    if given.number("SnowInitialDepth", 0.0) or _freezes(given, analysis):
        findings.omit(f"{label} has snow", "all that falls is rain")
    falling = _function(given, "PrecipitationFnNum", analysis)
    rain = _rate(falling, analysis) if falling else 0.0
    evaporation: Value = 0.0
    with findings.or_else("nothing evaporates"):
        evaporation = _evaporation(condition, rain, analysis)
    if not (falling or evaporation):
        raise InputError(f"{label} is a LandClimateInteraction with no rain and no evaporation")
    keys = {"type": "climate", **common, "rain": rain}
    if not evaporation:
        return [keys]
    boundaries = []
    for start, end in pairwise(common["along"]):
        boundaries.append({**keys, "along": [start, end]})
        if run := abs(end[0] - start[0]):
            rate = scaled(evaporation, math.dist(start, end) / run)
            boundaries[-1] |= {"evaporation": rate, **_driest(given, analysis)}
    return boundaries


def _function(given: Node, pattern: str, analysis: Analysis) -> Node | None:
    number = given.text(given.key_like(pattern))
    return None if number in ("", "0") else analysis.project.find(_FUNCTIONS, number)


def _values(function: Node, analysis: Analysis) -> np.ndarray:
    """Those within the analysis's time."""
    times, values = np.transpose(history_of(function, analysis))
    return values[times <= max([analysis.start, *analysis.times]) - analysis.start]


def _freezes(given: Node, analysis: Analysis) -> bool:
    function = _function(given, "AirTemperatureFnNum", analysis)
    freezing = _FREEZING[analysis.project.units]
    return bool(function and _values(function, analysis).min() < freezing)


def _rate(function: Node, analysis: Analysis) -> Value:
    if expression(function.text("Function"))[0] != "Step" or not analysis.is_transient:
        return in_force(function, analysis)
    times, rates = points_of(function, analysis, steps=True).T
    first = max(int(np.searchsorted(times, analysis.start, "right")) - 1, 0)
    starts = np.r_[analysis.start, times[first + 1 :]] - analysis.start
    return {"steps": [[t, rounded(r, 9)] for t, r in np.c_[starts, rates[first:]].tolist()]}


def _evaporation(condition: Node, rain: Value, analysis: Analysis) -> Value:
    given = expression(condition.text("Hydraulic"))[1]
    method = given.text("EvapotransMethodHydraulic")
    function = _function(given, r"\w*Evap\w*FnNum", analysis)
    if function and "Penman" not in method:
        if given.text("EvapDuringRainfall") == "false" and rain:
            pausing = f"the evaporation of {condition.text('Name')!r} stops while it rains"
            analysis.findings.omit(pausing, "it goes on")
        return _rate(function, analysis)
    if not (method or given.text("AirTemperatureFnNum")):
        return 0.0
    name = condition.text("Name")
    computed = f"boundary condition {name!r} computes its evaporation by {method or 'a formula'}"
    # SEEP/W stores one sum over the mesh, which gives a rate only for one weather on a plane.
    if not analysis.is_transient or central_angle(analysis) or _weathers(analysis) > 1:
        raise InputError(f"{computed}; give it a function of potential evaporation")
    if not (steps := _stored_evaporation(condition.text("ID"), analysis)):
        raise InputError(f"{computed}; solve and save the project, so that it holds the rates")
    analysis.findings.note(
        f"the potential evaporation of {name!r} is that which SEEP/W stored, "
        "as its mean between each two saved times"
    )
    return {"steps": steps}


def _weathers(analysis: Analysis) -> int:
    """How many land-climate conditions it uses."""
    used = {use.text("Entry") for use in analysis.context.each("GeometryUsesHydraulicBCs/*")}
    kinds = (analysis.project.find("BCs/BC", identity).text("Hydraulic") for identity in used)
    return sum(kind.startswith("LandClimate") for kind in kinds)


def _stored_evaporation(identity: str, analysis: Analysis) -> list[list[float]] | None:
    """Rows of time and rate, unless the results are missing or are those of another weather."""
    if _weather(identity, analysis.as_solved or analysis) != _weather(identity, analysis):
        return None
    length = sum(math.dist(*line) for line in _lines(identity, analysis))
    totals = {analysis.start: 0.0} | stored.potential_evaporation(analysis)
    times, depths = np.array(sorted(totals.items())).T
    if times[0] < analysis.start or times[-1] < max(analysis.times, default=np.inf) or not length:
        return None
    rates = np.abs(np.diff(depths)) / np.diff(times) / length
    return [[time, rounded(rate)] for time, rate in np.c_[times[:-1] - times[0], rates].tolist()]


def _lines(identity: str, analysis: Analysis) -> list[list[tuple[float, float]]]:
    uses = analysis.context.each("GeometryUsesHydraulicBCs/*")
    places = (use.text("ID") for use in uses if use.text("Entry") == identity)
    return [analysis.line(place[6:]) for place in sorted(places) if place.startswith("Lines-")]


def _weather(identity: str, analysis: Analysis) -> list[object]:
    """All that the potential evaporation depends on."""
    text = analysis.project.root.where("BCs/BC", "ID", identity).text("Hydraulic")
    given = expression(text)[1]
    keys = given.keys()
    # Unless it stops while it rains, a script that only changes the storm leaves it as it was.
    idle = "PrecipitationFnNum" if given.flag("EvapDuringRainfall") else ""
    functions = (_function(given, k, analysis) for k in keys if k.endswith("FnNum") and k != idle)
    points = [[p.point() for p in function.each("Points/*")] for function in functions if function]
    return [text, points, _lines(identity, analysis)]


def _driest(given: Node, analysis: Analysis) -> Keys:
    """The ground dries no further than to the air's mean humidity."""
    if given.text("MinPWPMethod") != "Calculated" and (least := given.number("MinPWP", 0.0)):
        return {"max_suction": abs(least)}
    function = _function(given, "RelHumidityFnNum", analysis)
    if not (function and 0 < (humidity := _values(function, analysis).mean()) < 1):
        analysis.findings.note("evaporation dries the ground to phreatic's default max_suction")
        return {}
    analysis.findings.note("evaporation dries the ground to the air's mean humidity")
    kilopascal = units.conversion("kPa", units.STRESS, analysis.project.units)
    return {"max_suction": rounded(-_KELVIN * math.log(humidity) * kilopascal, 2)}
