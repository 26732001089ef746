"""The speed and memory of seepage, beside xslope's on the same models.

    python -m benchmarks.seepage [--peer-python PATH] [--large]

PATH is a Python with xslope 1.1.1 and gmsh. Each solution runs on one core, in a process of its
own, and is timed apart from its meshing, but with any coarser mesh that it starts from.
`--large` adds 300,000 and 1,000,000 nodes. Needs POSIX.
"""

import argparse
import json
import multiprocessing
import os
import resource
import subprocess
import time
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import splu

import phreatic
from benchmarks.processes import environment, megabytes
from meshing import Mesh
from phreatic.analysis.cache import Cache
from phreatic.analysis.workspace import Workspace

CASES = Path(__file__).parents[1] / "validation/cases/seepage"
PEER = Path(__file__).parent / "peers/xslope_seepage.py"


class Run(NamedTuple):
    nodes: int
    mesh_seconds: float
    seconds: float
    discharge: float
    """Of the steady flow, or of that from which a transient starts."""
    work: str
    megabytes: float = np.nan
    factorisation_seconds: float = np.nan


def solve(case: str, analysis: str, scale: float, factorise: bool) -> Run:
    """Mesh and solve one analysis of a case, after any from which it starts."""
    model = phreatic.load(CASES / f"{case}.toml")
    Workspace(model, Cache(), scale=6).flows(analysis)  # loads the compiled kernels
    workspace = Workspace(model, Cache(), scale)
    start = time.process_time()
    mesh = workspace.mesh(analysis)
    mesh_seconds = time.process_time() - start
    initial = model.seepage[analysis].initial
    steady = initial if isinstance(initial, str) else analysis
    if steady != analysis:
        workspace.flows(steady)
    start = time.process_time()
    workspace.flows(analysis)
    seconds = time.process_time() - start
    (flow,) = workspace.flows(steady)
    peak = megabytes(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
    work = "" if initial else f"{flow.iterations} iterations"
    unit = factorisation_seconds(mesh) if factorise else np.nan
    return Run(len(mesh.nodes), mesh_seconds, seconds, flow.discharge, work, peak, unit)


def factorisation_seconds(mesh: Mesh) -> float:
    """The time of scipy's `splu`, as it comes, on a matrix with the mesh's pattern."""
    links = coo_array((np.ones(len(mesh.sides)), tuple(mesh.sides.T))).tocsr()
    links = links + links.T
    matrix = (diags_array(links.sum(axis=1) + 0.01) - links).tocsc()
    times = []
    while sum(times) < 0.5:
        start = time.process_time()
        splu(matrix)
        times.append(time.process_time() - start)
    return float(np.median(times))


def ours(case: str, analysis: str = "main", scale: float = 1, factorise: bool = False) -> Run:
    """The median of three runs, or the only one that takes seconds."""
    runs: list[Run] = []
    while len(runs) < 3 and not (runs and runs[0].seconds > 5):
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            runs.append(pool.apply(solve, (case, analysis, scale, factorise)))
    run = sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]
    show(f"phreatic {case}", run)
    return run


def peer(python: str, case: str, analysis: str, *options: str) -> Run:
    command = [python, PEER, CASES / f"{case}.toml", *options]
    document = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    found = document["seepage"][analysis]
    discharge = next(iter(document["seepage"].values()))["discharge"]
    work = f"{found['iterations']} iterations" if "iterations" in found else ""
    run = Run(found["nodes"], found["mesh_seconds"], found["solve_seconds"], discharge, work)
    show(f"xslope {case}", run)
    return run


def around(short: Callable[[], Run], long: Callable[[], Run]) -> tuple[Run, Run]:
    """The mean of a short run just before and after a long one: a shared machine's speed drifts."""
    before, middle, after = short(), long(), short()
    return before._replace(seconds=(before.seconds + after.seconds) / 2), middle


def show(name: str, run: Run) -> None:
    memory = f"{run.megabytes:5.0f} MB" if run.megabytes > 0 else ""
    print(
        f"{name:21} {run.nodes:9,} nodes  mesh {run.mesh_seconds:6.2f} s"
        f"  solve {run.seconds:6.2f} s  discharge {run.discharge:.4e}  {run.work:15}{memory}",
        flush=True,
    )


def judge(what: str, value: float, *, most: float = np.inf, least: float = 0) -> None:
    target = f"at least {least}" if least else f"at most {most}"
    print(f"  {what}: {value:.1f} ({target}: {'met' if least <= value <= most else 'MISSED'})")


def judge_growth(small: Run, large: Run) -> None:
    """Growth for ten times the nodes, from the power law through two runs."""
    decades = np.log10(large.nodes / small.nodes)
    for name, field, most in (("time", "seconds", 25), ("memory", "megabytes", 12)):
        ratio = getattr(large, field) / getattr(small, field)
        judge(f"{name} for ten times the nodes", ratio ** (1 / decades), most=most)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--peer-python")
    parser.add_argument("--large", action="store_true")
    options = parser.parse_args()
    os.environ.update(environment())

    dams = [partial(ours, "zoned-dam", scale=scale, factorise=True) for scale in (1.55, 0.46, 0.14)]
    for small, large in pairwise(dams if options.large else dams[:2]):
        runs = around(small, large)
        judge_growth(*runs)
        judge("cost in factorisations", runs[1].seconds / runs[1].factorisation_seconds, most=30)
    if options.large:
        judge("gigabytes", runs[1].megabytes / 1024, most=2)
        runs = around(*(partial(ours, "sheet-pile", scale=scale) for scale in (0.19, 0.06)))
        judge_growth(*runs)
        judge("gigabytes", runs[1].megabytes / 1024, most=4)

    drawdown = partial(ours, "drawdown", "drawdown")
    if not (python := options.peer_python):
        drawdown()
        return
    own, theirs = around(dams[1], partial(peer, python, "zoned-dam", "main", "--size", "0.415"))
    judge("times faster, at about 30,000 nodes", theirs.seconds / own.seconds, least=20)
    own, theirs = around(drawdown, partial(peer, python, "drawdown", "drawdown"))
    judge(
        "times faster, on our default mesh and 3,200 nodes of its own",
        theirs.seconds / own.seconds,
        least=10,
    )


if __name__ == "__main__":
    main()
