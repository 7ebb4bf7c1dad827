"""Solving a part of a dense map's 0-1 program exactly: branch and bound on its linear relaxation (Land and Doig).

Where the relaxation is undecided, it shows a label by the same fraction over a long stretch, a *plateau*. The search
takes a long plateau and asks whether the label is shown at its middle. A label has one range, so either answer settles
much of the plateau. A general ILP solver sees only single atoms, and needs far more nodes. Among the plateaus,
it prefers those where earlier questions lowered the bound the most (pseudo-cost branching).

Invariant: every vector that is better than the best so far lies in an open node. A node's bound is worked out here
from the prices of the rows, by weak duality, so it holds whatever the rounding in the simplex method.
"""

from __future__ import annotations

import heapq
import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from maxtotal.solver.errors import Stopped
from maxtotal.solver.model import ACCURACY, Bools, Floats, Ints
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.highs import LinearProgram, Relaxation
from maxtotal.solver.support.machine import cores, memory_left

_SCALE = 1e3
"""The tolerances of HiGHS are absolute. With the worth scaled, they lie well below `ACCURACY`."""

_CLOSE = ACCURACY / 100
"""A node that promises no more gain than this is closed. The gaps of many regions add up."""

WHOLE = 1e-6
"""A value this close to 0 or 1 is no fraction."""

_NODES_BETWEEN_DIVES = 150
"""Taking the best bound first finds no labeling until the end. So now and then the search dives to a leaf."""

_PRIOR_TRIALS = 0.3
"""The weight of the usual fall in what is expected of a plateau, beside that of each trial of its own."""

_MAX_RATE = 10
"""A plateau with next to no mass may lower the bound all the same. It must not set what is usual."""

_NODE_BYTES_PER_COLUMN = 11
"""A value, two bounds, and a place in the basis."""

_MAX_OPEN_BYTES = 1 << 29
"""Memory for open nodes. Once it is full, or a quarter of what the process has left, the search goes depth first."""


class Packing(NamedTuple):
    """Maximise ``worth @ v`` over 0-1 vectors with ``matrix @ v <= limit``.

    A column belongs to the label ``owner``, and stands for so many radians of ``length``: none if it is a start.
    """

    worth: Floats
    matrix: Any
    limit: Ints
    owner: Ints
    length: Floats


class Search(NamedTuple):
    """The best vector that was found, if any, and a bound on all."""

    vector: Bools | None
    upper: float


class Relaxed(LinearProgram):
    """The linear relaxation of a `Packing`. Its prices are in radians, and never negative."""

    def __init__(self, packing: Packing) -> None:
        super().__init__(_SCALE * packing.worth, packing.matrix, packing.limit.astype(float))

    def solve(self, deadline: Deadline) -> Relaxation | None:
        found = super().solve(deadline)
        return found and Relaxation(found.values, np.maximum(found.prices / _SCALE, 0))


class _Plateau(NamedTuple):
    """Neighbouring columns of one label that have the same fractional value. ``mass`` is the radians left undecided."""

    columns: slice
    middle: int
    mass: float


class _PseudoCosts:
    """For each column, by how much the bound fell per radian of mass when a plateau over it was hidden or shown."""

    def __init__(self, packing: Packing) -> None:
        self._packing = packing
        self._passed = np.cumsum(packing.length)
        self._falls = np.zeros((2, len(packing.worth)))
        self._trials = np.zeros(len(packing.worth))
        self._all_falls = np.ones(2)
        self._all_trials = 1

    def learn(self, plateau: _Plateau, falls: Floats) -> None:
        rates = falls / plateau.mass
        self._falls[:, plateau.columns] += rates[:, None]
        self._trials[plateau.columns] += 1
        self._all_falls += np.minimum(rates, _MAX_RATE)
        self._all_trials += 1

    def best_plateau(self, values: Floats) -> _Plateau:
        """The one with the greatest product of the two falls that are to be expected."""
        owner, length = self._packing.owner, self._packing.length
        undecided = _undecided(self._packing, values)
        level = np.where(undecided > 0, values, -1)
        first = np.flatnonzero((np.abs(np.diff(level, prepend=2)) > WHOLE) | (np.diff(owner, prepend=-1) != 0))
        last = np.append(first[1:], len(values))
        radians = np.add.reduceat(length, first)
        mass = np.add.reduceat(undecided, first)
        middle = np.clip(np.searchsorted(self._passed, self._passed[last - 1] - radians / 2), first, last - 1)
        usual = (self._all_falls / self._all_trials)[:, None]
        rates = (self._falls[:, middle] + _PRIOR_TRIALS * usual) / (self._trials[middle] + _PRIOR_TRIALS)
        best = int((mass * np.sqrt(rates.prod(axis=0))).argmax())
        return _Plateau(slice(first[best], last[best]), int(middle[best]), float(mass[best]))


def _dot(one: Floats, other: Ints | Bools) -> float:
    """``one @ other`` would wake the threads of BLAS, which then spin on the cores that HiGHS needs."""
    return float((one * other).sum())


def _undecided(packing: Packing, values: Floats) -> Floats:
    fraction = np.minimum(values, 1 - values)
    return np.where(fraction > WHOLE, fraction * packing.length, 0)


