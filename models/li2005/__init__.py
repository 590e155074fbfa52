"""Li, Qi, Hu & Wang (2005): synchronised oscillation in columns of Hindmarsh-Rose cells.

`Columns` has the calibrated parameters, and `PrintedColumns` the printed ones, which are silent.
`Pathway` describes synapses for a subclass that changes the wiring.
"""

from .network import Columns
from .printed import PrintedColumns
from .pulses import poisson_function, seed_streams
from .wiring import COLUMN_SIZE, RS_CELLS, Pathway, choose, fs_cells, pairs, rs_cells

__all__ = [
    "COLUMN_SIZE",
    "RS_CELLS",
    "Columns",
    "Pathway",
    "PrintedColumns",
    "choose",
    "fs_cells",
    "pairs",
    "poisson_function",
    "rs_cells",
    "seed_streams",
]
