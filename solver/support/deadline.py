"""Stopping a search early."""

from __future__ import annotations

import math
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from maxtotal.solver.errors import InputError


class Deadline:
    """Passes when the time limit is used up or Ctrl-C was pressed. Searches poll it, and return their best."""

    def __init__(self, seconds: float | None = None, within: Deadline | None = None) -> None:
        if seconds is not None and not seconds >= 0:
            raise InputError(f"the time limit must be a number of seconds, not {seconds}")
        self._within = within
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def remaining(self) -> float:
        return max(0.0, min(self._end - time.monotonic(), self._within.remaining if self._within else math.inf))

    @property
    def passed(self) -> bool:
        return self.remaining == 0

    @contextmanager
    def catching_interrupt(self) -> Iterator[Deadline]:
        """Let a first Ctrl-C end the time. A second one interrupts as usual."""
        usual = signal.default_int_handler
        if threading.current_thread() is not threading.main_thread() or signal.getsignal(signal.SIGINT) is not usual:
            yield self
            return

        def expire(*_: object) -> None:
            self._end = -math.inf
            signal.signal(signal.SIGINT, usual)

        signal.signal(signal.SIGINT, expire)
        try:
            yield self
        finally:
            signal.signal(signal.SIGINT, usual)
