"""Expand a stability analysis's lists into single load cases."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product
from typing import Any

from phreatic.errors import invalid, suggest
from phreatic.model.criteria import Criteria, presets_of, required_factor
from phreatic.model.displacement import Displacement, Method as DisplacementMethod, methods_of
from phreatic.model.finite_elements import BY_ELEMENTS
from phreatic.model.guideline import CONSTRUCTION_SHARE, Condition, Level
from phreatic.model.loads import Earthquake, coefficients_of
from phreatic.model.model import Model
from phreatic.model.partial_factors import PartialFactors, label_of
from phreatic.model.stability import STATIC, Face, Method, Stability, listed
from phreatic.model.water import Water


@dataclass(frozen=True)
class SeismicLoad:
    """The seismic load of one case."""

    kh: float = 0.0
    kv: float = 0.0
    both_signs: bool = False
    earthquake: str | None = None
    depth_ratio: float | None = None
    """Y/H, to which the search is held."""
    required_factor: float | None = None


@dataclass(frozen=True)
class LoadCase:
    """One water, face, earthquake and method of an analysis."""

    name: str
    analysis: str
    settings: Stability
    water: Water
    face: Face | None
    shaking: SeismicLoad
    method: Method
    partial_factors: PartialFactors | None = None

    @property
    def by_elements(self) -> bool:
        """Whether its method uses finite elements, and no slices."""
        return self.method in BY_ELEMENTS

    @property
    def waters(self) -> list[Water]:
        """Its own water, and that before any drawdown."""
        return [self.water, *([self.settings.drawdown.before] if self.settings.drawdown else [])]


def cases_of(model: Model) -> list[LoadCase]:
    """Every case of a model, named by its analysis and by its item of each list."""
    cases: dict[str, LoadCase] = {}
    for name, settings in model.stability.items():
        lists: list[list[tuple[str, Any]]] = [
            _labelled(settings.water or Water(), _label),
            _labelled(settings.face, str),
            list(_shakings(name, settings, model.earthquakes, model.criteria)),
            _labelled(settings.method, str),
            _labelled(settings.partial_factors, label_of),
        ]
        for choices in product(*lists):
            labels, values = zip(*choices, strict=True)
            case = LoadCase("-".join([name, *filter(None, labels)]), name, settings, *values)
            if factors := case.partial_factors:
                quake = model.earthquakes.get(case.shaking.earthquake or STATIC)
                given = (quake and quake.required_factor) or settings.required_factor
                required = given or factors.resistance
                case = replace(case, shaking=replace(case.shaking, required_factor=required))
            if cases.setdefault(case.name, case) is not case:
                message = f"two load cases are both called {case.name!r}; remove a repeated item, "
                raise invalid("stability", name, message=message + "or give each a name")
    return list(cases.values())


def displacement_cases(
    table: str, settings: Displacement, cases: list[LoadCase]
) -> dict[str, tuple[LoadCase, DisplacementMethod]]:
    """Each result is named by its table, its case's items, and its method if there is a list."""
    several = isinstance(settings.method, tuple)
    return {
        table + case.name.removeprefix(case.analysis) + several * f"-{method}": (case, method)
        for case in cases
        if case.analysis == settings.stability
        and settings.earthquake in (None, case.shaking.earthquake or STATIC)
        for method in methods_of(settings)
    }


def condition_of(settings: Stability) -> Condition:
    if settings.end_of_construction:
        return settings.condition or "end-of-construction"
    return settings.condition or ("drawdown" if settings.drawdown else "steady-seepage")


def level_of(name: str, earthquake: Earthquake) -> Level:
    return earthquake.level or ("MDE" if name.upper() == "MDE" else "OBE")


def _labelled(value: Any, label: Callable[[Any], str]) -> list[tuple[str, Any]]:
    return [(label(item), item) for item in value] if isinstance(value, tuple) else [("", value)]


def _label(water: Water) -> str:
    source = water.seepage or next(iter(water._given("line", "casagrande", "points")), "dry")
    return water.name or (source if water.time is None else f"{source}-{water.time:.0f}s")


def _shakings(
    analysis: str, settings: Stability, earthquakes: Mapping[str, Earthquake], criteria: Criteria
) -> Iterator[tuple[str, SeismicLoad]]:
    condition = condition_of(settings)
    halved = "SNI 8064:2016" in presets_of(criteria) and condition.startswith("end-of-construction")
    share = settings.earthquake_share or (CONSTRUCTION_SHARE if halved else 1)
    for name in listed(settings.earthquake or STATIC):
        label = name if isinstance(settings.earthquake, tuple) else ""
        if name == STATIC:
            both = settings.kv_sign == "worse"
            level: Level = "OBE" if settings.kh or settings.kv else "static"
            required = settings.required_factor or required_factor(criteria, condition, level)
            yield label, SeismicLoad(settings.kh, settings.kv, both, None, None, required)
            continue
        if name not in earthquakes:
            message = f"there is no earthquake {name!r}; {suggest(name, [*earthquakes, STATIC])}"
            raise invalid("stability", analysis, "earthquake", message=message)
        quake = earthquakes[name]
        required = quake.required_factor or settings.required_factor
        required = required or required_factor(criteria, condition, level_of(name, quake))
        for depth in (None,) if quake.pga is None else quake.depths:
            kh, kv = (share * k for k in coefficients_of(quake, depth or 0))
            shaking = SeismicLoad(kh, kv, quake.kv_sign == "worse", name, depth, required)
            yield (label if depth is None else f"{name}-{100 * depth:.4g}"), shaking
