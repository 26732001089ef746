"""The failed cantilever wall and its geotextile repair, in kN, m and kPa."""

import math
from functools import partial
from typing import Any

from matplotlib.figure import Figure
from scipy.integrate import quad

import phreatic
from phreatic import design
from validation import figures
from validation.inputs import DATA, cos, listed, rankine, read_toml, sin, tan
from validation.rows import ARITHMETIC, REBUILT, Ledger, printed, within

FOLDER = DATA / "retaining-wall"
STUDY = read_toml(FOLDER / "study.toml")
WEIGHT, FRICTION, COHESION, BACKFILL = 20.5, 17, 8, 17
BLOCK = [("down", 738.0, 4.5), ("down", 164.0, 10.3), ("down", 546.3, 8.7)]
LENGTHS = {"repaired": (13, 12, 11, 10, 9), "trial": (5, 5, 4, 4, 4)}
FOOTING = 768.515, 9.04, 10.69, 4
"""The study's V, B′, γ and D."""
FRONT_WEIGHT = 17.5
"""Of the soil in front of the wall, which the overburden term may mean in place of that γ."""
HANSEN = 12.338, 4.772, 1.177, 1.136, 0.578, 0.456
"""Its Nc, Nq, dc, dq, iq and iγ."""
POND = [[0, 12.3], [50, 12.3]]


def run(ledger: Ledger) -> dict[str, Any]:
    _cantilever(ledger)
    _layers(ledger)
    sloping = _block(ledger)
    other_bearing = _bearing(ledger)
    slides = _slopes(ledger)
    slopes = [row for row in ledger.rows if row.group == "slopes"]
    return {
        "sloping": sloping,
        "other_bearing": other_bearing,
        "same_class": sum(_bowles(r.computed) == _bowles(r.published.value) for r in slopes),
        "figure": lambda: _figure(ledger, slides),
    }


def _cantilever(ledger: Ledger) -> None:
    ledger.group = "cantilever"
    sums = "From GEO5's printed sums, so only the last step is checked."
    moments = listed(3, [("down", 465.30, 1), ("forward", 280.07, 1)])
    ledger.reproduced("wall: overturning", "1.66", moments.overturning, sums)
    pushes = listed(3, [("down", 291.65, 1.5), ("forward", 195.47, 0), ("passive", 99.33, 0)])
    ledger.reproduced("wall: sliding", "0.51", pushes.sliding, sums)
    base = listed(3, [("down", 291.65, 1.5), ("forward", 252.15, 1)])
    ledger.reproduced("wall: eccentricity", "0.865", base.eccentricity, sums)
    inferred = "The 3 m base is inferred from the allowable eccentricity."
    ledger.reconstructed("wall: base stress", 229.62, base.effective_stress, inferred, share=0.002)
    factor = 89.50 / base.effective_stress
    ledger.reconstructed("wall: bearing", 0.39, factor, inferred, share=0.015)


def _layers(ledger: Ledger) -> None:
    ledger.group = "layers"
    clay = phreatic.Material(unit_weight=WEIGHT, cohesion=COHESION, friction_angle=FRICTION)
    given = phreatic.GeotextileWall(
        material="CH",
        height=5,
        spacing=1,
        tensile_strength=200,
        required_factor=2,
        interface_adhesion=8,
    )
    wall = design.geotextile_wall(given, {"CH": clay})
    ledger.reproduced("Ka, for level ground", "0.548", wall.earth_coefficient)
    layers = wall.table("layers")
    for column, texts in STUDY["layers"].items():
        for depth, text, value in zip(layers.depth, texts, layers[column], strict=True):
            if float(text):
                ledger.reproduced(f"{column.replace('_', ' ')} at {depth:g} m", text, value)


