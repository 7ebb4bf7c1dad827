"""Propose prices, one atom at a time: each is set midway between what the atom is worth to its two ends.

This is coordinate ascent on the bound of `prices`, known as min-sum diffusion (Werner, 2007). It is cheap and settles
most kernels. But news travels one link a round, and it may come to rest short of the best bound.
"""

from __future__ import annotations

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TURN
from maxtotal.solver.exact.sparse.bits import has
from maxtotal.solver.exact.sparse.network import NEVER, Network, atom_count, column_of
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.exact.sparse.simplification import Companions, are_exclusive, companions
from maxtotal.solver.model import Ints
from maxtotal.solver.support.compiled import compiled, leaf
from maxtotal.solver.support.deadline import Deadline

MAX_PRICE = 4 * TURN
"""An atom that a node cannot do without is worth this much, which keeps all sums far within 64 bits."""

_SETTLED = 16
"""Ticks by which a price may still move when the prices count as final."""

_OVERSHOOT = 1.6
"""Each step goes so far past the middle (over-relaxation). Without that, a line of n nodes takes n² rounds."""

_CALM_SHARE = 8
"""The last eighth of the rounds does not overshoot, since only then does each step raise the bound."""

_BRIEF_STEPS = 1 << 24
"""Looks at a state that end within a fraction of a second, so that no thread need watch the deadline."""


@leaf
def _surplus(net: Network, score: Ints, end: int, bit: int, price: int) -> int:
    """By how much an atom's worth to an end exceeds its price. If the end never holds it, enough to make it free."""
    states, origin, stride = column_of(net, end)
    holding = without = NEVER
    for state in states:
        holds = has(net.held[origin + stride * state], bit)
        holding = min(holding, score[state] if holds else NEVER)
        without = min(without, NEVER if holds else score[state])
    if holding == NEVER:
        return -2 * MAX_PRICE
    return max(-price, min(MAX_PRICE - price, without - holding))


@leaf
def _charge(net: Network, score: Ints, end: int, bit: int, rise: int) -> None:
    states, origin, stride = column_of(net, end)
    for state in states:
        score[state] += rise if has(net.held[origin + stride * state], bit) else 0


@leaf
def _balance_link(net: Network, prices: Ints, score: Ints, link: int, overshoot: float) -> bool:
    """Returns whether a price has moved."""
    moved = False
    for bit in range(atom_count(net, link)):
        atom = net.first_atom[link] + bit
        surplus = 0
        for end in range(2 * link, 2 * link + 2):
            surplus += _surplus(net, score, end, bit, prices[atom])
        rise = max(-prices[atom], int(surplus * overshoot / 2))
        if abs(rise) > _SETTLED:
            prices[atom] += rise
            for end in range(2 * link, 2 * link + 2):
                _charge(net, score, end, bit, rise)
            moved = True
    return moved


@compiled
def _balance(net: Network, prices: Ints, score: Ints, rounds: int, overshoot: float, stop: Ints) -> bool:
    """Returns whether the prices have settled. A link is skipped if nothing has moved at its nodes for a round."""
    awake_until = np.zeros(len(net.first_port) - 1, np.int64)
    for turn in range(rounds):
        moved = False
        for link in range(len(net.first_atom) - 1):
            a, b = net.owner[2 * link], net.owner[2 * link + 1]
            is_awake = max(awake_until[a], awake_until[b]) >= turn and not stop[0]
            if is_awake and _balance_link(net, prices, score, link, overshoot):
                awake_until[a] = awake_until[b] = turn + 1
                moved = True
        if not moved:
            return True
    return False


@compiled
def _discount(first_atom: Ints, together: Companions, prices: Ints) -> None:
    for link in range(len(first_atom) - 1):
        first = first_atom[link]
        for one in range(first, first_atom[link + 1]):
            for other in range(first, one):
                if are_exclusive(together, one, other - first):
                    discount = min(prices[one], prices[other])
                    prices[one] -= discount
                    prices[other] -= discount


def discounted(net: Network, prices: Ints) -> Priced:
    """Two atoms that no state holds together can both be made cheaper, at no cost to the bound.

    A state that holds neither then shows its loss in its excess, and not only once its link is closed.
    """
    prices = prices.copy()
    _discount(net.first_atom, companions(net, net.all_states), prices)
    return Priced.at(net, prices)


def steps_per_round(net: Network) -> int:
    """Each atom looks at each state of its two ends."""
    return int(net.state_counts[net.owner] @ net.atom_counts.repeat(2))


def balanced(net: Network, start: Priced, rounds: int, deadline: Deadline) -> tuple[Priced, bool]:
    """The prices after at most so many more rounds, and whether they have settled."""
    prices = start.prices.copy()
    score = start.excess + start.floor.repeat(net.state_counts)
    brief = rounds * steps_per_round(net) < _BRIEF_STEPS
    calm_rounds = rounds // _CALM_SHARE
    settled = deadline.run(_balance, net, prices, score, rounds - calm_rounds, _OVERSHOOT, brief=brief)
    if not settled:
        settled = deadline.run(_balance, net, prices, score, calm_rounds, 1.0, brief=brief)
    return discounted(net, prices), settled
