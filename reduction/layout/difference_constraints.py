"""Linear programs over differences: exactly as their dual, a minimum-cost flow, and tile by tile when large."""

from __future__ import annotations

import math

import numpy as np

from maxtotal.solver.errors import ConstructionError
from maxtotal.solver.model import Ints
from maxtotal.solver.support.arrays import distinct, expand, groups, key, offsets

_TILE = 2000
"""Unknowns that are optimised together. The time for a flow grows almost with the square of this."""


def _strongest(a: Ints, b: Ints, d: Ints) -> tuple[Ints, Ints, Ints]:
    """One constraint for each pair of unknowns, sorted by ``a``."""
    order = np.lexsort([-d, b, a])
    order = order[np.diff(key(a, b)[order], prepend=-1) > 0]
    return a[order], b[order], d[order]


def _optimum(cost: Ints, a: Ints, b: Ints, d: Ints) -> Ints:
    """Of several optima the least, which is unique: the result does not depend on the flow solver."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow  # only laying out a formula needs it

    flow = SimpleMinCostFlow()
    capacity = np.full(len(a), np.abs(cost).sum())
    arcs = flow.add_arcs_with_capacity_and_unit_cost(a.astype(np.int32), b.astype(np.int32), capacity, -d)
    flow.set_nodes_supplies(np.arange(len(cost), dtype=np.int32), -cost)
    if flow.solve() != flow.OPTIMAL:
        raise ConstructionError("the layout's length has no lower bound")

    # A constraint that carries flow is tight in every optimum. What is left is a longest-path problem.
    tight = flow.flows(arcs) > 0
    tail, head, length = np.concatenate([[a, b, d], [b[tight], a[tight], -d[tight]]], axis=1)
    order = np.argsort(tail, kind="stable")
    first = offsets(tail, len(cost))
    values = np.zeros(len(cost), np.int64)
    changed: Ints = np.arange(len(cost))
    for _ in range(len(cost) + 1):
        out = order[expand(first[changed], first[changed + 1])[1]]
        reached = values[tail[out]] + length[out]
        further = reached > values[head[out]]
        if not further.any():
            return values
        np.maximum.at(values, head[out[further]], reached[further])
        changed = distinct(head[out[further]])
    raise ConstructionError("the layout's constraints contradict each other")


def _earliest(size: int, a: Ints, b: Ints, d: Ints) -> Ints:
    """The least solution of constraints without a cycle."""
    order = np.argsort(a, kind="stable")
    first, heads, lengths = offsets(a, size).tolist(), b[order].tolist(), d[order].tolist()
    waiting, values = np.bincount(b, minlength=size).tolist(), [0] * size
    ready = [node for node in range(size) if not waiting[node]]
    for node in ready:
        for arc in range(first[node], first[node + 1]):
            head = heads[arc]
            values[head] = max(values[head], values[node] + lengths[arc])
            waiting[head] -= 1
            if not waiting[head]:
                ready.append(head)
    return np.array(values)


def _tiles(along: Ints, across: Ints, shift: float) -> Ints:
    """A number for each unknown, equal within rectangles of about `_TILE` unknowns."""
    side = math.ceil(math.sqrt(len(along) / _TILE))
    tile = np.zeros(len(along), np.int64)
    strip = (np.argsort(np.argsort(across, kind="stable")) * side / len(along) + shift).astype(np.int64)
    for number, members in enumerate(groups(strip, side + 1)):
        place = np.argsort(np.argsort(along[members], kind="stable"))
        tile[members] = number * (side + 1) + (place / _TILE + shift).astype(np.int64)
    return tile


def shortest(cost: Ints, constraints: list[tuple[int, int, int]], across: Ints, rough: bool = False) -> Ints:
    """Integers with ``v[b] - v[a] >= d`` for each ``a, b, d``, which have no cycle, and a small ``cost @ v``.

    Up to one tile, the cost is the least. Beyond, each unknown starts midway between its extremes and, unless
    ``rough``, tiles are optimised in turn with the rest held still. ``across`` is each unknown's other coordinate.
    """
    size = len(cost)
    a, b, d = _strongest(*np.array(constraints, np.int64).reshape(-1, 3).T)
    if size <= _TILE:
        return _optimum(cost, a, b, d)
    values = (_earliest(size, a, b, d) - _earliest(size, b, a, d)) // 2
    for shift in () if rough else (0.0, 0.5):
        tile = _tiles(values, across, shift)
        count = int(tile.max()) + 1
        for members, ends in zip(groups(tile, count), groups(tile[np.concatenate([a, b])], count), strict=True):
            rows = distinct(ends % len(a))
            # All unknowns outside the tile become one more, which stands at 0.
            inside = [tile[end[rows]] == tile[members[:1]] for end in (a, b)]
            tail, head = (
                np.where(i, np.searchsorted(members, e[rows]), len(members))
                for i, e in zip(inside, (a, b), strict=True)
            )
            length = d[rows] + np.where(inside[0], 0, values[a[rows]]) - np.where(inside[1], 0, values[b[rows]])
            moved = _optimum(np.append(cost[members], -cost[members].sum()), *_strongest(tail, head, length))
            values[members] = moved[:-1] - moved[-1]
    return values - values.min()
