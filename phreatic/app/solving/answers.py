"""Results as plain values that the page can show and draw."""

from collections.abc import Callable
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray

import lem
from lem.columns import ponds_of
from lem.ponds import pond_level
from phreatic.app.reading import Case
from phreatic.app.solving.contours import contours_of, rounded
from phreatic.model.model import water_weight
from phreatic.results.formats import format_time
from phreatic.results.results import Results
from phreatic.results.seepage import SeepageState
from phreatic.results.stability import Mechanism, StabilityResult
from phreatic.results.summary import all_warnings, summary
from phreatic.section.section import Section
from phreatic.units import FORCE_PER_WIDTH, LENGTH, STRESS

Floats = NDArray[np.float64]

_POND_POINTS = 300
_OF_A_SLICE = {
    "base_angle": None, "base_length": LENGTH, "pore_pressure": STRESS, "cohesion": STRESS,
    "friction_angle": None, "shear_strength": FORCE_PER_WIDTH,
}  # fmt: skip


def table_of(results: Results, case: Case | None = None) -> dict[str, Any]:
    """The summary's rows, those of `case` first, and the analyses' own warnings."""
    rows = [
        {"variant": row.variant, "case": f"{row.kind}.{row.analysis}", "name": row.analysis}
        | {key: getattr(row, key) for key in ("title", "text", "criterion", "verdict", "note")}
        for row in summary(results)
    ]
    rows.sort(key=lambda row: not case or row["case"] != case.id)
    found = all_warnings(results).items()
    return {
        "rows": rows,
        "warnings": [f"{paths[0]}: {text}" if paths else text for text, paths in found],
    }


def states_of(results: Results, name: str) -> list[SeepageState]:
    """The flow at each time, or none if the analysis failed or is not there."""
    if name not in results.seepage:
        return []
    return results.seepage[name].steps or [results.seepage[name]]


def seepage_of(results: Results, name: str, step: int | None) -> dict[str, Any]:
    """The flow at one step of its times: by default the last."""
    if not (states := states_of(results, name)):
        return {}
    step = len(states) - 1 if step is None else min(step, len(states) - 1)
    state = states[step]
    field, shot = state.field, state._details()
    flow = shot.flow

    def level(points: Floats) -> Floats:
        held, head = flow.mesh.interpolate(np.stack([flow.held, flow.head]), points)
        return np.where(held > 0.99, head, pond_level(shot.ponds, points[:, 0]))

    flows = tuple(one._details().flow for one in states)
    return {
        "field": {
            "nodes": rounded(field.nodes.ravel()),
            "triangles": field.triangles.ravel().tolist(),
            "head": rounded(field.head),
            "pressure": rounded(field.pore_pressure),
            **contours_of(flows, step, water_weight(shot.model)),
        },
        "water": [rounded(line) for line in state.phreatic_lines],
        "pond": _pond(shot.section, level),
        "times": [format_time(one.time) for one in states if one.time is not None],
        "step": step,
    }


def slope_of(result: StabilityResult) -> dict[str, Any]:
    """`others` are the deep slide and that along a weak layer, where they are not the minimum."""
    mechanism, weak = result._details(), result.search and result.search.weak_layer
    others = (one.surface for one in (result.deep, weak) if one and one.surface != result.surface)
    ponds, water = ponds_of(mechanism.slope, result.direction), mechanism.slope.water
    slide = {
        "factor": result.factor_of_safety,
        "method": result.method,
        "points": rounded(result.surface.points),
        "others": [rounded(surface.points) for surface in others],
        "slices": _slices(mechanism) if isinstance(mechanism, Mechanism) else [],
    }
    lines = {"water": [rounded(water.points)]} if isinstance(water, lem.PiezometricLine) else {}
    pond = _pond(mechanism.section, lambda at: pond_level(ponds, at[:, 0]))
    return {"slide": slide, "pond": pond, **lines}


def _slices(mechanism: Mechanism) -> list[dict[str, Any]]:
    slices, system = mechanism.solution.slices, mechanism.model.units
    x = np.column_stack([slices.left, slices.right, slices.right, slices.left])
    y = np.column_stack([slices.base_left, slices.base_right, slices.top_right, slices.top_left])
    return [
        {
            "corners": rounded(np.column_stack([x[i], y[i]])),
            "material": mechanism.section.materials[slices.zone[i]],
            "values": [
                [key.replace("_", " "), getattr(slices, key)[i], kind.unit(system) if kind else "°"]
                for key, kind in _OF_A_SLICE.items()
                if np.isfinite(getattr(slices, key)[i])
            ],
            "forces": [
                {"name": name, "at": [f.x[i], f.y[i]], "vector": [f.horizontal[i], f.vertical[i]]}
                for name, f in slices.forces.items()
                if f.horizontal[i] or f.vertical[i]
            ],
        }
        for i in range(len(slices))
    ]


def _pond(section: Section, level_at: Callable[[Floats], Floats]) -> list[Any]:
    """One outline, which has no thickness where the ground is dry."""
    step = np.ptp(section.ground[:, 0]) / _POND_POINTS
    ground = shapely.get_coordinates(shapely.LineString(section.ground).segmentize(step))
    top = np.column_stack([ground[:, 0], np.fmax(level_at(ground), ground[:, 1])])
    return rounded(np.vstack([ground, top[::-1]]))
