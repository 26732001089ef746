"""Parts of a model that stand in other files: `{ file = "..." }`, and a mesh's named groups."""

import math
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from phreatic import units
from phreatic.engines import check_not_hidden
from phreatic.errors import InputError, invalid, suggest, under
from phreatic.model.boundaries import BOUNDARY_TYPES
from phreatic.model.materials import Material
from phreatic.model.series_files import SeriesFile, read_series
from phreatic.quantities import Measured, measure_of
from phreatic.tables import Column, read_table
from phreatic.units import System

Keys = dict[str, Any]

_LINK_KEYS = ("file", "sheet")
_X = Column("x", Measured(units.LENGTH), ("distance", "offset", "station"))
_Y = Column("y", Measured(units.LENGTH), ("z", "elevation"))
_SUCTION = Column("suction", Measured(units.STRESS))
_PRESSURE = Column("pore_pressure", Measured(units.STRESS), ("u", "pressure"))
_LEVELS = ("level", "head", "pool", "tailwater", "water_level", "elevation")
_RAIN = (
    "rain", "rainfall", "precipitation", "precip", "prcp", "rr", "intensity", "daily_rainfall",
    "total_rainfall", "rainfall_amount", "rainfall_depth", "rainfall_intensity", "curah_hujan",
)  # fmt: skip
_WEATHER = {
    "rate": _RAIN,
    "rain": _RAIN,
    "evaporation": ("potential_evaporation", "evapotranspiration", "pet", "pe", "et0", "eto"),
}
_ALIASES = {
    "unit_weight": ("gamma", "γ"),
    "saturated_unit_weight": ("gamma_sat", "γ_sat", "γsat"),
    "cohesion": ("c",),
    "friction_angle": ("phi", "φ"),
    "conductivity": ("k", "permeability", "hydraulic_conductivity"),
    "specific_gravity": ("gs",),
}
_TRUTHS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


SERIES: dict[str, Column] = {
    **dict.fromkeys(_LEVELS[:4], Column("level", Measured(units.LENGTH), (*_LEVELS[1:], "value"))),
    **{
        key: Column(
            key,
            Measured(kind.unit, least=0 if kind.is_weather else -math.inf),
            (*_WEATHER.get(key, ()), "value"),
        )
        for kind in BOUNDARY_TYPES.values()
        for key in kind.values
        if not kind.is_level
    },
}
"""The keys that hold a value against time, and that value's column."""
ROWS: dict[str, tuple[Column, ...]] = {
    **dict.fromkeys(("polygon", "line", "along", "points"), (_X, _Y)),
    **dict.fromkeys(("water.points", "before.points"), (_X, _Y, _PRESSURE)),
    "initial.points": (_X, _Y, Column("pressure_head", Measured(units.LENGTH))),
    **dict.fromkeys(("piezometric_line", "water_table"), (_X, _Y)),
    **{key: (Column("time", Measured(units.TIME)), value) for key, value in SERIES.items()},
    "water_content": (_SUCTION, Column("water_content", Measured(units.RATIO), ("theta", "θ"))),
    "relative_conductivity": (
        _SUCTION,
        Column("relative_conductivity", Measured(units.RATIO), ("kr",)),
    ),
    "strength_curve": (
        Column("normal_stress", Measured(units.STRESS)),
        Column("shear_strength", Measured(units.STRESS)),
    ),
}
"""The keys that hold rows of numbers, and the columns that give them. A key whose columns depend
on its table is listed after that table's name."""
TABLES = ("materials", "zones", "probes")
"""The keys that hold a table with a name in each row."""


def with_links_read(keys: Keys, system: System) -> Keys:
    """A model's plain tables, with the contents of each linked file in its place."""
    mesh = keys.get("mesh")
    if isinstance(mesh, dict) and isinstance(mesh.get("file"), str):
        check_not_hidden("meshing")
        from phreatic.model.mesh_groups import with_groups

        keys = with_groups(keys, mesh["file"])
    return {key: _read(key, value, system) for key, value in keys.items()}


