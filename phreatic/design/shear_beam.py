"""Makdisi and Seed's procedure: the crest's response, kmax by depth, and the displacement."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from phreatic.design.sheet import Sheet, calculation
from phreatic.design.spectrum import DesignMotion
from phreatic.errors import AnalysisError, InputError, invalid
from phreatic.model.displacement import (
    DepthCurve,
    DisplacementCurve,
    GroundMotion,
    Plasticity,
    SoilCurves,
    Spectrum,
)
from phreatic.quantities import Acceleration, Fraction, Magnitude, Size, Speed, Strength
from phreatic.results.calculation import Calculation
from phreatic.units import ACCELERATION, LENGTH, RATIO, TIME, VELOCITY, System

Soil = Callable[[float], tuple[float, float]]
"""G/Gmax and damping at a shear strain."""

# A triangular shear beam: the zeros βn of J0, and the crest factors 2 / (βn J1(βn)).
_ZEROS = (2.404826, 5.520078, 8.653728)
_CREST_FACTORS = (1.601975, -1.064799, 0.851399)
_MEAN_STRAIN = 0.277
PERIOD_FACTOR = 2 * math.pi / _ZEROS[0]

_ATMOSPHERE = {"si": 101.325, "us": 2116.217}
_GREATEST_STRAIN = 0.01
# HAZUS's bounds, in cm for each cycle and each g of kmax, at ky/kmax = 0.1 to 0.9.
_RATIOS = np.arange(1, 10) / 10
_BOUNDS = {
    "lower": (22.2, 11.4, 6.35, 3.19, 1.61, 0.796, 0.320, 0.101, 0.023),
    "upper": (39.6, 18.9, 10.6, 5.27, 2.62, 1.30, 0.599, 0.214, 0.050),
}


@calculation(
    "Displacement by the Makdisi-Seed procedure",
    "The crest's response is that of a triangular shear beam in three modes.",
    yield_coefficient="ky",
    depth_ratio="Y/H",
    height="H",
    shear_wave_velocity="Vs0",
    magnitude="M",
    strain_ratio="r",
)
def makdisi_seed(
    *,
    yield_coefficient: Acceleration,
    depth_ratio: Fraction,
    height: Size,
    shear_wave_velocity: Speed,
    magnitude: Magnitude | None = None,
    spectrum: Spectrum | None = None,
    record: GroundMotion | None = None,
    mean_stress: Strength | None = None,
    plasticity_index: Plasticity | None = None,
    soil_curves: SoilCurves | None = None,
    strain_ratio: Fraction = 0.65,
    depth_curve: DepthCurve | None = None,
    displacement_curve: DisplacementCurve | None = None,
    limit: Size | None = None,
    units: System = "si",
) -> Calculation:
    """The displacement of a slide in a dam that amplifies the shaking.

    Makdisi and Seed's own charts are not built in. The result's `source` says what stood in.

    Args:
        yield_coefficient: ky, at which it starts to slide
        depth_ratio: Y/H, the slide's depth below the crest over the dam's height
        height: of the dam
        shear_wave_velocity: of the fill at small strain
        magnitude: of the earthquake
        spectrum: rows of period and spectral acceleration at 5 % damping
        record: instead of a spectrum, a `GroundMotion` or a table of its keys
        mean_stress: effective, in the fill. It gives Darendeli's curves
        plasticity_index: of the fill, for those curves: by default 0
        soil_curves: instead of those, rows of shear strain, G/Gmax and damping, as plain ratios
        strain_ratio: the effective strain over the greatest mean strain
        depth_curve: your own rows of Y/H and kmax over the crest's acceleration
        displacement_curve: your own rows of ky/kmax and U / (kmax g T0)
        limit: the greatest displacement that passes

    Returns:
        `crest_acceleration`, `kmax` and `displacement`.

    Example:
        >>> result = phreatic.design.makdisi_seed(
        ...     yield_coefficient=0.15, depth_ratio=0.5, height=45, shear_wave_velocity=300,
        ...     magnitude=7.5, mean_stress=300, spectrum=[[0, 0.2], [0.3, 0.5], [3, 0.1]],
        ... )
        >>> round(result.kmax, 2)
        0.63
    """
    sheet, shaking = Sheet(units), DesignMotion(spectrum, record)
    sheet.expect("height", height, 30 * sheet.metre, 61 * sheet.metre, "the method", LENGTH)
    sheet.sources.append(shaking.source)
    soil = _soil(sheet, soil_curves, mean_stress, plasticity_index)
    crest, period, strain = _respond(
        sheet, shaking, soil, height, shear_wave_velocity, strain_ratio
    )
    if soil_curves and strain > soil_curves[-1][0]:
        span = f"{soil_curves[0][0]:g} to {soil_curves[-1][0]:g}"
        raise AnalysisError(f"the strain {strain:.3g} is outside the soil_curves' range, {span}")
    sheet.expect("the strain", strain, 0, _GREATEST_STRAIN, "an equivalent-linear response")
    kmax = crest * _depth_factor(sheet, depth_ratio, depth_curve)
    sheet.step("kmax", "kmax = (kmax / ümax) ümax", kmax, ACCELERATION)
    ratio = sheet.step("yield_ratio", "ky / kmax", yield_coefficient / kmax)
    start = displacement_curve[0][0] if displacement_curve else _RATIOS[0]
    if displacement_curve:
        slide, formula = _by_curve(sheet, max(ratio, start), kmax, period, displacement_curve)
    else:
        slide, formula = _by_hazus(sheet, max(ratio, start), kmax, magnitude)
    if ratio >= start:
        sheet.result("displacement", formula, slide, LENGTH)
        sheet.judge("displacement", "<=", limit)
        return sheet.done()
    # Off the curve there is no number, but its end may already settle the verdict.
    least = f"{slide:.3g} {LENGTH.unit(units)}"
    reason = f"ky / kmax = {ratio:.3f} is outside the curve's range, {start:g} to 1"
    if limit is None or slide <= limit:
        raise AnalysisError(f"{reason}; the displacement is more than the {least} at its end")
    sheet.warnings.append(f"{reason}, so the curve is read at its end, which is too little")
    sheet.result("displacement", f"none, as it is more than the curve's end, {least}", None, LENGTH)
    sheet.result("least_displacement", f"{formula}, at the curve's end", slide, LENGTH)
    sheet.fail("displacement", "<=", limit)
    return sheet.done()


def _soil(
    sheet: Sheet, curves: SoilCurves | None, stress: float | None, plasticity: float | None
) -> Soil:
    if curves and stress is None and plasticity is None:
        sheet.sources.append("Modulus and damping are from the given soil_curves.")
        strains, moduli, dampings = np.array(curves).T
        at = partial(np.interp, xp=np.log(strains))
        return lambda g: (float(at(math.log(g), fp=moduli)), float(at(math.log(g), fp=dampings)))
    if curves or stress is None:
        raise InputError("give soil_curves, or else mean_stress and any plasticity_index")
    sheet.sources.append(
        "Modulus and damping are Darendeli's (2001; OCR 1, 1 Hz, 10 cycles), as Strata has them."
    )
    return partial(_darendeli, stress / _ATMOSPHERE[sheet.units], plasticity or 0.0)


def _darendeli(atmospheres: float, plasticity: float, strain: float) -> tuple[float, float]:
    reference = (0.0352 + 0.001 * plasticity) * atmospheres**0.3483 / 100
    x, a = max(strain / reference, 1e-4), 0.919
    modulus = 1 / (1 + x**a)
    hyperbolic = 100 / math.pi * (4 * (x - math.log1p(x)) * (1 + x) / x**2 - 2)
    masing = (
        (-1.1143 * a**2 + 1.8618 * a + 0.2523) * hyperbolic
        + (0.0805 * a**2 - 0.0710 * a - 0.0095) * hyperbolic**2
        + (-0.0005 * a**2 + 0.0002 * a + 0.0003) * hyperbolic**3
    )
    least = (0.8005 + 0.0129 * plasticity) * atmospheres**-0.2889
    return modulus, (least + (0.6329 - 0.00566 * math.log(10)) * modulus**0.1 * masing) / 100


def _respond(
    sheet: Sheet, shaking: DesignMotion, soil: Soil, height: float, velocity: float, ratio: float
) -> tuple[float, float, float]:
    """The crest's acceleration, the first period and the strain, once they agree with the soil."""
    strain, share, last, rows = 1e-7, 1.0, 0.0, []
    for _ in range(200):
        modulus, damping = soil(strain)
        speed = velocity * math.sqrt(modulus)
        period = PERIOD_FACTOR * height / speed
        first = shaking(period, damping)
        found = ratio * _MEAN_STRAIN * height * first * sheet.gravity / speed**2
        rows.append((strain, modulus, damping, period, first, found))
        change = math.log(found / strain)
        if abs(change) < 1e-4:
            break
        # A record's jagged spectrum can throw the plain iteration to and fro.
        share, last = share / 2 if change * last < 0 else share, change
        strain *= math.exp(share * change)
    else:
        raise AnalysisError("the strain does not settle: the soil softens without limit")
    columns = {"assumed_strain": RATIO, "modulus_ratio": RATIO, "damping": RATIO, "period": TIME}
    sheet.table("iterations", rows, **columns, acceleration=ACCELERATION, strain=RATIO)
    sheet.step("strain", "γ = r 0.277 H Sa(T1) g / Vs², iterated", strain)
    sheet.step("modulus_ratio", "G / Gmax, at γ", modulus)
    sheet.step("damping", "at γ", damping)
    sheet.step("softened_velocity", "Vs = Vs0 √(G / Gmax)", speed, VELOCITY)
    parts = []
    for mode, (zero, factor) in enumerate(zip(_ZEROS, _CREST_FACTORS, strict=True), 1):
        own = 2 * math.pi * height / (zero * speed)
        sheet.step(f"period_{mode}", f"T{mode} = {2 * math.pi / zero:.3f} H / Vs", own, TIME)
        spectral = shaking(own, damping)
        parts.append(factor * sheet.step(f"spectral_{mode}", f"Sa{mode}", spectral, ACCELERATION))
    formula = "ümax = √((1.602 Sa1)² + (1.065 Sa2)² + (0.851 Sa3)²)"
    crest = sheet.step("crest_acceleration", formula, math.hypot(*parts), ACCELERATION)
    return crest, period, strain


