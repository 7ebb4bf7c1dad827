"""Draw a formula's incidence graph with few crossings.

A large planar subgraph is drawn first, and each remaining occurrence is routed to the nearest copy of its variable.
The bent style then takes out and reinserts whole clauses (Chimani, Ilsen and Wiedera, arXiv:2108.11443).

The fewest crossings are NP-hard to find, so all of this is a heuristic. Its limits count work and not seconds, and so
the same formula always gets the same drawing.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence

import networkx as nx

from maxtotal.reduction.formulas.formula import Clause
from maxtotal.reduction.formulas.planar import Rotation
from maxtotal.reduction.formulas.plane_graph import Edge, PlaneGraph, clause_node
from maxtotal.solver.errors import InputError
from maxtotal.solver.support.progress import report

_TEST_BUDGET = 300_000
"""Edges that the planarity tests of one search may visit in all."""

_HOPELESS = 300
"""So many edges too many, and planarity tests would find room for too few to be worth their time."""

_ATTEMPTS = 20
_ROUTE_BUDGET = 3_000_000
"""The edges left over are routed in several random orders, until the routes have visited so many corners."""

_SAMPLE = 50
"""Routes after which their crossings so far tell how many there will be."""

_REINSERTION_BUDGET = 25_000_000
"""Corners that the searches for better faces may visit in all."""

_STALE_PASSES = 2
"""Reinsertion ends after so many passes with no gain. One such pass may still move clauses to where the next gains."""

_LISTED = 30
"""Clauses and variables that a message names."""


def incidences(clauses: Sequence[Sequence[int]]) -> list[Edge]:
    return [(clause_node(index), abs(literal)) for index, clause in enumerate(clauses) for literal in clause]


def rotations(edges: Sequence[Edge]) -> Rotation | None:
    """A planar drawing, or None if there is none."""
    planar, embedding = nx.check_planarity(nx.Graph(edges))
    return embedding.get_data() if planar else None


def obstruction(clauses: Sequence[Sequence[int]]) -> list[int]:
    """Of a non-planar formula, the indices of a few clauses that cannot be drawn together.

    It starts from a prefix that is not planar, and drops ever shorter runs of it while it stays so (delta debugging).
    """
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
    while count > 1:
        count //= 2
        first = 0
        while first < len(kept) and budget > 0:
            rest = kept[:first] + kept[first + count :]
            if planar(rest):
                first += count
            else:
                kept = rest
    return kept


def _spanning_forest(edges: list[Edge]) -> tuple[list[Edge], list[Edge]]:
    """Its edges, and all others."""
    trees = nx.utils.UnionFind()
    forest = []
    others = []
    for clause, variable in edges:
        if trees[clause] == trees[variable]:
            others.append((clause, variable))
        else:
            forest.append((clause, variable))
            trees.union(clause, variable)
    return forest, others


def _planar_subgraph(edges: list[Edge]) -> tuple[list[Edge], list[Edge]]:
    """A spanning forest and as many further edges as the budget finds room for; and the edges left over.

    Edges are tested in batches, and a batch that does not fit is halved.
    """
    kept, others = _spanning_forest(edges)
    # By Euler's formula, a planar bipartite graph has fewer than twice as many edges as nodes.
    nodes = len({node for edge in edges for node in edge})
    if len(edges) - 2 * nodes > _HOPELESS:
        return kept, others
    budget = _TEST_BUDGET
    left: list[Edge] = []
    batches = [others]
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
            half = len(batch) // 2
            batches += [batch[half:], batch[:half]]
    return kept, left


def _insert_all(graph: PlaneGraph, edges: list[Edge], max_crossings: int, foresee: bool) -> bool:
    """Whether the edges fit with so many crossings. If asked to ``foresee``, it gives up once they seem not to."""
    for done, edge in enumerate(edges, 1):
        graph.insert(*edge)
        expected: float = len(graph.crossings)
        if foresee and done >= _SAMPLE:
            # Routes get longer as the drawing fills up, so the average so far gives a low estimate of the end.
            expected *= len(edges) / done
        if expected > max_crossings:
            return False
    return True


def _with_crossings(edges: list[Edge], first_new: int, max_crossings: int) -> PlaneGraph | None:
    """The best of a few drawings, with new nodes numbered from ``first_new``. None if it has too many crossings."""
    report("drawing the formula with few crossings")
    kept, left = _planar_subgraph(edges)
    rotation = rotations(kept)
    assert rotation is not None
    best = PlaneGraph(rotation, first_new)
    if not _insert_all(best, left, max_crossings, foresee=True):
        return None
    work = best.work
    shuffler = random.Random(0)
    for _ in range(_ATTEMPTS - 1):
        if work > _ROUTE_BUDGET:
            break
        shuffler.shuffle(left)
        graph = PlaneGraph(rotation, first_new)
        if _insert_all(graph, left, len(best.crossings) - 1, foresee=False):
            best = graph
        work += graph.work
    return best


def _listing(numbers: Iterable[int]) -> str:
    ordered = sorted(set(numbers))
    listed = ", ".join(map(str, ordered[:_LISTED]))
    return f"{listed} and {len(ordered) - _LISTED} more" if len(ordered) > _LISTED else listed


def _reinsert(graph: PlaneGraph, edges: list[Edge]) -> PlaneGraph:
    """Take out each clause with a crossing on its way to a variable, and put it into the face nearest to them all."""
    report("moving clauses to where they cross less")
    incidence = nx.Graph(edges)
    # Without an articulation point the drawing would fall apart, and no face would reach all of its variables.
    movable = sorted({clause for clause, _ in edges} - set(nx.articulation_points(incidence)), reverse=True)
    best = graph.copy()
    graph.work = 0
    stale = 0
    while stale < _STALE_PASSES:
        stale += 1
        for clause in movable:
            if graph.work > _REINSERTION_BUDGET:
                return min(best, graph, key=lambda found: len(found.crossings))
            if graph.crosses(clause):
                graph.remove(clause)
                graph.add(clause, sorted(incidence[clause]))
        if len(graph.crossings) < len(best.crossings):
            best = graph.copy()
            stale = 0
    return best


def plane_drawing(
    clauses: dict[int, Clause], first_new: int, planar_only: bool, max_crossings: int, reinsert: bool = False
) -> tuple[PlaneGraph | None, Rotation | None]:
    """A drawing of the clauses, which are given by their index in the user's file, or None if it has too many
    crossings; and if it needs none, the planarity test's own drawing."""
    origins = list(clauses)
    scopes = list(clauses.values())
    edges = incidences(scopes)
    rotation = rotations(edges)
    if rotation is not None:
        return PlaneGraph(rotation, first_new), rotation
    if planar_only:
        culprits = obstruction(scopes)
        numbers = _listing(origins[index] + 1 for index in culprits)
        variables = _listing(abs(literal) for index in culprits for literal in scopes[index])
        raise InputError(
            f"the formula is not planar: clauses {numbers} on variables {variables} cannot be drawn without a crossing"
        )
    graph = _with_crossings(edges, first_new, max_crossings)
    if graph is not None and reinsert:
        graph = _reinsert(graph, edges)
    return graph, None
