"""GeoStudio's functions as rows of points."""

import numpy as np

from phreatic.errors import InputError
from phreatic.exchange.geostudio.nodes import Node, expression, rounded
from phreatic.exchange.geostudio.project import Analysis

_OF_POINTS = ("Spline", "Linear", "Step", "HydKFn", "VolWCSpline")
_ARGUMENTS = "OutputParam InputParam Beta Smooth Tension SlopeBefore SlopeAfter LogInput LogOutput"
_STEP_RISE = 1e-3  # of the interval before a step
_PIECES = 6  # straight ones for each span of a spline


def points_of(function: Node, *, steps: bool = False) -> np.ndarray:
    """(n, 2) the points of a function that passes through them, by rising input."""
    name, arguments = expression(function.text("Function"))
    label = f"function {function.text('Name')!r}"
    rows = sorted(point.point() for point in function.each("Points/Point"))
    if name not in _OF_POINTS or (name == "Step" and not steps):
        raise InputError(f"{label} is of type {name or 'unknown'}; make it a data-point function")
    if not rows:
        raise InputError(f"{label} has no points")
    function.allow("ID Name Color Description Function Points Estimate", label)
    arguments.allow(_ARGUMENTS, label, options=True)
    if arguments.number("Smooth", 100) != 100 and len(rows) > 2:
        raise InputError(f"{label} is smoothed past its points; set its fit to 100 %")
    if len({x for x, _ in rows}) < len(rows):
        raise InputError(f"{label} has two points at one input")
    return np.array(rows)


def curve_of(function: Node, analysis: Analysis) -> np.ndarray:
    """(n, 2) points that follow a function when they are joined by straight lines."""
    from scipy.interpolate import PchipInterpolator

    name, arguments = expression(function.text("Function"))
    points = points_of(function, steps=True)
    x, y = points.T
    if name == "Step":
        ends = np.column_stack([x[1:] - _STEP_RISE * np.diff(x), y[:-1]])[np.diff(y) != 0]
        return np.array(sorted([*points.tolist(), *ends.tolist()]))
    if arguments.flag("LogInput") or arguments.flag("LogOutput"):
        raise InputError(f"function {function.text('Name')!r} is logarithmic")
    if name == "Linear" or len(x) < 3 or arguments.number("Tension", 100) == 0:
        return points
    analysis.notes.append(f"the spline {function.text('Name')!r} became a monotone cubic")
    dense = np.interp(np.arange((len(x) - 1) * _PIECES + 1) / _PIECES, np.arange(len(x)), x)
    return np.column_stack([dense, PchipInterpolator(x, y)(dense)])


def history_of(function: Node, analysis: Analysis) -> list[list[float]]:
    """Rows of time from the analysis's start, and value."""
    arguments, label = expression(function.text("Function"))[1], function.text("Name")
    if arguments.text("InputParam") != "Time":
        raise InputError(f"function {label!r} varies with {arguments.text('InputParam')}, not time")
    times, values = curve_of(function, analysis).T
    early = analysis.start < times[0] and arguments.number("SlopeBefore", 0)
    late = max(analysis.times, default=0) > times[-1] and arguments.number("SlopeAfter", 0)
    if early or late:
        raise InputError(f"function {label!r} is extrapolated; give it points for the whole time")
    kept = np.r_[analysis.start, times[times > analysis.start]]
    return [
        [rounded(time - analysis.start, 12), rounded(value, 9)]
        for time, value in np.column_stack([kept, np.interp(kept, times, values)])
    ]
