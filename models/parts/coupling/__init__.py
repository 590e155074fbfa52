"""Delayed continuous coupling, which Brian2's summed variables cannot express."""

from .coupling import DelayedCoupling, delay_steps

__all__ = ["DelayedCoupling", "delay_steps"]
