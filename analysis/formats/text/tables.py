"""Turn a table into a recording."""

import re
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
from ..csv_writing import restored, without_notes
from ..files import Options, noted, unused, warn_left_out
from .columns import Table
from .decoding import decoded
from .headings import SAMPLES, Heading, headings_of, is_nest_header, nest_unit
from .roles import (
    MANY,
    has_train_per_column,
    is_numeric,
    may_be_trials,
    roles_of,
    rows_hold,
    unclear,
)

# Some tools number the cells anew within each of these.
_SCOPES = re.compile("population|probe|shank|session|animal|subject")
_HIGHEST_RATE = 1000  # Hz, on average
_BY_RATE = (
    ". If no sample is missing and only the times are inexact, give sampling_rate=RATE and skip "
    'them, as in columns=["skip", "signal"]'
)


def read_table(path: Path, options: Options) -> xr.Dataset:
    """Read a row per spike, a row per sample, or a cell on each line or in each column."""
    content, notes = without_notes(decoded(path, options.encoding))
    table = Table(content, options)
    if kind := None if table.names else rows_hold(table.sample, options):
        rows = table.rows()
        found = _of_trains(rows, None, options) if kind == "trains" else _of_traces(rows, options)
        return noted(found, f"each line as the {kind[:-1]} of a cell")

    columns = table.columns(options.columns)[: -1 if notes else None]
    is_nest2 = path.suffix.lower() == ".gdf" and not table.names and not options.columns
    if is_nest2 and not columns:  # A thread without spikes leaves an empty file.
        return make_recording(spikes_from_trains([]))
    if not any(map(is_numeric, columns)):
        raise ValueError("it holds no rows of numbers")
    require_at_most(len(columns[0]), MAX_SPIKES, "rows")
    headings = headings_of([str(column.name) for column in columns])
    if has_train_per_column(columns, headings, options):
        trains = [column.dropna().to_numpy(float) for column in columns]
        return noted(_of_trains(trains, headings, options), "each column as the train of a cell")

    if is_nest2 and len(columns) == 2:
        roles = ["cell", "time"]
        if options.time_unit is None and columns[1].dtype.kind == "f":  # Steps would be whole.
            headings[1] = Heading("time", "time", "ms")
    else:
        roles = roles_of(columns, headings, options)
    is_simulated = bool(notes) or is_nest2 or is_nest_header(table.names)
    recording = _Rows(table, columns, headings, roles, options).recording(is_simulated)
    return noted(restored(recording, notes), *recording.encoding["read_as"]) if notes else recording


def _of_trains(
    trains: list[np.ndarray], headings: list[Heading] | None, options: Options
) -> xr.Dataset:
    if silent := [cell for cell, train in enumerate(trains) if not (train.size or headings)]:
        warn(f"empty lines are read as silent cells, here {silent[:10]}")
    if len({train.size for train in trains}) == 1 and (matrix := np.array(trains)).size:
        # Zeros or negative numbers to which a train does not rise fill up a matrix.
        last, before = matrix[:, -1], matrix[:, -2:][:, 0]
        if len(fillers := set(last[(last <= 0) & (last <= before)])) == 1 < len(trains):
            warn(f"the value {(filler := fillers.pop()):g} is left out as the padding of trains")
            trains = [row[: len(np.trim_zeros(row - filler, "b"))] for row in matrix]
    units = [each.unit for each in headings] if headings else [None] * len(trains)
    seconds = [_seconds(train, unit, options) for train, unit in zip(trains, units, strict=True)]
    spikes = spikes_from_trains(seconds, headings and [each.name for each in headings])
    _require_plausible(spikes, options)
    return make_recording(spikes)


def _of_traces(rows: list[np.ndarray], options: Options) -> xr.Dataset:
    if not options.sampling_rate or len({row.size for row in rows}) != 1:
        raise ValueError("a trace on each line needs lines of equal length, and sampling_rate=RATE")
    time = axis("time", np.arange(rows[0].size) / options.sampling_rate)
    coords = {"time": time, "cell": np.arange(len(rows))}
    signal = xr.DataArray(np.transpose(rows), coords, list(coords), attrs={"units": "1"})
    return make_recording(None, {"signal": signal})


