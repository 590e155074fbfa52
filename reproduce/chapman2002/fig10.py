"""Figure 10: noise makes the limit cycle wax and wane.

Q_ns = 40, and the driving sites get Q_s = 0.6 plus independent noise of SD 0.1. The left driving
site and a distant node in the first row (the paper's sites 208 and 10), on two time scales.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import second
from matplotlib.figure import Figure

from cortisync.analysis import hilbert_envelope, pearson_correlation
from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.protocol import (
    FITTED_M,
    LEFT,
    RIGHT,
    field,
    frequency,
    last_second,
    persistence,
    steady,
    swing,
)
from cortisync.reproduce.harness import Claim, Script, above, below, check, near, over, plots, seeds

DISTANT = 9
QUIET = steady(Q_ns=40, Q_s=0.6)
NOISY = replace(QUIET, noise=0.1, duration=4.5 * second, record_cells=(DISTANT, LEFT, RIGHT))
RUNS = 8


def perturbation(seed: int) -> xr.Dataset:
    trace = field(NOISY, seed)
    left, right = (trace.sel(cell=site, drop=True) for site in (LEFT, RIGHT))
    envelope = hilbert_envelope(left, band=(25, 60)).sel(time=slice(0.7, 4.3))
    return xr.Dataset(
        {
            "swing": swing(left),
            "envelope_variation": envelope.std() / envelope.mean(),
            "site_correlation": pearson_correlation(left, right),
        }
    )


def experiment(seed: int) -> xr.Dataset:
    each = seeds(seed, RUNS)
    quiet = last_second(QUIET, seed)
    return over("seed", each, perturbation).assign(
        Ve=field(NOISY, each[0]).sel(cell=[LEFT, DISTANT]),
        quiet_swing=swing(quiet),
        quiet_frequency=frequency(quiet),
        quiet_persistence=persistence(quiet),
    )


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(4.0)
    panels = figure.subplots(2, 2, sharey="col")
    nodes = {LEFT: ("Driving site", plots.BLUE), DISTANT: ("Distant node", plots.GREEN)}
    for (short, long), (cell, (name, color)) in zip(panels.T, nodes.items(), strict=True):
        for axes, span, width in ((short, (2, 2.5), 0.9), (long, (0.5, 4.5), 0.35)):
            trace = data.Ve.sel(cell=cell, time=slice(*span))
            axes.plot(trace.time, trace, color=color, linewidth=width)
            axes.set(xlim=span, xlabel="Time (s)", ylabel="$V_e$ (vu)")
            axes.ticklabel_format(axis="y", useOffset=False)
            axes.set_title(f"{name} {cell}, {span[1] - span[0]:g} s")
        long.axvspan(*short.get_xlim(), color=plots.PALE, zorder=0)
    plots.letter(panels.flat)
    return figure


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "C14",
        "Without noise there is a limit cycle near 40 Hz at Q_ns = 40 and Q_s = 0.6.",
        [
            check(
                "Swing",
                data.quiet_swing,
                above(1),
                band=(8.05, 8.38),
                unit="vu",
                published="a cycle",
            ),
            check(
                "Swing of the last half second over that of the one before",
                data.quiet_persistence,
                near(1),
                band=(0.98, 1.02),
                published="a cycle",
            ),
            check("Frequency", data.quiet_frequency, near(40), band=(39.3, 39.9), unit="Hz"),
        ],
        calibrated=True,
        note=FITTED_M,
    )
    yield Claim(
        "C15",
        "Noise causes bursts and loosens the locking, but the excitation stays controlled.",
        [
            check(
                "Largest swing over that without noise",
                data.swing / data.quiet_swing,
                below(3),
                band=(1.15, 2.2),
                published="stable",
                summary=np.max,
            ),
            check(
                "Lowest SD of the envelope over its mean",
                data.envelope_variation,
                above(0.05),
                band=(0.05, 0.3),
                published="bursting",
                summary=np.min,
            ),
            check(
                "Correlation between the sites",
                data.site_correlation,
                below(0.99),
                band=(0.35, 0.97),
                published="in and out of locking",
            ),
        ],
        note="The bursts are mostly a waxing and waning of the cycle. In about one run in seven "
        "the noise knocks the left site off its cycle.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
