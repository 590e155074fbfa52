"""Wells, Lu & Montoya (2006): highpass and bandpass columns of Eckhorn neurons.

`Chain` is the paper's network. `Circuit` wires the same parts in new ways, and `theory` holds
the design equations.
"""

from . import theory
from .diagram import LAYERS, W_FEEDBACK, Column, Diagram, GroupDesign, Kernel, Neuron, Projection
from .network import PROJECTIONS, Chain, Circuit

__all__ = [
    "LAYERS",
    "PROJECTIONS",
    "W_FEEDBACK",
    "Chain",
    "Circuit",
    "Column",
    "Diagram",
    "GroupDesign",
    "Kernel",
    "Neuron",
    "Projection",
    "theory",
]
