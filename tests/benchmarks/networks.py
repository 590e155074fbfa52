"""A user's networks of 4,000 cells, against plain Brian2 and ANNarchy.

All three get the same synapses and first state. ANNarchy gets each step written out by hand, which
spares it all work that can be done in advance. Its units are ms, mV, nS and pF.
"""

from importlib.util import find_spec

import numpy as np
from brian2 import ms, mV, nS, second
from scipy.sparse import csr_matrix

from .table import Row, require
from .timing import Timing, compiled_annarchy, cpu_time, time_cortisync, time_standalone
from .user_models import HodgkinHuxley, IntegrateAndFire

MEMBRANE, EXCITATION, INHIBITION = np.exp(-0.1 / np.array([20, 5, 10]))  # Decay in one step.
DECAY = f"g_e = {EXCITATION}*g_e\ng_i = {INHIBITION}*g_i"

INTEGRATE_AND_FIRE = {
    "equations": f"v = {MEMBRANE}*(v + 49.0) - 49.0 + {(MEMBRANE - EXCITATION) / 3}*g_e"
    f" - {MEMBRANE - INHIBITION}*g_i\n{DECAY}",
    "spike": "v > -50.0",
    "reset": "v = -60.0",
    "refractory": 4.9,  # It counts from the step after the spike.
}

RATES = {
    "m": (
        "0.32*(13.0 - u)/(exp((13.0 - u)/4.0) - 1.0)",
        "0.28*(u - 40.0)/(exp((u - 40.0)/5.0) - 1.0)",
    ),
    "h": ("0.128*exp((17.0 - u)/18.0)", "4.0/(1.0 + exp((40.0 - u)/5.0))"),
    "n": ("0.032*(15.0 - u)/(exp((15.0 - u)/5.0) - 1.0)", "0.5*exp((10.0 - u)/40.0)"),
}
GATES = "".join(
    f"a_{x} = {alpha}\nr_{x} = a_{x} + {beta}\n"
    f"{x} = a_{x}/r_{x} + ({x} - a_{x}/r_{x})*exp(-dt*r_{x})\n"
    for x, (alpha, beta) in RATES.items()
)
HODGKIN_HUXLEY = {
    "equations": f"""
        u = v + 63.0
        sodium = 20000.0*m*m*m*h
        potassium = 6000.0*n*n*n*n
        total = 10.0 + g_e + g_i + sodium + potassium
        v_inf = (-600.0 - 80.0*g_i + 50.0*sodium - 90.0*potassium)/total
        v = v_inf + (v - v_inf)*exp(-dt*total/200.0)
        {GATES}{DECAY}
        quiet = quiet - 1.0""",
    # ANNarchy's own refractoriness would freeze the spike.
    "spike": "(v > -20.0) and (quiet <= 0.0)",
    "reset": "quiet = 30.0",
}

#: The model, ANNarchy's neuron and its unit of weight, and the targets against both rivals.
NETWORKS = {
    "Hodgkin-Huxley": (HodgkinHuxley(duration=0.3 * second), HODGKIN_HUXLEY, nS, (4, 1)),
    "integrate-and-fire": (IntegrateAndFire(duration=3 * second), INTEGRATE_AND_FIRE, mV, (2, 1)),
}


def time_annarchy(name, model, neuron, unit):
    if not find_spec("ANNarchy"):
        return None
    import ANNarchy as ann

    network = ann.Network(dt=0.1)
    cells = network.create(model.cells, ann.Neuron(**neuron))
    for variable, values in model.first_state().items():
        setattr(cells, variable, values / (mV if variable == "v" else unit))
    for kind, pairs in model.pathways().items():
        weights = np.full(len(pairs[0]), getattr(model, f"w_{kind}") / unit)
        matrix = csr_matrix((weights, pairs), (model.cells, model.cells))
        network.connect(cells, cells, kind).from_sparse(matrix)
    monitor = network.monitor(cells, "spike")
    with compiled_annarchy(name, network):
        seconds = cpu_time(lambda: network.simulate(float(model.duration / ms)))
    return Timing(seconds, sum(map(len, monitor.get("spike").values())))


def spike_count(network):
    return int(network["cells_spikes"].num_spikes)


def rows():
    for name, (model, neuron, unit, targets) in NETWORKS.items():
        ours = time_cortisync(model)
        spikes = ours.result.sizes["spike"]
        for against, theirs, at_least in [
            (
                "Brian2 standalone",
                time_standalone(name, model.build, model.duration, spike_count),
                targets[0],
            ),
            ("ANNarchy", time_annarchy(name, model, neuron, unit), targets[1]),
        ]:
            work, steps = f"4,000 {name} cells", model.steps("duration")
            if theirs is None:
                yield Row(work, against, None, 1e6 * ours.seconds / steps, "µs per step", "")
                continue
            # Rounding differs, and in time chaos makes the spikes differ too.
            agreed = require(
                abs(theirs.result / spikes - 1) < 0.03, f"{theirs.result:,} and {spikes:,} spikes"
            )
            times = (1e6 * each.seconds / steps for each in (theirs, ours))
            yield Row(work, against, *times, "µs per step", agreed, at_least)
