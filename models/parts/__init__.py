"""Brian2 parts that any network can use."""

from .coupling import DelayedCoupling, delay_steps
from .exponential import vector_exp

__all__ = ["DelayedCoupling", "delay_steps", "vector_exp"]
