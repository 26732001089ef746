"""Run the stability analyses of a format-1 model through xslope (tested with 1.1.1).

    python xslope_slope.py MODEL.toml [analysis] [--grid] [--polish]

Prints {"stability": {name: {"factor_of_safety", "seconds", "surfaces", "surface"}}}; an analysis
that xslope cannot solve has "error" instead. `seconds` is CPU time, without imports or seepage.

xslope's searches refine a starting surface. Circles start from its own generator; `--grid` adds
its optional coarse sweep. A non-circular search starts from its weak-layer generator or, where
that declines, from its first starting circle; `--polish` searches for the critical circle first.
Quantities must be bare numbers and seepage steady.
"""

import argparse
import contextlib
import json
import math
import os
import sys
import time
import tomllib
from itertools import pairwise
from pathlib import Path

from shapely.geometry import LineString, Polygon
from xslope import solve
from xslope.advanced import rapid_drawdown
from xslope.fileio import build_ground_surface_from_polygons, build_reinforce_lines
from xslope.generators import generate_noncircular_surface, generate_starting_circles
from xslope.search import circular_search, noncircular_search
from xslope.slice import generate_slices

METHODS = {
    "fellenius": "oms",
    "bishop": "bishop",
    "janbu": "janbu",
    "janbu-corrected": "janbu",
    "spencer": "spencer",
    "morgenstern-price": "mprice",
    "corps": "corps",
    "lowe-karafiath": "lowe",
}


def is_rock(model, name):
    return model["materials"][name].get("strength") == "impenetrable"


def soil_zones(model):
    """(material, polygon) pairs, overlays cut in. Rock is left out: it becomes xslope's floor."""
    zones = []
    for zone in sorted(model["zones"], key=lambda z: z.get("overlay", False)):
        shape = Polygon(zone["polygon"])
        if zone.get("overlay"):
            zones = [(name, other.difference(shape)) for name, other in zones]
        zones.append((zone["material"], shape))
    return [
        (name, part)
        for name, shape in zones
        for part in getattr(shape, "geoms", [shape])
        if part.area > 0 and not is_rock(model, name)
    ]


def material(name, given, water):
    source = "piezo" if "line" in water else "seep" if "seepage" in water else "none"
    undrained = given.get("undrained_envelope", {})
    k = given.get("conductivity", 0.0)
    return {  # floats, because xslope's drawdown fails on whole-number strengths
        "name": name, "option": "mc",
        "gamma": given["unit_weight"], "gamma_sat": given.get("saturated_unit_weight"),
        "c": float(given.get("cohesion", 0)), "phi": float(given.get("friction_angle", 0)),
        "u": "ru" if given.get("ru") else source, "ru": given.get("ru", 0.0),
        "d": undrained.get("cohesion", 0.0), "psi": undrained.get("friction_angle", 0.0),
        "cp": 0.0, "r_elev": 0.0,
        "k1": k, "k2": k * given.get("anisotropy", 1.0),
        "alpha": given.get("conductivity_angle", 0.0),
        "unsat": "lf", "kr0": 0.001, "h0": -1.0,
    }  # fmt: skip


def ground_load(load, ground):
    """A load's pressure at its two ends and at each bend of the ground between them."""
    x0, x1, pressure = load["from_x"], load["to_x"], load["pressure"]
    p0, p1 = pressure if isinstance(pressure, list) else (pressure, pressure)
    _, low, _, high = ground.bounds
    under = ground.intersection(
        Polygon([(x0, low - 1), (x1, low - 1), (x1, high + 1), (x0, high + 1)])
    )
    points = sorted({p for part in getattr(under, "geoms", [under]) for p in part.coords})
    return [{"X": x, "Y": y, "Normal": p0 + (p1 - p0) * (x - x0) / (x1 - x0)} for x, y in points]


def reinforcement(given):
    (x1, y1), (x2, y2) = given["line"]
    strength = given["tensile_strength"]
    return {
        "x1": x1, "y1": y1, "x2": x2, "y2": y2, "t_max": strength, "t_res": 0.0,
        "lp1": 0.0, "lp2": strength / given.get("pullout_resistance", math.inf),
        "dir": "axial", "appl": "passive" if given.get("passive") else "active",
        "tend1": 0.0, "tend2": 0.0, "spacing": 1.0, "E": math.nan, "area": math.nan,
    }  # fmt: skip


