"""Minimise ``cost @ v`` subject to ``v[b] - v[a] >= d``, through the dual: a minimum-cost flow.

Each constraint is an arc from a to b, and its *slack* is ``v[b] - v[a] - d``. An unknown with a negative cost has that
much flow to send, and one with a positive cost takes it. The method is that of successive shortest paths.

Invariant: no slack is negative, and only arcs without slack carry flow. Once all flow has arrived, that is
complementary slackness, so the values are optimal.
"""

from __future__ import annotations

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from maxtotal.solver.errors import ConstructionError
from maxtotal.solver.model import Ints
from maxtotal.solver.support.arrays import key_of, major_of, minor_of, offsets
from maxtotal.solver.support.compiled import compiled, inner, leaf

_UNLIMITED = 1 << 60
_NONE = -1


class _Network(NamedTuple):
    """Constraint k is the arc 2k, and the arc 2k + 1 takes its flow back. ``room`` is what an arc can still carry.

    Node n is the tail of the ``arcs`` from ``first[n]`` on.
    """

    first: Ints
    arcs: Ints
    head: Ints
    length: Ints
    room: Ints


class _Paths(NamedTuple):
    """For each node, the slack on the way to it and the last arc of that way. ``reached`` lists the nodes."""

    distance: Ints
    last_arc: Ints
    reached: Ints


@compiled
def _least_values(net: _Network) -> Ints:
    """The least values from 0 up that leave no arc with room a negative slack; none at all if there are no such.

    This is Bellman and Ford's method, with a queue.
    """
    size = len(net.first) - 1
    values = np.zeros(size, np.int64)
    steps = np.zeros(size, np.int64)
    queue = np.arange(size)
    queued = np.ones(size, np.bool_)
    taken = 0
    added = size
    while taken < added:
        node = queue[taken % size]
        taken += 1
        queued[node] = False
        if steps[node] >= size:  # the path to it has gone round a cycle
            return values[:0]
        for arc in net.arcs[net.first[node] : net.first[node + 1]]:
            head = net.head[arc]
            if net.room[arc] and values[node] + net.length[arc] > values[head]:
                values[head] = values[node] + net.length[arc]
                steps[head] = steps[node] + 1
                if not queued[head]:
                    queued[head] = True
                    queue[added % size] = head
                    added += 1
    return values


@inner
def _nearest_taker(net: _Network, values: Ints, supply: Ints, source: int, paths: _Paths) -> tuple[int, int]:
    """Dijkstra's search for a node that lacks flow. Returns it or `_NONE`, and how many nodes were reached."""
    paths.distance[source] = 0
    paths.reached[0] = source
    count = 1
    heap = [key_of(paths.distance[source], source)]
    while heap:
        nearest = heappop(heap)
        node = minor_of(nearest)
        if major_of(nearest) > paths.distance[node]:
            continue
        if supply[node] < 0:
            return node, count
        for arc in net.arcs[net.first[node] : net.first[node + 1]]:
            head = net.head[arc]
            distance = paths.distance[node] + values[head] - values[node] - net.length[arc]
            if net.room[arc] and distance < paths.distance[head]:
                if paths.distance[head] == _UNLIMITED:
                    paths.reached[count] = head
                    count += 1
                paths.distance[head] = distance
                paths.last_arc[head] = arc
                if supply[head] < 0 and distance == paths.distance[node]:  # none can be nearer
                    return head, count
                heappush(heap, key_of(distance, head))
    return _NONE, count


@leaf
def _send(net: _Network, supply: Ints, source: int, taker: int, last_arc: Ints) -> None:
    """Send as much along the path as its ends and its arcs allow."""
    amount = min(supply[source], -supply[taker])
    node = taker
    while node != source:
        amount = min(amount, net.room[last_arc[node]])
        node = net.head[last_arc[node] ^ 1]
    node = taker
    while node != source:
        net.room[last_arc[node]] -= amount
        net.room[last_arc[node] ^ 1] += amount
        node = net.head[last_arc[node] ^ 1]
    supply[source] -= amount
    supply[taker] += amount


@compiled
def _route(net: _Network, values: Ints, supply: Ints) -> bool:
    """Send all supply. Returns whether that was possible."""
    size = len(values)
    paths = _Paths(np.full(size, _UNLIMITED, np.int64), np.zeros(size, np.int64), np.zeros(size, np.int64))
    for source in range(size):
        while supply[source] > 0:
            taker, count = _nearest_taker(net, values, supply, source, paths)
            if taker == _NONE:
                return False
            # Moving the nearer nodes up takes all slack out of the path.
            slack = paths.distance[taker]
            for node in paths.reached[:count]:
                values[node] += max(0, slack - paths.distance[node])
                paths.distance[node] = _UNLIMITED
            _send(net, supply, source, taker, paths.last_arc)
    return True


def least_optimum(cost: Ints, a: Ints, b: Ints, d: Ints) -> Ints:
    """Of all optimal values from 0 up the least, which are unique. They must stay below 2³¹."""
    tail = np.column_stack([a, b]).ravel().astype(np.int64)
    head = np.column_stack([b, a]).ravel().astype(np.int64)
    length = np.column_stack([d, -d]).ravel().astype(np.int64)
    room = np.tile(np.array([_UNLIMITED, 0], np.int64), len(a))
    net = _Network(offsets(tail, len(cost)), np.argsort(tail, kind="stable"), head, length, room)
    values = _least_values(net)
    if len(values) < len(cost):
        raise ConstructionError("the layout's constraints contradict each other")
    if cost.sum() != 0 or not _route(net, values, -cost.astype(np.int64)):
        raise ConstructionError("the layout's length has no lower bound")
    # A constraint that carries flow is tight in every optimum, and its arc back now has room.
    return _least_values(net)
