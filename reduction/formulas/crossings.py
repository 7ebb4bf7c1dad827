"""Draw a formula's incidence graph with few crossings.

A large planar subgraph is drawn first. Each remaining occurrence is then routed from its clause, through faces, to
the nearest copy of its variable. A route passes from face to face through a variable, which is cut into two copies
with a crossing between them. Any copy can be tapped later, so this needs far fewer crossings than a drawing of the
graph itself.
"""

from __future__ import annotations

import random
from collections import deque
from collections.abc import Sequence

import networkx as nx

from maxtotal.reduction.formulas.planar import Rotation
from maxtotal.solver.support.progress import report

Edge = tuple[int, int]
"""A clause's node and a variable's. Variables are their own positive numbers; clause k is ``~k``."""

_TEST_BUDGET = 300_000
"""Edges that the planarity tests of one search may visit in all."""

_HOPELESS = 300
"""So many edges too many, and planarity tests would find room for too few to be worth their time."""

_ROUTE_BUDGET = 3_000_000
_ATTEMPTS = 20
_SAMPLE = 50


def incidences(clauses: Sequence[Sequence[int]]) -> list[Edge]:
    return [(~index, abs(literal)) for index, clause in enumerate(clauses) for literal in clause]


def rotations(edges: Sequence[Edge]) -> Rotation | None:
    """A planar drawing, or None if there is none."""
    planar, embedding = nx.check_planarity(nx.Graph(edges))
    return embedding.get_data() if planar else None


def obstruction(clauses: Sequence[Sequence[int]]) -> list[int]:
    """Of a non-planar formula, the indices of a few clauses that cannot be drawn together."""
    budget = _TEST_BUDGET

    def planar(some: list[int]) -> bool:
        nonlocal budget
        edges = incidences([clauses[index] for index in some])
        budget -= len(edges)
        return rotations(edges) is not None

    count = 4
    while count < len(clauses) and planar(list(range(count))):
        count *= 2
    kept = list(range(min(count, len(clauses))))
    while count := count // 2:
        first = 0
        while first < len(kept) and budget > 0:
            rest = kept[:first] + kept[first + count :]
            first, kept = (first + count, kept) if planar(rest) else (first, rest)
    return kept


class PlaneGraph:
    """Edge e has the darts 2e and 2e+1. A dart also names the corner that follows it around its node."""

    def __init__(self, rotation: Rotation, first_new: int) -> None:
        self.around: dict[int, list[int]] = {}
        self.node: list[int] = []
        self.original = {node: node for node in rotation if node > 0}
        """For each node that is a variable or a copy, the variable."""
        self.crossings: list[int] = []
        self.work = 0
        self._next = first_new
        darts: dict[Edge, int] = {}
        for node, neighbours in rotation.items():
            for other in neighbours:
                if (node, other) not in darts:
                    darts[node, other], darts[other, node] = self._edge(node, other)
            self.around[node] = [darts[node, other] for other in neighbours]

    def neighbours(self, node: int) -> list[int]:
        return [self.node[dart ^ 1] for dart in self.around[node]]

    def _edge(self, tail: int, head: int) -> Edge:
        self.node += [tail, head]
        return len(self.node) - 2, len(self.node) - 1

    def _new_node(self, variable: int = 0) -> int:
        node, self._next = self._next, self._next + 1
        if variable:
            self.original[node] = variable
        return node

    def _route(self, clause: int, variable: int) -> list[int]:
        """Corners, in pairs that share a face, from the clause to a copy of the variable."""
        came_from: dict[int, int] = {}
        queue = deque((corner, -1) for corner in self.around[clause])
        passed = set()
        while True:
            entry, source = queue.popleft()
            if entry in came_from:
                continue
            came_from[entry], corner = source, entry
            while True:
                ring = self.around[self.node[corner]]
                corner = ring[(ring.index(corner) + 1) % len(ring)] ^ 1
                if corner == entry:
                    break
                came_from[corner], node = entry, self.node[corner]
                if self.original.get(node) == variable:
                    self.work += len(came_from)
                    path = [corner]
                    while came_from[path[-1]] >= 0:
                        path.append(came_from[path[-1]])
                    return path[::-1]
                if node in self.original and node not in passed:
                    passed.add(node)
                    queue.extend((other, corner) for other in self.around[node])

    def _attach(self, corner: int, dart: int) -> None:
        ring = self.around[self.node[corner]]
        ring.insert(ring.index(corner) + 1, dart)

    def insert(self, clause: int, variable: int) -> None:
        """Add an occurrence along a route with the fewest crossings."""
        first, *through, last = self._route(clause, variable)
        outgoing, loose = self._edge(clause, 0)
        self._attach(first, outgoing)
        for entry, leave in zip(through[::2], through[1::2], strict=True):
            cut = self.node[entry]
            wire, half, crossing = self._new_node(variable), self._new_node(self.original[cut]), self._new_node()
            ring = self.around[cut]
            ring = ring[ring.index(entry) + 1 :] + ring[: ring.index(entry) + 1]
            moved, stays = ring[: ring.index(leave) + 1], ring[ring.index(leave) + 1 :]
            for dart in moved:
                self.node[dart] = half
            self.node[loose] = wire
            arms = [self._edge(crossing, other) for other in (wire, half, 0, cut)]
            self.around[crossing] = [dart for dart, _ in arms]
            self.around[wire], self.around[half] = [loose, arms[0][1]], [*moved, arms[1][1]]
            self.around[cut], loose = [*stays, arms[3][1]], arms[2][1]
            self.crossings.append(crossing)
        self.node[loose] = self.node[last]
        self._attach(last, loose)


def _planar_subgraph(edges: list[Edge]) -> tuple[list[Edge], list[Edge]]:
    """A spanning forest and as many further edges as the budget finds room for; and the edges left over."""
    trees = nx.utils.UnionFind()
    kept: list[Edge] = []
    others: list[Edge] = []
    left: list[Edge] = []
    for edge in edges:
        (others if trees[edge[0]] == trees[edge[1]] else kept).append(edge)
        trees.union(*edge)
    # By Euler's formula, a planar bipartite graph has fewer than twice as many edges as nodes.
    hopeless = len(edges) - 2 * len(trees.parents) > _HOPELESS
    budget, batches = 0 if hopeless else _TEST_BUDGET, [others]
    while batches:
        batch = batches.pop()
        budget -= len(kept) + len(batch)
        if budget < 0:
            left += batch
        elif rotations(kept + batch) is not None:
            kept += batch
        elif len(batch) == 1:
            left += batch
        else:
            batches += [batch[len(batch) // 2 :], batch[: len(batch) // 2]]
    return kept, left


def draw(edges: list[Edge], first_new: int, max_crossings: int) -> PlaneGraph | None:
    """The best of a few drawings, with new nodes numbered from ``first_new``. None if it has too many crossings."""
    report("drawing the formula with few crossings")
    kept, left = _planar_subgraph(edges)
    rotation = rotations(kept)
    assert rotation is not None
    best, work, shuffler = None, 0, random.Random(0)
    for _ in range(_ATTEMPTS):
        graph = PlaneGraph(rotation, first_new)
        for done, edge in enumerate(left, 1):
            graph.insert(*edge)
            # Routes get longer as the drawing fills up, so the average so far gives a low estimate of the end.
            expected = len(graph.crossings) * (len(left) / done if done >= _SAMPLE and best is None else 1)
            if expected > max_crossings:
                break
        else:
            best, max_crossings = graph, len(graph.crossings) - 1
        work += graph.work
        if best is None or work > _ROUTE_BUDGET:
            break
        shuffler.shuffle(left)
    return best
