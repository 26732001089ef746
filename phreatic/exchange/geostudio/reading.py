"""Read one analysis as a part of a model, and gather all that blocks it."""

from dataclasses import dataclass

import shapely

from phreatic.errors import InputError
from phreatic.exchange.geostudio import settings
from phreatic.exchange.geostudio.factors import apply_factors
from phreatic.exchange.geostudio.hydraulics import hydraulic_keys, material_label
from phreatic.exchange.geostudio.loads import load_tables
from phreatic.exchange.geostudio.materials import mechanical_keys
from phreatic.exchange.geostudio.nodes import Keys, Node, Point
from phreatic.exchange.geostudio.parts import Part, Soil, model_of
from phreatic.exchange.geostudio.project import Analysis
from phreatic.exchange.geostudio.regions import (
    MODELS,
    active_materials,
    central_angle,
    check_openings,
    polygons_of,
    section_from,
    without_dry_bedrock,
    zone_name,
)
from phreatic.exchange.geostudio.seepage import seepage_keys, starting_analysis
from phreatic.exchange.geostudio.stability import stability_tables
from phreatic.exchange.geostudio.water import seepage_source
from phreatic.model.model import Model
from phreatic.section.section import Section

_LONGEST_CHAIN = 100


@dataclass(frozen=True)
class Reading:
    """An analysis together with those that it rests on. With obstacles it has no part or model."""

    analysis: Analysis
    source: "Reading | None"
    part: Part | None
    model: Model | None

    def is_blocked(self, allow_omissions: bool) -> bool:
        return self.part is None or (bool(self.omissions) and not allow_omissions)

    @property
    def omissions(self) -> list[str]:
        """Each with what the model has in its place."""
        own = [f"{what} ({instead})" for what, instead in self.analysis.findings.omissions.items()]
        if self.source and self.source.omissions:
            own.append(f"it rests on {self.source.analysis.name!r}, which has omissions")
        return own


class Reader:
    """Reads each analysis once."""

    def __init__(self) -> None:
        self._done: dict[Analysis, Reading] = {}

    def read(self, analysis: Analysis, children: tuple[Analysis, ...] = ()) -> Reading:
        if analysis not in self._done:
            self._done[analysis] = self._read(analysis, children)
        return self._done[analysis]

    def _read(self, analysis: Analysis, children: tuple[Analysis, ...]) -> Reading:
        findings = analysis.findings
        source = part = model = None
        if analysis.kind not in MODELS:
            findings.obstacles.append(f"it is a {analysis.kind or 'nameless'} analysis")
            return Reading(analysis, None, None, None)
        with findings.needed():
            _check_settings(analysis)
        with findings.needed():
            parent = (starting_analysis if analysis.kind == "SEEP/W" else seepage_source)(analysis)
            if parent in (*children, analysis) or len(children) > _LONGEST_CHAIN:
                raise InputError("its chain of parents has no end")
            source = self.read(parent, (*children, analysis)) if parent else None
        with findings.needed():
            part = _own_part(analysis, source.part if source else None)
        with findings.needed():
            if source:
                part = _joined(part, source)
            if part and not findings.obstacles:
                model = model_of([part], analysis.project)
        return Reading(analysis, source, part if model else None, model)


def _joined(part: Part | None, source: Reading) -> Part | None:
    name = source.analysis.name
    if source.analysis.kind != "SEEP/W":
        raise InputError(f"its pore pressures come from {name!r}, which is not SEEP/W")
    if not source.part:
        raise InputError(f"it rests on {name!r}, which is left out")
    if part and (conflict := source.part.conflict(part)):
        raise InputError(f"it differs in its {conflict} from {name!r}, its water")
    return part and source.part.joined(part)


def _check_settings(analysis: Analysis) -> None:
    """Those that no one part of the import reads."""
    check, node, water = analysis.findings.check, analysis.node, analysis.water
    check(node, settings.ANALYSIS, "it")
    check(node.child("ComputedPhysics"), settings.PHYSICS, "it")
    check(node.child("PhysicsOptions"), settings.PHYSICS_OPTIONS, "it")
    check(analysis.context, settings.CONTEXT, "it")
    for use in analysis.context.each("GeometryUsesMaterials/*"):
        check(use, settings.USE, f"its material on {use.text('ID')}")
    check(water, settings.WATER, "its water")
    for info in ("InitialInputInfo", "ResultInputInfo"):
        check(water.child(info), settings.SOURCE, "its water")
    if analysis.kind == "SLOPE/W":
        check(analysis.stability, settings.STABILITY, "it")
        check(analysis.stability.child("Control"), settings.CONTROL, "it")
    check(analysis.geometry, settings.GEOMETRY, "its geometry")
    check(analysis.geometry.child("Settings"), settings.GEOMETRY_SETTINGS, "its geometry")
    for region in analysis.geometry.each("Regions/Region"):
        if region.text("ID") in analysis.materials:
            check(region, settings.REGION, f"region {region.text('ID')}")
    for line in analysis.geometry.each("Lines/Line"):
        check(line, settings.LINE, f"line {line.text('ID')}")
    for material in analysis.materials.values():
        check(material, settings.MATERIAL, material_label(material))
    if analysis.kind == "SLOPE/W" and central_angle(analysis):
        raise InputError("it is a slope in an axisymmetric geometry")


def _own_part(analysis: Analysis, water: Part | None) -> Part | None:
    """None if a material is an obstacle. The rest is still read, for its own blockers."""
    active = active_materials(analysis)
    if water and analysis.kind == "SLOPE/W":
        active = without_dry_bedrock(active, water.polygons, analysis)
    polygons = polygons_of(analysis, list(active))
    active = {region: active[region] for region in polygons}
    section, weight = section_from(polygons), analysis.water_weight
    check_openings(analysis, section)
    keys: dict[str, Keys] = {}
    for material in dict.fromkeys(active.values()):
        with analysis.findings.needed():
            keys[material.text("ID")] = _material_keys(material, active, analysis, section)
    is_whole = all(material.text("ID") in keys for material in active.values())
    soils = {r: Soil(_name(one), keys.get(one.text("ID"), {})) for r, one in active.items()}
    if analysis.kind == "SEEP/W":
        seepage = {analysis.key: seepage_keys(analysis, section)}
        return Part(weight, polygons, hydraulic=soils, seepage=seepage) if is_whole else None
    part = _slope(analysis, section, polygons, soils, keys)
    return part if is_whole else None


def _material_keys(
    material: Node, active: dict[str, Node], analysis: Analysis, section: Section
) -> Keys:
    if analysis.kind == "SEEP/W":
        return hydraulic_keys(material, analysis)
    zones = [section.area_named(zone_name(r)) for r, one in active.items() if one == material]
    return mechanical_keys(material, analysis, shapely.union_all(zones))


def _slope(
    analysis: Analysis,
    section: Section,
    polygons: dict[str, list[Point]],
    soils: dict[str, Soil],
    keys: dict[str, Keys],
) -> Part:
    """`keys` holds the same tables as `soils`, by material ID."""
    loads = load_tables(analysis, section)
    tables = stability_tables(analysis, section, keys)
    with analysis.findings.or_else("it has no partial factors"):
        apply_factors(analysis, list(tables.values()), list(keys.values()), loads)
    return Part(analysis.water_weight, polygons, mechanical=soils, loads=loads, stability=tables)


def _name(material: Node) -> str:
    return material.text("Name") or f"material {material.text('ID')}"
