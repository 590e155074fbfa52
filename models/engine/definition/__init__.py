"""What a model is: its parameters, how people type them, and the network that it builds."""

from .blueprint import Blueprint, Watched
from .groups import Groups, Place, Requested, whole_group
from .model import (
    MAX_STEPS,
    Model,
    Trials,
    check_seed,
    counts_steps,
    describe,
    missing_annotation,
    model_name,
    whole_steps,
)
from .monitors import Mean, add_monitors
from .parameter_files import (
    parameter_file,
    parse_grid,
    parse_settings,
    read_parameter_file,
    seed_in_file,
)
from .parameter_specs import Parameter, Status, is_option, parameter, parameters
from .state import STATE_MARK, STATE_VERSION, State, elapsed, network_seed, timed_from_zero
from .typed_values import UNITS, parse, plain, refuse_decimal_commas, show, standing
from .uses import NotedNames, Uses, forget_reads, made_anew, note_named, noting_uses, unnoted

__all__ = [
    "MAX_STEPS",
    "STATE_MARK",
    "STATE_VERSION",
    "UNITS",
    "Blueprint",
    "Groups",
    "Mean",
    "Model",
    "NotedNames",
    "Parameter",
    "Place",
    "Requested",
    "State",
    "Status",
    "Trials",
    "Uses",
    "Watched",
    "add_monitors",
    "check_seed",
    "counts_steps",
    "describe",
    "elapsed",
    "forget_reads",
    "is_option",
    "made_anew",
    "missing_annotation",
    "model_name",
    "network_seed",
    "note_named",
    "noting_uses",
    "parameter",
    "parameter_file",
    "parameters",
    "parse",
    "parse_grid",
    "parse_settings",
    "plain",
    "read_parameter_file",
    "refuse_decimal_commas",
    "seed_in_file",
    "show",
    "standing",
    "timed_from_zero",
    "unnoted",
    "whole_group",
    "whole_steps",
]
