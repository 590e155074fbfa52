"""Pictures of recordings and of measures, one line each.

Every function takes what the measures take, draws on `ax` or else on a new figure, and returns
what it drew on. Time is in milliseconds, or in seconds if it goes beyond ten.
"""

from . import colors
from .canvas import style
from .comparisons import compare
from .curves import correlogram, spectrum
from .fits import fit
from .maps import field, spectrogram
from .movies import movie
from .summary import overview
from .sweeps import sweep
from .time_courses import raster, ticks, traces
from .wiring import connections

__all__ = [
    "colors",
    "compare",
    "connections",
    "correlogram",
    "field",
    "fit",
    "movie",
    "overview",
    "raster",
    "spectrogram",
    "spectrum",
    "style",
    "sweep",
    "ticks",
    "traces",
]
