"""What a reader of a stability result should know about the water on and under the ground."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np
import shapely

import lem
from lem.columns import ponds_of
from lem.ponds import pond_level
from phreatic.analysis.water.pools import format_depth, notable_depth, pools_of
from phreatic.analysis.water.readings import extrapolated_share
from phreatic.analysis.workspace import Workspace
from phreatic.model.cases import LoadCase
from phreatic.model.faces import place
from phreatic.model.loads import LineLoad, Load
from phreatic.model.water import Water
from phreatic.results.formats import format_time
from phreatic.section.section import Floats, Section

_SAMPLES = 400
# A load within this factor of the water's own force is taken for the same thing.
_ALIKE = 1.35
# A hand-drawn line may clip the ground by this share of its relief, and mean nothing by it.
_ROUGH_LINE = 0.02
_MOST_EXTRAPOLATED = 0.1
_BEFORE = "Before the drawdown: "


def water_warnings(
    case: LoadCase,
    slopes: Mapping[float | None, lem.Slope],
    time: float | None,
    solution: lem.Solution | None,
    work: Workspace,
) -> list[str]:
    """For a case's slope at each of its times, and its least solution, which is at `time`.

    With no solution they cover all the ground, and may say why there is none.
    """
    found: dict[tuple[str, str], str] = {}
    # Doubtful water may have raised the factor at any time, so all are looked at.
    for moment in sorted(slopes, key=lambda moment: moment != time):
        slope, when = slopes[moment], "" if moment == time else f"At {format_time(moment or 0)}: "
        stages = [(case.water, moment, when)]
        if (drawdown := case.settings.drawdown) and moment == time:
            stages.append((drawdown.before, drawdown.before.time, _BEFORE))
        for water, at, prefix in stages:
            stage = _Stage(slope, solution, work, before=prefix == _BEFORE)
            warnings = dict(stage.doubled_loads())
            if water.seepage and water.ponds is None:
                warnings |= pools_of(water.seepage, at, work).warnings
            elif water.ponds is None:
                warnings |= stage.sloping_line(is_search=case.settings.surface is None)
            if moment == time:
                warnings |= stage.uplift(water, at)
                warnings |= stage.beyond_readings(water)
            for key, warning in warnings.items():
                found.setdefault(key, prefix + warning)
    return list(found.values())


_Warnings = Iterator[tuple[tuple[str, str], str]]


class _Stage:
    """A slope after its drawdown, or before it."""

    def __init__(
        self, slope: lem.Slope, solution: lem.Solution | None, work: Workspace, *, before: bool
    ) -> None:
        self.slope, self.solution, self.work, self.before = slope, solution, work, before
        self.ends = (solution.points if solution else work.section.ground)[[0, -1]]
        self.water = slope.drawdown.before if before and slope.drawdown else slope.water
        self.section, self.weight = work.section, slope.water_unit_weight

    @cached_property
    def ponds(self) -> list[lem.Pond]:
        """Those that the analysis uses."""
        direction = self.solution.direction if self.solution else "right"
        return ponds_of(self.slope, direction, self.before)

    def depth(self, ponds: Sequence[lem.Pond], points: Floats) -> Floats:
        """Of the water at points of the ground, which may be on a vertical face where it ends."""
        beside = points[:, :1] + self.section.tolerance * np.array([-1, 1])
        return np.maximum(pond_level(ponds, beside).max(axis=1) - points[:, 1], 0)

    def uplift(self, water: Water, time: float | None) -> _Warnings:
        """Pore pressure at the top of the slide that no water outside balances."""
        is_flooded = water.ponds == "pressure" or (water.ponds is None and not water.points)
        if self.water is None or (water.seepage is None and is_flooded):
            return
        points = _ground_between(self.section, self.ends)
        if isinstance(self.water, lem.PressureField):
            pressure_head = np.nan_to_num(self.water.at(points)) / self.weight
        else:
            pressure_head = self.water.level(points[:, 0]) - points[:, 1]
        drawn = water.seepage if water.ponds in (None, "pressure") else None
        ponds = pools_of(drawn, time, self.work).ponds if drawn else self.ponds
        excess = pressure_head - self.depth(ponds, points)
        if excess.max() <= notable_depth(self.work):
            return
        subject = "The slide lies under" if self.solution else "The section has"
        warning = (
            f"{subject} sealed ground with uplift: at "
            f"{place(shapely.Point(points[excess.argmax()]))} the pressure head is "
            f"{format_depth(excess.max(), self.work)} more than the depth of any water on the "
            "ground. "
        )
        if water.ponds == "pressure":
            warning += (
                'As SLOPE/W does, ponds = "pressure" loads the ground with a pond of that depth. '
                "Unless one stands there the factor may be too high; remove that key."
            )
        elif water.seepage:
            warning += (
                "No pond holds it down. If water can leave there, draw a seepage-face boundary, "
                "or a rain boundary in place of a flux."
            )
        elif water.points:
            warning += "If a pool stands there, list it in water.ponds. If not, add readings there."
        else:
            warning += "No pond holds it down, and the soil at the surface may have no strength."
        yield ("uplift", ""), warning

    def beyond_readings(self, water: Water) -> _Warnings:
        if not (water.points and self.solution and isinstance(self.water, lem.PressureField)):
            return
        share = extrapolated_share(water.points, self.solution.points, self.water)
        if share > _MOST_EXTRAPOLATED:
            yield (
                ("readings", ""),
                f"{100 * share:.0f} % of the pore pressure on the slip surface acts outside the "
                "area that the readings span, where the spline only guesses. Add readings there.",
            )

    def sloping_line(self, *, is_search: bool) -> _Warnings:
        """A search may have been kept away by such a pond, so for one it counts anywhere."""
        if not isinstance(self.water, lem.PiezometricLine):
            return
        ground, (left, right) = self.section.ground, self.ends[:, 0]
        x = np.union1d(
            np.linspace(ground[0, 0], ground[-1, 0], _SAMPLES), np.array(self.water.points)[:, 0]
        )
        x = x[(ground[0, 0] <= x) & (x <= ground[-1, 0])]
        level = self.water.level(x)
        depth = level - self.section.ground_level(x)
        notable = max(_ROUGH_LINE * np.ptp(ground[:, 1]), notable_depth(self.work))
        flooded = np.flatnonzero(depth > notable)
        for run in np.split(flooded, np.flatnonzero(np.diff(flooded) > 1) + 1):
            matters = len(run) and (is_search or (x[run[0]] < right and left < x[run[-1]]))
            if matters and np.ptp(level[run]) > notable:
                yield (
                    ("line", ""),
                    f"The piezometric line slopes where it is above the ground, from x = "
                    f"{x[run[0]]:.4g} to {x[run[-1]]:.4g}. It loads the ground as a pond up to "
                    f"{format_depth(depth[run].max(), self.work)} deep, though a pool is level. "
                    'If the pressure is artesian, set water.ponds = "none", or list the real pools '
                    'there. ponds = "pressure" keeps this pond with no warning.',
                )

    def doubled_loads(self) -> _Warnings:
        model = self.work.model
        alike = [f"loads.{i}" for i, load in enumerate(model.loads) if self._is_pressure(load)]
        alike += (f"line_loads.{i}" for i, f in enumerate(model.line_loads) if self._is_thrust(f))
        for key in alike:
            yield (
                ("load", key),
                f"{key} looks like the pressure of a pool that already presses on the ground "
                "there, so the water may be counted twice. Remove the load, or keep it and set "
                'water.ponds = "none".',
            )

    def _is_pressure(self, load: Load) -> bool:
        """Whether it has the water's force, or grows with depth as water at another level does."""
        x = np.linspace(load.from_x, load.to_x, _SAMPLES)
        y = self.section.ground_level(x)
        depth = self.depth(self.ponds, np.column_stack([x, y]))
        if depth.max() <= notable_depth(self.work):
            return False
        head = np.interp(x, x[[0, -1]], np.broadcast_to(load.pressure, 2)) / self.weight
        is_hydrostatic = np.ptp(head + y) < (_ALIKE - 1) * np.ptp(y)
        return bool(is_hydrostatic or _are_alike(head.sum(), depth.sum()))

    def _is_thrust(self, load: LineLoad) -> bool:
        """Whether it stands in a pool, and pushes sideways as hard as that does."""
        y = load.at[1]
        level = y + self.depth(self.ponds, np.array([load.at]))[0]
        if level == y:
            return False
        ground = self.section.ground
        is_in_pool = abs(pond_level(self.ponds, ground[:, 0]) - level) <= self.section.tolerance
        thrust = self.weight * (level - ground[is_in_pool, 1].min(initial=y)) ** 2 / 2
        return _are_alike(abs(load.force * np.cos(np.radians(load.angle))), thrust)


def _are_alike(force: float, other: float) -> bool:
    return bool(other / _ALIKE <= force <= other * _ALIKE)


def _ground_between(section: Section, ends: Floats) -> Floats:
    """Points along the ground, on its vertical faces too."""
    line = shapely.LineString(section.ground)
    start, end = shapely.line_locate_point(line, shapely.points(ends))
    along = np.linspace(start, end, _SAMPLES)
    return shapely.get_coordinates(shapely.line_interpolate_point(line, along))
