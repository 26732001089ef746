"""A load case as the stability engine wants it."""

import math
from dataclasses import replace

import numpy as np
import shapely

import lem
from lem import partial_factors
from lem.ponds import pond_level
from phreatic.analysis.soils import mechanical_soil
from phreatic.analysis.water.casagrande import piezometric_line
from phreatic.analysis.water.pools import notable_depth, pools_of
from phreatic.analysis.water.readings import pressure_field
from phreatic.analysis.workspace import Workspace
from phreatic.design.geotextile import reinforcement_of
from phreatic.errors import AnalysisError
from phreatic.model.cases import LoadCase
from phreatic.model.faces import place
from phreatic.model.loads import Action, LineLoad, Load, Piles, Reinforcement
from phreatic.model.model import water_weight
from phreatic.model.partial_factors import PartialFactors
from phreatic.model.stability import Crack
from phreatic.model.surfaces import Search, Surface
from phreatic.model.water import Water
from phreatic.units import METRE

Task = lem.Surface | lem.SearchSpec

_ALWAYS_DEEP = 3.0  # m


def slope_of(case: LoadCase, time: float | None, work: Workspace) -> lem.Slope:
    """With design values, if the case has partial factors."""
    slope, factors = _characteristic(case, time, work), case.partial_factors
    if factors is None:
        return slope
    strengths = factors.cohesion, factors.friction, factors.undrained
    return partial_factors.factored(
        slope, partial_factors.PartialFactors(factors.permanent, *strengths)
    )


def _characteristic(case: LoadCase, time: float | None, work: Workspace) -> lem.Slope:
    """Only its loads have their partial factors."""
    model, section, settings = work.model, work.section, case.settings
    factors = case.partial_factors
    materials = [model.materials[name] for name in section.materials]
    crack = settings.crack or Crack()
    drawdown: lem.ThreeStageDrawdown | lem.InstantDrawdown | None = None
    if given := settings.drawdown:
        staged = given.method == "duncan-wright-wong"
        before = _water(given.before, given.before.time, work)
        assert before is not None  # the model refuses a dry state before drawdown
        kind = lem.ThreeStageDrawdown if staged else lem.InstantDrawdown
        drawdown = kind(before, _ponds(given.before, given.before.time, work))
    _check_ends(case, time, work)
    shapes = section.shapes
    soils = tuple(mechanical_soil(one, model, zone) for zone, one in enumerate(materials))
    if on_rock := (settings.surface or settings.search or Search()).follow_base:
        shapes, soils = (*shapes, section.bedrock), (*soils, lem.Soil(0.0, lem.Impenetrable()))
    return lem.Slope(
        section=work.cache.get("strips", (section, on_rock), lambda: lem.Section(shapes)),
        soils=soils,
        water_unit_weight=water_weight(model),
        water=_water(case.water, time, work),
        ponds=_ponds(case.water, time, work),
        surcharges=tuple(_surcharge(load, factors) for load in model.loads),
        line_loads=tuple(_line_load(load, factors, work) for load in model.line_loads),
        reinforcement=tuple(map(_reinforcement, reinforcement_of(model))),
        piles=tuple(map(_piles, model.piles)),
        staged=settings.staged_earthquake if case.shaking.kh or case.shaking.kv else None,
        crack=lem.Crack(crack.depth, crack.water),
        kh=case.shaking.kh,
        kv=case.shaking.kv,
        drawdown=drawdown,
        placed_zones=tuple(
            zone
            for zone, material in enumerate(materials)
            if settings.end_of_construction and material.adds_weight
        ),
    )


def method_of(case: LoadCase) -> lem.Method:
    assert case.method in lem.METHODS
    return lem.Method(case.method, case.settings.side_function, case.settings.slices)


def tasks_of(case: LoadCase, work: Workspace) -> list[tuple[lem.Direction | None, Task]]:
    """The surface or search of a case, and its direction: two if their limits differ."""
    settings, profile = case.settings, work.profile
    direction = profile.side(case.face) if case.face else settings.direction
    if settings.surface:
        return [(direction, _surface(settings.surface))]
    search = settings.search or Search()
    limits = lem.Limits(
        search.entry,
        search.exit,
        search.min_depth,
        search.lowest,
        deep_depth=search.deep_depth,
        deep_cap=_ALWAYS_DEEP * METRE[work.model.units],
    )
    if case.shaking.depth_ratio is None:
        return [(direction, _search(search, limits))]
    # The guideline's slide takes in at least half of the crest, and reaches exactly the depth Y.
    level = profile.crest_level - case.shaking.depth_ratio * (
        profile.crest_level - profile.base_level
    )
    left, _, right, _ = work.section.whole.bounds
    # A slope's crest runs off the section and has no middle, so any part of it will do.
    (start, end), middle = profile.crest, sum(profile.crest) / 2
    has_face = {"left": start > left, "right": end < right}
    entries: dict[lem.Direction, tuple[float, float]] = {
        "left": (start if end >= right else middle, right),
        "right": (left, end if start <= left else middle),
    }
    if direction is None and not any(has_face.values()):
        raise AnalysisError("the crest spans the whole section; give dam.crest, or a direction")
    limits = replace(limits, lowest=(level, level), entry_defines_slide=not search.entry)
    return [
        (side, _search(search, replace(limits, entry=search.entry or entry)))
        for side, entry in entries.items()
        if side == direction or (direction is None and has_face[side])
    ]


