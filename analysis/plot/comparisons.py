"""A comparison of conditions: a panel for each measure."""

import math
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from ..base.intervals import mean_and_margin, single_measures
from . import colors
from .canvas import figure_or_new, label, readable, style


@style()
def compare(table: xr.Dataset, figure: Figure | None = None) -> Figure:
    """Draw each seed's values, joined across the conditions, and each mean with its interval."""
    if not (measures := single_measures(table)):
        raise ValueError("the table has no measure that is one number for each condition and seed")
    columns = min(len(measures), 3 if len(measures) != 4 else 2)
    rows = math.ceil(len(measures) / columns)
    figure, places = figure_or_new(figure, 0.3 + 2.4 * rows), np.arange(table.sizes["condition"])
    for number, measure in enumerate(measures, start=1):
        values, units = readable(measure.astype(float))
        means, margins = np.transpose([mean_and_margin(each) for each in values.values])
        axes = figure.add_subplot(rows, columns, number)
        axes.plot(places, values, ".-", color=colors.GREY, linewidth=0.4, markersize=4)
        axes.errorbar(places + 0.1, means, margins, fmt="o", color=colors.BLUE, capsize=3)
        slant: Any = {"rotation": 30, "ha": "right"} if len(places) * columns > 6 else {}
        axes.set_xticks(places, table.condition.values, parse_math=False, **slant)
        axes.set(ylabel=label(measure.name, units), xlim=(-0.4, len(places) - 0.5))
    figure.suptitle("Each seed in grey, and the mean with its 95 % interval in blue")
    return figure
