"""One network of each ordinary kind, written as a user would, against plain Brian2.

Both sides get the same seed, and so the same synapses and noise. `small_kinds.py` tries other
sizes.
"""

from dataclasses import dataclass

import numpy as np
from brian2 import (
    Cylinder,
    Network,
    NeuronGroup,
    PoissonGroup,
    PoissonInput,
    Quantity,
    SpatialNeuron,
    Synapses,
    cm,
    ms,
    mV,
    ohm,
    second,
    uF,
    um,
)
from brian2 import Hz as hertz

from cortisync.models import Model

from .table import Row, require
from .timing import time_cortisync, time_standalone

HODGKIN_HUXLEY = """
dm/dt = ((1 - m)/exprel(2.5 - u/10) - 4*m*exp(-u/18))/ms : 1
dh/dt = (0.07*(1 - h)*exp(-u/20) - h/(1 + exp(3 - u/10)))/ms : 1
dn/dt = (0.1*(1 - n)/exprel(1 - u/10) - 0.125*n*exp(-u/80))/ms : 1
u = v/mV : 1
"""
CHANNELS = "(0.3*(10.6*mV - v) + 120*m**3*h*(115*mV - v) - 36*n**4*(12*mV + v))"
AT_REST = {"m": 0.05, "h": 0.6, "n": 0.32}


def leaky_cells(size, inputs, declarations=""):
    """Integrate-and-fire cells, whose `drive` is spread around their threshold of 20 mV."""
    cells = NeuronGroup(
        size,
        f"""dv/dt = ({inputs} - v)/(20*ms) : volt (unless refractory)
        drive : volt (constant)
        {declarations}""",
        threshold="v > 20*mV",
        reset="v = 10*mV",
        refractory=2 * ms,
        method="euler",
        name="cells",
    )
    cells.v, cells.drive = "20*mV*rand()", "(19 + 4*rand())*mV"
    return cells


def balanced(size):
    """The asynchronous state of Brunel (2000), J Comput Neurosci 8:183."""
    cells, split = leaky_cells(size, "0*mV"), size * 4 // 5
    excite = Synapses(cells[:split], cells, on_pre="v += 0.1*mV", delay=1.5 * ms)
    inhibit = Synapses(cells[split:], cells, on_pre="v -= 0.5*mV", delay=1.5 * ms)
    excite.connect(p=0.1)
    inhibit.connect(p=0.1)
    return cells, excite, inhibit, PoissonInput(cells, "v", 1000, 20 * hertz, 0.1 * mV)


def different_delays(size):
    cells = leaky_cells(size, "drive + g", "dg/dt = -g/(5*ms) : volt")
    synapses = Synapses(cells, cells, "w : volt", on_pre="g += w")
    synapses.connect(p=min(500 / size, 1))
    synapses.w, synapses.delay = "(0.5 - 1.02*rand())*mV", "(1 + 9*rand())*ms"
    return cells, synapses


def white_noise(size):
    return (leaky_cells(size, "drive + 3*mV*sqrt(20*ms)*xi"),)


def gap_junctions(size):
    cells = leaky_cells(size, "drive + gap", "gap : volt")
    junctions = Synapses(cells, cells, "w : 1\ngap_post = w*(v_pre - v_post) : volt (summed)")
    junctions.connect(p=50 / size)
    junctions.w = "0.004*rand()"
    return cells, junctions


def plasticity(size):
    cells = leaky_cells(size, "0.7*drive + g", "dg/dt = -g/(5*ms) : volt")
    fibres = PoissonGroup(1000, 15 * hertz, name="fibres")
    synapses = Synapses(
        fibres,
        cells,
        """w : 1
        dearly/dt = -early/(17*ms) : 1 (event-driven)
        dlate/dt = -late/(34*ms) : 1 (event-driven)""",
        on_pre="g += 0.3*mV*w; early += 0.01; w = clip(w - late, 0, 1)",
        on_post="late += 0.0052; w = clip(w + early, 0, 1)",
    )
    synapses.connect()
    synapses.w = "rand()"
    return cells, fibres, synapses


def clock_driven(size):
    cells = leaky_cells(size, "drive + slow", "slow : volt")
    synapses = Synapses(
        cells,
        cells,
        """ds/dt = -s/(100*ms) + x*(1 - s)/(2*ms) : 1 (clock-driven)
        dx/dt = -x/(2*ms) : 1 (clock-driven)
        slow_post = 0.05*mV*s : volt (summed)""",
        on_pre="x += 1",
        method="euler",
    )
    synapses.connect(p=40 / size)
    return cells, synapses


def cable(size):
    axon = SpatialNeuron(
        Cylinder(length=size * 100 * um, diameter=400 * um, n=size),
        f"Im = {CHANNELS}*msiemens/cm**2 : amp/meter**2\nI : amp (point current){HODGKIN_HUXLEY}",
        Cm=1 * uF / cm**2,
        Ri=35 * ohm * cm,
        threshold="m > 0.5",
        refractory="m > 0.4",
        method="exponential_euler",
        name="cells",
    )
    axon.set_states(AT_REST | {"I": "3*uamp*int(i == 0)"})
    return (axon,)


def two_cells(_):
    cells = NeuronGroup(
        2,
        f"dv/dt = ({CHANNELS} + (8 + 4*i)*mV)/ms : volt{HODGKIN_HUXLEY}",
        threshold="v > 50*mV",
        refractory="v > 50*mV",
        method="exponential_euler",
        name="cells",
    )
    cells.set_states(AT_REST)
    return (cells,)


#: What makes the network, its cells, its seconds, and the target against plain Brian2.
KINDS = {
    "Balanced network with Poisson input": (balanced, 12_500, 1, 4.5),
    "Every weight and delay different": (different_delays, 4000, 2, 1.8),
    "White noise": (white_noise, 5000, 2, 3.5),
    "Gap junctions": (gap_junctions, 2000, 1, 2.3),
    "STDP from 1,000 Poisson fibres": (plasticity, 500, 2, 2),
    "Clock-driven synapses": (clock_driven, 1000, 2, 2),
    "Active cable": (cable, 1000, 1, None),
    "Two Hodgkin-Huxley cells": (two_cells, 2, 100, None),
}


@dataclass(frozen=True)
class Kind(Model):
    kind: str = "White noise"
    size: int = 100
    duration: Quantity = 1 * second

    populations = ("cells",)

    def assemble(self, rng):
        return Network(*KINDS[self.kind][0](self.size))


def compared(kind, size, seconds, target=None):
    model = Kind(kind=kind, size=size, duration=seconds * second)
    ours = time_cortisync(model)
    spikes = ours.result.sizes["spike"]
    theirs = time_standalone(
        f"{KINDS[kind][0].__name__}_{size}",
        model.build,
        model.duration,
        lambda network: int(network["cells_spikes"].num_spikes),
    )
    # Rounding differs, and in time chaos makes the spikes differ too.
    agreed = require(
        spikes and abs(theirs.result / spikes - 1) < 0.03,
        f"{theirs.result:,} and {spikes:,} spikes",
    )
    work = f"{kind}, size {size:,}, {seconds} s"
    return Row(work, "Brian2 standalone", theirs.seconds, ours.seconds, "s", agreed, target)


def rows():
    found = []
    for kind, (_, *settings) in KINDS.items():
        found.append(compared(kind, *settings))
        yield found[-1]
    means = np.exp(np.log([(row.theirs, row.ours) for row in found]).mean(axis=0))
    yield Row("Geometric mean of all kinds", "Brian2 standalone", *means, "s", "", 3)
