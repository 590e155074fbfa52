"""The model as printed.

Equation 1 with its printed signs, the printed parameters at the settings of every figure and under
five other readings of the paper, and what becomes of the alpha rhythm when any one of the three
calibrated values is put back.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import Quantity, ms

from cortisync.models import DivergenceError, simulate
from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Claim, Script, above, between, check, exactly, over, recast
from cortisync.reproduce.li2005 import PAPER, fig2, fig4, fig6
from cortisync.reproduce.li2005.claims.checks import in_hertz
from cortisync.reproduce.li2005.measures import SILENT_BELOW
from cortisync.reproduce.li2005.protocol import CALIBRATED, as_printed, axis, batch

REALISATIONS, ALPHA_REALISATIONS = 4, 16
UNITS_PER_MS = 5
TWO_SLIPS = "a step of 0.01 units and r_RS a tenth as large"


def experiment(model: Columns, seed: int) -> xr.Dataset:
    printed = as_printed(model)
    strengths = {name: axis(name, [0.1, 0.5, 1.0]) for name in ("V_RR", "V_RF")}
    inputs = {"V_RR": axis("curve", [0.1, 0.4]), "P_stim": axis("P_stim", [0.04, 0.05])}
    omegas = {"omega": axis("omega", [4, 20, 60], "Hz")}
    readings = other_readings(printed)

    def alpha(column: Columns) -> xr.Dataset:
        measures = batch(column, fig2.PATTERNS.sel(panel="a", drop=True), ALPHA_REALISATIONS, seed)
        return measures[["k", "rate", "peak"]].rename(realisation="run")

    def restoring(name: str) -> xr.DataArray:
        return alpha(replace(model, **{name: getattr(printed, name)})).k

    return over("reading", readings, lambda name: alpha(readings[name])).assign(
        diverges=diverges(with_printed_signs(printed), seed),
        figure_2=batch(printed, fig2.PATTERNS, REALISATIONS, seed).rate,
        figure_3a=batch(printed, strengths, REALISATIONS, seed).rate,
        figure_3c=batch(printed, inputs, REALISATIONS, seed).rate,
        figure_4=batch(fig4.driven(printed), omegas, REALISATIONS, seed).rate,
        figure_6=simulate(fig6.heterogeneous(printed), seed).final_rate,
        restored_k=over("restored", CALIBRATED, restoring),
    )


def other_readings(printed: Columns) -> dict[str, Columns]:
    """The printed numbers with other units, with kernels that peak at g V, or with two slips."""
    taus = [f"tau_{number}_{kind}" for number in (1, 2) for kind in ("RS", "FS")]
    longer = {name: UNITS_PER_MS * getattr(printed, name) for name in taus}
    into_RS = kernel_peak(printed.tau_1_RS, printed.tau_2_RS)
    into_FS = kernel_peak(printed.tau_1_FS, printed.tau_2_FS)
    peaks = {"g_stim": into_RS, "g_RR": into_RS, "g_FR": into_RS, "g_RF": into_FS}
    normalised = {name: getattr(printed, name) / peak for name, peak in peaks.items()}
    denser = replace(printed, pulse_interval=printed.pulse_interval / UNITS_PER_MS)
    return {
        "time constants in ms": replace(printed, dt=printed.dt / 4, **longer),
        "a step of 0.01 units": denser,
        "input pulses normalised to their peak": replace(printed, g_stim=normalised["g_stim"]),
        "all currents normalised to their peak": replace(printed, dt=printed.dt / 4, **normalised),
        TWO_SLIPS: replace(denser, r_RS=printed.r_RS / 10),
    }


def kernel_peak(tau_1: Quantity, tau_2: Quantity) -> float:
    """The maximum of exp(-t/tau_1) - exp(-t/tau_2)."""
    ratio = float(tau_2 / tau_1)
    return (1 - ratio) * ratio ** (ratio / (1 - ratio))


def with_printed_signs(model: Columns) -> Columns:
    class PrintedSigns(type(model)):  # type: ignore[misc]
        equations = model.equations.replace("(b - a*x)*x**2", "a*x**3 - b*x**2")

    return replace(recast(model, PrintedSigns), duration=1 * ms)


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
                "Share of runs that diverge within 1 ms",
                data.diverges,
                exactly(0),
                published="bounded spikes",
            )
        ],
        no_control="It runs one printed equation, from which there is nothing to take away.",
        note="The signs of the x³ and x² terms are swapped. Every other run uses Hindmarsh and "
        "Rose's.",
        cause="contradiction",
    )
    firing = [
        check(
            f"Highest RS firing rate at the settings of Figure {n}",
            data[f"figure_{n}"].max(),
            above(SILENT_BELOW),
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
            check("Synchrony k of Figure 2a with only s as printed", s),
            check("Synchrony k of Figure 2a with only r_RS as printed", r_RS),
            check("Synchrony k of Figure 2a with only the input rate as printed", rate),
        ],
        no_control="It asks whether the columns fire at all, and names no mechanism.",
        note="With the time constants in the paper's unit of 0.2 ms and a pulse interval of 0.01 "
        "ms, the mean input current is 0.16, while a cell needs about 0.7 to leave rest. "
        "Beyond these settings, strong input and coupling together can ignite a column. Other "
        "readings of the units make the cells fire, but give no alpha rhythm (L28, L29, L31, "
        "L32).",
        cause="does not follow",
    )
    for id, name in zip(("L28", "L29", "L31", "L32", "L33"), data.reading.values, strict=True):
        own, has_slips = data.sel(reading=name), bool(name == TWO_SLIPS)
        yield Claim(
            id,
            f"Extension: with the printed parameters but {name}, Figure 2a has an alpha rhythm.",
            [
                check("Firing rate of the RS cells", own.rate, unit="Hz"),
                check("Synchrony k", own.k),
                in_hertz(
                    "Peak frequency of the LFP",
                    own.peak.where(own.rate > SILENT_BELOW),
                    between(8, 13),
                    own.k,
                    summary=np.median,
                ),
            ],
            extension=True,
            calibrated=has_slips,
            no_control="It tries another reading of the paper, and names no mechanism.",
            cause=None if has_slips else "does not follow",
            note="This reading was suggested by two of the fits. It reproduces fewer of the other "
            "claims than the default does."
            if has_slips
            else "Read this way the columns fire, but far too fast for an alpha rhythm.",
        )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)

if __name__ == "__main__":
    SCRIPT.run()
