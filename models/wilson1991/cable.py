"""The constants that follow from the cells' shape. A size is a cylinder's length and diameter."""

import numpy as np
from brian2 import Quantity

from .parameters import SheetParameters


def capacitance(size: Quantity, c_m: Quantity) -> Quantity:
    """The capacitance of a compartment, whose ends carry no membrane."""
    return c_m * np.pi * size[0] * size[1]


def cable_constants(sheet: SheetParameters) -> dict[str, Quantity]:
    """tau_m, the capacitances Cs and Cd of soma and dendrite, and the conductances Gsd and Gdd."""
    sizes = sheet.soma_size, sheet.dendrite_size
    soma, dendrite = (sheet.r_a * length / (np.pi * width**2 / 4) for length, width in sizes)
    return {
        "tau_m": sheet.r_m * sheet.c_m,
        "Cs": capacitance(sheet.soma_size, sheet.c_m),
        "Cd": capacitance(sheet.dendrite_size, sheet.c_m),
        "Gsd": 2 / (soma + dendrite),  # From the middle of one compartment to that of the next.
        "Gdd": 2 / (dendrite + dendrite),
    }
