"""Where gamma.toml comes from: a search for the frequencies that the paper prints with a setting.

Inhibition is free, and the columns start at random. Run it with `python -m
cortisync.reproduce.li2005.gamma_search`.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Hz, second

from cortisync.analysis import dominant_frequency
from cortisync.models import fit, parameter
from cortisync.models.li2005 import Columns
from cortisync.reproduce.li2005 import calibration, fig6
from cortisync.reproduce.li2005.measures import BAND, COUPLED, level
from cortisync.reproduce.li2005.protocol import batch, with_random_start

#: V_RR, V_RF, P_stim and the paper's frequency.
PRINTED = {
    "fig2a": (0.1, 0.4, 0.025, (8 * Hz, 13 * Hz)),
    "fig2b": (0.4, 1.0, 0.025, 25 * Hz),
    "fig2c": (0.6, 0.3, 0.025, (2 * Hz, 11 * Hz)),
    "fig2d": (0.1, 0.6, 0.04, 40 * Hz),
    "fig3c": (0.1, 0.4, 0.05, 43 * Hz),
    "fig4_mean": (0.3, 0.8, 0.025, 20 * Hz),
    "fig4_crest": (0.3, 0.8, 0.035, 30 * Hz),
    "fig6_odd": (0.1, 0.3, 0.025, 8 * Hz),
    "fig6_even": (0.5, 0.5, 0.025, 18 * Hz),
}
*SETTINGS, FREQUENCIES = zip(*PRINTED.values(), strict=True)
TARGETS = dict(zip(PRINTED, FREQUENCIES, strict=True), hyperactive=(None, 0.5), k=(0.1, None))
#: The ranges of two searches. The second lies around the best points of the first.
FREE = ("s", "r_RS", "drive", "g_FR", "g_RF", "iRR_contacts")
WIDE = [(0.25, 1.3), (0.003, 0.016), (0.75, 1.35), (4, 9), (6, 14), (3, 6)]
NARROW = [(0.3, 0.8), (0.003, 0.009), (0.72, 0.95), (5.3, 7.5), (8, 12), (4, 6)]


@dataclass(frozen=True)
class Point(Columns):
    drive: float = parameter(1.0, "Mean input current over the cell's threshold")

    def values(self) -> dict[str, Any]:
        cell = calibration.values(self, **{n: getattr(self, n) for n in FREE})
        return cell | {"g_FR": round(self.g_FR, 2), "g_RF": round(self.g_RF, 2)}


def measure(point: Point, seed: int) -> dict[str, Any]:
    """The frequencies and, if they are promising, a loss for the synchrony of Figure 6."""
    model = Columns(**point.values())
    settings = zip(("V_RR", "V_RF", "P_stim"), map(list, SETTINGS), strict=True)
    grid = {name: xr.DataArray(each, dims="setting") for name, each in settings}
    columns = batch(with_random_start(model), grid, 4, seed)
    peaks = dominant_frequency(columns.spectrum.mean("realisation"), BAND)
    found = dict(zip(PRINTED, peaks.values * Hz, strict=True), loss=np.nan)
    found["hyperactive"] = columns.hyperactive.mean("realisation").max().item()
    found["k"] = columns.k.median("realisation").min().item()
    if found["hyperactive"] <= 0.5 and found["fig2d"] >= 30 * Hz:
        mixed = fig6.measure(replace(fig6.heterogeneous(model), duration=2 * second), seed)
        oo, ee, oe = (level(mixed[f"ik_{pair}"], COUPLED) for pair in ("oo", "ee", "oe"))
        at_once = mixed.ik_oo.sel(ik_time=1.2, method="nearest")
        found["loss"] = 0.25 * sum(float(miss) ** 2 for miss in (oo - 0.8, at_once - 0.8, ee, oe))
    return found


if __name__ == "__main__":
    for ends, seeds in [(WIDE, [1000]), (NARROW, [1010, 1011])]:
        ranges = dict(zip(FREE, ends, strict=True))
        table = fit(Point(), ranges, targets=TARGETS, loss=measure, seeds=seeds, budget=240).table
    # The lowest loss gives about 35 Hz, so the file holds the best point that meets the 40 Hz.
    best = table.loss.where(table.fig2d.mean("seed") >= 38).idxmin()
    chosen = {name: table[name].sel(point=best).item() for name in FREE}
    print(Point(**chosen).values())
