"""A geotextile wall: its layers by the tie-back wedge, and the stability of its block."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from phreatic.design import earth
from phreatic.design.diagrams import Floats
from phreatic.design.sheet import Sheet, calculation, inputs_of
from phreatic.design.soils import check_materials, material_inputs
from phreatic.errors import invalid
from phreatic.model.loads import Reinforcement
from phreatic.model.materials import Material
from phreatic.model.model import Model
from phreatic.model.structures import Force, GeotextileWall, Ground, Structure
from phreatic.results.calculation import Calculation
from phreatic.units import ANGLE, LENGTH, STRESS, System

_TITLE = "Geotextile wall"
_SYMBOLS = {
    "height": "H",
    "spacing": "Sv",
    "tensile_strength": "T",
    "required_factor": "F",
    "interface_adhesion": "ca",
    "surcharge": "q",
    "backfill_angle": "β",
}


@dataclass(frozen=True, eq=False)
class _Layers:
    """From the top down."""

    depths: Floats
    lengths: Floats
    interface: float


@calculation(_TITLE, "")
def geotextile_wall(
    wall: GeotextileWall, materials: dict[str, Material], *, units: System = "si"
) -> Calculation:
    """The layers of a wall of fill wrapped in geotextile, and the stability of the block.

    Args:
        wall: a `GeotextileWall`, or a table of its keys
        materials: those that it names, by name

    Returns:
        `greatest_spacing`, `length` and `lap`, the table "layers", and the results of a gravity
        structure.

    Example:
        >>> fill = {"unit_weight": 18, "cohesion": 0, "friction_angle": 30}
        >>> wall = phreatic.GeotextileWall(
        ...     material="fill", height=5, spacing=0.5, tensile_strength=36, required_factor=2
        ... )
        >>> round(phreatic.design.geotextile_wall(wall, {"fill": fill}).greatest_spacing, 3)
        0.6
    """
    return solve(wall, materials, units)


def solve(wall: GeotextileWall, materials: Mapping[str, Material], units: System) -> Calculation:
    from phreatic.design.structure import write_structure  # a slope needs only the layers

    sheet = Sheet(units)
    sheet.sources.append(
        "Layers are by Rankine's tie-back wedge, in drained fill with no cohesion."
    )
    layers = _design(sheet, wall, materials)
    drawing = write_structure(sheet, _block(wall, materials, layers), materials)
    sheets = tuple(zip(wall.height - layers.depths, layers.lengths, strict=True))
    inputs = dict(inputs_of(wall, units, _SYMBOLS))
    inputs |= material_inputs(_roles(wall).values(), materials, units)
    result = sheet.done(replace(drawing, layers=sheets))
    return result.model_copy(update={"title": _TITLE, "inputs": inputs})


def reinforcement(
    name: str, wall: GeotextileWall, materials: Mapping[str, Material], units: System
) -> list[Reinforcement]:
    """The designed layers in the section, from the top. The slope's factor divides their force."""
    if wall.toe is None:
        return []
    layers = _design(Sheet(units), wall, materials)
    (x, y), inward = wall.toe, -1 if wall.faces == "right" else 1
    levels = y + wall.height - layers.depths
    return [
        Reinforcement(
            name=f"{name}-{number}",
            line=((x, level), (x + inward * length, level)),
            tensile_strength=float(wall.tensile_strength),
            interface_friction_angle=float(layers.interface),
            interface_adhesion=float(wall.interface_adhesion),
            passive=True,
        )
        for number, (level, length) in enumerate(zip(levels, layers.lengths, strict=True), 1)
    ]


def reinforcement_of(model: Model) -> tuple[Reinforcement, ...]:
    """The model's own layers, and then those of its geotextile walls."""
    walls = model.geotextile_walls.items()
    designed = (reinforcement(name, wall, model.materials, model.units) for name, wall in walls)
    return (*model.reinforcement, *(layer for layers in designed for layer in layers))


def _roles(wall: GeotextileWall) -> dict[str, str]:
    roles = {"material": wall.material, "retained": wall.retained, "foundation": wall.foundation}
    return {role: name for role, name in roles.items() if name is not None}


