"""Cells are known by their labels, and what could be misread is refused or warned of."""

import subprocess
import sys

import neo
import numpy as np
import pandas as pd
import pytest
import quantities as pq
import xarray as xr
from brian2 import ms

from cortisync import analysis as an

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

WAVE = np.sin(2 * np.pi * 40 * np.arange(1000) / 1000)
CELLS, TIMES = np.array([9, 4, 9]), np.array([0.1, 0.2, 0.3])


@pytest.mark.parametrize(
    "spikes",
    [
        an.as_spikes(TIMES, CELLS),
        an.as_spikes(TIMES[:, None] * 1000 * ms, CELLS.astype(float), (0, 1)),
        an.as_spikes({9: [0.1, 0.3], 4: [0.2]}, window=(0, 1)),
        (CELLS, TIMES * 1000 * ms),
        [TIMES * pq.s, CELLS],
        {4: [200] * ms, 9: [100, 300] * ms},
        pd.Series(TIMES).groupby(CELLS).apply(np.array),
        [neo.SpikeTrain(TIMES[cell == CELLS], 1, "s", id=cell) for cell in (9, 4)],
    ],
)
def test_cells_keep_their_labels(spikes):
    assert an.firing_rates(spikes, window=(0, 1)).to_series().to_dict() == {4: 1, 9: 2}


def test_as_spikes_takes_trials_silent_cells_and_a_window_before_zero():
    data = an.as_spikes([-0.25, 0.1], ["a", "a"], (-0.5, 0.5), trials=[8, 3], all_cells=["b", "a"])
    counts = an.bin_spikes(data, 0.5)
    assert counts.sel(cell="a", time=-0.5).to_series().to_dict() == {3: 0, 8: 1}
    assert not counts.sel(cell="b").any()


def test_a_mask_chooses_by_its_labels(recording):
    mask = recording.population == "RS"
    for labelled in (mask, pd.Series([False, True, True], [2, 0, 1])):
        assert an.firing_rates(recording.sel(cell=[2, 1]), cells=labelled).cell == 1
    with pytest.raises(ValueError, match=r"no value for the cells \[2\]"):
        an.firing_rates(recording, cells=mask[:2])


def test_each_train_is_measured_over_its_own_time():
    trains = [neo.SpikeTrain([0, 1, 2, 8], 8, "s"), neo.SpikeTrain([1, 2], 2, "s")]
    assert an.firing_rates(trains).values.tolist() == [0.5, 1]
    assert an.firing_rates(trains[1]) == 1


def test_one_frequency_of_one_trial_has_no_coherence():
    assert np.isnan(an.band_coherence(WAVE, WAVE, (39.5, 40.5), pad_to=4, dt=0.001))


@pytest.mark.parametrize(
    "times",
    [
        np.float32(np.arange(20_000) / 1000),
        np.arange(20_000, dtype=np.float32) * np.float32(0.001),
        np.float32(np.arange(20_000) / 1000) * pq.s.astype(np.float32),
        xr.DataArray(np.arange(20_000), dims="spike", attrs={"units": "ms"}),
        np.arange(20_000).astype("timedelta64[ms]"),
    ],
)
def test_times_on_edges_keep_their_bins_in_any_type(times):
    assert (an.bin_spikes(times, np.float32(0.001), window=(0, 20)) == 1).all()


@pytest.mark.parametrize(
    "time",
    [
        np.float32(np.arange(6000) / 600),
        xr.Variable("time", np.arange(6000) / 0.6, {"units": "ms"}),
    ],
)
def test_a_time_axis_in_single_precision_or_ms(time):
    signal = an.as_signal(xr.DataArray(np.ones(6000), {"time": time}))
    np.testing.assert_allclose(signal.time, np.arange(6000) / 600, atol=1e-11)


