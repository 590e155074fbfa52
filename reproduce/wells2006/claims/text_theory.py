"""The design theory, against the simulation.

The closed forms of section 2 give the paper's numbers, and simulated neurons are held to them.
That verifies the formulas, and is no evidence for a mechanism. D4 is arithmetic only.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import Hz
from numpy.typing import ArrayLike

from cortisync.models import simulate
from cortisync.models.wells2006 import Chain, theory
from cortisync.reproduce.harness import (
    Claim,
    Control,
    Script,
    at_least,
    below,
    check,
    exactly,
    near,
)
from cortisync.reproduce.wells2006 import PAPER, protocol
from cortisync.reproduce.wells2006.claims import controls, design
from cortisync.reproduce.wells2006.claims.checks import count, exact, given
from cortisync.reproduce.wells2006.measures import Neurons, nth, packets, trains_of

PERIODS = np.arange(2, 76)
#: The share of inputs that are active, and by how much the paper says that this raises f_c.
ACTIVE_INPUTS = {"2 of 4": (2 / 4, 6.7), "9 of 10": (9 / 10, 2.1), "24 of 25": (24 / 25, 1.5)}


def every_period(column: Chain, seed: int) -> list[Neurons]:
    return protocol.run_many(column, ([T] * 4 for T in PERIODS), seed)


def first_pulses(runs: list[Neurons]) -> np.ndarray:
    """The number of the first input pulse that N1 answers, for each period."""
    return np.array([nth(N[1], 0) for N in runs]) / PERIODS


def longest_period(values: ArrayLike) -> float:
    return nth(PERIODS[np.isfinite(values)], -1)


def highpass_edges(chain: Chain, seed: int) -> protocol.Measures:
    runs = every_period(protocol.highpass(chain, 1), seed)
    EN, IN = chain.highpass_group.input_excitatory, chain.highpass_group.inhibitory
    slow_IN = chain.beta_group.inhibitory
    return {
        "highpass_first": first_pulses(runs),
        "inhibitory_first": [nth(N.times[N.cells % 5 == 4], 0) for N in runs],
        "first_packet": [nth([len(p) for p in packets(N[26], 40)[:-1]], 0) for N in runs],
        "highpass_edges": [design.f_c(EN), design.f_p(EN)],
        "designed_theta_0": theory.threshold_for_cutoff(27.16 * Hz, EN.V_fe, EN.tau_fe),
        "mu_over_theta_0": EN.V_fe / (EN.theta_0 or np.nan),
        "inhibitory_edges": [
            design.f_c(IN, design.OWN_KERNEL),
            design.f_p(IN, design.OWN_KERNEL, M=2),
            design.f_c(IN, 4),
        ],
        "slow_inhibitory_edges": [
            design.f_c(slow_IN, design.OWN_KERNEL),
            design.f_p(slow_IN, design.OWN_KERNEL, M=2),
        ],
    }


def bandpass_edges(chain: Chain, seed: int) -> protocol.Measures:
    column, EN = protocol.bandpass(chain, 1), chain.beta_group.input_excitatory
    shares = [share for share, _ in ACTIVE_INPUTS.values()]
    weaker = (every_period(replace(column, V_fe=share * chain.V_fe), seed) for share in shares)
    return {
        "bandpass_first": first_pulses(every_period(column, seed)),
        "bandpass_edges": [design.f_c(EN), design.f_p(EN)],
        "raised_f_c": [design.f_c(EN, share) for share in shares],
        "shortened_period": [longest_period(first_pulses(runs)) for runs in weaker],
    }


def release(chain: Chain, seed: int) -> protocol.Measures:
    """When N1 can fire again in Figure 4. After N5's spike its train is shifted to every phase."""
    column = replace(protocol.pull_in(chain), columns=1)
    N, (first, *rest) = protocol.run_one(column, seed), trains_of(column)
    start, period = nth(N[5], 0), int(np.diff(first).max(initial=1))
    shifted = ([first + shift * (first > start), *rest] for shift in range(min(period, 100)))
    answers = [
        nth(each[1][each[1] > start], 0) - 1 for each in protocol.run_many(column, shifted, seed)
    ]
    return {
        "predicted_release": np.ceil(
            start + design.blanking(chain.highpass_group.input_excitatory, period)
        ),
        "first_answered": np.fmin.reduce(answers),
    }