def _design(sheet: Sheet, wall: GeotextileWall, materials: Mapping[str, Material]) -> _Layers:
    check_materials(_roles(wall), materials)
    fill = materials[wall.material]
    weight, friction = fill.unit_weight or 0.0, fill.friction_angle or 0.0
    if wall.backfill_angle > friction:
        raise invalid("backfill_angle", message=f"must be from 0 to the fill's φ, {friction:g}°")
    given = wall.interface_friction_angle
    interface = 2 / 3 * friction if given is None else given
    if not (interface or wall.interface_adhesion):
        raise invalid("interface_friction_angle", message="is 0, so no length can hold the layers")
    sheet.step("interface_friction_angle", "δ = ⅔ φ" if given is None else "δ", interface, ANGLE)
    k = earth.coefficient("rankine", friction, 0, wall.backfill_angle)[0]
    sheet.step("earth_coefficient", f"Ka = {earth.formula_of('rankine')}", k)
    count = math.ceil(wall.height / wall.spacing - 1e-9)
    depths = wall.height - wall.spacing * np.arange(count)[::-1]
    pressures = k * math.cos(math.radians(wall.backfill_angle)) * (wall.surcharge + weight * depths)
    sheet.step("pressure", "σh = Ka cos β (q + γ z), at the base", pressures[-1], STRESS)
    spacings = wall.tensile_strength / (wall.required_factor * pressures)
    sheet.result("greatest_spacing", "T / (F σh), at the base", spacings[-1], LENGTH)
    sheet.judge("greatest_spacing", ">=", wall.spacing)

    grip = wall.interface_adhesion + weight * depths * math.tan(math.radians(interface))
    anchored = np.minimum(wall.spacing, depths) * pressures * wall.required_factor / (2 * grip)
    in_wedge = (wall.height - depths) * math.tan(math.radians(45 - friction / 2))
    least = sheet.metre if wall.least_anchorage is None else wall.least_anchorage
    needed = in_wedge + np.maximum(anchored, least)
    formula = (
        f"(H − z) tan(45° − φ/2) + max(Le, {least:.4g}), with Le = Sv σh F / (2 (ca + γ z tan δ))"
    )
    sheet.result("length", f"the greatest of {formula}", needed.max(), LENGTH)
    laps = np.maximum(anchored / 2, least)
    sheet.result("lap", f"the greatest of max(Le / 2, {least:.4g})", laps.max(), LENGTH)
    lengths = _lengths(sheet, wall, needed)
    columns = (depths, pressures, spacings, in_wedge, anchored, anchored / 2, needed, lengths)
    names = ("greatest_spacing", "wedge_length", "anchorage", "lap", "needed_length", "length")
    rows = np.column_stack(columns).tolist()
    sheet.table("layers", rows, depth=LENGTH, pressure=STRESS, **dict.fromkeys(names, LENGTH))
    return _Layers(depths, lengths, interface)


def _lengths(sheet: Sheet, wall: GeotextileWall, needed: Floats) -> Floats:
    if wall.length is None:
        return np.full(len(needed), needed.max())
    if isinstance(wall.length, tuple) and len(wall.length) != len(needed):
        raise invalid("length", message=f"needs one value, or one for each of {len(needed)} layers")
    lengths = np.broadcast_to(np.array(wall.length), len(needed))
    sheet.result("length_ratio", "the least of given over needed length", (lengths / needed).min())
    sheet.judge("length_ratio", ">=", 1)
    return lengths


def _block(wall: GeotextileWall, materials: Mapping[str, Material], layers: _Layers) -> Structure:
    """The fill as far back as the shortest layer, which slides on the lowest one."""
    width, height = float(layers.lengths.min()), float(wall.height)
    back = height + width * math.tan(math.radians(wall.backfill_angle))
    foundation = wall.foundation or wall.material
    soil = materials[foundation]
    load = Force(name="surcharge", direction="down", force=wall.surcharge * width, arm=width / 2)
    block = Structure(
        outline=((0, 0), (width, 0), (width, height), (0, back)),
        material=wall.material,
        upstream=Ground(
            level=back, material=wall.retained or wall.material, angle=float(wall.backfill_angle)
        ),
        foundation=foundation,
        base_friction_angle=float(min(layers.interface, soil.friction_angle or 0.0)),
        base_adhesion=float(min(wall.interface_adhesion, soil.cohesion or 0.0)),
        embedment=float(wall.embedment),
        surcharge=float(wall.surcharge),
        forces=(load,) if wall.surcharge else (),
    )
    # Copied in, not read again, because its limits are already in the model's units.
    return block.model_copy(update={"required": wall.required})
