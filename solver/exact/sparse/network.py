"""A map as a network of nodes, each of which has to take one of its states.

A *link* joins two nodes that are in conflict, and its conflicts are cut into *atoms*. A *state* has a loss, and holds
some atoms of each link of its node. Two states fit if they hold no atom in common. At first a node is a label and a
state is one of its ranges; later a node stands for many labels.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from maxtotal.solver.discretisation.candidates import Ranges
from maxtotal.solver.discretisation.conflict_graph import TURN, Incidence, Problem
from maxtotal.solver.model import Ints
from maxtotal.solver.support.arrays import expand, starts
from maxtotal.solver.support.compiled import compiled

BITS = 62
"""Atoms that one link may have. Two labels that need more get several links."""

NEVER = 1 << 61
"""A loss above all real ones."""


class Network(NamedTuple):
    """Link k has the ends 2k and 2k + 1. End e belongs to node ``owner[e]``, where it is port number ``slot[e]``.

    Each ``first_`` array says where a node's rows begin, or a link's for ``first_atom``. ``held`` has a bit for each
    atom: one row for each state of a node, and one column for each port. Losses are ticks.
    ``paired`` has the bits of two atoms of a link, if every state at its ends holds exactly one of them.
    """

    first_port: Ints
    ports: Ints
    first_state: Ints
    loss: Ints
    first_held: Ints
    held: Ints
    first_atom: Ints
    owner: Ints
    slot: Ints
    paired: Ints

    @classmethod
    def of(cls, arity: Ints, ports: Ints, states: Ints, loss: Ints, held: Ints, atoms: Ints) -> Network:
        """From the number of each node's ports and states, and of each link's atoms."""
        first_port = starts(arity)
        owner, slot = np.empty((2, len(ports)), np.int32)
        owner[ports] = node = np.arange(len(arity), dtype=np.int32).repeat(arity)
        slot[ports] = np.arange(len(ports)) - first_port[node]
        ports, first_held = ports.astype(np.int32, copy=False), starts(arity.astype(np.int64) * states)
        return cls(
            first_port,
            ports,
            starts(states),
            loss,
            first_held,
            held,
            starts(atoms),
            owner,
            slot,
            np.zeros(len(atoms), np.int64),
        )

    @property
    def nodes(self) -> int:
        return len(self.first_port) - 1

    def total_loss(self, choice: Ints) -> int:
        return int(self.loss[self.first_state[:-1] + choice].sum())

    def part(self, nodes: Ints) -> Network:
        """The network of some nodes that have no link to any other."""
        if len(nodes) == self.nodes:
            return self
        ports, loss, held = (
            rows[expand(first[nodes], first[nodes + 1])[1]]
            for first, rows in (
                (self.first_port, self.ports),
                (self.first_state, self.loss),
                (self.first_held, self.held),
            )
        )
        links, link = np.unique(ports >> 1, return_inverse=True)
        arity, states = (first[nodes + 1] - first[nodes] for first in (self.first_port, self.first_state))
        atoms = self.first_atom[links + 1] - self.first_atom[links]
        return Network.of(arity, link << 1 | ports & 1, states, loss, held, atoms)


@compiled
def _atoms(graph: Incidence, ranges: Ranges, out: Ints) -> Ints:
    """Write the event at which each atom begins, and return where each link's atoms begin. Without room, count."""
    first, count = np.zeros(len(graph.first_soft), np.int64), 0
    inside, stamp = np.empty(len(graph.angles), np.int64), np.full(len(graph.angles), -1, np.int64)
    for link in range(len(first) - 1):
        for span in range(graph.first_soft[link], graph.first_soft[link + 1]):
            inside[0], found = graph.soft_begin[span], 1
            for label in graph.ends[2 * link : 2 * link + 2]:
                # Two ranges that meet inside a conflict both cover its begin, or one covers the other's start.
                for event in ranges.start[ranges.first[label] : ranges.first[label + 1]]:
                    if inside[0] < event < graph.soft_end[span] and stamp[event] != span:
                        stamp[event], inside[found] = span, event
                        found += 1
            if len(out):
                for row in range(found):
                    out[count + row] = inside[row]
            count += found
        first[link + 1] = count
    return first


@compiled
def _holdings(net: Network, ranges: Ranges, atoms: Ints, angles: Ints) -> Ints:
    """Fill in the network's losses and holdings, and return each label's longest range."""
    longest = np.zeros(len(net.first_port) - 1, np.int64)
    for label in range(len(longest)):
        cell = net.first_held[label]
        for state in range(net.first_state[label], net.first_state[label + 1]):
            start, end = ranges.start[state], ranges.end[state]
            net.loss[state] = angles[start] - angles[end] - (TURN if end < start else 0)
            longest[label] = max(longest[label], -net.loss[state])
            for port in range(net.first_port[label], net.first_port[label + 1]):
                link, held = net.ports[port] >> 1, 0
                for bit in range(net.first_atom[link + 1] - net.first_atom[link]):
                    event = atoms[net.first_atom[link] + bit]
                    if (start <= event < end) if start <= end else (event >= start or event < end):
                        held |= 1 << bit
                net.held[cell] = held
                cell += 1
        for state in range(net.first_state[label], net.first_state[label + 1]):
            net.loss[state] += longest[label]
    return longest


def label_network(problem: Problem, ranges: Ranges) -> tuple[Network, Ints]:
    """A node for each label with a state for each of its ranges, and the lengths from which the losses count."""
    graph = problem.incidence
    first = _atoms(graph, ranges, np.empty(0, np.int32))
    atoms = np.empty(first[-1], np.int32)
    _atoms(graph, ranges, atoms)
    counts, ends, ports = np.diff(first), graph.ends, graph.ports
    if counts.max(initial=0) > BITS:
        pair, piece = expand(np.zeros_like(counts), -(-counts // BITS))
        counts, ends = np.minimum(BITS, counts[pair] - BITS * piece), problem.pairs[pair].ravel()
        ports = np.argsort(ends, kind="stable")
    arity, states = np.bincount(ends, minlength=problem.size), np.diff(ranges.first)
    loss, held = np.empty(ranges.first[-1], np.int64), np.empty(arity @ states, np.int64)
    network = Network.of(arity, ports, states, loss, held, counts)
    return network, _holdings(network, ranges, atoms, problem.angles)
