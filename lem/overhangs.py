"""Ground that overhangs. Vertical slices cannot follow a slide that leaves under its lip."""

from collections.abc import Iterator

import numpy as np

from lem._checks import Point, Range
from lem.analysis import Analysis
from lem.kernels.records import AFTER, CAVITY, ROCK
from lem.results import StabilityError


def refuse_overhangs(analysis: Analysis, exit_: Range | None) -> None:
    """Raise a StabilityError if a slide this way, with its exit in this range, could meet one."""
    for (left, right), (x, y) in _overhangs(analysis):
        if exit_ is None or (exit_[0] <= right and left <= exit_[1]):
            raise StabilityError(
                f"The ground has an overhang {right - left:.3g} wide, with its lip at"
                f" ({x:z.6g}, {y:z.6g}). A method of slices cannot analyse a slide that leaves"
                " under it, or the fall of the lip. Draw the face vertical, or give the search a"
                " range of exits that leaves it out."
            )


def _overhangs(analysis: Analysis) -> Iterator[tuple[Range, Point]]:
    """The x range and the lip of each that faces the way the mass slides, unless it is all rock."""
    strips, layers = analysis.problem.strips[AFTER], analysis.problem.layers[AFTER]
    cavities = np.flatnonzero(layers["fill"] == CAVITY)
    columns, frame = layers["strip"][cavities], analysis.frame
    for cavity, column in zip(cavities.tolist(), columns.tolist(), strict=True):
        strip, roof = strips[column], layers[cavity - 1]
        lip = roof["bottom"] + roof["bottom_slope"] * (strip["right"] - strip["left"])
        if column + 1 == len(strips) or strips[column + 1]["ground"] >= lip:
            continue
        first = column
        while first - 1 in columns:
            first -= 1
        inside = cavities[(first <= columns) & (columns <= column)]
        if (layers["fill"][inside - 1] == ROCK).all() and _is_backed_by_rock(analysis, inside[0]):
            continue
        left, right = np.sort(frame.caller_x([strips[first]["left"], strip["right"]])).tolist()
        x, y = frame.to_caller((strip["right"], lip)).tolist()
        yield (left, right), (x, y)


def _is_backed_by_rock(analysis: Analysis, cavity: int) -> bool:
    """Whether no soil is exposed on the vertical wall behind a cavity."""
    strips, layers = analysis.problem.strips[AFTER], analysis.problem.layers[AFTER]
    column, tolerance = layers[cavity]["strip"], analysis.view.tolerance
    strip = strips[max(column - 1, 0)]
    behind, width = layers[strip["first"] : strip["last"] + 1], strip["right"] - strip["left"]
    bottoms = behind["bottom"] + behind["bottom_slope"] * width
    tops = np.append(strip["ground"] + strip["ground_slope"] * width, bottoms[:-1])
    low, high = layers[cavity]["bottom"], layers[cavity - 1]["bottom"]
    is_exposed = np.minimum(tops, high) - np.maximum(bottoms, low) > 100 * tolerance
    return bool((behind["fill"][is_exposed] == ROCK).all())
