"""The measures that stand in for the paper's eye.

The paper shows correlograms and defines no statistics, so these measures and limits are ours.
"""

from collections.abc import Sequence

import numpy as np
import scipy
import xarray as xr
from brian2 import Hz, Quantity, ms, second

from cortisync import analysis

GAMMA = (30 * Hz, 60 * Hz)
SEARCHED = (15 * Hz, 150 * Hz)
HALF_BAND = 10  # Hz
ONSET = 125 * ms
FILTER_EDGE = 20  # The last milliseconds of a trial, which a filter distorts.
MAX_LAG, CENTRAL = 60 * ms, 15 * ms

#: Milliseconds. Section 4 sets zero phase against the time that its fibres, at 0.85 m/s, take over
#: the 6 mm between the sites. So a lag counts as zero when it is nearer to zero than to that time.
ZERO_LAG = 6 / 0.85 / 2
#: Limits on |rho| for sites that are coherent and for sites that are not.
COHERENT, INCOHERENT = 0.3, 0.2
#: A rhythm is strong when its correlogram swings by more than the chance level (`modulation`).
STRONG = 1.0
#: A ratio below this counts as a reduction.
WEAKER = 0.9
#: A phase is instantaneous, and not only an average, if at least this share of trials is steady.
STEADY = 0.5
#: Milliseconds. The lag under strong coupling, from Wilson & Bower (1990), section 3.3.2.
SHIFT = 8

OWN_LAG = "Each network has a lag of its own, of either sign, so absolute lags are averaged."


def late(activity: xr.DataArray) -> xr.DataArray:
    """What is left of each trial after the onset."""
    return analysis.crop(activity, (ONSET, activity.sizes["time"] * ms))


def correlogram(first: xr.DataArray, second: xr.DataArray) -> xr.DataArray:
    """The mean of first(t) second(t + lag) over time and trials, smoothed over 2 ms."""
    each_trial = analysis.correlogram(first, second, MAX_LAG, normalisation="mean")
    return analysis.smooth(each_trial.mean("trial", keep_attrs=True), 2 * ms)


def modulation(first: xr.DataArray, second: xr.DataArray) -> xr.DataArray:
    """M: how far the correlogram swings at lags of 14 to 45 ms, over its chance level.

    It leaves out the onset, and the lags at which the refractory period alone makes a trough.
    """
    first, second = late(first), late(second)
    flank = correlogram(first, second).sel(lag=slice(0.0135, 0.0455))
    chance = first.mean(["trial", "time"]) * second.mean(["trial", "time"])
    return (flank.max("lag") - flank.min("lag")) / chance.where(chance > 0)


def rhythm(activity: xr.DataArray) -> xr.Dataset:
    """The `rate` per cell, and the `frequency` and `gamma_share` of the sites' mean spectrum."""
    power = analysis.periodogram(activity, pad_to=_padded(activity)).mean(["site", "trial"])
    return xr.Dataset(
        {
            "rate": (activity.mean() / 9 / float(ms)).assign_attrs(units="Hz"),
            "frequency": analysis.dominant_frequency(analysis.smooth(power, 2 * Hz), SEARCHED),
            "gamma_share": analysis.band_share(power, GAMMA, SEARCHED),
        }
    )


def around(frequency: xr.DataArray) -> tuple[float, float]:
    """The band of a rhythm, in hertz. In a fixed band, slowing would read as lost coherence."""
    centre = float(frequency.fillna(float(GAMMA[0])))  # A silent sheet has no frequency.
    return centre - HALF_BAND, centre + HALF_BAND


def synchrony(
    first: xr.DataArray, second: xr.DataArray, frequency: xr.DataArray | None = None
) -> xr.Dataset:
    """The `cross` correlogram of two sites, the `offset` of its central peak, and their coherence.

    With rho the complex coherence `around` the rhythm's `frequency`, or else in 30 to 60 Hz,
    `coherence` is |rho| and `in_phase` its real part.
    """
    cross = correlogram(first, second)
    band = GAMMA if frequency is None else around(frequency)
    rho = analysis.band_coherence(first, second, band, pad_to=_padded(first))
    lag = analysis.correlogram_peak(cross, within=CENTRAL).position
    found = {"cross": cross, "offset": lag, "coherence": abs(rho), "in_phase": rho.real}
    return xr.Dataset(found)


