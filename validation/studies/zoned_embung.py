"""The zoned embung: its slice tables, its SLOPE/W factors and its Casagrande lines."""

import math
from itertools import groupby
from typing import Any

from matplotlib.figure import Figure
from scipy.optimize import brentq

import phreatic
from validation import figures
from validation.inputs import DATA, cos, read_csv, read_toml, sin, tan
from validation.rows import Ledger, Target, printed, within

FOLDER = DATA / "zoned-embung"
WATER = read_toml(FOLDER / "water.toml")
BED, CORE_BASE, CORE_SIDE = 90.5, 9.0, 0.25
EXITS = {"normal": (101, 95.65), "flood": (102, 96.43), "low": (94, 91.26)}
"""Each pool, and the level at which the study's line leaves the core."""

# The study's Janbu factor is one pass from a trial of one decimal, and so is not converged.
FROM_ROWS = {"fellenius": 0.002, "janbu": 0.005}
TEXTBOOK, ON_CIRCLE, BY_SEARCH = 0.002, 0.005, 0.01
EMPTY, STEADY, CIRCLE_ONLY = 0.03, 0.06, 0.05
SEISMIC_CAUSES = {
    "fellenius": "Fellenius's normal force is not lessened by kh W sin α.",
    "janbu": "Janbu's driving force gains kh W cos α in place of kh W.",
}
Entry = dict[str, str]


def run(ledger: Ledger) -> dict[str, Any]:
    tables = {_name(entry): entry for entry in read_csv(FOLDER / "tables.csv")}
    rows = groupby(read_csv(FOLDER / "slices.csv"), lambda row: row["table"])
    slices = {table: list(group) for table, group in rows}
    as_printed = {
        name: _as_the_study(entry, slices[entry["table"]]) for name, entry in tables.items()
    }
    _from_rows(ledger, tables, as_printed)
    model = phreatic.load(FOLDER / "section.toml")
    circles = _solve(model, tables, on_circle=True)
    searches = _solve(model, tables, on_circle=False)
    _with_water(ledger, tables, circles, as_printed)
    _slopew(ledger, circles, searches)
    return {"distances": _casagrande(ledger), "figure": lambda: _figure(ledger, model, searches)}


def _name(entry: Entry) -> str:
    shaking = ", earthquake" if float(entry["kh"]) else ""
    return f"{entry['method'].capitalize()}, {entry['condition']}, {entry['face']}{shaking}"


def _from_rows(ledger: Ledger, tables: dict[str, Entry], as_printed: dict[str, float]) -> None:
    solved = phreatic.solve_slices(FOLDER / "slices.csv").set_index("table").factor_of_safety
    for name, entry in tables.items():
        number = entry["table"]
        quantity = f"table {number}: {name}"
        published = printed(entry["fs_printed"], FROM_ROWS[entry["method"]])
        expected = Target(float(entry["fs_textbook_formula"]), TEXTBOOK)
        remark = f"In the table: {entry['issues']}." if entry["issues"] else ""
        if float(entry["kh"]):
            ledger.group = "seismic tables"
            ledger.erratum(
                quantity,
                published,
                solved[number],
                remark,
                expected=expected,
                mistaken=as_printed[name],
                cause=SEISMIC_CAUSES[entry["method"]],
            )
        else:
            ledger.group = "static tables"
            ledger.reproduced(quantity, published, solved[number], remark, expected=expected)


def _as_the_study(entry: Entry, slices: list[Entry]) -> float:
    """A table's factor with no water, and with the study's treatment of kh."""
    kh, resisting, driving = float(entry["kh"]), 0.0, 0.0
    for row in slices:
        weight, angle = float(row["weight_kN_per_m"]), float(row["base_angle_deg"])
        cohesion, friction = float(row["cohesion_kPa"]), tan(float(row["friction_angle_deg"]))
        if entry["method"] == "fellenius":
            resisting += cohesion * float(row["base_length_m"]) + weight * cos(angle) * friction
            driving += weight * (sin(angle) + kh * cos(angle))
        else:
            divisor = cos(angle) ** 2 * (1 + tan(angle) * friction / float(entry["fs_trial"]))
            resisting += (cohesion * float(row["width_m"]) + weight * friction) / divisor
            driving += weight * (tan(angle) + kh * cos(angle))
    return resisting / driving


def _solve(model: phreatic.Model, tables: dict[str, Entry], *, on_circle: bool) -> dict[str, Any]:
    analyses = {}
    for index, entry in enumerate(tables.values()):
        keys: dict[str, Any] = {"method": entry["method"], "kh": float(entry["kh"])}
        keys["direction"] = "left" if entry["face"] == "upstream" else "right"
        if entry["condition"] in WATER:
            keys["water"] = {"line": WATER[entry["condition"]]}
        if on_circle:
            center = float(entry["center_x"]), float(entry["center_y"])
            keys["surface"] = {"center": center, "radius": float(entry["radius"])}
        analyses[f"case-{index}"] = keys
    results = model.with_values({"stability": analyses}).run().stability
    return {name: results[case] for name, case in zip(tables, analyses, strict=True)}


