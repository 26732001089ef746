import subprocess
import sys

import pytest

import phreatic
from phreatic import units
from phreatic.units import common

FOOT, POUND, G = 0.3048, 4.4482216152605e-3, 9.80665  # m, kN, m/s²
GALLON = 231 * 0.0254**3


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("0.28 kg/cm2", units.STRESS, 2.8 * G),
        ("0,39 t/m²", units.STRESS, 0.39 * G),
        ("1.5 MPa", units.STRESS, 1500),
        ("12KPA", units.STRESS, 12),
        ("1.234,5 kN/m^2", units.STRESS, 1234.5),
        ("1,234.5 psf", units.STRESS, 1234.5 * POUND / FOOT**2),
        ("2 ton/ft2", units.STRESS, 4000 * POUND / FOOT**2),
        ("2 t/ft2", units.STRESS, 4000 * POUND / FOOT**2),
        ("2 Tons/IN2", units.STRESS, 4000 * 144 * POUND / FOOT**2),
        ("2 tons/m2", units.STRESS, 2 * G),
        ("2,4 t/m³", units.UNIT_WEIGHT, 2.4 * G),
        ("2.4 ton/m3", units.UNIT_WEIGHT, 2.4 * G),
        ("1,87 gr/cm3", units.UNIT_WEIGHT, 1.87 * G),
        ("1870 kg/m3", units.UNIT_WEIGHT, 1.87 * G),
        ("120 lb/ft3", units.UNIT_WEIGHT, 120 * POUND / FOOT**3),
        ("1,74E-06 cm/det", units.VELOCITY, 1.74e-8),
        ("1.74 × 10⁻⁶ cm s⁻¹", units.VELOCITY, 1.74e-8),
        ("3 Lugeon", units.VELOCITY, 3e-7),
        ("86.4 mm/d", units.VELOCITY, 1e-6),
        ("5 d", units.TIME, 432_000),
        ("2 jam", units.TIME, 7200),
        ("0.02 1/cm", units.PER_LENGTH, 2),
        ("0.02 /cm", units.PER_LENGTH, 2),
        ("43200 m3/d", units.FLOW, 0.5),
        ("5 l/s", units.FLOW, 0.005),
        ("1 cfs", units.FLOW, FOOT**3),
        ("60 gpm", units.FLOW, GALLON),
        ("60 gal/min", units.FLOW, GALLON),
        ("0.0864 MGD", units.FLOW, GALLON),
        ("1 acre-ft", units.VOLUME, 43560 * FOOT**3),
        ("1 ac-ft", units.VOLUME, 43560 * FOOT**3),
        ("30°", units.ANGLE, 30),
        ("0.5 rad", units.ANGLE, 28.647889757),
        ("98.0665 gal", units.ACCELERATION, 0.1),
        ("0.7 g", units.ACCELERATION, 0.7),
        ("25 %", units.RATIO, 0.25),
        ("−3,5", units.LENGTH, -3.5),
    ],
)
def test_quantities_as_people_type_them(text, kind, expected):
    assert units.parse_quantity(text, kind, "si") == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("text", "kind", "words"),
    [
        ("5 m", units.STRESS, "not a unit of stress"),
        ("18 kN/m2", units.UNIT_WEIGHT, "not a unit of unit weight"),
        ("30 %", units.ANGLE, "not a unit of angle"),
        ("30°", units.RATIO, "leave it out"),
        ("45,000 m3/d", units.FLOW, "45000 or 45.000"),
        ("5 furlongz", units.LENGTH, "not a known unit"),
        ("9 9**9**9", units.LENGTH, "not a known unit"),
        ("1 000 m", units.LENGTH, "not a known unit"),
        ("1.2.3 m", units.LENGTH, "not a number"),
        ("about 5", units.LENGTH, "does not start with a number"),
    ],
)
def test_wrong_or_ambiguous_text_is_refused(text, kind, words):
    with pytest.raises(ValueError, match=words):
        units.parse_quantity(text, kind, "si")


@pytest.mark.parametrize(
    ("text", "run"), [("1:2,5", 2.5), ("2.5H:1V", 2.5), ("2V:1H", 0.5), ("45°", 1), ("90°", 0)]
)
def test_slopes(text, run):
    assert units.parse_slope(text) == pytest.approx(run)


def test_a_slope_that_could_be_read_both_ways_is_refused():
    with pytest.raises(ValueError, match="ambiguous"):
        units.parse_slope("2:1")


def test_a_table_takes_the_units_of_the_model_that_it_joins():
    clay = phreatic.Material(cohesion="1 kPa", unit_weight=120)
    model = phreatic.Model(units="us", materials={"clay": clay})
    assert model.materials["clay"].cohesion == pytest.approx(FOOT**2 / POUND)
    assert model.materials["clay"].unit_weight == 120


