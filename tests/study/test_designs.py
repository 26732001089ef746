import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import fem
import lem
from phreatic import InputError, Model
from phreatic.study.definition.planning import plan_of
from phreatic.study.designs.sampling import points_of
from phreatic.study.study import Study
from tests.study.models import (
    BLOCKS,
    COHESION,
    CUT,
    DISCHARGE,
    FACTOR,
    HEAD,
    SAND,
    SILT,
    WEIGHT,
    cut_study,
    series_discharge,
    solved,
)


def drawn(**keys):
    return pd.DataFrame(points_of(plan_of(cut_study(**keys))).columns)


def test_a_grid_has_a_row_for_each_combination_in_the_models_units():
    vary = {
        SAND: ["1e-3 cm/s", 1e-4],
        SILT: {"min": 1e-8, "max": "10 Lugeon", "count": 3, "log": True},
    }
    table = Study(model=BLOCKS, outputs=[DISCHARGE], vary=vary).run(workers=0)
    assert list(table) == [SAND, SILT, DISCHARGE, "status"]
    assert list(table[SAND]) == [1e-5] * 3 + [1e-4] * 3
    assert list(table[SILT]) == [1e-8, 1e-7, 1e-6] * 2
    assert list(table[DISCHARGE]) == approx(list(series_discharge(table[SAND], table[SILT])))
    assert set(table["status"]) == {"ok"}


def test_a_number_within_a_list_takes_a_unit():
    path = "seepage.flow.boundaries.0.head"
    table = Study(model=BLOCKS, outputs=[DISCHARGE], vary={path: ["2400 cm"]}).run(workers=0)
    assert table[path].item() == 24
    assert table[DISCHARGE].item() == approx(2 * series_discharge(1e-5, 1e-6))


@pytest.mark.parametrize(
    "text",
    [
        f"{COHESION},{WEIGHT}\n49.03325,20.5\n98.0665,18\n",
        f"Trials\n\n{COHESION.upper()} (kg/cm2); {WEIGHT};Remarks\n0,5;20,5;soft\n1;18;\n",
    ],
)
def test_a_table_of_points(tmp_path, text):
    (tmp_path / "points.csv").write_text(text, encoding="utf-16")
    table = cut_study(points=tmp_path / "points.csv").run(workers=0)
    assert list(table[FACTOR]) == approx([4 * 49.03325 / 205, 4 * 98.0665 / 180])


def test_rows_from_python_are_crossed_with_lists():
    rows = pd.DataFrame({COHESION: [50, 100]})
    table = cut_study(points=rows, vary={WEIGHT: np.array([10.0, 20.0])}).run(workers=0)
    assert list(table[FACTOR]) == approx([2, 1, 4, 2])


def test_a_function_covers_any_geometry():
    def cut(height):
        polygon = [[-20, -10], [30, -10], [30, height], [0, height], [0, 0], [-20, 0]]
        plane = [[0, 0], [height, height]]
        return CUT.with_values(
            {"zones.0.polygon": polygon, "stability.plane.surface.points": plane}
        )

    table = cut_study(model=cut, vary={"height": [4, 8], COHESION: ["0.04 MPa"]}).run(workers=0)
    assert list(table[FACTOR]) == approx([2, 1])


def test_a_table_holds_both_arguments_and_paths(tmp_path):
    def cut(strength):
        return CUT.with_values({"units": "us", COHESION: strength})

    (tmp_path / "points.csv").write_text(f"strength,{COHESION} (ksf),{WEIGHT}\n1,0.5,100\n")
    table = cut_study(model=cut, points=tmp_path / "points.csv").run(workers=0)
    assert table[FACTOR].item() == approx(4 * 500 / (100 * 10))


def test_a_function_is_called_once_for_each_point():
    calls = []
    study = cut_study(model=lambda x: calls.append(x) or CUT, vary={"x": [1, 2, 3]})
    study.run(workers=0)
    assert calls == [1, 1, 2, 3]  # the first is to check the paths


def test_none_removes_a_key():
    model = CUT.with_values({"stability.plane.kh": 0.25})
    table = cut_study(model=model, vary={"stability.plane.kh": [0.25, None]}).run(workers=0)
    assert list(table[FACTOR]) == approx([1.2 / 1.25, 1.2])


