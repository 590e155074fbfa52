"""Li, Qi, Hu & Wang (2005): synchronised oscillation in columns of Hindmarsh-Rose cells.

`Columns` has the calibrated parameters, and `PrintedColumns` the printed ones, which are silent.
`Pathway` describes synapses for a subclass that changes the wiring.
"""

from .columns import Columns, PrintedColumns
from .wiring import Pathway

__all__ = ["Columns", "Pathway", "PrintedColumns"]
