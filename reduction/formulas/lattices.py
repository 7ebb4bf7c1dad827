"""Formulas on a hexagon of hexagons, with a variable for each edge and a constraint at each node.

A node at the rim has a third edge that leads out. A unit clause fixes it, and the seed chooses those values.
"""

from __future__ import annotations

import random
from collections.abc import Iterable
from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import maximum_flow

from maxtotal.reduction.formulas.chance import pick, shuffled, sign, signed
from maxtotal.reduction.formulas.formula import Clause

Node = tuple[int, int, int]
"""Its coordinates add up to 1 for a black node and to 2 for a white one. Edge k changes coordinate k by one."""

CLAUSES_PER_NODE = 4
"""Both an XOR of three and an exactly-one of three take so many."""


class Lattice(NamedTuple):
    """Each node's three ``literals``, the ``plugs`` that are fixed to be true, and a model if there is one."""

    relation: str
    literals: dict[Node, Clause]
    plugs: list[int]
    planted: list[int] | None

    @property
    def clauses(self) -> list[Clause]:
        gate = exclusive_or if self.relation == "xor" else exactly_one
        at_nodes = [clause for three in self.literals.values() for clause in gate(*three)]
        return at_nodes + [(plug,) for plug in self.plugs]


def exclusive_or(a: int, b: int, c: int) -> list[Clause]:
    """An odd number of the three is true."""
    return [(a, b, c), (a, -b, -c), (-a, b, -c), (-a, -b, c)]


def exactly_one(*literals: int) -> list[Clause]:
    return [literals, *((-a, -b) for a, b in combinations(literals, 2))]


def hexagon(rings: int, height: int | None = None) -> list[Node]:
    """In layers by the first coordinate. It has twice ``height`` of them, by default twice as many as rings."""
    span = range(1 - rings, rings + 1)
    layers = span if height is None else range(1 - height, height + 1)
    return sorted((a, b, c) for a, b in product(layers, span) for c in (1 - a - b, 2 - a - b) if c in span)


def is_black(node: Node) -> bool:
    return sum(node) == 1


def neighbour(node: Node, edge: int) -> Node:
    coordinates = list(node)
    coordinates[edge] += 1 if is_black(node) else -1
    a, b, c = coordinates
    return a, b, c


def _by_colour(nodes: Iterable[Node]) -> tuple[list[Node], list[Node]]:
    """The black nodes, and the white ones."""
    nodes = list(nodes)
    return [node for node in nodes if is_black(node)], [node for node in nodes if not is_black(node)]


def _edges(rings: int, chance: random.Random, white_sign: int) -> tuple[dict[Node, Clause], dict[Node, int]]:
    """Each node's literals, with random numbers and signs; and the literal that leads out of each node at the rim.

    With a ``white_sign`` of -1, an edge's white end has the negation of what its black end has.
    """
    edges_at = {node: [frozenset((node, neighbour(node, k))) for k in range(3)] for node in hexagon(rings)}
    edges = list(dict.fromkeys(edge for three in edges_at.values() for edge in three))
    numbers = shuffled(range(1, len(edges) + 1), chance)
    literal_of = dict(zip(edges, signed(numbers, chance), strict=True))
    literals = {}
    rim = {}
    for node, three in edges_at.items():
        own_sign = 1 if is_black(node) else white_sign
        literals[node] = tuple(own_sign * literal_of[edge] for edge in three)
        for k in range(3):
            if neighbour(node, k) not in edges_at:
                rim[node] = literals[node][k]
    return literals, rim


def _spanning_tree(literals: dict[Node, Clause], root: Node, leading_out: int) -> dict[Node, int]:
    """For each node in breadth-first order, the literal of its edge towards the root."""
    towards_root = {root: leading_out}
    queue = [root]
    for node in queue:
        for k in range(3):
            other = neighbour(node, k)
            if other in literals and other not in towards_root:
                towards_root[other] = literals[other][k]
                queue.append(other)
    return towards_root


def xor(rings: int, chance: random.Random, satisfiable: bool) -> Lattice:
    """Tseitin's formula. The plugs are those of a planted model, with one of them flipped if it is to have none."""
    literals, rim = _edges(rings, chance, -1)
    variables = sorted({abs(literal) for three in literals.values() for literal in three})
    true = set(signed(variables, chance))
    # From the leaves of a spanning tree to its root, each node sets its parity by the edge towards the root.
    root = list(rim)[pick(len(rim), chance)]
    for node, towards_root in reversed(_spanning_tree(literals, root, rim[root]).items()):
        if len(true.intersection(literals[node])) % 2 == 0:
            true ^= {towards_root, -towards_root}
    plugs = [literal if literal in true else -literal for literal in rim.values()]
    if satisfiable:
        return Lattice("xor", literals, plugs, sorted(true, key=abs))
    plugs[pick(len(plugs), chance)] *= -1
    return Lattice("xor", literals, plugs, None)


def _perfect_matching(literals: dict[Node, Clause], without: set[Node]) -> set[int] | None:
    """The literals of edges that match all other nodes, if there are such."""
    black, white = _by_colour(node for node in literals if node not in without)
    column_of = {node: column for column, node in enumerate(white)}
    edges = {}
    for row, node in enumerate(black):
        for k in range(3):
            other = neighbour(node, k)
            if other in column_of:
                edges[row, column_of[other]] = literals[node][k]
    # As a flow. SciPy's own matching takes minutes on some lattices of 24 rings.
    source, sink = len(black) + len(white), len(black) + len(white) + 1
    arcs = [(row, len(black) + column) for row, column in edges]
    arcs += [(source, row) for row in range(len(black))]
    arcs += [(len(black) + column, sink) for column in range(len(white))]
    tails, heads = np.array(arcs, np.int32).T
    graph = coo_array((np.ones(len(arcs), np.int32), (tails, heads)), shape=(sink + 1, sink + 1)).tocsr()
    found = maximum_flow(graph, source, sink)
    if found.flow_value < len(black):
        return None
    carries = np.asarray(found.flow[tails, heads]).ravel() > 0
    return {literal for literal, is_matched in zip(edges.values(), carries, strict=False) if is_matched}


def _sample(nodes: list[Node], count: int, chance: random.Random) -> set[Node]:
    return {nodes[place] for place in shuffled(range(len(nodes)), chance)[:count]}


def matching(rings: int, chance: random.Random, satisfiable: bool) -> Lattice:
    """A perfect matching, in which some nodes of the rim are matched outward: as many black as white, or not.

    Each edge has a black end and a white one. So with unequal numbers left there is no matching. With equal numbers
    there may be none either, and other nodes are drawn until there is.
    """
    literals, rim = _edges(rings, chance, 1)
    black, white = _by_colour(rim)
    count = max(1, rings // 2)
    surplus = 0 if satisfiable else sign(chance)
    while True:
        outward = _sample(black, count + surplus, chance) | _sample(white, count - surplus, chance)
        plugs = [literal if node in outward else -literal for node, literal in rim.items()]
        if not satisfiable:
            return Lattice("one", literals, plugs, None)
        matched = _perfect_matching(literals, outward)
        if matched is not None:
            matched.update(rim[node] for node in outward)
            model = {literal if literal in matched else -literal for three in literals.values() for literal in three}
            return Lattice("one", literals, plugs, sorted(model, key=abs))
