"""The paper's picture: all variables in one row, with the clauses as combs above and below.

A formula has such a picture exactly if its graph stays planar when a cycle through all variables is added (Knuth and
Raghunathan's rectilinear form). The cycle is the row, and its inside and outside are the row's two sides.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np

from maxtotal.reduction.layout.layout import Layout

_SEARCH_BUDGET = 25_000
"""Edges that the planarity tests of the search for an order may visit. Whether one exists is NP-complete."""

_PREFIX = 8
"""Most orders fail early. So the first eighth of an order is tested before the whole, unless it is as short as this."""


def _embedding(graph: nx.Graph, order: list[int]) -> nx.PlanarEmbedding | None:
    """A drawing in which a closed curve visits the variables in this order."""
    prefix = order[: len(order) // _PREFIX]
    if len(prefix) > _PREFIX and not _embedding(nx.Graph(graph.edges(prefix)), prefix):
        return None
    extended = graph.copy()
    nx.add_cycle(extended, order if len(order) > 1 else [])
    planar, embedding = nx.check_planarity(extended)
    return embedding if planar else None


def _search(graph: nx.Graph, variables: list[int], budget: int) -> list[int] | None:
    """Grow a path through the variables, nearest first, and go back where it cannot be drawn."""
    cost = graph.number_of_edges() + len(variables)
    if cost * len(variables) > budget:
        return None

    def options(path: list[int]) -> Iterator[int]:
        distance = nx.single_source_shortest_path_length(graph, path[-1])
        return iter(sorted(set(variables) - set(path), key=lambda node: (distance[node], node)))

    path = variables[:1]
    untried = [options(path)]
    while untried and budget > 0:
        node = next(untried[-1], None)
        if node is None:
            untried.pop()
            path.pop()
            continue
        budget -= cost
        if len(path) + 1 == len(variables):
            if _embedding(graph, [*path, node]):
                return [*path, node]
        elif nx.is_planar(nx.Graph([*graph.edges, *pairwise([*path, node])])):
            path.append(node)
            untried.append(options(path))
    return None


def _sides(embedding: nx.PlanarEmbedding, order: list[int]) -> dict[int, int]:
    """For each clause, 1 or -1: the side of the curve on which it is drawn."""
    sides = {}
    for place, variable in enumerate(order):
        before = order[place - 1]
        after = order[(place + 1) % len(order)]
        ring = list(embedding.neighbors_cw_order(variable))
        first = ring.index(after) if after in ring else 0
        side = 1
        for node in ring[first:] + ring[:first]:
            if node == before and len(order) > 2:
                side = -1
            elif node != after:
                sides[node] = side
    return sides


def _combs(layout: Layout, graph: nx.Graph, place: dict[int, int], side: dict[int, int]) -> Layout:
    """The order of bars and legs, from each variable's ``place`` in the row and each clause's ``side`` of it."""
    spans = {clause: sorted(place[variable] for variable in graph[clause]) for clause in side}

    def nesting(clause: int) -> tuple[int, int, int]:
        """A comb lies above those that it spans. Of two with the same span, the one with a middle leg is the lower."""
        span = spans[clause]
        return span[-1] - span[0], -len(span), clause

    height = {clause: rank for rank, clause in enumerate(sorted(side, key=nesting), 1)}

    def position(variable: int, clause: int) -> tuple[int, int, int]:
        """On a variable: combs that end there, lowest first; middle legs; combs that begin, highest first."""
        here = place[variable]
        if here == spans[clause][-1]:
            return here, 0, height[clause]
        if here != spans[clause][0]:
            return here, 1, 0
        return here, 2, -height[clause]

    y = np.zeros_like(layout.y)
    for clause in side:
        y[clause] = side[clause] * height[clause]
    positions = [position(variable, clause) for variable, clause in layout.ends.tolist()]
    from_left = sorted(range(len(positions)), key=positions.__getitem__)
    return replace(layout, x=np.argsort(from_left), y=y)


def one_row(layout: Layout) -> Layout | None:
    """The formula in one row, in the file's order or one that a bounded search finds. None if neither does."""
    graph = nx.Graph(layout.ends.tolist())
    row: list[int] = []
    side: dict[int, int] = {}
    for nodes in sorted(map(sorted, nx.connected_components(graph))):
        component = nx.Graph((node, other) for node in nodes for other in graph[node])
        order = [node for node in nodes if node < len(layout.variables)]
        embedding = _embedding(component, order)
        if embedding is None:
            found = _search(component, order, _SEARCH_BUDGET * len(component) // len(graph))
            if found is None:
                return None
            order = found
            embedding = _embedding(component, order)
        side |= _sides(embedding, order)
        row += order
    return _combs(layout, graph, {variable: place for place, variable in enumerate(row)}, side)
