"""Small models with closed-form answers, for testing what all models share."""

from dataclasses import dataclass

import numpy as np
from brian2 import Network, NeuronGroup, Quantity, Synapses, ms

from cortisync.models import Model, Trials, parameter


@dataclass(frozen=True)
class Leaky(Model):
    """Cells that relax to `drive`, and fire at 1. Cell 0 adds to `heard` of cell 1, late."""

    size: int = parameter(3, "Number of cells", at_least=2, at_most=10**6)
    tau: Quantity = parameter(10 * ms, "Time constant", source="Eq. 1", above=0)
    drive: float = parameter(2.0, "Input", source="Eq. 1", status="calibrated", printed=0.5)
    leak: float = 1.0
    noise: float = 0.0
    duration: Quantity = 50 * ms

    equations = """
    dv/dt = (drive + kick - leak*v)/tau : 1
    kick = noise*randn() : 1 (constant over dt)
    heard : 1
    jitter : 1 (constant)
    """

    def assemble(self, rng):
        constants = {name: getattr(self, name) for name in ("tau", "drive", "leak", "noise")}
        cells = NeuronGroup(
            self.size,
            self.equations,
            threshold="v > 1",
            reset="v = 0",
            method="euler",
            namespace=constants,
            name="cells",
        )
        cells.jitter = self.noise * rng.random(self.size)
        axon = Synapses(cells, cells, "w : 1 (constant)", on_pre="heard_post += w", name="axon")
        axon.connect(i=[0], j=[1])
        axon.w = self.drive**2  # Derived from parameters, like the delay.
        axon.delay = self.tau / 2
        return Network(cells, axon)


@dataclass(frozen=True)
class InTrials(Leaky):
    """Three trials of 8 ms, one every 10 ms."""

    duration: Quantity = 30 * ms

    def assemble(self, rng):
        network = super().assemble(rng)
        network["cells"].run_regularly("v = 0", dt=10 * ms, when="before_start")
        return network

    def trial_layout(self):
        return Trials(3, 8 * ms, 10 * ms)


RUNAWAY = {"leak": -1000.0, "drive": -1.0}


def steps_to_threshold(tau_in_steps, drive):
    """After n Euler steps from 0, v is drive (1 - (1 - 1/tau)^n)."""
    return int(np.log(1 - 1 / drive) / np.log(1 - 1 / tau_in_steps)) + 1
