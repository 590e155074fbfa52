"""Figure 8: phase locking on the limit cycle.

The phase by which each node follows the left driving site, at Q_ns = 50. The paper gives no
specific input for this figure; a constant Q_s = 0.6 is assumed, as in Figure 10.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import second
from matplotlib.figure import Figure

from cortisync.analysis import phase_map
from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.drawing import lattice_map
from cortisync.reproduce.chapman2002.protocol import (
    LEFT,
    RIGHT,
    STANDARD,
    as_map,
    field,
    frequency,
    persistence,
    swing,
)
from cortisync.reproduce.harness import Claim, Script, above, below, check, near, plots

CYCLE = replace(STANDARD, Q_ns=50, Q_s=0.6, noise=0)


def experiment(seed: int) -> xr.Dataset:
    trace = field(CYCLE, seed, start=1.5 * second)
    measures = {
        "phase": (phase_map(trace, LEFT) * 180 / np.pi).assign_attrs(units="degree"),
        "frequency": frequency(trace),
        "swing": swing(trace),
        "persistence": persistence(trace),
    }
    return xr.Dataset({name: as_map(values) for name, values in measures.items()})


def undriven_phases(data: xr.Dataset) -> np.ndarray:
    return np.delete(data.phase.values, [LEFT, RIGHT])


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(3.1)
    left, right = panels = figure.subplots(1, 2, width_ratios=(1.15, 1))
    phases = undriven_phases(data)
    image = lattice_map(left, data.phase, vmin=phases.min(), vmax=phases.max())
    figure.colorbar(image, label="Phase lag (degrees)", extend="min", shrink=0.9)
    left.set_title(f"Phase at {float(data.frequency.median()):.1f} Hz")

    distance = CYCLE.distances()[[LEFT, RIGHT]].min(axis=0)
    right.plot(distance[distance > 0], phases, ".", ms=3)
    right.plot([0, 0], data.phase.values.flat[[LEFT, RIGHT]], "o", mfc="white", mec=plots.INK)
    right.annotate("both driving sites", (0, 0), (6, 0), textcoords="offset points", va="center")
    right.set(xlabel="Distance from the nearer site (cells)", ylabel="Phase lag (degrees)")
    right.set_title("The same phases against distance")
    plots.letter(panels)
    return figure


def claims(data: xr.Dataset) -> Iterator[Claim]:
    left_site = data.isel(row=LEFT // 20, column=LEFT % 20)
    yield Claim(
        "C11",
        "At high activation every node is on a limit cycle close to 40 Hz.",
        [
            check(
                "Lowest frequency",
                data.frequency,
                near(40),
                band=(41.3, 41.9),
                unit="Hz",
                summary=np.min,
            ),
            check(
                "Highest frequency",
                data.frequency,
                near(40),
                band=(41.3, 41.9),
                unit="Hz",
                summary=np.max,
            ),
            check(
                "Lowest swing of the last half second over that of the one before",
                data.persistence,
                near(1),
                band=(0.98, 1.02),
                published="a limit cycle",
                summary=np.min,
            ),
            check("Swing of the left site", left_site.swing, band=(14.1, 14.6), unit="vu"),
        ],
        calibrated=True,
        note="Q_s = 0.6 was added because there is no cycle without it. No frequency was fitted.",
    )

    phases = np.sort(undriven_phases(data))
    yield Claim(
        "C12",
        "The driving sites lock at zero lag, and the other nodes follow in clusters.",
        [
            check(
                "Phase between the sites",
                abs(data.phase.values.flat[RIGHT]),
                below(1),
                band=(0, 0.01),
                unit="°",
                published="completely locked",
            ),
            check(
                "Lag of the outermost nodes",
                phases[-1],
                above(45),
                band=(91, 97),
                unit="°",
                published="large",
            ),
            check(
                "Widest gap between the other nodes' phases, over their range",
                np.diff(phases).max() / np.ptp(phases),
                above(0.25),
                band=(0.08, 0.12),
                published="clusters",
            ),
        ],
        note="The lag rises smoothly with distance, in rings and not in clusters. The sites' zero "
        "lag follows from symmetry, since they start together.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
