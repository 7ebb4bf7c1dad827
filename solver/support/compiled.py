"""Inner loops, which run as machine code through Numba, or as the Python that they are.

Python is some hundred times slower, but compiling takes seconds for each loop, and even loading Numba takes longer
than a small map. So a call runs as Python if its arrays are small, until that has cost as much as machine code
would. This is the break-even rule of the ski rental problem, and takes at most twice the time of the better choice.
A call that reaches that point is broken off, and starts again as machine code.

A loop must therefore give the same results both ways, and change nothing but the arrays that it is given. It may use
constants and marked functions of any file, if it imports the functions by name.
"""

from __future__ import annotations

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property, update_wrapper
from typing import Any, ClassVar, TypeVar, cast

import numpy as np

from maxtotal.solver.support import code_cache
from maxtotal.solver.support.fingerprint import bytecode_length, fingerprint
from maxtotal.solver.support.interpreting import TooSlow, arrays_in, interpret, interpret_within

Function = TypeVar("Function", bound=Callable[..., Any])

wide = cast(Callable[[Any], int], np.int64)
"""Any integer as 64 bits.

A function is compiled once more for each other type, and for each constant, it is given. And machine code widens a
32-bit number before it shifts or multiplies it, which NumPy does not.
"""

_WORTH_LOADING = 5_000
"""Entries in a call's arrays from which on stored machine code is loaded at once. A map of 100 labels has so many."""

_WORTH_COMPILING = 300_000
"""Entries from which on a loop is compiled at once. Most loops take some microseconds of Python for each."""

_LOADING_SECONDS = 0.3
"""About what it takes to import Numba, which all loops share."""

_COMPILING_SECONDS_PER_BYTE = 5e-4
"""About what it takes to compile a loop, by the length of its bytecode."""


class Loop:
    """A function that Python calls, and that runs either way."""

    forced: ClassVar[bool | None] = False if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0") else None
    """Whether every loop runs as machine code; None if that is left open."""

    _until_loading: ClassVar[float] = _LOADING_SECONDS
    """Seconds that all loops together may still run as Python, where their machine code is stored."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        update_wrapper(self, function)

    @cached_property
    def _name(self) -> str:
        return f"{self._function.__module__}.{self._function.__name__}"

    @cached_property
    def _source(self) -> str:
        return fingerprint(self._function)

    @cached_property
    def _is_stored(self) -> bool:
        return code_cache.holds(self._name, self._source)

    @cached_property
    def _until_compiling(self) -> float:
        """Seconds that this loop may still run as Python. Earlier runs count, so that the cache fills with use."""
        compiling = _LOADING_SECONDS + _COMPILING_SECONDS_PER_BYTE * bytecode_length(self._function)
        return compiling - code_cache.seconds_lost(self._name)

    @cached_property
    def _machine_code(self) -> Any:
        from maxtotal.solver.support.machine_code import machine_code

        Loop._until_loading = 0
        return machine_code(self._function, self._name, self._source)

    @property
    def is_fast(self) -> bool:
        """Whether the next call is sure to run as machine code."""
        return "_machine_code" in vars(self) if Loop.forced is None else Loop.forced

    def _patience(self, arguments: tuple[Any, ...]) -> float:
        """The seconds for which this call may run as Python."""
        entries = sum(array.size for array in arrays_in(arguments))
        if self._is_stored:
            return Loop._until_loading if entries < _WORTH_LOADING else 0
        return self._until_compiling if entries < _WORTH_COMPILING else 0

    def _interpreted(self, seconds: float, arguments: tuple[Any, ...]) -> Any:
        began = time.process_time()
        result = interpret_within(seconds, self._function, arguments)
        lost = time.process_time() - began
        Loop._until_loading -= lost
        if not self._is_stored:
            self._until_compiling -= lost
            code_cache.note_lost(self._name, lost)
        return result

    def __call__(self, *arguments: Any) -> Any:
        if Loop.forced is False:
            return interpret(self._function, arguments)
        if not self.is_fast and (seconds := self._patience(arguments)) > 0:
            with suppress(TooSlow):
                return self._interpreted(seconds, arguments)
        return self._machine_code(*arguments)


@contextmanager
def running(*, as_machine_code: bool) -> Iterator[None]:
    """Make every loop, in all threads, run in the one way or the other."""
    before = Loop.forced
    Loop.forced = as_machine_code
    try:
        yield
    finally:
        Loop.forced = before


def _marked(function: Function, **options: bool) -> Function:
    vars(function)["numba_options"] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, **options}
    return function


def compiled(function: Function) -> Function:
    """A function that Python calls, with arguments by position. As machine code, it runs beside other threads."""
    return cast(Function, Loop(_marked(function)))


def inner(function: Function) -> Function:
    """A function that only compiled ones call. It is inlined, since a call copies several words for each array."""
    return _marked(function, no_cpython_wrapper=True, forceinline=True)


def leaf(function: Function) -> Function:
    """An `inner` function that makes no array. It counts no references, which would take longer than its work."""
    return _marked(function, no_cpython_wrapper=True, forceinline=True, _nrt=False)
