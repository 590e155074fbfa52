"""Claims made only in prose: bandpass chains and single neurons.

The passband and its upper edge, travelling dipulses, and the time scales of linking and
refractoriness under random input.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
import xarray as xr

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import Claim, Control, Script, above, at_least, below, check, near
from cortisync.reproduce.wells2006 import PAPER, protocol
from cortisync.reproduce.wells2006.claims.checks import count, exact, given, median
from cortisync.reproduce.wells2006.claims.controls import ALL_PASS, NO_FEEDBACK, NO_LINKING, NO_N45
from cortisync.reproduce.wells2006.measures import (
    GAMMA_INTERVAL,
    Neurons,
    longest_packet,
    nth,
    passes,
)

PERIODS = np.arange(10, 76)
JUST_ABOVE = range(34, 38)  # ms: 27 to 29 Hz
LOCKED_PERIODS, DELAYS = (40, 45, 50, 55, 60, 65), np.arange(13)
CROWDED = ([0, 8], [7, 9, 10], [3, 7], [2, 3, 5])  # ms: N2 fires at 8 and again at 11.


def synchronous(chain: Chain, seed: int) -> protocol.Measures:
    runs = dict(
        zip(
            PERIODS,
            protocol.run_many(protocol.bandpass(chain, 3), ([T] * 4 for T in PERIODS), seed),
            strict=True,
        )
    )
    return {
        "passed_periods": [T for T, N in runs.items() if passes(N, T) and not len(N[31])],
        "share_passed": [
            given(runs[T][1], len(runs[T][26]) / (runs[T].duration // T)) for T in JUST_ABOVE
        ],
        "leaks": [given(N[1], len(N.output(3)) > 0) for N in runs.values()],
    }


def dipulses(N: Neurons) -> np.ndarray:
    """The times at which a dipulse starts to leave column 4."""
    out = N.output(4)
    return out[:-1][np.diff(out) <= GAMMA_INTERVAL]


def far(chain: Chain, seed: int) -> protocol.Measures:
    return {
        "far_outputs": protocol.run_one(protocol.asynchronous(chain, columns=20), seed).output(20)
    }


def phase_locked(chain: Chain, seed: int) -> protocol.Measures:
    trains = (np.arange(T - 1, chain.steps("duration"), T) for T in LOCKED_PERIODS)
    inputs = ([train, train, train, train + delay] for train, delay in product(trains, DELAYS))
    runs = protocol.run_many(protocol.bandpass(chain, 4), inputs, seed)
    travels = np.reshape([len(dipulses(N)) > 0 for N in runs], (-1, len(DELAYS)))
    return {"smallest_delay": [nth(DELAYS[row], 0) for row in travels]}


def gamma_input(
    chain: Chain, seed: int, inputs: list[protocol.Input] | None = None
) -> protocol.Measures:
    long = replace(protocol.bandpass(chain, 4), duration=2 * chain.duration)
    runs = protocol.run_many(long, inputs or protocol.random_periods(seed, 15, 35), seed)
    return {
        "wave_counts": [len(dipulses(N)) for N in runs],
        "wave_gaps": np.concatenate([np.diff(dipulses(N)) for N in runs]),
        "gamma_runs": [longest_packet(N[26], GAMMA_INTERVAL) for N in runs],
    }


def linking_window(chain: Chain, seed: int) -> protocol.Measures:
    """Two pulses fire N1 at 21 ms. N2 gets one pulse, too few without N1's linking field."""
    probes = ([[10, 20], [21 + delay], [], []] for delay in range(12))
    return {
        "linking_window": sum(
            len(N[2]) > 0 for N in protocol.run_many(protocol.highpass(chain, 1), probes, seed)
        )
    }


def random_input(chain: Chain, seed: int) -> protocol.Measures:
    """Poisson input for the model's duration, then as long again without any."""
    rng, steps = np.random.default_rng(seed), chain.steps("duration")

    def trains() -> protocol.Input:
        return [np.flatnonzero(rng.random(steps) < rate / 1000) for rate in rng.uniform(10, 80, 4)]

    long = replace(chain, duration=2 * chain.duration)
    runs = [
        N
        for kind in (protocol.highpass, protocol.bandpass)
        for N in protocol.run_many(kind(long, 3), (trains() for _ in range(50)), seed)
    ]
    return {
        "searched_interval": shortest_interval(
            protocol.run_one(protocol.driven(protocol.bandpass(chain, 1), CROWDED), seed)
        ),
        "shortest_intervals": [shortest_interval(N) for N in runs],
        "afterglow": [nth(N.times, -1) - steps for N in runs],
    }


def shortest_interval(N: Neurons) -> float:
    order = np.lexsort((N.times, N.cells))
    return nth(np.sort(np.diff(N.times[order])[np.diff(N.cells[order]) == 0]), 0)


