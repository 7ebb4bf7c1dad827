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
from maxtotal.solver.exact.sparse.relaxation import by_interior_point, by_simplex
from maxtotal.solver.exact.sparse.simplification import filtered
from maxtotal.solver.model import Bools
from maxtotal.solver.support.deadline import Deadline

FIRST_ROUNDS = 32
"""Balancing goes in batches of rounds. Each is twice as long as the one before."""

_FEW_BATCHES = 2
"""What a wired kernel gets whose search does not depend on exact prices."""

CONVERGING = 4
"""Balancing goes on while each batch gains so many times less than the one before, and so will soon have settled."""

SIMPLEX_NODES = 4000
"""Up to so many nodes, the simplex method takes about a second. Beyond, it waits until short searches have failed."""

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
        self._must_be_exact = False
        """Whether the gadgets' best states tie only at the right prices, as where wires carry worth."""
        self._is_interior = False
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
        self._must_be_exact = kernel.is_wired and bool(np.mean(best_states > 1) <= _MOSTLY_TIED)
        if self._balance(deadline):
            self.for_clauses = kernel.priced
        elif self._must_be_exact and kernel.net.nodes > SIMPLEX_NODES:
            kernel.reprice(kernel.priced.better(by_interior_point(kernel.net, kernel.negligible, deadline)))
            self._is_interior = True
            self.for_clauses = kernel.priced
        elif self._must_be_exact:
            self.relax(deadline)
            self.for_clauses = kernel.priced

    def relax(self, deadline: Deadline) -> bool:
        """Ask the simplex method, unless that was done. Returns whether it has given better prices for the clauses.

        Interior prices give each state an excess of its own. Those at a corner leave a few levels, which suits MaxSAT.
        """
        kernel = self._kernel
        if self._relaxed or kernel.solved:
            return False
        self._relaxed = True
        found = by_simplex(kernel.net, deadline)
        if found is None:
            return False
        kernel.offer(found.choice)
        if found.priced.bound <= kernel.priced.bound + kernel.negligible and not self._is_interior:
            return False
        kernel.reprice(found.priced)
        if self._must_be_exact:
            self.for_clauses = found.priced
        return self._must_be_exact

    @property
    def _most_batches(self) -> int:
        kernel = self._kernel
        if not kernel.is_wired:
            return 1  # its beams balance again, among fewer states
        if not self._must_be_exact:
            return _FEW_BATCHES
        if kernel.net.nodes <= SIMPLEX_NODES:
            return 1  # the simplex method is done sooner than further batches
        return NEVER

    def _balance(self, deadline: Deadline) -> bool:
        """Returns whether the prices have settled, or no longer matter."""
        kernel = self._kernel
        for count, batch in enumerate(_batches(kernel.net, kernel.priced, kernel.negligible, deadline), 1):
            kernel.reprice(batch.priced)
            if batch.settled or kernel.solved:
                return True
            if count == self._most_batches:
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
        settled = False
        for batch in _batches(net, Priced.free(net), kernel.negligible, deadline):
            kernel.priced = kernel.priced.better(Priced.at(kernel.net, batch.priced.prices))
            settled = batch.settled
        if not settled and (found := by_simplex(net, deadline)):
            kernel.priced = kernel.priced.better(Priced.at(kernel.net, found.priced.prices))
        kernel.prove(kernel.priced.bound)
