"""Turn the kernels' solved slices into the table that the caller reads."""

import math

import numpy as np

from lem._checks import Floats
from lem.kernels.jit import Records
from lem.kernels.records import DETERMINATE
from lem.methods import Method
from lem.results import Force, Slices
from lem.section import Frame
from lem.slope import Slope


def shear_strength(rows: Records) -> Floats:
    """The force that each solved base can resist."""
    effective = rows["normal"] - rows["pore_pressure"] * rows["length"]
    return rows["intact"] * (rows["cohesion"] * rows["length"] + rows["friction"] * effective)


def slice_table(
    rows: Records, outcome: np.void, method: Method, frame: Frame, slope: Slope
) -> Slices:
    """The slices from left to right in the caller's coordinates."""
    k, strength = outcome["mobilised"], shear_strength(rows)
    side_normal = np.append(0.0, rows["thrust"])
    side_shear = np.append(
        0.0, outcome["lambda_"] * rows["f_right"] * (rows["thrust"] - rows["pool_thrust"])
    )
    thrust_line = np.full(len(rows) + 1, math.nan)
    if method.is_rigorous and outcome["kind"] != DETERMINATE:
        thrust_line = _thrust_line(rows, k, side_normal, side_shear)
    forces = _loads(rows, k, slope) | _reactions(rows, k * strength)
    order, rise = slice(None, None, int(frame.sign)), frame.origin[1]
    left, right = ("left", "right") if frame.sign > 0 else ("right", "left")
    sides = _side_forces(rows, side_normal, side_shear, thrust_line)
    forces[f"{left} side"], forces[f"{right} side"] = sides
    rows = rows[order]
    centroid_x, centroid_y = _centroid(rows)
    return Slices(
        left=frame.caller_x(rows[left]),
        right=frame.caller_x(rows[right]),
        base_left=rows[f"base_{left}"] + rise,
        base_right=rows[f"base_{right}"] + rise,
        top_left=rows[f"top_{left}"] + rise,
        top_right=rows[f"top_{right}"] + rise,
        zone=rows["zone"].copy(),
        base_angle=np.degrees(np.arctan2(rows["sin"], rows["cos"])),
        base_length=rows["length"].copy(),
        weight=rows["weight"].copy(),
        centroid_x=frame.caller_x(centroid_x),
        centroid_y=centroid_y + rise,
        pore_pressure=rows["pore_pressure"].copy(),
        suction=rows["suction"].copy(),
        cohesion=rows["intact"] * rows["cohesion"],
        friction_angle=np.degrees(np.arctan(rows["friction_used"])),
        normal_force=rows["normal"].copy(),
        shear_strength=strength[order],
        shear_force=k * strength[order],
        m_alpha=rows["m_alpha"].copy(),
        side_normal=side_normal[order],
        side_shear=side_shear[order],
        thrust_line=thrust_line[order] + rise,
        forces={name: _to_caller(force, frame) for name, force in forces.items()},
    )


def _to_caller(force: Force, frame: Frame) -> Force:
    columns = (
        frame.sign * force.horizontal,
        force.vertical,
        frame.caller_x(force.x),
        force.y + frame.origin[1],
    )
    return Force(*(column[:: int(frame.sign)].copy() for column in columns))


def _middle(rows: Records, edge: str) -> tuple[Floats, Floats]:
    return (rows["left"] + rows["right"]) / 2, (rows[f"{edge}_left"] + rows[f"{edge}_right"]) / 2


def _centroid(rows: Records) -> tuple[Floats, Floats]:
    (x, y), weight = _middle(rows, "base"), np.where(rows["weight"] > 0, rows["weight"], math.inf)
    return x + rows["weight_aside"] / weight, y + rows["weight_above"] / weight


def _loads(rows: Records, k: float, slope: Slope) -> dict[str, Force]:
    weight, centroid = rows["weight"], _centroid(rows)
    parts = ("push", "down", "turn")
    bars = [rows[f"active_{part}"] + k * rows[f"passive_{part}"] for part in parts]
    return {
        "weight": Force(np.zeros(len(rows)), -weight, *centroid),
        "earthquake": Force(slope.kh * weight, -slope.kv * weight, *centroid),
        "water": _resultant(rows, "top", *(rows[f"water_{part}"] for part in parts)),
        "load": _resultant(rows, "top", *(rows[f"load_{part}"] for part in parts)),
        "reinforcement": _resultant(rows, "base", *bars),
    }


def _resultant(rows: Records, edge: str, push: Floats, down: Floats, turn: Floats) -> Force:
    """A force at the point on its line of action that is nearest the middle of an edge."""
    x, y = _middle(rows, edge)
    turn = turn + (y - _middle(rows, "base")[1]) * push
    size = push**2 + down**2
    shift = np.divide(turn, size, out=np.zeros(len(rows)), where=size > 0)
    return Force(push, -down, x - shift * down, y - shift * push)


def _reactions(rows: Records, shear: Floats) -> dict[str, Force]:
    normal, sin, cos, middle = rows["normal"], rows["sin"], rows["cos"], _middle(rows, "base")
    return {
        "base normal": Force(normal * sin, normal * cos, *middle),
        "base shear": Force(-shear * cos, shear * sin, *middle),
    }


def _thrust_line(rows: Records, k: float, normal: Floats, shear: Floats) -> Floats:
    """The elevation of each side force, from each slice's moments about the middle of its base."""
    _, y = _middle(rows, "base")
    half_width = (rows["right"] - rows["left"]) / 2
    turn = rows["turn"] + k * rows["passive_turn"] + half_width * (shear[:-1] + shear[1:])
    moment = np.append(0.0, np.cumsum(y * np.diff(normal) - turn))
    is_loaded = np.abs(normal) > 1e-7 * np.abs(rows["down"]).sum()
    return np.divide(moment, normal, out=np.full(len(normal), math.nan), where=is_loaded)


def _side_forces(rows: Records, normal: Floats, shear: Floats, line: Floats) -> tuple[Force, Force]:
    """The forces on each slice's upslope and downslope sides."""
    base = np.append(rows["base_left"], rows["base_right"][-1])
    top = np.minimum(np.append(rows["top_left"], math.inf), np.append(math.inf, rows["top_right"]))
    y = np.where(np.isnan(line), (2 * base + top) / 3, line)
    return (
        Force(normal[:-1], -shear[:-1], rows["left"], y[:-1]),
        Force(-normal[1:], shear[1:], rows["right"], y[1:]),
    )
