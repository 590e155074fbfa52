"""The maps of Figure 3a and b, and what section 2.1 says about them."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Claim, above, below, between, check, near
from cortisync.reproduce.li2005 import controls
from cortisync.reproduce.li2005.controls import NO_EXCITATION
from cortisync.reproduce.li2005.protocol import (
    NO_SYNCHRONY,
    RESOLVED,
    axis,
    batch,
    in_synchrony,
    typical_frequency,
)

REALISATIONS = 12
STRENGTHS = np.arange(1, 11) / 10
RESOLVED_K = 0.05  # About three standard errors of a difference between two points.


def maps(model: Columns, seed: int) -> xr.Dataset:
    grid = {name: axis(name, STRENGTHS) for name in ("V_RR", "V_RF")}
    return batch(model, grid, REALISATIONS, seed)[["f", "k", "hyperactive"]]


NO_INHIBITION = controls.redoing(maps, controls.NO_INHIBITION)


def is_white(data: xr.Dataset) -> xr.DataArray:
    """Where most realisations are hyperactive."""
    return data.hyperactive.mean("realisation") > 0.5


def typical_k(data: xr.Dataset) -> xr.DataArray:
    """The median k of the realisations that are in the state that most are in."""
    return data.k.where(data.hyperactive == is_white(data)).median("realisation")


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
            check(
                "Frequency there",
                f.sel(top),
                in_synchrony(between(0.9 * 20, 1.1 * 25), k.sel(top)),
                band=(17, 23),
                unit="Hz",
                published="20 or 25 Hz",
            ),
            check(
                "Frequency there over the map's highest",
                f.sel(top) / f.max(),
                in_synchrony(near(1), k),
                band=(0.85, 1),
            ),
        ],
        controls=[NO_INHIBITION, NO_EXCITATION],
        note="The paper contradicts itself, so either value will do.",
    )

    white = is_white(data)
    width = 0.1 * white.sum("V_RR")
    yield Claim(
        "L10",
        "The corner of high V_RR and low V_RF is hyperactive, and k is zero there.",
        [
            check(
                "Hyperactive share of V_RR ≥ 0.8, V_RF ≤ 0.3",
                white.sel(V_RR=slice(0.8, 1), V_RF=slice(0.1, 0.3)).mean(),
                above(0.9),
                band=(0.85, 1),
                published="a white region",
            ),
            check(
                "Hyperactive share of V_RR ≤ 0.4",
                white.sel(V_RR=slice(0, 0.4)).mean(),
                below(0.1).provided("a hyperactive region", white.any()),
                band=(0, 0.02),
                published="only at high V_RR",
            ),
            check(
                "Width of the region in V_RR, at V_RF ≤ 0.3 less at V_RF ≥ 0.8",
                width[:3].mean() - width[-3:].mean(),
                above(0.1),
                band=(0.1, 0.32),
                published="a corner",
            ),
            check("Hyperactive points of 100", white.sum(), band=(23, 33)),
            check(
                "Their k",
                typical_k(data).values[white.values],
                NO_SYNCHRONY,
                band=(-0.1, 0.14),
                summary=np.median,
            ),
        ],
        controls=[NO_INHIBITION, NO_EXCITATION],
    )

    first, last = ends(f, "V_RR")
    yield Claim(
        "L11",
        "With V_RR the frequency first rises and then falls, down to 3 Hz.",
        [
            check(
                "Change from V_RR = 0.1 to the highest frequency",
                (f.max("V_RR") - first).dropna("V_RF"),
                in_synchrony(above(RESOLVED), k),
                band=(1, 6),
                unit="Hz",
                published="increases at first",
            ),
            check(
                "Change from there to the last rhythm",
                (last - f.max("V_RR")).dropna("V_RF"),
                in_synchrony(below(-RESOLVED), k),
                band=(-14, -7),
                unit="Hz",
                published="then decreases",
            ),
            check(
                "Lowest frequency of the map",
                f.min(),
                in_synchrony(near(3), k),
                band=(2.5, 5.5),
                unit="Hz",
            ),
        ],
        controls=[NO_EXCITATION],
        note="The changes are means over V_RF.",
    )

    first, last = ends(f, "V_RF")
    yield Claim(
        "L12",
        "The frequency rises with V_RF.",
        [
            check(
                "Change from the lowest V_RF with a rhythm to the highest",
                (last - first).dropna("V_RR"),
                in_synchrony(above(RESOLVED), k),
                band=(3, 14),
                unit="Hz",
                published="increases",
            ),
        ],
        controls=[NO_INHIBITION],
        note="The change is a mean over V_RR.",
    )


def synchrony_map(data: xr.Dataset) -> Iterator[Claim]:
    white = is_white(data)
    k = typical_k(data).where(~white)
    (weakest, at_edge), (least, most) = ends(k, "V_RR"), ends(k, "V_RF")
    yield Claim(
        "L13",
        "k rises with V_RR, falls with V_RF, and is highest along the edge of the hyperactive "
        "region.",
        [
            check(
                "Change with V_RR, up to that region",
                (at_edge - weakest).dropna("V_RF"),
                above(RESOLVED_K),
                band=(0.35, 0.59),
                published="increases",
            ),
            check(
                "Change with V_RF, outside it",
                (most - least).dropna("V_RR"),
                below(-RESOLVED_K),
                band=(-0.42, -0.08),
                published="decreases",
            ),
            check(
                "k next to that region over the highest at the same V_RF",
                (at_edge / k.max("V_RR")).where(white.any("V_RR")).dropna("V_RF"),
                near(1),
                summary=np.median,
                band=(0.85, 1),
                published="along the edge",
            ),
            check("Highest k", k.max(), band=(0.6, 0.82)),
        ],
        controls=[NO_INHIBITION, NO_EXCITATION],
    )
