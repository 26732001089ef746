"""The cells of a CSV file or a workbook, as text."""

import csv
import io
import re
import warnings
from collections.abc import Iterator
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from phreatic.archives import Archive
from phreatic.errors import InputError, suggest
from phreatic.files import MOST_BYTES, decode, located, read_bytes, require

MOST_ROWS = 1_000_000
MOST_CELLS = 10_000_000

_DELIMITERS = ",;\t|"
_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# Between letters, the two joiners are part of the spelling, as in Persian.
_INVISIBLE = re.compile(r"[\u200b\u200e\u200f\u2060\ufeff]|(?<![^\x00-\x7f])[\u200c\u200d]")
# A spreadsheet's #REF! or #N/A is no comment, nor is the heading "#".
_COMMENT = re.compile(r"#(?![A-Z/0]+[!?]$|N/A$|$)|```")

Rows = list[tuple[int, list[str]]]
"""The number and cells of each row that holds anything."""


class Exact(str):
    """The text of a workbook's number, whose point is surely a decimal point."""


class Grid(NamedTuple):
    """One way to read a file: a workbook's sheet, or text split at one delimiter."""

    sheet: str
    rows: Rows


def grids_of(path: Path, sheet: str | None = None) -> list[Grid]:
    """The file's kind is told from its content, and not from its name."""
    data = read_bytes(path)
    if data.startswith(_OLD_OFFICE):
        raise InputError("is an old or encrypted workbook; save it as .xlsx or CSV")
    if data.startswith(_ZIP):
        return _sheets(path, data, sheet)
    if sheet is not None:
        raise InputError("is not a workbook, and has no sheets")
    text = decode(data, path)
    if text.count("\n") > MOST_ROWS or sum(map(text.count, _DELIMITERS)) > MOST_CELLS:
        raise _too_large()
    marks = [mark for mark in _DELIMITERS if mark in text]
    # A lone column has no delimiter, and its commas are decimal ones.
    return [Grid("", _split(text, mark)) for mark in dict.fromkeys([*marks, "\t"])]


def _split(text: str, delimiter: str) -> Rows:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        return _filled((reader.line_num, list(map(_tidy, cells))) for cells in reader)
    except csv.Error as error:
        raise InputError(f"is not a readable table: {error}") from None


def _filled(rows: Iterator[tuple[int, list[str]]]) -> Rows:
    """Without blank rows, comments and Markdown fences."""
    return [(number, cells) for number, cells in rows if any(cells) and not _is_comment(cells)]


def _is_comment(cells: list[str]) -> bool:
    if re.match(r"#\d", cells[0]):  # a name such as "#57 stone", if the row has values
        return not any(cells[1:])
    return bool(_COMMENT.match(cells[0]))


def _tidy(cell: str) -> str:
    return _INVISIBLE.sub("", cell).replace("\u00a0", " ").strip()


def _sheets(path: Path, data: bytes, wanted: str | None) -> list[Grid]:
    openpyxl = require("openpyxl", "reading a workbook")
    with Archive(located(path), "a workbook") as archive:
        if sum(member.file_size for member in archive.members.values()) > 4 * MOST_BYTES:
            raise InputError(f"unpacks to more than the limit, {4 * MOST_BYTES:,} bytes")
        for name in archive.members:
            if name.endswith((".xml", ".rels")) and b"<!DOCTYPE" in archive.read(name):
                raise InputError(f"{name} declares a DTD or XML entities, which are refused")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=computed)
                for computed in (True, False)
            )
            names = [one.title for one in values.worksheets if one.sheet_state == "visible"]
            if wanted is not None and wanted not in values.sheetnames:
                raise InputError(f"has no sheet {wanted!r}; {suggest(wanted, names)}")
            names = names if wanted is None else [wanted]
            return [Grid(name, _filled(_rows(values[name], formulas[name]))) for name in names]
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever a damaged part causes
        raise InputError(f"is not an .xlsx workbook, or is damaged ({error})") from None


def _rows(values: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    """A formula that was never calculated shows as itself, so that it cannot pass for a blank."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    cells = 0
    for number, pair in enumerate(zip(values.rows, formulas.values, strict=True), start=1):
        cells += len(pair[0])
        if number > MOST_ROWS or cells > MOST_CELLS:
            raise _too_large()
        yield number, [_text(cell, typed) for cell, typed in zip_longest(*pair)]


def _text(cell: Any, typed: object) -> str:
    value = typed if cell is None or cell.value is None else cell.value
    if isinstance(value, bool) or not isinstance(value, int | float):
        return "" if value is None else _tidy(str(value))
    # A cell that shows 35% holds 0.35, which a heading in % must not divide again.
    if "%" in re.sub(r'"[^"]*"|[\\_*].', "", cell.number_format):
        return Exact(f"{100 * value:.15g}%")
    return Exact(value)


def _too_large() -> InputError:
    return InputError(f"is larger than the limit, {MOST_ROWS:,} rows or {MOST_CELLS:,} cells")
