"""The sheet of Wilson and Bower, per trial, against the same model in plain Brian2.

The plain script uses Euler's method at 0.05 ms, about the longest step at which a method of
Brian2's own is both stable and accurate for this cell.
"""

from dataclasses import replace
from functools import partial

import numpy as np
from brian2 import (
    Hz,
    Network,
    NeuronGroup,
    SpikeMonitor,
    Synapses,
    defaultclock,
    ms,
    mV,
    nS,
    pF,
    volt,
)
from scipy.spatial.distance import cdist

from cortisync import analysis
from cortisync.models.wilson1991 import Sheet

from .table import Row, require
from .timing import time_cortisync, time_standalone

TRIALS = 50
PERIOD = 510 * ms
CONSTANTS = {"EL": -55 * mV, "ECl": -65 * mV, "EK": -90 * mV, "tau_m": 2 * ms}
CONSTANTS |= {"Cs": 12.566 * pF, "Cd": 4.712 * pF, "Gsd": 70.61 * nS, "Gdd": 35.34 * nS}
# The closing time in ms, and the peak of the difference of exponentials.
CHANNELS = dict.fromkeys(("in", "h", "e"), (3, 0.3849)) | {"cl": (7, 0.61973), "k": (100, 0.945)}
# In nS. They are fixed, so that times stay comparable whatever the defaults are.
WEIGHTS = {"input": 5, "input_FF": 0.1, "horizontal": 0.27, "P_FB": 0.13, "P_FF": 0.04}
WEIGHTS |= {"FB_P": 1.7, "FF_P": 0.003}
IN_TRIAL = "t_in_timesteps % 10200 < 10000"

PYRAMIDAL = """
dvb/dt = (EL-vb)/tau_m + Gsd*(v-vb)/Cd : volt
dv/dt  = (EL-v)/tau_m  + (Gsd*(vb-v) + Gsd*(v1-v) + g_cl*(ECl-v))/Cs : volt
dv1/dt = (EL-v1)/tau_m + (Gsd*(v-v1) + Gdd*(v2-v1) - g_h*v1)/Cd : volt
dv2/dt = (EL-v2)/tau_m + Gdd*(v1+v3-2*v2)/Cd : volt
dv3/dt = (EL-v3)/tau_m + (Gdd*(v2-v3) - g_in*v3 + g_k*(EK-v3))/Cd : volt
"""
INTERNEURON = "dv/dt = (EL-v)/tau_m + (-g_e*v + g_cl*(ECl-v))/C : volt"


def population(name, equations, channels, theta, **constants):
    for c in channels:
        equations += f"""
        g_{c} = a_{c} - b_{c} : siemens
        da_{c}/dt = -a_{c}/({CHANNELS[c][0]}*ms) : siemens
        db_{c}/dt = -b_{c}/ms : siemens
        """
    group = NeuronGroup(
        375,
        equations + "theta : volt (constant)",
        threshold=f"v > theta and {IN_TRIAL}",
        refractory=10 * ms,
        method="euler",
        namespace=CONSTANTS | constants,
        name=name,
    )
    group.theta = theta * volt
    names = sorted(group.equations.diff_eq_names)
    rest = "\n".join(f"{x} = {'EL' if x.startswith('v') else '0*nS'}" for x in names)
    group.run_regularly(rest, dt=PERIOD)
    return group


