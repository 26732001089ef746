"""Solve the seepage analyses of a format-1 model with xslope and print the results as JSON.

    python xslope_seepage.py MODEL.toml [--size S] [--element tri6] [--front F] [--residual R]

Needs xslope 1.1 and gmsh. Times are CPU seconds. Where the two programs differ:

* xslope has no sharp free surface. A material without `retention` gets its linear front: the
  relative conductivity falls to --residual over a suction of --front times the section's height.
* xslope has no barrier of zero thickness. A barrier becomes a slot 0.025 % of the section wide.
* xslope's Gardner law is the power form, so a model with the exponential form is refused.
* xslope takes a model with no seepage face as confined, so the highest node is made one.
"""

import argparse
import contextlib
import io
import json
import os
import re
import sys
import time
import tomllib
from itertools import pairwise
from pathlib import Path
from unittest import mock

import numpy as np
import shapely
from shapely import LineString, Point, Polygon
from xslope import seep
from xslope.fileio import build_ground_surface_from_polygons
from xslope.mesh import build_mesh_from_polygons, get_material_polygons, interpolate_at_point

SECONDS = {"s": 1, "min": 60, "h": 3600, "d": 86400}
METRES = {"m": 1, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
FREE, FIXED, FACE = 0, 1, 2  # xslope's node flags


def number(value, model):
    """A bare number, or text with a unit of time, length or length over time."""
    if not isinstance(value, str):
        return float(value)
    amount, unit = value.split()
    if unit in SECONDS:
        return float(amount) * SECONDS[unit]
    length, _, per = unit.partition("/")
    own_length = METRES["ft" if model.get("units") == "us" else "m"]
    return float(amount) * METRES[length] / own_length / SECONDS[per or "s"]


def regions(model):
    """The zones as (material name, polygon), with overlays and barriers cut out."""
    zones = [(z["material"], Polygon(z["polygon"])) for z in model["zones"] if not z.get("overlay")]
    for zone in model["zones"]:
        if zone.get("overlay"):
            cover = Polygon(zone["polygon"])
            zones = [(name, shape - cover) for name, shape in zones] + [(zone["material"], cover)]
    domain = shapely.union_all([shape for _, shape in zones])
    x0, y0, x1, y1 = domain.bounds
    half_width = 1.25e-4 * max(x1 - x0, y1 - y0)
    for barrier in model.get("barriers", []):
        line = np.array(barrier["line"], float)
        for end, inner in ((0, 1), (-1, -2)):  # an end on the outline must cut right through it
            if domain.exterior.distance(Point(line[end])) < half_width:
                outward = line[end] - line[inner]
                line[end] += 10 * half_width * outward / np.linalg.norm(outward)
        slot = LineString(line).buffer(half_width, cap_style="flat", join_style="mitre")
        zones = [(name, shape - slot) for name, shape in zones]
    parts = [(name, part) for name, shape in zones for part in shapely.get_parts(shape)]
    if any(part.interiors for _, part in parts):
        raise NotImplementedError("a zone with a hole in it")
    return [(name, part) for name, part in parts if part.area > 0]


def material(name, source, model, suction, residual):
    k = number(source["conductivity"], model)
    result = {
        "name": name,
        "k1": k,
        "k2": k * source.get("anisotropy", 1),
        "alpha": source.get("conductivity_angle", 0),
        "Ss": source.get("specific_storage", 0),
        "unsat": "lf",
        "kr0": residual,
        "h0": -suction,
        "Sy": 0,
    }
    if curve := source.get("retention"):
        if curve["model"] != "van-genuchten":
            raise NotImplementedError(f"retention model {curve['model']!r}")
        result.update(
            unsat="vg",
            vg_a=curve["alpha"],
            vg_n=curve["n"],
            Sy=curve["saturated"] - curve["residual"],
        )
    return result


def conditions(analysis, model):
    """xslope's boundary table and time table, and the lines that may seep."""
    heads, fluxes, faces, series = [], [], [], {}
    for index, boundary in enumerate(analysis["boundaries"]):
        kind, line = boundary["type"], [tuple(point) for point in boundary["along"]]
        if kind in ("seepage-face", "reservoir") and not analysis.get("confined"):
            faces.append(line)
        if kind == "seepage-face":
            continue
        value = boundary["level" if kind == "reservoir" else kind]
        if isinstance(value, list):
            series[f"s{index}"] = np.array([[number(v, model) for v in pair] for pair in value]).T
            value = f"s{index}"
        else:
            value = number(value, model)
        if kind == "flux":
            fluxes.append({"flux": value, "coords": line})
        else:
            heads.append({"head": value, "kind": kind, "coords": line})
    table = None
    if "times" in analysis:
        saves = [number(t, model) for t in analysis["times"]]
        knots = sorted({0.0, *(t for pairs in series.values() for t in pairs[0])})
        table = {
            "times": knots,
            "duration": saves[-1],
            "save_interval": saves[-1],
            "save_times": saves,
            "series": {name: list(np.interp(knots, *pairs)) for name, pairs in series.items()},
        }
    return {"specified_heads": heads, "specified_fluxes": fluxes, "exit_face": []}, table, faces


def waterlines(analysis, model):
    """The points where a constant reservoir level meets its boundary."""
    for boundary in analysis["boundaries"]:
        if boundary["type"] == "reservoir" and not isinstance(boundary["level"], list):
            level, line = number(boundary["level"], model), boundary["along"]
            for (xa, ya), (xb, yb) in pairwise(line):
                if min(ya, yb) < level < max(ya, yb):
                    yield xa + (xb - xa) * (level - ya) / (yb - ya), level


def prepare(model, size=None, element="tri3", front=0.005, residual=1e-4):
    """xslope's model, meshed once for all the analyses."""
    names, parts = list(model["materials"]), regions(model)
    polygons = [{"mat_id": names.index(name), "polygon": part} for name, part in parts]
    ground, domain = build_ground_surface_from_polygons(polygons)
    height = domain.bounds[3] - domain.bounds[1]
    us = model.get("units") == "us"
    data = {
        "unit_system": "imperial" if us else "si",
        "time_unit": "sec",
        "gamma_water": model.get("water_unit_weight", 62.4 if us else 9.807),
        "polygons": polygons,
        "ground_surface": ground,
        "domain_polygon": domain,
        "materials": [
            material(n, model["materials"][n], model, front * height, residual) for n in names
        ],
    }
    pins = [
        tuple(point)
        for analysis in model["seepage"].values()
        for point in [
            *waterlines(analysis, model),
            *(p for b in analysis["boundaries"] for p in b["along"]),
        ]
    ]
    outlines = get_material_polygons({**data, "seepage_bc": {"exit_face": pins}})
    size = (
        size or model.get("mesh", {}).get("size") or (domain.area / 2600) ** 0.5
    )  # about 3000 corners
    data["mesh"] = build_mesh_from_polygons(outlines, size, element)
    return data


def probe(data, analysis, head, gradient=None):
    mesh, result = data["mesh"], {}
    inside = data["domain_polygon"].buffer(-1e-5)
    for name, point in analysis.get("probes", {}).items():
        where = shapely.shortest_line(inside, Point(point)).coords[0]

        def at(field, where=where):
            return float(
                interpolate_at_point(
                    mesh["nodes"],
                    mesh["elements"],
                    mesh["element_types"],
                    field,
                    where,
                    signed=True,
                )
            )

        value = at(head)
        result[name] = {
            "head": value,
            "pressure_head": value - point[1],
            "pore_pressure": data["gamma_water"] * (value - point[1]),
        }
        if gradient is not None:  # xslope's is the negative of the gradient of head
            result[name]["gradient"] = [-at(gradient[:, 0]), -at(gradient[:, 1])]
    return result


def steady(problem, max_iter):
    """The solution, and the CPU clock when it had its heads.

    xslope goes on to the stream function, velocities and gradients, which phreatic is not timed on.
    """
    ends = []

    def clocked(solver):
        def call(*arguments, **keys):
            found = solver(*arguments, **keys)
            ends.append(time.process_time())
            return found

        return call

    names = ("solve_unsaturated", "solve_confined")
    with mock.patch.multiple(seep, **{name: clocked(getattr(seep, name)) for name in names}):
        return seep.run_seepage_analysis(problem, max_iter=max_iter), ends[-1]


def solve(model, name, data, heads, max_iter=400):
    """One analysis. Its nodal heads go into `heads`, under its name or (name, time)."""
    analysis, nodes = model["seepage"][name], data["mesh"]["nodes"]
    boundaries, table, faces = conditions(analysis, model)
    data = {**data, "seepage_bc": boundaries, "tseep": table}
    start, log = time.process_time(), io.StringIO()
    problem = seep.build_seep_data(data["mesh"], data, check_inputs=False)
    for line in faces:  # xslope's input takes one seepage face, so flag the nodes directly
        near = shapely.distance(shapely.points(nodes), LineString(line)) <= seep.bc_node_tolerance(
            nodes
        )
        near &= problem["bc_type"] == FREE
        problem["bc_type"][near], problem["bc_values"][near] = FACE, nodes[near, 1]
    top = np.argmax(nodes[:, 1])
    if not faces and not analysis.get("confined") and problem["bc_type"][top] == FREE:
        problem["bc_type"][top], problem["bc_values"][top] = FACE, nodes[top, 1]
    result = {"nodes": len(nodes)}

    if table is None:
        with contextlib.redirect_stdout(log):
            solution, end = steady(problem, max_iter)
        result["solve_seconds"] = end - start
        head = heads[name] = solution["head"]
        count = re.findall(r"onverged? in (\d+) iterations", log.getvalue())
        result.update(
            converged=bool(solution["converged"]),
            iterations=int(count[-1]) if count else 1,
            discharge=float(solution["flowrate"]),
        )
        wet = (problem["bc_type"] == FACE) & (np.abs(head - nodes[:, 1]) < 1e-9)
        if wet.any():
            result["exit_point"] = nodes[wet][np.argmax(nodes[wet, 1])].tolist()
        leaving = (problem["bc_type"] == FIXED) & (head == head[problem["bc_type"] == FIXED].min())
        if not solution["unconfined"]:
            result["exit_gradient"] = float(solution["i_mag"][leaving].max())
        result["probes"] = probe(data, analysis, head, solution["gradient"])
        return result

    initial = analysis["initial"]
    if isinstance(initial, str):
        first = heads[initial]
    elif "head" in initial:
        first = np.full(len(nodes), float(initial["head"]))
    else:
        first = nodes[:, 1] + initial["pressure_head"]
    with contextlib.redirect_stdout(log):
        solution = seep.run_transient_seepage(problem, seep.build_tseep_data(data), h_init=first)
    result.update(
        solve_seconds=time.process_time() - start,
        converged=bool(solution["converged"]),
        time_steps=len(solution["dt_history"]),
        steps=[],
    )
    for moment in table["save_times"]:
        frame = solution["frames"][seep.transient_frame_index(solution, moment)]
        heads[name, moment] = frame["head"]
        result["steps"].append(
            {
                "time": moment,
                "discharge": float(frame["inflow"]),
                "probes": probe(data, analysis, frame["head"]),
            }
        )
    return result


@contextlib.contextmanager
def quiet():
    """Drop standard output, including what gmsh writes from C."""
    sys.stdout.flush()
    saved = os.dup(1)
    with Path(os.devnull).open("w") as sink, contextlib.redirect_stdout(sink):
        os.dup2(sink.fileno(), 1)
        try:
            yield
        finally:
            os.dup2(saved, 1)
            os.close(saved)


def run(model, max_iter=400, **options):
    """The results document, xslope's model and the nodal heads."""
    with quiet():
        start = time.process_time()
        data = prepare(model, **options)
        mesh_seconds, heads, results = time.process_time() - start, {}, {}
        for name in sorted(model["seepage"], key=lambda n: "times" in model["seepage"][n]):
            results[name] = {
                "mesh_seconds": mesh_seconds,
                **solve(model, name, data, heads, max_iter),
            }
    return {"seepage": results}, data, heads


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("model")
    parser.add_argument(
        "--size", type=float, help="element size (default: about 3000 corner nodes)"
    )
    parser.add_argument("--element", default="tri3", choices=["tri3", "tri6"])
    parser.add_argument("--front", type=float, default=0.005)
    parser.add_argument("--residual", type=float, default=1e-4)
    parser.add_argument("--max-iter", type=int, default=400)
    options = vars(parser.parse_args())
    with Path(options.pop("model")).open("rb") as file:
        model = tomllib.load(file)
    try:
        document = run(model, **options)[0]
    except NotImplementedError as error:
        sys.exit(f"xslope cannot state this model: {error}")
    print(json.dumps(document, indent=1))


if __name__ == "__main__":
    main()
