"""The conditions, the recording sites, and the runs of five networks."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Clock, Network, NeuronGroup, Quantity, Synapses, mm, ms

from cortisync import analysis
from cortisync.models import simulate
from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import over, recast, seeds
from cortisync.reproduce.wilson1991.measures import summary

Run = Callable[[Sheet, int], xr.Dataset]

NETWORKS = 5

#: Section 4 calls fibres long-range if they reach beyond this.
LOCAL = 1 * mm
SITES = [2, 8] * mm
RADII = [0.6, 1.3, 2.1, 2.9] * mm  # The smallest holds just the nine cells of a site.


class PyramidalOnly(Sheet):
    """Leaves the interneurons out of the recording. They fire most spikes, and none is measured."""

    populations = ("cells",)

    def cell_labels(self) -> dict[str, Any]:
        count = self.columns * self.rows
        return {name: labels[:count] for name, labels in super().cell_labels().items()}


class Electrodes(PyramidalOnly):
    """Adds an electrode for each site and radius, whose `field` can be recorded."""

    def assemble(self, rng: np.random.Generator) -> Network:
        network = super().assemble(rng)
        x, y = self.positions().T
        midline = self.extent[1] / 2
        hears = [(x - at) ** 2 + (y - midline) ** 2 <= r**2 for at, r in product(SITES, RADII)]
        clock = Clock(1 * ms, name="electrode_clock")
        electrodes = NeuronGroup(len(hears), "field : amp", clock=clock, name="electrode")
        pickup = Synapses(
            network["cells"],
            electrodes,
            "field_post = I_field_pre : amp (summed)",
            namespace=self.namespace(),
            name="pickup",
        )
        electrode, cell = np.nonzero(hears)
        pickup.connect(i=cell, j=electrode)
        network.add(electrodes, pickup)
        return network


def with_spikes(sheet: Sheet) -> Sheet:
    """`sheet`, whatever its class, set to record the spikes of its pyramidal cells."""
    return _recording(sheet, PyramidalOnly, ("spikes",), None)


def with_electrodes(sheet: Sheet) -> Sheet:
    """The same, and the field every millisecond."""
    return _recording(sheet, Electrodes, ("spikes", "field"), 1 * ms)


def _recording(sheet: Sheet, mixin: type, record: tuple[str, ...], every: Quantity | None) -> Sheet:
    cls = type(type(sheet).__name__, (mixin, type(sheet)), {})
    return recast(sheet, cls, record=record, record_every=every, record_cells=None, record_final=())


def cut(sheet: Sheet) -> Sheet:
    """The paper's lesion (Figure 3A): no fibre between pyramidal cells is longer than 1 mm."""
    return replace(sheet, horizontal_radius=LOCAL)


def stronger(sheet: Sheet, factor: float = 1.5) -> Sheet:
    """The horizontal fibres at a multiple of their strength, by default that of Figure 3B."""
    return replace(sheet, horizontal_strength=factor * sheet.horizontal_strength)


def fewer_trials(sheet: Sheet, share: float) -> Sheet:
    """A shorter experiment, for effects that are large against the scatter between trials."""
    return replace(sheet, trials=max(round(share * sheet.trials), min(sheet.trials, 2)))


def slower(sheet: Sheet) -> Sheet:
    """The horizontal fibres at half their velocity: 0.43 m/s in place of 0.85 (section 4)."""
    return replace(sheet, horizontal_velocity=0.43 / 0.85 * sheet.horizontal_velocity)


def path_delay(sheet: Sheet) -> float:
    """Milliseconds that the horizontal fibres take from site to site."""
    return float(np.ptp(SITES) / sheet.horizontal_velocity / ms)


def distance_to(recording: xr.Dataset, site: Quantity) -> xr.DataArray:
    """Metres from each pyramidal cell to the place `site` along the sheet's midline."""
    length, width = float(recording.x.max()), float(recording.y.max())
    if not 0 <= float(site) <= length + 1e-9:
        raise ValueError(
            f"The site at {site} lies off the sheet, which is {length * 1e3:g} mm long."
        )
    pyramidal = recording.cell[recording.population == "P"]
    return np.hypot(pyramidal.x - float(site), pyramidal.y - width / 2).round(9)


def site_cells(recording: xr.Dataset, site: Quantity) -> np.ndarray:
    """The nine pyramidal cells nearest to a site (caption of Figure 2)."""
    distance = distance_to(recording, site)
    return distance.cell.values[np.argsort(distance.values, kind="stable")[:9]]


def site_activity(recording: xr.Dataset, sites: Quantity = SITES) -> xr.DataArray:
    """Multi-unit activity: spikes per 1 ms bin, over (site, trial, time). Sites count from 1."""
    cells = {number: site_cells(recording, site) for number, site in enumerate(sites, start=1)}
    return over(
        "site", cells, lambda n: analysis.multiunit_activity(recording, 1 * ms, cells=cells[n])
    )


def run_sites(sheet: Sheet, seed: int, sites: Quantity = SITES) -> xr.DataArray:
    """The `site_activity` of one network."""
    return site_activity(simulate(with_spikes(sheet), seed), sites)


def summarised(sheet: Sheet, seed: int) -> xr.Dataset:
    return summary(run_sites(sheet, seed))


def over_networks(sheet: Sheet, seed: int, run: Run = summarised) -> xr.Dataset:
    """What `run` gives for each of several random networks. Every condition gets the same ones."""
    own = dict(enumerate(seeds(seed, NETWORKS), start=1))
    return over("network", own, lambda network: run(sheet, own[network]))


def over_conditions(sheets: Mapping[str, Sheet], seed: int, run: Run = summarised) -> xr.Dataset:
    return over("condition", sheets, lambda name: over_networks(sheets[name], seed, run))
