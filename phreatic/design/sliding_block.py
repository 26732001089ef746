"""The displacement of a sliding mass: Newmark's block, and Bray's regressions."""

import math
from statistics import NormalDist

import numpy as np

from phreatic.design.diagrams import Floats
from phreatic.design.records import samples_of
from phreatic.design.sheet import Sheet, calculation
from phreatic.design.spectrum import refined
from phreatic.model.displacement import GroundMotion
from phreatic.quantities import Acceleration, Magnitude, Size, Time
from phreatic.results.calculation import Calculation
from phreatic.units import ACCELERATION, LENGTH, TIME, System

_SUBSTEPS = 10
_SYMBOLS = {
    "yield_coefficient": "ky",
    "period": "Ts",
    "spectral_acceleration": "Sa",
    "magnitude": "M",
}


@calculation(
    "Displacement by Newmark's block",
    "A rigid block that slides downhill only. The record is taken as the mass's own acceleration, "
    "with no amplification by the dam.",
    yield_coefficient="ky",
)
def newmark(
    *,
    yield_coefficient: Acceleration,
    record: GroundMotion,
    limit: Size | None = None,
    units: System = "si",
) -> Calculation:
    """The displacement of a rigid block that slides one way.

    Args:
        yield_coefficient: ky, at which it starts to slide
        record: a `GroundMotion`, or a table of its keys
        limit: the greatest displacement that passes

    Returns:
        `displacement`: the greater of `as_recorded` and `reversed`.

    Example:
        >>> pulse = {"accelerations": [0, 0.4, 0.4, 0, 0, 0], "time_step": 0.2}
        >>> round(phreatic.design.newmark(yield_coefficient=0.2, record=pulse).displacement, 2)
        0.23
    """
    sheet = Sheet(units)
    step, values = samples_of(record)
    sheet.step("pga", "the record's peak", float(np.abs(values).max()), ACCELERATION)
    sheet.step("duration", f"{len(values)} samples", step * (len(values) - 1), TIME)
    slides = [
        sheet.step(
            name,
            f"∫∫ ({symbol} − ky) g dt dt, while the block moves",
            _slide(step, sign * values, yield_coefficient) * sheet.gravity,
            LENGTH,
        )
        for name, symbol, sign in (("as_recorded", "a", 1), ("reversed", "−a", -1))
    ]
    sheet.result("displacement", "the greater of the two", max(slides), LENGTH)
    sheet.judge("displacement", "<=", limit)
    return sheet.done()


def _slide(step: float, values: Floats, ky: float) -> float:
    """In g s². The block's speed is the rise of ∫(a − ky) dt over its lowest value so far."""
    step, excess = step / _SUBSTEPS, refined(values, _SUBSTEPS) - ky
    impulse = np.r_[0, np.cumsum(excess[1:] + excess[:-1]) * step / 2]
    speed = impulse - np.minimum.accumulate(impulse)
    coasting = speed[-1] ** 2 / (2 * ky)
    return float((speed.sum() - speed[-1] / 2) * step + coasting)


@calculation(
    "Displacement by Bray and Travasarou",
    "Bray and Travasarou (2007), second-hand from SLAMMER and pyGEEMs.",
    **_SYMBOLS,
)
def bray_travasarou(
    *,
    yield_coefficient: Acceleration,
    period: Time,
    spectral_acceleration: Acceleration,
    magnitude: Magnitude,
    limit: Size | None = None,
    units: System = "si",
) -> Calculation:
    """The displacement of a slide, by Bray and Travasarou (2007).

    Args:
        yield_coefficient: ky, at which it starts to slide
        period: initial, of the sliding mass
        spectral_acceleration: at 1.5 times that period
        magnitude: of the earthquake
        limit: the greatest displacement that passes

    Returns:
        The median `displacement`, and `lower` and `upper`, one standard deviation from it.

    Example:
        >>> result = phreatic.design.bray_travasarou(
        ...     yield_coefficient=0.14, period=0.33, spectral_acceleration=0.94, magnitude=6.9
        ... )
        >>> round(result.displacement, 2)
        0.34
    """
    sheet = Sheet(units)
    _expect_data(sheet, yield_coefficient, period, spectral_acceleration)
    k, s = math.log(yield_coefficient), math.log(spectral_acceleration)
    a = -0.22 if period < 0.05 else -1.10
    log = sheet.step(
        "log_displacement",
        f"ln D = −{-a} − 2.83 ln ky − 0.333 (ln ky)² + 0.566 ln ky ln Sa + 3.04 ln Sa "
        "− 0.244 (ln Sa)² + 1.50 Ts + 0.278 (M − 7), in cm",
        (a - 2.83 * k - 0.333 * k**2 + 0.566 * k * s + 3.04 * s - 0.244 * s**2)
        + (1.5 * period + 0.278 * (magnitude - 7)),
    )
    z = -1.76 - 3.22 * k - 0.484 * period * k + 3.52 * s
    sheet.step("z", "−1.76 − 3.22 ln ky − 0.484 Ts ln ky + 3.52 ln Sa", z)
    return _lognormal(sheet, log, 0.66, z, limit)


