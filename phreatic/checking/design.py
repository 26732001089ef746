"""Checks of the design tables. They are cheap, so each is tried.

One that has no answer is left for the run to report.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial

import shapely

from phreatic.design import formulas, geotextile
from phreatic.design.sheet import Sheet
from phreatic.design.spectrum import DesignMotion
from phreatic.errors import AnalysisError, InputError, Key, Problem, invalid, suggest
from phreatic.model.boundaries import water_levels
from phreatic.model.cases import cases_of, displacement_cases
from phreatic.model.model import Model, water_weight
from phreatic.model.structures import Structure, structure_cases
from phreatic.results.calculation import Calculation
from phreatic.section.boundaries import boundaries_of
from phreatic.section.freeboard import freeboard_of
from phreatic.section.section import Section, profile_of

# Concrete may be drawn as a zone, if it is this much tighter than the soil.
_IMPERVIOUS = 1e-2


def calculation_problems(model: Model, _: Section | None) -> Iterator[Problem]:
    done: dict[str, Calculation] = {}
    for name in model.calculations:
        yield from _tried(("calculations", name), partial(_calculate, name, model, done))


def structure_problems(model: Model, section: Section | None) -> Iterator[Problem]:
    names: list[str] = []
    for table, given in model.structures.items():
        for name, case in structure_cases(table, given).items():
            yield from _tried(
                ("structures", table), partial(_check_structure, given, case, model, section)
            )
            if name in names:
                yield Problem(("structures", table), f"two results are called {name!r}; rename one")
            names.append(name)


def wall_problems(model: Model, section: Section | None) -> Iterator[Problem]:
    for name in model.geotextile_walls:
        yield from _tried(("geotextile_walls", name), partial(_check_wall, name, model, section))


def displacement_problems(model: Model, section: Section | None) -> Iterator[Problem]:
    for name in model.displacement:
        yield from _tried(
            ("displacement", name), partial(_check_displacement, name, model, section)
        )


def _tried(key: Key, attempt: Callable[[], object]) -> Iterator[Problem]:
    try:
        with suppress(AnalysisError):
            attempt()
    except InputError as error:
        file = f"{error.source}: " if error.source else ""
        yield from (Problem((*key, *p.key), file + p.message) for p in error.problems)


def _calculate(name: str, model: Model, done: dict[str, Calculation]) -> None:
    def earlier(source: str) -> Calculation:
        if source not in done:
            raise AnalysisError(f"{source} has no result")
        return done[source]

    done[name] = formulas.calculate(name, model, earlier)


def _check_structure(
    given: Structure, case: str | None, model: Model, section: Section | None
) -> None:
    from phreatic.design import structure

    loaded = structure.under_case(given, case, model.units)
    if loaded.seepage:
        _check_seepage(loaded, loaded.seepage, model, section)
    structure.solve(Sheet(model.units, water_weight(model)), loaded, model.materials)


def _check_seepage(loaded: Structure, name: str, model: Model, section: Section | None) -> None:
    """The seepage must be that under this outline, and with these water levels."""
    from phreatic.design.body import body_of

    steady = [other for other, analysis in model.seepage.items() if not analysis.times]
    if name not in steady or section is None:
        raise invalid("seepage", message=f"{name!r} is no steady analysis; {suggest(name, steady)}")
    body = body_of(loaded)
    if not (off := section.off(shapely.LineString(body.path.points))).is_empty:
        x, y = off.representative_point().coords[0]
        raise invalid(
            "outline", message=f"is off the section at ({x:.6g}, {y:.6g}); make the zones follow it"
        )
    conductivities = [model.materials[material].conductivity or 0 for material in section.materials]
    inside = body.concrete.buffer(-4 * section.tolerance)
    for shape, material, k in zip(section.shapes, section.materials, conductivities, strict=True):
        if k > _IMPERVIOUS * max(conductivities) and shape.intersects(inside):
            raise invalid(
                "outline", message=f"overlaps the pervious {material}; cut it out of that zone"
            )
    barriers = shapely.MultiLineString([barrier.line for barrier in model.barriers])
    for index, pile in enumerate(loaded.sheet_piles):
        if not barriers.dwithin(shapely.Point(pile.x, pile.tip_level), 4 * section.tolerance):
            raise invalid(
                "sheet_piles", index, message="is not among the [[barriers]] of the seepage"
            )
    _check_levels(loaded, name, model, section, body.concrete)


def _check_levels(
    loaded: Structure, name: str, model: Model, section: Section, concrete: shapely.Geometry
) -> None:
    boundaries = boundaries_of(model.seepage[name], section, profile_of(model, section))
    if not (heads := water_levels(boundaries)):
        return
    (heel, _, toe, _), near = concrete.bounds, section.tolerance
    highest = (section.shape_of(one) for one in boundaries if max(heads) in water_levels([one]))
    left, _, right, _ = shapely.total_bounds(list(highest))
    if left > (heel + toe) / 2:
        message = f"{name!r} has its highest water on the right, but the heel is on the left; "
        raise invalid("seepage", message=message + "mirror the section and the outline")
    has_tailwater = min(heads) < max(heads) or right > toe + near
    for key, level, own in (
        ("headwater", max(heads), loaded.headwater),
        ("tailwater", min(heads) if has_tailwater else None, loaded.tailwater),
    ):
        if level is not None and (own is None or abs(level - own) > near):
            raise invalid(key, message=f"must be {level:g}, as in seepage.{name}")
    ground = section.ground_level(toe + 4 * near)
    if not has_tailwater and loaded.tailwater is not None and loaded.tailwater > ground + near:
        message = f"is above the ground, but seepage.{name} has no tailwater; add it there"
        raise invalid("tailwater", message=message)


def _check_wall(name: str, model: Model, section: Section | None) -> None:
    wall = model.geotextile_walls[name]
    if wall.toe and section is None:
        raise invalid("toe", message="places the layers in a section, and the model has none")
    for layer in geotextile.reinforcement(name, wall, model.materials, model.units):
        if section and not section.off(shapely.LineString(layer.line)).is_empty:
            message = f"puts the layer {layer.line} outside the section; check it, faces and height"
            raise invalid("toe", message=message)
    geotextile.solve(wall, model.materials, model.units)


def _check_displacement(name: str, model: Model, section: Section | None) -> None:
    settings = model.displacement[name]
    if settings.stability not in model.stability or section is None:
        hint = suggest(settings.stability, model.stability)
        raise invalid("stability", message=f"there is no analysis {settings.stability!r}; {hint}")
    cases = cases_of(model)
    if not (chosen := displacement_cases(name, settings, cases)):
        own = (c.shaking.earthquake or "static" for c in cases if c.analysis == settings.stability)
        hint = suggest(settings.earthquake, dict.fromkeys(own))
        raise invalid(
            "earthquake", message=f"stability.{settings.stability} has no such case; {hint}"
        )
    for case in {case.water: case for case, _ in chosen.values()}.values():
        freeboard_of(settings, case, model, section, profile_of(model, section))
    DesignMotion(settings.spectrum, settings.record)
