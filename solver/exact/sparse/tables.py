"""A node while merges run: a table with a row for each state, in which the atoms of all its links fill a few words.

Only merged nodes have a table stored, on a `Shelf`. The others are read from the network when their turn comes.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.bits import WORD, bit_of, first_bits, word_of
from maxtotal.solver.exact.sparse.network import (
    MAX_ATOMS,
    Network,
    atom_count,
    end_at,
    link_of,
    ports_of,
    states_of,
)
from maxtotal.solver.model import Ints
from maxtotal.solver.support.compiled import inner, leaf

END, POSITION, ATOMS, FIRST_ATOM, PAIRED = range(5)
"""The columns of a table's ports: the end, and the position in a row at which its link's atoms begin. The others repeat
what the network says of that link, since handing the network round would take longer than a small merge does."""

PORT_COLUMNS = 5

STATE_LOSS, STATE_ATOMS = range(2)
"""The columns of a table's rows: the loss, and the first of the words of atoms."""

UNMERGED, ABSORBED = -1, -2
"""The place on the shelf of a node that is still as the network has it, and of one that is now part of another."""


class Table(NamedTuple):
    ports: Ints
    rows: Ints


class Shelf(NamedTuple):
    """Node v has ``tables[place[v]]``. The ``vacant`` places are used again, since a map may have millions of nodes."""

    tables: list[Table]
    place: Ints
    vacant: list[int]


class Remains(NamedTuple):
    """The nodes that merges have left, by their old numbers, with the columns that `Network.of` takes."""

    nodes: Ints
    arity: Ints
    ends: Ints
    states: Ints
    loss: Ints
    held: Ints


@leaf
def aligned(position: int, atoms: int) -> int:
    """The first position from this one on at which so many atoms lie within one word."""
    if bit_of(position) + atoms <= MAX_ATOMS:
        return position
    return (word_of(position) + 1) * WORD


@leaf
def atoms_at(rows: Ints, row: int, ports: Ints, slot: int) -> int:
    """What a row holds at one of the table's ports."""
    position = ports[slot, POSITION]
    return (rows[row, STATE_ATOMS + word_of(position)] >> bit_of(position)) & first_bits(ports[slot, ATOMS])


@leaf
def _read_ports(net: Network, node: int, ports: Ints) -> int:
    """Returns the words that their atoms take up."""
    position = 0
    for slot in range(len(ports)):
        end = end_at(net, net.first_port[node] + slot)
        atoms = atom_count(net, link_of(end))
        position = aligned(position, atoms)
        ports[slot, END] = end
        ports[slot, POSITION] = position
        ports[slot, ATOMS] = atoms
        ports[slot, FIRST_ATOM] = net.first_atom[link_of(end)]
        ports[slot, PAIRED] = net.paired[link_of(end)]
        position += atoms
    return word_of(position) + 1


@leaf
def _read_rows(net: Network, node: int, ports: Ints, rows: Ints) -> None:
    cell = net.first_held[node]
    for row in range(len(rows)):
        rows[row, STATE_LOSS] = net.loss[net.first_state[node] + row]
        for slot in range(len(ports)):
            position = ports[slot, POSITION]
            rows[row, STATE_ATOMS + word_of(position)] |= net.held[cell] << bit_of(position)
            cell += 1


@inner
def empty_shelf(nodes: int) -> Shelf:
    """Its first table is blank, and stands in at vacant places."""
    blank = np.empty((0, 0), np.int64)
    return Shelf([Table(blank, blank)], np.full(nodes, UNMERGED, np.int32), [0][:0])


@inner
def table_of(shelf: Shelf, net: Network, node: int) -> Table:
    if shelf.place[node] != UNMERGED:
        return shelf.tables[shelf.place[node]]
    ports = np.empty((len(ports_of(net, node)), PORT_COLUMNS), np.int64)
    words = _read_ports(net, node, ports)
    rows = np.zeros((len(states_of(net, node)), STATE_ATOMS + words), np.int64)
    _read_rows(net, node, ports, rows)
    return Table(ports, rows)


@inner
def shelve(shelf: Shelf, node: int, absorbed: int, table: Table) -> None:
    """Store the table of a node that has absorbed another, and free the old tables of both."""
    for old in (node, absorbed):
        if shelf.place[old] != UNMERGED:
            shelf.tables[shelf.place[old]] = shelf.tables[0]
            shelf.vacant.append(shelf.place[old])
    if not shelf.vacant:
        shelf.vacant.append(len(shelf.tables))
        shelf.tables.append(table)
    shelf.place[absorbed] = ABSORBED
    shelf.place[node] = shelf.vacant.pop()
    shelf.tables[shelf.place[node]] = table


@inner
def _room_for_remains(shelf: Shelf, net: Network, up_to: int) -> Remains:
    nodes = ports = states = cells = 0
    for node in range(up_to):
        if shelf.place[node] != ABSORBED:
            table = table_of(shelf, net, node)
            nodes += 1
            ports += len(table.ports)
            states += len(table.rows)
            cells += len(table.ports) * len(table.rows)
    return Remains(
        np.empty(nodes, np.int64),
        np.empty(nodes, np.int64),
        np.empty(ports, np.int64),
        np.empty(nodes, np.int64),
        np.empty(states, np.int64),
        np.empty(cells, np.int64),
    )


@inner
def remains(shelf: Shelf, net: Network, up_to: int) -> Remains:
    """Unpack the tables of the nodes below a number."""
    left = _room_for_remains(shelf, net, up_to)
    count = port = state = cell = 0
    for node in range(up_to):
        if shelf.place[node] == ABSORBED:
            continue
        ports, rows = table_of(shelf, net, node)
        left.nodes[count] = node
        left.arity[count] = len(ports)
        left.states[count] = len(rows)
        count += 1
        for slot in range(len(ports)):
            left.ends[port] = ports[slot, END]
            port += 1
        for row in range(len(rows)):
            left.loss[state] = rows[row, STATE_LOSS]
            state += 1
            for slot in range(len(ports)):
                left.held[cell] = atoms_at(rows, row, ports, slot)
                cell += 1
    return left
