"""SLOPE/W's anchors, nails, geosynthetics and piles, per unit width."""

import math

import shapely

from phreatic.errors import InputError
from phreatic.exchange.geostudio import settings
from phreatic.exchange.geostudio.nodes import Keys, Node, Point, rounded
from phreatic.exchange.geostudio.project import Analysis
from phreatic.section.section import Section


def reinforcement_of(node: Node, analysis: Analysis, section: Section) -> tuple[str, Keys]:
    """The model's table for a reinforcement line, and its keys."""
    findings = analysis.findings
    findings.check(node, settings.BAR, "a reinforcement line")
    product = analysis.project.find("Reinforcements/Reinforcement", node.text("Reinforcement"))
    kind, label = product.text("Type") or "Anchor", f"reinforcement {product.text('Name')!r}"
    if kind not in ("Anchor", "Nail", "Geosynthetic", "Pile"):
        raise InputError(f"{label} is of type {kind}")
    findings.check(product, settings.PRODUCT, label)
    ends = [analysis.data_point(node.text(f"Point{end}Id")) for end in "12"]
    ends = _from_the_face(ends, analysis, section)
    spacing = 1.0 if kind == "Geosynthetic" else _divisor(product, "Spacing")
    shear = product.number("ShearForce", product.number("Shear", 0.0))
    shear /= _divisor(product, "ShearReductionFactor")
    is_across = product.text("ShearOption").startswith("Perpendicular")
    if kind == "Pile":
        return _pile(ends, shear, spacing, is_across, product.flag("FofSDependent"))
    if shear and is_across:
        findings.omit(f"the shear of {label} acts across its bar", "it follows the slip surface")
    if product.number("ForceOrientation", 0.0):
        findings.omit(f"the force of {label} turns from its bar", "it acts along the bar")
    capacity = product.number("Tensile" if product.text("Tensile") else "TensileCapacity")
    strength = capacity / _divisor(product, "ReinforcementForceReductionFactor") / spacing
    keys = {"line": ends, "tensile_strength": rounded(strength), **_grip(product, kind, spacing)}
    if "perimeter" in keys and analysis.stability.each("Surcharges/*"):
        findings.note(f"its surcharges add nothing to the pullout resistance of {label}")
    if kind == "Anchor" and (free := math.dist(*ends) - product.number("BondLength")) > 0:
        keys["free_length"] = rounded(free)
    # Files with a TensileCapacity have no plate, and hold the head whatever the force.
    plate = product.number("PlateCapacity", 0.0 if product.text("Tensile") else capacity)
    if 0 < plate < capacity:
        findings.omit(f"{label} has a plate that is weaker than its bar", "it has no plate")
        plate = 0.0
    extras = {
        "shear_force": rounded(shear / spacing),
        "distributed": product.text("ForceDistribution") != "Concentrated",
        "passive": product.flag("FofSDependent"),
    }
    loose = {} if plate else {"fixed_at_face": False}
    return "reinforcement", keys | loose | {key: value for key, value in extras.items() if value}


def _from_the_face(ends: list[Point], analysis: Analysis, section: Section) -> list[Point]:
    """The head is the end that is out of the soil. If both or neither are, it is downslope."""
    ground, sign = shapely.LineString(section.ground), 1 if analysis.direction == "left" else -1

    def rank(end: Point) -> tuple[bool, float, float]:
        x, y = end
        is_inside = ground.distance(shapely.Point(end)) > section.tolerance
        return is_inside and bool(y < section.ground_level(x)), sign * x, -y

    return sorted(ends, key=rank)


def _pile(
    ends: list[Point], force: float, spacing: float, is_across: bool, is_passive: bool
) -> tuple[str, Keys]:
    """A force across the pile is that of `[[piles]]`. One along the slip surface is a dowel's."""
    passive = {"passive": True} if is_passive else {}
    if not is_across:
        dowel = {"tensile_strength": 0.0, "shear_force": rounded(force / spacing)}
        return "reinforcement", {"line": ends, **dowel, **passive}
    # SLOPE/W has no diameter, and a given force needs none.
    row = {"diameter": spacing, "spacing": spacing, "force": rounded(force)}
    return "piles", {"line": sorted(ends, key=lambda end: -end[1]), **row, **passive}


def _grip(product: Node, kind: str, spacing: float) -> Keys:
    """A bar's pullout resistance is a stress on its grout, or with no diameter is per length."""
    share = 1 / _divisor(product, "PulloutReductionFactor") / spacing
    diameter = 0.0 if kind == "Geosynthetic" else product.number("BondDiameter", 0.0)
    if not product.flag("CalculatedPulloutResistance"):
        resistance = product.number("PulloutResistance") * (math.pi * diameter or 1.0)
        return {"pullout_resistance": rounded(share * resistance)}
    faces = product.number("SurfaceAreaFactor", 2.0) if kind == "Geosynthetic" else 1.0
    perimeter = math.pi * diameter or faces
    return {
        "interface_friction_angle": product.number("InterfaceShearAngle", 0.0),
        "interface_adhesion": product.number("InterfaceAdhesion", 0.0),
        "perimeter": rounded(share * perimeter),
    }


def _divisor(product: Node, key: str) -> float:
    if (value := product.number(key, 1.0)) <= 0:
        raise InputError(f"reinforcement {product.text('Name')!r} has a {key} of {value:g}")
    return value
