"""Many runs: sweeps, fits, the workers that share them, and resuming after a stop."""

from .fitting import Fit, fit
from .measures import summarise
from .sweeping import sweep
from .workers import check_jobs, run_tasks

__all__ = ["Fit", "check_jobs", "fit", "run_tasks", "summarise", "sweep"]
