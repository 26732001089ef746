"""Limit analysis against exact collapse loads."""

import math
from dataclasses import replace

import numpy as np
import pytest
from shapely import box

import lem
from fem.collapse import (
    CollapseError,
    Inclusion,
    Options,
    Problem,
    Properties,
    Soil,
    Traction,
    conic,
    limit_analysis,
    yield_bounds,
)
from fem.collapse.adaptivity import first_body
from fem.collapse.elements import Elements
from fem.collapse.static import exact_equilibrium
from phreatic.analysis.collapse.envelopes import thinned
from tests.collapse.models import problem

QUICK = Options(tolerance=0.06)
CUT = [(0, 8), (15, 8), (15, 18), (40, 18)]
FACE = [(0, 10), (10, 10), (30, 0), (40, 0)]


def pressing(start, end, pressure):
    return [Traction(start, end, (0, -pressure), (0, -pressure))]


def footing(friction_angle, pressure):
    """Half of a strip 2 wide on weightless soil. The section's side is the line of symmetry."""
    loads = pressing((0, 0), (1, 0), pressure)
    return problem([(0, 0), (9, 0)], -4, 0, 1, friction_angle, tractions=loads)


@pytest.mark.parametrize("angle", [0, 20])
def test_prandtls_footing_is_bracketed(angle):
    tangent = math.tan(math.radians(angle))
    surcharge_factor = math.exp(math.pi * tangent) * math.tan(math.radians(45 + angle / 2)) ** 2
    capacity = (surcharge_factor - 1) / tangent if angle else 2 + math.pi
    found = limit_analysis(footing(angle, capacity), Options(tolerance=0.03))
    assert found.lower <= 1 <= found.upper <= 1.03 * found.lower


def test_a_vertical_cut_is_bracketed_and_its_stresses_are_safe():
    found = limit_analysis(problem(CUT, 0, 20, 50), QUICK)
    assert found.lower <= 3.776 * 50 / (20 * 10) <= found.upper <= 1.06 * found.lower
    across, up, shear = found.stresses.effective.T
    assert np.hypot((across - up) / 2, shear).max() <= 50 / found.lower + 1e-3
    assert found.mechanism.direction == "left"
    assert found.mechanism.surface[0] == pytest.approx((15, 8), abs=1)


def test_with_no_tension_a_vertical_cut_stands_to_druckers_height():
    """2c/γ: a thin slab topples, so the upper bound closes only slowly."""
    cut = problem(CUT, 0, 20, 50, soil={"tensile_strength": 0})
    found = limit_analysis(cut, Options(max_elements=400))
    assert 0.49 <= found.lower <= 0.5 <= found.upper < 0.75


def test_sand_fails_as_an_infinite_slope():
    found = limit_analysis(problem(FACE, -3, 20, 0, 35), QUICK)
    assert found.lower <= 2 * math.tan(math.radians(35)) <= found.upper


def test_davis_strength_without_dilation_has_the_sine_in_place_of_the_tangent():
    found = limit_analysis(problem(FACE, -3, 20, 0, 35), replace(QUICK, davis=True))
    exact = math.tan(math.radians(35)) / math.tan(math.asin(0.5))
    assert found.lower <= exact <= found.upper


def test_the_yield_coefficient_of_sand_is_the_tangent_of_its_spare_angle():
    found = yield_bounds(problem(FACE, -3, 20, 0, 35, direction="right"), QUICK)
    exact = math.tan(math.radians(35) - math.atan(0.5))
    assert found.lower <= exact <= found.upper <= found.lower + 0.03


@pytest.mark.parametrize(
    ("inclusion", "exact"),
    [
        (Inclusion((4, 0.6), (2.4, -0.6), 20), 40 / (56 - 0.8 * 20)),
        (Inclusion((4, 0.6), (2.4, -0.6), 20, passive=True), (40 + 0.8 * 20) / 56),
        (Inclusion((4, 0.6), (2.4, -0.6), 99, bond=10), 40 / (56 - 0.8 * 10)),
        (Inclusion((4, 0.6), (2.4, -0.6), 99, bond=0), 40 / 56),
        (Inclusion((3, 0.6), (3, -0.6), 6, transverse=True), 40 / (56 - 6)),
    ],
)
def test_a_block_on_a_clay_seam_is_held_by_what_crosses_the_seam(inclusion, exact):
    """The seam carries 40, and the push is 56. A bar has a length of 1 on each side of it."""
    rock, clay = Soil(Properties(0, math.inf)), Soil(Properties(0, 10))
    block = Problem(
        zones=[box(0, -1, 6, -0.01), box(1, -0.01, 5, 0.01), box(1, 0.01, 5, 1)],
        soils=[rock, clay, rock],
        ground=np.array([(0, -0.01), (1, -0.01), (1, 1), (5, 1), (5, -0.01), (6, -0.01)]),
        tractions=[Traction((1, 0.01), (1, 0.21), (280, 0), (280, 0))],
        inclusions=[inclusion],
    )
    found = limit_analysis(block, Options(tolerance=0.3))
    assert 0.75 * exact <= found.lower <= exact
    assert found.upper == pytest.approx(exact, rel=0.03)


def test_a_false_proof_is_rejected():
    body = first_body(footing(0, 2 + math.pi), Options())
    safe = conic.solve(exact_equilibrium(body), 0.7, 0, conic.PROVE_SAFETY)
    assert safe.stands
    assert not replace(safe, unknowns=0.999 * safe.unknowns).stands
    assert not conic.solve(exact_equilibrium(body), 1.01, 0, conic.PROVE_SAFETY).stands

    equations = Elements(body).weak_equilibrium()
    moving = conic.solve(equations, 1.5, 0, conic.PROVE_COLLAPSE)
    assert moving.collapses
    assert not replace(moving, flow=0.5 * moving.flow).collapses
    assert not conic.solve(equations, 0.99, 0, conic.PROVE_COLLAPSE).collapses


def test_sand_cannot_stand_at_a_vertical_face():
    with pytest.raises(CollapseError, match=r"no stresses can hold the soil near \(15"):
        limit_analysis(problem(CUT, 0, 20, 0, 35))


def test_a_load_that_is_partly_off_the_section_is_refused():
    with pytest.raises(CollapseError, match="off the section"):
        limit_analysis(problem(FACE, -3, 20, 10, tractions=pressing((8, 9.5), (13, 9.5), 50)))


def test_level_ground_has_no_factor():
    with pytest.raises(CollapseError, match="nothing drives"):
        limit_analysis(problem([(0, 0), (20, 0)], -5, 20, 10, 30))


@pytest.mark.parametrize("offset", [0, 5])
def test_a_thinned_envelope_is_inside_the_curve_and_its_tangents_are_outside(offset):
    stress = np.r_[0, np.geomspace(0.01, 1e4, 120)]
    shear = offset + 2 * stress**0.7
    curve, excess = thinned(lem.ShearNormal(np.c_[stress, shear].tolist()), 300, 0.01)
    x, y = np.transpose(curve.points)
    lines = y[:-1] + np.diff(y) / np.diff(x) * (stress[:, None] - x[:-1])
    inner, outer = lines.min(axis=1), (lines + excess).min(axis=1)
    assert len(excess) < 16
    assert (inner <= shear + 1e-9).all()
    assert (outer >= shear - 1e-9).all()
    in_range = (stress > 20) & (stress < 300)
    assert (outer[in_range] / inner[in_range]).max() < 1.015
