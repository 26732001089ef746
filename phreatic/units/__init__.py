"""Unit systems, and numbers with units as people type them."""

import math
import re
import unicodedata
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal

from phreatic.units.common import GRAVITY as GRAVITY, size_of
from phreatic.units.names import AmbiguousUnit, registry, unit_named

System = Literal["si", "us"]

WATER_UNIT_WEIGHT: dict[System, float] = {"si": 9.807, "us": 62.4}
METRE: dict[System, float] = {"si": 1.0, "us": 1 / 0.3048}


@dataclass(frozen=True)
class Kind:
    """What a quantity measures, and the unit of a bare number in each system."""

    name: str
    si: str
    us: str

    def unit(self, system: System) -> str:
        return self.si if system == "si" else self.us


LENGTH = Kind("length", "m", "ft")
PER_LENGTH = Kind("reciprocal length", "1/m", "1/ft")
VOLUME = Kind("volume", "m³", "ft³")
TIME = Kind("time", "s", "s")
VELOCITY = Kind("velocity", "m/s", "ft/s")
FLOW = Kind("flow", "m³/s", "ft³/s")
FLOW_PER_WIDTH = Kind("flow per unit width", "m²/s", "ft²/s")
FORCE_PER_WIDTH = Kind("force per unit width", "kN/m", "lbf/ft")
STRESS = Kind("stress", "kPa", "psf")
UNIT_WEIGHT = Kind("unit weight", "kN/m³", "pcf")
ACCELERATION = Kind("acceleration", "g", "g")
ANGLE = Kind("angle", "°", "°")
RATIO = Kind("plain number", "", "")
AREA = Kind("area", "m²", "ft²")
MOMENT = Kind("moment per unit width", "kN·m/m", "lbf·ft/ft")
STEEL_AREA = Kind("area per unit width", "mm²/m", "in²/ft")
YEARS = Kind("time", "years", "years")

