"""The checks and notes that several claims share."""

import numpy as np
import xarray as xr

from cortisync.reproduce.harness import Check, Claim, Control, above, check, exactly, near
from cortisync.reproduce.mougeot.measures import STRONG, in_ms

CALIBRATION = "The callosal weight, the stimulus period and its on-time were chosen on M1 and M2."
#: "None" of a quantity on the scale of a correlation coefficient, or of a share.
ABSENT = near(0, scale=1)


def synchronous(pairs: xr.Dataset) -> list[Check]:
    """The paper's two conditions for synchrony, and ours on ρ."""
    return [
        check(
            "Largest distance of the correlogram's peak from lag zero",
            abs(in_ms(pairs.d0)),
            exactly(0),
            unit="ms",
            summary=np.max,
        ),
        check("Peak of the correlogram", pairs.peak, above(STRONG)),
        check("Steady correlation ρ", pairs.rho, above(STRONG), published="synchronous"),
        check("ρ with 3R from the presentation before", pairs.shifted_rho),
    ]


def synchrony_lost(
    id: str, network: str, before: xr.DataArray, after: xr.DataArray, control: Control
) -> Claim:
    lost = ABSENT.provided("synchrony before the cut", before.mean() > 0.1)
    return Claim(
        id,
        f"Cutting the callosum ends the synchrony of {network}.",
        [
            check("Share of synchronous pairs after the cut", after, lost, published="none"),
            check("Share of synchronous pairs before the cut", before),
        ],
        controls=[control],
        note="The cut cells copy the stimulus, so they lose their synchrony only because the two "
        "pathways differ by 5 ms. Halving the feedforward weight does much the same.",
    )


def oscillation_lost(
    id: str, network: str, before: xr.DataArray, after: xr.DataArray, control: Control
) -> Claim:
    lost = ABSENT.provided("an oscillation before the cut", before.mean() > 0.1)
    return Claim(
        id,
        f"Cutting the callosum ends the oscillation of {network}.",
        [
            check(
                "Depth of the correlogram's oscillation after the cut",
                after,
                lost,
                published="none",
            )
        ],
        controls=[control],
    )
