"""The outcomes of many runs as one dataset."""

import warnings
from collections.abc import Collection, Mapping

import numpy as np
import xarray as xr

from ..errors import ParameterError
from ..recordings import as_netcdf
from .measures import Measured, tells_its_unit

#: What every table holds beside parameters and measures.
OWN_NAMES = ("seed", "failed", "reason")


def tabulate(
    outcomes: list[Measured | str], axes: Mapping[str, xr.Variable], taken: Collection[str] = ()
) -> xr.Dataset:
    """A table over `axes` of measures, or for a run that failed, of the reason."""
    dims = tuple(axes)
    shape = tuple(axis.size for axis in axes.values())
    reasons = np.reshape([each if isinstance(each, str) else "" for each in outcomes], shape)
    status = {"failed": reasons != "", "reason": reasons}
    table = xr.Dataset(coords={**axes, **{n: (dims, v, {"units": "1"}) for n, v in status.items()}})

    taken = {*taken, *axes, *OWN_NAMES}
    measured = {n: each for n, each in enumerate(outcomes) if not isinstance(each, str)}
    inner = {dim for each in measured.values() for dim in _dims_of(each)}
    variables = {}
    for name in dict.fromkeys(name for each in measured.values() for name in each):
        found = {n: each[name] for n, each in measured.items() if name in each}
        stacked = _stacked(found, len(outcomes))
        own = stacked.isel(_point=0, drop=True)
        own = own.rename({dim: name_in_table(str(dim), taken) for dim in own.dims})
        attrs = _attributes(name, found.values())
        values = stacked.values.reshape(shape + own.shape)
        variable = xr.DataArray(values, own.coords, dims + own.dims, attrs=attrs)
        variables[name_in_table(name, taken | inner)] = variable
    return table.merge(
        xr.merge([variables], join="outer", combine_attrs="override").drop_attrs(deep=False)
    )


def warn_of_failures(table: xr.Dataset) -> None:
    if count := int(table.failed.sum()):
        message = (
            f"{count} of {table.failed.size} points diverged. The coordinate `reason` says why."
        )
        warnings.warn(message, stacklevel=3)


def _stacked(found: Mapping[int, xr.DataArray], count: int) -> xr.DataArray:
    """Arrays may differ in length between points. What a point lacks is NaN, or empty text."""
    if any(each.ndim for each in found.values()):
        stacked = xr.concat(found.values(), "_point", join="outer")
    else:  # Many times as fast.
        stacked = xr.DataArray([each.values for each in found.values()], dims="_point")
    lacking = "" if stacked.dtype.kind == "U" else np.nan
    stacked = stacked.assign_coords(_point=[*found])
    return (
        stacked.reindex(_point=range(count), fill_value=lacking) if len(found) < count else stacked
    )


def _attributes(name: str, runs: Collection[xr.DataArray]) -> dict[str, str]:
    telling = [*filter(tells_its_unit, runs)] or [*runs]
    units = sorted({each.units for each in telling})
    if len(units) == 1:
        return telling[0].attrs
    message = f"The measure {name} has different units at different points: {' and '.join(units)}."
    warnings.warn(message, stacklevel=4)
    return telling[0].attrs | {"units": " or ".join(units)}


def _dims_of(measured: Measured) -> set[str]:
    return {str(dim) for array in measured.values() for dim in array.dims}


def name_in_table(name: str, taken: Collection[str]) -> str:
    return f"measured_{name}" if name in taken else name


def check_names(varied: Collection[str], own: Collection[str]) -> None:
    for name in set(varied) & set(own):
        raise ParameterError(
            f"A parameter called {name} cannot be varied, since the table has a {name} of its own. "
            "Rename it in the model."
        )


def rehearse(measured: Measured, taken: Collection[str]) -> None:
    """Tabulate and save the first run's measures, so that no study fails only at its end."""
    for name in measured.keys() & {*taken, *OWN_NAMES, *_dims_of(measured)}:
        message = f"The table has a {name} already, so it calls that measure measured_{name}."
        warnings.warn(message, stacklevel=3)

    def problem(measures: Measured) -> Exception | None:
        try:
            as_netcdf(tabulate([measures], {"seed": xr.Variable("seed", [0])}, taken))
        except Exception as error:
            return error
        return None

    if error := problem(measured):
        culprits = [name for name in measured if problem({name: measured[name]})] or measured
        raise ParameterError(
            f"The measure {', '.join(map(repr, culprits))} cannot be saved in a table. {error}"
        ) from error
