"""A kernel: a connected network that the easy merges have left, and what is known so far of its least loss."""

from __future__ import annotations

import threading

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TICK
from maxtotal.solver.errors import SolverError
from maxtotal.solver.exact.sparse.descent import descent
from maxtotal.solver.exact.sparse.network import Network
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.exact.sparse.simplification import filtered
from maxtotal.solver.exact.sparse.two_valued import two_valued
from maxtotal.solver.model import Ints
from maxtotal.solver.support.progress import Standing

NOISE = round(1e-4 / TICK)
"""An excess that may stem from rounding or jitter. Searches first look for a choice in which no node has more."""

NEARLY_SOLVED = 50 * NOISE
"""A gap that the noise of many nodes may add up to. It is still far less than a gadget loses."""

_GADGET_PORTS, _GADGET_ATOMS = 4, 12
"""What a gadget's node has at most: a crossover's four wires, each with its two contacts and one that jitter splits."""

_GADGET_SHARE = 0.85
"""The share of such nodes in a wired kernel. Stray labels spoil a few nodes of a reduction, and a city map has few."""


def _is_wired(net: Network) -> bool:
    atoms = np.bincount(net.owner, net.atom_counts.repeat(2), net.nodes)
    like_gadget = (net.port_counts <= _GADGET_PORTS) & (atoms <= _GADGET_ATOMS)
    return bool(like_gadget.mean() >= _GADGET_SHARE)


class Kernel:
    """The least loss lies between ``lower`` and ``best``, which ``choice`` reaches. Two threads may improve them.

    It is solved when the two are ``close``. Searches work on ``net``, with the prices of ``priced``.
    """

    def __init__(self, net: Network, close: int, standing: Standing) -> None:
        self.is_wired = _is_wired(net)
        """Whether nearly all nodes have a few narrow links, as gadgets do. That suits clauses, and the rest an ILP."""
        self.net, self._origin = two_valued(net) if self.is_wired else filtered(net, net.all_states)
        self.close = close
        self.priced = Priced.free(self.net)
        self._choice = descent(self.net, self.priced.excess)
        self.lower = self.priced.bound
        self.best = self.net.total_loss(self._choice)
        self._lock = threading.Lock()
        self._standing = standing
        standing.move(-self.best * TICK, -self.lower * TICK)

    @property
    def choice(self) -> Ints:
        """The best states so far, as the network that was given numbers them."""
        return self._origin[self.net.states_in(self._choice)]

    @property
    def solved(self) -> bool:
        return self.best - self.lower <= self.close

    @property
    def is_nearly_solved(self) -> bool:
        return self.best - self.lower <= NEARLY_SOLVED

    @property
    def negligible(self) -> int:
        """A loss that a step may leave unproven. A few such together still leave the bounds close."""
        return self.close // 4

    @property
    def worth_finding(self) -> int:
        """The most that a choice may lose to be clearly better than the best. If none does, the kernel is solved."""
        return self.best - self.close // 2 - 1

    def offer(self, choice: Ints) -> None:
        """Keep a choice of states that fit, if it is the best so far. Raises `SolverError` if it refutes the bound."""
        loss = self.net.total_loss(choice)
        with self._lock:
            if loss < self.lower:
                raise SolverError(f"a choice for {self.net.nodes:,} nodes loses less than their bound")
            if loss < self.best:
                self._standing.move((self.best - loss) * TICK, 0)
                self._choice = choice
                self.best = loss

    def prove(self, lower: int) -> None:
        """Record that every choice which is better than the best so far loses at least this."""
        with self._lock:
            lower = max(self.lower, min(lower, self.best))
            self._standing.move(0, (self.lower - lower) * TICK)
            self.lower = lower

    def reprice(self, priced: Priced) -> None:
        """Take other prices, with their bound and the choice that they suggest."""
        self.priced = priced
        self.prove(priced.bound)
        self.offer(descent(self.net, priced.excess))
