"""The five models, and the functions that run any model."""

from . import chapman2002, li2005, mougeot, wells2006, wilson1991
from .engine.definition import Model, Trials, parameter, parameters
from .engine.errors import DivergenceError, ParameterError, SimulationError
from .engine.exports import export, load
from .engine.recordings import save
from .engine.running import simulate
from .engine.scripts import from_script
from .engine.studies import fit, sweep
from .parts import DelayedCoupling, mark_variable

__all__ = [
    "DelayedCoupling",
    "DivergenceError",
    "Model",
    "ParameterError",
    "SimulationError",
    "Trials",
    "chapman2002",
    "export",
    "fit",
    "from_script",
    "li2005",
    "load",
    "mark_variable",
    "mougeot",
    "parameter",
    "parameters",
    "save",
    "simulate",
    "sweep",
    "wells2006",
    "wilson1991",
]
