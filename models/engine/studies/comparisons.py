"""`compare`: measure named conditions with the same seeds."""

import html
import json
from collections.abc import Callable, Iterable, Mapping
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from cortisync.analysis.base.intervals import mean_and_margin, single_measures

from ..definition import Model
from ..errors import DivergenceError, ParameterError
from ..recordings import provenance
from ..running import simulate
from .measures import Measured, as_measures, summarise
from .runner import Failure, Runner, chosen_seeds
from .tables import rehearse, tabulate, warn_of_failures


def compare(
    conditions: Mapping[str, Model],
    measure: Callable[[xr.Dataset], Any] = summarise,
    seeds: Iterable[int] | int = 8,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> xr.Dataset:
    """Simulate each of the named models with every seed, and measure each run, as `sweep` does.

    The result is a dataset over `condition` and `seed`. Printed, it gives the mean of each measure
    with its 95 % interval, and the same of its difference from the first condition, seed by seed.
    """
    named = conditions.items() if isinstance(conditions, Mapping) else ()
    if not named or not all(isinstance(n, str) and isinstance(m, Model) for n, m in named):
        raise ParameterError('conditions must be models by name, as in {"paper": Sheet(), ...}.')
    runner, seeds, models = Runner(jobs, scheduler), chosen_seeds(seeds), [*conditions.values()]

    def run(number: int, seed: int) -> Measured:
        return as_measures(measure(simulate(models[number], seed)), measure)

    points, outcomes = list(product(range(len(models)), seeds)), dict[int, Any]()
    with runner.counting("compare", len(points), progress) as runner:
        for number, outcome in runner.each(run, points, models, tolerated=(DivergenceError,)):
            if not (outcomes or isinstance(outcome, Failure)):
                rehearse(outcome, ["condition"])
            outcomes[number] = outcome
    labels = {"condition": [*conditions], "seed": seeds}
    axes = {name: xr.Variable(name, values, {"units": "1"}) for name, values in labels.items()}
    table = tabulate([outcomes[number] for number in range(len(points))], axes)
    warn_of_failures(table)
    origins = {name: provenance(model) for name, model in named}
    attrs = provenance(models[0]) | {"measure": getattr(measure, "__name__", "")}
    attrs["conditions"] = json.dumps({n: json.loads(o["parameters"]) for n, o in origins.items()})
    return Comparison(table.data_vars, table.coords, attrs)


class Comparison(xr.Dataset):
    """A dataset that prints its summary, for as long as it has conditions and seeds."""

    __slots__ = ()

    def __repr__(self) -> str:
        rows = []
        for measure in single_measures(self):
            units, values = measure.attrs.get("units", "1"), measure.values.astype(float)
            name = f"{measure.name}" + f" ({units})" * (units != "1")
            for n, condition in enumerate(measure.condition.values):
                difference = _estimate(values[n] - values[0]) if n else ""
                count = np.isfinite(values[n]).sum()
                rows.append((name, condition, count, _estimate(values[n]), difference))
        if not rows:
            return super().__repr__()
        columns = ["measure", "condition", "seeds", "mean [95 % interval]"]
        table = pd.DataFrame(rows, columns=[*columns, f"difference from {rows[0][1]}"])
        others = sorted(map(str, self.keys() - {each.name for each in single_measures(self)}))
        note = f"\nThe table also holds {', '.join(others)}." * bool(others)
        return table.set_index(columns[:2]).to_string() + note

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(repr(self))}</pre>"


def _estimate(values: np.ndarray) -> str:
    mean, margin = mean_and_margin(values)
    return f"{mean:.4g}" + f" [{mean - margin:.4g}, {mean + margin:.4g}]" * bool(margin >= 0)
