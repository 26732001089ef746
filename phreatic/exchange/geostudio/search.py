"""SLOPE/W's slip surface options as a search or as surfaces."""

import numpy as np

from phreatic.errors import InputError
from phreatic.exchange.geostudio import settings, stored
from phreatic.exchange.geostudio.nodes import Keys, Node, Point, letters, rounded
from phreatic.exchange.geostudio.project import Analysis
from phreatic.section.section import Section
from phreatic.units import METRE

# SLOPE/W's defaults, which a file leaves out.
_SLICES = 30
_INCREMENTS = 4
_ANGLE_INCREMENTS = 2
_MIN_DEPTH = 0.1  # m
_MIN_VOLUME = 1.0  # m³

_STEEPEST = 89.9  # degrees
_PLAY = 0.15  # how far an optimised surface's ends may move, as a share of its span


def slip_keys(analysis: Analysis, section: Section, *, by_moments: bool) -> list[Keys]:
    """`direction`, `slices`, and a `search`; or those of each specified `surface`.

    A method that goes `by_moments` alone needs circles.
    """
    slip, findings = analysis.stability.child("SlipSurface"), analysis.findings
    findings.check(slip, settings.SLIP_SURFACE, "its slip surface")
    findings.check(slip.child("Limit"), settings.LIMIT, "its limit on slip surfaces")
    direction = analysis.direction
    keys = {"direction": direction, "slices": int(slip.number("NumberOfSlicesPerSlip", _SLICES))}
    trials: list[Keys] = [{"type": "circular", **_limits(slip, section)}]
    with findings.or_else("it searches all circles"):
        trials = _trials(slip, direction, analysis, section)
    if slip.flag("IsOptimizationOn") and by_moments:
        findings.omit("it optimises with a method that needs a centre", "it does not optimise")
    elif slip.flag("IsOptimizationOn"):
        trials = [_optimised(trials)]
        findings.note(
            "its optimisation became phreatic's non-circular search, which starts from many "
            "surfaces and so may find a lower factor"
        )
    metre = METRE[analysis.project.units]
    if slip.number("MinimumVolume", 0.0) > 1.001 * _MIN_VOLUME * metre**3:
        findings.note("its least volume of a slide is not imported; set search.min_depth instead")
    depth = rounded(slip.number("MinimumDepth", _MIN_DEPTH * metre), 4)
    return [
        {**keys, "search": {**one, "min_depth": depth, "follow_base": True}}
        if "type" in one
        else {**keys, "surface": one}
        for one in trials
    ]


def _trials(slip: Node, direction: str, analysis: Analysis, section: Section) -> list[Keys]:
    """The settings of the options that are not chosen stay in the file, and do nothing."""
    match letters(slip.text("Option")):
        case "" | "entryexit" | "entryandexit":
            return [_entry_exit(slip, direction, analysis, section) | _depths(slip, analysis)]
        case "gridandradius" | "gridradius":
            return [_grid(slip, analysis) | _limits(slip, section)]
        case "block" | "blockspecified":
            return [_block(slip.child("Block"), direction, analysis) | _limits(slip, section)]
        case "fullyspecified":
            return _specified(slip, analysis)
        case "automatic" | "autolocate" | "cuckoo":
            analysis.findings.note("its automatic search became phreatic's non-circular one")
            return [{"type": "noncircular", **_limits(slip, section)}]
        case "fromother":
            return [_inherited(analysis)]
    raise InputError(f"its slip surfaces are found by {slip.text('Option')}")


def _count(node: Node, key: str) -> int:
    return int(node.number(key, _INCREMENTS)) + 1


def _entry_exit(slip: Node, direction: str, analysis: Analysis, section: Section) -> Keys:
    given = slip.child("EntryExit")
    if not given:
        raise InputError("it has no entry and exit ranges")
    analysis.findings.check(given, settings.ENTRY_EXIT, "its search")
    downhill = ("Left", "Right") if direction == "right" else ("Right", "Left")
    search: Keys = {"type": "entry-exit"}
    counts = []
    for key, side in zip(("entry", "exit"), downhill, strict=True):
        if given.text(f"{side}Option") == "Point":
            upper = lower = given.child(f"{side}SideLeftPt").point()
            ends, count = [(upper, key == "entry")], 1
        else:
            upper, lower = (given.child(f"{side}Side{end}Pt").point() for end in downhill)
            ends, count = [(upper, True), (lower, False)], _count(given, f"{side}Inc")
        if any(_moves_on_a_face(point, section, to_top=top) for point, top in ends):
            analysis.findings.note(f"its {key} on a vertical face keeps its x, but not its height")
        left, right = search[key] = sorted([upper[0], lower[0]])
        counts.append(count)
        limits = _limits(slip, section).get(key)
        if limits and max(limits[0] - left, right - limits[1]) > section.tolerance:
            analysis.findings.note(f"its whole {key} range is searched, even beyond its limits")
    if analysis.project.format < 11 and not slip.child("Radius").flag("UsePoints"):
        analysis.findings.note("its radii are spaced as in format 11, so its trial circles differ")
    return {**search, "counts": [*counts, _radius_count(slip, analysis)]}


def _moves_on_a_face(point: Point, section: Section, *, to_top: bool) -> bool:
    """A range is of x alone, so on a vertical face it starts at the top and ends at the foot."""
    x, y = section.ground.T
    face = y[abs(x - point[0]) <= section.tolerance]
    if len(face) < 2:
        return False
    return bool(abs(point[1] - (face.max() if to_top else face.min())) > section.tolerance)


