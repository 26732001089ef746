"""The data that kernels read and write.

The mass slides to +x. `push` is horizontal and positive that way, `down` is vertical, and `turn`
is an anticlockwise moment about the middle of a slice's base, so all three tend to drive it.
`friction` is always a tangent. Within a strip, dx is measured from its left edge.
"""

from typing import NamedTuple

from lem._checks import Floats
from lem.kernels.field import Field
from lem.kernels.jit import Records, codes, record
from lem.kernels.status import LEAST_M_ALPHA

# Which equations give the factor.
ORDINARY, ORDINARY_EFFECTIVE, MOMENT, FORCE, BOTH = codes(5)
# What inclines the side forces.
LEVEL, BY_FUNCTION, BY_GROUND, BY_GROUND_AND_BASE = codes(4)
# What fills a layer.
SOIL, ROCK, CAVITY = codes(3)
# Where a layer's water pressure comes from.
FROM_PLANE, FROM_FIELD, FROM_FIELD_BEFORE = codes(3)
# The first axis of strips, layers and anchorage.
AFTER, BEFORE = codes(2)
# Whether a first solution, with no earthquake, sets strengths for the next: none does; that before
# a drawdown; or that of the same water, for the soils that do not drain or for all.
ONE_STAGE, DRAWDOWN, CONSOLIDATED, FROZEN = codes(4)
# What limits a reinforcement's force.
NOT_CROSSED, NOT_STRETCHED, RUPTURE, PULLOUT, STRIPPING = codes(5)
# How a root in λ came about: the side forces push on the whole, or pull, or do not matter.
COMPRESSIVE, TENSILE, DETERMINATE = codes(3)
NO_RASTER = -1

# Each of ground, pond and the two surcharges is its value + its slope × dx.
STRIP = record(
    "left right ground ground_slope pond pond_slope"
    " normal_load normal_load_slope vertical_load vertical_load_slope",
    "first last",
)
# At a point in the layer:
#   overburden = stress + stress_slope dx − unit_weight y
#   its first moment about y = 0 is moment + moment_slope dx + moment_curve dx² − unit_weight y²/2
#   water pressure = water + water_x dx + water_y y, and likewise the excess from ru or B-bar
LAYER = record(
    "bottom bottom_slope unit_weight stress stress_slope moment moment_slope moment_curve"
    " water water_x water_y excess excess_x excess_y",
    "strip zone fill source",
)
# Ranges (first, last) index `Materials.curves`. A NaN datum with no curve is the ground, and a
# NaN undrained_cohesion drains freely. With a ratio above 0, the other keys give the drained cap.
# Strength by angle is two curves of the same length: cohesion, and then the friction angle.
MATERIAL = record(
    "cohesion friction gradient datum maximum suction_friction suction_cap"
    " undrained_cohesion undrained_friction ratio ocr preload exponent minimum",
    "curve_first curve_last saturation_first saturation_last datum_first datum_last"
    " cohesion_raster angle_raster by_angle_first by_angle_last",
)
CURVE_POINT = record("x y")
RASTER = record("x y x_step y_step", "columns rows first")
LINE_LOAD = record("x y push down")
BAR = record(
    "x y along_x along_y length strength bond_start shear",
    "is_limited is_fixed is_passive is_distributed is_pile",
)
SAMPLE = record("unit_weight pore_pressure cohesion friction suction_cohesion ceiling", "zone")
PULL = record("capacity x y", "governed_by")
# A stretch of a surface within one layer.
PIECE = record("left base_left right base_right", "layer is_curved")
# The base's strength is intact × (cohesion + friction σ′). `driving`, `resisting` and `passive`
# give its unbalanced shear, without side forces, as driving − k resisting − k² passive at k = 1/F.
# On a curved envelope the strength is at most `ceiling`. `weight_aside` and `weight_above` are the
# weight times its centroid's offsets from the middle of the base.
# What every trial uses lies together at the end, and so takes less of the processor's cache.
SLICE = record(
    "normal thrust m_alpha consolidation_strength drained_cohesion drained_friction ceiling"
    " suction_cohesion load_push load_down load_turn active_push active_turn pool_thrust"
    " active_down pool_down passive_push passive_down water_push water_down water_turn"
    " weight weight_aside weight_above push down pore_pressure suction cohesion friction intact"
    " sin cos friction_used f_left f_right driving resisting passive arm_x arm_y turn passive_turn"
    " top_left top_right length left right base_left base_right",
    "layer zone curve_first curve_last",
)
# `mobilised` is 1/F before Janbu's correction. `straight` is the share of a circle's length that
# follows rock, and `axis_rise` how far its axis of moments lies above its centre.
OUTCOME = record(
    "factor mobilised lambda_ correction entry_x entry_y exit_x exit_y depth lowest"
    " first_stage second_stage third_stage straight axis_rise",
    "status slices kind",
)


class Solver(NamedTuple):
    """How to solve. `lambda_` is fixed unless BOTH equations are solved."""

    equations: int
    lambda_: float
    scan_only: bool
    least_m_alpha: float = LEAST_M_ALPHA


class Settings(NamedTuple):
    """The scalars of an analysis.

    The flags save work. A slope `is_loaded` by anything but weight and earthquake, and
    `is_surcharged` by surcharges or line loads. It `is_plain` if no soil has more to its strength
    than one cohesion and one friction. What a flag rules out stays zero in the slices.
    """

    slices: int
    inclination: int
    is_corrected: bool
    stages: int
    is_loaded: bool
    is_surcharged: bool
    is_plain: bool
    kh: float
    kv: float
    water_unit_weight: float
    crack_depth: float
    crack_water: float
    tolerance: float


class Bounds(NamedTuple):
    """A search's limits."""

    entry_low: float
    entry_high: float
    exit_low: float
    exit_high: float
    lowest_low: float
    lowest_high: float
    min_depth: float


class Materials(NamedTuple):
    """Each zone's strength, and the tables that it refers to."""

    zones: Records
    curves: Records
    rasters: Records
    raster_values: Floats


class Problem(NamedTuple):
    """A slope and a method.

    `side_function` is sampled evenly from entry to exit. `anchorage[stage, bar]` is the pullout
    resistance summed from the start of the bond, sampled evenly along it.
    """

    settings: Settings
    strips: Records
    layers: Records
    materials: Materials
    field: Field
    field_before: Field
    side_function: Floats
    line_loads: Records
    bars: Records
    anchorage: Floats


class Surfaces(NamedTuple):
    """A batch: `points[surface, vertex]` from entry to exit, and centres of moments.

    With a positive radius, a surface is the arc about its centre between its two points.
    """

    points: Floats
    centers: Floats
    radii: Floats


class Workspace(NamedTuple):
    """Scratch space for one thread. After a batch it describes the last surface, in full."""

    pieces: Records
    slices: Records
    probes: Records
    pulls: Records
