"""Run tasks on local worker processes or on a Dask cluster."""

import os
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from numbers import Integral
from pathlib import Path
from typing import Any, TypeVar

import cloudpickle
import joblib
from joblib.externals.loky.process_executor import TerminatedWorkerError

from ..errors import ParameterError, SimulationError

Result = TypeVar("Result")
Tasks = Sequence[tuple[Any, ...]]

_KILLED = (
    "A worker process was killed, perhaps for lack of memory. Finished work is kept, so run the "
    "same again, with fewer workers if need be."
)


def run_tasks(
    function: Callable[..., Result], tasks: Tasks, jobs: int | None, scheduler: str | None
) -> Iterator[Result]:
    """Yield `function(*task)` for every task, in the order in which they finish.

    `jobs` is the number of local workers, by default one per core. With the address of a
    `scheduler`, its workers are used instead.
    """
    if scheduler is None:
        return _run_locally(function, tasks, jobs or joblib.cpu_count())
    return _run_on_cluster(function, tasks, scheduler)


def check_jobs(jobs: Any) -> None:
    if jobs is not None and not (isinstance(jobs, Integral) and int(jobs) >= 1):
        raise ParameterError(f"jobs must be a whole number, at least 1, not {jobs!r}.")


def _run_locally(function: Callable[..., Result], tasks: Tasks, jobs: int) -> Iterator[Result]:
    # Workers are kept between calls unless their arguments differ, so these settings are passed.
    settings = {k: v for k, v in os.environ.items() if k.startswith(("CORTISYNC", "CXX"))}
    with joblib.parallel_config(
        "loky",
        n_jobs=max(1, min(jobs, len(tasks))),
        inner_max_num_threads=1,
        initializer=_end_with_parent,
        initargs=(os.getpid(), str(Path.cwd()), settings),
    ):
        parallel = joblib.Parallel(return_as="generator_unordered", batch_size=1, max_nbytes=None)
        try:
            yield from parallel(joblib.delayed(function)(*task) for task in tasks)
        except TerminatedWorkerError as error:
            raise SimulationError(_KILLED) from error


def _end_with_parent(parent: int, *settings: Any) -> None:
    """Make a worker exit if the process that started it is killed."""

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _run_on_cluster(
    function: Callable[..., Result], tasks: Tasks, address: str
) -> Iterator[Result]:
    """Not through joblib's Dask backend, which runs locally if the cluster has one worker."""
    try:
        import distributed
    except ImportError:
        raise ParameterError('A scheduler needs the extra: pip install ".[cluster]"') from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ParameterError(f"No Dask scheduler answers at {address}: {error}") from error
    with client:
        if not client.nthreads():
            warnings.warn(f"The scheduler at {address} has no workers yet. Waiting.", stacklevel=4)
        # Dask would send a user's class by name, and its workers may not have the file.
        packed = [cloudpickle.dumps((function, task)) for task in tasks]
        pending = distributed.as_completed(
            client.map(_unpack, packed, pure=False), loop=client.loop
        )
        try:
            for future in pending:
                yield future.result()
                future.release()
        except distributed.KilledWorker as error:
            raise SimulationError(_KILLED) from error


def _unpack(packed: bytes) -> Any:
    function, task = cloudpickle.loads(packed)
    return function(*task)