def test_none_leaves_out_a_key_that_the_model_does_not_give():
    table = cut_study(vary={"stability.plane.kh": [0.25, None]}).run(workers=0)
    assert list(table[FACTOR]) == approx([1.2 / 1.25, 1.2])


def test_doubts_about_a_points_model_are_passed_on():
    with pytest.warns(UserWarning, match="at 1 of the points.*far lighter than water"):
        cut_study(vary={WEIGHT: [2, 20]}).run(workers=0)


@pytest.mark.parametrize(
    "water", [{"line": [[0, 1], [20, 4]]}, {"ponds": [{"level": 4, "from_x": 12, "to_x": 20}]}]
)
def test_an_analysis_that_is_left_out_still_tells_the_upstream_side(water):
    strength = {"unit_weight": 20, "cohesion": 10, "friction_angle": 30}
    model = Model(
        materials={"silt": {"conductivity": 1e-6, **strength}},
        zones=[{"material": "silt", "polygon": [[0, 0], [20, 0], [12, 5], [8, 5]]}],
        mesh={"size": 1},
        seepage={"flow": {"pool": 4, "probes": {"P": [19.5, 0.1]}}},
        stability={"unasked": {"water": water}},
    )
    table = Study(model=model, outputs=[HEAD], vary={SILT: [1e-6]}).run(workers=0)
    assert table[HEAD].item() == approx(4, abs=0.01)  # under the pool, on the right


def test_outputs_of_variants():
    model = CUT.with_values({"variants": {"as.built": {}, "light": {WEIGHT: 10}}})
    outputs = [f"variants.{name}.{FACTOR}" for name in model.variants]
    table = cut_study(model=model, outputs=outputs, vary={WEIGHT: [16, 24]}).run(workers=0)
    assert table[outputs].to_numpy() == approx(np.array([[1.5, 2.4], [1, 2.4]]))


def test_only_the_work_that_changed_is_done(dam, monkeypatch):
    calls = []
    for module, name in ((fem, "build_mesh"), (fem, "solve_steady"), (lem, "search")):
        real = getattr(module, name)
        monkeypatch.setattr(
            module, name, lambda *a, f=real, n=name, **k: calls.append(n) or f(*a, **k)
        )
    model = dam.with_values(
        {"stability.unasked": {}, "seepage.unasked": {"pool": 5}, "seepage.full.confined": True}
    )
    # More flows than the cache holds, with the strength changing slowest.
    vary = {"materials.fill.cohesion": [5, 10], "materials.fill.anisotropy": np.linspace(0.2, 1, 9)}
    table = Study(model=model, outputs=["stability.downstream.factor_of_safety"], vary=vary).run(
        workers=0
    )
    assert set(table["status"]) == {"ok"}
    assert calls == ["build_mesh", *["solve_steady"] * 9]


def test_one_at_a_time_moves_each_input_from_the_models_values():
    vary = {COHESION: [30, 90], WEIGHT: {"min": 16, "max": 24}}
    table, summary = solved(cut_study(design="one-at-a-time", vary=vary))
    assert list(table[FACTOR]) == approx([1.2, 0.6, 1.8, 1.5, 1.0])
    swings = summary.sensitivity.loc[FACTOR]
    assert list(swings["swing"]) == approx([1.2, 0.5])
    assert list(swings["least_at"]) == [30, 24]


def test_one_at_a_time_reports_an_input_that_is_a_list(tmp_path, no_figures):
    """On a plane at θ, F = 1.2 / sin 2θ."""
    vary = {"stability.plane.surface.points": [[[0, 0], [5, 10]], [[0, 0], [30, 10]]]}
    cut_study(design="one-at-a-time", vary=vary).run(tmp_path, workers=0)
    row = pd.read_csv(tmp_path / "sensitivity.csv").iloc[0]
    assert (row["most"], row["most_at"]) == (approx(1.2 / 0.6), "[[0, 0], [30, 10]]")