_NUMBER = re.compile(
    r"([+-]?(?:\d[\d.,]*|[.,]\d+))(?:[eE]([+-]?\d+)|\s*[x×*·]\s*10(?:\^|(?=[+-]))([+-]?\d+))?"
)
_FACTOR = re.compile(r"([^\W\d]+|[%°])(?:\^|\*\*)?(-?\d)?")
_US_LENGTH = re.compile(
    r"(?i)(?<![a-z])(?:(?:sq|cu|c)?ft|feet|foot|in|inch|inches|yd|yards?)(?![a-z])"
)
_SUPERSCRIPT = re.compile(r"(?<=\d)[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_POWER_OF_TEN = re.compile(r"^([+-]?)10\^([+-]?\d+)")
_SIXTIETHS = r"([0-5]?\d(?:[.,]\d+)?)\s*"
_MINUTES = re.compile(rf"""[°o]\s*{_SIXTIETHS}['′’](?:\s*{_SIXTIETHS}(?:["”]|['′’]{{2}}))?""")


def parse_number(text: str) -> tuple[float, str]:
    """The number that starts `text`, with a decimal point or comma, and the rest of the text."""
    text = _SUPERSCRIPT.sub(r"^\g<0>", text)  # or 10⁶ would become 106
    text = unicodedata.normalize("NFKC", text).replace("−", "-").strip()
    text = _POWER_OF_TEN.sub(r"\g<1>1e\2", text)
    match = _NUMBER.match(text)
    if not match:
        raise ValueError(f"{text!r} does not start with a number")
    digits = match[1]
    if re.fullmatch(r"[+-]?[1-9]\d{0,2},\d{3}", digits) and not (match[2] or match[3]):
        raise ValueError(
            f"{digits!r} is ambiguous; write {digits.replace(',', '')} "
            f"or {digits.replace(',', '.')}"
        )
    for group, point in (",.", ".,"):
        grouped = rf"[+-]?[1-9]\d{{0,2}}(\{group}\d{{3}})"
        if re.fullmatch(rf"{grouped}+\{point}\d*|{grouped}{{2,}}", digits):
            digits = digits.replace(group, "")
            break
    try:
        number = float(f"{digits.replace(',', '.')}e{match[2] or match[3] or 0}")
    except ValueError:
        raise ValueError(f"{match[0]!r} is not a number") from None
    rest = text[match.end() :].strip()
    if number.is_integer() and (angle := _MINUTES.fullmatch(rest)):
        minutes, seconds = (float((part or "0").replace(",", ".")) for part in angle.groups())
        return number + math.copysign(minutes / 60 + seconds / 3600, number), "°"
    return number, rest


def parse_quantity(text: str, kind: Kind, system: System) -> float:
    """A quantity such as "0.28 kg/cm2" or "2,4 t/m³", in the system's unit for its kind."""
    number, unit = parse_number(text)
    return number * conversion(unit, kind, system) if unit else number


def parse_slope(text: str) -> float:
    """Horizontal run per unit of rise, from "1:2.5" (vertical first), "2.5H:1V" or "30°"."""
    sides = [parse_number(side) for side in text.split(":")]
    if len(sides) == 1:
        number, unit = sides[0]
        angle = math.radians(parse_quantity(text, ANGLE, "si"))
        if unit and not 0 < angle <= math.pi / 2:
            raise ValueError(f"a slope of {text!r} must lie between 0° and 90°")
        return round(1 / math.tan(angle), 14) if unit else number
    match [(number, label.upper()) for number, label in sides]:
        case [(run, "H"), (rise, "V")] | [(rise, "V"), (run, "H")] if rise:
            return run / rise
        case [(1, ""), (run, "")]:
            return run
    raise ValueError(f"the slope {text!r} is ambiguous; write it like '1:2.5' or '2.5H:1V'")


@cache
def conversion(unit: str, kind: Kind, system: System) -> float:
    """The size of `unit` in the system's unit for this kind."""
    given, wanted = size_of(unit, kind.si), size_of(kind.unit(system), kind.si)
    exact = given / wanted if given and wanted else _by_pint(unit, kind, system)
    return float(f"{exact:.15g}")


def _by_pint(unit: str, kind: Kind, system: System) -> float:
    given, wanted = _measure(unit, kind), _measure(kind.unit(system), kind)
    # Angles and percentages are both dimensionless to pint.
    if ("radian" in str(given.units)) == (kind is ANGLE):
        weight = given * GRAVITY * registry()("m/s**2")
        for reading in (given, weight) if "[mass]" in given.dimensionality else (given,):
            if reading.dimensionality == wanted.dimensionality:
                return float((reading / wanted).to_base_units().magnitude)
    fix = f"use a unit such as {kind.unit(system)!r}" if kind is not RATIO else "leave it out"
    raise ValueError(f"{unit!r} is not a unit of {kind.name}; {fix}")


def _measure(unit: str, kind: Kind) -> Any:
    """One of `unit` as a pint quantity in base units. Only products and quotients are read."""
    from pint import PintError

    words = unicodedata.normalize("NFKC", unit).replace("−", "-").replace("**", "^")
    words = re.sub(r"(?i)\bac(?:re)?-", "acre ", words)
    words = re.sub(r"(?i)\b(?:cu|cubic)[\s.]+([a-z]+)", r"\g<1>3", words)
    words = re.sub(r"(?i)\b(?:sq|square)[\s.]+([a-z]+)", r"\g<1>2", words)
    in_context = dict.fromkeys(("t", "ton", "tons"), "ton" if _US_LENGTH.search(words) else "mt")
    if kind is ACCELERATION:
        in_context |= {"g": "standard_gravity", "gal": "galileo", "gals": "galileo"}
    size = registry().Quantity(1.0)
    for position, part in enumerate(words.split("/")):
        for word in re.findall(r"[^\s*·.()]+", part):
            if word == "1":
                continue
            try:
                name, digit = _FACTOR.fullmatch(word).groups()  # type: ignore[union-attr]
                power = int(digit or 1)
                factor = unit_named(in_context.get(name.lower(), name), abs(power))
            except AmbiguousUnit as instead:
                raise ValueError(f"{word!r} is ambiguous; write {instead}") from None
            except (AttributeError, ValueError, PintError):
                raise ValueError(f"{unit!r} is not a known unit") from None
            size = size / factor if bool(position) != (power < 0) else size * factor
    return size.to_base_units()
