"""Claims made only in prose: slower horizontal fibres."""

from collections.abc import Iterator

import xarray as xr

from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Claim, Control, Script, above, below, check, near
from cortisync.reproduce.wilson1991 import PAPER, protocol
from cortisync.reproduce.wilson1991.measures import COHERENT, ZERO_LAG, size_in_ms


def experiment(sheet: Sheet, seed: int) -> xr.Dataset:
    conditions = {"bar": sheet, "slow fibres": protocol.slower(sheet)}
    return protocol.over_conditions(conditions, seed)


def strongly_coupled(sheet: Sheet, seed: int) -> xr.Dataset:
    return experiment(protocol.stronger(protocol.fewer_trials(sheet, 0.2), 3), seed)


STRONG_FIBRES = Control("horizontal fibres three times as strong", rerun=strongly_coupled)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    bar, slow = (data.sel(condition=name) for name in data.condition.values)
    yield Claim(
        "W12",
        "Halving the velocity of the horizontal fibres has no effect on the phase.",
        [
            check(
                "Change of the absolute lag with slow fibres",
                size_in_ms(slow.offset) - size_in_ms(bar.offset),
                near(0, scale=25),
                unit="ms",
                published="no effect",
            ),
            check(
                "Absolute lag with slow fibres",
                size_in_ms(slow.offset),
                below(ZERO_LAG),
                unit="ms",
                published="zero phase",
            ),
            check(
                "Coherence with slow fibres", slow.coherence, above(COHERENT), published="coherent"
            ),
        ],
        controls=[STRONG_FIBRES],
        cause="open values",
        note="The change may be a tenth of a 25 ms cycle, where the conduction time grows by 7 ms. "
        "The fibres to and from interneurons keep their speed. The phase mostly holds, but "
        "on most seeds and in most fits the coherence falls below its limit.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)

if __name__ == "__main__":
    SCRIPT.run()
