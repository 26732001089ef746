"""Strength reduction against theory."""

import math

import numpy as np
import pytest

import phreatic
from benchmarks.generated_slopes import sections
from benchmarks.generated_slopes.drawing import case_of, tables_of
from fem.collapse import Options, increments, strength_reduction
from fem.collapse.plasticity import Surface, returned
from tests.collapse.models import problem
from tests.collapse.test_bounds import footing

# Chen's log spiral gives this slope a factor of 1: γH/c = 16.18 at β = 45° and φ = 20°.
GROUND = [(0, 0), (10, 0), (20, 10), (60, 10)]
COHESION = 20 * 10 / 16.18


def slope(**soil):
    return problem(GROUND, -5, 20, COHESION, 20, soil)


@pytest.fixture(scope="module")
def associated():
    return strength_reduction(slope(dilation_angle=20))


def test_an_associated_slope_fails_at_the_log_spirals_factor(associated):
    assert 0.995 <= associated.factor_of_safety <= 1.02
    factors, moved = associated.curve.T
    assert factors.max() == associated.factor_of_safety
    assert factors[-1] - factors[-2] < 0.002 < 0.02 < moved[-1] / moved[-2] - 1


def test_prandtls_footing_fails_at_its_capacity():
    assert 1 <= strength_reduction(footing(0, 2 + math.pi)).factor_of_safety <= 1.03


def test_the_factor_hangs_on_neither_stiffness_nor_the_iteration_limit(associated, monkeypatch):
    monkeypatch.setattr(increments, "_MOST_ITERATIONS", 3)
    soft = strength_reduction(slope(dilation_angle=20, young_modulus=1e3))
    assert soft.factor_of_safety == pytest.approx(associated.factor_of_safety, rel=3e-3)
    assert soft.curve[0, 1] == pytest.approx(100 * associated.curve[0, 1], rel=0.02)


def test_with_no_dilation_the_factor_is_between_davis_and_associated_flow(associated):
    """Davis's strengths give c and tan φ a further share of cos φ, or about 0.94."""
    factor = strength_reduction(slope()).factor_of_safety
    assert 0.93 < factor < associated.factor_of_safety


def test_far_from_the_slope_the_working_state_is_that_of_a_level_layer():
    found = strength_reduction(problem(GROUND, -5, 20, 80, 20), Options(tolerance=0.1))
    nodes, working = found.grid.nodes, found.working
    confined_modulus = 1e5 * (1 - 0.3) / ((1 + 0.3) * (1 - 2 * 0.3))
    corner = np.hypot(*(nodes - (60, 10)).T).argmin()
    settlement = 20 * 15**2 / 2 / confined_modulus
    assert working.displacement[corner] == pytest.approx((0, -settlement), rel=0.02, abs=1e-9)
    x, y = nodes[found.grid.cells[:, :3]].T
    across, up, _ = working.stresses.effective.T[:, (x > 55) & (y < 0)]
    assert up == pytest.approx(20 * (10 - y[(x > 55) & (y < 0)]), rel=0.02)
    assert across / up == pytest.approx(0.3 / 0.7, rel=0.06)


def test_the_return_is_admissible_and_its_tangent_is_its_derivative():
    random, count = np.random.default_rng(1), 400
    trial, moduli = random.normal(0.3, 1, (count, 3)), np.tile([2.5, 1.0, 1.0], (count, 1))
    lines = np.tile([0.2, 0.5], (count, 1)), np.tile([0.6, 0.3], (count, 1))
    surface = Surface(*lines, dilation=np.full(count, 0.1), tension=np.full(count, 0.1))
    stresses, tangents = returned(trial, moduli, surface)
    assert (np.hypot(*stresses[:, 1:].T) <= surface.radius(stresses[:, 0]) + 1e-12).all()
    for column, strain in enumerate(1e-7 * np.eye(3)):
        change = returned(trial + moduli * strain, moduli, surface)[0] - stresses
        assert change / 1e-7 == pytest.approx(tangents[..., column], abs=1e-4)


@pytest.mark.slow
def test_a_thin_slide_in_a_large_section_fails_no_later_than_its_upper_bound():
    """Its unbalanced forces are lost in a mean over the whole mesh."""
    veneer = sections.veneer(np.random.default_rng(8))
    methods = {"method": ["limit-analysis", "strength-reduction"]}
    case = case_of(veneer) | methods | {"finite_elements": {"tolerance": 0.075}}
    results = phreatic.Model(**tables_of(veneer), stability={"case": case}).run(workers=1)
    bounds, reduction = results.stability.values()
    assert 0.97 * bounds.lower_bound <= reduction.factor_of_safety <= bounds.upper_bound
