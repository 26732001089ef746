"""Linked inputs, keys that the model does not set, transient outputs, and their figures."""

import numpy as np
import pytest
from matplotlib.contour import ContourSet
from pytest import approx

import phreatic
from phreatic.study.definition.planning import plan_of
from phreatic.study.study import Study
from tests.models import box
from tests.study.models import (
    BLOCKS,
    COHESION,
    CUT,
    DISCHARGE,
    FACTOR,
    SAND,
    SILT,
    WEIGHT,
    cut_study,
    series_discharge,
    solved,
)

# A flood under a 2 m blanket with no storage, which has passed by the last time.
FLOOD = phreatic.Model(
    water_unit_weight=10,
    materials={"clay": {"unit_weight": 18, "conductivity": 1e-6, "specific_storage": 1e-12}},
    zones=[{"material": "clay", "polygon": box(0, 0, 4, 2)}],
    mesh={"size": 1},
    seepage={
        "flood": {
            "confined": True,
            "boundaries": [
                {"type": "head", "head": [[0, 2], [10, 6], [20, 2.4]], "along": [[0, 0], [4, 0]]},
                {"type": "head", "head": 2, "along": [[0, 2], [4, 2]]},
            ],
            "initial": {"head": 2},
            "times": [10, 20],
            "heave": {"toe": [[1, 0], [3, 0]]},
        }
    },
)
HEAVE = "heave.toe.factor_of_safety"


def flood_study(path, model=FLOOD):
    vary = {WEIGHT: {"min": 17, "max": 19}}
    return Study(model=model, samples=4, vary=vary, failure={path: {"below": 1}})


def test_the_last_time_of_a_flood_is_warned_of_and_the_worst_has_a_path():
    with pytest.warns(UserWarning, match=f"last time only.* seepage.flood.worst.{HEAVE}"):
        _, last = solved(flood_study(f"seepage.flood.{HEAVE}"))
    assert (last.reliability["probability"].item(), "last time" in last.notes[0]) == (0, True)
    table, worst = solved(flood_study(path := f"seepage.flood.worst.{HEAVE}"))
    assert list(table[path]) == approx(list((table[WEIGHT] - 10) * 2 / 40), rel=1e-3)
    assert (worst.reliability["probability"].item(), worst.notes) == (1, [])


def test_no_excess_pressure_under_a_blanket_is_no_failure():
    calm = FLOOD.with_values({"seepage.flood.boundaries.0.head": [[0, 2], [10, 1]]})
    study = flood_study(f"seepage.flood.worst.{HEAVE}", calm)
    table, summary = solved(study)
    assert (summary.failed, summary.reliability["probability"].item()) == (0, 0)
    assert "no value" in study.plot(table).axes[0].get_title("left")


def test_one_input_sets_several_paths():
    study = Study(
        model=BLOCKS, outputs=[DISCHARGE], linked={"k": [SAND, SILT]}, vary={"k": [1e-5, "1 Lu"]}
    )
    table = study.run(workers=0)
    assert list(table) == ["k", DISCHARGE, "status"]
    assert list(table[DISCHARGE]) == approx([series_discharge(k, k) for k in (1e-5, 1e-7)])


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"linked": {"a": [COHESION, WEIGHT]}}, "not in the same unit"),
        ({"linked": {"a": [COHESION + "s"]}}, f"linked.a: .*did you mean '{COHESION}'"),
        ({"linked": {"a": [COHESION], "b": [WEIGHT]}}, "linked.b: is not varied"),
        ({"linked": {"a": [COHESION]}, "vary": {"a": [1], COHESION: [2]}}, "set by two inputs"),
        ({"linked": {"a": [COHESION]}, "labels": {"b": "B"}}, "labels: 'b' is not an input"),
        ({"design": "form", "vary": {COHESION: [1]}}, "needs a distribution"),
        ({"vary": {COHESION: [1]}, "constraints": {FACTOR: {"min": 1}}}, "minimise: is missing"),
    ],
)
def test_refusals(keys, message):
    with pytest.raises(phreatic.InputError, match=message):
        cut_study(**{"vary": {"a": [1]}} | keys).run(workers=0)


def test_a_key_that_the_model_needs_may_come_from_the_study_alone(tmp_path):
    CUT.save(tmp_path / "cut.toml")
    text = (tmp_path / "cut.toml").read_text()
    (tmp_path / "cut.toml").write_text(text.replace("unit_weight", "conductivity"))
    table = cut_study(model=tmp_path / "cut.toml", vary={WEIGHT: [12, "2.4e4 N/m3"]}).run(workers=0)
    assert list(table[FACTOR]) == approx([2, 1])
    with pytest.raises(phreatic.InputError, match="unit_weight"):
        cut_study(model=tmp_path / "cut.toml", vary={COHESION: [5]}).run(workers=0)


