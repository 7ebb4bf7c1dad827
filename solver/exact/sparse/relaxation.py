"""Propose the best prices of all, by solving a network's linear relaxation with HiGHS's dual simplex method.

The relaxation lets each node take fractions of its states that add up to 1, while each atom is held at most once in
all. Its dual solution has a price for each atom. Unlike `balancing`, it sees what follows only from counting over a
whole region, as that a lattice with more black nodes than white ones has no perfect matching.

Nothing here is trusted: `Priced.at` works the bound out again, and the fractions merely guide a `descent`.
"""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from maxtotal.solver.discretisation.conflict_graph import TICK
from maxtotal.solver.errors import Stopped
from maxtotal.solver.exact.sparse.balancing import MAX_PRICE, discounted
from maxtotal.solver.exact.sparse.descent import descent
from maxtotal.solver.exact.sparse.network import Network, link_of
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import expand, sparse_matrix
from maxtotal.solver.support.deadline import Deadline
from maxtotal.solver.support.highs import LinearProgram

_WORTH_PER_TICK = 1e4 * TICK
"""HiGHS lets each cost be off by 1e-7. In this unit, those errors stay far below what a node may leave unproven."""

_FRACTION_STEPS = 1 << 20
"""Fractions are rounded to whole multiples of one in so many."""


class Relaxed(NamedTuple):
    """The best prices, and a choice. If the relaxation took whole states alone, that choice reaches their bound."""

    priced: Priced
    choice: Ints


def _contains(sets: Ints, bits: Ints | int) -> Bools:
    return (sets >> bits) & 1 == 1


def _matrix(net: Network) -> Any:
    """A column for each state. A row for each atom marks its holders, and then a row for each node its states."""
    atoms = int(net.first_atom[-1])
    states = np.arange(len(net.loss))
    node = np.arange(net.nodes).repeat(net.state_counts)
    state, port = expand(net.first_port[node], net.first_port[node + 1])  # for each cell of ``held``
    first_atom = net.first_atom[link_of(net.ports[port])]
    terms = [(atoms + node, states, 1.0)]
    for bit in range(net.atom_counts.max()):
        holds = _contains(net.held, bit)
        terms.append((first_atom[holds] + bit, state[holds], 1.0))
    return sparse_matrix(terms, (atoms + net.nodes, len(states)))


def _kinds_of_atoms(net: Network) -> tuple[Ints, Ints, Ints]:
    """The atoms that are not paired, the first of each pair, and the second."""
    link, bit = expand(np.zeros_like(net.paired), net.atom_counts)
    is_paired = _contains(net.paired[link], bit)
    paired = np.flatnonzero(is_paired)
    return np.flatnonzero(~is_paired), paired[::2], paired[1::2]


def relaxed(net: Network, deadline: Deadline) -> Relaxed | None:
    """None if the deadline passes first, or HiGHS fails.

    The two atoms of a pair are each held exactly once, and one equation says so for both. If its price comes out
    negative, that is a price on the second atom.
    """
    atoms = int(net.first_atom[-1])
    single, first, second = _kinds_of_atoms(net)
    rows = np.concatenate([single, first, atoms + np.arange(net.nodes)])
    most = np.ones(len(rows))
    least = np.ones(len(rows))
    least[: len(single)] = -np.inf
    try:
        solution = LinearProgram(-_WORTH_PER_TICK * net.loss, _matrix(net)[rows], most, least).solve(deadline)
    except Stopped:
        return None
    if solution is None:
        return None

    prices = np.zeros(atoms + net.nodes)
    prices[rows] = solution.prices / _WORTH_PER_TICK
    prices[second] = -prices[first]
    ticks = prices[:atoms].clip(0, MAX_PRICE).round().astype(np.int64)
    not_taken = ((1 - solution.values) * _FRACTION_STEPS).round().astype(np.int64)
    return Relaxed(discounted(net, ticks), descent(net, not_taken))
