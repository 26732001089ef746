"""Whether a boundary draws off more water than the soil can deliver.

The equations would still balance, at a suction that only the floor under the conductivity sets.
"""

import numpy as np

from fem.equations import State
from fem.errors import SeepageError, place
from fem.tables import CONDUCTIVITY
from meshing.mesh import Floats

_SPENT = 1.001e-9  # a relative conductivity at which more suction brings no more water


def dried_node(state: State, start: Floats | float, most_suction: float) -> int | None:
    """The driest of the nodes that an outflow has dried out, if there is one.

    `start` is the pressure head before the outflow began. No soil holds over `most_suction`.
    """
    network, conditions = state.equations.network, state.equations.conditions
    drawn = (conditions.source < 0) & ~conditions.fixed
    if not drawn.any():
        return None
    suction = -state.pressure
    # Gravity and the heads that were given can make a suction of their own.
    given = network.height - np.minimum(start, min(conditions.ceiling.min(), 0))
    conducts = (network.look_up(CONDUCTIVITY, state.pressure) > _SPENT) & (network.volumes > 0)
    dried = drawn & ((~conducts.any(axis=1) & (suction > 2 * given)) | (suction > most_suction))
    return int(np.where(dried, suction, 0).argmax()) if dried.any() else None


def overdrawn(state: State, node: int, when: str = "") -> SeepageError:
    """The error for a node that has dried out."""
    return SeepageError(
        f"the soil dries out near {place(state.equations.network.mesh.nodes[node])}{when}. More "
        "water is drawn off there than the soil can deliver: lessen that outflow, or hold the "
        "suction there with a pressure-head boundary"
    )
