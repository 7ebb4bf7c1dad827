"""A layout in several rows, which every planar formula has: sweep a line over a planar drawing.

A node is put into each face and joined to its corners, so that all faces are triangles. The line may then pass a
node exactly when the edges that come from behind the line lie side by side around it. The order of passing is an
st-numbering and gives the heights; the order of the edges along the line gives the legs' order. This is the
usual way to a visibility representation.

Invariant: the nodes behind the line are connected, and so are those ahead of it. So no two legs ever cross.
"""

from __future__ import annotations

import heapq
import random
from collections import Counter

import networkx as nx
import numpy as np
from scipy.sparse import coo_array, diags_array
from scipy.sparse.csgraph import dijkstra, laplacian
from scipy.sparse.linalg import spsolve

from maxtotal.reduction.formulas.chance import pick
from maxtotal.reduction.formulas.planar import Rotation
from maxtotal.solver.model import Ints

_PIN = 100.0
"""How much stiffer the springs are that hold the rim than those of the legs."""

_LANDMARKS = 32
"""Nodes of each component whose distance to a face estimates that of all its nodes."""

_LEEWAY = 0.1
"""With a seed other than 0, the outer face may be one that is deeper than the best by this share."""

_DIGITS = 7
"""Heights are rounded, which keeps their order the same on machines whose last digits differ."""

_END = -1
"""Stands before the first edge of the line, and after the last."""


class _Line:
    """The edges that the line has met, from left to right, as a linked list."""

    def __init__(self) -> None:
        self._right_of = {_END: _END}

    def has_met(self, edge: int) -> bool:
        return edge in self._right_of

    def insert(self, edge: int, after: int) -> None:
        self._right_of[edge] = self._right_of[after]
        self._right_of[after] = edge

    def edges(self) -> list[int]:
        found = []
        edge = self._right_of[_END]
        while edge != _END:
            found.append(edge)
            edge = self._right_of[edge]
        return found