def test_one_at_a_time_starts_from_a_functions_defaults_and_set():
    def cut(strength=60, scale=1):
        return CUT.with_values({COHESION: strength, WEIGHT: 20 * scale})

    vary = {"strength": [50], "scale": [2], "stability.plane.crack.depth": [0]}
    plan = plan_of(cut_study(model=cut, design="one-at-a-time", set={"strength": 100}, vary=vary))
    assert (plan.model.value(COHESION), plan.model.value(WEIGHT)) == (100, 20)
    assert list(plan.study.run(workers=0)[FACTOR]) == approx([2, 1, 1, 2])


def test_whole_numbers_in_a_range_are_equally_likely():
    vary = {"stability.plane.slices": {"min": 2, "max": 4}}
    values = drawn(design="latin-hypercube", samples=30, vary=vary).squeeze()
    assert values.value_counts().to_dict() == {2: 10, 3: 10, 4: 10}


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"distribution": "normal", "std": "0.005 MPa"}, stats.norm(60, 5)),
        (
            {"distribution": "normal", "mean": 10, "cov": 1, "min": 0, "max": 15},
            stats.truncnorm(-1, 0.5, 10, 10),
        ),
        (
            {"distribution": "triangular", "min": 10, "mode": 20, "max": 50},
            stats.triang(0.25, 10, 40),
        ),
        ({"min": 1, "max": 100, "log": True}, stats.loguniform(1, 100)),
        ({"distribution": "gamma", "parameters": {"a": 3, "scale": 9}}, stats.gamma(3, scale=9)),
        (stats.weibull_min(2, scale=40), stats.weibull_min(2, scale=40)),
    ],
)
def test_a_latin_hypercube_has_one_value_in_each_stratum(given, expected):
    values = drawn(design="latin-hypercube", samples=50, vary={COHESION: given})[COHESION]
    assert sorted((50 * expected.cdf(values)).astype(int)) == list(range(50))


@pytest.mark.parametrize("design", ["monte-carlo", "latin-hypercube"])
def test_moments_and_correlation(design):
    vary = {
        COHESION: {"distribution": "lognormal", "cov": 0.5},
        WEIGHT: {"distribution": "normal", "std": 1},
    }
    correlations = [{"between": [WEIGHT, COHESION], "coefficient": -0.6}]
    points = drawn(design=design, samples=20_000, vary=vary, correlations=correlations)
    assert (points[COHESION].mean(), points[COHESION].std()) == approx((60, 30), rel=0.03)
    assert np.log(points[COHESION]).corr(points[WEIGHT]) == approx(-0.6, abs=0.02)


def test_the_seed_decides_the_sample():
    first, again, other = (
        drawn(samples=5, seed=seed, vary={COHESION: {"min": 1, "max": 2}}) for seed in (3, 3, 4)
    )
    assert first.equals(again)
    assert not first.equals(other)


def linear(a, b, unused):
    """F = a + 2 b."""
    return CUT.with_values({COHESION: 50 * (a + 2 * b)})


RANGES = {name: {"min": 1, "max": 2} for name in ("a", "b", "unused")}


def test_sobol_indices_share_out_the_variance():
    study = cut_study(model=linear, design="sobol", samples=32, vary=RANGES)
    table, summary = solved(study)
    for index in ("first_order", "total"):
        assert list(summary.sensitivity[index]) == approx([0.2, 0.8, 0], abs=0.06)
    assert study.plot(table).axes[0].get_yticklabels()[0].get_text() == "b"

    with pytest.raises(InputError, match="not this study's sample"):
        study.summary(table.iloc[::-1])

    table.loc[7, [FACTOR, "status"]] = np.nan, "failed: for a reason"
    spoilt = study.summary(table)
    assert spoilt.sensitivity.isna().all(axis=None)
    assert "no indices" in spoilt.notes[0]


def test_sobol_indices_of_ishigamis_function():
    vary = {name: {"min": -np.pi, "max": np.pi} for name in "abc"}
    study = cut_study(model=lambda **_: CUT, design="sobol", samples=1024, vary=vary)
    table = pd.DataFrame(points_of(plan_of(study)).columns).assign(status="ok")
    table[FACTOR] = np.sin(table.a) * (1 + 0.1 * table.c**4) + 7 * np.sin(table.b) ** 2
    a, b, both = (1 + np.pi**4 / 50) ** 2 / 2, 49 / 8, 0.08 * np.pi**8 / 225  # of the variance
    found = study.summary(table).sensitivity * (a + b + both)
    assert list(found["first_order"]) == approx([a, b, 0], abs=0.4)
    assert list(found["total"]) == approx([a + both, b, both], abs=0.4)


