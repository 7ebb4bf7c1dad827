"""Rule out the states that no good choice can have. This is arc consistency, by the algorithm AC-3.

By `prices`, a choice loses more than the bound by the excess of its states and the prices of the atoms that nobody
holds. If that is to stay within a *slack*, each of its states needs a *partner* at each link: a state that fits it, and
with which these terms stay within the slack. A state without one is ruled out, and may leave others without one.
"""

from __future__ import annotations

import numpy as np

from maxtotal.solver.exact.sparse.bits import first_bits, sum_over
from maxtotal.solver.exact.sparse.network import Network, atom_count, column_of, end_at, link_of, opposite, ports_of
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.compiled import compiled, leaf
from maxtotal.solver.support.deadline import Deadline

_BRIEF_PAIRS = 1 << 22
"""Pairs of neighbouring states that are compared within a fraction of a second, even several times over."""


@leaf
def _has_partner(net: Network, priced: Priced, keep: Bools, end: int, held: int, slack: int) -> bool:
    """Whether a kept state at the end fits the atoms that the other end holds, within the slack."""
    states, origin, stride = column_of(net, end)
    link = link_of(end)
    for state in states:
        partner_holds = net.held[origin + stride * state]
        if keep[state] and partner_holds & held == 0 and priced.excess[state] <= slack:
            unheld = first_bits(atom_count(net, link)) & ~(partner_holds | held)
            if priced.excess[state] + sum_over(unheld, priced.prices, net.first_atom[link]) <= slack:
                return True
    return False


@leaf
def _revise(net: Network, priced: Priced, keep: Bools, end: int, slack: int, stop: Ints) -> bool:
    """Rule out the states at an end that have no partner across its link. Returns whether there were any."""
    states, origin, stride = column_of(net, end)
    changed = False
    for state in states:
        if keep[state] and not stop[0]:
            held = net.held[origin + stride * state]
            if not _has_partner(net, priced, keep, opposite(end), held, slack - priced.excess[state]):
                keep[state] = False
                changed = True
    return changed


@compiled
def _propagate(net: Network, priced: Priced, keep: Bools, slack: int, stack: Ints, stop: Ints) -> None:
    """The stack has the nodes whose neighbours are to be revised. At first those are all."""
    stacked = np.ones(len(stack), np.bool_)
    count = len(stack)
    while count and not stop[0]:
        count -= 1
        node = stack[count]
        stacked[node] = False
        for port in ports_of(net, node):
            end = opposite(end_at(net, port))
            neighbour = net.owner[end]
            if _revise(net, priced, keep, end, slack, stop) and not stacked[neighbour]:
                stacked[neighbour] = True
                stack[count] = neighbour
                count += 1


def viable(net: Network, priced: Priced, slack: int, deadline: Deadline) -> Bools:
    """The states that a choice may have which loses at most ``slack`` more than the bound.

    Unless the deadline passes, a connected network is left with no state at all, or with some at each node.
    """
    keep = priced.excess <= slack
    states = net.state_counts[net.owner]
    brief = int(states[::2] @ states[1::2]) < _BRIEF_PAIRS
    deadline.run(_propagate, net, priced, keep, slack, np.arange(net.nodes), brief=brief)
    return keep
