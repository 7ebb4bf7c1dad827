"""Two searches side by side, where it is not known which is the faster."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import nullcontext
from contextvars import copy_context
from threading import Lock

from maxtotal.solver.support.deadline import Deadline

Search = Callable[[Deadline], bool]
"""Returns whether it has settled the matter."""


def race(first: Search, second: Search, deadline: Deadline, in_turns: bool = False) -> None:
    """Run both until one succeeds or both have given up, as one does that runs out of memory.

    A SAT solver keeps the interpreter to itself while it works, and would starve the other search. ``in_turns``, each
    runs until it steps `Deadline.aside`, as compiled loops do for as long as they run.
    """
    shared = Deadline(within=deadline)
    shared.turn = Lock() if in_turns else None

    def run(search: Search) -> None:
        settled = False
        try:
            with shared.turn or nullcontext(), shared.guarding_memory():
                settled = search(shared)
        except BaseException:
            shared.expire()
            raise
        if settled:
            shared.expire()

    with ThreadPoolExecutor(1) as thread:
        try:
            other = thread.submit(copy_context().run, run, second)
            run(first)
            other.result()
        finally:
            shared.expire()
