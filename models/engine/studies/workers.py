"""Run tasks on local worker processes or on a Dask cluster."""

import gc
import os
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, TypeVar

import joblib
import psutil
from joblib.externals.loky.process_executor import TerminatedWorkerError

from ..errors import ParameterError, SimulationError
from ..system import has_ended
from .serialisation import pack
from .tasks import Sender, perform, receive

Result = TypeVar("Result")
Replies = Generator[bytes, None, None]

SECONDS_WITHOUT_WORKERS = 60
_AGAIN = "Finished simulations are kept, so run the same again"
_KILLED = (
    f"A worker process was killed, perhaps for lack of memory. {_AGAIN}, with fewer workers if "
    "need be."
)


def on_workers(
    function: Callable[..., Result],
    tasks: Sequence[tuple[Any, ...]],
    jobs: int,
    address: str | None,
) -> Iterator[Result]:
    """`function(*task)` for every task. They start in order, and come back as they finish.

    With the `address` of a scheduler, its workers are used in place of `jobs` local ones. Their
    warnings and errors are raised here.
    """
    packed, *packed_tasks = pack([function, *tasks])
    if address is None:
        return _received(_run_locally(packed, packed_tasks, jobs))
    return _received(_run_on_cluster(packed, packed_tasks, address))


def _received(replies: Replies) -> Iterator[Any]:
    with closing(replies):
        yield from map(receive, replies)


def _run_locally(function: bytes, tasks: list[bytes], jobs: int) -> Replies:
    sender = Sender.here(is_remote=False)
    # Workers are kept between calls unless their arguments differ, so all that they inherit is
    # among them. pytest renames its variable for each test.
    settings = {k: v for k, v in os.environ.items() if k != "PYTEST_CURRENT_TEST"}
    # joblib renews a worker that has grown by 300 MB, which loses nothing, and warns from a thread.
    warnings.filterwarnings("ignore", "A worker stopped while some jobs")
    with joblib.parallel_config(
        "loky",
        n_jobs=jobs,
        inner_max_num_threads=1,
        initializer=_start_worker,
        initargs=(os.getpid(), sender.code, str(Path.cwd()), [*sys.path], settings),
    ):
        parallel = joblib.Parallel(return_as="generator_unordered", batch_size=1, max_nbytes=None)
        replies = parallel(joblib.delayed(perform)(sender, function, task) for task in tasks)
    try:
        while reply := next(replies, None):
            yield reply
    except TerminatedWorkerError as error:
        raise SimulationError(_KILLED) from error
    finally:
        with warnings.catch_warnings(action="ignore"):  # joblib regrets the tasks that it cancels.
            replies.close()


def _start_worker(parent: int, *settings: Any) -> None:
    """Make a worker collect garbage less often, and exit if its parent process is killed."""
    gc.freeze()  # The libraries stay for good.
    gc.set_threshold(10_000)

    def watch() -> None:
        with suppress(psutil.NoSuchProcess):
            process = psutil.Process(parent)
            while not has_ended(process):
                time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _run_on_cluster(function: bytes, tasks: list[bytes], address: str) -> Replies:
    """Not through joblib's Dask backend, which runs locally if the cluster has one worker."""
    try:
        import distributed
    except ImportError:
        raise ParameterError('A scheduler needs the extra: pip install ".[cluster]"') from None
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ParameterError(f"No Dask scheduler answers at {address}: {error}") from error

    module, sender = perform.__module__, tuple(Sender.here(is_remote=True))

    # Being local, this travels by value and unpickles without cortisync, so any failure is the
    # task's own and is reported. Brian2 can only be imported in the worker's main thread.
    def start(function: bytes, task: bytes) -> Any:
        import asyncio
        import importlib

        async def load() -> Any:
            return importlib.import_module(module)

        worker: Any = distributed.get_worker()
        tasks = asyncio.run_coroutine_threadsafe(load(), worker.loop.asyncio_loop).result()
        return tasks.perform(tasks.Sender(*sender), function, task)

    with client:
        with warnings.catch_warnings(action="ignore"):  # Of a large model, which is sent only once.
            shared = client.submit(bytes, function, pure=False)
        futures = [
            client.submit(start, shared, task, pure=False, priority=-number)
            for number, task in enumerate(tasks)
        ]
        try:
            for future in _as_they_end(futures, client, address):
                yield future.result()
                future.release()
        except distributed.KilledWorker as error:
            raise SimulationError(_KILLED) from error
        except ImportError as error:
            raise SimulationError(f"A worker cannot import cortisync: {error}.") from error


def _as_they_end(futures: list[Any], client: Any, address: str) -> Iterator[Any]:
    """Like Dask's `as_completed`, but it does not wait for a cluster that has gone."""
    ended: SimpleQueue[Any] = SimpleQueue()
    for future in futures:
        future.add_done_callback(ended.put)
    lost = SimulationError(f"The scheduler at {address} has gone, or dropped the work. {_AGAIN}.")
    last_seen = time.monotonic() if client.nthreads() else None
    if last_seen is None:  # They may be in a batch system's queue.
        warnings.warn(f"The scheduler at {address} has no workers yet. Waiting.", stacklevel=2)
    left = len(futures)
    while left:
        try:
            future = ended.get(timeout=1)
        except Empty:
            if client.status != "running":
                raise lost from None
            try:
                workers = client.nthreads(callback_timeout=SECONDS_WITHOUT_WORKERS)
            except OSError:
                raise lost from None
            if workers:
                last_seen = time.monotonic()
            elif last_seen and time.monotonic() > last_seen + SECONDS_WITHOUT_WORKERS:
                message = f"The scheduler at {address} has lost all its workers. {_AGAIN}."
                raise SimulationError(message) from None
            continue
        if future.cancelled():
            raise lost
        left, last_seen = left - 1, time.monotonic()
        yield future
