import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ellipk
from shapely import Polygon, box

import fem
from fem import Soil
from tests.fem.exact import floor_gradient
from tests.fem.sections import along, flat_floor, rectangular_dam, sheet_pile, sloping_dam, solved


def test_the_exit_gradient_beside_a_pile_is_finite_and_exact():
    modulus = np.sin(np.pi * 5 / 2 / 10)
    found = fem.exit_gradient(sheet_pile())
    assert found.value == pytest.approx(
        np.pi * 4 / (4 * ellipk(modulus**2) * 10 * modulus), rel=0.01
    )
    assert not found.unbounded
    assert not found.singular_points


def test_the_gradient_at_a_flat_toe_is_unbounded():
    found = fem.exit_gradient(flat_floor())
    assert found.unbounded
    assert found.point == pytest.approx((6, 0))


@pytest.mark.parametrize(
    ("lean", "soil", "unbounded"),
    [
        (2, Soil(1), False),
        (-2, Soil(1), True),
        (0, Soil(1, anisotropy=0.2, angle=30), False),
        (0, Soil(1, anisotropy=0.2, angle=-30), True),
    ],
)
def test_a_corner_is_singular_if_it_is_obtuse_once_the_soil_is_isotropic(lean, soil, unbounded):
    boundaries = [along("head", [(-20, 0), (0, 0)], 7), along("head", [(0, 0), (20, 0)], 3)]
    pile = [(0, 0), (lean, -4)]
    flow = solved([box(-20, -8, 20, 0)], [soil], boundaries, barriers=[pile], scale=3)
    assert ((0, 0) in fem.exit_gradient(flow).singular_points) == unbounded


@pytest.mark.parametrize(("ratio", "unbounded"), [(0.1, True), (10, False)])
def test_a_right_angle_is_singular_if_the_tighter_soil_lies_along_the_exit(ratio, unbounded):
    zones = [Polygon([(0, 0), (5, -5), (5, 0)]), Polygon([(0, 0), (0, -5), (5, -5)])]
    boundaries = [along("head", [(0, 0), (5, 0)], 1), along("head", [(0, -5), (5, -5)], 3)]
    flow = solved(zones, [Soil(ratio), Soil(1)], boundaries, scale=3)
    # tan²(λ π/4) is the ratio, so λ is below 1 just when the ratio is.
    assert ((0, 0) in fem.exit_gradient(flow).singular_points) == unbounded


@pytest.mark.parametrize("tailwater", [0, 2])
def test_the_foot_of_a_vertical_seepage_face_is_singular(tailwater):
    found = fem.exit_gradient(rectangular_dam(10, 10, tailwater, scale=2))
    assert found.unbounded
    assert found.singular_points == (pytest.approx((10, tailwater)),)


def test_water_leaves_a_sloping_toe_level_at_the_tangent_of_the_slope():
    found = fem.exit_gradient(sloping_dam())
    assert found.value == pytest.approx(0.5, rel=0.02)
    assert not found.unbounded


@pytest.mark.parametrize("scale", [2, 1])
def test_the_mean_under_a_sloping_face_runs_from_the_sine_to_the_tangent(scale):
    flow = sloping_dam(scale)
    profile = fem.mean_exit_gradients(flow, 0.5)
    on_face = profile.values[profile.points[:, 1] < fem.exit_point(flow)[1]]
    assert on_face[0] == pytest.approx(1 / np.sqrt(5), rel=0.02)
    assert profile.values.max() == pytest.approx(0.5, rel=0.02)


@pytest.mark.parametrize("scale", [2, 1])
def test_the_mean_at_a_flat_toe_settles_on_the_exact_loss_of_head(scale):
    loss = quad(lambda y: abs(floor_gradient(6, -y, 6, 8, 4).imag), 0, 1)[0]
    profile = fem.mean_exit_gradients(flat_floor(scale), 1)
    assert profile.values.max() == pytest.approx(loss, rel=0.02)
    assert profile.points[profile.values.argmax()] == pytest.approx((6, 0), abs=0.05)


@pytest.mark.parametrize("cover", [1e3, 1e-2])
def test_a_thin_cover_and_the_soil_under_it_each_keep_their_own_gradient(cover):
    boundaries = [along("head", [(0, 0), (4, 0)], 6), along("head", [(0, 3.3), (4, 3.3)], 4)]
    flow = solved([box(0, 0, 4, 3), box(0, 3, 4, 3.3)], [Soil(1), Soil(cover)], boundaries)
    velocity, profile = 2 / (3 + 0.3 / cover), fem.mean_exit_gradients(flow, 1)
    for zone, gradient, depth in ((0, velocity, 1), (1, velocity / cover, 0.3)):
        rows = profile.zones == zone
        assert rows.any()
        assert profile.values[rows] == pytest.approx(gradient, rel=1e-4)
        assert profile.depths[rows] == pytest.approx(depth)


def test_each_of_many_layers_within_the_depth_has_its_own_gradient():
    conductivities = np.array([1, 3, 0.5, 8, 2, 5])
    layers = [box(0, row / 10, 1, (row + 1) / 10) for row in range(6)]
    boundaries = [along("head", [(0, 0), (1, 0)], 3), along("head", [(0, 0.6), (1, 0.6)], 2)]
    flow = solved(layers, list(map(Soil, conductivities)), boundaries, scale=4)
    found = fem.mean_exit_gradients(flow, 1.0)
    velocity = 1 / (0.1 / conductivities).sum()
    assert np.bincount(found.zones).tolist() == [len(found.zones) // 6] * 6
    assert found.covers == pytest.approx(0.5 - found.zones / 10, abs=1e-9)
    assert found.values == pytest.approx(velocity / conductivities[found.zones], rel=1e-6)


def test_still_water_has_no_exits():
    flow = solved([box(0, 0, 4, 3)], [Soil(1)], [along("head", [(0, 3), (4, 3)], 4)], scale=4)
    assert len(fem.mean_exit_gradients(flow, 1).values) == 0
