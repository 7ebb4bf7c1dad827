"""Which small blocks to join, and how, for best states that no small block has. Geometry plays no part here.

A *relation* says of each state of some ports whether it is good. A *net* is a plane graph whose nodes are relations of
three ports. It has a state if its inner edges can be given sides that are good at every node. In the literature this is
a planar primitive positive definition. An XOR, for one, is a triangle of three nodes.

Every relation of three ports is one small block or such a triangle. A *rung* is two of them side by side. Relations of
four ports are reached by Dijkstra's algorithm, where a step puts a rung on two neighbouring ports. A crossover is three
rungs, and all 65,535 relations that have a good state are reached.

With more ports, one node is peeled off: it sums up two neighbouring ports in one edge, and leaves a relation of one
port fewer. That works for fans, clauses, parities and exactly-ones, but not for most other relations.

Relations are of one *kind* if they differ only by turning, reflecting, or swapping l and r at some ports. One net
serves a whole kind, since its nodes can be changed likewise.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product

import numpy as np

from maxtotal.reduction.search.blocks import Flags, batch
from maxtotal.reduction.search.lattice import PRICES, states
from maxtotal.reduction.search.tables import Integers
from maxtotal.solver.support.deadline import Deadline

_MOST_LISTED = 4
"""Relations of so many ports can be listed. Five ports have four thousand million."""

NODE_SIZES = range(1, 8)
"""Blocks of eight and nine cells add no kind of relation."""

_WIRING = 6
"""The labels that a node is expected to need for its wires."""

_NO_GOOD_STATE = 0
"""The number of the empty relation, which no gadget has."""


@dataclass(frozen=True, eq=False)
class Joint:
    """A node: its edges counterclockwise, and its relation, with an axis for each edge. Index 0 is l, and 1 is r."""

    edges: tuple[int, ...]
    relation: Flags

    def swapped(self, edge: int) -> Joint:
        """With l and r swapped on an edge, if that is one of its own."""
        return Joint(self.edges, np.flip(self.relation, self.edges.index(edge))) if edge in self.edges else self

    def starting_with(self, edge: int) -> Joint:
        ports = list(range(len(self.edges)))
        first = self.edges.index(edge)
        return Joint(self.edges[first:] + self.edges[:first], self.relation.transpose(ports[first:] + ports[:first]))


@dataclass(frozen=True, eq=False)
class Net:
    """``outer`` are the edges with a free end, counterclockwise. ``cost`` is a guess at the labels."""

    joints: tuple[Joint, ...]
    outer: tuple[int, ...]
    relation: Flags
    cost: int

    def swapped(self, edge: int) -> Net:
        """With l and r swapped on an edge. On an inner one, that leaves the net's relation as it is."""
        joints = tuple(joint.swapped(edge) for joint in self.joints)
        return Net(joints, self.outer, Joint(self.outer, self.relation).swapped(edge).relation, self.cost)

    def reflected(self) -> Net:
        joints = tuple(Joint(joint.edges[::-1], joint.relation.T) for joint in self.joints)
        return Net(joints, self.outer[::-1], self.relation.T, self.cost)

    def turns(self) -> Iterator[Net]:
        """The net with each port as its first."""
        for edge in self.outer:
            whole = Joint(self.outer, self.relation).starting_with(edge)
            yield Net(self.joints, whole.edges, whole.relation, self.cost)

    def images(self) -> list[Net]:
        """A net for each relation of its kind."""
        nets = [*self.turns(), *self.reflected().turns()]
        for edge in self.outer:
            nets += [net.swapped(edge) for net in nets]
        return list({net.relation.tobytes(): net for net in nets}.values())


def _single(relation: Flags, cost: int) -> Net:
    edges = tuple(range(relation.ndim))
    return Net((Joint(edges, relation),), edges, relation, cost)


def _as_matrix(relation: Flags, shared: int) -> Flags:
    """A row for each state of the first ``shared`` ports, as the net that they are joined to counts them: backwards."""
    axes = [*reversed(range(shared)), *range(shared, relation.ndim)]
    return relation.transpose(axes).reshape(2**shared, -1)


def _joined(one: Net, other: Net, shared: int) -> Net:
    """The last ``shared`` ports of one net, joined to the first of the other."""
    unused = 1 + max(edge for joint in one.joints for edge in joint.edges)
    renamed = {edge: unused + edge for joint in other.joints for edge in joint.edges}
    renamed.update(zip(other.outer[:shared], reversed(one.outer), strict=False))
    joints = tuple(Joint(tuple(renamed[edge] for edge in joint.edges), joint.relation) for joint in other.joints)
    outer = one.outer[:-shared] + tuple(renamed[edge] for edge in other.outer[shared:])
    relation = one.relation.reshape(-1, 2**shared) @ _as_matrix(other.relation, shared)
    return Net(one.joints + joints, outer, relation.reshape((2,) * len(outer)), one.cost + other.cost)


def _bits(numbers: Integers, count: int) -> Integers:
    return (numbers[:, None] >> np.arange(count)) & 1


@cache
def _kind_numbers(port_count: int) -> Integers:
    """A relation's number has a bit for each good state. Its kind's number is the least number of that kind."""
    state_count = 2**port_count
    numbers = np.arange(2**state_count)
    bits = _bits(numbers, state_count)
    numbered_states = _single(np.arange(state_count).reshape((2,) * port_count), cost=0)
    for image in numbered_states.images():
        numbers = np.minimum(numbers, bits @ (1 << image.relation.ravel()))
    return numbers


