"""Where the depth of an undrained strength counts from."""

import pytest

import phreatic
from tests.models import case

CLAY = {"unit_weight": 20, "strength": "undrained", "cohesion": 10, "cohesion_gradient": 4}
FILL = {"unit_weight": 20, "strength": "undrained", "cohesion": 10}
# The clay's top falls from y = 8 at the face to 4 at x = 20. The plane y = x meets it at x = 20/3.
CLAY_ZONE = [[-9, -5], [20, -5], [20, 4], [0, 8], [0, 0], [-9, 0]]
FILL_ZONE = [[0, 8], [20, 4], [20, 10], [0, 10]]


def plane_factor(mean_strength):
    return 4 * mean_strength / (20 * 10)


def solve(clay_zones, mirror=1, **clay):
    def placed(points):
        return [[mirror * x, y] for x, y in points]

    zones = [("fill", FILL_ZONE, False), *clay_zones]
    model = phreatic.Model(
        materials={"fill": FILL, "clay": CLAY | {"cohesion_datum": "top"} | clay},
        zones=[{"material": m, "polygon": placed(p), "overlay": on} for m, p, on in zones],
        stability={"s": {"method": "janbu", "surface": {"points": placed([[0, 0], [10, 10]])}}},
    )
    return model.run().stability["s"].factor_of_safety


@pytest.mark.parametrize("mirror", [1, -1])
@pytest.mark.parametrize(
    "zones",
    [
        [("clay", CLAY_ZONE, False)],
        [("clay", CLAY_ZONE, False), ("clay", [[0, 1], [20, 1], [20, 3], [0, 3]], True)],
        [("clay", CLAY_ZONE, False), ("fill", [[0, 5], [3, 5], [3, 6], [0, 6]], True)],
    ],
    ids=["one zone", "drawn in parts", "with a lens"],
)
@pytest.mark.parametrize("varies", [{}, {"variation": {"cohesion": {"formula": "value"}}}])
def test_depth_counts_from_the_layers_own_top(zones, mirror, varies):
    """Along two thirds of the plane the depth falls evenly from 8 to 0."""
    expected = plane_factor(10 + 4 * 4 * 2 / 3)
    assert solve(zones, mirror, **varies) == pytest.approx(expected, rel=2e-3)


def test_the_ground_may_be_named():
    found = solve([("clay", CLAY_ZONE, False)], cohesion_datum="ground")
    assert found == pytest.approx(plane_factor(10 + 4 * (10 - 10 / 3) * 2 / 3))


def test_a_gradient_under_fill_with_no_datum_warns():
    def warns(**changes):
        return any(
            "cohesion_datum" in text for text in case("gradient-under-fill", **changes).check()
        )

    assert warns()
    assert not any(warns(**{"materials.clay.cohesion_datum": d}) for d in ("top", "ground", 0))


def test_a_misspelt_datum_names_the_choices():
    with pytest.raises(phreatic.InputError, match=r"cohesion_datum.*'top'"):
        case("gradient-under-fill", **{"materials.clay.cohesion_datum": "tops"})
