"""Figure 3: coherence needs horizontal fibres, and strong ones shift its phase.

Wilson MA, Bower JM (1991). Neural Computation 3, 498–509, Figure 3.

All panels show the cross-correlogram of the two sites under a continuous bar. A: the fibres between
pyramidal cells reach 2 mm and 1 mm, and nothing else changes. B: four successive windows and the
whole trial, with the weights of those fibres multiplied by 1 and by 1.5. The bold line is one
network, as in the paper: that with the median lag at strength 1.5.
"""

from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import mm
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from cortisync import analysis
from cortisync.models import simulate
from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Script, plots
from cortisync.reproduce.wilson1991 import PAPER, drawing, measures, protocol
from cortisync.reproduce.wilson1991.measures import ONSET, ZERO_LAG

ZERO_PHASE = "#e1e6eb"


def conditions(sheet: Sheet) -> dict[str, Sheet]:
    """Those whose name begins with "strength" are drawn in B, and the others in A."""
    return {
        "radius 2 mm": replace(sheet, horizontal_radius=2 * mm),
        "radius 1 mm": replace(sheet, horizontal_radius=1 * mm),
        "strength 1": sheet,
        "strength 1.5": replace(sheet, horizontal_strength=1.5 * sheet.horizontal_strength),
    }


def measure(activity: xr.DataArray) -> xr.Dataset:
    """The synchrony of the sites over the trial, in windows of 125 ms, and after the onset."""
    found = measures.summary(activity)
    first, second = measures.pair(analysis.split(activity, ONSET))
    windows = measures.synchrony(first, second, found.frequency)
    shuffled = measures.synchrony(first, analysis.shuffle_trials(second), found.frequency)
    late = measures.late_synchrony(activity, found.frequency)
    return found.assign(
        window_cross=windows.cross,
        window_offset=windows.offset,
        window_coherence=windows.coherence,
        window_in_phase=windows.in_phase,
        shuffled_window_offset=shuffled.offset,
        late_offset=late.offset,
        late_coherence=late.coherence,
    )


def network(sheet: Sheet, seed: int) -> xr.Dataset:
    recording = simulate(protocol.with_spikes(sheet), seed)
    return measure(protocol.site_activity(recording)).assign(  # Spikes per ms at each site.
        path_delay=((), protocol.path_delay(sheet) / 1000, {"units": "s"}),
        trial_duration=((), float(sheet.trial_duration), {"units": "s"}),
    )


def experiment(sheet: Sheet, seed: int) -> xr.Dataset:
    return protocol.over_conditions(conditions(sheet), seed, network)


def draw_course(column: np.ndarray, shown: xr.Dataset, bold: int) -> None:
    """One condition's correlogram in each window, and over the whole trial."""
    names = {f"window_{name}": name for name in ("cross", "offset", "coherence")}
    windows = shown[list(names)].rename(names)
    rows = [(t, t + float(ONSET), windows.sel(window=t)) for t in shown.window.values]
    rows.append((0, float(shown.trial_duration[0]), shown))
    for axes, (start, end, own) in zip(column, rows, strict=True):
        title = f"{shown.condition.item().capitalize()}, {start * 1000:.0f}–{end * 1000:.0f} ms"
        drawing.draw_correlogram(axes, own.cross, title, bold=bold)
        drawing.mark_peaks(axes, own.offset)
        drawing.note_coherence(axes, own.coherence)
        axes.axvspan(-ZERO_LAG, ZERO_LAG, color=ZERO_PHASE, linewidth=0, zorder=-1)
        for sign in (-1, 1):
            plots.guide(axes, x=sign * 1000 * float(shown.path_delay[0]), linestyle="--")
    column[-1].set_xlabel(drawing.LAG_LABEL)


def draw(data: xr.Dataset) -> Figure:
    in_B = data.condition.str.startswith("strength")
    radii, strengths = data.condition.values[~in_B], data.condition.values[in_B]
    lags = abs(data.late_offset.sel(condition=strengths[-1]))
    typical = int(lags.values.argsort()[lags.size // 2])
    figure = plots.new_figure(7.8)
    upper, lower = figure.subfigures(2, height_ratios=[1, 3.7], squeeze=False)[:, 0]
    [reach] = upper.subplots(1, len(radii), sharey=True, squeeze=False)
    for axes, name in zip(reach, radii, strict=True):
        shown = data.sel(condition=name)
        drawing.draw_correlogram(axes, shown.cross, f"Horizontal {name}", bold=typical)
        drawing.note_coherence(axes, shown.coherence)
        axes.set_xlabel(drawing.LAG_LABEL)
    upper.supylabel(drawing.CORRELATION_LABEL)

    shape = data.sizes["window"] + 1, len(strengths)
    course = lower.subplots(*shape, sharex=True, sharey="row", squeeze=False)
    for column, name in zip(course.T, strengths, strict=True):
        draw_course(column, data.sel(condition=name), typical)
    lower.supylabel(drawing.CORRELATION_LABEL)
    for axes in (reach[0], *course[:, 0]):
        axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    plots.letter([reach[0], course[0, 0]], "AB")
    drawing.add_key(
        figure,
        Patch(color=ZERO_PHASE, label="zero phase"),
        Line2D([], [], color=plots.GREY, linewidth=0.6, linestyle="--", label="conduction time"),
        bold="median network",
    )
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
