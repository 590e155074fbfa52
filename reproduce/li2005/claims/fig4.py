"""What the paper says of Figure 4."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.analysis import band_share, dominant_frequency, smooth
from cortisync.reproduce.harness import Claim, Control, above, below, check, exactly, near, stand_in
from cortisync.reproduce.li2005 import fig4
from cortisync.reproduce.li2005.claims.checks import SYNCHRONISED, in_hertz
from cortisync.reproduce.li2005.claims.controls import NO_INHIBITION, NO_SYNAPSES
from cortisync.reproduce.li2005.measures import BAND, typical_frequency

#: At ω = 0 the sinusoid is absent, so those columns stand in for all.
STEADY_INPUT = Control("steady input", data=stand_in(omega=0))
LONE_CELLS = NO_SYNAPSES.only(fig4.spectra)


def hump(spectrum: xr.DataArray) -> xr.DataArray:
    """The broad peak from 15 to 45 Hz, once the line at the input's frequency is bridged."""
    apart = abs(spectrum.frequency - spectrum.omega) > 1
    bridged = spectrum.where(apart).interpolate_na("frequency").fillna(0)
    return dominant_frequency(smooth(bridged, 2), (15, 45))


def share(spectrum: xr.DataArray, omega: float, harmonics: int = 1) -> float:
    """The share of the power that lies within 1 Hz of `omega` or of its first few multiples."""
    lines = [n * omega for n in range(1, harmonics + 1) if n * omega <= BAND[1]]
    return sum(float(band_share(spectrum.sel(omega=omega), (f - 1, f + 1), BAND)) for f in lines)


def own_rhythm(spectrum: xr.DataArray, omega: float) -> float:
    """The power around the inherent frequency and off the input's lines, over that without ω."""
    steady, frequency = spectrum.sel(omega=0), spectrum.frequency
    is_own = abs(frequency - dominant_frequency(steady, BAND)) <= 5
    is_off = abs(frequency - omega * (frequency / omega).round()) > 1
    return float(spectrum.sel(omega=omega)[is_own & is_off].sum() / steady[is_own & is_off].sum())


def claims(data: xr.Dataset) -> Iterator[Claim]:
    at_mean, at_most = typical_frequency(data.steady_f.rename(steady_realisation="realisation"))
    yield Claim(
        "L17",
        "The inherent frequency is 20 Hz, and 30 Hz at the largest input.",
        [
            in_hertz("Inherent frequency at the mean input", at_mean, near(20), data.steady_k[0]),
            in_hertz(
                "Inherent frequency at the largest input", at_most, near(30), data.steady_k[1]
            ),
        ],
        controls=[NO_INHIBITION.only(fig4.inherent)],
        note="This column is close to that of Figure 2b, to whose beta rhythm the values were "
        "fitted.",
        cause="open values",
    )

    spectrum = data.spectrum.mean("realisation")
    follows = dominant_frequency(spectrum, BAND) == spectrum.omega
    slow, locked = {"omega": slice(2, 8)}, {"omega": slice(12, 28)}
    yield Claim(
        "L18",
        "Below ω = 10 Hz the spectrum has a peak at ω and a hump around 30 Hz.",
        [
            check(
                "Share of the input frequencies at which the spectrum peaks",
                follows.sel(slow).mean(),
                exactly("1.00"),
            ),
            check(
                "Frequency of the broad spectral peak at ω = 2 to 8 Hz",
                hump(spectrum).sel(slow),
                near(30),
                unit="Hz",
            ),
        ],
        controls=[LONE_CELLS, STEADY_INPUT],
        note="The place of the hump differs from fit to fit.",
        cause="open values",
    )

    omegas = spectrum.omega.sel(locked).values
    second_harmonic = spectrum.sel(locked).sel(frequency=2 * spectrum.omega.sel(locked))
    beside = spectrum.sel(locked).sel(frequency=2 * spectrum.omega.sel(locked) - 4)
    yield Claim(
        "L19",
        "From 10 to 30 Hz the column gives up its own rhythm and locks to the input, with minor "
        "peaks at its multiples.",
        [
            check(
                "Share of the input frequencies at which the spectrum peaks",
                follows.sel(locked).mean(),
                exactly("1.00"),
            ),
            check(
                "Share of the power at ω and its multiples",
                [share(spectrum, each, 5) for each in omegas],
                above(0.5),
                published="only one rhythm",
            ),
            check("Share of the power at ω = 20 Hz alone", share(spectrum, 20)),
            check(
                "Power at 2ω over the power 4 Hz lower",
                second_harmonic / beside,
                above(2),
                published="minor peaks",
                summary=np.median,
            ),
            check(
                "Share of the power at the inherent frequency that is left",
                [own_rhythm(spectrum, each) for each in omegas],
                below(0.5),
                published="loses its own frequency",
            ),
            check("Synchrony k", data.k.sel(locked), SYNCHRONISED, published="synchronized"),
        ],
        controls=[LONE_CELLS, STEADY_INPUT],
        note="Cells without synapses follow their common input just as well, so this does not show "
        "that the column is an oscillator.",
    )

    yield Claim(
        "L20",
        "Above 30 Hz a hump appears near 25 Hz and moves to 20 Hz, while the peak at ω fades.",
        [
            check(
                "Frequency of the broad spectral peak at ω = 34 to 38 Hz",
                hump(spectrum).sel(omega=slice(34, 38)),
                near(25),
                unit="Hz",
            ),
            check(
                "Frequency of the broad spectral peak at ω = 80 to 100 Hz",
                hump(spectrum).sel(omega=slice(80, 100)),
                near(20),
                unit="Hz",
            ),
            check("Share of the power at ω = 40 Hz", share(spectrum, 40)),
            check(
                "Share of the power at the input frequency, ω = 98 Hz over ω = 40 Hz",
                share(spectrum, 98) / share(spectrum, 40),
                below(0.5),
                published="dimmer",
            ),
        ],
        controls=[LONE_CELLS, STEADY_INPUT],
        note="The hump at 20 Hz is the inherent frequency of L17.",
        cause="open values",
    )
