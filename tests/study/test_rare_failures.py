"""On the plane through the cut F = 4 c / (γ H), so lognormal c and γ give a lognormal F."""

import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.stats import chi2, norm

import phreatic
from benchmarks.rare_failures import estimates
from phreatic.study.definition.planning import plan_of
from phreatic.study.designs.adaptive import estimate_probabilities
from phreatic.study.points import Outcome
from tests.study.models import COHESION, CUT, FACTOR, WEIGHT, cut_study, solved

PLANE, SLAB, RING = norm.isf(1e-5), norm.isf(0.5e-5), chi2.isf(1e-5, 3)
S_C, S_W = (math.sqrt(math.log1p(cov**2)) for cov in (0.2, 0.1))


def lognormals(cohesion):
    return {
        COHESION: {"distribution": "lognormal", "mean": cohesion, "cov": 0.2},
        WEIGHT: {"distribution": "lognormal", "cov": 0.1},
    }


def exact_index(cohesion, limit=1.0, correlation=0.0):
    median = cohesion / 50 * math.exp((S_W**2 - S_C**2) / 2)
    return math.log(median / limit) / math.sqrt(S_C**2 + S_W**2 - 2 * correlation * S_C * S_W)


def on_function(function, size, design, **keys):
    """The estimate for F = 1 + function(standard normals), with no slope to solve."""

    def evaluate(points):
        asked.extend(points)
        return [Outcome([1 + function(np.array([*point.values()]))]) for point in points]

    asked, vary = [], {f"u{i}": norm() for i in range(size)}
    plan = plan_of(cut_study(model=lambda **_: CUT, design=design, vary=vary, **keys))
    return estimate_probabilities(plan, evaluate)[0].estimates[FACTOR], len(asked)


def test_form_gives_the_index_the_design_point_and_the_importances():
    study = cut_study(design="form", vary=lognormals(130))
    table, summary = solved(study)
    index = exact_index(130)
    assert summary.reliability.loc[FACTOR, "reliability_index"] == approx(index, abs=1e-3)
    assert summary.reliability.loc[FACTOR, "probability"] == approx(norm.sf(index), rel=5e-3)
    alphas, found = np.array([-S_C, S_W]) / math.hypot(S_C, S_W), summary.design_point.loc[FACTOR]
    values = np.array([130, 20]) * np.exp(index * alphas * [S_C, S_W] - np.square([S_C, S_W]) / 2)
    assert list(found["value"]) == approx(values, rel=1e-3)
    assert list(found["alpha"]) == approx(alphas, abs=1e-3)
    assert list(found["importance"]) == approx(alphas**2, abs=1e-3)
    assert len(table) < 30
    assert study.plot(table).axes[0].get_yticklabels()[0].get_text() == "Cohesion, clay (kPa)"


@pytest.mark.parametrize("cohesion", [130, 40])
def test_form_with_correlated_inputs_and_from_either_side(cohesion):
    pair = [{"between": [COHESION, WEIGHT], "coefficient": 0.6}]
    _, summary = solved(cut_study(design="form", vary=lognormals(cohesion), correlations=pair))
    index = exact_index(cohesion, correlation=0.6)
    assert summary.reliability["reliability_index"].item() == approx(index, abs=2e-3)
    assert summary.design_point["importance"].iloc[0] == approx(S_C**2 / (S_C**2 + S_W**2), 1e-3)


def test_form_sees_through_the_noise_of_a_search():
    def rough(u):
        return 0.4 - 0.08 * u[0] - 0.06 * u[1] + 0.002 * math.sin(1e4 * u[0] + 3e4 * u[1] + 1)

    assert on_function(rough, 2, "form")[0].row["reliability_index"] == approx(4, abs=0.06)


def test_form_on_a_curved_limit():
    # The nearest point of u1 = 3 − 0.3 (u0 − 1)², by trying them all.
    along = np.linspace(-5, 5, 100_001)
    nearest = np.hypot(along, 3 - 0.3 * (along - 1) ** 2).min()
    found, _ = on_function(lambda u: (3 - 0.3 * (u[0] - 1) ** 2 - u[1]) / 10, 2, "form")
    assert found.row["reliability_index"] == approx(nearest, abs=0.01)


@pytest.mark.parametrize("design", ["form", "subset"])
def test_a_limit_that_cannot_be_reached_gives_zero_and_says_so(design):
    vary = {COHESION: {"min": 55, "max": 90}}
    keys = {"samples": 100} if design == "subset" else {}
    plan = plan_of(cut_study(design=design, vary=vary, **keys))
    (case,) = estimate_probabilities(plan, lambda ps: [Outcome([p[COHESION] / 50]) for p in ps])
    assert case.estimates[FACTOR].row["probability"] == 0
    assert "does not fail" in case.estimates[FACTOR].notes[0]


@pytest.mark.parametrize("design", ["form", "taylor-series", "subset"])
def test_an_output_that_no_input_moves_has_no_probability(design):
    with pytest.raises(phreatic.AnalysisError, match=r"not (change with|depend on)"):
        on_function(lambda u: 0.5, 1, design)


