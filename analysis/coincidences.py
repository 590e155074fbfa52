"""Whether two cells fire together more often than chance would have it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import xarray as xr

from .clocks import check_clock
from .grid import axis, bin_index, slack, whole_steps
from .inputs import Spikes, SpikesLike, select_spikes
from .limits import MAX_CELL_PAIRS, MAX_SPIKE_PAIRS, MAX_SURROGATE_COUNTS, require_at_most
from .stretches import Stretches
from .units import Interval, Time, positive


class _Train(NamedTuple):
    """A cell's spikes with the trials end to end, and the share of the time that they tile."""

    time: np.ndarray
    offset: np.ndarray  # the part of `time` that earlier trials take
    gaps: Stretches
    tiled: float


def spike_time_tiling(
    first: SpikesLike, second: SpikesLike, width: Time, *, window: Interval | None = None
) -> xr.DataArray:
    """Return the spike time tiling coefficient of Cutts and Eglen (2014), from -1 to 1.

    With P1 the share of the first cell's spikes that lie within ± `width` of one of the second's
    (ends included), and T2 the share of the time that does so, it is the mean of
    (P1 - T2) / (1 - P1 T2) and its mirror image. Independent cells give 0 at any rate, and a
    silent cell gives NaN.

    A pair is compared over the time in which both were observed, with trials pooled. Choose a cell
    with `recording.sel(cell=3)`. Several give all pairs, over (`cell`, `other_cell`).

    >>> round(float(spike_time_tiling([0.2, 0.6], [0.21, 0.8], 0.05, window=(0, 1))), 3)
    0.333
    """
    first, second = _side_by_side(first, second, window)
    reach, (start, stop) = positive(width, "s", "width"), first.span()
    pairs = first.cells.size * second.cells.size
    require_at_most(pairs, MAX_CELL_PAIRS, "pairs of cells", "Choose fewer with .sel(cell=...)")
    period = stop - start + 3 * reach  # so that no tile reaches the next trial
    total = (stop - start) * first.layout.sizes.get("trial", 1)

    def tiling(time: np.ndarray, offset: np.ndarray, gaps: Stretches) -> _Train:
        low, high = ((time + side).clip(start, stop) + offset for side in (-reach, reach))
        low[1:] = np.maximum(low[1:], high[:-1])
        covered = high - low - (gaps.length_before(high) - gaps.length_before(low))
        tiled = covered.sum() / (total - gaps.lengths(1)[0]) if time.size else 0.0
        return _Train(time + offset, offset, gaps, tiled)

    def trains(spikes: Spikes) -> Iterator[_Train]:
        trial, cell = spikes.trials_and_cells()
        order, cells = np.lexsort((spikes.time, trial, cell)), np.arange(spikes.cells.size)
        gaps = spikes.gaps.end_to_end(cells.size, period)
        for number, own in enumerate(np.split(order, cell[order].searchsorted(cells[1:]))):
            unseen = gaps.renumbered(np.where(cells == number, 0, -1)) if gaps.train.size else gaps
            yield tiling(spikes.time[own], trial[own] * period, unseen)

    def without(train: _Train, gaps: Stretches) -> _Train:
        kept = ~gaps.hold(0, train.time)
        return tiling((train.time - train.offset)[kept], train.offset[kept], gaps)

    def excess(times: np.ndarray, tiles: np.ndarray, tiled: float) -> float:
        if not (times.size and tiles.size):
            return np.nan
        margin = reach + slack(times)
        near = tiles.searchsorted(times + margin, "right") > tiles.searchsorted(times - margin)
        return 1.0 if near.all() else (near.mean() - tiled) / (1 - near.mean() * tiled)

    def coefficient(x: _Train, y: _Train) -> float:
        if (x.gaps.train.size or y.gaps.train.size) and not np.array_equal(x.gaps, y.gaps):
            gaps = x.gaps.union(y.gaps)
            x, y = without(x, gaps), without(y, gaps)
        return (excess(x.time, y.time, y.tiled) + excess(y.time, x.time, x.tiled)) / 2

    others = list(trains(second))
    values = [coefficient(x, y) for x in trains(first) for y in others]
    rows, columns = first.cells, second.cells
    if rows.dims and columns.dims:
        columns = columns.rename({name: f"other_{name}" for name in columns.coords})
    table = rows + columns
    return table.copy(data=np.reshape(values, table.shape)).assign_attrs(units="1")


