"""What a figure script is written with: scripts and papers, claims and criteria, and plots."""

from . import plots, schematic
from .claims import Check, Claim, check
from .criteria import above, at_least, at_most, below, between, exactly, near
from .paper import Paper, Reading
from .runs import over, seeds
from .script import Script

__all__ = [
    "Check",
    "Claim",
    "Paper",
    "Reading",
    "Script",
    "above",
    "at_least",
    "at_most",
    "below",
    "between",
    "check",
    "exactly",
    "near",
    "over",
    "plots",
    "schematic",
    "seeds",
]
