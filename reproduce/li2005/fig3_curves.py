"""The curves of Figure 3c and d, and what section 2.2 says about them."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Claim, above, below, check, near
from cortisync.reproduce.li2005.controls import NO_EXCITATION
from cortisync.reproduce.li2005.protocol import (
    NO_SYNCHRONY,
    RESOLVED,
    SYNCHRONISED,
    axis,
    batch,
    in_synchrony,
    typical_frequency,
)

REALISATIONS = 12
LEVELS = [0.1, 0.2, 0.3, 0.4]  # Of V_RR. The paper does not name its own.
INPUTS = np.array([10, 12, 14, 16, 18, 20, 22, 25, 28, 31, 35, 40, 45, 50, 55, 60]) / 1000


def curves(model: Columns, seed: int) -> xr.Dataset:
    grid = {"V_RR": axis("curve", LEVELS), "P_stim": axis("P_stim", INPUTS)}
    return batch(model, grid, REALISATIONS, seed)[["f", "k"]].rename(f="curve_f", k="curve_k")


def onset(k: xr.DataArray, threshold: float = 0.05) -> float:
    """The P_stim at which a curve first reaches `threshold`, by linear interpolation."""
    return float(np.interp(threshold, np.maximum.accumulate(k.values), k.P_stim, right=np.nan))


def across_levels(values: xr.DataArray) -> float:
    """The change from the lowest V_RR to the highest, on a line through the curves with a value."""
    known = values.dropna("curve")
    return np.polyfit(known.curve, known, 1)[0] * np.ptp(LEVELS) if len(known) > 1 else np.nan


def against_input(data: xr.Dataset) -> Iterator[Claim]:
    f = typical_frequency(data.curve_f)
    k = data.curve_k.median("realisation")
    rhythmic = k.where(f.notnull())
    start = f.sel(P_stim=0.025)
    rise = f.sel(P_stim=0.04) - start
    yield Claim(
        "L14",
        "The frequency rises from 6 to 43 Hz with P_stim. For larger V_RR it starts higher and "
        "rises more slowly.",
        [
            check(
                "Least rise of a curve from P_stim = 0.025 to 0.04",
                rise.dropna("curve"),
                in_synchrony(above(RESOLVED), rhythmic),
                band=(-5, 16),
                unit="Hz",
                published="increases",
                summary=np.min,
            ),
            check(
                "Lowest frequency up to P_stim = 0.025",
                f.sel(P_stim=slice(0, 0.025)).min(),
                in_synchrony(near(6), rhythmic),
                band=(5.5, 8.5),
                unit="Hz",
            ),
            check(
                "Highest frequency",
                f.max(),
                in_synchrony(near(43), rhythmic),
                band=(28, 38),
                unit="Hz",
            ),
            check(
                "The same up to P_stim = 0.05",
                f.sel(P_stim=slice(0, 0.05)).max(),
                band=(23, 33),
                unit="Hz",
            ),
            check(
                "Change with V_RR of the frequency at 0.025",
                across_levels(start),
                in_synchrony(above(RESOLVED), rhythmic),
                band=(1.7, 4.8),
                unit="Hz",
                published="higher",
            ),
            check(
                "Change with V_RR of the rise",
                across_levels(rise),
                in_synchrony(below(-RESOLVED), rhythmic),
                band=(-13, -4.5),
                unit="Hz",
                published="slower",
            ),
        ],
        controls=[NO_EXCITATION],
        note="The paper ends its sweep at 0.05, but also reports k at 0.06, so both are given. It "
        "names no levels of V_RR. At our larger ones, strong input lowers the frequency again.",
    )

    highest = k.max("P_stim")
    onsets = np.array([onset(curve) for curve in k])
    yield Claim(
        "L15",
        "k is zero below a critical P_stim of about 0.016, which hardly depends on V_RR.",
        [
            check(
                "Highest k below P_stim = 0.016",
                k.where(k.P_stim < 0.016).max(),
                in_synchrony(NO_SYNCHRONY, highest),
                band=(0, 0.3),
            ),
            check("P_stim at which k reaches 0.05", onsets, near(0.016), band=(0.011, 0.02)),
            check(
                "Its range over V_RR, over its mean",
                np.ptp(onsets) / onsets.mean(),
                below(0.5),
                band=(0.15, 0.6),
                published="does not change greatly",
            ),
        ],
        note="The critical value is a mean over V_RR. Below it the cells hardly fire.",
        controls=[NO_EXCITATION],
    )

    best, last = k.idxmax("P_stim"), k.sel(P_stim=0.06)
    yield Claim(
        "L16",
        "k reaches a maximum, sooner for larger V_RR, and falls to nearly zero at P_stim = 0.06.",
        [
            check("Highest k", highest, SYNCHRONISED, band=(0.29, 0.66), published="a maximum"),
            check(
                "k at 0.06 over the highest k",
                last / highest,
                in_synchrony(below(0.9), highest),
                band=(0.2, 0.8),
                published="decreases",
            ),
            check(
                "P_stim of the maximum, V_RR = 0.4 less 0.1",
                best[3] - best[0],
                in_synchrony(below(0), highest),
                band=(-0.016, -0.005),
                published="lower",
            ),
            check("k at 0.06", last, in_synchrony(NO_SYNCHRONY, highest), band=(0.06, 0.45)),
        ],
        controls=[NO_EXCITATION],
    )
