"""What an axisymmetric flow asks of its section, and of the analyses that would rest on it."""

from collections.abc import Iterator

from phreatic.errors import Key, Problem
from phreatic.model.model import Model
from phreatic.model.stability import all_waters
from phreatic.model.structures import seepage_sources
from phreatic.section.boundaries import with_line
from phreatic.section.section import Section


def axis_problems(name: str, model: Model, section: Section) -> Iterator[Problem]:
    analysis, key = model.seepage[name], ("seepage", name)
    before = model.seepage.get(analysis.initial) if isinstance(analysis.initial, str) else None
    if before and before.axisymmetric != analysis.axisymmetric:
        message = f"must be the same as in seepage.{analysis.initial}, from which this starts"
        yield Problem((*key, "axisymmetric"), message)
    if not analysis.axisymmetric:
        return
    if (left := section.whole.bounds[0]) < -section.tolerance:
        message = f"takes x as the radius, but the section reaches x = {left:g}; draw it from x = 0"
        yield Problem((*key, "axisymmetric"), message)
    for index, given in enumerate(analysis.boundaries):
        boundary = with_line(given, section)
        points = [boundary.at] if boundary.at else boundary.along
        if points and max(float(point[0]) for point in points) <= section.tolerance:
            message = "lies on the axis, where it has no area; start the section at the well's wall"
            yield Problem((*key, "boundaries", index), message)
    for user in _users(name, model):
        message = f"is a plane analysis, and cannot take its water from the axisymmetric {name!r}"
        yield Problem(user, message)


def _users(name: str, model: Model) -> Iterator[Key]:
    for label, stability in model.stability.items():
        if any(water.seepage == name for water in all_waters(stability)):
            yield "stability", label
    for label, structure in model.structures.items():
        if name in seepage_sources(structure):
            yield "structures", label
