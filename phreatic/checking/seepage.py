"""Checks of the seepage analyses against the rest of the model."""

from collections.abc import Iterator

import shapely
from shapely import LineString, Point

from phreatic.checking.axisymmetry import axis_problems
from phreatic.checking.climate import idle_evaporation, record_problems
from phreatic.checking.levees import levee_problems
from phreatic.checking.places import casagrande_problems, not_crossing, off_section, place_problems
from phreatic.errors import InputError, Key, Problem, suggest, under
from phreatic.model.boundaries import BOUNDARY_TYPES, line_of, water_levels
from phreatic.model.histories import Varying, levels
from phreatic.model.materials import Material
from phreatic.model.model import Model, water_weight
from phreatic.model.retention import dry_suction
from phreatic.model.seepage import Initial, Seepage
from phreatic.model.sides import heads_of
from phreatic.section.boundaries import boundaries_of, with_line
from phreatic.section.section import Profile, Section, profile_of


def material_needs(material: Material, model: Model) -> dict[str, str]:
    needs = {}
    tabulated = material.retention and material.retention.model == "table"
    for name, seepage in model.seepage.items():
        needs["conductivity"] = f"seepage.{name}"
        if tabulated:
            needs["retention.relative_conductivity"] = f"seepage.{name}"
        if tabulated and seepage.times:
            needs["retention.water_content"] = f"the transient seepage.{name}"
        sharp = not (seepage.confined or material.retention or material.saturated_only)
        if seepage.times and sharp:
            needs["specific_yield"] = f"with no retention curve, the transient seepage.{name}"
    return needs


def problems(model: Model, section: Section, profile: Profile) -> Iterator[Problem]:
    for name, analysis in model.seepage.items():
        yield from _analysis_problems(("seepage", name), analysis, model, section, profile)


def warnings(model: Model, section: Section) -> Iterator[Problem]:
    yield from _doubtful_side(model, section)
    yield from _cut_corners(model, section)
    yield from _heads_above_tailwater(model, section)
    yield from _probes_on_barriers(model, section)
    yield from idle_evaporation(model, section)


def _analysis_problems(
    key: Key, analysis: Seepage, model: Model, section: Section, profile: Profile
) -> Iterator[Problem]:
    for index, given in enumerate(analysis.boundaries):
        boundary = with_line(given, section)
        outer = BOUNDARY_TYPES[boundary.type].on_outline and bool(boundary.along)
        yield from place_problems((*key, "boundaries", index), boundary, section, outline=outer)
    try:
        boundaries_of(analysis, section, profile)
    except InputError as error:
        yield from under(error, *key).problems
    yield from _suction_problems(key, analysis, model)
    yield from levee_problems(key, analysis, model, section, profile)
    yield from record_problems(str(key[-1]), model)
    yield from axis_problems(str(key[-1]), model, section)
    for name in ("pool", "tailwater"):
        if max(levels(getattr(analysis, name)), default=profile.crest_level) > profile.crest_level:
            yield Problem((*key, name), f"overtops the crest at {profile.crest_level:g}")
    for name, point in analysis.probes.items():
        yield from off_section((*key, "probes", name), Point(point), section)
    for name, line in analysis.sections.items():
        yield from not_crossing((*key, "sections", name), LineString(line), section)
    for group in ("uplift", "heave"):
        for name, line in getattr(analysis, group).items():
            yield from off_section((*key, group, name), LineString(line), section)
    for name, line in analysis.heave.items():
        if _is_bare(line, section):
            message = "has no soil above it; draw it along the blanket's underside"
            yield Problem((*key, "heave", name), message)
        yield from _cover_problems(f"{'.'.join(map(str, key))}.heave.{name}", line, model, section)
    yield from casagrande_problems(key, analysis.casagrande, section)
    if isinstance(analysis.initial, str):
        names = list(model.seepage)
        earlier = names[: names.index(str(key[-1]))]
        starts = [name for name in names if name in earlier or not model.seepage[name].times]
        if analysis.initial not in starts:
            hint = suggest(analysis.initial, starts)
            message = f"{analysis.initial!r} is no steady analysis, nor an earlier one; {hint}"
            yield Problem((*key, "initial"), message)


def _suction_problems(key: Key, analysis: Seepage, model: Model) -> Iterator[Problem]:
    given: dict[Key, Varying | None] = {
        ("boundaries", index): one.pressure_head for index, one in enumerate(analysis.boundaries)
    }
    if isinstance(analysis.initial, Initial):
        given["initial",] = analysis.initial.pressure_head
    driest = -dry_suction(model.units) / water_weight(model)
    for table, value in given.items():
        if min(levels(value), default=0) < driest:
            message = f"is below {driest:.3g}, that of oven-dry soil; give a head, not a pressure"
            yield Problem((*key, *table, "pressure_head"), message)


