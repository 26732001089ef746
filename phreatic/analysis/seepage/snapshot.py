"""A flow at one time, as a result reads it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

import fem
from fem.moisture import moisture, moisture_at
from meshing.mesh import Floats, Indices
from phreatic.analysis.seepage.warnings import Ponds
from phreatic.errors import InputError
from phreatic.model.model import Model, water_weight
from phreatic.results.seepage import Field, Probe
from phreatic.section.section import Section


@dataclass(frozen=True, eq=False)
class Snapshot:
    """The engine's own flow, which backs a result's arrays and figures."""

    name: str
    model: Model
    section: Section
    flow: fem.Flow
    ponds: Ponds = ()
    """The pools, if any may lie on sealed ground."""

    @cached_property
    def field(self) -> Field:
        flow, mesh = self.flow, self.flow.mesh
        holds_suction = np.zeros(len(mesh.nodes), dtype=bool)
        holds_suction[mesh.triangles[~flow.sharp]] = True
        pressure_head = np.where(holds_suction, flow.pressure_head, flow.pressure_head.clip(0))
        water_content, saturation = moisture(flow)
        return Field(
            nodes=mesh.nodes.copy(),
            triangles=mesh.triangles.copy(),
            materials=np.array(self.section.materials)[mesh.zones],
            head=pressure_head + mesh.nodes[:, 1],
            pore_pressure=pressure_head * water_weight(self.model),
            gradient=flow.gradient.copy(),
            velocity=flow.velocity.copy(),
            water_content=water_content,
            saturation=saturation,
        )

    def moisture(self, triangles: Indices, pressure_head: Floats) -> Floats:
        """(2, k) water content and saturation at points in these triangles."""
        return moisture_at(self.flow, triangles, pressure_head)

    def probe(self, point: tuple[float, float]) -> Probe:
        try:
            found = fem.probe(self.flow, point)
        except fem.SeepageError as error:
            raise InputError(str(error)) from None
        return Probe(
            head=found.head,
            pressure_head=found.pressure_head,
            pore_pressure=found.pressure_head * water_weight(self.model),
            gradient=found.gradient,
            water_content=found.water_content,
            saturation=found.saturation,
        )
