"""The page of `cortisync analyse`. It draws the very numbers that its tables hold."""

import math
import warnings
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cortisync import analysis
from cortisync.analysis import plot
from cortisync.analysis.inputs import select_spikes, trace_names

BIN, SEGMENT, MAX_LAG = 0.001, 1.0, 0.05  # seconds
MOST_BINS = 30_000_000  # over all trials: eight hours
MOST_POPULATIONS = 6
SPIKES_SHOWN, SAMPLES_SHOWN = 100, 2000  # in each row


@dataclass
class Activity:
    """The spectrum and correlogram of a signal, be it a trace or the cells' mean rate."""

    signal: xr.DataArray
    spectrum: xr.DataArray
    correlogram: xr.DataArray


@dataclass
class Page:
    spikes: xr.Dataset | None = None
    cells: xr.Dataset | None = None
    activities: list[Activity] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def tables(self) -> dict[str, dict[str, Any]]:
        tables = {}
        if self.cells is not None:
            order = ["cell", *self.cells.coords, *self.cells.data_vars]
            tables["rates"] = {str(name): self.cells[name].values for name in order}
        for prefix, each in zip(("", "signal_"), self.activities, strict=False):
            power, units = each.spectrum, each.spectrum.units
            names = power.population.values if "population" in power.dims else ["power"]
            columns = zip(names, np.atleast_2d(power.transpose(..., "frequency")), strict=True)
            tables[f"{prefix}spectrum"] = {"frequency_Hz": power.frequency} | {
                f"{name} ({units})": values for name, values in columns
            }
            curve = each.correlogram
            tables[f"{prefix}correlogram"] = {"lag_s": curve.lag, "correlation": curve}
        return tables


def measure(recording: xr.Dataset) -> Page:
    """Measure the spikes and the first trace, over all the time that each covers."""
    page = Page()
    if recording.sizes.get("spike"):
        _measure_spikes(recording.drop_vars(trace_names(recording)), page)
    for name in trace_names(recording):
        try:
            signal = analysis.as_signal(recording, variable=name).rename(name)
        except ValueError as error:
            warnings.warn(f"{name} is left out: {error}", stacklevel=1)
            continue
        page.activities.append(_activity(signal, *_halves(signal)))
        sizes = " × ".join(
            _count(size, str(dim)) for dim, size in signal.sizes.items() if dim != "time"
        )
        timing = f"{signal.sizes['time']:,} samples at {1 / _step(signal):.6g} Hz"
        page.remarks.append(", ".join(filter(None, [f"{name}: {timing}", sizes])) + ".")
        break
    if not page.activities:
        raise ValueError("there are no spikes and no signal to analyse")
    return page


def _measure_spikes(recording: xr.Dataset, page: Page) -> None:
    spikes = select_spikes(recording)
    # Whole steps of a simulation, since bins of unequal steps would fake a rhythm.
    step = float(recording.attrs.get("dt") or BIN)
    width = step * math.ceil(BIN / step - 1e-6)
    edges = np.floor(np.array([spikes.time.min(), spikes.time.max() + width]) / width + 1e-6)
    start, stop = spikes.window or (edges * width).round(9)
    trials = spikes.layout.sizes.get("trial", 1)
    bins = (stop - start) / width
    if not 4 <= bins <= MOST_BINS / trials:
        raise ValueError(
            f"the spikes span {trials * (stop - start):g} s, but the page needs 4 to {MOST_BINS:,} "
            f"bins of {width:g} s. Check the unit of time, or choose window=(start, stop)"
        )
    recording = analysis.as_spikes(recording, window=(start, stop))
    rates = analysis.firing_rates(recording)
    rates = rates.mean("trial") if "trial" in rates.dims else rates
    counts = np.rint(rates * (stop - start) * trials).astype(int)
    cv = analysis.interval_cv(recording)
    page.cells = xr.Dataset({"spikes": counts, "rate_Hz": rates, "interval_cv": cv})
    page.remarks.append(
        f"{int(counts.sum()):,} spikes of {_count(rates.size, 'cell')} from {start:g} to {stop:g} s"
        + f" in {trials:,} trials" * (trials > 1)
        + f", at {float(rates.mean()):.3g} Hz on average."
    )
    if spikes.window is None:
        page.remarks.append(
            "The file states no duration, so that is first to last spike (--window)."
        )
    if "group" in recording.coords and 0 < (noise := recording.group == "noise").mean() < 1:
        recording = recording.sel(cell=~noise)
        page.remarks.append(f"Only rates.csv has the {_count(int(noise.sum()), 'noise cluster')}.")

    def mean_rate(cells: np.ndarray) -> xr.DataArray:
        total = analysis.multiunit_activity(recording, width, cells=cells)
        return (total / (width * cells.size)).assign_attrs(units="Hz").rename("Rate")

    cells = recording.cell.values
    names = recording.population.values.astype(str) if "population" in recording.coords else []
    groups = {str(name): cells[names == name] for name in dict.fromkeys(names)}
    if 1 < len(groups) <= MOST_POPULATIONS:
        sides = {name: mean_rate(members) for name, members in groups.items()}
        rate = xr.concat(list(sides.values()), xr.DataArray(list(sides), dims="population"))
        active = [name for name, side in sides.items() if side.any()][:2] or list(sides)[:2]
        title, pair = " × ".join([active[0], active[-1]]), [sides[name] for name in active]
    else:
        rate = mean_rate(cells)
        title, pair = _title(cells.size), [mean_rate(half) for half in _split(cells)]
    page.spikes = recording
    page.activities.append(_activity(rate, title, pair))


