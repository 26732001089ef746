"""The text of one model file, with its history, its unsaved changes and its copy on the disk."""

import json
import shutil
import stat
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from phreatic.app.folder import PRIVATE, Folder
from phreatic.errors import InputError
from phreatic.files import read_bytes, read_text, replacing, write_text

_DRAFT = ".draft"
_MOST_UNDO = 500


class Document:
    """Every change is kept in a draft on the disk at once, until it is saved or undone.

    `text` is that of a model that has no file yet.
    """

    def __init__(self, folder: Folder, path: Path, text: str = "") -> None:
        self.folder, self.path = folder, path
        self.saved = self._on_disk()
        """The file's text when it was last seen, or None if there is no file."""
        self.conflict = False
        """The file was changed outside the app, and so was the text here."""
        self.notice = ""
        # From the clock, so that a page which outlives a document cannot take another for it.
        self.revision = self.opened_at = self._read_at = time.time_ns() // 1000
        self._history, self._at = [text if self.saved is None else self.saved], 0
        self._gesture: str | None = None
        self._restore()

    @property
    def text(self) -> str:
        return self._history[self._at]

    @property
    def is_saved(self) -> bool:
        return self.text == self.saved

    def can_step(self, step: int) -> bool:
        return 0 <= self._at + step < len(self._history)

    def before(self, gesture: str | None) -> str:
        """The text when a gesture, such as one drag, began."""
        return self._history[self._at - 1] if gesture and gesture == self._gesture else self.text

    def change(self, text: str, gesture: str | None = None) -> None:
        """The changes of one gesture are undone together."""
        if text == self.text:
            return
        if not gesture or gesture != self._gesture:
            self._at += 1
        self._history = [*self._history[: self._at], text][-_MOST_UNDO:]
        self._at, self._gesture = len(self._history) - 1, gesture
        self.keep()

    def retype(self, text: str, seen: int, gesture: str | None) -> None:
        """Take text that was typed over revision `seen`, even if the file has changed since."""
        self.conflict |= seen < self._read_at
        self.change(text, gesture)

    def step(self, step: int) -> None:
        """Undo with -1, and redo with 1."""
        if self.can_step(step):
            self._at, self._gesture = self._at + step, None
            self.keep()

    def refresh(self) -> None:
        """Follow an edit from outside, unless that would replace unsaved changes."""
        try:
            found = self._on_disk()
        except InputError:  # another program is writing it
            return
        if found == self.saved:
            return
        had_changes, self.saved = self.conflict or not self.is_saved, found
        if found is not None and not had_changes:
            self.revert()
            self.notice = f"{self.path.name} was changed outside the app, and is read again."
        else:
            self.conflict = found is not None
            self.keep()

    def revert(self) -> None:
        """Go back to the file's text. It can be undone."""
        self.conflict = False
        self.change(self.text if self.saved is None else self.saved)
        self.keep()
        self._read_at = self.revision

    def save(self, *, overwrite: bool = False) -> None:
        """Write the file. What `overwrite` replaces can be had back by undoing."""
        self._check_replaceable()
        self.refresh()
        if self.conflict and not overwrite:
            raise InputError(f"{self.path.name} was changed outside the app; choose which to keep")
        text = self.text
        if self.conflict and self.saved is not None:
            self.change(self.saved)
            self.change(text)
        path = self.folder.model_path(self.path)
        ending = "\r\n" if path.exists() and b"\r\n" in read_bytes(path) else "\n"
        with replacing(path) as draft:
            draft.write_text(text, encoding="utf-8", newline=ending)
            if path.exists():
                shutil.copymode(path, draft)
        self.saved, self.conflict, self._gesture = self._on_disk(), False, None
        self._history[self._at] = self.saved or ""
        self.keep()

    def save_as(self, path: Path) -> None:
        if path != self.path:
            if is_taken(self.folder, path):
                raise InputError(f"{path.name} exists; choose another name")
            write_text(path, self.text)
            discard_draft(self.folder, self.path)
            self.path, self.saved, self.conflict = path, self.text, False
        self.save()

    def _check_replaceable(self) -> None:
        """Not a file that is protected, nor one whose text Undo could not bring back."""
        try:
            if self._on_disk() is not None and not self.path.stat().st_mode & stat.S_IWUSR:
                raise InputError(f"{self.path.name} is read-only")
        except InputError as error:
            raise InputError(f"{error}. It is not replaced; use Save as") from None

    def _on_disk(self) -> str | None:
        return read_text(self.folder.model_path(self.path)) if self.path.exists() else None

    def keep(self) -> None:
        """Count a change, and write the draft if there is anything to lose."""
        self.revision += 1
        self.conflict &= not self.is_saved
        name = self.folder.name_of(self.path)
        draft = {"name": name, "text": self.text, "saved": self.saved, "conflict": self.conflict}
        try:
            if self.is_saved:
                discard_draft(self.folder, self.path)
            else:
                write_text(self.folder.companion(self.path, _DRAFT), json.dumps(draft))
        except OSError as error:
            self.notice = f"Unsaved changes cannot be kept on the disk: {error.strerror}."

    def _restore(self) -> None:
        with suppress(OSError, ValueError, LookupError, TypeError):
            draft = json.loads(self.folder.companion(self.path, _DRAFT).read_bytes())
            if draft["text"] != self.saved:
                moved_on = draft["conflict"] or draft["saved"] != self.saved
                self.conflict = self.saved is not None and moved_on
                self.change(str(draft["text"]))
                self.notice = "Your unsaved changes are restored."


def drafts(folder: Folder) -> Iterator[str]:
    """The names of the models that have unsaved changes."""
    for path in sorted(folder.inside(PRIVATE).glob(f"*{_DRAFT}")):
        with suppress(OSError, ValueError, LookupError, TypeError):
            yield str(json.loads(folder.inside(path).read_bytes())["name"])


def discard_draft(folder: Folder, path: Path) -> None:
    folder.companion(path, _DRAFT).unlink(missing_ok=True)
    with suppress(OSError):  # it holds something else
        folder.inside(PRIVATE).rmdir()


def is_taken(folder: Folder, path: Path) -> bool:
    return path.exists() or folder.companion(path, _DRAFT).exists()
