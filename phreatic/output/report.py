"""One HTML page that holds the whole run, and needs no other file."""

import datetime
import math
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from phreatic import units
from phreatic.analysis.kinds import KINDS
from phreatic.output import conclusion, inputs, matrices, methods
from phreatic.output.changes import changes
from phreatic.output.headline import headline, verdict_of
from phreatic.output.notes import causes
from phreatic.output.phrases import listing
from phreatic.output.pictures import Picture as Picture
from phreatic.results.collapse import format_bounds
from phreatic.results.concerns import Review
from phreatic.results.formats import format_number, format_time
from phreatic.results.results import Results
from phreatic.results.stability import StabilityResult
from phreatic.results.summary import side_by_side
from phreatic.results.tables import slice_grid

_UNITS = {
    "length": units.LENGTH,
    "stress": units.STRESS,
    "force": units.FORCE_PER_WIDTH,
    "discharge": units.FLOW_PER_WIDTH,
    "flow": units.FLOW,
}


def report(results: Results, pictures: Sequence[Picture]) -> str:
    def pictures_of(*place: str) -> list[Picture]:
        return [p for p in pictures if (p.variant, p.kind, p.owner) == place]

    anchors: dict[tuple[str, ...], str] = {}

    def anchor(*address: str) -> str:
        """An id for any part of the page. Users' names stay out of it."""
        return anchors.setdefault(address, f"part-{len(anchors) + 1}")

    review = Review(results)
    (base, first), *others = review.models.items()
    kinds = [kind for kind in KINDS.values() if any(row.kind == kind.name for row in review.rows)]
    warnings = causes(results, [kind.name for kind in kinds])
    return render_template(
        "report.html",
        results,
        model=results.model,
        parts=review.parts,
        kinds=kinds,
        anchor=anchor,
        pictures_of=pictures_of,
        featured=review.featured,
        verdict=verdict_of(review),
        headline=headline(review),
        paragraphs=conclusion.paragraphs(review),
        checks=list(matrices.governing_tables(review)),
        tables={k.name: list(matrices.tables_of(review, k.name, warnings)) for k in kinds},
        unanswered=[row for row in review.rows if row.verdict == "failed"],
        disagreements={k.name: list(methods.disagreement_notes(review, k.name)) for k in kinds},
        causes=warnings,
        materials=list(inputs.material_tables(review.models, results.units)),
        base=base,
        settings=inputs.settings(first),
        changes={variant: changes(first, model) for variant, model in others},
        facts=methods.facts(review),
        methods={kind.name: methods.descriptions(review, kind.name) for kind in kinds},
    )


def render_template(template: str, results: Results, /, **values: Any) -> str:
    """A template of a run's results, which knows their summary rows and their units."""
    return (
        environment()
        .get_template(template)
        .render(
            results=results,
            rows=side_by_side(results),
            unit={name: kind.unit(results.units) for name, kind in _UNITS.items()},
            **values,
        )
    )


def compile_templates(results: Results) -> None:
    """Those that its report will need. A process that would otherwise wait can do this ahead."""
    parts = results, *results.variants.values()
    used = (kind.template for kind in KINDS.values() if any(getattr(p, kind.name) for p in parts))
    starts = ("report", "page", "parts", "matrix", *used)
    for name in environment().list_templates(filter_func=lambda name: name.startswith(starts)):
        environment().get_template(name)


@cache
def environment() -> Environment:
    """Templates that escape all text, and the filters that format numbers."""
    templates = Environment(
        loader=PackageLoader("phreatic.output"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters.update(number=_number, fixed=_fixed, point=_point, time=format_time)
    templates.filters.update(cell=_cell, slices=_slices, listing=listing, thinned=_thinned)
    templates.filters.update(method=methods.title_of, columns=_columns, bounds=_bounds)
    templates.globals.update(today=lambda: datetime.date.today().isoformat())
    return templates


def _number(value: float | None) -> str:
    return "–" if value is None else format_number(value)


def _cell(value: float | str | None) -> str:
    """Enough figures to follow a calculation by hand."""
    if value is None or isinstance(value, str):
        return "–" if value is None else value
    return f"{value:.0f}" if 1e5 <= abs(value) < 1e12 else f"{value:.5g}"


def _fixed(value: float | None, places: int = 3) -> str:
    return "–" if value is None or math.isnan(value) else f"{value:z.{places}f}"


def _bounds(ends: tuple[float, float]) -> str:
    return "at least " + format_bounds(*ends).replace(" to ", ", and at most ")


def _point(point: tuple[float, float] | None) -> str:
    return f"({point[0]:z.2f}, {point[1]:z.2f})" if point else "–"


def _slices(result: StabilityResult) -> list[dict[str, Any]]:
    header, rows = slice_grid(result._details())
    return [dict(zip(header, row, strict=True)) for row in rows]


def _thinned(items: Sequence[Any], most: int) -> list[Any]:
    """Evenly spaced ones, with the first and the last."""
    return [items[i] for i in np.unique(np.linspace(0, len(items) - 1, most).round().astype(int))]


def _columns(lines: list[list[str]], kept: int = 1, most: int = 8) -> list[list[list[str]]]:
    """A wide table as several that fit a page. Each repeats the first `kept` columns."""
    parts = matrices.chunks(range(kept, len(lines[0])), most) or [()]
    return [[[*line[:kept], *(line[i] for i in part)] for line in lines] for part in parts]
