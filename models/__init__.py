"""The five models, and the functions that run any model."""

from . import chapman2002, li2005, mougeot, wells2006, wilson1991
from .engine.definition import Model, Trials, parameter, parameters
from .engine.errors import DivergenceError, ParameterError, SimulationError
from .engine.experiments import connections, silence, stimulate
from .engine.exports import export, load
from .engine.recordings import save
from .engine.running import simulate
from .engine.scripts import from_script
from .engine.studies import compare, fit, parameter_values, sweep
from .parts import DelayedCoupling, mark_variable

__all__ = [
    "DelayedCoupling",
    "DivergenceError",
    "Model",
    "ParameterError",
    "SimulationError",
    "Trials",
    "chapman2002",
    "compare",
    "connections",
    "export",
    "fit",
    "from_script",
    "li2005",
    "load",
    "mark_variable",
    "mougeot",
    "parameter",
    "parameter_values",
    "parameters",
    "save",
    "silence",
    "simulate",
    "stimulate",
    "sweep",
    "wells2006",
    "wilson1991",
]
