"""Figure 5: the pulled-in train further down the chain.

The run of Figure 4. Column 2 is pulled in too and passes the 37 ms train. Column 3 rejects that
train, and what it does pass is lost pulse by pulse.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from cortisync.reproduce.harness import (
    Claim,
    Script,
    check,
    near,
    plots,
)
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.drawing import (
    add_key,
    rasters,
)
from cortisync.reproduce.wells2006.protocol import (
    BROKE_TIES,
    PULL_IN,
    Neurons,
    exact,
    nth,
    run,
)


def experiment(seed: int) -> xr.Dataset:
    return run(PULL_IN, seed)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(5.2)
    tops = []
    for part, column in zip(figure.subfigures(2, squeeze=False).flat, (2, 3), strict=True):
        first = 30 * (column - 1) + 1
        tops.append(rasters(part, data, range(first, first + 15))[0])
        tops[-1].set_title(f"Highpass column {column}")
    plots.letter(tops)
    add_key(figure, with_input=False)
    return figure


def claims(data: xr.Dataset) -> Iterator[Claim]:
    N = Neurons.of(data)
    out = {column: N.output(column, "highpass") for column in range(1, 7)}
    yield Claim(
        "P2",
        "Column 2 passes the 37 ms train. Column 3 rejects it but passes a dipulse near 950 ms, "
        "which dies in column 5.",
        [
            exact("Median output interval of column 2", float(np.median(np.diff(out[2]))), 37),
            exact("37 ms intervals of column 3", np.sum(np.diff(out[3]) == 37), 0, unit=""),
            check("Dipulse of column 3", nth(out[3], -2), near(950), band=956, unit="ms"),
            check("Its spacing", nth(np.diff(out[3]), -1), band=10, unit="ms"),
            exact("Outputs of column 4", len(out[4]), 1, unit=""),
            exact("Outputs of columns 5 and 6", len(out[5]) + len(out[6]), 0, unit=""),
        ],
        calibrated=True,
        note=f"{BROKE_TIES} Column 3 also gives one lone pulse, which the text does not mention.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
