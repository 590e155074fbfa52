"""Two hemispheres that get one stimulus at different delays and inhibit each other.

Mougeot, sections 2 to 4 and 8. Equations can name any parameter that is one number, and
`cortisync params mougeot` lists them all.
"""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from brian2 import Network, NeuronGroup, Synapses

from ..parts import mark_variable
from .parameters import HemispheresParameters
from .wiring import random_inputs

EQUATIONS = """
V : 1                                           # potential: the weighted spikes within the window
m : 1                                           # spike memory, which is the threshold
P = 1/(1 + exp(-alpha*(V - m + I_ext))) : 1     # probability of a spike, the paper's pi
X : 1                                           # state, 0 or 1
I_ext : 1                                       # zero until a stimulus drives it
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
# A spike counts towards V from its arrival until one window later.
ON_SPIKE = {"enter": "V_post += w", "leave": "V_post -= w"}


@dataclass(frozen=True)
class Hemispheres(HemispheresParameters):
    """Layers 2 and 3 of both sides. The defaults are the pair of Figure 2 at its best β.

    The 1 ms step is part of the model. Nothing is reset between presentations, so the recording is
    one continuous run. It holds layer 3 only: 3L first, then 3R.
    """

    equations: ClassVar[str] = EQUATIONS
    memory: ClassVar[str] = MEMORY  # It runs at every step, and so takes the place of a reset.
    stimulus_equations: ClassVar[str] = STIMULUS
    synapse_equations: ClassVar[str] = SYNAPSE
    on_pre: ClassVar[dict[str, str]] = ON_SPIKE
    method: ClassVar[str] = "euler"  # For differential equations that you may add.

    def assemble(self, rng: np.random.Generator) -> Network:
        """Layer 3 is `cells`, and its synapses are `feedforward`, `callosal` and `lateral`."""
        network = self.make_visual_pathway(rng)
        cells = self.make_cells(self.layer3_cells, "cells")
        network.add(cells, self.make_feedforward(rng, network["layer2"], cells))
        if self.callosal_inputs:
            network.add(self.make_callosal(rng, cells))
        if self.lateral_inputs:
            network.add(self.make_lateral(rng, cells))
        if self.feedback_weight:
            network.add(self.make_feedback(rng, cells, network["layer2"]))
        return network

    def namespace(self) -> dict[str, Any]:
        timing = {"T": self.steps("period"), "D": self.steps("on_time", at_least=0)}
        return super().namespace() | timing

    def make_binary_cells(self, size: int, equations: str, name: str) -> NeuronGroup:
        """Cells that all draw their state X at every step, with the probability P."""
        cells = NeuronGroup(
            size,
            equations,
            threshold="X == 1",
            reset="",
            method=self.method,
            namespace=self.namespace(),
            name=name,
        )
        cells.run_regularly("X = int(rand() < P)", when="before_thresholds", name=f"{name}_firing")
        return cells

    def make_cells(self, per_side: int, name: str) -> NeuronGroup:
        """A layer of model neurons: all on the left, then all on the right."""
        group = self.make_binary_cells(2 * self.networks * per_side, self.equations, name)
        group.run_regularly(self.memory, when="after_thresholds", name=f"{name}_memory")
        group.m = self.m_0
        return group

    def make_stimulus(self, size: int, onset: int, name: str) -> NeuronGroup:
        """Cells that fire while the bar is shown, for the first time at step `onset`."""
        equations = self.stimulus_equations + "\nonset : integer (constant)"
        cells = self.make_binary_cells(size, equations, name)
        cells.onset = onset
        return cells

    def make_visual_pathway(self, rng: np.random.Generator) -> Network:
        """`layer2`. If it is made of neurons, also the `retina` and its `optic` synapses."""
        layer2_numbers, latency = self.numbers(self.layer2_cells), self.steps("latency")
        if self.layer2 == "clamped":
            layer2 = self.make_stimulus(layer2_numbers.size, int(np.min(latency)), "layer2")
            if "onset" in layer2.equations:  # A subclass's own stimulus may have no such variable.
                layer2.onset = np.broadcast_to(latency, 2).repeat(layer2_numbers.size // 2)
            return Network(layer2)
        retina = self.make_stimulus(self.networks * self.retina_cells, 0, "retina")
        layer2 = self.make_cells(self.layer2_cells, "layer2")
        seen_by_both = self.numbers(self.retina_cells)[[0, 0]]
        wiring = random_inputs(rng, seen_by_both, layer2_numbers, 1, latency)
        optic = self.make_synapses(retina, layer2, wiring, self.retina_weight, "optic")
        return Network(retina, layer2, optic)

    def make_feedforward(
        self, rng: np.random.Generator, layer2: NeuronGroup, cells: NeuronGroup
    ) -> Synapses:
        """From 2L to 3L and from 2R to 3R."""
        sources, inputs = self.numbers(self.layer2_cells), self.feedforward_inputs
        wiring = self.onto_layer3(rng, sources, inputs, "feedforward_delays")
        return self.make_synapses(
            layer2, cells, wiring, self.feedforward_weight / inputs, "feedforward"
        )

    def make_callosal(self, rng: np.random.Generator, cells: NeuronGroup) -> Synapses:
        """From 3R to 3L and from 3L to 3R."""
        other_side, inputs = self.numbers(self.layer3_cells)[::-1], self.callosal_inputs
        wiring = self.onto_layer3(rng, other_side, inputs, "callosal_delays")
        return self.make_synapses(cells, cells, wiring, self.callosal_weight / inputs, "callosal")

    def make_lateral(self, rng: np.random.Generator, cells: NeuronGroup) -> Synapses:
        """Within 3L and within 3R."""
        own_side, inputs = self.numbers(self.layer3_cells), self.lateral_inputs
        wiring = self.onto_layer3(rng, own_side, inputs, "lateral_delay", from_itself=False)
        return self.make_synapses(cells, cells, wiring, self.lateral_weight / inputs, "lateral")

    def make_feedback(
        self, rng: np.random.Generator, cells: NeuronGroup, layer2: NeuronGroup
    ) -> Synapses:
        """From 3L to 2L, with the delay of the way up. Table 1 has no such link on the right."""
        sources, targets = (self.numbers(n)[:1] for n in (self.layer3_cells, self.layer2_cells))
        wiring = random_inputs(rng, sources, targets, 1, self.steps("feedforward_delays")[0])
        return self.make_synapses(cells, layer2, wiring, self.feedback_weight, "feedback")

    def onto_layer3(
        self, rng: np.random.Generator, sources: np.ndarray, inputs: int, delay: str, **how: bool
    ) -> np.ndarray:
        targets, spread = self.numbers(self.layer3_cells), float(self.delay_spread / self.dt)
        return random_inputs(rng, sources, targets, inputs, self.steps(delay), spread, **how)

    def make_synapses(
        self, source: NeuronGroup, target: NeuronGroup, wiring: np.ndarray, w: float, name: str
    ) -> Synapses:
        (i, j, delays), window = wiring, self.steps("window")
        synapses = Synapses(source, target, self.synapse_equations, on_pre=self.on_pre, name=name)
        synapses.connect(i=i, j=j)
        synapses.w = w / window if self.integration == "mean" else w
        mark_variable(synapses, "w", "evolving")  # A spike must leave V with the weight it brought.
        synapses.delta = delays * self.dt
        # Brian2 delivers spikes after the cells have fired, which is already one step of delay.
        synapses.enter.delay = (delays - 1) * self.dt
        synapses.leave.delay = (delays - 1 + window) * self.dt
        return synapses
