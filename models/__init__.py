"""The five models, and the functions that run any model."""

from . import chapman2002, li2005, mougeot, wells2006, wilson1991
from .engine.coupling import DelayedCoupling
from .engine.errors import DivergenceError, ParameterError, SimulationError
from .engine.exporting import export, load
from .engine.model import Model, Trials
from .engine.parameters import parameter, parameters
from .engine.simulation import simulate
from .engine.storage import save
from .engine.sweeping import sweep

__all__ = [
    "DelayedCoupling",
    "DivergenceError",
    "Model",
    "ParameterError",
    "SimulationError",
    "Trials",
    "chapman2002",
    "export",
    "li2005",
    "load",
    "mougeot",
    "parameter",
    "parameters",
    "save",
    "simulate",
    "sweep",
    "wells2006",
    "wilson1991",
]
