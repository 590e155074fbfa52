"""Figure 2: a continuous bar synchronises two sites 6 mm apart, and a broken bar does not.

Wilson MA, Bower JM (1991). Neural Computation 3, 498–509, Figure 2.

Each site is nine pyramidal cells. Panels 1-1 and 2-2 are the autocorrelograms of the two sites, and
1-2 is their cross-correlogram. A thin line is what the paper plots: one network, averaged over 50
trials of 500 ms. Networks differ in the sign of their lag (red ticks), so their mean peaks nearer
to zero than most of them do. The dashed line pairs each trial with the one before.
"""

from dataclasses import replace
from string import ascii_uppercase
from typing import Any

import xarray as xr
from brian2 import Quantity
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cortisync import analysis
from cortisync.models import simulate
from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Script, over, plots
from cortisync.reproduce.wilson1991 import PAPER, drawing, measures, protocol
from cortisync.reproduce.wilson1991.measures import CENTRAL, GAMMA, correlogram, modulation
from cortisync.reproduce.wilson1991.protocol import SITES

#: By default the bar is 6 mm long, and the sites lie under its ends.
CONDITIONS: dict[str, dict[str, Any]] = {
    "broken": {"bar": "broken"},
    "continuous": {"bar": "continuous"},
}


def measure(activity: xr.DataArray) -> xr.Dataset:
    """The correlograms of one network, and the rhythm, lag and coherence of its two sites."""
    earlier = analysis.shuffle_trials(activity)
    first, second = measures.pair(activity)
    second_earlier = earlier.sel(site=2, drop=True)
    found = measures.summary(activity)
    estimates = analysis.lag_estimates(found.cross, GAMMA, within=CENTRAL)
    return found.assign(
        auto=correlogram(activity, activity),
        shuffled_auto=correlogram(activity, earlier),
        shuffled_cross=correlogram(first, second_earlier),
        shuffled_M=modulation(activity, earlier).mean("site", skipna=False),
        shuffled_M_cross=modulation(first, second_earlier),
        fitted_cosine=estimates.fitted_cosine,
        spectral_phase=estimates.spectral_phase,
    ).assign(measures.phase_stability(first, second, found.frequency))


def network(sheet: Sheet, seed: int, sites: Quantity = SITES) -> xr.Dataset:
    recording = simulate(protocol.with_spikes(sheet), seed)
    return measure(protocol.site_activity(recording, sites))  # Spikes per ms at each site.


def experiment(sheet: Sheet, seed: int) -> xr.Dataset:
    sheets = {name: replace(sheet, **values) for name, values in CONDITIONS.items()}
    maps = over("condition", sheets, lambda name: drawing.stimulus_map(sheets[name], SITES))
    return protocol.over_conditions(sheets, seed, network).assign(maps)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(6.9)
    panels = figure.subplots(4, data.condition.size, height_ratios=[1.5, 1, 1, 1], squeeze=False)
    for column, bar in zip(panels.T, data.condition.values, strict=True):
        shown = data.sel(condition=bar)
        drawing.draw_sheet(column[0], shown)
        column[0].set_title(f"{bar.capitalize()} bar")
        for site in (1, 2):
            own = shown.sel(site=site)
            drawing.draw_correlogram(column[site], own.auto, f"{site}-{site}", own.shuffled_auto)
        drawing.draw_correlogram(column[3], shown.cross, "1-2", shown.shuffled_cross)
        drawing.mark_peaks(column[3], shown.offset)
        drawing.note_coherence(column[3], shown.coherence)
        column[3].set_xlabel(drawing.LAG_LABEL)
    for row, curves in zip(panels[1:], (data.auto, data.auto, data.cross), strict=True):
        row[0].set_ylabel(drawing.CORRELATION_LABEL)
        for axes in row:
            axes.set_ylim(0, 1.12 * float(curves.fillna(0).max()) or 1)
    plots.letter(panels[0], ascii_uppercase)
    shuffled = Line2D([], [], linestyle="--", color=plots.INK, label="trials shuffled")
    drawing.add_key(figure, shuffled)
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