def jitter_test(
    first: SpikesLike,
    second: SpikesLike,
    jitter: Time,
    max_lag: Time,
    bin_width: Time,
    *,
    seed: int | np.random.Generator = 0,
    surrogates: int = 999,
    alpha: float = 0.05,
    rhythm: bool = False,
    window: Interval | None = None,
) -> xr.Dataset:
    """Test two cells for timing finer than `jitter`, by interval jitter (Amarasingham et al. 2012).

    Time is cut into fixed intervals of length `jitter`. A surrogate puts each spike of the second
    cell anywhere in its interval, which keeps slower changes of rate and destroys finer timing.
    Spikes and surrogates keep to the bins in which both cells were observed.

    - `correlogram` counts the pairs of binned spikes at each `lag`, summed over trials.
    - `expected` is the mean of that and the surrogates' counts.
    - `p_value` is the share of them all whose largest deviation at any lag, up or down and in SDs,
      is at least the data's. So it allows for the many lags, and is at least 1 / (surrogates + 1).
    - `lower` and `upper` hold for all lags at once: the correlogram leaves them exactly if
      `p_value` <= `alpha`. `pointwise_lower` and `pointwise_upper` hold for one lag named before.

    The clock that timed the spikes, such as a camera's, is fine timing too. So spikes are refused
    if their clock puts enough ticks into some bins and not into others to change the result. An
    unsteady clock cannot be told from a rhythm, and `rhythm=True` says that it is one.

    >>> train = np.random.default_rng(0).uniform(0, 10, 100)
    >>> test = jitter_test(train, train + 0.003, jitter=0.025, max_lag=0.05, bin_width=0.001)
    >>> float(test.p_value), float(test.correlogram.idxmax())
    (0.001, 0.003)
    """
    first, second = _side_by_side(first, second, window)
    if first.cells.size != 1 or second.cells.size != 1:
        raise ValueError("jitter_test compares two cells: choose each with recording.sel(cell=...)")
    if not 0 < alpha < 1 or alpha * (surrogates + 1) < 1:
        raise ValueError(f"alpha must be from 1 / (surrogates + 1) to below 1, not {alpha}")
    width = positive(bin_width, "s", "bin_width")
    length = whole_steps(jitter, width, "jitter")
    reach = int(bin_index(positive(max_lag, "s", "max_lag"), 0, width))
    if length < 2 or reach < 1:
        raise ValueError("jitter must be at least two bins long, and max_lag at least one")
    size, advice = (2 * reach + length) * surrogates, "Widen bin_width or shorten max_lag"
    require_at_most(size, MAX_SURROGATE_COUNTS, "lags over all surrogates", advice)

    rng = np.random.default_rng(seed)
    counts = _jittered_counts(first, second, width, length, reach, surrogates, rhythm, rng)
    # The data count as one more surrogate throughout, which makes the test exact.
    mean, spread = counts.mean(axis=0), counts.std(axis=0)
    extremes = (np.abs(counts - mean) / np.where(spread > 0, spread, 1)).max(axis=1)
    critical = np.sort(extremes)[-int(alpha * len(extremes)) - 1] + 1e-9
    low, high = np.quantile(counts, [alpha / 2, 1 - alpha / 2], axis=0)
    curves = {
        "correlogram": counts[0],
        "expected": mean,
        "lower": (mean - critical * spread).clip(0),
        "upper": mean + critical * spread,
        "pointwise_lower": low,
        "pointwise_upper": high,
    }
    return xr.Dataset(
        {name: ("lag", values, {"units": "1"}) for name, values in curves.items()}
        | {"p_value": ((), np.mean(extremes >= extremes[0] - 1e-9), {"units": "1"})},
        {"lag": axis("lag", np.arange(-reach, reach + 1) * width)},
    )


