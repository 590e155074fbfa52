"""What sections 2.1 and 2.2 say about the maps and curves of Figure 3."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.reproduce.harness import (
    Claim,
    above,
    below,
    check,
    near,
)
from cortisync.reproduce.li2005.protocol import (
    FITTED,
    NO_SYNCHRONY,
    typical_frequency,
)


def last_along_V_RR(values: xr.DataArray) -> xr.DataArray:
    """For each V_RF, the value at the largest V_RR that has one."""
    return values.sel(V_RR=values.V_RR.where(values.notnull(), values.V_RR[0]).max("V_RR"))


def frequency_map(data: xr.Dataset) -> Iterator[Claim]:
    f = typical_frequency(data.f)
    top = f.sel(V_RR=0.4, V_RF=1)
    yield Claim(
        "L8",
        "The highest frequency is at V_RR = 0.4, V_RF = 1: 25 Hz in the text, 20 Hz in the "
        "caption.",
        [
            check("Frequency there, against the text", top, near(25), band=(17, 23.5), unit="Hz"),
            check(
                "Frequency there, against the caption", top, near(20), band=(17, 23.5), unit="Hz"
            ),
            check("Frequency there over the map's highest", top / f.max(), near(1), band=(0.78, 1)),
        ],
        calibrated=True,
        note=f"{FITTED} The paper's two values cannot both be met.",
    )

    white = data.hyperactive.mean("realisation") > 0.5
    corner = white.sel(V_RR=slice(0.8, 1), V_RF=slice(0.1, 0.3))
    k_white = data.k.mean("realisation").values[white.values]
    yield Claim(
        "L10",
        "The corner of high V_RR and low V_RF is hyperactive, and k is zero there.",
        [
            check(
                "Hyperactive share of V_RR ≥ 0.8, V_RF ≤ 0.3",
                corner.mean(),
                above(0.9),
                band=(0.88, 1),
                published="a white region",
            ),
            check(
                "Hyperactive share of V_RR ≤ 0.4",
                white.sel(V_RR=slice(0, 0.4)).mean(),
                below(0.1),
                band=(0, 0.03),
                published="only at that corner",
            ),
            check("Hyperactive points of 100", white.sum(), band=(30, 41)),
            check("Their k", k_white, NO_SYNCHRONY, band=(0.012, 0.045), summary=np.median),
        ],
    )

    middle = f.sel(V_RF=slice(0.3, 0.6))
    last_rhythmic = last_along_V_RR(middle)
    peak = middle.sel(V_RR=0.3)
    yield Claim(
        "L11",
        "With V_RR the frequency first rises and then falls, down to 3 Hz.",
        [
            check(
                "Change from V_RR = 0.1 to 0.3",
                peak - middle.sel(V_RR=0.1),
                above(0),
                band=(2.5, 6.5),
                unit="Hz",
                published="increases at first",
            ),
            check(
                "Change from there to the last rhythm",
                last_rhythmic - peak,
                below(0),
                band=(-11.5, -3),
                unit="Hz",
                published="then decreases",
            ),
            check("Lowest frequency of the map", f.min(), near(3), band=(2, 9), unit="Hz"),
        ],
        note="The changes are means over V_RF = 0.3 to 0.6. The lowest frequency is marginal: "
        "it lies at the hyperactive edge and varies from 2 to 7 Hz between seeds, so a few meet "
        "it.",
    )

    rise = (f.sel(V_RF=1) - f.sel(V_RF=0.1)).sel(V_RR=slice(0.1, 0.4))
    yield Claim(
        "L12",
        "The frequency rises with V_RF.",
        [
            check(
                "Change from V_RF = 0.1 to 1, at V_RR = 0.4",
                rise.sel(V_RR=0.4),
                above(0),
                band=(6.5, 17),
                unit="Hz",
                published="increases",
            ),
            check(
                "The same, over V_RR = 0.1 to 0.4",
                rise,
                above(0),
                band=(7, 12),
                unit="Hz",
                published="increases",
            ),
        ],
    )


def synchrony_map(data: xr.Dataset) -> Iterator[Claim]:
    k = data.k.mean("realisation")
    white = data.hyperactive.mean("realisation") > 0.5
    k_rhythmic = data.k.where(data.f.notnull() & ~white).mean("realisation")
    at_edge = last_along_V_RR(k_rhythmic) / k_rhythmic.max("V_RR")
    along_RR, along_RF = k.sel(V_RF=0.4), k.sel(V_RR=0.3)
    yield Claim(
        "L13",
        "k rises with V_RR, falls with V_RF, and is highest along the edge of the hyperactive "
        "region.",
        [
            check(
                "Change from V_RR = 0.1 to 0.4, at V_RF = 0.4",
                along_RR.sel(V_RR=0.4) - along_RR.sel(V_RR=0.1),
                above(0),
                band=(0.2, 0.37),
                published="increases",
            ),
            check(
                "Change from V_RF = 0.1 to 1, at V_RR = 0.3",
                along_RF.sel(V_RF=1) - along_RF.sel(V_RF=0.1),
                below(0),
                band=(-0.37, -0.2),
                published="decreases",
            ),
            check(
                "k next to that region over the highest at the same V_RF",
                at_edge,
                near(1),
                summary=np.median,
                band=(0.85, 1),
                published="along the edge",
            ),
            check("Highest k", k.max(), band=(0.57, 0.66)),
        ],
        note="The comparison at the edge leaves out the realisations that are hyperactive.",
    )


def onset(k: xr.DataArray, threshold: float = 0.05) -> float:
    """The P_stim at which a curve first reaches `threshold`, by linear interpolation."""
    return float(np.interp(threshold, np.maximum.accumulate(k.values), k.P_stim, right=np.nan))


def against_input(data: xr.Dataset) -> Iterator[Claim]:
    f = typical_frequency(data.curve_f).sel(P_stim=slice(0, 0.05))
    start = f.sel(P_stim=0.025)
    rise = f.sel(P_stim=0.04) - start
    yield Claim(
        "L14",
        "The frequency rises from 6 to 43 Hz with P_stim. For larger V_RR it starts higher and "
        "rises more slowly.",
        [
            check(
                "Rise from P_stim = 0.025 to 0.04, V_RR ≤ 0.3",
                rise[:3],
                above(0),
                band=(10.5, 16),
                unit="Hz",
                published="increases",
            ),
            check("Lowest frequency", f.min(), near(6), band=(6.5, 11.5), unit="Hz"),
            check(
                "Highest frequency up to P_stim = 0.05",
                f.max(),
                near(43),
                band=(31, 44),
                unit="Hz",
            ),
            check(
                "At 0.025, V_RR = 0.3 less V_RR = 0.1",
                start[2] - start[0],
                above(0),
                band=(2, 7),
                unit="Hz",
                published="higher",
            ),
            check(
                "Rise at V_RR = 0.3 less that at 0.1",
                rise[2] - rise[0],
                below(0),
                band=(-1, 8.5),
                unit="Hz",
                published="slower",
            ),
        ],
        note="V_RR = 0.4 is left out of the rise, since strong input makes it hyperactive.",
    )

    k = data.curve_k.median("realisation")
    onsets = np.array([onset(curve) for curve in k])
    yield Claim(
        "L15",
        "k is zero below a critical P_stim of about 0.016, which hardly depends on V_RR.",
        [
            check(
                "Highest k up to P_stim = 0.016",
                k.sel(P_stim=slice(0, 0.016)).max(),
                NO_SYNCHRONY,
                band=(-0.01, 0.3),
            ),
            check("P_stim at which k reaches 0.05", onsets, near(0.016), band=(0.0172, 0.0197)),
            check(
                "Its range over V_RR, over its mean",
                np.ptp(onsets) / onsets.mean(),
                below(0.5),
                band=(0.15, 0.48),
                published="does not change greatly",
            ),
        ],
        calibrated=True,
        note=FITTED,
    )

    best, last = k.idxmax("P_stim"), k.sel(P_stim=0.06)
    yield Claim(
        "L16",
        "k reaches a maximum, sooner for larger V_RR, and falls to nearly zero at P_stim = 0.06.",
        [
            check(
                "k at 0.06 over the highest k",
                last / k.max("P_stim"),
                below(0.9),
                band=(0.28, 0.38),
                published="decreases",
            ),
            check(
                "P_stim of the maximum, V_RR = 0.4 less 0.1",
                best[3] - best[0],
                below(0),
                band=(-0.02, -0.002),
                published="lower",
            ),
            check("k at 0.06, V_RR ≤ 0.3", last[:3], NO_SYNCHRONY, band=(0.145, 0.2)),
        ],
        calibrated=True,
        note="The value at 0.06 was among the targets of the fit; the maximum was not.",
    )
