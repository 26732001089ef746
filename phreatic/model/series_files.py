"""A boundary's value from a user's table: a rain gauge, a pool's levels, or a weather station."""

import re
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import StrictBool, model_validator

from phreatic import units
from phreatic.errors import InputError
from phreatic.model.histories import format_date
from phreatic.model.table import Table
from phreatic.model.weather import daily_evaporation
from phreatic.quantities import Coefficient, Coordinate, Measured, Size
from phreatic.tables import Column
from phreatic.tables.series import DAY, Gaps, TimedTable, periods, read_timed

Keys = dict[str, Any]

# More rain than this in a day has never been measured. It is a code for a missing value.
_MOST_IN_A_DAY = 2.0  # m
_OF_ANOTHER_KIND = re.compile(r"is not a unit of|has no column for (?!time\b)")


class SeriesFile(Table):
    """A series in a CSV file or a workbook, with a column of times or of dates."""

    file: str
    """Its path from the model's folder."""
    sheet: str | None = None
    """By default the one that has the columns."""
    column: str | None = None
    """The heading of the values, if it is none of the usual ones."""
    unit: str | None = None
    """Of the values, if their heading has none. A length makes them totals for each period."""
    scale: Coefficient | None = None
    """Multiplies every value."""
    day_first: StrictBool | None = None
    """Whether 01/02/2024 is 1 February. It is needed only if no date in the file shows that."""
    steps: StrictBool | None = None
    """Each value holds until the next row: by default for totals, and for rates with dates."""
    period: Literal["starting", "ending"] | None = None
    """Whether a row's period of rain or evaporation starts at its date, as by default, or ends."""
    gaps: Gaps | None = None
    """Missing rain or evaporation is "zero", or each row is to "span" the time to the next."""
    latitude: Annotated[float, Measured(units.ANGLE, least=-90, most=90)] | None = None
    """North of the equator. With it, evaporation is computed from the file's daily weather."""
    elevation: Coordinate | None = None
    """Of the weather station, above the sea."""
    wind_height: Size | None = None
    """At which the wind was measured: by default 2 m."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.latitude is None:
            self._refuse("elevation", "wind_height", reason="a file with no latitude")
        else:
            reason = "evaporation from the weather"
            self._need("elevation", reason=reason)
            self._refuse("column", "unit", "steps", "period", reason=reason)
        return self


def read_series(link: SeriesFile, column: Column, is_weather: bool, system: units.System) -> Any:
    """The keys of a `Series`, or plain rows of time and value where they say as much."""
    if column.name != "evaporation":
        link._refuse("latitude", reason="any value but evaporation")
    if not is_weather:
        link._refuse("period", "gaps", reason="any value but rain or evaporation")
    if link.column:
        words = re.findall(r"[^\s_,-]+", re.sub(r"\s*[(\[].*", "", link.column).casefold())
        column = replace(column, name="_".join(words), aliases=())
    column = replace(column, unit=link.unit or "", blanks=link.gaps == "zero")
    try:
        keys = _keys(link, column, is_weather, system)
    except InputError as error:
        raise InputError(*error.problems, source=error.source or link.file) from None
    if link.scale is not None:
        keys["scale"] = link.scale
    return keys["ramps"] if list(keys) == ["ramps"] else keys


def _keys(link: SeriesFile, column: Column, is_weather: bool, system: units.System) -> Keys:
    def read(*columns: Column) -> TimedTable:
        path = Path(link.file)
        return read_timed(path, columns, system, sheet=link.sheet, day_first=link.day_first)

    if link.latitude is not None:
        metre = units.METRE[system]
        site = link.latitude, (link.elevation or 0) / metre, (link.wind_height or 2 * metre) / metre
        table, depths = daily_evaporation(Path(link.file), link.sheet, read, *site)
        return _by_period(link, table, [mm * metre / 1000 for mm in depths], True, system)
    try:
        table, totals = read(column), False
    except InputError as as_rates:
        if not (is_weather and _OF_ANOTHER_KIND.search(str(as_rates))):
            raise
        try:
            table, totals = read(replace(column, measure=Measured(units.LENGTH, least=0))), True
        except InputError as as_totals:
            raise (as_rates if _OF_ANOTHER_KIND.search(str(as_totals)) else as_totals) from None
    values = [value or 0.0 for value in table.columns[column.name]]
    is_rate = column.measure is not None and column.measure.kind is not units.LENGTH
    steps = totals or (is_rate and table.start is not None) if link.steps is None else link.steps
    if totals and not steps:
        raise InputError("holds totals, which act as steps; remove steps = false")
    if is_weather and steps and (totals or table.start or link.period):
        return _by_period(link, table, values, totals, system)
    keys: Keys = {
        "steps" if steps else "ramps": list(map(list, zip(table.times, values, strict=True)))
    }
    if table.start:
        keys["start"] = format_date(table.start)
    return keys | ({"until": table.times[-1]} if table.start and not steps else {})


def _by_period(
    link: SeriesFile, table: TimedTable, values: list[float], totals: bool, system: units.System
) -> Keys:
    """Rain or evaporation as a steady rate in each row's period, and none between periods."""
    # Elapsed times of 1, 2, 3 h are the ends of the first three hours.
    counts_ends = table.start is None and table.times[1:2] == [2 * table.times[0]]
    spans = periods(table, link.gaps, link.period == "ending" if link.period else counts_ends)
    zero = spans[0][0] if table.start else 0.0
    rows: list[list[float]] = []
    reached = zero
    for (begin, end), value, row in zip(spans, values, table.rows, strict=True):
        rate = value / (end - begin) if totals else value
        depth = rate * (end - begin) / units.METRE[system]
        if depth > _MOST_IN_A_DAY * max((end - begin) / DAY, 1) ** 0.5:
            raise InputError(
                f"row {row}: {1000 * depth:,.0f} mm in one period is beyond any record; check "
                "the unit, and replace any code for a missing value"
            )
        if begin - reached > 1e-6 * (end - begin):
            rows.append([reached - zero, 0.0])
        rows.append([begin - zero, rate])
        reached = end
    dated = {"start": format_date(table.date(zero))} if table.start else {}
    return {**dated, "until": reached - zero, "steps": rows}
