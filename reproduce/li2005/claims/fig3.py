"""What the paper says of Figure 3."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr

from cortisync.models import simulate
from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Claim, Control, above, below, between, check, near
from cortisync.reproduce.li2005 import fig3
from cortisync.reproduce.li2005.claims import controls
from cortisync.reproduce.li2005.claims.checks import (
    NO_SYNCHRONY,
    RESOLVED,
    SYNCHRONISED,
    in_hertz,
    in_synchrony,
)
from cortisync.reproduce.li2005.measures import SILENT_BELOW, is_white, typical_frequency, typical_k
from cortisync.reproduce.li2005.protocol import axis, batch

RESOLVED_K = 0.05  # About three standard errors of a difference between two points.


def tonic_inhibition(data: xr.Dataset, model: Columns, seed: int) -> xr.Dataset:
    """The map in which V_RF still sets how much inhibition there is, but not its timing."""

    def run(columns: Columns, seed: int) -> xr.Dataset:
        return simulate(controls.with_tonic_inhibition(columns, seed), seed)

    grid = {name: axis(name, fig3.STRENGTHS) for name in ("V_RR", "V_RF")}
    found = batch(model, grid, fig3.REALISATIONS // 2, seed, run)
    own = data.isel(realisation=slice(found.sizes["realisation"]))
    # The mean inhibition of a hyperactive column silences it, which says nothing about k.
    return own.assign(found[["f", "k", "hyperactive"]].where(found.rate > SILENT_BELOW))


half_as_many = partial(fig3.experiment, count=fig3.REALISATIONS // 2)
LESIONS = [controls.NO_EXCITATION.only(half_as_many), controls.NO_INHIBITION.only(half_as_many)]
TONIC = Control(
    "a constant current in place of the inhibition, of the same mean", data=tonic_inhibition
)


def ends(values: xr.DataArray, along: str) -> tuple[xr.DataArray, xr.DataArray]:
    """The first and the last value of each line of a map that has at least three."""
    lines = values.where(values.count(along) >= 3).transpose(..., along)
    known = [line[~np.isnan(line)] for line in lines.values]
    first, last = np.array([each[[0, -1]] if each.size else [np.nan] * 2 for each in known]).T
    return lines.count(along).copy(data=first), lines.count(along).copy(data=last)


def frequency_map(data: xr.Dataset) -> Iterator[Claim]:
    f = typical_frequency(data.f)
    k = typical_k(data).where(f.notnull())
    top = {"V_RR": 0.4, "V_RF": 1}
    yield Claim(
        "L8",
        "The highest frequency is at V_RR = 0.4, V_RF = 1: 25 Hz in the text, 20 Hz in the "
        "caption.",
        [
            in_hertz(
                "Frequency at V_RR = 0.4, V_RF = 1",
                f.sel(top),
                between(0.9 * 20, 1.1 * 25),
                k.sel(top),
                published="20 or 25 Hz",
            ),
            check(
                "Frequency at V_RR = 0.4, V_RF = 1 over the highest of the map",
                f.sel(top) / f.max(),
                in_synchrony(near(1), k),
            ),
        ],
        controls=LESIONS,
        note="The paper contradicts itself, so either value will do.",
    )

    white = is_white(data)
    width = 0.1 * white.sum("V_RR")
    yield Claim(
        "L10",
        "The corner of high V_RR and low V_RF is hyperactive, and k is zero there.",
        [
            check(
                "Share of hyperactive points at V_RR ≥ 0.8, V_RF ≤ 0.3",
                white.sel(V_RR=slice(0.8, 1), V_RF=slice(0.1, 0.3)).mean(),
                above(0.9),
                published="a white region",
            ),
            check(
                "Share of hyperactive points at V_RR ≤ 0.4",
                white.sel(V_RR=slice(0, 0.4)).mean(),
                below(0.1).provided("a hyperactive region", white.any()),
                published="only at high V_RR",
            ),
            check(
                "Width in V_RR of the hyperactive region, at V_RF ≤ 0.3 minus at V_RF ≥ 0.8",
                width[:3].mean() - width[-3:].mean(),
                above(0.1),
                published="a corner",
            ),
            check("Hyperactive points of 100", white.sum()),
            check(
                "Synchrony k of the hyperactive points",
                typical_k(data).values[white.values],
                NO_SYNCHRONY,
                summary=np.median,
            ),
        ],
        no_control="Cutting a pathway disables a swept strength, and a constant current of the "
        "same mean silences these columns. Neither control could pass.",
    )

    first, last = ends(f, "V_RR")
    yield Claim(
        "L11",
        "With V_RR the frequency first rises and then falls, down to 3 Hz.",
        [
            in_hertz(
                "Rise of the frequency from V_RR = 0.1 to its maximum",
                (f.max("V_RR") - first).dropna("V_RF"),
                above(RESOLVED),
                k,
                published="increases at first",
            ),
            in_hertz(
                "Change of frequency from its maximum to the largest V_RR with a rhythm",
                (last - f.max("V_RR")).dropna("V_RF"),
                below(-RESOLVED),
                k,
                published="then decreases",
            ),
            in_hertz("Lowest frequency of the map", f.min(), near(3), k),
        ],
        controls=LESIONS,
        note="The changes are means over V_RF.",
        cause="open values",
    )

    first, last = ends(f, "V_RF")
    yield Claim(
        "L12",
        "The frequency rises with V_RF.",
        [
            in_hertz(
                "Change of frequency from the lowest to the highest V_RF with a rhythm",
                (last - first).dropna("V_RR"),
                above(RESOLVED),
                k,
                published="increases",
            )
        ],
        controls=[TONIC],
        note="The change is a mean over V_RR.",
    )


def synchrony_map(data: xr.Dataset) -> Iterator[Claim]:
    white = is_white(data)
    k = typical_k(data).where(~white)
    (weakest, at_edge), (least, most) = ends(k, "V_RR"), ends(k, "V_RF")
    yield Claim(
        "L13",
        "Synchrony k rises with V_RR, falls with V_RF, and is highest along the edge of the "
        "hyperactive region.",
        [
            check(
                "Change of synchrony k with V_RR, up to the hyperactive region",
                (at_edge - weakest).dropna("V_RF"),
                above(RESOLVED_K),
                published="increases",
            ),
            check(
                "Change of synchrony k with V_RF, outside the hyperactive region",
                (most - least).dropna("V_RR"),
                below(-RESOLVED_K),
                published="decreases",
            ),
            check(
                "Synchrony k beside the hyperactive region over the highest at that V_RF",
                (at_edge / k.max("V_RR")).where(white.any("V_RR")).dropna("V_RF"),
                near(1),
                summary=np.median,
                published="along the edge",
            ),
            check("Highest synchrony k", k.max()),
        ],
        controls=[TONIC],
        note="With constant inhibition, k still rises with V_RR but no longer falls with V_RF.",
    )


def onset(k: xr.DataArray, threshold: float = 0.05) -> float:
    """The P_stim at which a curve first reaches `threshold`, by linear interpolation."""
    return float(np.interp(threshold, np.maximum.accumulate(k.values), k.P_stim, right=np.nan))


def across_levels(values: xr.DataArray) -> float:
    """The change from the lowest V_RR to the highest, on a line through the curves with a value."""
    known = values.dropna("curve")
    return np.polyfit(known.curve, known, 1)[0] * np.ptp(fig3.LEVELS) if len(known) > 1 else np.nan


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
            in_hertz(
                "Smallest rise of the frequency from P_stim = 0.025 to 0.04",
                rise.dropna("curve"),
                above(RESOLVED),
                rhythmic,
                published="increases",
                summary=np.min,
            ),
            in_hertz(
                "Lowest frequency up to P_stim = 0.025",
                f.sel(P_stim=slice(0, 0.025)).min(),
                near(fig3.LOWEST),
                rhythmic,
            ),
            in_hertz(
                "Highest frequency up to P_stim = 0.06", f.max(), near(fig3.HIGHEST), rhythmic
            ),
            check(
                "Highest frequency up to P_stim = 0.05",
                f.sel(P_stim=slice(0, 0.05)).max(),
                unit="Hz",
            ),
            in_hertz(
                "Change with V_RR of the frequency at P_stim = 0.025",
                across_levels(start),
                above(RESOLVED),
                rhythmic,
                published="higher",
            ),
            in_hertz(
                "Change with V_RR of the frequency's rise with P_stim",
                across_levels(rise),
                below(-RESOLVED),
                rhythmic,
                published="slower",
            ),
        ],
        controls=LESIONS,
        note="The paper ends its sweep at 0.05, but also reports k at 0.06, so both are given. At "
        "our larger levels of V_RR, strong input lowers the frequency again.",
        cause="not in our fits",
    )

    highest = k.max("P_stim")
    onsets = np.array([onset(curve) for curve in k])
    yield Claim(
        "L15",
        "Synchrony k is zero below a critical P_stim of about 0.016, which hardly depends on V_RR.",
        [
            check(
                "Highest synchrony k below P_stim = 0.016",
                k.where(k.P_stim < fig3.CRITICAL_INPUT).max(),
                in_synchrony(NO_SYNCHRONY, highest),
            ),
            check(
                "Critical P_stim, at which synchrony k reaches 0.05",
                onsets,
                near(fig3.CRITICAL_INPUT),
            ),
            check(
                "Range of the critical P_stim across V_RR, over its mean",
                np.ptp(onsets) / onsets.mean(),
                below(0.5),
                published="does not change greatly",
            ),
        ],
        controls=LESIONS,
        note="The critical value is a mean over V_RR. Below it the cells hardly fire.",
        cause="open values",
    )

    best, last = k.idxmax("P_stim"), k.sel(P_stim=0.06)
    yield Claim(
        "L16",
        "Synchrony k reaches a maximum, sooner for larger V_RR, and falls to nearly zero at "
        "P_stim = 0.06.",
        [
            check("Highest synchrony k", highest, SYNCHRONISED, published="a maximum"),
            check(
                "Synchrony k at P_stim = 0.06 over its maximum",
                last / highest,
                in_synchrony(below(0.9), highest),
                published="decreases",
            ),
            check(
                "P_stim of the highest synchrony, at V_RR = 0.4 minus at 0.1",
                best[3] - best[0],
                in_synchrony(below(0), highest),
                published="lower",
            ),
            check("Synchrony k at P_stim = 0.06", last, in_synchrony(NO_SYNCHRONY, highest)),
        ],
        controls=LESIONS,
        note="In most fits, synchrony falls with strong input but stays above zero.",
        cause="open values",
    )


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield from frequency_map(data)
    yield from synchrony_map(data)
    yield from against_input(data)
