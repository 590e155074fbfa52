"""Spatial eigenmodes: the principal components of a field."""

from collections.abc import Iterable

import numpy as np
import scipy
import xarray as xr

from .gaps import centred, has_gaps
from .inputs import SignalLike, as_signal, channel_dimension
from .units import Time, units_of, with_units


def eigenmodes(signal: SignalLike, count: int = 2, *, dt: Time | None = None) -> xr.Dataset:
    """Return the leading eigenmodes of the covariance between cells, numbered from `mode` 1.

    - `vector` (mode, cell) has length 1, and its largest element is positive.
    - `share` (mode) is the fraction of the total variance, from 0 to 1.
    - `component` (mode, time) is the signal, less each cell's mean, projected on the vector.

    Leave cells out with `signal.drop_sel(cell=[...])`. A constant field is refused. Only the times
    at which all cells were observed count.

    >>> modes = eigenmodes([[3, 4], [-3, -4]], count=1, dt=1)
    >>> modes.vector.values, modes.share.values.round(6), modes.component.values
    (array([[0.6, 0.8]]), array([1.]), array([[ 5., -5.]]))
    """
    signal = as_signal(signal, dt)
    channel = channel_dimension(signal)
    size = signal.sizes[channel]
    if not 1 <= count <= size:
        raise ValueError(f"count must be from 1 to the signal's {size} {channel}s, not {count}")

    def decompose(values: np.ndarray) -> tuple[np.ndarray, ...]:
        if has_gaps(values):
            seen, component = np.isfinite(values).all(axis=0), np.full(values[:count].shape, np.nan)
            if seen.sum() < 2:
                return np.full((count, size), np.nan), np.full(count, np.nan), component
            vectors, shares, component[:, seen] = decompose(values[:, seen])
            return vectors, shares, component
        # Centring comes first, because a large baseline would swamp a tiny covariance.
        deviations = centred(values)
        scatter = deviations @ deviations.T
        if not scatter.any():
            raise ValueError("the signal is constant, so it has no eigenmodes")
        variances, columns = scipy.linalg.eigh(scatter, subset_by_index=(size - count, size - 1))
        vectors = columns.T[::-1]
        vectors = vectors * np.sign(vectors[range(count), np.abs(vectors).argmax(axis=1)])[:, None]
        return vectors, (variances[::-1] / scatter.trace()).clip(0, 1), vectors @ deviations

    vector, share, component = xr.apply_ufunc(
        decompose,
        signal,
        input_core_dims=[[channel, "time"]],
        output_core_dims=[["mode", channel], ["mode"], ["mode", "time"]],
        vectorize=True,
        keep_attrs=True,
    )
    variables = {
        "vector": with_units(vector, "1"),
        "share": with_units(share, "1"),
        "component": with_units(component, units_of(signal)),
    }
    return xr.Dataset(variables, {"mode": np.arange(1, count + 1)})


def align_modes(modes: xr.Dataset, reference: xr.Dataset) -> xr.Dataset:
    """Flip each vector that points away from the reference's, together with its component.

    An eigenvector's sign is arbitrary, so runs must be aligned before they are compared.

    >>> modes = eigenmodes([[3, 4], [-3, -4]], count=1, dt=1)
    >>> align_modes(modes, reference=-modes).vector.values
    array([[-0.6, -0.8]])
    """
    vector, target = xr.align(modes.vector, reference.vector, join="exact")
    overlap = (vector * target).sum(channel_dimension(target.isel(mode=0)))
    sign = xr.where(overlap < 0, -1, 1)
    signed = [name for name in ("vector", "component") if name in modes]
    return modes.assign({n: with_units(modes[n] * sign, units_of(modes[n])) for n in signed})


def ensemble_modes(runs: Iterable[xr.Dataset] | xr.Dataset, dim: str = "seed") -> xr.Dataset:
    """Average the `eigenmodes` of several runs, after aligning them with the first.

    `runs` is a list, or one Dataset with the runs along `dim`. The result holds the means `vector`
    (not rescaled) and `share`, and their standard errors `vector_error` and `share_error`.

    >>> runs = [eigenmodes([[a, 0], [-a, 0], [0, 1], [0, -1]], dt=1) for a in (2, 3)]
    >>> ensemble = ensemble_modes(runs).sel(mode=1)
    >>> round(float(ensemble.share), 3), round(float(ensemble.share_error), 3)
    (0.85, 0.05)
    """
    names = ["vector", "share"]
    if not isinstance(runs, xr.Dataset):
        listed = [run[names] for run in runs]
        runs = xr.concat(listed, dim, join="exact") if listed else xr.Dataset()
    if runs.sizes.get(dim, 0) < 2:
        raise ValueError(f"an ensemble needs at least two runs along {dim}")
    aligned = align_modes(runs[names], runs.isel({dim: 0}, drop=True))
    mean = aligned.mean(dim, skipna=False)
    error = aligned.std(dim, ddof=1, skipna=False) / np.sqrt(runs.sizes[dim])
    return xr.Dataset(
        {name: with_units(mean[name], "1") for name in names}
        | {f"{name}_error": with_units(error[name], "1") for name in names}
    )
