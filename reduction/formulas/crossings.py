"""Draw a formula's incidence graph with few crossings.

A large planar subgraph is drawn first, and each remaining occurrence is routed to the nearest copy of its variable.
The bent style then takes out and reinserts whole clauses (Chimani, Ilsen and Wiedera, arXiv:2108.11443).
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence

import networkx as nx

from maxtotal.reduction.formulas.formula import Clause
from maxtotal.reduction.formulas.planar import Rotation
from maxtotal.reduction.formulas.plane_graph import Edge, PlaneGraph
from maxtotal.solver.errors import InputError
from maxtotal.solver.support.progress import report

_TEST_BUDGET = 300_000
"""Edges that the planarity tests of one search may visit in all."""

_HOPELESS = 300
"""So many edges too many, and planarity tests would find room for too few to be worth their time."""

_ROUTE_BUDGET = 3_000_000
_ATTEMPTS = 20
_SAMPLE = 50
_REINSERTION_BUDGET = 25_000_000
"""Corners that the searches for better faces may visit in all."""

_STALE_PASSES = 2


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


def _with_crossings(edges: list[Edge], first_new: int, max_crossings: int) -> PlaneGraph | None:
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


def _listing(numbers: Iterable[int], most: int = 30) -> str:
    ordered = sorted(set(numbers))
    return ", ".join(map(str, ordered[:most])) + (f" and {len(ordered) - most} more" if len(ordered) > most else "")


def _reinsert(graph: PlaneGraph, edges: list[Edge]) -> PlaneGraph:
    """Take out each clause with a crossing on its way to a variable, and put it into the face nearest to them all."""
    report("moving clauses to where they cross less")
    incidence = nx.Graph(edges)
    movable = sorted({clause for clause, _ in edges} - set(nx.articulation_points(incidence)), reverse=True)
    best, stale, graph.work = graph.copy(), 0, 0
    while stale < _STALE_PASSES:
        stale += 1
        for clause in movable:
            if graph.work > _REINSERTION_BUDGET:
                return min(best, graph, key=lambda found: len(found.crossings))
            if graph.crosses(clause):
                graph.remove(clause)
                graph.add(clause, sorted(incidence[clause]))
        if len(graph.crossings) < len(best.crossings):
            best, stale = graph.copy(), 0
    return best


def plane_drawing(
    clauses: dict[int, Clause], first_new: int, planar_only: bool, max_crossings: int, reinsert: bool = False
) -> tuple[PlaneGraph | None, Rotation | None]:
    """A drawing of the clauses, which are given by their index in the user's file, or None if it has too many
    crossings; and if it needs none, the planarity test's own drawing."""
    origins, scopes = list(clauses), list(clauses.values())
    edges = incidences(scopes)
    if (rotation := rotations(edges)) is not None:
        return PlaneGraph(rotation, first_new), rotation
    if planar_only:
        culprits = obstruction(scopes)
        raise InputError(
            f"the formula is not planar: clauses {_listing(origins[k] + 1 for k in culprits)} on variables "
            f"{_listing(abs(literal) for k in culprits for literal in scopes[k])} cannot be drawn without a crossing"
        )
    graph = _with_crossings(edges, first_new, max_crossings)
    return _reinsert(graph, edges) if graph and reinsert else graph, None
