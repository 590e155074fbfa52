"""The runs: a field driven by noise (Figures 1 to 7), and limit cycles. Nodes count from 0."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np
import xarray as xr
from brian2 import Quantity, ms, second

from cortisync import analysis
from cortisync.models import DivergenceError, simulate
from cortisync.models.chapman2002 import Lattice, PhysiologicalLattice
from cortisync.reproduce.chapman2002 import measures
from cortisync.reproduce.chapman2002.measures import CYCLE_SWING, NEAR, STEP, frequency, swing
from cortisync.reproduce.harness import over, seeds

AnyLattice = TypeVar("AnyLattice", bound=Lattice)
#: `simulate`, or what a control puts in its place.
Simulator = Callable[[Lattice, int], xr.Dataset]


def sampled(lattice: AnyLattice, every: Quantity = 1 * ms, **changes: Any) -> AnyLattice:
    """The lattice with all its nodes recorded, unless the `changes` choose some.

    The field has no power near 500 Hz, so a sample every 1 ms gives the same modes and spectra.
    """
    recording: dict[str, Any] = {"record_every": max(every, lattice.dt), "record_cells": None}
    return replace(lattice, **recording | changes)


def two_sites(lattice: Lattice) -> tuple[int, int]:
    """The left and the right driving site."""
    if len(lattice.sites) < 2:
        raise ValueError("This figure needs two driving sites.")
    return lattice.sites[0], lattice.sites[-1]


def reference_node(lattice: Lattice) -> int:
    """The cross of Figures 1 and 2, two rows below the middle of the sites."""
    if not lattice.sites:
        raise ValueError("This figure needs a driving site.")
    row, column = np.mean(np.divmod(lattice.sites, lattice.shape[1]), axis=1).astype(int)
    return int((row + 2) % lattice.shape[0] * lattice.shape[1] + column)


def site_distance(lattice: Lattice) -> xr.DataArray:
    """A map of the distance to the nearest driving site, in cells. The sites are its zeros."""
    distance = lattice.distances()[list(lattice.sites)].min(axis=0).reshape(lattice.shape)
    rows, columns = map(np.arange, lattice.shape)
    return xr.DataArray(distance, {"row": rows, "column": columns})


def near_field(
    lattice: Lattice, seed: int, runs: int, simulate: Simulator = simulate
) -> xr.Dataset:
    """The correlations and lags of Figures 1 and 2 near the sites, in a number of further runs."""
    reference, distance = reference_node(lattice), site_distance(lattice).values
    near = np.flatnonzero((distance > 0) & (distance <= NEAR))
    model = sampled(lattice, STEP, record_cells=np.union1d(near, reference).tolist())

    def summary(seed: int) -> xr.Dataset:
        field = measures.settled_field(simulate(model, seed))
        peak = analysis.correlation_map(field, reference, max_lag=100 * STEP).sel(cell=near)
        return xr.Dataset(
            {
                "near_median": float(peak.height.median(skipna=False)),
                "near_lowest": float(peak.height.min(skipna=False)),
                "near_lag_steps": float(abs(peak.position).median(skipna=False) / float(STEP)),
            }
        )

    return over("seed", seeds(seed, runs), summary)


def separated(lattice: AnyLattice, between: int) -> AnyLattice:
    """The lattice of Figures 5 and 6: twice as wide, with `between` nodes between its sites."""
    rows, half = lattice.shape
    middle, offset = rows // 2 * 2 * half + half, (between + 1) // 2
    if 2 * offset > half:
        raise ValueError(f"The lattice is too narrow to have {between} nodes between its sites.")
    sites = (middle - offset, middle + offset)
    return sampled(lattice, shape=(rows, 2 * half), sites=sites, duration=1.5 * second)


SITE_LEVELS = range(50, 120, 10)  # Of Q_ns at the sites, from the 50 of Figure 8's caption.


def steady(lattice: PhysiologicalLattice, **changes: Any) -> PhysiologicalLattice:
    """A run with constant input and no noise, in which only the left site is recorded."""
    quiet = {"noise": 0, "record": ("Ve",), "record_cells": two_sites(lattice)[:1]}
    return sampled(lattice, **{"every": STEP} | quiet | changes)


def quiet(lattice: PhysiologicalLattice) -> PhysiologicalLattice:
    """The run of Figure 10 without its noise."""
    return steady(lattice, Q_ns=40, Q_s=0.6)


def left_site(model: PhysiologicalLattice, seed: int) -> xr.DataArray:
    """The left site's potential in the last second of a run."""
    return measures.last_second(simulate(model, seed)).sel(cell=model.sites[0], drop=True)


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


def copies(lattice: PhysiologicalLattice, seed: int) -> np.ndarray:
    """How many nodes each node stands for.

    If a short run shows the field to be symmetric about the sites' row, one half of it gives the
    same component at half the cost.
    """
    if not lattice.sites:
        raise ValueError("This figure needs a driving site.")
    trace = simulate(sampled(lattice, duration=100 * ms), seed)[lattice.record[0]]
    rows, columns = lattice.shape
    nodes = np.arange(lattice.size)
    mirrored_row = (2 * (lattice.sites[0] // columns) - nodes // columns) % rows
    image = mirrored_row * columns + nodes % columns
    if np.abs(trace.values - trace.values[:, image]).max() > 1e-12:
        image = nodes
    return np.bincount(np.minimum(nodes, image), minlength=lattice.size)


def sections(lattice: Lattice) -> dict[str, np.ndarray]:
    """Masks of all nodes, of the 3 × 3 around the left site, and of those half the torus below."""
    near = lattice.sites[0]
    far = (near + lattice.shape[0] // 2 * lattice.shape[1]) % lattice.size
    around = lattice.distances() < 1.5
    return {
        "whole": np.full(lattice.size, True),
        "near section": around[near],
        "far section": around[far],
    }
