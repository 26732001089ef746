"""The figures of a run: which are drawn, their files, and their form in the report."""

import base64
import gc
import io
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from phreatic.analysis.kinds import KINDS
from phreatic.analysis.kinds.kind import Sketch
from phreatic.cores import worker_count
from phreatic.files import file_stems, replacing
from phreatic.forking import shared_out
from phreatic.model.model import has_section
from phreatic.plots.png import in_full_color, with_palette
from phreatic.progress import Progress
from phreatic.results.concerns import Review
from phreatic.results.results import Results

_FEWEST_TO_A_PROCESS = 4
# They show how a result was reached, which is much the same in every variant.
_FIRST_VARIANT_ONLY = ("mesh", "map", "lambda", "forces")
_PHONE = 3.9  # inches
_FEWEST_TO_CHART = 3


@dataclass(frozen=True)
class Picture:
    """A drawn figure and its place in the report."""

    variant: str
    kind: str
    owner: str
    caption: str
    png: bytes
    palette: bool = True
    """Reduce it to 256 colours, which takes time but only a third of the room."""

    @property
    def width(self) -> int:
        """On the page, in pixels: less than the image's, so that it stays sharp."""
        return round(0.58 * Image.open(io.BytesIO(self.png)).width)

    @property
    def source(self) -> str:
        """A data URI."""
        png = self.png
        if self.palette:
            png = with_palette(np.asarray(Image.open(io.BytesIO(png)).convert("RGBA")))
        return "data:image/png;base64," + base64.b64encode(png).decode()


def draw_pictures(
    results: Results,
    folder: Path,
    homes: Mapping[str, str],
    progress: Progress | None,
    workers: int | None = None,
) -> list[Picture]:
    """Save each figure under `figures`, in the folder that `homes` gives its variant."""
    wanted = list(_sketches(Review(results)))
    stems = file_stems(dict.fromkeys(sketch.owner for *_, sketch in wanted))
    processes = min(worker_count(workers), len(wanted) // _FEWEST_TO_A_PROCESS)
    # The slow ones come first, so that the processes end together.
    order = sorted(range(len(wanted)), key=lambda index: wanted[index][1] == "stability")
    tasks = [partial(_drawn, wanted[index][2]) for index in order]
    pictures: dict[int, Picture] = {}
    _prepare_memory()
    with closing(shared_out(tasks, processes)) as drawn:
        for task, (png, small) in drawn:
            index = order[task]
            variant, kind, sketch = wanted[index]
            name = f"{stems[sketch.owner]}.{kind}.{sketch.label}" if sketch.owner else sketch.label
            with replacing(folder / homes.get(variant, "") / "figures" / f"{name}.png") as draft:
                draft.write_bytes(png)
            pictures[index] = Picture(variant, kind, sketch.owner, sketch.caption, small, False)
            if progress:
                progress(f"drawing {variant} {sketch.owner}", len(pictures), len(wanted))
    return [pictures[index] for index in sorted(pictures)]


def _prepare_memory() -> None:
    """Each figure takes megabytes and thousands of objects, and then frees them."""
    # Once glibc has freed so large a block, it keeps smaller ones and need not map them again.
    np.empty(30_000_000, np.uint8)
    if not gc.get_freeze_count():  # all objects become old, so a collection sees only the figure's
        gc.freeze()
        gc.unfreeze()


def _drawn(sketch: Sketch) -> tuple[bytes, bytes]:
    """A PNG for its file, and a smaller one for the page."""
    from phreatic.plots.canvas import DPI, pixels, report_style
    from phreatic.plots.ticks import use_moving_ticks

    with report_style():
        figure = sketch.draw()
        use_moving_ticks(figure)
        image = pixels(figure)
    del figure
    gc.collect(0)  # a figure is a cycle, and holds megabytes of pixels
    return in_full_color(image, DPI), with_palette(image)


def _sketches(review: Review) -> Iterator[tuple[str, str, Sketch]]:
    from phreatic.plots.factors import charted

    results = review.results
    assert results.model is not None
    if any(has_section(model) or model.structures for model in review.models.values()):
        caption = "The section, with the results that govern."
        yield from _in_two_widths(results, "summary", caption)
        yield "", "model", Sketch("", "section", "The section.", results.model.plot)
    if sum(len(rows) for one in charted(review) for rows in one.rows.values()) >= _FEWEST_TO_CHART:
        caption = "The factors against their limits. A large mark is the case that governs."
        yield from _in_two_widths(results, "factors", caption)
    for number, (variant, part) in enumerate(review.parts.items()):
        # The other cases have their surfaces in their analysis's overview.
        featured = review.featured(variant)
        for kind in KINDS.values():
            for sketch in kind.figures(getattr(part, kind.name)):
                if number and kind.on_section and sketch.label in _FIRST_VARIANT_ONLY:
                    continue
                if sketch.is_overview:
                    yield variant, "overview", sketch
                elif kind.name != "stability" or sketch.owner in featured:
                    yield variant, kind.name, sketch


def _in_two_widths(results: Results, kind: Any, caption: str) -> Iterator[tuple[str, str, Sketch]]:
    """A phone gets a narrow one, whose text it can read."""
    for label, size in ((kind, None), (f"{kind}-narrow", _PHONE)):
        draw = partial(results.plot, kind, size=size, title="" if kind == "factors" else None)
        yield "", label, Sketch("", label, caption, draw)
