"""Where a SLOPE/W analysis takes its pore pressures from."""

from collections import Counter
from itertools import pairwise

import numpy as np
import shapely

from phreatic.errors import InputError
from phreatic.exchange.geostudio import settings
from phreatic.exchange.geostudio.hydraulics import material_label
from phreatic.exchange.geostudio.nodes import Keys, Node, rounded
from phreatic.exchange.geostudio.project import Analysis, step_of
from phreatic.exchange.geostudio.regions import zone_name
from phreatic.exchange.geostudio.spatial import pressure_function
from phreatic.section.section import Section

_OWN_OPTIONS = ("", "None", "PiezoSurface", "PiezoSurfaceBbar", "Ru", "Bbar", "3DFunction")
_SURFACES = "PiezometricSurfaces/*"


def seepage_source(analysis: Analysis) -> Analysis | None:
    """The analysis that gives the pore pressures, if one does."""
    info = analysis.water.child("ResultInputInfo")
    return None if info.text("Option") in _OWN_OPTIONS else analysis.source(info)


def water_keys(analysis: Analysis, section: Section, soils: dict[str, Keys]) -> Keys:
    """The analysis's keys for water. `soils`, by material ID, gain those that are their own."""
    info = analysis.water.child("ResultInputInfo")
    option, keys = info.text("Option"), {}
    soils = {key: soil for key, soil in soils.items() if soil.get("strength") != "impenetrable"}
    if analysis.stability.flag("Control/IsRapidDrawdown"):
        if option != "PiezoSurface":
            raise InputError("its staged drawdown does not use two piezometric lines")
        return _staged_drawdown(analysis, section, soils)
    if source := seepage_source(analysis):
        return {"water": {"seepage": source.key, "ponds": "pressure", **_time(analysis, source)}}
    if option == "3DFunction":
        return {"water": {"points": _readings(info, analysis, section), "ponds": "pressure"}}
    if option.startswith("PiezoSurface"):
        keys = _piezometric(analysis, section, soils)
    if option == "Ru":
        for identity, entry in _coefficients(analysis, "Ru", soils).items():
            soils[identity]["ru"] = entry.number("Function", 0.0)
    if option.endswith("Bbar"):
        for identity, entry in _coefficients(analysis, "BBar", soils).items():
            soils[identity]["b_bar"] = entry.number("Function", 0.0)
            soils[identity]["adds_weight"] = entry.flag("IsIncluded")
        if all(any(soil.get(key) for soil in soils.values()) for key in ("b_bar", "adds_weight")):
            keys["end_of_construction"] = True
    return keys


def _time(analysis: Analysis, source: Analysis) -> Keys:
    step = step_of(analysis.water.child("ResultInputInfo"))
    if not source.is_transient or step in ("", "(all)"):
        return {}
    if step != "(last)" or not source.times:
        one = f"it uses step {step} of {source.name!r}; choose all steps or the last"
        analysis.findings.omit(one, "it is solved at every step")
        return {}
    return {"time": rounded(source.times[-1] - source.start, 12)}


def _readings(info: Node, analysis: Analysis, section: Section) -> list[list[float]]:
    """Rows of x, y and pore pressure, for a thin-plate spline: that is what kriging gives."""
    function = pressure_function(info, analysis)
    points = function.points
    if function.constant is not None:
        left, bottom, right, top = section.whole.bounds
        corners = [(left, bottom), (right, bottom), (left, top)]
        points = np.column_stack([corners, [function.constant] * 3])
    elif function.is_linear or np.isfinite(function.limits).any():
        points = function.on_grid(section.whole.bounds, most=41).reshape(-1, 3)
        analysis.findings.note(f"{function.label} became a grid of pore pressures")
    weight = analysis.water_weight
    return [[rounded(x, 12), rounded(y, 12), rounded(head * weight)] for x, y, head in points]


def _uses(analysis: Analysis, what: str, soils: dict[str, Keys]) -> dict[str, Node]:
    """By ID, the materials' rows in a list such as MaterialUsesPiezs."""
    uses = analysis.stability.each(f"MaterialUses{what}/*")
    for use in uses:
        analysis.findings.check(use, settings.USE, f"its MaterialUses{what}")
    return {use.text("ID"): use for use in uses if use.text("ID") in soils}


def _coefficients(analysis: Analysis, name: str, soils: dict[str, Keys]) -> dict[str, Node]:
    uses = _uses(analysis, f"{name}Params", soils)
    entries = {identity: use.child("Entry") for identity, use in uses.items()}
    for entry in entries.values():
        analysis.findings.check(entry, settings.COEFFICIENT, f"its {name}")
    return entries


def _surfaces(analysis: Analysis, soils: dict[str, Keys]) -> dict[str, Node]:
    """The piezometric surface of each material that has one."""
    return {
        identity: analysis.stability.where(_SURFACES, "ID", use.text("UsesID"))
        for identity, use in _uses(analysis, "Piezs", soils).items()
        if use.text("UsesID") not in ("", "0")
    }


def _line(surface: Node, analysis: Analysis, section: Section) -> np.ndarray:
    analysis.findings.check(surface, settings.PIEZOMETRIC_LINE, _label(surface))
    line = analysis.data_line(surface)
    left, _, right, _ = section.whole.bounds
    if line[0, 0] > left + section.tolerance or line[-1, 0] < right - section.tolerance:
        analysis.findings.note(f"{_label(surface)} is continued level to the ends of the section")
    return line


