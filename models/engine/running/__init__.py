"""One run: compile and simulate a model, and keep what can be used again."""

from . import cache
from .binaries import key_of
from .compiler import compiler_identity, find_compiler
from .runtime_parameters import STATED_DURATION, Numbers, Template
from .simulation import explaining_errors, run_project, simulate

__all__ = [
    "STATED_DURATION",
    "Numbers",
    "Template",
    "cache",
    "compiler_identity",
    "explaining_errors",
    "find_compiler",
    "key_of",
    "run_project",
    "simulate",
]
