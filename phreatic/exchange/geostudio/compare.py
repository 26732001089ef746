"""Solve a project again, and set GeoStudio's stored results beside the new ones."""

import os
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import TYPE_CHECKING

from phreatic.analysis.cache import Cache
from phreatic.analysis.compiling import announce_compiling
from phreatic.errors import InputError
from phreatic.exchange.geostudio.convert import convert
from phreatic.exchange.geostudio.project import open_project
from phreatic.exchange.geostudio.rows import Row, seepage_rows, stability_rows
from phreatic.progress import Progress

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class Comparison:
    rows: list[Row]
    notes: list[str]
    """On the import, and on the analyses that could not be compared."""


def compare_geostudio(path: str | os.PathLike[str]) -> "DataFrame":
    """Solve a .gsz file again: a row for each `quantity`, with its `stored` and `computed` value.

    `time` is in seconds by GeoStudio's clock. Where there is no computed value, `error` says why.
    The notes on analyses that were left out, or have no stored results, are in `attrs["notes"]`.
    """
    import pandas as pd

    comparison = compare(Path(path))
    table = pd.DataFrame(map(asdict, comparison.rows), columns=[key.name for key in fields(Row)])
    table = table.astype(dict.fromkeys(("stored", "computed", "time"), float))
    table.attrs["notes"] = comparison.notes
    return table


def compare(path: Path, progress: Progress | None = None) -> Comparison:
    try:
        with open_project(path) as project:
            conversion, cache, rows = convert(project), Cache(), []
            notes = [f"left out {name}: {reason}" for name, reason in conversion.left_out.items()]
            announce_compiling(("seepage", "stability"))
            for done, (analysis, model) in enumerate(conversion.alone.items()):
                if progress:
                    progress(analysis.name, done, len(conversion.alone))
                solve = seepage_rows if analysis.kind == "SEEP/W" else stability_rows
                try:
                    rows += (found := list(solve(analysis, model, cache)))
                    if not found:
                        raise InputError("the file holds no results for it")
                except InputError as error:
                    notes.append(f"{analysis.name} is not compared: {error}")
        if not rows:
            raise InputError("has no stored results to compare; solve and save it first", *notes)
    except InputError as error:
        raise InputError(*error.problems, source=str(path)) from None
    return Comparison(rows, [*notes, *conversion.notes])
