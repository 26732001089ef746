"""The paths that a model and its results have, known before anything is solved."""

import difflib
import inspect
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from types import NoneType, UnionType
from typing import Annotated, Any, Protocol, Union, get_args, get_origin

from pydantic import BaseModel

from phreatic import design
from phreatic.analysis.kinds import KINDS
from phreatic.analysis.plan import jobs_of
from phreatic.errors import InputError
from phreatic.model.model import Model
from phreatic.model.table import Expanded
from phreatic.quantities import Measured
from phreatic.section.areas import areas_of

AREAS = "areas"
STEP = "(step)"
"""Stands for a value of a design calculation, whose name only a run can confirm."""
_MOST_COMPARED = 20_000


class Node(Protocol):
    @property
    def has_names(self) -> bool:
        """Whether its children go by the user's names or by position, and not by keys."""

    def children(self, wanted: str) -> dict[str, Any]:
        """By name. Where only a run can tell the names, the step that is `wanted` is one."""


@dataclass(frozen=True)
class ModelNode:
    """A place in a model, whether or not it has a value yet."""

    annotation: Any
    value: Any
    parts: dict[str, Any] | None = None
    """Its children, where neither the value nor the annotation tells them."""
    is_default: bool = False
    """Whether the model leaves this key out."""

    def children(self, wanted: str) -> dict[str, Any]:
        value = self.value
        if self.parts is not None:
            return self.parts
        if isinstance(value, dict):
            return {name: ModelNode(Any, item) for name, item in value.items()}
        if isinstance(value, Expanded):
            return ModelNode(Any, value.table).children(wanted)
        if isinstance(value, tuple):
            named = [(getattr(item, "name", None), item) for item in value]
            return {
                str(k): ModelNode(Any, v) for k, v in [*named, *enumerate(value)] if k is not None
            }
        table = _table_in(self.annotation if value is None else type(value))
        given = getattr(value, "model_fields_set", ())
        found: dict[str, Any] = {
            name: ModelNode(
                field.rebuild_annotation(), getattr(value, name, None), is_default=name not in given
            )
            for name, field in (table.model_fields if table else {}).items()
        }
        if isinstance(value, Model):
            parts = {name: value.variant(name) for name in value.variants}
            found["variants"] = ModelNode(Any, parts)
            found["calculations"] = ModelNode(
                Any,
                value.calculations,
                {name: _arguments_of(keys) for name, keys in value.calculations.items()},
            )
            del found["units"], found["format"]  # the results of all points share them
        return found

    @property
    def has_names(self) -> bool:
        if isinstance(self.value, dict):
            return not isinstance(self.value.get("formula"), str)
        return isinstance(self.value, tuple) and not isinstance(self.value, Expanded)

    @property
    def numeric(self) -> bool:
        return float in _options(self.annotation)

    @property
    def measure(self) -> Measured | None:
        return next((item for item in _options(self.annotation) if type(item) is Measured), None)

    @property
    def whole(self) -> bool:
        return int in _options(self.annotation)


@dataclass(frozen=True)
class ResultNode:
    """A place in one analysis's result. `names` has the keys of those parts that it knows."""

    annotation: Any
    names: dict[str, list[str]]
    key: str = ""

    def children(self, wanted: str) -> dict[str, "ResultNode"]:
        if record := _table_in(self.annotation):
            open_ended = wanted and record.model_config.get("extra") == "allow"
            return ({wanted: ResultNode(float, self.names, STEP)} if open_ended else {}) | {
                field.alias or name: ResultNode(field.annotation, self.names, name)
                for name, field in record.model_fields.items()
                if name != "worst" or self.names.get("steps")  # a steady flow has no times
            }
        for option in _options(self.annotation):
            origin, items = get_origin(option), get_args(option)
            if origin is tuple:
                return {str(i): ResultNode(item, self.names) for i, item in enumerate(items)}
            if origin in (dict, list):
                guess = wanted if wanted.isdecimal() or (wanted and origin is dict) else "0"
                names = self.names.get(self.key, [guess])
                return dict.fromkeys(names, ResultNode(items[-1], self.names))
        return {}

    @property
    def has_names(self) -> bool:
        return not _table_in(self.annotation)

    @property
    def single(self) -> bool:
        """Whether it fits in one cell."""
        kinds = (get_origin(option) for option in _options(self.annotation))
        return not (_table_in(self.annotation) or any(k in (tuple, list, dict) for k in kinds))

    @property
    def numeric(self) -> bool:
        return any(option in (float, int) for option in _options(self.annotation))


