"""Wilson & Bower (1991): oscillations in a sheet of primary visual cortex.

`Sheet` is the paper's network, with calibrated weights. `Pathway` describes one of its sets of
synapses, and `crank_nicolson` is its integration method, which suits any small compartmental cell.
"""

from .integration import crank_nicolson
from .sheet import Sheet
from .wiring import Pathway

__all__ = ["Pathway", "Sheet", "crank_nicolson"]
