"""A model's tables and its results as an .xlsx workbook."""

import math
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import Any

from phreatic.errors import InputError
from phreatic.exchange.names import distinct, printable
from phreatic.exchange.variants import with_results
from phreatic.files import replacing, require
from phreatic.model.links import material_columns
from phreatic.model.model import Model, has_section
from phreatic.results.results import Results
from phreatic.results.seepage import flow_unit
from phreatic.section.section import section_of
from phreatic.tables.grids import MOST_ROWS
from phreatic.units import LENGTH, STRESS

Row = dict[str, Any]

_WIDEST_COLUMN = 50
_ELSEWHERE = "(see the model)"


def write_workbook(path: Path, model: Model, results: Results | None) -> None:
    """A sheet for each kind of table that has any rows."""
    book = require("openpyxl", "writing a workbook").Workbook()
    book.remove(book.active)
    sheets: dict[str, list[Row]] = {}
    if results:
        sheets["summary"] = results.table().to_dict("records")
        if results.variants:
            sheets["comparison"] = results.compare().reset_index().to_dict("records")
    for name, part, solved in with_results(model, results):
        label = {"variant": name} if model.variants else {}
        rows = chain(_material_rows(part), _zone_rows(part), _result_rows(solved) if solved else ())
        for title, row in rows:
            sheets.setdefault(title, []).append(label | row)
    if not any(sheets.values()):
        raise InputError("the model has no materials, zones or results to write")
    for title, table in sheets.items():
        if len(table) > MOST_ROWS:
            raise InputError(f"the sheet of {title} would pass the limit, {MOST_ROWS:,} rows")
        _fill(book.create_sheet(title), table)
    with replacing(path) as draft:
        book.save(draft)


def _material_rows(model: Model) -> Iterator[tuple[str, Row]]:
    """In the form that `{ file = "..." }` reads. What no cell can hold is marked as there."""
    measures = {column.name: column.measure for column in material_columns()}
    for name, material in model.materials.items():
        row: Row = {"name": name}
        for key, value in material:
            if key not in material.model_fields_set or value is None:
                continue
            if key == "retention" and value.model_fields_set == {"soil"}:
                row[key] = value.soil
            elif key == "retention" or key not in measures:
                row[key] = _ELSEWHERE
            else:
                measure = measures[key]
                unit = measure.kind.unit(model.units) if measure else ""
                row[f"{key} ({unit})" if unit else key] = value
        yield "materials", row


def _zone_rows(model: Model) -> Iterator[tuple[str, Row]]:
    """A row for each corner. A new name starts a polygon, so no two may share one."""
    if not has_section(model):
        return
    length, names = LENGTH.unit(model.units), set[str]()
    for number, zone in enumerate(section_of(model).outlines, start=1):
        name = distinct(zone.name or f"zone {number}", names)
        names.add(name)
        for x, y in zone.points:
            corner = {f"x ({length})": x, f"y ({length})": y}
            yield (
                "zones",
                {"zone": name, "material": zone.material, **corner, "overlay": zone.overlay},
            )


def _result_rows(results: Results) -> Iterator[tuple[str, Row]]:
    length, stress = LENGTH.unit(results.units), STRESS.unit(results.units)
    for name, seepage in results.seepage.items():
        flow = flow_unit(seepage, results.units)
        for state in seepage.steps or [seepage]:
            label = {"analysis": name, "time (s)": state.time}
            flows = {f"discharge ({flow})": state.discharge, f"outflow ({flow})": state.outflow}
            yield "seepage", {**label, **flows, "exit_gradient": state.exit_gradient}
            for number, line in enumerate(state.phreatic_lines or [state.phreatic_line], 1):
                for x, y in line:
                    place = {f"x ({length})": x, f"y ({length})": y}
                    yield "phreatic lines", {**label, **place, "line": number}
            for point, probe in state.probes.items():
                values = {
                    f"head ({length})": probe.head,
                    f"pore_pressure ({stress})": probe.pore_pressure,
                }
                yield "probes", {**label, "probe": point, **values}
    for name, result in results.stability.items():
        for step in result.history or ():
            factor = {"time (s)": step.time, "factor_of_safety": step.factor_of_safety}
            yield "factors in time", {"analysis": name, **factor}
        if result.finite_elements:
            continue
        for row in result.slices.reset_index().to_dict("records"):
            yield "slices", {"analysis": name, **row}


def _fill(sheet: Any, rows: list[Row]) -> None:
    from openpyxl.styles import Font

    headings = list(dict.fromkeys(key for row in rows for key in row))
    for column, heading in enumerate(headings, start=1):
        values = [_cell(value) for value in (heading, *(row.get(heading) for row in rows))]
        for number, value in enumerate(values, start=1):
            cell = sheet.cell(number, column, value)
            if isinstance(value, str):
                cell.data_type = "s"  # a name that starts with = stays text
        top = sheet.cell(1, column)
        top.font = Font(bold=True)
        width = max(12, *(len(value) + 2 for value in values if isinstance(value, str)))
        sheet.column_dimensions[top.column_letter].width = min(width, _WIDEST_COLUMN)
    sheet.freeze_panes = "A2"


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return printable(value)
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value
