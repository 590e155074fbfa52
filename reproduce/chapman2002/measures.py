"""What is measured on the field: maps, modes, and the swing and frequency of a cycle."""

import numpy as np
import xarray as xr
from brian2 import Quantity, ms, second

from cortisync import analysis
from cortisync.models.chapman2002 import Lattice

# In voltage units. About one of them takes a population from a tenth to half of its cells firing.
CYCLE_SWING, REST_SWING = 1.0, 0.01
ROUNDING = 1e-9  # vu. A smaller swing has no frequency and no phase.


STEP = 0.1 * ms  # The paper's unit of lags, whatever the model's own time step.
SETTLING = 0.5 * second
NEAR, FAR = 4, 8  # Cells from the nearer driving site.


def settled_field(recording: xr.Dataset, start: Quantity = SETTLING) -> xr.DataArray:
    """The recorded variable over time and nodes from `start` on, if the input moves it.

    Nodes that are left to themselves would correlate perfectly.
    """
    trace = next(each for each in recording.data_vars.values() if each.dims == ("time", "cell"))
    trace = analysis.crop(trace, (start, recording.duration * second))
    undriven = trace.values[::20, trace.population.values == "undriven"]
    if np.ptp(undriven - undriven[0], axis=1).max() <= 1e-14 * np.abs(undriven).max():
        raise ValueError("No varying input reaches the undriven nodes, so there is no field.")
    return trace


def last_second(recording: xr.Dataset) -> xr.DataArray:
    """The potentials once a limit cycle has had time to settle."""
    return analysis.crop(recording.Ve, [recording.duration - 1, recording.duration] * second)


def as_map(values: xr.DataArray) -> xr.DataArray:
    """Values over `cell` laid out by `row` and `column`, with NaN for a node that was left out."""
    return values.drop_vars("population").set_index(cell=["row", "column"]).unstack("cell")


def modes_of(trace: xr.DataArray, count: int = 2) -> xr.Dataset:
    """The leading eigenmodes, without the driving sites (section 4.2.1)."""
    return analysis.eigenmodes(trace.isel(cell=trace.population == "undriven"), count)


def is_synchronous(maps: xr.Dataset, lowest: float = 0.7) -> xr.DataArray:
    """The synchronous field of section 4.2: a correlation of 0.7 or more at a lag under 5 steps."""
    return (maps.correlation >= lowest) & (np.rint(abs(maps.lag) / float(STEP)) < 5)


def two_fields(field: xr.DataArray, lattice: Lattice) -> xr.Dataset:
    """The first two modes, and the correlation between the nodes just above the two sites."""
    modes = modes_of(field)
    left, right = (field.isel(cell=site - lattice.shape[1], drop=True) for site in lattice.sites)
    correlation = analysis.pearson_correlation(left, right)
    return xr.Dataset(
        {"vector": as_map(modes.vector), "share": modes.share, "correlation": correlation}
    )


def static_share(lattice: Lattice) -> float:
    """The first mode's share in a static field, from the sites' weights alone."""
    footprints = lattice.weights()[:, list(lattice.sites)]
    variances = np.linalg.svdvals(np.delete(footprints, lattice.sites, axis=0)) ** 2
    return float(variances[0] / variances.sum())


def cosine(first: xr.DataArray, second: xr.DataArray) -> xr.DataArray:
    """The cosine of the angle between two maps."""
    plane = ("row", "column")
    return (first * second).sum(plane) / np.sqrt((first**2).sum(plane) * (second**2).sum(plane))


def parity(vector: xr.DataArray, distance: xr.DataArray) -> xr.DataArray:
    """1 for a map that is even about the midline between the sites, and -1 for an odd one."""
    sites = np.nonzero(distance.transpose(..., "column").values == 0)[-1]
    mirrored = (sites.min() + sites.max() - vector.column.values) % vector.sizes["column"]
    return cosine(vector, vector.isel(column=mirrored).drop_vars("column"))


def swing(trace: xr.DataArray) -> xr.DataArray:
    """The amplitude from peak to peak."""
    return trace.max("time", skipna=False) - trace.min("time", skipna=False)


def persistence(trace: xr.DataArray) -> xr.DataArray:
    """The swing of the second half of a trace over that of the first: 1 on a limit cycle."""
    half = trace.sizes["time"] // 2
    earlier, later = (swing(trace.isel(time=part)) for part in (slice(half), slice(half, None)))
    return later / earlier.where(earlier > ROUNDING)


def frequency(trace: xr.DataArray) -> xr.DataArray:
    """The dominant frequency, to 0.1 Hz."""
    spectrum = analysis.periodogram(trace, pad_to=10 * second)
    return analysis.dominant_frequency(spectrum).where(swing(trace) > ROUNDING)


def phases(trace: xr.DataArray, left: int) -> xr.DataArray:
    """How far each node follows the left site, or NaN where there is no cycle to have a phase."""
    size = swing(trace)
    has_phase = (size > ROUNDING) & (size.sel(cell=left, drop=True) > CYCLE_SWING)
    return (
        (180 / np.pi * analysis.phase_map(trace, left))
        .where(has_phase)
        .assign_attrs(units="degree")
    )
