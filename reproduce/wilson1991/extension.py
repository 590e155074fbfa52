"""Extension, not in the paper: do local field potentials lock at zero phase on single trials?

Wilson MA, Bower JM (1991). Neural Computation 3, 498–509, section 6.

Section 6 conjectures, without testing it, that the local field potential (LFP) does so because it
averages over space, while the phase of the spikes varies. Here the LFP at a site is the summed size
of the synaptic currents into the pyramidal cells within a radius. The two sites share no cell. (a)
One trial, with the widest LFP. (b) The lags of single trials after 125 ms. (c) The share of trials
in which the lag is steady, with the broken bar as a control.
"""

from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import ms
from matplotlib.figure import Figure

from cortisync import analysis
from cortisync.models import simulate
from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Script, over, plots
from cortisync.reproduce.wilson1991 import PAPER, measures, protocol
from cortisync.reproduce.wilson1991.protocol import RADII, SITES, with_electrodes

BARS = ("continuous", "broken")


def network(sheet: Sheet, seed: int) -> xr.Dataset:
    recording = simulate(with_electrodes(sheet), seed)
    units = protocol.site_activity(recording)
    labels = {
        "site": units.site,
        "radius": xr.Variable("radius", np.asarray(RADII), {"units": "m"}),
    }
    values = recording.field.values.reshape(*recording.field.shape[:2], len(SITES), len(RADII))
    field = xr.DataArray(
        values, {"time": units.time, **labels}, ("trial", "time", *labels), attrs={"units": "A"}
    )
    frequency = measures.rhythm(units).frequency

    def stability(signal: xr.DataArray) -> xr.Dataset:
        first, second = measures.pair(signal)
        return measures.phase_stability(first, second, frequency)

    fields = over("radius", field.radius.values, lambda r: stability(field.sel(radius=r)), "m")
    return fields.assign(
        {
            "unit_steady_share": stability(units).steady_share,
            "unit_lag": measures.single_trial_lags(*measures.pair(units)),
            "field_lag": measures.single_trial_lags(*measures.pair(field)),
            "unit_activity": analysis.smooth(units.isel(trial=0, drop=True), 2 * ms),
            "field": field.isel(trial=0, radius=-1, drop=True),
        }
    )


def experiment(sheet: Sheet, seed: int) -> xr.Dataset:
    return protocol.over_conditions({bar: replace(sheet, bar=bar) for bar in BARS}, seed, network)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(5.2)
    figure.suptitle("Extension: the paper did not test this", x=0.01, ha="left", weight="bold")
    panels = figure.subplot_mosaic("uu;ff;bc", height_ratios=[1, 1, 1.7])
    bar = data.sel(condition="continuous")

    trial = bar.isel(network=0)
    for site, color in zip((1, 2), (plots.BLUE, plots.ORANGE), strict=True):
        shown = trial.sel(site=site)
        panels["u"].plot(trial.time * 1000, shown.unit_activity, color=color, label=f"site {site}")
        panels["f"].plot(trial.time * 1000, shown.field * 1e9, color=color)
    panels["u"].set(title="First trial of the first network", ylabel="Spikes per ms")
    panels["u"].legend(loc="upper left")
    panels["f"].set(xlabel="Time (ms)", ylabel="LFP (nA)")

    edges = np.arange(-15.5, 16).tolist()
    widest = bar.field_lag.isel(radius=-1)
    panels["b"].hist(bar.unit_lag.values.ravel() * 1000, edges, color="#c3cad1", label="spikes")
    panels["b"].hist(
        widest.values.ravel() * 1000, edges, histtype="step", color=plots.GREEN, label="widest LFP"
    )
    panels["b"].set(title="Continuous bar, all networks", xlabel="Lag (ms)", ylabel="Trials")
    panels["b"].legend(loc="upper right")

    for name, color in zip(BARS, (plots.GREEN, plots.PINK), strict=True):
        shown = data.sel(condition=name)
        share = shown.steady_share
        error = share.std("network", ddof=1) / np.sqrt(data.sizes["network"])
        panels["c"].errorbar(
            data.radius * 1000, share.mean("network"), error, color=color, marker="o", label=name
        )
        of_units = float(shown.unit_steady_share.mean())
        panels["c"].axhline(of_units, color=color, linestyle="--")
    panels["c"].set(
        title="LFP (mean ± SE) and spikes (dashed)",
        xlabel="Radius of the LFP (mm)",
        ylabel="Share of steady trials",
        ylim=(0, 1.05),
    )
    panels["c"].legend(loc="upper left", ncols=2)
    figure.align_ylabels()
    plots.letter(panels[name] for name in "ubc")
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
