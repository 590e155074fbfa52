"""Decide what a table holds, spikes or a signal, and refuse it where that is unclear."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from ..grid import axis, evened
from ..recordings import Spikes, as_labels, labelled_spikes, make_recording, spikes_from_trains
from ..units import PER_SECOND, warn
from .files import MAX_SPIKES, Options, require_at_most
from .headings import SAMPLES, Heading
from .text import Table

ROLES = ("time", "cell", "trial", "signal", "skip", "trains")

_SHORTEST_SIGNAL = 16  # Fewer rows in even steps are more likely a few regular spikes.
# Some tools number the cells anew within each of these.
_SCOPES = re.compile(r"population|probe|shank|session|animal|subject", re.IGNORECASE)


def read_table(path: Path, options: Options) -> xr.Dataset:
    """Read a row per spike, a row per sample, or a train on each line or in each column."""
    table = Table(path, options)
    wants_trains = list(options.columns or ()) == ["trains"]
    if not table.names and (wants_trains or (not options.columns and _lists_trains(table))):
        trains = table.rows()
        if silent := [cell for cell, train in enumerate(trains) if not train.size]:
            warn(f"empty lines are read as silent cells, here {silent[:10]}")
        return make_recording(spikes_from_trains([_seconds(t, None, options) for t in trains]))

    columns = table.columns()
    is_nest2 = path.suffix.lower() == ".gdf" and not table.names and not options.columns
    if is_nest2 and not columns:  # A thread without spikes leaves an empty file.
        return make_recording(spikes_from_trains([]))
    if not any(column.dtype.kind in "iuf" for column in columns):
        raise ValueError("it holds no rows of numbers")
    require_at_most(len(columns[0]), MAX_SPIKES, "rows")
    headings = [Heading.of(str(column.name)) for column in columns]
    if wants_trains or (not options.columns and _has_train_per_column(columns, headings, options)):
        pairs = zip(columns, headings, strict=True)
        trains = [_seconds(c.dropna().to_numpy(float), h.unit, options) for c, h in pairs]
        return make_recording(spikes_from_trains(trains, [each.name for each in headings]))

    if is_nest2 and len(columns) == 2:
        roles = ["cell", "time"]
        if options.time_unit is None and columns[1].dtype.kind == "f":  # Steps would be whole.
            headings[1] = Heading("time", "time", "ms")
    elif options.columns:
        roles = _given_roles(columns, options)
    else:
        roles = _named_roles(columns, headings, options) or _evident_roles(columns, options)
    return _Rows(table, columns, headings, roles, options).recording()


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
        self.table, self.options = table, options
        self.by_role: dict[str, list[tuple[pd.Series, Heading]]] = {}
        for column, heading, role in zip(columns, headings, roles, strict=True):
            self.by_role.setdefault(role, []).append((column, heading))

    def recording(self) -> xr.Dataset:
        if "signal" in self.by_role:
            return make_recording(None, self._traces())
        return make_recording(self._spikes())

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
        position, labels = spikes.trials_and_cells()[1], {}
        for column, heading in self.by_role.get("other", []) if time.size else []:
            codes, values = pd.factorize(column, use_na_sentinel=False)
            own = np.zeros(spikes.cells.size, dtype=int)
            own[position] = codes
            if (own[position] == codes).all():
                name = re.sub(r"\W+", "_", str(column.name).lower()).strip("_")
                values = values.fillna("") if column.dtype == object else values
                labels[name] = np.asarray(values)[own]
            elif heading.role == "channel" or _SCOPES.fullmatch(heading.name):
                raise ValueError(
                    f"one cell's label occurs under several values of {column.name!r}. Name each "
                    'column, as in columns=["cell", "cell", "time"]: "cell" for that one too if '
                    'these are different cells, and else "skip"'
                )
        return spikes.described({name: values for name, values in labels.items() if name})

    def _traces(self) -> dict[str, xr.DataArray]:
        signals = self.by_role["signal"]
        values = np.column_stack([self._complete(c, "value") * h.in_si()[0] for c, h in signals])
        labels = {dim: each for dim in ("trial", "cell") if (each := self._labels(dim)) is not None}
        if "time" in self.by_role:
            time = self._time()
        elif self.options.sampling_rate and not labels:
            time = np.arange(len(values)) / self.options.sampling_rate
        else:
            raise ValueError("it has no column of times. Give the rate, as in sampling_rate=1000")

        keys = {"trial": labels.get("trial"), "time": time, "cell": labels.get("cell")}
        found = {d: np.unique(k, return_inverse=True) for d, k in keys.items() if k is not None}
        shape = [unique.size for unique, _ in found.values()]
        flat = np.ravel_multi_index([inverse for _, inverse in found.values()], shape)
        if np.prod(shape) != flat.size or np.unique(flat).size != flat.size:
            raise ValueError("a signal needs one row for each time, cell and trial, and only one")
        coords: dict = {dim: unique for dim, (unique, _) in found.items()}
        coords["time"] = axis("time", self._even(coords["time"], time))
        values = values[np.argsort(flat)].reshape(*shape, len(signals))

        names = [heading.name or str(number) for number, (_, heading) in enumerate(signals)]
        units = [heading.in_si()[1] for _, heading in signals]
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
            f"{steps[worst]:g} s and most after {np.median(steps):g} s"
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


def _lists_trains(table: Table) -> bool:
    """Whether each line is one cell's rising times, as PySpike writes them."""
    lengths = {len(row) for row in table.sample}
    if max(lengths, default=0) < (3 if len(lengths) > 1 else 4):
        return False
    try:
        rows = [[float(f.replace(",", ".")) for f in row] for row in table.sample]
    except ValueError:
        return False
    starts = np.array([row[0] for row in rows])
    is_signal = len(rows) >= _SHORTEST_SIGNAL and _is_mostly_even(starts)
    numbers_cells = len(rows) > 3 and not (starts % 1).any() and any(row[-1] % 1 for row in rows)
    return not (is_signal or numbers_cells) and all(row == sorted(row) for row in rows)


