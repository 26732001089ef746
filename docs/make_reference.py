"""Write model-reference.md from the model's and the results' own fields.

Run it from the repository's root, as `python -m docs.make_reference`.
"""

import inspect
import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from phreatic.described import default_of, kind_of, meanings_of, summary_of
from phreatic.model.model import Model
from phreatic.model.series_files import SeriesFile
from phreatic.results.results import RECORDS

PAGE = Path(__file__).with_name("model-reference.md")
_HEAD = """\
# Reference: keys of the model and its results

`python -m docs.make_reference` writes this page from the code. [The model](model.md) gives the
conventions. Units are those of `"si"`.
"""


def reference() -> str:
    tables = dict.fromkeys([*classes_in(Model), SeriesFile])
    records = dict.fromkeys(record for kind in RECORDS.values() for record in classes_in(kind))
    # A record that shares a table's name gets the anchor that Markdown gives a repeated heading.
    names = {table.__name__ for table in tables}
    anchors = {c: c.__name__.lower() for c in tables}
    anchors |= {c: c.__name__.lower() + "-1" * (c.__name__ in names) for c in records}
    inputs, outputs = _sections(tables, anchors, True), _sections(records, anchors, False)
    return "\n".join([_HEAD, "## Tables\n", *inputs, "## Results\n", *outputs])


def classes_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if inspect.isclass(annotation) and issubclass(annotation, BaseModel):
        yield annotation
        for field in annotation.model_fields.values():
            yield from classes_in(field.annotation)
    for argument in get_args(annotation):
        yield from classes_in(argument)


def _sections(
    classes: Iterable[type[BaseModel]], anchors: dict[Any, str], defaults: bool
) -> Iterator[str]:
    def link(table: type) -> str:
        return f"[{table.__name__}](#{anchors[table]})"

    for table in classes:
        header = ["key", "value", *["default"] * defaults, "meaning"]
        rows = [header, ["---"] * len(header)]
        meanings = meanings_of(table)
        for name, field in table.model_fields.items():
            value = kind_of(field.rebuild_annotation(), link, _code)
            meaning = meanings[name].replace("|", "\\|")
            rows.append([f"`{field.alias or name}`", value, *[_default(field)] * defaults, meaning])
        lines = (f"| {' | '.join(row)} |" for row in rows)
        yield "\n".join([f"### {table.__name__}\n", summary_of(table), "", *lines, ""])


def _default(field: FieldInfo) -> str:
    if field.is_required():
        return "required"
    return "" if (value := default_of(field)) is None else _code(value)


def _code(value: Any) -> str:
    return f"`{json.dumps(value)}`"


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
