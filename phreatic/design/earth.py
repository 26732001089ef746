"""Earth pressure: Rankine, Coulomb, at rest, and Mononobe-Okabe."""

import math
from typing import Literal

import numpy as np

from phreatic.design.diagrams import clipped, resultant
from phreatic.design.sheet import Sheet, calculation
from phreatic.errors import AnalysisError, invalid
from phreatic.model.loads import Horizontal, Vertical
from phreatic.quantities import FrictionAngle, Inclination, Size, Stress, UnitWeight
from phreatic.results.calculation import Calculation
from phreatic.units import ANGLE, FORCE_PER_WIDTH, LENGTH, STRESS, System

SEISMIC_HEIGHT = 0.6
"""Of the earthquake's share of the thrust, over the wall's height (Seed and Whitman)."""


def wedge(
    friction: float,
    wall_friction: float = 0.0,
    backfill: float = 0.0,
    tilt: float = 0.0,
    *,
    passive: bool = False,
) -> float:
    """Coulomb's coefficient on a vertical plane, with gravity turned by `tilt`. All in degrees."""
    phi, delta, beta, theta = map(math.radians, (friction, wall_friction, backfill, tilt))
    sign = -1 if passive else 1
    spare = phi - theta - sign * beta
    if delta + theta >= math.pi / 2:
        raise AnalysisError(
            f"no wedge is in equilibrium: the thrust's angle {wall_friction:.1f}° and the seismic "
            f"angle {tilt:.1f}° must add up to less than 90°"
        )
    if spare < -1e-12:
        raise AnalysisError(
            f"no wedge is in equilibrium: the ground's angle {sign * backfill:.1f}° and the "
            f"seismic angle {tilt:.1f}° must add up to at most φ = {friction:g}°"
        )
    ratio = math.sin(phi + delta) * math.sin(max(spare, 0)) / math.cos(delta + theta)
    root = 1 + sign * math.sqrt(max(ratio, 0) / math.cos(beta))
    if root <= 1e-9:
        raise AnalysisError("the passive wedge has no least value; lower the wall friction")
    return math.cos(phi - theta) ** 2 / (math.cos(theta) * math.cos(delta + theta) * root**2)


def coefficient(
    method: str,
    friction: float,
    wall_friction: float,
    backfill: float,
    tilt: float = 0.0,
    *,
    passive: bool = False,
) -> tuple[float, float]:
    """K, and the angle of the thrust to the horizontal. At rest knows no earthquake."""
    if method == "at-rest":
        return 1 - math.sin(math.radians(friction)), 0.0
    if method == "coulomb":
        if wall_friction > friction + 1e-9:
            raise invalid(
                "wall_friction_angle", message=f"must be at most the soil's, {friction:g}°"
            )
        return wedge(friction, wall_friction, backfill, tilt, passive=passive), wall_friction
    if abs(backfill) > friction + 1e-9:
        raise AnalysisError(f"the ground's angle is outside Rankine's range, ± φ = {friction:g}°")
    # Rankine's thrust is Coulomb's when it is parallel to the ground.
    parallel = -backfill if passive else backfill
    return wedge(friction, parallel, backfill, tilt, passive=passive), backfill


def formula_of(method: str, *, passive: bool = False, seismic: bool = False) -> str:
    if method == "at-rest" and not seismic:
        return "1 − sin φ"
    plus, minus = ("−", "+") if passive else ("+", "−")
    if seismic:
        root = f"√(sin(φ + δ) sin(φ − θ {minus} β) / (cos(δ + θ) cos β))"
        return f"cos²(φ − θ) / (cos θ cos(δ + θ) (1 {plus} {root})²)"
    if method == "coulomb":
        return f"cos²φ / (cos δ (1 {plus} √(sin(φ + δ) sin(φ {minus} β) / (cos δ cos β)))²)"
    return f"cos β (cos β {minus} r) / (cos β {plus} r), with r = √(cos²β − cos²φ)"


