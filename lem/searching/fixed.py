"""Searches over a fixed set of circles, which repeat those of other programs."""

import math

import numpy as np

from lem._checks import Floats, Range
from lem.analysis import new_outcomes
from lem.kernels import status
from lem.kernels.daylighting import end_where_first_out
from lem.kernels.records import Surfaces
from lem.searching.batches import Batch
from lem.searching.space import Space
from lem.searching.specs import EntryExitSearch, GridSearch

# SLOPE/W's circles between two points sag from 5 % to 95 % as far as the one with a vertical entry.
_SAGS = (0.05, 0.95)


def search_grid(space: Space, spec: GridSearch) -> Batch:
    """Every centre with every radius and tangent level."""
    given = np.asarray(spec.centers, dtype=float)
    radii = np.hstack(
        [np.tile(spec.radii, (len(given), 1)), given[:, 1:] - np.array(spec.tangent_levels)]
    )
    centers = np.repeat(space.analysis.frame.to_local(given), radii.shape[1], axis=0)
    radii = np.maximum(radii.ravel(), 0.0)
    found = space.analysis.run_circles(centers, radii, space.bounds, downhill=True)
    space.log.append(Batch(space.analysis, *found))
    return space.log[-1]


def search_entry_exit(space: Space, spec: EntryExitSearch) -> Batch:
    """Circles of several depths between points spaced evenly along the two ranges."""
    entries, exits = (
        _spaced(space.entry, spec.entry_count, 0),
        _spaced(space.exit, spec.exit_count, 1),
    )
    sags = np.linspace(*_SAGS, spec.radius_count) if spec.radius_count > 1 else np.array([0.5])
    exit_, entry, sag = (axis.ravel() for axis in np.meshgrid(exits, entries, sags, indexing="ij"))
    points = space.ground.points(np.column_stack([entry, exit_]))
    run, rise = (points[:, 1] - points[:, 0]).T
    is_downhill = (run > space.terrain.tolerance) & (rise <= space.terrain.tolerance)
    run, rise = np.where(is_downhill, run, 1.0), np.where(is_downhill, rise, 0.0)
    chord = np.hypot(run, rise)
    bulge = sag * run / (chord - rise)
    height = (1 - bulge**2) / (4 * bulge)  # of the centre, in chords
    centers = points.mean(axis=1) + height[:, None] * np.column_stack([-rise, run])
    surfaces = Surfaces(points, centers, chord * (height + bulge / 2))
    outcomes = new_outcomes(len(points))
    outcomes["status"][~is_downhill] = status.NOT_DOWNHILL
    end_where_first_out(space.terrain.ground, space.terrain.tolerance, surfaces)
    # The ranges only define the circles, which a crack or the face may cut short.
    bounds = space.bounds._replace(
        entry_low=-math.inf, entry_high=math.inf, exit_low=-math.inf, exit_high=math.inf
    )
    space.log.append(
        Batch(space.analysis, surfaces, space.analysis.run(surfaces, outcomes, bounds))
    )
    return space.log[-1]


def _spaced(within: Range | None, count: int, end: int) -> Floats:
    """Stations over a range. A single one is at the given end: the top or foot of a face."""
    if within is None:
        return np.zeros(0)
    return np.linspace(*within, count) if count > 1 else np.array([within[end]])
