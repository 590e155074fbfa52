"""What the paper says of Figure 4."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr

from cortisync.analysis import dominant_frequency
from cortisync.reproduce.chapman2002 import fig4
from cortisync.reproduce.chapman2002.claims.controls import FIXED_EFFICACY, NO_INHIBITION
from cortisync.reproduce.harness import Claim, above, between, check


def claims(data: xr.Dataset) -> Iterator[Claim]:
    centroid = data.centroid.sel(mode=1)
    yield Claim(
        "C7",
        "The spectra move through the EEG bands towards gamma as Q_ns rises.",
        [
            check(
                "Smallest rise of the spectral centroid from one Q_ns to the next",
                centroid.mean("seed", skipna=False).diff("Q_ns"),
                above(0),
                unit="Hz",
                published="moves right",
                summary=np.min,
            ),
            check(
                "Spectral peak at Q_ns = 50",
                dominant_frequency(data.power.sel(Q_ns=50, mode=1)),
                between(30, 80),
                unit="Hz",
                published="gamma",
            ),
            *(
                check(f"Spectral centroid at Q_ns = {Q}", centroid.sel(Q_ns=Q), unit="Hz")
                for Q in (0, 20, 40, 50)
            ),
        ],
        controls=[
            each.only(partial(fig4.experiment, count=4)) for each in (NO_INHIBITION, FIXED_EFFICACY)
        ],
        note="The shift needs inhibition, but not the feedback on the synapses to which section "
        "3.2 credits the gamma rhythm. The frequencies depend on the assumed M_ei = M_ee.",
    )
