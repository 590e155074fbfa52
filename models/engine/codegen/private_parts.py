"""What parts, papers and the other floors need of Brian2, where it offers no public way."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from brian2 import BrianObject, Clock, CodeRunner, Group, Quantity, get_device
from brian2.core.variables import ArrayVariable, Variables
from brian2.devices.device import RuntimeDevice

from ..recordings import Output
from .transcript import transcribed


def array_of(output: Output) -> ArrayVariable:
    """The array behind an output. Only a private one has the ends of synapses with no offset."""
    variables, name = output.owner.variables, output.variable
    return variables[name if name in variables else f"_{name}"]


@transcribed
def run_only_at(time: Quantity, objects: Sequence[BrianObject]) -> None:
    """Run `objects` in order, at the end of the first step and of the step at `time`.

    A summed variable is updated on its target's clock, and Brian2 has no option to change that.
    """
    clock = Clock(time, name="last_step_clock")
    # The runtime device would skip a tick so near the end of a run.
    clock._calc_timestep = lambda t: np.int64(np.ceil(t / float(time)))
    for order, each in enumerate(objects):
        each._clock, each.when, each.order = clock, "end", order


@transcribed
def sender(
    source: Group, expression: str, target: Group, variable: str, **options: Any
) -> CodeRunner:
    """What copies `expression` of each source cell to the target's cell of the same number.

    Synapses could do that too, but they cannot see the source's namespace.
    """
    runner = CodeRunner(source, "stateupdate", f"_sent = {expression}", **options)
    runner.variables = Variables(runner)
    runner.variables.add_arange("_cell", len(source), index="_idx")
    runner.variables.add_reference("_sent", target, variable, index="_cell")
    return runner


def add_array(group: Group, name: str, size: int, **options: Any) -> ArrayVariable:
    """Give a group an array of any size, which an equation cannot declare."""
    group.variables.add_array(f"_{name}", size=size, **options)
    return group.variables[f"_{name}"]


def array_name(array: ArrayVariable) -> str:
    """What the generated C++ calls an array."""
    return str(get_device().get_array_name(array))


def is_runtime() -> bool:
    """Whether the network will run in this process, and not as a generated program."""
    return isinstance(get_device(), RuntimeDevice)
