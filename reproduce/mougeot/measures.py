"""The paper's measure of synchrony (section 5), and the controls that it needs.

The paper calls two cells synchronous if their correlogram peaks at lag zero, above 2/3. Cells that
merely follow the stimulus on and off pass that height too. So `rho` correlates them only while
the stimulus is steadily on, and synchrony here also needs rho above 2/3.
"""

import copy

import numpy as np
import scipy
import xarray as xr
from brian2 import Quantity, ms
from numpy.typing import ArrayLike

from cortisync import analysis
from cortisync.models import ParameterError
from cortisync.models.mougeot import Hemispheres
from cortisync.reproduce.harness import recorded_value

STRONG = 2 / 3
MAX_LAG = 50 * ms
SETTLING = 100 * ms  # From the onset of the stimulus in layer 2 to the start of its steady part.


class Trains:
    """The states X of a recording's cells: `left` and `right` over (time, network, that side).

    A measure of pairs covers all pairs of one network, so it is over (network, right, left).
    """

    def __init__(self, recording: xr.Dataset) -> None:
        X = analysis.bin_spikes(recording, 1 * ms)
        networks = np.unique(recording.network).size
        sides = X.values.reshape(X.sizes["time"], 2, networks, -1).swapaxes(0, 1)
        self.left, self.right = (
            xr.DataArray(values, {"time": X.time}, ("time", "network", side))
            for values, side in zip(sides, ("left", "right"), strict=True)
        )
        self.period, on_time, latency = (
            recorded_value(recording, Hemispheres, name)
            for name in ("period", "on_time", "latency")
        )
        start, stop = latency.max() + SETTLING, min(latency.min() + on_time, self.period)
        self.steady_window, self.is_steady = (start, stop), bool(stop - start > 9.5 * ms)

    def first_pair(self) -> "Trains":
        """The first cell on either side of each network."""
        pair = copy.copy(self)
        pair.left, pair.right = self.left.isel(left=[0]), self.right.isel(right=[0])
        return pair

    def shifted(self) -> "Trains":
        """These trains, but with each presentation of 3R in the place of the next."""
        other = copy.copy(self)
        other.right = self.right.roll(time=round(float(self.period / ms)))
        return other

    def presentations(self, X: xr.DataArray) -> xr.DataArray:
        return analysis.split(X, self.period, dim="trial")

    def steady(self, X: xr.DataArray) -> xr.DataArray:
        if not self.is_steady:
            raise ParameterError(
                f"The stimulus must stay on for 10 ms beyond its first {SETTLING}."
            )
        return analysis.crop(self.presentations(X), self.steady_window)


def cch(left: xr.DataArray, right: xr.DataArray, max_lag: Quantity = MAX_LAG) -> xr.DataArray:
    """The paper's CCH(3L, 3R), in which a negative lag means that 3L leads."""
    return analysis.correlogram(right, left, max_lag)


def correlation(trains: Trains, max_lag: Quantity = MAX_LAG) -> xr.Dataset:
    """Each pair's `cch`, its `peak` at the lag `d0` with its `width` and `area`, and `oscillation`.

    `oscillation` is the rise from the first trough to the first side peak. Where these are sought
    suits a callosal delay of 9 ms.
    """
    curve = cch(trains.left, trains.right, max_lag)
    peak = analysis.correlogram_peak(curve).rename(position="d0", height="peak")
    trough = curve.sel(lag=slice(0.0045, 0.0155)).min("lag")
    side_peak = curve.sel(lag=slice(0.0145, 0.0305)).max("lag")
    return peak.assign(cch=curve, oscillation=side_peak - trough)


def rho(trains: Trains) -> xr.DataArray:
    """Pearson's r under the steady stimulus, which is NaN if a cell does not change its state."""
    right, left = trains.steady(trains.right), trains.steady(trains.left)
    varies = [X.max(["trial", "time"]) > X.min(["trial", "time"]) for X in (right, left)]
    return analysis.pearson_correlation(right, left).where(varies[0] & varies[1])


