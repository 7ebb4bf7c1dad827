"""The paper's picture: all variables in one row, with the clauses as combs above and below."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise

import networkx as nx
import numpy as np

from maxtotal.reduction.layout.layout import Layout

_SEARCH_BUDGET = 25_000
"""Edges that the planarity tests of the search for an order may visit. Whether one exists is NP-complete."""


def _embedding(graph: nx.Graph, order: list[int]) -> nx.PlanarEmbedding | None:
    """A drawing in which a closed curve visits the variables in this order."""
    some = order[: len(order) // 8]
    if len(some) > 8 and not _embedding(nx.Graph(graph.edges(some)), some):  # most orders fail early
        return None
    extended = graph.copy()
    nx.add_cycle(extended, order if len(order) > 1 else [])
    planar, embedding = nx.check_planarity(extended)
    return embedding if planar else None


def _search(graph: nx.Graph, variables: list[int], budget: int) -> list[int] | None:
    """Grow a path through the variables, nearest first, for as long as it can be drawn."""
    cost = graph.number_of_edges() + len(variables)
    if cost * len(variables) > budget:
        return None

    def options(path: list[int]) -> Iterable[int]:
        distance = nx.single_source_shortest_path_length(graph, path[-1])
        return iter(sorted(set(variables) - set(path), key=lambda node: (distance[node], node)))

    path = variables[:1]
    untried = [iter(options(path))]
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
            untried.append(iter(options(path)))
    return None


def _sides(embedding: nx.PlanarEmbedding, order: list[int]) -> dict[int, int]:
    """For each clause, 1 or -1: the side of the curve on which it is drawn."""
    sides = {}
    for place, variable in enumerate(order):
        before, after = order[place - 1], order[(place + 1) % len(order)]
        ring = list(embedding.neighbors_cw_order(variable))
        first = ring.index(after) if after in ring else 0
        side = 1
        for node in ring[first:] + ring[:first]:
            if node == before and len(order) > 2:
                side = -1
            elif node != after:
                sides[node] = side
    return sides


def one_row(layout: Layout) -> Layout | None:
    """The formula in one row, in the file's order or one that a bounded search finds. None if neither does."""
    graph = nx.Graph(layout.ends.tolist())
    place: dict[int, int] = {}
    side: dict[int, int] = {}
    for nodes in sorted(map(sorted, nx.connected_components(graph))):
        part = nx.Graph((node, other) for node in nodes for other in graph[node])
        order = [node for node in nodes if node < len(layout.variables)]
        if not (embedding := _embedding(part, order)):
            order = _search(part, order, _SEARCH_BUDGET * len(part) // len(graph)) or []
            if not order or not (embedding := _embedding(part, order)):
                return None
        side |= _sides(embedding, order)
        place |= {variable: len(place) + index for index, variable in enumerate(order)}

    # A comb lies above those that it spans. Of two with the same span, the one with a middle leg is the lower.
    spans = {clause: sorted(place[variable] for variable in graph[clause]) for clause in side}
    y = np.zeros_like(layout.y)
    for height, clause in enumerate(sorted(side, key=lambda c: (spans[c][-1] - spans[c][0], -len(spans[c]), c)), 1):
        y[clause] = side[clause] * height

    def position(variable: int, clause: int) -> tuple[int, int, int]:
        """On a variable: combs that end there, lowest first; middle legs; combs that begin, highest first."""
        here, span, height = place[variable], spans[clause], abs(int(y[clause]))
        if here == span[-1]:
            return here, 0, height
        return (here, 2, -height) if here == span[0] else (here, 1, 0)

    keys = [position(variable, clause) for variable, clause in layout.ends.tolist()]
    return replace(layout, x=np.argsort(sorted(range(len(keys)), key=keys.__getitem__)), y=y)
