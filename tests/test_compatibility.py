"""What format 1 saved still opens, and what was public is public still.

The fixtures are never edited. A later format adds a folder of its own, and a new public name a
line of public-names.txt.
"""

import inspect
import json
import shutil
from pathlib import Path

import pytest
import typer
from pydantic import BaseModel

import phreatic
from phreatic.cli import app

FIXTURES = Path(__file__).parent / "fixtures"
FORMAT_1 = FIXTURES / "format-1"
WEIGHT = 2 * 9.80665  # the plane's factor is 4 c / (γ H)


def leaves(node, path=""):
    if not isinstance(node, dict | list):
        return {path: node}
    items = node.items() if isinstance(node, dict) else enumerate(node)
    return {p: v for key, child in items for p, v in leaves(child, f"{path}.{key}").items()}


def test_a_format_1_model_runs_and_its_results_keep_their_keys():
    results = phreatic.load(FORMAT_1 / "model.toml").run()
    factor = results.value("variants.stronger.stability.plane-static.factor_of_safety")
    assert factor == pytest.approx(4 * 100 / (WEIGHT * 10))

    def keys(document):  # the lengths of lists may change
        return {
            ".".join(k for k in path.split(".") if not k.isdigit()) for path in leaves(document)
        }

    assert keys(json.loads((FORMAT_1 / "results.json").read_text())) <= keys(results.to_dict())


def test_format_1_results_open_whole():
    saved = leaves(json.loads((FORMAT_1 / "results.json").read_text()))
    loaded = phreatic.load_results(FORMAT_1 / "results.json")
    assert saved.items() <= leaves(loaded.to_dict()).items()
    assert len(loaded.failures) == 2


@pytest.mark.filterwarnings("ignore:.*has points that phreatic")
def test_a_half_finished_format_1_study_resumes(tmp_path):
    folder = shutil.copytree(FORMAT_1 / "unfinished-study", tmp_path / "study")
    counts = []
    table = phreatic.load_study(FORMAT_1 / "study.toml").run(
        folder, workers=0, progress=lambda _, done, __: counts.append(done)
    )
    assert counts == [2, 3, 4]
    assert list(table.iloc[:, 1]) == pytest.approx(
        [4 * c / (WEIGHT * 10) for c in (20, 40, 60, 80)]
    )


def members(name, thing):
    """A public name, and each argument, field and method of it."""
    yield name
    if inspect.ismodule(thing):
        parts = {part: getattr(thing, part) for part in thing.__all__}
    elif inspect.isclass(thing):
        own = (base for base in thing.__mro__ if base.__module__.startswith("phreatic"))
        parts = {k: v for base in own for k, v in vars(base).items() if not k.startswith("model_")}
        fields = thing.model_fields if issubclass(thing, BaseModel) else ()
        parts |= dict.fromkeys([*fields, *getattr(thing, "__dataclass_fields__", ())])
    else:
        parts = dict.fromkeys(inspect.signature(thing).parameters if callable(thing) else ())
    for part, value in parts.items():
        if not part.startswith("_") and part != "self":
            yield from members(f"{name}.{part}", value)


def public_names():
    commands = typer.main.get_command(app).commands
    flags = (f"{name} {o}" for name, c in commands.items() for p in c.params for o in p.opts)
    return {*members("phreatic", phreatic), *commands, *(flag for flag in flags if " -" in flag)}


def test_no_public_name_is_lost_or_unlisted():
    listed = (FIXTURES / "public-names.txt").read_text(encoding="utf-8").splitlines()
    assert public_names() == set(listed)
