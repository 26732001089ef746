"""What `help()`, an editor and the reference say of a table or a record: all from its fields."""

import ast
import inspect
import sys
import textwrap
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import TYPE_CHECKING, Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from phreatic.quantities import Measured

_PLAIN = {bool: "true or false", int: "whole number", str: "text", float: "number"}

if TYPE_CHECKING:
    from pydantic._internal._model_construction import ModelMetaclass
else:
    ModelMetaclass = type(BaseModel)


class Described(ModelMetaclass):
    """Shows a class's own keys and methods, in place of pydantic's. All of those still work."""

    @property
    def __doc__(cls: Any) -> str:  # type: ignore[override]
        text, found, example = inspect.cleandoc(vars(cls)["__doc__"] or "").partition("\nExample:")
        meanings = meanings_of(cls)
        keys = (_entry(name, field, meanings[name]) for name, field in cls.model_fields.items())
        # Only a table, which users write, refuses unknown keys.
        heading = "Args" if cls.model_config.get("extra") == "forbid" else "Attributes"
        section = f'The units below are those of "si".\n\n{heading}:\n' + "\n".join(keys)
        return f"{text.rstrip()}\n\n{section}" + (f"\n{found}{example}" if found else "")

    @property
    def __signature__(cls: Any) -> inspect.Signature:
        return inspect.Signature([_parameter(*item) for item in cls.model_fields.items()])

    @__signature__.setter
    def __signature__(cls, _: object) -> None:
        """pydantic sets its own, which spells out every validator."""

    def __dir__(cls) -> list[str]:
        own = (base for base in cls.__mro__ if base not in BaseModel.__mro__)
        names = {name for base in own for name in vars(base)}
        return sorted(name for name in names if not name.startswith(("_", "model_")))


def summary_of(described: type) -> str:
    """The first paragraph of a class's own docstring, on one line."""
    return " ".join((vars(described)["__doc__"] or "").split("\n\n")[0].split())


def with_descriptions(schema: dict[str, Any], described: type[BaseModel]) -> None:
    """Give a class's JSON Schema its summary, and the meaning of each key."""
    schema["description"] = summary_of(described)
    for name, meaning in meanings_of(described).items():
        if meaning:
            schema["properties"][described.model_fields[name].alias or name]["description"] = (
                meaning
            )


def meanings_of(described: type[BaseModel]) -> dict[str, str]:
    """The docstring under each field, on one line.

    pydantic's `use_attribute_docstrings` would read them all on import, and slow every command.
    """
    found: dict[str, str] = {}
    for base in reversed(described.__mro__):
        if isinstance(base, Described):
            found |= _docstrings_in(base.__module__).get(base.__name__, {})
    return {name: found.get(name, "") for name in described.model_fields}


def default_of(field: FieldInfo) -> Any:
    """None if there is no default worth telling."""
    if field.is_required() or field.default_factory or field.default in (None, (), ""):
        return None
    return round(field.default, 4) if isinstance(field.default, float) else field.default


def kind_of(
    annotation: Any,
    show_table: Callable[[type], str] = lambda table: table.__name__,
    show_choice: Callable[[Any], str] = repr,
) -> str:
    """A type in words, with a quantity as its SI unit."""

    def describe(part: Any) -> str:
        origin, arguments = get_origin(part), get_args(part)
        if origin is Annotated:
            measures = (mark.kind.si for mark in arguments[1:] if isinstance(mark, Measured))
            return next(measures, None) or describe(arguments[0])
        if origin is Literal:
            return ", ".join(map(show_choice, arguments))
        if inspect.isclass(part) and issubclass(part, BaseModel):
            return show_table(part)
        parts = [describe(one) for one in arguments if one not in (type(None), ...)]
        if origin is dict:
            return f"by name: {parts[1]}"
        if origin is list or ... in arguments:
            is_choice = get_origin(arguments[0]) is Literal
            return "a list of them" if is_choice else f"list of {parts[0]}"
        if origin is tuple:
            return f"[{', '.join(parts)}]"
        return " or ".join(dict.fromkeys(parts)) or _PLAIN.get(part, "any")

    return describe(annotation)


@cache
def _docstrings_in(module: str) -> dict[str, dict[str, str]]:
    """Those under the attributes of each class of a module. Empty if it has no source file."""
    try:
        tree = ast.parse(inspect.getsource(sys.modules[module]))
    except (KeyError, OSError, TypeError):
        return {}
    found: dict[str, dict[str, str]] = {}
    for owner in (node for node in tree.body if isinstance(node, ast.ClassDef)):
        for lines in pairwise(owner.body):
            match lines:
                case ast.AnnAssign(ast.Name(name)), ast.Expr(ast.Constant(str(text))):
                    found.setdefault(owner.name, {})[name] = " ".join(text.split())
    return found


def _entry(name: str, field: FieldInfo, meaning: str) -> str:
    """In Google's style, where the first line holds the whole type and a colon ends that."""
    head = f"    {name} ({kind_of(field.rebuild_annotation()).replace(':', ',')}): "
    wrapper = textwrap.TextWrapper(88, head, " " * 8, break_long_words=False)
    return wrapper.fill(meaning) or head


def _parameter(name: str, field: FieldInfo) -> inspect.Parameter:
    required = field.is_required()
    default = inspect.Parameter.empty if required else field.get_default(call_default_factory=True)
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default)
