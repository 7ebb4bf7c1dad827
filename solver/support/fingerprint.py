"""A digest of all the source that a function's machine code freezes.

Numba copies into the machine code every constant that a function names, and every function that it calls, from
whichever file. The digest follows those names. It ignores paths, dates and line numbers, so that an edit elsewhere
in a file, or another copy of the package, finds the same machine code.
"""

from __future__ import annotations

import hashlib
import inspect
from collections.abc import Callable, Iterator
from types import CodeType, ModuleType
from typing import Any

import numpy as np

_DIGITS = 20
"""Eighty bits: too many for two versions to agree by chance, and few enough for a file's name."""


class _Bytecode(bytes):
    """Tells a function's instructions from the other parts."""


def names_in(code: CodeType) -> list[str]:
    """The globals and attributes that the code names, also in its comprehensions and nested functions."""
    nested = [name for constant in code.co_consts if isinstance(constant, CodeType) for name in names_in(constant)]
    return [*code.co_names, *nested]


def _function_parts(function: Any, seen: set[int]) -> Iterator[object]:
    yield function.__module__, function.__qualname__, getattr(function, "numba_options", None)
    if id(function) in seen:
        return
    seen.add(id(function))
    cells = tuple(cell.cell_contents for cell in function.__closure__ or ())
    yield from _parts((function.__code__, function.__defaults__, cells), seen)
    names = names_in(function.__code__)
    for name in names:
        if name in function.__globals__:
            yield name
            yield from _named_parts(function.__globals__[name], names, seen)


def _named_parts(value: Any, names: list[str], seen: set[int]) -> Iterator[object]:
    """A module or class stands for those of its attributes that the function names. NumPy has its version instead."""
    yield from _parts(value, seen)
    if isinstance(value, ModuleType | type) and value is not np:
        for name in names:
            attribute = vars(value).get(name)
            if attribute is not None and attribute is not value:
                yield name
                yield from _named_parts(attribute, names, seen)


def _parts(value: Any, seen: set[int]) -> Iterator[object]:
    """Things whose `repr` is the same in every process, and which together determine the value."""
    if isinstance(value, CodeType):
        yield _Bytecode(value.co_code)
        yield value.co_exceptiontable, value.co_names, value.co_argcount
        yield from _parts(value.co_consts, seen)
    elif isinstance(value, tuple):
        yield type(value).__qualname__, getattr(value, "_fields", len(value))
        for item in value:
            yield from _parts(item, seen)
    elif isinstance(value, np.ndarray):
        yield value.dtype.str, value.shape, value.tobytes()
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif isinstance(value, type):
        yield value.__module__, value.__qualname__, getattr(value, "_fields", ()), getattr(value, "_field_defaults", ())
    elif callable(value) and inspect.isfunction(inspect.unwrap(value)):
        yield from _function_parts(inspect.unwrap(value), seen)
    else:
        yield value


def fingerprint(function: Callable[..., Any]) -> str:
    """Changes whenever the function does, or a constant or function that it uses, however indirectly."""
    return hashlib.sha256(repr(list(_parts(function, set()))).encode()).hexdigest()[:_DIGITS]


def bytecode_length(function: Callable[..., Any]) -> int:
    """The length of the function and of all that it calls."""
    return sum(len(part) for part in _parts(function, set()) if isinstance(part, _Bytecode))