def _halves(signal: xr.DataArray) -> tuple[str, list[xr.DataArray]]:
    others = [dim for dim in signal.dims if dim not in ("trial", "time")]
    if not others:
        return _title(1), [signal]
    halves = _split(np.arange(signal.sizes[others[0]]))
    return _title(len(halves)), [signal.isel({others[0]: half}).mean(others) for half in halves]


def _split(members: np.ndarray) -> list[np.ndarray]:
    return [half for half in np.array_split(members, 2) if half.size]


def _title(members: int) -> str:
    return "One half × the other" if members > 1 else "Autocorrelation"


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _step(signal: xr.DataArray) -> float:
    return float(signal.time[-1] - signal.time[0]) / (signal.sizes["time"] - 1)


def _activity(signal: xr.DataArray, title: str, pair: list[xr.DataArray]) -> Activity:
    step, samples = _step(signal), signal.sizes["time"]
    # At least three segments, unless trials give the average.
    longest = samples if signal.sizes.get("trial", 1) > 2 else samples // 2
    power = analysis.power_spectrum(signal, step * max(2, min(round(SEGMENT / step), longest)))
    kept = ("frequency", "population")
    power = power.mean([dim for dim in power.dims if dim not in kept], keep_attrs=True)
    max_lag = step * min(max(round(MAX_LAG / step), 5), samples - 1)
    curve = analysis.correlogram(pair[0], pair[-1], max_lag)
    curve = curve.mean("trial", keep_attrs=True) if "trial" in curve.dims else curve
    return Activity(signal, power, curve.rename(title))


def draw(page: Page, heading: str) -> Figure:
    """Draw the start of the first trial above, and the measures of all the time below."""
    courses = len(page.activities) + (page.spikes is not None)
    heights = [2.4] + [1.2] * (courses - 1)
    with plot.style():
        below = 2.3 * len(page.activities)
        figure = Figure((8.3, 0.9 + sum(heights) + below), layout="constrained")
        figure.suptitle(_literal(heading))
        upper, lower = _rows(figure, [0.5 + sum(heights), below])
        _draw_courses(
            page, list(upper.subplots(courses, height_ratios=heights, squeeze=False)[:, 0])
        )
        upper.align_ylabels()
        for row, each in zip(
            _rows(lower, [1] * len(page.activities)), page.activities, strict=True
        ):
            of_spikes = page.cells is not None and each is page.activities[0]
            *first, left, right = row.subplots(1, 3 if of_spikes else 2)
            if page.cells is not None and of_spikes:
                _draw_rates(page.cells, first[0])
            highest = max(
                200.0, float(each.spectrum.frequency[min(10, each.spectrum.frequency.size - 1)])
            )
            plot.spectrum(each.spectrum, band=(0, highest), key=False, ax=left)
            left.set_title(_literal(f"Spectrum of {'the rate' if of_spikes else each.signal.name}"))
            plot.correlogram(each.correlogram, ax=right).set_title(_literal(each.correlogram.name))
        figure.draw_without_rendering()  # Ticks are made late, and must get the style too.
    return figure


def _rows(figure: Any, heights: list[float]) -> list[Any]:
    return list(figure.subfigures(len(heights), height_ratios=heights, squeeze=False).flat)


def _draw_courses(page: Page, axes: list[Axes]) -> None:
    top, main = axes[0], page.activities[0].signal
    step, samples = _step(main), main.sizes["time"]
    shown = min(samples, SAMPLES_SHOWN)
    if page.cells is not None:
        shown = min(
            samples, max(200, round(SPIKES_SHOWN / (page.cells.rate_Hz.max().item() or 1) / step))
        )
    if len(page.activities) > 1:
        shown = min(shown, max(200, round(SAMPLES_SHOWN * _step(page.activities[1].signal) / step)))
    start, stop = float(main.time[0]), float(main.time[0]) + shown * step
    if page.spikes is not None:
        plot.raster(page.spikes, window=(start, stop), ax=axes.pop(0)).set_xlabel("")
    for ax, each in zip(axes, page.activities, strict=True):
        signal = each.signal.isel(trial=0, missing_dims="ignore")
        part = signal.sel(time=slice(start, stop))
        part = part if part.sizes["time"] > 1 else signal.isel(time=slice(SAMPLES_SHOWN))
        if page.spikes is not None and each.signal is main:
            part = analysis.smooth(part, max(2 * step, (stop - start) / 1000)).rename("Rate")
        plot.traces(part, key=page.spikes is None, ax=ax)
    for ax in axes[:-1]:
        ax.set_xlabel("")
    parts = [f"the first of {main.sizes['trial']} trials"] if main.sizes.get("trial", 1) > 1 else []
    parts += [f"the first {stop - start:.3g} of {samples * step:.4g} s"] * (shown < samples)
    top.set_title(", ".join(parts).capitalize())


def _draw_rates(cells: xr.Dataset, ax: Axes) -> None:
    counts, edges = np.histogram(cells.rate_Hz, 20, (0, float(cells.rate_Hz.max()) or 1))
    ax.stairs(counts, edges, fill=True, color=plot.colors.GREY)
    ax.set(xlabel="Rate (Hz)", ylabel="Cells", title="Firing rates")
    ax.yaxis.set_major_locator(MaxNLocator(5, integer=True))


def _literal(text: object) -> str:
    return str(text).replace("$", r"\$")
