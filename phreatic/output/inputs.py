"""The report's tables of what went into a run. Each is a header and then rows of text."""

from collections.abc import Iterator, Mapping
from typing import Any

from phreatic.model.materials import Material
from phreatic.model.model import Model
from phreatic.model.table import Table
from phreatic.output.matrices import chunks
from phreatic.plots.properties import given, shown, unit_of
from phreatic.results.formats import format_time
from phreatic.units import System

Lines = list[list[str]]

_MOST_ACROSS = 8
_MOST_ITEMS = 24
_SINGLE = {"embankment": "Embankment", "dam": "Dam", "criteria": "Criteria", "mesh": "Mesh"}
_SEVERAL = {
    "earthquakes": "Earthquakes",
    "loads": "Surcharges",
    "line_loads": "Line loads",
    "reinforcement": "Reinforcement",
    "piles": "Piles",
    "barriers": "Barriers",
    "seepage": "Seepage analyses",
    "stability": "Stability analyses",
}


def material_tables(models: Mapping[str, Model], system: System) -> Iterator[Lines]:
    """Materials across, and down each property that any of them gives."""
    materials = _materials(models)
    for names in chunks(list(materials), _MOST_ACROSS):
        lines = [["", *names]]
        for key in Material.model_fields:
            values = [given(materials[name], key) for name in names]
            if key != "strengths" and any(value is not None for value in values):
                unit = unit_of(key, system)
                cells = (_text(value, "", system, ", ") for value in values)
                lines.append([_words(key) + (f" ({unit})" if unit else ""), *cells])
        if lines[1:]:
            yield lines


def settings(model: Model) -> dict[str, list[tuple[str, str]]]:
    """By heading, the name and the keys of each thing in the model but its zones and materials."""
    found: dict[str, list[tuple[str, str]]] = {}
    for key, heading in _SINGLE.items():
        if (table := getattr(model, key)) is not None:
            found[heading] = list(_pairs(table, model.units))
    for key, heading in _SEVERAL.items():
        items = getattr(model, key)
        if not isinstance(items, Mapping):
            items = {getattr(one, "name", None) or str(i): one for i, one in enumerate(items)}
        lines = [(name, _text(one, "", model.units, "; ")) for name, one in items.items()]
        if rest := lines[_MOST_ITEMS:]:
            lines = [*lines[:_MOST_ITEMS], (f"{len(rest)} more", "in the model file")]
        found[heading] = lines
    return {heading: lines for heading, lines in found.items() if lines}


def _materials(models: Mapping[str, Model]) -> dict[str, Table]:
    """Those that were run. One that differs between variants is named with them."""
    found: dict[str, Table] = {}
    for name in dict.fromkeys(name for model in models.values() for name in model.materials):
        forms = {variant: m.materials[name] for variant, m in models.items() if name in m.materials}
        for material in forms.values():
            users = [variant for variant, form in forms.items() if form == material]
            label = name if len(users) == len(forms) else f"{name} ({', '.join(users)})"
            found[label] = material
            found |= {f"{label}: {key}": one for key, one in material.strengths.items()}
    return found


def _words(key: str) -> str:
    return key.replace("_", " ")


def _pairs(table: Table, system: System) -> Iterator[tuple[str, str]]:
    for key in type(table).model_fields:
        value = given(table, key)
        if key == "times" and isinstance(value, tuple):
            yield key, ", ".join(map(format_time, value))
        elif key != "name" and value is not None:
            yield _words(key), _text(value, unit_of(key, system, type(table)), system, ", ")


def _text(value: Any, unit: str, system: System, separator: str) -> str:
    if isinstance(value, Table):
        return separator.join(f"{key} {text}" for key, text in _pairs(value, system)) or "defaults"
    if isinstance(value, Mapping):
        return ", ".join(f"{key} {_text(one, '', system, ', ')}" for key, one in value.items())
    if isinstance(value, tuple) and value and isinstance(value[0], Table | str):
        form = "({})" if isinstance(value[0], Table) and value[1:] else "{}"
        return ", ".join(form.format(_text(one, "", system, ", ")) for one in value)
    if isinstance(value, float):
        return f"{shown(value)}{'' if unit == '°' else ' '}{unit}".strip()
    return shown(value)
