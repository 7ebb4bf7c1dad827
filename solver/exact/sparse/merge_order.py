"""In which order to merge nodes. The order decides the time, and never the result.

The merges form a tree decomposition, whose *bags* are the links of the two merged nodes. Orders are tried on the
network's shape alone. Each link has a weight, the bits that it takes to tell its states apart, and a node's *width* is
the weight of its links. A merge then tries about two to the weight of its bag pairs of states.
"""

from __future__ import annotations

import math
from itertools import cycle
from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.network import CLOSED, Network, end_at, link_of, opposite, ports_of
from maxtotal.solver.model import Bools, Floats, Ints
from maxtotal.solver.support.arrays import components
from maxtotal.solver.support.compiled import compiled, inner, leaf, wide
from maxtotal.solver.support.deadline import Deadline

_NO_END = -1
_SAME = 1e-6
"""Widths that differ by less are equal but for rounding."""

_UP_TO_LEVEL, _NO_WIDER, _EASY = range(3)
"""Which merges a pass makes. Those whose node is no wider than a level; no wider than the wider of its two parts; or,
where each link weighs 1, has at most three links, or four if it is part of a triangle that then shrinks to three."""

_PATH = 2.0
"""The width of a node on a path. Paths are always merged first."""

SMALL_PART = 16
"""Nodes up to which a connected part is merged at once. A city map has many such, and a kernel takes long to set up."""

_CLUSTER_PORTS = 4
"""The links that may lead out of a patch which is merged whole: a crossing has four."""

_LIVE, _MERGES = range(2)

_SWEEP_FROM = (math.inf, 1.0, math.inf, 8.0)
"""For the tries in turn: the width at which a sweep takes over. Trees want none, and lattices want it early."""

_SMOOTHING_ROUNDS = 30
"""Enough to straighten the contours of a lattice's distances, whose corners would lengthen the sweep's front."""

_CHEAP = 100
"""Pairs of states for each node that cost about as much as one more try would."""

_MAX_WIDTH = 500
"""Two to this is finite."""

_BRIEF_NODES = 1000
"""An order for so many nodes takes a fraction of a second, even if all are linked."""


class Order(NamedTuple):
    """The ``links`` along which to merge, and about how many ``pairs`` of states that tries."""

    links: Ints
    pairs: float


class _Sketch(NamedTuple):
    """The network's shape while merges are tried. Each node has a linked list of its ends."""

    owner: Ints
    head: Ints
    following: Ints
    weight: Floats
    width: Floats
    live: Ints
    """The links that may still be open. Of equally good ones, the earlier is taken."""
    merges: Ints
    bags: Floats
    used: Ints
    """How many of the live links there are, and of the merges."""


def _sketch(net: Network, weight: Floats, links: Ints) -> _Sketch:
    sketch = _Sketch(
        owner=net.owner.copy(),
        head=np.full(net.nodes, _NO_END, np.int64),
        following=np.empty(len(net.owner), np.int64),
        weight=weight,
        width=np.zeros(net.nodes),
        live=links,
        merges=np.empty(net.nodes, np.int64),
        bags=np.empty(net.nodes),
        used=np.array([len(links), 0], np.int64),
    )
    _list_ends(sketch)
    return sketch


@compiled
def _list_ends(sketch: _Sketch) -> None:
    for end in range(len(sketch.owner)):
        node = sketch.owner[end]
        sketch.following[end] = sketch.head[node]
        sketch.head[node] = end
        sketch.width[node] += sketch.weight[link_of(end)]


@leaf
def _merged_width(sketch: _Sketch, a: int, b: int) -> float:
    if sketch.width[a] > sketch.width[b]:
        a, b = b, a
    width = sketch.width[a] + sketch.width[b]
    end = sketch.head[a]
    while end != _NO_END:
        if sketch.owner[opposite(end)] == b:
            width -= 2 * sketch.weight[link_of(end)]
        end = sketch.following[end]
    return width


@leaf
def _on_triangle(sketch: _Sketch, a: int, b: int) -> bool:
    end = sketch.head[a]
    while end != _NO_END:
        other = sketch.head[b]
        while other != _NO_END:
            if sketch.owner[opposite(end)] == sketch.owner[opposite(other)]:
                return True
            other = sketch.following[other]
        end = sketch.following[end]
    return False


