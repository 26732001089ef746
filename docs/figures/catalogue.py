"""Every picture of the manual, and the function that draws it."""

import contextlib
import runpy
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

from docs.figures import (
    boundaries,
    embankment,
    examples,
    paper,
    screenshots,
    searches,
    slice_forces,
    water,
)
from phreatic.plots.canvas import pixels, report_style

IMAGES = Path(__file__).parents[1] / "images"
SCRIPTS = sorted(Path(__file__).parents[1].glob("gallery/*.py"))
_DPI = 141


def run_script(script: Path) -> dict[str, Any]:
    """Run one of the gallery's scripts in an empty folder, and return its variables."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        return runpy.run_path(str(script), run_name="__main__")


def _figure_of(script: Path) -> Figure:
    return run_script(script)["figure"]


PICTURES: dict[str, Callable[[], Figure | Image.Image]] = {
    "embankment-outline": embankment.outline,
    "embankment-parts": embankment.parts,
    "embankment-cutoffs": embankment.cutoffs,
    "slice-forces": slice_forces.free_body,
    "boundaries": boundaries.types,
    "search-limits": searches.limits,
    "fixed-searches": searches.fixed_sets,
    "depth-rule": searches.depth_rule,
    "water": water.pools,
    "tutorial-section": examples.tutorial_section,
    "tutorial-seepage": examples.tutorial_seepage,
    "tutorial-slopes": examples.tutorial_slopes,
    "jragung": examples.jragung,
    "deep-slide": examples.deep_slide,
    "rain": examples.rain,
    "levee": examples.levee,
    "geostudio": examples.geostudio,
    "bounds": examples.bounds,
    "fragility": examples.fragility,
    "box-culvert": examples.box_culvert,
    "paper": paper.three_figures,
    "app": screenshots.app,
    "report": screenshots.report,
    **{f"gallery-{one.stem.replace('_', '-')}": partial(_figure_of, one) for one in SCRIPTS},
}


def draw(name: str) -> Image.Image:
    """The picture, with a palette that keeps its file small."""
    with report_style():
        picture = PICTURES[name]()
    if isinstance(picture, Figure):
        picture = Image.fromarray(pixels(picture, _DPI)).convert("RGB")
    return picture.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)
