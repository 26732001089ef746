"""The results that GeoStudio stored in a project."""

import csv
import io
import math
import re
from dataclasses import dataclass

import numpy as np

from phreatic.errors import InputError
from phreatic.exchange.geostudio.nodes import Keys
from phreatic.exchange.geostudio.project import Analysis

_ERROR_CODES = 900.0  # a factor above this is the reason why a surface has none
_PLY_TYPES = {
    "uchar": "u1",
    "ushort": "u2",
    "uint": "u4",
    "int": "i4",
    "float": "f4",
    "double": "f8",
}
_SIDE_FORCES = {
    "interslice": ("X", "IntersliceNormalF", "IntersliceShearF"),
    "intercolumn": ("XZCoord", "IntercolumnNormalForce", "IntercolumnVerticalShearForce"),
}

Row = dict[str, float]


@dataclass(frozen=True)
class Slip:
    """The critical surface of one step."""

    number: int
    factor: float
    points: np.ndarray | None
    """(n, 2) the corners of the slices' bases, from left to right."""
    center: tuple[float, float]
    radius: float
    solved: np.ndarray
    """(n, 3) the centre and radius of each trial that has a factor."""
    failed: np.ndarray
    """The same of each that has none."""

    @property
    def surface(self) -> Keys | None:
        """The circle if the slices lie on it, or on the base above it; otherwise their line."""
        if self.points is None:
            return None
        inside = self.radius - np.hypot(*(self.points - self.center).T)
        tolerance = 1e-4 * np.ptp(self.points[:, 0])
        if inside.min() > -tolerance and (np.abs(inside[[0, -1]]) < tolerance).all():
            circle = {"center": self.center, "radius": self.radius}
            return {**circle, "between": self.points[[0, -1], 0].tolist(), "follow_base": True}
        return {"points": self.points.tolist(), "follow_base": True}


def steps(analysis: Analysis, file: str) -> dict[int, str]:
    """The folder of each step that holds this file. Step 0 is the initial state."""
    pattern = re.compile(rf"(\d{{3,6}})/{re.escape(file)}")
    matches = filter(None, map(pattern.fullmatch, analysis.results))
    return dict(sorted((int(match[1]), match[1]) for match in matches))


def clock(analysis: Analysis, seepage: Analysis) -> dict[int, float]:
    """The time in seconds of each step, where `seepage` is the analysis or the source of its water.

    A slope's folders go by the steps of its seepage, whatever its own settings say. The tables
    that were written with the results come first, as the settings may have changed since.
    """
    for owner, name in ((analysis, "imported_water_time.csv"), (seepage, "time.csv")):
        if name in owner.results:
            rows = (row for row in _rows(owner, name) if "Step" in row)
            second = analysis.project.second
            if times := {int(row["Step"]): second * row.get("Time", 0.0) for row in rows}:
                return times
    solved = seepage.as_solved or seepage
    return dict(enumerate([solved.start, *(time for time, _ in solved.steps)]))


def pore_pressures(analysis: Analysis, folder: str) -> tuple[np.ndarray, np.ndarray]:
    """(n, 2) nodes and (n,) their pore pressures."""
    nodes = _mesh_nodes(analysis, "Mesh.ply")
    rows = _rows(analysis, f"{folder}/node.csv")
    known = [row for row in rows if "PoreWaterPressure" in row]
    if not known or not all(1 <= row.get("Node", 0) <= len(nodes) for row in known):
        raise InputError(f"{folder}/node.csv has no pore pressures at the nodes of its mesh")
    pressures = np.array([row["PoreWaterPressure"] for row in known])
    return nodes[[int(row["Node"]) - 1 for row in known]], pressures


def potential_evaporation(analysis: Analysis) -> dict[float, float]:
    """By time, the volume per unit width that could have evaporated since the start."""
    times, key, totals = clock(analysis, analysis), "WaterCumulativePotentialEvap", {}
    for step, folder in steps(analysis, "elementnode.csv").items():
        volumes = [row[key] for row in _rows(analysis, f"{folder}/elementnode.csv") if key in row]
        if volumes and step in times:
            totals[times[step]] = sum(volumes)
    return totals


