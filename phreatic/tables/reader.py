"""Find a table's header, and read the columns under it."""

import re
import unicodedata
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from phreatic import units
from phreatic.errors import InputError
from phreatic.quantities import Measured
from phreatic.tables.grids import Exact, Grid, Rows, grids_of

_HEADER_WITHIN = 30  # rows
_BRACKETED = re.compile(r"(.*?)\s*[(\[](.*)[)\]]")
_SPACED = r"[+-]?[1-9]\d{0,2}(?:[\s']\d{3})+(?:[.,]\d+)?"
_GROUPED = r"[+-]?[1-9]\d{0,2}[.,]\d{3}(?![\d.,]|[eE][+-]?\d|\s*[x×*]\s*10)"
_TOTAL = re.compile(r"(?i)((grand )?totals?|sum|jumlah|[Σ∑]):?")
_BLANKS = ("", "-", "–")


@dataclass(frozen=True)
class Column:
    """A column to look for: of quantities, or of text if it has no `measure`."""

    name: str
    measure: Measured | None = None
    aliases: tuple[str, ...] = ()
    required: bool = True
    blanks: bool = False
    """An empty cell of a quantity gives None, and is no error."""
    unit: str | None = ""
    """Of bare numbers if the table names none: "" for the model's, or None to refuse them."""


@dataclass(frozen=True)
class _Found:
    column: Column
    position: int
    heading: str
    unit: str
    """Of the column's bare numbers, or "" for the model's."""


def read_table(
    path: Path,
    columns: Sequence[Column],
    system: units.System,
    *,
    sheet: str | None = None,
    numbered: bool = False,
) -> dict[str, list]:
    """The values of each column that a CSV file or a workbook has, in the system's units.

    Without a `sheet`, the one that has the columns is read. `numbered` adds "#", the rows' numbers.
    """
    source = str(path)
    try:
        grid, start = _header(grids_of(path, sheet), columns, system)
        source += f", sheet {grid.sheet!r}" if grid.sheet else ""
        rows, found = _locate(grid.rows[start:], columns, system)
        _warn_of_unread(grid.rows[start][1], found, columns, source)
        marks = _decimal_marks(rows, found)
        table = {f.column.name: [_cell(row, f, marks, system) for row in rows] for f in found}
        return {**table, "#": [number for number, _ in rows]} if numbered else table
    except InputError as error:
        raise InputError(*error.problems, source=source) from None


def top_rows(path: Path, sheet: str | None = None) -> list[list[str]]:
    """Every row that may be the header, for a table whose columns are not known beforehand."""
    try:
        return [row for grid in grids_of(path, sheet) for _, row in grid.rows[:_HEADER_WITHIN]]
    except InputError as error:
        raise InputError(*error.problems, source=str(path)) from None


def _header(grids: list[Grid], columns: Sequence[Column], system: units.System) -> tuple[Grid, int]:
    """The grid and its row that name the most columns."""

    def merit(grid: Grid, index: int) -> tuple[int, int, bool]:
        cells = grid.rows[index][1]
        named = [c for c in columns if any(_names(cell, c, system) for cell in cells)]
        fits = not any(any(row[len(cells) :]) for _, row in grid.rows[index:][:_HEADER_WITHIN])
        return sum(column.required for column in named), len(named), fits

    candidates = [
        (merit(grid, index), grid, index)
        for grid in grids
        for index in range(min(len(grid.rows), _HEADER_WITHIN))
    ]
    if not candidates:
        raise InputError("is empty")
    best, grid, index = max(candidates, key=lambda item: item[0])
    rivals = dict.fromkeys(repr(other.sheet) for its, other, _ in candidates if its[:2] == best[:2])
    if best[1] and len(rivals) > 1:
        raise InputError(f"the sheets {' and '.join(rivals)} each have such a table; choose one")
    return grid, index


def _names(heading: str, column: Column, system: units.System) -> bool:
    try:
        return _heading_unit(heading, column, system) is not None
    except InputError:  # a wrong unit, which is reported if this row is the header
        return True


def _locate(
    table: Rows, columns: Sequence[Column], system: units.System
) -> tuple[Rows, list[_Found]]:
    """The rows under the header, and the columns that it names."""
    (_, header), *rows = table
    found = _match(header, columns, system)
    if rows and _holds_units(rows[0][1], found):
        found = [_with_unit(match, rows[0], system) for match in found]
        rows = rows[1:]
    names = [match.column.name for match in found]
    if missing := [c.name for c in columns if c.required and c.name not in names]:
        raise InputError(f"has no column for {', '.join(missing)}; name each in a header row")
    for name in names:
        if len(same := [repr(f.heading) for f in found if f.column.name == name]) > 1:
            raise InputError(f"the columns {' and '.join(same)} both give {name}; keep one")
    for number, cells in rows:
        if any(cells[len(header) :]):
            raise InputError(f"row {number} has more cells than the header; is a comma unquoted?")
    if not rows:
        raise InputError("has no rows under its header")
    number, last = rows[-1]
    if len(rows) > 2 and _TOTAL.fullmatch(label := next(filter(None, last))):
        raise InputError(f"row {number}, {label!r}, would be read as data; remove or rename it")
    return [row for row in rows if row[1] != header], found


