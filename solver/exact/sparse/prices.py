"""A lower bound on the loss, from a price on each atom. This is Lagrangian relaxation.

Take any prices that are not negative. A state's *score* is its loss plus the prices of the atoms that it holds. A
node's *floor* is its least score, and a state's *excess* is its score above that floor. In a choice, each atom is held
once or not at all. So, summing the scores of its states:

    loss = (all floors - all prices) + the excess of its states + the prices of the atoms that nobody holds

The last two terms are not negative, so the first is a *bound*: no choice loses less. And a choice that loses little
more than the bound has only states of little excess, which is what the searches use.

Say two labels want one atom, and would lose 30 and 50 without it. At the price 0, both floors are 0, and so is the
bound. At the price 40, the floors are min(40, 30) and min(40, 50). The bound is 30 + 40 - 40 = 30: the least loss.

`Priced.at` works the bound out in whole ticks. It holds wherever the prices come from, so `balancing` and `relaxation`,
which propose them, need not be trusted.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.bits import sum_over
from maxtotal.solver.exact.sparse.network import Network, column_of, link_of
from maxtotal.solver.model import Ints
from maxtotal.solver.support.compiled import compiled


class Priced(NamedTuple):
    """Each atom's price, each state's excess, each node's floor, and the bound."""

    prices: Ints
    excess: Ints
    floor: Ints
    bound: int

    @classmethod
    def at(cls, net: Network, prices: Ints) -> Priced:
        assert prices.min(initial=0) >= 0, "a negative price gives no bound"
        score = _scores(net, prices)
        floor = np.minimum.reduceat(score, net.first_state[:-1])
        excess = score - floor.repeat(net.state_counts)
        return cls(prices, excess, floor, int(floor.sum() - prices.sum()))

    @classmethod
    def free(cls, net: Network) -> Priced:
        """All prices are 0."""
        return cls.at(net, np.zeros(net.first_atom[-1], np.int64))

    def better(self, other: Priced) -> Priced:
        """Whichever has the higher bound."""
        return other if other.bound > self.bound else self


@compiled
def _scores(net: Network, prices: Ints) -> Ints:
    score = net.loss.copy()
    for end in range(len(net.owner)):
        states, origin, stride = column_of(net, end)
        first_atom = net.first_atom[link_of(end)]
        for state in states:
            score[state] += sum_over(net.held[origin + stride * state], prices, first_atom)
    return score
