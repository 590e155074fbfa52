"""Figure 2: five patterns of activity in one column.

Li S, Qi X, Hu H, Wang Y (2005). doi:10.1360/03yc0240, Figure 2.

Spikes, local field potential (LFP) and its spectrum where the paper has (a) an alpha rhythm, (b) a
beta rhythm, (c) slow, prolonged bursts, (d) 40 Hz under stronger input, and (e) hyperactive noise.
Green marks the paper's frequencies. Each row is one random column, and the grey spectrum is the
median of many. Titles say how many of those are hyperactive, that is, fire without pause.
"""

from dataclasses import replace
from typing import Any

import xarray as xr
from brian2 import second
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cortisync.analysis import correlogram, crop, hilbert_envelope
from cortisync.models import simulate
from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Script, over, plots, seeds
from cortisync.reproduce.li2005 import PAPER, drawing
from cortisync.reproduce.li2005.measures import rhythm, typical_frequency
from cortisync.reproduce.li2005.protocol import batch

#: The strengths of RS → RS and RS → FS synapses, and the input. None of them has a unit.
PANELS = {
    "a": {"V_RR": 0.1, "V_RF": 0.4, "P_stim": 0.025},
    "b": {"V_RR": 0.4, "V_RF": 1.0, "P_stim": 0.025},
    "c": {"V_RR": 0.6, "V_RF": 0.3, "P_stim": 0.025},
    "d": {"V_RR": 0.1, "V_RF": 0.6, "P_stim": 0.04},
    "e": {"V_RR": 1.0, "V_RF": 0.1, "P_stim": 0.025},
}
PATTERNS = over("panel", PANELS, lambda panel: xr.Dataset(PANELS[panel]))
PUBLISHED = {"a": (8, 13), "b": (14, 30), "c": (2, 11), "d": (39, 41)}  # Hz
REALISATIONS = 120


def examples(model: Columns, seed: int) -> xr.Dataset:
    """The spikes, field potential and spectrum of one uncoupled column for each panel."""
    settings: dict[Any, Any] = {name: each.values for name, each in PATTERNS.items()}
    columns = replace(model, columns=len(PANELS), iV_RR=0, record=("spikes", "field"), **settings)
    recording = simulate(columns, seed)
    found = rhythm(recording, float(model.transient))
    shown = recording[["spike_time", "spike_cell"]].assign(
        field=crop(recording.field, (model.transient, model.duration)),
        shown_spectrum=found.spectrum,
        shown_f=found.f,
    )
    return shown.drop_vars("column").rename(column="panel").drop_attrs(deep=False)


def envelope(model: Columns, seed: int) -> xr.Dataset:
    """How the alpha rhythm of panel a waxes and wanes, in runs long enough to show a period."""
    panel: dict[Any, Any] = PANELS["a"]
    columns = replace(model, columns=16, iV_RR=0, duration=22 * second, record=("field",), **panel)
    recording = simulate(columns, seed)
    amplitude = crop(hilbert_envelope(recording.field, band=(7, 14)), (1, 21))[::50]
    itself = correlogram(amplitude, amplitude, max_lag=3).sel(lag=slice(0, None))
    variation = amplitude.std("time") / amplitude.mean("time")
    return xr.Dataset({"envelope_cv": variation, "envelope_correlation": itself}).rename(
        column="long_run"
    )


def experiment(model: Columns, seed: int) -> xr.Dataset:
    for_batch, for_examples, for_envelope = seeds(seed, 3)
    many = batch(model, PATTERNS, REALISATIONS, for_batch)
    return xr.merge([many, PATTERNS, examples(model, for_examples), envelope(model, for_envelope)])


def draw_spectra(axes: Axes, own: xr.Dataset) -> None:
    median, shown = (
        f"{name}: {f.item():g} Hz" if f.notnull() else name
        for name, f in [("Median", typical_frequency(own.f)), ("Shown", own.shown_f)]
    )
    power = 1000 * own.spectrum.median("realisation")
    axes.fill_between(own.frequency, power, color=plots.GREY, alpha=0.35, lw=0, label=median)
    axes.plot(own.frequency, 1000 * own.shown_spectrum, plots.INK, lw=0.7, label=shown)
    if band := PUBLISHED.get(own.panel.item()):
        axes.axvspan(*band, ymax=0.66, color=plots.GREEN, alpha=0.25, lw=0, zorder=-1)
    axes.set(xlim=(0, 80), ylim=(0, 1.55 * axes.get_ylim()[1]), ylabel="Power (10⁻³/Hz)")
    axes.legend(loc="upper right", handlelength=0.8, borderaxespad=0, labelspacing=0.1)


def draw(data: xr.Dataset) -> Figure:
    count = data.sizes["panel"]
    figure = plots.new_figure(0.6 + 1.2 * count)
    rows = figure.subplots(count, 3, sharex="col", width_ratios=[3, 3, 1.7], squeeze=False)
    for number, (spikes, field, spectrum) in enumerate(rows):
        own = data.isel(panel=number, spike=data.spike_cell.values // 15 == number)
        drawing.column_raster(spikes, own.spike_time.values, own.spike_cell.values % 15)
        spikes.set_yticks([5.5, 13], ["RS", "FS"])
        spikes.set(ylim=(14.7, -0.7), xlim=data.time.values[[0, -1]])
        symbols = {name: rf"${name[0]}_\mathrm{{{name[2:]}}}$" for name in PANELS["a"]}
        spikes.set_title(",  ".join(f"{each} = {own[n].item():g}" for n, each in symbols.items()))
        field.plot(own.time, own.field, color=plots.INK, linewidth=0.35)
        field.set(xlim=spikes.get_xlim(), ylabel="LFP")
        if hyperactive := int(own.hyperactive.sum()):
            field.set_title(f"{hyperactive} of {own.sizes['realisation']} are hyperactive")
        draw_spectra(spectrum, own)
    for axes, label in zip(rows[-1], ["Time (s)", "Time (s)", "Frequency (Hz)"], strict=True):
        axes.set_xlabel(label)
    figure.align_ylabels()
    plots.letter(rows[:, 0])
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
