"""The moments and shears in a box culvert."""

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, ClassVar

import numpy as np
from pydantic import Field

from phreatic.design.diagrams import Floats
from phreatic.design.frames import Member, Solved, solve_frame
from phreatic.design.sheet import Sheet, calculation
from phreatic.errors import invalid
from phreatic.quantities import Positive, Size, Stress, UnitWeight
from phreatic.results.calculation import Calculation, Cell
from phreatic.units import FORCE_PER_WIDTH, MOMENT, RATIO, STRESS, System

_THINNEST = 1e-4  # of the longest member


@dataclass(frozen=True)
class BoxFrame:
    """What a plot of the frame needs."""

    captions: ClassVar = {
        "moments": "Bending moments, drawn on the side that is in tension.",
        "shears": "Shear forces.",
    }

    members: list[Solved]
    units: System


@calculation(
    "Box culvert as a closed frame",
    "The stiffness method on the members' centre lines, with bending only. The ground's reaction "
    "is linear across the floor. Values at a joint are at its centre, and not at its face.",
    spans="l",
    height="h",
    thickness="t",
    roof_pressure="w",
    load_factor="f",
)
def box_culvert_frame(
    *,
    spans: Annotated[tuple[Size, ...], Field(min_length=1, max_length=20)],
    height: Size,
    thickness: Size,
    roof_pressure: Stress,
    wall_pressure_top: Stress,
    wall_pressure_bottom: Stress,
    floor_thickness: Size | None = None,
    wall_thickness: Size | None = None,
    inner_wall_thickness: Size | None = None,
    concrete_unit_weight: UnitWeight | None = None,
    floor_pressure: Stress | None = None,
    inner_pressure: Stress = 0.0,
    load_factor: Positive = 1.0,
    units: System = "si",
) -> Calculation:
    """Moments, shears and thrusts in a box of one or more cells, per unit of its length.

    Args:
        spans: of each cell from the left, between the middles of its walls
        height: between the middles of the roof and the floor
        thickness: of the roof, and by default of every member
        roof_pressure: on the roof, with the roof's own weight
        wall_pressure_top: on both outer walls, at the roof
        wall_pressure_bottom: on both outer walls, at the floor
        floor_thickness: of the floor
        wall_thickness: of the outer walls, and by default of the inner ones
        inner_wall_thickness: of the walls between cells
        concrete_unit_weight: gives the walls' weight, which adds to the pressure under the floor.
            The floor's own weight goes straight to the ground, and does not bend it
        floor_pressure: instead of that, the net upward pressure under the floor. The walls are
            given the weight that balances it
        inner_pressure: of water in every cell, taken as uniform
        load_factor: multiplies every load

    Returns:
        The greatest size of the moment and the shear in each part: `roof_moment`, `floor_moment`,
        `wall_moment`, `roof_shear`, `floor_shear` and `wall_shear`. The table "members" has each
        member's values; a positive moment puts the inside face in tension.

    Example:
        >>> result = phreatic.design.box_culvert_frame(
        ...     spans=[2], height=2, thickness=0.3, roof_pressure=120,
        ...     wall_pressure_top=0, wall_pressure_bottom=0,
        ... )
        >>> round(result.roof_moment, 3), round(result.wall_moment, 3)
        (40.0, 20.0)
    """
    sheet, floor, outer = Sheet(units), floor_thickness or thickness, wall_thickness or thickness
    sizes = np.array([outer, *[inner_wall_thickness or outer] * (len(spans) - 1), outer])
    clear = height - (thickness + floor) / 2
    if clear <= 0 or (np.array(spans) <= (sizes[:-1] + sizes[1:]) / 2).any():
        raise invalid("thickness", message="leaves no room inside a cell; check spans and height")
    if min(thickness, floor, *sizes) < _THINNEST * max(height, *spans):
        raise invalid("thickness", message="of a member is next to nothing; check its unit")
    if inner_wall_thickness and len(spans) == 1:
        raise invalid("inner_wall_thickness", message="does not apply to one cell; remove it")
    if concrete_unit_weight and floor_pressure is not None:
        raise invalid("floor_pressure", message="and concrete_unit_weight exclude each other")
    x = np.r_[0, np.cumsum(spans)]
    weights = sizes * clear * (concrete_unit_weight or 0)
    if floor_pressure is not None:
        if floor_pressure < roof_pressure:
            raise invalid("floor_pressure", message="cannot be less than roof_pressure")
        weights = sizes / sizes.sum() * (floor_pressure - roof_pressure) * x[-1]
    sheet.step("wall_weight", "W, of all the walls", weights.sum(), FORCE_PER_WIDTH)
    under = roof_pressure + _reaction(x, weights)
    sheet.step("floor_pressure", "w + W / Σ l, on average", (under[0] + under[-1]) / 2, STRESS)

    def net(*pressures: float) -> tuple[float, float]:
        first, last = (load_factor * (pressure - inner_pressure) for pressure in pressures)
        return first, last

    roofs, floors, walls = [], [], []
    for cell, (left, right) in enumerate(pairwise(x)):
        over, below = net(roof_pressure, roof_pressure), net(*under[cell : cell + 2])
        roofs.append(
            Member(f"roof {cell + 1}", (left, height), (right, height), thickness, -1, over)
        )
        floors.append(Member(f"floor {cell + 1}", (left, 0), (right, 0), floor, 1, below))
    for index, (place, size) in enumerate(zip(x, sizes, strict=True)):
        is_outer, inward = index in (0, len(spans)), 1 if index == len(spans) else -1
        beside = net(wall_pressure_bottom, wall_pressure_top) if is_outer else (0.0, 0.0)
        walls.append(Member(f"wall {index + 1}", (place, 0), (place, height), size, inward, beside))
    solved = solve_frame(roofs, floors, walls, load_factor * weights)
    _write(sheet, solved)
    return sheet.done(BoxFrame(solved, units))


def _reaction(x: Floats, weights: Floats) -> Floats:
    """The linear pressure that balances some weights, at each of their places."""
    width, arms = x[-1], x - x[-1] / 2
    return weights.sum() / width + 12 * (weights @ arms) * arms / width**3


def _write(sheet: Sheet, solved: list[Solved]) -> None:
    noise = 1e-10 * max(np.abs(one.forces).max() for one in solved)
    rows: list[list[Cell]] = []
    for one in solved:
        member, length = one.member, one.member.length
        held = member.moment(member.held())
        moments = *held(np.array([0, length])), *one.moment(np.linspace(0, length, 3))
        values = (
            *moments,
            one.extremes(one.moment)[1],
            *one.shear(np.array([0, length])),
            one.thrust,
        )
        rows.append([member.name, *(float(v) if abs(v) > noise else 0.0 for v in values)])
    names = ("fixed_start", "fixed_end", "start", "middle", "end", "greatest")
    columns = {f"{name}_moment": MOMENT for name in names}
    columns |= dict.fromkeys(("start_shear", "end_shear", "thrust"), FORCE_PER_WIDTH)
    sheet.table("members", rows, member=RATIO, **columns)
    for action, kind in (("moment", MOMENT), ("shear", FORCE_PER_WIDTH)):
        for part in ("roof", "floor", "wall"):
            own = (one for one in solved if one.member.name.startswith(part))
            most = max(np.abs(one.extremes(getattr(one, action))).max() for one in own)
            sheet.result(f"{part}_{action}", f"the greatest in any {part}, either way", most, kind)
