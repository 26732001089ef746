"""Permanent displacement in an earthquake, and the motions that cause it."""

import os
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from phreatic import units
from phreatic.errors import InputError, invalid
from phreatic.model.stability import listed
from phreatic.model.table import Analysis, Table, one_or_many
from phreatic.quantities import (
    Acceleration,
    Duration,
    Fraction,
    Magnitude,
    Measured,
    Pair,
    Positive,
    Share,
    Size,
    Speed,
    Strength,
    Time,
    increasing,
)

Method = Literal["makdisi-seed", "newmark", "bray-travasarou", "bray-macedo"]
Damping = Annotated[float, Measured(units.RATIO, least=0, below=0.6)]
Plasticity = Annotated[float, Measured(units.RATIO, least=0, most=200)]

_Rising = Field(min_length=2), AfterValidator(increasing)
Spectrum = Annotated[tuple[Annotated[tuple[Time, Acceleration], Pair], ...], *_Rising]
"""Rows of period and spectral acceleration at 5 % damping."""
SoilCurves = Annotated[tuple[tuple[Fraction, Fraction, Damping], ...], *_Rising]
"""Rows of shear strain, G/Gmax and damping, all as plain ratios."""
DepthCurve = Annotated[tuple[Annotated[tuple[Share, Positive], Pair], ...], *_Rising]
"""Rows of Y/H and kmax over the crest's acceleration."""
DisplacementCurve = Annotated[tuple[Annotated[tuple[Share, Duration], Pair], ...], *_Rising]
"""Rows of ky/kmax and U / (kmax g T0), which is in seconds."""


def _as_text(path: Any) -> Any:
    return os.fspath(path) if isinstance(path, os.PathLike) else path


class GroundMotion(Table):
    """A record of acceleration in g: a CSV or PEER AT2 `file`, or the values themselves.

    Example:
        >>> pulse = phreatic.GroundMotion(accelerations=[0, 1, 0], time_step=0.1, pga=0.3)
        >>> phreatic.design.response_spectrum(record=pulse, periods=[1]).pga
        0.3
    """

    file: Annotated[str, BeforeValidator(_as_text)] | None = None
    """A PEER AT2 file, or a table with the columns time and acceleration."""
    accelerations: tuple[Annotated[float, Measured(units.ACCELERATION)], ...] | None = None
    """The samples, at even steps."""
    time_step: Duration | None = None
    """Of `accelerations`."""
    scale: Positive | None = None
    """Multiplies every acceleration."""
    pga: Acceleration | None = None
    """Scale the record to this peak."""

    @model_validator(mode="before")
    @classmethod
    def _refuse_bare_name(cls, given: Any) -> Any:
        if isinstance(given, str | os.PathLike):
            raise InputError(f'expected a table; write {{ file = "{_as_text(given)}" }}')
        return given

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._one_of("file", "accelerations")
        self._one_of("scale", "pga", optional=True)
        if self.file is None:
            self._need("time_step", reason="a list of accelerations")
        else:
            self._refuse("time_step", reason="a file, which gives its own times")
        return self


class Displacement(Analysis):
    """The displacement of each load case of a stability analysis, from that case's own ky.

    Example:
        >>> slide = phreatic.Displacement(
        ...     stability="upstream", method="newmark", record={"file": "kobe.at2", "pga": 0.4}
        ... )
        >>> slide.record.pga
        0.4
    """

    stability: str
    """The name of the stability analysis."""
    earthquake: str | None = None
    """Take only this earthquake's cases: by default all of the analysis's."""
    method: Annotated[Method | tuple[Method, ...], one_or_many(Method)] = "makdisi-seed"
    """How the displacement is found. A list gives a result for each."""
    magnitude: Magnitude | None = None
    """Of the earthquake."""
    spectrum: Spectrum | None = None
    """Of the ground under the dam: rows of period and acceleration at 5 % damping."""
    record: GroundMotion | None = None
    """Of the ground under the dam. It gives the spectrum too."""
    shear_wave_velocity: Speed | None = None
    """Of the fill at small strain, averaged over the height."""
    period: Time | None = None
    """Of the sliding mass, for Bray's methods: by default 2.613 Y / Vs."""
    plasticity_index: Plasticity | None = None
    """With `mean_stress`, it gives Darendeli's curves. By default 0."""
    mean_stress: Strength | None = None
    """Effective, and typical of the fill."""
    soil_curves: SoilCurves | None = None
    """Instead of Darendeli's: rows of shear strain, G/Gmax and damping, as plain ratios."""
    depth_curve: DepthCurve | None = None
    """Your own rows of Y/H and kmax over the crest's acceleration."""
    displacement_curve: DisplacementCurve | None = None
    """Your own rows of ky/kmax and U / (kmax g T0)."""
    freeboard: Size | None = None
    """By default from the crest down to the case's highest water."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not methods_of(self):
            raise invalid("method", message="is an empty list")
        self._one_of("spectrum", "record")
        bray = [method for method in methods_of(self) if method.startswith("bray")]
        if "newmark" in methods_of(self):
            self._need("record", reason="newmark")
        if "makdisi-seed" in methods_of(self):
            self._need("shear_wave_velocity", reason="makdisi-seed")
            self._one_of("mean_stress", "soil_curves")
            self._one_of("plasticity_index", "soil_curves", optional=True)
            if self.displacement_curve is None:
                self._need("magnitude", reason="makdisi-seed")
        else:
            soil = ("plasticity_index", "mean_stress", "soil_curves")
            self._refuse(*soil, "depth_curve", "displacement_curve", reason="these methods")
        if bray:
            self._need("magnitude", reason=bray[0])
            if self.period is None:
                self._need("shear_wave_velocity", reason=f"with no period, {bray[0]}")
        else:
            self._refuse("period", reason="these methods")
        return self


def methods_of(settings: Displacement) -> tuple[Method, ...]:
    return tuple(dict.fromkeys(listed(settings.method)))
