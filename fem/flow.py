"""The result of a seepage analysis at one time."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from fem.budget import Budget
from fem.newton import Iteration
from fem.soil import Soil
from fem.triangles import gradients, widths
from meshing import Mesh
from meshing.mesh import Floats, Mask


@dataclass(frozen=True, eq=False)
class Flow:
    """Heads and flows, in the caller's coordinates and units.

    Flows are per unit width, or those of the whole circle if it is `axisymmetric`.
    """

    mesh: Mesh
    """The nodes that were given. In anisotropic zones other triangles may join them."""
    soils: tuple[Soil, ...]
    """As solved: all saturated-only in a confined analysis."""
    time: float | None
    """None for steady flow."""
    pressure_head: Floats
    """(n,), zero on the phreatic line and negative above it.

    A sharp-surface soil holds no suction. Its negative values only place the line: they are about
    minus the distance from it, and the true pressure there is zero.
    """
    saturation: Floats
    """(n,) effective saturation."""
    velocity: Floats
    """(m, 2) Darcy velocity."""
    inflow: Floats
    """(n,) flow into the soil from outside, negative where water leaves."""
    boundary_flows: tuple[float, ...]
    """The net flow into the soil through each boundary, in the order given."""
    discharge: float
    """All the flow into the section."""
    outflow: float
    """All the flow out of the section."""
    mass_balance_error: float
    """Water unaccounted for over water passed; in a transient, since time 0."""
    history: tuple[Iteration, ...]
    """Of the steady solution, or of the last step in time."""
    warnings: tuple[str, ...]
    """Doubts about the answer that the user must see."""
    held: Mask
    """(n,) where a boundary sets the head."""
    clashes: Mask
    """(n,) where two different heads meet."""
    open_sides: Mask
    """(3m,) the `mesh.sides` along which a boundary sets the head, or would if water came."""
    seeping: Mask
    """(n,) where water leaves through a seepage face."""
    unknowns: Floats
    """(n,) the solver's own pressure heads, from which a transient analysis can go on."""
    initial_saturation: Floats | None = None
    """(n,) at time 0 of a transient analysis."""
    budget: Budget = field(default_factory=Budget)
    axisymmetric: bool = False
    """x is the radius."""
    supplied: Mask | bool = True
    """(n,) where the soil brings a node water, which is more than releasing what is stored."""

    @cached_property
    def leaving(self) -> Mask:
        """(n,) where water comes through the soil to a boundary that sets the head, and leaves."""
        return self.held & (self.inflow < 0) & self.supplied

    @cached_property
    def triangle_widths(self) -> Floats:
        """(m,) each triangle's extent out of the plane."""
        return widths(self.mesh.nodes, self.axisymmetric)[self.mesh.triangles].mean(axis=1)

    @cached_property
    def head(self) -> Floats:
        """(n,) total head."""
        return self.pressure_head + self.mesh.nodes[:, 1]

    @cached_property
    def sharp(self) -> Mask:
        """(m,) the triangles of sharp-surface soils."""
        return np.array([soil.sharp for soil in self.soils])[self.mesh.zones]

    @cached_property
    def dry(self) -> Mask:
        """(m,) the triangles that lie wholly above a sharp surface."""
        return self.sharp & (self.pressure_head[self.mesh.triangles] < 0).all(axis=1)

    @cached_property
    def gradient(self) -> Floats:
        """(m, 2) gradient of total head, which points upstream. Zero in `dry` triangles."""
        return gradients(self.mesh, self.head) * ~self.dry[:, None]

    @cached_property
    def walls(self) -> Mask:
        """(3m,) the `mesh.sides` of the outline and of barriers that no water crosses."""
        crossed = ((self.inflow != 0) | self.held)[self.mesh.sides].all(axis=1)
        return (self.mesh.twins < 0) & ~crossed

    @property
    def iterations(self) -> int:
        """The number of linear solutions, counting the first guess."""
        return len(self.history)
