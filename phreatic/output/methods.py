"""The methods that a run used and what they assume, and where two of them disagree."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from phreatic.model.cases import LoadCase
from phreatic.model.criteria import presets_of
from phreatic.model.finite_elements import BY_ELEMENTS
from phreatic.model.guideline import SOURCES
from phreatic.model.model import water_weight
from phreatic.output.phrases import amount, counted, percent
from phreatic.results.concerns import FACTOR, Review
from phreatic.results.summary import Row
from phreatic.units import UNIT_WEIGHT


class Method(NamedTuple):
    title: str
    assumes: str
    """A sentence that follows the title, and that says why it may differ from another."""


METHODS = {
    "morgenstern-price": Method(
        "Morgenstern-Price",
        "balances both forces and moments, with side forces whose slope follows a given function.",
    ),
    "spencer": Method(
        "Spencer",
        "balances both forces and moments, with parallel side forces.",
    ),
    "bishop": Method(
        "Bishop",
        "balances moments but not horizontal forces, with no shear between slices. It suits "
        "circles.",
    ),
    "janbu": Method(
        "Janbu",
        "balances forces but not moments, with no shear between slices. Without its correction "
        "it is usually low.",
    ),
    "janbu-corrected": Method(
        "Janbu, corrected",
        "balances forces but not moments, and makes up for the shear between slices by an "
        "empirical factor.",
    ),
    "fellenius": Method(
        "Fellenius",
        "leaves out the forces between slices. It is usually low, and most so under deep water "
        "or with high pore pressures.",
    ),
    "fellenius-effective": Method(
        "Fellenius, in effective weights",
        "leaves out the forces between slices, and is usually low.",
    ),
    "corps": Method(
        "Corps of Engineers",
        "balances forces but not moments, with side forces parallel to the ground. It may be high.",
    ),
    "lowe-karafiath": Method(
        "Lowe-Karafiath",
        "balances forces but not moments, with side forces at the mean slope of the ground and "
        "the base.",
    ),
    "limit-analysis": Method(
        "Limit analysis",
        "bounds the factor from below and above by finite elements. It assumes no slip surface "
        "and no side forces, and takes the flow of the soil as associated.",
    ),
    "strength-reduction": Method(
        "Strength reduction",
        "lowers the strengths until elastic-plastic finite elements find no equilibrium. It "
        "assumes no slip surface, and depends on the mesh and the dilation.",
    ),
    "makdisi-seed": Method(
        "Makdisi-Seed",
        "amplifies the ground's motion up the dam, and reads the displacement from a chart. It "
        "errs high.",
    ),
    "bray-macedo": Method(
        "Bray-Macedo",
        "is the median of a regression on the ground's own motion. It leaves out the dam's "
        "amplification, so it errs low for a slide high in the dam.",
    ),
    "bray-travasarou": Method(
        "Bray-Travasarou",
        "is the median of an older regression on the ground's own motion. It leaves out the "
        "dam's amplification, so it errs low for a slide high in the dam.",
    ),
    "newmark": Method(
        "Newmark",
        "slides a rigid block on one record. It leaves out the dam's amplification, and depends "
        "on that record.",
    ),
}

# Two values disagree if one is more than this many times the other, or if only one fails.
_AGREEMENT = {"stability": 1.05, "displacement": 2.0, "seepage": 1.15}
_ONLY_OF_METHOD = {"method", "slices", "side_function", "yield_coefficient", "finite_elements"}
_ANY_SHAPE = " on a surface of any shape"
_CLOSE = {"morgenstern-price", "spencer", "bishop"}  # they differ little on one circle
_LISTED = {"water", "face", "earthquake", "partial_factors", "required_factor", "condition"}


class Disagreement(NamedTuple):
    """The lowest and the highest of the methods that solved one load case."""

    low: Row
    high: Row

    @property
    def ratio(self) -> float:
        return _size(self.high) / _size(self.low) if _size(self.low) > 0 else float("inf")

    @property
    def splits_verdict(self) -> bool:
        return (self.low.verdict == "fail") != (self.high.verdict == "fail")


def title_of(method: str) -> str:
    return METHODS[method].title if method in METHODS else method


def rivals(pair: Disagreement, review: Review) -> list[str]:
    """The two methods' titles, with the shapes that they tried if those differ."""
    places = [review.place(row) for row in pair]
    shapes = [_shape(place.case) if pair.low.kind == "stability" else "" for place in places]
    if len(set(shapes)) == 1 or not all(shapes):
        shapes = ["", ""]
    return [title_of(place.method) + shape for place, shape in zip(places, shapes, strict=True)]


def _shape(case: LoadCase | None) -> str:
    if case is None or case.method in BY_ELEMENTS:
        return ""
    is_free = case.settings.search and case.settings.search.type == "noncircular"
    return _ANY_SHAPE if is_free else " on circles"


