"""The paper's claims that supplement_cycle.py tests."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.reproduce.chapman2002.claims.controls import FAST_FEEDBACK
from cortisync.reproduce.chapman2002.claims.fig8 import sites_on_a_cycle
from cortisync.reproduce.harness import Claim, check, near


def claims(data: xr.Dataset) -> Iterator[Claim]:
    driven = data.site_distance.values == 0
    yield Claim(
        "C11",
        "With enough Q_ns at the two sites, every node is on a limit cycle close to 40 Hz.",
        [
            sites_on_a_cycle(data),
            *(
                check(name, data.frequency, near(40), unit="Hz", summary=summary)
                for name, summary in (
                    ("Lowest frequency of a node", np.min),
                    ("Highest frequency of a node", np.max),
                )
            ),
            check(
                "Lowest swing of the last half second over that of the one before",
                data.persistence,
                near(1),
                published="a limit cycle",
                summary=np.min,
            ),
            check("Lowest Q_ns at the sites that gives a cycle", data.lowest),
            check(
                "Largest swing of an undriven node",
                data.swing.values[~driven],
                unit="vu",
                summary=np.max,
            ),
        ],
        controls=[FAST_FEEDBACK],
        about_occurrence=True,
        note="Nothing is fitted, though the cycle needs the assumed abrupt start. It is the "
        "cycle of a single node: an uncoupled site has it too, at a higher Q_ns. The "
        "undriven nodes only follow, with under a hundredth of the sites' swing.",
    )
