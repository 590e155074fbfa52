"""The five models, and the functions that run any model."""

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
    "export",
    "load",
    "parameter",
    "parameters",
    "save",
    "simulate",
    "sweep",
]