def _require_plausible(spikes: Spikes, options: Options) -> None:
    """Refuse what no neuron could do. Some of the trains of a large file show it as well as all."""
    some = spikes.only(spikes.train % (spikes.time.size // 200_000 + 1) == 0)
    table = pd.DataFrame({"time": some.time, "train": some.train})
    if (count := table.duplicated().sum()) > 0.01 * len(table):
        raise ValueError(
            f"{count:,} or more spikes have the very time of another of the same cell. Delete "
            "padding and repeated rows. If cells or trials differ, name their columns, as in "
            'columns=["trial", "cell", "time"]. If they are meant so, pass them to as_spikes'
        )
    own = table.groupby("train").time.agg(["size", "min", "max"]).query(f"size >= {MANY}")
    rate = ((own["size"] - 1) / (own["max"] - own["min"])).max()
    if rate > _HIGHEST_RATE and not options.columns:
        raise ValueError(
            f"a cell fires at {rate:,.0f} Hz on average, which no neuron can. Check the unit of "
            'time. If it is right, name the columns, as in columns=["cell", "time"]'
        )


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
        self.table, self.columns, self.options = table, columns, options
        self.by_role: dict[str, list[tuple[pd.Series, Heading]]] = {}
        self.remarks = []
        for number, role in enumerate(roles):
            self.by_role.setdefault(role, []).append((columns[number], headings[number]))
            if role not in ("skip", "label"):
                name = str(columns[number].name) or number + 1
                self.remarks.append(f"the column {name!r} as the {role}")
        self.unread = [column for column, _ in self.by_role.get("label", []) if column.count()]

    def recording(self, is_simulated: bool) -> xr.Dataset:
        if "signal" in self.by_role:
            recording, reason = make_recording(None, self._traces()), "a signal is numbers"
        else:
            time, cell = self._time(), self._labels("cell")
            cell = np.zeros(time.size, dtype=int) if cell is None else cell
            spikes = self._described(labelled_spikes(time, cell, self._labels("trial")))
            if not is_simulated:
                _require_plausible(spikes, self.options)
            recording, reason = make_recording(spikes), "a label has one value for each cell"
        # The numbers of the rows are no loss.
        rest = (c for c in self.unread if not is_numeric(c) or (np.diff(c) != 1).any())
        warn_left_out({f"the column {column.name!r}": reason for column in rest})
        return noted(recording, *self.remarks)

    def _complete(self, column: pd.Series, role: str) -> np.ndarray:
        missing = ~np.isfinite(column) if is_numeric(column) else column.isna()
        if missing.any():
            raise ValueError(f"{self.table.place(column.index[missing][0])} has no {role}")
        if not is_numeric(column) and role not in ("cell", "trial"):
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
        columns = self.by_role.get(role, [])
        parts = [as_labels(self._complete(column, role), f"{role}s") for column, _ in columns]
        if len(parts) < 2:
            return parts[0] if parts else None
        codes, pairs = pd.MultiIndex.from_arrays(parts).factorize()
        return np.array(["/".join(map(str, pair)) for pair in pairs], dtype=object)[codes]

    def _described(self, spikes: Spikes) -> Spikes:
        """Make labels of the further columns that have one value for each cell."""
        trial, cell = spikes.trials_and_cells()
        others, self.unread, labels = self.unread, [], dict[str, np.ndarray]()
        for column in others:
            codes, values = pd.factorize(column, use_na_sentinel=False)
            of_cell, of_trial = np.zeros((2, spikes.layout.size), dtype=int)
            of_cell[cell], of_trial[trial] = codes, codes
            name = re.sub(r"\W+", "_", str(column.name).lower()).strip("_")
            is_condition = (of_trial[trial] == codes).all() and not _SCOPES.fullmatch(name)
            if (of_cell[cell] == codes).all() and (name or self.options.columns):
                values = np.asarray(values.fillna("") if column.dtype == object else values)
                labels[unused(name or "label", labels)] = values[of_cell[: spikes.cells.size]]
            elif is_condition or self.options.columns or not may_be_trials(column):
                self.unread.append(column)
            else:
                cause = f"several values of {column.name!r} in one cell may part trials or cells"
                raise unclear(self.columns, cause)
        return spikes.described(labels)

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
            raise ValueError(f"a signal needs exactly one row per time, cell and trial{_BY_RATE}")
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
            f"{steps[worst]:g} s and most after {np.median(steps):g} s{_BY_RATE}"
        )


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
