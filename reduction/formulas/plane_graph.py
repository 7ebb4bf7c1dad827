"""A drawing of a formula's incidence graph, in which clauses can be added and taken out.

A route from a clause passes from face to face through a variable, which is cut into two copies with a crossing
between them. Any copy can be tapped later, so this needs far fewer crossings than a drawing of the graph itself.
This is the planarization method: each edge is inserted along a shortest path in the dual graph.

Invariant: the drawing is plane. A crossing is a node of four edges, and the opposite ones lead to copies of the same
variable. The copies of a variable and the crossings between them form a tree.
"""

from __future__ import annotations

import copy
import math
from collections import Counter, deque
from collections.abc import Iterator

from maxtotal.reduction.formulas.planar import Rotation

Edge = tuple[int, int]
"""A clause's node and a variable's. Variables are their own positive numbers, and clauses have negative ones."""

_START = -1
"""In place of the corner from which a search has come."""

_UNATTACHED = 0
"""In place of the node at a dart, until it is known."""


def clause_node(index: int) -> int:
    return ~index


def _twin(dart: int) -> int:
    """The other end of the same edge."""
    return dart ^ 1


def _from_after(ring: list[int], dart: int) -> list[int]:
    """The ring turned so that the dart is its last."""
    after = ring.index(dart) + 1
    return ring[after:] + ring[:after]


