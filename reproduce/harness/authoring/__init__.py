"""What a figure script is written with: papers, scripts, claims, criteria and controls."""

from .calibration import Measure, Search
from .claims import CAUSES, MARKS, VERDICTS, Check, Claim, Verdict, check, lies_within
from .controls import Control, StandIn, stand_in
from .criteria import Criterion, above, at_least, at_most, below, between, exactly, near
from .experiments import over, recast, recorded_value, seeds
from .files import CLAIMS, COLLECTION, USERS, load_file, paper_folder
from .guide import Guide, Preset
from .paper import Choice, Paper, Reading, Target
from .script import Script

__all__ = [
    "CAUSES",
    "CLAIMS",
    "COLLECTION",
    "MARKS",
    "USERS",
    "VERDICTS",
    "Check",
    "Choice",
    "Claim",
    "Control",
    "Criterion",
    "Guide",
    "Measure",
    "Paper",
    "Preset",
    "Reading",
    "Script",
    "Search",
    "StandIn",
    "Target",
    "Verdict",
    "above",
    "at_least",
    "at_most",
    "below",
    "between",
    "check",
    "exactly",
    "lies_within",
    "load_file",
    "near",
    "over",
    "paper_folder",
    "recast",
    "recorded_value",
    "seeds",
    "stand_in",
]
