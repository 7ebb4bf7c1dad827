"""Stopping a search early."""

from __future__ import annotations

import math
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import Any, TypeVar

import numpy as np

from maxtotal.solver.errors import InputError, Stopped
from maxtotal.solver.support.machine import is_lack_of_memory
from maxtotal.solver.support.threads import POLL_SECONDS, raise_in

Result = TypeVar("Result")

_GRACE_SECONDS = 0.7
"""Enough for a small map to get a first labeling, however short its time."""

_RAISES = 10
"""A library may swallow even a `BaseException`, so a stage is told several times to stop."""

_SECONDS_BETWEEN_RAISES = 0.2
"""Time for a stage to clean up before it is told again."""

_HANDOVER_SECONDS = 1e-4
"""Locks are not fair. Without a pause, a search would take its turn back before the other has woken."""


class _Abandoned(BaseException):
    """No `Exception`, which a library might catch."""


class Clock:
    """Seconds, without those in which loops were compiled. That happens once after installing, as part of start-up."""

    excused = 0.0
    halted: float | None = None

    @classmethod
    def now(cls) -> float:
        return (cls.halted or time.monotonic()) - cls.excused


class Deadline:
    """Passes when the time limit is used up or Ctrl-C was pressed. Searches poll it, and return their best."""

    def __init__(self, seconds: float | None = None, within: Deadline | None = None) -> None:
        if seconds is not None and not seconds >= 0:
            raise InputError(f"the time limit must be a number of seconds, not {seconds}")
        self._within = within
        self.turn: threading.Lock | None = None
        """In a race that goes in turns, the search that holds this lock may run."""
        self._outermost: Deadline = within._outermost if within else self
        self._ran_out_of_memory = False
        self._has_passed = False
        self._end = math.inf if seconds is None else Clock.now() + seconds

    def _left(self) -> float:
        return min(self._end - Clock.now(), self._within._left() if self._within else math.inf)

    @property
    def remaining(self) -> float:
        """Once it is 0, it stays so. A search that was cut short asks again, and must not hear that it has finished.

        The clock alone would not ensure that: it steps back if this thread reads it just as another one halts it.
        """
        left = self._left()
        if left <= 0:
            self._has_passed = True
        return 0.0 if self._has_passed else left

    @property
    def passed(self) -> bool:
        return self.remaining == 0

    @property
    def ran_out_of_memory(self) -> bool:
        """Whether any block that was `guarding_memory` did, under this deadline or a related one."""
        return self._outermost._ran_out_of_memory

    def expire(self) -> None:
        self._end = min(self._end, Clock.now())

    @contextmanager
    def guarding_memory(self) -> Iterator[None]:
        """Leave the block if it runs out of memory, so that the best so far can be returned."""
        try:
            yield
        except Exception as error:
            if not is_lack_of_memory(error):
                raise
            self._outermost._ran_out_of_memory = True

    @contextmanager
    def aside(self) -> Iterator[None]:
        """In a race that goes in turns, let the other search run meanwhile."""
        if self.turn:
            self.turn.release()
            time.sleep(_HANDOVER_SECONDS)
        try:
            yield
        finally:
            if self.turn:
                self.turn.acquire()

    def run(self, loop: Callable[..., Result], *arguments: Any, brief: bool = False) -> Result:
        """Call a compiled loop, whose last argument is a flag that is raised when the deadline passes.

        It cannot look at the clock or see Ctrl-C, so it runs beside a thread that does, unless it is ``brief`` as
        machine code. In a race it always does, so that the other search can go on.
        """
        stop = np.array([self.passed], np.int64)
        if brief and not self.turn and getattr(loop, "is_fast", True):
            return loop(*arguments, stop)
        with ThreadPoolExecutor(1) as thread:
            running = thread.submit(loop, *arguments, stop)
            try:
                with self.aside():
                    while wait([running], POLL_SECONDS).not_done and not self.passed:
                        pass
            finally:
                while not running.done():  # a loop that starts again as machine code has its flag put back
                    stop[0] = 1
                    wait([running], POLL_SECONDS)
        return running.result()

    def require(self, seconds: float) -> None:
        """Give up a stage that is `abandoning` before a step that cannot be interrupted and would take too long."""
        if self._left() + _GRACE_SECONDS < seconds:
            raise Stopped("out of time")

    @contextmanager
    def abandoning(self) -> Iterator[None]:
        """For a stage that has no result until it ends: raise `Stopped` in it, a moment after the deadline.

        The exception comes from another thread, as Ctrl-C would, so that it also reaches into libraries.
        """
        stage = threading.current_thread()
        over = threading.Event()
        lock = threading.Lock()

        def watch() -> None:
            raised = 0
            while raised < _RAISES and not over.wait(_SECONDS_BETWEEN_RAISES if raised else POLL_SECONDS):
                with lock:
                    is_overdue = self._left() < -_GRACE_SECONDS and not over.is_set()
                    if is_overdue and raise_in(stage, _Abandoned):
                        raised += 1

        try:
            try:
                threading.Thread(target=watch, daemon=True).start()
                yield
            finally:
                with lock:
                    over.set()
        except _Abandoned:
            over.set()
            raise Stopped("out of time") from None

    @contextmanager
    def catching_interrupt(self) -> Iterator[Deadline]:
        """Let a first Ctrl-C end the time. A second one interrupts as usual."""
        usual = signal.default_int_handler
        if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is not usual:
            yield self
            return

        def expire(*_: object) -> None:
            self.expire()
            signal.signal(signal.SIGINT, usual)

        signal.signal(signal.SIGINT, expire)
        try:
            yield self
        finally:
            signal.signal(signal.SIGINT, usual)
