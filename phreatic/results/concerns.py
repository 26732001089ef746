"""A run's results as an engineer counts its checks: each over all its load cases, with the worst.

The downstream slope in one earthquake is one such concern, however many depths and methods were
tried for it.
"""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from phreatic.errors import AnalysisError
from phreatic.model.cases import LoadCase, cases_of, displacement_cases
from phreatic.model.model import Model
from phreatic.model.structures import structure_cases
from phreatic.results.record import ONLY_NUMBERS, Point
from phreatic.results.results import Results
from phreatic.results.summary import Row, summary

FACTOR = "factor_of_safety"

_SEVERITY = {"fail": 0, "failed": 1, "incomplete": 2, "pass": 3, "": 4}
_MAIN = {"stability": FACTOR, "displacement": "displacement", "seepage": "discharge"}
_MOST_ALL_FEATURED = 4
_TIE = "\N{NO-BREAK SPACE}"


@dataclass(frozen=True)
class Place:
    """Where one result stands among those of its table in the model."""

    table: str
    label: str = ""
    """What tells it from the others, but for its face and its method."""
    face: str = ""
    method: str = ""
    case: LoadCase | None = None


@dataclass(eq=False)
class Concern:
    """One thing that is checked, or one main result that has no criterion."""

    kind: str
    table: str
    subject: str
    """Such as "piping" or "downstream slope"."""
    setting: list[str]
    """What tells it from others of that subject, such as the earthquake."""
    rows: dict[str, list[Row]] = field(default_factory=dict)
    """By variant."""

    @property
    def title(self) -> str:
        return f"{self.subject} ({', '.join(self.setting)})" if self.setting else self.subject

    @property
    def is_judged(self) -> bool:
        return any(row.check for rows in self.rows.values() for row in rows)

    @property
    def worst(self) -> Row:
        """Of all variants."""
        return min((row for rows in self.rows.values() for row in rows), key=severity)

    def governing(self, variant: str) -> Row | None:
        return min(self.rows.get(variant, ()), key=severity, default=None)

    def verdict(self, variant: str) -> str:
        row = self.governing(variant)
        return row.verdict if row else ""


