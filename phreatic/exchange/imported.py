"""Turn another program's file into a model."""

import os
import textwrap
from dataclasses import dataclass, field
from pathlib import Path

from phreatic.errors import InputError
from phreatic.exchange.names import printable
from phreatic.files import check_free, write_text
from phreatic.model.model import Model


@dataclass(frozen=True)
class Imported:
    """A model made from another program's file, and how it differs from that file."""

    model: Model
    notes: list[str] = field(default_factory=list)
    """What was healed, assumed or not carried over."""
    left_out: dict[str, str] = field(default_factory=dict)
    """The reason for each analysis that the model lacks, by its name."""

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Write the model file, with the notes and the analyses left out as comments on top."""
        check_free(Path(path), overwrite=overwrite, remedy="pass overwrite=True")
        remarks = [f"Left out: {name}: {reason}" for name, reason in self.left_out.items()]
        remarks += [f"Note: {note}" for note in self.notes]
        comments = "".join(map(_comment, remarks))
        write_text(Path(path), f"{comments}\n{self.model.to_toml()}".lstrip())


def import_model(
    path: str | os.PathLike[str],
    *,
    drawing_unit: str | None = None,
    layers: str | list[str] | None = None,
    tolerance: float | None = None,
) -> Imported:
    """Read a GeoStudio project (.gsz) or a drawing (.dxf).

    The keywords are for drawings. `drawing_unit`, such as "mm" or "ft", replaces the drawing's own.
    Only `layers` are read, if any are named. Gaps and overshoots up to `tolerance`, in the model's
    m or ft, are healed.
    """
    source = Path(path)
    layers = [layers] if isinstance(layers, str) else layers
    try:
        if source.suffix.lower() == ".dxf":
            from phreatic.exchange.dxf.section import import_drawing

            return Imported(*import_drawing(source, drawing_unit, layers or [], tolerance))
        if source.suffix.lower() != ".gsz":
            fix = "save it as DXF" if source.suffix.lower() == ".dwg" else "give a .gsz or a .dxf"
            raise InputError(f"cannot be imported; {fix}")
        if drawing_unit or layers or tolerance is not None:
            raise InputError("a unit, layers and a tolerance apply only to drawings")
        from phreatic.exchange.geostudio.convert import convert
        from phreatic.exchange.geostudio.project import open_project

        with open_project(source) as project:
            conversion = convert(project)
        return Imported(conversion.model, conversion.notes, conversion.left_out)
    except InputError as error:
        raise InputError(*error.problems, source=str(path)) from None


def _comment(text: str) -> str:
    """Names come from the file, so nothing in them may end the comment."""
    return textwrap.fill(printable(text), 100, initial_indent="# ", subsequent_indent="#   ") + "\n"
