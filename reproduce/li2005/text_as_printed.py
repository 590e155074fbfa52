"""The model as printed.

Equation 1 with its printed signs, the printed parameters at the settings of every figure, and what
becomes of the alpha rhythm when any one of the three calibrated values is put back.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import xarray as xr
from brian2 import ms

from cortisync.models import DivergenceError, simulate
from cortisync.models.li2005 import Columns, PrintedColumns
from cortisync.reproduce.harness import (
    Claim,
    Script,
    above,
    check,
    exactly,
)
from cortisync.reproduce.li2005 import PAPER
from cortisync.reproduce.li2005.protocol import (
    COLUMN,
    DRIVEN,
    HETEROGENEOUS,
    PATTERNS,
    SILENT_BELOW,
    axis,
    batch,
)

REALISATIONS = 4
CALIBRATED = ("s", "r_RS", "pulse_interval")
PRINTED = PrintedColumns()


@dataclass(frozen=True)
class PrintedSigns(PrintedColumns):
    equations = PrintedColumns.equations.replace("(b - a*x)*x**2", "a*x**3 - b*x**2")


def experiment(seed: int) -> xr.Dataset:
    strengths = {name: axis(name, [0.1, 0.5, 1.0]) for name in ("V_RR", "V_RF")}
    inputs = {"V_RR": axis("curve", [0.1, 0.4]), "P_stim": axis("P_stim", [0.04, 0.05])}
    driven = replace(PRINTED, V_RR=DRIVEN.V_RR, V_RF=DRIVEN.V_RF, A_stim=DRIVEN.A_stim)
    network = replace(HETEROGENEOUS, record=("field",), **as_printed(*CALIBRATED))
    restored = [batch(replace(COLUMN, **as_printed(name)), {}, 16, seed) for name in CALIBRATED]
    return xr.Dataset(
        {
            "diverges": diverges(PrintedSigns(duration=1 * ms), seed),
            "figure_2": batch(PRINTED, PATTERNS, REALISATIONS, seed).rate,
            "figure_3a": batch(PRINTED, strengths, REALISATIONS, seed).rate,
            "figure_3c": batch(PRINTED, inputs, REALISATIONS, seed).rate,
            "figure_4": batch(
                driven, {"omega": axis("omega", [4, 20, 60], "Hz")}, REALISATIONS, seed
            ).rate,
            "figure_6": simulate(network, seed).final_rate,
            "restored_k": xr.concat(
                [each.k.rename(realisation="run") for each in restored], "restored"
            ),
        },
        {"restored": list(CALIBRATED)},
    )


def as_printed(*names: str) -> dict[str, Any]:
    return {name: getattr(PRINTED, name) for name in names}


def diverges(model: Columns, seed: int) -> int:
    try:
        simulate(model, seed)
    except DivergenceError:
        return 1
    return 0


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "L26",
        "Equation 1, with its signs as printed, describes a spiking cell.",
        [
            check(
                "Runs of one that diverge within 1 ms",
                data.diverges,
                exactly(0),
                band=1,
                published="bounded spikes",
            )
        ],
        note="The signs of the x³ and x² terms are swapped. Every other run uses Hindmarsh and "
        "Rose's.",
    )
    firing = [
        check(
            f"Highest RS rate at the settings of Figure {n}",
            data[f"figure_{n}"].max(),
            above(SILENT_BELOW),
            band=(0, 1),
            unit="Hz",
            published="bursts of spikes",
        )
        for n in ("2", "3a", "3c", "4", "6")
    ]
    s, r_RS, rate = data.restored_k
    yield Claim(
        "L27",
        "With the printed parameters, random input makes a column fire in synchronised bursts.",
        [
            *firing,
            check("k of Figure 2a with only s as printed", s, band=(-0.02, 0.03)),
            check("The same with only r_RS as printed", r_RS, band=(0, 0.07)),
            check("The same with only the input rate as printed", rate, band=(-0.02, 0.03)),
        ],
        note="With the signs corrected and every number as printed, the mean input current is "
        "0.16, while a cell needs about 0.7 to leave rest. This is why all figures use calibrated "
        "values. Beyond these settings, strong input and coupling together can ignite a column.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)

if __name__ == "__main__":
    SCRIPT.run()
