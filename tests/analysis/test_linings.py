"""Barriers along the outline, and pressure under ground that lets no water out."""

import pytest

import phreatic
from tests.exchange.test_meshes import DISCHARGE, MODEL, write_mesh
from tests.models import box, case

FACE = [[0, 0], [40, 20]]
TOE = {"type": "seepage-face", "along": [[46, 20], [86, 0]]}


def dam(lining=FACE, **analysis):
    return phreatic.Model(
        materials={"fill": {"conductivity": 1e-4, "specific_yield": 0.2}},
        zones=[{"material": "fill", "polygon": [[0, 0], [86, 0], [46, 20], [40, 20]]}],
        barriers=[{"line": lining}] if lining else [],
        seepage={"full": analysis},
    )


def solved(model):
    (result,) = model.run(list(model.seepage)).seepage.values()
    return result


@pytest.mark.parametrize(
    "analysis",
    [
        {"pool": 19},
        {"pool": [[0, 0], ["1 d", 19]], "initial": {"head": 0}, "times": ["2 d"]},
        {"boundaries": [{"type": "reservoir", "level": 19, "along": FACE}, TOE]},
        {"boundaries": [{"type": "head", "head": 19, "along": [[0, 0], [38, 19]]}, TOE]},
        {"boundaries": [{"type": "rain", "rate": 1e-6, "along": FACE}, TOE]},
        {"boundaries": [{"type": "flux", "flux": 1e-6, "along": FACE}, TOE]},
    ],
)
def test_no_water_crosses_a_lining(analysis):
    result = solved(dam(**analysis))
    assert result.discharge < 1e-15
    assert result.probe(40, 5).pressure_head == 0
    assert result.warnings == []


def test_a_pool_at_the_top_of_a_lining_does_not_spill():
    assert solved(dam([[0, 0], [38, 19]], pool=19)).discharge == 0


def test_tailwater_stands_level_behind_a_lining():
    result = solved(dam(pool=19, tailwater=4))
    assert result.probe(10, 1).head == pytest.approx(4)
    assert result.warnings == []


@pytest.mark.parametrize(
    ("lining", "bare"),
    [([[0, 0], [30, 15]], [[30, 15], [40, 20]]), ([[8, 4], [40, 20]], [[0, 0], [8, 4]])],
)
def test_a_partial_lining_is_an_edge_with_no_boundary(lining, bare):
    left_out = dam(None, boundaries=[{"type": "reservoir", "level": 19, "along": bare}, TOE])
    result = solved(dam(lining, pool=19))
    assert result.discharge == pytest.approx(solved(left_out).discharge, rel=0.01)
    assert result.warnings == []


@pytest.mark.parametrize(("lining", "share"), [("[[0, 0], [0, 2]]", 0), ("[[0, 2], [4, 2]]", 1)])
def test_a_lining_acts_on_a_mesh_file(tmp_path, lining, share):
    write_mesh(tmp_path)
    (tmp_path / "model.toml").write_text(f"barriers = [{{ line = {lining} }}]\n{MODEL}")
    result = solved(phreatic.load(tmp_path / "model.toml"))
    assert result.discharge == pytest.approx(share * DISCHARGE, abs=1e-15)


def test_a_lining_that_stands_off_the_face_is_refused():
    with pytest.raises(phreatic.InputError, match=r"barriers.0.line: is off the section's outline"):
        dam([[0, 0], [40, 20.05]], pool=19).check()


def test_a_sheet_pile_may_stand_above_the_ground():
    assert dam([[43, 25], [43, 10]], pool=19).check() == []


def test_a_flux_that_the_soil_cannot_take_points_to_rain():
    (warning,) = solved(case("flux-beyond-capacity")).warnings
    assert "cannot take the flux" in warning
    assert "rain boundary" in warning


def test_a_flux_that_soaks_in_gets_no_warning():
    model = case("flux-beyond-capacity", **{"seepage.w.boundaries.0.flux": 1e-8})
    assert solved(model).warnings == []


def test_sealed_ground_over_pressure_warns_of_uplift():
    """The water stands still at 8, and the ground is at 5."""
    (warning,) = solved(case("pond-on-sealed-ground")).warnings
    assert "under uplift" in warning
    assert "is 3 m more" in warning


def test_a_floor_whose_uplift_is_asked_for_gets_no_warning():
    model = case("weir-floor", **{"seepage.main.confined": False})
    assert "under uplift" in solved(model).warnings[0]
    floor = {"seepage.main.uplift": {"floor": [[-10, 10], [10, 10]]}}
    assert solved(model.with_values(floor)).warnings == []


@pytest.mark.parametrize(("pool", "excess"), [(12, 2), (15, None)])
def test_a_pool_weighs_on_its_lining(pool, excess):
    """Still water at 14 presses on the underside of a lining at 10."""
    boundaries = [
        {"type": "head", "head": 14, "along": [[0, 0], [30, 0]]},
        {"type": "reservoir", "level": pool, "along": [[0, 10], [30, 10]]},
    ]
    model = phreatic.Model(
        materials={"soil": {"conductivity": 1e-5, "unit_weight": 20}},
        zones=[{"material": "soil", "polygon": box(0, 0, 30, 10)}],
        barriers=[{"line": [[0, 10], [30, 10]]}],
        seepage={"s": {"boundaries": boundaries, "heave": {"cover": [[0, 9], [30, 9]]}}},
    )
    result = solved(model)
    if excess:
        assert f"is {excess} m more" in result.warnings[0]
        assert result.heave["cover"].excess_head == pytest.approx(excess)
    else:
        assert (result.warnings, result.heave["cover"]) == ([], None)
