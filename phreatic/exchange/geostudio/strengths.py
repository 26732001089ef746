"""SLOPE/W's strength models as a material's keys."""

import numpy as np
import shapely

from phreatic import units
from phreatic.errors import InputError
from phreatic.exchange.geostudio.functions import curve_of, label_of, rows_of
from phreatic.exchange.geostudio.hydraulics import material_label
from phreatic.exchange.geostudio.nodes import Keys, Node, expression, rounded
from phreatic.exchange.geostudio.project import Analysis

FUNCTIONS = "Functions/Material/StressStrain"

_HIGH_STRENGTH = 1e4  # kPa, as of concrete


def strength_keys(material: Node, analysis: Analysis, layer: shapely.Geometry) -> Keys:
    """A model that cannot be carried over is an omission, if the material has a c′ or φ′ too."""
    given, label = material.child("StressStrain"), material_label(material)
    model = material.text("SlopeModel")
    try:
        keys = _strength(model, given, analysis, layer)
    except InputError as error:
        reason = f"{label} has the {model} strength model, and {error}"
        if model == "MohrCoulomb" or not any((keys := _mohr_coulomb(given)).values()):
            raise InputError(reason) from None
        instead = "it is Mohr-Coulomb, with c′ = {cohesion:g} and φ′ = {friction_angle:g}"
        analysis.findings.omit(reason, instead.format(**keys))
    if given.text("ShearAnisoFnNum") not in ("", "0"):
        try:
            keys = _modified(model, keys, given, analysis)
        except InputError as error:
            reason = f"{label} has an anisotropy function (ShearAnisoFnNum), and {error}"
            analysis.findings.omit(reason, "its strength is the same at every angle")
    return keys


def _strength(model: str, given: Node, analysis: Analysis, layer: shapely.Geometry) -> Keys:
    match model:
        case "MohrCoulomb" | "MohrCoulombSpatial":
            return _mohr_coulomb(given)
        case "UndrainedPhiZero":
            return {"strength": "undrained", "cohesion": rounded(given.number("Cohesion"), 9)}
        case "SFnDepth":
            return _rising(given, given.number("CTopOfLayer", 0.0), _top(layer))
        case "SFnDatum":
            return _rising(given, given.number("CDatum", 0.0), given.number("DatumElev", 0.0))
        case "ShearNormalFn":
            return {"strength": "shear-normal", "strength_curve": _curve(given, analysis)}
        case "SHANSEP" | "SFnOverburden":
            return _shansep(given, analysis)
        case "HoekBrown":
            return _hoek_brown(given)
        case "AnisotropicFn":
            return _anisotropic(given, analysis)
        case "HighStrength":
            strength = _HIGH_STRENGTH * units.conversion(
                "kPa", units.STRESS, analysis.project.units
            )
            analysis.findings.note("a high-strength material has a cohesion of 10 MPa")
            return {"strength": "undrained", "cohesion": rounded(strength)}
    raise InputError("that has no counterpart")


def _mohr_coulomb(given: Node) -> Keys:
    cohesion = rounded(given.number("CohesionPrime", 0.0), 9)
    return {"cohesion": cohesion, "friction_angle": given.number("PhiPrime", 0.0)}


def _rising(given: Node, cohesion: float, datum: float | str) -> Keys:
    most = given.number("CMaximum", 0.0)
    return {
        "strength": "undrained",
        "cohesion": cohesion,
        "cohesion_gradient": given.number("CRateOfIncrease", 0.0),
        "cohesion_datum": datum,
        **({"maximum_strength": most} if most else {}),
    }


def _top(layer: shapely.Geometry) -> float | str:
    """The elevation of the layer's top, if that is level all the way across."""
    top: float = layer.bounds[3]
    for piece in shapely.get_parts(layer):
        left, _, right, _ = piece.bounds
        level = shapely.LineString([(left, top), (right, top)])
        if not piece.buffer(1e-6 * (right - left)).covers(level):
            return "top"
    return top


def _curve(given: Node, analysis: Analysis) -> list[list[float]]:
    path = f"{FUNCTIONS}/StrengthFns/StrengthFn"
    function = analysis.project.find(path, given.text("StrengthFnNum"))
    label = label_of(function)
    stress, strength = curve_of(function, analysis).T
    if stress[0] > 0 and expression(function.text("Function"))[1].number("SlopeBefore", 0):
        raise InputError(f"{label} is extrapolated; give it a point at no stress")
    analysis.findings.note(f"{label} follows its last segment beyond a stress of {stress[-1]:g}")
    kept = np.r_[0, stress[stress > 0]]
    return rows_of(np.column_stack([kept, np.interp(kept, stress, strength)]))


