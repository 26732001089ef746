"""Pore pressure from a mesh."""

from dataclasses import replace

import numpy as np
import pytest

import lem
from tests.lem.slopes import WATER, field_of, simple, soil


@pytest.mark.parametrize("suction", [None, lem.SuctionAngle(15)])
def test_trials_read_a_mesh_as_a_single_surface_does(suction):
    """Trials skip the dry cells of a mesh, unless suction adds strength or the mesh has a hole."""
    slope = simple(soil(suction=suction))
    whole = field_of(slope.section, lambda x, y: WATER * (2 - y - x / 10), spacing=0.7)
    is_kept = np.hypot(*(whole.nodes[whole.triangles].mean(axis=1) - (-2, 6)).T) > 0.8
    holed = lem.PressureField(whole.nodes, whole.triangles[is_kept], whole.pressure)
    radii, method = np.linspace(17, 27, 30), lem.Method("bishop")
    by_line = replace(slope, water=lem.PiezometricLine([(-100, 12), (100, -8)]), ponds=())
    expected = lem.evaluate(by_line, method, [(15, 20)] * 30, radii, "right").factor_of_safety
    slope = replace(slope, water=holed, ponds=())
    found = lem.evaluate(slope, method, [(15, 20)] * 30, radii, "right")
    alone = [lem.evaluate(slope, method, (15, 20), r, "right").status[0] for r in radii]
    assert found.status.tolist() == alone
    is_solved = np.isfinite(found.factor_of_safety)
    assert 20 < is_solved.sum() < np.isfinite(expected).sum()
    assert found.factor_of_safety[is_solved] == pytest.approx(expected[is_solved], rel=1e-3)
