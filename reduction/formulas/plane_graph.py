"""A drawing of a formula's incidence graph, in which clauses can be added and taken out.

A route from a clause passes from face to face through a variable, which is cut into two copies with a crossing
between them. Any copy can be tapped later, so this needs far fewer crossings than a drawing of the graph itself.
"""

from __future__ import annotations

import copy
import math
from collections import Counter, deque
from collections.abc import Iterator

from maxtotal.reduction.formulas.planar import Rotation

Edge = tuple[int, int]
"""A clause's node and a variable's. Variables are their own positive numbers; clause k is ``~k``."""


class PlaneGraph:
    """Edge e has the darts 2e and 2e+1. A dart also names the corner that follows it around its node."""

    def __init__(self, rotation: Rotation, first_new: int) -> None:
        self.around: dict[int, list[int]] = {}
        self.node: list[int] = []
        self.original = {node: node for node in rotation if node > 0}
        """For each node that is a variable or a copy, the variable."""
        self.crossings: dict[int, None] = {}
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

    def _following(self, corner: int) -> int:
        """The next corner of the same face."""
        ring = self.around[self.node[corner]]
        return ring[(ring.index(corner) + 1) % len(ring)] ^ 1

    def _route(self, corners: list[int], variable: int) -> list[int]:
        """Corners, in pairs that share a face, from one of the given ones to a copy of the variable."""
        came_from: dict[int, int] = {}
        queue = deque((corner, -1) for corner in corners)
        passed = set()
        while True:
            entry, source = queue.popleft()
            if entry in came_from:
                continue
            if source < 0 and self.original.get(self.node[entry]) == variable:
                return [entry, entry]
            came_from[entry], corner = source, entry
            while (corner := self._following(corner)) != entry:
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

    def _distances(self, variable: int) -> Iterator[tuple[int, int]]:
        """Each face as its least corner, with the crossings on the way there from the variable; nearest first."""
        passed = {node for node, original in self.original.items() if original == variable}
        queue, seen = deque((corner, 0) for node in sorted(passed) for corner in self.around[node]), set()
        while queue:
            corner, distance = queue.popleft()
            face = []
            while corner not in seen:
                seen.add(corner)
                face.append(corner)
                if (node := self.node[corner]) in self.original and node not in passed:
                    passed.add(node)
                    queue.extend((other, distance + 1) for other in self.around[node])
                corner = self._following(corner)
            if face:
                self.work += len(face)
                yield min(face), distance

    def copy(self) -> PlaneGraph:
        twin = copy.copy(self)
        twin.around = {node: ring.copy() for node, ring in self.around.items()}
        twin.node, twin.original, twin.crossings = self.node.copy(), self.original.copy(), self.crossings.copy()
        return twin

    def crosses(self, clause: int) -> bool:
        """Whether a wire that serves this clause alone goes through a crossing."""
        copies = (self.neighbours(node) for node in self.neighbours(clause))
        return any(len(ends) == 2 and any(end in self.crossings for end in ends) for ends in copies)

    def remove(self, clause: int) -> None:
        """Take out a clause, and the crossings on the wires that served it alone."""
        for dart in self.around.pop(clause):
            while True:
                wire = self.node[dart ^ 1]
                self.around[wire].remove(dart ^ 1)
                if len(self.around[wire]) > 1 or (crossing := self.neighbours(wire)[0]) not in self.crossings:
                    break
                arms = self.around.pop(crossing)
                entry = arms.index(self.around.pop(wire)[0] ^ 1)
                one, dart, other = (arms[(entry + k) % 4] for k in (1, 2, 3))
                kept, gone = self.node[one ^ 1], self.node[other ^ 1]
                ring, place = self.around.pop(gone), self.around[kept].index(one ^ 1)
                moved = ring[ring.index(other ^ 1) + 1 :] + ring[: ring.index(other ^ 1)]
                self.around[kept][place : place + 1] = moved
                for joined in moved:
                    self.node[joined] = kept
                del self.crossings[crossing], self.original[wire], self.original[gone]

    def add(self, clause: int, variables: list[int]) -> None:
        """Put a clause into the face from which its variables are the fewest crossings away in all."""
        searches, total = [self._distances(variable) for variable in variables], Counter[int]()
        reached, best = Counter[int](), (math.inf, 0)
        while searches:
            for search in list(searches):
                face, distance = next(search, (0, math.inf))
                if distance >= best[0]:
                    searches.remove(search)
                    continue
                total[face] += int(distance)
                reached[face] += 1
                if reached[face] == len(variables):
                    best = min(best, (total[face], face))
        self.around[clause] = []
        for variable in variables:
            self.insert(clause, variable, best[1])

    def _attach(self, corner: int, dart: int) -> None:
        ring = self.around[self.node[corner]]
        ring.insert(ring.index(corner) + 1, dart)

    def insert(self, clause: int, variable: int, face: int = 0) -> None:
        """Add an occurrence along a route with the fewest crossings. A clause that has none yet starts in ``face``."""
        first, *through, last = self._route(self.around[clause] or [face], variable)
        outgoing, loose = self._edge(clause, 0)
        if self.around[clause]:
            self._attach(first, outgoing)
        else:
            self.around[clause].append(outgoing)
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
            self.crossings[crossing] = None
        self.node[loose] = self.node[last]
        self._attach(last, loose)