def critical_slip(analysis: Analysis, folder: str) -> Slip:
    rows = _rows(analysis, f"{folder}/slip_surface.csv")
    factors = np.array([row.get("SlipFOS", 0.0) for row in rows])
    solved = (factors > 0) & (factors < _ERROR_CODES)
    if not solved.any():
        raise InputError("GeoStudio found no valid slip surface")
    keys = ("SlipCenterX", "SlipCenterY", "SlipRadius")
    circles = np.array([[row.get(key, row.get(f"{key}X", 0.0)) for key in keys] for row in rows])
    least = np.where(solved, factors, np.inf).argmin()
    row, (x, y, radius) = rows[least], circles[least].tolist()
    number = int(row.get("SlipNum", 0))
    return Slip(
        number=number,
        factor=row["SlipFOS"],
        points=_bases(analysis, folder, number),
        center=(x, y),
        radius=radius,
        solved=circles[solved],
        failed=circles[~solved],
    )


def side_force_ratios(analysis: Analysis) -> np.ndarray | None:
    """(n, 2) the position from the critical surface's upper end, 0 to 1, and X / E, at most 1."""
    if not (folders := steps(analysis, "slip_surface.csv")):
        return None
    folder = folders[max(folders)]
    number = critical_slip(analysis, folder).number
    for stem, keys in _SIDE_FORCES.items():
        if (name := f"{folder}/{stem}_{number}.csv") not in analysis.results:
            continue
        rows = [[row.get(key, 0.0) for key in keys] for row in _rows(analysis, name)]
        x, normal, shear = np.array(sorted(rows)).reshape(-1, 3).T
        is_loaded = np.abs(normal) > 1e-6 * np.abs(normal).max(initial=0)
        if is_loaded.sum() < 2 or not shear[is_loaded].any() or not np.ptp(x):
            return None
        ratios, position = np.abs(shear[is_loaded] / normal[is_loaded]), (x - x[0]) / np.ptp(x)
        if analysis.direction == "left":
            position = 1 - position
        position, first = np.unique(position[is_loaded].round(4), return_index=True)
        return np.column_stack([position, ratios[first] / ratios.max()])
    return None


def _bases(analysis: Analysis, folder: str, number: int) -> np.ndarray | None:
    for stem, base in (("slice", "YBot"), ("column", "YBackBot")):
        if (name := f"{folder}/{stem}_{number}.csv") in analysis.results:
            keys = ("XLeft", f"{base}Left", "XRight", f"{base}Right")
            slices = sorted(
                [row.get(key, math.nan) for key in keys] for row in _rows(analysis, name)
            )
            if not slices or np.isnan(slices).any():
                raise InputError(f"{name} does not give the bases of its slices")
            return np.array([*(one[:2] for one in slices), slices[-1][2:]])
    return None


def _member(analysis: Analysis, name: str) -> bytes:
    if name.lower() not in analysis.results:
        raise InputError(f"its results lack {name}")
    return analysis.project.files.read(analysis.results[name.lower()])


def _rows(analysis: Analysis, name: str) -> list[Row]:
    """The numbers in each row. GeoStudio leaves blank what it did not compute."""
    text = _member(analysis, name).decode("utf-8-sig", errors="replace")
    try:
        header, *lines = csv.reader(io.StringIO(text, newline=""))
        rows = [{k: float(v) for k, v in zip(header, cells, strict=False) if v} for cells in lines]
    except (csv.Error, ValueError) as error:
        raise InputError(f"{name} is damaged ({error})") from None
    return [{key: value for key, value in row.items() if abs(value) < 1e15} for row in rows]


def _mesh_nodes(analysis: Analysis, name: str) -> np.ndarray:
    """The nodes are the first block of any size, so the elements' lists need no reading."""
    header, _, rest = _member(analysis, name).partition(b"end_header")
    body = rest.partition(b"\n")[2]
    offset = 0
    try:
        if b"binary_little_endian" not in header:
            raise ValueError("it is not binary PLY")
        for block in header.decode().split("\nelement ")[1:]:
            kind, count = block.split()[:2]
            properties = re.findall(r"property (\w+) (\w+)", block)
            layout = np.dtype([(key, f"<{_PLY_TYPES[form]}") for form, key in properties])
            if kind == "node":
                nodes = np.frombuffer(body, layout, int(count), offset)
                return np.column_stack([nodes["x"], nodes["y"]])
            offset += int(count) * layout.itemsize
        raise ValueError("it has no nodes")
    except (ValueError, KeyError, OverflowError) as error:
        raise InputError(f"{name} is damaged ({error})") from None
