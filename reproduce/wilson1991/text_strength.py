"""Supplement: where zero phase holds, and where it jumps to 8 ms.

The horizontal fibres are strengthened further than in Figure 3B: in the default sheet, with fibres
of half the velocity, and with sparse wiring in which a pyramidal cell contacts a fifth of the
interneurons in reach. Lines are means of five networks of ten trials, and dots are single networks.
(a) The absolute lag between the sites after 125 ms. (b) Their coherence. (c) The peak frequency.
Dashed lines mark the limits that are named at the right.
"""

from dataclasses import replace

import xarray as xr
from brian2 import Hz
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Script, over, plots
from cortisync.reproduce.wilson1991 import PAPER, measures, protocol
from cortisync.reproduce.wilson1991.measures import COHERENT, GAMMA, SHIFT, ZERO_LAG, size_in_ms

STRENGTHS = [1, 1.5, 2, 2.5, 3]


def network(sheet: Sheet, seed: int) -> xr.Dataset:
    activity = protocol.site_activity(simulate(protocol.with_spikes(sheet), seed))
    frequency = measures.rhythm(activity).frequency
    late = measures.late_synchrony(activity, frequency)
    return late[["offset", "coherence"]].assign(frequency=frequency)


def experiment(sheet: Sheet, seed: int) -> xr.Dataset:
    sheet = protocol.fewer_trials(sheet, 0.2)
    sheets = {
        "default": sheet,
        "slow fibres": protocol.slower(sheet),
        "sparse wiring": replace(sheet, collateral_probability=0.2 * sheet.collateral_probability),
    }

    def at(strength: float) -> xr.Dataset:
        stronger = {name: protocol.stronger(each, strength) for name, each in sheets.items()}
        return protocol.over_conditions(stronger, seed, network)

    return over("strength", STRENGTHS, at)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(2.9)
    panels = figure.subplots(1, 3, sharex=True)
    shown = [
        (
            "Absolute lag (ms)",
            size_in_ms(data.offset),
            {"zero phase": ZERO_LAG, "paper's shift": SHIFT},
        ),
        ("Coherence", data.coherence, {"coherent": COHERENT}),
        ("Frequency (Hz)", data.frequency, {"gamma band": float(GAMMA[0] / Hz)}),
    ]
    colors = plots.BLUE, plots.ORANGE, plots.GREEN
    for axes, (label, values, limits) in zip(panels, shown, strict=True):
        for name, color, nudge in zip(data.condition.values, colors, (0, -0.05, 0.05), strict=True):
            own = values.sel(condition=name).transpose("strength", "network")
            axes.plot(data.strength + nudge, own, ".", color=color, alpha=0.35, markersize=3)
            axes.plot(data.strength, own.mean("network"), color=color, label=name)
        for limit in limits.values():
            plots.guide(axes, y=limit, linestyle="--")
        named = axes.secondary_yaxis("right")
        named.set_ticks([*limits.values()], limits, rotation=90, va="center", size=7)
        axes.set(xlabel="Strength of the horizontal fibres", ylabel=label)
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    plots.letter(panels)
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