def _warn_of_unread(
    header: list[str], found: list[_Found], columns: Sequence[Column], source: str
) -> None:
    """An optional column under an unknown name would otherwise be lost without a word."""
    positions = {match.position for match in found}
    unread = [cell for position, cell in enumerate(header) if cell and position not in positions]
    present = [match.column for match in found]
    absent = [column.name for column in columns if column.measure and column not in present]
    if unread and absent:
        lacking = ", ".join(absent[:4]) + (", ..." if len(absent) > 4 else "")
        message = f"no column gives {lacking}, and these were not read: {', '.join(unread)}"
        warnings.warn(f"{source}: {message}", stacklevel=2)


def _holds_units(cells: list[str], found: list[_Found]) -> bool:
    """Whether the row under the header has a unit, and no number, for its quantities."""
    given = [(f.column, cells[f.position]) for f in found if f.position < len(cells)]
    quantities = [text for column, text in given if column.measure]
    if any(re.match(r"(?!1/)[+−-]?[.,]?\d|[=#]", text) for text in quantities):
        return False
    if any(text not in _BLANKS for text in quantities):
        return True
    # Dashes stand for no unit, unless the row has a name: then they stand for no value.
    return any(quantities) and all(text in _BLANKS for _, text in given)


def _with_unit(found: _Found, row: tuple[int, list[str]], system: units.System) -> _Found:
    number, cells = row
    unit = "".join(cells[found.position : found.position + 1]).strip("()[] -–")
    if not (unit and found.column.measure):
        return found
    try:
        kind = found.column.measure.kind
        scale = _scale(unit, kind, system)
        if found.unit and scale != _scale(found.unit, kind, system):
            raise ValueError(f"{unit!r} is not the unit in the heading")
    except ValueError as error:
        raise InputError(f"row {number}, column {found.heading!r}: {error}") from None
    return replace(found, unit=unit)


def _match(cells: list[str], columns: Sequence[Column], system: units.System) -> list[_Found]:
    return [
        _Found(column, position, heading, unit)
        for position, heading in enumerate(cells)
        for column in columns
        if (unit := _heading_unit(heading, column, system)) is not None
    ]


def _heading_unit(heading: str, column: Column, system: units.System) -> str | None:
    """The heading's unit, "" if it has none, or None if the heading is not this column's."""
    text = unicodedata.normalize("NFKC", heading).replace("′", "").replace("'", "")
    bracketed = _BRACKETED.fullmatch(text)
    words = re.findall(r"[^\s_,-]+", bracketed[1] if bracketed else text)
    for name in (column.name, *column.aliases):
        wanted = name.split("_")
        if [word.casefold() for word in words[: len(wanted)]] != wanted:
            continue
        rest = " ".join(words[len(wanted) :])
        if bracketed and rest:
            continue
        unit = re.sub(r"(?i)\s*\bper\b\s*", "/", bracketed[2] if bracketed else rest).strip(" -")
        if not unit or (bracketed and not column.measure):
            return ""
        if not column.measure:
            continue
        try:
            _scale(unit, column.measure.kind, system)
        except ValueError as error:
            if bracketed:
                raise InputError(f"column {heading!r}: {error}") from None
        else:
            return unit
    return None


def _scale(unit: str, kind: units.Kind, system: units.System) -> float:
    # A hand calculation on a strip of unit width often gives its forces as plain kN or t.
    if kind is units.FORCE_PER_WIDTH and "/" not in unit:
        unit += "/ft" if re.match(r"(?i)lb|kip", unit) else "/m"
    return units.conversion(unit, kind, system)


def _decimal_marks(rows: Rows, found: list[_Found]) -> set[str]:
    """The marks that the table's unambiguous numbers use."""
    places = [match.position for match in found if match.column.measure]
    marks = set()
    for cell in (cells[place] for _, cells in rows for place in places if place < len(cells)):
        decimal = re.match(r"[+-]?\d*([.,])\d+(?![\d.,])", cell)
        if decimal and not _may_be_thousands(cell) and not isinstance(cell, Exact):
            marks.add(decimal[1])
    return marks


def _may_be_thousands(text: str) -> bool:
    """Whether a cell is like 1,250 or 1.250, with or without a unit."""
    return not isinstance(text, Exact) and bool(re.match(_GROUPED, text))


def _cell(
    row: tuple[int, list[str]], found: _Found, marks: set[str], system: units.System
) -> object:
    number, cells = row
    text = cells[found.position] if found.position < len(cells) else ""
    if not (measure := found.column.measure):
        return str(text)
    if found.column.blanks and text in _BLANKS:
        return None
    try:
        value, own_unit = units.parse_number(_plain_number(text, marks))
        unit = own_unit or found.unit or found.column.unit
        if unit is None and value:
            raise ValueError(f"{text!r} has no unit; put one in the heading, in brackets")
        return measure.read(value * _scale(unit, measure.kind, system) if unit else value)
    except ValueError as error:
        raise InputError(f"row {number}, column {found.heading!r}: {error}") from None


def _plain_number(text: str, marks: set[str]) -> str:
    """A cell without the spaces between its thousands, and with a comma settled if it can be."""
    if not text:
        raise ValueError("the cell is empty")
    if re.fullmatch(_SPACED, text):
        return re.sub(r"[\s']", "", text).replace(",", ".")
    if "," in marks and _may_be_thousands(text):
        if re.match(r"[+-]?\d+\.", text):
            raise ValueError(f"{text!r} is ambiguous among decimal commas; remove the point")
        if "." not in marks:
            return text.replace(",", ".", 1)
    return text
