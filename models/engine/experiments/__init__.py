"""Experiments on any model: stimulate or silence some of its cells, and list its connections."""

from .interventions import silence, stimulate
from .wiring import connections

__all__ = ["connections", "silence", "stimulate"]
