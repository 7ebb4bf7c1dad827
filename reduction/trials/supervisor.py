"""Run one solver under limits of time and memory, and leave none of its processes behind.

The supervisor is a process of its own between the trial and the solver. On Linux it adopts each orphan below it, so
that a solver cannot lose a child by forking twice. Its standard input is a pipe from the trial. When that closes, the
trial has been killed, and the supervisor ends the solver at once.
"""

from __future__ import annotations

import ctypes
import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Literal, NamedTuple

import psutil

MAX_OUTPUT = 2**28
"""Bytes. A solution of ten million variables takes less, so more is a solver that prints in a loop."""

_POLL_SECONDS = 0.1
"""Between two looks at the memory and the processor time. The solver's end is noticed at once."""

_POLLS_PER_SEARCH = 10
"""To find new processes means to read about all that the machine has. At each look, that would slow the solvers."""

_GRACE_SECONDS = 1.0
"""From SIGTERM to SIGKILL. An anytime solver prints its best solution in between."""

_PR_SET_CHILD_SUBREAPER = 36
"""From Linux's <sys/prctl.h>."""

Limit = Literal["time", "processor time", "memory", "output"]


class Task(NamedTuple):
    """Standard output and standard error go to the files ``output`` and ``errors``. ``memory`` is in bytes."""

    command: list[str]
    output: str
    errors: str
    seconds: float
    memory: int
    processor_seconds: float | None = None


class Ending(NamedTuple):
    """``code`` is negative after a signal, and None if the solver could not be started. ``memory`` is the peak of all
    its processes together, as far as it was seen, and ``processor_seconds`` is their sum."""

    code: int | None
    seconds: float
    memory: int = 0
    exceeded: Limit | None = None
    processor_seconds: float = 0.0


def _descendants() -> list[psutil.Process]:
    return psutil.Process().children(recursive=True)


def _usage(processes: list[psutil.Process]) -> tuple[float, int]:
    """The processor time so far, and the memory in use now.

    The time of a process that has ended and been waited for has passed to its parent, which may be this one.
    """
    own = os.times()
    seconds = own.children_user + own.children_system
    memory = 0
    for process in processes:
        with suppress(psutil.Error):
            times = process.cpu_times()
            seconds += times.user + times.system + times.children_user + times.children_system
            memory += process.memory_info().rss
    return seconds, memory


def _ask_to_stop() -> None:
    for process in _descendants():
        with suppress(psutil.Error):
            process.terminate()


def _kill_all() -> None:
    """One that forks while it is killed leaves a new orphan, so this goes on until none is left."""
    while left := _descendants():
        for process in left:
            with suppress(psutil.Error):
                process.kill()
        psutil.wait_procs(left, timeout=_POLL_SECONDS)


def _exceeded(task: Task, seconds: float, worked: float, memory: int) -> Limit | None:
    if seconds >= task.seconds:
        return "time"
    if task.processor_seconds is not None and worked >= task.processor_seconds:
        return "processor time"
    if memory > task.memory:
        return "memory"
    if os.path.getsize(task.output) + os.path.getsize(task.errors) > MAX_OUTPUT:
        return "output"
    return None


def _watch(task: Task, solver: subprocess.Popen[bytes]) -> Ending:
    began = time.monotonic()
    waiter = threading.Thread(target=solver.wait, daemon=True)
    waiter.start()
    peak = polls = 0
    while True:
        waiter.join(min(_POLL_SECONDS, began + task.seconds - time.monotonic()))
        seconds = time.monotonic() - began
        has_ended = not waiter.is_alive()
        if has_ended or polls % _POLLS_PER_SEARCH == 0:
            processes = _descendants()
        polls += 1
        worked, memory = _usage(processes)
        if has_ended:
            return Ending(solver.returncode, seconds, peak, None, worked)
        peak = max(peak, memory)
        if limit := _exceeded(task, seconds, worked, peak):
            _ask_to_stop()
            psutil.wait_procs([one for one in _descendants() if one.pid != solver.pid], timeout=_GRACE_SECONDS)
            waiter.join(began + seconds + _GRACE_SECONDS - time.monotonic())
            return Ending(solver.returncode or 0, seconds, peak, limit, worked)


def _leave_with_the_trial() -> None:
    os.read(sys.stdin.fileno(), 1)
    _kill_all()
    os._exit(1)


def _supervise(task: Task) -> Ending:
    with open(task.output, "wb") as output, open(task.errors, "wb") as errors:
        try:
            solver = subprocess.Popen(
                task.command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors, start_new_session=True
            )
        except OSError as error:
            errors.write(str(error).encode(errors="replace"))
            return Ending(None, 0.0)
    threading.Thread(target=_leave_with_the_trial, daemon=True).start()
    try:
        return _watch(task, solver)
    finally:
        _kill_all()


def supervised(task: Task) -> Ending:
    """Returns when all of the solver's processes have gone."""
    command = [sys.executable, "-P", __file__, json.dumps(task)]
    # In a session of its own, it survives a signal to the trial's process group long enough to clean up.
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, start_new_session=True) as supervisor:
        assert supervisor.stdout is not None
        report = supervisor.stdout.read()
    return Ending(*json.loads(report)) if report else Ending(supervisor.returncode, 0.0)


if __name__ == "__main__":
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)
    print(json.dumps(_supervise(Task(*json.loads(sys.argv[1])))))
