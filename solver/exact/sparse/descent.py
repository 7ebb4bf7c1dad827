"""A first choice, found greedily: in breadth-first order, each node takes its best state that fits those before it.

There always is one, since each node has a state that holds nothing: all its labels are hidden, or shown only outside
their conflicts. Where links are two-valued, it has a copy of that state for each way of holding the paired atoms.
"""

from __future__ import annotations

import numpy as np

from maxtotal.solver.exact.sparse.network import (
    NEVER,
    Network,
    column_of,
    end_at,
    held_at,
    opposite,
    ports_of,
    states_of,
)
from maxtotal.solver.model import Ints
from maxtotal.solver.support.compiled import compiled, leaf

_UNSEEN, _QUEUED = -2, -1
"""The choice of a node that has none yet."""


@leaf
def _bar_clashes(net: Network, cost: Ints, end: int, taken: int) -> None:
    """Bar the states at an end that hold one of the taken atoms."""
    states, origin, stride = column_of(net, end)
    for state in states:
        if net.held[origin + stride * state] & taken:
            cost[state] = NEVER


@leaf
def _cheapest(net: Network, cost: Ints, node: int) -> int:
    best = net.first_state[node]
    for state in states_of(net, node):
        if cost[state] < cost[best]:
            best = state
    return best


@compiled
def descent(net: Network, excess: Ints) -> Ints:
    """Each node's state. The best is that of the least ``excess``."""
    cost = excess.copy()
    choice = np.full(len(net.first_port) - 1, _UNSEEN, np.int64)
    queue = np.empty(len(choice), np.int64)
    count = unseen = 0
    for place in range(len(choice)):
        if place == count:  # on to the next component
            while choice[unseen] != _UNSEEN:
                unseen += 1
            queue[count] = unseen
            count += 1
        node = queue[place]
        state = _cheapest(net, cost, node)
        choice[node] = state - net.first_state[node]
        for port in ports_of(net, node):
            end = end_at(net, port)
            neighbour = net.owner[opposite(end)]
            if choice[neighbour] == _UNSEEN:
                choice[neighbour] = _QUEUED
                queue[count] = neighbour
                count += 1
            if choice[neighbour] == _QUEUED:
                _bar_clashes(net, cost, opposite(end), held_at(net, end, state))
    return choice
