"""Run independent jobs on local processes or on a Dask cluster."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from contextvars import Context
from typing import TypeVar

from maxtotal.solver.errors import InputError, Stopped
from maxtotal.solver.support.machine import cores

Job = TypeVar("Job")
Result = TypeVar("Result")

_CONNECT_SECONDS = 10
_KILLED = "a worker was killed, perhaps for want of memory; what was finished is kept, and fewer --jobs need less"


def _start_worker() -> None:
    """Ctrl-C is the parent's to handle, and a worker must not outlive a parent that was killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def leave_with_parent() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=leave_with_parent, daemon=True).start()


def _on_processes(work: Callable[[Job], Result], jobs: Sequence[Job], count: int) -> Iterator[tuple[Job, Result]]:
    others = set(multiprocessing.active_children())
    with ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _start_worker) as pool:
        try:
            futures = {pool.submit(work, job): job for job in jobs}
            for future in as_completed(futures):
                yield futures.pop(future), future.result()
        except BrokenProcessPool:
            raise Stopped(_KILLED) from None
        except BaseException:
            for worker in set(multiprocessing.active_children()) - others:
                worker.terminate()
            raise


def _on_cluster(work: Callable[[Job], Result], jobs: Sequence[Job], scheduler: str) -> Iterator[tuple[Job, Result]]:
    try:
        import distributed
    except ImportError:
        raise InputError("--scheduler needs Dask: install this package with its extra, as '.[dask]'") from None
    try:
        client = distributed.Client(scheduler, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach the Dask scheduler {scheduler}: {error}") from None
    with client:
        if not client.nthreads():
            warnings.warn(f"the Dask scheduler {scheduler} has no workers; waiting for one", stacklevel=2)
        futures = {client.submit(work, job, pure=False): job for job in jobs}
        try:
            for future in distributed.as_completed(list(futures)):
                yield futures.pop(future), future.result()
        except distributed.KilledWorker:
            raise Stopped(_KILLED) from None
        except (CancelledError, OSError):
            raise Stopped(f"the Dask scheduler {scheduler} was lost; what was finished is kept") from None


def run_jobs(
    work: Callable[[Job], Result], jobs: Sequence[Job], processes: int | None = None, scheduler: str | None = None
) -> Iterator[tuple[Job, Result]]:
    """Each job with its result, as they finish. ``processes`` defaults to one for each core."""
    count = min(processes or cores(), len(jobs))
    if scheduler:
        yield from _on_cluster(work, jobs, scheduler)
    elif count > 1:
        yield from _on_processes(work, jobs, count)
    else:
        for job in jobs:
            yield job, Context().run(work, job)  # without the watcher, whose line counts the jobs
