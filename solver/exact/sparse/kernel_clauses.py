"""A network as clauses. A variable says which end of a link may hold an atom.

A node with few variables gets the prime implicates of its table, so that a gadget comes out as the clauses that it
stands for. Any other gets a variable for each state.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.network import NEVER, Network
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.exact.sparse.simplification import companions, needed_atoms
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import groups
from maxtotal.solver.support.compiled import compiled

_FEW = 6
"""Variables up to which a node's table fits one word."""

_TIE = 1 << 11
"""Ticks (3e-9 radians) by which two losses may differ and count as the smaller one."""

Clauses = list[list[int]]


@compiled
def _literals(first_atom: Ints, together: Ints, wanted: Bools) -> Ints:
    """For each wanted atom, the literal that gives it to its link's first end.

    Two atoms that no state holds together, as the two contacts of a wire, may as well go to different ends.
    """
    literal, count = np.zeros(len(wanted), np.int64), 0
    for link in range(len(first_atom) - 1):
        for one in range(first_atom[link], first_atom[link + 1]):
            if wanted[one] and not literal[one]:
                literal[one] = count = count + 1
                for other in range(one + 1, first_atom[link + 1]):
                    apart = not (together[one, 0, 1] | together[one, 1, 1]) >> other - first_atom[link] & 1
                    if apart and wanted[other] and not literal[other]:
                        literal[other] = -count
                        break
    return literal


@compiled
def _tables(net: Network, keep: Bools, literal: Ints, prices: Ints, floor: Ints) -> tuple[Ints, Ints, Ints]:
    """Each node's number of variables; and if they are few, which they are and its excess for each of their values."""
    nodes = len(floor)
    count, variables, table = (
        np.zeros(nodes, np.int64),
        np.zeros((nodes, _FEW + 1), np.int64),
        np.empty((nodes, 64), np.int64),
    )
    place, rent = np.empty(len(literal), np.int64), np.empty((_FEW + 1, 2), np.int64)
    for node in range(nodes):
        ends, rent[:] = net.ports[net.first_port[node] : net.first_port[node + 1]], 0
        for end in ends:
            for atom in range(net.first_atom[end >> 1], net.first_atom[(end >> 1) + 1]):
                if literal[atom] and count[node] <= _FEW:
                    variables[node, count[node]], column = abs(literal[atom]), 0
                    while variables[node, column] != abs(literal[atom]):
                        column += 1
                    count[node] += column == count[node]
                    place[atom] = 2 * column + ((literal[atom] > 0) ^ end & 1)
                    rent[column, place[atom] & 1] += prices[atom]
        if count[node] > _FEW:
            continue
        table[node], cell = NEVER, net.first_held[node]
        for state in range(net.first_state[node], net.first_state[node + 1]):
            fixed, true = 0, 0
            for end in ends:
                held, atom, cell = net.held[cell], net.first_atom[end >> 1], cell + 1
                while held:
                    if held & 1 and literal[atom]:
                        fixed, true = fixed | 1 << (place[atom] >> 1), true | (place[atom] & 1) << (place[atom] >> 1)
                    held, atom = held >> 1, atom + 1
            for values in range(1 << count[node] if keep[state] else 0):
                if values & fixed == true:
                    excess = net.loss[state] - floor[node]
                    for column in range(count[node]):
                        excess += rent[column, values >> column & 1]
                    table[node, values] = min(table[node, values], excess)
    return count, variables, table


@compiled
def _choice(net: Network, keep: Bools, literal: Ints, model: Bools) -> Ints:
    choice = np.zeros(len(net.first_port) - 1, np.int64)
    for node in range(len(choice)):
        least, cell = NEVER, net.first_held[node]
        for state in range(net.first_state[node], net.first_state[node + 1]):
            fits = keep[state] and net.loss[state] < least
            for end in net.ports[net.first_port[node] : net.first_port[node + 1]]:
                held, atom, cell = net.held[cell], net.first_atom[end >> 1], cell + 1
                while held and fits:
                    if held & 1 and literal[atom]:
                        fits = model[abs(literal[atom])] == (literal[atom] > 0) ^ end & 1
                    held, atom = held >> 1, atom + 1
            if fits:
                choice[node], least = state - net.first_state[node], net.loss[state]
    return choice


@cache
def _cubes(variables: int) -> tuple[Ints, Ints]:
    """Every clause on so many variables as a row of signs, and a bit for each assignment that it forbids."""
    signs = np.array(list(product((0, 1, -1), repeat=variables)), np.int64).reshape(3**variables, variables)
    values = np.arange(1 << variables)[:, None] >> np.arange(variables) & 1
    return signs, _packed((signs[:, None] != 2 * values - 1).all(axis=2))


def _packed(bits: Bools) -> Ints:
    return bits @ (1 << np.arange(bits.shape[1], dtype=np.uint64))


@cache
def _prime_implicates(variables: int, forbidden: int) -> Ints:
    signs, cubes = _cubes(variables)
    inside = cubes & ~np.uint64(forbidden) == 0
    signs, cubes = signs[inside], cubes[inside]
    return signs[(cubes[:, None] & ~cubes == 0).sum(axis=1) == 1]