def _depth_factor(sheet: Sheet, depth: float, curve: DepthCurve | None) -> float:
    if curve is None:
        sheet.sources.append("kmax by depth is the first mode's, and not Makdisi and Seed's curve.")
        formula, x = "kmax / ümax = 2 J1(2.405 Y/H) / (2.405 Y/H)", _ZEROS[0] * depth
        # Its power series, since importing scipy.special would take longer than the whole method.
        terms = ((-x * x / 4) ** k / math.factorial(k) ** 2 / (k + 1) for k in range(14))
        return sheet.step("depth_factor", formula, sum(terms))
    if not curve[0][0] <= depth <= curve[-1][0]:
        span = f"{curve[0][0]:g} to {curve[-1][0]:g}"
        raise AnalysisError(f"Y/H {depth:.3g} is outside the depth_curve's range, {span}")
    sheet.sources.append("kmax by depth is from the given depth_curve.")
    factor = float(np.interp(depth, *np.array(curve).T))
    return sheet.step("depth_factor", "kmax / ümax, from the curve", factor)


def _by_curve(
    sheet: Sheet, ratio: float, kmax: float, period: float, curve: DisplacementCurve
) -> tuple[float, str]:
    sheet.sources.append("The displacement is from the given displacement_curve.")
    ratios, times = np.array(curve).T
    time = _read_off(ratio, ratios, times)
    sheet.step("normalized_displacement", "U / (kmax g T1), from the curve", time, TIME)
    return time * kmax * sheet.gravity * period, "U"


