"""Many runs: sweeps, the workers that share them, and resuming after a stop."""

from .measures import summarise
from .sweeping import sweep
from .workers import check_jobs, run_tasks

__all__ = ["check_jobs", "run_tasks", "summarise", "sweep"]
