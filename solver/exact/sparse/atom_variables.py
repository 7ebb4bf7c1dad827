"""Truth values for a network: each atom gets a literal that says which end of its link *owns* it.

A state may be taken if its node owns all atoms that it holds. States that may be taken always fit, and for states that
fit there are such values. A node pays the prices of all atoms that it owns, held or not. Since each atom has one owner,
what the nodes then pay above their floors adds up to the loss above the bound of `prices`.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.bits import has, only
from maxtotal.solver.exact.sparse.network import (
    NEVER,
    Network,
    atom_count,
    end_at,
    held_at,
    link_of,
    ports_of,
    side_of,
    states_of,
)
from maxtotal.solver.exact.sparse.prices import Priced
from maxtotal.solver.exact.sparse.simplification import Companions, are_exclusive, companions, needed_atoms
from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.compiled import compiled, leaf

FEW = 6
"""Variables up to which a node gets a table. A set of its 2⁶ assignments fits one word."""


class Tables(NamedTuple):
    """Each node's number of variables, or more than `FEW`. If they are few: which they are, and the node's least
    ``excess`` under each assignment. An assignment has a bit for each of the node's variables that is true."""

    arity: Ints
    variables: Ints
    excess: Ints


@compiled
def _number(first_atom: Ints, together: Companions, wanted: Bools) -> Ints:
    literal = np.zeros(len(wanted), np.int64)
    variables = 0
    for link in range(len(first_atom) - 1):
        for one in range(first_atom[link], first_atom[link + 1]):
            if not wanted[one] or literal[one]:
                continue
            variables += 1
            literal[one] = variables
            for other in range(one + 1, first_atom[link + 1]):
                if wanted[other] and not literal[other] and are_exclusive(together, one, other - first_atom[link]):
                    literal[other] = -variables
                    break
    return literal


def atom_literals(net: Network, priced: Priced, keep: Bools) -> Ints:
    """For each atom, the literal that gives it to its link's first end; 0 if it is free and the kept states do without.

    Two atoms that no state holds together, as the two contacts of a wire, may as well go to different ends. They share
    a variable.
    """
    together = companions(net, keep)
    return _number(net.first_atom, together, needed_atoms(net.first_atom, together) | (priced.prices > 0))


@leaf
def owning(net: Network, literals: Ints, end: int, bit: int) -> int:
    """The literal that gives an atom of its link to this end."""
    literal = literals[net.first_atom[link_of(end)] + bit]
    return -literal if side_of(end) else literal


@leaf
def _list_variables(
    net: Network, literals: Ints, prices: Ints, node: int, tables: Tables, column: Ints, rent: Ints
) -> None:
    """Enter a node's variables in the tables, and each one's ``column`` among them.

    ``rent[column, value]`` becomes the price of the atoms that the node owns at that value.
    """
    for port in ports_of(net, node):
        end = end_at(net, port)
        for bit in range(atom_count(net, link_of(end))):
            literal = owning(net, literals, end, bit)
            if literal == 0 or tables.arity[node] > FEW:
                continue
            tables.variables[node, tables.arity[node]] = abs(literal)
            place = 0
            while tables.variables[node, place] != abs(literal):
                place += 1
            tables.arity[node] = max(tables.arity[node], place + 1)
            column[abs(literal)] = place
            rent[place, 1 if literal > 0 else 0] += prices[net.first_atom[link_of(end)] + bit]


@leaf
def _demands(net: Network, literals: Ints, node: int, state: int, column: Ints) -> tuple[int, int]:
    """The sets of a node's variables that a state needs to be true, and to be false."""
    true = false = 0
    for port in ports_of(net, node):
        end = end_at(net, port)
        held = held_at(net, end, state)
        for bit in range(atom_count(net, link_of(end))):
            literal = owning(net, literals, end, bit) if has(held, bit) else 0
            if literal > 0:
                true |= only(column[literal])
            elif literal < 0:
                false |= only(column[-literal])
    return true, false


@leaf
def _rent_under(rent: Ints, variables: int, assignment: int) -> int:
    total = 0
    for place in range(variables):
        total += rent[place, 1 if has(assignment, place) else 0]
    return total


@compiled
def node_tables(net: Network, priced: Priced, keep: Bools, literals: Ints) -> Tables:
    nodes = len(priced.floor)
    tables = Tables(
        np.zeros(nodes, np.int64), np.zeros((nodes, FEW + 1), np.int64), np.full((nodes, 1 << FEW), NEVER, np.int64)
    )
    column = np.empty(len(literals) + 1, np.int64)
    for node in range(nodes):
        rent = np.zeros((FEW + 1, 2), np.int64)
        _list_variables(net, literals, priced.prices, node, tables, column, rent)
        count = tables.arity[node]
        for state in states_of(net, node):
            if count > FEW or not keep[state]:
                continue
            true, false = _demands(net, literals, node, state, column)
            for assignment in range(only(count)):
                if assignment & true == true and assignment & false == 0:
                    excess = net.loss[state] + _rent_under(rent, count, assignment) - priced.floor[node]
                    tables.excess[node, assignment] = min(tables.excess[node, assignment], excess)
    return tables


@leaf
def _owns_all(net: Network, literals: Ints, node: int, state: int, model: Bools) -> bool:
    for port in ports_of(net, node):
        end = end_at(net, port)
        held = held_at(net, end, state)
        for bit in range(atom_count(net, link_of(end))):
            literal = owning(net, literals, end, bit)
            if literal and has(held, bit) and model[abs(literal)] != (literal > 0):
                return False
    return True


@compiled
def choice_under(net: Network, keep: Bools, literals: Ints, model: Bools) -> Ints:
    """Each node's best kept state among those that the model lets it take."""
    choice = np.zeros(len(net.first_port) - 1, np.int64)
    for node in range(len(choice)):
        least = NEVER
        for state in states_of(net, node):
            if keep[state] and net.loss[state] < least and _owns_all(net, literals, node, state, model):
                choice[node] = state - net.first_state[node]
                least = net.loss[state]
    return choice
