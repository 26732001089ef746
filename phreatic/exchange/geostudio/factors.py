"""SLOPE/W's partial factors.

Those on strength become the analysis's `partial_factors`. The others go into the values that they
multiply, as SLOPE/W factors the soil's weight, the water and the loads each on its own.
"""

from phreatic.errors import InputError
from phreatic.exchange.geostudio import settings
from phreatic.exchange.geostudio.nodes import Keys, Node, rounded
from phreatic.exchange.geostudio.project import Analysis

_ON_STRENGTH = {
    "EffectiveCohesion": "cohesion",
    "EffectiveTanPhi": "friction",
    "UndrainedStrength": "undrained",
}
# The keys that each of the others multiplies (1) or divides (−1).
_ON_VALUES = {
    "SoilWeight": (1, ["unit_weight", "saturated_unit_weight"]),
    "SeismicCoefficients": (1, ["kh", "kv"]),
    "CompressiveStrength": (-1, ["compressive_strength"]),
    "PulloutResistance": (-1, ["pullout_resistance", "perimeter"]),
    "StructuralCapacities": (-1, ["tensile_strength", "shear_force", "force"]),
}
_OTHERS = ("PermanentLoads", "VariableLoads", "ShearStrengthOther", "EarthResistance")


def apply_factors(analysis: Analysis, tables: list[Keys], soils: list[Keys], loads: Keys) -> None:
    """Change the analysis's tables, its materials and the model's tables of loads in place."""
    if (identity := analysis.stability.child("Control").text("DesignFactorID")) in ("", "0"):
        return
    chosen = analysis.project.root.where("DesignFactors/*", "ID", identity)
    if not chosen:
        raise InputError(f"its DesignFactorID is {identity}, which the file lacks")
    name = chosen.text("Name") or "partial factors"
    factors = {one.text("Key"): one.child("Entry") for one in chosen.each("Factors/*")}
    if not factors:
        raise InputError(f"its set of partial factors, {name!r}, is empty or is not understood")
    for key, entry in factors.items():
        analysis.findings.check(entry, settings.FACTOR, f"its factor on {key}")
    values = {key: _value(entry) for key, entry in factors.items()}
    for key in values.keys() - {*_ON_STRENGTH, *_ON_VALUES, *_OTHERS}:
        if values[key] != 1:
            analysis.findings.omit(f"{name!r} has a factor on {key}")
    strengths = _on_strengths(values, soils, analysis)
    for table in tables:
        table["partial_factors"] = {"name": name, **strengths}

    supports = [*loads.get("reinforcement", ()), *loads.get("piles", ())]
    for key, (power, keys) in _ON_VALUES.items():
        for table in (*tables, *soils, *supports):
            _multiply(table, keys, values.get(key, 1.0) ** power)
    weight = factors.get("SoilWeight")
    if weight and weight.number("Favorable", values["SoilWeight"]) != values["SoilWeight"]:
        uneven = f"{name!r} factors favourable and unfavourable soil weight differently"
        analysis.findings.omit(uneven, "all soil takes the unfavourable factor")
    for load in (*loads.get("loads", ()), *loads.get("line_loads", ())):
        action = load.setdefault("action", "permanent")
        _multiply(load, ["pressure", "force"], values.get(f"{action.title()}Loads", 1.0))
        analysis.findings.note(
            "its loads take the unfavourable factor, and are permanent unless the file says not"
        )
    analysis.findings.note(
        f"the factors of {name!r} on weights, loads and reinforcement are in the model's values, "
        "and its factor of safety is SLOPE/W's overdesign factor"
    )


def _value(entry: Node) -> float:
    """A strength's one factor is written as the favourable one."""
    if not 0.01 < (value := entry.number("Unfavorable", entry.number("Favorable", 1.0))) < 100:
        raise InputError(f"it has a partial factor of {value:g}")
    return value


def _on_strengths(values: dict[str, float], soils: list[Keys], analysis: Analysis) -> Keys:
    """The factor on the earth's resistance divides every strength."""
    own = {key: values.get(name, 1.0) for name, key in _ON_STRENGTH.items()}
    is_curved = any(soil.get("strength") in ("shear-normal", "hoek-brown") for soil in soils)
    usual = max(own["cohesion"], own["friction"])
    if is_curved and values.get("ShearStrengthOther", 1.0) != usual:
        curved = "it has a partial factor of its own for curved strength envelopes"
        analysis.findings.omit(curved, f"they are divided by {usual:g}")
    # SLOPE/W chooses the factor by a material's model, and phreatic by whether it has friction.
    is_cohesive = any(soil.get("friction_angle") == 0 and soil["cohesion"] for soil in soils)
    if is_cohesive and own["cohesion"] != own["undrained"]:
        cohesive = "it has partial factors, and a Mohr-Coulomb material with no friction"
        analysis.findings.omit(cohesive, "that material takes the factor on undrained strength")
    models = {material.text("SlopeModel") for material in analysis.materials.values()}
    is_tabulated = "HoekBrown" in models and any("strength_curve" in soil for soil in soils)
    if is_tabulated and values.get("CompressiveStrength", 1.0) != 1:
        rock = "it factors the compressive strength of a rock that is given by mb, s and a"
        analysis.findings.omit(rock)
    joined = {
        key: rounded(value * values.get("EarthResistance", 1.0)) for key, value in own.items()
    }
    if min(joined.values()) < 1:
        raise InputError("it has a partial factor below 1 on a strength")
    return {key: value for key, value in joined.items() if value != 1}


def _multiply(table: Keys, keys: list[str], factor: float) -> None:
    for key in keys:
        if isinstance(value := table.get(key), list):
            table[key] = [rounded(one * factor, 9) for one in value]
        elif value:
            table[key] = rounded(value * factor, 9)