def late_synchrony(activity: xr.DataArray, frequency: xr.DataArray) -> xr.Dataset:
    """The `synchrony` of sites 1 and 2 after the onset."""
    first, second = pair(late(activity))
    return synchrony(first, second, frequency)


def single_trial_lags(first: xr.DataArray, second: xr.DataArray) -> xr.DataArray:
    """The offset of the central peak in each trial's own correlogram, after the onset."""
    first, second = late(first), late(second)
    each_trial = analysis.correlogram(first, second, MAX_LAG)
    return analysis.correlogram_peak(analysis.smooth(each_trial, 2 * ms), within=CENTRAL).position


def phase_stability(
    first: xr.DataArray, second: xr.DataArray, frequency: xr.DataArray
) -> xr.Dataset:
    """How far the momentary lag of two signals strays from their lag over all trials.

    Phases are those of the analytic signal around `frequency`, after the onset. A trial is steady
    if its lag stays within `ZERO_LAG` of the `pooled_lag` for nine tenths of the time. `within_sd`
    is the circular SD of the lag in a trial, and `between_sd` that of the trials' mean lags.
    """
    names = ("steady_share", "pooled_lag", "within_sd", "between_sd")
    hertz = float(frequency)
    if not np.isfinite(hertz):
        return xr.Dataset(dict.fromkeys(names, np.nan))
    band = scipy.signal.butter(2, around(frequency), "bandpass", fs=1000, output="sos")
    signals = np.array([each.transpose("trial", "time") for each in (first, second)], float)
    phases = np.angle(scipy.signal.hilbert(scipy.signal.sosfiltfilt(band, signals)))
    difference = (phases[0] - phases[1])[:, round(ONSET / ms) : -FILTER_EDGE]
    pooled = np.angle(np.exp(1j * difference).mean())
    in_ms = 1000 / (2 * np.pi * hertz)
    is_near = abs(np.angle(np.exp(1j * (difference - pooled)))) * in_ms < ZERO_LAG
    values = (
        np.mean(is_near.mean(axis=1) >= 0.9),
        pooled * in_ms / 1000,
        scipy.stats.circstd(difference, axis=1).mean() * in_ms / 1000,
        scipy.stats.circstd(scipy.stats.circmean(difference, axis=1)) * in_ms / 1000,
    )
    units = ("1", "s", "s", "s")
    return xr.Dataset(
        {n: ((), value, {"units": u}) for n, value, u in zip(names, values, units, strict=True)}
    )


def pair(activity: xr.DataArray, sites: Sequence[int] = (1, 2)) -> list[xr.DataArray]:
    return [activity.sel(site=site, drop=True) for site in sites]


def summary(activity: xr.DataArray) -> xr.Dataset:
    """`rhythm`, `synchrony` and `modulation` of sites 1 and 2, which most claims use."""
    sites = pair(activity)
    own = modulation(activity, activity).mean("site", skipna=False)
    found = rhythm(activity)
    together = synchrony(sites[0], sites[1], found.frequency)
    return found.assign(together).assign(M=own, M_cross=modulation(*sites))


def size_in_ms(lag: xr.DataArray) -> xr.DataArray:
    """Each network has a preferred lag of either sign, so only the sizes may be averaged."""
    return abs(lag) * 1000


def is_coherent(coherence: xr.DataArray) -> bool:
    return bool(coherence.mean(skipna=False) > COHERENT)


def is_rhythmic(M: xr.DataArray) -> bool:
    return bool(M.mean(skipna=False) > STRONG)


def _padded(activity: xr.DataArray) -> Quantity:
    """Whole seconds, so that spectra have a step of 1 Hz or finer."""
    return np.ceil(activity.sizes["time"] / 1000) * second
