"""The results of one stability load case. Forces are per unit width."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from pydantic import Field

from phreatic.errors import AnalysisError
from phreatic.model.plotting import Canvas, Colors, Layers, Levels, Limits, Size
from phreatic.results.collapse import CollapseField, FiniteElementSummary, format_bounds
from phreatic.results.formats import format_time
from phreatic.results.record import (
    Check,
    Estimate,
    Item,
    Outcome,
    with_mesh_error,
)
from phreatic.results.slides import (
    DeepSlide,
    LayerForce,
    PileForce,
    SearchSummary,
    SlipSurface,
    TimedFactor,
)
from phreatic.units import LENGTH, System

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

    import lem
    from phreatic.model.model import Model
    from phreatic.section.section import Section

StabilityPlot = Literal[
    "surface", "slices", "minima", "map", "lambda", "forces", "profile", "history",
    "stress", "displacement", "bounds", "curve",
]  # fmt: skip
DEEP = "deep.factor_of_safety"


@dataclass(frozen=True, eq=False)
class Mechanism:
    """The engine's own input and output for a load case."""

    name: str
    model: "Model"
    section: "Section"
    slope: "lem.Slope"
    solution: "lem.Solution"
    search: "lem.SearchResult | None"


class StabilityResult(Outcome):
    """A solved load case. Over a transient's times it is that of the worst one."""

    converged: Literal[True] = True
    """A case with no answer is a failure, and has false here."""
    method: str
    """The method that solved it."""
    factor_of_safety: float
    """What divides the strengths at failure. Of limit analysis it is the mean of the bounds."""
    lower_bound: float | None = None
    """Of limit analysis: the factor of safety is surely no less."""
    upper_bound: float | None = None
    """Of limit analysis: the factor of safety is surely no greater."""
    lambda_: float | None = Field(alias="lambda")
    """λ in X = λ f E, of Spencer and Morgenstern-Price."""
    direction: Literal["left", "right"]
    """The way that the mass slides."""
    surface: SlipSurface
    """The critical surface. With finite elements it is the underside of the soil that moves."""
    weight: float
    """Of the sliding mass, in kN/m."""
    analysis: str
    """The `[stability]` table that the case comes from."""
    face: str | None
    """The dam's face, if the analysis names one."""
    earthquake: str | None
    """The earthquake's name, if it has one."""
    depth_ratio: float | None
    """Y/H: how far below the crest the slide was made to reach, over the dam's height."""
    kh: float
    """The horizontal seismic coefficient."""
    kv: float
    """The vertical one, positive downward, with the sign that governs."""
    time: float | None
    """Of a transient seepage analysis, in s."""
    history: list[TimedFactor] | None
    """The factor at each saved time, if all were tried."""
    search: SearchSummary | None
    """What the search tried. None for a given surface, and with finite elements."""
    finite_elements: FiniteElementSummary | None = None
    """Of limit analysis and strength reduction: the mesh, the steps, and other methods' factors."""
    deep: DeepSlide | None = None
    """Of a search: the least slide that is at least `search.deep_depth` deep. It repeats the
    minimum if that is deep, and is None if the limits allow no such slide."""
    reinforcement: list[LayerForce]
    """The force of each reinforcement. With finite elements this and `piles` are empty."""
    piles: list[PileForce] = Field(default_factory=list)
    """The force of each row of piles."""
    stage: str | None = None
    """The stage of construction, if the analysis names one."""
    strengths: str | None = None
    """The name of the strengths, if the analysis chooses some."""
    partial_factors: str | None = None
    """The name of the set of partial factors. With one, forces and factors are design values."""
    stage_factors: list[float | None] | None
    """The factor at each stage of a three-stage drawdown or a staged earthquake. The first is None
    if nothing drove the mass before."""
    yield_coefficient: float | None = None
    """ky, if it was asked for. Of limit analysis it is the mean of the next two."""
    yield_lower_bound: float | None = None
    """Of limit analysis: ky is surely no less."""
    yield_upper_bound: float | None = None
    """Of limit analysis: ky is surely no greater."""
    yield_surface: SlipSurface | None = None
    """The critical surface at ky."""
    convergence: dict[str, Estimate] | None = None
    """How the factor settles as the seepage mesh is refined."""
    checks: list[Check]
    """The factor against its criterion. Limit analysis passes on its lower bound, fails on its
    upper, and is incomplete between them."""
    warnings: list[str]
    """What to know before relying on it."""

    @property
    def _is_sliver(self) -> bool:
        return self.deep is not None and self.deep.surface != self.surface

    @property
    def slices(self) -> "DataFrame":
        """The slice table of the surface, with every force that acts on each slice."""
        from phreatic.results.tables import slice_table

        return slice_table(self._of_slices())

    @property
    def trials(self) -> "DataFrame":
        """Every admissible surface that the search tried."""
        from phreatic.results.tables import trial_table

        return trial_table(self._of_slices())

    @property
    def field(self) -> CollapseField:
        """Of finite elements: the mechanism, stresses and displacements on the mesh."""
        if self.finite_elements is None:
            raise AnalysisError(f"{self.method} has slices, and no field; use limit-analysis")
        return self._details().field

    def _of_slices(self) -> Mechanism:
        if self.finite_elements:
            raise AnalysisError(f"{self.method} has no slices or trial surfaces; see its field")
        return self._details()

    def plot(
        self,
        kind: StabilityPlot = "surface",
        *,
        quantity: str | Sequence[str] | None = None,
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
        """Draw the slide on the section, or a graph of it.

        Args:
            kind: "surface", "slices", "minima" or "map" on the section; "forces" or "profile" along
                the surface; "lambda"; or "history" in time. Finite elements have "surface" (the
                mechanism), "stress", "displacement", "bounds", "curve" and "history".
            quantity: of a profile: columns of `slices`, or a stress such as "effective_stress". Of
                "stress": "shear", "mean", "horizontal", "vertical", "pore_pressure" or "mobilised".
            ax: matplotlib's Axes to draw on, one for each panel: by default a new figure.
            size: the width, or the width and height, in inches or as text such as "90 mm".
            xlim: the left and right ends of the view, in the axis's unit.
            ylim: its bottom and top.
            levels: a map's number of bands, or the factors between them.
            cmap: a matplotlib colour map, or its name.
            show: layers to add, such as "properties", "center" or "labels".
            hide: layers to leave out, such as "legend" or "title".
            title: replaces the plot's own.

        Returns:
            The figure. `phreatic.plot_data` gives its numbers.

        Example:
            >>> slope = phreatic.example("tailings").run("stability.starter").stability["starter"]
            >>> slope.plot(size="90 mm", show="properties").savefig("slide.pdf")
        """
        from phreatic.plots.collapse import plot_collapse
        from phreatic.plots.stability import plot_stability

        return (plot_collapse if self.finite_elements else plot_stability)(
            self, kind, quantity, ax=ax, size=size, xlim=xlim, ylim=ylim, levels=levels, cmap=cmap,
            show=show, hide=hide, title=title,
        )  # fmt: skip

    def plot_slice(
        self,
        number: int,
        *,
        ax: Canvas = None,
        size: Size = None,
        cmap: Colors = None,
        hide: Layers = (),
        title: str | None = None,
    ) -> "Figure":
        """Draw the free-body diagram and force polygon of one slice.

        Args:
            number: of the slice, counted from 1 at the left.
            ax: matplotlib's Axes to draw on, one for each panel: by default a new figure.
            size: the width, or the width and height, in inches or as text such as "90 mm".
            cmap: a matplotlib colour map, or its name.
            hide: layers to leave out, such as "legend" or "title".
            title: replaces the plot's own.

        Returns:
            The figure. `phreatic.plot_data` gives its numbers.

        Example:
            >>> slope = phreatic.example("tailings").run("stability.starter").stability["starter"]
            >>> slope.plot_slice(10).savefig("slice.svg")
        """
        from phreatic.plots.slices import plot_free_body

        return plot_free_body(
            self._of_slices(), number, ax=ax, size=size, cmap=cmap, hide=hide, title=title
        )

    @staticmethod
    def _plot_all(cases: "Mapping[str, StabilityResult]") -> "Figure":
        from phreatic.plots.stability import plot_surfaces

        return plot_surfaces(cases)

    def _summary(self, system: System) -> Iterator[Item]:
        weak = self.search and self.search.weak_layer
        notes = [
            _between(self.lower_bound, self.upper_bound),
            f"{self.finite_elements.flow} flow".replace("dav", "Dav")
            if self.finite_elements
            else "",
            f"{weak.factor_of_safety:.3f} on a weak layer" if weak else "",
            f"kh {self.kh:.3f}" if self.kh else "",
            f"kv {self.kv:.3f}" if self.kv else "",
            "" if self.time is None else f"at {format_time(self.time)}",
            "shallow slide" if self._is_sliver or (self.search and self.search.shallow) else "",
        ]
        least = Item("factor_of_safety", self.factor_of_safety, note=", ".join(filter(None, notes)))
        yield with_mesh_error(least, self.convergence)
        if deep := self.deep:
            when = "" if deep.time is None else f", at {format_time(deep.time)}"
            depth = f"{deep.surface.depth:.3g} {LENGTH.unit(system)} deep"
            yield Item(DEEP, deep.factor_of_safety, note=depth + when, is_minor=not self._is_sliver)
        if self.yield_coefficient is not None:
            note = _between(self.yield_lower_bound, self.yield_upper_bound)
            yield Item("yield_coefficient", self.yield_coefficient, note=note)


def _between(lower: float | None, upper: float | None) -> str:
    return "" if lower is None or upper is None else f"bounds {format_bounds(lower, upper)}"