NO_UPPER_EDGE = NO_N45.only(protocol.parts(synchronous))
NO_WAVES = NO_FEEDBACK.only(protocol.parts(far, gamma_input))

SYNCHRONOUS = Control(
    "synchronous input",
    rerun=protocol.parts(
        lambda chain, seed: gamma_input(chain, seed, [[T] * 4 for T in range(15, 36)])
    ),
)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    passed = data.passed_periods.values
    yield Claim(
        "B3",
        "The column passes synchronous input from 15 to 25 Hz, with group 2 silent, and blocks it "
        "at 27 Hz.",
        [
            check("Lower edge of the passband", 1000 / nth(passed, -1), near(15), unit="Hz"),
            check("Upper edge of the passband", 1000 / nth(passed, 0), near(25), unit="Hz"),
            count(
                "Periods of 40–66 ms that do not pass", len(np.setdiff1d(range(40, 67), passed)), 0
            ),
            check(
                "Largest share of pulses passed at 27–29 Hz",
                data.share_passed,
                below(0.5),
                published="suppressed",
                summary=np.max,
            ),
        ],
        controls=[NO_UPPER_EDGE, ALL_PASS.only(protocol.parts(synchronous))],
        note="The paper says nothing of 26 Hz, at which most pulses still pass.",
    )
    leaks = data.leaks.values
    yield Claim(
        "B4",
        "Synchronous input at 27 Hz or more never gets beyond column 2.",
        [
            count(
                "Periods of 30–37 ms that leave column 3",
                leaks[(PERIODS >= 30) & (PERIODS <= 37)].sum(),
                0,
            ),
            count("Periods of 10–29 ms that leave column 3", leaks[PERIODS < 30].sum(), 0),
        ],
        controls=[NO_UPPER_EDGE],
        cause="does not follow",
        note="It holds from 27 to 33 Hz only. Faster input starts dipulses that travel on. Every "
        "value in these runs is printed.",
    )
    arrivals = data.far_outputs.values
    yield Claim(
        "B10",
        "The dipulse of Figure 9 travels down a chain of any length.",
        [
            exact("Spacing of the dipulse after 20 columns", nth(np.diff(arrivals), 0), 10),
            check("Time at which the dipulse leaves column 20", nth(arrivals, 0), unit="ms"),
        ],
        controls=[NO_WAVES],
        note="Only the distance is new: the spacing is that of T46 and T47.",
    )
    delay = data.smallest_delay.values
    yield Claim(
        "B11",
        "Lower frequencies need a larger phase delay to start a wave.",
        [
            check(
                "Delay needed at a period of 65 ms minus that at 40 ms",
                delay[-1] - delay[0],
                above(0),
                unit="ms",
                published="larger",
            ),
            check(
                "Smallest change of the needed delay per 5 ms of period",
                np.diff(delay).min(),
                at_least(0),
                unit="ms",
                published="generally larger",
            ),
        ],
        no_control="The paper names no mechanism for the trend. With no feedback from L-VI there "
        "is no wave at all.",
        note="Only N4's input is delayed, and a wave is a dipulse that leaves column 4.",
    )
    yield Claim(
        "B12",
        "Asynchronous gamma input gives dipulses, often 100 ms or more apart, but no long "
        "gamma train.",
        [
            check(
                "Share of 100 inputs that give dipulses",
                data.wave_counts > 0,
                above(0),
                published="can give",
            ),
            check("Median gap between dipulses", median(data.wave_gaps), at_least(100), unit="ms"),
            check(
                "Longest gamma train of column 1",
                data.gamma_runs,
                below(10),
                unit="pulses",
                published="not long",
                summary=np.fmax.reduce,
            ),
        ],
        controls=[NO_WAVES, SYNCHRONOUS],
        note="The paper says that synchronous input does not do this, but it does: see B4.",
    )
    yield Claim(
        "B13",
        "Linking lasts about 5 ms, refractoriness at least 4 ms, and activity dies without input.",
        [
            check("Length of the linking window", data.linking_window, near(5), unit="ms"),
            check(
                "Shortest interspike interval in 100 random runs",
                data.shortest_intervals,
                unit="ms",
                summary=np.fmin.reduce,
            ),
            check(
                "Shortest interspike interval under an input searched to shorten it",
                data.searched_interval,
                at_least(4),
                unit="ms",
            ),
            check(
                "Last spike after the input ends",
                data.afterglow,
                below(500),
                unit="ms",
                published="dies out",
                summary=np.fmax.reduce,
            ),
        ],
        controls=[NO_LINKING.only(protocol.parts(linking_window))],
        cause="does not follow",
        post_hoc=True,
        note="The refractory period is not absolute. Random input breaks it too rarely for a "
        "stable verdict, so it is judged on an input that was searched for to break it.",
    )


experiment = protocol.parts(
    synchronous, far, phase_locked, gamma_input, linking_window, random_input
)
SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)
