"""Time a peer on given circles. Reads a JSON task on standard input.

    python slope_rates.py xslope|pyslope

Prints {"factors": [...], "seconds": CPU time for slicing and solving}. A circle that the peer
cannot solve has a null factor.
"""

import json
import sys
import time


def run_xslope(task):
    """Morgenstern-Price on the task's model, with pore pressures on the task's mesh."""
    import numpy as np
    from xslope.water import with_water_loads
    from xslope_slope import given_surface, quiet, slope_data

    data = slope_data(task["model"], {})
    triangles = np.array(task["triangles"])
    data["mesh"] = {
        "nodes": np.array(task["nodes"]),
        "elements": np.pad(triangles, ((0, 0), (0, 6))),
        "element_types": np.full(len(triangles), 3),
    }
    data["seep_u"] = np.array(task["pressure"])
    for material in data["materials"]:
        material["u"] = "seep"
    # Its searches do this once. Without it, every circle would derive the water's loads again.
    data = with_water_loads(data)
    options = {
        "num_slices": task["slices"],
        "rapid": False,
        "check_inputs": False,
    }  # as its searches

    def factor(x, y, radius):
        surface = {"center": (x, y), "radius": radius}
        try:
            found, _ = given_surface(data, surface, "mprice", options, False)
        except ValueError:
            return None
        return float(found["solver_result"]["FS"])

    with quiet():
        factor(*task["circles"][0])  # which indexes the mesh
        started = time.process_time()
        factors = [factor(*circle) for circle in task["circles"]]
    return factors, time.process_time() - started


def run_pyslope(task):
    """Bishop on a slope of one soil. Circles are measured from the crest's edge."""
    from pyslope import Material, Slope

    slope = Slope(height=task["height"], angle=None, length=task["length"])
    slope.set_materials(Material(*task["soil"], depth_to_bottom=10 * task["height"]))
    slope.update_analysis_options(slices=task["slices"])
    crest_x, crest_y = slope.get_top_coordinates()
    started = time.process_time()
    factors = [
        slope._analyse_circular_failure_bishop(crest_x + x, crest_y + y, radius)
        for x, y, radius in task["circles"]
    ]
    return factors, time.process_time() - started


if __name__ == "__main__":
    factors, seconds = {"xslope": run_xslope, "pyslope": run_pyslope}[sys.argv[1]](
        json.load(sys.stdin)
    )
    print(json.dumps({"factors": factors, "seconds": seconds}))
