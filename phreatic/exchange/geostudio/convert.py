"""Carry a project's analyses over one by one, leaving out those whose answer would change."""

from dataclasses import dataclass

import shapely

from phreatic.errors import InputError
from phreatic.exchange.geostudio.loads import load_tables
from phreatic.exchange.geostudio.materials import hydraulic_keys, mechanical_keys
from phreatic.exchange.geostudio.nodes import Node, Point
from phreatic.exchange.geostudio.parts import Part, Soil, grouped, model_of
from phreatic.exchange.geostudio.project import Analysis, Project
from phreatic.exchange.geostudio.seepage import seepage_keys, starting_analysis, zone_name
from phreatic.exchange.geostudio.stability import stability_keys
from phreatic.exchange.geostudio.water import seepage_source
from phreatic.model.model import Model
from phreatic.section.section import Section, section_of

_MODELS = {"SEEP/W": "SeepModel", "SLOPE/W": "SlopeModel"}
_LIBRARIES = {
    "materials": "Materials/Material",
    "boundary conditions": "BCs/BC[@Hydraulic]",
    "reinforcement": "Reinforcements/Reinforcement",
}
_LONGEST_CHAIN = 100


@dataclass(frozen=True)
class Conversion:
    """The model of a project."""

    model: Model
    alone: dict[Analysis, Model]
    """For each imported analysis, a model of it and those that it rests on."""
    notes: list[str]
    left_out: dict[str, str]


def convert(project: Project) -> Conversion:
    """Raises `InputError` if no analysis can be carried over."""
    parts: dict[Analysis, Part] = {}
    alone, left_out = {}, {}
    for analysis in project.analyses:
        try:
            alone[analysis] = model_of([_part(analysis, parts, ())], project)
        except InputError as error:
            left_out[analysis.name] = "; ".join(map(str, error.problems))
    if not alone:
        reasons = (f"{name}: {reason}" for name, reason in left_out.items())
        raise InputError("has no analysis that can be imported", *reasons)
    notes = [f"{one.name}: {note}" for one in alone for note in dict.fromkeys(one.notes)]
    model = model_of(grouped([parts[analysis] for analysis in alone]), project)
    return Conversion(model, alone, [*notes, *_not_carried_over(project, list(alone))], left_out)


def _part(analysis: Analysis, done: dict[Analysis, Part], children: tuple[Analysis, ...]) -> Part:
    """An analysis together with those that it rests on."""
    if analysis in done:
        return done[analysis]
    if analysis in children or len(children) > _LONGEST_CHAIN:
        raise InputError("its chain of parents has no end")
    if analysis.kind not in _MODELS:
        raise InputError(f"it is a {analysis.kind or 'nameless'} analysis")
    analysis.check_understood()
    source = (starting_analysis if analysis.kind == "SEEP/W" else seepage_source)(analysis)
    part = _own_part(analysis)
    if source:
        try:
            parent = _part(source, done, (*children, analysis))
            model_of([parent], analysis.project)
        except InputError:
            raise InputError(f"it rests on {source.name!r}, which is left out") from None
        if source.kind != "SEEP/W":
            raise InputError(f"its pore pressures come from {source.name!r}, which is not SEEP/W")
        if conflict := parent.conflict(part):
            raise InputError(f"it differs in its {conflict} from {source.name!r}, its water")
        part = parent.joined(part)
    done[analysis] = part
    return part


def _own_part(analysis: Analysis) -> Part:
    """A region whose material has no model for this kind of analysis takes no part in it."""
    active = {
        region: material
        for region, material in analysis.materials.items()
        if material.text(_MODELS[analysis.kind]) not in ("", "None")
    }
    if not active:
        raise InputError("no region has a material")
    regions = (region.text("ID") for region in analysis.geometry.each("Regions/Region"))
    if idle := ", ".join(region for region in regions if region not in active):
        analysis.notes.append(f"regions with no material model for it are not imported: {idle}")
    polygons = {region: analysis.polygon(region) for region in active}
    section, weight = _section(polygons), analysis.water_weight
    if analysis.kind == "SEEP/W":
        soils = {r: Soil(_name(m), hydraulic_keys(m, analysis)) for r, m in active.items()}
        seepage = {analysis.key: seepage_keys(analysis, section)}
        return Part(weight, polygons, hydraulic=soils, seepage=seepage)
    keys = {
        material.text("ID"): mechanical_keys(material, analysis, _top(material, active, section))
        for material in dict.fromkeys(active.values())
    }
    stability = {analysis.key: stability_keys(analysis, section, keys)}
    soils = {region: Soil(_name(m), keys[m.text("ID")]) for region, m in active.items()}
    loads = load_tables(analysis, section)
    return Part(weight, polygons, mechanical=soils, loads=loads, stability=stability)


def _section(polygons: dict[str, list[Point]]) -> Section:
    zones = [{"name": zone_name(r), "material": "", "polygon": p} for r, p in polygons.items()]
    tables: dict = {"materials": {"": {}}, "zones": zones}
    return section_of(Model(**tables))


def _top(material: Node, active: dict[str, Node], section: Section) -> float | None:
    """The elevation of the top of a material's regions, if it is level all the way across."""
    regions = [section.area_named(zone_name(r)) for r, one in active.items() if one == material]
    layer = shapely.union_all(regions)
    top: float = layer.bounds[3]
    for piece in shapely.get_parts(layer):
        left, _, right, _ = piece.bounds
        level = shapely.LineString([(left, top), (right, top)])
        if not piece.buffer(section.tolerance).covers(level):
            return None
    return top


def _name(material: Node) -> str:
    return material.text("Name") or f"material {material.text('ID')}"


def _not_carried_over(project: Project, analyses: list[Analysis]) -> list[str]:
    """What the file defines and no imported analysis uses."""
    used: dict[str, set[str]] = {kind: set() for kind in _LIBRARIES}
    for analysis in analyses:
        conditions = analysis.context.each("GeometryUsesHydraulicBCs/GeometryUsesHydraulicBC")
        bars = analysis.stability.each("ReinforcementLines/ReinforcementLine")
        used["materials"].update(node.text("ID") for node in analysis.materials.values())
        used["boundary conditions"].update(node.text("Entry") for node in conditions)
        used["reinforcement"].update(node.text("Reinforcement") for node in bars)
    notes = []
    for kind, path in _LIBRARIES.items():
        idle = (node for node in project.root.each(path) if node.text("ID") not in used[kind])
        if names := ", ".join(repr(node.text("Name")) for node in idle):
            notes.append(f"unused {kind}, not imported: {names}")
    seeping = [soil for one in analyses if one.kind == "SEEP/W" for soil in one.materials.values()]
    if seeping:
        notes.append("SEEP/W's mesh and time steps are not imported; phreatic chooses its own")
    if any(material.text("SeepModel") == "SatUnsat" for material in seeping):
        notes.append("the points of hydraulic functions are joined by monotone cubics")
    return notes
