"""The validation's verdicts can fail, and its command keeps its contract."""

import json
import math

import pytest

from validation import pages, runner
from validation.__main__ import main
from validation.inputs import DATA, FOLDER, cos, rankine, read_csv
from validation.rows import VERDICTS, Ledger, Target, printed
from validation.studies import retaining_wall, silandak, weir
from validation.studies.jragung_fit import bisect

KEYS = ["study", "quantity", "published", "computed", "difference", "tolerance", "verdict", "note"]


def judged(claim, *arguments, known=None, **keys):
    ledger = Ledger("study", {"x": known} if known else None)
    getattr(ledger, claim)("x", *arguments, **keys)
    (row,) = ledger.rows
    return row.verdict, bool(row.faults)


def test_the_last_printed_digit_sets_the_tolerance():
    assert printed("2.5").tolerance == pytest.approx(0.055)
    assert printed("2.500").tolerance == pytest.approx(0.0055)
    assert printed("7.04e-7").tolerance == pytest.approx(0.005e-7 + 0.002 * 7.04e-7)


@pytest.mark.parametrize("computed", [2.51, 2.49, math.nan])
def test_a_miss_differs_and_fails(computed):
    assert judged("reproduced", "2.500", 2.504) == ("reproduced", False)
    assert judged("reproduced", "2.500", computed) == ("differs", True)


def test_a_reconstructed_row_must_also_meet_its_reference():
    assert judged("reconstructed", 2.0, 2.15) == ("reconstructed", False)
    assert judged("reconstructed", 2.0, 2.25) == ("differs", True)
    assert judged("reconstructed", 2.0, 2.15, expected=Target(2.1, 0.02)) == ("differs", True)


def test_a_known_difference_still_differs_and_fails_if_it_drifts():
    assert judged("reconstructed", 2.0, 3.0, known=3.0) == ("differs", False)
    assert judged("reconstructed", 2.0, 3.5, known=3.0) == ("differs", True)
    assert judged("reconstructed", 2.0, 3.0, known=3.0, expected=Target(2.8, 0.1))[1]


@pytest.mark.parametrize(
    ("computed", "expected", "mistaken"),
    [(1.1, 1.0, 4.0), (1.0, 1.0, 3.0), (4.0, 4.0, 4.0), (1.0, 1.0, None)],
    ids=["we are wrong", "the cause is wrong", "the study is right", "no mistake is shown"],
)
def test_an_erratum_can_fail(computed, expected, mistaken):
    assert judged("erratum", "4.00", 1.0, "", expected=1.0, mistaken=4.0) == ("erratum", False)
    verdict = judged("erratum", "4.00", computed, "", expected=expected, mistaken=mistaken)
    assert verdict == ("differs", True)


def test_errata_are_counted_by_their_cause():
    ledger = Ledger("study")
    for name, cause, mistaken in (("a", "tan", 4), ("b", "tan", 4), ("c", "g", 4), ("d", "?", 3)):
        ledger.erratum(name, "4.00", 1.0, name, expected=1.0, mistaken=mistaken, cause=cause)
    assert pages.causes(ledger.rows) == {("study", "tan"): 2, ("study", "g"): 1}


def test_a_disputed_row_differs_even_within_its_tolerance():
    assert judged("reproduced", "2.500", 2.5, disputed=True) == ("differs", False)
    assert judged("reproduced", "2.500", 3.0, disputed=True) == ("differs", True)


def test_having_no_value_is_a_known_difference_only_while_it_lasts():
    assert judged("reproduced", "2.500", math.nan, known=math.nan) == ("differs", False)
    assert judged("reproduced", "2.500", 3.0, known=math.nan) == ("differs", True)
    assert judged("reproduced", "2.500", math.nan, known=3.0) == ("differs", True)


def test_only_the_listed_benchmarks_are_known_differences():
    listed = read_csv(FOLDER / "cases/published/differs.csv")
    known = read_csv(DATA / "known-differences.csv")
    recorded = {row["quantity"] for row in known if row["study"] in runner.BENCHMARKS}
    assert recorded == {f"{row['case']}: {row['path']}" for row in listed}


@pytest.mark.parametrize(
    "entry", read_csv(silandak.FOLDER / "tables.csv"), ids=lambda e: e["table"]
)
def test_silandaks_section_meets_a_separate_calculation(entry):
    circle, search = silandak.on_section(entry)
    assert circle.factor_of_safety == pytest.approx(float(entry["bishop_on_circle"]), abs=0.01)
    assert search.factor_of_safety == pytest.approx(float(entry["bishop_search"]), abs=0.02)


def test_the_pressure_of_a_cohesive_slope_has_rankines_two_special_cases():
    ka, pressure = rankine(17), retaining_wall.cohesive_pressure
    assert pressure(5, cohesion=8, slope=0) == pytest.approx(ka * 20.5 * 5 - 2 * 8 * ka**0.5)
    assert pressure(5, cohesion=0, slope=17) == pytest.approx(20.5 * 5 * cos(17))


def test_a_fit_finds_its_root_or_says_that_it_has_none():
    def excess(trial):
        return {"x": trial["x"] ** 2 - 2}

    assert bisect(excess, {"x": (0, 2)})["x"] == pytest.approx(math.sqrt(2), abs=0.005)
    with pytest.raises(ValueError, match="edge"):
        bisect(excess, {"x": (2, 3)})


def test_json_has_the_rows_and_writes_no_pages(capsys, monkeypatch):
    monkeypatch.delattr(pages, "write")
    assert main(["--json", "weir"]) == 0
    rows = json.loads(capsys.readouterr().out)
    assert all(list(row) == KEYS and row["verdict"] in VERDICTS for row in rows)
    named = {row["quantity"]: row for row in rows}
    assert len(named) == len(rows)
    uplift = named["uplift, flood"]
    assert uplift["verdict"] == "erratum"
    assert uplift["difference"] == pytest.approx(4.29 * 37.95, abs=0.3)
    known = read_csv(DATA / "known-differences.csv")
    differing = {name for name, row in named.items() if row["verdict"] == "differs"}
    assert differing == {row["quantity"] for row in known if row["study"] == "weir"}


def test_a_row_that_leaves_its_tolerance_fails_the_command(capsys, monkeypatch):
    monkeypatch.setattr(weir, "SUBMERGED", 1.2)
    assert main(["--json", "weir"]) == 1
    assert "active thrust" in capsys.readouterr().err


def test_one_study_writes_its_page_and_no_summary(tmp_path):
    pages.write([runner.run_study("weir")], tmp_path)
    assert {path.name for path in tmp_path.rglob("*.*")} == {"weir.md", "weir.png"}
    assert "546.6 t" in (tmp_path / "docs/validation/weir.md").read_text(encoding="utf-8")


def test_the_headline_replaces_only_what_is_between_its_marks(tmp_path):
    readme = tmp_path / "README.md"
    form = "above\n<!-- validation -->\n{}<!-- /validation -->\nbelow\n"
    readme.write_text(form.format("old\n"), encoding="utf-8")
    pages.replace_headline(readme, "new\n")
    assert readme.read_text(encoding="utf-8") == form.format("new\n")
