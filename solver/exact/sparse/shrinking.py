"""Shrink a network by steps that need no search and keep its least loss, for as long as they help each other.

Easy merges leave fewer nodes. Their `dead_ends` go, and without those states some links decide nothing. Without those
links, more merges are easy. Most reductions need one such round. A city map falls apart in a few.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.dead_ends import without_dead_ends
from maxtotal.solver.exact.sparse.elimination import Merged, merge_exactly
from maxtotal.solver.exact.sparse.joining import Effort
from maxtotal.solver.exact.sparse.merge_order import easy_merges
from maxtotal.solver.exact.sparse.network import Network
from maxtotal.solver.exact.sparse.simplification import filtered, narrowed
from maxtotal.solver.model import Ints
from maxtotal.solver.support.deadline import Deadline

EASY = Effort(states=2048, pairs=1 << 16)
"""What a merge may use before there are prices. Gadgets need far less, and crowded places are better left to a beam."""

CROWDED = Effort(states=256, pairs=1 << 13)
"""What it may use on a crowded map, and in later rounds. Large tables would slow the prices and beams that follow."""

_CROWDED_LINKS = 4
"""Links at a node from which on few merges are easy before the dead ends have gone. Reductions have 2.3 to 3.3."""

_FEW_LINKS = 0.05
"""If no more than this share of the links has gone, another round would hardly find anything."""


class _Kept(NamedTuple):
    """A ``network`` with fewer states. ``origin`` has the number that each had at its node."""

    network: Network
    origin: Ints

    def lift(self, choice: Ints) -> Ints:
        return self.origin[self.network.states_in(choice)]


def _is_crowded(net: Network) -> bool:
    """Each node counts once for each of its links, so that an empty countryside does not hide the cities."""
    links = net.port_counts.astype(np.int64)
    return bool(links @ links > _CROWDED_LINKS * links.sum())


def _worth_trying(net: Network, effort: Effort, deadline: Deadline) -> Ints:
    """The links of the easy merges. A hub is left alone if just to read its table takes more than the effort."""
    links = easy_merges(net, deadline)
    is_hub = np.diff(net.first_held) > effort.pairs
    return links[~is_hub[net.owner.reshape(-1, 2)[links]].any(axis=1)]


class Shrunk:
    """The ``network`` that is left. ``roots`` has one of the first nodes for each of its own.

    What all choices lose is taken out of it, and off the ``share`` of one of the first nodes concerned.
    """

    def __init__(self, net: Network, share: Ints, deadline: Deadline) -> None:
        self.network = net
        self.roots = np.arange(net.nodes, dtype=np.int32)
        self._steps: list[Merged | _Kept] = []
        is_crowded = _is_crowded(net)
        if is_crowded and not deadline.passed:
            self._simplify(deadline)
        self._merge(CROWDED if is_crowded else EASY, share, deadline)
        with deadline.guarding_memory():
            while not deadline.passed and self._simplify(deadline) > _FEW_LINKS:
                self._merge(CROWDED, share, deadline)

    def _merge(self, effort: Effort, share: Ints, deadline: Deadline) -> None:
        merged = merge_exactly(self.network, _worth_trying(self.network, effort, deadline), effort, deadline)
        nodes, shifts = merged.history.shifts
        roots = self.roots[merged.roots]
        np.subtract.at(share, self.roots[nodes], shifts)
        self._steps.append(merged)
        self.network = merged.network
        self.roots = roots

    def _simplify(self, deadline: Deadline) -> float:
        """Returns the share of the links that have gone."""
        links = len(self.network.paired)
        if not links:
            return 0
        alive, origin = filtered(self.network, without_dead_ends(self.network, deadline))
        self.network = narrowed(alive)
        self._steps.append(_Kept(self.network, origin))
        return 1 - len(self.network.paired) / links

    def lift(self, choice: Ints) -> Ints:
        """Each first node's state, given one for each node that is left."""
        for step in reversed(self._steps):
            choice = step.lift(choice)
        return choice
