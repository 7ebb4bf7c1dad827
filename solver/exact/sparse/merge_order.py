"""In which order to merge nodes. The merges form a tree decomposition, whose bags are the links of the merged nodes."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from maxtotal.solver.exact.sparse.network import Network
from maxtotal.solver.model import Floats, Ints
from maxtotal.solver.support.compiled import compiled, leaf, wide

_SAME = 1e-6
_SMOOTHING = 30


class Order(NamedTuple):
    """The ``links`` along which to merge; how many pairs of states that may try."""

    links: Ints
    states: float


class _Graph(NamedTuple):
    """The network's shape while merges are tried. Each node has a linked list of its ends; -1 closes it."""

    owner: Ints
    head: Ints
    following: Ints
    weight: Floats
    width: Floats


@leaf
def _merged_width(graph: _Graph, a: int, b: int) -> float:
    if graph.width[a] > graph.width[b]:
        a, b = b, a
    width, end = graph.width[a] + graph.width[b], graph.head[a]
    while end >= 0:
        if graph.owner[end ^ 1] == b:
            width -= 2 * graph.weight[end >> 1]
        end = graph.following[end]
    return width


@leaf
def _on_triangle(graph: _Graph, a: int, b: int) -> bool:
    end = graph.head[a]
    while end >= 0:
        other = graph.head[b]
        while other >= 0:
            if graph.owner[end ^ 1] == graph.owner[other ^ 1]:
                return True
            other = graph.following[other]
        end = graph.following[end]
    return False


@leaf
def _merge(graph: _Graph, a: int, b: int, width: float) -> float:
    """Returns the weight of all links of the two nodes: their bag in the tree decomposition."""
    head, bag = -1, (graph.width[a] + graph.width[b] + width) / 2
    for node in (a, b):
        end = graph.head[node]
        while end >= 0:
            following = graph.following[end]
            if graph.owner[end ^ 1] == a + b - node or graph.owner[end] < 0:
                graph.owner[end] = graph.owner[end ^ 1] = -1
            else:
                graph.owner[end], graph.following[end], head = a, head, end
            end = following
    graph.head[a], graph.head[b], graph.width[a] = head, -1, width
    return bag


@compiled
def _order(ends: Ints, nodes: int, weight: Floats, links: Ints, up_to: float, height: Floats) -> tuple[Ints, Floats]:
    """The links of the merges, and the weights of their bags.

    Nodes grow side by side to the width ``up_to``. If that is 0, all weights must be 1, and just paths and triangles
    go. With a ``height`` for each node, the lowest then sweeps upward over the rest. Of equally good ``links``, the
    earlier is taken.
    """
    graph = _Graph(ends.copy(), np.full(nodes, -1, np.int64), np.empty(len(ends), np.int64), weight, np.zeros(nodes))
    for end in range(len(ends)):
        graph.following[end], graph.head[ends[end]] = graph.head[ends[end]], end
        graph.width[ends[end]] += weight[end >> 1]
    merges, widths, count = np.empty(nodes, np.int64), np.empty(nodes), 0
    links, live = links.copy(), len(links)
    level, shrinking = 2.0, False
    while True:
        before, kept, least = count, 0, np.inf
        for place in range(live):
            link = links[place]
            a, b = wide(graph.owner[2 * link]), wide(graph.owner[2 * link + 1])
            if a < 0:
                continue
            links[kept], kept = link, kept + 1
            width, larger = _merged_width(graph, a, b), max(graph.width[a], graph.width[b])
            if shrinking:
                fits = width <= larger + _SAME
            else:
                fits = width <= level + _SAME
                fits = fits and (up_to > 0 or width < 3.5 or (larger < 3.5 and _on_triangle(graph, a, b)))
            if fits:
                merges[count], widths[count], count = link, _merge(graph, a, b, width), count + 1
            least = min(least, width)
        live = kept
        if shrinking and count == before:
            shrinking, level = False, max(level, least) if up_to > 0 else 4.0
            if least == np.inf or (0 < up_to < level):
                break
        elif count == before and level == 4.0 and up_to == 0:
            break
        elif count == before or level > 2:
            shrinking = True
    front = -1
    for place in range(live if len(height) else 0):
        for end in range(2 * links[place], 2 * links[place] + 2):
            if graph.owner[end] >= 0 and (front < 0 or height[ends[end]] < height[ends[front]]):
                front = end
    a = wide(graph.owner[front]) if front >= 0 else wide(0)
    while front >= 0 and graph.head[a] >= 0:
        end, best, lowest = graph.head[a], -1, np.inf
        while end >= 0:
            growth = _merged_width(graph, a, wide(graph.owner[end ^ 1])) - graph.width[a]
            rank = height[ends[end ^ 1]] if growth > _SAME else growth - len(ends)
            if rank < lowest:
                best, lowest = end, rank
            end = graph.following[end]
        b = wide(graph.owner[best ^ 1])
        merges[count], widths[count], count = best >> 1, _merge(graph, a, b, _merged_width(graph, a, b)), count + 1
    return merges[:count], widths[:count]


@compiled
def _heights(net: Network, source: int) -> Floats:
    """The distance from the node that is farthest from ``source``, smoothed so that its contours run straight."""
    nodes = len(net.first_port) - 1
    height, queue = np.empty(nodes), np.empty(nodes, np.int64)
    for _ in range(2):
        height[:], queue[0], height[source], count = -1.0, source, 0.0, 1
        for place in range(nodes):
            source = queue[min(place, count - 1)]
            for end in net.ports[net.first_port[source] : net.first_port[source + 1]]:
                if height[net.owner[end ^ 1]] < 0:
                    height[net.owner[end ^ 1]], queue[count] = height[source] + 1, net.owner[end ^ 1]
                    count += 1
    for _ in range(_SMOOTHING):
        for node in range(nodes):
            around = height[node]
            for end in net.ports[net.first_port[node] : net.first_port[node + 1]]:
                around += height[net.owner[end ^ 1]]
            height[node] = around / (net.first_port[node + 1] - net.first_port[node] + 1)
    return height


def easy_merges(net: Network) -> Ints:
    """Merges that leave no node with more links than it had: paths, double links and triangles.

    Links with many atoms go first, so that those with few are left.
    """
    links = np.argsort(-np.diff(net.first_atom).astype(np.int8), kind="stable")
    return _order(net.owner, net.nodes, np.ones(len(links)), links, 0.0, np.empty(0))[0]


def best_order(net: Network, weight: Floats, tries: int) -> Order:
    """The cheapest of some orders for a connected network. A link multiplies the states by two to its ``weight``."""
    chance, best = np.random.default_rng(0), Order(np.empty(0, np.int64), math.inf)
    for attempt in range(tries):
        up_to = (math.inf, 1.0, math.inf, 8.0)[attempt % 4]
        height = _heights(net, int(chance.integers(net.nodes))) if up_to < math.inf else np.empty(0)
        links, widths = _order(net.owner, net.nodes, weight, chance.permutation(len(weight)), up_to, height)
        states = np.exp2(np.minimum(widths, 500))
        best = min(best, Order(links, states.sum()), key=lambda order: order.states)
        if best.states < 100 * net.nodes * (attempt + 1):
            break
    return best
