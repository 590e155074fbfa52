"""Turn a table into a recording."""

import re
from collections.abc import Hashable
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from ...grid import axis, evened
from ...labels import as_labels
from ...limits import MAX_SPIKES, require_at_most
from ...recordings import make_recording
from ...trains import Spikes, labelled_spikes, spikes_from_trains
from ...units import PER_SECOND, warn
from ..files import Options, noted, unused, warn_left_out
from .advice import as_option, by_rate
from .columns import Table
from .headings import SAMPLES, Heading, headings_of, is_nest_header, nest_unit
from .heuristics import counts_rows, warn_if_implausible, without_padding
from .roles import evident_roles, given_roles, has_train_per_column, lists_trains, named_roles

# Some tools number the cells anew within each of these.
_SCOPES = re.compile(r"population|probe|shank|session|animal|subject", re.IGNORECASE)
_MEANINGS = {
    "time": "the time",
    "offset": "a correction of the time",
    "cell": "the cell",
    "trial": "the trial",
    "signal": "a signal",
    "skip": "nothing",
}


def read_table(path: Path, options: Options) -> xr.Dataset:
    """Read a row per spike, a row per sample, or a train on each line or in each column."""
    table = Table(path, options)
    wants_trains = list(options.columns or ()) == ["trains"]
    if not table.names and (wants_trains or (not options.columns and lists_trains(table))):
        trains = table.rows()
        if silent := [cell for cell, train in enumerate(trains) if not train.size]:
            warn(f"empty lines are read as silent cells, here {silent[:10]}")
        return noted(_of_trains(trains, None, options), "each line as the spike times of a cell")

    columns = table.columns()
    is_nest2 = path.suffix.lower() == ".gdf" and not table.names and not options.columns
    if is_nest2 and not columns:  # A thread without spikes leaves an empty file.
        return make_recording(spikes_from_trains([]))
    if not any(column.dtype.kind in "iuf" for column in columns):
        raise ValueError("it holds no rows of numbers")
    require_at_most(len(columns[0]), MAX_SPIKES, "rows")
    headings = headings_of([str(column.name) for column in columns])
    if wants_trains or (not options.columns and has_train_per_column(columns, headings, options)):
        trains = [column.dropna().to_numpy(float) for column in columns]
        return noted(
            _of_trains(trains, headings, options), "each column as the spike times of a cell"
        )

    if is_nest2 and len(columns) == 2:
        roles = ["cell", "time"]
        if options.time_unit is None and columns[1].dtype.kind == "f":  # Steps would be whole.
            headings[1] = Heading("time", "time", "ms")
    elif options.columns:
        roles = given_roles(columns, options)
    else:
        roles = named_roles(columns, headings, options) or evident_roles(columns, options)
    return _Rows(table, columns, headings, roles, options).recording()


def _of_trains(
    trains: list[np.ndarray], headings: list[Heading] | None, options: Options
) -> xr.Dataset:
    units = [each.unit for each in headings] if headings else [None] * len(trains)
    pairs = zip(without_padding(trains), units, strict=True)
    seconds = [_seconds(train, unit, options) for train, unit in pairs]
    spikes = spikes_from_trains(seconds, headings and [each.name for each in headings])
    warn_if_implausible(spikes)
    return make_recording(spikes)