def _block(ledger: Ledger) -> dict[str, Any]:
    """Returns the block's checks under the thrust of the sloping backfill."""
    ledger.group = "block"
    level, sloping = [], []
    for height, text in ((8.1, "368.224"), (6.81, "260.277")):
        soil: dict[str, Any] = {"friction_angle": FRICTION, "unit_weight": WEIGHT, "height": height}
        level.append(design.earth_pressure(**soil).thrust)
        sloping.append(design.earth_pressure(**soil, backfill_angle=BACKFILL).thrust)
        ledger.erratum(
            f"thrust on {height} m",
            text,
            sloping[-1],
            "Ka is that of level ground. At β = φ Rankine's is cos β. Neither counts cohesion.",
            expected=WEIGHT * height**2 / 2 * cos(BACKFILL),
            mistaken=WEIGHT * height**2 / 2 * rankine(FRICTION),
            cause="Ka is that of level ground, under a backfill that slopes.",
        )
    remark = "With the study's thrust."
    ledger.reproduced("block: overturning", "11.73", _overturning(level[0]), remark)
    remark += " Adhesion acts on the whole base, as in the study."
    ledger.reproduced("block: sliding", "2.226", _sliding(level[1]), remark)
    return {
        "overturning": _overturning(sloping[0]),
        "sliding": _sliding(sloping[1]),
        "sliding_with_cohesion": _sliding(quad(cohesive_pressure, 0, 6.81)[0]),
    }


def cohesive_pressure(depth: float, cohesion: float = COHESION, slope: float = BACKFILL) -> float:
    """Rankine's active pressure under a slope in a soil with cohesion, and with no tension.

    The stresses on a plane parallel to the slope and on a vertical one are conjugate. They are
    where a ray at the slope's angle cuts the Mohr circle that touches the strength envelope.
    """
    vertical, square = WEIGHT * depth * cos(slope), cos(FRICTION) ** 2
    half = vertical * cos(slope) + cohesion * sin(FRICTION) * cos(FRICTION)
    root = math.sqrt(max(half**2 - square * (vertical**2 - cohesion**2 * square), 0))
    center = (half - root) / square
    return max(2 * center * cos(slope) - vertical, 0)


def _overturning(thrust: float) -> float:
    parts = ("down", thrust * sin(BACKFILL), 13), ("forward", thrust * cos(BACKFILL), 8.1 / 3)
    return listed(13, [*BLOCK, *parts]).overturning


def _sliding(thrust: float) -> float:
    # A central resultant keeps the whole base in contact.
    weight = sum(force for _, force, _ in BLOCK) + thrust * sin(BACKFILL)
    loads = ("down", weight, 4.5), ("forward", thrust * cos(BACKFILL), 0), ("passive", 16, 0)
    return listed(9, loads, FRICTION, base_adhesion=COHESION).sliding


def _bearing(ledger: Ledger) -> float:
    """Returns the factor on the other reading of the overburden's unit weight."""
    ledger.group = "bearing"
    vertical, width, weight, depth = FOOTING
    nc, nq, dc, dq, iq, igamma = HANSEN
    # The horizontal load is not given, so Hansen's iq = (1 − t / 2)^5 is solved for it.
    horizontal = 2 * (1 - iq**0.2) * (vertical + width * COHESION / tan(FRICTION))
    capacity = partial(
        design.bearing_capacity,
        friction_angle=FRICTION,
        cohesion=COHESION,
        unit_weight=weight,
        effective_width=width,
        embedment=depth,
        vertical=vertical,
        horizontal=horizontal,
    )
    found = capacity()
    for name, value in (("Nc", nc), ("Nq", nq), ("dc", dc), ("dq", dq)):
        ledger.reproduced(name, str(value), getattr(found, name.lower()))
    load = f"The horizontal load, {horizontal:.1f}, is inferred from iq."
    ledger.reconstructed("iq", iq, found.iq, load, share=0.003, fitted=True)
    ledger.reconstructed("iγ", igamma, found.igamma, load, share=0.003)
    stress = listed(10, [("down", vertical, 5 - 0.482)]).base_stress
    ledger.reproduced("block: base stress", "99.094", stress, "With the study's V and e.")
    _bearing_terms(ledger, found, stress)
    return capacity(overburden=FRONT_WEIGHT * depth).capacity / stress


