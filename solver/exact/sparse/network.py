"""A map as a network of nodes, each of which has to take one of its states: a weighted constraint network.

A *link* joins two nodes that are in conflict, and its conflicts are cut into *atoms*. A *state* has a loss, and holds
some atoms of each link of its node. Two states *fit* if they hold no atom in common. A *choice* gives each node a
state, so that all fit. At first a node is a label and a state is one of its ranges. Later a node stands for many
labels.
"""

from __future__ import annotations

from typing import NamedTuple, TypeVar

import numpy as np

from maxtotal.solver.model import Bools, Ints
from maxtotal.solver.support.arrays import expand, starts
from maxtotal.solver.support.compiled import leaf, wide

MAX_ATOMS = 62
"""Atoms that one link may have, so that a set of them, and one more, is a positive 64-bit number."""

NEVER = 1 << 61
"""A loss above all real ones. Two such still add up within 64 bits."""

CLOSED = -1
"""While nodes are merged: the owner of an end whose link has come to lie inside one node."""

Ends = TypeVar("Ends", int, Ints)


class Network(NamedTuple):
    """Flat arrays, for compiled loops. Each ``first_`` array says where an owner's rows begin, and where the last ends.

    Link k has the *ends* 2k and 2k + 1. A node's *ports* list its ends. States are numbered through all nodes, but a
    choice counts from each node's first state.
    """

    first_port: Ints
    ports: Ints
    """The end at each port."""
    first_state: Ints
    loss: Ints
    """Each state's, in ticks."""
    first_held: Ints
    held: Ints
    """Sets of atoms. Each node has a row for each state, with a column for each port."""
    first_atom: Ints
    """By link."""
    owner: Ints
    """Each end's node."""
    slot: Ints
    """Which of its node's ports each end is."""
    paired: Ints
    """For each link, two atoms of which every state at its ends holds exactly one; or the empty set."""

    @classmethod
    def of(cls, arity: Ints, ports: Ints, states: Ints, loss: Ints, held: Ints, atoms: Ints) -> Network:
        """From the number of each node's ports and states, and of each link's atoms."""
        first_port = starts(arity)
        node_of_port = np.arange(len(arity), dtype=np.int32).repeat(arity)
        owner = np.empty(len(ports), np.int32)
        owner[ports] = node_of_port
        slot = np.empty(len(ports), np.int32)
        slot[ports] = np.arange(len(ports)) - first_port[node_of_port]
        return cls(
            first_port=first_port,
            ports=ports.astype(np.int32, copy=False),
            first_state=starts(states),
            loss=loss,
            first_held=starts(arity.astype(np.int64) * states),
            held=held,
            first_atom=starts(atoms),
            owner=owner,
            slot=slot,
            paired=np.zeros(len(atoms), np.int64),
        )

    @property
    def nodes(self) -> int:
        return len(self.first_port) - 1

    @property
    def port_counts(self) -> Ints:
        return self.first_port[1:] - self.first_port[:-1]

    @property
    def state_counts(self) -> Ints:
        return self.first_state[1:] - self.first_state[:-1]

    @property
    def atom_counts(self) -> Ints:
        """By link."""
        return self.first_atom[1:] - self.first_atom[:-1]

    @property
    def all_states(self) -> Bools:
        return np.ones(len(self.loss), bool)

    def states_in(self, choice: Ints) -> Ints:
        return self.first_state[:-1] + choice

    def total_loss(self, choice: Ints) -> int:
        return int(self.loss[self.states_in(choice)].sum())

    def part(self, nodes: Ints) -> Network:
        """The network of some nodes that have no link to any other."""
        if len(nodes) == self.nodes:
            return self

        def rows(first: Ints) -> Ints:
            return expand(first[nodes], first[nodes + 1])[1]

        def counts(first: Ints) -> Ints:
            return first[nodes + 1] - first[nodes]

        ports, atoms = self.relinked(self.ports[rows(self.first_port)])
        loss = self.loss[rows(self.first_state)]
        held = self.held[rows(self.first_held)]
        return Network.of(counts(self.first_port), ports, counts(self.first_state), loss, held, atoms)

    def relinked(self, ends: Ints) -> tuple[Ints, Ints]:
        """For a network that has just the links of these ends: their new numbers, and how many atoms each link has."""
        links, new_link = np.unique(link_of(ends), return_inverse=True)
        return 2 * new_link + side_of(ends), self.first_atom[links + 1] - self.first_atom[links]


@leaf
def link_of(end: Ends) -> Ends:
    return end >> 1


@leaf
def side_of(end: Ends) -> Ends:
    """0 for a link's first end, and 1 for its second."""
    return end & 1


@leaf
def opposite(end: Ends) -> Ends:
    """The other end of the same link."""
    return end ^ 1


@leaf
def end_at(net: Network, port: int) -> int:
    return wide(net.ports[port])


@leaf
def ports_of(net: Network, node: int) -> range:
    return range(net.first_port[node], net.first_port[node + 1])


@leaf
def states_of(net: Network, node: int) -> range:
    return range(net.first_state[node], net.first_state[node + 1])


@leaf
def atom_count(net: Network, link: int) -> int:
    return net.first_atom[link + 1] - net.first_atom[link]


@leaf
def column_of(net: Network, end: int) -> tuple[range, int, int]:
    """The states at an end, and where to find what they hold of its link: in ``held[origin + stride * state]``."""
    node = net.owner[end]
    stride = net.first_port[node + 1] - net.first_port[node]
    origin = net.first_held[node] + net.slot[end] - stride * net.first_state[node]
    return range(net.first_state[node], net.first_state[node + 1]), origin, stride


@leaf
def held_at(net: Network, end: int, state: int) -> int:
    """The atoms of an end's link that a state of its node holds."""
    _, origin, stride = column_of(net, end)
    return net.held[origin + stride * state]
