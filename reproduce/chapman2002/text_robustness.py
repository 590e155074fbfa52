"""Claims made only in prose: what the results do not depend on.

The observed variable, the edges and the time step.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Quantity, second

from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.protocol import (
    REFERENCE,
    STANDARD,
    STEP,
    field,
    frequency,
    last_second,
    modes_of,
    steady,
    swing,
)
from cortisync.reproduce.harness import Claim, Script, above, check, near

FINE_STEP = STEP / 10


def first_share(seed: int, **changes: Any) -> float:
    return 100 * float(modes_of(field(replace(STANDARD, **changes), seed)).share.sel(mode=1))


def resonance(dt: Quantity, seed: int) -> float:
    """The frequency at which the resting lattice rings after a small pulse to the left site."""
    rest = 1 * second
    pulse = np.zeros((round(float(rest / dt)), 2))
    pulse[-1, 0] = 0.1
    model = replace(
        STANDARD, dt=dt, noise=0, signal=pulse, duration=1.5 * second, record_cells=(REFERENCE,)
    )
    return frequency(field(model, seed, start=rest)).item()


def experiment(seed: int) -> xr.Dataset:
    return xr.Dataset(
        {
            "share": first_share(seed),
            "share_of_pulses": first_share(seed, record=("Qe",)),
            "share_absorbing": first_share(seed, edges="absorbing"),
            "resonance": resonance(STEP, seed),
            "fine_resonance": resonance(FINE_STEP, seed),
            "fine_swing": swing(last_second(steady(40, 0.6, dt=FINE_STEP), seed)),
        }
    )


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "C18",
        "Pulse density in place of potential, and absorbing edges, give the same results.",
        [
            check(
                "Share of mode 1 in Qe over that in Ve",
                data.share_of_pulses / data.share,
                near(1),
                band=(0.999, 1.001),
                published="equivalent",
            ),
            check(
                "Share with absorbing edges over that on the torus",
                data.share_absorbing / data.share,
                near(1),
                band=(0.955, 1.0),
                published="no qualitative change",
            ),
        ],
    )
    yield Claim(
        "C19",
        "A time step of 0.01 ms has only small effects on the spectra.",
        [
            check(
                "Resonance at 0.01 ms over that at 0.1 ms",
                data.fine_resonance / data.resonance,
                near(1),
                band=(1.01, 1.04),
                published="small effects",
            ),
            check("Resonance at 0.1 ms", data.resonance, band=(43.6, 44.6), unit="Hz"),
            check(
                "Swing of the cycle of Figure 10 at 0.01 ms",
                data.fine_swing,
                above(1),
                band=(0, 0.01),
                unit="vu",
                published="small effects",
            ),
        ],
        note="The damped resonance hardly moves, but the limit cycle vanishes: it depends on the "
        "lag that the 0.1 ms step adds. M_ee and M_ei were calibrated at that step.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)


if __name__ == "__main__":
    SCRIPT.run()
