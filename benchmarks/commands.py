"""Whole commands, as a user waits for them: `python -m benchmarks.commands [--peer-python PATH]`.

Every figure includes starting Python. Beside the peer, ours is the mean of a run before its run
and one after. Otherwise it is the quickest of a few runs. Needs POSIX.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import phreatic
from benchmarks.processes import environment, megabytes
from phreatic.model.paths import look_up

ROOT = Path(__file__).parents[1]
CASES, PEERS = ROOT / "validation/cases", ROOT / "benchmarks/peers"
PHREATIC = (sys.executable, "-m", "phreatic")
# Each is a case, one of its analyses, and the answer that both sides give.
_SHARED = (
    ("slope/acads-1a", "spencer", "stability.spencer.factor_of_safety"),
    ("slope/acads-3-weak-seam", "search", "stability.search.factor_of_safety"),
    ("seepage/zoned-dam", "main", "seepage.main.discharge"),
    ("seepage/drawdown", "drawdown", "seepage.drawdown.steps.2.probes.P3.head"),
)


class Cost(NamedTuple):
    cpu: float
    wall: float
    megabytes: float
    output: str

    def value(self, path: str) -> Any:
        return look_up(json.loads(self.output), path)


def measure(*command: object, runs: int = 3, **changes: str) -> Cost:
    return min(_once(command, changes) for _ in range(runs))


def _once(command: tuple[object, ...], changes: dict[str, str]) -> Cost:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)),
            stdout=output,
            stderr=errors,
            cwd=ROOT,
            env=environment(**changes),
        )
        _, process.returncode, usage = os.wait4(process.pid, 0)
        wall = time.perf_counter() - started
        output.seek(0), errors.seek(0)
        if process.returncode:
            raise SystemExit(errors.read())
        cpu = usage.ru_utime + usage.ru_stime
        return Cost(cpu, wall, megabytes(usage.ru_maxrss), output.read())


def show(name: str, cost: Cost, remark: str = "") -> None:
    print(f"{name:46}{cost.cpu:8.2f}{cost.wall:8.2f}{cost.megabytes:8.0f}  {remark}", flush=True)


def against(value: float, limit: float, what: str) -> str:
    return f"{value:.2f} {what} (under {limit:g}: {'met' if value < limit else 'MISSED'})"


def start_up(scratch: Path) -> None:
    imports = measure(sys.executable, "-c", "import numpy, scipy.sparse", runs=5)
    show("import numpy, scipy.sparse", imports)
    slope = ("run", CASES / "slope/acads-1a.toml", "--only", "spencer")
    for name, arguments, limit in (
        ("phreatic --help", ["--help"], 3),
        ("one small slope, as JSON", [*slope, "--json"], 10),
        ("  with its files, figures and report", [*slope, "--out", scratch / "slope"], 10),
    ):
        cost = measure(*PHREATIC, *arguments, runs=5)
        show(name, cost, against(cost.wall / imports.wall, limit, "times the imports"))


def compilation(scratch: Path) -> None:
    command = (*PHREATIC, "run", CASES / "seepage/dam-stability.toml", "--json")
    first, later = (measure(*command, runs=1, NUMBA_CACHE_DIR=str(scratch / "new")) for _ in "12")
    show("a first run of both engines", first, against(first.cpu - later.cpu, 30, "s compiling"))


def beside_the_peer(python: str | None) -> float | None:
    """Returns the time inside xslope's first search."""
    search = None
    for case, analysis, path in _SHARED:
        model = CASES / f"{case}.toml"
        command = (*PHREATIC, "run", model, "--only", analysis, "--json")
        measure(*command, runs=1)  # so that no timed run pays for compiling
        ours, peer = measure(*command, runs=1), None
        if python:
            script = PEERS / f"xslope_{model.parent.name}.py"
            peer = measure(python, script, model, *[analysis] * ("slope" in case), runs=1)
            after = measure(*command, runs=1)
            ours = ours._replace(cpu=(ours.cpu + after.cpu) / 2, wall=(ours.wall + after.wall) / 2)
        show(f"{model.stem}, {analysis}", ours, f"{ours.value(path):.5g}")
        if peer:
            show("  xslope", peer, f"{peer.value(path):.5g}; {peer.cpu / ours.cpu:.1f} times ours")
            search = search or peer.value("stability.spencer.seconds")
    return search


def jragung(scratch: Path, peer_search: float | None) -> None:
    model, path = phreatic.example("jragung"), scratch / "jragung.toml"
    model.save(path)
    core = measure(*PHREATIC, "run", path, "--only", "steady", "--json")
    remark = against(core.cpu / peer_search, 1, "xslope searches") if peer_search else ""
    show("Jragung: 3 seepage solves, 54 searches", core, remark)
    whole = ("run", path, "--out", scratch / "jragung")
    show("  with displacements and files", measure(*PHREATIC, *whole, "--no-figures", runs=1))
    show("  with the figures too", measure(*PHREATIC, *whole, runs=1))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-python", metavar="PATH")
    python = parser.parse_args().peer_python
    print(f"{'':46}{'CPU s':>8}{'wall s':>8}{'MB':>8}")
    with tempfile.TemporaryDirectory() as scratch:
        start_up(Path(scratch))
        jragung(Path(scratch), beside_the_peer(python))
        compilation(Path(scratch))


if __name__ == "__main__":
    main()
