"""Seeded sections of real kinds, against other routes to their results."""

from itertools import pairwise

import numpy as np
import pytest

import meshing
from benchmarks.generated_seepage.checks import Trial, solve
from tests.models import box


def unexplained(comparisons):
    comparisons = list(comparisons)
    assert len(comparisons) > 1
    return [one for one in comparisons if not (one.agrees or one.explained)]


# A dam on uneven rock, tailings, a lined face, and a very low seepage face over tailwater.
@pytest.mark.parametrize("seed", [1, 4, 5, 90])
@pytest.mark.slow
def test_a_generated_section_agrees_with_other_routes(seed):
    assert unexplained(Trial(seed).comparisons()) == []


def test_a_generated_levee_agrees_with_blanket_theory():
    assert unexplained(Trial(2).own_routes()) == []


def test_a_leak_through_one_node_gets_a_warning():
    """Pervious fill touches the pool only at the foot of its lining."""
    assert any("enters at one node" in warning for warning in Trial(50).result.warnings)


def test_a_leak_through_two_nodes_gets_the_same_warning():
    """A pond on slimes covers 0.3 m of the beach of sand, which takes half of the flow."""
    assert any("enters at one node" in warning for warning in Trial(67).result.warnings)


@pytest.mark.parametrize(("lifts", "k"), [(200, [1e-6, 2e-6, 3e-6]), (114, [1e-5, 1e-7])])
@pytest.mark.slow
def test_very_many_lifts_act_as_one_anisotropic_soil(lifts, k):
    def solved(lifts, soils):
        rows = [[[3 * y, y], [72 - 2.5 * y, y]] for y in np.linspace(0, 12, lifts + 1)]
        zones = [
            {"material": f"m{index % len(soils)}", "polygon": [*low, *high[::-1]]}
            for index, (low, high) in enumerate(pairwise(rows))
        ]
        materials = {f"m{index}": soil for index, soil in enumerate(soils)}
        return solve({"materials": materials, "zones": zones, "seepage": {"case": {"pool": 10}}})

    along, across = np.mean(k), 1 / np.mean(np.reciprocal(k))
    found = solved(lifts, [{"conductivity": value} for value in k])
    expected = solved(1, [{"conductivity": along, "anisotropy": across / along}])
    assert found.discharge == pytest.approx(expected.discharge, rel=0.015)
    assert found.probe(50, 1).head == pytest.approx(expected.probe(50, 1).head, abs=0.05)


def test_layers_too_many_to_mesh_are_refused():
    zones = meshing.tile([box(0, row / 50, 500, (row + 1) / 50) for row in range(150)])
    with pytest.raises(meshing.MeshError, match=r"150 thin zones .* one anisotropic zone"):
        meshing.mesh_section(zones)
