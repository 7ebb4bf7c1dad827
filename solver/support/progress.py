"""Telling a watcher how far the work is."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar

watcher: ContextVar[Callable[[str], None] | None] = ContextVar("watcher", default=None)

scoreboard: ContextVar[Callable[[str], None] | None] = ContextVar("scoreboard", default=None)


def report(stage: str) -> None:
    """Tell the watcher, if there is one, what is being done."""
    if show := watcher.get():
        show(stage)


class Standing:
    """The total of the labeling so far and the bound on all others, as a search reports them. Both are radians."""

    def __init__(self, bound: float | None = None) -> None:
        """Without a ``bound`` to start from, nothing is reported."""
        self._value = 0.0
        self._bound = bound or 0.0
        self._show = None if bound is None else scoreboard.get()

    def move(self, value: float, bound: float) -> None:
        """Add to both."""
        self._value += value
        self._bound += bound
        if self._show:
            self._show(f"labeling {self._value:,.4f}, bound {self._bound:,.4f}")
