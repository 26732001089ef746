"""Any quantity of a flow, along a line or against time."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from phreatic import units
from phreatic.errors import InputError, suggest
from phreatic.plots.canvas import Legend, time_axis
from phreatic.plots.frame import Frame, refuse_unused
from phreatic.plots.layout import panel_of
from phreatic.plots.options import Options
from phreatic.results.formats import format_time
from phreatic.results.probes import Probes
from phreatic.results.seepage import SeepageState, flow_unit, force_unit
from phreatic.section.section import Floats

if TYPE_CHECKING:
    from phreatic.analysis.seepage.solve import Snapshot

_POINTS = 200
_MOST_TIMES = 6
_MOST_MARKS = 40

Curves = dict[str, Any]


class Quantity(NamedTuple):
    """What can be read at a point."""

    words: str
    unit: units.Kind
    read: Callable[[Probes], Floats]


def _vector(name: str, words: str, unit: units.Kind) -> dict[str, Quantity]:
    return {
        name: Quantity(words, unit, lambda at: np.hypot(*getattr(at, name).T)),
        f"{name}_x": Quantity(f"{words} in x", unit, lambda at: getattr(at, name)[:, 0]),
        f"{name}_y": Quantity(f"{words} in y", unit, lambda at: getattr(at, name)[:, 1]),
    }


QUANTITIES = {
    "head": Quantity("total head", units.LENGTH, lambda at: at.head),
    "pressure_head": Quantity("pressure head", units.LENGTH, lambda at: at.pressure_head),
    "pore_pressure": Quantity("pore pressure", units.STRESS, lambda at: at.pore_pressure),
    "saturation": Quantity("degree of saturation", units.RATIO, lambda at: at.saturation),
    "water_content": Quantity("water content", units.RATIO, lambda at: at.water_content),
    **_vector("gradient", "hydraulic gradient", units.RATIO),
    **_vector("velocity", "velocity", units.VELOCITY),
}

# What a whole state has: the label of its axis, and its curves.
_TOTALS: dict[str, tuple[str, Callable[[SeepageState], Mapping[str, float | None]]]] = {
    "flow": ("Flow ({flow})", lambda state: {"inflow": state.discharge, "outflow": state.outflow}),
    "boundary_flows": ("Inflow ({flow})", lambda state: state.boundary_flows),
    "sections": ("Flow across ({flow})", lambda state: state.sections),
    "uplift": ("Uplift ({force})", lambda state: {k: v.force for k, v in state.uplift.items()}),
    "exit_gradient": ("Exit gradient", lambda state: {"exit gradient": state.exit_gradient}),
    "piping": (
        "Factor against piping",
        lambda state: {"piping": state.piping.factor_of_safety if state.piping else None},
    ),
    "heave": (
        "Factor against heave",
        lambda state: {k: v.factor_of_safety if v else None for k, v in state.heave.items()},
    ),
}


def label_of(quantity: str, shot: "Snapshot") -> str:
    words, kind, _ = QUANTITIES[quantity]
    unit = kind.unit(shot.model.units)
    return words.capitalize() + (f" ({unit})" if unit else "")


def plot_profile(state: SeepageState, quantity: str | None, along: Any, options: Options) -> Figure:
    """A curve for each of some times. Along a vertical line, elevation is the upright axis."""
    shot: Snapshot = state._details()
    quantity = known_quantity(quantity or "head", QUANTITIES)
    line = _line(along, shot)
    ends = np.r_[0, np.hypot(*np.diff(line, axis=0).T).cumsum()]
    distance = np.union1d(np.linspace(0, ends[-1], _POINTS + 1), ends)
    x, y = (np.interp(distance, ends, part) for part in line.T)
    if np.isnan(Probes(shot, x, y).head).all():
        raise InputError("along misses the section")
    steps = getattr(state, "steps", None) or [state]
    chosen = np.unique(np.linspace(0, len(steps) - 1, _MOST_TIMES).round().astype(int))
    length, is_upright = units.LENGTH.unit(shot.model.units), not np.ptp(line[:, 0])
    labels = f"Distance along the line ({length})", label_of(quantity, shot)
    if is_upright:
        labels = labels[1], f"Elevation ({length})"
    frame = Frame.chart(options, *labels)
    for index, style in zip(chosen, frame.curves(len(chosen)), strict=True):
        step = steps[index]
        values = QUANTITIES[quantity].read(Probes(step._details(), x, y))
        name = shot.name if step.time is None else format_time(step.time)
        curve = (values, y) if is_upright else (distance, values)
        (frame.legend[_unused(name, frame.ax)],) = frame.ax.plot(*curve, **style)
        time = {} if step.time is None else {"time": step.time}
        frame.numbers(series=name, **time, distance=distance, x=x, y=y, **{quantity: values})
    place = (
        f"along {along}" if isinstance(along, str) else f"from {_at(line[0])} to {_at(line[-1])}"
    )
    return frame.finish(f"{shot.name}: {QUANTITIES[quantity].words} {place}")


def plot_history(result: SeepageState, quantity: str | None, at: Any, options: Options) -> Figure:
    """One quantity, or else the flows with the heads at any probes."""
    steps: list[SeepageState] = getattr(result, "steps", None) or []
    if not steps:
        raise InputError("only a whole transient analysis has a history")
    shot: Snapshot = result._details()
    if quantity is None and at is None:
        has_room = options.ax is None or np.size(options.ax) > 1  # type: ignore[arg-type]
        wanted = ["flow", "head"] if result.probes and has_room else ["flow"]
    else:
        wanted = [known_quantity(quantity or "head", [*QUANTITIES, *_TOTALS])]
    panels = [_against_time(name, steps, at) for name in wanted]
    seconds = [step.time or 0.0 for step in steps]
    times, time_label = time_axis(seconds)
    frame = Frame.chart(options, time_label, *(label for label, _ in panels))
    for ax, name, (_, curves) in zip(frame.axes, wanted, panels, strict=True):
        legend: Legend = {}
        styles = frame.curves(len(curves), marked=len(steps) <= _MOST_MARKS)
        for (series, values), style in zip(curves.items(), styles, strict=True):
            (legend[_unused(series, ax)],) = ax.plot(times, values, **style)
            frame.numbers(ax, series=series, time=seconds, **{name: values})
        frame.name(ax, legend=legend)
    return frame.finish(shot.name)


def _against_time(quantity: str, steps: list[SeepageState], at: Any) -> tuple[str, Curves]:
    shot: Snapshot = steps[0]._details()
    if quantity in QUANTITIES:
        points = named_points(at, shot)
        x, y = np.array(list(points.values())).T
        rows = [QUANTITIES[quantity].read(Probes(step._details(), x, y)) for step in steps]
        for name, value in zip(points, Probes(shot, x, y).head, strict=True):
            if np.isnan(value):
                raise InputError(f"at: {name} lies outside the section")
        return label_of(quantity, shot), dict(zip(points, np.transpose(rows), strict=True))
    refuse_unused(f"history of {quantity}", at=at)
    label, read = _TOTALS[quantity]
    found = [read(step) for step in steps]
    if not found[0]:
        raise InputError(f"{shot.name} has no {quantity}; add them to the analysis")
    flow, force = (unit(steps[0], shot.model.units) for unit in (flow_unit, force_unit))
    curves = {name: np.array([one[name] for one in found], dtype=float) for name in found[0]}
    return label.format(flow=flow, force=force), curves


def known_quantity(quantity: str, choices: Any) -> str:
    name = str(quantity).replace("-", "_")
    if name not in choices:
        raise InputError(f"there is no quantity {quantity!r}; {suggest(name, choices)}")
    return name


def _unused(label: str, ax: Axes) -> str:
    """A second plot on the same axes must not take the first one's place in the legend."""
    taken = panel_of(ax).legend
    return label if label not in taken else f"{label} ({len(taken) + 1})"


