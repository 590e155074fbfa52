"""A model as a program that needs no Python, and the results of that program."""

from .project import export
from .results import load

__all__ = ["export", "load"]
