"""Inner loops as machine code, through Numba. They are compiled on first use and then kept on disk."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event

from maxtotal.solver.support.deadline import Clock

Function = TypeVar("Function", bound=Callable[..., Any])

wide = cast(Callable[[Any], int], np.int64)
"""Any integer as 64 bits. A function is compiled once more for each other type, and for each constant, it is given."""

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class _Compiling(event.Listener):  # type: ignore[misc]
    """Says once why nothing seems to happen, and halts the clock meanwhile. Numba compiles one function at a time."""

    depth, told = 0, False

    def on_start(self, started: Any) -> None:
        self.depth += 1
        if self.depth == 1 and started.data["dispatcher"].py_func.__module__.startswith("maxtotal."):
            Clock.halted = time.monotonic()
            if not self.told:
                self.told = True
                logging.getLogger("maxtotal").warning("compiling inner loops, once; this may take half a minute")

    def on_end(self, _: Any) -> None:
        self.depth -= 1
        if not self.depth and Clock.halted:
            Clock.excused += time.monotonic() - Clock.halted
            Clock.halted = None


event.register("numba:compile", _Compiling())


def compiled(function: Function) -> Function:
    """A function that Python calls. It runs beside other threads.

    Numba notices a change to this function's own file only, so all that it calls must stand in that file.
    """
    try:
        return cast(Function, numba.njit(function, cache=True, **_OPTIONS))
    except RuntimeError:  # no folder can be written to
        return cast(Function, numba.njit(function, **_OPTIONS))


def inner(function: Function) -> Function:
    """A function that only compiled ones call."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, **_OPTIONS))


def leaf(function: Function) -> Function:
    """An `inner` function that makes no array. It counts no references, which would take longer than its work."""
    return cast(Function, numba.njit(function, no_cpython_wrapper=True, _nrt=False, **_OPTIONS))