def _at(point: Floats) -> str:
    return f"({point[0]:zg},\N{NO-BREAK SPACE}{point[1]:zg})"


def _coordinates(given: Any) -> Floats:
    """Rows of x and y, or none if that is not what was given."""
    try:
        points = np.atleast_2d(np.array(given, dtype=float))
    except (TypeError, ValueError):
        return np.empty((0, 2))
    return points if points.shape[1:] == (2,) and np.isfinite(points).all() else np.empty((0, 2))


def _line(along: Any, shot: "Snapshot") -> Floats:
    analysis = shot.model.seepage[shot.name]
    named = analysis.heave | analysis.uplift | analysis.sections
    if isinstance(along, str) and along not in named:
        raise InputError(f"{shot.name} has no line {along!r}; {suggest(along, named)}")
    line = _coordinates(named[along] if isinstance(along, str) else along)
    if len(np.unique(line, axis=0)) < 2:
        raise InputError("a profile needs along: two or more points [x, y], or a line's name")
    return line


def named_points(at: Any, shot: "Snapshot") -> dict[str, Any]:
    probes = shot.model.seepage[shot.name].probes
    if isinstance(at, str):
        if at not in probes:
            raise InputError(f"{shot.name} has no probe {at!r}; {suggest(at, probes)}")
        return {at: probes[at]}
    given = probes if at is None else at
    points = _coordinates(list(given.values()) if isinstance(given, Mapping) else given)
    if not len(points):
        raise InputError("this history needs at: a point [x, y], several, or a probe's name")
    names = map(str, given) if isinstance(given, Mapping) else map(_at, points)
    return dict(zip(names, points, strict=True))
