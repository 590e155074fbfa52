"""Calibration: where s, r_RS, pulse_interval and iRR_contacts come from.

The targets are the alpha and beta rhythms of Figure 2 and the synchrony of Figure 5. Seven searches
hold s fixed, to find fits far apart, and one is drawn towards the printed values.
gamma_search.py looks for a fit that also has the 40 Hz of Figure 2d.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from brian2 import Hz, ms

from cortisync.models import simulate
from cortisync.models.li2005 import Columns, PrintedColumns
from cortisync.reproduce.harness import Search, calibration, seeds
from cortisync.reproduce.li2005 import PAPER
from cortisync.reproduce.li2005.fig2 import PATTERNS
from cortisync.reproduce.li2005.fig5 import homogeneous
from cortisync.reproduce.li2005.measures import COUPLED, ik, level, typical_frequency
from cortisync.reproduce.li2005.protocol import CALIBRATED, batch

#: The values that a search may change, as printed. Three contacts reach each target once.
PRINTED = {name: getattr(PrintedColumns(), name) for name in CALIBRATED} | {"iRR_contacts": 3}
PULL = 0.02  # Towards print: a value off by a factor of e weighs as a miss by 14 % of a range.
COLUMNS_PER_PANEL, NETWORKS = 10, 2


def values(model: Columns, drive: float, **point: Any) -> dict[str, Any]:
    """The parameters of a point, to three digits. `drive` stands for pulse_interval.

    It is the mean input current over the cell's threshold, which rises with s. Rhythms need an
    input near that threshold, so a narrow curved ridge of good points becomes a straight one.
    """
    point = PRINTED | point
    knee = 2 * (model.b - model.d) / (3 * model.a)  # The x at which rest is lost.
    fast = model.a * knee**3 + (model.d - model.b) * knee**2 - model.c
    threshold = fast + point["s"] * (knee - model.x0)
    charge = model.g_stim * model.V_stim * (model.tau_1_RS - model.tau_2_RS)
    interval = PATTERNS.P_stim[0].item() * charge / (drive * threshold)
    return {name: float(f"{point[name]:.3g}") for name in ("s", "r_RS")} | {
        "pulse_interval": float(f"{interval / ms:.3g}") * ms,
        "iRR_contacts": int(point["iRR_contacts"]),
    }


def patterns(model: Columns, seed: int, panels: str = "abcd") -> dict[str, Any]:
    """The measures of the columns of Figure 2. Those of other `panels` are NaN."""
    columns = batch(model, PATTERNS.sel(panel=list(panels)), COLUMNS_PER_PANEL, seed)
    a, b, c, d = (columns.reindex(panel=list("abcd")).sel(panel=name) for name in "abcd")
    return {
        "alpha_frequency": typical_frequency(a.f).item() * Hz,
        "alpha_k": a.k.mean().item(),
        "beta_frequency": typical_frequency(b.f).item() * Hz,
        "burst_hyperactive": c.hyperactive.mean().item(),
        "gamma_frequency": typical_frequency(d.f).item() * Hz,
    }


def measure(model: Columns, seed: int, panels: str = "abcd") -> dict[str, Any]:
    """The same, and the synchrony of the network of Figure 5 if its columns have a rhythm."""
    found = patterns(model, seed, panels)
    if not np.isfinite(found["alpha_frequency"]):
        return found | {"ik": np.nan}
    network = replace(homogeneous(model), duration=2000 * ms)  # Up to the coupling's end.
    levels = [level(ik(simulate(network, each).field), COUPLED) for each in seeds(seed, NETWORKS)]
    return found | {"ik": float(np.mean(levels))}


def near_print(model: Columns, seed: int) -> dict[str, Any]:
    """The quick measures, and a loss that grows with the distance from the printed values."""
    logarithms = [np.log(float(getattr(model, name) / PRINTED[name])) for name in PRINTED]
    return quick(model, seed) | {"loss": PULL * float(np.sum(np.square(logarithms)))}


FREE = {"r_RS": (0.001, 0.03), "drive": (0.6, 1.5), "iRR_contacts": (3, 6)}
quick = partial(measure, panels="ab")
SEARCHES = [
    *(
        Search(FREE | {"s": s}, 48, name=f"s = {s}", measure=quick)
        for s in (2.0, 1.4, 1.0, 0.7, 0.5, 0.35, 0.25)
    ),
    Search({"s": (0.2, 2.5)} | FREE, 160, name="near print", measure=near_print),
]
SCRIPT = calibration(PAPER, __file__, __doc__, *SEARCHES, measure=measure, values=values)

if __name__ == "__main__":
    SCRIPT.run()