def synchrony(trains: Trains, max_lag: Quantity = MAX_LAG) -> xr.Dataset:
    return correlation(trains, max_lag).assign(rho=rho(trains))


def mode(values: ArrayLike) -> float:
    """The commonest of the values that are not NaN."""
    known = np.asarray(values)[np.isfinite(np.asarray(values))]
    return float(scipy.stats.mode(known).mode) if known.size else np.nan


def meets_papers_criterion(pairs: xr.Dataset) -> xr.DataArray:
    return (pairs.d0 == 0) & (pairs.peak > STRONG)


def is_synchronous(pairs: xr.Dataset) -> xr.DataArray:
    return meets_papers_criterion(pairs) & (pairs.rho > STRONG)


def by_presentation(trains: Trains) -> xr.Dataset:
    """`d0`, `peak` and `rho` of each presentation alone, along `trial`."""
    curves = cch(trains.presentations(trains.left), trains.presentations(trains.right), 20 * ms)
    peak = analysis.correlogram_peak(curves).rename(position="d0", height="peak")
    # Under another name the presentations are not joined.
    steady = (trains.steady(X).rename(trial="each") for X in (trains.right, trains.left))
    return peak.assign(rho=analysis.pearson_correlation(*steady).rename(each="trial"))


def burst_period(trains: Trains) -> xr.DataArray:
    """The period of the strongest rhythm in each cell of 3L under the steady stimulus.

    It is NaN for a cell without bursts, whose pauses last under two steps on average.
    """
    steady = trains.steady(trains.left)
    padded = max(4096, steady.sizes["time"]) * ms
    spectrum = analysis.periodogram(steady, pad_to=padded).mean("trial")
    silent_steps, pauses = (
        each.sum(["trial", "time"]) for each in (steady == 0, steady.diff("time") == 1)
    )
    period = 1 / analysis.dominant_frequency(spectrum)
    return period.where(silent_steps >= 2 * pauses).assign_attrs(units="s")


def burst_cv(trains: Trains) -> xr.DataArray:
    """The CV of the intervals between bursts under the steady stimulus, in 3L's first cell."""
    X = trains.steady(trains.left.isel(left=0))
    trial, step, network = np.nonzero(X.diff("time").values == 1)
    onsets = xr.Dataset(
        {
            "spike_time": ("spike", X.time.values[step + 1]),
            "spike_cell": ("spike", network),
            "spike_trial": ("spike", trial),
        },
        {"cell": range(X.sizes["network"]), "trial": range(X.sizes["trial"])},
    )
    return analysis.interval_cv(onsets).drop_vars("cell").rename(cell="network")


def in_ms(time: xr.DataArray) -> xr.DataArray:
    return (1000 * time).round(9)


def share(of_pairs: xr.DataArray) -> xr.DataArray:
    """In each network, the share of the pairs for which something holds."""
    return of_pairs.mean(["left", "right"])


def tends_to_synchrony(pairs: xr.Dataset) -> xr.DataArray:
    """Like `is_synchronous`, but the peak may lie one step from zero."""
    return (abs(in_ms(pairs.d0)) <= 1) & (pairs.peak > STRONG) & (pairs.rho > STRONG)


def pair_synchrony(recording: xr.Dataset, max_lag: Quantity = MAX_LAG) -> xr.Dataset:
    """The `synchrony` of each network's first pair, and as `shifted_...` that of shifted trains."""
    trains = Trains(recording).first_pair()
    own, shifted = (synchrony(each, max_lag) for each in (trains, trains.shifted()))
    return own.assign({f"shifted_{n}": x for n, x in shifted.items()}).squeeze(["left", "right"])


def population_synchrony(recording: xr.Dataset, shifted: bool = False) -> xr.Dataset:
    """The `synchrony` of all pairs with a cell on either side, without their correlograms."""
    trains = Trains(recording)
    return synchrony(trains.shifted() if shifted else trains).drop_dims("lag")
