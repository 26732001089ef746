"""Change a model's plain tables, and refuse a change that would do nothing."""

from collections.abc import Container, Mapping
from typing import Any

from phreatic.errors import InputError, invalid, suggest
from phreatic.model import paths
from phreatic.model.table import plain

Keys = dict[str, Any]


def with_values(keys: Keys, values: Mapping[str, Any]) -> Keys:
    """A copy with a new value at each dotted path."""
    changed: Keys = plain(keys)
    if isinstance(values.get("materials.file"), str):
        message = "would change no value that the model has; set materials = { file = ... } instead"
        raise invalid("materials", "file", message=message)
    paths.assign_all(changed, plain(values))
    _refuse_idle_additions(keys, changed, allowed=values)
    return changed


def with_variant(keys: Keys, name: str) -> Keys:
    """A copy with one variant's changes, and with no variants."""
    changed = _merged(keys, name)
    _refuse_idle_additions(keys, changed, allowed=())
    return changed


def refuse_overridden(keys: Keys, values: Mapping[str, Any]) -> None:
    """A change that every variant undoes would give the old results under a new name."""

    def holds(variant: Keys, path: str, value: Any) -> bool:
        try:
            return isinstance(value, dict) or bool(paths.look_up(variant, path) == value)
        except InputError:
            return value is None

    variants = [_merged(keys, name) for name in keys["variants"]]
    for path, value in plain(values).items():
        if not path.startswith("variants") and not any(holds(v, path, value) for v in variants):
            message = f"every variant overrides it; change variants.NAME.{path} instead"
            raise invalid(path, message=message)


def _merged(keys: Keys, variant: str) -> Keys:
    merged: Keys = plain(keys)
    paths.merge(merged, merged.pop("variants")[variant])
    return merged


def _refuse_idle_additions(old: Keys, new: Keys, allowed: Container[str]) -> None:
    """A change to a misspelt material would add one that nothing uses, and change no result."""
    for table in ("materials", "earthquakes"):
        known, given = old.get(table, {}), new.get(table)
        for name in given if isinstance(given, dict) and table not in allowed else ():
            if name in known or f"{table}.{name}" in allowed or paths.holds(new, name):
                continue
            raise invalid(
                table, name, message=f"is new, and nothing uses it; {suggest(name, known)}"
            )
