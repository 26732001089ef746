"""A seepage analysis's boundaries, with the usual ones that `pool` stands for."""

import numpy as np
import shapely

from phreatic.errors import invalid
from phreatic.model.boundaries import Boundary
from phreatic.model.histories import Varying
from phreatic.model.seepage import Seepage
from phreatic.section.section import Floats, Profile, Section


def boundaries_of(analysis: Seepage, section: Section, profile: Profile) -> list[Boundary]:
    """The usual boundaries come first, so that the user's own override them."""
    own = [with_line(boundary, section) for boundary in analysis.boundaries]
    if analysis.pool is None:
        return own
    usual = [
        _face(section, profile, "upstream", analysis.pool),
        _face(section, profile, "downstream", analysis.tailwater),
    ]
    return [*usual, *own]


def with_line(boundary: Boundary, section: Section) -> Boundary:
    """The boundary, with the ground's points in place of the word."""
    if boundary.along != "ground":
        return boundary
    return boundary.model_copy(update={"along": tuple(map(tuple, section.ground.tolist()))})


def labelled(analysis: Seepage, boundaries: list[Boundary]) -> list[tuple[str, Boundary]]:
    """Each of `boundaries_of` an analysis, by its name or its position among the user's own."""
    first = len(analysis.boundaries) - len(boundaries)
    return [(one.name or str(index), one) for index, one in enumerate(boundaries, first)]


def _face(section: Section, profile: Profile, face: str, level: Varying | None) -> Boundary:
    along = _face_line(section, profile, face).tolist()
    if along[0] == along[-1]:
        message = f"finds no {face} face, as the crest runs to the section's end; give dam.crest, "
        raise invalid("pool", message=message + "or boundaries in place of the pool")
    # Copied in, not read again, because the level is already in the model's units.
    plain = Boundary(type="seepage-face", name=face, along=along)
    return (
        plain if level is None else plain.model_copy(update={"type": "reservoir", "level": level})
    )


def _face_line(section: Section, profile: Profile, face: str) -> Floats:
    """The ground from the crest's edge to the section's end on one side."""
    left = profile.side(face) == "left"
    edge, outward = (profile.crest[0], -1) if left else (profile.crest[1], 1)
    ground = section.ground[::outward]
    past_edge = outward * (ground[:, 0] - edge)
    at_crest_level = ground[:, 1] >= profile.crest_level - section.tolerance
    is_edge = (abs(past_edge) <= section.tolerance) & at_crest_level
    before_face = (past_edge < -section.tolerance) | is_edge
    beyond = ground[np.flatnonzero(before_face).max(initial=-1) + 1 :]
    if not len(beyond):  # the face is the section's vertical end
        corners = shapely.get_coordinates(section.whole)
        beyond = np.array(
            [[edge, corners[abs(corners[:, 0] - edge) <= section.tolerance, 1].min()]]
        )
    top = max(section.ground_level(edge + np.array([-1e-6, 1e-6]) * section.tolerance))
    return np.vstack([[edge, top], beyond])
