"""What both forms of the coupling are given, and the parts that both are made of."""

from dataclasses import dataclass

import numpy as np
from brian2 import Clock, Group, NeuronGroup, Synapses, get_unit

# Every delay is at least one step, so a step can begin with the delivery. Monitors and equations
# then see the sum for time t, and what is sent for time t may depend on it.
RECEIVE_SLOT = "before_start"
SEND_SLOT = "before_groups"


@dataclass(frozen=True)
class Wiring:
    """A checked request. `weights` and `steps` are (targets, sources), with zeros for no link."""

    name: str
    clock: Clock
    target: Group
    receive: str
    weights: np.ndarray
    steps: np.ndarray

    @property
    def depth(self) -> int:
        """The number of past steps to keep."""
        return max(int(self.steps.max()), 1)

    @property
    def unit(self) -> str:
        """The unit of what is sent and received, as an equation states it."""
        dim = self.target.variables[self.receive].dim
        return "1" if dim.is_dimensionless else repr(get_unit(dim))

    def group(self, part: str, size: int, *variables: str) -> NeuronGroup:
        """A group that only holds `variables`."""
        model = "\n".join(f"{variable} : {self.unit}" for variable in variables)
        return NeuronGroup(size, model, clock=self.clock, namespace={}, name=f"{self.name}_{part}")

    def synapses(self, part: str, source: Group, target: Group, model: str) -> Synapses:
        name = f"{self.name}_{part}"
        return Synapses(source, target, model, clock=self.clock, namespace={}, name=name)

    def delivery(self, source: Group, term: str, variables: str = "") -> Synapses:
        """The synapses that sum `term` into the target's variable at the start of each step."""
        model = f"{self.receive}_post = {term} : {self.unit} (summed)\n{variables}"
        synapses = self.synapses("delivery", source, self.target, model)
        (updater,) = synapses.summed_updaters.values()
        updater.when, updater.order = RECEIVE_SLOT, -100  # Before `constant over dt` is evaluated.
        return synapses
