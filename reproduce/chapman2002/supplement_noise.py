"""Supplement: the phase between the driving sites under noise.

The lag of the right driving site behind the left one in eight runs with the inputs of Figure 10,
while both sites are on their cycles. The first run is black. Within the shaded band the sites count
as locked.
"""

import numpy as np
import scipy
import xarray as xr
from matplotlib.figure import Figure

from cortisync.analysis import hilbert_envelope
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER, fig10
from cortisync.reproduce.chapman2002.measures import CYCLE_SWING, swing
from cortisync.reproduce.chapman2002.protocol import left_site, quiet
from cortisync.reproduce.harness import Script, over, plots, seeds

SITES = ["left", "right"]
RUNS = 8
BAND = (25, 60)  # Hz
INNER = slice(0.7, 4.3)  # s. The filter distorts the ends.
LOCKED = 18  # degrees, or a tenth of the way to antiphase


def experiment(lattice: PhysiologicalLattice, seed: int) -> xr.Dataset:
    Ve = over("seed", seeds(seed, RUNS), lambda s: fig10.noisy_cycle(lattice, s).sel(site=SITES))
    return xr.Dataset({"Ve": Ve, "quiet_swing": swing(left_site(quiet(lattice), seed))})


def on_cycle(data: xr.Dataset) -> xr.DataArray:
    """The runs in which both sites are still on their cycles at the end."""
    ends = data.Ve.sel(site=SITES, time=slice(INNER.stop, None))
    return (swing(ends) > CYCLE_SWING).all("site")


def site_lags(data: xr.Dataset) -> xr.DataArray:
    """The phase, in degrees, between the left site of each run and the right site of each."""
    sites = data.Ve.sel(site=SITES).transpose("site", "seed", "time").values
    sections = scipy.signal.butter(4, BAND, "bandpass", fs=1 / np.diff(data.time)[0], output="sos")
    left, right = scipy.signal.hilbert(scipy.signal.sosfiltfilt(sections, sites))
    lags = np.angle(left[:, None] * right.conj(), deg=True)
    return xr.DataArray(lags, {"time": data.time}, ("left", "right", "time")).sel(time=INNER)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(2.6)
    axes = figure.subplots()
    lags, kept = site_lags(data), on_cycle(data).values
    weaker = hilbert_envelope(data.Ve.sel(site=SITES), band=BAND).min("site")
    for run in reversed(range(len(kept))):
        lag = lags[run, run].where(2 * weaker.isel(seed=run) > CYCLE_SWING)
        color, width = (plots.GREY, 0.5) if run else (plots.INK, 1)
        axes.plot(lag.time, lag.where(abs(lag) < 170), color=color, linewidth=width)
    axes.axhspan(-LOCKED, LOCKED, color=plots.PALE, zorder=0)
    axes.set(xlim=(0.5, 4.5), ylim=(-180, 180), yticks=range(-180, 181, 90))
    axes.set(xlabel="Time (s)", ylabel="Lag of the right site (°)")
    lost = f"{np.sum(~kept)} of {len(kept)}"
    axes.set_title(f"In {lost} runs a site loses its cycle")
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