def disagreements(review: Review) -> list[Disagreement]:
    cases: dict[str, list[Row]] = {}
    for row in review.rows:
        place = review.place(row)
        is_main = row.quantity in (FACTOR, "displacement")
        if place.case and is_main and (row.value is not None or row.least is not None):
            same = _but_for_method(place.case) if row.kind == "stability" else place.case.name
            cases.setdefault(repr((row.variant, row.kind, same)), []).append(row)
    pairs = (Disagreement(min(rows, key=_size), max(rows, key=_size)) for rows in cases.values())
    return [
        pair
        for pair in pairs
        if len(set(rivals(pair, review))) > 1
        and (pair.ratio > _AGREEMENT[pair.low.kind] or pair.splits_verdict)
    ]


def disagreement_notes(review: Review, kind: str) -> Iterator[str]:
    """A paragraph for each two methods that disagree, with the reason."""
    if kind == "seepage":
        yield from _casagrande_notes(review)
    by_methods: dict[frozenset[str], list[Disagreement]] = {}
    for pair in disagreements(review):
        if pair.low.kind == kind:
            methods = frozenset(rivals(pair, review))
            by_methods.setdefault(methods, []).append(pair)
    for pairs in by_methods.values():
        widest = max(pairs, key=lambda pair: pair.ratio)
        methods_of = [review.place(row).method for row in widest]
        low, high = rivals(widest, review)
        place = review.place(widest.low)
        case = ", ".join(filter(None, [widest.low.variant, place.table, place.face, place.label]))
        split = sum(pair.splits_verdict for pair in pairs)
        sentences = [
            f"{low} and {high} disagree in {counted(len(pairs), 'case')}"
            + (f", and their verdicts differ in {split}." if split else "."),
            f"The widest gap is {amount(widest.low)} against {amount(widest.high)} ({case}).",
            *(
                f"{METHODS[name].title} {METHODS[name].assumes}"
                for name in dict.fromkeys(methods_of)
                if name in METHODS
            ),
        ]
        if low.endswith(_ANY_SHAPE):
            reason = "A circle cannot follow a weak layer, as a surface of any shape can."
            sentences[2:] = [reason, *(() if {*methods_of} <= _CLOSE else sentences[2:])]
        elif kind == "stability":
            shallow, deep = sorted(review.outcome(row).surface.depth for row in widest)
            sentences += ["They also find different slides."] * (deep > 1.25 * shallow)
        yield " ".join(sentences)


def _casagrande_notes(review: Review) -> Iterator[str]:
    for variant, part in review.parts.items():
        for name, flow in part.seepage.items():
            if not (flow.casagrande and flow.discharge):
                continue
            ratio = flow.casagrande.discharge / flow.discharge
            if not 1 / _AGREEMENT["seepage"] <= ratio <= _AGREEMENT["seepage"]:
                yield (
                    f"Casagrande's discharge is {percent(abs(ratio - 1))} "
                    f"{'more' if ratio > 1 else 'less'} than that of the finite elements "
                    f"({', '.join(filter(None, [variant, name]))}). His construction takes one "
                    "uniform soil on an impervious base, with no flow above the phreatic line."
                )


def _size(row: Row) -> float:
    return row.value or row.least or 0.0


def _but_for_method(case: LoadCase) -> object:
    """Equal for two cases that ask the same question, even in different analyses."""
    settings: dict[str, Any] = {
        k: v for k, v in case.settings if k not in _ONLY_OF_METHOD | _LISTED
    }
    search = settings.pop("search")
    limits = search.model_dump(exclude={"type"}, exclude_defaults=True) if search else {}
    shaking = case.shaking.kh, case.shaking.kv, case.shaking.depth_ratio
    return settings, limits, case.water, case.face, shaking, case.partial_factors


def descriptions(review: Review, kind: str) -> list[str]:
    """Of each method that one kind of analysis used."""
    used = dict.fromkeys(review.place(row).method for row in review.rows if row.kind == kind)
    return [f"{METHODS[name].title} {METHODS[name].assumes}" for name in used if name in METHODS]


def facts(review: Review) -> dict[str, Any]:
    """What decides which assumptions bear on a run, and so are stated in its report."""
    models, parts = review.models.values(), review.parts.values()
    flows = [flow for part in parts for flow in part.seepage.values()]
    zones = (
        zone
        for shot in (flow._details() for flow in flows)
        for zone in zip(shot.section.materials, shot.flow.soils, strict=False)
    )
    cases = [case for row in review.rows if (case := review.place(row).case)]
    sliced = [case.settings for case in cases if case.method not in BY_ELEMENTS]
    boundaries = (b for model in models for one in model.seepage.values() for b in one.boundaries)
    unit = UNIT_WEIGHT.unit(review.results.units)
    return {
        "water": dict.fromkeys(f"{water_weight(model):g} {unit}" for model in models),
        "presets": {name: SOURCES[name] for model in models for name in presets_of(model.criteria)},
        "flows": flows,
        "sharp": dict.fromkeys(material for material, soil in zones if soil.sharp),
        "climate": any(boundary.type == "climate" for boundary in boundaries),
        "piping": any(state.piping for flow in flows for state in flow.steps or [flow]),
        "cases": cases,
        "searches": {"given" if one.surface else one.search and one.search.type for one in sliced},
        "yields": any(row.quantity == "yield_coefficient" for row in review.rows),
        "drawdowns": {one.settings.drawdown.method for one in cases if one.settings.drawdown},
    }
