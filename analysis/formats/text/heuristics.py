"""What the values of a table show: whether they can be spikes, and what else they look like."""

import numpy as np
import pandas as pd

from ...grid import evened
from ...trains import Spikes
from ...units import warn

MANY = 16  # Fewer rows in even steps are more likely a few regular spikes than a signal.
_HIGHEST_RATE = 1000  # Hz, on average
_ENOUGH = 200_000


def is_mostly_even(times: np.ndarray) -> bool:
    """Whether these are the times of a signal, if perhaps of one with gaps."""
    if times.size < 3:
        return False
    steps = np.diff(times)
    usual = np.median(steps)
    if times.size >= MANY and evened(times.astype(float)) is not None:
        return True
    return bool(usual > 0 and np.mean(np.abs(steps - usual) < 0.1 * usual) >= 0.9)


def is_label(column: pd.Series) -> bool:
    """Whether a column could name cells or trials."""
    return column.dtype.kind not in "iuf" or not ((column % 1 > 0) | (column < 0)).any()


def counts_rows(column: pd.Series) -> bool:
    return column.dtype.kind in "iuf" and is_label(column) and bool((np.diff(column) == 1).all())


def takes_turns(labels: pd.Series) -> bool:
    """Whether the labels have equally many rows, in turn or in blocks, as cells' samples do."""
    codes, names = pd.factorize(labels)
    each, order = codes.size // max(names.size, 1), np.arange(names.size)
    patterns = (np.tile(order, each), order.repeat(each))
    return names.size > 1 and each >= MANY and any(np.array_equal(codes, p) for p in patterns)


def falling_share(values: pd.Series, cells: pd.Series) -> float:
    """How often a value is below the one before it of the same cell. Spike times rarely are."""
    steps = values.groupby(cells.to_numpy()).diff().dropna()
    return float((steps < 0).mean()) if steps.size >= MANY else 0.0


def are_samples(values: pd.Series, cells: pd.Series) -> bool:
    """Whether values beside cells are those of a signal, such as potentials, and not times."""
    if len(values) >= MANY and (values < 0).mean() > 0.9:
        return takes_turns(cells) or falling_share(values, cells) > 0.1 or values.max() < -20
    steps = values.groupby(cells.to_numpy()).diff().abs()
    is_smooth = steps.median() < 0.25 * values.std()
    return takes_turns(cells) and is_smooth and falling_share(values, cells) > 0.2


def without_padding(trains: list[np.ndarray]) -> list[np.ndarray]:
    """Remove the value, such as 0, with which the shorter trains of a matrix were filled up."""
    if len(trains) < 2 or len({train.size for train in trains}) > 1 or trains[0].size < 2:
        return trains
    matrix = np.array(trains)
    top = matrix.max()
    fillers = {
        last for before, last in matrix[:, -2:] if last <= min(before, 0) or last == before == top
    }
    fillers |= {first for first, second in matrix[:, :2] if first == second <= 0}
    if len(fillers) != 1:
        return trains
    is_spike = matrix != (filler := fillers.pop())
    from_start = np.maximum.accumulate(is_spike, axis=1)
    to_end = np.maximum.accumulate(is_spike[:, ::-1], axis=1)[:, ::-1]
    is_at_start = (matrix[:, :2] == filler).all(axis=1) & is_spike[:, -1]
    kept = to_end & from_start if is_at_start.any() else to_end
    warn(f"{np.sum(~kept):,} values of {filler:g} are left out as the padding of shorter trains")
    return [train[own] for train, own in zip(matrix, kept, strict=True)]


def warn_if_implausible(spikes: Spikes, *, are_named_spikes: bool = False) -> None:
    """Warn of what no neuron could do, since the table then probably holds something else."""
    if not spikes.time.size:
        return
    # The first spikes of a large file show it as well as all would.
    table = pd.DataFrame({"time": spikes.time[:_ENOUGH], "train": spikes.train[:_ENOUGH]})
    own = table.groupby("train").time.agg(["size", "min", "max"])
    rates = ((own["size"] - 1) / (own["max"] - own["min"]))[own["size"] >= MANY]
    times, repeats = np.unique(table.time, return_counts=True)
    is_grid = times.size >= MANY and np.ptp(repeats[:-1]) == 0 and evened(times) is not None
    if (count := table.duplicated().sum()) > max(0.1 * len(table), 2):
        warn(
            f"at least {count:,} spikes have the very time of another of the same cell. Are they "
            "padding, repeated rows, or spikes of trials or cells that no column tells apart?"
        )
    elif rates.max() > _HIGHEST_RATE:
        warn(
            f"a cell fires at {rates.max():,.0f} Hz on average, which no neuron can. Check the "
            "unit of time, and that these are the spikes of single cells and no signal"
        )
    elif is_grid and not are_named_spikes:
        warn(
            f"the spikes come in even steps of {times[1] - times[0]:g} s, as samples do. If they "
            'are those of a signal, name its column as "signal" in the option columns'
        )
    elif own["size"].max() == 1 and spikes.cells.size == spikes.time.size >= MANY:
        warn(
            f"each of the {spikes.cells.size:,} cells has exactly one spike. If that column "
            'numbers the spikes and not the cells, name it as "skip" in the option columns'
        )