@dataclass(eq=False)
class _Node:
    """The vectors between ``lower`` and ``upper``, and the optimum of their relaxation."""

    lower: Bools
    upper: Bools
    bound: float
    values: Floats
    basis: object

    def __lt__(self, other: _Node) -> bool:
        """A heap gives the least node first, and that is to be the one with the greatest bound."""
        return self.bound > other.bound


class _Tree:
    """The two children of a node are solved side by side, each in its own copy of the relaxation."""

    def __init__(self, packing: Packing, deadline: Deadline) -> None:
        self._packing = packing
        self._deadline = deadline
        self._copies = [Relaxed(packing)]
        self._transposed = packing.matrix.T.tocsr()
        self._costs = _PseudoCosts(packing)
        self._open: list[_Node] = []
        self._dive: list[_Node] = []
        """Open nodes that go before the others, the last one first."""
        self._vector: Bools | None = None
        self._best = -math.inf
        self._closed_bound = -math.inf

    def offer(self, vector: Bools) -> None:
        value = _dot(self._packing.worth, vector)
        if value > self._best and (self._packing.matrix @ vector <= self._packing.limit).all():
            self._best = value
            self._vector = vector

    def _solved(self, relaxed: Relaxed, lower: Bools, upper: Bools) -> _Node | None:
        """The node of these bounds; None if it has no vector."""
        relaxed.confine(lower.astype(float), upper.astype(float))
        relaxation = relaxed.solve(self._deadline)
        if relaxation is None:
            return None
        values, prices = relaxation
        reduced = self._packing.worth - self._transposed @ prices
        bound = _dot(prices, self._packing.limit) + _dot(reduced, np.where(reduced > 0, upper, lower))
        # Reduced cost fixing: a column stays as it is, if changing it would cost more than there is to gain.
        gain = max(bound - self._best, _CLOSE)
        stays_shown = upper & (reduced > gain)
        stays_hidden = ~lower & (reduced < -gain)
        return _Node(lower | stays_shown, upper & ~stays_hidden, bound, values, relaxed.basis)

    def _child(self, parent: _Node, column: int, shown: bool) -> _Node | None:
        lower = parent.lower.copy()
        upper = parent.upper.copy()
        lower[column] = upper[column] = shown
        relaxed = self._copies[shown]
        relaxed.basis = parent.basis
        return self._solved(relaxed, lower, upper)

    def _is_settled(self, node: _Node) -> bool:
        """Whether the node has nothing better to offer than the best so far, which may be its own optimum."""
        is_integral = not _undecided(self._packing, node.values).any()
        if is_integral:
            self.offer(node.values > 0.5)
        if is_integral or node.bound <= self._best + _CLOSE:
            self._closed_bound = max(self._closed_bound, node.bound)
            return True
        return False

    def _children(self, node: _Node, pool: ThreadPoolExecutor) -> list[_Node]:
        """Those that stay open, the one with the greater bound last."""
        if self._is_settled(node):
            return []
        if len(self._copies) == 1:
            self._copies.append(Relaxed(self._packing))
        plateau = self._costs.best_plateau(node.values)
        children = list(pool.map(lambda shown: self._child(node, plateau.middle, shown), (False, True)))
        if children[0] and children[1]:
            self._costs.learn(plateau, np.maximum(node.bound - np.array([children[0].bound, children[1].bound]), 0))
        return sorted((child for child in children if child and not self._is_settled(child)), reverse=True)

    def _branch(self, pool: ThreadPoolExecutor) -> None:
        rows, columns = self._packing.matrix.shape
        most_open = min(_MAX_OPEN_BYTES, memory_left() / 4) / (rows + _NODE_BYTES_PER_COLUMN * columns)
        until_dive = _NODES_BETWEEN_DIVES
        while self._open or self._dive:
            if not self._dive:
                self._dive.append(heapq.heappop(self._open))
            children = self._children(self._dive[-1], pool)  # if this is cut short, the node stays open
            self._dive.pop()
            until_dive -= 1
            for child in children:
                if len(self._open) >= most_open or (until_dive < 0 and child is children[-1]):
                    self._dive.append(child)
                else:
                    heapq.heappush(self._open, child)
            if until_dive < 0 and not children:
                until_dive = _NODES_BETWEEN_DIVES

    def search(self, basis: object) -> Search:
        if basis is not None:
            self._copies[0].basis = basis
        everything = np.ones(len(self._packing.worth), bool)
        try:
            root = self._solved(self._copies[0], ~everything, everything)
        except Stopped:
            return Search(self._vector, math.inf)
        if root and not self._is_settled(root):
            self._open.append(root)
            with self._deadline.guarding_memory(), suppress(Stopped), ThreadPoolExecutor(min(2, cores())) as pool:
                self._branch(pool)
        open_bounds = [node.bound for node in self._open + self._dive]
        return Search(self._vector, max(self._best, self._closed_bound, *open_bounds))


def branch_and_bound(packing: Packing, hint: Bools, deadline: Deadline, basis: object = None) -> Search:
    """The optimum or, if the deadline passes first, the best so far. A ``hint`` that breaks a row is ignored.

    If the relaxation has been solved before, its ``basis`` saves doing so again.
    """
    tree = _Tree(packing, deadline)
    tree.offer(hint)
    return tree.search(basis)