@calculation(
    "Earth pressure",
    "On a vertical back, in one dry soil. The earthquake's share is Mononobe-Okabe's, and acts at "
    "0.6 H as Seed and Whitman (1970) advise.",
    friction_angle="φ",
    unit_weight="γ",
    height="H",
    cohesion="c",
    surcharge="q",
    wall_friction_angle="δ",
    backfill_angle="β",
)
def earth_pressure(
    *,
    friction_angle: FrictionAngle,
    unit_weight: UnitWeight,
    height: Size,
    state: Literal["active", "passive", "at-rest"] = "active",
    method: Literal["rankine", "coulomb"] = "rankine",
    cohesion: Stress = 0.0,
    surcharge: Stress = 0.0,
    wall_friction_angle: FrictionAngle = 0.0,
    backfill_angle: Inclination = 0.0,
    kh: Horizontal = 0.0,
    kv: Vertical = 0.0,
    units: System = "si",
) -> Calculation:
    """The thrust of dry soil on a vertical wall.

    Args:
        friction_angle: of the soil
        unit_weight: of the soil
        height: of the wall
        state: "active", "passive" or "at-rest"
        method: "rankine" or "coulomb"
        cohesion: of the soil. It does not change the pressure at rest
        surcharge: on the ground
        wall_friction_angle: δ, for Coulomb's method
        backfill_angle: of ground that rises away from the wall
        kh: horizontal seismic coefficient
        kv: vertical seismic coefficient, positive downward

    Returns:
        `earth_coefficient`, `pressure` at the base, `thrust`, and its `arm` above the base. The
        thrust includes that of any earthquake.

    Example:
        >>> result = phreatic.design.earth_pressure(friction_angle=30, unit_weight=18, height=4)
        >>> round(result.thrust, 1)
        48.0
    """
    sheet, passive = Sheet(units), state == "passive"
    kind = "at-rest" if state == "at-rest" else method
    if wall_friction_angle and kind != "coulomb":
        raise invalid(
            "wall_friction_angle", message="applies only to Coulomb's active or passive pressure"
        )
    if kind == "at-rest" and backfill_angle:
        raise invalid("backfill_angle", message="must be 0 at rest")
    if passive:
        sheet.expect(
            "wall_friction_angle",
            wall_friction_angle,
            0,
            friction_angle / 3,
            "a plane wedge",
            ANGLE,
        )
    soil = friction_angle, wall_friction_angle, backfill_angle
    k, lean = coefficient(kind, *soil, passive=passive)
    sheet.result("earth_coefficient", f"K = {formula_of(kind, passive=passive)}", k)
    sheet.step("inclination", "δ, of the thrust to the horizontal", lean, ANGLE)
    heights = np.array([height, 0])
    vertical = surcharge + unit_weight * (height - heights)
    sign, term = {"active": (-1, " − 2 c √K"), "passive": (1, " + 2 c √K")}.get(state, (0, ""))
    diagram = clipped(heights, k * vertical + sign * 2 * cohesion * math.sqrt(k))
    sheet.step("pressure", f"K (q + γ H){term}, and no tension", diagram[1][-1], STRESS)
    thrust, arm = resultant(*diagram)
    formula = "the area of the pressure diagram"
    if kh or kv:
        sheet.step("static_thrust", formula, thrust, FORCE_PER_WIDTH)
        tilt = math.degrees(math.atan2(kh, 1 + kv))
        sheet.step("seismic_angle", "θ = atan(kh / (1 + kv))", tilt, ANGLE)
        shaken = coefficient(method, *soil, tilt, passive=passive)[0]
        sheet.result(
            "seismic_earth_coefficient",
            f"Ke = {formula_of(method, passive=passive, seismic=True)}",
            shaken,
        )
        still = coefficient(method, *soil, passive=passive)[0]
        extra = ((1 + kv) * shaken - still) * resultant(heights, vertical)[0]
        formula = f"ΔP = ((1 + kv) Ke − {still:.4g}) (q H + γ H² / 2)"
        sheet.step("seismic_thrust", formula, extra, FORCE_PER_WIDTH)
        if extra > 0 and not passive:
            arm = (thrust * arm + extra * SEISMIC_HEIGHT * height) / (thrust + extra)
        thrust, formula = max(thrust + extra, 0), "the static thrust + ΔP"
    sheet.result("thrust", formula, thrust, FORCE_PER_WIDTH)
    sheet.step("arm", "its height above the base", arm, LENGTH)
    return sheet.done()
