"""What a reader of a limit analysis or a strength reduction should know."""

from collections.abc import Iterator

import numpy as np
import shapely

from fem.collapse import TOLERANCE, Bounds, Reduction
from phreatic.analysis.collapse.setup import bearing_width, settings_of
from phreatic.analysis.workspace import Workspace
from phreatic.model.cases import LoadCase
from phreatic.results.record import Point
from phreatic.units import LENGTH, STRESS

_SHALLOW = 0.05  # of the ground's relief
_NEAR_BASE = 0.03  # of the mechanism's depth
_COARSE = 0.08  # the gap between the bounds on a mesh that strength reduction cannot trust


def weak_spots_of(found: Bounds | Reduction) -> Iterator[tuple[Point, str]]:
    """Each place where the factor may be lower than the mesh shows, with its warning."""
    if place := found.crumb:
        warning = (
            f"{_near(place)} a very small piece of soil is weaker than the slope, as sand is where "
            "water seeps out of it. The smaller the piece, the lower its factor, so the result may "
            "leave it out, and a criterion cannot pass. To judge only the deeper slides, set "
            "search.min_depth."
        )
        yield place, warning
    if isinstance(found, Bounds) and (place := found.overstressed):
        warning = (
            f"{_near(place)} the mesh is too coarse to follow the strength or the pore pressure. "
            "The lower bound may be too high, so a criterion cannot pass. Raise "
            "finite_elements.max_elements."
        )
        yield place, warning


def about_yield(place: Point) -> str:
    return (
        f"{_near(place)} the soil may yield at a lower kh than the mesh shows, so a displacement "
        "cannot pass. Set search.min_depth, or raise finite_elements.max_elements."
    )


def _near(place: Point) -> str:
    return f"Near ({place[0]:z.4g}, {place[1]:z.4g})"


def collapse_warnings(
    case: LoadCase, work: Workspace, found: Bounds | Reduction, bounds: tuple[float, float] | None
) -> Iterator[str]:
    if bounds:
        yield from _about_bounds(case, len(found.grid.cells), *bounds)
    elif isinstance(found, Reduction):
        yield from _about_reduction(found)
    yield from _about_mechanism(case, work, found)
    model = work.model
    heads = any(layer.fixed_at_face for layer in model.reinforcement)
    if (model.line_loads or heads) and not settings_of(case).bearing_width:
        what = "each line load" if model.line_loads else "the head of each reinforcement"
        yield (
            f"Soil cannot carry a force on a line, so {what} bears on a width of "
            f"{bearing_width(case, model):.3g} {LENGTH.unit(model.units)}. The soil under it may "
            "fail first; give the real width as finite_elements.bearing_width."
        )


def _about_bounds(case: LoadCase, elements: int, lower: float, upper: float) -> Iterator[str]:
    tolerance, required = settings_of(case).tolerance or TOLERANCE, case.shaking.required_factor
    if upper > (1 + tolerance) * lower:
        yield (
            f"The bounds are still {100 * (upper / lower - 1):.1f} % apart on {elements:,} "
            "triangles, so their mean is a rough value. A greater "
            "finite_elements.max_elements may bring them closer."
        )
    elif required and lower < required <= upper:
        yield (
            f"The required factor, {required:g}, is between the bounds. A smaller "
            "finite_elements.tolerance may decide it."
        )


def _about_reduction(found: Reduction) -> Iterator[str]:
    if found.mesh_gap > _COARSE:
        yield (
            f"The mesh is too coarse for the mechanism, so the factor may be up to "
            f"{100 * found.mesh_gap:.0f} % too high. Raise finite_elements.max_elements, or "
            "compare with limit analysis."
        )
    if found.working is None and found.factor_of_safety >= 1:
        yield (
            "There are no results under the working load, as a slope that faces the other way "
            "does not stand."
        )


def _about_mechanism(case: LoadCase, work: Workspace, found: Bounds | Reduction) -> Iterator[str]:
    mechanism, system, search = found.mechanism, work.model.units, case.settings.search
    if mechanism.skin_cohesion:
        yield (
            f"To reach search.min_depth, the soil at the ground was given a cohesion of up to "
            f"{mechanism.skin_cohesion:.3g} {STRESS.unit(system)}, which falls to nothing at that "
            f"depth. The results are for that soil. It adds about {100 * mechanism.skin_share:.1f}"
            " % to the resistance."
        )
    elif not (search and search.min_depth) and (
        mechanism.depth < _SHALLOW * np.ptp(work.section.ground[:, 1])
    ):
        yield (
            f"The mechanism is a shallow slide, about {mechanism.depth:.2g} "
            f"{LENGTH.unit(system)} deep. For a deep one, set search.min_depth."
        )
    section = work.section
    base = section.whole.exterior - shapely.LineString(section.ground).buffer(section.tolerance)
    on_base = shapely.dwithin(base, shapely.points(mechanism.surface), _NEAR_BASE * mechanism.depth)
    if on_base.mean() > 0.15 and not (search and search.follow_base):
        yield "The mechanism follows the bottom of the section; deepen it, unless that is rock."
    if mechanism.at_side:
        yield "The mechanism reaches an end of the section, which holds it. Draw more ground there."
