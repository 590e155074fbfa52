"""Work out from an unclear table which options would most likely read it."""

import numpy as np
import pandas as pd

from ...units import PER_SECOND
from ..files import Options
from .headings import Heading, headings_of
from .heuristics import MANY, are_samples, counts_rows, falling_share, is_label, is_mostly_even

_SAMPLE_ROWS, _MOST_NAMED = 1_000_000, 130


def unclear(columns: list[pd.Series], cause: str, options: Options) -> ValueError:
    shown = [str(c.name or (c.iloc[0] if len(c) else "")) for c in columns[:8]]
    return ValueError(
        f"its columns ({', '.join(shown)}) are unclear: {cause}. Name each in order as time, cell, "
        f"trial, signal or skip. The likeliest is {likely_options(columns, options)}"
    )


def as_option(roles: list[str]) -> str:
    return "columns=[" + ", ".join(f'"{role}"' for role in roles) + "]"


def by_rate(roles: list[str], time: pd.Series, unit: str | None, options: Options) -> str:
    """The options that read a signal at its mean rate, without its times."""
    per_second = PER_SECOND.get(str(unit or options.time_unit).lower())
    rate = "RATE"
    if per_second and np.ptp(time.to_numpy()) > 0:
        rate = f"{per_second / np.polyfit(np.arange(len(time)), time, 1)[0]:.5g}"
    without_times = ["skip" if role == "time" else role for role in roles]
    return f"{as_option(without_times)} with sampling_rate={rate}"


def likely_options(columns: list[pd.Series], options: Options) -> str:
    if _holds_trains(columns):
        return as_option(["trains"])
    if len(columns) > _MOST_NAMED:
        return "that each is a channel of a signal, which needs sampling_rate=RATE and no time_unit"
    headings = headings_of([str(column.name) for column in columns])
    columns = [column.iloc[:_SAMPLE_ROWS] for column in columns]
    whole = [n for n, column in enumerate(columns) if len(column) and column.notna().all()]
    labels = [n for n in whole if _may_label(columns[n], headings[n])]
    numbers = [n for n in whole if columns[n].dtype.kind in "iuf"]
    roles = ["skip"] * len(columns)
    if not numbers:
        return as_option(["trains"])

    def timeliness(n: int) -> tuple:
        column, groups = columns[n], [columns[m] for m in labels if m != n][:5]
        groups.append(pd.Series(np.zeros(len(column))))
        falls = min((column.groupby(g.to_numpy()).diff() < 0).mean() for g in groups)
        is_named, varies = headings[n].mentions_time, n not in labels
        return is_named, varies, falls < 0.1, not counts_rows(column), -falls, column.nunique()

    time = max(numbers, key=timeliness)
    # Two columns that hold each of their combinations once are the axes of a signal.
    axes = sorted((n for n in labels if n in numbers), key=lambda n: columns[n].nunique())
    if len(axes) == 2 and not headings[time].mentions_time:
        sizes = [columns[n].nunique() for n in axes]
        if sizes[1] >= MANY and sizes[0] * sizes[1] == len(columns[time]):
            time = axes[1]
    labels = [n for n in labels if n != time]
    trials = [n for n in labels if headings[n].role == "trial"][:1]
    # A heading tells best which column names the cell, and else the one that changes most often.
    cells = sorted(
        (n for n in labels if n not in trials),
        key=lambda n: (headings[n].role is None, -(columns[n] != columns[n].shift()).mean()),
    )[:1]
    values = [n for n in numbers if n not in (time, *trials) and not counts_rows(columns[n])]
    is_even = is_mostly_even(np.unique(columns[time])) and columns[time].nunique() >= MANY
    if is_even and values and columns[time].is_unique:
        cells = []
    values = [n for n in values if n not in cells]
    for role, chosen in {"trial": trials, "cell": cells, "time": [time]}.items():
        for n in chosen:
            roles[n] = role
    as_signal = ["signal" if n in values else role for n, role in enumerate(roles)]

    if values and is_even:
        return as_option(as_signal)
    if values and not cells and _is_steady(columns[time].to_numpy(float)):
        return by_rate(as_signal, columns[time], headings[time].unit, options)
    group = columns[cells[0]] if cells else pd.Series(np.zeros(len(columns[time])))
    is_signal = (
        are_samples(columns[time], group) if cells else falling_share(columns[time], group) > 0.2
    )
    if is_signal and not headings[time].mentions_time:
        as_signal[time] = "signal"
        return as_option(as_signal) + " with sampling_rate=RATE" * (not options.sampling_rate)
    return as_option(roles)


def _holds_trains(columns: list[pd.Series]) -> bool:
    """Whether the values rise under every heading, or else on every line, but for padding."""
    if len(columns) < 2 or any(column.dtype.kind not in "iuf" for column in columns):
        return False
    matrix = np.array([column.to_numpy(float)[:1000] for column in columns])
    is_headed = bool(columns[0].name)
    trains = matrix if is_headed else matrix.T
    rises = np.diff(trains) > 0
    is_padding = np.isnan(trains[:, 1:]) | (trains[:, 1:] == np.nanmin(trains[:, -1], initial=0))
    is_padding = np.minimum.accumulate(is_padding[:, ::-1], axis=1)[:, ::-1]
    is_numbered = counts_rows(columns[0]) and len(columns[0]) > 3
    return trains.shape[1] > 3 and not is_numbered and bool((rises | is_padding).all())


def _may_label(column: pd.Series, heading: Heading) -> bool:
    is_repeated = column.nunique() <= max(len(column) / 2, min(len(column) - 1, 4))
    return is_label(column) and is_repeated and not heading.mentions_time


def _is_steady(times: np.ndarray) -> bool:
    """Whether times scatter about an even clock, as when packets of samples arrive."""
    if times.size < MANY:
        return False
    count = np.arange(times.size)
    step, start = np.polyfit(count, times, 1)
    # Spikes at a steady rate stray from the line by about a quarter of this root, and never fall.
    scatter = np.std(times - start - step * count) / np.sqrt(times.size)
    return bool(scatter < (0.5 if (np.diff(times) <= 0).mean() > 0.01 else 0.08) * step)
