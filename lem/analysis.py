"""A slope and a method made ready to analyse batches of surfaces in one direction."""

import copy
import math
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise

import numpy as np

from lem._checks import Floats, require
from lem.kernels import records, status
from lem.kernels.batch import analyse_batch
from lem.kernels.daylighting import find_ends
from lem.kernels.field import PROBE
from lem.kernels.jit import Records
from lem.kernels.records import Bounds, Solver, Surfaces, Workspace
from lem.methods import Method
from lem.packing import pack_problem, pack_solver
from lem.results import Trials
from lem.slope import Slope
from lem.surfaces import Direction

UNBOUNDED = Bounds(-math.inf, math.inf, -math.inf, math.inf, -math.inf, math.inf, 0.0)
BISHOP = Solver(records.MOMENT, 0.0, False)
JANBU = Solver(records.FORCE, 0.0, False)
# Fewer surfaces than this do not repay starting a thread.
_LEAST_SHARE = 250


def directions_of(direction: Direction | None) -> tuple[Direction, ...]:
    """The given direction, or both."""
    return ("right", "left") if direction is None else (direction,)


def new_outcomes(count: int) -> Records:
    """Outcomes of surfaces that nothing has rejected yet."""
    return np.zeros(count, records.OUTCOME)


def take(surfaces: Surfaces, rows: slice | np.ndarray) -> Surfaces:
    """Some of a batch."""
    return Surfaces(surfaces.points[rows], surfaces.centers[rows], surfaces.radii[rows])


def factors_of(outcomes: Records) -> Floats:
    """The factors, with infinity for rejected surfaces so that they sort last."""
    return np.where(outcomes["status"] == status.ADMISSIBLE, outcomes["factor"], math.inf)


class Analysis:
    """Surfaces and outcomes are in the local frame. Use one from one thread at a time."""

    def __init__(
        self, slope: Slope, method: Method, direction: Direction, workers: int = 1
    ) -> None:
        require(workers >= 1, "there must be at least one worker")
        self.slope, self.method, self.workers = slope, method, workers
        self.view = slope.section.view(direction)
        self.frame = self.view.frame
        self.problem = pack_problem(slope, method, self.view)
        self.solver = pack_solver(method)
        self._workspaces: dict[tuple[int, int], Workspace] = {}

    def shaken(self, kh: float, kv: float) -> "Analysis":
        """The same analysis in another earthquake."""
        other = copy.copy(self)
        other.slope, other._workspaces = replace(self.slope, kh=kh, kv=kv), {}
        settings = self.problem.settings._replace(kh=float(kh), kv=float(kv))
        other.problem = self.problem._replace(settings=settings)
        return other

    def workspace(self, vertices: int, thread: int = 0) -> Workspace:
        """Room for any surface with so many vertices: it can cross each boundary twice."""
        if (vertices, thread) not in self._workspaces:
            strips = self.problem.strips[records.AFTER]
            boundaries = strips["last"] - strips["first"] + 2
            pieces = int((2 * boundaries + 1).sum() + vertices * (2 * boundaries.max() + 1))
            slices = pieces + self.method.slices + 1
            self._workspaces[vertices, thread] = Workspace(
                np.empty(pieces, records.PIECE),
                np.zeros(slices, records.SLICE),
                np.zeros(slices, PROBE),
                np.empty(len(self.problem.bars), records.PULL),
            )
        return self._workspaces[vertices, thread]

    def run(
        self,
        surfaces: Surfaces,
        outcomes: Records | None = None,
        bounds: Bounds = UNBOUNDED,
        solver: Solver | None = None,
    ) -> Records:
        """Analyse the surfaces whose outcomes are not rejections already."""
        count, vertices, _ = surfaces.points.shape
        filled = new_outcomes(count) if outcomes is None else outcomes
        solver, threads = solver or self.solver, min(self.workers, count // _LEAST_SHARE)
        if threads <= 1:
            analyse_batch(self.problem, solver, bounds, surfaces, self.workspace(vertices), filled)
            return filled

        def run_share(thread: int, rows: slice) -> None:
            work, share = self.workspace(vertices, thread), take(surfaces, rows)
            analyse_batch(self.problem, solver, bounds, share, work, filled[rows])

        shares = [slice(*ends) for ends in pairwise(np.linspace(0, count, threads + 1, dtype=int))]
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(run_share, range(threads), shares))
        return filled

    def run_circles(
        self, centers: Floats, radii: Floats, bounds: Bounds = UNBOUNDED, downhill: bool = False
    ) -> tuple[Surfaces, Records]:
        """Analyse whole circles. Where one has two possible arcs, the lower factor counts.

        With `downhill`, a circle whose exit is higher than its entry is rejected.
        """
        centers, radii = np.array(centers, float, order="C"), np.array(radii, float)
        ends, codes = np.empty((len(radii), 2, 2, 2)), np.empty((len(radii), 2), np.int64)
        view, crack = self.view, self.problem.settings.crack_depth
        find_ends(view.ground, centers, radii, crack, view.tolerance, ends, codes)
        if downhill:
            uphill = ends[:, :, 1, 1] > ends[:, :, 0, 1] + 100 * view.tolerance
            codes[uphill & (codes == status.ADMISSIBLE)] = status.NOT_DOWNHILL
        whole, outcomes = Surfaces(ends[:, 0].copy(), centers, radii), new_outcomes(len(radii))
        outcomes["status"] = codes[:, 0]
        self.run(whole, outcomes, bounds)

        rows = np.flatnonzero(codes[:, 1] == status.ADMISSIBLE)
        if len(rows):
            upslope = Surfaces(ends[rows, 1].copy(), centers[rows], radii[rows])
            shorter = self.run(upslope, None, bounds)
            lower = factors_of(shorter) < factors_of(outcomes[rows])
            whole.points[rows[lower]], outcomes[rows[lower]] = upslope.points[lower], shorter[lower]
        return whole, outcomes

    def trials(self, surfaces: Surfaces, outcomes: Records) -> Trials:
        """A batch and its outcomes in the caller's coordinates."""
        radius = np.where(surfaces.radii > 0, surfaces.radii, math.nan)
        center_x, center_y = np.where(surfaces.radii > 0, surfaces.centers.T, math.nan)
        is_traced = outcomes["depth"] > 0
        entry_x, exit_x, depth = (
            np.where(is_traced, outcomes[name], math.nan) for name in ("entry_x", "exit_x", "depth")
        )
        return Trials(
            factor_of_safety=outcomes["factor"].copy(),
            entry_x=self.frame.caller_x(entry_x),
            exit_x=self.frame.caller_x(exit_x),
            center_x=self.frame.caller_x(center_x),
            center_y=center_y + self.frame.origin[1],
            radius=radius,
            depth=depth,
            status=outcomes["status"].copy(),
        )
