"""Claims made only in prose: what section 3.1.1 gives as the causes of pull-in."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import (
    Claim,
    Control,
    Script,
    above,
    at_most,
    below,
    check,
    exactly,
)
from cortisync.reproduce.wells2006 import PAPER, protocol
from cortisync.reproduce.wells2006.claims.checks import count, exact, given
from cortisync.reproduce.wells2006.claims.controls import NO_FEEDBACK, NO_LINKING
from cortisync.reproduce.wells2006.measures import nth, trains_of

CUT = 200  # ms: well inside the first packet


def experiment(chain: Chain, seed: int) -> xr.Dataset:
    column = replace(protocol.pull_in(chain), columns=1)
    return protocol.parts(slower_input, cut_input, cut_feedback)(column, seed)


def slower_input(column: Chain, seed: int) -> protocol.Measures:
    """Whether N2 answers its second pulse, which comes just after N1's first spike."""
    periods = (37, 38, 39)
    runs = protocol.run_many(column, ([35, T, T, T] for T in periods), seed)
    return {"answers": [given(N[1], 2 * T in N[2]) for T, N in zip(periods, runs, strict=True)]}


def cut_input(column: Chain, seed: int) -> protocol.Measures:
    long = replace(column, duration=3 * column.duration)
    first, *rest = trains_of(long)
    inputs: list[protocol.Input] = [
        [first, *rest],
        [first[first < CUT], *rest],
        [first, *(train[train < CUT] for train in rest)],
        [first[:2], *rest],
        [first, [], [], []],
        [first, first, [], []],
    ]
    N, without_first, without_rest, kicked, one, two = protocol.run_many(long, inputs, seed)
    second = nth(kicked.together(2, 3, 4), 1)
    return {
        "last_spike_before_end": N.duration - nth(without_first[2], -1),
        "intervals_with_rest": np.diff(N[1][N[1] > CUT]),
        "intervals_without_rest": np.diff(without_rest[1][without_rest[1] > CUT]),
        "second_spike_when_kicked": second,
        "time_since_linking": second - nth(kicked[1][kicked[1] < second], -1),
        "volleys_of_L_III": [given(each[1], len(each[6])) for each in (one, two)],
    }


def cut_feedback(column: Chain, seed: int) -> protocol.Measures:
    """N1's first spike that answers no input pulse, with and without its synapses from L-VI."""
    circuit = column.circuit()
    output, feeding = circuit.columns[0].output, circuit.synapses["feeding"]
    feeding[:] = [(i, j, w) for i, j, w in feeding if not (i in output and j == 0)]
    N, cut = (
        protocol.run_one(column, seed),
        protocol.run_one(protocol.rewired(column, circuit), seed),
    )
    extra = np.setdiff1d(N[1], trains_of(column)[0] + 1)[:1]
    return {
        "extra_spike": nth(extra, 0),
        "survives_cut": given(extra, np.isin(extra, cut[1]).sum()),
        "lag_behind_feedback": min(nth(extra, 0) - N[26], key=abs, default=np.nan),
    }


LOW_THRESHOLD = Control(
    "half the threshold", lambda chain: replace(chain, theta_0=chain.theta_0 / 2)
)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    at_37, at_38, at_39 = data.answers
    yield Claim(
        "B5",
        "N1's linking field just pulls in N2–N4 at a period of 37 ms, and would not at 39 ms.",
        [
            count("Spikes of N2 at its second pulse, with a period of 37 ms", at_37, 1),
            check("Spikes of N2 at its second pulse, with a period of 38 ms", at_38),
            count("Spikes of N2 at its second pulse, with a period of 39 ms", at_39, 0),
        ],
        controls=[NO_LINKING],
        note="The answer at 37 ms is T2, on which the update rule was chosen.",
    )
    yield Claim(
        "B6",
        "Pull-in outlasts N1's input, and N1's dipulses stop when the input to N2–N4 does.",
        [
            check(
                "Time from N2's last spike to the end of the run, with N1's input cut",
                data.last_spike_before_end,
                at_most(37),
                unit="ms",
                published="goes on",
            ),
            check(
                "Shortest interspike interval of N1",
                data.intervals_with_rest,
                below(35),
                unit="ms",
                published="dipulses",
                summary=np.min,
            ),
            check(
                "Shortest interspike interval of N1, with the input to N2–N4 cut",
                data.intervals_without_rest,
                exactly(35),
                unit="ms",
                summary=np.min,
            ),
        ],
        controls=[NO_FEEDBACK, NO_LINKING],
    )
    yield Claim(
        "B7",
        "Stimulation by L-VI re-fires N1 at 149 ms in Figure 4.",
        [
            check("N1's first spike without an input", data.extra_spike, unit="ms"),
            count("Spikes of N1 at 149 ms with its synapses from L-VI cut", data.survives_cut, 0),
            check(
                "Time from the nearest spike of L-VI to N1's first spike without an input",
                data.lag_behind_feedback,
                unit="ms",
            ),
        ],
        controls=[NO_FEEDBACK],
        cause="contradiction",
        note="By the paper's own times L-VI fires at 151 ms, 2 ms after the spike that it is "
        "said to cause. The cause is linking from N2–N4, which fire at 148 ms. Feedback is "
        "needed only because it keeps those firing.",
    )
    one, two = data.volleys_of_L_III
    yield Claim(
        "B16",
        "N1 alone cannot fire L-III(1), which needs two neurons of L-IV.",
        [
            count("Volleys of L-III(1) when N1 fires alone", one, 0),
            check("Volleys of L-III(1) when N1 and N2 fire", two, above(0), published="it fires"),
        ],
        controls=[LOW_THRESHOLD],
        verification=True,
    )
    yield Claim(
        "B17",
        "Charged by L-VI, N2–N4 would answer their input at 110 ms without N1's linking field.",
        [
            exact(
                "Second spike of N2–N4, with N1's input cut after two pulses",
                data.second_spike_when_kicked,
                111,
            ),
            check(
                "Time from N1's last spike to the second spike of N2–N4",
                data.time_since_linking,
                above(5),
                unit="ms",
                published="no linking",
            ),
        ],
        controls=[NO_FEEDBACK],
        about_occurrence=True,
        note="The spike at 111 ms is T3, on which the update rule was chosen.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)
