"""The water of a stability analysis: where its pore pressures and its ponds come from."""

from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, StrictBool, model_validator

from phreatic import units
from phreatic.errors import invalid
from phreatic.model.seepage import Casagrande
from phreatic.model.table import Table, by_shape
from phreatic.quantities import Coordinate, Measured, Profile, Time


class Pond(Table):
    """Level water on the ground between two x values, wherever the ground is below it.

    Example:
        >>> pool = phreatic.Pond(level=8, from_x=0, to_x=20)
        >>> phreatic.Water(line=[[0, 8], [60, 2]], ponds=[pool]).ponds
        (Pond(level=8.0, from_x=0.0, to_x=20.0),)
    """

    level: Coordinate
    """The elevation of the water."""
    from_x: Coordinate
    """Its left end."""
    to_x: Coordinate
    """Its right end."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.to_x <= self.from_x:
            raise invalid("to_x", message=f"must be greater than from_x, {self.from_x:g}")
        return self


def _spanning(readings: tuple[tuple[float, float, float], ...]) -> tuple[Any, ...]:
    seen = set()
    for x, y, _ in readings:
        if (x, y) in seen:
            raise ValueError(f"has two readings at ({x:g}, {y:g}); keep one")
        seen.add((x, y))
    offsets = [complex(x - readings[0][0], y - readings[0][1]) for x, y in seen]
    farthest = max(offsets, key=abs)
    if max(abs((offset / farthest).imag) for offset in offsets) < 1e-6:
        raise ValueError("all lie on one straight line, so they say nothing of the rest")
    return readings


_PondRule = Literal["pressure", "none"]
_Readings = Annotated[
    tuple[tuple[Coordinate, Coordinate, Annotated[float, Measured(units.STRESS)]], ...],
    Field(min_length=3, max_length=5000),
    AfterValidator(_spanning),
]
SOURCES = ("seepage", "line", "casagrande", "points")


class Water(Table):
    """Where pore pressures and standing water come from. With no key the slope is dry.

    Example:
        >>> phreatic.Water(seepage="flood", time="2 day").time
        172800.0
    """

    name: str | None = None
    """Tells this water from others in a list."""
    seepage: str | None = None
    """The name of a seepage analysis."""
    time: Time | None = None
    """One of a transient analysis's times. Without it, every one is tried."""
    line: Profile | None = None
    """A piezometric line."""
    casagrande: Casagrande | None = None
    """Casagrande's phreatic line."""
    phreatic_correction: StrictBool = False
    """Water flows parallel to the `line` or Casagrande's line, so the pressure head below it is
    multiplied by cos² of its slope."""
    points: _Readings | None = None
    """Readings of x, y and pore pressure, which a thin-plate spline joins."""
    ponds: (
        Annotated[
            _PondRule | tuple[Pond, ...],
            by_shape(lambda value: _PondRule if isinstance(value, str) else tuple[Pond, ...]),
        ]
        | None
    ) = None
    """The water on the ground: by default the pools of a seepage analysis's boundaries, all
    that is below a line, or none with `points`. "none" is for an artesian line. "pressure" takes
    any pore pressure at the ground for a pond's, as SLOPE/W does. A list gives the ponds."""

    @model_validator(mode="before")
    @classmethod
    def _expand_name(cls, given: Any) -> Any:
        return {"seepage": given} if isinstance(given, str) else given

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._one_of(*SOURCES, optional=True)
        if self.phreatic_correction and not (self.line or self.casagrande):
            raise invalid("phreatic_correction", message="needs a line, or casagrande")
        if self.time is not None:
            self._need("seepage", reason="time")
        if self.casagrande and self.casagrande.level is None:
            raise invalid("casagrande", "level", message="is missing")
        if self.ponds == "pressure" and not self._given(*SOURCES):
            raise invalid(
                "ponds", message='"pressure" needs a seepage analysis or a line, or points'
            )
        if isinstance(self.ponds, tuple):
            for left, right in pairwise(sorted(self.ponds, key=lambda pond: pond.from_x)):
                if right.from_x < left.to_x:
                    raise invalid("ponds", message=f"overlap at x = {right.from_x:g}")
        return self


def listed_ponds(water: Water) -> tuple[Pond, ...]:
    return water.ponds if isinstance(water.ponds, tuple) else ()
