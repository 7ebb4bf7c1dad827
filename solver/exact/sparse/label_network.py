"""The first network of a map: a node for each label, with a state for each of its candidate ranges.

An atom is an event inside a conflict of two labels, and a range holds the atoms that it covers. Two ranges that overlap
inside a conflict both cover the begin of that overlap, which is the conflict's begin or the start of one of them. With
an atom at each such event, two ranges therefore hold a common atom just if they overlap inside a conflict.
"""

from __future__ import annotations

import numpy as np

from maxtotal.solver.discretisation.candidates import Ranges
from maxtotal.solver.discretisation.conflict_graph import TURN, Incidence, Problem
from maxtotal.solver.exact.sparse.bits import only
from maxtotal.solver.exact.sparse.network import MAX_ATOMS, Network, atom_count, end_at, link_of, ports_of, states_of
from maxtotal.solver.model import Ints
from maxtotal.solver.support.arrays import expand
from maxtotal.solver.support.compiled import compiled, leaf


@leaf
def _atoms_of_conflict(graph: Incidence, ranges: Ranges, link: int, conflict: int, seen_in: Ints, found: Ints) -> int:
    """Write the events of a conflict's atoms to ``found``, and return how many there are."""
    begin, end = graph.soft_begin[conflict], graph.soft_end[conflict]
    found[0] = begin
    count = 1
    for label in (graph.ends[2 * link], graph.ends[2 * link + 1]):
        for row in range(ranges.first[label], ranges.first[label + 1]):
            event = ranges.start[row]
            if begin < event < end and seen_in[event] != conflict:
                seen_in[event] = conflict
                found[count] = event
                count += 1
    return count


@compiled
def _list_atoms(graph: Incidence, ranges: Ranges, events: Ints) -> Ints:
    """Return where each link's atoms begin. Write each atom's event too, unless ``events`` is empty."""
    links = len(graph.first_soft) - 1
    first_atom = np.zeros(links + 1, np.int64)
    found = np.empty(len(graph.angles), np.int64)
    seen_in = np.full(len(graph.angles), -1, np.int64)
    atoms = 0
    for link in range(links):
        for conflict in range(graph.first_soft[link], graph.first_soft[link + 1]):
            count = _atoms_of_conflict(graph, ranges, link, conflict, seen_in, found)
            if len(events):
                for row in range(count):
                    events[atoms + row] = found[row]
            atoms += count
        first_atom[link + 1] = atoms
    return first_atom


@leaf
def _covered(net: Network, events: Ints, link: int, start: int, end: int) -> int:
    """The atoms of a link that a range covers. It passes angle 0 if it ends before it starts."""
    held = 0
    for bit in range(atom_count(net, link)):
        event = events[net.first_atom[link] + bit]
        if (start <= event < end) if start <= end else (event >= start or event < end):
            held |= only(bit)
    return held


@compiled
def _fill_in(net: Network, ranges: Ranges, events: Ints, angles: Ints) -> Ints:
    """Write the network's losses and holdings, and return the length of each label's longest range."""
    longest = np.zeros(len(net.first_port) - 1, np.int64)
    cell = 0
    for label in range(len(longest)):
        for state in states_of(net, label):
            start, end = ranges.start[state], ranges.end[state]
            length = angles[end] - angles[start] + (TURN if end < start else 0)
            longest[label] = max(longest[label], length)
            net.loss[state] = -length
            for port in ports_of(net, label):
                net.held[cell] = _covered(net, events, link_of(end_at(net, port)), start, end)
                cell += 1
        for state in states_of(net, label):
            net.loss[state] += longest[label]
    return longest


def _split_links(pairs: Ints, atoms: Ints) -> tuple[Ints, Ints]:
    """Give two labels several links where one cannot have all their atoms. Returns each link's pair and atoms."""
    pieces = (atoms + MAX_ATOMS - 1) // MAX_ATOMS
    pair, piece = expand(np.zeros_like(pieces), pieces)
    return pairs[pair], np.minimum(MAX_ATOMS, atoms[pair] - MAX_ATOMS * piece)


def label_network(problem: Problem, ranges: Ranges) -> tuple[Network, Ints]:
    """The network, and the length of each label's longest range, from which its losses count."""
    graph = problem.incidence
    first_atom = _list_atoms(graph, ranges, np.empty(0, np.int32))
    events = np.empty(first_atom[-1], np.int32)
    _list_atoms(graph, ranges, events)

    atoms = np.diff(first_atom)
    owner, ports = graph.ends, graph.ports
    if atoms.max(initial=0) > MAX_ATOMS:
        pairs, atoms = _split_links(problem.pairs, atoms)
        owner = pairs.ravel()
        ports = np.argsort(owner, kind="stable")

    arity = np.bincount(owner, minlength=problem.size)
    states = np.diff(ranges.first)
    loss = np.empty(ranges.first[-1], np.int64)
    held = np.empty(arity @ states, np.int64)
    network = Network.of(arity, ports, states, loss, held, atoms)
    return network, _fill_in(network, ranges, events, problem.angles)
