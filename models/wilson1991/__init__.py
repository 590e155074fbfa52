"""Wilson & Bower (1991): oscillations in a sheet of primary visual cortex.

`Sheet` is the paper's network, with calibrated weights. `Pathway` describes one of its sets of
synapses, and `crank_nicolson` is its integration method, which suits any small compartmental cell.
"""

from .cable import cable_constants, capacitance
from .integration import crank_nicolson
from .network import Sheet
from .wiring import Pathway, Velocity

__all__ = ["Pathway", "Sheet", "Velocity", "cable_constants", "capacitance", "crank_nicolson"]