def one_volley(chain: Chain, seed: int) -> protocol.Measures:
    """Two pulses fire L-IV once. Feedback to it is the subject of eq. 13, so it is cut."""
    columns = [
        replace(kind(chain, 1), w_VI_IV=0) for kind in (protocol.highpass, protocol.bandpass)
    ]
    runs = [
        protocol.run_one(protocol.driven(column, protocol.burst(2, 30)), seed) for column in columns
    ]
    return {
        "burst_ratio": max(
            map(
                design.highest_burst_ratio,
                (protocol.highpass(chain, 1), protocol.bandpass(chain, 1)),
            )
        ),
        "most_spikes": [given(N.times, np.bincount(N.cells, minlength=1).max()) for N in runs],
    }


def feedback(chain: Chain, seed: int) -> protocol.Measures:
    """Equation 13, with the feeding field that N1 has at its first two spikes in Figure 7."""
    probe = replace(
        protocol.above_band(chain), record=("spikes", "x_fe"), record_cells=[0], record_every=None
    )
    recording = simulate(probe, seed)
    N = Neurons.of(recording)
    x_0, extra = recording.x_fe.values[N[1], 0], np.setdiff1d(N[1], trains_of(probe)[0] + 1)
    gamma, beta = chain.highpass_group.input_excitatory, chain.beta_group.input_excitatory
    return {
        "gamma_ratio": design.feedback_ratio(gamma, gamma.theta_0, chain.w_VI_IV),
        "beta_ratios": [design.feedback_ratio(beta, nth(x_0, n), chain.w_VI_IV) for n in (0, 1)],
        "outputs_before_refiring": given(extra, np.sum(N[26] < nth(extra, 0))),
    }


NO_INTEGRATION = controls.ALL_PASS.only(protocol.parts(highpass_edges, bandpass_edges))
UNINHIBITED = controls.NO_INHIBITION.only(protocol.parts(highpass_edges, release))
FAST_INHIBITORY_NEURONS = Control(
    "inhibitory neurons that integrate half as long",
    lambda chain: replace(chain, tau_fe_IN=chain.tau_fe_IN / 2),
).only(protocol.parts(highpass_edges))


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield from input_kernel(data)
    yield from inhibitory_neuron(data)
    yield from after_a_spike(data)


def input_kernel(data: xr.Dataset) -> Iterator[Claim]:
    high, low = data.highpass_edges.values, data.bandpass_edges.values
    longest = longest_period(data.bandpass_first.values)
    yield Claim(
        "D1",
        "L-IV has its stopband edge at 27.16 Hz in the highpass column and 14.4 Hz in the "
        "bandpass column.",
        [
            check("Highpass θ₀ that gives 27.16 Hz", data.designed_theta_0, exactly(0.60038)),
            check("Highpass f_c at the printed θ₀", high[0], unit="Hz", published="27.16 Hz"),
            check("Bandpass f_c, eq. 7", low[0], exactly(14.4), unit="Hz"),
            check("Highpass μ/θ₀", 100 * data.mu_over_theta_0, exactly(99.937), unit="%"),
            exact(
                "Longest period that fires the highpass column",
                longest_period(data.highpass_first.values),
                36,
            ),
            exact("Longest period that fires the bandpass column", longest, 69),
        ],
        controls=[NO_INTEGRATION],
        verification=True,
    )

    first = np.concatenate([data.highpass_first, data.bandpass_first])
    answered = first[np.isfinite(first)]
    yield Claim(
        "D3",
        "For M = 1 the passband edge is within 1 Hz of f_c, and L-IV answers the second pulse.",
        [
            check(
                "Widest gap between f_p and f_c, by eq. 8",
                np.diff([high, low]).max(),
                below(1),
                unit="Hz",
            ),
            count(
                "Periods at which L-IV first answers a pulse other than the second",
                given(answered, np.sum(answered != 2)),
                0,
            ),
        ],
        controls=[NO_INTEGRATION],
        verification=True,
    )

    checks = []
    for n, (name, (_, paper)) in enumerate(ACTIVE_INPUTS.items()):
        checks += [
            check(
                f"Rise of f_c by eq. 7 with {name} inputs active",
                data.raised_f_c[n] / low[0],
                near(paper),
            ),
            check(
                f"Simulated rise of f_c with {name} inputs active",
                longest / data.shortened_period[n],
                near(paper),
            ),
        ]
    yield Claim(
        "D6",
        "With fewer active inputs, f_c rises 6.7, 2.1 and 1.5 times.",
        checks,
        controls=[NO_INTEGRATION],
        verification=True,
    )


