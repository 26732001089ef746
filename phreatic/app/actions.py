"""What the page may ask of the session. Each is one JSON object, told apart by `do`."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, StrictInt, StrictStr, TypeAdapter

_Coordinate = Annotated[float, Field(gt=-1e15, lt=1e15)]
_Point = tuple[_Coordinate, _Coordinate]
_Pair = Annotated[list[_Point], Field(min_length=2, max_length=2)]
_Path = Annotated[tuple[StrictInt | StrictStr, ...], Field(min_length=1, max_length=32)]


class Action(BaseModel):
    """Every action says what the page was showing."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    revision: int = 0
    variant: str = ""
    case: str = ""
    gesture: str | None = None
    """Edits with the same one are undone together, and each starts from before the first."""


class Look(Action):
    do: Literal["look", "undo", "redo", "revert", "remove-picture"]


class Open(Action):
    do: Literal["open", "blank", "template", "example", "import"]
    name: str = ""


class Save(Action):
    do: Literal["save"]
    name: str | None = None
    overwrite: bool = False


class Type(Action):
    do: Literal["type"]
    text: str


class Set(Action):
    """A value, or `rows` to be read as one. With neither, the key is removed."""

    do: Literal["set"]
    path: _Path
    value: Any = None
    rows: str | None = None


class Rename(Action):
    do: Literal["rename"]
    path: tuple[str, str]
    name: str


class Drag(Action):
    do: Literal["drag"]
    path: _Path
    to: _Point


class Draw(Action):
    do: Literal["draw"]
    tool: str
    points: Annotated[list[_Point], Field(max_length=20_000)] = []
    choice: str = ""


class ScalePicture(Action):
    do: Literal["scale-picture"]
    pixels: _Pair
    known: _Pair
    stretched: bool = False


class Solve(Action):
    """The case that is shown, at one `step` of its times; every case; or the report."""

    do: Literal["case", "all", "report"]
    step: Annotated[int, Field(ge=0)] | None = None


Edit = Set | Rename | Drag | Draw
AnyAction = Look | Open | Save | Type | Edit | ScalePicture
ACTION: TypeAdapter[AnyAction] = TypeAdapter(Annotated[AnyAction, Field(discriminator="do")])
