"""A network as clauses, over the variables of `atom_variables`.

A node with few variables gets the prime implicates of its table, so that a gadget comes out as the clauses that it
stands for. Any other node gets a variable for each state. A *guard* is a variable that switches some clauses on.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.atom_variables import FEW, atom_literals, choice_under, node_tables, owning
from maxtotal.solver.exact.sparse.implicates import as_sets, prime_implicates
from maxtotal.solver.exact.sparse.network import (
    NEVER,
    Network,
    atom_count,
    column_of,
    end_at,
    link_of,
    ports_of,
    states_of,
)
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import groups

_TIE = 1 << 11
"""Ticks (3e-9 radians) by which two losses may differ and count as the smaller one."""

Clauses = list[list[int]]

Weights = dict[int, int]
"""Literals that should be true, each with the loss if it is not."""


class _Tabled(NamedTuple):
    """All nodes with one number of variables: a row for each, with its variables and its excess by assignment."""

    nodes: Ints
    variables: Ints
    excess: Ints

    def less_than(self, rows: Ints, limits: Ints, guards: Ints | None) -> Clauses:
        """Each of the rows has less excess than its limit, if its guard is true. Equal tables are handled together."""
        clauses: Clauses = []
        patterns, pattern = np.unique(as_sets(self.excess[rows] >= limits[:, None]), return_inverse=True)
        for forbidden, alike in zip(patterns.tolist(), groups(pattern, len(patterns)), strict=True):
            variables = self.variables[rows[alike]]
            for signs in prime_implicates(variables.shape[1], forbidden):
                literals = (variables * signs)[:, signs != 0]
                if guards is not None:
                    literals = np.column_stack([-guards[alike], literals])
                clauses += literals.tolist()
        return clauses


class _Cost(NamedTuple):
    """What it costs if a variable is true."""

    ticks: int
    variable: int


class _Listed(NamedTuple):
    """A node with a variable for each of its ``states``, best first; and one for each priced atom that it ``wastes``:
    owns, but does not hold."""

    node: int
    states: list[_Cost]
    wastes: list[_Cost]

    def less_than(self, limit: int) -> Clauses:
        """Neither its state's excess nor any one waste reaches the limit."""
        takes_cheap_state = [state.variable for state in self.states if state.ticks < limit]
        return [takes_cheap_state] + [[-waste.variable] for waste in self.wastes if waste.ticks >= limit]


class Encoding:
    """The states whose excess is ``below`` a limit. ``clauses`` say that each node takes one, and that they fit."""

    def __init__(self, net: Network, priced: Priced, below: int) -> None:
        self._net = net
        self._priced = priced
        self._below = below
        self._keep = priced.excess < below
        self._literals = atom_literals(net, priced, self._keep)
        self.variables = int(self._literals.max(initial=0))
        self.clauses: Clauses = []

        tables = node_tables(net, priced, self._keep, self._literals)
        self._tabled = [
            _Tabled(nodes, tables.variables[nodes, :count], tables.excess[nodes, : 2**count])
            for count in range(FEW + 1)
            if len(nodes := np.flatnonzero(tables.arity == count))
        ]
        self._listed = [self._list_states(node) for node in np.flatnonzero(tables.arity > FEW).tolist()]
        self.clauses += self.less_than(below)

    def new_variables(self, count: int) -> Ints:
        self.variables += count
        return np.arange(self.variables - count, self.variables) + 1

    def new_variable(self) -> int:
        self.variables += 1
        return self.variables

    def _list_states(self, node: int) -> _Listed:
        net = self._net
        states = np.array([state for state in states_of(net, node) if self._keep[state]])
        taken = self.new_variables(len(states))
        wastes: list[_Cost] = []
        for port in ports_of(net, node):
            wastes += self._tie_to_atoms(end_at(net, port), states, taken)
        return _Listed(node, sorted(map(_Cost, self._priced.excess[states].tolist(), taken.tolist())), wastes)

    def _tie_to_atoms(self, end: int, states: Ints, taken: Ints) -> list[_Cost]:
        """Add clauses: a state that is taken owns what it holds at this end, and wastes what else it owns."""
        net = self._net
        link = link_of(end)
        _, origin, stride = column_of(net, end)
        held = net.held[origin + stride * states]
        wastes = []
        for bit in range(atom_count(net, link)):
            owns = int(owning(net, self._literals, end, bit))
            price = int(self._priced.prices[net.first_atom[link] + bit])
            holds = (held >> bit) & 1 == 1
            if owns:
                self.clauses += ([-state, owns] for state in taken[holds].tolist())
            if price:
                wasted = self.new_variable()
                wastes.append(_Cost(price, wasted))
                self.clauses += ([-state, -owns, wasted] for state in taken[~holds].tolist())
        return wastes

    def less_than(self, limit: int, guards: Ints | None = None) -> Clauses:
        """Each node's excess is less than the limit. With ``guards``, only if the node's own is true."""
        clauses: Clauses = []
        for tabled in self._tabled:
            rows = np.arange(len(tabled.nodes))
            their_guards = None if guards is None else guards[tabled.nodes]
            clauses += tabled.less_than(rows, np.full(len(rows), limit), their_guards)
        for listed in self._listed:
            unless = [] if guards is None else [-int(guards[listed.node])]
            clauses += (unless + clause for clause in listed.less_than(limit))
        return clauses

    def next_level(self, limit: int) -> int:
        """The least that a node pays which takes one of the states, and does not keep to `less_than` this limit."""
        levels = [NEVER // 2]
        for tabled in self._tabled:
            levels.append(int(tabled.excess[tabled.excess >= limit].min(initial=NEVER)))
        for listed in self._listed:
            levels += (cost.ticks for cost in listed.states + listed.wastes if cost.ticks >= limit)
        return min(levels)

    def soft_literals(self) -> tuple[Weights, Clauses]:
        """The excess as MaxSAT has it: the least weight of false literals is the excess, or a little less by ties.

        A node's possible excesses are sorted. Each step from one to the next gets a guard that weighs as much as the
        step is high, and says that the node stays below it.
        """
        weights: Weights = {}
        clauses: Clauses = []
        for tabled in self._tabled:
            levels = np.sort(tabled.excess, axis=1)
            steps = np.diff(levels, axis=1, prepend=0)
            rows, columns = np.nonzero((steps > _TIE) & (levels < self._below))
            guards = self.new_variables(len(rows))
            weights.update(zip(guards.tolist(), steps[rows, columns].tolist(), strict=True))
            clauses += tabled.less_than(rows, levels[rows, columns], guards)
        for listed in self._listed:
            weights.update((-waste.variable, waste.ticks) for waste in listed.wastes)
            level = 0
            cheaper: list[int] = []
            for state in listed.states:
                if state.ticks - level > _TIE:
                    guard = self.new_variable()
                    weights[guard] = state.ticks - level
                    clauses.append([-guard, *cheaper])
                    level = state.ticks
                    cheaper = [guard]
                cheaper.append(state.variable)
        return weights, clauses

    def choice(self, model: Bools) -> Ints:
        return choice_under(self._net, self._keep, self._literals, model)