def _label(surface: Node) -> str:
    return f"piezometric line {surface.text('ID')}"


def _piezometric(analysis: Analysis, section: Section, soils: dict[str, Keys]) -> Keys:
    """One line is the analysis's, and only that ponds. Materials keep the others as their own."""
    surfaces = _surfaces(analysis, soils)
    if not surfaces:
        if analysis.stability.each(f"{_SURFACES}/DataPoints/*"):
            analysis.findings.omit("none of its materials uses its piezometric line", "it is dry")
        return {}
    lines = {surface: _line(surface, analysis, section) for surface in surfaces.values()}
    ponding, buried = [], []
    for surface, _ in Counter(surfaces.values()).most_common():
        flooded = _flooded(lines[surface], analysis, section)
        own = {identity for identity in flooded if surfaces.get(identity) == surface}
        foreign = (flooded & soils.keys()) - own
        above = f"{_label(surface)} stands above ground of a material that does not use it"
        if not flooded:
            buried.append(surface)
        elif foreign and not own:
            analysis.findings.note(f"{above}; it is taken as artesian, and ponds no water")
        else:
            ponding.append(surface)
            if foreign:
                analysis.findings.note(f"{above}; water ponds there too")
    if len(ponding) > 1:
        several = "more than one of its piezometric lines stands above the ground"
        analysis.findings.omit(several, f"only {_label(ponding[0])} ponds water")
    main = next(iter(ponding + buried), None)
    left, bottom, right, _ = section.whole.bounds
    for identity, soil in soils.items():
        used = surfaces.get(identity)
        if used is None:  # dry: its line is under the section, and its suction is capped at 0
            name = material_label(analysis.project.find("Materials/Material", identity))
            analysis.findings.note(f"{name} uses no piezometric line, so it is dry")
            soil["piezometric_line"] = [[left, bottom], [right, bottom]]
        elif used != main:
            soil["piezometric_line"] = lines[used].tolist()
            if _is_corrected(analysis) and np.ptp(lines[used][:, 1]):
                second = f"its phreatic correction applies to a second line, {used.text('ID')}"
                analysis.findings.omit(second, "that line is not corrected")
        _cap_suction(soil, used)
    return {} if main is None else {"water": _water(lines[main], analysis)}


def _is_corrected(analysis: Analysis) -> bool:
    return analysis.stability.flag("Control/IsPiezPhreatic")


def _water(line: np.ndarray, analysis: Analysis) -> Keys:
    correction = {"phreatic_correction": True} if _is_corrected(analysis) else {}
    return {"line": line.tolist(), **correction}


def _cap_suction(soil: Keys, surface: Node | None) -> None:
    if "suction_friction_angle" not in soil and "suction_from_retention" not in soil:
        return
    if surface is None:
        soil["max_suction"] = 0.0
    elif surface.flag("CapSuction"):
        soil["max_suction"] = surface.number("MaxSuction", 0.0)


def _flooded(line: np.ndarray, analysis: Analysis, section: Section) -> set[str]:
    """The IDs of the materials at the ground, where a line stands above it."""
    identities = {zone_name(region): node.text("ID") for region, node in analysis.materials.items()}
    stops = np.r_[line[:, 0], section.ground[:, 0]].clip(*section.ground[[0, -1], 0])
    zones, flooded = shapely.STRtree(section.shapes), set()
    for left, right in pairwise(np.unique(stops)):
        x = left + (right - left) * np.array([1e-9, 0.5, 1 - 1e-9])  # clear of vertical faces
        ground = section.ground_level(x)
        if (np.interp(x, *line.T) > ground + section.tolerance).any():
            zone = zones.nearest(shapely.Point(x[1], ground[1]))
            flooded.add(identities[section.outlines[zone].name])
    return flooded


def _staged_drawdown(analysis: Analysis, section: Section, soils: dict[str, Keys]) -> Keys:
    """The higher of the two lines is the water before the drawdown."""
    surfaces, used = analysis.stability.each(_SURFACES), _surfaces(analysis, soils)
    if len(surfaces) != 2 or len(used) < len(soils):
        raise InputError("its staged drawdown does not have two lines for all its materials")
    lines = [_line(surface, analysis, section) for surface in surfaces]
    x = np.concatenate(lines)[:, 0]
    after, before = sorted(lines, key=lambda line: np.interp(x, *line.T).sum())
    for identity, soil in soils.items():
        _cap_suction(soil, used[identity])
        material = analysis.project.find("Materials/Material", identity)
        given = material.child("StressStrain")
        cohesion, angle = given.number("DrawdownCohesion", 0.0), given.number("DrawdownPhi", 0.0)
        if (cohesion or angle) and soil.get("strength") not in (None, "undrained", "shansep"):
            other = f"{material_label(material)} has a drawdown strength, and is not Mohr-Coulomb"
            analysis.findings.omit(other, "it drains")
        if (cohesion or angle) and "strength" not in soil:
            soil["undrained_envelope"] = {
                "type": "r",
                "cohesion": cohesion,
                "friction_angle": angle,
            }
    return {"water": _water(after, analysis), "drawdown": {"before": _water(before, analysis)}}
