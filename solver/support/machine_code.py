"""All that speaks to Numba. It takes long to import, so this module is loaded when a loop first needs machine code."""

from __future__ import annotations

import hashlib
import inspect
import logging
import pickle
import sys
import time
from collections.abc import Callable
from functools import cache
from types import FunctionType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.core import caching, compiler, config, event, serialize
from numba.core.compiler_lock import global_compiler_lock
from numba.core.runtime import rtsys

from maxtotal.solver.support import code_cache
from maxtotal.solver.support.deadline import Clock
from maxtotal.solver.support.fingerprint import names_in

_COMPILING = "compiling inner loops, once; this may take half a minute"
_NOT_KEPT = (
    "inner loops are compiled on every run, since they cannot be stored; "
    f"set {code_cache.VARIABLE} to a folder that can be written to"
)


@cache
def _say_once(message: str) -> None:
    logging.getLogger("maxtotal").warning(message)


def _layout(kind: Any) -> object:
    """A Numba type with the names of its fields, which its own name leaves out."""
    return str(kind), getattr(kind, "fields", None), [_layout(member) for member in getattr(kind, "types", ())]


class _Cache(caching.NullCache):  # type: ignore[misc]
    """Takes the place of Numba's cache, which notices only changes in a function's own file, and trusts its files."""

    def __init__(self, loop: str, source: str) -> None:
        self._loop = loop
        self._source = source

    def _key(self, arguments: Any, codegen: Any) -> str:
        versions = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__, np.__version__
        settings = config.BOUNDSCHECK, int(config.OPT), config.DEBUGINFO_DEFAULT
        parts = [_layout(kind) for kind in arguments], codegen.magic_tuple(), versions, settings
        return self._source + hashlib.sha256(repr(parts).encode()).hexdigest()[:20]

    def load_overload(self, arguments: Any, context: Any) -> Any:
        content = code_cache.load(self._loop, self._key(arguments, context.codegen()))
        if content is None:
            return None
        # Numba's cache would load all of the compiler here. Stored code needs only the allocator.
        rtsys.initialize(context)
        if b"_numba_hashsecret" in content:  # but for code that hashes text
            context.refresh()
        return compiler.CompileResult._rebuild(context, *pickle.loads(content))

    def save_overload(self, arguments: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:  # addresses, which hold in this process alone
            return
        if not code_cache.store(self._loop, self._key(arguments, result.codegen), serialize.dumps(result._reduce())):
            _say_once(_NOT_KEPT)


class _Compiling(event.Listener):  # type: ignore[misc]
    """Says why nothing seems to happen, and halts the clock meanwhile. Numba compiles one function at a time."""

    depth = 0

    def on_start(self, started: Any) -> None:
        self.depth += 1
        if self.depth == 1 and isinstance(started.data["dispatcher"]._cache, _Cache):
            Clock.halted = time.monotonic()
            _say_once(_COMPILING if code_cache.writable() else _NOT_KEPT)

    def on_end(self, _: Any) -> None:
        self.depth -= 1
        if not self.depth and Clock.halted:
            Clock.excused += time.monotonic() - Clock.halted
            Clock.halted = None


event.register("numba:compile", _Compiling())

_dispatchers: dict[Any, Any] = {}


def _dispatcher(function: Any) -> Any:
    """Numba's version of a marked function: a copy that calls Numba's versions of the other marked functions."""
    if function not in _dispatchers:
        scope = dict(function.__globals__)
        copy = FunctionType(function.__code__, scope, None, function.__defaults__, function.__closure__)
        _dispatchers[function] = numba.njit(copy, **function.numba_options)
        for name in names_in(function.__code__):
            if hasattr(scope.get(name), "numba_options"):
                scope[name] = _dispatcher(inspect.unwrap(scope[name]))
    return _dispatchers[function]


def machine_code(function: Callable[..., Any], name: str, source: str) -> Any:
    """The function as one that loads or compiles machine code for each new kind of arguments.

    That is stored under the function's ``name`` and the fingerprint of its ``source``.
    """
    with global_compiler_lock:
        dispatcher = _dispatcher(function)
        dispatcher._cache = _Cache(name, source)
    return dispatcher
