"""Claims made only in prose: complex periodic activity, and the need for inhibition."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
import scipy
import xarray as xr

from cortisync.models import DivergenceError
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.claims.controls import WEAK_INHIBITION
from cortisync.reproduce.chapman2002.measures import CYCLE_SWING, REST_SWING, persistence, swing
from cortisync.reproduce.chapman2002.protocol import left_site, site_levels, steady
from cortisync.reproduce.harness import Claim, Control, Script, above, below, check, over, stand_in

WEAK_DRIVES = list(product((50, 55), (0.4, 0.5, 0.6)))  # Q_ns, Q_s


def complexity(model: PhysiologicalLattice, seed: int) -> float:
    """The range of a cycle's maxima over its swing, or 0 unless the run keeps up a cycle."""
    try:
        trace = left_site(model, seed)
    except DivergenceError:
        return 0.0
    if not (swing(trace) > CYCLE_SWING and abs(persistence(trace) - 1) < 0.02):
        return 0.0
    maxima = trace.values[scipy.signal.find_peaks(trace.values, height=float(trace.mean()))[0]]
    return float(np.ptp(maxima) / swing(trace))


def weak_drives(lattice: PhysiologicalLattice, seed: int) -> xr.Dataset:
    models = [steady(lattice, Q_ns=Q_ns, Q_s=Q_s) for Q_ns, Q_s in WEAK_DRIVES]
    return xr.Dataset({"complexity": ("drive", [complexity(model, seed) for model in models])})


def experiment(lattice: PhysiologicalLattice, seed: int) -> xr.Dataset:
    cycle = steady(lattice, Q_ns_sites=int(site_levels(lattice, seed).lowest))

    def halved(gain: str) -> xr.DataArray:
        return left_site(replace(cycle, **{gain: getattr(cycle, gain) / 2}), seed)

    lesioned = over("halved", ["g_i", "g_e"], halved)
    return weak_drives(lattice, seed).assign(
        swing=swing(left_site(cycle, seed)),
        lesioned_swing=swing(lesioned),
        lesioned_mean=lesioned.mean("time"),
    )


OTHER_LESION = Control("excitation halved in place of inhibition", data=stand_in(halved="g_e"))


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "C16",
        "Weaker drive with high Q_ns gives complex periodic activity.",
        [
            check(
                "Widest range of a cycle's maxima over its swing, for Q_s of 0.4 to 0.6 and "
                "Q_ns of 50 and 55",
                data.complexity,
                above(0.05),
                published="complex",
                summary=np.max,
            )
        ],
        controls=[WEAK_INHIBITION.only(weak_drives)],
        cause="does not follow",
        note="The paper gives no values. The cycles are simple too in `cortisync reproduce "
        "chapman2002/text_cycles --vary M_ei=0.45,0.75`.",
    )
    weakened = data.sel(halved="g_i")
    yield Claim(
        "C17",
        "The limit cycle needs local inhibition.",
        [
            check(
                "Swing of the left site with half the inhibitory gain",
                weakened.lesioned_swing,
                below(REST_SWING).provided("a cycle at the full gain", data.swing > CYCLE_SWING),
                unit="vu",
                published="no cycle",
            ),
            check("Swing of the left site at the full gain", data.swing, unit="vu"),
            check(
                "Mean potential with half the inhibitory gain", weakened.lesioned_mean, unit="vu"
            ),
        ],
        controls=[OTHER_LESION],
        note="Half the gain ends the cycle without saturating the nodes. Half the excitatory "
        "gain ends it too, so the lesion does not single out inhibition; section 5 calls "
        "both essential.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)
