"""Stopping a search early."""

from __future__ import annotations

import ctypes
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

Result = TypeVar("Result")

_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.7
"""Enough for a small map to get a first labeling, however short its time."""

_RAISES = 10
"""A library may swallow even a `BaseException`, so a stage is told several times to stop."""

_HANDOVER_SECONDS = 1e-4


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
        self._end = math.inf if seconds is None else Clock.now() + seconds

    def _left(self) -> float:
        return min(self._end - Clock.now(), self._within._left() if self._within else math.inf)

    @property
    def remaining(self) -> float:
        return max(0.0, self._left())

    @property
    def passed(self) -> bool:
        return self.remaining == 0

    def expire(self) -> None:
        self._end = min(self._end, Clock.now())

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

        It cannot look at the clock or see Ctrl-C, so unless it is ``brief`` it runs beside a thread that does.
        In a race it always does, so that the other search can go on.
        """
        stop = np.array([self.passed], np.int64)
        if brief and not self.turn:
            return loop(*arguments, stop)
        with ThreadPoolExecutor(1) as thread:
            running = thread.submit(loop, *arguments, stop)
            try:
                with self.aside():
                    while wait([running], _POLL_SECONDS).not_done and not self.passed:
                        pass
            finally:
                stop[0] = 1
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
        inject, me = ctypes.pythonapi.PyThreadState_SetAsyncExc, ctypes.c_ulong(threading.get_ident())
        over, lock = threading.Event(), threading.Lock()

        def watch() -> None:
            raised = 0
            while raised < _RAISES and not over.wait(_POLL_SECONDS * (10 if raised else 1)):
                with lock:
                    if self._left() < -_GRACE_SECONDS and not over.is_set():
                        inject(me, ctypes.py_object(_Abandoned))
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
