"""Give a layout real distances: as short as the gadgets allow, in one direction at a time.

Bars and legs are boxes. Boxes that face each other keep their order, and within that order the positions
with the least total length are looked for.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import cycle, pairwise, product
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.layout.difference_constraints import shortest
from maxtotal.reduction.layout.facing import facing
from maxtotal.reduction.layout.layout import Layout, middle_leg
from maxtotal.solver.model import Floats, Ints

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
    plain_heights: tuple[int, ...] = ()
    """The least heights of legs that need no room to set their parity."""
    parity_widths: tuple[float, ...] = ()
    """For each leg, the distance from the middle leg at which its arm has that room."""


@dataclass(frozen=True)
class Metrics:
    """The room that a style's gadgets need.

    With a ``parity_gap``, a variable's bar sets the parity of its first leg, and of each that is so far from the last.
    """

    variable: Room
    clause: Callable[[Shape], Room]
    parity_gap: int | None

    def plain(self, layout: Layout) -> list[bool]:
        """For each leg, whether its variable's bar sets its parity."""
        plain = np.zeros(len(layout.x), bool)
        if self.parity_gap:
            order = np.lexsort([layout.x, layout.ends[:, 0]])
            first = np.diff(layout.ends[order, 0], prepend=-1) > 0
            plain[order] = first | (np.diff(layout.x[order], prepend=0) >= self.parity_gap)
        return plain.tolist()


class _Compactor:
    """Until the legs have real distances, bars are taken to be no wider than their legs."""

    def __init__(self, layout: Layout, metrics: Metrics, one_row: bool) -> None:
        self.layout, self._metrics, self._one_row = layout, metrics, one_row
        self._placed = np.unique(layout.ends)
        self._real_x = False

    def _rooms(self) -> tuple[list[list[int]], list[Room], Floats]:
        legs, rising, count = self.layout.legs(), self.layout.rising.tolist(), len(self.layout.variables)
        rooms = [self._metrics.variable] * count
        rooms += [self._metrics.clause(tuple(rising[leg] for leg in mine)) for mine in legs[count:]]
        reach = np.array([room.reach for room in rooms])
        if not self._real_x:  # the legs' order may still change, and with it the clauses' shapes
            for degree in (1, 2, 3):
                tallest = np.max(
                    [self._metrics.clause(shape).reach[2:] for shape in product((1, -1), repeat=degree)], axis=0
                )
                reach[[node for node in range(count, len(legs)) if len(legs[node]) == degree], 2:] = tallest
        return legs, rooms, reach + CLEARANCE / 2

    def _bars(self, legs: list[list[int]]) -> Ints:
        return self.layout.x[np.array([(mine[0], mine[-1]) if mine else (0, 0) for mine in legs])]

    def horizontally(self, reorder: bool) -> None:
        """With ``reorder``, legs on opposite sides of a bar may pass each other; another pass must follow."""
        layout = self.layout
        legs, rooms, reach = self._rooms()
        nodes, count = len(legs), len(layout.x)
        # The unknowns are the legs and, while their order is open, each bar's two ends.
        if reorder:
            left, right = list(range(count, count + nodes)), list(range(count + nodes, count + 2 * nodes))
        else:
            left, right = ([mine[end] if mine else 0 for mine in legs] for end in (0, -1))
        constraints = []
        rising = layout.rising.tolist()
        for node, (mine, room) in enumerate(zip(legs, rooms, strict=True)):
            for side in [[leg for leg in mine if rising[leg] == way] for way in (1, -1)] if reorder else [mine]:
                constraints += [(a, b, step) for (a, b), step in zip(pairwise(side), cycle(room.spacing), strict=False)]
                constraints += [(left[node], side[0], 0), (side[-1], right[node], 0)] if reorder and side else []

        # Boxes are the bars, then the legs.
        down, up = reach[:, 2], reach[:, 3]
        lower, upper = np.where(layout.rising[:, None] > 0, layout.ends, layout.ends[:, ::-1]).T
        low = np.concatenate([layout.y - down, (layout.y + up)[lower]])
        high = np.concatenate([layout.y + up, (layout.y - down)[upper]])
        boxes = np.concatenate([self._placed, nodes + np.arange(count)])
        order = boxes[np.argsort(np.concatenate([self._bars(legs)[:, 0], layout.x])[boxes], kind="stable")]
        beyond = np.vstack([reach[:, :2], np.full((count, 2), CLEARANCE / 2)]).tolist()
        first, last = [*left, *range(count)], [*right, *range(count)]
        for a, b in facing(order, low, high):
            constraints.append((last[a], first[b], math.ceil(beyond[a][1] + beyond[b][0])))

        across = np.concatenate([layout.y[layout.ends[:, 1]], *[layout.y] * (2 * reorder)])
        cost = np.subtract(*(np.bincount(np.array(end)[self._placed], minlength=len(across)) for end in (right, left)))
        x = shortest(cost, constraints, across, rough=reorder)[:count]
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
        cost, constraints = np.zeros(len(legs), np.int64), []
        x, rising, variable = layout.x.tolist(), layout.rising.tolist(), unknown[layout.ends[:, 0]].tolist()
        plain = self._metrics.plain(layout) if self._real_x else [False] * len(rising)
        for clause in range(count, len(legs)):
            room, mine = rooms[clause], legs[clause]
            for k, leg in enumerate(mine):
                wide = self._real_x and abs(x[leg] - x[middle_leg(mine)]) >= room.parity_widths[k]
                lower, upper = (variable[leg], clause)[:: rising[leg]]
                constraints.append((lower, upper, room.plain_heights[k] if plain[leg] or wide else room.heights[k]))
                cost[lower] -= 1
                cost[upper] += 1
        extent = self._bars(legs) + (reach[:, :2] if self._real_x else 0.25) * np.array([-1, 1])
        order = self._placed[np.argsort(layout.y[self._placed], kind="stable")]
        for a, b in facing(order, extent[:, 0], extent[:, 1]):
            constraints.append((int(unknown[a]), int(unknown[b]), math.ceil(reach[a, 3] + reach[b, 2])))
        y = shortest(cost, constraints, self._bars(legs)[:, 0], rough=not self._real_x)
        self.layout = replace(layout, y=y[unknown])


def compact(sketch: Layout, metrics: Metrics, *, one_row: bool = False) -> Layout:
    """The layout with the sketch's orders and real distances."""
    compactor = _Compactor(sketch, metrics, one_row)
    compactor.vertically()
    compactor.horizontally(reorder=True)
    compactor.horizontally(reorder=False)
    compactor.vertically()
    return compactor.layout