def _numbers(rows: Flags) -> Integers:
    return rows @ (1 << np.arange(rows.shape[-1]))


def kinds_of(relations: Flags, port_count: int) -> Integers:
    """The number of each relation's kind."""
    return _kind_numbers(port_count)[_numbers(relations.reshape(-1, 2**port_count))]


class _Attachments:
    """Nets that may be put on ``shared`` neighbouring ports of another, in all their images and cheapest first."""

    def __init__(self, nets: Iterable[Net], shared: int) -> None:
        self._shared = shared
        self._nets = sorted((image for net in nets for image in net.images()), key=lambda net: net.cost)
        self._free_ports = len(self._nets[0].outer) - shared
        matrices = np.array([_as_matrix(net.relation, shared) for net in self._nets])
        all_sets = _bits(np.arange(2 ** (2**shared)), 2**shared).astype(bool)
        self._reached = _numbers(all_sets @ matrices)
        """For each net and each set of states of the shared ports, the set of states that its free ports can have."""

    def try_on(self, base: Net, cheapest: dict[int, Net]) -> None:
        """Enter each result that is the cheapest of its kind so far."""
        kind_numbers = _kind_numbers(len(base.outer) - self._shared + self._free_ports)
        for turned in base.turns():
            sets = _numbers(turned.relation.reshape(-1, 2**self._shared))  # one for each state of the base's free ports
            shifts = 2**self._free_ports * np.arange(len(sets))
            relations = (self._reached[:, sets] << shifts).sum(axis=1)
            kinds, firsts = np.unique(kind_numbers[relations], return_index=True)
            for kind, first in zip(kinds.tolist(), firsts.tolist(), strict=True):
                attached = self._nets[first]
                is_cheapest = kind not in cheapest or base.cost + attached.cost < cheapest[kind].cost
                if is_cheapest and kind != _NO_GOOD_STATE:
                    cheapest[kind] = _joined(turned, attached, self._shared)


def _small_blocks() -> dict[int, Net]:
    """A net of one node for each kind of relation that a small block of three ports has, at any prices."""
    is_right = np.array(list(product((0, 1), repeat=3)))
    rewards = np.array(list(product(PRICES, repeat=3))) @ is_right.T
    nets: dict[int, Net] = {}
    for size in NODE_SIZES:
        worths = np.unique(batch(size, 3, share=0).totals, axis=0)[:, None] + rewards
        relations = (worths == worths.max(axis=2, keepdims=True)).reshape(-1, 2, 2, 2)
        for kind, first in zip(*np.unique(kinds_of(relations, 3), return_index=True), strict=True):
            nets.setdefault(int(kind), _single(relations[first], size + _WIRING))
    return nets


def _rungs(threes: dict[int, Net]) -> dict[int, Net]:
    second_halves = _Attachments(threes.values(), shared=1)
    rungs: dict[int, Net] = {}
    for first_half in threes.values():
        second_halves.try_on(first_half, rungs)
    return rungs


@cache
def _three_ports() -> dict[int, Net]:
    blocks = _small_blocks()
    third_corners = _Attachments(blocks.values(), shared=2)
    nets = dict(blocks)
    for rung in _rungs(blocks).values():
        third_corners.try_on(rung, nets)
    return nets


def _four_ports(wanted: int, deadline: Deadline) -> Net | None:
    cheapest = _rungs(_three_ports())
    rungs = _Attachments(cheapest.values(), shared=2)
    settled: set[int] = set()
    while len(settled) < len(cheapest) and not deadline.passed:
        _, kind = min((net.cost, kind) for kind, net in cheapest.items() if kind not in settled)
        if kind == wanted:
            break
        settled.add(kind)
        rungs.try_on(cheapest[kind], cheapest)
    return cheapest.get(wanted)


def _peelings(relation: Flags) -> Iterator[tuple[Flags, Net]]:
    """A relation of one port fewer, and a net of three ports, that give this relation when they are joined."""
    wanted = relation.reshape(-1, 4)  # a column for each state of the last two ports
    for net in _three_ports().values():
        for image in net.images():
            allowed = _as_matrix(image.relation, shared=1)
            rest = ~(~wanted @ allowed.T)  # all states that let no bad one through
            if np.array_equal(rest @ allowed, wanted):
                yield rest.reshape((2,) * (relation.ndim - 1)), image


def _many_ports(relation: Flags, deadline: Deadline) -> Net | None:
    for turned in _single(relation, cost=0).turns():
        peeling = min(_peelings(turned.relation), key=lambda peeling: peeling[1].cost, default=None)
        if peeling and (rest := _net_of(peeling[0], deadline)):
            return _joined(rest, peeling[1], shared=1)
    return None


def _net_of(relation: Flags, deadline: Deadline) -> Net | None:
    port_count = relation.ndim
    if port_count < 3:
        return _single(relation, _WIRING)
    if port_count > _MOST_LISTED:
        net = _many_ports(relation, deadline)
    else:
        (kind,) = kinds_of(relation, port_count).tolist()
        net = _three_ports()[kind] if port_count == 3 else _four_ports(kind, deadline)
    return net and next(image for image in net.images() if np.array_equal(image.relation, relation))


def net_for(good: frozenset[str], deadline: Deadline) -> Net | None:
    """A net that has just these states, if one is found.

    >>> len(net_for(frozenset(["lll", "lrr", "rlr", "rrl"]), Deadline()).joints)
    3
    """
    port_count = len(min(good))
    return _net_of(np.array([state in good for state in states(port_count)]).reshape((2,) * port_count), deadline)
