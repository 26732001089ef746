"""What the command line shows."""

import logging
import textwrap
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from phreatic.console import open_console, printable

if TYPE_CHECKING:
    from phreatic.results.results import Results

Cell = str | tuple[str, str]
"""Text, or text and its verdict."""

_OTHER_LINES = 10  # of a run's screen: the title, the table's head and foot, and the last words
_FEWEST_ROWS = 5
_MOST_WARNINGS = 6
_STYLES = {
    "pass": "green",
    "fail": "bold red",
    "failed": "bold red",
    "incomplete": "yellow",
    "error": "bold red",
    "warning": "yellow",
}


def say(text: str) -> None:
    open_console().print(printable(text), soft_wrap=True)


def show_message(kind: str, message: str) -> None:
    """An error, warning or note on standard error, a line for each problem."""
    from rich.text import Text

    console = open_console(stderr=True)
    for line in printable(message).splitlines():
        console.print(Text.assemble((f"{kind}: ", _STYLES.get(kind, "")), line), soft_wrap=True)


class Notes(logging.Handler):
    """Shows what the library logs."""

    def emit(self, record: logging.LogRecord) -> None:
        show_message("note", record.getMessage())


def show_table(headers: Sequence[str], rows: Iterable[Sequence[Cell]]) -> None:
    from rich import box
    from rich.table import Table
    from rich.text import Text

    def text(cell: Cell) -> Text:
        words, verdict = (cell, "") if isinstance(cell, str) else cell
        return Text(printable(words), _STYLES.get(verdict, ""))

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for header in headers:
        table.add_column(text(header), overflow="fold")
    for row in rows:
        table.add_row(*map(text, row))
    open_console().print(table)


def show_results(results: "Results", *, full: bool) -> None:
    """The table, conclusion and warnings. On a terminal, a long table shows only what governs."""
    from phreatic.cli.layout import governing_table, tables_of
    from phreatic.output.headline import headline, verdict_of
    from phreatic.results.concerns import Review
    from phreatic.results.summary import side_by_side

    console, review, count = open_console(), Review(results), len(side_by_side(results))
    conclusion = textwrap.fill(printable(headline(review)), console.width, break_on_hyphens=False)
    room = max(console.height - len(conclusion.splitlines()) - _OTHER_LINES, _FEWEST_ROWS)
    is_brief = console.is_terminal and not full and count > room
    if results.title:
        say(f"{results.title}\n")
    tables, left_out = tables_of(results, console.width), ""
    if is_brief:
        table, left_out = governing_table(review, console.width, room)
        tables = iter([table])
    for header, *rows in tables:
        show_table([text for text, _ in header], rows)
        say(f"{left_out}--full shows all {count} results.\n" if is_brief else "")
    console.print(conclusion, style=_STYLES.get(verdict_of(review)), soft_wrap=True)
    show_warnings(results, most=None if full else 0 if is_brief else _MOST_WARNINGS)


def show_warnings(results: "Results", *, most: int | None) -> None:
    """On standard error: up to `most` causes of warnings or else all, and every failure."""
    from phreatic.output.notes import causes
    from phreatic.results.results import RECORDS

    lines = list(results.warnings)
    for cause in causes(results, RECORDS):
        address, text = cause.example
        others = f" and {len(cause.texts) - 1} more" if len(cause.texts) > 1 else ""
        others += "" if cause.is_uniform else " like it"
        lines.append(f"{'.'.join(filter(None, address))}{others}: {text}")
    for line in lines[:most]:
        show_message("warning", line)
    if most is not None and (rest := len(lines[most:])):
        kinds = f"{rest} {'more ' * bool(most)}kind{'s' * (rest > 1)} of warning"
        show_message("warning", f"see the report, or use --full, for {kinds}")
    show_failures(results)


def show_failures(results: "Results") -> None:
    for path, reason in results.failures.items():
        show_message("error", f"{path} failed: {reason}")
