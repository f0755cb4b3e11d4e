"""Doing many independent jobs: here, in other processes, or on a Dask cluster."""

import signal
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import contextmanager
from itertools import islice
from typing import TypeVar

from ..scenarios.faults import Fault, InputError

Job = TypeVar("Job")
Result = TypeVar("Result")

_CONNECT_S = 10


def results_of(
    work: Callable[[Job], Result],
    jobs: Sequence[Job],
    processes: int = 1,
    scheduler: str | None = None,
    *,
    ordered: bool = True,
) -> Iterator[Result]:
    """Each job's result, with only a few waiting to be taken. Unordered, each comes when done."""
    processes = min(processes, len(jobs))
    if scheduler is None and processes <= 1:
        yield from map(work, jobs)
        return
    with _cluster(scheduler) if scheduler else _processes(processes) as (executor, width):
        waiting, pending = iter(jobs), deque[Future[Result]]()
        while True:
            pending += (
                executor.submit(work, job) for job in islice(waiting, 2 * width - len(pending))
            )
            if not pending:
                return
            done = pending[0] if ordered else wait(pending, return_when=FIRST_COMPLETED).done.pop()
            pending.remove(done)
            yield done.result()


@contextmanager
def _processes(count: int) -> Iterator[tuple[Executor, int]]:
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import active_children, get_context

    others = set(active_children())
    # A forked process would inherit the solver's locks without its threads. Ctrl-C is left to the
    # parent, which ends the workers.
    deaf = (signal.SIGINT, signal.SIG_IGN)
    with ProcessPoolExecutor(count, get_context("spawn"), signal.signal, deaf) as executor:
        try:
            yield executor, count
        except BaseException:
            for worker in set(active_children()) - others:
                worker.terminate()
            raise


@contextmanager
def _cluster(scheduler: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        advice = "this needs Dask; install Lonja with its `dask` extra"
        raise InputError(Fault(advice, field="--scheduler")) from None
    try:
        client = Client(scheduler, timeout=_CONNECT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        advice = f"no Dask scheduler answers at {scheduler} ({error})"
        raise InputError(Fault(advice, field="--scheduler")) from None
    with client:
        threads: dict[str, int] = client.nthreads()  # pyright: ignore[reportAssignmentType]
        if not threads:
            raise InputError(Fault("the cluster has no workers", field="--scheduler"))
        yield client.get_executor(pure=False), sum(threads.values())