def _is_bare(line: tuple[tuple[float, float], ...], section: Section) -> bool:
    return LineString(section.ground).buffer(section.tolerance).covers(LineString(line))


def _cover_problems(
    user: str, line: tuple[tuple[float, float], ...], model: Model, section: Section
) -> Iterator[Problem]:
    top = section.whole.bounds[3]
    cover = shapely.make_valid(shapely.Polygon([*line, (line[-1][0], top), (line[0][0], top)]))
    for name, shape in zip(section.materials, section.shapes, strict=True):
        material = model.materials[name]
        weight = material.saturated_unit_weight or material.unit_weight
        if not weight and shape.buffer(-section.tolerance).intersects(cover):
            yield Problem(("materials", name, "unit_weight"), f"is missing; {user} needs it")


def _doubtful_side(model: Model, section: Section) -> Iterator[Problem]:
    """Only a head as high as a pool shows its side. A lower one may be groundwater or a drain."""
    pools = {name: max(levels(one.pool)) for name, one in model.seepage.items() if levels(one.pool)}
    if not pools or model.embankment or model.dam._given("upstream"):
        return
    if any(level >= min(pools.values()) for level, _ in heads_of(model)):
        return
    profile, (left, right) = profile_of(model, section), section.ground[[0, -1], 1]
    if profile.upstream == "right":
        doubt = "where the other water of the model is highest"
    elif right - left > (profile.crest_level - left) / 2 > 0:  # as on the beach of a tailings dam
        doubt = "although the ground is much higher on the right"
    else:
        return
    message = f"is missing, so seepage.{next(iter(pools))} has its pool on the {profile.upstream}, "
    yield Problem(("dam", "upstream"), f'{message}{doubt}; give "left" or "right"')


def _cut_corners(model: Model, section: Section) -> Iterator[Problem]:
    for name, seepage in model.seepage.items():
        for index, boundary in enumerate(seepage.boundaries):
            if isinstance(boundary.along, tuple) and _cuts_a_corner(boundary.along, section):
                message = "leaves the outline and acts inside the soil; is a corner missing?"
                yield Problem(("seepage", name, "boundaries", index), message)


def _heads_above_tailwater(model: Model, section: Section) -> Iterator[Problem]:
    """Above its level a head sucks water out, which gives a false exit gradient and piping."""
    ground = LineString(section.ground).buffer(section.tolerance)
    margin = 0.01 * (section.whole.bounds[3] - section.whole.bounds[1])
    for name, seepage in model.seepage.items():
        highest = max([*water_levels(seepage.boundaries), *levels(seepage.pool)], default=0)
        for index, one in enumerate(seepage.boundaries):
            if seepage.confined or not (isinstance(one.head, float) and one.head < highest):
                continue
            line = line_of(with_line(one, section)) or ()
            if len(line) < 2 or not ground.covers(LineString(line)):
                continue
            heights = [y for _, y in line]
            if min(heights) <= one.head + margin < max(heights):
                message = (
                    f"holds a head of {one.head:g} on ground that rises to {max(heights):g}, so it "
                    'sucks water out there. For tailwater, use type = "reservoir" with a level'
                )
                yield Problem(("seepage", name, "boundaries", index), message)


def _cuts_a_corner(line: tuple[tuple[float, float], ...], section: Section) -> bool:
    ends_on_outline = section.off(shapely.MultiPoint(line), outline=True).is_empty
    return ends_on_outline and not section.off(LineString(line), outline=True).is_empty


def _probes_on_barriers(model: Model, section: Section) -> Iterator[Problem]:
    walls = shapely.union_all([LineString(barrier.line) for barrier in model.barriers])
    two_sided = section.off(walls, outline=True)  # a lining has soil on one side only
    ends = shapely.boundary(shapely.line_merge(walls)) if model.barriers else walls
    for name, seepage in model.seepage.items():
        for probe, place in seepage.probes.items():
            point, near = shapely.Point(place), section.tolerance / 100
            at_tip = ends.dwithin(point, near) and not section.off(point, outline=True).is_empty
            on_wall = walls.dwithin(point, near) and two_sided.dwithin(point, 2 * section.tolerance)
            if on_wall and not at_tip:
                message = "lies on a barrier, and may read either side of it; move it to one"
                yield Problem(("seepage", name, "probes", probe), message)
