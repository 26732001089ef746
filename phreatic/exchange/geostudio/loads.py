"""SLOPE/W's surcharges, point loads, reinforcement and tension cracks."""

import math
from itertools import pairwise

import numpy as np
import shapely

from phreatic.errors import InputError
from phreatic.exchange.geostudio.materials import Keys
from phreatic.exchange.geostudio.nodes import Node, rounded
from phreatic.exchange.geostudio.project import Analysis
from phreatic.section.section import Section

_PRODUCT = """ID Name Color Type Spacing Bond(Length|Diameter) Tensile(Capacity)? PlateCapacity
    (Pullout|ReinforcementForce|Shear)ReductionFactor PulloutResistance ForceDistribution Shear
    ShearForce FofSDependent CalculatedPulloutResistance Interface(Adhesion|ShearAngle)
    SurfaceAreaFactor"""


def load_tables(analysis: Analysis, section: Section) -> Keys:
    """The model's `loads`, `line_loads` and `reinforcement`, where there are any."""
    each = analysis.stability.each
    fills = each("Surcharges/Surcharge")
    bars = each("ReinforcementLines/ReinforcementLine")
    tables = {
        "loads": [load for fill in fills for load in _surcharge(fill, analysis, section)],
        "line_loads": [_line_load(node, analysis) for node in each("LineLoadPoints/LineLoadPoint")],
        "reinforcement": [_reinforcement(node, analysis, section) for node in bars],
    }
    return {key: items for key, items in tables.items() if items}


def _surcharge(node: Node, analysis: Analysis, section: Section) -> list[Keys]:
    """A surcharge is a fill between its line and the ground, and its Pressure a unit weight."""
    node.allow("ID DataPoints Pressure Direction", "a surcharge")
    if (direction := node.text("Direction").lower() or "vertical") not in ("vertical", "normal"):
        raise InputError(f"a surcharge has the direction {direction}")
    top, loads = analysis.data_line(node), []
    stops = np.unique(np.r_[top[:, 0], section.ground[:, 0]].clip(*top[[0, -1], 0]))
    for left, right in pairwise(np.unique(stops.clip(*section.ground[[0, -1], 0])).tolist()):
        inner = left + (right - left) * np.array([1e-9, 1 - 1e-9])  # clear of vertical faces
        ground = section.ground_level(inner)
        depths = np.interp(inner, *top.T) - ground
        if depths.max() <= section.tolerance:
            continue
        cosine = math.cos(math.atan2(ground[1] - ground[0], right - left))
        if depths.min() < -section.tolerance:
            crossing = left + (right - left) * depths[0] / (depths[0] - depths[1])
            left, right = (left, crossing) if depths[0] > 0 else (crossing, right)
        # A load's pressure is per unit length of the ground, and a fill's weight of the plan.
        scale = node.number("Pressure", 0.0) * (cosine if direction == "vertical" else 1)
        first, last = (rounded(scale * round(max(depth, 0), 6)) for depth in depths)
        pressure = first if first == last else [first, last]
        loads.append({"from_x": left, "to_x": right, "pressure": pressure, "direction": direction})
    return loads


def _line_load(node: Node, analysis: Analysis) -> Keys:
    load, direction = node.child("LineLoad"), node.child("LineLoad/Direction")
    node.allow("ID LineLoad", "a point load")
    load.allow("Value Direction", "a point load")
    direction.allow("Plunge Trend", "a point load")
    plunge, trend = direction.number("Plunge", 90.0), direction.number("Trend", 0.0)
    if load.text("Direction") or (trend % 180 and plunge != 90):
        raise InputError("a point load has a direction that is not understood")
    angle = plunge - 180 if trend % 360 == 180 else -plunge
    if plunge != 90:
        analysis.notes.append(f"check that a point load acts at {angle:g}° anticlockwise from x")
    at = analysis.data_point(node.text("ID"))
    return {"at": at, "force": load.number("Value", 0.0), "angle": angle}