class PlaneGraph:
    """A rotation system. Edge e has two ends, the *darts* 2e and 2e + 1, and each node has its darts ``around`` it in
    their order. A dart also names the *corner* between it and the next one, and a face is a cycle of corners.
    """

    def __init__(self, rotation: Rotation, first_new: int) -> None:
        self.around: dict[int, list[int]] = {}
        self.node: list[int] = []
        """The node that each dart is at."""
        self.original = {node: node for node in rotation if node > 0}
        """For each node that is a variable or a copy, the variable."""
        self.crossings: dict[int, None] = {}
        self.work = 0
        """Corners that searches have visited. It stands in for time, so that limits on it give the same results."""
        self._next = first_new
        darts: dict[Edge, int] = {}
        for node, neighbours in rotation.items():
            for other in neighbours:
                if (node, other) not in darts:
                    darts[node, other], darts[other, node] = self._new_edge(node, other)
            self.around[node] = [darts[node, other] for other in neighbours]

    def copy(self) -> PlaneGraph:
        other = copy.copy(self)
        other.around = {node: ring.copy() for node, ring in self.around.items()}
        other.node = self.node.copy()
        other.original = self.original.copy()
        other.crossings = self.crossings.copy()
        return other

    def neighbours(self, node: int) -> list[int]:
        return [self.node[_twin(dart)] for dart in self.around[node]]

    def edges(self, node: int) -> list[int]:
        """The numbers of the node's edges in their order. The empty clause is in no drawing, and has none."""
        return [dart // 2 for dart in self.around.get(node, ())]

    def crosses(self, clause: int) -> bool:
        """Whether a wire that serves this clause alone goes through a crossing."""
        copies = (self.neighbours(node) for node in self.neighbours(clause))
        return any(len(ends) == 2 and any(end in self.crossings for end in ends) for ends in copies)

    # Searches, breadth first, from face to face. Each variable that they pass through costs one crossing.

    def _face(self, start: int) -> list[int]:
        """The corners of a face, in their order from this one."""
        face = []
        corner = start
        while True:
            face.append(corner)
            ring = self.around[self.node[corner]]
            corner = _twin(ring[(ring.index(corner) + 1) % len(ring)])
            if corner == start:
                return face

    def _route(self, corners: list[int], variable: int) -> list[int]:
        """Corners, in pairs that share a face, from one of the given ones to a copy of the variable."""
        came_from: dict[int, int] = {}
        queue = deque((corner, _START) for corner in corners)
        passed = set()
        while True:
            entry, source = queue.popleft()
            if entry in came_from:
                continue
            if source == _START and self.original.get(self.node[entry]) == variable:
                return [entry, entry]
            came_from[entry] = source
            for corner in self._face(entry)[1:]:
                came_from[corner] = entry
                node = self.node[corner]
                if self.original.get(node) == variable:
                    self.work += len(came_from)
                    return _path_to(corner, came_from)
                if node in self.original and node not in passed:
                    passed.add(node)
                    queue.extend((other, corner) for other in self.around[node])

    def _distances(self, variable: int) -> Iterator[tuple[int, int]]:
        """Each face as its least corner, with the crossings on the way there from the variable; nearest first."""
        passed = {node for node, original in self.original.items() if original == variable}
        queue = deque((corner, 0) for node in sorted(passed) for corner in self.around[node])
        seen: set[int] = set()
        while queue:
            entry, distance = queue.popleft()
            if entry in seen:
                continue
            face = self._face(entry)
            seen.update(face)
            for corner in face:
                node = self.node[corner]
                if node in self.original and node not in passed:
                    passed.add(node)
                    queue.extend((other, distance + 1) for other in self.around[node])
            self.work += len(face)
            yield min(face), distance

    def _nearest_face(self, variables: list[int]) -> int:
        """The face from which the variables are the fewest crossings away in all.

        Their searches take turns. One ends when its distance alone is as large as the best sum.
        """
        searches = [self._distances(variable) for variable in variables]
        total: Counter[int] = Counter()
        reached: Counter[int] = Counter()
        least = math.inf
        nearest = 0
        while searches:
            for search in list(searches):
                face, distance = next(search, (0, math.inf))
                if distance >= least:
                    searches.remove(search)
                    continue
                total[face] += int(distance)
                reached[face] += 1
                if reached[face] == len(variables):
                    least, nearest = min((least, nearest), (total[face], face))
        return nearest

    # Adding.

    def _new_edge(self, tail: int, head: int) -> Edge:
        """Its two darts, which are not yet around their nodes."""
        self.node += [tail, head]
        return len(self.node) - 2, len(self.node) - 1

    def _new_node(self) -> int:
        self._next += 1
        return self._next - 1

    def _new_copy(self, variable: int) -> int:
        node = self._new_node()
        self.original[node] = variable
        return node

    def _attach(self, corner: int, dart: int) -> None:
        node = self.node[dart] = self.node[corner]
        ring = self.around[node]
        ring.insert(ring.index(corner) + 1, dart)

    def _cross(self, loose: int, variable: int, entry: int, leave: int) -> int:
        """Lead the ``loose`` end of a route through a node, from its corner ``entry`` to its corner ``leave``.

        The node is cut in two there. Returns the loose end on the other side:

                        cut
            loose        │
            ──── wire ── crossing ──── new loose end
                         │
                        half
        """
        cut = self.node[entry]
        wire = self._new_copy(variable)
        half = self._new_copy(self.original[cut])
        crossing = self._new_node()
        self.crossings[crossing] = None

        ring = _from_after(self.around[cut], entry)
        moved = ring[: ring.index(leave) + 1]
        staying = ring[len(moved) :]
        for dart in moved:
            self.node[dart] = half
        self.node[loose] = wire

        arms = [self._new_edge(crossing, other) for other in (wire, half, _UNATTACHED, cut)]
        self.around[crossing] = [inner for inner, _ in arms]
        at_wire, at_half, onward, at_cut = (outer for _, outer in arms)
        self.around[wire] = [loose, at_wire]
        self.around[half] = [*moved, at_half]
        self.around[cut] = [*staying, at_cut]
        return onward

    def insert(self, clause: int, variable: int, face: int = 0) -> None:
        """Add an occurrence along a route with the fewest crossings. A clause that has none yet starts in ``face``."""
        first, *through, last = self._route(self.around[clause] or [face], variable)
        outgoing, loose = self._new_edge(clause, _UNATTACHED)
        if self.around[clause]:
            self._attach(first, outgoing)
        else:
            self.around[clause].append(outgoing)
        for entry, leave in zip(through[::2], through[1::2], strict=True):
            loose = self._cross(loose, variable, entry, leave)
        self._attach(last, loose)

    def add(self, clause: int, variables: list[int]) -> None:
        """Put a clause where it crosses least."""
        face = self._nearest_face(variables)
        self.around[clause] = []
        for variable in variables:
            self.insert(clause, variable, face)

    # Taking out.

    def _uncross(self, wire: int) -> int:
        """Undo `_cross` at a copy that only a crossing holds. Returns the crossing's opposite dart."""
        (dart,) = self.around.pop(wire)
        crossing = self.node[_twin(dart)]
        to_kept, opposite, to_gone, _ = _from_after(self.around.pop(crossing), _twin(dart))
        kept = self.node[_twin(to_kept)]
        gone = self.node[_twin(to_gone)]
        moved = _from_after(self.around.pop(gone), _twin(to_gone))[:-1]
        place = self.around[kept].index(_twin(to_kept))
        self.around[kept][place : place + 1] = moved
        for joined in moved:
            self.node[joined] = kept
        del self.crossings[crossing], self.original[wire], self.original[gone]
        return opposite

    def remove(self, clause: int) -> None:
        """Take out a clause, and the crossings on the wires that served it alone."""
        for dart in self.around.pop(clause):
            while True:
                wire = self.node[_twin(dart)]
                self.around[wire].remove(_twin(dart))
                is_dead_end = len(self.around[wire]) == 1 and self.neighbours(wire)[0] in self.crossings
                if not is_dead_end:
                    break
                dart = self._uncross(wire)


def _path_to(corner: int, came_from: dict[int, int]) -> list[int]:
    path = [corner]
    while came_from[path[-1]] != _START:
        path.append(came_from[path[-1]])
    return path[::-1]
