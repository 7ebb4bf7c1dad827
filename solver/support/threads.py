"""Watching over another thread."""

from __future__ import annotations

import ctypes
import threading

POLL_SECONDS = 0.02
"""How often a watcher looks: too rarely to cost time, and too often for a user to notice the delay."""

_BEING_STARTED = getattr(threading, "_limbo", {})
"""CPython's own table of the threads that have been started, and do not run yet."""


def raise_in(thread: threading.Thread, kind: type[BaseException]) -> bool:
    """Raise an exception in the thread as Ctrl-C would: wherever it is, as soon as it runs Python.

    Returns False, and does nothing, while any thread is being started. Python 3.11 takes a new thread for its parent
    at first. The exception would end the new one, and the parent would wait for it for ever.
    """
    target = ctypes.c_ulong(thread.ident or 0)
    exception = ctypes.py_object(kind)
    set_exception = ctypes.pythonapi.PyThreadState_SetAsyncExc
    if _BEING_STARTED:  # no call comes between this test and its use, so no other thread runs there
        return False
    set_exception(target, exception)
    return True
