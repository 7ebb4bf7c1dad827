"""Inner loops as machine code, through Numba. They are compiled on first use and then kept on disk."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])

wide = cast(Callable[[Any], int], np.int64)
"""Any integer as 64 bits. A function is compiled once more for each other type, and for each constant, it is given."""

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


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
