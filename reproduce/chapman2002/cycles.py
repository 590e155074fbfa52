"""The runs and measures of the limit cycles (Figures 8 to 10)."""

from contextlib import suppress
from typing import Any

import numpy as np
import xarray as xr
from brian2 import second

from cortisync import analysis
from cortisync.models import DivergenceError
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002.protocol import STEP, field, sampled, two_sites
from cortisync.reproduce.chapman2002.targets import CYCLE_SWING
from cortisync.reproduce.harness import over

SITE_LEVELS = range(50, 120, 10)  # Of Q_ns at the sites, from the 50 of Figure 8's caption.
ROUNDING = 1e-9  # vu. A smaller swing has no frequency and no phase.

FITTED_M = "M_ee and M_ei were chosen so that these cycles exist. No frequency was fitted."


def steady(lattice: PhysiologicalLattice, **changes: Any) -> PhysiologicalLattice:
    """A run with constant input and no noise, in which only the left site is recorded."""
    quiet = {"noise": 0, "record": ("Ve",), "record_cells": two_sites(lattice)[:1]}
    return sampled(lattice, **{"every": STEP} | quiet | changes)


def last_second(model: PhysiologicalLattice, seed: int) -> xr.DataArray:
    """The recorded nodes' potentials once a limit cycle has had time to settle."""
    return field(model, seed, model.duration - 1 * second)


def left_site(model: PhysiologicalLattice, seed: int) -> xr.DataArray:
    return last_second(model, seed).sel(cell=model.sites[0], drop=True)


def site_levels(lattice: PhysiologicalLattice, seed: int) -> xr.Dataset:
    """The left site at each of the `SITE_LEVELS`, with NaN where the run diverges.

    `lowest` is the first level that gives a cycle, or the first of all if none does.
    """

    def at(level: float) -> xr.Dataset:
        with suppress(DivergenceError):
            trace = left_site(steady(lattice, Q_ns_sites=level), seed)
            return xr.Dataset({"site_swing": swing(trace), "site_frequency": frequency(trace)})
        return xr.Dataset({"site_swing": np.nan, "site_frequency": np.nan})

    levels = over("level", SITE_LEVELS, at)
    return levels.assign(lowest=SITE_LEVELS[(levels.site_swing > CYCLE_SWING).values.argmax()])


def swing(trace: xr.DataArray) -> xr.DataArray:
    """The amplitude from peak to peak."""
    return trace.max("time", skipna=False) - trace.min("time", skipna=False)


def persistence(trace: xr.DataArray) -> xr.DataArray:
    """The swing of the second half of a trace over that of the first: 1 on a limit cycle."""
    half = trace.sizes["time"] // 2
    earlier, later = (swing(trace.isel(time=part)) for part in (slice(half), slice(half, None)))
    return later / earlier.where(earlier > ROUNDING)


def frequency(trace: xr.DataArray) -> xr.DataArray:
    """The dominant frequency, to 0.1 Hz."""
    spectrum = analysis.periodogram(trace, pad_to=10 * second)
    return analysis.dominant_frequency(spectrum).where(swing(trace) > ROUNDING)
