"""An analysis's regions as the zones of a section."""

from collections.abc import Container

import numpy as np
import shapely

from phreatic.errors import InputError
from phreatic.exchange.geostudio.nodes import Node, Point
from phreatic.exchange.geostudio.project import Analysis
from phreatic.model.model import Model
from phreatic.section.section import Section, section_of

MODELS = {"SEEP/W": "SeepModel", "SLOPE/W": "SlopeModel"}
"""The tag of a material's model for each kind of analysis."""

# A drawing's corners that miss each other by less than this share of its size are meant to meet.
_HAIRLINE = 2e-6


def zone_name(region: str) -> str:
    return f"region {region}"


def central_angle(analysis: Analysis) -> float | None:
    """In degrees, if the analysis is axisymmetric."""
    options = analysis.geometry.child("Settings")
    views = (node.text("Axisymmetric") for node in (analysis.node, analysis.geometry, options))
    if all(view in ("", "false") for view in views):
        return None
    if not 0 < (angle := options.number("CentralAngle", 360.0)) <= 360:
        raise InputError(f"its central angle is {angle:g}°")
    return angle


def active_materials(analysis: Analysis) -> dict[str, Node]:
    """By region. One whose material has no model for this kind of analysis takes no part in it."""
    active = {
        region: material
        for region, material in analysis.materials.items()
        if material.text(MODELS[analysis.kind]) not in ("", "None")
    }
    if not active:
        raise InputError("no region has a material")
    regions = (region.text("ID") for region in analysis.geometry.each("Regions/Region"))
    if idle := ", ".join(region for region in regions if region not in active):
        analysis.findings.note(f"regions with no material model for it are not imported: {idle}")
    return active


def check_openings(analysis: Analysis, section: Section) -> None:
    """A region with no material that is drawn over another, such as a tunnel, takes soil away."""
    zones = {outline.name for outline in section.outlines}
    for region in (node.text("ID") for node in analysis.geometry.each("Regions/Region")):
        if zone_name(region) in zones:
            continue
        try:
            shape = shapely.make_valid(shapely.Polygon(analysis.polygon(region)))
        except (InputError, ValueError):  # what is left of a deleted region
            continue
        if section.whole.intersects(shape.buffer(-section.tolerance)):
            opening = f"region {region} has no material, and lies over a region that has one"
            analysis.findings.omit(opening, "that soil fills it")


def without_dry_bedrock(
    active: dict[str, Node], seeping: Container[str], analysis: Analysis
) -> dict[str, Node]:
    """A slope has the section of its seepage, whose base stands in for any bedrock under it."""
    rock = [r for r, one in active.items() if one.text("SlopeModel") == "Bedrock"]
    dry = [region for region in rock if region not in seeping]
    if not 0 < len(dry) < len(active):
        return active
    analysis.findings.note(
        "bedrock outside its seepage is not imported, and surfaces follow its top: "
        + ", ".join(dry)
    )
    return {region: material for region, material in active.items() if region not in dry}


def polygons_of(analysis: Analysis, regions: list[str]) -> dict[str, list[Point]]:
    """By region, without the slivers that a CAD drawing leaves between corners."""
    polygons = {region: analysis.polygon(region) for region in regions}
    corners = np.concatenate(list(polygons.values()))
    hairline = _HAIRLINE * np.ptp(corners, axis=0).max()
    slivers = [region for region, ring in polygons.items() if _width(ring) < hairline]
    if not slivers or len(slivers) == len(polygons):
        return polygons
    analysis.findings.note(
        f"regions less than {hairline:.1g} wide are closed up, and not imported: "
        + ", ".join(slivers)
    )
    kept = {region: ring for region, ring in polygons.items() if region not in slivers}
    loose = list(dict.fromkeys(corner for region in slivers for corner in polygons[region]))
    return {region: _closed_up(ring, loose, 3 * hairline) for region, ring in kept.items()}


def _width(ring: list[Point]) -> float:
    if len(set(ring)) < 3:
        return 0.0
    # The hull, since an outline that crosses itself has no area either, and must be refused.
    hull = shapely.MultiPoint(ring).convex_hull
    return 2 * hull.area / hull.length if hull.length else 0.0


def _closed_up(ring: list[Point], loose: list[Point], reach: float) -> list[Point]:
    """The ring, moved to pass through the slivers' corners. Of two close ones the first stays."""
    corners = np.array(loose)
    is_first = [not (np.hypot(*(corners[:i] - c).T) < reach).any() for i, c in enumerate(corners)]
    snapped = shapely.snap(shapely.LinearRing(ring), shapely.MultiPoint(corners[is_first]), reach)
    points = shapely.get_coordinates(snapped)[:-1]
    for corner in corners[is_first]:
        points[np.hypot(*(points - corner).T) < reach] = corner
    is_new = (points != np.roll(points, 1, axis=0)).any(axis=1)
    return [(x, y) for x, y in points[is_new].tolist()]


def section_from(polygons: dict[str, list[Point]]) -> Section:
    zones = [{"name": zone_name(r), "material": "", "polygon": p} for r, p in polygons.items()]
    tables: dict = {"materials": {"": {}}, "zones": zones}
    return section_of(Model(**tables))