@leaf
def _merge(sketch: _Sketch, link: int, a: int, b: int, width: float) -> None:
    """Let a absorb b."""
    sketch.merges[sketch.used[_MERGES]] = link
    sketch.bags[sketch.used[_MERGES]] = (sketch.width[a] + sketch.width[b] + width) / 2
    sketch.used[_MERGES] += 1
    head = _NO_END
    for node, partner in ((a, b), (b, a)):
        end = sketch.head[node]
        while end != _NO_END:
            following = sketch.following[end]
            if sketch.owner[end] == CLOSED or sketch.owner[opposite(end)] == partner:
                sketch.owner[end] = sketch.owner[opposite(end)] = CLOSED
            else:
                sketch.owner[end] = a
                sketch.following[end] = head
                head = end
            end = following
    sketch.head[a] = head
    sketch.head[b] = _NO_END
    sketch.width[a] = width


@leaf
def _allows(sketch: _Sketch, rule: int, level: float, a: int, b: int, width: float) -> bool:
    if rule == _UP_TO_LEVEL:
        return width <= level + _SAME
    wider = max(sketch.width[a], sketch.width[b])
    if rule == _NO_WIDER:
        return width <= wider + _SAME
    return width <= 3 or (width <= 4 and wider <= 3 and _on_triangle(sketch, a, b))


@leaf
def _pass(sketch: _Sketch, rule: int, level: float) -> tuple[bool, float]:
    """Go once over the links. Returns whether any was merged, and the least width that a merge had or would have."""
    before = sketch.used[_MERGES]
    live = 0
    least = np.inf
    for place in range(sketch.used[_LIVE]):
        link = sketch.live[place]
        a, b = wide(sketch.owner[2 * link]), wide(sketch.owner[2 * link + 1])
        if a == CLOSED:
            continue
        sketch.live[live] = link
        live += 1
        width = _merged_width(sketch, a, b)
        least = min(least, width)
        if _allows(sketch, rule, level, a, b, width):
            _merge(sketch, link, a, b, width)
    sketch.used[_LIVE] = live
    return sketch.used[_MERGES] > before, least


@leaf
def _exhaust(sketch: _Sketch, rule: int, level: float, stop: Ints) -> float:
    """Merge while the rule allows. Returns the least width that one more merge would have."""
    while not stop[0]:
        merged, least = _pass(sketch, rule, level)
        if not merged:
            return least
    return np.inf


@compiled
def _merge_easily(sketch: _Sketch, stop: Ints) -> None:
    _exhaust(sketch, wide(_UP_TO_LEVEL), _PATH, stop)
    merged = True
    while merged and not stop[0]:
        _exhaust(sketch, wide(_NO_WIDER), 0.0, stop)
        merged, _ = _pass(sketch, wide(_EASY), 0.0)


@compiled
def _grow(sketch: _Sketch, up_to: float, stop: Ints) -> None:
    """Let all nodes grow side by side, the narrowest merges first, up to a width.

    The level rises by whole bits. Otherwise uneven weights would take a pass over all links for each merge.
    """
    level = _PATH
    _exhaust(sketch, wide(_UP_TO_LEVEL), level, stop)
    while True:
        least = _exhaust(sketch, wide(_NO_WIDER), 0.0, stop)
        level = max(level, np.ceil(least - _SAME))
        if level == np.inf or level > up_to:
            return
        _pass(sketch, wide(_UP_TO_LEVEL), level)


@compiled
def _triangle_links(sketch: _Sketch, stop: Ints) -> Bools:
    on_triangle = np.zeros(len(sketch.weight), np.bool_)
    for link in range(len(on_triangle)):
        if stop[0]:
            break
        on_triangle[link] = _on_triangle(sketch, wide(sketch.owner[2 * link]), wide(sketch.owner[2 * link + 1]))
    return on_triangle


def _merge_clusters(sketch: _Sketch, links: Ints, deadline: Deadline) -> None:
    """Merge each set of nodes that these links connect, if it is small and few other links lead out of it."""
    if len(links) == 0 or deadline.passed:
        return
    nodes, ends = np.unique(sketch.owner.reshape(-1, 2)[links].ravel(), return_inverse=True)
    _, cluster = components(len(nodes), ends.reshape(-1, 2))
    of_link = cluster[ends[::2]]
    ports = np.bincount(cluster, sketch.width[nodes]) - 2 * np.bincount(of_link)
    is_small = (np.bincount(cluster) <= SMALL_PART) & (ports <= _CLUSTER_PORTS)
    live = links[is_small[of_link]]
    # The copy shares all that merges change, but has live links of its own.
    inside = sketch._replace(live=live, used=np.array([len(live), sketch.used[_MERGES]], np.int64))
    deadline.run(_grow, inside, math.inf, brief=len(live) < _BRIEF_NODES)
    sketch.used[_MERGES] = inside.used[_MERGES]


