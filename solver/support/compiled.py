"""Inner loops, which run as machine code through Numba, or as the Python that they are.

A loop must give the same results both ways. It may use constants and marked functions of any file, if it imports
the functions by name.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, update_wrapper
from typing import Any, ClassVar, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

wide = cast(Callable[[Any], int], np.int64)
"""Any integer as 64 bits.

A function is compiled once more for each other type, and for each constant, it is given. And machine code widens a
32-bit number before it shifts or multiplies it, which NumPy does not.
"""


class Loop:
    """A function that Python calls, and that runs either way."""

    forced: ClassVar[bool | None] = False if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0") else None
    """Whether every loop runs as machine code; None if that is left open."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        update_wrapper(self, function)

    @cached_property
    def _machine_code(self) -> Any:
        from maxtotal.solver.support.machine_code import machine_code

        return machine_code(self._function)

    def __call__(self, *arguments: Any) -> Any:
        if self.forced is False:
            with np.errstate(all="ignore"):  # as in machine code, integers wrap round
                return self._function(*arguments)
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
    """A function that only compiled ones call."""
    return _marked(function, no_cpython_wrapper=True)


def leaf(function: Function) -> Function:
    """An `inner` function that makes no array. It counts no references, which would take longer than its work."""
    return _marked(function, no_cpython_wrapper=True, _nrt=False)
