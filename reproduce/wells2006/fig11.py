"""Figure 11: the spectrum of a chain that carries dipulses.

Wells, Lu & Montoya (2006), University of Idaho, section 3.2.1.

The spikes of all 180 neurons in the run of Figure 9 are summed and Fourier transformed. The input
lies at 19 to 22 Hz, yet the chain's activity lies mostly below and above the beta band. The slow
components are typical of other inputs in the beta band, but the excess in and above gamma is not.
"""

from dataclasses import replace

import numpy as np
import scipy
import xarray as xr
from brian2 import ms
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import Script, plots
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.measures import BANDS, Neurons, spectrum

PERIODS = [52, 50, 47, 45] * ms  # Of the pulse trains that drive N1 to N4: 19 to 22 Hz.


def experiment(chain: Chain, seed: int) -> xr.Dataset:
    model = replace(chain, kind="bandpass", columns=3, periods=PERIODS, pulse_times=None)
    recording = simulate(replace(model, record=("spikes",)), seed)
    return recording.assign(magnitude=spectrum([Neurons.of(recording)])[0])


def low_peaks(data: xr.Dataset) -> xr.DataArray:
    """The four highest local maxima below the beta band, in order of frequency."""
    peaks = data.magnitude[scipy.signal.find_peaks(data.magnitude.sel(frequency=slice(14)))[0]]
    return peaks.sortby(peaks)[-4:].sortby("frequency")


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(2.8)
    axes = figure.subplots()
    axes.plot(data.frequency, data.magnitude)
    axes.axvspan(13.5, 27.5, color=plots.PALE, zorder=0)
    plots.guide(axes, x=69.5)
    for name, edges in BANDS.items():
        place, frame = (float(np.mean(edges)), 0.98), axes.get_xaxis_transform()
        axes.text(*place, name.replace("below ", "below\n"), ha="center", va="top", transform=frame)
    for peak in low_peaks(data):
        place = (float(peak.frequency), float(peak))
        axes.annotate(
            f"{place[0]:g}", place, (0, 2), textcoords="offset points", ha="center", size=7
        )
    axes.set(xlim=(0, 150), ylim=(0, 1.27 * float(data.magnitude.max()) or 1))
    axes.set(xlabel="Frequency (Hz)", ylabel="Magnitude (spikes)")
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
