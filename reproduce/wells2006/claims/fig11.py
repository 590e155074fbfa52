"""What the paper says of Figure 11."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import Claim, Control, above, check, near
from cortisync.reproduce.wells2006.claims.checks import exact
from cortisync.reproduce.wells2006.claims.controls import NO_FEEDBACK, NO_INHIBITION
from cortisync.reproduce.wells2006.fig11 import low_peaks
from cortisync.reproduce.wells2006.measures import Neurons, band, features, nth, spectrum


def shuffled(data: xr.Dataset, chain: Chain, seed: int) -> xr.Dataset:
    """The same number of spikes from each neuron, at random times."""
    steps = np.random.default_rng(seed).integers(chain.steps("duration"), size=data.sizes["spike"])
    data = data.assign(spike_time=("spike", steps / 1000))
    return data.assign(magnitude=spectrum([Neurons.of(data)])[0])


SHUFFLED = Control("shuffled spike times", data=shuffled)


def energy(data: xr.Dataset, name: str, cells: xr.DataArray) -> float:
    """The energy in one band of the spectrum of some of the cells."""
    return float((band(spectrum([Neurons.of(data).only(cells.values)]), name) ** 2).sum())


def claims(data: xr.Dataset) -> Iterator[Claim]:
    peaks = low_peaks(data).frequency.values
    yield Claim(
        "S1",
        "There are components at 3, 7, 10 and about 12.8 Hz.",
        [
            *(
                exact(f"Frequency of slow component {n + 1}", nth(peaks, n), f, unit="Hz")
                for n, f in enumerate((3, 7, 10))
            ),
            check("Frequency of slow component 4", nth(peaks, 3), near(12.8), unit="Hz"),
        ],
        controls=[SHUFFLED, NO_FEEDBACK],
        note="These are the four highest peaks only for an FFT of 1,000 points. To try other "
        "lengths, run `cortisync reproduce wells2006/fig11 --vary "
        "duration=0.5,1,1.024,2,4s`.",
    )

    low, gamma, high = features(data.magnitude).values()
    yield Claim(
        "S2",
        "There is little energy in the beta band, significantly more in gamma, and significant "
        "peaks above gamma.",
        [
            check(name, feature.ratio, above(feature.limit), published=words)
            for name, feature, words in [
                ("Energy per hertz below beta over beta", low, "very little beta"),
                ("Energy per hertz in gamma over beta", gamma, "significantly more"),
                ("Highest peak above gamma over that in beta", high, "significant"),
            ]
        ],
        controls=[SHUFFLED, NO_FEEDBACK, NO_INHIBITION],
        note="Each limit is what shuffled spike times exceed one time in twenty. This is the run "
        "and the length of the FFT that were chosen for S1.",
    )

    slow = [energy(data, "below beta", data.group == group) for group in (1, 2)]
    ratio = np.divide(slow[1], slow[0])
    yield Claim(
        "S3",
        "Most of the energy below the beta band comes from the gamma groups.",
        [
            check(
                "Energy below beta in the gamma groups over that in the beta groups",
                ratio,
                above(1),
                published="most",
            )
        ],
        controls=[SHUFFLED],
        cause="undetermined",
        note="The gamma groups' own spikes hold less of that energy than the beta groups' do, "
        "also in the shorter and longer runs that the note of S1 names. The paper may mean "
        "that they cause it, and does not say how it divided the energy.",
    )

    groups = [(data.column == c) & (data.group == g) for c in (1, 2, 3) for g in (1, 2)]
    fast = np.array([energy(data, "gamma", cells) for cells in groups])
    over_others = fast[0] / fast[1:]
    yield Claim(
        "S4",
        "The gamma energy comes primarily from group 1 of column 1.",
        [
            check(
                "Gamma energy of column 1: group 1 over group 2",
                over_others[0],
                above(1),
                published="primarily",
            ),
            check(
                "Gamma energy of column 1's group 1 over that of the strongest later group",
                over_others[1:].min(),
                above(1),
                published="primarily",
            ),
        ],
        controls=[SHUFFLED],
        cause="undetermined",
        note="The two groups of column 1 are nearly equal. The paper does not say how it divided "
        "the energy.",
    )
