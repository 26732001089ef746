"""Which side of a section the reservoir is taken to be on."""

import pytest

import phreatic
from phreatic.model.cases import cases_of
from phreatic.model.stages import State, model_in, states_of
from phreatic.section.freeboard import freeboard_of
from phreatic.section.section import profile_of, section_of
from tests.models import box

SOIL = {"unit_weight": 19, "cohesion": 5, "friction_angle": 30, "conductivity": 1e-6}
GROUND = {"material": "soil", "polygon": box(-20, -5, 70, 0)}
LEVEE = {"material": "soil", "polygon": [[0, 0], [50, 0], [28, 10], [22, 10]]}
RIGHT_END = [[70, -5], [70, 0]]
FROM_THE_RIGHT = {"line": [[-20, 0], [0, 0], [32, 8], [70, 8]]}


def levee(**keys):
    return phreatic.Model(**{"materials": {"soil": SOIL}, "zones": [GROUND, LEVEE], **keys})


def upstream(model):
    return profile_of(model, section_of(model)).upstream


@pytest.mark.parametrize(("head", "side"), [(0, "left"), (8, "right")])
def test_a_head_below_the_pool_is_not_the_reservoir(head, side):
    far_field = {"type": "head", "head": head, "along": RIGHT_END}
    assert upstream(levee(seepage={"flood": {"pool": 8, "boundaries": [far_field]}})) == side


def test_the_water_before_a_full_drawdown_shows_the_side():
    assert upstream(levee(stability={"s": {"drawdown": {"before": FROM_THE_RIGHT}}})) == "right"


def test_a_dry_stage_faces_the_same_way_as_the_finished_dam():
    stability = {"built": {"stage": "built", "face": "upstream"}, "full": {"water": FROM_THE_RIGHT}}
    model = levee(stages=["built", "full"], stability=stability)
    assert upstream(model_in(model, State("built"))) == "right"


@pytest.mark.parametrize("choice", [{"stage": "built"}, {"strengths": "short-term"}])
def test_a_state_with_only_groundwater_faces_the_same_way_as_the_whole_model(choice):
    soil = SOIL | {"strengths": {"short-term": {"strength": "undrained", "cohesion": 40}}}
    stability = {"built": choice | {"water": {"line": [[-20, -1], [70, -2]]}}}
    stability["full"] = {"water": FROM_THE_RIGHT}
    model = levee(materials={"soil": soil}, stages=["built", "full"], stability=stability)
    assert [upstream(model_in(model, state)) for state in states_of(model)] == ["right"] * 2


def test_a_listed_pond_shows_the_side():
    lined = {"ponds": [{"level": 8, "from_x": 28, "to_x": 70}]}
    assert upstream(levee(stability={"s": {"water": lined}})) == "right"


@pytest.mark.parametrize("stage", ["built", "full"])
def test_groundwater_that_moves_the_pool_to_the_right_gets_a_warning(stage):
    rising = {"stage": stage, "water": {"line": [[-20, -2], [70, -1]]}}
    model = levee(stages=["built", "full"], seepage={"a": {"pool": 8}}, stability={"s": rising})
    (warning,) = model.check()
    assert warning.startswith("dam.upstream: is missing, so seepage.a has its pool on the right")
    assert model.with_values({"dam.upstream": "right"}).check() == []
    assert model.with_values({"stability.s.water.line.0.1": 0}).check() == []


def test_a_pool_against_the_outer_face_of_a_tailings_dam_gets_a_warning():
    beach = {"material": "soil", "polygon": [[0, 0], [100, 0], [100, 9], [30, 10]]}
    model = levee(zones=[beach], seepage={"pond": {"pool": 9.5}})
    (warning,) = model.check()
    assert "on the left, although the ground is much higher on the right" in warning
    assert model.with_values({"dam.upstream": "right"}).check() == []
    assert levee(seepage={"flood": {"pool": 8}}).check() == []


def test_a_pool_needs_a_face_on_each_side():
    leaning = {"material": "soil", "polygon": [[0, 0], [20, 0], [30, 10], [20, 10]]}
    with pytest.raises(phreatic.InputError, match=r"seepage\.a\.pool: finds no downstream face"):
        levee(zones=[leaning], seepage={"a": {"pool": 5}}).check()


def freeboard(water, **keys):
    model = levee(stability={"s": {"water": water}}, **keys)
    record = {"accelerations": [0, 0.1, 0], "time_step": 0.1}
    slide = phreatic.Displacement(stability="s", method="newmark", record=record)
    section = section_of(model)
    return freeboard_of(slide, *cases_of(model), model, section, profile_of(model, section))


def test_a_pond_above_the_line_sets_the_freeboard():
    assert freeboard(FROM_THE_RIGHT | {"ponds": [{"level": 9, "from_x": 28, "to_x": 70}]}) == 1


@pytest.mark.parametrize(("time", "expected"), [(None, 1), (0, 1), (3600, 8)])
def test_the_pool_before_a_sudden_fall_sets_the_freeboard_of_time_zero(time, expected):
    seepage = {"full": {"pool": 9}, "fall": {"initial": "full", "pool": 2, "times": [0, 3600]}}
    assert freeboard({"seepage": "fall", "time": time}, seepage=seepage) == expected


def test_a_pool_that_is_drawn_as_pressure_heads_sets_the_freeboard():
    boundaries = [
        {"type": "pressure-head", "pressure_head": [5, 5, 0], "along": [[-20, 0], [0, 0], [11, 5]]},
        {"type": "pressure-head", "pressure_head": 12, "along": [[20, -5], [30, -5]]},
        {"type": "head", "head": 0, "along": RIGHT_END},
    ]
    assert freeboard("a", seepage={"a": {"boundaries": boundaries}}) == 5


def test_tailwater_that_is_drawn_as_a_head_up_to_the_crest_gets_a_warning():
    def warnings(**tailwater):
        river = {"type": "head", "head": 8, "along": [[0, 0], [22, 10]]}
        land = {"along": [[28, 10], [50, 0]], **tailwater}
        return levee(seepage={"flood": {"boundaries": [river, land]}}).check()

    (warning,) = warnings(type="head", head=2)
    assert warning.startswith("seepage.flood.boundaries.1: holds a head of 2")
    assert not warnings(type="reservoir", level=2)


def test_a_slope_that_ignores_the_only_water_gets_a_warning():
    model = levee(seepage={"flood": {"pool": 8}}, stability={"s": {}})
    (warning,) = model.check()
    assert warning.startswith("stability.s.water: is not given")
    assert not model.with_values({"stability.s.water": "flood"}).check()
    assert not model.with_values({"stability.s.water": {}}).check()
