"""Claims made only in prose: the pair.

Chaos at large β, the initial spike memory, the latencies of section 2, and what sets the period
and regularity of the bursts.
"""

from collections.abc import Iterator
from functools import partial

import xarray as xr
from brian2 import ms

from cortisync.reproduce.harness import Claim, Script, above, below, check, near, over
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.measures import STRONG, burst_cv, burst_period
from cortisync.reproduce.mougeot.protocol import in_ms, pairs, run_pairs, synchronous

LARGE_BETA = 0.5
VARIANTS = {
    "default": {},
    "delay 15 ms": {"callosal_delays": [15, 15] * ms},
    "window 3 ms": {"window": 3 * ms},
    "window 9 ms": {"window": 9 * ms},
    "β = 0": {"beta": 0},
    "β = 0.1": {"beta": 0.1},
    "T = 730 ms": {"period": 730 * ms, "on_time": 584 * ms},
}
REAL_CHANGE = 0.5  # In ms: four times the resolution of the bursts' period.


def experiment(seed: int) -> xr.Dataset:
    def peak_by_start(beta: float) -> xr.DataArray:
        return over("m_0", (0, 0.5, 1), lambda m_0: pairs(seed, beta=beta, m_0=m_0).peak)

    def period(variant: str) -> xr.DataArray:
        return burst_period(run_pairs(seed, **VARIANTS[variant])).squeeze("left")

    later = pairs(seed, feedforward_delays=[2, 7] * ms)
    return later[["d0", "peak", "rho"]].assign(
        peak_by_start=over("beta", (0, 0.05), peak_by_start),
        period=over("variant", list(VARIANTS), period),
        cv=burst_cv(run_pairs(seed)),
        large_beta_cv=burst_cv(run_pairs(seed, beta=LARGE_BETA)),
        large_beta_peak=pairs(seed, beta=LARGE_BETA).peak,
        large_beta_divergence=divergence(seed, LARGE_BETA),
    )


def divergence(seed: int, beta: float) -> xr.DataArray:
    """The share of 3L's states in the run's second half that depend on where m started.

    Both runs draw the same random numbers, so only chaos can keep them apart.
    """
    one, other = (run_pairs(seed, beta=beta, m_0=m_0).left for m_0 in (0.5, 0.9))
    return (one != other).tail(time=one.sizes["time"] // 2).mean(["time", "left"])


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "M5",
        "Beyond the best β, activity becomes complex and chaotic.",
        [
            check(
                "CV of the burst intervals at β = 0.5",
                data.large_beta_cv,
                above(0.5),
                band=(0.65, 0.72),
                published="complex",
            ),
            check(
                "Peak", data.large_beta_peak, below(STRONG), band=(0.315, 0.39), published="complex"
            ),
            check(
                "Share of late states that depend on m(0), with the same noise",
                data.large_beta_divergence,
                above(0.01),
                band=(0, 0.001),
                published="chaotic",
            ),
        ],
        calibrated=True,
        note="The activity is irregular, but not chaotic in the strict sense: two runs with the "
        "same noise and different starts merge. The irregularity favoured V as a mean.",
    )

    peaks = data.peak_by_start.mean("network")
    spread = peaks.max("m_0") / peaks.min("m_0")
    same = partial(check, criterion=near(1), published="independent")
    yield Claim(
        "M8",
        "No result depends on the initial spike memory.",
        [
            same(
                "Highest over lowest peak for m(0) = 0, 0.5 and 1, at β = 0.05",
                spread.sel(beta=0.05),
                band=(1, 1.011),
            ),
            same("The same at β = 0", spread.sel(beta=0), band=(6, 13)),
        ],
        note="At β = 0, which is among the paper's results, the threshold stays at m(0) for ever.",
    )
    yield Claim(
        "M9",
        "The cells synchronise although the stimulus reaches them after 50 and 55 ms.",
        synchronous(data, peak=(0.858, 0.882), rho=(0.955, 0.985)),
    )
    yield period_claim(in_ms(data.period))
    yield Claim(
        "M17",
        "A stimulus without noise gives highly regular bursts.",
        [
            check(
                "CV of the burst intervals",
                data.cv,
                below(0.1),
                band=(0.011, 0.017),
                published="highly regular",
            )
        ],
    )


def period_claim(period: xr.DataArray) -> Claim:
    default = period.sel(variant="default")
    recorded = {"delay 15 ms": 11.1, "window 3 ms": 2.2, "window 9 ms": 2.3, "T = 730 ms": 0.0}
    change = {name: abs(period.sel(variant=name) - default) for name in recorded}
    recorded["β from 0 to 0.1"] = 1.2
    change["β from 0 to 0.1"] = abs(period.sel(variant="β = 0") - period.sel(variant="β = 0.1"))
    checks = [check("Period", default, band=(21.7, 22.1), unit="ms")]
    for name, value in recorded.items():
        is_stimulus = name.startswith("T")
        checks.append(
            check(
                f"Change with {name}",
                change[name],
                below(REAL_CHANGE) if is_stimulus else above(REAL_CHANGE),
                band=(max(0, value - 0.3), value + 0.3),
                unit="ms",
                published="independent" if is_stimulus else "depends",
            )
        )
    return Claim(
        "M16",
        "The period of the oscillation depends on the callosal delay, the window and the spike "
        "memory, but not on the period of the stimulus.",
        checks,
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)

if __name__ == "__main__":
    SCRIPT.run()
