"""Figure 4: coherence along a 12 mm bar is not transitive.

Wilson MA, Bower JM (1991). Neural Computation 3, 498–509, Figure 4.

The sheet is enlarged to 40 × 15 cells, and the horizontal fibres still reach 3 mm. Sites 6 mm
apart oscillate together, and the two ends of the bar do so far less.
"""

from dataclasses import replace

import xarray as xr
from brian2 import mm
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Script, over, plots
from cortisync.reproduce.wilson1991 import PAPER, drawing, measures, protocol

ADDED = 6 * mm  # To the length of the sheet and of the bar.
SITES = [2, 8, 14] * mm
PAIRS = {"1-2": (1, 2), "2-3": (2, 3), "1-3": (1, 3)}


def network(sheet: Sheet, seed: int) -> xr.Dataset:
    recording = simulate(protocol.with_spikes(sheet), seed)
    activity = protocol.site_activity(recording, SITES)  # Spikes per ms at each site.
    frequency = measures.rhythm(activity).frequency

    def synchrony(name: str) -> xr.Dataset:
        first, second = measures.pair(activity, PAIRS[name])
        return measures.synchrony(first, second, frequency)

    return over("pair", PAIRS, synchrony)


def experiment(sheet: Sheet, seed: int) -> xr.Dataset:
    columns = sheet.columns + round(float(ADDED / sheet.spacing))
    enlarged = replace(sheet, columns=columns, bar_length=sheet.bar_length + ADDED)
    data = protocol.over_networks(enlarged, seed, network)
    return data.assign(drawing.stimulus_map(enlarged, SITES))


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(4.3)
    upper, lower = figure.subfigures(2, squeeze=False)[:, 0]
    drawing.draw_sheet(upper.subplots(), data)
    [panels] = lower.subplots(1, len(PAIRS), sharey=True, squeeze=False)
    for axes, (name, (first, second)) in zip(panels, PAIRS.items(), strict=True):
        apart = float(data.site_x.sel(site=second) - data.site_x.sel(site=first)) * 1000
        drawing.draw_correlogram(axes, data.cross.sel(pair=name), f"{name}, {apart:.0f} mm apart")
        drawing.mark_peaks(axes, data.offset.sel(pair=name))
        drawing.note_coherence(axes, data.coherence.sel(pair=name))
        axes.set_xlabel(drawing.LAG_LABEL)
    panels[0].set(ylabel=drawing.CORRELATION_LABEL, ylim=(0, 1.1 * panels[0].get_ylim()[1]))
    drawing.add_key(figure)
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
