"""Ground motions, and the displacement that they cause."""

import numpy as np
import pytest
from pytest import approx

import phreatic
from phreatic import AnalysisError, InputError, design

G = 9.80665
STEP = 0.01
TIMES = np.arange(600) * STEP
MOTION = np.round(0.4 * np.sin(7 * TIMES) * np.sin(np.pi * TIMES / 6) + 0.1 * np.sin(19 * TIMES), 6)
RECORD = {"accelerations": MOTION, "time_step": STEP}
AT2 = (
    "PEER NGA STRONG MOTION DATABASE RECORD\nSynthetic\nACCELERATION TIME SERIES IN UNITS OF G\n"
    "NPTS=  600, DT=   .0100 SEC\n"
    + "\n".join("".join(f"{value:13.6E}" for value in row) for row in MOTION.reshape(-1, 5))
)
BEAM = {
    "depth_ratio": 0.5, "height": 45, "shear_wave_velocity": 350, "magnitude": 7,
    "spectrum": [[0, 0.3], [0.15, 0.75], [0.4, 0.75], [1, 0.3], [3, 0.07]], "mean_stress": 250,
}  # fmt: skip


def rows(form, scale=1.0):
    return "\n".join(form.format(t, a * scale) for t, a in zip(TIMES, MOTION, strict=True))


@pytest.mark.parametrize("sign", [1, -1])
def test_rectangular_pulse_of_either_polarity(sign):
    pulse = {"accelerations": sign * np.r_[np.full(2001, 0.5), 0], "time_step": 0.0005}
    found = design.newmark(yield_coefficient=0.2, record=pulse, limit=3)
    assert found.displacement == approx((0.5 - 0.2) * 0.5 * G / (2 * 0.2), rel=1e-3)
    assert (found.reversed if sign > 0 else found.as_recorded) == 0
    assert found.checks[0].verdict == "fail"


def test_newmark_agrees_with_a_block_stepped_in_time():
    speed = slide = 0.0
    for value in np.interp(np.arange(0, 7, 1e-4), TIMES, MOTION, right=0):
        speed = max(speed + (value - 0.1) * G * 1e-4, 0)
        slide += speed * 1e-4
    assert design.newmark(yield_coefficient=0.1, record=RECORD).as_recorded == approx(
        slide, rel=1e-3
    )


def test_resonance_amplifies_by_the_inverse_of_twice_the_damping():
    sine = {"accelerations": 0.1 * np.sin(4 * np.pi * np.arange(4000) * 0.005), "time_step": 0.005}
    found = design.response_spectrum(record=sine, periods=[0.01, 0.5], damping=0.1)
    assert found.table("spectrum")["acceleration"].tolist() == approx([0.1, 0.5], rel=5e-3)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.AT2", AT2),
        ("a.txt", AT2.replace("NPTS=  600, DT=   .0100 SEC", "600 0.0100 NPTS, DT")),
        ("a.csv", "time,acceleration\n" + rows("{:.2f},{}")),
        ("a.csv", "# Synthetic\n" + rows("{:.2f},{}")),
        ("a.csv", "Time (s);Acceleration (cm/s2)\n" + rows("{:.2f};{}", 100 * G).replace(".", ",")),
    ],
    ids=["at2", "old at2", "csv", "no header", "cm/s2"],
)
def test_a_record_reads_the_same_from_any_file(tmp_path, name, text):
    (tmp_path / name).write_text(text)
    found = design.newmark(yield_coefficient=0.1, record={"file": tmp_path / name})
    assert found.values == approx(design.newmark(yield_coefficient=0.1, record=RECORD).values)


@pytest.mark.parametrize(
    ("name", "text", "words"),
    [
        ("a.AT2", AT2.rpartition("\n")[0], "595 values, but its header says NPTS = 600"),
        ("a.AT2", AT2.replace("UNITS OF G", "UNITS OF CM/S"), "units of CM/S"),
        ("a.csv", "time,acceleration\n" + rows("{:.2f},{}", 981), "name the unit"),
        ("a.csv", "# time, acceleration (m/s2)\n" + rows("{:.2f},{}", G), "names a unit"),
        ("a.csv", "time,acceleration\n0,0\n0.1,1\n0.2,0\n0.4,1", "from 0.2 to 0.4"),
        ("a.csv", "time,acceleration\n0,0\n0.1,0", "no motion"),
    ],
    ids=["cut short", "velocity", "gal", "unit in a comment", "lost row", "still"],
)
def test_a_doubtful_record_is_refused(tmp_path, name, text, words):
    (tmp_path / name).write_text(text)
    with pytest.raises(InputError, match=words):
        design.newmark(yield_coefficient=0.1, record={"file": tmp_path / name})