def _has_train_per_column(
    columns: list[pd.Series], headings: list[Heading], options: Options
) -> bool:
    if len(columns) < 2 or any(h.role or h.mentions_time or not h.name for h in headings):
        return False
    if options.sampling_rate and not options.time_unit:
        return False
    trains = [column.dropna() for column in columns]
    is_ragged = len({len(train) for train in trains}) > 1
    # "unit 1" and "unit 2" are two cells, whereas two unlike names may be a cell and a time.
    are_alike = len({re.sub(r"\d+[a-z]?", "", heading.name) for heading in headings}) == 1
    return (is_ragged or are_alike) and all(
        not len(train) or (train.dtype.kind in "iuf" and (np.diff(train) > 0).all())
        for train in trains
    )


def _given_roles(columns: list[pd.Series], options: Options) -> list[str]:
    roles = list(options.columns or ())
    if len(roles) != len(columns):
        raise ValueError(f"it has {len(columns)} columns, but {len(roles)} are named: {roles}")
    if roles.count("time") > 1 or not {"time", "signal"} & set(roles) or "trains" in roles:
        raise ValueError(f'exactly one column must be "time", but they are named {roles}')
    return roles


def _named_roles(
    columns: list[pd.Series], headings: list[Heading], options: Options
) -> list[str] | None:
    """The roles that the header gives, or None if it names no time."""
    named = [heading.role for heading in headings]
    times = [n for n, role in enumerate(named) if role == "time"]
    times = times or [n for n, heading in enumerate(headings) if heading.mentions_time]
    if len(times) > 1:  # A column that counts the samples may stand beside the time.
        times = [n for n in times if str(headings[n].unit).lower() not in SAMPLES] or times
    if not times:
        return None
    for n, (column, role) in enumerate(zip(columns, named, strict=True)):
        if role in ("id", "channel") and column.dtype.kind == "f" and (column % 1 > 0).any():
            named[n] = None
    kind = next((role for role in ("cell", "id", "channel") if role in named), "none")
    if len(times) > 1 or named.count(kind) > 1 or named.count("trial") > 1:
        raise _unclear(columns, "several headings could mean the time, the cell or the trial")
    roles = [
        {kind: "cell", "trial": "trial", "offset": "offset"}.get(r or "", "other") for r in named
    ]
    roles[times[0]] = "time"
    time = columns[times[0]]
    if time.dtype.kind not in "iuf":
        return roles

    others = [n for n, role in enumerate(roles) if role == "other" and columns[n].name]
    values = [n for n in others if columns[n].dtype.kind in "iuf" and named[n] is None]
    traces = np.prod([columns[n].nunique() for n, r in enumerate(roles) if r in ("cell", "trial")])
    if values and not re.search("spike", headings[times[0]].name, re.IGNORECASE):
        distinct = np.unique(time)
        fills_grid = len(time) >= 0.9 * traces * distinct.size
        is_long = distinct.size >= _SHORTEST_SIGNAL or "cell" not in roles
        has_fractions = any((columns[n] % 1 > 0).any() for n in values)
        if fills_grid and (is_long or has_fractions) and _is_mostly_even(distinct):
            return ["signal" if n in values else role for n, role in enumerate(roles)]
    if others and "cell" not in roles:
        raise _unclear(columns, "no heading means a cell, and the times are not those of a signal")
    return roles