def add_seepage(data, model, seepage):
    """Solve a steady seepage analysis with xslope and attach its pore pressures."""
    from xslope.mesh import build_mesh_from_polygons, get_material_polygons
    from xslope.seep import build_seep_data, run_seepage_analysis

    heads, faces = [], []
    for boundary in seepage["boundaries"]:
        along = [tuple(p) for p in boundary["along"]]
        if boundary["type"] == "seepage-face":
            faces.append(along)
        elif boundary["type"] == "head":
            heads.append({"head": boundary["head"], "coords": along})
        else:
            heads.append({"head": boundary["level"], "kind": "reservoir", "coords": along})
    if len(faces) > 1:
        raise ValueError("xslope takes one seepage face")
    data["seepage_bc"] = {"specified_heads": heads, "exit_face": faces[0] if faces else []}
    left, _, right, _ = data["domain_polygon"].bounds
    size = model.get("mesh", {}).get("size", (right - left) / 120)
    data["mesh"] = build_mesh_from_polygons(get_material_polygons(data), size, "tri3")
    data["seep_u"] = run_seepage_analysis(build_seep_data(data["mesh"], data), tol=1e-4)["u"]


def slope_data(model, analysis):
    """xslope's in-memory input for one analysis."""
    us = model.get("units") == "us"
    water = analysis.get("water", {})
    names = [name for name in model["materials"] if not is_rock(model, name)]
    polygons = [
        {"mat_id": names.index(name), "polygon": shape} for name, shape in soil_zones(model)
    ]
    ground, domain = build_ground_surface_from_polygons(polygons)
    crack = analysis.get("crack", {})
    depth = crack.get("depth", 0.0)
    lines = [water.get("line", []), []]
    if "drawdown" in analysis:
        lines = [analysis["drawdown"]["before"]["line"], water["line"]]
    loads = model.get("loads", [])
    bars = [reinforcement(bar) for bar in model.get("reinforcement", [])]
    data = {
        "unit_system": "imperial" if us else "si",
        "gamma_water": model.get("water_unit_weight", 62.4 if us else 9.807),
        "materials": [material(name, model["materials"][name], water) for name in names],
        "polygons": polygons, "profile_lines": [], "max_depth": None,
        "ground_surface": ground, "domain_polygon": domain,
        "tcrack_depth": depth, "tcrack_water": depth * crack.get("water", 0.0),
        "tcrack_surface": LineString([(x, y - depth) for x, y in ground.coords]) if depth else None,
        "k_seismic": analysis.get("kh", 0.0), "k_vertical": analysis.get("kv", 0.0),
        "piezo_line": [tuple(p) for p in lines[0]], "piezo_line2": [tuple(p) for p in lines[1]],
        "water_loads": "auto",
        "dloads": [ground_load(load, ground) for load in loads],
        "dload_dirs": [load.get("direction", "normal") for load in loads],
        "reinforcement_lines": bars, "reinforce_lines": build_reinforce_lines(bars),
        "circular": True, "circles": [], "non_circ": [],
    }  # fmt: skip
    staged = "drawdown" in analysis
    data["dloads2"], data["dload2_dirs"] = (
        (data["dloads"], data["dload_dirs"]) if staged else ([], [])
    )
    if "seepage" in water:
        add_seepage(data, model, model["seepage"][water["seepage"]])
    return data


def polyline(points):
    return [{"X": x, "Y": y, "Movement": "Free"} for x, y in sorted(map(tuple, points))]


def lift_ends(points):
    """Raise both ends by a hair, since xslope wants a surface to cross the ground."""
    first, *middle, last = points
    return [(first[0], first[1] + 1e-4), *middle, (last[0], last[1] + 1e-4)]


def given_surface(data, surface, method, options, composite):
    if "points" in surface:
        data.update(circular=False, non_circ=polyline(lift_ends(surface["points"])))
        shape = {"non_circ": data["non_circ"]}
    else:
        (x, y), radius = surface["center"], surface["radius"]
        data["circles"] = [{"Xo": x, "Yo": y, "R": radius, "Depth": y - radius}]
        shape = {"circle": data["circles"][0], "composite": composite}
    ok, built = generate_slices(data, debug=False, **shape, **options)
    if not ok:
        raise ValueError(built)
    slices, line = built
    ok, result = (
        rapid_drawdown(slices, method) if options["rapid"] else getattr(solve, method)(slices)
    )
    if not ok:
        raise ValueError(result)
    return {"solver_result": result, "failure_surface": line}, 1


def slides_right(data, circle):
    ok, built = generate_slices(data, circle=circle, num_slices=10, debug=False, check_inputs=False)
    return built[1].coords[0][1] > built[1].coords[-1][1] if ok else None


