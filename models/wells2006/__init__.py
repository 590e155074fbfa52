"""Wells, Lu & Montoya (2006): highpass and bandpass columns of Eckhorn neurons.

`Chain` is the paper's network. `Circuit` wires the same parts in new ways, and `theory` holds
the design equations.
"""

from . import theory
from .chain import Chain
from .circuit import PROJECTIONS, Circuit, Column, GroupDesign, Kernel
from .neuron import Neuron

__all__ = ["PROJECTIONS", "Chain", "Circuit", "Column", "GroupDesign", "Kernel", "Neuron", "theory"]
