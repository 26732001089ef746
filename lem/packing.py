"""Turn a slope and a method into the arrays that the kernels read."""

import math
from collections.abc import Sequence

import numpy as np

from lem._checks import Floats, Pairs, require
from lem.bars import INTERVALS, Bar, grip, pack_bars
from lem.columns import pack_columns
from lem.kernels import records
from lem.kernels.field import NO_FIELD, Field
from lem.kernels.jit import Records
from lem.kernels.records import Materials, Problem, Settings, Solver
from lem.loads import LineLoad
from lem.methods import Method
from lem.section import Frame, View
from lem.slope import Slope, ThreeStageDrawdown
from lem.soils import (
    Anisotropic,
    MohrCoulomb,
    Raster,
    Shansep,
    ShearNormal,
    Soil,
    SuctionAngle,
    SuctionCurve,
    Undrained,
    extremes,
)
from lem.water import PressureField, Water

_SIDE_POSITIONS = np.linspace(0, 1, 1001)
_EQUATIONS = {
    "fellenius": records.ORDINARY,
    "fellenius-effective": records.ORDINARY_EFFECTIVE,
    "bishop": records.MOMENT,
    "janbu": records.FORCE,
    "janbu-corrected": records.FORCE,
    "corps": records.FORCE,
    "lowe-karafiath": records.FORCE,
    "spencer": records.BOTH,
    "morgenstern-price": records.BOTH,
}
_INCLINATIONS = {"corps": records.BY_GROUND, "lowe-karafiath": records.BY_GROUND_AND_BASE}
_STAGES = {
    None: records.ONE_STAGE,
    "effective-stress": records.FROZEN,
    "duncan-wright-wong": records.CONSOLIDATED,
}


def pack_solver(method: Method) -> Solver:
    """The equations of a method."""
    return Solver(_EQUATIONS[method.name], float(method.name in _INCLINATIONS), False)


def pack_problem(slope: Slope, method: Method, view: View) -> Problem:
    """Everything about an analysis in one direction, but the surfaces."""
    strips, layers = pack_columns(slope, view)
    bars: list[Bar] = [*slope.reinforcement, *slope.piles]
    loads = slope.surcharges, slope.line_loads, bars, slope.crack.water
    is_ponded = strips["pond"].any() or strips["pond_slope"].any()
    materials = _materials(slope.soils, view.frame)
    # Each scalar is cast, because another type would compile the kernels again.
    settings = Settings(
        slices=int(method.slices),
        inclination=records.BY_FUNCTION
        if method.is_rigorous
        else _INCLINATIONS.get(method.name, records.LEVEL),
        is_corrected=method.name == "janbu-corrected",
        stages=records.DRAWDOWN
        if isinstance(slope.drawdown, ThreeStageDrawdown)
        else _STAGES[slope.staged],
        is_loaded=bool(any(loads) or is_ponded),
        is_surcharged=bool(slope.surcharges or slope.line_loads),
        is_plain=_is_plain(materials),
        kh=float(slope.kh),
        kv=float(slope.kv),
        water_unit_weight=float(slope.water_unit_weight),
        crack_depth=float(slope.crack.depth),
        crack_water=float(slope.crack.water),
        tolerance=view.tolerance,
    )
    problem = Problem(
        settings=settings,
        strips=strips,
        layers=layers,
        materials=materials,
        field=_field(slope.water, view.frame),
        field_before=_field(slope.drawdown.before if slope.drawdown else None, view.frame),
        side_function=method.side_values(_SIDE_POSITIONS),
        line_loads=_line_loads(slope.line_loads, view),
        bars=pack_bars(bars, view.frame),
        anchorage=np.zeros((len(strips), len(bars), INTERVALS + 1)),
    )
    for stage, number in np.ndindex(problem.anchorage.shape[:2]):
        held = grip(problem, stage, problem.bars[number], bars[number])
        problem.anchorage[stage, number, 1:] = np.cumsum(held)
    return problem


def _field(water: Water | None, frame: Frame) -> Field:
    if not isinstance(water, PressureField):
        return NO_FIELD
    index, (x, y) = water.index, frame.origin
    return index._replace(sign=frame.sign, shift_x=index.shift_x + x, shift_y=index.shift_y + y)


