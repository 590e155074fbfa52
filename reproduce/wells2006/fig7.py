"""Figure 7: a bandpass column rejects input above its band.

Group 1 of the first column, with synchronous input at 27 Hz. Two pulses leave L-VI before group 2
shuts the deep layers, and the next two columns swallow one each.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from cortisync.reproduce.harness import (
    Claim,
    Script,
)
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.drawing import (
    raster_figure,
)
from cortisync.reproduce.wells2006.protocol import (
    ABOVE_BAND,
    BROKE_TIES,
    Neurons,
    exact,
    run,
    totals,
)


def experiment(seed: int) -> xr.Dataset:
    return run(ABOVE_BAND, seed)


def draw(data: xr.Dataset) -> Figure:
    return raster_figure(data, range(1, 31), "Bandpass column 1, group 1, all input periods 37 ms")


def claims(data: xr.Dataset) -> Iterator[Claim]:
    N = Neurons.of(data)
    extra = np.setdiff1d(N[1], np.rint(data.pulse_time * 1000) + 1)
    yield Claim(
        "P4",
        "L-IV fires one extra spike, and columns 1, 2 and 3 give two, one and no output pulses.",
        [
            exact("Spikes of N1 that follow no input pulse", len(extra), 1, unit=""),
            *(
                exact(f"Outputs of column {c}", len(N.output(c, "bandpass")), 3 - c, unit="")
                for c in (1, 2, 3)
            ),
            *totals(N, 824, 409068),
        ],
        calibrated=True,
        note=BROKE_TIES,
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