def plain_network(thresholds):
    """The continuous bar. It shares its thresholds with cortisync's network, and nothing else."""
    defaultclock.dt = 0.05 * ms
    rng = np.random.default_rng(0)
    P = population("P", PYRAMIDAL, ("in", "h", "cl", "k"), thresholds[:375])
    FB = population("FB", INTERNEURON, ("e", "cl"), thresholds[375:750], C=7.069 * pF)
    FF = population("FF", INTERNEURON, ("e", "cl"), thresholds[750:], C=3.142 * pF)
    fibres = NeuronGroup(
        100,
        """rate = 20*Hz + extra*clip((t % (510*ms) - 20*ms)/(80*ms), 0, 1) : Hz
           extra : Hz (constant)""",
        threshold=f"rand() < rate*dt and {IN_TRIAL}",
        name="fibres",
    )
    x, m = np.divmod(np.arange(100), 10)
    fibres.extra = ((x >= 2) & (x <= 8) & (m >= 3) & (m <= 6)) * 480 * Hz
    lattice = 0.4 * np.column_stack(np.divmod(np.arange(375), 15))

    def pathway(source, target, c, radius, weight, velocity=None):
        on_pre = f"a_{c}_post += w\nb_{c}_post += w"
        synapses = Synapses(source, target, "w : siemens (constant)", on_pre=on_pre)
        places = np.column_stack([x, 0.1 + 0.6 * m]) if source is fibres else lattice
        distance = cdist(places, lattice)
        i, j = np.nonzero((distance <= radius + 1e-6) & ((distance > 0) | (source is not target)))
        synapses.connect(i=i, j=j)
        synapses.w, synapses.delay = weight * nS / CHANNELS[c][1], 0.8 * ms
        if velocity:
            speed = rng.normal(*velocity[:2], len(i)).clip(*velocity[2:])
            synapses.w = weight * nS / CHANNELS[c][1] * np.exp(-distance[i, j] / 5)
            synapses.delay = (0.8 + distance[i, j] / speed) * ms
        return synapses

    slow, fast = (0.85, 0.13, 0.45, 1.25), (1.0, 0.06, 0.8, 1.2)
    return Network(
        [P, FB, FF, fibres],
        [SpikeMonitor(group, name=f"{group.name}_spikes") for group in (P, FB, FF)],
        pathway(fibres, P, "in", np.pi**-0.5, WEIGHTS["input"]),
        pathway(fibres, FF, "e", np.pi**-0.5, WEIGHTS["input_FF"]),
        pathway(P, P, "h", 3, WEIGHTS["horizontal"], slow),
        pathway(P, FB, "e", 2, WEIGHTS["P_FB"], fast),
        pathway(P, FF, "e", 2, WEIGHTS["P_FF"], fast),
        pathway(FB, P, "cl", 1, WEIGHTS["FB_P"], fast),
        pathway(FF, P, "k", 1, WEIGHTS["FF_P"], fast),
    )


def rate_and_frequency(times, trials):
    """Of all pyramidal cells together, from their spike times in the whole run."""
    activity = analysis.multiunit_activity(times, 1 * ms, window=(0 * ms, trials * PERIOD))
    each_trial = analysis.crop(analysis.split(activity, PERIOD, dim="trial"), (0.125, 0.5))
    power = analysis.periodogram(each_trial, pad_to=1000 * ms).mean("trial")
    frequency = analysis.dominant_frequency(analysis.smooth(power, 2 * Hz), (15, 150))
    return len(times) / (375 * 0.5 * trials), float(frequency)


def rows() -> list[Row]:
    sheet = Sheet(trials=TRIALS, **{f"w_{name}": w * nS for name, w in WEIGHTS.items()})
    seconds, recording = time_cortisync(replace(sheet, record_final=("theta",)))
    times = recording.spike_time + float(sheet.period) * recording.spike_trial
    rate, frequency = rate_and_frequency(times.values[recording.spike_cell < 375], TRIALS)

    network = partial(plain_network, recording.final_theta.values)
    theirs = time_standalone(
        "sheet", network, TRIALS * PERIOD, lambda net: np.array(net["P_spikes"].t_[:])
    )
    their_rate, their_frequency = rate_and_frequency(theirs.result, TRIALS)
    agreed = require(
        abs(their_rate / rate - 1) < 0.03 and abs(their_frequency - frequency) <= 2,
        f"rate {their_rate:.1f} and {rate:.1f} Hz, "
        f"rhythm {their_frequency:.0f} and {frequency:.0f} Hz",
    )
    per_trial = 1000 * theirs.seconds / TRIALS, 1000 * seconds / TRIALS
    return [Row("Wilson sheet, per trial", "Brian2 standalone", *per_trial, "ms", agreed)]
