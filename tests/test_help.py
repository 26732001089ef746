"""`help()` tells a user every argument and key, and its examples run."""

import doctest
import inspect
import pydoc
import re

import pytest
from pydantic import BaseModel

import phreatic
from docs.make_reference import classes_in
from phreatic.described import meanings_of
from phreatic.model.table import Table
from phreatic.results.results import RECORDS


def callables():
    public = {name: getattr(phreatic, name) for name in phreatic.__all__}
    public |= {f"design.{name}": getattr(phreatic.design, name) for name in phreatic.design.__all__}
    for name, thing in public.items():
        is_class = inspect.isclass(thing)
        if not callable(thing) or (is_class and issubclass(thing, Exception)):
            continue
        yield name, thing
        for key in dir(thing) if is_class else ():
            if not key.startswith("_") and inspect.isroutine(method := getattr(thing, key)):
                yield f"{name}.{key}", method


CALLABLES = dict(callables())
FUNCTIONS = [name for name, thing in CALLABLES.items() if not inspect.isclass(thing)]
TABLES = [n for n, one in CALLABLES.items() if inspect.isclass(one) and issubclass(one, Table)]
DESCRIBED = dict.fromkeys(
    found
    for root in (phreatic.Model, phreatic.Study, *RECORDS.values())
    for found in classes_in(root)
)


@pytest.mark.parametrize("name", [*FUNCTIONS, *TABLES])
def test_every_argument_is_told(name):
    text, signature = inspect.getdoc(CALLABLES[name]), inspect.signature(CALLABLES[name])
    arguments = [argument for argument in signature.parameters if argument != "self"]
    told = re.findall(r"^    \**(\w+)(?: \(.*?\))?: \S", text, re.MULTILINE | re.DOTALL)
    assert [argument for argument in arguments if argument not in told] == []
    if name in FUNCTIONS and signature.return_annotation not in (None, "None"):
        assert "\nReturns:" in text


@pytest.mark.slow
@pytest.mark.parametrize("name", [*FUNCTIONS, *TABLES])
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text, names = inspect.getdoc(CALLABLES[name]), {"phreatic": phreatic}
    example, report = doctest.DocTestParser().get_doctest(text, names, name, None, 0), []
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    outcome = runner.run(example, out=report.append)
    assert outcome.attempted
    assert not outcome.failed, "".join(report)


def test_no_key_is_without_a_meaning():
    keys = ((one, name, text) for one in DESCRIBED for name, text in meanings_of(one).items())
    assert [f"{one.__name__}.{name}" for one, name, text in keys if not text] == []


@pytest.mark.parametrize(
    ("table", "line"),
    [
        (phreatic.Material, "unit_weight (kN/m³)"),
        (phreatic.Seepage, "pool (m or"),
        (phreatic.Boundary, "head (m or"),
        (phreatic.Boundary, "flux (m/s or"),
        (phreatic.Boundary, "rate (m/s or"),
        (phreatic.StabilityResult, "factor_of_safety (number)"),
    ],
)
def test_help_shows_keys_with_units_and_nothing_of_pydantic(table, line):
    text = pydoc.plain(pydoc.render_doc(table))
    assert line in text
    assert "**keys" not in text
    assert [name for name in dir(BaseModel) if name.startswith("model_") and name in text] == []
