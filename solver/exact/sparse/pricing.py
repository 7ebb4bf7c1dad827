"""Where a kernel's prices come from: `balancing` while it gets on quickly, and `relaxation` where it does not.

This decides the time alone, since any prices give a bound.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.balancing import balanced
from maxtotal.solver.exact.sparse.consistency import viable
from maxtotal.solver.exact.sparse.kernel import NOISE, Kernel
from maxtotal.solver.exact.sparse.network import NEVER, Network
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.exact.sparse.simplification import filtered
from maxtotal.solver.model import Bools
from maxtotal.solver.support.deadline import Deadline

FIRST_ROUNDS = 32
"""Balancing goes in batches of rounds. Each is twice as long as the one before."""

_FEW_BATCHES = 2
"""What a kernel gets whose search does not depend on exact prices."""

CONVERGING = 4
"""Balancing goes on while each batch gains so many times less than the one before, and so will soon have settled."""

_MOSTLY_TIED = 0.95
"""Where this share of the nodes has several best states as it is, prices only spread a contradiction among them. That
takes many rounds, and leaves MaxSAT with many unequal weights in place of a few."""


class _Batch(NamedTuple):
    priced: Priced
    settled: bool


def _batches(net: Network, priced: Priced, negligible: int, deadline: Deadline) -> Iterator[_Batch]:
    """Ever better prices, until they have settled or it is clear that they will take long to."""
    rounds = FIRST_ROUNDS
    last_gain = NEVER
    while not deadline.passed:
        before = priced.bound
        priced, unmoved = balanced(net, priced, rounds, deadline)
        gain = abs(priced.bound - before)
        settled = unmoved or gain < negligible
        yield _Batch(priced, settled)
        if settled or gain * CONVERGING > last_gain:
            return
        last_gain = gain
        rounds *= 2


class Pricing:
    """It raises a kernel's bound. ``for_clauses`` are the prices that MaxSAT should work with."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel
        self._relaxed = False
        self.for_clauses = kernel.priced

    def start(self, deadline: Deadline) -> None:
        """Find prices that are good enough for a first search."""
        kernel = self._kernel
        free = kernel.priced
        fitting = viable(kernel.net, free, NOISE, deadline)
        if deadline.passed:
            return
        if fitting.any():
            self._even_out_noise(fitting, deadline)
            self.for_clauses = kernel.priced
            return

        best_states = np.add.reduceat(free.excess < NOISE, kernel.net.first_state[:-1])
        must_be_exact = kernel.is_wired and np.mean(best_states > 1) <= _MOSTLY_TIED
        if self._balance(NEVER if must_be_exact else _FEW_BATCHES, deadline):
            self.for_clauses = kernel.priced
        elif must_be_exact:
            self.relax(deadline)
            self.for_clauses = kernel.priced

    def relax(self, deadline: Deadline) -> None:
        """Take the best prices of all, if they are any better. Only the first call does anything."""
        kernel = self._kernel
        if self._relaxed or kernel.solved:
            return
        from maxtotal.solver.exact.sparse.relaxation import relaxed  # HiGHS takes long to load, and few maps need it

        self._relaxed = True
        if found := relaxed(kernel.net, deadline):
            kernel.offer(found.choice)
            if found.priced.bound > kernel.priced.bound + kernel.negligible:
                kernel.reprice(found.priced)

    def _balance(self, most_batches: int, deadline: Deadline) -> bool:
        """Returns whether the prices have settled, or no longer matter."""
        kernel = self._kernel
        for count, batch in enumerate(_batches(kernel.net, kernel.priced, kernel.negligible, deadline), 1):
            kernel.reprice(batch.priced)
            if batch.settled or kernel.solved:
                return True
            if count == most_batches:
                break
        return False

    def _even_out_noise(self, fitting: Bools, deadline: Deadline) -> None:
        """All nodes may be at their best, up to noise. But jitter gives each node a best state of its own, and those do
        not fit together. Small prices, which are found among the ``fitting`` states alone, account for that."""
        kernel = self._kernel
        noise = np.maximum.reduceat(np.where(fitting, kernel.priced.excess, 0), kernel.net.first_state[:-1]).sum()
        if noise <= kernel.close:
            return
        net, _ = filtered(kernel.net, fitting)
        for priced, _ in _batches(net, Priced.free(net), kernel.negligible, deadline):
            kernel.priced = kernel.priced.better(Priced.at(kernel.net, priced.prices))
        kernel.prove(kernel.priced.bound)
