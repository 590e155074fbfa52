"""What a model is: its parameters, how people type them, and the network that it builds."""

from .blueprint import Blueprint, Watched
from .model import STEP_CLOCK, Model, Trials, check_seed, describe, model_name, whole_steps
from .parameter_files import parameter_file, parse_grid, parse_settings, read_parameter_file
from .parameter_specs import Parameter, Status, parameter, parameters
from .typed_values import parse, plain, show, standing

__all__ = [
    "STEP_CLOCK",
    "Blueprint",
    "Model",
    "Parameter",
    "Status",
    "Trials",
    "Watched",
    "check_seed",
    "describe",
    "model_name",
    "parameter",
    "parameter_file",
    "parameters",
    "parse",
    "parse_grid",
    "parse_settings",
    "plain",
    "read_parameter_file",
    "show",
    "standing",
    "whole_steps",
]