def toe_circle(ground):
    """A start for sections on which xslope's generator offers none."""
    points = list(ground.coords)
    top = max(y for _, y in points)
    (x0, y0), (x1, y1) = max(pairwise(points), key=lambda edge: abs(edge[1][1] - edge[0][1]))
    toe, crest = ((x0, y0), (x1, y1)) if y0 < y1 else ((x1, y1), (x0, y0))
    x, y = toe[0] + 0.1 * (crest[0] - toe[0]), top + abs(x1 - x0) / 2
    radius = math.dist((x, y), toe)
    return {"Xo": x, "Yo": y, "R": radius, "Depth": y - radius}


def starting_circles(data, analysis):
    circles = generate_starting_circles(data) or [toe_circle(data["ground_surface"])]
    if "direction" in analysis:
        circles = [
            c for c in circles if slides_right(data, c) == (analysis["direction"] == "right")
        ]
    return circles


def critical_circle(data, analysis, method, options, composite, grid):
    search = analysis.get("search", {})
    data["circles"] = circles = starting_circles(data, analysis)
    found, _, _, tried = circular_search(
        data, method, composite=composite, seed="grid" if grid or not circles else "circles",
        entry_range=search.get("entry"), exit_range=search.get("exit"),
        min_slip_depth=search.get("min_depth"), **options,
    )  # fmt: skip
    if not found or not found[0].get("solver_result"):
        raise ValueError("the search found no surface")
    return found[0], len(tried)


def critical_polyline(data, analysis, method, options, composite, grid, polish):
    start, count = generate_noncircular_surface(data, report=True)["surface"], 0
    if not start:
        if polish or not (circles := starting_circles(data, analysis)):
            circle, count = critical_circle(data, analysis, method, options, composite, grid)
        else:
            first = {"center": (circles[0]["Xo"], circles[0]["Yo"]), "radius": circles[0]["R"]}
            circle, count = given_surface(data, first, method, options, composite)
        arc = circle["failure_surface"]
        start = polyline(arc.interpolate(i / 7, normalized=True).coords[0] for i in range(8))
    data.update(circular=False, circles=[], non_circ=start)
    depth = analysis["search"].get("min_depth")
    found, _, _ = noncircular_search(
        data, method, diagnostic=False, min_slip_depth=depth, **options
    )
    if not found or not found[0].get("solver_result"):
        raise ValueError("the search found no surface")
    return found[0], count + len(found)


def run(model, analysis, grid=False, polish=False):
    name = analysis.get("method", "morgenstern-price")
    method = METHODS[name]
    if method == "mprice" and analysis.get("side_function") == "constant":
        method = "spencer"  # the same equations; xslope's searches offer only the half-sine
    data = slope_data(model, analysis)
    options = {"num_slices": analysis.get("slices", 50), "rapid": "drawdown" in analysis}
    composite = any(is_rock(model, zone["material"]) for zone in model["zones"])
    started = time.process_time()
    if "surface" in analysis:
        best, count = given_surface(data, analysis["surface"], method, options, composite)
    elif analysis.get("search", {}).get("type") == "noncircular":
        best, count = critical_polyline(data, analysis, method, options, composite, grid, polish)
    else:
        best, count = critical_circle(data, analysis, method, options, composite, grid)
    seconds = time.process_time() - started
    ends = best["failure_surface"].coords
    return {
        # xslope searches on the corrected Janbu value, so `janbu` is exact only on a given surface
        "factor_of_safety": float(best["solver_result"]["FS_base" if name == "janbu" else "FS"]),
        "seconds": round(seconds, 4),
        "surfaces": count,
        "surface": {"points": [[round(v, 3) for v in ends[i]] for i in (0, -1)]},
    }


@contextlib.contextmanager
def quiet():
    """Drop what xslope and its mesher print; the mesher writes past `sys.stdout`."""
    kept = os.dup(1)
    with Path(os.devnull).open("w") as null:
        os.dup2(null.fileno(), 1)
        try:
            yield
        finally:
            sys.stdout.flush()
            os.dup2(kept, 1)
            os.close(kept)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model")
    parser.add_argument("analysis", nargs="?")
    parser.add_argument("--grid", action="store_true", help="also seed circles from a coarse grid")
    parser.add_argument("--polish", action="store_true", help="start a polyline from a search")
    args = parser.parse_args()
    with Path(args.model).open("rb") as file:
        model = tomllib.load(file)
    results = {}
    for name in [args.analysis] if args.analysis else model["stability"]:
        analysis = model["stability"][name]
        try:
            with quiet():
                results[name] = run(model, analysis, args.grid, args.polish)
        except ValueError as error:
            results[name] = {"error": str(error)}
    print(json.dumps({"stability": results}, indent=2))
    return int(any("error" in result for result in results.values()))


if __name__ == "__main__":
    raise SystemExit(main())
