"""Many runs: the runner and its workers, sweeps and fits, and what counts as a real change."""

from .comparisons import compare
from .fits import Fit, fit
from .measures import as_measures, parameter_values, summarise
from .runner import MAX_POINTS, Failure, Runner, chosen_seeds
from .search import is_pair
from .serialisation import pack
from .significance import P_NOISE, P_REAL, Change, change_between
from .sweeps import grid_axes, sweep
from .tables import tabulate
from .targets import TargetRange
from .tasks import Sender, code_at_start, perform, receive
from .typed_ranges import parse_ranges, parse_targets
from .worker_checks import is_users_file

__all__ = [
    "MAX_POINTS",
    "P_NOISE",
    "P_REAL",
    "Change",
    "Failure",
    "Fit",
    "Runner",
    "Sender",
    "TargetRange",
    "as_measures",
    "change_between",
    "chosen_seeds",
    "code_at_start",
    "compare",
    "fit",
    "grid_axes",
    "is_pair",
    "is_users_file",
    "pack",
    "parameter_values",
    "parse_ranges",
    "parse_targets",
    "perform",
    "receive",
    "summarise",
    "sweep",
    "tabulate",
]
