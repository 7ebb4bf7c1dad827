"""A kernel's least loss by elimination in a beam, with ever more room.

A run looks for a choice within a limit on the loss. It keeps the states that can stay within that limit, and of those
as many as it has room for. It may find a better choice, and whatever it drops bounds the loss from below (see
`elimination`). If it ran out of room, the next run has more; if it found nothing within the limit, the limit rises.
"""

from __future__ import annotations

import math

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TICK
from maxtotal.solver.exact.sparse.balancing import balanced
from maxtotal.solver.exact.sparse.consistency import viable
from maxtotal.solver.exact.sparse.elimination import BeamResult, merge_in_beam
from maxtotal.solver.exact.sparse.joining import Effort
from maxtotal.solver.exact.sparse.kernel import NOISE, Kernel
from maxtotal.solver.exact.sparse.merge_order import Order, best_order
from maxtotal.solver.exact.sparse.network import NEVER, Network, column_of, link_of
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.exact.sparse.simplification import filtered
from maxtotal.solver.model import Bools, Floats
from maxtotal.solver.support.compiled import compiled
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.machine import memory_left

FIRST_STATES, MAX_STATES = 64, 1 << 23
"""The states that one node may have in the first run and in the last."""

_GROWTH = 8
"""By this the room grows, so that all runs before the last cost little beside it."""

_PAIRS_PER_STATE = 400
"""Pairs that a merge may try for each state that it has room for. One that needs more waits for a later run."""

_MAX_BYTES = 3 << 30
"""What a run may take. It takes at most half of the memory that is left, since another search may run beside it."""

_ASK_FROM_WORDS = 1 << 22
"""Less than this is taken without asking the system how much is left, which is slow beside a small run."""

_HISTORY_SHARE, _JOIN_SHARE = 2 / 3, 1 / 12
"""The shares of that memory for the history of all merges, and for the rows of one join. Its inputs, its result and the
tables on the shelf take about three times as much again."""

_FIRST_SLACK = round(0.3 / TICK)
"""Once noise alone does not suffice, the limit rises by at least this: a gadget loses 0.26 radians or more."""

_NODES_PER_NOISE = 50
"""The jitter of so many nodes together is allowed one `NOISE`."""

_LIKELY_EXCESS = round(0.5 / TICK)
"""The order is chosen for the states with no more excess than this, since few others survive in a beam."""

_REBALANCING_ROUNDS = 128
"""Fewer states allow better prices. A run beyond the first costs more than so many rounds do."""

_ORDER_TRIES, _MANY_NODES = 12, 20_000
"""Orders that are compared. A kernel of many nodes gets one, since it is either narrow or hopeless."""

NARROW_PAIRS = 2000
"""Pairs of states for each node that take about as long as finding good prices does."""

_NARROW_STATES, _NARROW_TRIES = 1 << 15, 2
"""The room for a kernel that is narrow, and the orders that are tried to see if it is: one for trees, one for grids."""

_MAX_WAYS = 64
"""Ways of holding a link that are counted. More hardly change the order."""

_LEAST_WAYS = 1.1
"""A link with one way still weighs a little, so that merges prefer to close it."""


@compiled
def _link_weights(net: Network, keep: Bools) -> Floats:
    """The bits that tell apart the ways in which the kept states hold each link, at the end that has fewer."""
    weight = np.full(len(net.first_atom) - 1, np.inf)
    ways = np.empty(_MAX_WAYS, np.int64)
    for end in range(len(net.owner)):
        states, origin, stride = column_of(net, end)
        count = 0
        for state in states:
            if keep[state] and count < _MAX_WAYS:
                ways[count] = net.held[origin + stride * state]
                first_equal = 0
                while ways[first_equal] != ways[count]:
                    first_equal += 1
                count = max(count, first_equal + 1)
        weight[link_of(end)] = min(weight[link_of(end)], math.log2(max(count, _LEAST_WAYS)))
    return weight


def _words_allowed(wanted: int) -> int:
    if wanted < _ASK_FROM_WORDS:
        return _ASK_FROM_WORDS
    return int(min(_MAX_BYTES, memory_left() / 2)) // 8


