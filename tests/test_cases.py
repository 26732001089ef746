"""Every reference case, at default settings, against its exact, published or peer values."""

from collections import defaultdict

import pytest

import phreatic
from tests.models import CASES
from validation.inputs import read_csv


def rows_of(name):
    rows = defaultdict(list)
    for table in sorted(CASES.glob(f"*/{name}.csv")):
        for row in read_csv(table):
            rows[table.with_name(f"{row['case']}.toml")].append(row)
    return rows


# The rows that differ are held to their recorded values by `python -m validation`.
EXPECTED, DIFFERING = rows_of("expected"), rows_of("differs")


def test_every_case_has_expected_values():
    """A fault whose right behaviour is a warning or a refusal has a test of its own."""
    models = {path for path in CASES.glob("*/*.toml") if path.parent.name != "faults"}
    assert models <= {*EXPECTED, *DIFFERING}


# The finite-element cases take a minute, so `python -m validation` alone runs them.
SLOW = ("storm-on-default-mesh", "seepw-rapid-drawdown")
TESTED = [
    pytest.param(path, marks=[pytest.mark.slow] * (path.stem in SLOW))
    for path in EXPECTED
    if path.parent.name != "collapse"
]


@pytest.mark.parametrize("path", TESTED, ids=lambda path: path.stem)
def test_case(path):
    results = phreatic.load(path).run()
    excused = {".".join(row["path"].split(".")[:2]) for row in DIFFERING.get(path, ())}
    assert set(results.failures) <= excused, results.failures
    misses = {
        row["path"]: (value, row["low"], row["high"])
        for row in EXPECTED[path]
        if not float(row["low"]) <= (value := results.value(row["path"])) <= float(row["high"])
    }
    assert not misses