def _with_water(
    ledger: Ledger, tables: dict[str, Entry], circles: dict[str, Any], as_printed: dict[str, float]
) -> None:
    ledger.group = "water"
    for name, entry in tables.items():
        if entry["condition"] != "empty":
            source = "assumed" if entry["condition"] == "drawdown" else "inferred"
            ledger.erratum(
                f"table {entry['table']} with its water: {name}",
                printed(entry["fs_printed"], FROM_ROWS[entry["method"]]),
                circles[name].factor_of_safety,
                f"The table has no water. Ours is on its circle, with the {source} line.",
                expected=within(float(entry["fs_section_on_circle"]), ON_CIRCLE),
                mistaken=as_printed[name],
                cause="The wet slice tables have no pore pressure and no reservoir load.",
            )


def _slopew(ledger: Ledger, circles: dict[str, Any], searches: dict[str, Any]) -> None:
    for entry in read_csv(FOLDER / "slopew.csv"):
        name, condition = _name(entry), entry["condition"]
        factor = searches[name].factor_of_safety
        expected = within(float(entry["fs_section_search"]), BY_SEARCH)
        ledger.group = condition if condition in ("empty", "drawdown") else "steady"
        share = EMPTY if condition == "empty" else STEADY
        remark = "The water is assumed, so this is no check." if condition == "drawdown" else ""
        if name.startswith(("Fellenius, normal, upstream", "Fellenius, flood, upstream")):
            ledger.group, share = "submerged", CIRCLE_ONLY
            remark = f"On the slice table's circle. A search gives {factor:.3f}."
            factor = circles[name].factor_of_safety
            expected = within(float(entry["fs_section_on_circle"]), ON_CIRCLE)
        published = float(entry["fs_slopew"])
        ledger.reconstructed(
            f"SLOPE/W: {name}", published, factor, remark, share=share, expected=expected
        )


def _exit_height(depth: float, distance: float) -> float:
    """Casagrande's exit on the core's side, with his chart read between 60° and 90°."""
    angle = math.degrees(math.atan(1 / CORE_SIDE))
    share = 0.32 - 0.06 * (angle - 60) / 30
    return (math.hypot(depth, distance) - distance) / (1 - cos(angle)) * (1 - share) * sin(angle)


def _casagrande(ledger: Ledger) -> dict[str, tuple[float, float]]:
    """Returns for each pool the distance d that its printed exit implies, and its true one."""
    ledger.group = "casagrande"
    foot, top = CORE_BASE / 2, CORE_BASE / 2 - 12 * CORE_SIDE
    core = [(-foot, BED), (foot, BED), (top, BED + 12), (-top, BED + 12)]
    results = phreatic.Model(
        materials={"core": phreatic.Material(conductivity=1e-8)},
        zones=(phreatic.Zone(material="core", polygon=tuple(core)),),
        seepage={
            name: phreatic.Seepage(pool=pool, casagrande=phreatic.Casagrande())
            for name, (pool, _) in EXITS.items()
        },
    ).run()
    distances = {}
    for name, (pool, level) in EXITS.items():
        line, depth, height = results.seepage[name].casagrande, pool - BED, round(level - BED, 2)
        assert line
        true = CORE_BASE - 0.7 * CORE_SIDE * depth
        implied = brentq(lambda d, h=depth, y=height: _exit_height(h, d) - y, 1, 20)
        distances[name] = implied, true
        quantity, found = f"exit height, {name} pool", line.exit_point[1] - BED
        expected = within(_exit_height(depth, true), 0.001)
        if name == "low":
            wrong = _exit_height(depth, distances["flood"][0])
            cause = "The low pool's parabola keeps the flood pool's distance d."
            ledger.erratum(quantity, str(height), found, cause, expected=expected, mistaken=wrong)
        else:
            ledger.reconstructed(quantity, height, found, expected=expected)
    return distances


def _figure(ledger: Ledger, model: phreatic.Model, searches: dict[str, Any]) -> Figure:
    figure, (drawing, factors) = figures.panels(1.9, 1)
    surfaces = {
        label: [searches[f"Janbu, {case.format(face)}"] for face in ("upstream", "downstream")]
        for label, case in (("empty", "empty, {}"), ("normal pool", "normal, {}"))
    }
    figures.section(drawing, [zone.polygon for zone in model.zones], surfaces, WATER["normal"])
    drawing.set_title("Rebuilt section, with Janbu's critical circles", fontsize=10, pad=26)
    labels = {
        "empty": ("empty",),
        "steady pools": ("steady", "submerged"),
        "drawdown, water assumed": ("drawdown",),
    }
    series = {k: [row for row in ledger.rows if row.group in v] for k, v in labels.items()}
    figures.parity(factors, series, STEADY)
    factors.set_xlabel("SLOPE/W's factor")
    return figure