def test_shear_beam_strain_agrees_with_its_soil():
    found = design.makdisi_seed(yield_coefficient=0.15, **BEAM)
    reference = 0.0352e-2 * (250 / 101.325) ** 0.3483
    modulus = 1 / (1 + (found.strain / reference) ** 0.919)
    assert found.period_1 == approx(2.613 * 45 / (350 * modulus**0.5), rel=1e-3)
    assert found.strain == approx(
        0.65 * 0.277 * 45 * found.spectral_1 * G / 350**2 / modulus, rel=1e-3
    )
    assert "not Makdisi and Seed's curve" in found.source
    assert "HAZUS" in found.source


@pytest.mark.parametrize(("depth", "share"), [(0.2, 0.971), (0.6, 0.761), (1, 0.432)])
def test_kmax_follows_the_first_mode(depth, share):
    found = design.makdisi_seed(yield_coefficient=0.2, **BEAM | {"depth_ratio": depth})
    assert found.kmax / found.crest_acceleration == approx(share, abs=1e-3)


def test_own_curves_replace_the_built_in_ones():
    own = {"depth_curve": [[0, 1], [1, 0.4]], "displacement_curve": [[0.05, 0.2], [0.95, 0.2]]}
    found = design.makdisi_seed(
        yield_coefficient=0.15, **BEAM | {"spectrum": None}, record=RECORD, **own
    )
    assert found.displacement == approx(0.2 * 0.7 * found.crest_acceleration * G * found.period_1)
    assert "HAZUS" not in found.source


def test_nothing_moves_above_kmax_and_no_number_is_given_below_the_curve():
    assert design.makdisi_seed(yield_coefficient=2, **BEAM).displacement == 0
    with pytest.raises(AnalysisError, match=r"range, 0\.1 to 1"):
        design.makdisi_seed(yield_coefficient=0.01, **BEAM, limit=100)
    settled = design.makdisi_seed(yield_coefficient=0.01, **BEAM, limit=0.1)
    assert (settled.displacement, settled.checks[0].verdict) == (None, "fail")
    assert settled.least_displacement == approx(0.396 * settled.kmax * 11.26, rel=1e-3)


def test_a_magnitude_too_low_for_any_cycles_gives_no_displacement():
    with pytest.raises(AnalysisError, match="no cycles"):
        design.makdisi_seed(yield_coefficient=0.15, **BEAM | {"magnitude": 4.5})


@pytest.fixture(scope="module")
def shaken(dam):
    table = {
        "stability": "downstream", "method": ["newmark", "bray-travasarou"], "magnitude": 7,
        "record": RECORD, "period": 0.2,
    }  # fmt: skip
    return dam.with_values({"displacement.slide": table})


def test_a_model_takes_its_own_ky_and_half_of_its_freeboard(shaken):
    results = shaken.run("slide-newmark")
    found = results.displacement["slide-newmark"]
    assert list(results.displacement) == ["slide-newmark"]
    assert found.checks[0].limit == approx((10 - 8) / 2)
    at_yield = shaken.with_values({"stability.downstream.kh": found.yield_coefficient})
    assert at_yield.run("downstream").stability["downstream"].factor_of_safety == approx(
        1, abs=1e-4
    )
    alone = design.newmark(yield_coefficient=found.yield_coefficient, record=RECORD)
    assert results.value("displacement.slide-newmark.displacement") == alone.displacement > 0


def test_a_slide_that_leaves_the_crest_standing_gets_a_warning(shaken):
    def warned(model):
        found = model.run("slide-newmark").displacement["slide-newmark"]
        return any("leaves the crest standing" in warning for warning in found.warnings)

    at_toe = {"stability.downstream.surface": {"center": [51, 7], "radius": 6.8}}
    assert (warned(shaken), warned(shaken.with_values(at_toe))) == (False, True)


