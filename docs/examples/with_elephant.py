"""Analyse a simulation with Elephant, and save its spikes as CSV. This needs the `neo` extra.

`to_neo` takes what `read` returns just as it takes a simulation, so any file can go the same way.
"""

import warnings

import neo
import quantities as pq

from cortisync.analysis import save_spikes_csv, to_neo
from cortisync.models import mougeot, simulate

with warnings.catch_warnings():  # Or Elephant would switch other packages' warnings on.
    from elephant.conversion import BinnedSpikeTrain
    from elephant.spike_train_correlation import cross_correlation_histogram
    from elephant.statistics import mean_firing_rate


def coincidences(first: neo.SpikeTrain, second: neo.SpikeTrain) -> neo.AnalogSignal:
    """How often `second` fires -30 to 30 ms after `first`."""
    # The spikes lie on the edges of the bins, so Elephant reports that it corrects some rounding.
    binned = [BinnedSpikeTrain(train, bin_size=1 * pq.ms) for train in (first, second)]
    histogram, _ = cross_correlation_histogram(*binned, window=[-30, 30])
    return histogram


if __name__ == "__main__":
    recording = simulate(mougeot.Hemispheres(presentations=10), seed=0)
    left, right = to_neo(recording).segments[0].spiketrains

    for train in (left, right):
        rate = mean_firing_rate(train).rescale(pq.Hz)
        print(f"{train.annotations['population']} fires at {rate.item():.1f} Hz")
    counts = coincidences(left, right)
    print(f"{counts.max().item():.0f} coincidences at a lag of {counts.argmax() - 30} ms")

    save_spikes_csv(recording, "spikes.csv")
    print(f"Wrote {recording.sizes['spike']} spikes to spikes.csv")
