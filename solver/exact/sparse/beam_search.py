"""A kernel's least loss by elimination, with ever more room.

A run keeps the states that can stay within a limit on the loss, and of those as many as it has room for. It may find
a better choice, and whatever it drops bounds the loss from below. The limit and the room grow until the two meet.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from maxtotal.solver.exact.sparse.elimination import Effort, merge_along
from maxtotal.solver.exact.sparse.kernel import NOISE, Kernel
from maxtotal.solver.exact.sparse.merge_order import Order, best_order
from maxtotal.solver.exact.sparse.network import NEVER
from maxtotal.solver.exact.sparse.prices import Priced, balanced, link_weights, viable
from maxtotal.solver.exact.sparse.simplification import filtered
from maxtotal.solver.support.deadline import Deadline

MAX_STATES = 1 << 23
"""States of one node. With the next limit, a run stays under 3 GB."""

MAX_KEPT = 1 << 28
"""States of all merges of a run together."""

_FIRST_STATES = 64
_PAIRS_PER_STATE = 400
_FIRST_SLACK = 3000 * NOISE
_ROUNDS = 128
_MANY_NODES = 20_000


class BeamSearch:
    def __init__(self, kernel: Kernel) -> None:
        self._kernel, self._states, self._slack = kernel, _FIRST_STATES, 0

    @cached_property
    def order(self) -> Order:
        """The order for the states that are nearly free of loss. Its size is an estimate of the whole search."""
        kernel = self._kernel
        tries = 1 if kernel.net.nodes > _MANY_NODES else 12
        return best_order(kernel.net, link_weights(kernel.net, kernel.priced.excess <= 5000 * NOISE), tries)

    def run(self, limit: int, deadline: Deadline) -> bool:
        """Look for a choice that loses at most ``limit``. Returns whether the room sufficed to settle that."""
        kernel, start = self._kernel, self._kernel.priced
        keep = viable(kernel.net, start, limit - start.bound, deadline)
        if deadline.passed:
            return False
        if not keep.any():
            kernel.prove(limit + 1)
            return True
        net, states = filtered(kernel.net, keep)
        priced = Priced.at(net, start.prices)
        if self._states > _FIRST_STATES:
            priced = max(priced, balanced(net, priced, _ROUNDS, deadline)[0], key=lambda found: found.bound)
        kept = min(MAX_KEPT, self._states * net.nodes)
        effort = Effort(self._states, _PAIRS_PER_STATE * self._states, True, limit, kept)
        merged = merge_along(net, self.order.links, effort, deadline, priced.prices, priced.floor)
        if not merged.failed:
            kernel.offer(states[net.first_state[:-1] + merged.lift(np.zeros(1, np.int64))])
        # A state that was ruled out beforehand is known to lose more than the limit, but not how much more.
        kernel.prove(merged.dropped if keep.all() else min(merged.dropped, limit + 1))
        return merged.dropped > limit or kernel.solved

    def _limit(self) -> int:
        """Among many ties, what is dropped for want of room is missed. So there, low limits are tried first."""
        kernel, (_, excess, _, bound) = self._kernel, self._kernel.priced
        enough = kernel.best - kernel.close // 2 - 1
        if not kernel.is_wired:
            return enough
        slack = kernel.lower - bound + max(self._slack, NOISE * (1 + kernel.net.nodes // 50))
        # Up to the next excess, a higher limit lets no more states in.
        return min(enough, bound + max(slack, int(excess[excess > slack].min(initial=NEVER // 2)) - kernel.close // 4))

    def search(self, deadline: Deadline, most: int = MAX_STATES) -> bool:
        """Go on until the kernel is solved, or a node would need more than ``most`` states."""
        kernel = self._kernel
        while not kernel.solved and not deadline.passed and self._states <= most:
            if self.run(self._limit(), deadline):
                self._slack = max(_FIRST_SLACK, kernel.lower - kernel.priced.bound)
            else:
                self._states = min(8 * self._states, MAX_STATES + (self._states == MAX_STATES))
        return kernel.solved
