"""Find scripts, run them on a paper's models or on a variant, and judge their claims."""

from .calibrations import calibration
from .catalogue import (
    FIRST_MODEL,
    PAPERS,
    SCRIPT_ARGUMENTS,
    Source,
    find_measure,
    find_model,
    find_scripts,
    paper_of,
    papers,
    script_order,
    scripts_of,
)
from .controls import REPEATS
from .entries import upgraded
from .evaluation import Evaluation
from .experiments import Conditions
from .maps import claim_map, sensitivity
from .origins import is_built_in, stored_name
from .outcomes import Judging, Outcome
from .record import Record
from .schedule import finish
from .variants import (
    Variant,
    all_parameters,
    changes_of,
    describe_variant,
    in_words,
    is_same_variant,
    nearest_base,
    typed_variant,
    variant_of,
)
from .verdicts import FEWEST_SEEDS

__all__ = [
    "FEWEST_SEEDS",
    "FIRST_MODEL",
    "PAPERS",
    "REPEATS",
    "SCRIPT_ARGUMENTS",
    "Conditions",
    "Evaluation",
    "Judging",
    "Outcome",
    "Record",
    "Source",
    "Variant",
    "all_parameters",
    "calibration",
    "changes_of",
    "claim_map",
    "describe_variant",
    "find_measure",
    "find_model",
    "find_scripts",
    "finish",
    "in_words",
    "is_built_in",
    "is_same_variant",
    "nearest_base",
    "paper_of",
    "papers",
    "script_order",
    "scripts_of",
    "sensitivity",
    "stored_name",
    "typed_variant",
    "upgraded",
    "variant_of",
]