class Review:
    """A run's rows, with the place of each result, and gathered into concerns."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.parts = results.variants or {"": results}
        self.models: dict[str, Model] = {}
        for variant, part in self.parts.items():
            if part.model is None:
                raise AnalysisError(ONLY_NUMBERS)
            self.models[variant] = part.model
        self.rows = summary(results)
        self._places = {variant: _places(model) for variant, model in self.models.items()}
        self.concerns = self._gather()

    def place(self, row: Row) -> Place:
        return self._place(row.variant, row.kind, row.analysis)

    def outcome(self, row: Row) -> Any:
        return getattr(self.parts[row.variant], row.kind)._outcomes[row.analysis]

    def spot(self, row: Row) -> tuple[Point, str, float | None] | None:
        """Of piping or heave: its worst point, the material that pipes there, and the time."""
        head, _, name = row.quantity.partition(".")
        if row.kind != "seepage" or head not in ("piping", "heave"):
            return None
        flow = self.outcome(row)
        found = ((s.heave.get(name) if name else s.piping, s.time) for s in flow.steps or [flow])
        judged = [pair for pair in found if pair[0]]
        if not judged:
            return None
        worst, time = min(judged, key=lambda pair: pair[0].factor_of_safety)
        return worst.point, getattr(worst, "material", ""), time

    def ranked(self) -> list[Concern]:
        """The worst first."""
        return sorted(self.concerns, key=lambda concern: severity(concern.worst))

    def featured(self, variant: str, kind: str = "stability") -> set[str]:
        """The load cases to show in full: all of a small analysis, or else those that govern.

        That is one for each concern in the first variant, and one for each analysis in the others.
        Each method of displacement has its own, since they differ so much.
        """
        solved = getattr(self.parts[variant], kind)
        places = {name: self._place(variant, kind, name) for name in solved}
        sizes = Counter(place.table for place in places.values())
        names = {
            name
            for name, place in places.items()
            if not place.case or sizes[place.table] <= _MOST_ALL_FEATURED
        }
        is_first = variant == next(iter(self.parts))
        groups: dict[object, list[Row]] = {}
        for concern in (one for one in self.concerns if one.kind == kind):
            for row in (row for row in concern.rows.get(variant, ()) if row.analysis in places):
                method = places[row.analysis].method if kind == "displacement" else ""
                groups.setdefault((concern if is_first else concern.table, method), []).append(row)
        return names | {min(rows, key=severity).analysis for rows in groups.values()}

    def _place(self, variant: str, kind: str, name: str) -> Place:
        return self._places[variant].get((kind, name)) or Place(name)

    def _gather(self) -> list[Concern]:
        tables = {(row.kind, self.place(row).table) for row in self.rows}
        counts = Counter(kind for kind, _ in tables)
        judged = {(row.kind, self.place(row).table, row.quantity) for row in self.rows if row.check}
        found: dict[tuple[str, ...], Concern] = {}
        for row in self.rows:
            place = self.place(row)
            is_main = row.quantity in ("", _MAIN.get(row.kind))
            if is_main or (row.kind, place.table, row.quantity) in judged:
                subject, setting = _name(row, place, is_alone=counts[row.kind] == 1)
                key = row.kind, place.table, subject, *setting
                concern = found.setdefault(key, Concern(row.kind, place.table, subject, setting))
                concern.rows.setdefault(row.variant, []).append(row)
        return list(found.values())


def severity(row: Row) -> tuple[float, ...]:
    """Sorts the worst first. With no limit, a low factor is bad, and much of anything else."""
    value = row.value or 0.0
    unjudged = (1, -value) if row.quantity != FACTOR else (0, value)
    return _SEVERITY[row.verdict], row.margin, *unjudged


def _name(row: Row, place: Place, *, is_alone: bool) -> tuple[str, list[str]]:
    setting = [] if is_alone and row.kind in _MAIN else [place.table]
    if case := place.case:
        if case.settings.earthquake or case.shaking.kh:
            setting.append(_shaking(case))
        is_slope = row.kind == "stability"
        return f"{place.face} slope".strip() if is_slope else "displacement", setting
    if not row.quantity:
        return f"analysis {place.table}", []
    head, dot, name = row.quantity.partition(".")
    words = head.replace("_", " ") + (f" at {name}" if dot else "")
    return words, [] if setting == [words] else setting


def _shaking(case: LoadCase) -> str:
    return case.shaking.earthquake or (f"kh = {case.shaking.kh:g}" if case.shaking.kh else "static")


def _places(model: Model) -> dict[tuple[str, str], Place]:
    cases = cases_of(model)
    found = {
        ("stability", case.name): Place(
            case.analysis, _label(case), case.face or "", case.method, case
        )
        for case in cases
    }
    for table, settings in model.displacement.items():
        for name, (case, method) in displacement_cases(table, settings, cases).items():
            slices = case.method if isinstance(case.settings.method, tuple) else ""
            label = ", ".join(filter(None, [_label(case), slices]))
            found["displacement", name] = Place(table, label, case.face or "", method, case)
    for table, structure in model.structures.items():
        for name, loading in structure_cases(table, structure).items():
            found["structures", name] = Place(table, loading or "")
    return found


def _label(case: LoadCase) -> str:
    """A case's name has the item of each list: its water, face, earthquake, method and any more."""
    settings, shaking = case.settings, case.shaking
    rest, middle = case.name.removeprefix(case.analysis), ""
    middle += f"-{case.face}" if isinstance(settings.face, tuple) else ""
    if shaking.depth_ratio is not None:
        middle += f"-{shaking.earthquake}-{100 * shaking.depth_ratio:.4g}"
    elif isinstance(settings.earthquake, tuple):
        middle += f"-{shaking.earthquake or 'static'}"
    middle += f"-{case.method}" if isinstance(settings.method, tuple) else ""
    water, _, others = rest.rpartition(middle) if middle else (rest, "", "")
    parts = [
        water[1:],
        _shaking(case) if settings.earthquake or shaking.kh else "",
        "" if shaking.depth_ratio is None else f"Y/H = {shaking.depth_ratio:g}".replace(" ", _TIE),
        others[1:],
    ]
    return ", ".join(filter(None, parts))
