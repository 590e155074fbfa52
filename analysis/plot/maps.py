"""Values as colours: over a lattice, and over time and frequency."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from .. import spectra
from ..firing import firing_rates
from ..grid import in_band
from ..inputs import SignalLike
from ..recordings import time_covered
from ..units import Interval, Time, in_si, units_of, with_units
from .canvas import axes_or_new, label, readable, time_axis
from .curves import BAND
from .populations import holds_signal, mean_over_others, named_signal, observed_spikes, segment_of


def field(
    data: Any,
    *,
    variable: str | None = None,
    population: str | None = None,
    time: Time | None = None,
    window: Interval | None = None,
    colorbar: bool = True,
    ax: Axes | None = None,
    **mesh: Any,
) -> Axes:
    """Draw a square for each place of a lattice or sheet, averaged over trials.

    `data` has the labels `x` and `y`, or `column` and `row`, as dimensions or along its cells. One
    value per place is drawn as it is. Of a trace it is the SD, or the value at `time`, and of
    spikes the rate. Where populations share places, `population` chooses one, by default the
    first. `mesh` goes to Matplotlib's `pcolormesh`, whose result is `ax.collections[-1]`.
    """
    values = _value_per_cell(data, variable, time, window)
    across, along = place_labels(values) or (None, None)
    if across is None or along is None:
        raise ValueError("a field needs cells that are labelled with x and y, or column and row")
    positions = {name: readable(values[name]) for name in (across, along)}
    if across not in values.dims:
        values = on_grid(mean_over_others(values, "cell"), across, along, population)
    shown, units = readable(mean_over_others(values, across, along).transpose(along, across))

    ax = axes_or_new(ax, (4.8, 3.6))
    x, y = (np.unique(positions[name][0]) for name in (across, along))
    image = ax.pcolormesh(x, y, shown.sortby([across, along]), **{"rasterized": True, **mesh})
    ax.set_aspect("equal")
    for name, side in ((across, ax.xaxis), (along, ax.yaxis)):
        side.set_label_text(label(name if len(name) == 1 else name.title(), positions[name][1]))
        side.set_major_locator(MaxNLocator(4, integer=len(name) > 1, steps=[1, 2, 5, 10]))
    ax.yaxis.set_inverted(along == "row")  # Rows count from the top, as in a matrix.
    if colorbar:
        _add_colorbar(ax, image, label(values.name or "Value", units))
    return ax


def spectrogram(
    signal: SignalLike,
    segment: Time | None = None,
    *,
    variable: str | None = None,
    band: Interval = BAND,
    dt: Time | None = None,
    colorbar: bool = True,
    ax: Axes | None = None,
    **mesh: Any,
) -> Axes:
    """Draw power over time and frequency, averaged over trials and cells.

    `signal` is a spectrogram, or else a signal or spikes, taken in segments of `segment` (0.2 s,
    if four of them fit). `mesh` goes to Matplotlib's `pcolormesh`.
    """
    if isinstance(signal, xr.DataArray) and {"frequency", "time"} <= set(signal.dims):
        power, span = signal, (float(signal.time[0]), float(signal.time[-1]))
    else:
        trace = named_signal(signal, dt, variable)
        segment = segment_of(trace, 0.2, pieces=4) if segment is None else segment
        power, span = spectra.spectrogram(trace, segment), time_covered(trace)
    power = power.isel(frequency=in_band(power.frequency.values, band))
    power = mean_over_others(power, "frequency", "time").transpose("frequency", "time")

    ax = axes_or_new(ax)
    time = time_axis(ax, *span) * power.time
    image = ax.pcolormesh(time, power.frequency, power, **{"rasterized": True, **mesh})
    ax.set_ylabel("Frequency (Hz)")
    if colorbar:
        _add_colorbar(ax, image, label("Power", units_of(power)))
    return ax


def place_labels(data: xr.Dataset | xr.DataArray) -> tuple[str, str] | None:
    """The two coordinates that say where each cell is, if there are any."""
    pairs = (("x", "y"), ("column", "row"))
    return next((pair for pair in pairs if set(pair) <= set(data.coords)), None)


def _value_per_cell(
    data: Any, variable: str | None, time: Time | None, window: Interval | None
) -> xr.DataArray:
    if isinstance(data, xr.DataArray) and not any(str(dim).endswith("time") for dim in data.dims):
        return data
    if variable is None and time is None and not holds_signal(data):
        return firing_rates(data, window=observed_spikes(data, None, window).span()).rename("Rate")
    signal = named_signal(data, None, variable, window)
    if time is None:
        return with_units(signal.std("time"), units_of(signal)).rename(f"SD of {signal.name}")
    (start, stop), moment = time_covered(signal), float(in_si(time, "s", "time"))
    if not start <= moment <= stop:
        raise ValueError(f"time must lie within the signal's {start:g} to {stop:g} s")
    return signal.sel(time=moment, method="nearest")


def on_grid(values: xr.DataArray, across: str, along: str, population: str | None) -> xr.DataArray:
    """The mean of the cells at each place, and at each time if the values have one."""
    table, dims = values.to_dataframe("value"), [*{"time"} & {*values.dims}, along, across]
    if "population" in table and (population or table.reset_index().duplicated(dims).any()):
        names = list(table.population.unique())
        population = population or names[0]
        if population not in names:
            raise ValueError(f"population must be one of {names}, not {population!r}")
        table = table[table.population == population]
    name = f"{values.name} of {population}" if population and values.name else values.name
    grid = table.groupby(dims).value.mean().to_xarray()
    places = {dim: xr.Variable(dim, np.unique(values[dim]), values[dim].attrs) for dim in dims[-2:]}
    return with_units(grid.reindex(places).assign_coords(places), units_of(values)).rename(name)


def _add_colorbar(ax: Axes, image: ScalarMappable, text: str) -> None:
    # An inset is as tall as the map, whatever the map's aspect.
    is_clipped = bool(np.any(np.ma.array(image.get_array()) > image.norm.vmax))
    bar = ax.figure.colorbar(
        image, ax.inset_axes((1.03, 0, 0.04, 1)), label=text, extend="max" if is_clipped else None
    )
    if isinstance(bar.formatter, ScalarFormatter):
        bar.formatter.set_powerlimits((-3, 4))