def _side_by_side(
    first: SpikesLike, second: SpikesLike, window: Interval | None
) -> tuple[Spikes, Spikes]:
    """Read two sets of spikes over the same trials and the time that they share."""
    first, second = select_spikes(first, None, window), select_spikes(second, None, window)
    second = second.in_trials_of(first.layout, "first and second")
    known = [spikes.window for spikes in (first, second) if spikes.window]
    if known:
        start, stop = max(edges[0] for edges in known), min(edges[1] for edges in known)
        if start >= stop:
            covered = f"they cover {known[0]} and {known[1]} s"
            raise ValueError(f"first and second share no time: {covered}")
        first, second = first.during(start, stop), second.during(start, stop)
    return first, second


def _jittered_counts(
    first: Spikes,
    second: Spikes,
    width: float,
    length: int,
    reach: int,
    surrogates: int,
    is_rhythm: bool,
    rng: np.random.Generator,
) -> np.ndarray:
    """Return the data's correlogram, then each surrogate's. `length` and `reach` are in bins."""
    if first.window:
        start, bins = first.window[0], int(bin_index(first.window[1], first.window[0], width))
    else:
        intervals = bin_index(np.concatenate([first.time, second.time, [0]]), 0, length * width)
        start, bins = intervals.min() * length * width, (np.ptp(intervals) + 1) * length
    gaps = first.gaps.union(second.gaps).in_bins(start, width, bins).end_to_end(1, bins + reach)

    def binned(spikes: Spikes) -> tuple[np.ndarray, np.ndarray]:
        """Each spike's bin within its trial, and with the trials end to end but out of reach."""
        index = bin_index(spikes.time, start, width)
        joined = index + spikes.train * (bins + reach)
        kept = (index < bins) & ~gaps.hold(0, joined)
        order = joined[kept].argsort(stable=True)
        return index[kept][order], joined[kept][order]

    (_, fixed), (within_trial, moving) = binned(first), binned(second)
    steps = np.diff(np.unique(within_trial))
    if steps.size >= 30 and (clock := np.gcd.reduce(steps)) > 1:
        raise ValueError(
            f"the spikes lie on a grid of {clock * width:g} s, which would pass for fine timing: "
            "make bin_width at least that"
        )
    place = within_trial % length
    opening, room = moving - place, np.minimum(length, bins - (within_trial - place))

    # List once the pairs that jitter can bring within reach, and count only those.
    low, high = fixed.searchsorted(opening - reach), fixed.searchsorted(opening + length + reach)
    pairs = int((high - low).sum())
    require_at_most(pairs, MAX_SPIKE_PAIRS, "pairs of spikes", "Shorten max_lag or window")
    check_clock([first, second], width, pairs / (2 * reach + length), is_rhythm)
    spike = np.repeat(np.arange(moving.size), high - low)
    partner = np.arange(spike.size) + (high - (high - low).cumsum())[spike]
    shifted_lag = opening[spike] - fixed[partner] + reach + length

    def count(places: np.ndarray) -> np.ndarray:
        all_lags = np.bincount(shifted_lag + places[spike], minlength=2 * reach + length + 1)
        return all_lags[length : length + 2 * reach + 1]

    # A surrogate draws among the bins observed, which are numbered as if the gaps were cut out.
    first_bin, end, cuts = (
        (each - gaps.length_before(each)).astype(int)
        for each in (opening, opening + room, gaps.start)
    )
    skipped, choices = np.append(0, (gaps.stop - gaps.start).cumsum()).astype(int), end - first_bin

    def jittered() -> np.ndarray:
        places = rng.integers(choices)
        if cuts.size:
            places += first_bin - opening + skipped[cuts.searchsorted(first_bin + places, "right")]
        return places

    return np.array([count(place), *(count(jittered()) for _ in range(surrogates))])
