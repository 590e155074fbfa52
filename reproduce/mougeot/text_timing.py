"""Claims made only in prose: the timing of the pair.

The latencies of section 2, and what sets the period and regularity of the bursts.
"""

from collections.abc import Iterator

import xarray as xr
from brian2 import ms

from cortisync.reproduce.harness import Claim, Script, above, below, check, over
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.measures import burst_cv, burst_period
from cortisync.reproduce.mougeot.protocol import in_ms, pairs, run_pairs, synchronous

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
    def period(variant: str) -> xr.DataArray:
        return burst_period(run_pairs(seed, **VARIANTS[variant])).squeeze("left")

    later = pairs(seed, feedforward_delays=[2, 7] * ms)
    return later[["d0", "peak", "rho"]].assign(
        period=over("variant", list(VARIANTS), period), cv=burst_cv(run_pairs(seed))
    )


def claims(data: xr.Dataset) -> Iterator[Claim]:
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
