"""Turn the links of wires into truth values.

Where no state holds both of two atoms, as with the two contacts of a wire, each end may as well be given one of them.
So a state that holds neither is replaced by two copies, one for each. Any choice extends to one of such copies, at the
same loss, and the least loss stays the same. A link then has two values where it had three, and elimination across w
such links keeps 2ʷ states and not 3ʷ.
"""

from __future__ import annotations

import numpy as np

from maxtotal.solver.exact.sparse.bits import has, only
from maxtotal.solver.exact.sparse.network import Network, atom_count, end_at, link_of, ports_of, states_of
from maxtotal.solver.exact.sparse.simplification import Companions, are_exclusive, companions, with_states
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.compiled import compiled, leaf, wide

MAX_PORTS, MAX_STATES = 5, 200
"""What both nodes of a link may have for it to be made two-valued. A state gets up to two to the ports copies."""


@compiled
def _exclusive_pairs(net: Network, together: Companions, is_small: Bools) -> Ints:
    """For each link, two sets of one atom each that no state holds both of; or two empty sets."""
    pair = np.zeros((len(net.first_atom) - 1, 2), np.int64)
    for link in range(len(pair)):
        if is_small[net.owner[2 * link]] and is_small[net.owner[2 * link + 1]]:
            for one in range(atom_count(net, link)):
                for other in range(one):
                    if are_exclusive(together, net.first_atom[link] + one, other):
                        pair[link, 0] = only(one)
                        pair[link, 1] = only(other)
    return pair


@leaf
def _write_copy(net: Network, pair: Ints, node: int, state: int, picks: int, held: Ints, cell: int) -> bool:
    """Write what a state holds once each port also takes the paired atom that ``picks`` has a bit for.

    Returns whether that copy exists: the state must not hold the other atom, and a link without a pair has one pick.
    """
    source = net.first_held[node] + (state - net.first_state[node]) * len(ports_of(net, node))
    for slot, port in enumerate(ports_of(net, node)):
        link = link_of(end_at(net, port))
        pick = 1 if picks and has(picks, slot) else 0
        held[cell + slot] = net.held[source + slot] | pair[link, pick]
        if held[cell + slot] & pair[link, 1 - pick] or (pick == 1 and pair[link, pick] == 0):
            return False
    return True


@leaf
def _first_equal(held: Ints, first_cell: int, row: int, arity: int) -> int:
    """The first of a node's rows that holds the same as the given one, which may be that row itself."""
    for other in range(row):
        slot = 0
        while slot < arity and held[first_cell + other * arity + slot] == held[first_cell + row * arity + slot]:
            slot += 1
        if slot == arity:
            return other
    return row


@compiled
def _copies(net: Network, pair: Ints, is_small: Bools, origin: Ints, held: Ints) -> Ints:
    """Write each copy's origin and holdings, and return how many each node has. Of equal copies, the best stays."""
    counts = np.zeros(len(is_small), np.int64)
    first = first_cell = wide(0)
    for node in range(len(counts)):
        arity = len(ports_of(net, node))
        count = wide(0)
        for state in states_of(net, node):
            for picks in range(only(arity) if is_small[node] else 1):
                if not _write_copy(net, pair, node, state, picks, held, first_cell + count * arity):
                    continue
                row = _first_equal(held, first_cell, count, arity) if is_small[node] else count
                if row == count or net.loss[state] < net.loss[origin[first + row]]:
                    origin[first + row] = state
                count = max(count, row + 1)
        counts[node] = count
        first += count
        first_cell += count * arity
    return counts


def two_valued(net: Network) -> tuple[Network, Ints]:
    """The network of the copies, and the number that each one's origin had at its node."""
    arity = net.port_counts
    is_small = (arity <= MAX_PORTS) & (net.state_counts <= MAX_STATES)
    pair = _exclusive_pairs(net, companions(net, net.all_states), is_small)

    most_copies = net.state_counts << np.where(is_small, arity, 0)
    origin = np.empty(most_copies.sum(), np.int64)
    held = np.empty(most_copies @ arity, np.int64)
    counts = _copies(net, pair, is_small, origin, held)
    paired = net._replace(paired=pair[:, 0] | pair[:, 1])
    return with_states(paired, counts, origin[: counts.sum()], held[: counts @ arity].copy())
