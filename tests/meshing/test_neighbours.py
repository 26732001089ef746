import numpy as np
import pytest
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

from meshing.neighbours import Nearest, components


@pytest.mark.parametrize(
    ("points", "targets", "count"),
    [(50, 2000, 1), (40_000, 2, 10), (1500, 1500, 3), (2, 5, 3), (0, 4, 1), (4, 0, 1)],
)
def test_the_nearest_points_are_those_of_a_table_of_distances(points, targets, count):
    random = np.random.default_rng(0)
    points, targets = (5e5 + random.random((rows, 2)) for rows in (points, targets))
    table = cdist(targets, points)
    distances, found = Nearest(points)(targets, count)
    assert np.array_equal(found, table.argsort(axis=1)[:, :count])
    assert distances == pytest.approx(np.take_along_axis(table, found, axis=1))


@pytest.mark.parametrize("links", [0, 100, 250, 2000])
def test_parts_are_those_that_scipy_finds(links):
    first, second = np.random.default_rng(links).integers(400, size=(2, links))
    graph = coo_array((np.ones(links), (first, second)), (400, 400))
    assert np.array_equal(components(first, second, 400), connected_components(graph)[1])