def _reinforcement(node: Node, analysis: Analysis, section: Section) -> Keys:
    node.allow("ID Reinforcement Point[12]Id OnGroundSurface", "a reinforcement line")
    product = analysis.project.find("Reinforcements/Reinforcement", node.text("Reinforcement"))
    kind, label = product.text("Type") or "Anchor", f"reinforcement {product.text('Name')!r}"
    if kind not in ("Anchor", "Nail", "Geosynthetic"):
        raise InputError(f"{label} is of type {kind}")
    product.allow(_PRODUCT, label)
    ends = [analysis.data_point(node.text(f"Point{end}Id")) for end in "12"]
    ends.sort(key=lambda end: shapely.LineString(section.ground).distance(shapely.Point(end)))
    spacing = 1.0 if kind == "Geosynthetic" else _divisor(product, "Spacing")
    capacity = product.number("Tensile" if product.text("Tensile") else "TensileCapacity")
    strength = capacity / _divisor(product, "ReinforcementForceReductionFactor") / spacing
    keys = {"line": ends, "tensile_strength": rounded(strength), **_grip(product, kind, spacing)}
    if kind == "Anchor" and (free := math.dist(*ends) - product.number("BondLength")) > 0:
        keys["free_length"] = rounded(free)
    # Files with a TensileCapacity have no plate, and hold the head whatever the force.
    plate = product.number("PlateCapacity", 0.0 if product.text("Tensile") else capacity)
    if 0 < plate < capacity:
        raise InputError(f"{label} has a plate that is weaker than its bar")
    shear = product.number("ShearForce", product.number("Shear", 0.0))
    extras = {
        "shear_force": rounded(shear / _divisor(product, "ShearReductionFactor") / spacing),
        "distributed": product.text("ForceDistribution") != "Concentrated",
        "passive": product.flag("FofSDependent"),
    }
    loose = {} if plate else {"fixed_at_face": False}
    return {**keys, **loose, **{key: value for key, value in extras.items() if value}}


def _grip(product: Node, kind: str, spacing: float) -> Keys:
    """A bar's pullout resistance is a stress on its grout, if it has a diameter."""
    share = 1 / _divisor(product, "PulloutReductionFactor") / spacing
    diameter = 0.0 if kind == "Geosynthetic" else product.number("BondDiameter", 0.0)
    if not product.flag("CalculatedPulloutResistance"):
        resistance = product.number("PulloutResistance") * (math.pi * diameter or 1.0)
        return {"pullout_resistance": rounded(share * resistance)}
    perimeter = math.pi * diameter or product.number("SurfaceAreaFactor", 2.0)
    return {
        "interface_friction_angle": product.number("InterfaceShearAngle", 0.0),
        "interface_adhesion": product.number("InterfaceAdhesion", 0.0),
        "perimeter": rounded(share * perimeter),
    }


def _divisor(product: Node, key: str) -> float:
    if (value := product.number(key, 1.0)) <= 0:
        raise InputError(f"reinforcement {product.text('Name')!r} has a {key} of {value:g}")
    return value


def crack_keys(analysis: Analysis, section: Section, settings: Keys) -> Keys:
    """A crack's line stays in the file after it is switched off, so only its option counts."""
    crack = analysis.stability.child("TensionCrack")
    if (option := crack.text("TensionOption")) in ("", "None"):
        return {}
    if option != "Surface":
        raise InputError(f"its tension crack is set by {option}, and not by a line")
    crack.allow("TensionOption DataPoints PctFilledWithWater UnitWaterWeight Angle", "its crack")
    depth = _crack_depth(analysis.data_line(crack), section, settings.get("search", {}))
    if settings.get("search", {}).get("type") != "entry-exit":
        analysis.notes.append(f"its tension crack is {depth:g} deep off the crest as well as on it")
    share = crack.number("PctFilledWithWater", 0.0)
    fluid = crack.number("UnitWaterWeight", analysis.water_weight)
    if share and not math.isclose(fluid, analysis.water_weight, rel_tol=0.005):
        raise InputError("its tension crack holds a fluid that is not water")
    return {"crack": {"depth": depth, "water": share}}


def _crack_depth(line: np.ndarray, section: Section, search: Keys) -> float:
    """The depth of a crack's line under the range of entry, or else under the crest."""
    x, y = section.ground.T
    crest = x[y >= y.max() - section.tolerance]
    left, right = search["entry"] if search.get("type") == "entry-exit" else crest[[0, -1]]
    covered = line[0, 0] - section.tolerance <= left and right <= line[-1, 0] + section.tolerance
    stations = np.linspace(left, right, 51)
    depths = section.ground_level(stations) - np.interp(stations, *line.T)
    if not covered or np.ptp(depths) > 0.02 * depths.mean():
        raise InputError("its tension crack is not of one depth wherever a surface may enter")
    return rounded(depths.mean())
