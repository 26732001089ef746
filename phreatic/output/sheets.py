"""Tables as CSV files that a spreadsheet opens safely."""

import codecs
import csv
import io
import math
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from phreatic.files import replacing, write_text

if TYPE_CHECKING:
    from pandas import DataFrame

FOR_EXCEL = "for-excel"
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_rows(path: Path, header: Iterable[object], rows: Iterable[Iterable[object]]) -> None:
    """None and NaN are empty cells."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_cell, header))
    writer.writerows(map(_cell, row) for row in rows)
    write_text(path, text.getvalue())


def write_csv(path: Path, table: "DataFrame") -> None:
    """A data frame without its index."""
    plain = table.astype(object).where(table.notna(), None)
    write_rows(path, table.columns, plain.itertuples(index=False, name=None))


def copy_for_excel(folder: Path, *, also: Path | None = None) -> None:
    """A copy with a byte-order mark of each CSV file that has a letter such as ² or φ.

    Without the mark Excel reads UTF-8 as a code page. With it, a script that uses Python's `csv`
    would find the mark in the first heading. So no one file can serve both.
    """
    files = {path.relative_to(folder): path for path in folder.rglob("*.csv")}
    for name, path in (files | ({Path(also.name): also} if also else {})).items():
        if not (data := path.read_bytes()).isascii():
            with replacing(folder / FOR_EXCEL / name) as draft:
                draft.write_bytes(codecs.BOM_UTF8 + data)


def _cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets the apostrophe that marks text."""
    if isinstance(value, float):
        return None if math.isnan(value) else value
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value
