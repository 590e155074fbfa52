"""Other tools' files and objects, in and out. Neo and pynwb are imported only when needed."""

from .csv_writing import as_csv, save_spikes_csv
from .neo.reading import neo_traces
from .neo.signals import neo_signal
from .neo.spikes import neo_spikes
from .neo.writing import to_neo
from .nwb.writing import save_nwb
from .reading import read

__all__ = [
    "as_csv",
    "neo_signal",
    "neo_spikes",
    "neo_traces",
    "read",
    "save_nwb",
    "save_spikes_csv",
    "to_neo",
]
