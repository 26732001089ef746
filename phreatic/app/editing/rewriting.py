"""Make a TOML text say something new, and touch as little of it as can be.

tomlkit edits inside a value. Tables are added and removed line by line here, because tomlkit takes
the comment above a header for a part of the table before it, and would delete it with that table.
"""

import tomllib
from typing import Any

import tomlkit

from phreatic.app.editing.statements import Statement, statements_of
from phreatic.errors import InputError, Key
from phreatic.model.toml_layout import key_text, pair_text, to_toml, value_text


def rewritten(text: str, tables: dict[str, Any]) -> str:
    """`text`, changed so that it reads as `tables`."""
    editor = _Editor(text)
    try:
        editor.revise((), tomllib.loads(text), tables)
        if same(tomllib.loads(editor.text), tables):
            return editor.text
    except ValueError:
        pass
    raise InputError("this change cannot be made in the file as it is laid out; edit the TOML")


def same(first: Any, second: Any) -> bool:
    """Equality in which true is not 1, and nan is nan."""
    if isinstance(first, dict) and isinstance(second, dict):
        return first.keys() == second.keys() and all(same(first[k], second[k]) for k in first)
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(map(same, first, second))
    is_equal = first == second or (first != first and second != second)
    return is_equal and isinstance(first, bool) == isinstance(second, bool)


class _Editor:
    def __init__(self, text: str) -> None:
        self._lines = statements_of(text)

    @property
    def text(self) -> str:
        return "".join(line.text for line in self._lines)

    def revise(self, path: Key, old: Any, new: Any) -> None:
        if same(old, new):
            return
        own = next((i for i in self._under(path) if self._lines[i].path == path), None)
        if own is not None and (pair := self._lines[own]).kind == "pair":
            self._lines[own] = pair._replace(value=_revised_text(pair, old, new))
        elif (
            isinstance(old, dict) and isinstance(new, dict) and (new or own is not None or not path)
        ):
            for key in new:
                if key in old:
                    self.revise((*path, key), old[key], new[key])
                else:
                    self._add((*path, key), new[key])
            for key in old.keys() - new.keys():
                self._remove((*path, key))
        elif isinstance(old, list) and _is_tables(new):
            start, old_end, new_end = changed_span(old, new)
            for index in range(start, min(old_end, new_end)):
                self.revise((*path, index), old[index], new[index])
            for index in range(old_end, new_end):
                self._add_item(path, index, new[index])
            for _ in range(new_end, old_end):
                self._remove((*path, new_end))
        else:
            self._remove(path)
            self._add(path, new)

    def _under(self, path: Key) -> list[int]:
        return [index for index, line in enumerate(self._lines) if line.is_under(path)]

    def _end_of_table(self, index: int) -> int:
        """Just after the last pair of the table that goes on at `index`."""
        end = index
        for after, line in enumerate(self._lines[index:], index + 1):
            if line.kind == "header":
                break
            end = after if line.kind == "pair" else end
        return end

    def _insert(self, index: int, text: str) -> None:
        texts = [line.text for line in self._lines]
        before, after = "".join(texts[:index]), "".join(texts[index:])
        self._lines = statements_of(before + (text if before else text.lstrip("\n")) + after)

    def _remove(self, path: Key) -> None:
        gone = set(self._under(path))
        headers = [index for index in gone if index and self._lines[index].kind == "header"]
        gone.update(index - 1 for index in headers if not self._lines[index - 1].text.strip())
        kept = (line.text for index, line in enumerate(self._lines) if index not in gone)
        self._lines = statements_of("".join(kept))

    def _add(self, path: Key, value: Any) -> None:
        if tables := _with_headers(path, value):
            relatives = (self._under(path[:depth]) for depth in range(len(path) - 1, 0, -1))
            last = next(filter(None, relatives), None)
            self._insert(self._end_of_table(last[-1] + 1) if last else len(self._lines), tables)
            return
        hosts = [
            (len(line.path), index + 1)
            for index, line in enumerate(self._lines)
            if line.kind == "header" and path[: len(line.path)] == line.path
        ]
        depth, start = max(hosts, default=(0, self._after_opening_comment()))
        dotted = "".join(f"{key_text(str(name))}." for name in path[depth:-1])
        self._insert(self._end_of_table(start), f"{dotted}{pair_text(str(path[-1]), value)}\n")

    def _after_opening_comment(self) -> int:
        is_comment = [line.kind == "other" and line.text.strip() != "" for line in self._lines]
        end = [*is_comment, False].index(False)
        return 0 if end < len(self._lines) and self._lines[end].kind == "header" else end

    def _add_item(self, path: Key, index: int, item: dict[str, Any]) -> None:
        name = ".".join(key_text(name) for name in path if isinstance(name, str))
        text = "".join([f"[[{name}]]\n", *(f"{pair_text(*pair)}\n" for pair in item.items())])
        if index:
            self._insert(self._under((*path, index - 1))[-1] + 1, f"\n{text}")
        else:
            self._insert(self._under(path)[0], f"{text}\n")


def _is_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, dict) for v in value)


def _with_headers(path: Key, value: Any) -> str:
    """The text of a new table, or "" if a saved model would give it as a pair."""
    if not all(isinstance(name, str) for name in path):
        return ""
    for name in reversed(path):
        value = {name: value}
    text = to_toml(value)
    first = statements_of(text)[0]
    return f"\n{text}" if first.kind == "header" and first.is_under(path) else ""


def changed_span(old: list[Any], new: list[Any]) -> tuple[int, int, int]:
    """Where two lists begin to differ, and where in each they agree again."""
    start, old_end, new_end = 0, len(old), len(new)
    while start < min(old_end, new_end) and same(old[start], new[start]):
        start += 1
    while start < min(old_end, new_end) and same(old[old_end - 1], new[new_end - 1]):
        old_end, new_end = old_end - 1, new_end - 1
    return start, old_end, new_end


def _revised_text(pair: Statement, old: Any, new: Any) -> str:
    is_resized = isinstance(old, list) and isinstance(new, list) and len(old) != len(new)
    if (is_resized or type(old) is not type(new)) and "#" not in pair.value:
        # Laid out afresh, so that a list which grows is wrapped.
        return statements_of(pair_text(str(pair.path[-1]), new))[0].value
    return str(_revised(tomlkit.value(pair.value), old, new).as_string())


def _revised(item: Any, old: Any, new: Any) -> Any:
    if isinstance(old, dict) and isinstance(new, dict) and old.keys() == new.keys():
        changed: list[Any] = list(new)
        is_plain = all(hasattr(item[key], "as_string") for key in new if isinstance(new[key], dict))
        if not is_plain:  # a dotted key inside braces
            return tomlkit.value(value_text(new))
    elif isinstance(old, list) and isinstance(new, list):
        start, old_end, new_end = changed_span(old, new)
        changed = list(range(start, min(old_end, new_end)))
        for index in range(old_end, new_end):
            item.insert(index, tomlkit.value(value_text(new[index])))
        for _ in range(new_end, old_end):
            del item[new_end]
    else:
        return tomlkit.value(value_text(new))
    for key in changed:
        if not same(old[key], new[key]):
            item[key] = _revised(item[key], old[key], new[key])
    return item
