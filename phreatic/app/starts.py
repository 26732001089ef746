"""What a new model starts from: nothing, the template, an example or another program's file."""

import tempfile
from itertools import count
from pathlib import Path

from phreatic.app.document import Document, is_taken
from phreatic.app.folder import Folder
from phreatic.errors import InputError
from phreatic.examples import example_path
from phreatic.exchange.imported import Imported, import_model
from phreatic.files import file_stems, read_text

MOST_IMPORT_BYTES = 100_000_000
IMPORTS = (".gsz", ".dxf")

_BLANK = "format = 1\n"
TEMPLATE = """\
# Invented values. Replace them with your own.
format = 1
title = "Embankment"

[materials.shell]
unit_weight = 20
cohesion = 5
friction_angle = 35
conductivity = 1e-5

[materials.core]
unit_weight = 19
cohesion = 15
friction_angle = 25
conductivity = 1e-7

[materials.foundation]
unit_weight = 19
cohesion = 10
friction_angle = 28
conductivity = 1e-6

[embankment]
material = "shell"
crest_level = 15
crest_width = 8
upstream_slope = "1:3"
downstream_slope = "1:2.5"
core = { material = "core", top_width = 4, upstream_slope = 0.3, downstream_slope = 0.3 }
foundation = [{ material = "foundation", thickness = 8 }]

[seepage.full]
pool = 12.5

[stability.downstream]
water = "full"
face = "downstream"
required_factor = 1.5
"""


def blank(folder: Folder) -> Document:
    return _new(folder, "section", _BLANK)


def from_template(folder: Folder) -> Document:
    return _new(folder, "dam", TEMPLATE)


def from_example(folder: Folder, name: str) -> Document:
    return _new(folder, name, read_text(example_path(name)))


def from_import(folder: Folder, name: str, data: bytes | None = None) -> Document:
    """Import an upload, or with no `data` the folder's own file of this name."""
    if (suffix := Path(name).suffix.lower()) not in IMPORTS:
        raise InputError(f"{name} cannot be imported; give a .gsz or a .dxf")
    (stem,) = file_stems([Path(name).stem]).values()
    with tempfile.TemporaryDirectory(prefix=".phreatic-", dir=folder.root) as scratch:
        source = folder.inside(name) if data is None else Path(scratch, stem + suffix)
        if data is not None:
            source.write_bytes(data)
        try:
            imported = import_model(source)
        except InputError as error:
            raise InputError(*error.problems, source=name) from None
        imported.save(model := Path(scratch, "model.toml"))
        document = _new(folder, stem, read_text(model))
    document.notice = _notice_of(imported)
    return document


def _notice_of(imported: Imported) -> str:
    told = []
    if imported.left_out:
        told.append(f"These analyses are left out: {', '.join(imported.left_out)}.")
    if imported.studies:
        names = ", ".join(imported.studies)
        told.append(f"The app has no studies; `phreatic import` writes those of {names}.")
    if imported.notes or imported.left_out:
        told.append("The import's notes are at the top of the TOML. Please read them.")
    return " ".join(told)


def _new(folder: Folder, stem: str, text: str) -> Document:
    names = (f"{stem}-{number}.toml" if number > 1 else f"{stem}.toml" for number in count(1))
    paths = map(folder.model_path, names)
    return Document(folder, next(path for path in paths if not is_taken(folder, path)), text)
