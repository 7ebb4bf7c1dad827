"""Propose the best prices of all, by solving a network's linear relaxation.

The relaxation lets each node take fractions of its states that add up to 1, while each atom is held at most once in
all. Its dual solution has a price for each atom. Unlike `balancing`, it sees what follows only from counting over a
whole region, as that a lattice with more black nodes than white ones has no perfect matching.

The simplex method ends at a corner, where a matching takes whole states. The interior point method is for large
networks. Nothing here is trusted: `Priced.at` works the bound out again, and fractions only guide a `descent`.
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
from maxtotal.solver.model import Bools, Floats, Ints
from maxtotal.solver.support.arrays import expand, sparse_matrix
from maxtotal.solver.support.deadline import Deadline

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
    terms: list[tuple[Ints, Ints, float]] = [(atoms + node, states, 1.0)]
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


class _Program:
    """The relaxation. Its first ``single`` rows add up to at most 1, and the others to exactly 1.

    The two atoms of a pair are each held exactly once, and one equation says so for both. If its price comes out
    negative, that is a price on the second atom.
    """

    def __init__(self, net: Network) -> None:
        self._net = net
        self._atoms = int(net.first_atom[-1])
        single, self._first, self._second = _kinds_of_atoms(net)
        self._rows = np.concatenate([single, self._first, self._atoms + np.arange(net.nodes)])
        self.single = len(single)
        self.matrix = _matrix(net)[self._rows]

    def priced(self, row_prices: Floats) -> Priced:
        prices = np.zeros(self._atoms + self._net.nodes)
        prices[self._rows] = np.nan_to_num(row_prices)
        prices[self._second] = -prices[self._first]
        return discounted(self._net, prices[: self._atoms].clip(0, MAX_PRICE).round().astype(np.int64))


def by_simplex(net: Network, deadline: Deadline) -> Relaxed | None:
    """None if the deadline passes first, or HiGHS fails."""
    from maxtotal.solver.support.highs import LinearProgram  # HiGHS takes long to load, and few maps need it

    program = _Program(net)
    most = np.ones(program.matrix.shape[0])
    worth = -_WORTH_PER_TICK * net.loss.astype(float)
    least = most.copy()
    least[: program.single] = -np.inf
    try:
        solution = LinearProgram(worth, program.matrix, most, least).solve_alone(deadline)
    except Stopped:
        return None
    if solution is None:
        return None
    not_taken = ((1 - solution.values) * _FRACTION_STEPS).round().astype(np.int64)
    return Relaxed(program.priced(solution.prices / _WORTH_PER_TICK), descent(net, not_taken))


def by_interior_point(net: Network, negligible: int, deadline: Deadline) -> Priced:
    """Prices whose bound is about ``negligible`` short of the best. Their fractions would be no guide to a choice."""
    from scipy.sparse import eye_array, hstack  # as above

    from maxtotal.solver.exact.sparse.interior_point import dual_solution

    program = _Program(net)
    unheld = eye_array(program.matrix.shape[0], program.single)
    cost = np.concatenate([net.loss.astype(float) * TICK, np.zeros(program.single)])
    duals = dual_solution(cost, hstack([program.matrix, unheld], format="csr"), negligible * TICK, deadline)
    return program.priced(-duals / TICK)