class _Small(NamedTuple):
    """The nodes with one number of variables."""

    nodes: Ints
    variables: Ints
    table: Ints

    def clauses(self, rows: Ints, least: Ints, guards: Ints | None) -> Iterator[Clauses]:
        """For each of the rows: unless its guard is false, its excess is below its ``least``."""
        patterns, pattern = np.unique(_packed(self.table[rows] >= least[:, None]), return_inverse=True)
        for forbidden, some in zip(patterns.tolist(), groups(pattern, len(patterns)), strict=True):
            variables = self.variables[rows[some]]
            for signs in _prime_implicates(variables.shape[1], forbidden):
                clauses = (variables * signs)[:, signs != 0]
                yield (clauses if guards is None else np.column_stack([-guards[some], clauses])).tolist()


class _Rich(NamedTuple):
    """A node's states as ``excess, variable``, best first; and as ``price, variable`` each atom that it may waste."""

    node: int
    states: list[tuple[int, int]]
    wastes: list[tuple[int, int]]

    def clauses(self, least: int) -> Clauses:
        return [[taken for excess, taken in self.states if excess < least]] + [
            [-wasted] for price, wasted in self.wastes if price >= least
        ]


class Encoding:
    """The states whose excess is ``below`` a limit. ``clauses`` say that each node takes one, and that they fit."""

    def __init__(self, net: Network, priced: Priced, below: int) -> None:
        self._net, self._below, self._keep = net, below, priced.excess < below
        together = companions(net, self._keep)
        self._literal = _literals(
            net.first_atom, together, needed_atoms(net.first_atom, together) | (priced.prices > 0)
        )
        self.variables = int(self._literal.max(initial=0))
        count, variables, table = _tables(net, self._keep, self._literal, priced.prices, priced.floor)
        self._small = [
            _Small(nodes, variables[nodes, :size], table[nodes, : 1 << size])
            for size in range(_FEW + 1)
            if len(nodes := np.flatnonzero(count == size))
        ]
        self.clauses: Clauses = []
        self._rich = [self._by_states(node, priced) for node in np.flatnonzero(count > _FEW).tolist()]
        self.clauses += self.less_than(below)

    def new_variables(self, count: int = 1) -> Ints:
        self.variables += count
        return np.arange(self.variables - count, self.variables) + 1

    def _by_states(self, node: int, priced: Priced) -> _Rich:
        net = self._net
        first, ends = net.first_state[node], net.ports[net.first_port[node] : net.first_port[node + 1]].tolist()
        states = np.flatnonzero(self._keep[first : net.first_state[node + 1]])
        held = net.held[net.first_held[node] : net.first_held[node + 1]].reshape(-1, len(ends))[states]
        taken, wastes = self.new_variables(len(states)), []
        for port, end in enumerate(ends):
            for bit, atom in enumerate(range(*net.first_atom[end >> 1 :][:2])):
                if owned := int(self._literal[atom]) * (-1 if end & 1 else 1):
                    holds = held[:, port] >> bit & 1 == 1
                    self.clauses += ([-state, owned] for state in taken[holds].tolist())
                    if priced.prices[atom]:
                        wastes.append((int(priced.prices[atom]), wasted := int(self.new_variables()[0])))
                        self.clauses += ([-state, -owned, wasted] for state in taken[~holds].tolist())
        return _Rich(node, sorted(zip(priced.excess[first + states].tolist(), taken.tolist(), strict=True)), wastes)

    def less_than(self, least: int, guards: Ints | None = None) -> Clauses:
        """Each node's excess is less than ``least``, unless the node has a guard and that is false."""
        found: Clauses = []
        for small in self._small:
            rows = np.arange(len(small.nodes))
            for some in small.clauses(rows, np.full(len(rows), least), None if guards is None else guards[small.nodes]):
                found += some
        for rich in self._rich:
            found += (
                clause if guards is None else [-int(guards[rich.node]), *clause] for clause in rich.clauses(least)
            )
        return found

    def next_level(self, least: int) -> int:
        """The smallest excess of a node that is not less than ``least``."""
        values = [small.table[small.table >= least].min(initial=self._below) for small in self._small]
        values += [cost for rich in self._rich for cost, _ in rich.states + rich.wastes if cost >= least]
        return int(min(self._below, *values))

    def levels(self) -> tuple[dict[int, int], Clauses]:
        """Weighted literals and their clauses. The excess is the weight of those that are false, or less by ties."""
        weights: dict[int, int] = {}
        clauses: Clauses = []
        for small in self._small:
            ordered = np.sort(small.table, axis=1)
            steps = np.diff(ordered, axis=1, prepend=0)
            rows, columns = np.nonzero((steps > _TIE) & (ordered < self._below))
            guards = self.new_variables(len(rows))
            weights.update(zip(guards.tolist(), steps[rows, columns].tolist(), strict=True))
            for some in small.clauses(rows, ordered[rows, columns], guards):
                clauses += some
        for rich in self._rich:
            weights.update((-wasted, price) for price, wasted in rich.wastes)
            paid = 0
            better: list[int] = []
            for excess, taken in rich.states:
                if excess - paid > _TIE:
                    weights[guard := int(self.new_variables()[0])] = excess - paid
                    clauses.append([-guard, *better])
                    paid, better = excess, [guard]
                better.append(taken)
        return weights, clauses

    def choice(self, model: Bools) -> Ints:
        """Each node's best state among those that hold just atoms which the model gives it."""
        return _choice(self._net, self._keep, self._literal, model)