def _evident_roles(columns: list[pd.Series], options: Options) -> list[str]:
    """The roles that the values leave no doubt about, where no heading names the time."""
    numbers = [column.to_numpy() for column in columns if column.dtype.kind in "iuf"]
    first = numbers[0]
    if len(numbers) == len(columns):
        if options.sampling_rate and not options.time_unit and not _is_mostly_even(first):
            if (np.diff(first) >= 0).all():
                raise _unclear(
                    columns, 'its values rise like times, which need time_unit="samples"'
                )
            return ["signal"] * len(columns)
        if len(columns) == 1:
            if (np.diff(first) < 0).any():
                raise ValueError(
                    'its one column does not rise. For spike times give columns=["time"], and for '
                    "a signal its rate, as in sampling_rate=1000"
                )
            return ["time"]
    if len(columns) == 2 and len(numbers) == 1:
        return ["time" if column.dtype.kind in "iuf" else "cell" for column in columns]

    could_be_cells = [not ((each % 1 > 0) | (each < 0)).any() for each in numbers]
    is_short = len(first) < _SHORTEST_SIGNAL
    if len(numbers) == len(columns) and _is_mostly_even(first):
        if not (is_short and any(could_be_cells) and len(columns) == 2):
            if not any(could_be_cells[1:]):
                return ["time"] + ["signal"] * (len(columns) - 1)
            raise _unclear(columns, "it could be a signal, or spikes at regular times")
    if len(columns) == 2:
        if all(could_be_cells):  # 7 beside 12.0
            could_be_cells = [each.dtype.kind != "f" for each in numbers]
        if sum(could_be_cells) == 1:
            cells, times = numbers if could_be_cells[0] else numbers[::-1]
            # Whole numbers that only rise may as well be times, beside amplitudes.
            if not (np.diff(cells) > 0).all() or (is_short and (times >= 0).all()):
                return ["cell" if each else "time" for each in could_be_cells]
    raise _unclear(columns, "no heading names the time, and the values do not settle it")


def _is_mostly_even(times: np.ndarray) -> bool:
    """Whether these are the times of a signal, if perhaps of one with gaps."""
    if times.size < 3:
        return False
    steps = np.diff(times)
    usual = np.median(steps)
    if times.size >= _SHORTEST_SIGNAL and evened(times.astype(float)) is not None:
        return True
    return bool(usual > 0 and np.mean(np.abs(steps - usual) < 0.1 * usual) >= 0.9)


def _unclear(columns: list[pd.Series], cause: str) -> ValueError:
    shown = [str(c.name or (c.iloc[0] if len(c) else "")) for c in columns[:8]]
    example = ", ".join(f'"{role}"' for role in ["cell", "time", *["skip"] * 6][: len(columns)])
    return ValueError(
        f"its columns ({', '.join(shown)}) are unclear: {cause}. Name each in order as time, cell, "
        f"trial, signal or skip, as in columns=[{example}]"
    )
