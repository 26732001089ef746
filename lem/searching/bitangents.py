"""Circles that touch a floor twice, as on both the side and the base of a liner.

If the floor is that of a thin weak layer, their valley is too narrow for a sample of ends to find.
"""

import numpy as np

from lem._checks import Floats
from lem.kernels import status
from lem.kernels.daylighting import find_ends
from lem.searching.space import Space

_MOST_SEGMENTS = 6
_TOUCHES = (np.arange(12) + 0.5) / 12
_LEAST_TURN = 1e-3  # one less the cosine: 2.5°


def bitangent_stations(space: Space, floor: int) -> Floats:
    """The (entry, exit) stations of circles that touch two of a floor's own segments."""
    terrain = space.terrain
    shared = terrain.first[1]  # every floor starts with the segments of floor 0
    segments = terrain.segments[terrain.first[floor] + shared : terrain.first[floor + 1]]
    if len(segments) < 2:
        return np.zeros((0, 2))
    centers, radii = _circles(segments)
    points, is_sound = np.empty((len(radii), 2, 2)), np.ones(len(radii), bool)
    ends, codes = np.empty((len(radii), 2, 2, 2)), np.empty((len(radii), 2), np.int64)
    for end, depth in enumerate((space.crack_depth, 0.0)):  # an arc starts at the crack's tip
        ground = terrain.ground - (0, depth)
        find_ends(ground, centers, radii, 0.0, terrain.tolerance, ends, codes)
        points[:, end] = np.add(ends[:, 0, end], (0, depth))
        is_sound &= codes[:, 0] == status.ADMISSIBLE
    return space.ground.locate(points[is_sound].reshape(-1, 2)).reshape(-1, 2)


def _circles(segments: Floats) -> tuple[Floats, Floats]:
    """Centres and radii, for points along each of the longest segments and each later one."""
    length = np.hypot(*(segments[:, 1] - segments[:, 0]).T)
    kept = np.sort(np.argsort(-length, kind="stable")[:_MOST_SEGMENTS])
    start, length = segments[kept, 0], length[kept]
    along = (segments[kept, 1] - start) / length[:, None]
    upward = along[:, ::-1] * (-1, 1)
    one, other = np.triu_indices(len(kept), 1)
    turn = 1 - (upward[one] * upward[other]).sum(axis=1)
    one, other, turn = (
        part[turn > _LEAST_TURN].repeat(len(_TOUCHES)) for part in (one, other, turn)
    )
    touch = start[one] + along[one] * (length[one] * np.resize(_TOUCHES, len(one)))[:, None]
    radii = ((touch - start[other]) * upward[other]).sum(axis=1) / turn
    centers = touch + radii[:, None] * upward[one]
    reach = ((centers - start[other]) * along[other]).sum(axis=1)
    touches_both = (radii > 0) & (reach > 0) & (reach < length[other])
    return centers[touches_both], radii[touches_both]
