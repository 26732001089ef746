"""What is compiled ahead, on two cores, leaves nothing for a search to compile on one."""

import subprocess
import sys

SCRIPT = """
import sys
import phreatic
from lem import readiness
from numba.core.dispatcher import Dispatcher

def loaded():
    modules = [module for name, module in sys.modules.items() if name.startswith("lem.kernels.")]
    kernels = [k for module in modules for k in vars(module).values() if isinstance(k, Dispatcher)]
    return {(k.py_func.__name__, str(one)) for k in kernels for one in k.signatures}

readiness.compile_slices()
readiness.compile_searches()
ahead = loaded()
model = phreatic.example("jragung").variant("curtain").with_values({"mesh.size": 8})
assert model.run("steady-downstream-static", workers=1).stability
assert ahead and loaded() == ahead, loaded() - ahead
"""


def test_a_search_for_circles_needs_no_other_kernel():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
