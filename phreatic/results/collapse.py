"""What limit analysis and strength reduction add to a stability result."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from phreatic.results.record import Point, Record

if TYPE_CHECKING:
    import lem
    from phreatic.model.model import Model
    from phreatic.section.section import Section

Floats = NDArray[np.float64]


def format_bounds(lower: float, upper: float) -> str:
    """Rounded outward, so that they are still bounds."""
    return f"{math.floor(1000 * lower) / 1000:.3f} to {math.ceil(1000 * upper) / 1000:.3f}"


@dataclass(frozen=True, eq=False)
class CollapseField:
    """The solution on six-node triangles, as arrays in the model's units.

    Stresses are positive in compression. They jump from one triangle to the next, so each triangle
    has its own values at its three corners.
    """

    nodes: Floats
    """(n, 2) coordinates."""
    triangles: NDArray[np.intp]
    """(m, 6) corners anticlockwise, and then the middles of the edges that follow them."""
    materials: NDArray[np.str_]
    """(m,) each triangle's material."""
    velocity: Floats
    """(n, 2) the mechanism. Only its shape has a meaning, so the greatest speed is 1."""
    shear_rate: Floats
    """(m,) the mechanism's greatest engineering shear strain rate."""
    stress: Floats
    """(m, 3, 3) σ′x, σ′y and τxy at collapse. Those of limit analysis prove the lower bound."""
    pore_pressure: Floats
    """(m, 3) never negative, since suction acts through the cohesion."""
    displacement: Floats | None = None
    """(n, 2) under the working load, from a weightless state. Only strength reduction has this
    and the next two, and only if the section stands at its full strength."""
    working_stress: Floats | None = None
    """(m, 3, 3) σ′x, σ′y and τxy under the working load."""
    mobilised: Floats | None = None
    """(m,) the share of the shear strength that the working load uses."""


@dataclass(frozen=True, eq=False)
class Collapse:
    """What stands behind a load case that finite elements solved."""

    name: str
    model: "Model"
    section: "Section"
    slope: "lem.Slope"
    field: CollapseField


class MeshBounds(Record):
    """The bounds on one mesh. Those of the last are proved, and the others are estimates."""

    elements: int
    """How many triangles it has."""
    lower_bound: float
    """On the factor of safety."""
    upper_bound: float
    """On the factor of safety."""


class ReductionStep(Record):
    """One state of equilibrium in a strength reduction."""

    factor: float
    """It divides the strengths."""
    displacement: float
    """The greatest in the section, from a weightless state, in m."""


class Deformation(Record):
    """The values that strength reduction took for one material."""

    young_modulus: float
    """In kPa."""
    poisson_ratio: float
    """Of the soil's skeleton."""
    dilation_angle: float
    """In degrees."""


class OtherMethod(Record):
    """The same load case by another method in the same run."""

    name: str
    """Of its result."""
    method: str
    """Its method."""
    factor_of_safety: float
    """Its factor of safety."""
    position: Literal["below", "within", "above"] | None
    """Where that lies against the bounds, or None beside a strength reduction."""
    points: list[Point] = Field(repr=False)
    """Its slip surface, in m."""


class FiniteElementSummary(Record):
    """How limit analysis or strength reduction reached its answer."""

    elements: int
    """How many triangles the last mesh has."""
    flow: Literal["associated", "davis", "non-associated"]
    """The soil dilates at its friction angle, does so with Davis's reduced strengths, or dilates
    at its own `dilation_angle`."""
    meshes: list[MeshBounds] = Field(default_factory=list)
    """Of limit analysis: each mesh in turn."""
    curve: list[ReductionStep] = Field(default_factory=list, repr=False)
    """Of strength reduction: each step in turn."""
    materials: dict[str, Deformation] = Field(default_factory=dict)
    """Of strength reduction: each material's values, with any defaults."""
    working_displacement: float | None = None
    """Of strength reduction: the greatest displacement at full strength, in m. None if the section
    does not stand at its full strength."""
    skin_cohesion: float = 0.0
    """The cohesion that was added at the ground to reach `search.min_depth`, in kPa."""
    weak_spots: list[Point] = Field(default_factory=list)
    """Places, in m, where soil that the mesh is too coarse for may have a lower factor."""
    other_methods: list[OtherMethod] = Field(default_factory=list)
    """The results of the same load case by other methods."""
