"""The binary stochastic cell, its stimulus and its synapses (sections 3 and 4)."""

from typing import Any

from brian2 import NeuronGroup, Synapses, ms

from ..engine.codegen import mark_variable
from .wiring import Projection

STEP = 1 * ms

EQUATIONS = """
V : 1                                   # potential: the weighted spikes within the window
m : 1                                   # spike memory, which is the threshold
P = 1/(1 + exp(-alpha*(V - m))) : 1     # probability of a spike, the paper's pi
X : 1                                   # state, 0 or 1
"""
MEMORY = "m = (1 - beta)*m + beta*X"

# T, D and onset count steps, because a remainder of floats would move the edges.
STIMULUS = """
is_on = t_in_timesteps >= onset and (t_in_timesteps - onset) % T < D : boolean
P = noise + (1 - 2*noise)*int(is_on) : 1
X : 1
"""

SYNAPSE = """
w : 1 (constant)            # what a spike adds to V for the length of the window
delta : second (constant)   # the delay, for reference: changing it has no effect
"""


def binary_cells(
    size: int, equations: str, method: str, namespace: dict[str, Any], name: str
) -> NeuronGroup:
    """Cells that all draw their state X at every step, with the probability P of `equations`."""
    cells = NeuronGroup(
        size,
        equations,
        threshold="X == 1",
        reset="",
        method=method,
        namespace=namespace,
        name=name,
    )
    cells.run_regularly("X = int(rand() < P)", when="before_thresholds", name=f"{name}_firing")
    return cells


def windowed_synapses(
    source: NeuronGroup,
    target: NeuronGroup,
    projection: Projection,
    w: float,
    window: int,
    name: str,
) -> Synapses:
    """Synapses whose spikes count towards V from their arrival until `window` steps later."""
    synapses = Synapses(
        source,
        target,
        SYNAPSE,
        on_pre={"enter": "V_post += w", "leave": "V_post -= w"},
        namespace={},
        name=name,
    )
    synapses.connect(i=projection.sources, j=projection.targets)
    synapses.w = w
    mark_variable(synapses, "w", "evolving")  # A spike must leave V with the weight it came with.
    synapses.delta = projection.delays * STEP
    # Brian2 delivers spikes after the cells have fired, which is already one step of delay.
    synapses.enter.delay = (projection.delays - 1) * STEP
    synapses.leave.delay = (projection.delays - 1 + window) * STEP
    return synapses
