"""Claims made only in prose: how typical the spectrum of Figure 11 is.

Its chain gets a hundred other asynchronous inputs in the beta band, and a hundred in gamma.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import Check, Claim, Control, Script, above, check
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.measures import CHANCE, band, features, spectrum
from cortisync.reproduce.wells2006.protocol import Input, bandpass, random_periods, run_many

INPUT_PERIODS = {"beta": (40, 66), "gamma": (15, 35)}  # ms
NAMES = {
    "below beta": "more energy per hertz below beta than in it",
    "gamma": "more energy per hertz in gamma than in beta",
    "above gamma": "a higher peak above gamma than in beta",
}


def experiment(chain: Chain, seed: int, shuffled: bool = False) -> xr.Dataset:
    rng, measures = np.random.default_rng(seed), xr.Dataset(coords={"feature": list(NAMES)})
    for name, periods in INPUT_PERIODS.items():
        inputs = random_periods(seed, *periods)
        runs = run_many(bandpass(chain, 3), inputs, seed)
        if shuffled:
            runs = [replace(N, times=rng.integers(N.duration, size=len(N.times))) for N in runs]
        magnitude = spectrum(runs)
        found = [each.ratio > each.limit for each in features(magnitude).values()]
        measures[f"{name}_input"] = (("feature", "run"), found)
        anharmonic = [has_anharmonic_beta(magnitude[n], each) for n, each in enumerate(inputs)]
        measures[f"anharmonic_{name}"] = ("run", anharmonic)
    return measures


def has_anharmonic_beta(magnitude: xr.DataArray, periods: Input) -> bool:
    """Whether a beta component stands out of a flat spectrum and is no subharmonic of an input."""
    beta = band(magnitude, "beta")
    limit = np.mean(magnitude.values**2) * np.log(len(beta) / CHANCE)
    subharmonics = 1000 / np.outer(periods, range(1, 6)).ravel()
    return any(
        np.abs(subharmonics - f).min() > 1 for f in beta.frequency.values[beta.values**2 > limit]
    )


SHUFFLED = Control(
    "shuffled spike times", data=lambda _, chain, seed: experiment(chain, seed, shuffled=True)
)


def typical(found: xr.DataArray) -> list[Check]:
    return [
        check(
            f"Share of inputs with {name}",
            found.sel(feature=feature),
            above(0.5),
            published="typical",
        )
        for feature, name in NAMES.items()
    ]


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "S5",
        "The features of Figure 11 are fairly typical of asynchronous beta input.",
        typical(data.beta_input),
        controls=[SHUFFLED],
        cause="undetermined",
        note="Each feature is judged against the beta band, with the limits of S2. Only the slow "
        "components are typical: Figure 11 is a rare case for the other two. The paper "
        "lists neither its other inputs nor a measure, and ours compares energy per hertz.",
    )
    yield Claim(
        "S6",
        "Asynchronous gamma input typically gives the same features, and at times anharmonic beta.",
        [
            *typical(data.gamma_input),
            check(
                "Share of inputs with an anharmonic peak in beta",
                data.anharmonic_gamma,
                above(CHANCE),
                published="observed",
            ),
        ],
        controls=[SHUFFLED],
        cause="undetermined",
        note="Only the slow components are typical. The paper shows none of these runs, and "
        "gives neither their inputs nor a measure.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)
