"""The one model that is open, and what each action does to it."""

import threading
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from phreatic.app import actions, starts
from phreatic.app.document import Document, discard_draft, drafts
from phreatic.app.drawing.scene import dragged
from phreatic.app.drawing.stroke import Stroke
from phreatic.app.drawing.tools import drawn
from phreatic.app.editing.changes import Change, changed, length_of
from phreatic.app.editing.renaming import Renaming
from phreatic.app.editing.rewriting import rewritten
from phreatic.app.editing.rows import read_rows
from phreatic.app.folder import Folder
from phreatic.app.pictures import Underlay
from phreatic.app.reading import Point, Reading
from phreatic.app.view import view_of
from phreatic.errors import InputError, Key
from phreatic.examples import example_titles
from phreatic.model.model import variants_of
from phreatic.section.section import outlines_of
from phreatic.units import METRE

_PICTURE_WIDTH = 100  # m, until it is scaled


class Session:
    """Its methods may be called from any thread."""

    def __init__(self, folder: Folder, model: Path | None = None) -> None:
        self.folder = folder
        self._document = Document(folder, folder.model_path(model)) if model else None
        self._lock = threading.RLock()
        self._read = lru_cache(maxsize=4)(Reading)
        self._seen: tuple[Reading, str] | None = None

    @property
    def document(self) -> Document:
        if self._document is None:
            raise InputError("no model is open")
        return self._document

    def act(self, action: actions.AnyAction) -> dict[str, Any]:
        """Do it, and give the new state. `focus` is the path of what was drawn."""
        with self._lock:
            focus = None
            if isinstance(action, actions.Open):
                self._document = self._opened(action)
            elif self._document is None:
                return {"view": None}
            elif isinstance(action, actions.Edit):
                focus = self._edit(action)
            else:
                self._manage(action)
            return {"view": view_of(self.document, partial(self._shown, action)), "focus": focus}

    def revision(self) -> int | None:
        """It changes whenever the page has something new to show."""
        with self._lock:
            if self._document is None:
                return None
            self.document.refresh()
            if self._seen and self._seen[0].stamp != self._seen[1]:  # a linked file was edited
                self._seen = None
                self.document.revision += 1
            return self.document.revision

    def choices(self) -> dict[str, Any]:
        """What a model can be opened or started from."""
        unsaved = list(drafts(self.folder))
        return {
            "folder": str(self.folder.root),
            "models": list(dict.fromkeys([*unsaved, *self.folder.files(".toml")])),
            "unsaved": unsaved,
            "imports": list(self.folder.files(*starts.IMPORTS)),
            "examples": example_titles(),
        }

    def discard(self, name: str) -> None:
        """Drop the unsaved changes of a model that is not open."""
        with self._lock:
            path = self.folder.model_path(name)
            if self._document and self._document.path == path:
                raise InputError(f"{name} is open; undo its changes, or open another model first")
            if not path.exists():
                Underlay(self.folder, path).remove()
            discard_draft(self.folder, path)

    def import_upload(self, name: str, data: bytes) -> None:
        document = starts.from_import(self.folder, name, data)
        with self._lock:
            self._document = document

    def lay_picture(self, data: bytes) -> None:
        with self._lock:
            system = self._reading(self.document.text, actions.Action()).system
            self.underlay.lay(data, _PICTURE_WIDTH * METRE[system])
            self.document.keep()

    @property
    def underlay(self) -> Underlay:
        return Underlay(self.folder, self.document.path)

    @property
    def report(self) -> Path:
        return self.folder.inside(self.folder.results_of(self.document.path) / "report.html")

    def points(self, text: str) -> list[Point]:
        """Typed or pasted coordinates, in the model's units."""
        with self._lock:
            system = self._reading(self.document.text, actions.Action()).system
        try:
            rows = read_rows(text, "polygon", system, self.folder.root)
            return [(length_of(x, system), length_of(y, system)) for x, y in rows]
        except ValueError as error:
            raise InputError(str(error)) from None

    def job(self, asked: actions.Solve) -> dict[str, Any]:
        """What a worker needs to solve the model as it is now."""
        with self._lock:
            place = {"path": str(self.document.path), "root": str(self.folder.root)}
            return {**asked.model_dump(), **place, "text": self.document.text}

    def _reading(self, text: str, action: actions.Action) -> Reading:
        asked = text, self.document.path, self.folder, action.variant, action.case
        # One with linked files is read afresh, since they may have changed.
        return Reading(*asked) if "file" in text else self._read(*asked)

    def _shown(self, action: actions.Action, text: str) -> Reading:
        reading = self._reading(text, action)
        self._seen = reading, reading.stamp
        return reading

    def _opened(self, action: actions.Open) -> Document:
        match action.do:
            case "blank":
                return starts.blank(self.folder)
            case "template":
                return starts.from_template(self.folder)
            case "example":
                return starts.from_example(self.folder, action.name)
            case "import":
                return starts.from_import(self.folder, action.name)
        return Document(self.folder, self.folder.model_path(action.name))

    def _manage(self, action: actions.AnyAction) -> None:
        document = self.document
        if action.do != "look" and action.revision < document.opened_at:
            raise InputError("another page has opened another model; this change was not made")
        match action:
            case actions.Type():
                document.retype(action.text.replace("\0", ""), action.revision, action.gesture)
            case actions.Save(name=None):
                document.save(overwrite=action.overwrite)
            case actions.Save(name=str(name)):
                self._save_as(name)
            case actions.ScalePicture():
                self.underlay.scale(action.pixels, action.known, stretched=action.stretched)
            case actions.Look(do="undo" | "redo"):
                document.step(1 if action.do == "redo" else -1)
            case actions.Look(do="revert"):
                document.revert()
            case actions.Look(do="remove-picture"):
                self.underlay.remove()

    def _save_as(self, name: str) -> None:
        """In the same folder, so that linked files are still found."""
        if not name.strip() or Path(name).name != name:
            raise InputError(f"{name!r} is not a file's name; the model stays in its folder")
        name = name if name.lower().endswith(".toml") else f"{name}.toml"
        old, picture = self.document.path, self.underlay
        self.document.save_as(self.folder.model_path(old.with_name(name)))
        if self.document.path != old:
            picture.copy_to(self.underlay)
            if not old.exists():
                picture.remove()

    def _edit(self, action: actions.Edit) -> Key | None:
        document = self.document
        if action.revision != document.revision:
            raise InputError("the model was changed elsewhere, so this change was not made")
        reading = self._reading(document.before(action.gesture), action)
        if not reading.is_toml:
            raise InputError("the TOML has an error; mend it or undo it first")
        if isinstance(action, actions.Rename):
            document.change(self._renamed(action, reading))
            return None
        changes = self._changes(action, reading)
        tables = changed(reading.tables, changes, reading.variant)
        document.change(rewritten(reading.text, tables), action.gesture)
        return changes[-1].path if isinstance(action, actions.Draw) else None

    def _renamed(self, action: actions.Rename, reading: Reading) -> str:
        """The check finds any use of the name that was missed, such as one in a linked table."""
        if reading.whole is None:
            raise InputError("mend the model's errors first, or rename it in the TOML")
        parts = variants_of(reading.whole).values()
        zones = {one.name for part in parts for one in outlines_of(part) if one.name}
        text = Renaming(*action.path, action.name.strip(), zones).applied_to(reading.text)
        if len(problems := self._reading(text, action).checked[0]) > len(reading.checked[0]):
            raise InputError("it is not renamed, as the model would have an error", *problems)
        return text

    def _changes(
        self, action: actions.Set | actions.Drag | actions.Draw, reading: Reading
    ) -> list[Change]:
        if isinstance(action, actions.Drag):
            return dragged(reading, action.path, action.to)
        if isinstance(action, actions.Draw):
            return drawn(action.tool, Stroke(reading, action.points, action.choice))
        if action.rows is None:
            return [Change(action.path, action.value)]
        key = ".".join(map(str, action.path))
        return [Change(action.path, read_rows(action.rows, key, reading.system, self.folder.root))]
