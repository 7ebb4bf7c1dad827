"""Running a loop as plain Python, on trial: if it takes too long, it is broken off and leaves no trace."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from maxtotal.solver.support.threads import POLL_SECONDS, raise_in


class TooSlow(BaseException):
    """The loop was broken off. This is no `Exception`, which code on the way might catch."""


def arrays_in(value: Any) -> Iterator[np.ndarray[Any, Any]]:
    """The arrays among the arguments of a loop, also inside named tuples."""
    if isinstance(value, np.ndarray):
        yield value
    elif isinstance(value, tuple):
        for member in value:
            yield from arrays_in(member)


def interpret(function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """Call the function with integers that wrap round, as they do in machine code."""
    with np.errstate(all="ignore"):
        return function(*arguments)


class _Attempt(threading.Thread):
    """The call has a thread of its own, so that breaking it off can hit no other code."""

    def __init__(self, function: Callable[..., Any], arguments: tuple[Any, ...]) -> None:
        super().__init__(daemon=True)
        self._call = function, arguments
        self._lock = threading.Lock()
        self._running = False
        self.over = threading.Event()
        self.result: Any = None
        self.error: BaseException | None = TooSlow()

    def run(self) -> None:
        with suppress(TooSlow):
            try:
                self._running = True
                self.result = interpret(*self._call)
                self.error = None
            except Exception as error:
                self.error = error
            with self._lock:
                self._running = False
        self.over.set()

    def break_off(self) -> None:
        """Return once the call has ended, in whatever way."""
        while not self.over.is_set():
            with self._lock:
                if self._running and raise_in(self, TooSlow):
                    self._running = False
            self.join(POLL_SECONDS)
            if not self.is_alive():
                return


def interpret_within(seconds: float, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    """`interpret`; or past so much processor time, put the arguments' arrays back and raise `TooSlow`."""
    saved = [(array, array.copy()) for array in arrays_in(arguments) if array.flags.writeable]
    end = time.process_time() + seconds
    attempt = _Attempt(function, arguments)
    attempt.start()
    try:
        while not attempt.over.wait(POLL_SECONDS) and time.process_time() < end:
            pass
    finally:
        attempt.break_off()
    if attempt.error is None:
        return attempt.result
    for array, before in saved:
        array[...] = before
    raise attempt.error
