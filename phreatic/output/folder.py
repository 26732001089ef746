"""Write a run's results into a folder."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from phreatic.analysis.kinds import KINDS
from phreatic.cores import worker_count
from phreatic.errors import AnalysisError
from phreatic.files import check_run_folder, file_stems, listed_outputs, write_text
from phreatic.forking import shared_out
from phreatic.model.file import write_toml
from phreatic.output.collapse_fields import write_collapse_vtu
from phreatic.output.fields import write_series, write_vtu
from phreatic.output.locks import locked
from phreatic.output.pictures import draw_pictures
from phreatic.output.report import compile_templates, report
from phreatic.output.sheets import FOR_EXCEL, copy_for_excel, write_rows
from phreatic.output.staging import staged
from phreatic.progress import Progress
from phreatic.results.collapse import CollapseField
from phreatic.results.record import ONLY_NUMBERS
from phreatic.results.results import Results, to_json
from phreatic.results.tables import Grid, comparison_grid, summary_grid

_Task = Callable[[], None]

_LONGEST_WAIT = 300  # seconds, for another run that is writing the same folder
_TOP_FILES = (
    "results.json",
    "model-as-run.toml",
    "summary.csv",
    "comparison.csv",
    "report.html",
    FOR_EXCEL,
)


def write_folder(
    results: Results,
    root: Path,
    *,
    figures: bool,
    progress: Progress | None = None,
    workers: int | None = None,
) -> None:
    """The folder ends with all of this run, or else with all of the one before."""
    if results.model is None:
        raise AnalysisError(ONLY_NUMBERS)
    check_run_folder(root)
    root.mkdir(parents=True, exist_ok=True)
    # A variant's folder must not take the name of a file beside it.
    homes = file_stems([*_TOP_FILES, *results.variants]) if results.variants else {"": ""}
    stopped: BaseException | None = None
    with locked(root, wait=_LONGEST_WAIT), staged(root) as folder:
        write_toml(folder / "model-as-run.toml", results.model.to_dict(), seen_from=root)
        tasks, processes = list(_writing(results, folder, homes)), 1
        if figures:  # a second process writes the numbers while this one gets ready to draw
            tasks, processes = [partial(_get_ready, results), *tasks], min(worker_count(workers), 2)
        list(shared_out(tasks, processes))
        copy_for_excel(folder)
        try:
            pictures = draw_pictures(results, folder, homes, progress, workers) if figures else []
            write_text(folder / "report.html", report(results, pictures))
        except BaseException as error:
            if listed_outputs(root):
                raise
            stopped = error  # with no older run to keep, the numbers are better than nothing
    if stopped:
        raise stopped


def _get_ready(results: Results) -> None:
    with suppress(Exception):  # it comes again where it is needed, once the numbers are written
        import_module("phreatic.plots.summary")
        compile_templates(results)


def _writing(results: Results, folder: Path, homes: Mapping[str, str]) -> Iterator[_Task]:
    """A task for each file of numbers."""
    yield lambda: write_text(folder / "results.json", to_json(results) + "\n")
    yield lambda: write_rows(folder / "summary.csv", *summary_grid(results))
    if results.variants:
        yield lambda: write_rows(folder / "comparison.csv", *comparison_grid(results))
    for variant, part in (results.variants or {"": results}).items():
        materials = list(part.model.materials if part.model else ())
        for kind in KINDS.values():
            solved = getattr(part, kind.name)
            for name, stem in file_stems(solved).items():
                for place, content in kind.files(solved[name]).items():
                    yield from _files(content, folder / homes[variant] / place, stem, materials)


def _files(content: Any, folder: Path, stem: str, materials: list[str]) -> Iterator[_Task]:
    if isinstance(content, Grid):
        yield partial(write_rows, folder / f"{stem}.csv", *content)
    elif isinstance(content, CollapseField):
        yield partial(write_collapse_vtu, folder / f"{stem}.vtu", content, materials)
    elif isinstance(content, dict):
        files = {time: f"{stem}/{index:04}.vtu" for index, time in enumerate(content)}
        for time, file in files.items():
            yield partial(write_vtu, folder / file, content[time], materials)
        yield partial(write_series, folder / f"{stem}.pvd", files)
    else:
        yield partial(write_vtu, folder / f"{stem}.vtu", content, materials)