def _bearing_terms(ledger: Ledger, found: Any, stress: float) -> None:
    """These differ, and the text does not show which of its numbers are the slips."""
    nc, nq, dc, dq, iq, igamma = HANSEN
    _, width, weight, depth = FOOTING
    ngamma, ic = 1.5 * (nq - 1) * tan(FRICTION), iq - (1 - iq) / (nq - 1)
    for name, text, value, right, formula in (
        ("Nγ", "1.799", found.ngamma, ngamma, "1.5 (Nq − 1) tan φ"),
        ("ic", "0.425", found.ic, ic, "iq − (1 − iq) / (Nq − 1)"),
    ):
        expected = within(right, ARITHMETIC)
        ledger.reproduced(name, text, value, f"Hansen's is {formula}.", expected=expected)
    reading = f"With the printed γ of {weight}; the printed term needs about {FRONT_WEIGHT}."
    terms = {
        "cohesion": ("49.378", COHESION * nc * dc * ic, "It carries the printed ic."),
        "weight": ("39.645", weight * width * igamma * ngamma / 2, "It carries the printed Nγ."),
        "overburden": ("219.765", weight * depth * nq * dq * iq, reading),
    }
    # Each term multiplies up to four factors that are rounded to three decimals.
    for name, (text, right, remark) in terms.items():
        published, value = printed(text, 0.003 * float(text)), getattr(found, f"{name}_term")
        ledger.reproduced(f"{name} term", published, value, remark, expected=within(right, 0.003))
    total = math.fsum(right for _, right, _ in terms.values())
    for name, text, value, right in (
        ("capacity", "308.79", found.capacity, total),
        ("block: bearing", "3.116", found.capacity / stress, total / 99.094),
    ):
        ledger.reproduced(name, text, value, "From the three terms.", expected=within(right, 0.003))


def _bowles(factor: float) -> str:
    return "are frequent" if factor < 1.07 else "occur" if factor <= 1.25 else "are rare"


def _section(state: str) -> phreatic.Model:
    model = phreatic.load(FOLDER / "section.toml")
    if state == "built":
        return model.variant("built")
    sheets = [
        phreatic.Reinforcement(
            line=((29.8, 13.3 - index), (29.8 - length, 13.3 - index)),
            tensile_strength=200 / 1.1,
            interface_friction_angle=38,
            interface_adhesion=3,
            perimeter=2 / 1.92,
            passive=True,
        )
        for index, length in enumerate(LENGTHS.get(state, ()))
    ]
    return model.with_values({"variants": None, "reinforcement": sheets})


def _slopes(ledger: Ledger) -> dict[str, Any]:
    ledger.group = "slopes"
    slides = {}
    for case, factors in STUDY["slopes"].items():
        state, pond = case.split("-")
        water = {"water": {"line": POND}} if pond == "full" else {}
        search = {"lowest": (14.3, 19.3)} if state == "upper" else {"min_depth": 2}
        common = {"direction": "right", "search": search, **water}
        analyses = {method: {"method": method, **common} for method in factors}
        results = _section(state).with_values({"stability": analyses}).run().stability
        slides[case] = results["bishop"]
        for method, published in factors.items():
            factor = results[method].factor_of_safety
            remark = f"Assumed section. Slides {_bowles(published)}; ours {_bowles(factor)}."
            ledger.reconstructed(f"{state}, {pond}: {method}", published, factor, remark)
    return slides


def _figure(ledger: Ledger, slides: dict[str, Any]) -> Figure:
    figure, (built, repaired, factors) = figures.panels(1, 1, 1, height=3.2)
    for axes, state in ((built, "built"), (repaired, "repaired")):
        model = _section(state)
        surfaces = {pond: [slides[f"{state}-{pond}"]] for pond in ("full", "empty")}
        figures.section(axes, [zone.polygon for zone in model.zones], surfaces, POND)
        for sheet in model.reinforcement:
            axes.plot(*zip(*sheet.line, strict=True), color="k", linewidth=0.8)
        axes.set_title(f"{state}: ASSUMED section", fontsize=10, pad=26)
    rows = [row for row in ledger.rows if row.group == "slopes"]
    series = {
        s: [r for r in rows if r.quantity.startswith(s)] for s in ("built", *LENGTHS, "upper")
    }
    figures.parity(factors, series, REBUILT)
    return figure