def test_morris_effects_are_the_slopes():
    _, summary = solved(cut_study(model=linear, design="morris", samples=4, vary=RANGES))
    assert list(summary.sensitivity["mu_star"]) == approx([1, 2, 0])
    assert list(summary.sensitivity["sigma"]) == approx([0, 0, 0], abs=1e-6)


def test_morris_effects_do_not_depend_on_a_far_truncation():
    normal = {"distribution": "normal", "mean": 10, "std": 1}
    vary = {
        "a": normal | {"min": 0, "max": 20},
        "b": {"distribution": "uniform", "min": 1, "max": 2},
        "unused": normal,
    }
    _, summary = solved(cut_study(model=linear, design="morris", samples=4, vary=vary))
    step = stats.norm.ppf(5 / 8) - stats.norm.ppf(1 / 8)  # half of the distribution
    assert list(summary.sensitivity["mu_star"]) == approx([2 * step, 2, 0])


def test_a_design_calculation_can_be_studied():
    fetch = {"formula": "effective-fetch", "spread": 42, "distances": [100.0] * 15}
    model, output = Model(calculations={"wind": fetch}), "calculations.wind.fetch"
    table = Study(model=model, outputs=[output], vary={"calculations.wind.spread": [1e-6]}).run(
        workers=0
    )
    assert table[output].item() == approx(100)  # all rays lie along the wind
    with pytest.raises(InputError, match=f"did you mean '{output}'"):
        Study(model=model, outputs=[f"{output}s"], vary={"calculations.wind.spread": [9]}).run()


def test_decades_are_drawn_on_a_logarithmic_axis_with_plain_labels():
    study = Study(model=BLOCKS, outputs=[DISCHARGE], vary={SILT: [1e-9, 1e-8, 1e-7]})
    (ax,) = study.plot(study.run(workers=0)).axes
    assert ax.get_xscale() == "log"
    assert "1e−08" in [label.get_text() for label in ax.get_xticklabels()]


def test_a_logarithmic_axis_with_one_power_of_ten_has_more_labels():
    study = cut_study(vary={COHESION: {"min": 1.5, "max": 80, "count": 3, "log": True}})
    (ax,) = study.plot(study.run(workers=0)).axes
    assert {"3", "10", "30"} <= {label.get_text() for label in ax.get_xticklabels()}


@pytest.mark.parametrize("ends", [(4, 40), (2, 300), (1.1, 950)])
def test_a_logarithmic_axis_has_three_labels_or_more(ends):
    study = cut_study(vary={COHESION: {"min": ends[0], "max": ends[1], "count": 2, "log": True}})
    (ax,) = study.plot(study.run(workers=0)).axes
    assert 3 <= sum(ends[0] <= tick <= ends[1] for tick in ax.get_xticks()) <= 7


def test_a_contour_chart_of_small_numbers_on_logarithmic_axes():
    vary = {path: {"min": 1e-8, "max": 1e-6, "count": 2, "log": True} for path in (SAND, SILT)}
    study = Study(model=BLOCKS, outputs=[DISCHARGE], vary=vary)
    ax = study.plot(study.run(workers=0), kind="contour").axes[0]
    assert ax.get_xlim() == ax.get_ylim() == (1e-8, 1e-6)


def test_a_water_balance_is_in_volumes_if_it_is_transient():
    storage = {f"materials.{name}.specific_storage": 1e-4 for name in ("sand", "silt")}
    transient = storage | {"seepage.flow.times": [60], "seepage.flow.initial": {"head": 12}}
    path = "seepage.flow.water_balance.outflow"
    for changes, unit in (({}, "m²/s"), (transient, "m²")):
        study = Study(model=BLOCKS, set=changes, outputs=[path], vary={SILT: [1e-6]})
        assert plan_of(study).outputs[path].unit == unit


def test_a_material_keeps_its_written_units_in_a_us_model():
    study = cut_study(
        model=CUT.with_values({"units": "us", COHESION: "0.1 ksf"}), vary={WEIGHT: [100]}
    )
    assert study.run(workers=0)[FACTOR].item() == approx(4 * 100 / (100 * 10))
