"""Slope stability analyses."""

from typing import Annotated, Literal, Self, TypeVar

from pydantic import AfterValidator, Field, StrictBool, StrictInt, model_validator

from phreatic.errors import invalid
from phreatic.model.finite_elements import BY_ELEMENTS, STRENGTH_REDUCTION, FiniteElements
from phreatic.model.guideline import Condition
from phreatic.model.loads import Horizontal, Vertical, VerticalSense
from phreatic.model.partial_factors import PartialFactors
from phreatic.model.surfaces import Search, Surface
from phreatic.model.table import Analysis, Table, by_shape, one_or_many
from phreatic.model.water import SOURCES, Water
from phreatic.quantities import Distance, Fraction, Pair, Positive, Share, increasing

T = TypeVar("T")

STATIC = "static"
"""Stands for no earthquake in a list of them."""

Method = Literal[
    "morgenstern-price",
    "spencer",
    "bishop",
    "janbu",
    "janbu-corrected",
    "fellenius",
    "fellenius-effective",
    "corps",
    "lowe-karafiath",
    "limit-analysis",
    "strength-reduction",
]
_ABOUT_A_CENTER = ("fellenius", "fellenius-effective", "bishop")
_SEARCH_LIMITS = ("entry", "exit", "lowest", "centers", "upper_corners")
Face = Literal["upstream", "downstream"]
_Shape = Literal["half-sine", "constant", "trapezoid"]
_ShapePoints = Annotated[
    tuple[Annotated[tuple[Share, Share], Pair], ...],
    Field(min_length=2),
    AfterValidator(increasing),
]


class Crack(Table):
    """A tension crack at the upper end of the slip surface.

    Example:
        >>> phreatic.Stability(crack=phreatic.Crack(depth=1.5, water=1)).crack.depth
        1.5
    """

    depth: Distance = 0.0
    """Below the ground."""
    water: Share = 0.0
    """The share of its depth that is filled."""


