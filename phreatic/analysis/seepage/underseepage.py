"""Blanket theory and Sellmeijer's rule for a section's own levee, beside its finite elements."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

import fem
import lem
from lem.ponds import pond_level
from phreatic import design
from phreatic.analysis.workspace import Workspace
from phreatic.errors import AnalysisError, InputError
from phreatic.model.boundaries import water_levels
from phreatic.model.levees import SAND_KEYS, Underseepage
from phreatic.model.model import water_weight
from phreatic.results.calculation import Calculation
from phreatic.results.levees import UnderLevee, UnderseepageResult, WellLine
from phreatic.results.record import Check, judged
from phreatic.section.aquifers import Aquifer, Stratum, aquifer_of

_DIFFERENT = 0.1  # of the finite elements' value
# The limits of Sellmeijer's rule for several layers.
_CONTRAST, _SLENDER = 10, 0.3


@dataclass(frozen=True)
class _Levee:
    """What the hand methods read from a solved section."""

    name: str
    given: Underseepage
    flow: fem.Flow
    ponds: Sequence[lem.Pond]
    wells: dict[str, WellLine]
    work: Workspace

    @cached_property
    def aquifer(self) -> Aquifer:
        return aquifer_of(self.given, self.work.model, self.work.section)

    @cached_property
    def layers(self) -> Stratum:
        """Of the aquifer, under the middle of the levee."""
        return self.aquifer.strata(sum(self.given.toes) / 2)[1]

    @property
    def landward(self) -> int:
        return 1 if self.work.profile.upstream == "left" else -1

    def toe(self, side: int) -> float:
        return self.given.toes[side > 0]

    def water_at(self, x: float) -> float:
        """The level of the ground just landward of x, or of the water that stands on it."""
        section, flow = self.work.section, self.flow
        at = np.array([x + 2 * self.landward * section.tolerance])
        ground = section.ground_level(at)
        head, held = flow.mesh.interpolate(np.stack([flow.head, flow.held]), np.c_[at, ground])
        return float(max(ground[0], (head if held[0] > 0.5 else pond_level(self.ponds, at))[0]))

    def head_over(self, x: float) -> float:
        """Of the river, above the water at x."""
        river = max(water_levels(self.work.boundaries(self.name)), default=-np.inf)
        if river <= (level := self.water_at(x)) + self.work.section.tolerance:
            raise AnalysisError(f"no river stands above the landside's level, {level:g}")
        return river - level

    def blanket(self, side: int) -> dict[str, Any] | None:
        """It ends where a boundary first holds the aquifer's head, or else with the aquifer."""
        mesh, toe = self.flow.mesh, self.toe(side)
        nodes = np.unique(mesh.triangles[np.isin(mesh.zones, self.aquifer.zones)])
        beyond, near = side * (mesh.nodes[nodes, 0] - toe), 4 * self.work.section.tolerance
        openings = beyond[self.flow.held[nodes] & (beyond > -near)]
        length = float(openings.min() if len(openings) else beyond.max())
        if length < near:
            return None
        keys: dict[str, Any] = {"length": length, "end": "open" if len(openings) else "blocked"}
        cover, _ = self.aquifer.strata(toe, side)
        if cover.layers:
            keys |= {"thickness": cover.thickness, "conductivity": cover.vertical}
            if side == self.landward and cover.unit_weight:
                keys["unit_weight"] = cover.unit_weight
        return keys

    def heave(self, excess: float) -> float | None:
        cover, _ = self.aquifer.strata(self.toe(self.landward), self.landward)
        if not (excess > 0 and cover.layers and cover.unit_weight):
            return None
        return (
            max(cover.unit_weight / water_weight(self.work.model) - 1, 0) * cover.thickness / excess
        )


def underseepage(
    name: str,
    flow: fem.Flow,
    ponds: Sequence[lem.Pond],
    wells: dict[str, WellLine],
    work: Workspace,
) -> tuple[UnderseepageResult | None, list[Check], list[str]]:
    """The result, its check and its warnings. Where a method does not apply, the rest stands."""
    if (given := work.model.seepage[name].underseepage) is None:
        return None, [], []
    levee = _Levee(name, given, flow, ponds, wells, work)
    own, theory, rule = _finite_elements(levee), None, None
    working: list[Calculation] = []
    warnings: list[str] = []
    try:
        working.append(found := _blanket_theory(levee))
        toe_head, drawn = (found.values.get(key) for key in ("toe_head", "well_discharge"))
        theory = UnderLevee(
            discharge=found.discharge,
            toe_head=toe_head,
            heave=found.values.get("heave"),
            well_discharge=drawn,
        )
        warnings += _differences(theory, own)
    except (AnalysisError, InputError) as error:
        warnings.append(f"Blanket theory does not apply: {error}")
    try:
        if given.d70:
            working.append(rule := _sellmeijer(levee, warnings))
    except AnalysisError as error:
        warnings.append(f"Sellmeijer's rule does not apply: {error}")
    warnings += (f"{one.title}: {warning}" for one in working for warning in one.warnings)
    result = UnderseepageResult(
        finite_elements=own,
        blanket_theory=theory,
        backward_erosion=rule.factor_of_safety if rule else None,
        critical_head=rule.critical_head if rule else None,
        working=working,
    )
    limit = work.model.criteria.backward_erosion if given.d70 else None
    checks = judged("backward_erosion", result.backward_erosion, ">=", limit, complete=bool(rule))
    return result, checks, warnings


