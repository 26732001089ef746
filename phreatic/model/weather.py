"""A weather station's daily table, and the potential evaporation that it gives."""

import re
import unicodedata
import warnings
from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from phreatic import units
from phreatic.errors import InputError
from phreatic.model.evaporation import Weather, penman_monteith, sunlight
from phreatic.tables import Column, top_rows
from phreatic.tables.series import DAY, TimedTable

Scales = dict[str, tuple[float, float]]
"""For each unit, in bare letters and digits: what to add to a value, and then to multiply it by."""


class _Quantity(NamedTuple):
    headings: str
    """In bare letters and digits, and parted by spaces."""
    scales: Scales
    least: float
    most: float
    unit: str


def _spelt(spellings: str, factor: float = 1.0, shift: float = 0.0) -> Scales:
    return dict.fromkeys(spellings.split(" "), (shift, factor))


_DEGREES = _spelt(" c oc degc celsius") | _spelt("f of degf", 5 / 9, -32) | _spelt("k", 1, -273.15)
_TEMPERATURE = _DEGREES, -70, 60, "°C"
_HUMIDITY = _spelt(" percent pct"), 1.01, 105, "%"
_SPEEDS = _spelt(" ms ms1 mps") | _spelt("kmh kmhr kph", 1 / 3.6) | _spelt("kmd kmday", 1 / 86.4)
_SPEEDS |= _spelt("mph", 0.44704) | _spelt("kn kt knot knots", 1852 / 3600) | _spelt("fts", 0.3048)
_ENERGIES = _spelt(" mjm2 mjm2d mjm2day mjm2d1") | _spelt("wm2", 0.0864)
_ENERGIES |= _spelt("kwhm2 kwhm2d kwhm2day", 3.6) | _spelt("jcm2", 0.01)
_LOWS = "tmin tn mintemp mintemperature minimumtemperature tempmin"
_HIGHS = "tmax tx maxtemp maxtemperature maximumtemperature tempmax"
_QUANTITIES = {
    "min_temperature": _Quantity(_LOWS, *_TEMPERATURE),
    "max_temperature": _Quantity(_HIGHS, *_TEMPERATURE),
    "dew_point": _Quantity("dewpoint tdew", *_TEMPERATURE),
    "min_humidity": _Quantity("rhmin minrh minhumidity", *_HUMIDITY),
    "max_humidity": _Quantity("rhmax maxrh maxhumidity", *_HUMIDITY),
    "humidity": _Quantity("rh rhmean rhavg humidity relativehumidity", *_HUMIDITY),
    "wind": _Quantity("wind windspeed u2 ffavg", _SPEEDS, 0, 40, "m/s"),
    "radiation": _Quantity("radiation solarradiation rs srad", _ENERGIES, 0, 45, "MJ/m²"),
    "sunshine": _Quantity("sunshine sunshinehours sun ss", _spelt(" h hr hours"), 0, 24, "h"),
}
_ESTIMATED = {
    "humidity": ("dew_point", "humidity", "max_humidity"),
    "wind": ("wind",),
    "radiation or sunshine": ("radiation", "sunshine"),
}
_HEADING = re.compile(r"(.*?)\s*(?:[(\[](.*)[)\]])?")


class _Found(NamedTuple):
    key: str
    heading: str
    column: Column
    scale: tuple[float, float]


def daily_evaporation(
    path: Path,
    sheet: str | None,
    read: Callable[..., TimedTable],
    latitude: float,
    elevation: float,
    height: float,
) -> tuple[TimedTable, list[float]]:
    """The table that `read` gives for its columns, and each day's evaporation in mm.

    The station's elevation, and the height of its wind gauge, are in metres.
    """
    if not (-500 <= elevation <= 9000 and 0.5 <= height <= 100):
        raise InputError("the station's elevation or wind_height is impossible; check its unit")
    rows = top_rows(path, sheet)
    header = max(rows, key=lambda row: len(list(_columns(row))), default=[])
    found = list(_columns(header))
    keys = [one.key for one in found]
    if not {"min_temperature", "max_temperature"} <= set(keys):
        raise InputError("has no columns for tmin and tmax; name each in a header row")
    for key in keys:
        if len(same := [repr(one.heading) for one in found if one.key == key]) > 1:
            raise InputError(f"the columns {' and '.join(same)} both give {key}; keep one")
    for under in rows[rows.index(header) + 1 :][:1]:
        if not any(re.match(r"[+-]?\d", cell) for cell in under):
            raise InputError("has a row of units; put each in its heading, as in Tmin (°C)")
    table = read(*(one.column for one in found))
    if table.start is None or any(b - a < 0.9 * DAY for a, b in pairwise(table.times)):
        raise InputError("needs one row for each day, with its date")
    if absent := [name for name, some in _ESTIMATED.items() if not set(some) & set(keys)]:
        message = f"no column gives {', '.join(absent)}, so the evaporation rests on estimates"
        warnings.warn(f"{path}: {message}", stacklevel=2)
    depths = []
    for index, (time, row) in enumerate(zip(table.times, table.rows, strict=True)):
        values = {one.key: _value(table.columns[one.column.name][index], one, row) for one in found}
        weather, day = Weather(**values), table.date(time).timetuple().tm_yday
        if weather.min_temperature > weather.max_temperature:
            raise InputError(f"row {row}: the least temperature is above the greatest")
        if (weather.radiation or 0) > sunlight(day, latitude)[0] + 1:
            raise InputError(
                f"row {row}: the radiation is more than the sun gives at this latitude"
            )
        depths.append(penman_monteith(weather, day, latitude, elevation, height))
    return table, depths


def _bare(text: str) -> str:
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKC", text).casefold())


def _columns(header: list[str]) -> Iterator[_Found]:
    """The headings that name a quantity, with its unit in brackets or as their last word."""
    for heading in header:
        text = " ".join(unicodedata.normalize("NFKC", heading).casefold().split())
        title, unit = _HEADING.fullmatch(text).groups("")  # type: ignore[union-attr]
        words = re.findall(r"[^\s_,-]+", title)
        column = Column("_".join(words))
        for key, quantity in _QUANTITIES.items():
            names, scales = quantity.headings.split(), quantity.scales
            if _bare(title) in names and _bare(unit) not in scales:
                raise InputError(f"column {heading!r}: give it in a unit such as {quantity.unit}")
            if _bare(title) in names:
                yield _Found(key, heading, column, scales[_bare(unit)])
            elif words and _bare("".join(words[:-1])) in names and _bare(words[-1]) in scales:
                yield _Found(key, heading, column, scales[_bare(words[-1])])


def _value(text: str, found: _Found, row: int) -> float:
    quantity, (shift, factor) = _QUANTITIES[found.key], found.scale
    try:
        if not text:
            raise ValueError("the cell is empty")
        number, unit = units.parse_number(text)
        if _bare(unit) and quantity.scales.get(_bare(unit)) != found.scale:
            raise ValueError(f"{text!r} is not in the unit of the heading")
        value = (number + shift) * factor
        if not quantity.least <= value <= quantity.most:
            raise ValueError(f"{value:.4g} {quantity.unit} is impossible; check the unit")
    except ValueError as error:
        raise InputError(f"row {row}, column {found.heading!r}: {error}") from None
    return value
