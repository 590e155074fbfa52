"""Claims made only in prose: what the results do not depend on.

These are the observed variable, the edges, the size of the lattice and the time step.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from brian2 import second

from cortisync.analysis import crop
from cortisync.models import simulate
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER, measures, protocol
from cortisync.reproduce.chapman2002.claims.controls import static
from cortisync.reproduce.harness import Claim, Script, check, near, over


def shares(
    lattice: PhysiologicalLattice, seed: int, simulate: protocol.Simulator = simulate
) -> xr.Dataset:
    def first(**changes: Any) -> float:
        field = measures.settled_field(simulate(protocol.sampled(lattice, **changes), seed))
        return 100 * float(measures.modes_of(field).share.sel(mode=1))

    wide = protocol.separated(lattice, between=5)
    return xr.Dataset(
        {
            "share": first(edges="toroidal"),
            "share_of_pulses": first(edges="toroidal", record=("Qe",)),
            "share_absorbing": first(edges="absorbing"),
            "share_wide": first(edges="toroidal", shape=wide.shape, sites=wide.sites),
        }
    )


def rhythms(lattice: PhysiologicalLattice, seed: int) -> xr.Dataset:
    """The resting lattice's ringing after a small pulse, and a cycle each of Figures 9 and 10."""
    rest = 1 * second
    pulse = np.zeros((round(float(rest / lattice.dt)), len(lattice.sites)))
    pulse[-1, 0] = 0.1
    ringing = protocol.sampled(
        lattice,
        noise=0,
        signal=pulse,
        duration=1.5 * second,
        record_cells=[protocol.reference_node(lattice)],
    )
    strong, weak = (
        protocol.left_site(protocol.steady(lattice, Q_ns=40, Q_s=Q_s), seed) for Q_s in (0.8, 0.6)
    )
    return xr.Dataset(
        {
            "resonance": measures.frequency(
                crop(simulate(ringing, seed)[lattice.record[0]], (rest, ringing.duration))
            ).item(),
            "cycle": measures.frequency(strong).where(
                measures.swing(strong) > measures.CYCLE_SWING
            ),
            "swing": measures.swing(strong),
            "weak_swing": measures.swing(weak),
        }
    )


def experiment(lattice: PhysiologicalLattice, seed: int) -> xr.Dataset:
    by_step = over("finer", [1, 10], lambda n: rhythms(replace(lattice, dt=lattice.dt / n), seed))
    return by_step.merge(shares(lattice, seed))


STATIC = static(shares)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "C18",
        "Pulse density in place of potential, absorbing edges and another size of lattice give "
        "the same results.",
        [
            check(
                "Share of mode 1 in Qe over that in Ve",
                data.share_of_pulses / data.share,
                near(1),
                published="equivalent",
            ),
            check(
                "Share of mode 1 with absorbing edges over that on the torus",
                data.share_absorbing / data.share,
                near(1),
                published="no qualitative change",
            ),
            check(
                "Share of mode 1 on a lattice twice as wide over that on the usual one",
                data.share_wide / data.share,
                near(1),
                published="no qualitative change",
            ),
        ],
        controls=[STATIC],
        note="The shares follow from the sites' weights, which none of the changes touches much.",
    )
    usual, fine = data.sel(finer=1), data.sel(finer=10)
    yield Claim(
        "C19",
        "A time step of 0.01 ms has only small effects on the spectra.",
        [
            check(
                "Resonant frequency with a step of 0.01 ms over that with 0.1 ms",
                fine.resonance / usual.resonance,
                near(1),
                published="small effects",
            ),
            check("Resonant frequency with a step of 0.1 ms", usual.resonance, unit="Hz"),
            check(
                "Frequency of Figure 9's cycle at Q_ns = 40 with a step of 0.01 ms over that "
                "with 0.1 ms",
                fine.cycle / usual.cycle,
                near(1),
                published="small effects",
            ),
            check(
                "Swing of Figure 9's cycle at Q_ns = 40 with a step of 0.01 ms over that with "
                "0.1 ms",
                fine.swing / usual.swing,
            ),
            check("Swing of Figure 10's cycle with a step of 0.01 ms", fine.weak_swing, unit="vu"),
        ],
        no_control="It compares two time steps, and names no mechanism.",
        verification=True,
        note="The frequencies hardly move, and the paper speaks only of them. But the finer step "
        "halves the cycles' swing and raises their threshold, so that Figure 10's vanishes.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)
