"""The parts that all results share."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, PrivateAttr

from phreatic.described import Described
from phreatic.errors import AnalysisError
from phreatic.units import System

Point = tuple[float, float]
Verdict = Literal["pass", "fail", "incomplete"]

ONLY_NUMBERS = "a results file holds no fields or slices; run the model again"


class Record(BaseModel, metaclass=Described):
    """Numbers in the model's units. A value that is not finite is refused."""

    model_config = ConfigDict(
        frozen=True,
        allow_inf_nan=False,
        populate_by_name=True,
        defer_build=True,
    )

    def to_dict(self) -> dict[str, Any]:
        """This record as it stands in the JSON document.

        Returns:
            Plain dictionaries, lists, numbers and text, in the model's units.

        Example:
            >>> phreatic.design.crest_width(height=8).to_dict()["converged"]
            True
        """
        return self.model_dump(mode="json", by_alias=True)


class Detailed(Record):
    """A record that a run backs with arrays, which the JSON document leaves out."""

    _detail: Any = PrivateAttr(default=None)

    def _with(self, detail: object) -> Self:
        self._detail = detail
        return self

    def _details(self) -> Any:
        if self._detail is None:
            raise AnalysisError(ONLY_NUMBERS)
        return self._detail

    def _repr_html_(self) -> str | None:
        from phreatic.output.notebook import result_html

        return result_html(self)


@dataclass(frozen=True)
class Item:
    """A value that stands in the summary."""

    quantity: str
    value: float | None
    unit: str = ""
    note: str = ""
    mesh_error: float | None = None
    is_minor: bool = False
    """It is shown only to compare with a variant in which it is not minor."""


class Outcome(Detailed):
    """The result of one analysis. It has `checks` and `warnings`."""

    def _summary(self, system: System) -> Iterator[Item]:
        raise NotImplementedError


class Check(Record):
    """A result against its criterion."""

    quantity: str
    """The name of the result that is judged."""
    value: float | None
    """In that result's unit. None if there is nothing to judge, as where no water leaves."""
    relation: Literal[">=", "<="]
    """Whether the value must be at least the limit, or at most."""
    limit: float
    """In the value's unit."""
    verdict: Verdict
    """"incomplete" if what was judged passes, but part could not be judged."""


def judged(
    quantity: str,
    value: float | None,
    relation: Literal[">=", "<="],
    limit: float | None,
    *,
    complete: bool = True,
) -> list[Check]:
    """A check, or none if there is no limit."""
    if limit is None:
        return []
    failed = value is not None and (value < limit if relation == ">=" else value > limit)
    verdict: Verdict = "fail" if failed else "pass" if complete else "incomplete"
    return [Check(quantity=quantity, value=value, relation=relation, limit=limit, verdict=verdict)]


class Estimate(Record):
    """How one result settles as the mesh is refined."""

    nodes: list[int]
    """The number of nodes of each mesh."""
    values: list[float]
    """On each mesh. The first is the reported result and the last the best."""
    error: float | None
    """The likely bound on the first value's error, or None if it does not converge."""
    note: str = ""
    """Why there is no estimate."""


def with_mesh_error(item: Item, estimates: Mapping[str, Estimate] | None) -> Item:
    """A transient's estimate is of its last time, and says nothing of the value at another."""
    found = (estimates or {}).get(item.quantity)
    return (
        replace(item, mesh_error=found.error) if found and found.values[0] == item.value else item
    )


class Failure(Record):
    """An analysis that has no answer."""

    converged: Literal[False] = False
    """It is true in every result that has an answer."""
    error: str
    """Why there is none."""
