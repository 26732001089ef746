"""Write the pages in docs/, and the headline in the README."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from pathlib import Path
from statistics import median

import jinja2

from validation import rows as rules
from validation.inputs import FOLDER
from validation.rows import VERDICTS, Row
from validation.runner import BENCHMARKS, DAMS, STUDIES, Outcome

_HEADLINE = re.compile(r"(<!-- validation -->\n).*?(<!-- /validation -->)", re.DOTALL)


def write(outcomes: Sequence[Outcome], root: Path = FOLDER.parent) -> None:
    """Each study's page and figure. The summary and the headline need every study."""
    folder = root / "docs" / "validation"
    folder.mkdir(parents=True, exist_ok=True)
    for one in outcomes:
        named = {row.quantity: row for row in one.rows}
        template = "benchmarks" if one.study in BENCHMARKS else one.study
        page = _render(template, study=one.study, rows=one.rows, row=named, **one.facts)
        (folder / f"{one.study}.md").write_text(page, encoding="utf-8")
        figure = one.facts["figure"]()
        figure.savefig(folder / f"{one.study}.png", dpi=100, metadata={"Software": None})
    if {one.study for one in outcomes} == set(STUDIES):
        context = {
            "of": {one.study: one.rows for one in outcomes},
            "facts": {one.study: one.facts for one in outcomes},
            "row": {(row.study, row.quantity): row for one in outcomes for row in one.rows},
            "dams": [row for one in outcomes if one.study in DAMS for row in one.rows],
            "cases": [row for one in outcomes if one.study in BENCHMARKS for row in one.rows],
        }
        folder.with_suffix(".md").write_text(_render("summary", **context), encoding="utf-8")
        replace_headline(root / "README.md", _render("headline", **context))


def replace_headline(readme: Path, headline: str) -> None:
    text = readme.read_text(encoding="utf-8")
    changed = _HEADLINE.sub(lambda marks: marks[1] + headline + marks[2], text)
    if changed != text:
        readme.write_text(changed, encoding="utf-8")


def count(rows: Iterable[Row], verdict: str) -> int:
    return sum(row.verdict == verdict for row in rows)


def tally(rows: Sequence[Row]) -> str:
    """The counts by verdict, in words."""
    return ", ".join(f"{count(rows, one)} {one}" for one in VERDICTS if count(rows, one))


def grouped(rows: Iterable[Row], *groups: str) -> list[Row]:
    return [row for row in rows if row.group in groups]


def evidence(rows: Iterable[Row]) -> list[Row]:
    """The rows that ought to agree with the published value, misses included."""
    return [row for row in rows if row.claim != "erratum" and not row.fitted]


def causes(rows: Iterable[Row]) -> Counter[tuple[str, str]]:
    """The number of errata for each study and mistake."""
    return Counter((row.study, row.cause) for row in rows if row.verdict == "erratum")


def answered(rows: Iterable[Row]) -> list[Row]:
    return [row for row in rows if not math.isnan(row.computed)]


def typical(rows: Iterable[Row]) -> str:
    return _percent(median(abs(row.percent) for row in answered(rows)))


def worst(rows: Iterable[Row]) -> str:
    return _percent(max(abs(row.percent) for row in answered(rows)))


def furthest(rows: Iterable[Row]) -> str:
    """The worst row, in words."""
    row = max(answered(rows), key=lambda row: abs(row.percent))
    values = f"{row.computed:.4g} against {row.published.value:g} ± {row.tolerance:.2g}"
    return f"`{row.quantity}`, at {values}"


def table(rows: Iterable[Row], notes: bool = True) -> str:
    """Without `notes`, a row's note is shown only if it fails."""
    heads = ("quantity", "published", "computed", "difference", "tolerance", "verdict")
    lines = [(*heads, "note") if notes else heads, ("---",) * (len(heads) + notes)]
    for row in rows:
        verdict = f"**{row.verdict}**" if row.verdict == "differs" else row.verdict
        ours = (
            (f"{row.computed:.5g}", f"{row.percent:+z.2f} %") if answered([row]) else ("none", "")
        )
        cells = (row.quantity, f"{row.published.value:.7g}", *ours, f"{row.tolerance:.2g}")
        failure = f" {row.note}" if row.faults else ""
        lines.append((*cells, verdict, row.note) if notes else (*cells, verdict + failure))
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _percent(value: float) -> str:
    return f"{value:.{0 if value >= 20 else 1 if value >= 1 else 2}f} %"


def _render(template: str, **context: object) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(FOLDER / "templates"),
        undefined=jinja2.StrictUndefined,
        keep_trailing_newline=True,
        trim_blocks=True,
    )
    helpers = (count, tally, grouped, evidence, causes, answered, typical, worst, furthest, table)
    environment.filters |= {helper.__name__: helper for helper in helpers}
    environment.filters["f"] = lambda value, form=".2f": format(value, form)
    page = environment.get_template(f"{template}.md.jinja")
    return page.render(titles=STUDIES, verdicts=VERDICTS, rules=rules, **context)
