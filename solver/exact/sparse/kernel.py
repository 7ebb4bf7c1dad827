"""A kernel: a connected network that easy merges have left, and what is known so far of its least loss."""

from __future__ import annotations

import threading

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TICK
from maxtotal.solver.exact.sparse.network import Network
from maxtotal.solver.exact.sparse.prices import Priced, descent
from maxtotal.solver.exact.sparse.simplification import filtered, two_valued
from maxtotal.solver.model import Ints
from maxtotal.solver.support.progress import Standing

NOISE = round(1e-4 / TICK)
"""An excess that may stem from rounding or jitter. Searches first look for a choice in which no node has more."""


class Kernel:
    """The least loss lies between ``lower`` and ``best``, which ``choice`` reaches. Two threads may improve them.

    It counts as found when the two are ``close``.
    """

    def __init__(self, net: Network, close: int, standing: Standing) -> None:
        arity, atoms = np.diff(net.first_port), np.bincount(net.owner, np.diff(net.first_atom).repeat(2), net.nodes)
        self.is_wired = bool(np.mean((arity <= 4) & (atoms <= 12)) >= 0.85)
        """Whether nearly all nodes have a few narrow links, as gadgets do. That suits clauses, and the rest an ILP."""
        self.net, self._origin = two_valued(net) if self.is_wired else filtered(net, np.ones(len(net.loss), bool))
        self.close, self.priced = close, Priced.free(self.net)
        self._choice = descent(self.net, self.priced.excess)
        self.lower, self.best = self.priced.bound, self.net.total_loss(self._choice)
        self._standing, self._lock = standing, threading.Lock()
        standing.move(-self.best * TICK, -self.lower * TICK)

    @property
    def choice(self) -> Ints:
        """The best states so far, as the network that was given numbers them."""
        return self._origin[self.net.first_state[:-1] + self._choice]

    @property
    def solved(self) -> bool:
        return self.best - self.lower <= self.close

    def offer(self, choice: Ints) -> None:
        loss = self.net.total_loss(choice)
        with self._lock:
            if loss < self.best:
                self._standing.move((self.best - loss) * TICK, 0)
                self.best, self._choice = loss, choice

    def prove(self, lower: int) -> None:
        """No choice loses less than this, except perhaps the best so far."""
        with self._lock:
            lower = max(self.lower, min(lower, self.best))
            self._standing.move(0, (self.lower - lower) * TICK)
            self.lower = lower
