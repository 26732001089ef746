"""A design calculation, written out so that it can be checked line by line."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from phreatic.errors import InputError, suggest
from phreatic.model.plotting import Canvas, Colors, Layers, Limits, Size
from phreatic.results.record import Check, Item, Outcome, Record
from phreatic.units import System

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Cell = float | str | None
CalculationPlot = Literal["forces", "uplift", "moments", "shears", "gradings"]


class Given(Record):
    """An input."""

    symbol: str
    """As it stands in the formulas."""
    value: float | str
    """A number in `unit`, or text for a list or a choice."""
    unit: str
    """Of the value."""


class Step(Record):
    """How one value was found."""

    formula: str
    """The formula, or the rule in words."""
    unit: str
    """Of the value."""
    main: bool
    """It is a result, and not only a step towards one."""


class Listing(Record):
    """A table of the working."""

    units: dict[str, str]
    """The unit of each column."""
    rows: list[dict[str, Cell]]
    """Each row, by column."""


class Calculation(Outcome, extra="allow"):
    """Inputs, formulas, results and verdicts. Each of `steps` is an attribute, as `result.width`.

    A value is None where it does not exist, such as the stress under a wall that has overturned.
    """

    __pydantic_extra__: dict[str, float | None]

    converged: Literal[True] = True
    """Always true: a calculation with no answer is a failure instead."""
    title: str
    """What was calculated."""
    source: str
    """Where the method and its coefficients come from."""
    inputs: dict[str, Given]
    """The arguments, by name."""
    steps: dict[str, Step]
    """How each value was found, in order."""
    tables: dict[str, Listing]
    """Longer working, by name."""
    checks: list[Check]
    """Values against their limits."""
    warnings: list[str]
    """Doubts, such as an input outside the method's range."""

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> float: ...

    @property
    def values(self) -> dict[str, float | None]:
        """The value of each step, in the order of the working."""
        return {name: getattr(self, name) for name in self.steps}

    def table(self, name: str) -> "DataFrame":
        """One of `tables`.

        Args:
            name: of the table

        Returns:
            Its rows, in the units that `tables[name].units` gives.

        Example:
            >>> crest = phreatic.design.ogee_profile(design_head=1, distances=[0, 1])
            >>> crest.table("profile")["drop"].tolist()
            [0.0, 0.5]
        """
        import pandas as pd

        if name not in self.tables:
            raise InputError(f"there is no table {name!r}; {suggest(name, self.tables)}")
        return pd.DataFrame(self.tables[name].rows, columns=list(self.tables[name].units))

    def plot(
        self,
        kind: CalculationPlot | None = None,
        *,
        ax: Canvas = None,
        size: Size = None,
        xlim: Limits = None,
        ylim: Limits = None,
        cmap: Colors = None,
        hide: Layers = (),
        title: str | None = None,
    ) -> "Figure":
        """Draw a structure, a wall, a box culvert's frame or a filter's gradings.

        Args:
            kind: "forces", or "uplift" for the head along a structure's creep path; "moments" or
                "shears" of a frame; "gradings" of a filter. By default the first that it has.
            ax: matplotlib's Axes to draw on, one for each panel: by default a new figure.
            size: the width, or the width and height, in inches or as text such as "90 mm".
            xlim: the left and right ends of the view, in the axis's unit.
            ylim: its bottom and top.
            cmap: a matplotlib colour map, or its name.
            hide: layers to leave out, such as "legend" or "title".
            title: replaces the plot's own.

        Returns:
            The figure. `phreatic.plot_data` gives its numbers.

        Example:
            >>> wall = phreatic.example("retaining-wall").run("cantilever-full")
            >>> wall.structures["cantilever-full"].plot(size="90 mm").savefig("wall.pdf")
        """
        from phreatic.plots.calculations import plot_calculation

        return plot_calculation(
            self, kind, ax=ax, size=size, xlim=xlim, ylim=ylim, cmap=cmap, hide=hide, title=title
        )

    def _summary(self, system: System) -> Iterator[Item]:
        checked = {check.quantity for check in self.checks}
        for quantity, value in self.values.items():
            step = self.steps[quantity]
            if step.main or quantity in checked:
                note = step.formula.removeprefix("none, as ") if value is None else ""
                yield Item(quantity, value, step.unit, note)

    def __str__(self) -> str:
        lines = [self.title, f"Source: {self.source}"]
        lines += (
            f"  {name}{f' {given.symbol}'.rstrip()} = {_shown(given.value, given.unit)}"
            for name, given in self.inputs.items()
        )
        lines += (
            f"{name}: {step.formula} = {_shown(self.values[name], step.unit)}"
            for name, step in self.steps.items()
        )
        lines += (f"{c.quantity} {c.relation} {c.limit:.4g}: {c.verdict}" for c in self.checks)
        return "\n".join([*lines, *(f"warning: {warning}" for warning in self.warnings)])

    def __repr__(self) -> str:
        main = (name for name, step in self.steps.items() if step.main)
        shown = (f"{name} = {_shown(self.values[name], self.steps[name].unit)}" for name in main)
        return f"<{self.title}: {', '.join([*shown, *self.warnings])}>"


def _shown(value: Cell, unit: str) -> str:
    if value is None or isinstance(value, str):
        return "none" if value is None else f"{value} {unit}".strip()
    return f"{value:.5g} {unit}".strip()