class _Tables:
    """Gathers the soils' curves and rasters into flat arrays."""

    def __init__(self, frame: Frame) -> None:
        self.frame = frame
        self.points: list[tuple[float, ...]] = []
        self.rasters: list[tuple[float, ...]] = []
        self.values: list[Floats] = [np.zeros(0)]

    def add_curve(self, points: Pairs) -> tuple[int, int]:
        first = len(self.points)
        self.points += [tuple(point) for point in points]
        return first, len(self.points) - 1

    def add_line(self, points: Pairs) -> tuple[int, int]:
        """A line of the section, with a level segment at each end for the kernels to extend."""
        line = self.frame.to_local(points)[:: int(self.frame.sign)]
        return self.add_curve(np.vstack([line[0] - (1, 0), line, line[-1] + (1, 0)]))

    def add_raster(self, raster: Raster) -> int:
        (x, y), (far_x, far_y) = self.frame.to_local(np.transpose([raster.x, raster.y]))
        rows, columns = raster.values.shape
        steps = (far_x - x) / (columns - 1), (far_y - y) / (rows - 1)
        self.rasters.append((x, y, *steps, columns, rows, sum(map(len, self.values))))
        self.values.append(raster.values.ravel())
        return len(self.rasters) - 1


def _materials(soils: Sequence[Soil], frame: Frame) -> Materials:
    zones, tables = np.zeros(len(soils), records.MATERIAL), _Tables(frame)
    zones["datum"] = zones["undrained_cohesion"] = math.nan
    zones["cohesion_raster"] = zones["angle_raster"] = records.NO_RASTER
    for soil, zone in zip(soils, zones, strict=True):
        _set_strength(zone, soil, tables)
        if isinstance(soil.suction, SuctionAngle):
            zone["suction_friction"] = math.tan(math.radians(soil.suction.angle))
        elif isinstance(soil.suction, SuctionCurve):
            zone["saturation_first"], zone["saturation_last"] = tables.add_curve(
                soil.suction.points
            )
        zone["suction_cap"] = soil.suction.cap if soil.suction else 0.0
    return Materials(
        zones,
        np.array(tables.points, records.CURVE_POINT),
        np.array(tables.rasters, records.RASTER),
        np.concatenate(tables.values),
    )


def _is_plain(materials: Materials) -> bool:
    varies = any(materials.zones[name].any() for name in ("gradient", "ratio", "suction_friction"))
    return not (varies or len(materials.curves) or len(materials.rasters))


def _set_strength(zone: np.void, soil: Soil, tables: _Tables) -> None:
    match soil.strength:
        case MohrCoulomb(cohesion, angle):
            if isinstance(cohesion, Raster):
                zone["cohesion_raster"] = tables.add_raster(cohesion)
            else:
                zone["cohesion"] = cohesion
            if isinstance(angle, Raster):
                zone["angle_raster"] = tables.add_raster(angle)
                return
            zone["friction"] = math.tan(math.radians(angle))
            if soil.undrained_envelope:
                line = soil.undrained_envelope.isotropic_line(angle)
                zone["undrained_cohesion"], zone["undrained_friction"] = line
        case Undrained(strength, gradient, datum, maximum):
            zone["cohesion"] = min(strength, maximum)
            zone["gradient"], zone["maximum"] = gradient, maximum
            if isinstance(datum, Sequence | np.ndarray):
                zone["datum_first"], zone["datum_last"] = tables.add_line(datum)
            elif datum is not None:
                zone["datum"] = datum - tables.frame.origin[1]
        case ShearNormal() as curve:
            zone["curve_first"], zone["curve_last"] = tables.add_curve(curve.points)
        case Shansep() as law:
            for name in ("ratio", "ocr", "preload", "exponent", "minimum"):
                zone[name] = getattr(law, name)
            if law.drained:
                cohesion, angle = (
                    extremes(law.drained.cohesion)[0],
                    extremes(law.drained.friction_angle)[0],
                )
                points = (0.0, cohesion), (1.0, cohesion + math.tan(math.radians(angle)))
                zone["curve_first"], zone["curve_last"] = tables.add_curve(points)
        case Anisotropic(rows):
            table = np.array(rows)
            zone["by_angle_first"], zone["by_angle_last"] = tables.add_curve(table[:, :2])
            tables.add_curve(table[:, ::2])


def _line_loads(loads: Sequence[LineLoad], view: View) -> Records:
    rows = []
    for load in loads:
        x = float(view.frame.local_x(load.x))
        is_on_section = (
            view.ground[0, 0] - view.tolerance <= x <= view.ground[-1, 0] + view.tolerance
        )
        require(is_on_section, f"the line load at x = {load.x:g} is off the section")
        y = view.ground_level(x) if load.y is None else load.y - view.frame.origin[1]
        angle = math.radians(load.angle)
        push, down = view.frame.sign * load.force * math.cos(angle), -load.force * math.sin(angle)
        rows.append((x, y, push, down))
    return np.array(rows, records.LINE_LOAD)
