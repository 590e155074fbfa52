"""Figure 2: a continuous bar synchronises two sites 6 mm apart, and a broken bar does not.

Each site is nine pyramidal cells. A thin line is what the paper plots: the correlogram of one
network, averaged over 50 trials of 500 ms. Networks differ in the sign of their lag, so their mean
peaks nearer to zero than most of them do. The dashed line pairs each trial with the one before.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cortisync import analysis
from cortisync.reproduce.harness import Claim, Script, above, below, between, check, over, plots
from cortisync.reproduce.wilson1991 import PAPER, drawing, protocol
from cortisync.reproduce.wilson1991.protocol import (
    BROKEN,
    CENTRAL,
    COHERENT,
    CONTINUOUS,
    GAMMA,
    SITES,
    STRONG,
    ZERO_LAG,
    correlogram,
    modulation,
    size_in_ms,
)

BARS = {"broken": BROKEN, "continuous": CONTINUOUS}


def measure(recording: xr.Dataset) -> xr.Dataset:
    activity = protocol.site_activity(recording)
    earlier = analysis.shuffle_trials(activity)
    first, second = protocol.pair(activity)
    second_earlier = earlier.sel(site=2, drop=True)
    found = protocol.summary(recording)
    estimates = analysis.lag_estimates(found.cross, GAMMA, within=CENTRAL)
    return found.assign(
        auto=correlogram(activity, activity),
        shuffled_auto=correlogram(activity, earlier),
        shuffled_cross=correlogram(first, second_earlier),
        shuffled_M=modulation(activity, earlier).mean("site", skipna=False),
        shuffled_M_cross=modulation(first, second_earlier),
        fitted_cosine=estimates.fitted_cosine,
        spectral_phase=estimates.spectral_phase,
        trial_lag=protocol.single_trial_lags(first, second),
    )


def experiment(seed: int) -> xr.Dataset:
    maps = over("condition", BARS, lambda name: drawing.stimulus_map(BARS[name], SITES))
    return protocol.over_conditions(BARS, measure, seed).assign(maps)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(6.9)
    panels = figure.subplots(4, 2, height_ratios=[1.5, 1, 1, 1])
    for column, bar in zip(panels.T, BARS, strict=True):
        shown = data.sel(condition=bar)
        drawing.draw_sheet(column[0], shown)
        column[0].set_title(f"{bar.capitalize()} bar")
        for site in (1, 2):
            own = shown.sel(site=site)
            drawing.draw_correlogram(column[site], own.auto, f"{site}-{site}", own.shuffled_auto)
        drawing.draw_correlogram(column[3], shown.cross, "1-2", shown.shuffled_cross)
        column[3].set_xlabel(drawing.LAG_LABEL)
    for row, curves in zip(panels[1:], (data.auto, data.auto, data.cross), strict=True):
        row[0].set_ylabel(drawing.CORRELATION_LABEL)
        for axes in row:
            axes.set_ylim(0, 1.05 * float(curves.max()))
    plots.letter(panels[0], "AB")
    shuffled = Line2D([], [], linestyle="--", color=plots.INK, label="trials shuffled")
    drawing.add_key(panels[3, 0], "lower left", shuffled)
    return figure


def claims(data: xr.Dataset) -> Iterator[Claim]:
    bar, broken = data.sel(condition="continuous"), data.sel(condition="broken")
    yield Claim(
        "W1",
        "A bar evokes oscillations with their peak energy at 30 to 60 Hz.",
        [
            check("Peak frequency", bar.frequency, between(30, 60), band=(36, 43), unit="Hz"),
            check("Modulation M", bar.M, above(STRONG), band=(0.95, 2.5), published="oscillatory"),
            check("Rate of a site's cells", bar.rate, band=(30, 46), unit="Hz"),
        ],
        calibrated=True,
        note="The weights and the width of the bar were chosen to give this rhythm.",
    )
    yield Claim(
        "W2",
        "Under a continuous bar, sites 6 mm apart oscillate nearly in synchrony.",
        [
            check("|ρ|", bar.coherence, above(COHERENT), band=(0.4, 0.72), published="coherent"),
            check(
                "Size of the lag",
                size_in_ms(bar.offset),
                below(ZERO_LAG),
                band=(0, 8.5),
                unit="ms",
                published="nearly synchronous",
            ),
            check("Re ρ", bar.in_phase, band=(-0.15, 0.75)),
        ],
        calibrated=True,
        note=f"The weights were chosen to give this. {protocol.OWN_LAG}",
    )
    yield Claim(
        "W3",
        "A broken bar gives a weaker correlation between the sites.",
        [
            check(
                "|ρ|, broken over continuous",
                broken.coherence / bar.coherence,
                below(0.9),
                band=(0, 0.35),
                published="weaker",
            ),
            check("Modulation M at each site", broken.M, band=(0.8, 2.3)),
        ],
        note="Almost no coherence remains, while each site still oscillates.",
    )

    estimates = np.array([bar.offset, bar.fitted_cosine, bar.spectral_phase]) * 1000
    yield Claim(
        "W4",
        "Peak offset, fitted cosine and spectral phase give the same lag.",
        [
            check(
                "Range of the three",
                np.ptp(estimates, axis=0),
                below(1),
                band=(0, 1),
                unit="ms",
                published="consistent",
            )
        ],
        note="The limit is one bin of the correlogram.",
    )
    yield Claim(
        "W5",
        "Shuffling the trials greatly diminishes the oscillations.",
        [
            check(name, ratio, below(0.5), band=band, published="greatly diminished")
            for name, ratio, band in [
                ("Auto-correlogram's M, shuffled over plain", bar.shuffled_M / bar.M, (0, 0.4)),
                ("The same for 1-2", bar.shuffled_M_cross / bar.M_cross, (0, 0.6)),
            ]
        ],
    )

    lags = bar.trial_lag * 1000
    phasors = np.exp(2j * np.pi * bar.trial_lag * bar.frequency)
    yield Claim(
        "W17",
        "Zero phase holds only on average: single trials have no consistent phase.",
        [
            check(
                "SD of single trials' lags",
                lags.std("trial", skipna=False),
                above(1),
                band=(1, 7),
                unit="ms",
                published="phase varies between trials",
            ),
            check(
                "Phase locking over trials, from 0 to 1",
                abs(phasors.mean("trial", skipna=False)),
                below(0.5),
                band=(0.55, 1),
                published="no consistent coherence",
            ),
        ],
        note="The lag does vary by more than a bin, but single trials stay loosely locked.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