def _finite_elements(levee: _Levee) -> UnderLevee:
    middle, toe, layers = sum(levee.given.toes) / 2, levee.toe(levee.landward), levee.layers
    across = [(middle, layers.top - layers.thickness), (middle, layers.top)]
    cover, under = levee.aquifer.strata(toe, levee.landward)
    excess = fem.probe(levee.flow, (toe, under.top)).head - levee.water_at(toe)
    lines = list(levee.wells.values())
    factors = levee.heave(excess), *(line.midway_heave for line in lines)
    return UnderLevee(
        discharge=levee.landward * fem.flow_across(levee.flow, across),
        toe_head=excess if cover.layers or levee.blanket(levee.landward) else None,
        heave=min((factor for factor in factors if factor is not None), default=None),
        well_discharge=lines[0].well_discharge if len(lines) == 1 else None,
    )


def _blanket_theory(levee: _Levee) -> Calculation:
    model, layers, toe = levee.work.model, levee.layers, levee.toe(levee.landward)
    keys: dict[str, Any] = {
        "head": levee.head_over(toe),
        "base_width": levee.given.toes[1] - levee.given.toes[0],
        "aquifer_thickness": layers.thickness,
        "conductivity": layers.horizontal,
        "anisotropy": layers.vertical / layers.horizontal,
        "riverside": levee.blanket(-levee.landward),
        "landside": levee.blanket(levee.landward),
        "water_unit_weight": float(water_weight(model)),
        "units": model.units,
    }
    if not levee.wells:
        return design.blanket_theory(**keys)
    (label, wells), *others = model.seepage[levee.name].relief_wells.items()
    distance = levee.landward * (wells.x - toe)
    if others or distance < 0 or keys["landside"] is None:
        raise AnalysisError("it takes one line of wells, under the blanket at or beyond the toe")
    tip = layers.top - wells.penetration * layers.thickness
    return design.relief_wells(
        **keys,
        radius=float(wells.radius),
        spacing=float(wells.spacing),
        penetration=min(layers.transmissivity(above=tip) / layers.transmissivity(), 1),
        outlet_height=levee.wells[label].level - levee.water_at(toe),
        distance=distance,
    )


def _differences(theory: UnderLevee, own: UnderLevee) -> list[str]:
    pairs = {"discharge": (theory.discharge, own.discharge)}
    # Near a short screen the theory's head, a mean over the depth, is not that at the top.
    if theory.well_discharge and own.well_discharge:
        pairs["flow of a well"] = theory.well_discharge, own.well_discharge
    elif theory.toe_head and own.toe_head:
        pairs["head at the toe"] = theory.toe_head, own.toe_head
    apart = [
        f"{by_hand:.3g} for the {quantity}, and finite elements {found:.3g}"
        for quantity, (by_hand, found) in pairs.items()
        if abs(by_hand - found) > _DIFFERENT * abs(found)
    ]
    reason = "The theory takes even layers, an impervious levee, no cut-off and one landside level"
    return [f"Blanket theory gives {'; '.join(apart)}. {reason}"] if apart else []


def _sellmeijer(levee: _Levee, warnings: list[str]) -> Calculation:
    given, layers = levee.given, levee.layers
    entry = levee.toe(-levee.landward) if given.entry is None else given.entry
    outlet = levee.toe(levee.landward) if given.exit is None else given.exit
    keys: dict[str, Any] = {key: getattr(given, key) for key in SAND_KEYS}
    if gravity := layers.layers[0].material.specific_gravity:
        keys["specific_gravity"] = gravity
    length, conductivities = abs(outlet - entry), [one.conductivities[0] for one in layers.layers]
    contrast = max(conductivities) / min(conductivities)
    if contrast >= _CONTRAST or (contrast > 1 and layers.thickness >= _SLENDER * length):
        warnings.append(
            "Sellmeijer's rule takes the mean conductivity of layers only if they differ less than "
            f"{_CONTRAST} times, and are thinner than {_SLENDER} of the seepage length"
        )
    return design.sellmeijer(
        head=levee.head_over(outlet),
        seepage_length=length,
        aquifer_thickness=layers.thickness,
        conductivity=layers.horizontal,
        units=levee.work.model.units,
        **keys,
    )
