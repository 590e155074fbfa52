"""Brian2 parts that any network can use."""

from .coupling import DelayedCoupling, delay_steps

__all__ = ["DelayedCoupling", "delay_steps"]
