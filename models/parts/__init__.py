"""Brian2 parts that any network can use."""

from ..engine.codegen import mark_variable
from .coupling import DelayedCoupling, delay_steps

__all__ = ["DelayedCoupling", "delay_steps", "mark_variable"]
