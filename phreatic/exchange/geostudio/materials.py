"""A material's hydraulic and mechanical keys."""

import re
from typing import Any

import numpy as np

from phreatic.errors import InputError
from phreatic.exchange.geostudio.functions import curve_of, points_of
from phreatic.exchange.geostudio.nodes import Node, expression, rounded
from phreatic.exchange.geostudio.project import Analysis

Keys = dict[str, Any]

_HYDRAULIC = "KSat VolWC Beta KYXRatio KFnNum VolWCFnNum"
_READ = """UnitWeight DryWeight SlopeUseUnitWeightAboveWT CohesionPrime PhiPrime Cohesion
    (Unsat)?PhiB SlopeSuctionModel ResidualWCPercent .*WCFnNum CTopOfLayer CRateOfIncrease
    StrengthFnNum Drawdown(Cohesion|Phi)"""
# Those of stress analyses, and of strength models that are refused by name.
_INERT = """ResponseType Rf OCRatio ConsolLambda OCKappa InitVoidRatio YieldSurfaceShape
    LimitOfAnisotropy RateOfAnisotropyEvolution .*Modulus.* .*PoissonsRatio.* DilationAngle
    JointEffectiveCohesion IntactRockParam GeologicalStrengthIndex DisturbanceFactor
    MaxConfiningStress TauSigmaRatio"""
_WATER_CONTENTS = "Functions/Material/Hydraulic/VolWCFns/VolWCFn"
_STRENGTHS = "Functions/Material/StressStrain/StrengthFns/StrengthFn"


def hydraulic_keys(material: Node, analysis: Analysis) -> Keys:
    """Conductivity, storage and retention."""
    given, model = material.child("Hydraulic"), material.text("SeepModel")
    given.allow(_HYDRAULIC, _label(material))
    if model == "SatOnly":
        keys: Keys = {"conductivity": given.number("KSat"), "saturated_only": True}
        compressibility = given.number("Beta", 0.0)
    elif model == "SatUnsat":
        keys, compressibility = _unsaturated(given, analysis)
    else:
        raise InputError(f"{_label(material)} has the {model} hydraulic model")
    if compressibility:
        keys["specific_storage"] = rounded(compressibility * analysis.water_weight)
    if (ratio := given.number("KYXRatio", 1.0)) != 1:
        keys["anisotropy"] = ratio
    return keys


def _unsaturated(given: Node, analysis: Analysis) -> tuple[Keys, float]:
    find = analysis.project.find
    points = points_of(find("Functions/Material/Hydraulic/KFns/KFn", given.text("KFnNum")))
    saturated = points[0, 1]
    if saturated <= 0:
        raise InputError("a conductivity function starts at zero")
    retention = {"model": "table", "relative_conductivity": _rows(points / [1, saturated])}
    compressibility = 0.0
    if number := given.text("VolWCFnNum"):
        function = find(_WATER_CONTENTS, number)
        retention["water_content"] = _rows(points_of(function))
        compressibility = expression(function.text("Function"))[1].number("Beta", 0.0)
    return {"conductivity": rounded(saturated), "retention": retention}, compressibility


def mechanical_keys(material: Node, analysis: Analysis, top: float | None) -> Keys:
    """Weight and strength. `top` is the level of the region's top, if that is flat."""
    given, model = material.child("StressStrain"), material.text("SlopeModel")
    if model == "Bedrock":
        return {"strength": "impenetrable"}
    keys = _strength(material, analysis, top)
    given.allow(f"{_READ} {_INERT}", _label(material))
    match given.text("SlopeUseUnitWeightAboveWT"):
        case "" | "No" | "false":
            return {"unit_weight": rounded(given.number("UnitWeight"), 9), **keys}
        case "ConstantValue":
            above, below = (rounded(given.number(key), 9) for key in ("DryWeight", "UnitWeight"))
            return {"unit_weight": above, "saturated_unit_weight": below, **keys}
        case other:
            raise InputError(f"{_label(material)} takes its weight above the water by {other}")


