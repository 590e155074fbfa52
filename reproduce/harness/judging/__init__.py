"""Find scripts, run them on a paper's models or on a variant, and judge their claims."""

from .calibrating import calibration
from .catalogue import (
    FIRST_MODEL,
    PAPERS,
    Source,
    find_measure,
    find_model,
    find_scripts,
    paper_of,
    papers,
    script_order,
    scripts_of,
)
from .evaluation import Evaluation
from .maps import claim_map, sensitivity
from .origins import stored_name
from .outcomes import Judging, Outcome
from .record import Record
from .scheduling import chosen_seeds, finish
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
from .verdicts import FEWEST_SEEDS, passes

__all__ = [
    "FEWEST_SEEDS",
    "FIRST_MODEL",
    "PAPERS",
    "Evaluation",
    "Judging",
    "Outcome",
    "Record",
    "Source",
    "Variant",
    "all_parameters",
    "calibration",
    "changes_of",
    "chosen_seeds",
    "claim_map",
    "describe_variant",
    "find_measure",
    "find_model",
    "find_scripts",
    "finish",
    "in_words",
    "is_same_variant",
    "nearest_base",
    "paper_of",
    "papers",
    "passes",
    "script_order",
    "scripts_of",
    "sensitivity",
    "stored_name",
    "typed_variant",
    "variant_of",
]
