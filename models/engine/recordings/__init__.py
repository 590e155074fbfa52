"""The recording: which arrays a run hands back, the dataset made of them, and its files."""

from .assembly import make_recording
from .files import as_netcdf, check_format, open_dataset, save
from .origin import FORMAT_VERSION, provenance, versions
from .plan import Layout, Output, Plan
from .trials import as_trials

__all__ = [
    "FORMAT_VERSION",
    "Layout",
    "Output",
    "Plan",
    "as_netcdf",
    "as_trials",
    "check_format",
    "make_recording",
    "open_dataset",
    "provenance",
    "save",
    "versions",
]
