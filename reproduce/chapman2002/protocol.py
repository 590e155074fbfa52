"""The runs and measures that several figures share. Nodes are numbered from 0."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Quantity, ms, second

from cortisync import analysis
from cortisync.models import simulate
from cortisync.models.chapman2002 import Lattice, PhysiologicalLattice

STEP = 0.1 * ms
SETTLING = 0.5 * second
LEFT, RIGHT = 207, 213  # The driving sites, which the paper calls 208 and 214.
REFERENCE = 250  # The node marked with a cross in Figures 1 and 2.

# The field has no power near 500 Hz, so a sample every 1 ms gives the same modes and spectra.
STANDARD = PhysiologicalLattice(record_every=1 * ms)
EVERY_STEP = replace(STANDARD, record_every=STEP)

FITTED_M = "M_ee and M_ei were chosen so that these cycles exist. No frequency was fitted."


def field(model: Lattice, seed: int, start: Quantity = SETTLING) -> xr.DataArray:
    """The recorded variable over time and nodes, from `start` to the end of the run."""
    (variable,) = model.record
    return analysis.crop(simulate(model, seed)[variable], (start, model.duration))


def as_map(values: xr.DataArray) -> xr.DataArray:
    """Values over `cell` laid out by `row` and `column`, with NaN for a node that was left out."""
    return values.drop_vars("population").set_index(cell=["row", "column"]).unstack("cell")


def correlation_maps(model: Lattice, seed: int) -> xr.Dataset:
    """Each node's largest correlation with the reference node within ±100 steps, and its lag."""
    peak = analysis.correlation_map(field(model, seed), REFERENCE, max_lag=100 * STEP)
    return xr.Dataset({"correlation": as_map(peak.height), "lag": as_map(peak.position)})


def near_field(model: Lattice, seed: int) -> xr.Dataset:
    """The same measures, summarised over the undriven nodes within 4 cells of a driving site."""
    distance = model.distances()[list(model.sites)].min(axis=0)
    near = np.flatnonzero((distance > 0) & (distance <= 4))
    trace = field(replace(model, record_cells=near.tolist()), seed)
    peak = analysis.correlation_map(trace, REFERENCE, max_lag=100 * STEP)
    return xr.Dataset(
        {
            "near_median": float(peak.height.median(skipna=False)),
            "near_lowest": float(peak.height.min(skipna=False)),
            "near_lag_steps": float(abs(peak.position).median(skipna=False) / float(STEP)),
        }
    )


def modes_of(trace: xr.DataArray, count: int = 2) -> xr.Dataset:
    """The leading eigenmodes, without the driving sites (section 4.2.1)."""
    return analysis.eigenmodes(trace.isel(cell=trace.population == "undriven"), count)


def cosine(first: xr.DataArray, second: xr.DataArray) -> xr.DataArray:
    """The cosine of the angle between two maps."""
    plane = ("row", "column")
    return (first * second).sum(plane) / np.sqrt((first**2).sum(plane) * (second**2).sum(plane))


def parity(vector: xr.DataArray) -> xr.DataArray:
    """1 for a map that is even about the midline between the sites, and -1 for an odd one."""
    return cosine(vector, vector.isel(column=-vector.column.values).drop_vars("column"))


def separated(between: int, kappa: float = 0.0) -> PhysiologicalLattice:
    """The wide lattice of Figures 5 and 6, with `between` nodes between its driving sites."""
    middle, offset = 10 * 40 + 20, (between + 1) // 2
    sites = (middle - offset, middle + offset)
    return replace(STANDARD, shape=(20, 40), sites=sites, kappa=kappa, duration=1.5 * second)


def two_fields(model: Lattice, seed: int) -> xr.Dataset:
    """The first two modes, and the correlation between the nodes just above the two sites."""
    trace = field(model, seed)
    modes = modes_of(trace)
    left, right = (trace.sel(cell=site - model.shape[1], drop=True) for site in model.sites)
    return xr.Dataset(
        {
            "vector": as_map(modes.vector),
            "share": modes.share,
            "correlation": analysis.pearson_correlation(left, right),
        }
    )


def steady(Q_ns: float, Q_s: float, **changes: Any) -> PhysiologicalLattice:
    """A run with constant input and no noise, in which only the left site is recorded."""
    return replace(EVERY_STEP, Q_ns=Q_ns, Q_s=Q_s, noise=0, record_cells=(LEFT,), **changes)


def last_second(model: Lattice, seed: int) -> xr.DataArray:
    """The left site's potential once a limit cycle has had time to settle."""
    return field(model, seed, model.duration - 1 * second).sel(cell=LEFT, drop=True)


def swing(trace: xr.DataArray) -> xr.DataArray:
    """The amplitude from peak to peak."""
    return trace.max("time") - trace.min("time")


def persistence(trace: xr.DataArray) -> xr.DataArray:
    """The swing of the second half of a trace over that of the first: 1 on a limit cycle."""
    half = trace.sizes["time"] // 2
    return swing(trace.isel(time=slice(half, None))) / swing(trace.isel(time=slice(half)))


def frequency(trace: xr.DataArray) -> xr.DataArray:
    """The dominant frequency, to 0.1 Hz."""
    return analysis.dominant_frequency(analysis.periodogram(trace, pad_to=10 * second))
