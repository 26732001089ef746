"""The model at each point of a study."""

import hashlib
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

from phreatic.analysis.cache import Cache
from phreatic.errors import InputError, PhreaticError
from phreatic.files import located
from phreatic.model.file import relinked
from phreatic.model.materials import Material
from phreatic.model.model import Model
from phreatic.model.paths import assign
from phreatic.model.table import plain
from phreatic.quantities import Written, reading_in
from phreatic.study.definition.paths import ModelNode, find
from phreatic.study.points import Point


@dataclass(frozen=True)
class ParametricModel:
    """A model, or a function that makes one from the names that have no dot."""

    source: Model | Callable[..., Model]
    changes: Point = field(default_factory=dict)
    """Those that hold at every point of a function."""
    variants: dict[str, Model] = field(default_factory=dict)
    """Those that take their materials straight from `source`, read once for all the workers."""
    linked: dict[str, tuple[str, ...]] = field(default_factory=dict)
    """The paths that each of these inputs sets."""
    _latest: Cache = field(default_factory=lambda: Cache(1), init=False)

    @classmethod
    def of_model(
        cls, model: Model, variants: list[str], linked: dict[str, tuple[str, ...]]
    ) -> "ParametricModel":
        """For outputs of these variants; "" stands for a model with none."""
        ready = {
            name: model.variant(name) if name else model
            for name in variants
            if not any(key.startswith("materials") for key in model.variants.get(name, ()))
        }
        return cls(model, variants=ready, linked=linked)

    def at(self, point: Point) -> Model:
        """A function is called once for a point, however often its model is asked for in a row."""
        point = self._by_path(point)
        if isinstance(source := self.source, Model):
            return _with_values(source, point)
        return self._latest.get("model", repr(point), lambda: _made(source, self.changes | point))

    def variant_at(self, point: Point, variant: str) -> Model:
        """One variant of the model at a point; "" stands for a model with none."""
        if variant in self.variants and _only_materials(values := self._by_path(point)):
            with suppress(InputError):  # the long way says where the fault is
                return _with_materials(self.variants[variant], values)
        model = self.at(point)
        if not variant and model.variants:
            raise InputError("the model has variants at this point, and none at the first")
        return model.variant(variant) if variant else model

    def fingerprint(self, point: Point) -> str:
        """What a function makes of a point. Its code cannot tell, as it may read anything."""
        if isinstance(self.source, Model):
            return ""
        try:
            made = json.dumps(contents(self.at(point).to_dict()), sort_keys=True)
        except Exception as error:
            made = type(error).__name__
        return hashlib.sha256(made.encode()).hexdigest()[:16]

    def _by_path(self, point: Point) -> Point:
        return {path: v for name, v in point.items() for path in self.linked.get(name, (name,))}


def contents(tables: dict[str, Any]) -> dict[str, Any]:
    """Tables with each linked file's checksum for its name, which may change as a folder moves."""
    return relinked(tables, _checksum)  # type: ignore[no-any-return]


def reason_of(error: Exception) -> str:
    """On one line, and with its type unless it is one of our own."""
    text = str(error) if isinstance(error, PhreaticError) else f"{type(error).__name__}: {error}"
    return "; ".join(text.splitlines())


def _made(function: Callable[..., Model], values: Point) -> Model:
    model = function(**{name: value for name, value in values.items() if "." not in name})
    if not isinstance(model, Model):
        raise InputError(f"the function must return a Model, not {model!r:.60}")
    return _with_values(model, {path: value for path, value in values.items() if "." in path})


def _with_values(model: Model, values: Point) -> Model:
    """None removes a key. Where there is none to remove, it adds no tables on the way."""

    def is_unset(path: str) -> bool:
        found = find(ModelNode(Model, model), path)
        return found is not None and (found[1].value is None or found[1].is_default)

    changes = {
        path: value for path, value in values.items() if value is not None or not is_unset(path)
    }
    return model.with_values(changes) if changes else model


def _only_materials(point: Point) -> bool:
    """Whether a point only sets numbers of materials."""
    return all(
        path.startswith("materials.") and isinstance(value, int | float)
        for path, value in point.items()
    )


def _with_materials(model: Model, point: Point) -> Model:
    """As `with_values`, but only the materials that change are read again, which is far quicker."""
    changed = {
        name: _keys_of(material)
        for name, material in model.materials.items()
        if any(path.startswith(f"materials.{name}.") for path in point)
    }
    for path, value in point.items():
        assign({"materials": changed}, path, value)
    with reading_in(model.units):
        materials = {name: Material(**keys) for name, keys in changed.items()}
    return model.model_copy(update={"materials": model.materials | materials})


def _keys_of(material: Material) -> dict[str, Any]:
    """With numbers for quantities, as reading a first unit costs a worker most of a second."""
    numbers = {key: float(value) for key, value in material if isinstance(value, Written)}
    return dict(plain(material), **numbers)


def _checksum(name: str) -> str:
    try:
        status = (path := located(Path(name))).stat()
        return _checksum_when(str(path), status.st_mtime_ns, status.st_size)
    except OSError:
        return "unreadable"


@lru_cache(maxsize=64)
def _checksum_when(name: str, *_: int) -> str:
    with Path(name).open("rb") as file:
        return f"sha256:{hashlib.file_digest(file, 'sha256').hexdigest()}"
