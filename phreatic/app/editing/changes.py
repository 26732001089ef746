"""Changes to a model's plain tables, as the page shows them for one variant."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import deepcopy
from typing import Any, Literal, NamedTuple

from phreatic import units
from phreatic.app.editing.rewriting import changed_span, same
from phreatic.errors import InputError, Key
from phreatic.model import paths
from phreatic.units import System

Tables = dict[str, Any]
Measure = Literal["length", "slope"]


class Change(NamedTuple):
    """A new value at a path. None removes it, and the position after a list's last adds an item."""

    path: Key
    value: Any = None
    measure: Measure | None = None
    """What its numbers measure. They are then written in the unit of what they replace."""


def value_at(node: Any, path: Key) -> Any:
    """None if there is nothing there."""
    for step in path:
        if isinstance(node, dict):
            node = node.get(step)
        else:
            is_item = isinstance(node, list) and isinstance(step, int) and 0 <= step < len(node)
            node = node[step] if is_item else None
    return node


def system_of(tables: Tables) -> System:
    return "us" if tables.get("units") == "us" else "si"


def merged(tables: Tables, variant: str) -> Tables:
    """The tables with a variant's changes made, or as they are if that cannot be done."""
    shown, changes = deepcopy(tables), deepcopy(value_at(tables, ("variants", variant)))
    try:
        paths.merge(shown, changes if isinstance(changes, dict) else {})
    except InputError:
        return deepcopy(tables)
    return _without_none(shown)


def changed(tables: Tables, changes: Sequence[Change], variant: str = "") -> Tables:
    """A change goes into the model, unless the variant that is shown has its own value there."""
    for change in changes:
        shown, path = merged(tables, variant), change.path
        value = _without_none(change.value)
        if change.measure:
            value = _as_written(value_at(shown, path), value, change.measure, system_of(tables))
        if not same(value_at(shown, path), value):
            is_shared = not variant or path[0] == "variants"
            new = _with(tables, path, value) if is_shared else _for(variant, tables, path, value)
            _check_positions(tables, new, _in_model(tables, path, variant), variant)
            tables = new
    return tables


def _check_positions(old: Tables, new: Tables, path: Key, shown: str) -> None:
    """A variant that changes a list's item by its position must not come to change another."""
    if not isinstance(variants := old.get("variants"), dict):
        return
    for place in (path, path[:-1]):
        before, after = value_at(old, place), value_at(new, place) or []
        if not (isinstance(before, list) and isinstance(after, list)) or len(before) == len(after):
            continue
        moved = range(changed_span(before, after)[0], len(before))
        items = tuple(".".join(map(str, (*place, index, ""))) for index in moved)
        for name, changes in variants.items():
            if name != shown and any(one.startswith(items) for one in _by_path(changes)):
                where = ".".join(map(str, place))
                raise InputError(f"variant {name!r} changes {where} by position; edit the TOML")


def _by_path(node: Any) -> dict[str, Any]:
    """Each value in nested tables, by its path with a dot after every step."""
    if not isinstance(node, dict):
        return {"": node}
    return {
        f"{key}.{rest}": value
        for key, child in node.items()
        for rest, value in _by_path(child).items()
    }


def _in_model(tables: Tables, path: Key, variant: str) -> Key:
    """A path as the variant shows it, with its positions counting the items that it removes."""
    own = _by_path(value_at(tables, ("variants", variant)))
    found: Key = ()
    for step in path:
        if isinstance(step, int) and isinstance(items := value_at(tables, found), list):
            for index, item in enumerate(items):
                names = (index, value_at(item, ("name",)))
                keys = (".".join(map(str, (*found, name, ""))) for name in names)
                step += index <= step and any(own.get(key) is False for key in keys)
        found = (*found, step)
    return found


def _for(variant: str, tables: Tables, shown: Key, value: Any) -> Tables:
    wanted = _with(merged(tables, variant), shown, value)
    home, path = ("variants", variant), _in_model(tables, shown, variant)
    own = value_at(tables, home)
    # The variant may hold a whole list that the path leads into, or name the path in one key.
    values: list[tuple[Key, Any]] = []
    whole_tables: list[tuple[Key, Any]] = []
    for depth in range(len(path), 0, -1):
        names = tuple(map(str, path[:depth]))
        part = value if depth == len(path) else value_at(wanted, shown[:depth])
        for key in (names, (".".join(names),)):
            if (held := value_at(own, key)) is not None:
                group = whole_tables if isinstance(held, dict) and depth < len(path) else values
                group.append(((*home, *key), False if part is None else part))
    added = ((*home, *map(str, path)), False if value is None else value)
    attempts = [(path, value), *values, added, *whole_tables]
    for place, new in attempts:
        with suppress(InputError):
            result = _with(tables, place, new)
            if same(merged(result, variant) | {"variants": {}}, wanted | {"variants": {}}):
                return result
    raise InputError(f"variant {variant!r} changes this part; edit it in the TOML")


def _with(tables: Tables, path: Key, value: Any) -> Tables:
    node = result = deepcopy(tables)
    for step, following in zip(path, (*path[1:], None), strict=True):
        child = value if following is None else value_at(node, (step,))
        if child is None and following is not None:
            child = [] if isinstance(following, int) else {}
        if isinstance(node, dict) and isinstance(step, str):
            node[step] = child
        elif isinstance(node, list) and isinstance(step, int) and 0 <= step <= len(node):
            node[step : step + 1] = [child]
        else:
            raise InputError(f"{'.'.join(map(str, path))} cannot be set here; edit it in the TOML")
        node = child
    result = _without_none(result)
    if value is None and result.get(str(path[0])) in ([], {}):
        del result[str(path[0])]
    return result


def _without_none(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _without_none(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_without_none(item) for item in value if item is not None]
    return value


def length_of(value: Any, system: System) -> float:
    """A length as a file gives it. Anything else raises `ValueError`."""
    if isinstance(value, str):
        value = units.parse_quantity(value, units.LENGTH, system)
    if isinstance(value, bool) or not isinstance(value, int | float) or not abs(value) < 1e15:
        raise ValueError(f"{value!r} is not a length")
    return float(value)


def _as_written(old: Any, new: Any, measure: Measure, system: System) -> Any:
    if measure == "slope":
        return _slope_like(old, new)
    texts: dict[float, str] = {}
    for text in _texts(old):
        with suppress(ValueError):
            texts[length_of(text, system)] = text

    def like(old: Any, new: Any) -> Any:
        if isinstance(new, list):
            olds = old if isinstance(old, list) and old else [None]
            return [like(olds[min(i, len(olds) - 1)], item) for i, item in enumerate(new)]
        if old == new or not isinstance(new, int | float):
            return new
        if new in texts:
            return texts[new]
        if old in texts.values() and (unit := units.parse_number(old)[1]):
            return f"{new / units.conversion(unit, units.LENGTH, system):.8g} {unit}"
        return new

    return like(old, new)


def _texts(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    for item in value if isinstance(value, list) else ():
        yield from _texts(item)


def _slope_like(old: Any, run: float) -> float | str:
    if not isinstance(old, str):
        return run
    if re.search(r"(?i)h\s*:", old):
        return f"{run:g}H:1V"
    if ":" in old:
        return f"1V:{run:g}H" if "v" in old.lower() else f"1:{run:g}"
    unit = units.parse_number(old)[1]
    if not unit:
        return run
    return (
        f"{math.degrees(math.atan2(1, run)) / units.conversion(unit, units.ANGLE, 'si'):.4g} {unit}"
    )
