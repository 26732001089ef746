"""Limit-equilibrium slope stability.

The names that it exports keep working in every release, and its modules are internal.
Units are any consistent set, angles are in degrees, x runs right and y up. Input that makes no
sense raises ValueError; an analysis with no admissible factor raises StabilityError.

    solve(slope, method, surface, direction=None) -> Solution
    search(slope, method, spec, direction=None, workers=1) -> SearchResult
    evaluate(slope, method, centers, radii, direction=None, workers=1) -> Trials
    lambda_curves(slope, method, surface, direction=None, lambdas=None) -> LambdaCurves
    yield_coefficient(slope, method, surfaces, direction=None, workers=1, start=None) -> YieldResult
    solve_table(method, *, width, weight, base_angle, cohesion, friction_angle,
                base_length=None, pore_pressure=0, kh=0) -> TableSolution
    is_compiled(tables=False) -> bool
"""

from lem.given_surfaces import evaluate, lambda_curves, solve
from lem.kernels.status import REASONS
from lem.loads import Crack, InterfaceFriction, LineLoad, Reinforcement, Surcharge
from lem.methods import METHODS, Method, MethodName
from lem.piles import Piles
from lem.ponds import Pond
from lem.readiness import is_compiled
from lem.results import (
    Force,
    LambdaCurves,
    PileForce,
    ReinforcementForce,
    SearchResult,
    Slices,
    Solution,
    StabilityError,
    TableSolution,
    Trials,
    YieldResult,
)
from lem.searching.search import search
from lem.searching.specs import (
    BlockSearch,
    CircularSearch,
    EntryExitSearch,
    GridSearch,
    Limits,
    NoncircularSearch,
    SearchSpec,
)
from lem.section import Section
from lem.slope import InstantDrawdown, Slope, ThreeStageDrawdown
from lem.soils import (
    Anisotropic,
    Impenetrable,
    MohrCoulomb,
    Raster,
    Shansep,
    ShearNormal,
    Soil,
    Strength,
    SuctionAngle,
    SuctionCurve,
    Undrained,
    UndrainedEnvelope,
)
from lem.surfaces import Circle, Direction, Polyline, Surface
from lem.table import solve_table
from lem.water import PiezometricLine, PressureField, Water
from lem.yield_acceleration import yield_coefficient

__all__ = [
    "METHODS",
    "REASONS",
    "Anisotropic",
    "BlockSearch",
    "Circle",
    "CircularSearch",
    "Crack",
    "Direction",
    "EntryExitSearch",
    "Force",
    "GridSearch",
    "Impenetrable",
    "InstantDrawdown",
    "InterfaceFriction",
    "LambdaCurves",
    "Limits",
    "LineLoad",
    "Method",
    "MethodName",
    "MohrCoulomb",
    "NoncircularSearch",
    "PiezometricLine",
    "PileForce",
    "Piles",
    "Polyline",
    "Pond",
    "PressureField",
    "Raster",
    "Reinforcement",
    "ReinforcementForce",
    "SearchResult",
    "SearchSpec",
    "Section",
    "Shansep",
    "ShearNormal",
    "Slices",
    "Slope",
    "Soil",
    "Solution",
    "StabilityError",
    "Strength",
    "SuctionAngle",
    "SuctionCurve",
    "Surcharge",
    "Surface",
    "TableSolution",
    "ThreeStageDrawdown",
    "Trials",
    "Undrained",
    "UndrainedEnvelope",
    "Water",
    "YieldResult",
    "evaluate",
    "is_compiled",
    "lambda_curves",
    "search",
    "solve",
    "solve_table",
    "yield_coefficient",
]
