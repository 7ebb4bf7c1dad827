"""Find the states that some optimal choice does without. The literature calls this dead-end elimination.

A node may always change to a state that holds no further atoms. It may also take further atoms, if its neighbours give
them up. An atom's *regret* at an end is the most that this can cost the node there, whichever state it has: it changes
to its best state that holds a part of what it did, without that atom. Several atoms are given up one after the other.

Say a label would gain 50 by taking an atom, which is never worth more than 30 to its rival. Then no optimal choice has
the state without the atom: it is a *dead end*. So is a state that can be left at no loss, for one that holds less or,
if it holds the same, comes earlier. Such changes keep a choice optimal, and they come to an end.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.bits import has, sum_over
from maxtotal.solver.exact.sparse.network import MAX_ATOMS, NEVER, Network, link_of, opposite, ports_of, states_of
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import expand, starts
from maxtotal.solver.support.compiled import compiled, leaf
from maxtotal.solver.support.deadline import Deadline

MAX_STATES = 400
"""A node with more is left as it is. All pairs of its states would be compared, and few of them are dead ends."""

_UNKNOWN = NEVER // MAX_ATOMS
"""A regret that no gain outweighs. Those of a whole word of atoms still add up within 64 bits."""

_BRIEF_STATES = 1 << 16
"""So many states are compared within a fraction of a second, so that no thread need watch the deadline."""


class _Words(NamedTuple):
    """The ``nodes`` whose atoms fit one word, and what each of their states ``holds``, as such a word.

    Each port has a *place* for each atom of its link. A node's places follow each other, as the bits of its words do.
    """

    nodes: Ints
    holds: Ints
    first_place: Ints
    """By port."""


@compiled
def _pack(net: Network, words: _Words) -> None:
    for node in words.nodes:
        cell = net.first_held[node]
        first = words.first_place[net.first_port[node]]
        for state in states_of(net, node):
            for port in ports_of(net, node):
                words.holds[state] |= net.held[cell] << (words.first_place[port] - first)
                cell += 1


@leaf
def _regret(loss: Ints, holds: Ints, state: int, bit: int, fallbacks: Ints) -> int:
    """What it costs a state to give up an atom. Each of the ``fallbacks`` holds a part of what it does."""
    regret = _UNKNOWN
    for other in fallbacks:
        regret = min(regret, _UNKNOWN if has(holds[other], bit) else loss[other] - loss[state])
    return regret


@compiled
def _regrets(net: Network, words: _Words, stop: Ints) -> Ints:
    """By place."""
    holds = words.holds
    regrets = np.full(words.first_place[-1], _UNKNOWN, np.int64)
    fallbacks = np.empty(len(holds), np.int64)
    for node in words.nodes:
        if stop[0]:
            break
        first, last = words.first_place[net.first_port[node]], words.first_place[net.first_port[node + 1]]
        regrets[first:last] = 0
        for state in states_of(net, node):
            count = 0
            for other in states_of(net, node):
                fallbacks[count] = other
                count += 0 if holds[other] & ~holds[state] else 1
            for bit in range(last - first):
                if has(holds[state], bit):
                    regret = _regret(net.loss, holds, state, bit, fallbacks[:count])
                    regrets[first + bit] = max(regrets[first + bit], regret)
    return regrets


@leaf
def _gives_way(loss: Ints, holds: Ints, state: int, other: int, costs: Ints, first: int) -> bool:
    """Whether the other state makes this one a dead end. One that holds nothing stays, as `descent` needs it."""
    gain = min(loss[state] - loss[other], _UNKNOWN)
    if gain < 0:
        return False
    taken = holds[other] & ~holds[state]
    if taken:
        return holds[state] != 0 and gain > sum_over(taken, costs, first)
    return gain > 0 or holds[other] != holds[state] or other < state


@compiled
def _alive(net: Network, words: _Words, costs: Ints, stop: Ints) -> Bools:
    """``costs`` has for each place the regret at the other end."""
    keep = np.ones(len(net.loss), np.bool_)
    for node in words.nodes:
        if stop[0]:
            break
        first = words.first_place[net.first_port[node]]
        for state in states_of(net, node):
            for other in states_of(net, node):
                if _gives_way(net.loss, words.holds, state, other, costs, first):
                    keep[state] = False
                    break
    return keep


def without_dead_ends(net: Network, deadline: Deadline) -> Bools:
    """The states to keep. Among them are an optimal choice and, at each node, a state with the node's least loss."""
    first_place = starts(net.atom_counts[link_of(net.ports)])
    is_small = (net.state_counts <= MAX_STATES) & (np.diff(first_place[net.first_port]) <= MAX_ATOMS)
    words = _Words(np.flatnonzero(is_small), np.zeros(len(net.loss), np.int64), first_place)
    _pack(net, words)

    brief = len(net.loss) < _BRIEF_STATES
    regrets = deadline.run(_regrets, net, words, brief=brief)
    far_end = opposite(net.ports)
    far_port = net.first_port[net.owner[far_end]] + net.slot[far_end]
    _, far_place = expand(first_place[far_port], first_place[far_port + 1])
    return deadline.run(_alive, net, words, regrets[far_place], brief=brief)
