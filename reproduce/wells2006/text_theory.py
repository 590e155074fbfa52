"""The design theory, against the simulation.

The closed forms of section 2 give the paper's numbers, and the simulated neurons obey them.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import Hz, ms

from cortisync.models import simulate
from cortisync.models.wells2006 import Chain, theory
from cortisync.reproduce.harness import (
    Claim,
    Script,
    at_least,
    below,
    check,
    exactly,
    near,
)
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.protocol import (
    ABOVE_BAND,
    PULL_IN,
    Neurons,
    exact,
    nth,
    run_many,
)

PERIODS = np.arange(2, 76)
ACTIVE_INPUTS = {"2 of 4": 2 / 4, "9 of 10": 9 / 10, "24 of 25": 24 / 25}
GAMMA, BETA = Chain().highpass_group, Chain().beta_group
MU = Chain().V_fe  # One input tract of weight 1.


def experiment(seed: int) -> xr.Dataset:
    """Single columns under synchronous input of every period, and the runs of Figures 4 and 7."""
    columns = {
        "highpass": Chain(kind="highpass", columns=1),
        "bandpass": Chain(kind="bandpass", columns=1),
    }
    columns |= {
        name: replace(columns["bandpass"], V_fe=MU * share) for name, share in ACTIVE_INPUTS.items()
    }
    runs = {
        name: run_many((replace(column, periods=[T] * 4 * ms) for T in PERIODS), seed)
        for name, column in columns.items()
    }
    first_spikes = [[nth(N[1], 0) for N in each] for each in runs.values()]
    in_ms = {"units": "ms"}
    fig7 = simulate(replace(ABOVE_BAND, record=("spikes", "x_fe"), record_cells=[0]), seed)
    return xr.Dataset(
        {
            "first_spike": (("design", "period"), first_spikes, in_ms),
            "inhibitory_spikes": ("period", [np.sum(N.cells % 5 == 4) for N in runs["highpass"]]),
            "first_packet": ("period", [first_packet(N[26]) for N in runs["highpass"]]),
            "inhibition_starts": ((), nth(Neurons.of(simulate(PULL_IN, seed))[5], 0), in_ms),
            "x_0": ("spike", fig7.x_fe.values[Neurons.of(fig7)[1], 0]),
        },
        {"design": list(columns), "period": ("period", PERIODS, in_ms)},
    )


def first_packet(times: np.ndarray) -> float:
    """The number of pulses before the first gap, which is longer than any period that packets."""
    return nth(np.flatnonzero(np.diff(times) > 40), 0) + 1


def longest_period(fires: xr.DataArray) -> float:
    return nth(fires.period.values[fires.values], -1)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield from band_edges(data)
    yield from after_a_spike(data)


def band_edges(data: xr.Dataset) -> Iterator[Claim]:
    fires = data.first_spike.notnull()
    neurons = {"highpass": GAMMA.input_excitatory, "bandpass": BETA.input_excitatory}
    f_c = {name: theory.stopband_edge(MU, n.theta_0, n.tau_fe) / Hz for name, n in neurons.items()}
    designed = theory.threshold_for_cutoff(27.16 * Hz, MU, neurons["highpass"].tau_fe)
    yield Claim(
        "D1",
        "L-IV has its stopband edge at 27.16 Hz in the highpass column and 14.4 Hz in the "
        "bandpass column.",
        [
            check(
                "Highpass θ₀ that gives 27.16 Hz",
                designed,
                exactly(0.60038),
                band=(0.600380, 0.600381),
            ),
            check(
                "Highpass f_c at the printed θ₀",
                f_c["highpass"],
                band=(27.154, 27.156),
                unit="Hz",
                published="27.16 Hz",
            ),
            check(
                "Bandpass f_c, eq. 7",
                f_c["bandpass"],
                exactly(14.4),
                band=(14.44, 14.45),
                unit="Hz",
            ),
            check(
                "Highpass μ/θ₀, in percent",
                100 * MU / neurons["highpass"].theta_0,
                exactly(99.937),
                band=(99.9367, 99.9368),
                unit="%",
            ),
            exact(
                "Longest period that fires the highpass", longest_period(fires.loc["highpass"]), 36
            ),
            exact(
                "Longest period that fires the bandpass", longest_period(fires.loc["bandpass"]), 69
            ),
        ],
    )

    IN, slow_IN = GAMMA.inhibitory, BETA.inhibitory
    own, every = (
        theory.stopband_edge(4 * w * IN.V_fe, IN.theta_0, IN.tau_fe) / Hz for w in (0.95, 1)
    )
    yield Claim(
        "D2",
        "An inhibitory neuron's f_c is 53.4 Hz for its own kernel and 48.9 Hz for all sources.",
        [
            check("Own kernel, eq. 7", own, exactly(53.4), band=(53.38, 53.40), unit="Hz"),
            check("All sources, eq. 7", every, exactly(48.9), band=(48.93, 48.95), unit="Hz"),
            check("Difference", own - every, exactly(4), band=(4.4, 4.5), unit="Hz"),
            exact("Longest period that fires one", longest_period(data.inhibitory_spikes > 0), 20),
        ],
    )

    gaps = [
        theory.passband_edge(MU, n.theta_0, n.tau_fe) / Hz - f_c[name]
        for name, n in neurons.items()
    ]
    first = data.first_spike.sel(design=list(neurons))
    yield Claim(
        "D3",
        "For M = 1 the passband edge is within 1 Hz of f_c, and L-IV answers the second pulse.",
        [
            check("Widest gap, eq. 8", max(gaps), below(1), band=(0.030, 0.032), unit="Hz"),
            exact(
                "Periods answered at another pulse",
                int((first.notnull() & (first != 2 * data.period)).sum()),
                0,
                unit="",
            ),
        ],
    )

    designs = [(4 * 0.95 * n.V_fe, n.theta_0, n.tau_fe) for n in (IN, slow_IN)]
    gaps = [(theory.passband_edge(*d, M=2) - theory.stopband_edge(*d)) / Hz for d in designs]
    yield Claim(
        "D4",
        "For M = 2 the inhibitory neurons' passband edges are about 8 to 39 Hz above their f_c.",
        [
            check("Gamma group", gaps[0], near(8), band=(8.4, 8.6), unit="Hz"),
            check("Beta group", gaps[1], near(39), band=(39.1, 39.3), unit="Hz"),
        ],
    )

    packet = data.first_packet
    yield Claim(
        "D5",
        "Above the inhibitory neuron's passband edge, a packet is a dipulse.",
        [
            check("Pulses at periods of 10–11 ms", packet.loc[10:11], exactly(2), band=2),
            check("Pulses at periods of 12–16 ms", packet.loc[12:16], exactly(2), band=3),
        ],
        note="With M = 2 the inhibitory neuron fires on the third pulse, which has left by then.",
    )

    beta = neurons["bandpass"]
    checks = []
    for name, paper, ours, period in [
        ("2 of 4", 6.7, 6.754, 10),
        ("9 of 10", 2.1, 2.081, 33),
        ("24 of 25", 1.5, 1.535, 45),
    ]:
        raised = theory.stopband_edge(MU * ACTIVE_INPUTS[name], beta.theta_0, beta.tau_fe) / Hz
        checks += [
            check(
                f"Rise of f_c with {name}",
                raised / f_c["bandpass"],
                near(paper),
                band=(ours - 0.001, ours + 0.001),
            ),
            check(
                f"Longest simulated period with {name}",
                longest_period(fires.loc[name]),
                band=period,
                unit="ms",
            ),
        ]
    yield Claim("D6", "With fewer active inputs, f_c rises 6.7, 2.1 and 1.5 times.", checks)


def after_a_spike(data: xr.Dataset) -> Iterator[Claim]:
    gamma, beta = GAMMA.input_excitatory, BETA.input_excitatory
    release = data.inhibition_starts + theory.blanking_interval(gamma, MU, gamma.V_fi, 35 * ms) / ms
    yield Claim(
        "D7",
        "In Figure 4, inhibition keeps N1 from firing until 476 ms.",
        [exact("First step after N5's spike plus eq. 9", float(np.ceil(release)), 476)],
    )

    t = np.arange(1, 100) * ms
    ratios = []
    for chain in (Chain(kind="highpass", columns=1), Chain(kind="bandpass", columns=1)):
        circuit = chain.circuit()
        volleys: dict[tuple[int, int], float] = {}
        for source, target, w in circuit.synapses["feeding"]:
            volleys[source // 5, target] = volleys.get((source // 5, target), 0) + w
        for (_, target), w in volleys.items():
            neuron = circuit.neurons[target]
            x_0 = max(neuron.V_fe * w, neuron.theta_0)
            ratios.append(theory.refiring_ratio(neuron, t, x_0, mu_l=2.5 * neuron.V_l).max())
    yield Claim(
        "D8",
        "No neuron fires twice for one volley: none meets eq. 12.",
        [check("Highest ratio", max(ratios), below(1), band=(0.40, 0.44))],
    )

    never = theory.refiring_ratio(gamma, t, gamma.theta_0, mu_net=MU).max()
    first, second = (
        theory.refiring_ratio(beta, t, nth(data.x_0.values, n), mu_net=MU).max() for n in (0, 1)
    )
    yield Claim(
        "D9",
        "Feedback cannot re-trigger the gamma L-IV (eq. 13). In Figure 7 it re-triggers the beta "
        "L-IV at the second output only.",
        [
            check("Ratio in the gamma L-IV", never, below(1), band=(0.30, 0.32)),
            check("Beta L-IV, first output", first, below(1), band=(0.958, 0.960)),
            check("Beta L-IV, second output", second, at_least(1), band=(1.005, 1.007)),
        ],
        calibrated=True,
        note="This holds with the threshold's decay starting 1 ms after the spike, as corrected.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)

if __name__ == "__main__":
    SCRIPT.run()
