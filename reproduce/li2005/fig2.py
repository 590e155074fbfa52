"""Figure 2: five patterns of activity in one column.

Spikes, field potential and its spectrum for (a) an alpha rhythm, (b) a beta rhythm, (c) slow,
prolonged bursts, (d) stronger input, where the paper reports 40 Hz, and (e) hyperactive noise. Each
row is the first realisation, except that (c) is the first that pauses in every 300 ms; most there
turn hyperactive sooner or later. Grey spectra and the median peaks are over 120 realisations.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import second
from matplotlib.figure import Figure

from cortisync.analysis import (
    correlogram,
    crop,
    hilbert_envelope,
    split,
)
from cortisync.models import simulate
from cortisync.reproduce.harness import (
    Claim,
    Script,
    above,
    below,
    between,
    check,
    near,
    plots,
    seeds,
)
from cortisync.reproduce.li2005 import PAPER
from cortisync.reproduce.li2005.drawing import (
    FIELD,
    column_raster,
)
from cortisync.reproduce.li2005.protocol import (
    BAND,
    COLUMN,
    FITTED,
    NO_SYNCHRONY,
    PATTERNS,
    batch,
    rhythm,
    rhythmic,
    typical_frequency,
)

REALISATIONS = 120
CANDIDATES = 100  # The most realisations to try for panel c.


def experiment(seed: int) -> xr.Dataset:
    for_batch, for_examples, for_envelope = seeds(seed, 3)
    data = batch(COLUMN, PATTERNS, REALISATIONS, for_batch)
    shown = [
        example(panel, each)
        for panel, each in zip(PATTERNS.panel.values, seeds(for_examples, 5), strict=True)
    ]
    spikes = xr.concat(
        [each[["spike_time", "spike_cell", "spike_panel"]] for each in shown], "spike"
    )
    traces = xr.concat([each[["field", "shown_spectrum"]] for each in shown], PATTERNS.panel)
    return xr.merge([data, PATTERNS, spikes, traces, envelope(for_envelope)])


def example(panel: str, seed: int) -> xr.Dataset:
    column = replace(COLUMN, **{str(n): v.item() for n, v in PATTERNS.sel(panel=panel).items()})
    for each in seeds(seed, CANDIDATES):
        recording = simulate(column, each)
        measures = rhythm(recording, float(column.transient))
        keeps_pausing = (split(recording.field, 0.3).min("time") < -1).all()
        if panel != "c" or keeps_pausing:
            break
    return recording.assign(
        shown_spectrum=measures.spectrum,
        spike_panel=xr.full_like(recording.spike_cell, "abcde".index(panel)),
    ).squeeze("column", drop=True)


def envelope(seed: int) -> xr.Dataset:
    """How the alpha rhythm of panel a waxes and wanes, in runs long enough to show a period."""
    recording = simulate(replace(COLUMN, columns=16, duration=22 * second, record=("field",)), seed)
    amplitude = crop(hilbert_envelope(recording.field, band=(7, 14)), (1, 21))[::50]
    itself = correlogram(amplitude, amplitude, max_lag=3).sel(lag=slice(0, None))
    variation = amplitude.std("time") / amplitude.mean("time")
    return xr.Dataset({"envelope_cv": variation, "envelope_correlation": itself}).rename(
        column="long_run"
    )


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(6.6)
    rows = figure.subplots(5, 3, sharex="col", width_ratios=[3, 3, 1.7])
    for number, (spikes, field, spectrum) in enumerate(rows):
        own = data.isel(panel=number, spike=data.spike_panel.values == number)
        column_raster(spikes, own.spike_time.values, own.spike_cell.values)
        spikes.set_yticks([5.5, 13], ["RS", "FS"])
        spikes.set(ylim=(14.7, -0.7), xlim=(float(COLUMN.transient), float(COLUMN.duration)))
        spikes.set_title(
            rf"$V_\mathrm{{RR}}$ = {own.V_RR.item():g},  $V_\mathrm{{RF}}$ = {own.V_RF.item():g},  "
            rf"$P_\mathrm{{stim}}$ = {own.P_stim.item():g}"
        )
        trace = crop(own.field, spikes.get_xlim())
        field.plot(trace.time, trace, color=plots.INK, linewidth=0.35)
        field.set(xlim=spikes.get_xlim(), ylabel=FIELD)
        spectrum.fill_between(
            own.frequency,
            1000 * own.spectrum.mean("realisation"),
            color=plots.GREY,
            alpha=0.35,
            lw=0,
        )
        spectrum.plot(own.frequency, 1000 * own.shown_spectrum, color=plots.INK, linewidth=0.7)
        spectrum.set(xlim=(0, 80), ylim=(0, None), ylabel="Power (10⁻³/Hz)")
        if number < 4:
            spectrum.set_title(f"Median peak: {typical_frequency(own.f).item():g} Hz")
    for axes, label in zip(rows[-1], ["Time (s)", "Time (s)", "Frequency (Hz)"], strict=True):
        axes.set_xlabel(label)
    figure.align_ylabels()
    plots.letter(rows[:, 0])
    return figure


def claims(data: xr.Dataset) -> Iterator[Claim]:
    a, b, c, d, e = (data.sel(panel=name) for name in "abcde")
    yield Claim(
        "L3",
        "Weak coupling gives an alpha rhythm (a).",
        [
            check(
                "Frequency",
                rhythmic(a.f),
                between(8, 13),
                band=(9, 11),
                unit="Hz",
                summary=np.median,
            ),
            check("k", a.k, band=(0.2, 0.24)),
        ],
        calibrated=True,
        note=FITTED,
    )
    yield Claim(
        "L4",
        "Stronger excitation and inhibition give a beta rhythm (b).",
        [
            check(
                "Frequency",
                rhythmic(b.f),
                between(14, 30),
                band=(18.5, 21.5),
                unit="Hz",
                summary=np.median,
            ),
            check("k", b.k, band=(0.32, 0.365)),
        ],
        calibrated=True,
        note=FITTED,
    )
    larger = c.amplitude.where(c.f.notnull()).dropna("realisation") / a.amplitude.mean()
    yield Claim(
        "L5",
        "Strong excitation gives a slow rhythm of prolonged bursts and large amplitude (c).",
        [
            check(
                "Frequency where rhythmic",
                rhythmic(c.f),
                between(2, 11),
                band=(2, 10),
                unit="Hz",
                summary=np.median,
            ),
            check(
                "Its amplitude over that in a",
                larger,
                above(1.5),
                band=(2.2, 2.7),
                published="large",
            ),
            check(
                "Share of realisations that are hyperactive",
                c.hyperactive,
                below(0.1),
                band=(0.17, 0.63),
                published="a rhythm",
            ),
        ],
        calibrated=True,
        note=f"{FITTED} The column lies on the edge of the hyperactive region, and its wiring "
        "decides on which side.",
    )
    yield Claim(
        "L6",
        "Stronger input gives a 40 Hz oscillation (d).",
        [
            check(
                "Frequency",
                rhythmic(d.f),
                near(40),
                band=(26.5, 29.5),
                unit="Hz",
                summary=np.median,
            ),
            check("k", d.k, band=(0.225, 0.255)),
        ],
        calibrated=True,
        note=f"{FITTED} The fit does not reach it.",
    )
    in_band = e.spectrum.mean("realisation").sel(frequency=slice(*BAND))
    yield Claim(
        "L7",
        "With strong excitation and weak inhibition the cells fire without pause or rhythm (e).",
        [
            check(
                "RS rate",
                e.rate,
                above(500),
                band=(1930, 2090),
                unit="Hz",
                published="uninterrupted",
            ),
            check("k", e.k, NO_SYNCHRONY, band=(0.028, 0.055), summary=np.median),
            check(
                "Highest power over that in a",
                in_band.max() / a.spectrum.mean("realisation").max(),
                below(0.1),
                band=(0.004, 0.04),
                published="no prominent peak",
            ),
        ],
        calibrated=True,
        note=FITTED,
    )
    recurrence = data.envelope_correlation.mean("long_run").sel(lag=slice(1.35, 1.65)).max()
    yield Claim(
        "L9",
        "The alpha rhythm waxes and wanes with a period of about 1.5 s (a).",
        [
            check(
                "SD over mean of the 7–14 Hz envelope",
                data.envelope_cv,
                above(0.2),
                band=(0.32, 0.4),
                published="waxing and waning",
            ),
            check(
                "Its highest autocorrelation at 1.35 to 1.65 s",
                recurrence,
                above(0.2),
                band=(-0.08, 0.12),
                published="a period of about 1.5 s",
            ),
        ],
        note="The amplitude varies, but with no fixed period.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
