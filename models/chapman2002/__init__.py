"""Chapman, Wright & Bourke (2002): synchrony in lattices with delayed Gaussian coupling.

`PhysiologicalLattice` is the paper's main model and `AveragingLattice` its linear caricature.
`Lattice` holds the geometry and input that they share, and takes other node equations.
"""

from .averaging_network import AveragingLattice
from .lattice import Lattice
from .network import PhysiologicalLattice

__all__ = ["AveragingLattice", "Lattice", "PhysiologicalLattice"]