@calculation(
    "Displacement by Bray and Macedo",
    "Bray and Macedo (2019) for shallow crustal earthquakes with no near-fault pulse, second-hand "
    "from OpenSRA.",
    **_SYMBOLS,
)
def bray_macedo(
    *,
    yield_coefficient: Acceleration,
    period: Time,
    spectral_acceleration: Acceleration,
    magnitude: Magnitude,
    limit: Size | None = None,
    units: System = "si",
) -> Calculation:
    """The displacement of a slide, by Bray and Macedo (2019).

    Args:
        yield_coefficient: ky, at which it starts to slide
        period: initial, of the sliding mass
        spectral_acceleration: at 1.3 times that period
        magnitude: of the earthquake
        limit: the greatest displacement that passes

    Returns:
        The median `displacement`, and `lower` and `upper`, one standard deviation from it.

    Example:
        >>> result = phreatic.design.bray_macedo(
        ...     yield_coefficient=0.14, period=0.33, spectral_acceleration=0.94, magnitude=6.9
        ... )
        >>> round(result.displacement, 2)
        0.19
    """
    sheet = Sheet(units)
    _expect_data(sheet, yield_coefficient, period, spectral_acceleration)
    k, s, t = math.log(yield_coefficient), math.log(spectral_acceleration), period
    if t >= 0.1:
        a, terms = -5.981 + 3.223 * t - 0.945 * t**2, "−5.981 + 3.223 Ts − 0.945 Ts²"
    else:
        a, terms = -4.684 - 9.471 * t, "−4.684 − 9.471 Ts"
    log = sheet.step(
        "log_displacement",
        f"ln D = {terms} − 2.482 ln ky − 0.244 (ln ky)² + 0.344 ln ky ln Sa + 2.649 ln Sa "
        "− 0.090 (ln Sa)² + 0.603 M, in cm",
        a - 2.482 * k - 0.244 * k**2 + 0.344 * k * s + 2.649 * s - 0.09 * s**2 + 0.603 * magnitude,
    )
    if t <= 0.7:
        z = -2.48 - 2.97 * k - 0.12 * k**2 - 0.72 * t * k + 1.70 * t + 2.78 * s
        formula = "−2.48 − 2.97 ln ky − 0.12 (ln ky)² − 0.72 Ts ln ky + 1.70 Ts + 2.78 ln Sa"
    else:
        z = -3.42 - 4.93 * k - 0.30 * k**2 - 0.35 * t * k - 0.62 * t + 2.86 * s
        formula = "−3.42 − 4.93 ln ky − 0.30 (ln ky)² − 0.35 Ts ln ky − 0.62 Ts + 2.86 ln Sa"
    return _lognormal(sheet, log, 0.72, sheet.step("z", formula, z), limit)


def _expect_data(sheet: Sheet, ky: float, period: float, spectral: float) -> None:
    of = "ordinary use of Bray's regressions"
    sheet.expect("ky", ky, 0.02, 0.5, of)
    sheet.expect("Ts", period, 0, 2, of, TIME)
    sheet.expect("Sa", spectral, 0.002, 2.7, of, ACCELERATION)


def _lognormal(
    sheet: Sheet, log: float, sigma: float, z: float, limit: float | None
) -> Calculation:
    normal, median = NormalDist(), math.exp(log) * sheet.metre / 100
    moving = 1 - sheet.step("probability_of_none", "P0 = 1 − Φ(z)", 1 - normal.cdf(z))
    sheet.result("displacement", "D, the median if the mass moves", median, LENGTH)
    sheet.step("lower", f"D exp(−{sigma})", median * math.exp(-sigma), LENGTH)
    upper = sheet.step("upper", f"D exp({sigma})", median * math.exp(sigma), LENGTH)
    if limit:
        chance = moving * normal.cdf((log - math.log(100 * limit / sheet.metre)) / sigma)
        sheet.step("probability_over_limit", f"(1 − P0) Φ(ln(D / limit) / {sigma})", chance)
        if median <= limit < upper:
            sheet.warnings.append("the median passes, but one standard deviation more does not")
    sheet.judge("displacement", "<=", limit)
    return sheet.done()
