"""A layout in several rows, which every planar formula has: sweep a line over a planar drawing.

A node is put into each face and joined to its corners, so that all faces are triangles. The line may then pass a
node exactly when the edges that come from behind the line lie side by side around it. The order of passing is an
st-numbering and gives the heights; the order of the edges along the line gives the legs' order.
"""

from __future__ import annotations

import heapq
import random

import networkx as nx
import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.csgraph import dijkstra, laplacian
from scipy.sparse.linalg import spsolve

from maxtotal.reduction.formulas.planar import Rotation
from maxtotal.solver.model import Ints

_PIN = 100.0
"""How much stiffer the springs are that hold the rim than those of the legs."""

_LANDMARKS = 32
"""Nodes of each component whose distance to a face estimates that of all its nodes."""


class Sweeper:
    """A triangulated drawing of a graph. Edges are numbered, the legs first."""

    def __init__(self, legs: Ints, nodes: int, rotation: Rotation) -> None:
        self._legs, self._nodes = legs, nodes
        self._ends: list[tuple[int, int]] = [(one, other) for one, other in legs.tolist()]
        self._graph = nx.Graph(self._ends)
        leg = {ends: number for number, edge in enumerate(self._ends) for ends in (edge, edge[::-1])}
        after = {(node, ring[k - 1]): other for node, ring in rotation.items() for k, other in enumerate(ring)}
        spoke: dict[tuple[int, int], int] = {}
        self._around: dict[int, list[int]] = {}
        for corner in after:
            face, spokes = nodes + len(self._around), []
            while corner not in spoke:
                spoke[corner] = len(self._ends)
                spokes.append(len(self._ends))
                self._ends.append((corner[0], face))
                corner = after[corner], corner[0]
            if spokes:
                self._around[face] = spokes[::-1]
        for node, ring in rotation.items():
            self._around[node] = [edge for other in ring for edge in (leg[node, other], spoke[node, other])]
        self._index = {(node, edge): k for node, ring in self._around.items() for k, edge in enumerate(ring)}
        self._parts = sorted(map(sorted, nx.connected_components(self._graph)))
        self._depth = self._depths()

    def _depths(self) -> list[float]:
        """For each face, how deeply nodes are nested on average if it is the outside.

        Each ring of the nest has to go around all that it holds, so a deep nest means long bars and legs.
        """
        spokes = np.array(self._ends[len(self._legs) :])
        graph = coo_array((np.ones(len(spokes)), tuple(spokes.T)), shape=(spokes.max() + 1,) * 2).tocsr()
        graph = graph + graph.T
        rounds = ([part[k * len(part) // _LANDMARKS] for part in self._parts] for k in range(_LANDMARKS))
        return np.mean([dijkstra(graph, indices=some, min_only=True) for some in rounds], axis=0).tolist()

    def _other(self, edge: int, node: int) -> int:
        return sum(self._ends[edge]) - node

    def _pass(self, first_edge: int, heights: list[float]) -> tuple[list[int], list[int]]:
        """The nodes in the order of passing and the edges from left to right. ``first_edge`` joins the outer face,
        which is passed first, to the node that is passed last. Other faces are passed as early as they can be."""
        last, outside = self._ends[first_edge]
        follows = {-1: -1}
        behind: set[int] = set()
        stretches: dict[int, int] = {}
        passed: dict[int, None] = {}
        queue = [(0.0, outside)]
        while queue:
            _, node = heapq.heappop(queue)
            if node in passed or node == last or stretches.get(node, 1) > 1:
                continue
            ring = self._around[node]
            if node == outside:
                first, left = ring.index(first_edge), -1
            else:
                first = next(k for k, edge in enumerate(ring) if edge not in behind and ring[k - 1] in behind)
                left = ring[first - 1]
            passed[node] = None
            for edge in ring[first:] + ring[:first]:
                if edge not in behind:
                    follows[edge], follows[left], left = follows[left], edge, edge
                    other = self._other(edge, node)
                    stretches[other] = stretches.get(other, 0) + 1 - sum(e in behind for e in self._beside(edge, other))
                    behind.add(edge)
                    heapq.heappush(queue, (heights[other] if other < len(heights) else -np.inf, other))
        edges = [follows[-1]]
        while follows[edges[-1]] >= 0:
            edges.append(follows[edges[-1]])
        return [*passed, last], edges

    def _beside(self, edge: int, node: int) -> tuple[int, int]:
        ring = self._around[node]
        index = self._index[node, edge]
        return ring[index - 1], ring[(index + 1) % len(ring)]

    def _heights(self, rims: list[list[int]]) -> list[float]:
        """Where springs put each node when each rim is pinned to a circle. Sweeping by these keeps legs short."""
        pull, target = np.zeros(self._nodes), np.zeros(self._nodes)
        for rim in rims:
            nodes = [self._ends[edge][0] for edge in rim]
            pull[nodes], target[nodes] = _PIN, -np.cos(np.linspace(0, 2 * np.pi, len(rim), endpoint=False))
        pull[[node for node in range(len(pull)) if node not in self._graph]] = _PIN
        edges = coo_array((np.ones(len(self._legs)), tuple(self._legs.T)), shape=(len(pull),) * 2)
        springs = laplacian(edges + edges.T) + diags_array(pull)
        # Rounding keeps the order the same on machines whose last digits differ.
        return np.round(np.atleast_1d(spsolve(springs.tocsc(), pull * target)), 7).tolist()

    def orders(self, seed: int) -> tuple[Ints, Ints]:
        """Each leg's place from the left and each node's from below, in one sweep.

        The seed picks a face of little depth as the outside, and where on its rim to start.
        """
        chance, leeway = random.Random(seed), 0.1 if seed else 0.0
        rims = []
        for part in self._parts:
            faces = sorted({self._ends[edge][1] for node in part for edge in self._around[node][1::2]})
            rim = self._around[min(faces, key=lambda face: self._depth[face] * (1 + leeway * chance.random()))]
            start = int(chance.random() * len(rim))
            rims.append(rim[start:] + rim[:start])
        heights = self._heights(rims)
        x, y = np.zeros(len(self._legs), np.int64), np.zeros(self._nodes, np.int64)
        placed = 0
        for rim in rims:
            nodes, edges = self._pass(rim[len(rim) // 2], heights)
            real, legs = [node for node in nodes if node < len(y)], [edge for edge in edges if edge < len(x)]
            y[real], x[legs] = np.arange(len(real)), placed + np.arange(len(legs))
            placed += len(legs)
        return x, y
