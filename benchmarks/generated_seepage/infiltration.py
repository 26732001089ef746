"""Rain on an infinite slope, solved as one column with fine, even cells and short, even steps."""

import numpy as np
from shapely import LineString

import fem
from meshing import Mesh
from meshing.mesh import Floats


def infiltrate(
    soil: fem.Soil, rate: float, angle: float, initial: float, time: float, depth: float
) -> tuple[Floats, Floats]:
    """Depths at right angles to the slope, down to `depth`, and the pressure head at each.

    `rate` is per horizontal area, `angle` is in radians and `initial` is a uniform pressure head.
    """
    normal = np.array([np.sin(angle), np.cos(angle)])
    upright = fem.Soil(float(normal @ soil.tensor @ normal), retention=soil.retention)
    # With depths scaled by the pull of gravity, and times by its square, the column is vertical.
    pull = normal @ soil.tensor[1] / upright.conductivity
    depths = np.linspace(0, depth, 401)
    width = depths[1]
    nodes = np.array([(x, -pull * z) for z in depths for x in (0, width)])
    cells = np.arange(0, len(nodes) - 2, 2)[:, None]
    triangles = np.concatenate([cells + np.array([0, 2, 3]), cells + np.array([0, 3, 1])])
    mesh = Mesh(nodes, triangles, np.zeros(len(triangles), dtype=np.intp), width, width / 100)
    boundaries = [
        fem.Boundary("rain", LineString(nodes[:2]), rate * normal[1] / pull),
        fem.Boundary("unit-gradient", LineString(nodes[-2:])),
    ]
    times = np.linspace(0, time * pull**2, 201)[1:].tolist()
    flows = fem.solve_transient(mesh, [upright], boundaries, nodes[:, 1] + initial, times).flows
    return depths, flows[-1].pressure_head[::2]
