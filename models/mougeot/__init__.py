"""Mougeot: stochastic binary cells with a spike memory, in two hemispheres.

`Hemispheres` is the model, with one cell per layer and side by default. `Population` is the same
model with the defaults of the paper's 30-cell network.
"""

from .network import Hemispheres
from .population import Population
from .wiring import random_inputs

__all__ = ["Hemispheres", "Population", "random_inputs"]
