"""What a release promises to keep, as lines of text. `python -m tests.promises` adds new lines.

It removes none, so a name that is lost still fails its test.
"""

import inspect
from pathlib import Path
from typing import get_args

import typer
from pydantic import BaseModel

import fem
import lem
import meshing
import phreatic
from phreatic.cli import app
from phreatic.results.results import RECORDS

FIXTURES = Path(__file__).parent / "fixtures"
PACKAGES = (phreatic, fem, lem, meshing)
OWNERS = ("self", "cls")


def members(name, thing):
    """A public thing, and each argument, field and method of it, by name."""
    thing = getattr(thing, "__func__", thing)  # of a class's own method
    yield name, thing
    if inspect.ismodule(thing):
        parts = {part: getattr(thing, part) for part in thing.__all__}
    elif inspect.isclass(thing):
        ours = tuple(package.__name__ for package in PACKAGES)
        own = (base for base in reversed(thing.__mro__) if base.__module__.startswith(ours))
        parts = {k: v for base in own for k, v in vars(base).items() if not k.startswith("model_")}
        fields = thing.model_fields if issubclass(thing, BaseModel) else ()
        parts |= dict.fromkeys([*fields, *getattr(thing, "__dataclass_fields__", ())])
    else:
        parts = dict.fromkeys(inspect.signature(thing).parameters if callable(thing) else ())
    for part, value in parts.items():
        if not part.startswith("_") and part not in OWNERS:
            yield from members(f"{name}.{part}", value)


def public_names():
    commands = typer.main.get_command(app).commands
    flags = (f"{name} {o}" for name, c in commands.items() for p in c.params for o in p.opts)
    return {*dict(members("phreatic", phreatic)), *commands, *(f for f in flags if " -" in f)}


def engine_names():
    return {name for engine in PACKAGES[1:] for name, _ in members(engine.__name__, engine)}


def arguments():
    """The place of each argument that can be given by position."""
    for package in PACKAGES:
        for name, thing in members(package.__name__, package):
            if inspect.isfunction(thing) or hasattr(thing, "__dataclass_fields__"):
                for place, one in enumerate(inspect.signature(thing).parameters.values()):
                    if one.kind == one.POSITIONAL_OR_KEYWORD and one.name not in OWNERS:
                        yield f"{name} {place} {one.name}"


def keys_in(path, annotation, above=()):
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        if annotation not in above:
            for name, field in annotation.model_fields.items():
                yield (key := f"{path}.{field.alias or name}")
                yield from keys_in(key, field.annotation, (*above, annotation))
    else:
        for argument in get_args(annotation):
            yield from keys_in(path, argument, above)


def file_keys():
    """Of a model, a study and the JSON document, without the names and indices that users give."""
    yield from keys_in("model", phreatic.Model)
    yield from keys_in("study", phreatic.Study, (phreatic.Model,))
    for kind, record in RECORDS.items():
        yield from keys_in(f"results.{kind}", record)


LISTS = {
    "public-names.txt": public_names,
    "engine-names.txt": engine_names,
    "argument-places.txt": arguments,
    "file-keys.txt": file_keys,
}


def listed(name):
    return set((FIXTURES / name).read_text(encoding="utf-8").splitlines())


if __name__ == "__main__":
    for name, lines in LISTS.items():
        text = "".join(f"{line}\n" for line in sorted({*listed(name), *lines()}))
        (FIXTURES / name).write_text(text, encoding="utf-8")