def _read(
    key: str | int, value: Any, system: System, table: str = "", axisymmetric: bool = False
) -> Any:
    # An item of a list goes by the name of that list.
    *_, table, name = (f".{table}" if isinstance(key, int) else f"{table}.{key}").split(".")
    name = f"{table}.{name}" if f"{table}.{name}" in ROWS else name
    try:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return [
                _read(index, item, system, name, axisymmetric) for index, item in enumerate(value)
            ]
        if not isinstance(value, dict):
            return value
        if isinstance(value.get("file"), str) and name in SERIES:
            return _series(name, value, system, axisymmetric)
        if isinstance(value.get("file"), str) and (name in ROWS or name in TABLES):
            return _linked(name, value, system)
        axisymmetric = axisymmetric or value.get("axisymmetric") is True
        return {
            child: _read(child, item, system, name, axisymmetric) for child, item in value.items()
        }
    except InputError as error:
        if error.source:
            raise invalid(key, message=str(error)) from None
        raise under(error, key) from None


def _series(name: str, link: Keys, system: System, axisymmetric: bool) -> Any:
    column = SERIES[name]
    if axisymmetric and name == "flow":
        column = replace(column, measure=Measured(units.FLOW))
    sheet = {"sheet": str(link["sheet"])} if "sheet" in link else {}
    return read_series(SeriesFile(**link | sheet), column, name in _WEATHER, system)


def _linked(name: str, link: Keys, system: System) -> Any:
    def read(*columns: Column) -> list[Keys]:
        sheet = str(link["sheet"]) if "sheet" in link else None
        table = read_table(Path(link["file"]), columns, system, sheet=sheet)
        return [dict(zip(table, row, strict=True)) for row in zip(*table.values(), strict=True)]

    others = {key: value for key, value in link.items() if key not in _LINK_KEYS}
    if name == "materials":
        rows = _by_name(read(Column("name", aliases=("material",)), *material_columns()))
        listed = {label: _material(row) for label, row in rows.items()}
        for label, given in others.items():
            keys = _read(label, given, system)
            listed[label] = listed.get(label, {}) | keys if isinstance(keys, dict) else keys
        return listed
    for key in others:
        raise invalid(key, message=f"unknown key; {suggest(key, _LINK_KEYS)}")
    if name == "probes":
        rows = _by_name(read(Column("name", aliases=("probe", "piezometer")), _X, _Y))
        return {label: [row["x"], row["y"]] for label, row in rows.items()}
    if name == "zones":
        labels = Column("zone", aliases=("name",), required=False), Column("material")
        return _zones(read(*labels, _X, _Y, Column("overlay", required=False)))
    return [[row[column.name] for column in ROWS[name]] for row in read(*ROWS[name])]


def material_columns() -> Iterator[Column]:
    """A column for each of a material's keys that takes one number or one word."""
    for name, field in Material.model_fields.items():
        measure = measure_of(field.rebuild_annotation())
        if measure or name in ("strength", "retention") or isinstance(field.default, bool):
            yield Column(name, measure, _ALIASES.get(name, ()), required=False, blanks=True)


def _material(row: Keys) -> Keys:
    keys = {key: value for key, value in row.items() if value not in (None, "")}
    for key, word in keys.items():
        if isinstance(word, str):
            keys[key] = _TRUTHS.get(word.casefold(), "-".join(word.casefold().split()))
    return keys


def _by_name(rows: list[Keys]) -> dict[str, Keys]:
    named: dict[str, Keys] = {}
    for row in rows:
        name = row.pop("name")
        if not name or name in named:
            raise InputError(f"two rows are named {name!r}" if name else "a row has no name")
        named[name] = row
    return named


def _zones(rows: list[Keys]) -> list[Keys]:
    """A row for each corner. A blank name or material, as under a merged cell, repeats the last."""
    zones: list[Keys] = []
    for row in rows:
        given = {"name": row.get("zone"), "material": row["material"]}
        labels = {key: label for key, label in given.items() if label}
        if not zones or any(zones[-1].get(key) != label for key, label in labels.items()):
            inherited = {"material": zones[-1].get("material")} if zones else {}
            zones.append({**inherited, **labels, "polygon": []})
        if word := row.get("overlay"):
            zones[-1]["overlay"] = _TRUTHS.get(word.casefold(), word)
        zones[-1]["polygon"].append([row["x"], row["y"]])
    return zones
