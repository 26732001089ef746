"""Whether the first-run compilation is still to come, and ways to have it done beforehand."""

import numpy as np
import shapely

from lem.analysis import Analysis, new_outcomes
from lem.kernels.batch import analyse_batch
from lem.kernels.circles import shape_circles
from lem.kernels.daylighting import find_ends
from lem.kernels.equilibrium import solve_table_slices
from lem.kernels.jit import is_ready
from lem.kernels.records import Surfaces
from lem.kernels.strength import sample_ground
from lem.methods import Method
from lem.searching.batches import Batch, Candidates, local_minima
from lem.searching.cmaes import Effort
from lem.searching.refinement import descend
from lem.searching.space import Space
from lem.searching.specs import Limits
from lem.section import Section
from lem.slope import Slope
from lem.soils import MohrCoulomb, Soil
from lem.water import PressureField


def is_compiled(*, tables: bool = False) -> bool:
    """False if the next slope, or slice table, will first wait for compiling. Compiles nothing."""
    return is_ready(solve_table_slices if tables else analyse_batch)


def has_cache() -> bool:
    """Whether what one process compiles can serve another."""
    return analyse_batch.stats.cache_path is not None  # type: ignore[attr-defined]


def compile_slices() -> None:
    """The kernel that slices and solves surfaces. It takes as long as all the others together."""
    _any_analysis().run(_no_surfaces())


def compile_searches() -> None:
    """The other kernels of a search for circles."""
    analysis, none, outcomes = _any_analysis(), _no_surfaces(), new_outcomes(0)
    space, floors = Space(analysis, Limits()), np.zeros(0, np.int64)
    shape_circles(space.terrain, space.bounds, 0.0, none.radii, floors, none, outcomes)
    local_minima(Batch(analysis, none, outcomes), 1.0)
    ends, codes = np.zeros((0, 2, 2, 2)), np.zeros((0, 2), np.int64)
    find_ends(space.terrain.ground, none.centers, none.radii, 0.0, 0.0, ends, codes)
    sample_ground(analysis.problem, 0, none.centers, np.zeros((0, 4)))
    PressureField([(0, 0), (1, 0), (0, 1)], [(0, 1, 2)], np.zeros(3)).at([])
    circles = Candidates(np.ones((1, 3)), np.zeros(1, np.int64), np.ones((1, 2, 2)))
    descend(
        lambda tried: Batch(analysis, none, new_outcomes(len(tried.places))),
        circles,
        circles.places,
        Effort(4, 1, 1),
    )


def _any_analysis() -> Analysis:
    section = Section([shapely.box(0, 0, 9, 1), shapely.Polygon([(0, 1), (9, 1), (0, 5)])])
    return Analysis(Slope(section, [Soil(1.0, MohrCoulomb(1.0))] * 2, 1.0), Method(), "right")


def _no_surfaces() -> Surfaces:
    return Surfaces(np.zeros((0, 2, 2)), np.zeros((0, 2)), np.zeros(0))
