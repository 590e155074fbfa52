"""The same data gives the same result in every form, and bad data is refused by name."""

import brian2
import neo
import numpy as np
import pytest
import quantities as pq
import xarray as xr
from brian2 import Hz, ms, mV

from cortisync import analysis as an

TRAINS = [[0.001, 0.003, 0.004], [], [0.002]]


@pytest.fixture(scope="module")
def monitors():
    target, brian2.prefs.codegen.target = brian2.prefs.codegen.target, "numpy"
    try:
        source = brian2.SpikeGeneratorGroup(3, [0, 2, 0, 0], [1, 2, 3, 4] * ms, dt=1 * ms)
        cells = brian2.NeuronGroup(3, "v = (i + t/ms)*mV : volt\nx : 1", dt=1 * ms)
        spikes = brian2.SpikeMonitor(source)
        states = brian2.StateMonitor(cells, ["v", "x"], record=[0, 2])
        brian2.Network(source, cells, spikes, states).run(5 * ms, namespace={})
        yield spikes, states
    finally:
        brian2.prefs.codegen.target = target


def test_every_form_of_spikes_gives_the_same_counts(monitors):
    variables = {
        "spike_time": ("spike", [0.004, 0.002, 0.001, 0.003]),
        "spike_cell": ("spike", [0, 2, 0, 0]),
    }
    forms = [
        TRAINS,
        [np.array(train) for train in TRAINS],
        [train * brian2.second for train in TRAINS],
        [[1 * ms, 3 * ms, 4 * ms], [], [2 * ms]],
        [np.array(train) * 1000 * pq.ms for train in TRAINS],
        [neo.SpikeTrain(np.array(train) * 1000, units="ms", t_stop=5) for train in TRAINS],
        xr.Dataset(variables, {"cell": [0, 1, 2]}, {"duration": 0.005}),
        monitors[0],
    ]
    for form in forms:
        counts = an.bin_spikes(form, 1 * ms, window=(0 * ms, 5 * ms))
        assert counts.values.T.tolist() == [[0, 1, 0, 1, 1], [0] * 5, [0, 0, 1, 0, 0]]
        xr.testing.assert_identical(counts, an.bin_spikes(TRAINS, 0.001, window=(0, 0.005)))


def test_every_form_of_signal_is_the_same(monitors):
    millivolts = np.arange(5.0)[:, None] + [0, 2]
    expected = an.as_signal(monitors[1], variable="v")
    assert expected.cell.values.tolist() == [0, 2]
    np.testing.assert_allclose(expected, millivolts / 1000)
    for signal in [
        an.as_signal(millivolts * mV, dt=1 * ms),
        an.as_signal(millivolts * pq.mV, dt=1 * pq.ms),
        an.as_signal(neo.AnalogSignal(millivolts, units="mV", sampling_rate=1 * pq.kHz)),
        an.as_signal(xr.Dataset({"v": expected})),
    ]:
        assert signal.attrs == {"units": "V"}
        xr.testing.assert_allclose(signal.drop_vars("cell"), expected.drop_vars("cell"))


def test_compound_units_are_named_in_si():
    assert an.as_signal([1, 2] * (mV / ms), 1).units == "m^2 kg s^-4 A^-1"
    speed = an.as_signal([1, 2], 1).assign_attrs(units="m/s")
    assert an.periodogram(speed).units == "m^2 s^-2 Hz^-1"


def test_a_trace_on_its_own_axes_gets_the_plain_names(recording):
    signal = an.as_signal(recording, variable="u")
    assert signal.dims == ("trial", "time", "cell")
    assert signal.cell.values.tolist() == [0, 2]


