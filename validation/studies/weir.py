"""The concrete weir. Forces are in tonnes: every formula here is free of units."""

import math
from itertools import pairwise
from typing import Any

from matplotlib.figure import Figure

import phreatic
from phreatic import design
from validation import figures
from validation.inputs import DATA, Load, listed, rankine, read_toml, tan
from validation.rows import ARITHMETIC, Ledger, printed, within

STUDY = read_toml(DATA / "weir" / "study.toml")
BASE, RIVER, FRICTION, LOWERED, KH, SUBMERGED = 37.95, 63, 32.5, 26.79, 0.15, 1.138
POOL, FLOOD_RISE = 5, 4.29
POINTS = "ABCDEFGHIJKLMN"


def run(ledger: Ledger) -> dict[str, Any]:
    creeps = {
        "normal": _creep(POOL, 7.92),
        "flood as printed": _creep(POOL, 4.29),
        "flood": _creep(POOL + FLOOD_RISE, 4.29),
    }
    _creep_rows(ledger, creeps["normal"], creeps["flood as printed"])
    _uplift_rows(ledger, creeps)
    _weights(ledger)
    _thrusts(ledger)
    ledger.group = "stability"
    for name, case in STUDY["cases"].items():
        _stability(ledger, name, _loads(case), case["printed"])
    _eccentricity(ledger, _loads(STUDY["cases"]["normal"]))
    whole = phreatic.example("weir").with_values({"structures.weir.cases.finite-elements": None})
    return {
        "inertia_moment": KH * 2.4 * sum(area * arm for area, arm in STUDY["blocks"]),
        "whole": whole.run(["weir"]).structures,
        "figure": lambda: _figure(creeps),
    }


def _creep(pool: float, fall: float) -> Any:
    return design.creep(
        path=STUDY["path"], headwater=pool, tailwater=pool - fall, water_unit_weight=1
    )


def _creep_rows(ledger: Ledger, normal: Any, flood: Any) -> None:
    ledger.group = "creep"
    ledger.reproduced("weighted creep length", "39.73", normal.creep_length)
    ledger.reproduced("Lane's ratio, normal", "5.02", normal.creep_ratio)
    ledger.reproduced("Lane's ratio, flood", "9.26", flood.creep_ratio)
    ledger.group = "heads"
    for name, creep in (("normal", normal), ("flood", flood)):
        heads = creep.table("creep").pressure_head_lane
        remark = "With the normal pool upstream, as the study has it." if name == "flood" else ""
        for point, text, head in zip(POINTS, STUDY["heads"][name], heads, strict=True):
            if float(text):
                ledger.reproduced(f"pressure head at {point}, {name}", text, head, remark)


def _integrate(pool: str, extra: float = 0.0) -> tuple[float, float]:
    """The area of the printed uplift diagram and its moment about the toe, by Simpson's rule."""
    heads = [float(text) + extra for text in STUDY["heads"][pool]]
    arms = [BASE - x for x, _ in STUDY["path"]]
    force = moment = 0.0
    for (a, p), (b, q) in pairwise(zip(arms, heads, strict=True)):
        force += (a - b) * (p + q) / 2
        moment += (a - b) * (p * a + (p + q) * (a + b) + q * b) / 6
    return force, moment


def _uplift_rows(ledger: Ledger, creeps: dict[str, Any]) -> None:
    ledger.group = "creep"
    ledger.reproduced("uplift, normal", "324.13", creeps["normal"].uplift_lane)
    ledger.reproduced(
        "uplift moment, normal",
        "5205.60",
        creeps["normal"].uplift_moment_lane,
        "The study's own diagram integrates to more.",
        expected=within(_integrate("normal")[1], ARITHMETIC),
    )
    force, moment = _integrate("flood", FLOOD_RISE)
    cause = f"The flood's upstream head is left at the normal pool, {FLOOD_RISE} m too low."
    ledger.erratum(
        "uplift, flood",
        "383.70",
        creeps["flood"].uplift_lane,
        cause,
        expected=force,
        mistaken=_integrate("flood")[0],
    )
    lift = creeps["flood"].uplift_moment_lane
    remark = f"{cause} That explains most of it, but gives {_integrate('flood')[1]:.0f}."
    expected = within(moment, ARITHMETIC)
    ledger.reproduced("uplift moment, flood", "5973.83", lift, remark, expected=expected)


def _structure(loads: list[Load], friction: float = FRICTION) -> Any:
    return listed(BASE, loads, friction)


def _weights(ledger: Ledger) -> None:
    ledger.group = "forces"
    blocks = [("down", 2.4 * area, arm) for area, arm in STUDY["blocks"]]
    weights = _structure([*blocks, ("down", 75.0, 30.44)])
    ledger.reproduced("weight, normal", "639.13", weights.downward)
    ledger.reproduced("moment of the weight, normal", "10828.99", weights.resisting_moment)
    ledger.reproduced("inertia", "84.62", KH * _structure(blocks).downward)
    water = design.westergaard(kh=KH, water_depth=POOL, water_unit_weight=1)
    ledger.reproduced("Westergaard's thrust", "2.19", water.thrust)