def test_an_odd_sampling_rate_is_ordinary():
    time = np.arange(30_000) / 1017.2526
    wave = xr.DataArray(np.cos(2 * np.pi * 40 * time), {"time": time})
    assert an.power_spectrum(wave, 1).frequency[1] == pytest.approx(1017.2526 / 1017)
    pieces = an.split(wave, 0.1)
    np.testing.assert_allclose(pieces.window, 0.1 * np.arange(294), atol=0.0005)  # No drift.


def test_traces_listed_by_cell(recording):
    assert an.zero_lag_synchrony({3: WAVE, 8: WAVE}, dt=0.001) == pytest.approx(1)
    listed = an.as_signal([recording.v.sel(trial=0, cell=cell) for cell in (2, 0)])
    np.testing.assert_array_equal(listed.sel(cell=2), recording.v.sel(trial=0, cell=2))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: an.interval_cv((CELLS, TIMES)), r"as_spikes\(times, cells\)"),
        (lambda r: an.interval_cv([list(TIMES), [9.0, 4.0, 9.0]]), "cell numbers beside times"),
        (lambda r: an.interval_cv(list(zip(CELLS, TIMES, strict=True))), "cell numbers beside"),
        (lambda r: an.interval_cv({"senders": CELLS, "times": TIMES}), "'times' is no cell"),
        (lambda r: an.interval_cv(pd.DataFrame({"a": TIMES})), "as_spikes"),
        (lambda r: an.interval_cv("spikes.csv"), r"pass read\("),
        (lambda r: an.interval_cv(r.where(r.population == "RS", drop=True)), r"\.sel\(cell=mask\)"),
        (lambda r: an.interval_cv(r.assign(spike_cell=r.spike_cell.astype(str))), "holds text"),
        (lambda r: an.interval_cv(r.assign_coords(cell=[0, 0, 1])), r"\[0\] recur"),
        (
            lambda r: an.interval_cv([neo.SpikeTrain([], t + 1, "s", t_start=t) for t in (0, 2)]),
            "share no time",
        ),
        (lambda r: an.interval_cv((np.arange(3), TIMES)), "cell numbers beside times"),
        (lambda r: an.as_signal(np.array([WAVE, WAVE]), 0.001), "a row per cell"),
        (lambda r: an.correlogram(r.v, r.v.sel(cell=[2, 1, 0]), 0.05), "in another order"),
        (lambda r: an.as_spikes(CELLS, TIMES), "swapped"),
        (lambda r: an.as_spikes(TIMES, [1]), "3 times but 1 cells"),
        (lambda r: an.as_spikes(TIMES, CELLS, all_cells=[4]), r"cells \[9\], which all_cells"),
        (lambda r: an.as_signal([WAVE, WAVE], 0.001), "2 samples of 1000 cells"),
        (lambda r: an.as_signal(neo.SpikeTrain(TIMES, 1, "s")), "bin_spikes"),
        (lambda r: an.as_signal(pd.DataFrame({"time": TIMES, "v": TIMES}), 1), "taken for a cell"),
    ],
)
def test_what_is_ambiguous_is_refused_with_the_right_call(call, message, recording):
    with pytest.raises((ValueError, TypeError), match=message):
        call(recording)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: an.firing_rates(np.arange(10, 1000, 25), window=(0, 1)), "40 of 40 outside"),
        (lambda r: an.firing_rates(np.arange(0, 1000, 25), window=(0, 1)), "39 of 40 outside"),
        (lambda r: an.firing_rates(np.arange(40) / 40, window=(0, 1000)), "meant as ms"),
        (lambda r: an.spike_times(np.float32([9000.25])), "precision"),
    ],
)
def test_what_is_suspicious_is_warned_of_at_the_users_line(call, message, recording):
    with pytest.warns(UserWarning, match=message) as caught:
        call(recording)
    assert caught[0].filename == __file__


def test_importing_the_analysis_imports_nothing_heavy():
    heavy = {"brian2", "matplotlib", "neo", "pynwb"}
    code = f"import sys, cortisync.analysis; assert not {heavy} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
