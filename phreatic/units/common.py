"""The usual units and their sizes, which save most models the half second that pint takes to load.

A test holds every entry against pint, which reads all other spellings.
"""

GRAVITY = 9.80665
"""m/s²; turns the kg and t of older reports into forces."""

_FOOT, _INCH = 0.3048, 0.0254
_POUND = 0.45359237e-3 * GRAVITY  # kN
_DAY = 86_400
_YEAR = 365.25 * _DAY
_LENGTHS = {"m": 1, "cm": 1e-2, "mm": 1e-3, "km": 1e3, "ft": _FOOT, "in": _INCH}
_TIMES = {"s": 1, "min": 60, "h": 3600, "d": _DAY, "day": _DAY}
_AREAS = {"m2": 1, "cm2": 1e-4, "ft2": _FOOT**2}
_VOLUMES = {"m3": 1, "l": 1e-3, "ft3": _FOOT**3}


def _rates(amounts: dict[str, float]) -> dict[str, float]:
    return {f"{a}/{t}": amounts[a] / _TIMES[t] for a in amounts for t in _TIMES}


# By the unit of a bare number in "si", in which the sizes are given.
_SIZES: dict[str, dict[str, float]] = {
    "m": _LENGTHS,
    "m²": _AREAS,
    "m³": _VOLUMES,
    "1/m": {f"1/{name}": 1 / size for name, size in _LENGTHS.items()},
    "s": {**_TIMES, "days": _DAY, "y": _YEAR, "years": _YEAR},
    "m/s": _rates(_LENGTHS),
    "m²/s": _rates(_AREAS),
    "m³/s": _rates(_VOLUMES),
    "kN/m": {"kN/m": 1, "t/m": GRAVITY, "lbf/ft": _POUND / _FOOT},
    "kPa": {
        "kPa": 1,
        "kN/m2": 1,
        "MPa": 1e3,
        "t/m2": GRAVITY,
        "kg/cm2": 10 * GRAVITY,
        "psf": _POUND / _FOOT**2,
        "psi": _POUND / _INCH**2,
    },
    "kN/m³": {"kN/m3": 1, "t/m3": GRAVITY, "g/cm3": GRAVITY, "pcf": _POUND / _FOOT**3},
    "g": {"g": 1, "gal": 0.01 / GRAVITY, "m/s2": 1 / GRAVITY},
    "°": {"°": 1, "deg": 1},
    "": {"": 1, "%": 0.01},
}
_POWERS = str.maketrans("²³", "23")


def size_of(unit: str, si: str) -> float | None:
    """The size of a usual unit in the unit `si`, or None if it is not listed under that one."""
    return _SIZES.get(si, {}).get(unit.translate(_POWERS))
