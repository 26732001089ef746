"""The results of a seepage analysis. Flows are per unit width, unless it is axisymmetric."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal

import pydantic
from numpy.typing import ArrayLike

from phreatic.model.plotting import Canvas, Colors, Layers, Levels, Limits, Size
from phreatic.results.formats import format_time
from phreatic.results.levees import UnderseepageResult, WellLine, underseepage_items, well_items
from phreatic.results.probes import probe
from phreatic.results.record import (
    Check,
    Detailed,
    Estimate,
    Item,
    Outcome,
    Point,
    with_mesh_error,
)
from phreatic.results.seepage_parts import (
    CasagrandeLine,
    Field,
    Heave,
    Piping,
    Probe,
    Uplift,
    WaterBalance,
    WorstState,
)
from phreatic.units import FLOW, FLOW_PER_WIDTH, FORCE_PER_WIDTH, Kind, System

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = [
    "CasagrandeLine", "Field", "Heave", "Piping", "Probe", "SeepagePlot", "SeepageResult",
    "SeepageState", "Uplift", "WaterBalance", "WorstState",
]  # fmt: skip

SeepagePlot = Literal[
    "heads", "flow-net", "pressure", "pressure-head", "saturation", "water-content", "gradient",
    "velocity", "mesh", "profile", "history", "depth", "balance", "retention",
]  # fmt: skip

_FORCE = Kind("force", "kN", "lbf")


class SeepageState(Detailed):
    """The flow at one time."""

    time: float | None = None
    """In s. None for steady flow."""
    date: str | None = None
    """Of that time, as "2024-01-31" or "2024-01-31 09:00", if the analysis has dates."""
    axisymmetric: bool = False
    """Flows are then those of the whole circle, in m³/s and not in m²/s."""
    discharge: float
    """Into the section, in m²/s."""
    outflow: float
    """Out of it, in m²/s: the same, unless the soil is storing or giving up water."""
    leakage: float | None = None
    """The discharge times the crest length, in m³/s. If axisymmetric, the discharge itself."""
    mass_balance_error: float
    """The water that is not accounted for, over that which has passed."""
    water_balance: WaterBalance | None = None
    """Of a transient analysis, and of a steady one with rain or climate."""
    phreatic_line: list[Point] = pydantic.Field(repr=False)
    """The widest of `phreatic_lines`."""
    phreatic_lines: list[list[Point]] = pydantic.Field(default_factory=list, repr=False)
    """Every line of zero pressure, the widest first. One round perched water is closed."""
    exit_point: Point | None
    """The highest point where water leaves through a seepage face, in m."""
    exit_gradient: float | None
    """The greatest gradient where water leaves."""
    exit_gradient_point: Point | None
    """Where that is, in m."""
    exit_gradient_unbounded: bool
    """It lies at a singular corner, and grows without limit as the mesh is refined."""
    piping: Piping | None
    """None where no water leaves through a material with a critical gradient."""
    boundary_flows: dict[str, float]
    """Inflow through each boundary, in m²/s, by its name or its position from 0."""
    probes: dict[str, Probe]
    """The state at each of the analysis's probes."""
    sections: dict[str, float]
    """The flow across each of its sections, in m²/s, positive to the right of the line."""
    uplift: dict[str, Uplift]
    """The water's force on each of its uplift lines."""
    heave: dict[str, Heave | None]
    """None where the pressure under the blanket is no more than hydrostatic."""
    relief_wells: dict[str, WellLine] = pydantic.Field(default_factory=dict)
    """The flow of each line of wells, and the head between its wells."""

    @property
    def field(self) -> Field:
        """Heads, pressures, gradients, velocities and water contents on the mesh."""
        return self._details().field

    def probe(self, x: ArrayLike, y: ArrayLike) -> Any:
        """The water at any point of the section, or at arrays of points.

        Args:
            x: one distance or an array of them, in m or ft.
            y: one elevation or an array of them.

        Returns:
            The head, pressure, gradient and water content, in the model's units. For arrays they
            are arrays, with NaN outside the section, and there is `velocity` too.

        Example:
            >>> flow = phreatic.example("drawdown").run("full").seepage["full"]
            >>> flow.probe([10, 20, 30], 1).head.shape
            (3,)
        """
        return probe(self._details(), x, y)

    def plot(
        self,
        kind: SeepagePlot = "heads",
        *,
        quantity: str | None = None,
        along: ArrayLike | str | None = None,
        at: Any = None,
        ax: Canvas = None,
        size: Size = None,
        xlim: Limits = None,
        ylim: Limits = None,
        levels: Levels = None,
        cmap: Colors = None,
        show: Layers = (),
        hide: Layers = (),
        title: str | None = None,
    ) -> "Figure":
        """Draw the flow on the section, along a line or against time.

        Args:
            kind: "heads", "flow-net", "pressure", "pressure-head", "saturation", "water-content",
                "gradient", "velocity" or "mesh" on the section; "profile" along a line; "history"
                in time; "depth" under the ground; the water "balance"; or the "retention" curves.
            quantity: of a profile, a history or a depth, such as "pore_pressure" or "gradient_y".
            along: a profile's points, in m or ft, or the name of one of the analysis's lines.
            at: a history's point or points, or a probe's name: by default all probes. For a
                depth it may be just x.
            ax: matplotlib's Axes to draw on, one for each panel: by default a new figure.
            size: the width, or the width and height, in inches or as text such as "90 mm".
            xlim: the left and right ends of the view, in the axis's unit.
            ylim: its bottom and top.
            levels: a number of bands or of a flow net's drops, or the contours' values.
            cmap: a matplotlib colour map, or its name.
            show: layers to add, such as "vectors", "labels", "mesh" or "properties".
            hide: layers to leave out, such as "legend" or "title".
            title: replaces the plot's own.

        Returns:
            The figure. `phreatic.plot_data` gives its numbers.

        Example:
            >>> flow = phreatic.example("drawdown").run("full").seepage["full"]
            >>> flow.plot(size="90 mm", show=["vectors", "labels"]).savefig("heads.pdf")
        """
        from phreatic.plots.seepage import plot_seepage

        return plot_seepage(
            self, kind, quantity, along, at, ax=ax, size=size, xlim=xlim, ylim=ylim, levels=levels,
            cmap=cmap, show=show, hide=hide, title=title,
        )  # fmt: skip


