"""What a figure script is written with: scripts and papers, claims and criteria, and plots."""

from . import plots, schematic
from .assessing import verdicts_on
from .claims import Check, Claim, check
from .controls import Control
from .criteria import above, at_least, at_most, below, between, exactly, near
from .paper import Choice, Paper, Reading, Target
from .runs import over, seeds
from .script import Script

__all__ = [
    "Check",
    "Choice",
    "Claim",
    "Control",
    "Paper",
    "Reading",
    "Script",
    "Target",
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
    "verdicts_on",
]