class Sweeper:
    """A triangulated drawing of a simple graph.

    The graph's own nodes come first, then one for each face. Its own edges, the legs, come first too. The others are
    *spokes*, each from a node to a face.
    """

    def __init__(self, legs: Ints, nodes: int, rotation: Rotation) -> None:
        self._legs = legs
        self._nodes = nodes
        self._ends: list[tuple[int, int]] = [(one, other) for one, other in legs.tolist()]
        self._graph = nx.Graph(self._ends)
        self._components = sorted(map(sorted, nx.connected_components(self._graph)))
        leg = {ends: number for number, edge in enumerate(self._ends) for ends in (edge, edge[::-1])}

        self._around: dict[int, list[int]] = {}  # each node's edges in their order
        spoke = self._add_faces(rotation)
        for node, ring in rotation.items():
            self._around[node] = [edge for other in ring for edge in (leg[node, other], spoke[node, other])]
        self._place = {(node, edge): place for node, ring in self._around.items() for place, edge in enumerate(ring)}
        self._depth = self._depths()

    def _add_faces(self, rotation: Rotation) -> dict[tuple[int, int], int]:
        """Walk round each face. Returns the spoke in each *corner*, which is a node and the neighbour before it."""
        after = {(node, ring[place - 1]): other for node, ring in rotation.items() for place, other in enumerate(ring)}
        spoke: dict[tuple[int, int], int] = {}
        for corner in after:
            face = self._nodes + len(self._around)
            spokes = []
            while corner not in spoke:
                node = corner[0]
                spoke[corner] = len(self._ends)
                spokes.append(len(self._ends))
                self._ends.append((node, face))
                corner = after[corner], node
            if spokes:
                self._around[face] = spokes[::-1]
        return spoke

    def _depths(self) -> list[float]:
        """For each face, how deeply nodes are nested on average if it is the outside.

        Each ring of the nest has to go around all that it holds, so a deep nest means long bars and legs.
        """
        spokes = np.array(self._ends[len(self._legs) :])
        size = spokes.max() + 1
        graph = coo_array((np.ones(len(spokes)), tuple(spokes.T)), shape=(size, size)).tocsr()
        graph = graph + graph.T
        distances = []
        for landmark in range(_LANDMARKS):
            one_in_each = [nodes[landmark * len(nodes) // _LANDMARKS] for nodes in self._components]
            distances.append(dijkstra(graph, indices=one_in_each, min_only=True))
        return np.mean(distances, axis=0).tolist()

    def _met_beside(self, line: _Line, edge: int, node: int) -> int:
        """How many of the two edges next to this one, round the node, the line has met."""
        ring = self._around[node]
        place = self._place[node, edge]
        return sum(map(line.has_met, (ring[place - 1], ring[(place + 1) % len(ring)])))

    def _pass(self, first_edge: int, heights: list[float]) -> tuple[list[int], list[int]]:
        """The nodes in the order of passing, and the edges from left to right.

        ``first_edge`` joins the outer face, which is passed first, to the node that is passed last. Of the nodes that
        may be passed, faces go first, and then the one with the least height.
        """
        last, outside = self._ends[first_edge]
        line = _Line()
        bundles: Counter[int] = Counter()  # for each node, in how many unbroken runs the line has met its edges
        passed: dict[int, None] = {}
        queue = [(0.0, outside)]
        while queue:
            _, node = heapq.heappop(queue)
            if node in passed or node == last or bundles[node] > 1:
                continue
            passed[node] = None
            ring = self._around[node]
            if node == outside:
                first = ring.index(first_edge)
                left = _END
            else:
                first = next(k for k, edge in enumerate(ring) if line.has_met(ring[k - 1]) and not line.has_met(edge))
                left = ring[first - 1]
            for edge in ring[first:] + ring[:first]:
                if line.has_met(edge):
                    continue
                ahead = sum(self._ends[edge]) - node
                bundles[ahead] += 1 - self._met_beside(line, edge, ahead)
                line.insert(edge, after=left)
                left = edge
                heapq.heappush(queue, (heights[ahead] if ahead < self._nodes else -np.inf, ahead))
        return [*passed, last], line.edges()

    def _heights(self, rims: list[list[int]]) -> list[float]:
        """Where springs put each node when each rim is pinned to a circle, as in Tutte's drawing. Sweeping by these
        keeps legs short."""
        pull = np.zeros(self._nodes)
        target = np.zeros(self._nodes)
        for rim in rims:
            nodes = [self._ends[spoke][0] for spoke in rim]
            pull[nodes] = _PIN
            target[nodes] = -np.cos(np.linspace(0, 2 * np.pi, len(rim), endpoint=False))
        isolated = [node for node in range(self._nodes) if node not in self._graph]
        pull[isolated] = _PIN
        edges = coo_array((np.ones(len(self._legs)), tuple(self._legs.T)), shape=(self._nodes, self._nodes))
        springs = laplacian(edges + edges.T) + diags_array(pull)
        heights = np.atleast_1d(spsolve(springs.tocsc(), pull * target))
        return np.round(heights, _DIGITS).tolist()

    def _rim(self, component: list[int], chance: random.Random, leeway: float) -> list[int]:
        """The spokes of a shallow face of the component, starting anywhere."""
        faces = sorted({self._ends[spoke][1] for node in component for spoke in self._around[node][1::2]})
        outside = min(faces, key=lambda face: self._depth[face] * (1 + leeway * chance.random()))
        rim = self._around[outside]
        start = pick(len(rim), chance)
        return rim[start:] + rim[:start]

    def orders(self, seed: int) -> tuple[Ints, Ints]:
        """Each leg's place from the left and each node's from below, in one sweep. Components lie side by side.

        The seed picks a face of little depth as the outside, and where on its rim to start.
        """
        chance = random.Random(seed)
        rims = [self._rim(component, chance, _LEEWAY if seed else 0.0) for component in self._components]
        heights = self._heights(rims)
        x = np.zeros(len(self._legs), np.int64)
        y = np.zeros(self._nodes, np.int64)
        placed = 0
        for rim in rims:
            topmost = rim[len(rim) // 2]
            passed, edges = self._pass(topmost, heights)
            nodes = [node for node in passed if node < self._nodes]
            legs = [edge for edge in edges if edge < len(self._legs)]
            y[nodes] = np.arange(len(nodes))
            x[legs] = placed + np.arange(len(legs))
            placed += len(legs)
        return x, y