class _Rows:
    """A table with a row per spike or per sample, whose columns have roles."""

    def __init__(
        self,
        table: Table,
        columns: list[pd.Series],
        headings: list[Heading],
        roles: list[str],
        options: Options,
    ) -> None:
        self.table, self.columns, self.roles, self.options = table, columns, roles, options
        self.labels: set[Hashable] = set()  # the other columns that describe the cells
        self.by_role: dict[str, list[tuple[pd.Series, Heading]]] = {}
        for column, heading, role in zip(columns, headings, roles, strict=True):
            self.by_role.setdefault(role, []).append((column, heading))

    def recording(self) -> xr.Dataset:
        is_signal = "signal" in self.by_role
        recording = (
            make_recording(None, self._traces()) if is_signal else make_recording(self._spikes())
        )
        remarks, left_out = [], []
        for number, (column, role) in enumerate(zip(self.columns, self.roles, strict=True), 1):
            name = f"the column {str(column.name) or number!r}"
            if role != "other":
                remarks += [f"{name} as {_MEANINGS[role]}"] * (role != "skip")
            elif not is_signal and column.name in self.labels:
                remarks.append(f"{name} as a label of the cells")
            elif column.notna().any() and not counts_rows(column):
                left_out.append(name)
        reason = "a signal is numbers" if is_signal else "a label has one value for each cell"
        warn_left_out(dict.fromkeys(left_out, reason))
        if len(remarks) > 8:
            remarks[6:] = [f"{len(remarks) - 6:,} more columns"]
        return noted(recording, *remarks)

    def _complete(self, column: pd.Series, role: str) -> np.ndarray:
        is_number = column.dtype.kind in "iuf"
        missing = ~np.isfinite(column) if is_number else column.isna()
        if missing.any():
            raise ValueError(f"{self.table.place(column.index[missing][0])} has no {role}")
        if not is_number and role not in ("cell", "trial"):
            place = self.table.place(column.index[0])
            raise ValueError(f"{place} has {column.iloc[0]!r} as its {role}, which is no number")
        return column.to_numpy()

    def _time(self) -> np.ndarray:
        ((column, heading),) = self.by_role["time"]
        time = _seconds(self._complete(column, "time"), heading.unit, self.options)
        for offset, _ in self.by_role.get("offset", []):  # NEST counts back from a step's end.
            time = time - self._complete(offset, "time_offset") / 1000
        return time

    def _labels(self, role: str) -> np.ndarray | None:
        parts = [
            as_labels(self._complete(c, role), f"{role}s") for c, _ in self.by_role.get(role, [])
        ]
        if len(parts) < 2:
            return parts[0] if parts else None
        codes, pairs = pd.MultiIndex.from_arrays(parts).factorize()
        return np.array(["/".join(map(str, pair)) for pair in pairs], dtype=object)[codes]

    def _spikes(self) -> Spikes:
        time, cell = self._time(), self._labels("cell")
        cell = np.zeros(time.size, dtype=int) if cell is None else cell
        spikes = labelled_spikes(time, cell, self._labels("trial"))
        is_named = "spike" in self.by_role["time"][0][1].name.lower()
        warn_if_implausible(spikes, are_named_spikes=is_named or is_nest_header(self.table.names))
        position = spikes.trials_and_cells()[1]
        labels: dict[str, np.ndarray] = {}
        for column, heading in self.by_role.get("other", []) if time.size else []:
            codes, values = pd.factorize(column, use_na_sentinel=False)
            own = np.zeros(spikes.cells.size, dtype=int)
            own[position] = codes
            name = re.sub(r"\W+", "_", str(column.name).lower()).strip("_")
            if (own[position] == codes).all():
                values = values.fillna("") if column.dtype == object else values
                labels[name and unused(name, labels)] = np.asarray(values)[own]
                self.labels |= {column.name} if name else set()
            elif heading.role == "channel" or _SCOPES.fullmatch(heading.name):
                roles = [
                    "cell" if each is column else role.replace("other", "skip")
                    for each, role in zip(self.columns, self.roles, strict=True)
                ]
                raise ValueError(
                    f"one cell's label occurs under several values of {column.name!r}. If these "
                    f'are different cells, give {as_option(roles)}, and else "skip" for that one'
                )
        return spikes.described({name: values for name, values in labels.items() if name})

    def _traces(self) -> dict[str, xr.DataArray]:
        signals = self.by_role["signal"]
        values = np.column_stack([self._complete(c, "value") * h.in_si()[0] for c, h in signals])
        labels = {dim: each for dim in ("trial", "cell") if (each := self._labels(dim)) is not None}
        if "time" in self.by_role:
            time = self._time()
        elif self.options.sampling_rate:  # Each cell's rows are its samples, in order.
            rows = pd.Series(np.arange(len(values)))
            rows = rows.groupby(list(labels.values())).cumcount() if labels else rows
            time = rows.to_numpy() / self.options.sampling_rate
        else:
            raise ValueError("it has no column of times. Give the rate, as in sampling_rate=1000")

        keys = {"trial": labels.get("trial"), "time": time, "cell": labels.get("cell")}
        found = {d: np.unique(k, return_inverse=True) for d, k in keys.items() if k is not None}
        shape = [unique.size for unique, _ in found.values()]
        flat = np.ravel_multi_index([inverse for _, inverse in found.values()], shape)
        if np.prod(shape) != flat.size or np.unique(flat).size != flat.size:
            raise ValueError(
                "a signal needs one row for each time, cell and trial, and only one"
                + self._by_rate()
            )
        coords: dict = {dim: unique for dim, (unique, _) in found.items()}
        coords["time"] = axis("time", self._even(coords["time"], time))
        values = values[np.argsort(flat)].reshape(*shape, len(signals))

        names = [heading.name or str(number) for number, (_, heading) in enumerate(signals)]
        units = [heading.in_si()[1] for _, heading in signals]
        if is_nest_header(self.table.names):
            units = [nest_unit(name) or "1" for name in names]
        if len(set(names)) < len(names):
            raise ValueError(f"each signal needs a heading of its own, but they are {names}")
        if len(signals) > 1 and len(set(units)) == 1 and "cell" not in coords:
            coords["channel"] = [int(n) for n in names] if "".join(names).isdecimal() else names
            return {"signal": xr.DataArray(values, coords, list(coords), attrs={"units": units[0]})}
        return {
            "signal" if name == "0" else name: xr.DataArray(
                values[..., number], coords, list(coords), attrs={"units": units[number]}
            )
            for number, name in enumerate(names)
        }

    def _even(self, times: np.ndarray, of_rows: np.ndarray) -> np.ndarray:
        if (even := evened(times)) is not None:
            return even
        if times.size < 2:
            raise ValueError("a signal needs at least two samples")
        steps = np.diff(times)
        worst = np.abs(steps - np.median(steps)).argmax()
        row = self.by_role["signal"][0][0].index[np.argmax(of_rows == times[worst + 1])]
        raise ValueError(
            f"a signal's times must rise in even steps, but {self.table.place(row)} comes after "
            f"{steps[worst]:g} s and most after {np.median(steps):g} s" + self._by_rate()
        )

    def _by_rate(self) -> str:
        """The way in for a single trace whose times are not those of its samples."""
        if "time" not in self.by_role or {"cell", "trial"} & set(self.by_role):
            return ""
        ((column, heading),) = self.by_role["time"]
        roles = ["skip" if role == "other" else role for role in self.roles]
        way_in = by_rate(roles, column, heading.unit, self.options)
        return f". If no sample is missing and only the times are inexact, give {way_in}"


def _seconds(values: np.ndarray, stated: str | None, options: Options) -> np.ndarray:
    """Convert times by the unit in their heading or in `time_unit`, which must agree."""
    given, stated = options.time_unit, stated and stated.lower()
    stated = "samples" if stated in SAMPLES else stated
    if stated not in (None, "samples", *PER_SECOND):
        if given is None:
            raise ValueError(f'{stated!r} is no known unit of time. Give one, as in time_unit="ms"')
        stated = None
    if stated and given and PER_SECOND.get(stated) != PER_SECOND.get(given):
        raise ValueError(f'its header gives the times in {stated}, but time_unit="{given}"')
    unit = stated or given
    if unit is None:
        raise ValueError(
            'it does not name the unit of its times. Give time_unit="s", "ms", "us" or "samples"'
        )
    if unit == "samples" and not options.sampling_rate:
        raise ValueError(
            "its times count samples or steps. Give their rate in Hz: sampling_rate=RATE"
        )
    return values / PER_SECOND.get(unit, options.sampling_rate or 1)
