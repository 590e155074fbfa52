"""The figures and claims of Li, Qi, Hu & Wang (2005)."""

import numpy as np
import xarray as xr
from brian2 import Hz

from cortisync.analysis import crop, zero_lag_synchrony
from cortisync.models import li2005
from cortisync.reproduce.harness import Choice, Paper, Reading, Target, recorded_value
from cortisync.reproduce.li2005.guide import GUIDES
from cortisync.reproduce.li2005.measures import SEGMENT, rhythm


def measure(recording: xr.Dataset) -> dict[str, xr.DataArray]:
    """The mean frequency, k and RS rate of the columns, and the synchrony ik between them.

    The frequency needs a rhythm and 1 s after the transient, and ik two columns. A measure is NaN
    where it is undefined, or where what it needs was not recorded.
    """
    transient = float(recorded_value(recording, li2005.Columns, "transient"))
    values = dict.fromkeys(("frequency", "k", "rate", "ik"), np.nan)
    for name in ("k", "rate"):
        if f"final_{name}" in recording:
            values[name] = float(recording[f"final_{name}"].values.mean())
    if "field" in recording and np.isfinite(values["k"] + values["rate"]):
        field = crop(recording.field, (transient, recording.duration))
        if recording.sizes["column"] > 1:
            values["ik"] = float(zero_lag_synchrony(field))
        if recording.duration - transient > SEGMENT - 1e-9:
            values["frequency"] = float(rhythm(recording, transient).f.mean())
    units = {"frequency": "Hz", "rate": "Hz"}
    return {
        name: xr.DataArray(value, attrs={"units": units.get(name, "1")})
        for name, value in values.items()
    }


#: Each range lies a little inside its claim's criterion, so that a fit holds on other seeds too.
#: L23 has nearly the column of Figure 2a. L8 has that of Figure 2b, and L17 and L20 nearly so. L24
#: has the columns of Figure 5 as its odd ones, and L25 is ik as an amplitude.
TARGETS = (
    Target("alpha_frequency", (9 * Hz, 12 * Hz), claims=("L3", "L23")),
    Target("alpha_k", (0.15, None), claims=("L3",)),
    Target("beta_frequency", (16 * Hz, 28 * Hz), claims=("L4", "L8", "L17", "L20")),
    Target("ik", (0.65, 0.75), claims=("L21", "L24", "L25")),
)

_OWN = li2005.Columns()
_GAIN = float(li2005.PrintedColumns().pulse_interval / _OWN.pulse_interval)

PAPER = Paper(
    name="li2005",
    authors="Li, Qi, Hu & Wang",
    topic="Hindmarsh-Rose columns",
    citation="Li S, Qi X, Hu H, Wang Y (2005). Synchronized oscillation in a modular neural "
    "network composed of columns. doi:10.1360/03yc0240.",
    models=(li2005.Columns, li2005.PrintedColumns),
    measure=measure,
    guides=GUIDES,
    caveat=f"Calibrated, since the printed values give no alpha rhythm: s = {_OWN.s:g} (printed "
    f"2), r_RS = {_OWN.r_RS:g} (printed 0.015), {_GAIN:.2g} times the printed input, and "
    f"{_OWN.iRR_sources * _OWN.iRR_contacts} of 12 possible synapses from one column to another.",
    findings=(
        "The model as printed diverges, and with its signs corrected it has no alpha rhythm under "
        "any of five readings of its units (L26 to L29, L31, L32).",
        "Three values were therefore fitted to the alpha and beta rhythms and to the synchrony of "
        "coupled columns, so those results are no evidence.",
        "The fitted model has the paper's map of synchrony and its hyperactive corner (L10, L13), "
        "but not its immediate and selective synchronisation (L22, L24). Its 40 Hz (L6) needs the "
        "stronger inhibition of a rival fit, gamma.toml.",
        "Cells without synapses lock to a periodic input as well as a column does (L19).",
    ),
    targets=TARGETS,
    readings=(
        Reading(
            "Eq. 1 has + ax³ − bx², which diverges.",
            "− ax³ + bx², as in Hindmarsh and Rose's model.",
            "corrected",
        ),
        Reading(
            "A cell receives at most one input pulse per step.",
            "A Poisson train of the same mean, so that the input does not depend on the step.",
            "assumed",
        ),
        Reading("No integration method is named.", "Fourth-order Runge-Kutta.", "assumed"),
        Reading(
            "No initial state is given.",
            "Rest, but in Figures 5 and 6 each column starts with a random z from 0 to 1.5.",
            "assumed",
        ),
        Reading("Each RS cell is “connected to” 6 others.", "It projects to 6.", "assumed"),
        Reading("The period T of eq. 4 is “equivalent to 1”.", "It is one second.", "corrected"),
        Choice(
            "The current step of Figure 1a is 0.23, at which the RS cell never fires.",
            "It is raised by the same factor as the input.",
            claims=("L1",),
        ),
        Choice("The current of Figure 1b is “brief”.", "1 ms, which gives one spike.", ("L2",)),
        Choice(
            "Figure 2c has prolonged bursts.",
            "Of the six fits, the default is the closest to the printed values that has them.",
            claims=("L5",),
        ),
        Reading("Section 2.3 has E_stim + A_stim = 0.04.", "0.025 + 0.01 = 0.035.", "corrected"),
        Reading(
            "The spectrum is the Fourier transform of the autocorrelation.",
            "Welch's estimate with 1 s segments. The frequency is its peak from 2 to 100 Hz.",
            "assumed",
        ),
        Reading(
            "“Hyperactive noise” has no definition.",
            "The local field potential (LFP) stays above −1 for over 300 ms. A column whose RS "
            "cells fire below 5 Hz is silent.",
            "assumed",
        ),
    ),
)