def _shansep(given: Node, analysis: Analysis) -> Keys:
    keys: Keys = {"strength": "shansep"}
    match given.text("SlopeUndrainedStrengthModel"):
        case "" | "Constant":
            keys["strength_ratio"] = given.number("TauSigmaRatio")
        case "Custom":
            keys["strength_ratio"] = given.number("NCUndrainedStrengthRatio")
            keys["ocr"] = _ocr(given, analysis)
            keys["ocr_exponent"] = given.number("SHANSEPExponent")
        case other:
            raise InputError(f"its option {other} has no counterpart")
    if least := given.number(given.key_like("Min(imum)?Strength"), 0.0):
        keys["minimum_strength"] = least
    if analysis.stability.each("Surcharges/*"):
        adding = "its surcharges add to the overburden of a SHANSEP material"
        analysis.findings.omit(adding, "they add no strength")
    return keys


def _ocr(given: Node, analysis: Analysis) -> float:
    if not given.text("OCRFnNum"):
        return given.number("OCRatio", 0.0) or 1.0
    function = analysis.project.find("Functions/Material/Fn2Ds/Fn2D", given.text("OCRFnNum"))
    ratios = curve_of(function, analysis)[:, 1]
    least = rounded(ratios.min())
    if np.ptp(ratios) > 1e-9:
        varying = f"the OCR of {label_of(function)} varies with elevation"
        analysis.findings.omit(varying, f"its least value, {least:g}, holds throughout")
    return least


def _hoek_brown(given: Node) -> Keys:
    intact = given.number("UniaxialCompressiveStrength")
    if given.flag("IsHoekBrownDerivedCalc") or not given.text("HoekBrownMB"):
        return {
            "strength": "hoek-brown",
            "compressive_strength": intact,
            "gsi": given.number("GeologicalStrengthIndex"),
            "mi": given.number("IntactRockParam", 10.0),
            "disturbance": given.number("DisturbanceFactor", 0.0),
        }
    # These three need not belong to any GSI, so the envelope is tabulated by Balmer's equations.
    mb, s, a = (given.number(f"HoekBrown{key}", 0.5 * (key == "A")) for key in ("MB", "S", "A"))
    if not (intact > 0 and mb > 1e-9 and 0 <= s <= 1 and 0 < a < 1):
        raise InputError("its parameters are impossible")
    base = np.geomspace(1e-3 * s + 1e-12, s + mb, 120)
    minor, rate = intact * (base - s) / mb, 1 + a * mb * base ** (a - 1)
    radius = intact * base**a / (1 + rate)
    stress, strength = minor + radius, radius * np.sqrt(rate)
    kept = np.r_[0, stress[stress > 0]]
    curve = np.column_stack([kept, np.interp(kept, stress, strength)])
    return {"strength": "shear-normal", "strength_curve": rows_of(curve)}


def _anisotropic(given: Node, analysis: Analysis) -> Keys:
    """One function multiplies c′, and another φ′ itself."""
    curves = [_by_angle(given.text(f"{name}AnisoFnNum"), analysis) for name in ("C", "Phi")]
    angles = np.union1d(curves[0][:, 0], curves[1][:, 0])
    values = zip(_mohr_coulomb(given).values(), curves, strict=True)
    columns = [value * np.interp(angles, *curve.T) for value, curve in values]
    rows = rows_of(np.column_stack([angles, *columns]))
    return {"strength": "anisotropic", "strength_by_angle": rows}


def _modified(model: str, keys: Keys, given: Node, analysis: Analysis) -> Keys:
    """The function multiplies the whole shear strength."""
    if model not in ("MohrCoulomb", "UndrainedPhiZero"):
        raise InputError(f"the {model} model can have none")
    angles, factors = _by_angle(given.text("ShearAnisoFnNum"), analysis).T
    friction = np.arctan(factors * np.tan(np.radians(keys.get("friction_angle", 0.0))))
    rows = np.column_stack([angles, factors * keys["cohesion"], np.degrees(friction)])
    return {"strength": "anisotropic", "strength_by_angle": rows_of(rows)}


def _by_angle(number: str, analysis: Analysis) -> np.ndarray:
    """(n, 2) base angles and factors. SLOPE/W's angle is negative at the scarp, unlike ours."""
    curve = np.array([[0.0, 1.0]])
    if number not in ("", "0"):
        function = analysis.project.find(f"{FUNCTIONS}/AnisoFns/AnisoFn", number)
        curve = curve_of(function, analysis)[::-1] * [-1, 1]
    angles = np.union1d(curve[:, 0].clip(-90, 90).round(4), [-90, 90])
    return np.column_stack([angles + 0.0, np.interp(angles, *curve.T)])
