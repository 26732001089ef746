"""One model with stages and named strengths gives what a separate model of each gives."""

import tomllib

import pytest

import phreatic
from tests.models import box

CLAY = {"unit_weight": 17, "conductivity": 1e-8}
DRAINED, UNDRAINED = (
    {"cohesion": 2, "friction_angle": 24},
    {"strength": "undrained", "cohesion": 25},
)
FILL = {"unit_weight": 20, "cohesion": 5, "friction_angle": 33, "conductivity": 1e-6}
GROUND = {"material": "clay", "polygon": box(-20, -8, 70, 0)}
STARTER = {"material": "fill", "polygon": [[0, 0], [24, 0], [14, 4], [10, 4]]}
RAISE = {"material": "fill", "polygon": [[24, 0], [44, 0], [24, 8], [20, 8], [10, 4], [14, 4]]}
CRANE = {"from_x": 10, "to_x": 14, "pressure": 30}
SLOPE = {"method": "bishop", "face": "downstream"}
WEIR = {"outline": box(50, 0, 54, 3), "material": "fill", "base_friction_angle": 30}
FINE = {"at": [22, 8], "size": 1}


def staged(**changes):
    return phreatic.Model(
        stages=["starter", "raise"],
        mesh={"size": 2},
        materials={"clay": CLAY | DRAINED | {"strengths": {"quick": UNDRAINED}}, "fill": FILL},
        zones=[GROUND, RAISE | {"stage": "raise"}, STARTER],
        loads=[CRANE | {"until": "starter"}],
        seepage={"low": {"pool": 3, "stage": "starter"}, "high": {"pool": 7}},
        stability={
            "early": SLOPE | {"water": "low", "stage": "starter", "strengths": "quick"},
            "late": SLOPE | {"water": "high", "stage": "raise"},
        },
    ).with_values(changes)


def test_each_analysis_sees_its_own_stage_and_strengths():
    model = phreatic.Model(**tomllib.loads(staged().to_toml()))
    results = model.run()
    for slope, flow, pool, strength, zones, loads in (
        ("early", "low", 3, UNDRAINED, [GROUND, STARTER], [CRANE]),
        ("late", "high", 7, DRAINED, [GROUND, RAISE, STARTER], []),
    ):
        alone = phreatic.Model(
            mesh={"size": 2},
            materials={"clay": CLAY | strength, "fill": FILL},
            zones=zones,
            loads=loads,
            seepage={flow: {"pool": pool}},
            stability={slope: SLOPE | {"water": flow}},
        ).run()
        for path in (f"stability.{slope}.factor_of_safety", f"seepage.{flow}.discharge"):
            assert results.value(path) == alone.value(path)
    early = results.stability["early"]
    assert (early.stage, early.strengths) == ("starter", "quick")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"zones.1.stage": "rise"}, r"zones\.1\.stage: there is no stage 'rise'; did you mean"),
        ({"stages": None}, "list them in order as `stages`"),
        ({"stages": ["starter", "raise", "raise"]}, "has a name twice"),
        ({"loads.0.stage": "raise"}, r"loads\.0\.until: is before its stage"),
        ({"stability.late.water": "low"}, r"at stage 'raise', but rests on seepage\.low"),
        (
            {"structures.weir": WEIR | {"cases": {"early": {"seepage": "low"}}}},
            r"structures\.weir: is at stage 'raise', but rests on seepage\.low",
        ),
        (
            {"mesh.refine": [FINE | {"stage": "raise"}, FINE]},
            r"mesh\.refine\.1\.at: is off the section .* \(at stage 'starter'\)",
        ),
        ({"stability.early.strengths": "quik"}, "did you mean 'quick'"),
        (
            {"materials.clay.strengths.quick.cohesion": None},
            r"materials\.clay\.strengths\.quick\.cohesion: is missing",
        ),
        (
            {
                "line_loads": [
                    {"at": [60, 0], "force": 1, "stage": "raise"},
                    {"at": [22, 8], "force": 1},
                ]
            },
            r"line_loads\.1\.at: is off the section .* \(at stage 'starter'\)",
        ),
    ],
)
def test_a_mistake_is_named_at_the_users_key(changes, message):
    with pytest.raises(phreatic.InputError, match=message):
        staged(**changes).check()


def test_a_strength_ratio_that_would_gain_from_new_fill_gets_a_warning():
    changes = {
        "materials.clay.strengths.quick": {"strength": "shansep", "strength_ratio": 0.25},
        "materials.fill.adds_weight": True,
        "materials.fill.b_bar": 0.1,
        "stability.early.end_of_construction": True,
    }
    assert any(w.startswith("materials.clay.b_bar: is missing") for w in staged(**changes).check())
    assert not staged(**changes, **{"materials.clay.b_bar": 1}).check()


def walled(clay, **keys):
    wall = {"height": 4, "spacing": 0.5, "tensile_strength": 40, "required_factor": 1.5}
    return phreatic.Model(
        materials={"clay": CLAY | clay, "fill": FILL},
        zones=[GROUND, {"material": "fill", "polygon": box(-20, 0, 0, 4)}],
        geotextile_walls={"wall": wall | {"material": "fill", "toe": [0, 0]}},
        **keys,
    )


@pytest.mark.parametrize("choice", [{"strengths": "quick"}, {"strengths": "quick", "stage": "a"}])
def test_a_walls_layers_act_in_every_state(choice):
    slope = {"method": "bishop", "surface": {"center": [2, 6], "radius": 6.4}}
    alone = walled(UNDRAINED, stability={"s": slope})
    clay = DRAINED | {"strengths": {"quick": UNDRAINED}}
    model = walled(clay, stages=["a", "b"], stability={"s": slope | choice})
    bare = alone.with_values({"geotextile_walls": None})
    found, expected, without = (
        one.run("s").stability["s"].factor_of_safety for one in (model, alone, bare)
    )
    assert found == expected > without
    with pytest.raises(phreatic.InputError, match=r"wall\.length: is missing, and the strengths"):
        model.with_values({"materials.fill.strengths.quick": DRAINED}).check()
