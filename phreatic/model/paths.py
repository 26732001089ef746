"""Dotted paths into tables: `materials.core.cohesion`, `zones.curtain.polygon`, `zones.0`."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic import BaseModel

from phreatic.errors import InputError, Key, invalid, suggest
from phreatic.model.table import Expanded

_SERIES_ROWS = ("steps", "ramps")
_REMOVED = object()
_Gaps = list[list[Any]]
"""The lists in which `_REMOVED` holds an item's place, until all changes are made."""


def look_up(root: Any, path: str) -> Any:
    """The value at `path` in tables, dictionaries and lists. An unknown path is an error."""
    value, rest, walked = root, path, ""
    while rest:
        children = _children(value)
        name, rest = _split(rest, children)
        if name not in children:
            where = f"{walked!r} has no {name!r}" if walked else f"there is no {name!r}"
            counted = isinstance(value, list | tuple) and name.lstrip("-").isdecimal()
            hint = f"its {len(value)} are counted from 0" if counted else suggest(name, children)
            raise InputError(f"{path}: {where}; {hint}")
        value, walked = children[name], f"{walked}.{name}".lstrip(".")
    return value


def assign(node: Any, path: str, value: Any) -> None:
    """Set `path` in plain dictionaries and lists, making tables on the way. None removes it."""
    assign_all(node, {path: value})


def assign_all(node: Any, values: Mapping[str, Any]) -> None:
    """Set several paths. Positions in a list are those from before any item was removed."""
    gaps: _Gaps = []
    for path, value in values.items():
        _assign(node, path, value, (), gaps)
    _close(gaps)


def merge(node: Any, changes: Mapping[str, Any]) -> None:
    """Apply nested changes: a table merges, `false` removes, and anything else replaces."""
    gaps: _Gaps = []
    _merge(node, changes, (), gaps)
    _close(gaps)


def holds(node: Any, text: str) -> bool:
    """Whether `text` is a value anywhere in plain dictionaries and lists."""
    return node == text or any(holds(child, text) for child in _children(node).values())


def _assign(node: Any, path: str, value: Any, key: Key, gaps: _Gaps) -> None:
    name, rest = _split(path, _children(node))
    if not rest:
        _put(node, name, value, key, gaps)
        return
    if not isinstance(_children(node).get(name), dict | list):
        if _children(node).get(name, _REMOVED) is not _REMOVED:
            raise invalid(*key, name, message=f"is a single value, and has no {rest!r}")
        _put(node, name, {}, key, gaps)
    _assign(_children(node)[name], rest, value, (*key, name), gaps)


def _merge(node: Any, changes: Mapping[str, Any], key: Key, gaps: _Gaps) -> None:
    for path, value in changes.items():
        children = _children(node)
        name, rest = _split(path, children)
        if rest:
            _merge(node, {name: {rest: value}}, key, gaps)
        elif isinstance(value, Mapping):
            old = children.get(name)
            if any(isinstance(value.get(rows), list) for rows in _SERIES_ROWS):
                # A series has one set of rows, so the new ones replace the old in any form.
                kept = old.items() if isinstance(old, dict) else ()
                _put(node, name, {k: v for k, v in kept if k not in _SERIES_ROWS}, key, gaps)
            elif not isinstance(old, dict | list):
                _put(node, name, {}, key, gaps)
            _merge(_children(node)[name], value, (*key, name), gaps)
        else:
            removed = value is False and not isinstance(children.get(name, False), bool)
            _put(node, name, None if removed else value, key, gaps)


def _close(gaps: _Gaps) -> None:
    for items in gaps:
        items[:] = [item for item in items if item is not _REMOVED]


def _children(node: Any) -> dict[str, Any]:
    """What a node holds, by name. A list's items go by position from 0, and by their `name`."""
    if isinstance(node, Expanded):
        return dict(node.table) | _children(tuple(node))
    if isinstance(node, Mapping | BaseModel):
        return dict(node)
    if not isinstance(node, list | tuple):
        return {}
    named = {name: item for item in node if (name := _name(item))}
    return named | {str(index): item for index, item in enumerate(node)}


def _name(item: Any) -> str | None:
    return item.get("name") if isinstance(item, Mapping) else getattr(item, "name", None)


def _split(path: str, names: Iterable[str]) -> tuple[str, str]:
    """The first step of a path and the rest. A name that exists may itself hold dots."""
    fitting = [name for name in names if f"{path}.".startswith(f"{name}.")]
    name = max(fitting, key=len, default=path.partition(".")[0])
    return name, path[len(name) + 1 :]


def _put(node: Any, name: str, value: Any, key: Key, gaps: _Gaps) -> None:
    if isinstance(node, dict):
        if value is not None:
            node[name] = value
        elif node.pop(name, None) is None:
            node[name] = None  # left for validation, which refuses a misspelt key
        return
    places = [i for i, item in enumerate(node) if name in (str(i), _name(item))]
    if name.isdecimal() and not places:
        raise invalid(*key, message=f"has no item {name}; its {len(node)} are counted from 0")
    if isinstance(value, dict) and not name.isdecimal():
        value = {"name": name, **value}
    if places and value is None:
        node[places[0]] = _REMOVED
        gaps.append(node)
    elif places:
        node[places[0]] = value
    elif isinstance(value, dict):
        node.append(value)
    else:
        raise invalid(*key, message=f"has no {name!r}; {suggest(name, _children(node))}")
