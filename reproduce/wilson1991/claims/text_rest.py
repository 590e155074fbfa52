"""Claims made only in prose: the resting sheet."""

from collections.abc import Iterator
from dataclasses import replace

import xarray as xr

from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Claim, Script, below, check
from cortisync.reproduce.wilson1991 import PAPER, measures, protocol


def experiment(sheet: Sheet, seed: int) -> xr.Dataset:
    conditions = {
        "bar": protocol.fewer_trials(sheet, 0.4),
        "no stimulus": replace(sheet, bar="none"),
    }
    return protocol.over_conditions(conditions, seed)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    bar, rest = (data.sel(condition=name) for name in data.condition.values)
    yield Claim(
        "W6",
        "Without a stimulus there is little activity and no oscillation.",
        [
            check(
                "Firing rate at rest over that under the bar",
                rest.rate / bar.rate,
                below(0.1),
                published="low",
            ),
            check(
                "Share of the power in 30 to 60 Hz at rest",
                rest.gamma_share.where(rest.rate != 0, 0),
                below(0.3).provided("a rhythm under the bar", measures.is_rhythmic(bar.M)),
                published="no oscillations",
            ),
            check("Share of the power in 30 to 60 Hz under the bar", bar.gamma_share),
        ],
        no_control="It is itself the control of W1: the same sheet without its stimulus.",
        note="A flat spectrum has a share of 0.23. A silent network counts as 0.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)

if __name__ == "__main__":
    SCRIPT.run()
