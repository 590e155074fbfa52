"""Many runs behind one click: the same values on several seeds, or a scan. Done on a worker."""

import math
import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure

from cortisync.analysis import plot
from cortisync.models import Model, simulate
from cortisync.models.engine.progress import announce, listening
from cortisync.models.engine.studies import Failure, Runner

from .readings import Reading, Scatter
from .runs import Observer, as_png, in_words

SEEDS_OF_A_REPEAT, SEEDS_OF_A_SCAN = 7, 3  # With fewer than 7, no change could be called real.

Setting = tuple[Model, dict[str, Any], int]  # a model, a change to it, and the first seed


class Sample(NamedTuple):
    """The measures of one setting on several seeds, and why any of its runs failed."""

    scatters: dict[str, Scatter]
    failures: list[str]


class Scan(NamedTuple):
    """The `values` of a parameter to try, their `places` along the axis, and the present place.

    `pinned` is the place of the pinned run, if that differs in this parameter alone.
    """

    name: str
    label: str
    values: Sequence[Any]
    places: Sequence[Any]  # numbers, or the words of a choice
    present: Any
    pinned: Any = None


def sample(observer: Observer, settings: Sequence[Setting], seeds: int) -> list[Sample]:
    points = [(*setting, number) for setting in settings for number in range(seeds)]
    done = count(1)

    def read(model: Model, change: dict[str, Any], first: int, number: int) -> Any:
        with listening(lambda *stage: None), np.errstate(all="ignore"):
            try:
                return observer.read(simulate(replace(model, **change), (first + number) % 2**32))
            except Exception as error:
                return Failure(in_words(error))

    announce("running", 0)
    runner = Runner(1, advance=lambda: announce("running", next(done) / len(points)))
    outcomes = runner.all(read, points)
    names = dict.fromkeys(name for each in outcomes if isinstance(each, dict) for name in each)
    starts = range(0, len(points), seeds)
    return [_sample(outcomes[start : start + seeds], names) for start in starts]


def _sample(outcomes: list[Any], names: Iterable[str]) -> Sample:
    runs: list[dict] = [{} if isinstance(each, Failure) else each for each in outcomes]
    scatters = {n: Scatter([run.get(n, Reading(math.nan)) for run in runs]) for n in names}
    return Sample(scatters, [str(each) for each in outcomes if isinstance(each, Failure)])


def scanned(
    observer: Observer, model: Model, seed: int, scan: Scan
) -> tuple[dict[str, str], list[str]]:
    """A picture of each measure against the parameter, and why any runs failed."""
    settings = [(model, {scan.name: value}, seed) for value in scan.values]
    samples = sample(observer, settings, SEEDS_OF_A_SCAN)
    announce("drawing")
    names = dict.fromkeys(name for each in samples for name in each.scatters)
    with plot.style():
        pictures = {name: _curve(name, scan, samples) for name in names}
    return pictures, [failure for each in samples for failure in each.failures]


def _curve(name: str, scan: Scan, samples: list[Sample]) -> str:
    """The picture, or nothing if the measure is nowhere defined."""
    scatters = [each.scatters.get(name, Scatter([])) for each in samples]
    if not any(each.values for each in scatters):
        return ""
    figure = Figure((2.6, 1.8), layout="constrained")
    axes = figure.subplots()
    means = [float(np.mean(each.values)) if each.values else np.nan for each in scatters]
    is_choice = isinstance(scan.present, str)
    axes.plot(scan.places, means, "_" if is_choice else "-", color=plot.colors.BLUE, markersize=16)
    for place, each, whole in zip(scan.places, scatters, samples, strict=True):
        axes.plot([place] * len(each.values), each.values, ".", color=plot.colors.INK, markersize=4)
        if whole.failures:
            foot = axes.get_xaxis_transform()
            axes.plot([place], [0.05], "x", color=plot.colors.RED, transform=foot)
    for place, color in ((scan.present, plot.colors.BLUE), (scan.pinned, plot.colors.GREY)):
        if place is not None:  # Its first seed is the run on the screen.
            shown = [each.value for each in scatters[[*scan.places].index(place)].readings[:1]]
            axes.axvline(place, color=color, linestyle=":", zorder=0)
            axes.plot([place] * len(shown), shown, "o", color=color, fillstyle="none", markersize=8)
    axes.update_datalim([(axes.convert_xunits(each), 0) for each in scan.places], updatey=False)
    axes.margins(x=0.25 if is_choice else 0.05)
    axes.ticklabel_format(axis="y", useOffset=False)
    axes.set_xlabel(textwrap.fill(scan.label, 40), parse_math=False)
    axes.set_ylabel(max(reading.unit for each in scatters for reading in each.readings))
    return as_png(figure)
