"""The several simulations of a script as the trials of one recording."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr

from ..errors import ParameterError

_MOST_LISTED = 20


def as_trials(runs: Sequence[xr.Dataset]) -> xr.Dataset:
    """One run stays as it is. The rest of a run that is shorter than others is unobserved."""
    if len(runs) == 1:
        return runs[0]
    longest = max(runs, key=lambda each: each.duration)
    events = [name for name in longest.sizes if f"{name}_time" in longest.data_vars]
    if not all(_fits(each, longest, events) for each in runs):
        listed = [f"simulation={n}: {_in_words(each)}" for n, each in enumerate(runs)]
        raise ParameterError(
            f"The script makes {len(runs)} simulations that differ in their cells or monitors, "
            "so they are not trials of one recording. Choose one with the parameter "
            "`simulation`:\n" + "\n".join(listed[:_MOST_LISTED])
        )
    times = {name: longest[name].values for name in _time_axes(longest)}
    padded, data = [each.reindex(times) for each in runs], {}
    for name, variable in longest.data_vars.items():
        axis = next((each for each in variable.dims if each in events), "trial")
        data[name] = xr.Variable.concat([each[name].variable for each in padded], axis)
    numbers, plain = np.arange(len(runs), dtype=np.int32), {"units": "1"}
    for name in events:
        trials = numbers.repeat([each.sizes[name] for each in runs])
        data[f"{name}_trial"] = xr.Variable(name, trials, plain)
    ends = np.array([each.duration for each in runs])
    if "spike" in events and (short := numbers[ends < ends.max() * (1 - 1e-9)]).size:
        trials, cells = (each.ravel() for each in np.meshgrid(short, longest.cell))
        start, axis = longest.attrs.get("start", 0), "unobserved"
        for name, end in (("start", ends[trials]), ("stop", np.full(trials.size, ends.max()))):
            data[f"{axis}_{name}"] = xr.Variable(axis, start + end, {"units": "s"})
        data[f"{axis}_trial"] = xr.Variable(axis, trials, plain)
        data[f"{axis}_cell"] = xr.Variable(axis, cells, plain)
    attrs = longest.attrs | {"dt": min(each.attrs["dt"] for each in runs)}
    return xr.Dataset(data, longest.coords, attrs).assign_coords(trial=("trial", numbers, plain))


def _time_axes(run: xr.Dataset) -> list[Any]:
    return [name for name in run.indexes if run[name].units == "s"]


def _fits(run: xr.Dataset, longest: xr.Dataset, events: list[Any]) -> bool:
    """Whether a run has the same cells and monitors, and samples as the longest begins."""
    free = [*events, *_time_axes(longest)]

    def outline(each: xr.Dataset) -> tuple[Any, ...]:
        shapes = {
            name: (variable.units, [(n, n in free or size) for n, size in variable.sizes.items()])
            for name, variable in each.data_vars.items()
        }
        labels = {n: each[n].values.tolist() for n in each.coords if n not in free}
        return shapes, labels, each.attrs.get("start")

    return outline(run) == outline(longest) and all(
        np.array_equal(run[name], longest[name][: run.sizes[name]]) for name in _time_axes(longest)
    )


def _in_words(run: xr.Dataset) -> str:
    populations = ", ".join(dict.fromkeys(run.population.values))
    recorded = ", ".join(map(str, run.data_vars)) or "nothing"
    return f"{1000 * run.duration:g} ms of {populations} (N = {run.sizes['cell']}), with {recorded}"
