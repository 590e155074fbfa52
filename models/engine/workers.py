"""Run tasks on local worker processes or on a Dask cluster."""

import os
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from numbers import Integral
from typing import Any, TypeVar

import cloudpickle
import joblib

from .errors import ParameterError, SimulationError

Result = TypeVar("Result")


def run_tasks(
    function: Callable[..., Result],
    tasks: Sequence[tuple[Any, ...]],
    jobs: int | None = None,
    scheduler: str | None = None,
) -> Iterator[Result]:
    """Yield `function(*task)` for every task, in the order in which they finish.

    `jobs` is the number of local workers, by default one per core. With the address of a
    `scheduler`, its workers are used instead.
    """
    check_jobs(jobs)
    with ExitStack() as stack:
        if scheduler is not None:
            stack.enter_context(_connect(scheduler))
            backend = joblib.parallel_config("dask", n_jobs=-1)
        else:
            workers = max(1, min(jobs or joblib.cpu_count(), len(tasks)))
            # Workers are kept between calls, so a change of these variables must start new ones.
            settings = {k: v for k, v in os.environ.items() if k.startswith(("CORTISYNC", "CXX"))}
            backend = joblib.parallel_config(
                "loky",
                n_jobs=workers,
                inner_max_num_threads=1,
                initializer=_end_with_parent,
                initargs=(os.getpid(), settings),
            )
        stack.enter_context(backend)
        parallel = joblib.Parallel(return_as="generator_unordered", batch_size=1, max_nbytes=None)
        if scheduler is not None:
            # Dask would send a user's class by name, and its workers may not have the file.
            calls = (joblib.delayed(_unpack)(cloudpickle.dumps((function, t))) for t in tasks)
        else:
            calls = (joblib.delayed(function)(*task) for task in tasks)
        try:
            yield from parallel(calls)
        except joblib.externals.loky.process_executor.TerminatedWorkerError as error:
            raise SimulationError(
                "A worker process was killed, perhaps for lack of memory. Finished work is kept, "
                "so run the same again, with fewer jobs if need be."
            ) from error


def check_jobs(jobs: Any) -> None:
    if jobs is not None and not (isinstance(jobs, Integral) and int(jobs) >= 1):
        raise ParameterError(f"jobs must be a whole number, at least 1, not {jobs!r}.")


def _unpack(packed: bytes) -> Any:
    function, task = cloudpickle.loads(packed)
    return function(*task)


def _connect(scheduler: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise ParameterError('A scheduler needs the extra: pip install ".[cluster]"') from None
    try:
        return Client(scheduler, timeout=10)
    except (OSError, ValueError) as error:
        raise ParameterError(f"No Dask scheduler answers at {scheduler}: {error}") from error


def _end_with_parent(parent: int, settings: dict[str, str]) -> None:
    """Make a worker exit if the process that started it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
