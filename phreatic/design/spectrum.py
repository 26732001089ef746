"""The response spectrum of a ground motion."""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from phreatic.design.diagrams import Floats
from phreatic.design.records import samples_of
from phreatic.design.sheet import Sheet, calculation
from phreatic.errors import AnalysisError, InputError
from phreatic.model.displacement import Damping, GroundMotion, Spectrum
from phreatic.quantities import Time
from phreatic.results.calculation import Calculation
from phreatic.units import ACCELERATION, TIME, System

_STEPS_IN_A_PERIOD = 40
_MOST_SUBSTEPS = 20
_LONGEST_PERIOD = 1e6  # time steps


class DesignMotion:
    """Spectral accelerations from a record, or from a spectrum at 5 % damping."""

    def __init__(self, spectrum: Spectrum | None, record: GroundMotion | None) -> None:
        if (spectrum is None) == (record is None):
            raise InputError("give one of spectrum, record")
        self._spectrum = np.array(spectrum or ())
        self._samples = record and samples_of(record)
        self.source = (
            "Spectral accelerations are computed from the record."
            if record
            else "Spectral accelerations are read from the given spectrum, times Eurocode 8's "
            "√(10 / (5 + damping in %)) ≥ 0.55, which fades out from its peak to a period of 0."
        )

    @property
    def peak(self) -> float | None:
        """The peak ground acceleration, unless the spectrum leaves it out."""
        return self(0) if self._samples or self._spectrum[0, 0] == 0 else None

    def __call__(self, period: float, damping: float = 0.05) -> float:
        if self._samples:
            return _oscillate(*self._samples, period, damping)
        periods, values = self._spectrum.T
        if not periods[0] <= period <= periods[-1]:
            span = f"{periods[0]:g} to {periods[-1]:g} s"
            raise AnalysisError(f"a period of {period:.3g} s is outside the spectrum's {span}")
        correction = max(math.sqrt(10 / (5 + 100 * damping)), 0.55)
        # A rigid body has no damping to correct, so the correction grows up to the peak.
        corrected = np.interp(periods, (0, periods[values.argmax()] or 1e-9), (1, correction))
        return float(np.interp(period, periods, values * corrected))


@calculation("Response spectrum", "A linear oscillator, integrated exactly between samples.")
def response_spectrum(
    *,
    record: GroundMotion,
    periods: Annotated[tuple[Time, ...], Field(min_length=1)],
    damping: Damping = 0.05,
    units: System = "si",
) -> Calculation:
    """The response spectrum of a ground motion.

    Args:
        record: a `GroundMotion`, or a table of its keys
        periods: of the oscillators
        damping: as a share of critical

    Returns:
        `pga`, and the table "spectrum" of pseudo-acceleration in g at each period.

    Example:
        >>> pulse = {"accelerations": [0, 0.3, 0], "time_step": 0.1}
        >>> phreatic.design.response_spectrum(record=pulse, periods=[0.2, 1]).pga
        0.3
    """
    sheet, shaking = Sheet(units), DesignMotion(None, record)
    sheet.result("pga", "the record's peak", shaking(0), ACCELERATION)
    rows = ((period, shaking(period, damping)) for period in periods)
    sheet.table("spectrum", rows, period=TIME, acceleration=ACCELERATION)
    return sheet.done()


def refined(values: Floats, parts: int) -> Floats:
    """Samples with each step cut into equal parts."""
    places = np.arange((len(values) - 1) * parts + 1) / parts
    return np.interp(places, np.arange(len(values)), values)


def _oscillate(step: float, values: Floats, period: float, damping: float) -> float:
    from scipy.signal import cont2discrete, lfilter

    if period < step / 2:
        return float(np.abs(values).max())
    if period > _LONGEST_PERIOD * step:
        raise AnalysisError(f"a period of {period:.3g} s is too long for the record's time step")
    parts = min(math.ceil(_STEPS_IN_A_PERIOD * step / period), _MOST_SUBSTEPS)
    # The greatest swing may come after the shaking stops.
    rest = np.zeros(min(math.ceil(period / step), 100_000))
    turn = 2 * math.pi / period * step / parts
    top, bottom, _ = cont2discrete(([turn**2], [1, 2 * damping * turn, turn**2]), 1, "foh")
    return float(np.abs(lfilter(top.ravel(), bottom, refined(np.r_[values, rest], parts))).max())
