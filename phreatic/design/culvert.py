"""The loads on a box culvert, and the steel in its slabs."""

import math
from typing import Annotated

from phreatic.design.sheet import SILANDAK, Sheet, calculation
from phreatic.errors import AnalysisError, invalid
from phreatic.quantities import (
    Coefficient,
    Distance,
    Fraction,
    Measured,
    Positive,
    Size,
    Strength,
    Stress,
    UnitWeight,
)
from phreatic.results.calculation import Calculation
from phreatic.units import (
    FORCE_PER_WIDTH,
    MOMENT,
    STEEL_AREA,
    STRESS,
    System,
)


@calculation(
    "Loads on a box culvert",
    "The weight of the fill above, with no arching. Moments are those of a simple span. A closed "
    "frame's may be greater, since its corners pass moments between the slabs and the walls.",
    width="B",
    height="H",
    span="l",
    thickness="t",
    cover="z",
    unit_weight="γ",
    concrete_unit_weight="γc",
    earth_coefficient="K",
    surcharge="q",
    water_height="hw",
    load_factor="f",
)
def box_culvert_loads(
    *,
    width: Size,
    height: Size,
    span: Size,
    thickness: Size,
    cover: Distance,
    unit_weight: UnitWeight,
    concrete_unit_weight: UnitWeight,
    earth_coefficient: Positive,
    surcharge: Stress = 0.0,
    water_height: Distance = 0.0,
    load_factor: Positive = 1.0,
    water_unit_weight: UnitWeight | None = None,
    units: System = "si",
) -> Calculation:
    """The pressures on an empty buried box. `box_culvert_frame` takes them on.

    Args:
        width: overall
        height: overall
        span: between the middles of a cell's walls
        thickness: of the slabs and walls
        cover: depth of fill over the roof
        unit_weight: of the fill
        concrete_unit_weight: of the box
        earth_coefficient: K, of the fill on the walls
        surcharge: on top of the fill
        water_height: of the water table above the box's underside
        load_factor: multiplies the two moments, but not the pressures

    Returns:
        `roof_pressure`, `wall_pressure_top` and `wall_pressure_bottom`; `roof_load`, on the whole
        width; and the simple spans' `roof_moment` and `wall_moment`.

    Example:
        >>> result = phreatic.design.box_culvert_loads(
        ...     width=3, height=2, span=2.6, thickness=0.4, cover=5,
        ...     unit_weight=20, concrete_unit_weight=25, earth_coefficient=0.5,
        ... )
        >>> result.roof_pressure, result.wall_pressure_top
        (110.0, 50.0)
    """
    sheet = Sheet(units, water_unit_weight)
    if 2 * thickness >= min(width, height) or span > width:
        raise invalid("thickness", message="and span must fit inside the overall width and height")
    if water_height > cover + height:
        raise invalid("water_height", message="is above the fill; give free water as surcharge")
    fill = sheet.step("overburden", "σ = γ z + q", unit_weight * cover + surcharge, STRESS)
    roof = fill + concrete_unit_weight * thickness
    sheet.step("roof_pressure", "w = σ + γc t", roof, STRESS)
    sheet.result("roof_load", "w B", roof * width, FORCE_PER_WIDTH)
    walls = []
    for name, down, stress in (("top", 0.0, "σ"), ("bottom", height, "σ + γ H")):
        pore = sheet.water * max(water_height - height + down, 0)
        pressure = earth_coefficient * (fill + unit_weight * down - pore) + pore
        formula = f"p = K ({stress} − u) + u, with u = {pore:.4g}"
        walls.append(sheet.result(f"wall_pressure_{name}", formula, pressure, STRESS))
    sheet.result("roof_moment", "f w l² / 8", load_factor * roof * span**2 / 8, MOMENT)
    moment = load_factor * max(walls) * (height - thickness) ** 2 / 8
    sheet.result("wall_moment", "f p (H − t)² / 8, with the greater p", moment, MOMENT)
    return sheet.done()


@calculation(
    "Steel in a slab",
    f"The rectangular stress block, {SILANDAK}. Shear and cracking are not checked.",
    moment="Mu",
    effective_depth="d",
    concrete_strength="f′c",
    steel_strength="fy",
    reduction_factor="ϕ",
    least_ratio="ρmin",
)
def slab_steel(
    *,
    moment: Annotated[float, Measured(MOMENT, least=0)],
    effective_depth: Size,
    concrete_strength: Strength,
    steel_strength: Strength,
    reduction_factor: Fraction = 0.8,
    least_ratio: Coefficient = 0.0018,
    units: System = "si",
) -> Calculation:
    """The tension steel that a slab needs for a moment.

    Args:
        moment: factored, per unit width
        effective_depth: from the compressed face to the steel
        concrete_strength: f′c
        steel_strength: fy, at yield
        reduction_factor: ϕ, on the strength
        least_ratio: of steel to the effective section

    Returns:
        `steel_ratio`, and `steel_area` in mm²/m or in²/ft.

    Example:
        >>> result = phreatic.design.slab_steel(
        ...     moment=160, effective_depth=0.34,
        ...     concrete_strength="35 MPa", steel_strength="400 MPa"
        ... )
        >>> round(result.steel_area)
        1516
    """
    sheet = Sheet(units)
    stress = moment / (reduction_factor * effective_depth**2)
    sheet.step("resistance", "Rn = Mu / (ϕ d²)", stress, STRESS)
    block = 0.85 * concrete_strength
    if 2 * stress > block:
        raise AnalysisError(
            f"the slab is too thin: Rn {stress:.4g} is outside 0 to {block / 2:.4g}"
        )
    depth = 1 - math.sqrt(1 - 2 * stress / block)
    sheet.step("block_ratio", "a / d = 1 − √(1 − 2 Rn / (0.85 f′c))", depth)
    sheet.expect("a / d", depth, 0, 0.32, "a slab whose steel yields well before it crushes")
    ratio = max(block * depth / steel_strength, least_ratio)
    sheet.result("steel_ratio", "ρ = max(0.85 (f′c / fy) a / d, ρmin)", ratio)
    area = ratio * effective_depth * (1e6 if units == "si" else 144)
    sheet.result("steel_area", "As = ρ d", area, STEEL_AREA)
    return sheet.done()
