"""Shift cost between neighbouring nodes, by a price on each atom, and rule out states by the bound that this gives.

A state's *score* is its loss plus the prices of the atoms that it holds. No atom is held twice, so for any prices
that are not negative, the sum of the nodes' least scores less the sum of all prices bounds the loss from below.
The best such bound is that of the local linear relaxation.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TURN
from maxtotal.solver.exact.sparse.network import NEVER, Network
from maxtotal.solver.exact.sparse.simplification import companions
from maxtotal.solver.model import Bools, Floats, Ints
from maxtotal.solver.support.compiled import compiled
from maxtotal.solver.support.deadline import Deadline

_SETTLED = 16
"""Ticks by which a price may still move when the prices count as final."""

_DEAREST = 4 * TURN
_OVERSHOOT = 1.6
"""Each step goes so far past the middle. Along a line of n nodes, prices then settle far sooner than in n² rounds."""


class Priced(NamedTuple):
    """``excess`` is each state's score above its node's ``floor``. No choice loses less than ``bound``."""

    prices: Ints
    excess: Ints
    floor: Ints
    bound: int

    @classmethod
    def at(cls, net: Network, prices: Ints) -> Priced:
        score = _scores(net, prices)
        floor = np.minimum.reduceat(score, net.first_state[:-1])
        return cls(prices, score - floor.repeat(np.diff(net.first_state)), floor, int(floor.sum() - prices.sum()))

    @classmethod
    def free(cls, net: Network) -> Priced:
        return cls.at(net, np.zeros(net.first_atom[-1], np.int64))


@compiled
def _balance(net: Network, prices: Ints, score: Ints, rounds: int, overshoot: float, stop: Ints) -> bool:
    """Set each price in turn midway between what the atom is worth to its two ends. True if they have settled."""
    restless = np.ones(len(net.first_port) - 1, np.int64)
    for turn in range(1, rounds + 1):
        moving = False
        for link in range(len(net.first_atom) - 1):
            if max(restless[net.owner[2 * link]], restless[net.owner[2 * link + 1]]) < turn or stop[0]:
                continue
            for bit in range(net.first_atom[link + 1] - net.first_atom[link]):
                atom, change = net.first_atom[link] + bit, 0
                for step in range(4):
                    end = 2 * link + (step & 1)
                    node = net.owner[end]
                    arity, cell = net.first_port[node + 1] - net.first_port[node], net.first_held[node] + net.slot[end]
                    holding, without = NEVER, NEVER
                    for state in range(net.first_state[node], net.first_state[node + 1]):
                        holds = net.held[cell] >> bit & 1
                        if step < 2:
                            holding = min(holding, score[state] if holds else NEVER)
                            without = min(without, NEVER if holds else score[state])
                        else:
                            score[state] += holds * change
                        cell += arity
                    if step < 2:
                        worth = max(-prices[atom], min(_DEAREST - prices[atom], without - holding))
                        change += worth if holding < NEVER else -2 * _DEAREST
                    if step == 1:
                        change = max(-prices[atom], int(change * overshoot / 2))
                        if abs(change) <= _SETTLED:
                            break
                        prices[atom] += change
                        restless[net.owner[end]] = restless[net.owner[end ^ 1]] = turn + 1
                        moving = True
        if not moving:
            return True
    return False


@compiled
def _lower(first_atom: Ints, together: Ints, prices: Ints) -> None:
    """Two atoms that no state holds together can both be made cheaper at no cost to the bound.

    A state that holds neither then shows its loss in its score, and not only once its link is closed.
    """
    for link in range(len(first_atom) - 1):
        for one in range(first_atom[link], first_atom[link + 1]):
            for other in range(first_atom[link], one):
                if not (together[one, 0, 1] | together[one, 1, 1]) >> other - first_atom[link] & 1:
                    both = min(prices[one], prices[other])
                    prices[one], prices[other] = prices[one] - both, prices[other] - both


@compiled
def _scores(net: Network, prices: Ints) -> Ints:
    score = net.loss.copy()
    for end in range(len(net.owner)):
        node = net.owner[end]
        arity, cell = net.first_port[node + 1] - net.first_port[node], net.first_held[node] + net.slot[end]
        for state in range(net.first_state[node], net.first_state[node + 1]):
            held, atom = net.held[cell], net.first_atom[end >> 1]
            while held:
                score[state] += prices[atom] * (held & 1)
                held, atom = held >> 1, atom + 1
            cell += arity
    return score


def balanced(net: Network, start: Priced, rounds: int, deadline: Deadline) -> tuple[Priced, bool]:
    """Prices after at most so many more rounds, and whether they have settled."""
    prices, score = start.prices.copy(), start.excess + start.floor.repeat(np.diff(net.first_state))
    brief = rounds * len(net.held) < 1 << 22
    for count, overshoot in ((rounds - rounds // 8, _OVERSHOOT), (rounds // 8, 1.0)):
        if settled := deadline.run(_balance, net, prices, score, count, overshoot, brief=brief):
            break
    _lower(net.first_atom, companions(net, np.ones(len(score), bool)), prices)
    return Priced.at(net, prices), settled


@compiled
def _viable(net: Network, prices: Ints, excess: Ints, slack: int, stop: Ints) -> Bools:
    nodes = len(net.first_port) - 1
    keep, pending, queued = np.empty(len(excess), np.bool_), np.empty(nodes, np.int64), np.ones(nodes, np.bool_)
    for state in range(len(excess)):
        keep[state] = excess[state] <= slack
    for node in range(nodes):
        pending[node] = node
    count = nodes
    while count and not stop[0]:
        count -= 1
        node = pending[count]
        queued[node], arity = False, net.first_port[node + 1] - net.first_port[node]
        for port in range(arity):
            end = net.ports[net.first_port[node] + port] ^ 1
            other, first = net.owner[end], net.first_atom[end >> 1]
            stride, everything = (
                net.first_port[other + 1] - net.first_port[other],
                net.first_atom[(end >> 1) + 1] - first,
            )
            for state in range(net.first_state[other], net.first_state[other + 1]):
                theirs = net.held[net.first_held[other] + (state - net.first_state[other]) * stride + net.slot[end]]
                supported, cell = not keep[state], net.first_held[node] + port
                for mine in range(net.first_state[node], net.first_state[node + 1]):
                    if supported:
                        break
                    if keep[mine] and not net.held[cell] & theirs:
                        room = slack - excess[state] - excess[mine]
                        for bit in range(everything if room >= 0 else 0):
                            room -= prices[first + bit] * (~(net.held[cell] | theirs) >> bit & 1)
                        supported = room >= 0
                    cell += arity
                if not supported:
                    keep[state] = False
                    if not queued[other]:
                        queued[other], pending[count] = True, other
                        count += 1
    return keep


def viable(net: Network, priced: Priced, slack: int, deadline: Deadline) -> Bools:
    """The states that a choice may have which loses at most ``slack`` more than the bound (arc consistency).

    In a connected network either no state is left, or one of each node.
    """
    return deadline.run(_viable, net, priced.prices, priced.excess, slack, brief=len(net.held) < 1 << 16)


@compiled
def link_weights(net: Network, keep: Bools) -> Floats:
    """About how many bits tell apart the ways in which the kept states share each link."""
    weight, seen = np.full(len(net.first_atom) - 1, 64.0), np.empty(64, np.int64)
    for end in range(len(net.owner)):
        node, count = net.owner[end], 0
        arity, cell = net.first_port[node + 1] - net.first_port[node], net.first_held[node] + net.slot[end]
        for state in range(net.first_state[node], net.first_state[node + 1]):
            if keep[state] and count < len(seen):
                seen[count], place = net.held[cell], 0
                while seen[place] != seen[count]:
                    place += 1
                count += place == count
            cell += arity
        weight[end >> 1] = min(weight[end >> 1], np.log2(max(count, 1.1)))
    return weight


@compiled
def descent(net: Network, excess: Ints) -> Ints:
    """A first choice: neighbour by neighbour, each node takes the best state that fits those before it.

    Every node must have a state that holds nothing, or that state's copies if its links are two-valued.
    """
    nodes = len(net.first_port) - 1
    choice, queue, count = np.full(nodes, -2, np.int64), np.empty(nodes, np.int64), 0
    unseen = 0
    for place in range(nodes):
        if place == count:
            while choice[unseen] != -2:
                unseen += 1
            queue[count], count = unseen, count + 1
        node, best, least = queue[place], 0, NEVER
        arity = net.first_port[node + 1] - net.first_port[node]
        for state in range(net.first_state[node + 1] - net.first_state[node]):
            clash = 0
            for port in range(arity):
                end = net.ports[net.first_port[node] + port] ^ 1
                other = net.owner[end]
                if choice[other] >= 0:
                    cell = net.first_held[other] + choice[other] * (net.first_port[other + 1] - net.first_port[other])
                    clash |= net.held[cell + net.slot[end]] & net.held[net.first_held[node] + state * arity + port]
                elif choice[other] == -2:
                    choice[other], queue[count], count = -1, other, count + 1
            if not clash and excess[net.first_state[node] + state] < least:
                best, least = state, excess[net.first_state[node] + state]
        choice[node] = best
    return choice
