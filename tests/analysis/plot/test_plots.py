"""What is drawn is read back from the axes, and compared with the data that went in."""

import doctest
import io

import matplotlib.pyplot as plt
import numpy as np
import pytest
import xarray as xr
from brian2 import Hz, ms, mV
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure

from cortisync.analysis import correlogram, plot, power_spectrum
from cortisync.analysis.plot import canvas
from cortisync.analysis.plot.colors import BLUE, RED

TIME = np.arange(2000) / 1000
WAVE = np.sin(2 * np.pi * 40 * TIME)


@pytest.fixture
def ax():
    return Figure(layout="constrained").subplots()


def spiking(times, cells, population=("E", "E", "I"), duration=1.0, **coords):
    coords |= {"cell": np.arange(len(population)), "population": ("cell", list(population))}
    spikes = {"spike_time": ("spike", np.array(times, float)), "spike_cell": ("spike", cells)}
    return xr.Dataset(spikes, coords, {"duration": duration})


def lattice():
    """Two rows of three nodes, each with an amplitude of its number plus one, in millivolts."""
    row, column = np.divmod(np.arange(6), 3)
    v = xr.Variable(("time", "cell"), np.outer(WAVE, np.arange(1, 7)) / 1000, {"units": "V"})
    labels = {"row": ("cell", row), "column": ("cell", column)}
    return xr.Dataset({"v": v}, {"time": TIME, "cell": np.arange(6), **labels})


def ticks_of(line):
    x, y = line.get_xydata().reshape(-1, 3, 2)[:, :2].mean(axis=1).T
    return list(zip(x.round(6), y.round(6), strict=True))


def test_a_raster_has_each_spike_in_its_row_and_its_populations_colour(ax):
    assert plot.raster(spiking([0.1, 0.2, 0.3], [2, 0, 1]), ax=ax) is ax
    drawn = {line.get_color(): ticks_of(line) for line in ax.lines}
    assert drawn == {BLUE: [(200, 0), (300, 1)], RED: [(100, 2)]}
    assert (ax.get_xlabel(), ax.get_xlim()) == ("Time (ms)", (0, 1000))
    assert [text.get_text() for text in ax.get_legend().texts] == ["E", "I"]


def test_a_choice_of_cells_keeps_their_colour_and_number(ax):
    plot.raster(spiking([0.1, 0.2, 0.7], [2, 0, 2]), cells=[2], window=(0, 500 * ms), ax=ax)
    assert [(line.get_color(), ticks_of(line)) for line in ax.lines] == [(RED, [(100, 0)])]
    assert ax.yaxis.get_major_formatter()(0) == "2"


@pytest.mark.parametrize(("cells", "expected"), [(None, [(100, 1)]), (1, [(100, 0), (200, 1)])])
def test_a_raster_shows_the_first_trial_or_the_trials_of_one_cell(ax, cells, expected):
    trials = spiking([0.1, 0.2], [1, 1], "EE", trial=[0, 1]).assign(spike_trial=("spike", [0, 1]))
    assert ticks_of(plot.raster(trials, cells=cells, ax=ax).lines[0]) == expected


def test_a_million_spikes_are_all_drawn_and_a_long_run_is_in_seconds(ax):
    rng = np.random.default_rng(0)
    many = spiking(rng.uniform(0, 60, 10**6), rng.integers(0, 3, 10**6), duration=60)
    plot.raster(many, ax=ax).figure.savefig(io.BytesIO())
    assert sum(len(line.get_xdata()) for line in ax.lines) == 10**6
    assert ax.get_xlabel() == "Time (s)"


def test_traces_are_in_a_readable_unit(ax):
    plot.traces([-70, -55, 20] * mV, dt=1 * ms, ax=ax)
    np.testing.assert_allclose(ax.lines[0].get_xydata(), [(0, -70), (1, -55), (2, 20)])
    assert ax.get_ylabel() == "Signal (mV)"


def test_of_many_traces_a_few_are_drawn_and_the_label_says_so(ax):
    plot.traces(np.zeros((200, 100)), dt=1 * ms, ax=ax)
    assert len(ax.lines) == 3
    assert "3 of 100" in ax.get_ylabel()


def test_the_traces_of_spikes_are_rates_per_cell(ax):
    plot.traces(spiking([0.0101, 0.0202], [0, 2]), ax=ax)
    assert [line.get_ydata().max() for line in ax.lines] == [500, 1000]


