"""What the paper says of Figure 2."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Claim, Control, above, below, between, check, near
from cortisync.reproduce.li2005 import fig2
from cortisync.reproduce.li2005.claims.checks import (
    NO_SYNCHRONY,
    SYNCHRONISED,
    in_hertz,
    in_synchrony,
)
from cortisync.reproduce.li2005.claims.controls import NO_EXCITATION, NO_INHIBITION
from cortisync.reproduce.li2005.measures import BAND, typical_frequency
from cortisync.reproduce.li2005.protocol import batch


def borrowing(title: str, name: str, panel: str, *, of: str) -> Control:
    """The control in which one `panel` has the value that `name` has in another."""
    settings = fig2.PATTERNS.sel(panel=panel, drop=True)
    settings[name] = fig2.PATTERNS[name].sel(panel=of, drop=True)

    def again(model: Columns, seed: int) -> xr.Dataset:
        return batch(model, settings, fig2.REALISATIONS, seed)

    return Control(title, rerun=again, at={"panel": panel})


EQUAL_INPUT = borrowing("no more input than in Figure 2a", "P_stim", "d", of="a")
STRONG_INHIBITION = borrowing("inhibition as strong as in Figure 2b", "V_RF", "e", of="b")


def peak_share(spectrum: xr.DataArray) -> xr.DataArray:
    """The share of the power within 2 Hz of the highest peak. It is 0.05 if all is flat."""
    power = spectrum.sel(frequency=slice(*BAND))
    is_near = abs(power.frequency - power.idxmax("frequency")) <= 2
    return power.where(is_near).sum("frequency") / power.sum("frequency")


def claims(data: xr.Dataset) -> Iterator[Claim]:
    a, b, c, d, e = (data.sel(panel=name) for name in "abcde")
    yield Claim(
        "L3",
        "Weak coupling gives a synchronised alpha rhythm (Figure 2a).",
        [
            in_hertz("Peak frequency of the LFP", typical_frequency(a.f), between(8, 13), a.k),
            check("Synchrony k", a.k, SYNCHRONISED, published="synchronized"),
        ],
        controls=[NO_EXCITATION],
        note="The frequency is the single cell's own rate of bursting. The RS → RS synapses only "
        "synchronise the bursts, and the FS cells hardly fire.",
    )
    yield Claim(
        "L4",
        "Stronger excitation and inhibition give a synchronised beta rhythm (Figure 2b).",
        [
            in_hertz("Peak frequency of the LFP", typical_frequency(b.f), between(14, 30), b.k),
            check("Synchrony k", b.k, SYNCHRONISED, published="synchronized"),
        ],
        controls=[NO_EXCITATION, NO_INHIBITION],
    )
    yield Claim(
        "L5",
        "Strong excitation gives a slow rhythm of prolonged bursts and large amplitude (Figure "
        "2c).",
        [
            check(
                "Share of realisations that are hyperactive",
                c.hyperactive,
                in_synchrony(below(0.1), c.k),
                published="a rhythm",
            ),
            check("Peak frequency of the LFP", c.peak, unit="Hz", summary=np.median),
            check(
                "Share of realisations at 2 to 11 Hz with over 1.5 times the alpha amplitude",
                (c.f <= 11) & (c.amplitude > 1.5 * a.amplitude.mean()),
                in_synchrony(above(0.5), c.k),
                published="2 to 11 Hz, large amplitude",
            ),
        ],
        controls=[NO_EXCITATION, NO_INHIBITION],
        note="A column that bursts a few times and then fires without pause counts as hyperactive.",
    )
    yield Claim(
        "L6",
        "Stronger input gives a synchronised 40 Hz oscillation (Figure 2d).",
        [
            in_hertz("Peak frequency of the LFP", typical_frequency(d.f), near(40), d.k),
            check("Synchrony k", d.k),
        ],
        controls=[EQUAL_INPUT, NO_EXCITATION],
        note="The rival fit gamma.toml has stronger inhibition and gives this rhythm, at the cost "
        "of other claims.",
        cause="open values",
    )
    uninterrupted = "hyperactivity", e.hyperactive.mean() > 0.5
    yield Claim(
        "L7",
        "With strong excitation and weak inhibition the cells fire without pause or rhythm "
        "(Figure 2e).",
        [
            check(
                "Share of realisations that are hyperactive",
                e.hyperactive,
                above(0.9),
                published="uninterrupted",
            ),
            check("Firing rate of the RS cells", e.rate, unit="Hz"),
            check("Synchrony k", e.k, NO_SYNCHRONY.provided(*uninterrupted), summary=np.median),
            check(
                "Share of the power within 2 Hz of the highest peak",
                peak_share(e.spectrum),
                below(0.25).provided(*uninterrupted),
                published="broad, no prominent peak",
                summary=np.median,
            ),
            check(
                "Share of the power within 2 Hz of the alpha rhythm's peak",
                peak_share(a.spectrum),
                summary=np.median,
            ),
        ],
        controls=[NO_EXCITATION, STRONG_INHIBITION],
        note="Such excitation is enough by itself, even against the strongest V_RF of the paper.",
    )
    recurrence = data.envelope_correlation.mean("long_run").sel(lag=slice(1.35, 1.65)).max()
    yield Claim(
        "L9",
        "The alpha rhythm waxes and wanes with a period of about 1.5 s (Figure 2a).",
        [
            check(
                "Coefficient of variation of the alpha envelope",
                data.envelope_cv,
                in_synchrony(above(0.2), a.k),
                published="waxing and waning",
            ),
            check(
                "Highest autocorrelation of the alpha envelope at 1.35 to 1.65 s",
                recurrence,
                in_synchrony(above(0.2), a.k),
                published="a period of about 1.5 s",
            ),
        ],
        controls=[NO_INHIBITION],
        note="The amplitude varies, as that of any filtered noise does, but with no fixed period.",
        cause="not in our fits",
    )
