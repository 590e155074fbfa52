"""Other tools' files and objects, in and out. Neo and pynwb are imported only when needed."""

from .csv_writing import save_spikes_csv, save_table
from .neo_reading import from_neo, neo_signal, neo_spikes
from .neo_writing import to_neo
from .nwb_writing import save_nwb
from .reading import read

__all__ = [
    "from_neo",
    "neo_signal",
    "neo_spikes",
    "read",
    "save_nwb",
    "save_spikes_csv",
    "save_table",
    "to_neo",
]
