"""What a table's columns hold. Where they could be read in two ways, the user is asked."""

import re

import numpy as np
import pandas as pd

from ...grid import evened
from ..files import Options
from .headings import SAMPLES, Heading, is_nest_header

ROLES = ("time", "cell", "trial", "signal", "label", "skip", "trains", "traces")
MANY = 16  # Fewer rows in even steps are a few regular spikes, and no signal.


def unclear(columns: list[pd.Series], cause: str) -> ValueError:
    shown = [str(c.name or (c.iloc[0] if len(c) else "")) for c in columns[:8]]
    return ValueError(
        f"its columns ({', '.join(shown)}) are unclear: {cause}. Name each in order as time, cell, "
        'trial, signal, label or skip, as in columns=["cell", "time"], or give columns=["trains"] '
        "for a cell's spike times on each line or under each heading"
    )


def rows_hold(sample: list[list[str]], options: Options) -> str | None:
    """Whether each line of a table without a header is a cell's "trains" or "traces"."""
    lengths = {len(row) for row in sample}
    width = max(lengths, default=0)
    if options.columns:
        return options.columns[0] if options.columns in (["trains"], ["traces"]) else None
    if options.sampling_rate and not options.time_unit:
        if width > max(len(sample), 10) and width < 10 * len(sample):
            raise ValueError(
                'each line could be a sample or a cell. Give columns=["signal"] for a column per '
                'channel, or columns=["traces"] for a line per cell'
            )
        return "traces" if width > max(len(sample), 10) else None
    try:
        rows = [[float(field.replace(",", ".")) for field in row] for row in sample]
    except ValueError:
        return None
    starts = np.array([row[0] for row in rows])
    is_signal = len(rows) >= MANY and _is_mostly_even(starts)
    numbers_cells = len(rows) > 3 and not (starts % 1).any() and any(row[-1] % 1 for row in rows)
    rises = width >= (3 if len(lengths) > 1 else 4) and all(row == sorted(row) for row in rows)
    return "trains" if rises and not (is_signal or numbers_cells) else None


def has_train_per_column(
    columns: list[pd.Series], headings: list[Heading], options: Options
) -> bool:
    if options.columns or (options.sampling_rate and not options.time_unit):
        return options.columns == ["trains"]
    if len(columns) < 2 or any(h.role or h.mentions_time or not h.name for h in headings):
        return False
    trains = [column.dropna() for column in columns if column.notna().any()]
    # "unit 1" and "unit 2" are two cells, whereas two unlike names may be a cell and a time.
    are_alike = len({re.sub(r"\d+[a-z]?", "", heading.name) for heading in headings}) == 1
    return (are_alike or len({c.count() for c in columns}) > 1) and all(map(_rises, trains))


def roles_of(columns: list[pd.Series], headings: list[Heading], options: Options) -> list[str]:
    if not options.columns:
        return _named_roles(columns, headings) or _evident_roles(columns, options)
    roles = list(options.columns) * (len(columns) if options.columns == ["signal"] else 1)
    if len(roles) != len(columns):
        raise ValueError(
            f"it has {len(columns)} columns, but {len(roles)} are named: columns={roles}"
        )
    is_timed = roles.count("time") == 1 or ("signal" in roles and "time" not in roles)
    if not is_timed or {"trains", "traces"} & set(roles):
        raise ValueError(f'exactly one column must be "time", but they are named {roles}')
    return roles


def _named_roles(columns: list[pd.Series], headings: list[Heading]) -> list[str] | None:
    """The roles that the header gives, or None if it names no time."""
    named = [heading.role for heading in headings]
    if is_nest_header(names := [str(column.name) for column in columns]):
        if {"targets", "receptors", "ports"} & set(names):
            raise ValueError("it is from NEST's weight recorder. Load it with pandas.read_csv")
        if all(map(is_numeric, columns)):
            return ["cell", "time", *(role or "signal" for role in named[2:])]
    times = [n for n, role in enumerate(named) if role == "time"]
    times = times or [n for n, heading in enumerate(headings) if heading.mentions_time]
    # A column that counts the samples may stand beside the time.
    times = [n for n in times if str(headings[n].unit).lower() not in SAMPLES] or times
    if not times:
        return None
    for n, column in enumerate(columns):
        if named[n] in ("cell", "id", "channel") and _has_fractions(column):
            named[n] = None
        elif named[n] == "id" and column.is_unique and {"cell", "channel"} & set(named):
            named[n] = "row"
    kind = next((role for role in ("cell", "id", "channel") if role in named), "none")
    if len(times) > 1 or named.count(kind) > 1 or named.count("trial") > 1:
        raise unclear(columns, "several headings could mean the time, the cell or the trial")
    if kind == "id" and _may_number_rows(columns[named.index(kind)]):
        raise unclear(columns, "the id could number the cells or the spikes")
    known = {kind: "cell", "trial": "trial", "offset": "offset"}
    roles = [known.get(role or "", "label") for role in named]
    roles[times[0]], time = "time", columns[times[0]]
    if not is_numeric(time) or not np.isfinite(time).all():
        return roles  # The faulty line is named when the times are read.

    others = [n for n, role in enumerate(roles) if role == "label" and columns[n].name]
    values = [n for n in others if is_numeric(columns[n]) and named[n] is None]
    if values and "spike" not in headings[times[0]].name.lower():
        distinct = np.unique(time)
        keys = (c.nunique() for c, r in zip(columns, roles, strict=True) if r in ("cell", "trial"))
        fills_grid = len(time) > 0.6 * np.prod(list(keys)) * distinct.size
        is_long = distinct.size >= MANY or "cell" not in roles
        is_sampled = is_long or any(_has_fractions(columns[n]) for n in values)
        if fills_grid and is_sampled and _is_mostly_even(distinct):
            return ["signal" if n in values else role for n, role in enumerate(roles)]
    if "cell" not in roles and any(named[n] != "row" or not _rises(columns[n]) for n in others):
        raise unclear(columns, "no heading means a cell, and the times are not those of a signal")
    return roles


