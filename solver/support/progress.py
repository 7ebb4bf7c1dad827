"""Telling a watcher how far the work is."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar

watcher: ContextVar[Callable[[str], None] | None] = ContextVar("watcher", default=None)


def report(stage: str) -> None:
    """Tell the watcher, if there is one, what is being done."""
    if show := watcher.get():
        show(stage)
