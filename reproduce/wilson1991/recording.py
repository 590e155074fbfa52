"""Record from any sheet only what the figures measure."""

from dataclasses import fields
from itertools import product
from typing import Any

import numpy as np
from brian2 import Clock, Network, NeuronGroup, Quantity, Synapses, mm, ms

from cortisync.models.wilson1991 import Sheet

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
    return _recast(sheet, PyramidalOnly, ("spikes",), None)


def with_electrodes(sheet: Sheet) -> Sheet:
    """The same, and the field every millisecond."""
    return _recast(sheet, Electrodes, ("spikes", "field"), 1 * ms)


def _recast(sheet: Sheet, mixin: type, record: tuple[str, ...], every: Quantity | None) -> Sheet:
    values = {field.name: getattr(sheet, field.name) for field in fields(sheet)}
    values |= {"record": record, "record_every": every, "record_cells": None, "record_final": ()}
    return type(type(sheet).__name__, (mixin, type(sheet)), {})(**values)