def test_an_ambiguous_trace_lists_the_choices(recording, monitors):
    with pytest.raises(ValueError, match=r"variable=NAME.*recorded: v, u"):
        an.periodogram(recording)
    with pytest.raises(ValueError, match="recorded: v, x"):
        an.as_signal(monitors[1], variable="V")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: an.bin_spikes([0.1], 1 * mV, window=(0, 1)), "bin_width must be a time.*of V"),
        (lambda: an.bin_spikes([0.1], -1, window=(0, 1)), "bin_width must be one positive"),
        (lambda: an.bin_spikes([0.1], 0.1), r"give window=\(start, stop\)"),
        (lambda: an.firing_rates([0.1], window=(1, 0)), "window must be an increasing pair"),
        (lambda: an.firing_rates([0.1], window=(1 * ms, 2 * Hz)), "window mixes the units"),
        (lambda: an.spike_times([1, 2] * pq.mV), "spikes must be a time"),
        (lambda: an.spike_times([1, np.nan]), "spikes contains NaN or infinite"),
        (lambda: an.spike_times(np.ones((2, 2))), "a list with a train per cell"),
        (lambda: an.as_signal([1, np.inf], 1), "signal contains NaN or infinite"),
        (lambda: an.as_signal(np.ma.masked_equal([1, 2], 2), 1), "masked values"),
        (lambda: an.as_signal([1, 2]), "give dt"),
        (lambda: an.as_signal([1], 1), "at least two samples"),
        (lambda: an.as_signal([1, 2], 1 * Hz), "dt must be a time"),
        (lambda: an.as_signal(an.as_signal([1, 2], 1), 2), "dt contradicts"),
        (lambda: an.as_signal(xr.DataArray([1, 2, 3], {"time": [0, 1, 3]})), "even steps"),
        (lambda: an.as_signal(xr.DataArray([1, 2], dims="x")), "needs a time dimension"),
        (lambda: an.band_power(an.periodogram([1, 2], dt=1), (0, 1) * ms), "must be a frequency"),
    ],
)
def test_bad_input_is_refused_by_name(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_complex_values_are_refused():
    with pytest.raises(TypeError, match="signal must hold real numbers"):
        an.as_signal([1j, 2], 1)


MEASURES = [
    lambda r: an.bin_spikes(r, 0.1),
    lambda r: an.multiunit_activity(r, 0.1),
    an.firing_rates,
    an.interval_cv,
    lambda r: an.instantaneous_frequency(r.sel(trial=0), cell=0),
    lambda r: an.correlogram(r.v, r.v, 0.05),
    lambda r: an.correlation_map(r.v, 0, 0.05),
    lambda r: an.classify_peak(an.correlation_map(r.v, 0, 0.05)),
    lambda r: an.lag_estimates(an.correlogram(r.v, r.v, 0.2), (5, 30)),
    lambda r: an.pearson_correlation(r.v, an.shuffle_trials(r.v)),
    lambda r: an.smooth(an.power_spectrum(r.v, 0.2), 5),
    lambda r: an.spectral_centroid(an.periodogram(r.v)),
    lambda r: an.dominant_frequency(an.fourier_magnitude(r.u)),
    lambda r: an.phase_map(r.v, 1),
    lambda r: an.phase_surrogate(r.v, 0),
    lambda r: an.hilbert_envelope(r.v, (5, 20)),
    lambda r: an.eigenmodes(r.v),
    lambda r: an.ensemble_modes(an.eigenmodes(r.v), "trial"),
    lambda r: an.delay_embedding(r.v, 0.02),
    lambda r: an.split(r.v, 0.1),
    lambda r: an.zero_lag_synchrony(r.v),
    lambda r: an.sliding_synchrony(r.v, 0.1, other=r.v),
]


@pytest.mark.parametrize("measure", MEASURES)
def test_results_have_units_and_save_and_leave_their_arguments_alone(measure, recording, tmp_path):
    original = recording.copy(deep=True)
    result = measure(recording)
    xr.testing.assert_identical(recording, original)
    table = result if isinstance(result, xr.Dataset) else xr.Dataset({"result": result})
    assert all("units" in variable.attrs for variable in table.values())
    table.to_netcdf(tmp_path / "result.nc", engine="h5netcdf")


def test_a_monitors_parts_give_what_the_monitor_gives(monitors):
    expected = an.firing_rates(monitors[0], window=(0, 0.005))
    for part in (monitors[0].it, monitors[0].spike_trains()):
        xr.testing.assert_identical(an.firing_rates(part, window=(0, 0.005)), expected)
    with pytest.raises(ValueError, match=r"as_spikes\(times, cells\)"):
        an.interval_cv(monitors[0].it_)
    assert an.as_spikes(monitors[0].t, monitors[0].i).cell.values.tolist() == [0, 2]
    with pytest.raises(ValueError, match="the order is"):
        an.as_spikes(monitors[0].i, monitors[0].t)
