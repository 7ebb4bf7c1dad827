"""Watching over another thread."""

from __future__ import annotations

import ctypes
import threading

POLL_SECONDS = 0.02
"""How often a watcher looks: too rarely to cost time, and too often for a user to notice the delay."""


def raise_in(thread: threading.Thread, kind: type[BaseException]) -> None:
    """Raise an exception in the thread as Ctrl-C would: wherever it is, as soon as it runs Python."""
    ctypes.pythonapi.PyThreadState_SetAsyncExc(ctypes.c_ulong(thread.ident or 0), ctypes.py_object(kind))
