"""Claims made only in prose: bandpass chains and single neurons.

The passband and its upper edge, travelling dipulses, and the time scales of linking and
refractoriness under random input.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, product

import numpy as np
import xarray as xr
from brian2 import ms, second
from numpy.typing import ArrayLike

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import (
    Claim,
    Script,
    above,
    at_least,
    below,
    check,
    near,
)
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.protocol import (
    ASYNCHRONOUS,
    Neurons,
    as_dataset,
    exact,
    nth,
    passes,
    run_many,
)

BANDPASS = Chain(kind="bandpass", columns=4)
PERIODS = np.arange(10, 76)
LOCKED_PERIODS, DELAYS = (40, 45, 50, 55, 60, 65), np.arange(13)
CROWDED = ([0, 8], [7, 9, 10], [3, 7], [2, 3, 5])  # ms: N2 fires at 8 and again at 11.
GAMMA_INTERVAL = 36  # ms: the longest interval at 28 Hz or more


def experiment(seed: int) -> xr.Dataset:
    rng = np.random.default_rng(seed)
    return as_dataset(synchronous(seed) | waves(rng, seed) | time_scales(rng, seed))


def synchronous(seed: int) -> dict[str, ArrayLike]:
    chains = (replace(BANDPASS, periods=[T] * 4 * ms) for T in PERIODS)
    runs = dict(zip(PERIODS, run_many(chains, seed), strict=True))
    return {
        "passed_periods": [T for T, N in runs.items() if passes(N, T) and not len(N[31])],
        "leaking_periods": [T for T, N in runs.items() if T <= 37 and len(N.output(3, "bandpass"))],
    }


def dipulses(N: Neurons) -> np.ndarray:
    """The times at which a dipulse starts to leave column 4."""
    out = N.output(4, "bandpass")
    return out[:-1][np.diff(out) <= GAMMA_INTERVAL]


def longest_gamma_run(times: np.ndarray) -> int:
    runs = groupby(np.diff(times) <= GAMMA_INTERVAL)
    return 1 + max((len(list(intervals)) for fast, intervals in runs if fast), default=0)


def phase_locked(period: int, delay: int) -> Chain:
    train = np.arange(period - 1, 1000, period)
    return replace(BANDPASS, pulse_times=[train * ms] * 3 + [(train + delay) * ms])


def waves(rng: np.random.Generator, seed: int) -> dict[str, ArrayLike]:
    (far,) = run_many([replace(ASYNCHRONOUS, columns=20)], seed)
    locked = run_many((phase_locked(*each) for each in product(LOCKED_PERIODS, DELAYS)), seed)
    travels = np.reshape([len(dipulses(N)) > 0 for N in locked], (-1, len(DELAYS)))
    periods = [rng.choice(np.arange(15, 36), 4, replace=False) for _ in range(100)]
    gamma = run_many(
        (replace(BANDPASS, periods=p * ms, duration=2 * second) for p in periods), seed
    )
    return {
        "far_outputs": far.output(20, "bandpass"),
        "smallest_delay": [nth(DELAYS[row], 0) for row in travels],
        "wave_counts": [len(dipulses(N)) for N in gamma],
        "wave_gaps": np.concatenate([np.diff(dipulses(N)) for N in gamma]),
        "gamma_runs": [longest_gamma_run(N[26]) for N in gamma],
    }


def time_scales(rng: np.random.Generator, seed: int) -> dict[str, ArrayLike]:
    # Two pulses fire N1 at 21 ms. N2 gets one pulse, too few without N1's linking field.
    probes = ([[10, 20] * ms, [21 + delay] * ms, [], []] for delay in range(12))
    probed = run_many((Chain(columns=1, pulse_times=each) for each in probes), seed)

    def random_trains() -> list[np.ndarray]:
        rates = rng.uniform(10, 80, 4)
        return [np.flatnonzero(rng.random(1000) < rate / 1000) * ms for rate in rates]

    kinds = ("highpass", "bandpass") * 50
    chains = (
        Chain(kind=k, columns=3, pulse_times=random_trains(), duration=2 * second) for k in kinds
    )
    runs = run_many(chains, seed)
    (searched,) = run_many([replace(BANDPASS, pulse_times=[t * ms for t in CROWDED])], seed)
    return {
        "searched_interval": shortest_interval(searched),
        "linking_window": sum(len(N[2]) > 0 for N in probed),
        "shortest_intervals": [shortest_interval(N) for N in runs],
        "afterglow": [nth(N.times, -1) - 1000 for N in runs],
    }


def shortest_interval(N: Neurons) -> float:
    order = np.lexsort((N.times, N.cells))
    return nth(np.sort(np.diff(N.times[order])[np.diff(N.cells[order]) == 0]), 0)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    passed = data.passed_periods.values
    yield Claim(
        "B3",
        "The column passes synchronous input from 15 to 25 Hz, with group 2 silent.",
        [
            check("Lower edge", 1000 / nth(passed, -1), near(15), band=(14.49, 14.50), unit="Hz"),
            check("Upper edge", 1000 / nth(passed, 0), near(25), band=(25.6, 25.7), unit="Hz"),
            exact(
                "Periods of 40–66 ms that do not pass",
                len(np.setdiff1d(range(40, 67), passed)),
                0,
                unit="",
            ),
        ],
    )
    leaking = data.leaking_periods.values
    yield Claim(
        "B4",
        "Synchronous input at 27 Hz or more never gets beyond column 2.",
        [
            exact("Periods of 30–37 ms that leave column 3", np.sum(leaking >= 30), 0, unit=""),
            exact(
                "Periods of 10–29 ms that leave column 3", np.sum(leaking < 30), 0, ours=20, unit=""
            ),
        ],
        note="It holds from 27 to 33 Hz only. Faster input starts dipulses that travel on.",
    )
    far = data.far_outputs.values
    yield Claim(
        "B10",
        "The dipulse of Figure 9 travels down a chain of any length.",
        [
            exact("Its spacing after 20 columns", nth(np.diff(far), 0), 10),
            check("Its arrival there", nth(far, 0), band=371, unit="ms"),
        ],
    )
    delay = data.smallest_delay.values
    yield Claim(
        "B11",
        "Lower frequencies need a larger phase delay to start a wave.",
        [
            check(
                "Delay needed at 65 ms less that at 40 ms",
                delay[-1] - delay[0],
                above(0),
                band=7,
                unit="ms",
                published="larger",
            ),
            check(
                "Smallest change per 5 ms of period",
                np.diff(delay).min(),
                at_least(0),
                band=0,
                unit="ms",
                published="generally larger",
            ),
        ],
        note="Only N4's input is delayed, and a wave is a dipulse that leaves column 4.",
    )
    yield Claim(
        "B12",
        "Asynchronous gamma input gives dipulses, often 100 ms or more apart, but no long "
        "gamma train.",
        [
            check(
                "Share of 100 inputs that give dipulses",
                np.mean(data.wave_counts > 0),
                above(0),
                band=(0.9, 1),
                published="can give",
            ),
            check(
                "Median gap between dipulses",
                data.wave_gaps,
                at_least(100),
                band=(130, 300),
                unit="ms",
                summary=np.median,
            ),
            check(
                "Longest gamma train of column 1",
                data.gamma_runs,
                below(10),
                band=(2, 7),
                unit="pulses",
                published="not long",
                summary=np.max,
            ),
        ],
    )
    yield Claim(
        "B13",
        "Linking lasts about 5 ms, refractoriness at least 4 ms, and activity dies without input.",
        [
            check("Linking window", data.linking_window, near(5), band=5, unit="ms"),
            check(
                "Shortest interval in 100 random runs",
                data.shortest_intervals,
                band=(2, 5),
                unit="ms",
                summary=np.nanmin,
            ),
            check(
                "Shortest interval for a searched input",
                data.searched_interval,
                at_least(4),
                band=3,
                unit="ms",
            ),
            check(
                "Last spike after the input ends",
                data.afterglow,
                below(500),
                band=(0, 120),
                unit="ms",
                published="dies out",
                summary=np.nanmax,
            ),
        ],
        note="The refractory period is not absolute. Random input breaks it too rarely for a "
        "stable verdict, so it is judged on an input that was searched for to break it.",
    )
    yield Claim(
        "B15",
        "Feedback and a timing group can make a gamma train of set length, and slower neurons or a "
        "learning rule would suit the design.",
        note="Section 4 offers these as conjectures and gives no parameters.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)

if __name__ == "__main__":
    SCRIPT.run()
