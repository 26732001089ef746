from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from fem.dissection import dissect
from fem.linear import Factoriser


def random_system(random, ends, count, dry_share):
    """A matrix that is dominant by columns, as its parts and in full."""
    by_first, by_second = -random.random((2, len(ends))) * (random.random(len(ends)) >= dry_share)
    by_first *= random.random(len(ends)) > 0.2  # upwinding leaves one entry of a pair
    full = np.zeros((count, count))
    np.add.at(full, (ends[:, 1], ends[:, 0]), by_first)
    np.add.at(full, (ends[:, 0], ends[:, 1]), by_second)
    diagonal = 0.01 - full.sum(axis=0)
    return (diagonal, by_first, by_second), full + np.diag(diagonal)


@pytest.mark.parametrize("seed", range(5))
def test_every_matrix_of_a_pattern_is_solved_as_dense_elimination_solves_it(seed):
    random, count = np.random.default_rng(seed), 120
    ends = random.integers(count, size=(400, 2))
    ends = ends[ends[:, 0] != ends[:, 1]]
    ends = np.concatenate([ends, ends[:20], ends[20:40, ::-1]])  # an edge may have two links
    factoriser = Factoriser(ends, random.random((count, 2)))
    for dry_share in (0.5, 0, 0.5, 0.9, 1):
        parts, full = random_system(random, ends, count, dry_share)
        right = random.normal(size=count)
        found = factoriser.factorise(*parts)(right)
        assert found == pytest.approx(np.linalg.solve(full, right), rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("shape", [(1, 40), (30, 45)])
def test_a_grid_and_nodes_apart_from_it_are_solved_in_threads_with_equal_answers(shape):
    """A grid has large fronts, a chain has tiny ones, and the loose nodes have no link."""
    random, grid = np.random.default_rng(0), np.arange(np.prod(shape)).reshape(shape)
    pairs = [(grid[1:], grid[:-1]), (grid[:, 1:], grid[:, :-1]), (grid[1:, 1:], grid[:-1, :-1])]
    ends = np.concatenate([np.stack(pair, axis=-1).reshape(-1, 2) for pair in pairs])
    parts, full = random_system(random, ends, grid.size + 3, dry_share=0.1)
    points = np.column_stack(np.divmod(np.arange(len(full)), shape[1])).astype(float)
    factoriser, exact = Factoriser(ends, points), random.normal(size=len(full))
    right = full @ exact
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda _: factoriser.factorise(*parts)(right), range(16)))
    assert found[0] == pytest.approx(exact, abs=1e-9)
    assert (np.array(found) == found[0]).all()


def test_a_singular_matrix_is_refused_first_or_later():
    factoriser, link = Factoriser(np.array([[0, 1]]), np.eye(2)), np.array([-1.0])
    for _ in range(2):
        with pytest.raises(RuntimeError, match="singular"):
            factoriser.factorise(np.ones(2), link, link)
        factoriser.factorise(np.full(2, 2.0), link, link)


@pytest.mark.parametrize(("stretch", "dip"), [(1, 0), (20, 0), (20, 35), (20, 80)])
def test_a_square_grid_is_cut_by_short_lines_however_it_is_drawn(stretch, dip):
    side = 40
    grid = np.arange(side**2).reshape(side, side)
    pairs = [(grid[1:], grid[:-1]), (grid[:, 1:], grid[:, :-1])]
    ends = np.concatenate([np.stack(pair, axis=-1).reshape(-1, 2) for pair in pairs])
    along, across = np.divmod(grid.ravel(), side)
    points = (stretch * along + 1j * across) * np.exp(1j * np.radians(dip))
    tree = dissect(ends, np.column_stack([points.real, points.imag]))
    # George's dissection takes one side, then two halves, and then four halves.
    assert np.count_nonzero(tree.depths[tree.groups] < 3) <= 4 * side
