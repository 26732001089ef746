"""An output's distribution, and its probability of failure."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from phreatic.plots.canvas import SLIP, WATER
from phreatic.plots.frame import Frame
from phreatic.study.definition.keys import RARE
from phreatic.study.designs.binomial import interval
from phreatic.study.plots.view import View, grouped, is_number, make_logarithmic, placed
from phreatic.study.summaries.reliability import fails

_BAND = "95 % interval"
_LEAST_LINEAR = 1e-3


def histogram(view: View) -> Figure:
    frame, solved = (
        Frame.chart(view.options, view.label, "Samples"),
        view.table[view.output].dropna(),
    )
    if solved.nunique():
        space = np.geomspace if view.is_logarithmic(view.output) else np.linspace
        low, high = solved.min(), solved.max()
        margin = 0.01 * (abs(high) or 1) * (high - low <= 1e-9 * abs(high))
        bins = space(low - margin, high + margin, int(np.clip(len(solved) ** 0.5, 8, 60)))
        counts = frame.ax.hist(solved, list(bins), color=frame.colors(1, [WATER])[0], alpha=0.8)[0]
        frame.numbers(low=bins[:-1], high=bins[1:], samples=counts)
    view.scale(frame.ax, "x", view.output)
    view.draw_limits(frame, frame.ax.axvline)
    return frame.finish(view.gaps)


def convergence(view: View) -> Figure:
    values = view.table[view.output].to_numpy()
    failing, unknown = fails(values, *view.plan.limits[view.output]), np.isnan(values)
    counts = np.unique(np.linspace(max(1, len(failing) / 20), len(failing), 200, dtype=int))
    failures, unsolved = failing.cumsum()[counts - 1], unknown.cumsum()[counts - 1]
    (lower, upper), found = interval(failures, unsolved, counts), (failures + unsolved) / counts
    frame = Frame.chart(view.options, "Samples so far", "Probability of failure")
    (color,) = frame.colors(1, [SLIP])
    band = frame.ax.fill_between(counts, lower, upper, color=color, alpha=0.15, linewidth=0)
    frame.legend[_BAND] = band
    frame.ax.plot(counts, found, color=color)
    frame.ax.set_ylim(bottom=0)
    frame.numbers(samples=counts, probability=found, lower=lower, upper=upper)
    return frame.finish(_failure(view))


def fragility(view: View) -> Figure:
    """Against the listed input with the most values, with a curve for each value of the others."""
    assert view.summary.fragility is not None
    table = view.summary.fragility.loc[view.output].reset_index()
    path, *others = view.widest(view.plan.listed)
    frame = Frame.chart(view.options, view.label_of(path), "Probability of failure", on=["band"])
    lines, probabilities = grouped(table, others), table["probability"]
    is_rare = view.plan.design in RARE and probabilities[probabilities > 0].min() < _LEAST_LINEAR
    has_band = frame.shows("band") and view.plan.design not in ("form", "taylor-series")
    for (values, rows), style in zip(lines, frame.curves(len(lines), marked=True), strict=True):
        if is_number(rows[path]):
            rows = rows.sort_values(path)
        x, name = placed(rows[path]), view.settings(others, values)
        (line,) = frame.ax.plot(x, rows["probability"], clip_on=is_rare, **style)
        frame.legend |= {name: line} if name else {}
        ends = {key: rows[key].to_numpy(float) for key in ("lower", "upper") if has_band}
        if has_band:
            frame.ax.fill_between(x, *ends.values(), color=style["color"], alpha=0.18, linewidth=0)
        frame.numbers(series=name, x=rows[path].values, y=rows["probability"].values, **ends)
    if has_band:
        color = style["color"] if len(lines) == 1 else "0.5"
        frame.legend[_BAND] = Patch(color=color, alpha=0.25, linewidth=0)
    if is_rare:
        make_logarithmic(frame.ax, "y", probabilities)
    else:
        frame.ax.set_ylim(0, min(1.0, frame.ax.get_ylim()[1]))
    view.scale(frame.ax, "x", path)
    return frame.finish(_failure(view))


def _failure(view: View) -> str:
    (side, limit), output = view.plan.limits[view.output], view.plan.outputs[view.output]
    return f"{output.words}: {side} {limit:.4g} {output.unit}".strip()