def _strength(material: Node, analysis: Analysis, top: float | None) -> Keys:
    given = material.child("StressStrain")
    match material.text("SlopeModel"):
        case "MohrCoulomb":
            return {
                "cohesion": rounded(given.number("CohesionPrime", 0.0), 9),
                "friction_angle": given.number("PhiPrime", 0.0),
                **_suction(material, analysis),
            }
        case "UndrainedPhiZero":
            return {"strength": "undrained", "cohesion": rounded(given.number("Cohesion"), 9)}
        case "SFnDepth" if top is not None:
            return {
                "strength": "undrained",
                "cohesion": given.number("CTopOfLayer", 0.0),
                "cohesion_gradient": given.number("CRateOfIncrease", 0.0),
                "cohesion_datum": top,
            }
        case "SFnDepth":
            raise InputError(f"{_label(material)} gains strength below a top that is not level")
        case "ShearNormalFn":
            return {
                "strength": "shear-normal",
                "strength_curve": _strength_curve(material, analysis),
                **_suction(material, analysis),
            }
        case other:
            raise InputError(f"{_label(material)} has the {other} strength model")


def _strength_curve(material: Node, analysis: Analysis) -> list[list[float]]:
    number = material.child("StressStrain").text("StrengthFnNum")
    function = analysis.project.find(_STRENGTHS, number)
    label = f"function {function.text('Name')!r}"
    stress, strength = curve_of(function, analysis).T
    if stress[0] > 0 and expression(function.text("Function"))[1].number("SlopeBefore", 0):
        raise InputError(f"{label} is extrapolated; give it a point at no stress")
    analysis.notes.append(f"{label} follows its last segment beyond a stress of {stress[-1]:g}")
    kept = np.r_[0, stress[stress > 0]]
    return _rows(np.column_stack([kept, np.interp(kept, stress, strength)]))


def _suction(material: Node, analysis: Analysis) -> Keys:
    given = material.child("StressStrain")
    model = given.text("SlopeSuctionModel")
    if re.search("Function|VolWC|Fn", model):
        keys = given.keys()
        numbers = [given.text(key) for key in keys if key.endswith("WCFnNum")]
        number = numbers[0] if numbers else material.child("Hydraulic").text("VolWCFnNum")
        points = points_of(analysis.project.find(_WATER_CONTENTS, number))
        residual = given.number("ResidualWCPercent") * points[0, 1]
        if not 0 <= residual < points[0, 1]:
            raise InputError(f"{_label(material)} has an impossible residual water content")
        if points[-1, 1] < residual:
            cut = f"stops at its residual, {residual:.3g}, in seepage as well as in strength"
            analysis.notes.append(f"the water content of {_label(material)} {cut}")
        retention = {"model": "table", "water_content": _rows(_down_to(points, residual))}
        return {"suction_from_retention": True, "retention": retention}
    if not re.fullmatch("|None|.*PhiB.*|Constant.*", model):
        raise InputError(f"{_label(material)} has the {model} model of suction strength")
    angle = given.number("UnsatPhiB", given.number("PhiB", 0.0))
    return {"suction_friction_angle": angle} if angle and model != "None" else {}


def _down_to(points: np.ndarray, residual: float) -> np.ndarray:
    """A table's last water content is its residual one, so the curve is made to end there."""
    suction, content = points.T
    if content[-1] > residual:
        return np.vstack([points, [1e3 * suction[-1], residual]])
    logarithm = np.interp(residual, content[::-1], np.log(suction[::-1].clip(1e-9)))
    return np.vstack([points[content > residual], [np.exp(logarithm), residual]])


def _rows(points: np.ndarray) -> list[list[float]]:
    return [[rounded(x), rounded(y)] for x, y in points]


def _label(material: Node) -> str:
    return f"material {material.text('Name')!r}"
