"""The runs behind the figures, and the checks that several claims share."""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Quantity
from numpy.typing import ArrayLike
from scipy import stats

from cortisync.models import simulate
from cortisync.models.mougeot import Hemispheres, Population
from cortisync.reproduce.harness import Check, above, check, exactly, near, seeds
from cortisync.reproduce.mougeot import measures
from cortisync.reproduce.mougeot.measures import MAX_LAG, STRONG, Trains

PAIR = Hemispheres(networks=10)
POPULATION = Population()

CALIBRATION = "The callosal weight, the stimulus period and its on-time were chosen on M1 to M3."
#: "None" of a quantity on the scale of a correlation coefficient.
ABSENT = near(0, scale=1)

Band = tuple[float, float]


def run_pairs(seed: int, **changes: Any) -> Trains:
    return Trains(simulate(replace(PAIR, **changes), seed))


def pairs(seed: int, max_lag: Quantity = MAX_LAG, **changes: Any) -> xr.Dataset:
    """The synchrony of ten independent pairs, along `network`."""
    return measures.synchrony(run_pairs(seed, **changes), max_lag).squeeze(["left", "right"])


def pairs_with_control(seed: int, max_lag: Quantity = MAX_LAG, **changes: Any) -> xr.Dataset:
    """`pairs`, and as `cut_cch` their correlograms without the callosum."""
    cut = pairs(seed, max_lag, **changes, callosal_weight=0)
    return pairs(seed, max_lag, **changes).assign(cut_cch=cut.cch)


def populations(seed: int, count: int, **changes: Any) -> xr.Dataset:
    """The synchrony of all left-right pairs of `count` networks, without their correlograms."""
    model = replace(POPULATION, **changes)
    runs = (Trains(simulate(model, each)) for each in seeds(seed, count))
    return xr.concat([measures.synchrony(run).drop_dims("lag") for run in runs], "network")


def in_ms(time: xr.DataArray) -> xr.DataArray:
    return (1000 * time).round(9)


def mode(values: ArrayLike) -> float:
    return float(stats.mode(np.ravel(values)).mode)


def share(of_pairs: xr.DataArray) -> xr.DataArray:
    """In each network, the share of the pairs for which something holds."""
    return of_pairs.mean(["left", "right"])


def tends_to_synchrony(pairs: xr.Dataset) -> xr.DataArray:
    """Like `is_synchronous`, but the peak may lie one step from zero."""
    return (abs(in_ms(pairs.d0)) <= 1) & (pairs.peak > STRONG) & (pairs.rho > STRONG)


def synchronous(pairs: xr.Dataset, *, peak: Band, rho: Band) -> list[Check]:
    """The paper's two conditions for synchrony, and the control. The arguments are bands."""
    return [
        check("Largest |d0|", abs(in_ms(pairs.d0)), exactly(0), band=0, unit="ms", summary=np.max),
        check("Peak", pairs.peak, above(STRONG), band=peak),
        check("Steady correlation ρ", pairs.rho, above(STRONG), band=rho, published="synchronous"),
    ]