def _thrusts(ledger: Ledger) -> None:
    def earth(friction: float, weight: float, height: float, **keys: Any) -> Any:
        return design.earth_pressure(
            friction_angle=friction, unit_weight=weight, height=height, **keys
        )

    for suffix, friction, texts in (
        ("", FRICTION, ("0.301", "3.322", "24.66", "123.41", "6.02")),
        (f", φ {LOWERED}°", LOWERED, ("0.379", "2.641", "31.02", "98.10", "7.57")),
    ):
        active = earth(friction, SUBMERGED, 12)
        passive = earth(friction, SUBMERGED, 8.08, state="passive")
        values = {
            "Ka": active.earth_coefficient,
            "Kp": passive.earth_coefficient,
            "active thrust": active.thrust,
            "passive thrust": passive.thrust,
            "silt thrust": earth(friction, 1.6, 5).thrust,
        }
        for (name, value), text in zip(values.items(), texts, strict=True):
            ledger.reproduced(name + suffix, text, value)
    lowered = FRICTION - earth(FRICTION, SUBMERGED, 12, kh=KH).seismic_angle
    right = FRICTION - math.degrees(math.atan(KH))
    ledger.erratum(
        "φ under the earthquake",
        str(LOWERED),
        lowered,
        f"φ − atan kh is taken with kh 0.10 in place of {KH}. Ka would be {rankine(right):.3f}.",
        expected=right,
        mistaken=FRICTION - math.degrees(math.atan(0.10)),
        cause=f"φ is lowered for a kh of 0.10 in place of {KH}.",
    )


def _loads(case: dict[str, Any]) -> list[Load]:
    return [tuple(load) for name in case["loads"] for load in STUDY["loads"][name]]


def _as_summed(loads: list[Load]) -> Any:
    """The study counts the passive resistance as a force that always acts."""
    return _structure([(way.replace("passive", "back"), force, arm) for way, force, arm in loads])


def _stability(ledger: Ledger, case: str, loads: list[Load], texts: list[str]) -> None:
    sums = _as_summed(loads)
    values = {
        "net vertical force": sums.vertical,
        "net horizontal force": abs(sums.horizontal),
        "resisting moment": sums.resisting_moment,
        "overturning moment": sums.overturning_moment,
        "overturning": sums.overturning,
    }
    for (name, value), text in zip(values.items(), texts, strict=False):
        ledger.reproduced(f"{name}: {case}", text, value)

    def total(direction: str) -> float:
        return sum(force for way, force, _ in loads if way == direction)

    friction = LOWERED if "earthquake" in case else FRICTION
    grip = (total("down") - total("up")) * tan(friction)
    push, passive = total("forward") - total("back"), total("passive")
    net = abs(passive - push)
    # The net force is a sum of rounded forces, and may be small.
    rounding = printed(texts[-1]).tolerance + float(texts[-1]) * 0.005 / net
    working = f"({grip:.1f} + {passive}) / {push:.2f}" if push > 0 else f"{grip:.1f} / {-push:.2f}"
    ledger.erratum(
        f"sliding: {case}",
        printed(texts[-1], rounding),
        _structure(loads, friction).sliding,
        f"The study takes {grip:.1f} / {net:.2f}. Its forces give {working}"
        + ("." if push > 0 else ", towards the heel."),
        expected=(grip + passive) / push if push > 0 else grip / -push,
        mistaken=grip / net,
        cause="Sliding divides friction by the resisting less the driving forces.",
    )


def _eccentricity(ledger: Ledger, loads: list[Load]) -> None:
    vertical, _, resisting, overturning = map(float, STUDY["cases"]["normal"]["printed"][:4])
    sums = _as_summed(loads)
    ledger.erratum(
        "eccentricity: normal",
        "85.28",
        sums.eccentricity,
        f"The moments are added, and the river's width is taken for the base. The base stress is "
        f"{sums.base_stress:.2f} t/m². Without the passive force, as phreatic takes it, e is "
        f"{_structure(loads).eccentricity:.2f}.",
        expected=within(BASE / 2 - (resisting - overturning) / vertical, 0.01),
        mistaken=RIVER / 2 + (resisting + overturning) / vertical,
        cause="The eccentricity adds the moments, and takes the river's width for the base.",
    )


def _figure(creeps: dict[str, Any]) -> Figure:
    figure, (axes,) = figures.panels(1)
    labels = ("normal pool", "flood, with the study's upstream head", "flood, with the flood level")
    for creep, label in zip(creeps.values(), labels, strict=True):
        table = creep.table("creep")
        axes.plot(table.distance, table.pressure_head_lane, label=label)
    for pool, label in (("normal", "printed"), ("flood", "")):
        heads = [float(text) for text in STUDY["heads"][pool]]
        axes.plot(table.distance, heads, "ko", fillstyle="none", markersize=5, label=label)
    axes.secondary_xaxis("top").set_xticks(table.distance, list(POINTS), fontsize=8)
    axes.set(xlabel="distance along the underside, m", ylabel="pressure head, m")
    axes.legend(frameon=False, fontsize=8)
    return figure