@pytest.mark.parametrize("system", ["si", "us"])
def test_the_table_of_usual_units_agrees_with_pint(system):
    kinds = {kind.si: kind for kind in vars(units).values() if isinstance(kind, units.Kind)}
    usual = [(unit, kinds[si]) for si, sizes in common._SIZES.items() for unit in sizes]
    assert all(common.size_of(kind.unit(system), kind.si) for _, kind in usual)
    for one in usual:
        expected = pytest.approx(units._by_pint(*one, system), rel=1e-14, abs=0)
        assert units.conversion(*one, system) == expected, one


def test_usual_units_load_no_heavy_library():
    script = (
        "import sys, phreatic; phreatic.example('jragung');"
        "print(*{'pint', 'numba', 'pandas', 'matplotlib'} & set(sys.modules))"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.strip() == ""


@pytest.mark.parametrize(
    ("text", "kind", "expected"),
    [
        ("90 Mm3", units.VOLUME, 90e6),
        ("90 Mm³", units.VOLUME, 90e6),
        ("90 MCM", units.VOLUME, 90e6),
        ("90 hm3", units.VOLUME, 90e6),
        ("90 million cubic metres", units.VOLUME, 90e6),
        ("90 juta m3", units.VOLUME, 90e6),
        ("90×10⁶ m³", units.VOLUME, 90e6),
        ("10⁶ m³", units.VOLUME, 1e6),
        ("10^-6 m/s", units.VELOCITY, 1e-6),
        ("2 Mft3", units.VOLUME, 2e6 * FOOT**3),
        ("2 ML", units.VOLUME, 2000),
        ("2 Mgal", units.VOLUME, 2e6 * GALLON),
        ("1 Mm3/y", units.FLOW, 1e6 / (365.25 * 86400)),
        ("2 mt/m2", units.STRESS, 2 * G),
        ("2 MT/sq.m", units.STRESS, 2 * G),
        ("2 Mp/m2", units.STRESS, 2 * G),
        ("2 tf/m2", units.STRESS, 2 * G),
        ("2 kp/cm2", units.STRESS, 20 * G),
        ("2 ksc", units.STRESS, 20 * G),
        ("2 MN/m2", units.STRESS, 2000),
        ("2 daN/cm2", units.STRESS, 200),
        ("2 bar", units.STRESS, 200),
        ("2 kilopascals", units.STRESS, 2),
        ("2 tons/sq ft", units.STRESS, 4000 * POUND / FOOT**2),
        ("2 ton/sqft", units.STRESS, 4000 * POUND / FOOT**2),
        ("1.9 gm/cc", units.UNIT_WEIGHT, 1.9 * G),
        ("1.9 Mg/m3", units.UNIT_WEIGHT, 1.9 * G),
        ("1.9 tonnes/m3", units.UNIT_WEIGHT, 1.9 * G),
        ("120 lb/cu ft", units.UNIT_WEIGHT, 120 * POUND / FOOT**3),
        ("120 lbs/cu. ft.", units.UNIT_WEIGHT, 120 * POUND / FOOT**3),
        ("3 cumecs", units.FLOW, 3),
        ("3 cusec", units.FLOW, 3 * FOOT**3),
        ("3 lt/dt", units.FLOW, 0.003),
        ("3 m/y", units.VELOCITY, 3 / (365.25 * 86400)),
        ("3 m/a", units.VELOCITY, 3 / (365.25 * 86400)),
        ("3 µm/s", units.VELOCITY, 3e-6),
        ("3 MM", units.LENGTH, 0.003),
        ("3 kNm/m", units.MOMENT, 3),
        ("30°30'", units.ANGLE, 30.5),
        ("30º 30′ 36″", units.ANGLE, 30.51),
        ("-0°30'", units.ANGLE, -0.5),
        ("100 gon", units.ANGLE, 90),
    ],
)
def test_units_mean_what_engineers_mean(text, kind, expected):
    assert units.parse_quantity(text, kind, "si") == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("90 MM3", units.VOLUME),
        ("90 Gm3", units.VOLUME),  # a cubic gigametre
        ("90 kft3", units.VOLUME),
        ("90 mgal", units.VOLUME),
        ("2 Mm2", units.AREA),
        ("2 mN/m2", units.STRESS),
        ("2 st/ft2", units.STRESS),  # a stone, or a short ton
        ("2 mg/m3", units.UNIT_WEIGHT),
        ("2 m/da", units.VELOCITY),  # a tenth of a year
        ("30 Grad", units.ANGLE),
        ("30°75'", units.ANGLE),
        ("2³ m", units.LENGTH),
    ],
)
def test_a_unit_with_two_meanings_is_refused(text, kind):
    with pytest.raises(ValueError, match=r"ambiguous|not a (known )?unit"):
        units.parse_quantity(text, kind, "si")


@pytest.mark.parametrize("name", [r'"C:\Users\me\a.msh"', r'"data\new.msh"', r"C:\dams\a.msh"])
def test_a_windows_path_gets_a_hint(tmp_path, name):
    (tmp_path / "dam.toml").write_text(f"mesh.file = {name}")
    with pytest.raises(phreatic.InputError, match="Windows path with / or in single quotes"):
        phreatic.load(tmp_path / "dam.toml")