@pytest.mark.parametrize("measured", [False, True])
def test_a_spectrum_peaks_at_the_signals_frequency(ax, measured):
    signal = lattice()
    plot.spectrum(power_spectrum(signal, 0.5) if measured else signal, band=(0, 90 * Hz), ax=ax)
    frequency, power = ax.lines[0].get_data()
    assert (frequency[power.argmax()], frequency[-1]) == (40, 90)
    assert 2 * power.sum() == pytest.approx(np.mean(np.arange(1, 7) ** 2) / 2e6)
    assert ax.get_ylabel() == "Power (V²/Hz)"


def test_a_spectrogram_follows_a_change_of_frequency(ax):
    signal = np.where(TIME < 1, WAVE, np.sin(2 * np.pi * 80 * TIME))
    mesh = plot.spectrogram(signal, 200 * ms, dt=1 * ms, ax=ax).collections[0]
    peaks = 5 * mesh.get_array().argmax(axis=0)
    assert (peaks[0], peaks[-1], ax.get_xlim()) == (40, 80, (0, 2000))


@pytest.mark.parametrize("measured", [False, True])
def test_a_correlogram_peaks_at_the_lag_in_milliseconds(ax, measured):
    noise = np.random.default_rng(0).normal(size=500)
    pair = noise, np.roll(noise, 7)
    plot.correlogram(*([correlogram(*pair, 0.02, dt=0.001)] if measured else pair), dt=0.001, ax=ax)
    lag, height = ax.lines[0].get_data()
    assert lag[height.argmax()] == pytest.approx(7)


@pytest.mark.parametrize(("time", "scale"), [(None, 0.5**0.5), (6 * ms, WAVE[6])])
def test_a_field_puts_each_node_in_its_place(ax, time, scale):
    plot.field(lattice().isel(cell=[4, 0, 5, 2, 1, 3]), time=time, ax=ax)
    np.testing.assert_allclose(
        ax.collections[0].get_array(), scale * np.array([[1, 2, 3], [4, 5, 6]])
    )


def test_a_field_of_spikes_is_the_rate_of_one_population(ax):
    places = {"x": ("cell", [0, 1, 0, 1]), "y": ("cell", [0, 0, 0, 0])}
    sheet = spiking([0.1, 0.2, 0.3], [3, 3, 0], "EEII", duration=0.5, **places)
    assert plot.field(sheet, population="I", ax=ax).collections[0].get_array().tolist() == [[0, 4]]
    with pytest.raises(ValueError, match="labelled with x and y"):
        plot.field(sheet.drop_vars("y"), ax=ax)


@pytest.mark.parametrize(
    ("data", "labels"),
    [
        (spiking([], np.array([], int)), ["Cell", "Rate (Hz)", "Power (Hz)", "Correlation"]),
        ([[0.1, 0.5], [0.2]], ["Cell", "Rate (Hz)", "Power (Hz)", "Correlation"]),
        (lattice(), ["v (mV)", "Power (V²/Hz)", "Correlation", "Row"]),
        (xr.zeros_like(lattice()).drop_attrs(), ["v", "Power (1/Hz)", "Correlation", "Row"]),
    ],
    ids=["silence", "lists", "lattice", "rest"],
)
def test_the_overview_suits_the_data(ax, data, labels):
    figure = plot.overview(data, ax=ax)
    figure.savefig(io.BytesIO(), dpi=20)
    assert [axes.get_ylabel() for axes in figure.axes] == labels


def test_names_are_not_read_as_mathematics():
    figure = plot.overview(spiking([0.1], [0], [r"$\nonsense{$", "_hidden"]))
    figure.savefig(io.BytesIO(), dpi=20)
    assert len(figure.axes[0].get_legend().texts) == 2
    plt.close(figure)


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(0, 999), st.integers(0, 2)), min_size=1))
def test_a_raster_loses_no_spike(spikes):
    times, cells = np.transpose(spikes)
    ax = plot.raster(spiking(times / 1000, cells), ax=Figure().subplots())
    assert sorted(tick for line in ax.lines for tick in ticks_of(line)) == sorted(spikes)


def test_docstring_examples():
    assert doctest.testmod(canvas).failed == 0
