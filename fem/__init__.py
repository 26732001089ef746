"""Finite-element seepage: from a mesh, soils and boundaries to heads, flows and gradients.

It works in any consistent units, with pressures as heads of water and angles in degrees. The names
that it exports keep working in every release, and its modules are internal.
"""

from fem.boundary import Boundary, BoundaryKind, TimeSeries
from fem.budget import Budget
from fem.errors import SeepageError
from fem.exits import ExitGradient, ExitProfile, exit_gradient, mean_exit_gradients
from fem.flow import Flow
from fem.grading import build_mesh, toes
from fem.kernels import is_compiled
from fem.newton import Iteration
from fem.phreatic_surface import exit_point, phreatic_line, phreatic_lines
from fem.probes import Probe, probe
from fem.retention import FredlundXing, Gardner, Retention, Tabulated, VanGenuchten
from fem.sections import Uplift, flow_across, uplift
from fem.soil import Soil
from fem.steady import solve_steady
from fem.stream import stream_function
from fem.transient import Transient, solve_transient

__all__ = [
    "Boundary",
    "BoundaryKind",
    "Budget",
    "ExitGradient",
    "ExitProfile",
    "Flow",
    "FredlundXing",
    "Gardner",
    "Iteration",
    "Probe",
    "Retention",
    "SeepageError",
    "Soil",
    "Tabulated",
    "TimeSeries",
    "Transient",
    "Uplift",
    "VanGenuchten",
    "build_mesh",
    "exit_gradient",
    "exit_point",
    "flow_across",
    "is_compiled",
    "mean_exit_gradients",
    "phreatic_line",
    "phreatic_lines",
    "probe",
    "solve_steady",
    "solve_transient",
    "stream_function",
    "toes",
    "uplift",
]
