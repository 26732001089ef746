"""The thrust of the soil on one side of a structure."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from phreatic.design import earth
from phreatic.design.actions import Action, across, downward
from phreatic.design.body import Body, Side
from phreatic.design.diagrams import Diagram, Floats, clipped, resultant
from phreatic.design.sheet import Sheet
from phreatic.design.soils import unit_weights
from phreatic.errors import AnalysisError
from phreatic.model.materials import Material
from phreatic.model.structures import Ground, Structure
from phreatic.units import ANGLE

Row = tuple[str, float, float, float]
"""The side, a level, and the effective vertical stress and earth pressure there."""


@dataclass(frozen=True, eq=False)
class Backing:
    """The soil on the vertical through the heel or the toe."""

    structure: Structure
    body: Body
    pressures: Diagram
    water_unit_weight: float
    side: Side
    soil: Material

    def stresses(self, bottom: float) -> tuple[Floats, Floats, Floats]:
        """Levels down to `bottom`, and the effective and the soil's total stress at each."""
        side, (moist, saturated) = self.side, unit_weights(self.soil)
        water = -math.inf if side.water is None else side.water
        table = min(max(water, bottom), side.level)
        levels = np.array([side.level, table, bottom])
        total = np.cumsum([0, moist * (side.level - table), saturated * (table - bottom)])
        if side.sign > 0:
            silt = self.structure.silt
            total += self.structure.surcharge
            total += silt.submerged_unit_weight * (silt.level - side.level) if silt else 0
        # Seepage takes the pore pressure at depth away from hydrostatic.
        distance = self.body.path.distance_at_level(bottom, from_end=side.sign < 0)
        head = np.interp(distance, *self.pressures) - max(water - side.level, 0)
        pore = self.water_unit_weight * np.array([0, 0, head if water > bottom else 0])
        return levels, np.maximum(total - pore, 0), total

    def thrusts(self, sheet: Sheet, ground: Ground, rows: list[Row]) -> Iterator[Action]:
        """Down to the lowest point of the concrete. The pressure diagram is added to `rows`."""
        side, resting = self.side, ground.pressure == "at-rest"
        state = "at-rest" if resting else "active" if side.sign > 0 else "passive"
        k, lean = self._coefficient(sheet, ground, passive=state == "passive")
        levels, effective, _ = self.stresses(self.body.bottom)
        cohesion = 0 if resting else -side.sign * 2 * (self.soil.cohesion or 0) * math.sqrt(k)
        heights, pressures = clipped(levels, k * effective + cohesion)
        stresses = np.interp(heights, levels[::-1], effective[::-1])
        diagram = zip(heights, stresses, pressures, strict=True)
        rows += dict.fromkeys((side.name, *row) for row in diagram)
        thrust, y = resultant(heights, pressures)
        term = "" if not cohesion else " + 2 c √K" if cohesion > 0 else " − 2 c √K"
        name, formula = f"{state} earth, {side.name}", f"∫ (K σv′{term}) dy"
        extra = self._shaken(sheet, ground) if self.structure.kh or self.structure.kv else 0
        if side.sign > 0 and extra > 0:
            height = levels[-1] + earth.SEISMIC_HEIGHT * (levels[0] - levels[-1])
            added = f"{name}, earthquake", extra, height, "ΔK ∫ σv′ dy"
            yield from self._parts(*added, lean, state)
        elif extra:
            thrust, formula = max(thrust + extra, 0), f"({formula} + ΔK ∫ σv′ dy)"
        yield from self._parts(name, thrust, y, formula, lean, state)

    def _angles(self, ground: Ground) -> tuple[float, float, float]:
        return self.soil.friction_angle or 0.0, ground.wall_friction_angle, ground.angle

    def _coefficient(self, sheet: Sheet, ground: Ground, *, passive: bool) -> tuple[float, float]:
        angles = self._angles(ground)
        if passive:
            sheet.expect("wall_friction_angle", angles[1], 0, angles[0] / 3, "a plane wedge", ANGLE)
        k, lean = earth.coefficient(ground.pressure, *angles, passive=passive)
        formula = earth.formula_of(ground.pressure, passive=passive)
        return sheet.step(f"{self.side.name}_earth_coefficient", f"K = {formula}", k), lean

    def _shaken(self, sheet: Sheet, ground: Ground) -> float:
        """Mononobe-Okabe's change of thrust. Pore water moves with the soil."""
        kh, kv, name = self.structure.kh, self.structure.kv, self.side.name
        front, resting = self.side.sign < 0, ground.pressure == "at-rest"
        method, angles = "rankine" if resting else ground.pressure, self._angles(ground)
        levels, *stresses = self.stresses(self.body.bottom)
        weight, mass = (resultant(levels, stress)[0] for stress in stresses)
        tilt = math.degrees(math.atan2(kh * mass, (1 + kv) * weight))
        formula = f"θ = atan(kh / (1 + kv) × total / effective stress {mass / (weight or 1):.4g})"
        sheet.step(f"{name}_seismic_angle", formula, tilt, ANGLE)
        try:
            shaken, _ = earth.coefficient(method, *angles, tilt, passive=front)
        except AnalysisError as error:
            raise AnalysisError(f"in the {name} soil {error}") from None
        formula = f"Ke = {earth.formula_of(method, passive=front, seismic=True)}"
        sheet.step(f"{name}_seismic_earth_coefficient", formula, shaken)
        still, _ = earth.coefficient(ground.pressure if front else method, *angles, passive=front)
        change, formula = (1 + kv) * shaken - still, f"ΔK = (1 + kv) Ke − {still:.4g}"
        if front and resting:
            change, formula = min(change, 0), f"{formula}, and at most 0"
        return sheet.step(f"{name}_seismic_change", formula, change) * weight

    def _parts(
        self, name: str, thrust: float, y: float, formula: str, lean: float, state: str
    ) -> Iterator[Action]:
        """The vertical part of a passive thrust is left out, as the soil may never give it."""
        cos, sin, x = math.cos(math.radians(lean)), math.sin(math.radians(lean)), self.side.foot[0]
        level = f"{formula} × cos {lean:g}°" if lean else formula
        if state == "passive":
            yield Action(name, "passive", thrust * cos, x, y, level)
        else:
            yield across(name, self.side.sign * thrust * cos, x, y, level)
            yield downward(f"{name}, vertical", thrust * sin, x, y, f"{formula} × sin {lean:g}°")