def _depths(slip: Node, analysis: Analysis) -> Keys:
    """An entry and exit search may take its circles' depths from the radius lines."""
    return {"tangents": _tangents(slip, analysis)} if slip.child("Radius").flag("UsePoints") else {}


def _tangents(slip: Node, analysis: Analysis) -> list[float]:
    radius = slip.child("Radius")
    corners = [analysis.data_point(radius.text(f"Point{at}")) for at in ("UL", "UR", "LL", "LR")]
    for left, right in (corners[:2], corners[2:]):
        if abs(right[1] - left[1]) >= 0.005 * abs(right[0] - left[0]):
            raise InputError("its radius lines are not level lines")
    return sorted((corners[i][1] + corners[i + 1][1]) / 2 for i in (0, 2))


def _radius_count(slip: Node, analysis: Analysis) -> int:
    radius = slip.child("Radius")
    analysis.findings.check(radius, settings.RADIUS, "its search")
    for side in ("Left", "Right"):
        if radius.text(f"{side}Angle") and radius.text(f"Use{side}Angle") != "false":
            analysis.findings.note("its projection angles are not imported; circles run on")
    older = slip.child("EntryExit").text("RadiusInc") and not radius.flag("UsePoints")
    is_grid = letters(slip.text("Option")).startswith("grid")
    if older and not is_grid:
        return _count(slip.child("EntryExit"), "RadiusInc")
    return _count(radius, "NumInc")


def _corners(grid: Node, analysis: Analysis) -> tuple[list[Point], list[int]]:
    """Three corners of a grid, and the points along its two sides."""
    analysis.findings.check(grid, settings.GRID, "its grid")
    corners = np.array([analysis.data_point(grid.text(f"Point{at}")) for at in ("UL", "LL", "LR")])
    counts = [_count(grid, "NumYInc"), _count(grid, "NumXInc")]
    # A grid may be a line or a point. The model's has two sides, with one point on an unused one.
    for side, step in enumerate([(0, -1), (1, 0)]):
        if (corners[side] == corners[side + 1]).all():
            corners[side + 1 :] += step
            counts[side] = 1
    return [(x, y) for x, y in corners.tolist()], counts


def _grid(slip: Node, analysis: Analysis) -> Keys:
    centers, counts = _corners(slip.child("Grid"), analysis)
    tangents, counts = _tangents(slip, analysis), [*counts, _radius_count(slip, analysis)]
    return {"type": "grid", "centers": centers, "tangents": tangents, "counts": counts}


def _block(block: Node, direction: str, analysis: Analysis) -> Keys:
    if not (block.child("LeftGrid").text("PointUL") and block.child("RightGrid").text("PointUL")):
        raise InputError("its Block search lacks a grid")
    analysis.findings.check(block, settings.BLOCK, "its search")
    search: Keys = {"type": "block"}
    ends = ("upper", "lower") if direction == "right" else ("lower", "upper")
    for side, end in zip(("Left", "Right"), ends, strict=True):
        grid = block.child(f"{side}Grid")
        corners, counts = _corners(grid, analysis)
        given = [grid.number(key) for key in ("Angle1", "Angle2") if grid.text(key)]
        # The file's angles are anticlockwise from x.
        rises = [180 - angle if side == "Left" else angle for angle in given]
        if not rises or max(map(abs, rises)) > 90:
            raise InputError(f"the angles of its {side.lower()} block do not lead out of the slide")
        low, high = min(*rises, _STEEPEST), min(max(rises), _STEEPEST)
        count = int(grid.number("NumAngleDiv", _ANGLE_INCREMENTS)) + 1 if high > low else 1
        search |= {f"{end}_corners": corners, f"{end}_angles": [low, high]}
        search["counts" if end == "upper" else "lower_counts"] = [*counts, count]
    return search


def _limits(slip: Node, section: Section) -> Keys:
    limit = slip.child("Limit")
    left, right = (limit.number(key, 0.0) for key in ("XLeft", "XRight"))
    first, last = section.ground[[0, -1], 0]
    is_used = limit.text("UseLimit") != "false" and left < right and (left > first or right < last)
    return {"entry": [left, right], "exit": [left, right]} if is_used else {}


def _specified(slip: Node, analysis: Analysis) -> list[Keys]:
    surfaces = [one for one in slip.each("FullySpecifiedSlips/*") if one.each("DataPoints/*")]
    if not surfaces:
        raise InputError("it has no fully specified surface")
    for surface in surfaces:
        analysis.findings.check(surface, settings.POLYLINE, "its slip surface")
    return [{"points": analysis.data_line(one).tolist(), "follow_base": True} for one in surfaces]


def _inherited(analysis: Analysis) -> Keys:
    """The critical surface of another analysis is known only from the stored results."""
    folders = stored.steps(analysis, "slip_surface.csv")
    slip = stored.critical_slip(analysis, folders[max(folders)]) if folders else None
    if not (slip and slip.surface):
        raise InputError("its slip surface comes from another analysis; solve and save the project")
    analysis.findings.note("its slip surface, from another analysis, is that which SLOPE/W stored")
    return slip.surface


def _optimised(trials: list[Keys]) -> Keys:
    """A non-circular search around the surfaces that SLOPE/W would have started from."""
    first = trials[0]
    if "type" in first:
        return {"type": "noncircular", **{k: first[k] for k in ("entry", "exit") if k in first}}
    x = np.concatenate([one.get("between") or np.array(one["points"])[:, 0] for one in trials])
    reach = [rounded(x.min() - _PLAY * np.ptp(x)), rounded(x.max() + _PLAY * np.ptp(x))]
    return {"type": "noncircular", "entry": reach, "exit": reach}
