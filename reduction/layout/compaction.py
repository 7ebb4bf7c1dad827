"""Give a layout real distances: as short as the gadgets allow, in one direction at a time.

Bars and legs are boxes. Boxes that face each other keep their order, and a linear program finds the positions
with the least total length. Its constraints are integer differences, so its optimum is integral.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import highspy
import numpy as np

from ...solver.errors import ConstructionError
from ...solver.model import Floats, Ints
from .layout import Layout

CLEARANCE = 1.1
"""Pitches between the anchors of different gadgets. Beyond 1 they have no conflict."""

Shape = tuple[int, ...]
"""A clause's legs from left to right: 1 for one that comes from below, -1 from above."""


class Room(NamedTuple):
    """How far a gadget reaches beyond its bar, the least distances between its legs, and their least heights."""

    reach: tuple[float, float, float, float]
    """Left, right, down, up."""
    spacing: tuple[int, ...]
    heights: tuple[int, ...] = ()


@dataclass(frozen=True)
class Metrics:
    """The room that a style's gadgets need."""

    variable: Room
    clause: Callable[[Shape], Room]


def _shortest(cost: Floats, constraints: list[tuple[int, int, int]]) -> Ints:
    """Integers with ``v[b] - v[a] >= d`` for each ``a, b, d``, at the least cost."""
    rows = np.array(constraints, np.int64).reshape(-1, 3)
    count, size = len(rows), len(cost)
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("solver", "simplex")
    highs.passModel(
        size, count, 2 * count, 2, 1, 0.0, cost, np.zeros(size), np.full(size, np.inf),
        rows[:, 2].astype(float), np.full(count, np.inf),
        np.arange(0, 2 * count + 1, 2), rows[:, :2].ravel(), np.tile([-1.0, 1.0], count), np.zeros(size, np.int32),
    )  # fmt: skip
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise ConstructionError("the layout's constraints contradict each other")
    return np.rint(highs.getSolution().col_value).astype(np.int64)


def _facing(order: Ints, low: Floats, high: Floats) -> Iterator[tuple[int, int]]:
    """The pairs of boxes that see each other, when they are stacked in ``order`` and cover ``low`` to ``high``."""
    cuts = np.unique(np.concatenate([low, high]))
    first, last = np.searchsorted(cuts, low).tolist(), np.searchsorted(cuts, high).tolist()
    front = np.full(len(cuts), -1)
    for box in order.tolist():
        covered = front[first[box] : last[box]]
        yield from ((other, box) for other in sorted(set(covered.tolist())) if other >= 0)
        covered[:] = box


class _Compactor:
    """``sketch`` layouts have orders but no distances: their boxes are taken to be thin."""

    def __init__(self, layout: Layout, metrics: Metrics, one_row: bool) -> None:
        self.layout, self._metrics, self._one_row = layout, metrics, one_row
        self._placed = np.unique(layout.ends)
        self._real_x = self._real_y = False

    def _rooms(self) -> tuple[list[list[int]], list[Room], Floats]:
        legs, rising, count = self.layout.legs(), self.layout.rising.tolist(), len(self.layout.variables)
        rooms = [self._metrics.variable] * count
        rooms += [self._metrics.clause(tuple(rising[leg] for leg in mine)) for mine in legs[count:]]
        return legs, rooms, np.array([room.reach for room in rooms]) + CLEARANCE / 2

    def _bars(self, legs: list[list[int]]) -> Ints:
        return self.layout.x[np.array([(mine[0], mine[-1]) if mine else (0, 0) for mine in legs])]

    def horizontally(self, reorder: bool) -> None:
        """With ``reorder``, legs on opposite sides of a bar may pass each other; another pass must follow."""
        layout = self.layout
        legs, rooms, reach = self._rooms()
        nodes, count = len(legs), len(layout.x)
        # The unknowns are each bar's left end, each leg, and each bar's right end. Boxes are the bars, then the legs.
        right = [*range(nodes + count, 2 * nodes + count), *range(nodes, nodes + count)]
        constraints = []
        rising = layout.rising.tolist()
        for node, (mine, room) in enumerate(zip(legs, rooms, strict=True)):
            spacing = room.spacing * len(mine)
            for side in [[leg for leg in mine if rising[leg] == way] for way in (1, -1)] if reorder else [mine]:
                steps = [0, *spacing[: len(side) - 1], 0]
                path = [node, *(nodes + leg for leg in side), right[node]]
                constraints += [(a, b, step) for (a, b), step in zip(pairwise(path), steps, strict=True)] if side else []

        down, up = (reach[:, 2], reach[:, 3]) if self._real_y else (np.full(nodes, 0.25),) * 2
        lower, upper = np.where(layout.rising[:, None] > 0, layout.ends, layout.ends[:, ::-1]).T
        low = np.concatenate([layout.y - down, (layout.y + up)[lower]])
        high = np.concatenate([layout.y + up, (layout.y - down)[upper]])
        boxes = np.concatenate([self._placed, nodes + np.arange(count)])
        order = boxes[np.argsort(np.concatenate([self._bars(legs)[:, 0], layout.x])[boxes], kind="stable")]
        beyond = np.vstack([reach[:, :2], np.full((count, 2), CLEARANCE / 2)]).tolist()
        constraints += [(right[a], b, math.ceil(beyond[a][1] + beyond[b][0])) for a, b in _facing(order, low, high)]

        x = _shortest(np.repeat([-1.0, 0.0, 1.0], [nodes, count, nodes]) * np.isin(
            np.arange(2 * nodes + count) % (nodes + count), self._placed), constraints)[nodes : nodes + count]
        if reorder:  # ties are broken by the old order, which no constraint contradicts
            x = np.argsort(np.lexsort([layout.x, x]))
        self.layout, self._real_x = replace(layout, x=x), not reorder

    def vertically(self) -> None:
        layout = self.layout
        legs, rooms, reach = self._rooms()
        count = len(layout.variables)
        unknown = np.arange(len(legs))
        if self._one_row:
            unknown[:count] = 0
        cost, constraints = np.zeros(len(legs)), []
        rising, variable = layout.rising.tolist(), unknown[layout.ends[:, 0]].tolist()
        for clause in range(count, len(legs)):
            for leg, height in zip(legs[clause], rooms[clause].heights, strict=True):
                lower, upper = (variable[leg], clause)[:: rising[leg]]
                constraints.append((lower, upper, height))
                cost[lower] -= 1
                cost[upper] += 1
        extent = self._bars(legs) + (reach[:, :2] if self._real_x else 0.25) * np.array([-1, 1])
        order = self._placed[np.argsort(layout.y[self._placed], kind="stable")]
        if not self._real_x:  # the legs' order may still change, and with it the clauses' shapes
            reach[count:] = reach[count:].max()
        for a, b in _facing(order, extent[:, 0], extent[:, 1]):
            constraints.append((int(unknown[a]), int(unknown[b]), math.ceil(reach[a, 3] + reach[b, 2])))
        self.layout, self._real_y = replace(layout, y=_shortest(cost, constraints)[unknown]), self._real_x


def compact(sketch: Layout, metrics: Metrics, *, one_row: bool, rows_first: bool, rounds: int = 1) -> Layout:
    """The layout with the sketch's orders and real distances. ``rows_first`` favours short legs over short bars."""
    compactor = _Compactor(sketch, metrics, one_row)
    if rows_first:
        compactor.vertically()
    compactor.horizontally(reorder=True)
    for _ in range(rounds):
        compactor.horizontally(reorder=False)
        compactor.vertically()
    return compactor.layout
