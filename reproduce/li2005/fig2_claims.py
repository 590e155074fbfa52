"""What section 2 says about the five patterns of Figure 2."""

from collections.abc import Callable, Iterator

import numpy as np
import xarray as xr

from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Claim, Control, above, below, between, check, near
from cortisync.reproduce.li2005.controls import NO_EXCITATION, NO_INHIBITION
from cortisync.reproduce.li2005.protocol import (
    BAND,
    NO_SYNCHRONY,
    PATTERNS,
    SYNCHRONISED,
    batch,
    in_synchrony,
    typical_frequency,
)


def borrowing(name: str, panel: str, *, of: str) -> Callable[..., xr.Dataset]:
    """A control's data: one `panel` again, with the value that `name` has in another."""

    def again(data: xr.Dataset, model: Columns, seed: int) -> xr.Dataset:
        settings = PATTERNS.sel(panel=panel, drop=True)
        settings[name] = PATTERNS[name].sel(panel=of, drop=True)
        changed = batch(model, settings, data.sizes["realisation"], seed)
        return data.assign(data[list(changed)].where(data.panel != panel, changed))

    return again


EQUAL_INPUT = Control("no more input than in (a)", data=borrowing("P_stim", "d", of="a"))
STRONG_INHIBITION = Control("inhibition as strong as in (b)", data=borrowing("V_RF", "e", of="b"))


def peak_share(spectrum: xr.DataArray) -> xr.DataArray:
    """The share of the power within 2 Hz of the highest peak. It is 0.05 if all is flat."""
    power = spectrum.sel(frequency=slice(*BAND))
    is_near = abs(power.frequency - power.idxmax("frequency")) <= 2
    return power.where(is_near).sum("frequency") / power.sum("frequency")


def claims(data: xr.Dataset) -> Iterator[Claim]:
    a, b, c, d, e = (data.sel(panel=name) for name in "abcde")
    yield Claim(
        "L3",
        "Weak coupling gives a synchronised alpha rhythm (a).",
        [
            check(
                "Frequency",
                typical_frequency(a.f),
                in_synchrony(between(8, 13), a.k),
                band=(9.3, 12.7),
                unit="Hz",
            ),
            check("k", a.k, SYNCHRONISED, published="synchronized", band=(0.2, 0.28)),
        ],
        controls=[NO_EXCITATION],
        note="The frequency is the single cell's own rate of bursting. The RS → RS synapses only "
        "synchronise the bursts, and the FS cells hardly fire.",
    )
    yield Claim(
        "L4",
        "Stronger excitation and inhibition give a synchronised beta rhythm (b).",
        [
            check(
                "Frequency",
                typical_frequency(b.f),
                in_synchrony(between(14, 30), b.k),
                band=(17, 23),
                unit="Hz",
            ),
            check("k", b.k, SYNCHRONISED, published="synchronized", band=(0.28, 0.39)),
        ],
        controls=[NO_EXCITATION, NO_INHIBITION],
    )
    yield Claim(
        "L5",
        "Strong excitation gives a slow rhythm of prolonged bursts and large amplitude (c).",
        [
            check(
                "Share of realisations that are hyperactive",
                c.hyperactive,
                in_synchrony(below(0.1), c.k),
                band=(0, 0.02),
                published="a rhythm",
            ),
            check(
                "Highest peak of the spectrum",
                c.peak,
                band=(4.5, 7.5),
                unit="Hz",
                summary=np.median,
            ),
            check(
                "Share with a rhythm of 2 to 11 Hz and over 1.5 times the amplitude of a",
                (c.f <= 11) & (c.amplitude > 1.5 * a.amplitude.mean()),
                in_synchrony(above(0.5), c.k),
                band=(0.85, 1),
                published="2 to 11 Hz, large amplitude",
            ),
        ],
        controls=[NO_EXCITATION],
        note="A column that bursts a few times and then fires without pause counts as hyperactive.",
    )
    yield Claim(
        "L6",
        "Stronger input gives a synchronised 40 Hz oscillation (d).",
        [
            check(
                "Frequency",
                typical_frequency(d.f),
                in_synchrony(near(40), d.k),
                band=(19, 27),
                unit="Hz",
            ),
            check("k", d.k, band=(0.15, 0.22)),
        ],
        controls=[EQUAL_INPUT, NO_EXCITATION],
        note="Other values give 40 Hz, but lose the bursts of (c).",
    )
    uninterrupted = "hyperactivity", e.hyperactive.mean() > 0.5
    yield Claim(
        "L7",
        "With strong excitation and weak inhibition the cells fire without pause or rhythm (e).",
        [
            check(
                "Share of realisations that are hyperactive",
                e.hyperactive,
                above(0.9),
                band=(0.85, 1),
                published="uninterrupted",
            ),
            check("RS rate", e.rate, band=(1700, 2400), unit="Hz"),
            check(
                "k",
                e.k,
                NO_SYNCHRONY.provided(*uninterrupted),
                band=(0.01, 0.06),
                summary=np.median,
            ),
            check(
                "Share of the power within 2 Hz of the highest peak",
                peak_share(e.spectrum),
                below(0.25).provided(*uninterrupted),
                band=(0.09, 0.16),
                published="broad, no prominent peak",
                summary=np.median,
            ),
            check("The same in a", peak_share(a.spectrum), band=(0.58, 0.8), summary=np.median),
        ],
        controls=[NO_EXCITATION, STRONG_INHIBITION],
        note="Such excitation is enough by itself, even against the strongest V_RF of the paper.",
    )
    recurrence = data.envelope_correlation.mean("long_run").sel(lag=slice(1.35, 1.65)).max()
    yield Claim(
        "L9",
        "The alpha rhythm waxes and wanes with a period of about 1.5 s (a).",
        [
            check(
                "SD over mean of the 7–14 Hz envelope",
                data.envelope_cv,
                in_synchrony(above(0.2), a.k),
                band=(0.26, 0.36),
                published="waxing and waning",
            ),
            check(
                "Its highest autocorrelation at 1.35 to 1.65 s",
                recurrence,
                in_synchrony(above(0.2), a.k),
                band=(-0.05, 0.08),
                published="a period of about 1.5 s",
            ),
        ],
        controls=[NO_EXCITATION],
        note="The amplitude varies, as that of any filtered noise does, but with no fixed period.",
    )