@dataclass(frozen=True)
class _Group:
    members: dict[str, Any]
    has_names: bool = True

    def children(self, wanted: str) -> dict[str, Any]:
        return self.members


def results_of(model: Model) -> Node:
    """The results that the model would give."""
    if model.variants:
        parts = {name: results_of(model.variant(name)) for name in model.variants}
        return _Group({"variants": _Group(parts)}, has_names=False)
    groups = {name: _Group({}) for name in KINDS}
    for job in jobs_of(model):
        kind = KINDS[job.kind]
        groups[job.kind].members[job.name] = ResultNode(kind.record, kind.members(model, job.name))
    if areas := areas_of(model):
        area = ResultNode(float, {}, AREAS)
        parts = {key: _Group(dict.fromkeys(areas[key], area)) for key in ("materials", "zones")}
        groups[AREAS] = _Group({"total": area, **parts}, has_names=False)
    return _Group(groups, has_names=False)


def _arguments_of(keys: dict[str, Any]) -> ModelNode:
    """A design calculation, with every argument of its formula."""
    function = getattr(design, str(keys.get("formula")).replace("-", "_"), None)
    known = inspect.signature(inspect.unwrap(function)).parameters if callable(function) else {}
    arguments = {name: ModelNode(Any, value) for name, value in keys.items()}
    for name, item in known.items():
        if name != "units":
            default = None if item.default is item.empty else item.default
            value = keys.get(name, default)
            arguments[name] = ModelNode(item.annotation, value, is_default=name not in keys)
    return ModelNode(Any, keys, arguments)


def find(root: Node, path: str) -> tuple[list[str], Any] | None:
    """The steps of a path and what it leads to. A name may itself hold dots."""
    steps, node, rest = [], root, f"{path}."
    while rest:
        children = node.children(rest.partition(".")[0])
        if not (fitting := [name for name in children if rest.startswith(f"{name}.")]):
            return None
        steps.append(max(fitting, key=len))
        node, rest = children[steps[-1]], rest[len(steps[-1]) + 1 :]
    return steps, node


def leaves(node: Node, prefix: str = "") -> Iterator[str]:
    """The path of every single value."""
    for name, child in node.children("").items():
        below = leaves(child, f"{prefix}{name}.")
        if (first := next(below, None)) is not None:
            yield first
            yield from below
        elif isinstance(child, ModelNode) or getattr(child, "single", False):
            yield f"{prefix}{name}"


def unknown(path: str, what: str, valid: Iterable[str]) -> InputError:
    """The refusal of a path, with the nearest valid one."""
    folded = {name.casefold(): name for name in islice(valid, _MOST_COMPARED)}
    wanted = path.casefold()
    # A path that only lacks its start is nearer than any that is merely spelt alike.
    whole = [name for name in folded if f".{name}".endswith(f".{wanted}")]
    near = whole or difflib.get_close_matches(wanted, folded, n=1, cutoff=0)
    hint = f"did you mean {folded[near[0]]!r}?" if near else "there is none"
    return InputError(f"{path!r} is not {what}; {hint}")


def _options(annotation: Any) -> list[Any]:
    """The types of a union, and the marks on them."""
    if get_origin(annotation) in (Annotated, Union, UnionType):
        return [option for part in get_args(annotation) for option in _options(part)]
    return [] if annotation is NoneType else [annotation]


def _table_in(annotation: Any) -> type[BaseModel] | None:
    classes = (o for o in _options(annotation) if isinstance(o, type) and not get_origin(o))
    return next((option for option in classes if issubclass(option, BaseModel)), None)
