"""Positions that keep given least distances, and make a weighted sum small. This is how a layout is compacted.

It is a linear program over a system of difference constraints, whose dual is a minimum-cost flow. A small one is solved
exactly. A large one is solved tile by tile, with the rest held still (block coordinate descent).

Invariant: the positions meet all constraints, also between tiles. Only their cost may be above the least.

Constraints are held as three columns ``a``, ``b`` and ``d``, and each says that ``value[b] - value[a] >= d``.
"""

from __future__ import annotations

import math

import numpy as np

from maxtotal.reduction.layout.least_cost_flow import least_optimum
from maxtotal.solver.model import Ints
from maxtotal.solver.support.arrays import distinct, groups, key, offsets

_TILE = 2000
"""Unknowns that are optimised together. The time for a flow grows almost with the square of this."""

_TILE_SHIFTS = (0.0, 0.5)
"""A second pass, with the tiles moved by half of their side, frees what the first one's borders held still."""

Constraint = tuple[int, int, int]
"""One row ``a, b, d``."""


def _strongest(a: Ints, b: Ints, d: Ints) -> tuple[Ints, Ints, Ints]:
    """One constraint for each pair of unknowns, sorted by ``a``."""
    order = np.lexsort([-d, b, a])
    order = order[np.diff(key(a, b)[order], prepend=-1) > 0]
    return a[order], b[order], d[order]


def _earliest(size: int, a: Ints, b: Ints, d: Ints) -> Ints:
    """The least solution of constraints without a cycle: longest paths, in topological order."""
    order = np.argsort(a, kind="stable")
    first = offsets(a, size).tolist()
    heads = b[order].tolist()
    lengths = d[order].tolist()
    waiting = np.bincount(b, minlength=size).tolist()
    values = [0] * size
    ready = [node for node in range(size) if not waiting[node]]
    for node in ready:
        for arc in range(first[node], first[node + 1]):
            head = heads[arc]
            values[head] = max(values[head], values[node] + lengths[arc])
            waiting[head] -= 1
            if not waiting[head]:
                ready.append(head)
    return np.array(values)


def _ranks(values: Ints) -> Ints:
    return np.argsort(np.argsort(values, kind="stable"))


def _tiles(along: Ints, across: Ints, shift: float) -> Ints:
    """A number for each unknown, equal within rectangles of about `_TILE` unknowns."""
    side = math.ceil(math.sqrt(len(along) / _TILE))
    tile = np.zeros(len(along), np.int64)
    strip = (_ranks(across) * side / len(along) + shift).astype(np.int64)
    for number, members in enumerate(groups(strip, side + 1)):
        in_strip = (_ranks(along[members]) / _TILE + shift).astype(np.int64)
        tile[members] = number * (side + 1) + in_strip
    return tile


def _best_in_tile(members: Ints, values: Ints, cost: Ints, a: Ints, b: Ints, d: Ints) -> Ints:
    """The best values of the sorted ``members`` under their constraints, while all others keep theirs."""
    outside = len(members)  # one more unknown stands for all the others, which are at fixed distances from it

    def in_tile(unknowns: Ints) -> tuple[Ints, Ints]:
        is_member = np.isin(unknowns, members)
        number = np.where(is_member, np.searchsorted(members, unknowns), outside)
        return number, np.where(is_member, 0, values[unknowns])

    tail, tail_offset = in_tile(a)
    head, head_offset = in_tile(b)
    balanced_cost = np.append(cost[members], -cost[members].sum())
    moved = least_optimum(balanced_cost, *_strongest(tail, head, d + tail_offset - head_offset))
    return moved[:outside] - moved[outside]


def shortest(cost: Ints, constraints: list[Constraint], across: Ints, rough: bool = False) -> Ints:
    """Integers that meet the constraints, which have no cycle, and make ``cost @ values`` small.

    Up to one tile, the cost is the least. Beyond, each unknown starts midway between its extremes and, unless
    ``rough``, tiles are optimised in turn with the rest held still. ``across`` is each unknown's other coordinate.
    """
    size = len(cost)
    a, b, d = _strongest(*np.array(constraints, np.int64).reshape(-1, 3).T)
    if size <= _TILE:
        return least_optimum(cost, a, b, d)
    earliest = _earliest(size, a, b, d)
    latest = -_earliest(size, b, a, d)
    values = (earliest + latest) // 2
    for shift in () if rough else _TILE_SHIFTS:
        tile = _tiles(values, across, shift)
        count = int(tile.max()) + 1
        tile_of_end = tile[np.concatenate([a, b])]
        for members, ends in zip(groups(tile, count), groups(tile_of_end, count), strict=True):
            rows = distinct(ends % len(a))
            values[members] = _best_in_tile(members, values, cost, a[rows], b[rows], d[rows])
    return values - values.min()
