"""Tables as CSV files that a spreadsheet opens safely."""

import csv
import io
import math
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from phreatic.files import write_text

if TYPE_CHECKING:
    from pandas import DataFrame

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


def _cell(value: object) -> object:
    """Text that a spreadsheet would run as a formula gets the apostrophe that marks text."""
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return f"'{value}"
    return None if isinstance(value, float) and math.isnan(value) else value