def _evident_roles(columns: list[pd.Series], options: Options) -> list[str]:
    """The roles that the values leave no doubt about, where no heading names the time."""
    first, labels = columns[0], [_is_label(column) for column in columns]
    if all(map(is_numeric, columns)):
        is_even = _is_mostly_even(first.to_numpy())
        if options.sampling_rate and not options.time_unit and not is_even:
            if first.is_monotonic_increasing and first.nunique() > 1:
                raise unclear(columns, 'its values rise like times, which need time_unit="samples"')
            if len(columns) > 1 and any(_may_name_cells(each, len(columns)) for each in columns):
                raise unclear(columns, "one could be a signal or name the cells")
            return ["signal"] * len(columns)
        if len(columns) == 1:
            if (np.diff(first) < 0).any():
                raise ValueError(
                    'its one column does not rise. For spike times give columns=["time"], and for '
                    "a signal its rate, as in sampling_rate=1000"
                )
            return ["time"]
        if is_even and not (len(first) < MANY and any(labels) and len(columns) == 2):
            if any(labels[1:]) or (labels[0] and _rises(columns[-1])):
                raise unclear(columns, "it could be a signal or spikes")
            return ["time"] + ["signal"] * (len(columns) - 1)
    if all(labels):  # 7 beside 12.0, or a word beside 12
        kinds = "iuO" if all(map(is_numeric, columns)) else "O"
        labels = [column.dtype.kind in kinds for column in columns]
    if len(columns) != 2 or sum(labels) != 1:
        raise unclear(columns, "no heading names the time, and the values do not settle it")
    cells, values = (each.iloc[:1_000_000] for each in (columns if labels[0] else columns[::-1]))
    falls = values.groupby(cells.to_numpy()).diff() < 0
    if _may_number_rows(cells):
        raise unclear(columns, "the whole numbers could be cells, times or the numbers of rows")
    if (values < 0).mean() > 0.9 or (len(values) >= MANY and falls.mean() > 0.02):
        raise unclear(columns, "they could be spikes, or a signal that needs sampling_rate=RATE")
    return ["cell" if each else "time" for each in labels]


def may_be_trials(column: pd.Series) -> bool:
    """Whether a column puts the rows into groups, as an amplitude or a few notes do not."""
    if column.isna().mean() > 0.5:
        return False
    if _is_label(column):
        return not column.is_unique
    return (column.diff() == 0).mean() > 0.5 or column.nunique() <= min(len(column) / 10, 100)


def _may_name_cells(column: pd.Series, width: int) -> bool:
    """Whether each value has equally many rows. One value among many columns is a dead channel."""
    counts = column.value_counts()
    is_dead = counts.size == 1 and width > 2
    return _is_label(column) and counts.min() == counts.max() > 1 and not is_dead


def is_numeric(column: pd.Series) -> bool:
    return column.dtype.kind in "iuf"


def _has_fractions(column: pd.Series) -> bool:
    return column.dtype.kind == "f" and bool((column % 1 > 0).any())


def _is_label(column: pd.Series) -> bool:
    return not is_numeric(column) or not (_has_fractions(column) or (column < 0).any())


def _rises(column: pd.Series) -> bool:
    return is_numeric(column) and bool((np.diff(column) > 0).all())


def _may_number_rows(column: pd.Series) -> bool:
    return (len(column) > 4 and _rises(column)) or (len(column) >= MANY and column.is_unique)


def _is_mostly_even(times: np.ndarray) -> bool:
    """Whether these are the times of a signal, if perhaps of one with missing rows."""
    if times.size < 3:
        return False
    steps = np.diff(times)
    is_usual = np.abs(steps - np.median(steps)) < 0.1 * np.median(steps)
    return is_usual.mean() >= 0.9 or (times.size >= MANY and evened(1.0 * times) is not None)
