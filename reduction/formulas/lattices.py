"""Formulas on a hexagon of hexagons, with a variable for each edge and a constraint at each node.

A node at the rim has a third edge that leads out. A unit clause fixes it, and the seed chooses those values.
"""

from __future__ import annotations

import random
from itertools import combinations, product
from typing import NamedTuple

from scipy.sparse import coo_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from maxtotal.reduction.formulas.chance import pick, shuffled, signed
from maxtotal.reduction.formulas.formula import Clause

Node = tuple[int, int, int]
"""Its coordinates add up to 1 for a black node and to 2 for a white one. Edge k changes coordinate k by one."""


class Lattice(NamedTuple):
    """Each node's three ``literals``, the ``plugs`` that are fixed to be true, and a model if there is one."""

    relation: str
    literals: dict[Node, Clause]
    plugs: list[int]
    planted: list[int] | None

    @property
    def clauses(self) -> list[Clause]:
        gate = exclusive_or if self.relation == "xor" else exactly_one
        return [clause for three in self.literals.values() for clause in gate(*three)] + [(p,) for p in self.plugs]


def exclusive_or(a: int, b: int, c: int) -> list[Clause]:
    """An odd number of the three is true."""
    return [(a, b, c), (a, -b, -c), (-a, b, -c), (-a, -b, c)]


def exactly_one(*literals: int) -> list[Clause]:
    return [literals, *((-a, -b) for a, b in combinations(literals, 2))]


def hexagon(rings: int) -> list[Node]:
    span = range(1 - rings, rings + 1)
    return sorted((a, b, c) for a, b in product(span, span) for c in (1 - a - b, 2 - a - b) if c in span)


def is_black(node: Node) -> bool:
    return sum(node) == 1


def neighbour(node: Node, edge: int) -> Node:
    a, b, c = (value + (k == edge) * (1 if is_black(node) else -1) for k, value in enumerate(node))
    return a, b, c


def _edges(rings: int, chance: random.Random, white_sign: int) -> tuple[dict[Node, Clause], dict[Node, int]]:
    """Each node's literals, with random numbers and signs; and the literal that leads out of each node at the rim."""
    nodes = hexagon(rings)
    edges = list(dict.fromkeys(frozenset((node, neighbour(node, k))) for node in nodes for k in range(3)))
    number = dict(zip(edges, signed(shuffled(range(1, len(edges) + 1), chance), chance), strict=True))
    literals = {
        node: tuple(
            number[frozenset((node, neighbour(node, k)))] * (1 if is_black(node) else white_sign) for k in range(3)
        )
        for node in nodes
    }
    return literals, {node: literals[node][k] for node in nodes for k in range(3) if neighbour(node, k) not in literals}


def xor(rings: int, chance: random.Random, satisfiable: bool) -> Lattice:
    """Tseitin's formula. The plugs are those of a planted model, with one of them flipped if it is to have none."""
    literals, rim = _edges(rings, chance, -1)
    true = set(signed(sorted({abs(literal) for three in literals.values() for literal in three}), chance))
    # From the leaves of a spanning tree to its root, each node sets its parity by the edge towards the root.
    queue = [root := list(rim)[pick(len(rim), chance)]]
    towards_root = {root: rim[root]}
    for node in queue:
        for k in range(3):
            if (other := neighbour(node, k)) in literals and other not in towards_root:
                towards_root[other] = literals[other][k]
                queue.append(other)
    for node in reversed(queue):
        if len(true.intersection(literals[node])) % 2 == 0:
            true ^= {towards_root[node], -towards_root[node]}
    plugs = [literal if literal in true else -literal for literal in rim.values()]
    plugs[pick(len(plugs), chance)] *= 1 if satisfiable else -1
    return Lattice("xor", literals, plugs, sorted(true, key=abs) if satisfiable else None)


def _perfect_matching(literals: dict[Node, Clause], without: set[Node]) -> set[int] | None:
    black, white = (
        [node for node in literals if is_black(node) == colour and node not in without] for colour in (1, 0)
    )
    place = {node: column for column, node in enumerate(white)}
    edges = {
        (row, place[other]): literals[node][k]
        for row, node in enumerate(black)
        for k in range(3)
        if (other := neighbour(node, k)) in place
    }
    graph = coo_array(([1] * len(edges), tuple(zip(*edges, strict=True))), shape=(len(black), len(white))).tocsr()
    partners = maximum_bipartite_matching(graph, perm_type="column").tolist()
    return None if -1 in partners else set(map(edges.__getitem__, enumerate(partners)))


def matching(rings: int, chance: random.Random, satisfiable: bool) -> Lattice:
    """A perfect matching, in which some nodes of the rim are matched outward: as many black as white, or not."""
    literals, rim = _edges(rings, chance, 1)
    black, white = ([node for node in rim if is_black(node) == colour] for colour in (1, 0))
    count, more = max(1, rings // 2), 0 if satisfiable else 1 - 2 * pick(2, chance)
    while True:
        outward = {
            nodes[place]
            for nodes, many in ((black, count + more), (white, count - more))
            for place in shuffled(range(len(nodes)), chance)[:many]
        }
        plugs = [literal if node in outward else -literal for node, literal in rim.items()]
        if not satisfiable:
            return Lattice("one", literals, plugs, None)
        if (matched := _perfect_matching(literals, outward)) is not None:
            matched.update(rim[node] for node in outward)
            model = {literal if literal in matched else -literal for three in literals.values() for literal in three}
            return Lattice("one", literals, plugs, sorted(model, key=abs))
