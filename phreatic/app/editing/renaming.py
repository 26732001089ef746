"""Give a material, an analysis or a variant another name, wherever the file names it."""

import re
import tomllib
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any

from phreatic.app.editing.changes import merged, value_at
from phreatic.app.editing.rewriting import rewritten, same
from phreatic.app.editing.statements import Statement, statements_of
from phreatic.errors import InputError, Key
from phreatic.model.toml_layout import key_text

# The keys whose values are names from each table.
_NAMED_BY = {
    "materials": ("material", "downstream_material", "retained", "foundation"),
    "seepage": ("seepage", "water", "before", "initial"),
    "stability": ("stability",),
}
_ZONE_OR_MATERIAL = ("zone", "aquifer")
_KEY = re.compile(r""""(?:\\.|[^"\\])*"|'[^']*'|[\w-]+""")


@dataclass(frozen=True)
class Renaming:
    """`zones` are the names of the model's zones, which hide materials of the same names."""

    table: str
    old: str
    new: str
    zones: Collection[str] = ()

    def applied_to(self, text: str) -> str:
        """The text, with its comments and its order as they were."""
        tables = tomllib.loads(text)
        if value_at(tables, (self.table, self.old)) is None or not self.new:
            raise InputError(f"{self.table}.{self.old} cannot be renamed to {self.new!r}")
        if self.new in tables[self.table]:
            raise InputError(f"there is a {self.new} already; choose another name")
        if "file" in tables[self.table]:
            raise InputError(f"{self.table} come from a linked file; rename it there too, by hand")
        wanted = self._renamed(tables)
        for variant in () if self.table == "variants" else tables.get("variants", ()):
            if not same(merged(wanted, variant), self._renamed(merged(tables, variant))):
                raise InputError(f"variant {variant!r} would change; rename it in the TOML")
        return rewritten("".join(map(self._line, statements_of(text))), wanted)

    def _renamed(self, node: Any, path: Key = ()) -> Any:
        if isinstance(node, dict):
            items = [(self._key(path, k), self._renamed(v, (*path, k))) for k, v in node.items()]
            if len(dict(items)) < len(items):
                raise InputError(f"a variant has a {self.new} already; choose another name")
            return dict(items)
        if isinstance(node, list):
            return [self._renamed(item, (*path, index)) for index, item in enumerate(node)]
        return self.new if node == self.old and self._is_reference(path) else node

    def _is_reference(self, path: Key) -> bool:
        steps = ".".join(map(str, path)).split(".")
        key = next(step for step in reversed(steps) if not step.isdecimal())
        if self.table == "materials" and key in _ZONE_OR_MATERIAL and self.old not in self.zones:
            if self.new in self.zones:
                raise InputError(f"a zone is named {self.new}; choose another name")
            return True
        return key in _NAMED_BY.get(self.table, ())

    def _key(self, above: Key, key: str) -> str:
        """In a variant, one key may hold several steps of a path."""
        if above[:1] != ("variants",) or len(above) < 2:
            return self.new if (*above, key) == (self.table, self.old) else key
        before, path = "".join(f"{step}." for step in above[2:]), f"{self.table}.{self.old}"
        if before not in ("", f"{self.table}.") or not f"{before}{key}.".startswith(f"{path}."):
            return key
        return f"{self.table}.{self.new}{(before + key).removeprefix(path)}".removeprefix(before)

    def _line(self, line: Statement) -> str:
        """With the names in its header, or before its `=`, changed."""
        depths = [depth for depth, step in enumerate(line.path) if isinstance(step, str)]
        tokens, head = list(_KEY.finditer(line.head))[: len(depths)], line.head
        for token, depth in zip(reversed(tokens), reversed(depths), strict=False):
            if (key := self._key(line.path[:depth], str(line.path[depth]))) != line.path[depth]:
                head = head[: token.start()] + key_text(key) + head[token.end() :]
        return line._replace(head=head).text
