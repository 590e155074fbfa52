"""A noisy cell fires when it is driven."""

from dataclasses import dataclass

import xarray as xr
from brian2 import Network, NeuronGroup, Quantity, ms

from cortisync.models import Model, simulate
from cortisync.reproduce.harness import Claim, Paper, Script, above, check


@dataclass(frozen=True)
class Driven(Model):
    drive: float = 2.0
    duration: Quantity = 200 * ms

    def assemble(self, rng):
        equation = "dv/dt = (drive - v)/(10*ms) + xi/(10*ms)**0.5 : 1"
        return Network(NeuronGroup(5, equation, threshold="v > 1", reset="v = 0", method="euler"))


def experiment(model, seed):
    return xr.Dataset({"spikes": simulate(model, seed).sizes["spike"]})


def claims(data):
    yield Claim("D1", "It fires.", [check("Spikes", data.spikes, above(10))])


PAPER = Paper(name="drive", authors="A study", topic="Drive", citation="None.", models=(Driven,))
SCRIPT = Script(PAPER, __file__, __doc__, experiment, None, claims)
