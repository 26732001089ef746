"""The model as a whole."""

import datetime
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from phreatic import units
from phreatic.errors import InputError, invalid, suggest, under
from phreatic.model import changes, paths
from phreatic.model.criteria import Criteria
from phreatic.model.displacement import Displacement
from phreatic.model.embankment import Embankment
from phreatic.model.file import read_toml, to_toml, write_toml
from phreatic.model.geometry import Barrier, Dam, Mesh, Zone
from phreatic.model.links import with_links_read
from phreatic.model.loads import Earthquake, LineLoad, Load, Piles, Reinforcement
from phreatic.model.materials import Material
from phreatic.model.plotting import Canvas, Colors, Layers, Limits, Size as FigureSize
from phreatic.model.seepage import Seepage
from phreatic.model.stability import STATIC, Stability
from phreatic.model.structures import GeotextileWall, Structure
from phreatic.model.table import Table, plain
from phreatic.progress import Progress, reporting
from phreatic.quantities import SYSTEM, Size, UnitWeight, reading_in
from phreatic.units import System

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from phreatic.results.results import Results

FORMAT = 1


def _date_as_text(value: Any) -> Any:
    return value.isoformat() if isinstance(value, datetime.date) else value


class Model(Table):
    """A section, its materials and the analyses to run on it.

    x runs right, y is elevation and angles are degrees. A number is in the model's `units`, and any
    quantity may instead be text with its own unit. A model cannot be changed: `with_values` gives
    a new one.

    Example:
        >>> model = phreatic.Model(
        ...     materials={"clay": {"unit_weight": 20, "cohesion": 10, "friction_angle": 20}},
        ...     zones=[{"material": "clay", "polygon": [[0, 0], [40, 0], [20, 10], [0, 10]]}],
        ...     stability={"dry": {"method": "bishop"}},
        ... )
        >>> model.check()
        []
    """

    format: Annotated[int, Field(strict=True, ge=1)] = FORMAT
    """The version of the file's format."""
    title: str = ""
    """For the report and figures."""
    project: str = ""
    """For the head of the report."""
    author: str = ""
    """For the head of the report."""
    date: Annotated[str, BeforeValidator(_date_as_text)] = ""
    """For the head of the report, as a date or any text: by default the day of the run."""
    units: System = "si"
    """"si" is m, kN, kPa and s; "us" is ft, lbf, psf and s."""
    water_unit_weight: UnitWeight | None = None
    """By default 9.807 kN/m³ or 62.4 pcf."""
    stages: tuple[str, ...] = ()
    """The names of the stages of construction, in order."""
    materials: dict[str, Material] = Field(default_factory=dict)
    """The soils, rocks and concretes, by name."""
    embankment: Embankment | None = None
    """A dam from its dimensions, in place of zones or beside them."""
    zones: Annotated[tuple[Zone, ...], Field(max_length=2000)] = ()
    """Polygons of material that tile the section."""
    tolerance: Size | None = None
    """Heals gaps and overlaps between `zones` up to this width, by moving their corners. A warning
    lists each move."""
    barriers: tuple[Barrier, ...] = ()
    """Sheet piles and linings."""
    loads: tuple[Load, ...] = ()
    """Pressures on the ground."""
    line_loads: tuple[LineLoad, ...] = ()
    """Forces at points."""
    reinforcement: tuple[Reinforcement, ...] = ()
    """Geotextiles, nails and anchors."""
    piles: tuple[Piles, ...] = ()
    """Rows of piles."""
    dam: Dam = Field(default_factory=Dam)
    """Facts about the whole dam."""
    mesh: Mesh = Field(default_factory=Mesh)
    """How fine the seepage mesh is."""
    criteria: Criteria = Field(default_factory=Criteria)
    """The limits that results are judged against."""
    earthquakes: dict[str, Earthquake] = Field(default_factory=dict)
    """Earthquakes by name, for stability analyses to use."""
    seepage: dict[str, Seepage] = Field(default_factory=dict)
    """Seepage analyses by name."""
    stability: dict[str, Stability] = Field(default_factory=dict)
    """Stability analyses by name."""
    displacement: dict[str, Displacement] = Field(default_factory=dict)
    """Analyses of an earthquake's permanent displacement, by name."""
    structures: dict[str, Structure] = Field(default_factory=dict)
    """Weirs and retaining walls by name."""
    geotextile_walls: dict[str, GeotextileWall] = Field(default_factory=dict)
    """Reinforced walls by name."""
    calculations: dict[str, dict[str, Any]] = Field(default_factory=dict)
    """Each names a function of `phreatic.design` as its `formula`, and gives its arguments."""
    variants: dict[str, dict[str, Any]] = Field(default_factory=dict)
    """Changes to the rest of the model, by name. If there are any, they are what is run."""

    if not TYPE_CHECKING:

        def __init__(self, /, **keys):
            # A later format's new keys would otherwise be reported as misspelt.
            if isinstance(version := keys.get("format"), int) and version > FORMAT:
                message = f"{version} is newer than this version reads ({FORMAT}); upgrade phreatic"
                raise invalid("format", message=message)
            # Tables are read again from their text, now that the unit system is known.
            with reading_in(keys.get("units")):
                super().__init__(**with_links_read(plain(keys), SYSTEM.get()))

    @model_validator(mode="after")
    def _check_names(self) -> Self:
        if STATIC in self.earthquakes:
            raise invalid(
                "earthquakes", STATIC, message="that name means no earthquake; use another"
            )
        for name, variant in self.variants.items():
            for key in ("format", "units", "variants", "project", "author", "date"):
                if key in variant:
                    raise invalid("variants", name, key, message="cannot differ between variants")
        return self

    def to_dict(self) -> dict[str, Any]:
        """The keys that were given, as plain dictionaries and lists.

        Returns:
            What `Model(**keys)` takes. A quantity that was given as text stays text.

        Example:
            >>> phreatic.Model(title="Dam").to_dict()
            {'format': 1, 'title': 'Dam'}
        """
        return {"format": self.format, **plain(self)}

    def to_toml(self) -> str:
        """The model as the text of a model file.

        Returns:
            TOML, with the keys that were given.

        Example:
            >>> print(phreatic.Model(title="Dam").to_toml())
            format = 1
            title = "Dam"
        """
        return to_toml(self.to_dict())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model file.

        Args:
            path: the TOML file to write. One that is there is replaced.

        Example:
            >>> phreatic.example("cutting").save("cutting.toml")
        """
        write_toml(Path(path), self.to_dict())

    def value(self, path: str) -> Any:
        """Look up one value.

        Args:
            path: keys joined by dots. An item of a list goes by its name or its place, from 0.

        Returns:
            The value or its default. A quantity is a number in the model's units.

        Example:
            >>> phreatic.Model(mesh={"size": "50 cm"}).value("mesh.size")
            0.5
        """
        return paths.look_up(self, path)

    def with_values(self, values: Mapping[str, Any]) -> "Model":
        """Make a changed copy.

        Args:
            values: a new value for each dotted path. None removes a key or a list's item.

        Returns:
            The new model. This one stays as it is.

        Example:
            >>> phreatic.example("cutting").with_values({"mesh.size": 2}).mesh.size
            2.0
        """
        keys = changes.with_values(self.to_dict(), values)
        model = Model(**keys)
        if model.variants:
            changes.refuse_overridden(keys, values)
        return model

    def variant(self, name: str) -> "Model":
        """Make one variant's changes.

        Args:
            name: one of the model's `variants`.

        Returns:
            A model with those changes, and with no variants.

        Example:
            >>> list(phreatic.example("soft-clay").variant("with-a-wait").stability)
            ['second-lift', 'long-term']
        """
        if name not in self.variants:
            raise InputError(f"there is no variant {name!r}; {suggest(name, self.variants)}")
        try:
            return Model(**changes.with_variant(self.to_dict(), name))
        except InputError as error:
            raise under(error, "variants", name) from None

    def check(self) -> list[str]:
        """Raise `InputError` unless every analysis can start. Nothing is solved.

        Returns:
            The warnings about the model.

        Example:
            >>> phreatic.example("cutting").check()
            []
        """
        from phreatic.analysis.check import check

        return check(self)

    def run(
        self,
        only: str | Iterable[str] = (),
        *,
        progress: bool | Progress = False,
        workers: int | None = None,
    ) -> "Results":
        """Solve the analyses of every variant.

        Args:
            only: the names or patterns of the analyses and variants to solve: by default all.
            progress: True shows a bar on a terminal. A function is told what is starting, how many
                analyses are done and how many there are.
            workers: how many analyses may run at once: by default PHREATIC_WORKERS, or else one
                for each core. The results are the same for any number.

        Returns:
            The results, in the model's units. An analysis that fails is kept with its reason.

        Example:
            >>> results = phreatic.example("tailings").run("stability.starter")
            >>> results.stability["starter"].checks[0].verdict
            'pass'
        """
        from phreatic.analysis.run import run

        with reporting(progress) as report:
            names = [only] if isinstance(only, str) else list(only)
            return run(self, names, report, workers=workers)

    def plot(
        self,
        *,
        ax: Canvas = None,
        size: FigureSize = None,
        xlim: Limits = None,
        ylim: Limits = None,
        cmap: Colors = None,
        show: Layers = (),
        hide: Layers = (),
        title: str | None = None,
    ) -> "Figure":
        """Draw the zones, boundaries and loads, with a panel for each variant and stage.

        Args:
            ax: matplotlib's Axes to draw on, one for each panel: by default a new figure.
            size: the width, or the width and height, in inches or as text such as "90 mm".
            xlim: the left and right ends of the view, in the axis's unit.
            ylim: its bottom and top.
            cmap: a matplotlib colour map, or its name.
            show: layers to add: "properties", "names" or "hatches".
            hide: layers to leave out, such as "legend" or "title".
            title: replaces the plot's own.

        Returns:
            The figure. `phreatic.plot_data` gives its numbers.

        Example:
            >>> phreatic.example("cutting").plot(show="properties").savefig("section.pdf")
        """
        from phreatic.plots.section import plot_model

        return plot_model(
            self, ax=ax, size=size, xlim=xlim, ylim=ylim, cmap=cmap, show=show, hide=hide,
            title=title,
        )  # fmt: skip

    def _repr_png_(self) -> bytes | None:
        """A notebook draws the section, or shows the text of a model that has none yet."""
        from phreatic.plots.section import model_png

        return model_png(self)


def water_weight(model: Model) -> float:
    """The unit weight of water in the model's units."""
    return model.water_unit_weight or units.WATER_UNIT_WEIGHT[model.units]


def has_section(model: Model) -> bool:
    return bool(model.zones or model.embankment)


def variants_of(model: Model) -> dict[str, Model]:
    """What is run: each variant by name, or else the model itself with no name."""
    return {name: model.variant(name) for name in model.variants} or {"": model}


def read(path: str | os.PathLike[str], values: Mapping[str, Any]) -> tuple[Model, list[str]]:
    """A checked model from a file, with some values changed, and its warnings."""
    try:
        model = Model(**read_toml(Path(path)))
        model = model.with_values(values) if values else model
        return model, model.check()
    except InputError as error:
        raise InputError(*error.problems, source=str(path)) from None


def load(path: str | os.PathLike[str]) -> Model:
    """Read and check a model file. Any problem raises `InputError` with the file, key and cause.

    Args:
        path: a TOML file. The files that it names are read from its folder.

    Returns:
        The model, ready to run.

    Example:
        >>> phreatic.example("tailings").save("dam.toml")
        >>> phreatic.load("dam.toml").stages
        ('starter', 'raised')
    """
    return read(path, {})[0]
