"""Graphs of one load case: along its slip surface, against λ and against time."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import lem
from phreatic import units
from phreatic.errors import AnalysisError, InputError, suggest
from phreatic.model.cases import cases_of
from phreatic.plots.canvas import SLIP, ink
from phreatic.plots.frame import Frame
from phreatic.plots.options import Options
from phreatic.plots.rain import dated_axis, draw_rain, rain_label, rain_of
from phreatic.results.formats import format_time
from phreatic.results.stability import Mechanism, StabilityResult
from phreatic.results.tables import slice_grid

_FACTOR = "Factor of safety"
_STRESSES = {
    "normal_stress": "total normal stress",
    "pore_pressure": "pore pressure",
    "strength": "shear strength",
    "shear_stress": "mobilised shear",
}
# The first of these that a column's name holds gives its unit.
_UNITS = (
    (("angle",), units.ANGLE),
    (("m_alpha",), units.RATIO),
    (("_x", "_y"), units.LENGTH),
    (
        ("shear_strength", "side_", "force", "weight", "horizontal", "vertical"),
        units.FORCE_PER_WIDTH,
    ),
    (("stress", "strength", "pressure", "suction", "cohesion"), units.STRESS),
    (("",), units.LENGTH),
)


def _profile(
    result: StabilityResult,
    mechanism: Mechanism,
    options: Options,
    quantity: str | Sequence[str] | None = None,
) -> Figure:
    """Columns of the slice table, or the stresses on the bases."""
    slices, system = mechanism.solution.slices, mechanism.model.units
    columns = _columns(mechanism)
    names = [quantity] if isinstance(quantity, str) else list(quantity or _STRESSES)
    for name in names:
        if name not in columns:
            raise InputError(f"there is no quantity {name!r}; {suggest(name, columns)}")
    kinds = {
        next(kind for words, kind in _UNITS if any(w in name for w in words)) for name in names
    }
    if len(kinds) > 1:
        raise InputError(f"{' and '.join(names)} have different units; plot them apart")
    words = [_STRESSES.get(name, name.replace("_", " ")) for name in names]
    (kind,) = kinds
    subject = words[0] if len(names) == 1 else "stresses" if kind is units.STRESS else kind.name
    label = (words[0] if len(names) == 1 else kind.name).capitalize()
    label += f" ({kind.unit(system)})" if kind.unit(system) else ""
    frame = Frame.chart(options, f"Distance ({units.LENGTH.unit(system)})", label)
    x, numbers = (slices.left + slices.right) / 2, np.arange(1, len(slices) + 1)
    for name, series, style in zip(names, words, frame.curves(len(names)), strict=True):
        (frame.legend[series],) = frame.ax.plot(x, columns[name], **style)
    frame.numbers(series=mechanism.name, slice=numbers, x=x, **{n: columns[n] for n in names})
    return frame.finish(f"{mechanism.name}: {subject} on the slip surface")


def _columns(mechanism: Mechanism) -> dict[str, Any]:
    slices = mechanism.solution.slices
    header, rows = slice_grid(mechanism)
    table = dict(zip(header, map(np.array, zip(*rows, strict=True)), strict=True))
    normal = slices.normal_force / slices.base_length
    return {
        "normal_stress": normal,
        "effective_stress": normal - slices.pore_pressure,
        "strength": slices.shear_strength / slices.base_length,
        "shear_stress": slices.shear_force / slices.base_length,
    } | {name: values for name, values in table.items() if values.dtype.kind == "f"}


def _lambda_curves(result: StabilityResult, mechanism: Mechanism, options: Options) -> Figure:
    solution = mechanism.solution
    if result.lambda_ is None:
        raise AnalysisError(f"{result.method} has no λ; use spencer or morgenstern-price")
    curves = lem.lambda_curves(
        mechanism.slope, solution.method, solution.surface, solution.direction
    )
    frame = Frame.chart(options, "λ", _FACTOR)
    ax, factor = frame.ax, result.factor_of_safety
    both = {"moment equilibrium": curves.moment_factor, "force equilibrium": curves.force_factor}
    for (name, factors), style in zip(both.items(), frame.curves(2), strict=True):
        (frame.legend[name],) = ax.plot(curves.lambdas, factors, **style)
        frame.numbers(series=name, **{"lambda": curves.lambdas}, factor_of_safety=factors)
    label = f"F = {factor:.3f} at λ = {result.lambda_:.3f}"
    (frame.legend[label],) = ax.plot(result.lambda_, factor, "o", color=ink())
    low, high = ax.get_ylim()
    ax.set_ylim(max(low, factor / 2), min(high, 1.5 * factor))
    return frame.finish(f"{mechanism.name}: factors against λ")


def _history(result: StabilityResult, mechanism: Mechanism, options: Options) -> Figure:
    if not result.history:
        raise AnalysisError(f"{mechanism.name} was solved at one time only")
    seconds = [step.time for step in result.history]
    model = mechanism.model
    source = next(case.water.seepage for case in cases_of(model) if case.name == mechanism.name)
    assert source is not None
    times, label = dated_axis(seconds, model, source)
    factors = np.array([step.factor_of_safety for step in result.history])
    deep = np.array([step.deep_factor_of_safety for step in result.history], dtype=float)
    on, rain = ("limit", "least", "rain"), rain_of(model, source)
    # One pair of axes, or one range of values, is meant for the factor.
    has_room = options.ylim is None and (options.ax is None or np.size(options.ax) > 1)  # type: ignore[arg-type]
    if rain and has_room and "rain" not in options.hide:
        frame = Frame.chart(options, label, rain_label(model, seconds[-1]), _FACTOR, on=on)
        draw_rain(frame, frame.ax, rain, model, seconds[-1])
        frame.axes[1].sharex(frame.ax)
    else:
        frame = Frame.chart(options, label, _FACTOR, on=on)
    ax, legend = frame.axes[-1], frame.legend
    curves = {mechanism.name: factors} | ({"deep slide": deep} if (deep > factors).any() else {})
    styles = frame.curves(len(curves), marked=len(times) <= 40)
    for (name, values), style in zip(curves.items(), styles, strict=True):
        (legend[name],) = ax.plot(times, values, **style)
        frame.numbers(ax, series=name, time=seconds, factor_of_safety=values)
    if frame.shows("least"):
        label = f"least: {result.factor_of_safety:.3f} at {format_time(result.time or 0)}"
        ring: dict[str, Any] = {"color": SLIP, "markersize": 8, "fillstyle": "none"}
        (legend[label],) = ax.plot(times[factors.argmin()], factors.min(), "o", **ring)
    for check in result.checks if frame.shows("limit") else ():
        legend[f"required: {check.limit:g}"] = ax.axhline(check.limit, color=ink(), ls=":", lw=1)
    return frame.finish(f"{mechanism.name}: factor of safety against time")


GRAPHS: dict[str, Callable[..., Figure]] = {
    "lambda": _lambda_curves,
    "forces": _profile,
    "profile": _profile,
    "history": _history,
}