def _by_hazus(sheet: Sheet, ratio: float, kmax: float, m: float | None) -> tuple[float, str]:
    if m is None:
        raise invalid("magnitude", message="is missing; give it, or a displacement_curve")
    sheet.sources.append(
        "The displacement is the upper bound of HAZUS's reworking of their chart, as OpenSRA "
        "digitises it, and not the original chart."
    )
    sheet.expect("magnitude", m, 6.5, 8.25, "Makdisi and Seed's cases")
    cycles = 0.3419 * m**3 - 5.5214 * m**2 + 33.6154 * m - 70.7692
    if cycles <= 0:
        raise AnalysisError(f"HAZUS's fit gives no cycles at a magnitude as low as {m:g}")
    sheet.step("cycles", "n = 0.3419 M³ − 5.5214 M² + 33.6154 M − 70.7692", cycles)
    for name, factors in _BOUNDS.items():
        factor = _read_off(ratio, _RATIOS, np.array(factors)) * sheet.metre / 100
        sheet.step(f"{name}_factor", f"d, for a cycle, on the {name} curve", factor, LENGTH)
        slide = sheet.step(name, "d kmax n", factor * kmax * cycles, LENGTH)
    return slide, "the upper bound"


def _read_off(ratio: float, ratios: np.ndarray, values: np.ndarray) -> float:
    """Between rows in the logarithm, and from the last row straight to nothing at 1."""
    if ratio >= ratios[-1]:
        return float(values[-1] * (1 - ratio) / (1 - ratios[-1])) if ratio < 1 else 0.0
    return float(np.exp(np.interp(ratio, ratios, np.log(values))))
