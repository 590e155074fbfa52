"""Decide what a table's columns hold, and refuse it where that is unclear."""

import re

import numpy as np
import pandas as pd

from ...units import warn
from ..files import Options
from .advice import as_option, likely_options, unclear
from .columns import Table
from .headings import SAMPLES, Heading, is_nest_header
from .heuristics import (
    MANY,
    are_samples,
    counts_rows,
    falling_share,
    is_label,
    is_mostly_even,
    takes_turns,
)

ROLES = ("time", "cell", "trial", "signal", "skip", "trains")


def lists_trains(table: Table) -> bool:
    """Whether each line is one cell's rising times, as PySpike writes them."""
    lengths = {len(row) for row in table.sample}
    if max(lengths, default=0) < (3 if len(lengths) > 1 else 4):
        return False
    try:
        rows = [[float(f.replace(",", ".")) for f in row] for row in table.sample]
    except ValueError:
        return False
    starts = np.array([row[0] for row in rows])
    is_signal = len(rows) >= MANY and is_mostly_even(starts)
    numbers_cells = len(rows) > 3 and not (starts % 1).any() and any(row[-1] % 1 for row in rows)
    return not (is_signal or numbers_cells) and all(row == sorted(row) for row in rows)


def has_train_per_column(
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


def given_roles(columns: list[pd.Series], options: Options) -> list[str]:
    roles = list(options.columns or ())
    if len(roles) != len(columns):
        raise ValueError(
            f"it has {len(columns)} columns, but {len(roles)} are named: {roles}. "
            f"The likeliest is {likely_options(columns, options)}"
        )
    if roles.count("time") > 1 or not {"time", "signal"} & set(roles) or "trains" in roles:
        raise ValueError(f'exactly one column must be "time", but they are named {roles}')
    return roles


def named_roles(
    columns: list[pd.Series], headings: list[Heading], options: Options
) -> list[str] | None:
    """The roles that the header gives, or None if it names no time."""
    named = [heading.role for heading in headings]
    if is_nest_header(names := [str(column.name) for column in columns]):
        if {"targets", "receptors", "ports"} & set(names):
            raise ValueError("it is from NEST's weight recorder. Load it with pandas.read_csv")
        if all(column.dtype.kind in "iuf" for column in columns):
            return ["cell", "time", *(role or "signal" for role in named[2:])]
    times = [n for n, role in enumerate(named) if role == "time"]
    times = times or [n for n, heading in enumerate(headings) if heading.mentions_time]
    if len(times) > 1:  # A column that counts the samples may stand beside the time.
        times = [n for n in times if str(headings[n].unit).lower() not in SAMPLES] or times
    if not times:
        return None
    for n, (column, role) in enumerate(zip(columns, named, strict=True)):
        if (
            role in ("cell", "id", "channel")
            and column.dtype.kind == "f"
            and (column % 1 > 0).any()
        ):
            named[n] = None
    kinds = [role for role in ("cell", "id", "channel") if role in named]
    # An id that no two rows share numbers the rows, if another column can name the cells.
    for n in (n for n, role in enumerate(named) if role == "id" and columns[n].is_unique):
        has_rival = len(kinds) > 1 or named.count("id") > 1
        if has_rival or (len(columns[n]) >= MANY and "spike" in headings[n].name.lower()):
            named[n] = "row"
    kind = next((role for role in kinds if role in named), "none")
    if len(times) > 1 or named.count(kind) > 1 or named.count("trial") > 1:
        raise unclear(
            columns, "several headings could mean the time, the cell or the trial", options
        )
    roles = [
        {kind: "cell", "trial": "trial", "offset": "offset"}.get(r or "", "other") for r in named
    ]
    roles[times[0]] = "time"
    time = columns[times[0]]
    if time.dtype.kind not in "iuf" or not np.isfinite(time).all():
        return roles  # The faulty line is named when the times are read.

    others = [n for n, role in enumerate(roles) if role == "other" and columns[n].name]
    values = [n for n in others if columns[n].dtype.kind in "iuf" and named[n] is None]
    traces = np.prod([columns[n].nunique() for n, r in enumerate(roles) if r in ("cell", "trial")])
    if values and not re.search("spike", headings[times[0]].name, re.IGNORECASE):
        distinct = np.unique(time)
        fills_grid = len(time) >= 0.9 * traces * distinct.size
        is_long = distinct.size >= MANY or "cell" not in roles
        has_fractions = any((columns[n] % 1 > 0).any() for n in values)
        if fills_grid and (is_long or has_fractions) and is_mostly_even(distinct):
            return ["signal" if n in values else role for n, role in enumerate(roles)]
    if "cell" not in roles and any(
        named[n] != "row" or not counts_rows(columns[n]) for n in others
    ):
        raise unclear(
            columns, "no heading means a cell, and the times are not those of a signal", options
        )
    return roles


def evident_roles(columns: list[pd.Series], options: Options) -> list[str]:
    """The roles that the values leave no doubt about, where no heading names the time."""
    numbers = [column.to_numpy() for column in columns if column.dtype.kind in "iuf"]
    first = numbers[0]
    if len(numbers) == len(columns):
        if options.sampling_rate and not options.time_unit and not is_mostly_even(first):
            if (np.diff(first) >= 0).all():
                raise unclear(
                    columns, 'its values rise like times, which need time_unit="samples"', options
                )
            if len(columns) == 2 and any(is_label(c) and takes_turns(c) for c in columns):
                roles = ["cell" if is_label(c) and takes_turns(c) else "signal" for c in columns]
                warn(
                    f"both columns are read as signals. If one names cells, give {as_option(roles)}"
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
        return _as_spikes(columns, [column.dtype.kind not in "iuf" for column in columns], options)

    could_be_cells = [not ((each % 1 > 0) | (each < 0)).any() for each in numbers]
    is_short = len(first) < MANY
    are_few_spikes = is_short and any(could_be_cells) and len(columns) == 2
    if len(numbers) == len(columns) and is_mostly_even(first) and not are_few_spikes:
        if any(could_be_cells[1:]):
            raise unclear(columns, "it could be a signal, or spikes at regular times", options)
        if len(columns) == 2 and counts_rows(columns[0]) and (np.diff(numbers[1]) > 0).all():
            as_spikes = as_option(["skip", "time"])
            warn(f"it is read as a signal, which only rises. For numbered spikes give {as_spikes}")
        return ["time"] + ["signal"] * (len(columns) - 1)
    if len(columns) == 2:
        if all(could_be_cells):  # 7 beside 12.0
            could_be_cells = [each.dtype.kind != "f" for each in numbers]
        if sum(could_be_cells) == 1:
            cells, times = numbers if could_be_cells[0] else numbers[::-1]
            # Whole numbers that only rise may as well be times, beside amplitudes.
            if not (np.diff(cells) > 0).all() or (is_short and (times >= 0).all()):
                return _as_spikes(columns, could_be_cells, options)
    raise unclear(columns, "no heading names the time, and the values do not settle it", options)


def _as_spikes(columns: list[pd.Series], are_cells: list[bool], options: Options) -> list[str]:
    """Take two columns without a heading for cells and times, if the times behave as such."""
    cells, values = columns if are_cells[0] else columns[::-1]
    roles = ["cell" if each else "time" for each in are_cells]
    as_signal = as_option([role.replace("time", "signal") for role in roles])
    as_signal += " with sampling_rate=RATE" * (not options.sampling_rate)
    cells, values = cells.iloc[:1_000_000], values.iloc[:1_000_000]
    if are_samples(values, cells):
        raise ValueError(
            "its values look like samples of a signal, such as a membrane potential, and not like "
            f"spike times. Give {as_signal}, or if they are spikes {as_option(roles)}"
        )
    if falling_share(values, cells) > 0.3:
        warn(f"its values are read as spike times, but do not rise. For a signal give {as_signal}")
    return roles