def easy_merges(net: Network, deadline: Deadline) -> Ints:
    """The links of the merges that keep nodes small: along paths, double links and triangles, and in small parts.

    Patches of triangles go first. Such a patch may be a gadget whose best total no prices between its labels prove.
    Of the other links, those with many atoms go first, so that those with few are left.
    """
    links = np.argsort(-net.atom_counts.astype(np.int8), kind="stable")
    sketch = _sketch(net, np.ones(len(links)), links)
    brief = net.nodes < _BRIEF_NODES
    on_triangle = deadline.run(_triangle_links, sketch, brief=len(links) < _BRIEF_NODES)
    _merge_clusters(sketch, np.flatnonzero(on_triangle), deadline)
    deadline.run(_merge_easily, sketch, brief=brief)
    _merge_clusters(sketch, np.flatnonzero(sketch.owner[::2] != CLOSED), deadline)
    return sketch.merges[: sketch.used[_MERGES]]


@leaf
def _next_in_sweep(sketch: _Sketch, node: int, height: Floats) -> int:
    """The end that leads to the neighbour which narrows the node most or, if none does, to the lowest."""
    best = _NO_END
    best_rank = np.inf
    end = sketch.head[node]
    while end != _NO_END:
        growth = _merged_width(sketch, node, wide(sketch.owner[opposite(end)])) - sketch.width[node]
        rank = height[opposite(end)] if growth > _SAME else growth - 1  # no height is negative
        if rank < best_rank:
            best, best_rank = end, rank
        end = sketch.following[end]
    return best


@compiled
def _sweep(sketch: _Sketch, node: int, height: Floats, stop: Ints) -> None:
    """Let one node absorb all others, from the bottom up. Each end has a height."""
    while sketch.head[node] != _NO_END and not stop[0]:
        end = _next_in_sweep(sketch, node, height)
        other = wide(sketch.owner[opposite(end)])
        _merge(sketch, link_of(end), node, other, _merged_width(sketch, node, other))


@inner
def _distances(net: Network, source: int) -> tuple[Floats, int]:
    """Each node's, by breadth-first search; and the farthest node."""
    distance = np.full(len(net.first_port) - 1, -1.0)
    queue = np.empty(len(distance), np.int64)
    distance[source] = 0.0
    queue[0] = source
    count = 1
    for place in range(len(distance)):
        for port in ports_of(net, queue[place]):
            other = net.owner[opposite(end_at(net, port))]
            if distance[other] < 0:
                distance[other] = distance[queue[place]] + 1
                queue[count] = other
                count += 1
    return distance, queue[-1]


@compiled
def _heights(net: Network, source: int) -> Floats:
    """Each node's distance from the one that is farthest from ``source``, smoothed so that contours run straight."""
    _, farthest = _distances(net, source)
    height, _ = _distances(net, farthest)
    for _ in range(_SMOOTHING_ROUNDS):
        for node in range(len(height)):
            around = height[node]
            for port in ports_of(net, node):
                around += height[net.owner[opposite(end_at(net, port))]]
            height[node] = around / (len(ports_of(net, node)) + 1)
    return height


def _random_order(
    net: Network, weight: Floats, sweep_from: float, chance: np.random.Generator, deadline: Deadline
) -> Order:
    sketch = _sketch(net, weight, chance.permutation(len(weight)))
    brief = net.nodes < _BRIEF_NODES
    deadline.run(_grow, sketch, sweep_from, brief=brief)
    open_ends = np.flatnonzero(sketch.owner != CLOSED)
    if len(open_ends):
        height = _heights(net, int(chance.integers(net.nodes)))[net.owner]
        lowest = int(sketch.owner[open_ends[height[open_ends].argmin()]])
        deadline.run(_sweep, sketch, lowest, height, brief=brief)
    count = sketch.used[_MERGES]
    return Order(sketch.merges[:count], np.exp2(np.minimum(sketch.bags[:count], _MAX_WIDTH)).sum())


def best_order(net: Network, weight: Floats, tries: int, deadline: Deadline) -> Order | None:
    """The cheapest of some orders that merge a connected network into one node. None if the deadline passes."""
    chance = np.random.default_rng(0)
    best = Order(np.empty(0, np.int64), math.inf)
    for tried, sweep_from in zip(range(1, tries + 1), cycle(_SWEEP_FROM), strict=False):
        order = _random_order(net, weight, sweep_from, chance, deadline)
        if deadline.passed:
            return None
        if order.pairs < best.pairs:
            best = order
        if best.pairs < _CHEAP * net.nodes * tried:
            break
    return best
