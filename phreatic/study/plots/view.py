"""What every figure of a study is drawn from, and the parts that they share."""

import textwrap
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullFormatter

from phreatic.plots.canvas import SLIP, weight
from phreatic.plots.frame import Frame
from phreatic.plots.options import Options
from phreatic.study.definition.plan import Plan
from phreatic.study.summary import StudySummary

_MOST_DECADES = 20


@dataclass(frozen=True)
class View:
    plan: Plan
    table: pd.DataFrame
    summary: StudySummary
    output: str
    options: Options

    @property
    def label(self) -> str:
        return self.label_of(self.output)

    @property
    def gaps(self) -> str:
        """A title that owns up to the points that a figure lacks."""
        missing = int(self.table[self.output].isna().sum())
        words = f"{missing:,} of {len(self.table):,} points have no value and are not shown"
        return words if missing else ""

    @property
    def limits(self) -> dict[str, float]:
        """The output's limits and its target, by their entries in a legend."""
        plan = self.plan
        sides = [(side, limit) for path, side, limit in plan.constraints if path == self.output]
        sides += [plan.limits[self.output]] if self.output in plan.limits else []
        found = {f"fails {side} {limit:.4g}": limit for side, limit in sides}
        return found | ({"target": plan.target[self.output]} if self.output in plan.target else {})

    def label_of(self, path: str, width: int = 44) -> str:
        return textwrap.fill(self.plan.variables[path].label, width, break_on_hyphens=False)

    def settings(self, paths: list[str], values: tuple[Any, ...]) -> str:
        inputs = zip((self.plan.inputs[path] for path in paths), values, strict=True)
        return "; ".join(f"{i.words} = {shown(value)} {i.unit}".strip() for i, value in inputs)

    def widest(self, paths: list[str]) -> list[str]:
        """Numbers before names, and then those with the most values first."""
        columns = {path: self.table[path] for path in paths}
        return sorted(paths, key=lambda p: (not is_number(columns[p]), -columns[p].nunique()))

    def scale(self, ax: Axes, name: str, path: str) -> None:
        """Make the axis logarithmic if its values were spread so, or would crowd at the low end."""
        if self.is_logarithmic(path):
            make_logarithmic(ax, name, self.table[path])

    def is_logarithmic(self, path: str) -> bool:
        values = self.table[path]
        span = values.max() / values.min() if is_number(values) and values.min() > 0 else 1.0
        if getattr(self.plan.study.vary.get(path), "log", False):
            return bool(span >= 10)
        return bool(span >= 50 and values.median() < 0.15 * values.max())

    def draw_limits(self, frame: Frame, line: Any) -> None:
        """`line` is an axes' `axhline` or `axvline`."""
        for words, limit in self.limits.items():
            frame.legend[words] = line(limit, color=SLIP, linestyle="--", linewidth=weight(1))


def make_logarithmic(ax: Axes, name: str, values: pd.Series) -> None:
    """The "x" or "y" axis, with labels just close enough that three lie among the values."""
    getattr(ax, f"set_{name}scale")("log", nonpositive="mask")
    axis, low, high = getattr(ax, f"{name}axis"), values[values > 0].min(), values.max()
    for steps in ((1,), (1, 3), (1, 2, 5), range(1, 10)):
        ticks = LogLocator(subs=steps, numticks=_MOST_DECADES).tick_values(low, high)
        if ((ticks >= 0.999 * low) & (ticks <= 1.001 * high)).sum() >= 3:
            break
    if len(steps) > 1:
        axis.set_major_locator(LogLocator(subs=steps, numticks=_MOST_DECADES))
    # The usual labels are mathtext, which the house style turns off.
    axis.set(major_formatter="{x:g}", minor_formatter=NullFormatter())


def shown(value: Any) -> str:
    return f"{value:.4g}" if isinstance(value, float) else textwrap.shorten(str(value), 40)


def is_number(values: pd.Series) -> bool:
    return pd.api.types.is_numeric_dtype(values) and not pd.api.types.is_bool_dtype(values)


def placed(values: pd.Series) -> pd.Series:
    return values if is_number(values) else values.map(shown)


def grouped(table: pd.DataFrame, paths: list[str]) -> list[tuple[tuple[Any, ...], pd.DataFrame]]:
    return list(table.groupby(paths, sort=False, dropna=False)) if paths else [((), table)]
