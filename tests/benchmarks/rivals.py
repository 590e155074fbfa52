"""The first three kinds of `kinds.py` in ANNarchy and NEST, where those are installed.

They draw other random numbers, so only the rates agree. Their time is that of the run alone,
without making the synapses. Units are ms and mV, and with a membrane of 1 GΩ, 1 pA acts as 1 mV.
"""

import os
from importlib.util import find_spec

import numpy as np
from brian2 import second

from .kinds import KINDS, Kind, balanced, different_delays, white_noise
from .scaling import in_own_process
from .table import Row, require
from .timing import Timing, compiled_annarchy, cpu_time, time_cortisync

NOISE = 3 * (20 / 0.1) ** 0.5  # The standard deviation of an input that is held for one step.


def in_annarchy(kind, size, duration):
    import ANNarchy as ann

    step = {
        balanced: "v += -0.005*v + g_exc + 0.1*Binomial(1000, 0.002)",
        different_delays: "v += 0.005*(drive + g_exc - v)\ng_exc *= 0.98",
        white_noise: f"v += 0.005*(drive + Normal(0.0, {NOISE}) - v)",
    }[kind]
    cell = ann.Neuron("drive = 0.0", step, spike="v > 20.0", reset="v = 10.0", refractory=1.9)
    network = ann.Network(dt=0.1)
    cells = network.create(size, cell)
    cells.v, cells.drive = np.random.default_rng(0).uniform([0, 19], [20, 23], (size, 2)).T
    if kind is balanced:
        for part, weight in ((cells[: size * 4 // 5], 0.1), (cells[size * 4 // 5 :], -0.5)):
            network.connect(part, cells, "exc").fixed_probability(0.1, weight, delays=1.5)
    elif kind is different_delays:
        weights, delays = ann.Uniform(-0.52, 0.5), ann.Uniform(1.0, 10.0)
        network.connect(cells, cells, "exc").fixed_probability(500 / size, weights, delays=delays)
    monitor = network.monitor(cells, "spike")
    with compiled_annarchy(kind.__name__, network):
        seconds = cpu_time(lambda: network.simulate(duration))
    return Timing(seconds, sum(map(len, monitor.get("spike").values())))


def in_nest(kind, size, duration):
    import nest

    nest.ResetKernel()
    nest.verbosity = nest.VerbosityLevel.ERROR
    uniform = nest.random.uniform
    cell = {"tau_m": 20, "C_m": 20, "E_L": 0, "V_th": 20, "V_reset": 10, "t_ref": 1.9}
    if kind is different_delays:
        cell |= {"tau_syn_ex": 5, "tau_syn_in": 5}
    cell = {name: float(value) for name, value in cell.items()} | {"V_m": uniform(0, 20)}
    cells = nest.Create("iaf_psc_exp" if kind is different_delays else "iaf_psc_delta", size, cell)
    if kind is balanced:
        rule = {"rule": "pairwise_bernoulli", "p": 0.1}
        for part, weight in ((cells[: size * 4 // 5], 0.1), (cells[size * 4 // 5 :], -0.5)):
            nest.Connect(part, cells, rule, {"weight": weight, "delay": 1.5})
        inputs = nest.Create("poisson_generator", 1, {"rate": 20_000.0})
        nest.Connect(inputs, cells, syn_spec={"weight": 0.1, "delay": 1.5})
    else:
        cells.I_e = uniform(19, 23)
    if kind is different_delays:
        rule = {"rule": "pairwise_bernoulli", "p": 500 / size}
        nest.Connect(cells, cells, rule, {"weight": uniform(-0.52, 0.5), "delay": uniform(1, 10)})
    elif kind is white_noise:
        nest.Connect(nest.Create("noise_generator", 1, {"std": NOISE, "dt": 0.1}), cells)
    nest.Connect(cells, recorder := nest.Create("spike_recorder"))
    return Timing(cpu_time(lambda: nest.Simulate(duration)), recorder.n_events)


def quietly(run, *arguments):
    os.dup2(2, 1)  # Their greetings would land in the table.
    return run(*arguments)


RIVALS = {"ANNarchy": ("ANNarchy", in_annarchy), "NEST": ("nest", in_nest)}


def rows():
    for name, (kind, size, seconds, _) in list(KINDS.items())[:3]:
        ours = time_cortisync(Kind(kind=name, size=size, duration=seconds * second))
        spikes = ours.result.sizes["spike"]
        for rival, (package, run) in RIVALS.items():
            time, agreed = None, f"{rival} is not installed"
            if find_spec(package):  # In one process, the two crash.
                (time, found), _ = in_own_process(quietly, run, kind, size, 1000.0 * seconds)
                agreed = require(abs(found / spikes - 1) < 0.1, f"{found:,} and {spikes:,} spikes")
            yield Row(name, rival, time, ours.seconds, "s", agreed, at_least=2)
