"""The bookkeeping of core-guided MaxSAT, by the algorithm OLL (Morgado, Dodaro and Marques-Silva, 2014).

A *core* is a set of weighted literals that cannot all be true. So at least its least weight is lost, and that is
*paid*: moved from each of its literals to the bound. If more than one of them is false, that too must cost. So the core
is *relaxed*: a counter over its literals gives a new literal, "at most one is false", of the weight that was paid.

The invariant: every choice loses at least ``paid`` plus the weights of the literals that it makes false.

A literal that no good choice can afford to make false is *hardened*: it becomes a clause, which lets the SAT solver
simplify. The invariant then holds for the choices that obey those clauses, and the others lose at least ``barred``.
"""

from __future__ import annotations

from copy import copy
from typing import NamedTuple

import numpy as np
from pysat.card import ITotalizer

from maxtotal.solver.exact.sparse.kernel import NOISE
from maxtotal.solver.exact.sparse.kernel_clauses import Clauses, Encoding, Weights
from maxtotal.solver.exact.sparse.network import NEVER
from maxtotal.solver.support.sat_oracle import Oracle

_UNUSUAL = 0.3
"""The share of light weights that stray labels may cause."""

_SHRINK_CONFLICTS, _SHRINK_UP_TO = 200, 200
"""The search for each literal of a core, and the size of a core from which those searches cost more than they save."""


class _AtMost(NamedTuple):
    """At most ``limit`` of a counter's literals are true."""

    counter: ITotalizer
    limit: int


class Cores:
    """The ``weights`` of an encoding, of which ``paid`` has been shown to be lost, and the ``clauses`` they need."""

    def __init__(self, encoding: Encoding, paid: int) -> None:
        self.encoding = encoding
        self.paid = paid
        self.barred = NEVER
        self.weights, self.clauses = encoding.soft_literals()
        self.clauses += encoding.clauses
        self.pending: list[tuple[list[int], int]] = []
        """The cores that are paid but not yet relaxed, each with what it paid."""
        self._meaning: dict[int, _AtMost] = {}

    @property
    def bound(self) -> int:
        return min(self.paid, self.barred)

    def harden(self, limit: int) -> Clauses:
        """Harden each literal whose failure would bring the loss to ``limit`` or more. Returns the new clauses."""
        dear = self.heavier_than(max(0, limit - self.paid - 1))
        for literal in dear:
            self.barred = min(self.barred, self.paid + self.weights.pop(literal))
        units = [[literal] for literal in dear]
        self.clauses += units
        return units

    def heavier_than(self, weight: int) -> list[int]:
        return [literal for literal, its_weight in self.weights.items() if its_weight > weight]

    def split(self) -> tuple[Weights, Weights]:
        """The literals of the usual weight or more, and the lighter ones. Those that are noise are left out."""
        weights = {literal: weight for literal, weight in self.weights.items() if weight >= NOISE}
        usual = int(np.quantile([*weights.values(), NEVER], _UNUSUAL, method="lower")) - NOISE
        heavy = {literal: weight for literal, weight in weights.items() if weight >= usual}
        light = {literal: weight for literal, weight in weights.items() if weight < usual}
        return heavy, light

    def among(self, weights: Weights) -> Cores:
        """A side search that counts just these weights. What it pays and relaxes leaves this one as it is."""
        side = copy(self)
        side.weights = dict(weights)
        side.clauses = []
        side.pending = []
        side._meaning = {}
        return side

    def pay(self, core: list[int]) -> None:
        """An empty core says that the clauses leave no choice at all."""
        if not core:
            self.paid = NEVER
            return
        least = min(self.weights[literal] for literal in core)
        for literal in core:
            self.weights[literal] -= least
        self.paid += least
        self.pending.append((core, least))

    def relax(self) -> Clauses:
        """Relax the pending cores, and return the clauses that this adds."""
        before = len(self.clauses)
        for core, paid in self.pending:
            successors = self._loosened(core)
            failures = [-literal for literal in core]
            self.clauses.append(failures)
            if len(core) > 1:
                successors.append(_AtMost(self._new_counter(failures), 1))
            for at_most in successors:
                literal = -at_most.counter.rhs[at_most.limit]
                self._meaning[literal] = at_most
                self.weights[literal] = self.weights.get(literal, 0) + paid
        self.pending = []
        return self.clauses[before:]

    def _new_counter(self, literals: list[int]) -> ITotalizer:
        counter = ITotalizer(literals, ubound=1, top_id=self.encoding.variables)
        self.encoding.variables = counter.top_id
        self.clauses += counter.cnf.clauses
        return counter

    def _loosened(self, core: list[int]) -> list[_AtMost]:
        """For each "at most k" in a core, the "at most k + 1" that takes over what it paid."""
        loosened = []
        for counter, count in (self._meaning[literal] for literal in core if literal in self._meaning):
            if count + 1 == len(counter.lits):  # that would always hold
                continue
            if count + 1 >= len(counter.rhs):
                counter.increase(ubound=count + 1, top_id=self.encoding.variables)
                self.encoding.variables = max(self.encoding.variables, counter.top_id)
                self.clauses += counter.cnf.clauses[len(counter.cnf.clauses) - counter.nof_new :]
            loosened.append(_AtMost(counter, count + 1))
        return loosened


def small_core(oracle: Oracle) -> list[int]:
    """The core of the oracle's last refutation, without those literals that a short search shows to be needless."""
    core = oracle.core()
    if len(core) > _SHRINK_UP_TO:
        return core
    for literal in list(core):
        others = [other for other in core if other != literal]
        if len(others) < len(core) and oracle.solve(others, _SHRINK_CONFLICTS) is False:
            core = oracle.core()
    return core