def _beam(net: Network, order: Order, priced: Priced, limit: int, states: int, deadline: Deadline) -> BeamResult:
    """One run, with room for so many ``states`` at a node if the memory allows."""
    words = _words_allowed(states * (net.nodes + len(net.paired)) * _GROWTH)
    effort = Effort(states, _PAIRS_PER_STATE * states, int(words * _JOIN_SHARE), beam=True)
    room = min(states * net.nodes, int(words * _HISTORY_SHARE))
    return merge_in_beam(net, order.links, effort, priced, limit, room, deadline)


class BeamSearch:
    """It remembers how far it has got, so that it can be taken up again."""

    def __init__(self, kernel: Kernel) -> None:
        self._kernel = kernel
        self._order: Order | None = None
        self._states = FIRST_STATES
        self._slack = 0

    def _planned(self, deadline: Deadline) -> Order | None:
        if self._order is None:
            net = self._kernel.net
            weights = _link_weights(net, self._kernel.priced.excess <= _LIKELY_EXCESS)
            self._order = best_order(net, weights, 1 if net.nodes > _MANY_NODES else _ORDER_TRIES, deadline)
        return self._order

    def estimate(self, deadline: Deadline) -> float:
        """About how many pairs of states the whole search tries."""
        order = self._planned(deadline)
        return order.pairs if order else math.inf

    def try_outright(self, deadline: Deadline) -> None:
        """If the kernel is so narrow that all its states can be kept, solve it in one run, with no need for prices."""
        kernel = self._kernel
        net = kernel.net
        order = best_order(net, _link_weights(net, net.all_states), _NARROW_TRIES, deadline)
        if order and order.pairs < NARROW_PAIRS * net.nodes:
            choice, dropped = _beam(net, order, kernel.priced, kernel.worth_finding, _NARROW_STATES, deadline)
            if choice is not None:
                kernel.offer(choice)
            kernel.prove(dropped)

    def search(self, deadline: Deadline, most: int = MAX_STATES) -> bool:
        """Go on until the kernel is solved, or a node would need more than ``most`` states. Returns the former."""
        kernel = self._kernel
        while not kernel.solved and not deadline.passed and self._states <= most:
            if self._run(self._limit(), deadline):
                self._slack = max(_FIRST_SLACK, kernel.lower - kernel.priced.bound)
            elif self._states < MAX_STATES:
                self._states = min(_GROWTH * self._states, MAX_STATES)
            else:
                self._states += 1
        return kernel.solved

    def _limit(self) -> int:
        """The loss within which the next run looks for a choice."""
        kernel = self._kernel
        if not kernel.is_wired:
            return kernel.worth_finding
        # Gadgets have many ties, and a beam that is full of those cannot tell which to drop. Low limits keep it small.
        priced = kernel.priced
        noise = NOISE * (1 + kernel.net.nodes // _NODES_PER_NOISE)
        slack = kernel.lower - priced.bound + max(self._slack, noise)
        # Up to the next excess, a higher limit lets no more states in.
        next_excess = int(priced.excess[priced.excess > slack].min(initial=NEVER // 2))
        return min(kernel.worth_finding, priced.bound + max(slack, next_excess - kernel.negligible))

    def _run(self, limit: int, deadline: Deadline) -> bool:
        """Look for a choice that loses at most ``limit``. Returns whether the room sufficed to settle that."""
        kernel = self._kernel
        keep = viable(kernel.net, kernel.priced, limit - kernel.priced.bound, deadline)
        if not keep.any():
            kernel.prove(limit + 1)
            return True
        order = self._planned(deadline)
        if order is None or deadline.passed:
            return False

        net, origin = filtered(kernel.net, keep)
        priced = Priced.at(net, kernel.priced.prices)
        if self._states > FIRST_STATES:
            priced = priced.better(balanced(net, priced, _REBALANCING_ROUNDS, deadline)[0])
        choice, dropped = _beam(net, order, priced, limit, self._states, deadline)

        if choice is not None:
            kernel.offer(origin[net.states_in(choice)])
        # A state that was ruled out beforehand is known to lose more than the limit, but not how much more.
        kernel.prove(dropped if keep.all() else min(dropped, limit + 1))
        return dropped > limit or kernel.solved
