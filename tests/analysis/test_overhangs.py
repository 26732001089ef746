"""A face that nearly is vertical counts as vertical, and a real overhang is refused by name."""

import pytest

import phreatic
from tests.models import box, case

CLAY = {"unit_weight": 20, "strength": "undrained", "cohesion": 30}
TAYLOR = 3.83 * 30 / (20 * 5)


def cut(face, mirror=1, sides=0.0, zones=(), **analysis):
    """Clay 5 high. `face` runs from the toe up to the crest."""
    outline = [[-20, -10], [20 + sides, -10], [20, 0], *face, [-20, 5]]
    polygons = [("clay", outline), *zones]
    return phreatic.Model(
        materials={"clay": CLAY, "concrete": {"unit_weight": 24, "strength": "impenetrable"}},
        zones=[{"material": m, "polygon": [[mirror * x, y] for x, y in p]} for m, p in polygons],
        stability={"cut": {"method": "bishop", **analysis}},
    ).run()


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize(
    "face",
    [
        [[-0.002, 0], [0, 5]],
        [[-0.004, 0], [0, 5]],
        [[0.002, 0], [0, 5]],
        [[0.02, 0], [0, 5]],
        [[0, 0], [-0.001, 1], [0.001, 2], [-0.002, 3], [0.001, 4], [0, 5]],
    ],
)
def test_a_face_within_the_tolerance_has_taylors_factor(face, mirror):
    assert cut(face, mirror).stability["cut"].factor_of_safety == pytest.approx(TAYLOR, rel=5e-3)


def test_a_side_that_leans_out_a_little_is_no_cliff():
    found = cut([[0, 0], [0, 5]], sides=0.002).stability["cut"]
    assert found.factor_of_safety == pytest.approx(TAYLOR, rel=2e-3)


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize("search", [{}, {"type": "noncircular"}])
@pytest.mark.parametrize(
    "face", [[[-0.05, 0], [0, 5]], [[-3, 0], [-3, 1], [0, 1], [0, 5]], [[0, 0], [-1, 2], [0, 5]]]
)
def test_a_search_refuses_an_overhang(face, search, mirror):
    failures = cut(face, mirror, method="janbu", search=search).failures
    assert "overhang" in failures["stability.cut"]


def test_the_refusal_names_the_lip():
    failure = case("undercut-bank").run().failures["stability.bank"]
    assert "overhang 3 wide, with its lip at (0, 1)" in failure


def test_a_search_may_keep_away_from_an_overhang():
    notch = [[-1, 0], [-1, 1], [0, 1], [0, 5]]
    assert cut(notch, search={"exit": [3, 15]}).stability["cut"].surface.exit[0] >= 3 - 1e-6


def test_a_given_surface_through_the_notch_names_the_overhang():
    notch = [[-3, 0], [-3, 1], [0, 1], [0, 5]]
    for points in ([[-8, 5], [-2, 0.5], [-1, -1], [5, 0]], [[-8, 5], [-3, 0]]):
        assert "overhang" in cut(notch, surface={"points": points}).failures["stability.cut"]


def test_the_coping_of_a_wall_is_no_overhang_of_the_soil():
    wall = [[0, 0], [1, 0], [1, 4.5], [1.3, 4.5], [1.3, 5], [0, 5]]
    plain, coped = (
        cut([[0, 0], [0, 5]], zones=[("concrete", shape)]).stability["cut"].factor_of_safety
        for shape in (box(0, 0, 1, 5), wall)
    )
    assert coped == pytest.approx(plain, rel=0.01)