def inhibitory_neuron(data: xr.Dataset) -> Iterator[Claim]:
    own, passband, every = data.inhibitory_edges.values
    yield Claim(
        "D2",
        "An inhibitory neuron's f_c is 53.4 Hz for its own kernel and 48.9 Hz for all sources.",
        [
            check(
                "f_c for input from the neuron's own kernel, by eq. 7",
                own,
                exactly(53.4),
                unit="Hz",
            ),
            check("f_c for input from all sources, by eq. 7", every, exactly(48.9), unit="Hz"),
            check(
                "f_c for the own kernel minus that for all sources",
                own - every,
                exactly(4),
                unit="Hz",
            ),
            exact(
                "Longest period that fires an inhibitory neuron",
                longest_period(data.inhibitory_first.values),
                20,
            ),
        ],
        controls=[FAST_INHIBITORY_NEURONS],
        verification=True,
    )
    yield Claim(
        "D4",
        "By eq. 8 with M = 2, the inhibitory neurons' passband edges are about 8 to 39 Hz above "
        "their f_c.",
        [
            check("f_p minus f_c in the gamma group", passband - own, near(8), unit="Hz"),
            check(
                "f_p minus f_c in the beta group",
                np.diff(data.slow_inhibitory_edges),
                near(39),
                unit="Hz",
            ),
        ],
        no_control="It checks the paper's arithmetic, and simulates nothing.",
        verification=True,
    )
    packet = data.first_packet.values
    yield Claim(
        "D5",
        "Above the inhibitory neuron's passband edge, a packet is a dipulse.",
        [
            count(
                "Pulses in a packet at input periods of 10–11 ms",
                packet[np.isin(PERIODS, (10, 11))],
                2,
            ),
            count(
                "Pulses in a packet at input periods from 12 ms to the passband edge",
                packet[(PERIODS >= 12) & (passband <= 1000 / PERIODS)],
                2,
            ),
        ],
        controls=[UNINHIBITED],
        cause="contradiction",
        note="By the paper's own definition of M = 2, the inhibitory neuron fires on the third "
        "pulse, which has left by then.",
    )
    yield Claim(
        "D7",
        "In Figure 4, inhibition keeps N1 from firing until 476 ms.",
        [
            exact("First step after N5's spike plus eq. 9", data.predicted_release, 476),
            exact("First input that N1 answers, at any phase", data.first_answered, 476),
        ],
        controls=[UNINHIBITED],
    )


def after_a_spike(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "D8",
        "No neuron fires twice for one volley: none meets eq. 12.",
        [
            check("Highest ratio of eq. 12 in any neuron", data.burst_ratio, below(1)),
            count(
                "Most spikes of a simulated neuron for one volley", data.most_spikes.values.max(), 1
            ),
        ],
        controls=[controls.NO_REFRACTORINESS.only(protocol.parts(one_volley))],
        verification=True,
    )
    first, second = data.beta_ratios
    yield Claim(
        "D9",
        "Feedback cannot re-trigger the gamma L-IV (eq. 13). In Figure 7 it re-triggers the beta "
        "L-IV at the second output only.",
        [
            check("Ratio of eq. 13 in the gamma L-IV", data.gamma_ratio, below(1)),
            check("Ratio of eq. 13 in the beta L-IV at the first output", first, below(1)),
            check("Ratio of eq. 13 in the beta L-IV at the second output", second, at_least(1)),
            count("Outputs before the simulated N1 re-fires", data.outputs_before_refiring, 2),
        ],
        controls=[controls.NO_FEEDBACK.only(protocol.parts(feedback))],
        verification=True,
        note="This holds with the threshold's decay starting 1 ms after the spike, as corrected.",
    )


experiment = protocol.parts(highpass_edges, bandpass_edges, release, one_volley, feedback)
SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)
