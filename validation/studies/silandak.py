"""Embung Kali Silandak: its seepage and slopes, and those of the thesis's second design."""

import csv
import math
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import phreatic
from phreatic import design
from validation import figures
from validation.inputs import DATA, cos, read_csv, sin, tan
from validation.rows import Ledger, Target, printed, within
from validation.studies import silandak_design as works
from validation.studies.silandak_design import COHESION, DRY, FRICTION, SATURATED, STUDY

FOLDER = DATA / "silandak"
FROM_ROWS = 0.005
MISADDED = ("5.36", "5.38")
"""Tables whose printed sums are not those of their columns, so no mistake gives their factors."""
Entry = dict[str, str]


@dataclass(frozen=True)
class Dam:
    """A homogeneous dam with a 1:3 upstream face whose toe is the origin, in t and m."""

    height: float
    crest: float
    downstream: float
    pool: float
    focal_height: float
    soil: tuple[float, float, float, float]
    """Dry and saturated unit weights, cohesion and friction angle."""

    @property
    def toe(self) -> float:
        return (3 + self.downstream) * self.height + self.crest

    @property
    def outline(self) -> list[tuple[float, float]]:
        edge = 3 * self.height
        return [(0, 0), (edge, self.height), (edge + self.crest, self.height), (self.toe, 0)]

    def model(self, foundation: float = 0.0, **tables: Any) -> phreatic.Model:
        keys = ("unit_weight", "saturated_unit_weight", "cohesion", "friction_angle")
        fill = {**dict(zip(keys, self.soil, strict=True)), "conductivity": 1e-9}
        left, right = -10, self.toe + 10
        ground = [(right, 0), (right, -foundation), (left, -foundation), (left, 0)]
        zone = {"material": "fill", "polygon": self.outline + (ground if foundation else [])}
        tables |= {"materials": {"fill": fill}, "zones": [zone], "water_unit_weight": 1}
        return phreatic.Model(**tables)

    def water(self, condition: str, face: str) -> list[tuple[float, float]]:
        """Level for an upstream slide, and the study's parabola for a downstream one."""
        x = np.union1d(np.linspace(-10, self.toe + 10, 200), [0, 3 * self.pool, self.toe])
        ground = np.interp(x, [p[0] for p in self.outline], [p[1] for p in self.outline])
        y = np.full_like(x, self.pool)
        if face == "downstream":
            back = np.maximum(self.toe - x, 0)
            y = np.minimum(y, np.sqrt(2 * self.focal_height * back + self.focal_height**2))
        drained = (x > 3 * self.pool) | (condition == "drawdown")
        return list(zip(x, np.where(drained, np.minimum(y, ground), y), strict=True))

    def slide(self, condition: str, face: str, foundation: float = 0.0, **keys: Any) -> Any:
        keys["direction"] = "left" if face == "upstream" else "right"
        if condition != "empty":
            keys["water"] = {"line": self.water(condition, face)}
        return self.model(foundation, stability={"slide": keys}).run().stability["slide"]

    def seepage(self) -> Any:
        model = self.model(seepage={"full": {"pool": self.pool, "casagrande": {}}})
        return model.run().seepage["full"]


FIRST = Dam(14.5, 6, 2.25, 11.94, 1.24, (DRY, SATURATED, COHESION, FRICTION))
# Its cohesion of 0.25 has a garbled unit, and is read as kg/cm².
SECOND = Dam(58, 11, 2.5, 54.54, 7.05, (1.8, 2.11, 2.5, 19))


def run(ledger: Ledger) -> dict[str, Any]:
    for part in (works.sizing, works.crest, works.chute, works.outlet, works.stability):
        part(ledger)
    discharge = _seepage(ledger)
    tables = read_csv(FOLDER / "tables.csv")
    slices = read_csv(FOLDER / "slices.csv")
    ledger.group = "tables"
    for entry in tables:
        _from_rows(ledger, entry, [row for row in slices if row["table"] == entry["table"]])
    slides = {entry["table"]: on_section(entry) for entry in tables}
    _second_seepage(ledger)
    _second_slopes(ledger)
    searches = {table: search for table, (_, search) in slides.items()}
    return {
        "discharge": discharge,
        "bishop": {_name(entry): (entry, *slides[entry["table"]]) for entry in tables},
        "figure": lambda: _figure(ledger, tables, searches),
    }


def _seepage(ledger: Ledger) -> float:
    """Returns the finite elements' discharge over the flow net's length."""
    ledger.group = "seepage"
    found = FIRST.seepage()
    ledger.reproduced("parabola: d", "57.06", found.casagrande.distance)
    ledger.reproduced("parabola: y0", "1.24", found.casagrande.focal_height)
    drained = design.basic_parabola(head=FIRST.pool, distance=46.31)
    ledger.reproduced("parabola with a drain: y0", "1.51", drained.focal_height)
    net = design.flow_net(conductivity=1e-9, head=14.5, channels=8, drops=14, crest_length=85)
    ledger.reproduced("flow net's leakage", "7.04e-7", net.leakage, "From the printed net.")
    speed = design.critical_velocity(grain_head=0.92 / 2).velocity
    ledger.reproduced("critical velocity", "2.123", speed)
    return 85 * found.discharge


def _name(entry: Entry) -> str:
    condition = "earthquake" if float(entry["kh"]) else entry["condition"]
    return f"{condition}, {entry['face']}"


