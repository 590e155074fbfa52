"""Extensions of the paper's claim about strong horizontal fibres."""

from collections.abc import Iterator

import xarray as xr

from cortisync.reproduce.harness import Claim, above, check, near
from cortisync.reproduce.wilson1991 import measures
from cortisync.reproduce.wilson1991.measures import SHIFT, ZERO_LAG, size_in_ms


def claims(data: xr.Dataset) -> Iterator[Claim]:
    lag, top = size_in_ms(data.offset), {"strength": 3}
    own, strongest = lag.sel(condition="default"), data.sel(top).sel(condition="default")
    coherent = "coherence", measures.is_coherent(strongest.coherence)
    yield Claim(
        "W21",
        "Extension: stronger horizontal fibres than the paper's make the phase jump to 8 ms.",
        [
            check(
                "Absolute lag at strength 3",
                own.sel(top),
                near(SHIFT).provided(*coherent),
                unit="ms",
                published="8 ms (1990)",
            ),
            check(
                "Growth of the absolute lag from strength 2.5 to 3",
                own.sel(top) - own.sel(strength=2.5),
                above(ZERO_LAG).provided(*coherent),
                unit="ms",
                published="no intermediate shifts (1990)",
            ),
            check("Peak frequency at strength 3", strongest.frequency, unit="Hz"),
        ],
        extension=True,
        calibrated=True,
        no_control="The strength was chosen after the jump had been seen there.",
        cause="undetermined",
        note="The paper has the jump at strength 1.5 and within 30 to 60 Hz. Here the rhythm is "
        "slower by then, and the strength at which a network jumps varies.",
    )
    yield Claim(
        "W22",
        "Extension: the lag under strong horizontal fibres grows when their conduction time "
        "doubles.",
        [
            check(
                "Growth of the absolute lag with slow fibres, strength 3",
                lag.sel(top).sel(condition="slow fibres") - own.sel(top),
                above(ZERO_LAG).provided(*coherent),
                unit="ms",
                published="reflects the delay",
            )
        ],
        extension=True,
        no_control="It is itself a control, for the paper's explanation of the lag.",
        cause="does not follow",
        note="Neither paper slows the strong fibres. Here the lag is smaller with slow fibres.",
    )
