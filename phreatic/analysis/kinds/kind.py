"""What the rest of the package asks of a kind of analysis."""

from collections.abc import Callable, Container, Iterable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from phreatic.checking.materials import Needs
from phreatic.errors import AnalysisError, Problem
from phreatic.model.model import Model
from phreatic.results.record import Failure, Outcome
from phreatic.section.section import Profile, Section

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from phreatic.analysis.workspace import Workspace

Address = tuple[str, str]
"""A result's kind and name."""
Wait = Callable[[], None]


@dataclass(frozen=True)
class Context:
    """What a job may read of its run."""

    model: Model
    works: "list[Workspace]"
    """On the model's own mesh, and then on any finer ones. Empty if there is no section."""
    found: Mapping[str, Mapping[str, Any]]
    """The results and failures so far, by kind and name."""
    needed: Container[Address]
    """The results that other jobs rest on."""

    def result(self, kind: str, name: str) -> Any:
        if isinstance(outcome := self.found[kind][name], Failure):
            raise AnalysisError(f"it rests on {kind}.{name}, which failed: {outcome.error}")
        return outcome


@dataclass(frozen=True)
class Job:
    """One result of one of the model's tables."""

    kind: str
    table: str
    name: str
    solve: Callable[[Context], Outcome]
    needs: tuple[Address, ...] = ()
    is_portable: bool = False
    """A forked process may solve it: it meshes nothing, and tells nothing of its progress."""


class Sketch(NamedTuple):
    """A figure that is yet to be drawn."""

    owner: str
    """The result, or for an overview the table, that it belongs to."""
    label: str
    caption: str
    draw: "Callable[[], Figure]"
    is_overview: bool = False


def _nothing(*_: object) -> Any:
    return {}


def _at_first_use() -> AbstractContextManager[Wait]:
    return nullcontext(lambda: None)


def _unchanged(_: Model, outcomes: Mapping[str, Any]) -> Mapping[str, Any]:
    return outcomes


@dataclass(frozen=True, kw_only=True)
class Kind:
    """A kind of analysis. `name` is its table in a model, and its field in the results.

    Its module must be quick to import, since reading a model imports it. So a job imports its
    solver when it runs.
    """

    name: str
    heading: str
    record: type[Outcome]
    """Its result, whose `_summary` gives the rows of the main table."""

    on_section: bool = False
    """It cannot do without a section."""
    material_needs: Needs = _nothing
    problems: Callable[[Model, Section, Profile], Iterable[Problem]] = _nothing
    trial: Callable[[Model, Section | None], Iterable[Problem]] = _nothing
    """The problems that only solving it can show. It is tried once no other problem is left."""
    warnings: Callable[[Model, Section], Iterable[Problem]] = _nothing

    jobs: Callable[[Model], Iterable[Job]]
    """Each after those of this kind whose results it reads."""
    is_compiled: Callable[[], bool] = field(default=lambda: True)
    compiling_ahead: Callable[[], AbstractContextManager[Wait]] = _at_first_use
    """Starts to compile its kernels on another core. Each of its jobs first calls what it gives."""
    in_workspace: bool = False
    """Jobs that rest on it read the workspace and not its result, so a study may leave that out."""
    compared: Callable[[Model, Mapping[str, Any]], Mapping[str, Any]] = _unchanged
    """Its results and failures once all are solved, with what they say of each other."""
    afterwards: Callable[[Context], Iterable[str]] = _nothing
    """Warnings about the model, once all is solved."""
    members: Callable[[Model, str], dict[str, list[str]]] = _nothing
    """The names in each list and table of one result, as far as they are known before a run."""

    template: str
    """In output/templates: NAME.html shows one result, and NAME-section.html all of them."""
    figures: Callable[[Mapping[str, Any]], Iterable[Sketch]] = _nothing
    files: Callable[[Any], Mapping[str, Any]] = _nothing
    """What one result writes, by folder: a `Grid`, a `Field`, or a `Field` for each time."""