# The dam is 10 m high, and these circles reach 4 m and 9.5 m below its crest.
HIGH, DEEP = {"center": [41, 17], "radius": 11}, {"center": [48, 22], "radius": 21.5}


@pytest.mark.parametrize("method", ["newmark", "bray-travasarou", "bray-macedo"])
@pytest.mark.parametrize(
    ("surface", "freeboard", "verdict"),
    [(HIGH, 100, "incomplete"), (HIGH, 1e-4, "fail"), (DEEP, 100, "pass")],
)
def test_the_grounds_motion_can_fail_a_high_slide_but_not_pass_it(
    shaken, method, surface, freeboard, verdict
):
    table = {"stability": "downstream", "method": method, "freeboard": freeboard}
    table["record"] = RECORD | {"pga": 1.0}
    if method != "newmark":
        table |= {"magnitude": 7, "period": 0.2}
    changes = {"displacement.slide": table, "stability.downstream.surface": surface}
    results = shaken.with_values(changes).run("slide")
    found = results.displacement["slide"]
    assert [check.verdict for check in found.checks] == [verdict]
    assert results.table().set_index("quantity").verdict["displacement"] == verdict
    assert any("amplification" in warning for warning in found.warnings) == (surface is HIGH)


def test_a_circle_cannot_pass_where_a_weak_layer_is_lower(shaken):
    seam = {
        "material": "seam",
        "overlay": True,
        "polygon": [[5, 0.2], [52, 0.2], [52, 0.25], [5, 0.25]],
    }
    table = {"stability": "downstream", "method": "newmark", "freeboard": 100, "record": RECORD}
    search = {"method": "spencer", "direction": "right", "search": {"lowest": [0, 0.5]}}
    model = shaken.with_values({"displacement.slide": table, "stability.downstream": search})
    weak = {
        "materials.seam": {
            "unit_weight": 19,
            "cohesion": 0,
            "friction_angle": 12,
            "conductivity": 1e-6,
        },
        "zones": [*model.zones, seam],
    }
    found = [one.run("slide").displacement["slide"] for one in (model, model.with_values(weak))]
    assert [one.checks[0].verdict for one in found] == ["pass", "incomplete"]
    assert any("thin weak layer" in warning for warning in found[1].warnings)


def test_a_slope_that_fails_by_itself_has_no_displacement(shaken):
    results = shaken.with_values(
        {"materials.fill.cohesion": 0, "materials.fill.friction_angle": 15}
    ).run()
    assert results.stability["downstream"].factor_of_safety < 1
    assert "has no ky" in results.failures["displacement.slide-newmark"]
    assert "fails without an earthquake" in results.failures["displacement.slide-bray-travasarou"]


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"displacement.slide.stability": "downstrem"}, "did you mean 'downstream'"),
        ({"displacement.slide.earthquake": "MDE"}, "no such case"),
        ({"displacement.slide.magnitude": None}, "magnitude: is missing"),
        ({"displacement.slide.record": {"file": "lost.AT2"}}, "lost.AT2: cannot be read"),
        ({"stability.downstream.water": None}, "freeboard: is missing"),
    ],
)
def test_faults_are_found_before_the_run(shaken, changes, words):
    with pytest.raises(InputError, match=words):
        shaken.with_values(changes).check()


def test_jragungs_high_slide_fails_with_amplification_and_is_incomplete_without():
    results = phreatic.example("jragung").run(["curtain", "slide-downstream-MDE-25-*"])
    found = results.variants["curtain"].displacement.values()
    assert [one.checks[0].verdict for one in found] == ["fail", "incomplete"]


def test_jragung_is_completed_with_its_displacement():
    results = phreatic.example("jragung").run(["curtain", "slide-downstream-MDE-100-*"])
    part = results.variants["curtain"]
    assert list(part.stability) == ["steady-downstream-MDE-100"]
    assert [found.checks[0].limit for found in part.displacement.values()] == approx([2.25] * 2)
    bray = part.displacement["slide-downstream-MDE-100-bray-macedo"]
    assert bray.period == approx(2.613 * 59.5 / 400, rel=1e-3)
    assert bray.spectral_acceleration == approx(1.75 * 0.4 / (1.3 * bray.period), rel=0.01)
