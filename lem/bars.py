"""Reinforcement and piles as the kernels' bars, and the soil's grip along each."""

import math
from collections.abc import Sequence

import numpy as np

from lem._checks import Floats
from lem.kernels import records
from lem.kernels.jit import Records
from lem.kernels.records import Problem
from lem.kernels.strength import sample_ground
from lem.loads import InterfaceFriction, Reinforcement
from lem.piles import Piles
from lem.section import Frame

INTERVALS = 128
"""Of a bar's bond."""
_SOCKET = 1e30  # the hold of rock on a pile's tip

Bar = Reinforcement | Piles


def pack_bars(given: Sequence[Bar], frame: Frame) -> Records:
    """One record for each, in the local frame."""
    bars = np.zeros(len(given), records.BAR)
    for one, bar in zip(given, bars, strict=True):
        head, tail = frame.to_local([one.head, one.tip if isinstance(one, Piles) else one.tail])
        bar["x"], bar["y"] = head
        bar["along_x"], bar["along_y"] = (tail - head) / one.length
        bar["length"], bar["is_passive"] = one.length, one.passive
        if isinstance(one, Piles):
            most = one.strength if one.force is None else min(one.force, one.strength)
            bar["strength"], bar["is_pile"] = most / one.spacing, True
            bar["is_limited"] = one.force is None
            continue
        bar["strength"] = one.tensile_strength
        if one.bond_length is not None:
            bar["bond_start"] = max(one.length - one.bond_length, 0.0)
        bar["is_limited"], bar["is_fixed"] = one.pullout not in (None, math.inf), one.fixed_at_face
        bar["shear"], bar["is_distributed"] = one.shear_force, one.distributed
    return bars


def grip(problem: Problem, stage: int, bar: np.void, given: Bar) -> Floats:
    """The most force, per unit width, that the soil puts on each interval of a bar's bond."""
    step = (bar["length"] - bar["bond_start"]) / INTERVALS
    if not bar["is_limited"]:
        return np.zeros(INTERVALS)
    if isinstance(given, Piles):
        return step * _on_piles(given, _ground_along(problem, stage, bar, step)) / given.spacing
    if not isinstance(pullout := given.pullout, InterfaceFriction):
        return np.full(INTERVALS, step * pullout)
    stress = _ground_along(problem, stage, bar, step)[:, 0]
    friction = math.tan(math.radians(pullout.friction_angle))
    return step * pullout.perimeter * (pullout.adhesion + stress * friction)


def _ground_along(problem: Problem, stage: int, bar: np.void, step: float) -> Floats:
    along = bar["bond_start"] + step * (np.arange(INTERVALS) + 0.5)
    points = np.column_stack([bar["x"] + along * bar["along_x"], bar["y"] + along * bar["along_y"]])
    found = np.empty((len(points), 4))
    sample_ground(problem, stage, points, found)
    return found


def _on_piles(piles: Piles, ground: Floats) -> Floats:
    stress, strength, zone, friction = ground.T
    in_soil, load = np.isfinite(strength), np.zeros(INTERVALS)
    cohesion = np.maximum(strength - friction * stress, 0.0)
    with np.errstate(over="ignore", invalid="ignore"):  # the formula has no limit as the gap closes
        found = piles.lateral_load(cohesion[in_soil], friction[in_soil], stress[in_soil])
    load[in_soil] = np.fmin(found, _SOCKET)
    if (~in_soil & (zone >= 0))[-2:].all():
        load[-1] = _SOCKET
    return load
