"""Every measure and plot leaves out the time that was not observed."""

import numpy as np
import pandas as pd
import pytest
import scipy
import xarray as xr
from matplotlib.figure import Figure

from cortisync import analysis as an
from cortisync.analysis.plot.activity import summarise

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

TIME = np.arange(4000) / 1000
SEEN = (TIME < 1) | (TIME >= 2)


def signal(values, seen=SEEN):
    array = xr.DataArray(values, {"time": TIME}, ("time", "cell")[: np.ndim(values)])
    return array.where(xr.DataArray(seen, dims=("time", "cell")[: np.ndim(seen)]))


def with_gaps(trains, duration, gaps):
    """`gaps` has a row of cell, start and stop for each."""
    data = an.as_spikes(dict(enumerate(trains)), window=(0, duration))
    for name, column in zip(("cell", "start", "stop"), np.transpose(gaps), strict=True):
        data[f"unobserved_{name}"] = ("unobserved", column)
    return data


def test_spectra_are_those_of_the_observed_samples(rng):
    x, y = rng.normal(size=(2, 4000)) + 3 * np.sin(2 * np.pi * 40 * TIME) + 50
    late, options = TIME >= 2, {"fs": 1000, "nperseg": 250}
    expected = scipy.signal.welch(x[late], **options)[1]
    np.testing.assert_allclose(an.power_spectrum(signal(x, late), 0.25), expected)
    expected = scipy.signal.coherence(x[late], y[late], **options)[1]
    np.testing.assert_allclose(an.coherence(signal(x, late), signal(y, True), 0.25), expected)
    assert an.band_power(an.periodogram(signal(x))) == pytest.approx(x[SEEN].var())
    assert an.dominant_frequency(an.fourier_magnitude(signal(x)), (0.1, 100)) == 40
    assert an.band_coherence(signal(x), signal(x, late), (1, 100)) == pytest.approx(1)
    undefined = an.band_power(an.spectrogram(signal(x), 0.5, step=0.5)).isnull()
    assert np.flatnonzero(undefined).tolist() == [2, 3]
    with pytest.raises(ValueError, match="shorter segment"):
        an.power_spectrum(signal(x), 3)


def test_correlations_are_those_of_the_time_that_each_pair_shares(rng):
    values = rng.normal(size=(4000, 4)) + rng.normal(size=(4000, 1)) + 9 * TIME[:, None]
    field = signal(values, TIME[:, None] >= [0, 1, 2.5, 9]).assign_coords(cell=range(4))
    expected = pd.DataFrame(field.values).corr().values
    pair = field.rename(cell="other"), field
    np.testing.assert_allclose(an.pearson_correlation(*pair), expected)
    np.testing.assert_allclose(an.correlogram(*pair, 0.005).sel(lag=0), expected)
    assert an.zero_lag_synchrony(field) == pytest.approx(expected[np.triu_indices(3, 1)].mean())
    assert an.sliding_synchrony(field, 1, step=1).isnull().values.tolist() == [1, 0, 0, 0]
    assert an.correlation_map(field, 0, 0.005).position.isnull().values.tolist() == [0, 0, 0, 1]
    modes = an.eigenmodes(field[:, :3])
    np.testing.assert_allclose(modes.share, an.eigenmodes(values[2500:, :3], dt=1).share)


def test_regular_blanking_leaves_no_mark_on_a_correlogram():
    wave, seen = np.cos(2 * np.pi * 37 * TIME), np.arange(4000) % 50 >= 15
    for kind in ("coefficient", "mean"):
        whole, broken = (
            an.correlogram(each, each, 0.06, normalisation=kind)
            for each in (signal(wave, True), signal(wave, seen))
        )
        np.testing.assert_allclose(broken, whole, atol=0.02)


def test_phases_and_envelopes_keep_a_gap_to_itself():
    waves = signal(5 + np.cos(2 * np.pi * 40 * TIME[:, None] - [0, 1])).assign_coords(cell=[0, 1])
    np.testing.assert_allclose(an.phase_map(waves, 0), [0, 1], atol=0.01)
    envelope = an.hilbert_envelope(waves, (30, 50))
    np.testing.assert_allclose(envelope.sel(time=[0.5, 1.5, 3])[:, 0], [1, np.nan, 1], atol=0.01)
    locking = an.phase_locking(np.arange(0.25, 160) / 40, waves[:, 0], (30, 50))
    assert (locking["count"], locking.phase) == (120, pytest.approx(np.pi / 2, abs=0.02))
    surrogate = an.phase_surrogate(waves, 0)
    assert (surrogate.notnull() == waves.notnull()).all()
    np.testing.assert_allclose(surrogate.var("time"), 0.5, rtol=0.3)
    np.testing.assert_allclose(an.smooth(signal(np.ones(4000)), 0.1), np.where(SEEN, 1, np.nan))


def test_tiling_is_that_of_the_time_in_which_both_were_observed(rng):
    trains = rng.uniform(0, 10, (2, 200))
    trains = [train[abs(train - 6) > 0.02] for train in trains]  # No tile reaches over the edge.
    expected = an.spike_time_tiling(*trains, 0.02, window=(6, 10))
    for gaps in ([(0, 0, 6), (1, 0, 6)], [(0, 0, 4), (1, 3, 6)]):
        data = with_gaps(trains, 10, gaps)
        assert an.spike_time_tiling(data, data, 0.02)[0, 1] == pytest.approx(float(expected))


def test_surrogates_lie_evenly_in_the_bins_that_were_observed():
    """Of the interval's ten bins, 0 to 2 and 7 to 9 remain, and the first cell fires in bin 1."""
    data = with_gaps([[0.15], [0.85, 0.45]], 1, [(0, 0.3, 0.55), (1, 0.62, 0.68)])
    test = an.jitter_test(data.sel(cell=0), data.sel(cell=1), 1, 0.9, 0.1, surrogates=1999)
    expected = np.isin(np.arange(-9, 10), [-1, 0, 1, 6, 7, 8]) / 6
    np.testing.assert_allclose(test.expected, expected, atol=0.025)
    assert (test.expected[expected == 0] == 0).all()


def test_a_pause_does_not_correlate_independent_cells_in_the_overview(rng):
    data = with_gaps(rng.uniform(0, 20, (2, 4000)), 20, [(0, 8, 16), (1, 8, 16)])
    assert abs(summarise(data).activity.correlogram.mean()) < 0.005
    lost = with_gaps(rng.uniform(0, 2, (2, 40)), 2, [(1, 0, 2)])
    assert summarise(lost).activity.correlogram.sel(lag=0) == pytest.approx(1)
    raster = an.plot.raster(data, ax=Figure().subplots())
    assert [
        path.get_extents().intervalx.tolist() for path in raster.collections[0].get_paths()
    ] == [[8, 16]] * 2
    rate = an.plot.traces(data, ax=Figure().subplots()).lines[0].get_ydata()
    assert np.nanmean(rate) == pytest.approx(200, rel=0.05)
