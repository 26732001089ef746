"""Which inputs matter to an output, and how far a fit is from each measurement."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from phreatic.plots import layout
from phreatic.plots.canvas import SERIES, WATER, ink, weight
from phreatic.plots.frame import Frame
from phreatic.study.definition.keys import RANDOM
from phreatic.study.plots.view import View, shown
from phreatic.study.points import cell_of

_IMPORTANCE = "Importance: share of the variance", {"importance": ""}
_BARS = {
    "sobol": (
        "Sobol index: share of the variance",
        {"total": "total, with interactions", "first_order": "first order"},
    ),
    "morris": (
        "Elementary effect",
        {"mu_star": "μ*: mean size", "sigma": "σ: nonlinearity and interaction"},
    ),
    "form": _IMPORTANCE,
    "taylor-series": _IMPORTANCE,
}


def indices_of(view: View) -> pd.DataFrame | None:
    """The output's row for each input, if the design ranks them."""
    plan, summary = view.plan, view.summary
    table = summary.design_point if plan.design == "form" else summary.sensitivity
    if table is None or plan.design in RANDOM or table.index.nlevels > 2:
        return None
    return table.loc[view.output] if view.output in table.index else None


def sensitivity(view: View) -> Figure:
    indices = indices_of(view)
    assert indices is not None
    if view.plan.design not in _BARS:
        return _tornado(view, indices.sort_values("swing", ascending=False))
    label, bars = _BARS[view.plan.design]
    indices = indices.sort_values(next(iter(bars)), ascending=False)
    frame, thickness = _rows(view, indices.index, label), 0.72 / len(bars)
    colors = frame.colors(len(bars), SERIES if len(bars) > 1 else [WATER])
    for number, (name, meaning) in enumerate(bars.items()):
        rows = np.arange(len(indices)) + (number - (len(bars) - 1) / 2) * thickness
        margins = indices.get(f"{name}_margin")
        drawn = frame.ax.barh(rows, indices[name], thickness, xerr=margins, color=colors[number])
        frame.numbers(series=name, input=indices.index.to_numpy(), value=indices[name].to_numpy())
        frame.legend |= {meaning: drawn[0]} if meaning else {}
    return frame.finish(view.plan.outputs[view.output].label)


def residuals(view: View) -> Figure:
    table = view.summary.residuals
    assert table is not None
    frame = _rows(view, table.index, "Observed less computed, over the stated error")
    ratios = (table["residual"] / table["error"]).to_numpy()
    frame.ax.axvspan(-2, 2, color="0.94", zorder=0)
    frame.ax.barh(range(len(table)), ratios, 0.6, color=frame.colors(1, [WATER])[0])
    frame.ax.axvline(0, color=ink(), linewidth=weight(1))
    frame.numbers(output=table.index.to_numpy(), value=ratios)
    return frame.finish("Residuals of the fit")


def _rows(view: View, paths: pd.Index, label: str) -> Frame:
    """A row for each path, the first on top."""
    frame = Frame.chart(view.options, label, "")
    layout.panel_of(frame.ax).height = 0.5 + 0.42 * len(paths)
    frame.ax.set_yticks(range(len(paths)), [view.label_of(path, 30) for path in paths])
    frame.ax.set_ylim(len(paths) - 0.5, -0.5)
    frame.ax.grid(False, axis="y")
    return frame


def _tornado(view: View, swings: pd.DataFrame) -> Figure:
    frame, base = _rows(view, swings.index, view.label), view.table[view.output].iloc[0]
    ax, (color,) = frame.ax, frame.colors(1, [WATER])
    ax.use_sticky_edges = False
    for row, swing in enumerate(swings.itertuples()):
        if np.isnan(swing.least):
            continue
        left, right = np.fmin(swing.least, base), np.fmax(swing.most, base)
        ax.barh(row, right - left, 0.6, left, color=color, alpha=0.8)
        frame.numbers(input=[swing.Index], least=[swing.least], most=[swing.most])
        ends = ((left, swing.least, swing.least_at, -1), (right, swing.most, swing.most_at, 1))
        for end, reached, value, side in ends:
            own = view.plan.inputs[swing.Index].base
            at = value if reached == end else own
            text = "not set" if pd.isna(cell_of(at)) else shown(at)
            place: dict[str, Any] = {"ha": "left" if side > 0 else "right", "va": "center"}
            ax.annotate(
                text, (end, row), (4 * side, 0), textcoords="offset points", size="small", **place
            )
    ax.margins(x=0.18)
    line = ax.axvline(base, color=ink(), linewidth=weight(1))
    frame.legend[f"the model's own values: {base:.4g}"] = line
    return frame.finish(view.gaps or "With the input's value at each end")
