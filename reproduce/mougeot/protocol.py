"""The runs that several scripts share."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr
from brian2 import NeuronGroup, Synapses

from cortisync.models import simulate
from cortisync.models.mougeot import Hemispheres
from cortisync.reproduce.harness import recast, seeds
from cortisync.reproduce.mougeot.measures import Trains, pair_synchrony, population_synchrony


def run_pairs(pair: Hemispheres, seed: int, **changes: Any) -> Trains:
    """Ten independent networks in one run, and of each the first cell on either side."""
    return Trains(simulate(replace(pair, networks=10, **changes), seed)).first_pair()


def pairs(pair: Hemispheres, seed: int, **changes: Any) -> xr.Dataset:
    return pair_synchrony(simulate(replace(pair, networks=10, **changes), seed))


def populations(
    population: Hemispheres, seed: int, count: int, shifted: bool = False, **changes: Any
) -> xr.Dataset:
    """The synchrony of all pairs in each of `count` random networks."""
    runs = (simulate(replace(population, **changes), each) for each in seeds(seed, count))
    return xr.concat([population_synchrony(run, shifted) for run in runs], "network")


def side_by_side(pair: Hemispheres, weights: Sequence[float]) -> Hemispheres:
    """A model with an independent network for each of the callosal weights."""

    @dataclass(frozen=True)
    class SideBySide(type(pair)):  # type: ignore[misc]
        def make_callosal(self, rng: np.random.Generator, cells: NeuronGroup) -> Synapses:
            synapses = super().make_callosal(rng, cells)
            onto_one_side = np.repeat(weights, self.layer3_cells * self.callosal_inputs)
            steps = self.steps("window") if self.integration == "mean" else 1
            synapses.w = np.tile(onto_one_side, 2) / self.callosal_inputs / steps
            return synapses

    return recast(pair, SideBySide, networks=len(weights), callosal_weight=weights[-1])
