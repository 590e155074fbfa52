"""Figure 11: the spectrum of a chain that carries dipulses.

The spikes of all 180 neurons in the run of Figure 9 are summed and Fourier transformed. The input
lies at 19 to 22 Hz, yet the chain's activity lies mostly below and above the beta band.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from brian2 import ms
from matplotlib.figure import Figure
from scipy.signal import find_peaks

from cortisync.analysis import band_power, fourier_magnitude, multiunit_activity
from cortisync.models import simulate
from cortisync.reproduce.harness import (
    Claim,
    Script,
    above,
    check,
    near,
    plots,
)
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.protocol import (
    ASYNCHRONOUS,
    exact,
    nth,
)

BANDS = {"below beta": (1, 13), "beta": (14, 27), "gamma": (28, 69), "above gamma": (70, 150)}


def experiment(seed: int) -> xr.Dataset:
    recording = simulate(ASYNCHRONOUS, seed)

    def spectrum(cells: xr.DataArray | None) -> xr.DataArray:
        activity = multiunit_activity(recording, 1 * ms, cells=cells)
        return fourier_magnitude(activity).sel(frequency=slice(1, 150))

    column, group = recording.column, recording.group
    parts = {f"groups {g}": group == g for g in (1, 2)}
    parts |= {
        f"column {c}, group {g}": (column == c) & (group == g) for c in (1, 2, 3) for g in (1, 2)
    }
    by_part = xr.concat([spectrum(cells) for cells in parts.values()], "part")
    return xr.Dataset({"magnitude": spectrum(None), "by_part": by_part}, {"part": list(parts)})


def low_peaks(data: xr.Dataset) -> xr.DataArray:
    """The four highest local maxima below the beta band, in order of frequency."""
    peaks = data.magnitude[find_peaks(data.magnitude.sel(frequency=slice(14)))[0]]
    return peaks.sortby(peaks)[-4:].sortby("frequency")


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(2.8)
    axes = figure.subplots()
    axes.plot(data.frequency, data.magnitude)
    axes.axvspan(13.5, 27.5, color=plots.PALE, zorder=0)
    plots.guide(axes, x=69.5)
    for name, band in list(BANDS.items())[1:]:
        axes.text(
            float(np.mean(band)),
            0.97,
            name,
            ha="center",
            va="top",
            transform=axes.get_xaxis_transform(),
        )
    for peak in low_peaks(data):
        place = (float(peak.frequency), float(peak))
        axes.annotate(
            f"{place[0]:g}", place, (0, 2), textcoords="offset points", ha="center", size=7
        )
    axes.set(xlim=(0, 150), ylim=(0, 1.12 * float(data.magnitude.max())))
    axes.set(xlabel="Frequency (Hz)", ylabel="Magnitude (spikes)")
    return figure


def claims(data: xr.Dataset) -> Iterator[Claim]:
    peaks = low_peaks(data).frequency.values
    yield Claim(
        "S1",
        "There are components at 3, 7, 10 and about 12.8 Hz.",
        [
            *(
                exact(f"Peak {n + 1}", nth(peaks, n), f, unit="Hz")
                for n, f in enumerate((3, 7, 10))
            ),
            check("Peak 4", nth(peaks, 3), near(12.8), band=13, unit="Hz"),
        ],
    )

    energy = {name: band_power(data.magnitude**2, band) for name, band in BANDS.items()}
    highest = {
        name: data.magnitude.sel(frequency=slice(*band)).max() for name, band in BANDS.items()
    }
    yield Claim(
        "S2",
        "There is little energy in the beta band, much more in gamma, and peaks above gamma.",
        [
            check(
                "Energy below beta over beta",
                energy["below beta"] / energy["beta"],
                above(2),
                band=(5.8, 6.0),
                published="very little beta",
            ),
            check(
                "Energy in gamma over beta",
                energy["gamma"] / energy["beta"],
                above(2),
                band=(5.6, 5.8),
                published="significantly more",
            ),
            check(
                "Highest peak above gamma over that in beta",
                highest["above gamma"] / highest["beta"],
                above(1),
                band=(2.2, 2.3),
                published="significant peaks",
            ),
        ],
    )

    slow = band_power(data.by_part**2, BANDS["below beta"])
    ratio = slow.sel(part="groups 2") / slow.sel(part="groups 1")
    yield Claim(
        "S3",
        "Most of the energy below the beta band comes from the gamma groups.",
        [
            check(
                "Gamma groups over beta groups",
                ratio,
                above(1),
                band=(0.44, 0.45),
                published="most",
            )
        ],
    )

    fast = band_power(data.by_part**2, BANDS["gamma"]).drop_sel(part=["groups 1", "groups 2"])
    over_others = fast[0] / fast[1:]
    yield Claim(
        "S4",
        "The gamma energy comes primarily from group 1 of column 1.",
        [
            check(
                "Over group 2 of column 1",
                over_others[0],
                above(1),
                band=(0.95, 0.96),
                published="primarily",
            ),
            check(
                "Over the strongest later group",
                over_others[1:].min(),
                above(1),
                band=(5, 6),
                published="primarily",
            ),
        ],
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
