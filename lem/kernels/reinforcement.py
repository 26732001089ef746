"""The force in each reinforcement and pile that a surface cuts."""

import math

from lem._checks import Floats
from lem.kernels.equations import add_force
from lem.kernels.jit import Record, Records, inlined, kernel
from lem.kernels.records import NOT_CROSSED, NOT_STRETCHED, PULLOUT, RUPTURE, STRIPPING

# A surface within this many tolerances of a bar counts as above it, so that rounding does not
# decide. A search's trials along a boundary lie farther below that, and cut a bar laid on it.
_ON_BAR = 0.1


@kernel
def reinforce(
    bars: Records, anchorage: Floats, tolerance: float, slices: Records, pulls: Records
) -> None:
    """Apply each bar's force where it first passes from the mass into the ground behind.

    One that crosses only the tension crack holds nothing.
    """
    for index in range(len(slices)):
        base = slices[index]
        base.active_push = base.active_down = base.active_turn = 0.0
        base.passive_push = base.passive_down = base.passive_turn = 0.0
    for number in range(len(bars)):
        bar, pull = bars[number], pulls[number]
        pull.capacity, pull.x, pull.y, pull.governed_by = 0.0, math.nan, math.nan, NOT_CROSSED
        x, y = slices[0].left, slices[0].base_left
        lift = math.copysign(_ON_BAR * tolerance, bar.along_x)
        side = _offset(bar, x, y) + lift
        for index in range(len(slices)):
            base = slices[index]
            next_x, next_y = base.right, base.base_right
            next_side = _offset(bar, next_x, next_y) + lift
            if (side > 0) != (next_side > 0):
                share = side / (side - next_side)
                cut_x, cut_y = x + share * (next_x - x), y + share * (next_y - y)
                along = (cut_x - bar.x) * bar.along_x + (cut_y - bar.y) * bar.along_y
                if tolerance < along < bar.length - tolerance:
                    pull.x, pull.y, pull.governed_by = cut_x, cut_y, NOT_STRETCHED
                    outward = 1.0 if next_side > 0 else -1.0  # +1 if the tail is outside the mass
                    if bar.is_pile:  # it pushes upslope, across its line
                        pull.capacity, pull.governed_by = _capacity(bar, anchorage[number], along)
                        push, down = pull.capacity * bar.along_y, pull.capacity * bar.along_x
                        _apply(bar, pull, push, down, base)
                        break
                    if outward * bar.along_x <= 0:
                        pull.capacity, pull.governed_by = _capacity(bar, anchorage[number], along)
                        _pull(bar, pull, outward, slices, base, tolerance)
                        _apply(bar, pull, -bar.shear * base.cos, -bar.shear * base.sin, base)
                        break
            x, y, side = next_x, next_y, next_side


@inlined
def _offset(bar: Record, x: float, y: float) -> float:
    """How far a point is to the left of the bar, looking from its head."""
    return bar.along_x * (y - bar.y) - bar.along_y * (x - bar.x)


@inlined
def _capacity(bar: Record, anchorage: Floats, along: float) -> tuple[float, int]:
    """The least of rupture and the grip on either side of a cut at `along` from the head."""
    capacity, governed_by = bar.strength, RUPTURE
    if bar.is_limited:
        intervals, position = len(anchorage) - 1, 0.0
        if along > bar.bond_start:
            position = intervals * (along - bar.bond_start) / (bar.length - bar.bond_start)
        sample = min(int(position), intervals - 1)
        front = anchorage[sample] + (position - sample) * (
            anchorage[sample + 1] - anchorage[sample]
        )
        if anchorage[-1] - front < capacity:
            capacity, governed_by = anchorage[-1] - front, PULLOUT
        if not bar.is_fixed and front < capacity:
            capacity, governed_by = front, STRIPPING
    return capacity, governed_by


@inlined
def _pull(
    bar: Record, pull: Record, outward: float, slices: Records, cut: Record, tolerance: float
) -> None:
    """Put the bar's force on the slice where it is cut, or along its length inside the mass."""
    push, down = outward * pull.capacity * bar.along_x, -outward * pull.capacity * bar.along_y
    left, right = max(min(bar.x, pull.x), slices[0].left), min(max(bar.x, pull.x), slices[-1].right)
    if not bar.is_distributed or right - left <= tolerance:
        _apply(bar, pull, push, down, cut)
        return
    for index in range(len(slices)):
        base = slices[index]
        share = max(min(base.right, right) - max(base.left, left), 0.0) / (right - left)
        _apply(bar, pull, share * push, share * down, base)


@kernel
def _apply(bar: Record, pull: Record, push: float, down: float, base: Record) -> None:
    """Add to a slice a force whose line passes through the cut."""
    dx = pull.x - (base.left + base.right) / 2
    dy = pull.y - (base.base_left + base.base_right) / 2
    turn = -(dx * down + dy * push)
    if bar.is_passive:
        base.passive_push += push
        base.passive_down += down
        base.passive_turn += turn
    else:
        base.active_push += push
        base.active_down += down
        base.active_turn += turn
        add_force(base, push, down, turn)
