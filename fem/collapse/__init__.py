"""Collapse of a plane-strain section by finite elements. Internal: the public API is `phreatic`.

`limit_analysis` and `yield_bounds` give `Bounds`, and `strength_reduction` a `Reduction`. Each
takes a `Problem`, and raises `CollapseError` if there is no answer.
"""

from fem.collapse.adaptivity import TOLERANCE, Options
from fem.collapse.bounds import limit_analysis, yield_bounds
from fem.collapse.problem import (
    CollapseError,
    Inclusion,
    NoCollapse,
    Problem,
    Properties,
    Soil,
    Traction,
)
from fem.collapse.reduction import strength_reduction
from fem.collapse.results import Bounds, Reduction

__all__ = [
    "TOLERANCE",
    "Bounds",
    "CollapseError",
    "Inclusion",
    "NoCollapse",
    "Options",
    "Problem",
    "Properties",
    "Reduction",
    "Soil",
    "Traction",
    "limit_analysis",
    "strength_reduction",
    "yield_bounds",
]
