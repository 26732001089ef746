"""What a study's folder was made from, so that another study's points never join it."""

import hashlib
import json
import math
import platform
import warnings
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

from phreatic._version import __version__
from phreatic.errors import InputError
from phreatic.files import check_writable, write_text
from phreatic.model.table import plain
from phreatic.study.definition.parametric_model import contents
from phreatic.study.definition.plan import Plan
from phreatic.study.storage.journal import FORMAT, NAME, Journal, refuse_newer
from phreatic.study.summary import TABLES

UNFINISHED = "unfinished.csv"
_LIBRARIES = ("numpy", "scipy", "numba", "gmsh", "shapely", "pandas", "SALib", "distributed")
_OWN_FILES = ("results.csv", UNFINISHED, "report.html", "study.json", "model-as-run.toml")
_DECIDING = ("set", "vary", "samples", "seed", "correlations", "fixed_surface", "tolerance")
_LATER = ("linked", "minimise", "constraints")


def prepare(folder: Path) -> None:
    """Make the folder, unless a study there would replace files that are not its own."""
    check_writable(folder)
    refuse_newer(_recorded_format(folder), folder)
    ours = (*_OWN_FILES, *(f"{name}.csv" for name in TABLES))
    theirs = [name for name in ours if (folder / name).exists()]
    if theirs and not (folder / NAME).exists():
        message = f"holds a {theirs[0]} but no {NAME} to resume from; choose another folder"
        raise InputError(message, source=str(folder))
    folder.mkdir(parents=True, exist_ok=True)


def claim(folder: Path, journal: Journal, plan: Plan) -> None:
    """Record the study in its folder, or refuse a folder that holds the points of another."""
    definition, versions = _definition(plan), _versions()
    if len(journal):
        saved = journal.fact("definition")
        if callable(plan.study.model) and isinstance(saved, dict):
            # That is only the first model that it made. Each point's is checked below.
            saved["model"] = definition["model"]
        if key := _difference(saved, definition):
            raise changed(folder, key)
        if callable(plan.study.model):
            _refuse_changed_function(folder, journal, plan)
    earlier = journal.fact("versions") if len(journal) else []
    if earlier and earlier[-1]["phreatic"] != __version__:
        message = f"{folder} has points that phreatic {earlier[-1]['phreatic']} solved"
        warnings.warn(f"{message}; a new folder would solve all with {__version__}", stacklevel=2)
    history = earlier if versions in earlier else [*earlier, versions]
    journal.record("definition", definition)
    journal.record("versions", history)
    record = {"format": FORMAT, **definition, "seed": plan.study.seed, "versions": history}
    write_text(folder / "study.json", json.dumps(record, indent=1, ensure_ascii=False) + "\n")
    plan.model.save(folder / "model-as-run.toml")


def changed(folder: Path | None, what: str) -> InputError:
    return InputError(
        f"{what} has changed since the points here were solved, and they cannot be mixed; "
        "choose another folder, or delete this one to start again",
        source=str(folder),
    )


def _recorded_format(folder: Path) -> int:
    """That in study.json, which tells of a later format even if it keeps its points elsewhere."""
    try:
        return int(json.loads((folder / "study.json").read_bytes())["format"])
    except (OSError, ValueError, TypeError, KeyError):
        return FORMAT


def _refuse_changed_function(folder: Path, journal: Journal, plan: Plan) -> None:
    for number, point, outcome in journal.saved():
        if not outcome.error and plan.parametric.fingerprint(point) != outcome.fingerprint:
            raise changed(folder, f"the function's model at point {number}")


def _definition(plan: Plan) -> Any:
    """All that decides the table, as the user gave it. Titles and labels do not."""
    study, model = plan.study, plan.model.to_dict()
    model.pop("title", None)
    given = {key: plain(getattr(study, key)) for key in _DECIDING}
    read: dict[str, Any] = {
        "design": plan.design,
        "outputs": list(plan.outputs),
        "points": plan.table and hashlib.sha256(json.dumps(plan.table).encode()).hexdigest(),
        "target": plan.target,
        "observed": plan.observed,
    }
    # Only where they are given, so that a folder from before these keys is the same study.
    given |= {key: plain(getattr(study, key)) for key in _LATER if getattr(study, key)}
    if plan.design in ("form", "subset"):  # they choose their points by the limits
        read["failure"] = plan.limits
    both = contents({"model": model, "study": read | given})
    return json.loads(json.dumps(both, default=_described))


def _described(distribution: Any) -> Any:
    """One of scipy's. The folder's sample tells apart any two that this does not."""
    if not hasattr(distribution, "dist"):
        return type(distribution).__name__
    return [distribution.dist.name, plain(distribution.args), plain(distribution.kwds)]


def _difference(old: Any, new: Any, path: str = "") -> str | None:
    """The path of the first thing that differs."""
    if not (isinstance(old, dict) and isinstance(new, dict)):
        return None if _is_same(old, new) else path or "the study"
    found = (_difference(old.get(k), new.get(k), f"{path}.{k}".lstrip(".")) for k in old | new)
    return next(filter(None, found), None)


def _is_same(old: Any, new: Any) -> bool:
    """The last bits of a converted quantity depend on the version of the units' library."""
    if isinstance(old, float) and isinstance(new, float):
        return math.isclose(old, new, rel_tol=1e-12)
    if isinstance(old, list) and isinstance(new, list):
        return len(old) == len(new) and all(map(_is_same, old, new))
    return bool(old == new)


def _versions() -> dict[str, str]:
    versions = {"phreatic": __version__, "python": platform.python_version()}
    for name in _LIBRARIES:
        with suppress(metadata.PackageNotFoundError):
            versions[name] = metadata.version(name)
    return versions