def test_a_calculations_argument_takes_units_and_need_not_be_in_the_model():
    study = Study(
        model=phreatic.Model(calculations={"crest": {"formula": "crest-width"}}),
        vary={"calculations.crest.height": {"min": "800 cm", "max": 27, "count": 2}},
        outputs=["calculations.crest.width"],
    )
    assert list(study.run(workers=0).iloc[:, 1]) == approx([3.6 * 2 - 3, 3.6 * 3 - 3])


def test_every_number_of_a_model_can_be_given_a_range_set_or_not():
    from phreatic.study.definition.inputs import Inputs
    from phreatic.study.definition.paths import ModelNode, find

    for name in ("drawdown", "silandak"):
        model = phreatic.example(name)
        inputs, root = Inputs(model), ModelNode(phreatic.Model, model.with_values({"variants": {}}))
        nodes = {path: find(root, path) for path in inputs.paths() if "variants." not in path}
        unset = [p for p, (_, node) in nodes.items() if node.numeric and node.value is None]
        assert len(unset) > 30
        kinds = {path.rpartition(".")[2]: path for path in unset}
        assert [path for path in kinds.values() if not inputs.get(path).numeric] == []


def test_labels_are_words_with_units():
    vary = {
        "embankment.curtain.depth": [9],
        "materials.core.cohesion": [5],
        "earthquakes.OBE.pga": [1],
    }
    outputs = [
        "variants.curtain.seepage.normal.piping.factor_of_safety",
        "variants.curtain.areas.materials.grout",
    ]
    study = Study(
        model=phreatic.example("jragung"),
        vary=vary | {"embankment.foundation.0.thickness": [40], "mesh.size": [9]},
        outputs=outputs,
        labels={"mesh.size": "h"},
    )
    assert [item.label for item in plan_of(study).variables.values()] == [
        "Curtain depth (m)",
        "Cohesion, core (kPa)",
        "PGA, OBE (g)",
        "Foundation 1 thickness (m)",
        "h (m)",
        "Piping factor of safety, normal, curtain",
        "Area of grout, curtain (m²)",
    ]


@pytest.mark.parametrize("log", [False, True])
def test_a_contour_chart_draws_the_limit_where_it_is(log):
    vary = {COHESION: {"min": 10, "max": 200, "count": 12, "log": log}, WEIGHT: [16, 18, 20]}
    study = cut_study(vary=vary, failure={FACTOR: {"below": 1.5}})
    figure = study.plot(study.run(workers=0), kind="contour")
    ax = figure.axes[0]
    assert (ax.get_xlabel(), ax.get_ylabel()) == (
        "Cohesion, clay (kPa)",
        "Unit weight, clay (kN/m³)",
    )
    (line,) = (c for c in ax.collections if isinstance(c, ContourSet) and not c.filled)
    drawn = (line.get_transform() - ax.transData).transform(line.get_paths()[0].vertices)
    assert 0.4 * drawn[:, 0] / drawn[:, 1] == approx(np.full(len(drawn), 1.5), rel=0.01)


def test_no_legend_covers_a_bar():
    study = cut_study(samples=30, vary={COHESION: {"min": 30, "max": 90}})
    figure = study.plot(study.run(workers=0))
    figure.draw_without_rendering()
    (ax,) = figure.axes
    assert ax.get_legend().get_window_extent().y1 < ax.get_window_extent().y0


def test_morris_is_the_same_with_a_library_that_ignores_a_seed_of_zero(monkeypatch):
    from SALib.sample import morris

    def sample(*arguments, seed, real=morris.sample, **keys):
        calls.append(seed)
        return real(*arguments, seed=np.random.randint(2**31), **keys)  # noqa: NPY002

    calls = []
    monkeypatch.setattr(morris, "sample", sample)
    vary = {COHESION: {"min": 50, "max": 100}, "materials.clay.conductivity": {"min": 1, "max": 2}}
    study = cut_study(design="morris", samples=4, vary=vary)
    table = study.run(workers=0)
    assert len(calls) == 1
    assert list(study.summary(table).sensitivity["mu_star"]) == approx([1, 0])
    with pytest.raises(phreatic.InputError, match="not this study's sample"):
        study.summary(table.sort_values(COHESION))


@pytest.mark.parametrize(("page", "word"), [("cp1251", "глина"), ("gbk", "粘土"), ("cp874", "ดิน")])
def test_points_in_another_code_page_get_a_warning(tmp_path, page, word):
    path = tmp_path / "points.csv"
    path.write_bytes(f"name,{COHESION}\n{word},40\n".encode(page))
    with pytest.warns(UserWarning, match="points.csv is not UTF-8"):
        plan_of(Study(model=CUT, points=path, outputs=[FACTOR]))
