"""The base of every table in a model: frozen, strict about keys, and clear about errors."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TYPE_CHECKING, Any

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError, WrapValidator

from phreatic.described import Described, with_descriptions
from phreatic.errors import InputError, Problem, invalid, suggest, under
from phreatic.quantities import Written

_EXPECTED = {
    "bool": "true or false",
    "dict": "a table",
    "int": "a whole number",
    "model": "a table",
    "string": "text in quotes",
    "tuple": "a list",
}


class Table(BaseModel, metaclass=Described):
    """A TOML table as an object. A bad key in it raises `InputError`."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        defer_build=True,
        json_schema_extra=with_descriptions,
    )

    if not TYPE_CHECKING:  # type checkers keep the signature that the fields give

        def __init__(self, /, **keys):
            try:
                super().__init__(**keys)
            except ValidationError as error:
                raise InputError(*_problems(error, type(self).model_fields)) from None

        def __setattr__(self, name, value):
            raise AttributeError(
                f"{type(self).__name__} cannot be changed in place; "
                f"model.with_values({{'path.to.{name}': value}}) gives a changed model"
            )

    def __repr_args__(self) -> Iterator[tuple[str, Any]]:
        return ((key, value) for key, value in self if key in self.model_fields_set)

    def _given(self, *keys: str) -> list[str]:
        """Those of `keys` that the user set."""
        return [k for k in keys if k in self.model_fields_set and getattr(self, k) is not None]

    def _need(self, *keys: str, reason: str) -> None:
        if missing := [key for key in keys if getattr(self, key) is None]:
            raise InputError(
                *(Problem((key,), f"is missing; {reason} needs it") for key in missing)
            )

    def _refuse(self, *keys: str, reason: str) -> None:
        """A key that would be ignored is refused, because its author expects it to act."""
        for key in self._given(*keys):
            raise invalid(key, message=f"does not apply to {reason}; remove it")

    def _one_of(self, *keys: str, optional: bool = False) -> None:
        given = self._given(*keys)
        if len(given) > 1:
            raise InputError(f"{' and '.join(given)} exclude each other; keep one")
        if not given and not optional:
            raise InputError(f"give one of {', '.join(keys)}")


class Analysis(Table):
    """The base of the tables whose results depend on the stage of construction."""


class Expanded(tuple[Any, ...]):
    """A list that a short table stands for, and that is saved as that table."""

    table: Table


def plain(value: Any) -> Any:
    """Tables as dictionaries of the keys that were given, with quantities as they were written."""
    match value:
        case Written():
            return value.text
        case str() | float() | int() if not hasattr(value, "tolist"):
            return value
        case Table():
            return {
                key: plain(getattr(value, key)) for key in value._given(*type(value).model_fields)
            }
        case Expanded():
            return plain(value.table)
        case Mapping():
            return {key: plain(item) for key, item in value.items()}
        case list() | tuple():
            return [plain(item) for item in value]
    return value.tolist() if hasattr(value, "tolist") else value


def by_shape(choose: Callable[[Any], Any]) -> WrapValidator:
    """Validate a union as the one type that `choose` picks, so that a problem is reported once."""
    adapters: dict[Any, TypeAdapter[Any]] = {}

    def validate(value: Any, _: Any) -> Any:
        value = value.tolist() if hasattr(value, "tolist") else value
        shape = choose(value)
        if shape not in adapters:
            adapters[shape] = TypeAdapter(shape)
        return adapters[shape].validate_python(value)

    return WrapValidator(validate)


def one_or_many(item: Any) -> WrapValidator:
    """A value, or a list of them."""
    return by_shape(lambda value: tuple[item, ...] if isinstance(value, list | tuple) else item)


def _problems(error: ValidationError, keys: Iterable[str]) -> Iterator[Problem]:
    for item in error.errors():
        key, kind, given = item["loc"], item["type"], item["input"]
        context = item.get("ctx", {})
        if isinstance(cause := context.get("error"), InputError):
            yield from under(cause, *key).problems
        elif cause:
            yield Problem(key, str(cause))
        elif kind == "extra_forbidden":
            yield Problem(key, f"unknown key; {suggest(key[-1], keys)}")
        elif kind == "missing":
            yield Problem(key, "is missing")
        elif kind == "literal_error":
            choices = re.findall(r"'([^']*)'", context["expected"])
            yield Problem(key, f"{given!r} is not known; {suggest(given, choices)}")
        elif expected := _EXPECTED.get(kind.split("_")[0]):
            yield Problem(key, f"expected {expected}, not {given!r:.60}")
        elif kind == "too_long":
            yield Problem(key, f"has too many items; the limit is {context['max_length']:,}")
        elif kind == "too_short":
            # A list whose items are all wrong is also reported as short.
            if len(given) < context["min_length"]:
                yield Problem(key, f"has too few items; give {context['min_length']} or more")
        else:
            yield Problem(key, f"{given!r:.60} is impossible; {item['msg'].lower()}")
