"""A SEEP/W analysis as a `[seepage]` table."""

import numpy as np

from phreatic.errors import InputError
from phreatic.exchange.geostudio import settings
from phreatic.exchange.geostudio.boundaries import boundaries_of
from phreatic.exchange.geostudio.functions import rows_of
from phreatic.exchange.geostudio.nodes import Keys, rounded
from phreatic.exchange.geostudio.project import Analysis, step_of
from phreatic.exchange.geostudio.regions import central_angle
from phreatic.exchange.geostudio.spatial import pressure_function
from phreatic.section.section import Section

_OWN_STARTS = ("InitialWaterTable", "3DFunction")


def starting_analysis(analysis: Analysis) -> Analysis | None:
    """The analysis at whose end a transient one starts, unless it has a state of its own."""
    info = analysis.water.child("InitialInputInfo")
    if not analysis.is_transient or info.text("Option") in _OWN_STARTS:
        return None
    if info.text("Option") in ("", "None"):
        raise InputError("it has no initial pore pressures")
    source, step = analysis.source(info), step_of(info)
    if source.is_transient and step not in ("", "(last)"):
        raise InputError(f"it starts from step {step} of {source.name!r}, and not from its end")
    return source


def seepage_keys(analysis: Analysis, section: Section) -> Keys:
    keys: Keys = {"boundaries": boundaries_of(analysis, section)}
    if (method := analysis.node.text("Method")) not in ("SteadyState", "Transient"):
        raise InputError(f"its method is {method or 'not stated'}")
    if angle := central_angle(analysis):
        keys["axisymmetric"] = True
        if angle != 360:
            analysis.findings.note(f"its flows are those of the whole circle, not of {angle:g}°")
    if not analysis.is_transient:
        return keys
    times = [0.0, *(rounded(time - analysis.start, 12) for time in analysis.times)]
    source = starting_analysis(analysis)
    return {"initial": source.key if source else _start(analysis, section), "times": times, **keys}


def _start(analysis: Analysis, section: Section) -> Keys:
    info = analysis.water.child("InitialInputInfo")
    if info.text("Option") == "InitialWaterTable":
        return _water_table(analysis)
    function = pressure_function(info, analysis)
    if function.constant is not None:
        return {"pressure_head": rounded(function.constant)}
    if function.is_linear and not np.isfinite(function.limits).any():
        return {"points": [[x, y, rounded(head)] for x, y, head in function.points.tolist()]}
    grid = function.on_grid(section.whole.bounds, most=61).reshape(-1, 3)
    analysis.findings.note(f"{function.label} became a grid of initial pressure heads")
    return {"points": rows_of(grid, figures=9)}


def _water_table(analysis: Analysis) -> Keys:
    tables = analysis.water.each("InitialWaterTables/InitialWaterTable")
    if len(tables) != 1:
        raise InputError(f"it has {len(tables)} initial water tables")
    analysis.findings.check(tables[0], settings.WATER_TABLE, "its initial water table")
    keys: Keys = {"water_table": [point.point() for point in tables[0].each("Points/Pt")]}
    if cap := tables[0].number(tables[0].key_like(settings.MOST_NEGATIVE_HEAD), 0.0):
        keys["max_suction"] = rounded(abs(cap) * analysis.water_weight)
    uncapped = "" if cap else ", with no cap on the suction above it"
    analysis.findings.note(f"its initial water table runs level beyond its ends{uncapped}")
    return keys
