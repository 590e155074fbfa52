"""The random input (section 1.4), as a rate so that it does not depend on the time step."""

from typing import Any

import numpy as np
from brian2 import Clock, NeuronGroup, linked_var

from ..engine.codegen import is_runtime, mark_variable
from ..engine.definition import without
from .pulses import poisson_function
from .wiring import COLUMN_SIZE

#: The probability of a pulse in each pulse interval, eq. 4.
SINUSOID = "P_stim + A_stim*sin(2*pi*omega*t)"

_DRIVE = """
P : 1
P_stim : 1 (constant)
A_stim : 1 (constant)
omega : hertz (constant)
"""
_AFFERENT = """
p : 1 (linked)
q : 1 (linked)
P : 1 (linked)
intervals : 1 (constant)
mean_pulses : 1
stream : integer (constant)
"""
# Like a spike, each pulse starts the current w (exp(-t/tau_1) - exp(-t/tau_2)) of eq. 3.
_ON_STEP = """
w_now = w*pulses(mean_pulses, stream, t_in_timesteps)
p += w_now
q += w_now
"""


def column_drive(
    probability: str, settings: dict[str, Any], clock: Clock, constants: dict[str, Any]
) -> NeuronGroup:
    """The probability P for each column, from its `settings`, renewed on each tick of `clock`."""
    namespace = without(constants, settings)
    columns = len(settings["P_stim"])
    drive = NeuronGroup(columns, _DRIVE, clock=clock, namespace=namespace, name="drive")
    drive.set_states(settings)
    drive.run_regularly(f"P = clip({probability}, 0, 1)", when="before_start", name="set_P")
    return drive


def afferents(
    cells: NeuronGroup, drive: NeuronGroup, intervals: np.ndarray, w: float, most_P: float
) -> NeuronGroup:
    """A Poisson train onto each cell, with a mean of P times its `intervals` in every step."""
    namespace = {"w": w, "pulses": poisson_function(most_P * intervals.max())}
    fibres = NeuronGroup(
        len(cells), _AFFERENT, namespace=namespace, dtype={"stream": np.int64}, name="afferents"
    )
    fibres.p, fibres.q = linked_var(cells, "p"), linked_var(cells, "q")
    fibres.P = linked_var(drive, "P", index=np.arange(len(cells)) // COLUMN_SIZE)
    fibres.intervals = intervals
    if not is_runtime():
        fibres.stream = "rand()*2.0**53"
    mark_variable(fibres, "stream", "noise")
    fibres.run_regularly("mean_pulses = P*intervals", clock=drive.clock, name="set_mean_pulses")
    fibres.run_regularly(_ON_STEP, when="synapses", name="add_pulses")
    return fibres
