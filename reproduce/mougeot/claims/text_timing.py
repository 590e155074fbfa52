"""Claims made only in prose: the timing of the pair.

The latencies of section 2, and what sets the period and regularity of the bursts.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

import xarray as xr
from brian2 import ms

from cortisync.models.mougeot import Hemispheres
from cortisync.reproduce.harness import Claim, Control, Script, above, below, check, near, over
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.claims.checks import synchronous
from cortisync.reproduce.mougeot.claims.controls import CUT, SHIFTED
from cortisync.reproduce.mougeot.measures import burst_cv, burst_period, correlation, in_ms
from cortisync.reproduce.mougeot.protocol import pairs, run_pairs

VARIANTS: dict[str, dict[str, Any]] = {
    "default": {},
    "delay 15 ms": {"callosal_delays": [15, 15] * ms},
    "window 3 ms": {"window": 3 * ms},
    "window 9 ms": {"window": 9 * ms},
    "β = 0": {"beta": 0},
    "β = 0.1": {"beta": 0.1},
}
SLOWER = (2, 4)  # Times the period of the stimulus, whose on-time stays.
REAL_CHANGE = 0.5  # In ms: four times the resolution of the bursts' period.


def experiment(pair: Hemispheres, seed: int) -> xr.Dataset:
    variants = VARIANTS | {f"{n} T": {"period": n * pair.period} for n in SLOWER}

    def rhythm(variant: str) -> xr.Dataset:
        trains = run_pairs(pair, seed, **variants[variant])
        found = {"period": burst_period(trains), "height": correlation(trains).peak}
        return xr.Dataset(found).squeeze(["left", "right"])

    own = pairs(pair, seed).drop_dims("lag").assign(regularity(pair, seed))
    return own.assign(over("variant", variants, rhythm))


def regularity(pair: Hemispheres, seed: int) -> xr.Dataset:
    return xr.Dataset({"cv": burst_cv(run_pairs(pair, seed))})


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "M9",
        "The cells synchronise although the stimulus reaches them after 50 and 55 ms.",
        synchronous(data),
        controls=[CUT, SHIFTED],
        note="This is the run of M1.",
    )
    yield period_claim(in_ms(data.period), data.height)
    yield Claim(
        "M17",
        "A stimulus without noise gives highly regular bursts.",
        [check("CV of the burst intervals", data.cv, below(0.1), published="highly regular")],
        controls=[Control("10 % noise", {"noise": 0.1}).only(regularity), CUT],
    )


def period_claim(period: xr.DataArray, peak: xr.DataArray) -> Claim:
    def change(variant: str, start: str = "default") -> xr.DataArray:
        return abs(period.sel(variant=variant) - period.sel(variant=start))

    depends = partial(check, criterion=above(REAL_CHANGE), unit="ms", published="depends")
    checks = [
        check("Period of the bursts", period.sel(variant="default"), unit="ms"),
        depends(
            "Change of the bursts' period with a callosal delay of 15 ms", change("delay 15 ms")
        ),
        depends("Change of the bursts' period with a window of 3 ms", change("window 3 ms")),
        depends("Change of the bursts' period with a window of 9 ms", change("window 9 ms")),
        depends("Change of the bursts' period from β = 0 to 0.1", change("β = 0.1", "β = 0")),
    ]
    for n in SLOWER:
        slower = f"with {n} times the period of the stimulus"
        ratio = peak.sel(variant=f"{n} T") / peak.sel(variant="default")
        checks += [
            check(
                f"Change of the bursts' period {slower}",
                change(f"{n} T"),
                below(REAL_CHANGE),
                unit="ms",
                published="independent",
            ),
            check(
                f"Relative height of the peak {slower}",
                ratio,
                near(1),
                published="totally independent",
            ),
        ]
    return Claim(
        "M16",
        "The period of the oscillation depends on the callosal delay, the window and the spike "
        "memory. Neither it nor the sharp peak depends on the period of the stimulus.",
        checks,
        cause="open values",
        no_control="Its checks are themselves changes of one value at a time.",
        note="The rhythm does not depend on the period of the stimulus, but the peak does: "
        "undriven cells fire at random, and a longer pause gives them more time to. We keep "
        "the unprinted on-time fixed, so a longer period is a longer pause.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)