class Drawdown(Table):
    """Rapid drawdown from `before` to the analysis's own water.

    Example:
        >>> phreatic.Drawdown(before="full").method
        'duncan-wright-wong'
    """

    method: Literal["duncan-wright-wong", "effective-stress"] = "duncan-wright-wong"
    """Three stages with `undrained_envelope`, or effective stresses with `b_bar`."""
    before: Water
    """The water before the drawdown."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not self.before._given(*SOURCES):
            raise invalid("before", message="is dry; give the water before the drawdown")
        return self


class Stability(Analysis):
    """An analysis. Each combination of the items of its lists is one load case.

    Example:
        >>> phreatic.Stability(method=["bishop", "spencer"], water="full", kh=0.1).slices
        50
    """

    method: Annotated[Method | tuple[Method, ...], one_or_many(Method)] = "morgenstern-price"
    """The method, or a list of them. The last two use finite elements, and the others slices."""
    side_function: Annotated[
        _Shape | _ShapePoints,
        by_shape(lambda value: _Shape if isinstance(value, str) else _ShapePoints),
    ] = "half-sine"
    """Of Morgenstern-Price: a name, or rows of position from the upper end (0 to 1) and value."""
    direction: Literal["left", "right"] | None = None
    """The way the mass slides: by default from the surface, or the worse of both."""
    face: Annotated[Face | tuple[Face, ...], one_or_many(Face)] | None = None
    """The direction by the dam's face."""
    water: Annotated[Water | tuple[Water, ...], one_or_many(Water)] | None = None
    """A seepage analysis's name is short for a table with that `seepage`."""
    earthquake: Annotated[str | tuple[str, ...], one_or_many(str)] | None = None
    """Names from `[earthquakes]`, or "static"."""
    kh: Horizontal = 0.0
    """Acts the way the mass slides, at each slice's centroid, on soil alone."""
    kv: Vertical = 0.0
    """Positive downward."""
    kv_sign: VerticalSense = "given"
    """With "worse", kv is tried both ways and the lower factor stands."""
    staged_earthquake: Literal["effective-stress", "duncan-wright-wong"] | None = None
    """Set the strengths by a solution without the earthquake. With "effective-stress" each slice
    keeps the strength that it had. With "duncan-wright-wong", materials with an
    `undrained_envelope` take that."""
    stage: str | None = None
    """The stage of construction: by default the last."""
    strengths: str | None = None
    """Each material that has `strengths` of this name uses them. The others keep their own."""
    partial_factors: (
        Annotated[PartialFactors | tuple[PartialFactors, ...], one_or_many(PartialFactors)] | None
    ) = None
    """Solve with design values. The factor of safety must then reach the set's `resistance`."""
    crack: Crack | None = None
    """A tension crack."""
    drawdown: Drawdown | None = None
    """Rapid drawdown to the analysis's `water`."""
    end_of_construction: StrictBool = False
    """The weight of materials with `adds_weight` raises pore pressures in those with `b_bar`."""
    slices: Annotated[StrictInt, Field(ge=2, le=5000)] = 50
    """How many slices a surface has."""
    search: Search | None = None
    """By default a circular search."""
    surface: Surface | None = None
    """One slip surface, in place of a search."""
    finite_elements: FiniteElements | None = None
    """Settings for limit analysis and strength reduction."""
    yield_coefficient: StrictBool = False
    """Also find ky, the least kh at which a surface has a factor of 1, at any time and sign of kv
    that the case tries. kv keeps its ratio to kh, or its value if kh is 0."""
    required_factor: Positive | None = None
    """The least factor of safety that passes. It replaces that of the criteria."""
    condition: Condition | None = None
    """Which of the criteria's factors apply: by default from `end_of_construction` or `drawdown`,
    and otherwise "steady-seepage"."""
    earthquake_share: Fraction | None = None
    """Of a named earthquake's coefficients: 1, or half at the end of construction by SNI 8064."""

    @model_validator(mode="after")
    def _check(self) -> Self:
        self._one_of("search", "surface", optional=True)
        self._one_of("direction", "face", optional=True)
        if self.earthquake_share:
            self._need("earthquake", reason="earthquake_share")
        if self.earthquake:
            acting = (key for key in ("kh", "kv") if getattr(self, key))
            self._refuse(*acting, "kv_sign", reason="an analysis that names an earthquake")
        for key in ("method", "face", "water", "earthquake", "partial_factors"):
            if getattr(self, key) == ():
                raise invalid(key, message="is an empty list")
        self._check_earthquake()
        self._check_elements()
        if isinstance(self.side_function, tuple) and not any(f for _, f in self.side_function):
            raise invalid("side_function", message="is zero everywhere; for level sides use bishop")
        by_moments = [method for method in listed(self.method) if method in _ABOUT_A_CENTER]
        if by_moments and self.search and self.search.type in ("noncircular", "block"):
            message = (
                f"{by_moments[0]} needs a circle's centre; for a {self.search.type} search use "
            )
            raise invalid("method", message=message + "spencer or morgenstern-price")
        return self

    def _check_elements(self) -> None:
        methods = [method for method in listed(self.method) if method in BY_ELEMENTS]
        if not methods:
            self._refuse("finite_elements", reason="a method of slices")
            return
        cannot = f"{methods[0]} cannot take it, as"
        if self.crack and self.crack.depth:
            message = f"{cannot} it has no slip surface; give finite_elements.tensile_strength = 0"
            raise invalid("crack", message=message)
        if self.surface:
            raise invalid("surface", message=f"{cannot} it finds its own mechanism")
        for key in self.search._given(*_SEARCH_LIMITS) if self.search else ():
            message = f"{cannot} it tries every mechanism; only min_depth and face can limit it"
            raise invalid("search", key, message=message)
        in_stages = f"{cannot} its stages set the strengths along one slip surface"
        if self.staged_earthquake:
            raise invalid("staged_earthquake", message=in_stages)
        if self.drawdown and self.drawdown.method == "duncan-wright-wong":
            raise invalid("drawdown", "method", message=f'{in_stages}; use "effective-stress"')
        if self.yield_coefficient and STRENGTH_REDUCTION in methods:
            message = f"{STRENGTH_REDUCTION} does not give it; use limit-analysis"
            raise invalid("yield_coefficient", message=message)

    def _check_earthquake(self) -> None:
        is_shaken = self.kh or self.kv or set(listed(self.earthquake or STATIC)) != {STATIC}
        if not (is_shaken or self.yield_coefficient):
            self._refuse("staged_earthquake", reason="an analysis with no earthquake")
        if self.drawdown and self.drawdown.method == "duncan-wright-wong":
            self._refuse("staged_earthquake", reason="a drawdown that has its own stages")
        if is_shaken and any(one and one.preset for one in listed(self.partial_factors)):
            message = "Eurocode 7's sets are not for earthquakes; give the factors with no preset"
            raise invalid("partial_factors", message=message)


def waters_of(analysis: Stability) -> tuple[Water, ...]:
    return listed(analysis.water) if analysis.water else ()


def all_waters(analysis: Stability) -> tuple[Water, ...]:
    """With that before any drawdown."""
    return (*waters_of(analysis), *([analysis.drawdown.before] if analysis.drawdown else []))


def listed(value: T | tuple[T, ...]) -> tuple[T, ...]:
    return value if isinstance(value, tuple) else (value,)
