"""Claims made only in prose: the resting sheet."""

from collections.abc import Iterator
from dataclasses import replace

import xarray as xr

from cortisync.reproduce.harness import Claim, Script, below, check
from cortisync.reproduce.wilson1991 import PAPER, protocol
from cortisync.reproduce.wilson1991.protocol import CONTINUOUS


def experiment(seed: int) -> xr.Dataset:
    conditions = {"bar": CONTINUOUS, "no stimulus": replace(CONTINUOUS, bar="none")}
    return protocol.over_conditions(conditions, protocol.summary, seed)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    bar, rest = (data.sel(condition=name) for name in data.condition.values)
    yield Claim(
        "W6",
        "Without a stimulus there is little activity and no oscillation.",
        [
            check(
                "Rate over that under the bar",
                rest.rate / bar.rate,
                below(0.1),
                band=(0.0005, 0.03),
                published="low",
            ),
            check(
                "Share of the power in 30 to 60 Hz",
                rest.gamma_share,
                below(0.3),
                band=(0.2, 0.28),
                published="no oscillations",
            ),
            check("That share under the bar", bar.gamma_share, band=(0.47, 0.57)),
        ],
        calibrated=True,
        note="The weight of the input was chosen on the rate. A flat spectrum has a share of 0.23.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)


if __name__ == "__main__":
    SCRIPT.run()