def _water(water: Water, time: float | None, work: Workspace) -> lem.Water | None:
    if water.line:
        return lem.PiezometricLine(water.line, water.phreatic_correction)
    if water.casagrande:
        points = piezometric_line(water.casagrande, work.model, work.section, work.profile)
        return lem.PiezometricLine(points.tolist(), water.phreatic_correction)
    if readings := water.points:
        key = readings, work.section
        return work.cache.get("readings", key, lambda: pressure_field(*key))
    return None if water.seepage is None else work.pressures(water.seepage, time)


def _ponds(water: Water, time: float | None, work: Workspace) -> tuple[lem.Pond, ...] | None:
    """None leaves them to the pore pressure at the ground."""
    if isinstance(water.ponds, tuple):
        return tuple(lem.Pond(pond.from_x, pond.to_x, pond.level) for pond in water.ponds)
    if water.ponds is None and water.seepage:
        return pools_of(water.seepage, time, work).ponds
    return () if water.ponds == "none" or (water.ponds is None and water.points) else None


def _check_ends(case: LoadCase, time: float | None, work: Workspace) -> None:
    """Refuse a surface that runs down the section's side under water, as no pond acts there."""
    settings, section = case.settings, work.section
    if not (case.water.seepage and settings.surface and settings.surface.points):
        return
    points = np.array(settings.surface.points)
    for x in section.ground[[0, -1], 0]:
        on_side = points[abs(points[:, 0] - x) <= section.tolerance]
        is_loaded = any(abs(load.at[0] - x) <= section.tolerance for load in work.model.line_loads)
        if len(on_side) < 2 or is_loaded or (settings.crack and settings.crack.water):
            continue
        foot = on_side[on_side[:, 1].argmin()]
        pressure = work.pressures(case.water.seepage, time).at(foot)[0]
        is_under_a_pond = np.isfinite(pond_level(_ponds(case.water, time, work) or (), x))
        if pressure > water_weight(work.model) * notable_depth(work) and not is_under_a_pond:
            raise AnalysisError(
                f"its surface runs down the section's side to {place(shapely.Point(foot))}, where "
                "there is water pressure, but no water presses on a side; draw some ground beyond "
                "that face, or give the water's thrust as a line load"
            )


def _load_factor(load: Action, factors: PartialFactors | None) -> float:
    if factors is None:
        return 1.0
    if load.action == "variable":
        return 0.0 if load.favourable else factors.variable
    return 1.0 if load.favourable else factors.permanent


def _surcharge(load: Load, factors: PartialFactors | None) -> lem.Surcharge:
    scale, given = _load_factor(load, factors), load.pressure
    pressure = (scale * given[0], scale * given[1]) if isinstance(given, tuple) else scale * given
    return lem.Surcharge(load.from_x, load.to_x, pressure, load.direction)


def _line_load(load: LineLoad, factors: PartialFactors | None, work: Workspace) -> lem.LineLoad:
    """A rounded point may lie just past the section's end."""
    (x, y), (left, _, right, _) = load.at, work.section.whole.bounds
    force = _load_factor(load, factors) * load.force
    return lem.LineLoad(min(max(x, left), right), force, load.angle, y)


def _piles(row: Piles) -> lem.Piles:
    (head, tip), strength = row.line, math.inf if row.strength is None else row.strength
    return lem.Piles(head, tip, row.diameter, row.spacing, row.force, strength, row.passive)


def _reinforcement(layer: Reinforcement) -> lem.Reinforcement:
    head, tail = layer.line
    pullout: float | lem.InterfaceFriction | None = layer.pullout_resistance
    if (angle := layer.interface_friction_angle) is not None:
        pullout = lem.InterfaceFriction(angle, layer.interface_adhesion, layer.perimeter)
    length = float(np.hypot(*np.subtract(tail, head)))
    return lem.Reinforcement(
        head,
        tail,
        layer.tensile_strength,
        pullout,
        bond_length=length - layer.free_length if layer.free_length else None,
        fixed_at_face=layer.fixed_at_face,
        passive=layer.passive,
        shear_force=layer.shear_force,
        distributed=layer.distributed,
    )


def _surface(surface: Surface) -> lem.Surface:
    if surface.center and surface.radius:
        return lem.Circle(surface.center, surface.radius, surface.between)
    return lem.Polyline(surface.points or ())


def _search(search: Search, limits: lem.Limits) -> lem.SearchSpec:
    match search.type:
        case "circular":
            return lem.CircularSearch(limits)
        case "noncircular":
            return lem.NoncircularSearch(limits)
        case "entry-exit":
            levels = _spread(search.tangents, search.counts)
            return lem.EntryExitSearch(limits, *search.counts, levels)
        case "grid":
            counts = search.counts
            radii, levels = _spread(search.radii, counts), _spread(search.tangents, counts)
            return lem.GridSearch(_grid(search.centers, counts), radii, levels, limits)
        case "block":
            upper, lower = search.counts, search.lower_counts or search.counts
            return lem.BlockSearch(
                _grid(search.upper_corners, upper),
                _grid(search.lower_corners, lower),
                _spread(search.upper_angles, upper),
                _spread(search.lower_angles, lower),
                limits,
            )


def _spread(ends: tuple[float, float] | None, counts: tuple[int, ...]) -> list[float]:
    return np.linspace(*ends, counts[2]).tolist() if ends else []


def _grid(given: object, counts: tuple[int, ...]) -> list[list[float]]:
    corners = np.array(given)
    first, last = corners[0], corners[-1]
    between = corners[1] if len(corners) == 3 else np.array([last[0], first[1]])
    along = np.linspace(first, between, counts[0])
    across = np.linspace(between, last, counts[1]) - between
    return (along[:, None] + across).reshape(-1, 2).tolist()