def _from_rows(ledger: Ledger, entry: Entry, rows: list[Entry]) -> None:
    kh, submerged = float(entry["kh"]), entry["condition"] + entry["face"] == "fullupstream"
    resisting = driving = 0.0
    table = []
    for row in rows:
        angle, width = float(row["base_angle_deg"]), float(row["inferred_width_m"])
        total = float(row["corrected_total_weight_t_per_m"])
        effective = float(row["corrected_effective_weight_t_per_m"])
        weight, length = effective if submerged else total, width / cos(angle)
        normal = effective * cos(angle) - kh * total * sin(angle)
        resisting += COHESION * length + normal * tan(FRICTION)
        driving += weight * sin(angle) + kh * total * cos(angle)
        # Under the pool the shaken weight is not the weight that drives, and a slice table has
        # one weight. So each slice is turned to lie under the resultant of the two.
        tilt = math.degrees(math.atan2(kh * total, weight))
        pressure = (weight - effective) * cos(angle) / length
        table.append((width, math.hypot(weight, kh * total), angle + tilt, length, pressure))
    sums = [sum(float(row[column]) for row in rows) for column in ("printed_N", "printed_T")]
    compared = f"table {entry['table']}: {_name(entry)}", entry["fs_printed"], _fellenius(table)
    remark = f"ΣN / ΣT of its columns is {sums[0] / sums[1]:.2f}: {entry['issues']}."
    expected = Target(resisting / driving, FROM_ROWS)
    if entry["table"] in MISADDED:
        ledger.reproduced(*compared, remark, expected=expected)
    else:
        cause = "The slice tables leave out tan φ, and their areas are 100 times too large."
        ledger.erratum(
            *compared, remark, expected=expected, mistaken=sums[0] / sums[1], cause=cause
        )


def _fellenius(table: list[tuple[float, float, float, float, float]]) -> float:
    heads = ("width", "weight", "base_angle", "base_length", "pore_pressure", "c", "phi")
    with TemporaryDirectory() as folder:
        path = Path(folder) / "slices.csv"
        with path.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([heads, *((*row, COHESION, FRICTION) for row in table)])
        return phreatic.solve_slices(path, method="fellenius").factor_of_safety[0]


def on_section(entry: Entry) -> tuple[Any, Any]:
    """Bishop's method on a table's circle and by search. The thesis has neither to compare."""
    case = entry["condition"], entry["face"]
    keys: dict[str, Any] = {"method": "bishop", "kh": float(entry["kh"])}
    # The downstream circle dips below the toe. The searches stay above it.
    circle = FIRST.slide(*case, foundation=2, surface=STUDY["circles"][entry["face"]], **keys)
    return circle, FIRST.slide(*case, **keys)


def _second_seepage(ledger: Ledger) -> None:
    ledger.group = "second"
    distance, angle = 207.436, 24
    stated = SECOND.seepage().casagrande
    remark = "From the stated height, crest and slopes."
    ledger.reproduced("second design: d", str(distance), stated.distance, remark)
    # The crest is made as wide as gives the printed d to the printed face.
    face = replace(SECOND, downstream=1 / tan(angle))
    line = replace(face, crest=face.crest + distance + 2.1 * face.pool - face.toe).seepage()
    drawn, remark = line.casagrande, "With the printed d and 24° face."
    ledger.reproduced("second design: y0", "7.05", drawn.focal_height, remark)
    ledger.reproduced("second design: a", "43.822", drawn.exit_length, remark)
    ledger.erratum(
        "second design: a + Δa",
        printed("81.977"),
        drawn.parabola[-1][1] / sin(angle),
        "cos 24° is rounded to 0.914 in y0 / (1 − cos α).",
        expected=within(7.05 / (1 - cos(angle)), 0.001),
        mistaken=7.05 / (1 - 0.914),
    )
    drained = design.basic_parabola(head=SECOND.pool, distance=197.44)
    ledger.reproduced("second design with a drain: y0", "7.395", drained.focal_height)


def _second_slopes(ledger: Ledger) -> None:
    remark = "Static Fellenius by search, with c read as 0.25 kg/cm² and the water assumed."
    for condition, faces in STUDY["second"].items():
        for face, published in faces.items():
            found = SECOND.slide(condition, face, method="fellenius-effective")
            name = f"second design: {condition}, {face}"
            ledger.reconstructed(name, published, found.factor_of_safety, remark)


def _figure(ledger: Ledger, tables: list[Entry], slides: dict[str, Any]) -> Figure:
    figure, (drawing, factors) = figures.panels(1.2, 1)
    surfaces = {
        "empty": [slides["5.32"], slides["5.33"]],
        "full": [slides["5.34"], slides["5.35"]],
        "drawdown": [slides["5.36"]],
    }
    figures.section(drawing, [FIRST.outline], surfaces, FIRST.water("full", "downstream"))
    drawing.set_title("Bishop's critical circles", fontsize=10, pad=38)
    names = [_name(entry) for entry in tables]
    factors.axvline(1, color="0.5", linewidth=0.8)
    factors.plot([float(e["fs_printed"]) for e in tables], names, "ko", label="printed")
    corrected = [row.computed for row in ledger.rows if row.group == "tables"]
    factors.plot(corrected, names, "s", fillstyle="none", label="corrected table")
    searched = [slide.factor_of_safety for slide in slides.values()]
    factors.plot(searched, names, "^", fillstyle="none", label="our own search")
    factors.invert_yaxis()
    factors.set(xlabel="factor of safety", xlim=(0, None))
    factors.legend(frameon=False, fontsize=8, loc="lower right")
    return figure