class SeepageResult(SeepageState, Outcome):
    """A solved analysis. Of a transient one it shows the last time, and `steps` holds them all."""

    converged: Literal[True] = True
    """An analysis that has no answer gives a `Failure` instead."""
    nodes: int
    """The number of the mesh's nodes."""
    iterations: list[float] = pydantic.Field(repr=False)
    """The imbalance after each iteration of a steady solution."""
    steps: list[SeepageState] | None = pydantic.Field(default=None, repr=False)
    """The state at each saved time of a transient analysis."""
    worst: WorstState | None = pydantic.Field(default=None, repr=False)
    """Each result of a transient analysis at its worst saved time."""
    casagrande: CasagrandeLine | None = None
    """Casagrande's construction, if it was asked for and applies."""
    underseepage: UnderseepageResult | None = None
    """Blanket theory and backward erosion, if they were asked for."""
    convergence: dict[str, Estimate] | None = None
    """How each result settles on finer meshes, with `mesh.convergence`."""
    checks: list[Check]
    """Of a transient analysis, at its worst time."""
    warnings: list[str]
    """Doubts about these results."""

    def _plot_heads(self, step: SeepageState) -> "Figure":
        """One time's heads, on a colour scale that all the times share."""
        from phreatic.plots.seepage import head_levels

        return step.plot("heads", levels=head_levels(self.steps or [step]))

    def _summary(self, system: System) -> Iterator[Item]:
        """Of a transient analysis, each quantity at its worst time."""
        series: dict[str, list[Item]] = {}
        for state in self.steps or [self]:
            when = "" if state.time is None else f"at {format_time(state.time)}"
            when += f" ({state.date})" if state.date else ""
            for item in _items(state, system):
                note = ", ".join(filter(None, [item.note, when]))
                series.setdefault(item.quantity, []).append(replace(item, note=note))
        for quantity, items in series.items():
            worst = min if quantity.startswith(("piping", "heave")) else max
            yield with_mesh_error(worst(items, key=lambda item: item.value or 0), self.convergence)
        yield from underseepage_items(self.underseepage)


def flow_unit(state: SeepageState, system: System) -> str:
    """Of its discharge, and of the flows through its boundaries and sections."""
    return (FLOW if state.axisymmetric else FLOW_PER_WIDTH).unit(system)


def force_unit(state: SeepageState, system: System) -> str:
    """Of its uplift."""
    return (_FORCE if state.axisymmetric else FORCE_PER_WIDTH).unit(system)


def _items(state: SeepageState, system: System) -> Iterator[Item]:
    # As a pool falls nothing may flow in, and a bare 0 would say that the dam does not leak.
    inflow = "" if state.time is None else "inflow only"
    yield Item("discharge", state.discharge, flow_unit(state, system), inflow)
    if state.time is not None:
        yield Item("outflow", state.outflow, flow_unit(state, system))
    if state.leakage is not None:
        yield Item("leakage", state.leakage, FLOW.unit(system), inflow)
    if state.exit_gradient is not None:
        note = "unbounded at a corner" if state.exit_gradient_unbounded else ""
        yield Item("exit_gradient", state.exit_gradient, note=note)
    if piping := state.piping:
        place = f"{piping.material} at ({piping.point[0]:z.1f}, {piping.point[1]:z.1f})"
        # It is not the exit gradient in the row above, which a reader would take it for.
        note = f"{place}, mean gradient {piping.gradient:.3g}"
        yield Item("piping", piping.factor_of_safety, note=note)
    for name, heave in state.heave.items():
        if heave:
            yield Item(f"heave.{name}", heave.factor_of_safety)
    yield from well_items(state.relief_wells, system)
    for name, uplift in state.uplift.items():
        yield Item(f"uplift.{name}", uplift.force, force_unit(state, system))