def test_the_taylor_series_as_it_is_worked_by_hand():
    vary = {path: {"distribution": "normal", "std": s} for path, s in ((COHESION, 6), (WEIGHT, 1))}
    table, summary = solved(cut_study(design="taylor-series", vary=vary))
    halves = np.array([66 / 50 - 54 / 50, 24 / 19 - 24 / 21]) / 2
    cov = np.hypot(*halves) / 1.2
    index = math.log(1.2 / math.sqrt(1 + cov**2)) / math.sqrt(math.log(1 + cov**2))
    assert table[[COHESION, WEIGHT]].values.tolist() == [
        [60, 20], [54, 20], [60, 19], [66, 20], [60, 21],
    ]  # fmt: skip
    row = summary.reliability.loc[FACTOR]
    assert (row["reliability_index"], row["probability"]) == approx((index, norm.sf(index)))
    assert list(summary.sensitivity["importance"]) == approx(halves**2 / (halves**2).sum())


def test_the_taylor_series_takes_the_correlation_of_the_inputs_themselves():
    pair = [{"between": [COHESION, WEIGHT], "coefficient": 0.6}]
    _, summary = solved(cut_study(design="taylor-series", vary=lognormals(100), correlations=pair))
    pearson = math.expm1(0.6 * S_C * S_W) / (0.2 * 0.1)
    a, b = 0.4, (40 / 22 - 40 / 18) / 2
    assert summary.reliability["std"].item() == approx(
        math.sqrt(a * a + b * b + 2 * pearson * a * b)
    )


@pytest.mark.slow
def test_subset_simulation_reaches_one_in_a_hundred_thousand():
    limit = 130 / 50 * math.exp((S_W**2 - S_C**2) / 2 - norm.isf(1e-5) * math.hypot(S_C, S_W))
    study = cut_study(design="subset", vary=lognormals(130), failure={FACTOR: {"below": limit}})
    table, summary = solved(study)
    row = summary.reliability.loc[FACTOR]
    assert len(table) < 5000
    assert 1e-5 / 1.5 < row["lower"] < row["probability"] < row["upper"] < 1.5e-5


@pytest.mark.parametrize(
    ("function", "size"),
    [
        (lambda u: PLANE - u.sum() / math.sqrt(10), 10),
        (lambda u: SLAB - abs(u[0]), 2),  # two ways to fail
        (lambda u: RING - u @ u, 3),  # and no one design point
    ],
)
def test_subset_simulation_on_hard_limits(function, size):
    for seed in range(2):
        found, count = on_function(function, size, "subset", seed=seed)
        assert 1e-5 / 1.5 < found.row["probability"] < 1.5e-5
        assert count < 5000


def test_the_interval_of_subset_simulation_holds_with_many_inputs():
    lower, found, upper = estimates(lambda u: PLANE - u.sum(axis=1) / math.sqrt(30), 30, seeds=10).T
    assert ((lower < 1) & (upper > 1)).sum() >= 9
    assert found == approx(1, abs=0.3)


@pytest.mark.slow
def test_a_resumed_study_and_its_csv_give_the_same_summary(tmp_path, no_figures):
    def interrupt(note, done, total):
        if done == 130:
            raise KeyboardInterrupt

    study = cut_study(design="subset", samples=100, vary=lognormals(80))
    whole, summary = solved(study)
    with pytest.raises(KeyboardInterrupt):
        study.run(tmp_path, workers=0, progress=interrupt)
    assert study.run(tmp_path, workers=0).equals(whole)
    again = study.summary(pd.read_csv(tmp_path / "results.csv"))
    pd.testing.assert_frame_equal(again.reliability, summary.reliability)
    with pytest.raises(phreatic.InputError, match="not this study's"):
        study.summary(whole.iloc[::-1])


def test_several_limits_bound_the_system():
    limits = {FACTOR: {"below": 1}, "stability.plane.weight": {"above": 1400}}
    _, summary = solved(cut_study(design="form", vary=lognormals(100), failure=limits))
    each = norm.sf([exact_index(100), (math.log(1.4) + S_W**2 / 2) / S_W])
    assert list(summary.reliability.loc["any", ["lower", "upper"]]) == approx(
        [each.max(), each.sum()], rel=0.01
    )


def test_a_fragility_curve_against_kh_with_its_band():
    """With kh, F = 4 c / (γ H (1 + kh))."""
    kh, shaking = "stability.plane.kh", [0.0, 0.2, 0.5]
    vary = {kh: shaking, **lognormals(70)}
    exact = [norm.sf(exact_index(70, 1 + value)) for value in shaking]
    study = cut_study(design="latin-hypercube", samples=100, vary=vary)
    table, summary = solved(study)
    curve = summary.fragility.loc[FACTOR]
    assert (summary.reliability, list(curve.index)) == (None, shaking)
    assert ((curve["lower"] < exact) & (exact < curve["upper"])).all()
    assert table[COHESION][:100].tolist() == table[COHESION][200:].tolist()
    (ax,) = study.plot(table).axes
    assert list(ax.lines[0].get_ydata()) == list(curve["probability"])
    assert ax.collections[0].get_paths()[0].vertices[:, 1].max() == curve["upper"].max()
    by_form = solved(cut_study(design="form", vary=vary))[1].fragility
    assert list(by_form["probability"]) == approx(exact, rel=0.01)


def test_a_fixed_surface_is_searched_for_each_listed_value():
    factor, tall = "stability.circle.factor_of_safety", "zones.0.polygon.3.1"
    keys = {"outputs": [factor], "linked": {"height": [tall, "zones.0.polygon.2.1"]}}
    vary = {"height": [5, 10], COHESION: {"distribution": "normal", "std": 1}}
    study = cut_study(design="taylor-series", fixed_surface=True, vary=vary, **keys)
    table = study.run(workers=0).query(f"`{COHESION}` == 60")
    assert list(table[factor]) == approx([3.83 * 60 / (20 * h) for h in (5, 10)], rel=0.02)
