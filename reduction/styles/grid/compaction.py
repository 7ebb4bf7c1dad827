"""Give a layout real distances: as short as the gadgets allow, in one direction at a time.

Bars and legs are boxes. Boxes that face each other keep their order, and within that order the positions
with the least total length are looked for. This is the one-dimensional compaction of circuit layout, with a constraint
graph.

Invariant: no leg crosses a bar. After the last two passes, no two gadgets are closer than `CLEARANCE`.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import cycle, pairwise, product
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.layout.difference_constraints import Constraint, shortest
from maxtotal.reduction.layout.facing import facing
from maxtotal.reduction.layout.layout import Layout, middle_leg
from maxtotal.solver.model import Floats, Ints

CLEARANCE = 1.1
"""Pitches between the anchors of different gadgets. Beyond 1 they have no conflict."""

_THIN = 0.25
"""While legs have only their places in a row, which are 1 apart, a bar reaches this far beyond its outer ones."""

_LEFT, _RIGHT, _DOWN, _UP = range(4)
"""The sides of a `Room.reach`."""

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
            variable = layout.ends[:, 0]
            order = np.lexsort([layout.x, variable])
            is_first = np.diff(variable[order], prepend=-1) > 0
            is_far = np.diff(layout.x[order], prepend=0) >= self.parity_gap
            plain[order] = is_first | is_far
        return plain.tolist()

    def tallest_clause(self, legs: int) -> Floats:
        """How far a clause with so many legs may reach down and up, whichever way they come."""
        return np.max([self.clause(shape).reach[_DOWN:] for shape in product((1, -1), repeat=legs)], axis=0)


class _Bars:
    """A layout's bars as boxes. For each: its ``legs`` from left to right, its ``room``, the x of its ``outer`` two
    legs, and its ``reach`` to the four sides, with half of the clearance.

    Unless the legs ``are_final``, their order may still change, and with it the clauses' shapes.
    """

    def __init__(self, layout: Layout, metrics: Metrics, are_final: bool) -> None:
        variables = len(layout.variables)
        rising = layout.rising.tolist()
        self.legs = layout.legs()
        self.rooms = [metrics.variable] * variables
        self.rooms += [metrics.clause(tuple(rising[leg] for leg in own)) for own in self.legs[variables:]]
        self.placed = np.unique(layout.ends)  # all but empty clauses
        self.outer_legs = np.array([(own[0], own[-1]) if own else (0, 0) for own in self.legs])
        self.outer = layout.x[self.outer_legs]

        reach = np.array([room.reach for room in self.rooms])
        if not are_final:
            degree = np.array([len(own) for own in self.legs[variables:]])
            for legs in (1, 2, 3):
                reach[variables + np.flatnonzero(degree == legs), _DOWN:] = metrics.tallest_clause(legs)
        self.reach = reach + CLEARANCE / 2


def _spaced(legs: list[int], room: Room) -> list[Constraint]:
    return [(one, other, gap) for (one, other), gap in zip(pairwise(legs), cycle(room.spacing), strict=False)]


def _side_by_side(layout: Layout, bars: _Bars, left: list[int], right: list[int]) -> list[Constraint]:
    """Keep apart the bars and legs that face each other. Each leg is an unknown, and each bar's ends are the unknowns
    ``left`` and ``right``."""
    legs = len(layout.x)
    bottom = layout.y - bars.reach[:, _DOWN]
    top = layout.y + bars.reach[:, _UP]
    lower, upper = np.where(layout.rising[:, None] > 0, layout.ends, layout.ends[:, ::-1]).T

    # The boxes are the bars, then the legs.
    low = np.concatenate([bottom, top[lower]])
    high = np.concatenate([top, bottom[upper]])
    x = np.concatenate([bars.outer[:, _LEFT], layout.x])
    left_side = [*left, *range(legs)]
    right_side = [*right, *range(legs)]
    beyond = np.vstack([bars.reach[:, [_LEFT, _RIGHT]], np.full((legs, 2), CLEARANCE / 2)]).tolist()
    boxes = np.concatenate([bars.placed, len(layout.y) + np.arange(legs)])
    return [
        (right_side[one], left_side[other], math.ceil(beyond[one][_RIGHT] + beyond[other][_LEFT]))
        for one, other in facing(boxes[np.argsort(x[boxes], kind="stable")], low, high)
    ]


def _bar_lengths(bars: _Bars, left: list[int], right: list[int], unknowns: int) -> Ints:
    """The cost that is the sum of the bars' lengths."""
    as_right_end = np.bincount(np.array(right)[bars.placed], minlength=unknowns)
    as_left_end = np.bincount(np.array(left)[bars.placed], minlength=unknowns)
    return as_right_end - as_left_end


def _reordered(layout: Layout, metrics: Metrics) -> Layout:
    """A better order of the legs, in which those on opposite sides of a bar may have passed each other.

    It is open which legs are a bar's outer ones, so its two ends are unknowns of their own.
    """
    bars = _Bars(layout, metrics, are_final=False)
    legs = len(layout.x)
    nodes = len(layout.y)
    left = list(range(legs, legs + nodes))
    right = list(range(legs + nodes, legs + 2 * nodes))
    rising = layout.rising.tolist()
    constraints = _side_by_side(layout, bars, left, right)
    for node, way in product(range(nodes), (1, -1)):
        if side := [leg for leg in bars.legs[node] if rising[leg] == way]:
            constraints += _spaced(side, bars.rooms[node])
            constraints += [(left[node], side[0], 0), (side[-1], right[node], 0)]
    across = np.concatenate([layout.y[layout.ends[:, 1]], layout.y, layout.y])
    x = shortest(_bar_lengths(bars, left, right, len(across)), constraints, across, rough=True)[:legs]
    # Ties are broken by the old order, which no constraint contradicts.
    return replace(layout, x=np.argsort(np.lexsort([layout.x, x])))


def _horizontally(layout: Layout, metrics: Metrics) -> Layout:
    """Real distances between the legs, in their present order."""
    bars = _Bars(layout, metrics, are_final=False)
    left, right = bars.outer_legs.T.tolist()
    constraints = _side_by_side(layout, bars, left, right)
    for legs, room in zip(bars.legs, bars.rooms, strict=True):
        constraints += _spaced(legs, room)
    across = layout.y[layout.ends[:, 1]]
    return replace(layout, x=shortest(_bar_lengths(bars, left, right, len(across)), constraints, across))


def _least_heights(layout: Layout, metrics: Metrics, bars: _Bars, real_x: bool) -> list[int]:
    """Of each leg. It may be lower if its variable's bar or its arm has the room to set its parity."""
    x = layout.x.tolist()
    plain = metrics.plain(layout)
    heights = [0] * len(x)
    clauses = slice(len(layout.variables), None)
    for legs, room in zip(bars.legs[clauses], bars.rooms[clauses], strict=True):
        for place, leg in enumerate(legs):
            has_long_arm = abs(x[leg] - x[middle_leg(legs)]) >= room.parity_widths[place]
            is_plain = real_x and (plain[leg] or has_long_arm)
            heights[leg] = room.plain_heights[place] if is_plain else room.heights[place]
    return heights


def _vertically(layout: Layout, metrics: Metrics, one_row: bool, real_x: bool) -> Layout:
    """Heights for the bars. Until the legs have a ``real_x``, bars are taken to be no wider than their legs."""
    bars = _Bars(layout, metrics, are_final=real_x)
    nodes = len(layout.y)
    unknown = np.arange(nodes)
    if one_row:
        unknown[: len(layout.variables)] = 0
    lower, upper = unknown[np.where(layout.rising[:, None] > 0, layout.ends, layout.ends[:, ::-1])].T
    constraints = list(zip(lower.tolist(), upper.tolist(), _least_heights(layout, metrics, bars, real_x), strict=True))

    left = bars.outer[:, _LEFT] - (bars.reach[:, _LEFT] if real_x else _THIN)
    right = bars.outer[:, _RIGHT] + (bars.reach[:, _RIGHT] if real_x else _THIN)
    order = bars.placed[np.argsort(layout.y[bars.placed], kind="stable")]
    for below, above in facing(order, left, right):
        distance = math.ceil(bars.reach[below, _UP] + bars.reach[above, _DOWN])
        constraints.append((int(unknown[below]), int(unknown[above]), distance))

    leg_lengths = np.bincount(upper, minlength=nodes) - np.bincount(lower, minlength=nodes)
    y = shortest(leg_lengths, constraints, bars.outer[:, _LEFT], rough=not real_x)
    return replace(layout, y=y[unknown])


def compact(sketch: Layout, metrics: Metrics, *, one_row: bool = False) -> Layout:
    """The layout with the sketch's orders and real distances."""
    layout = _vertically(sketch, metrics, one_row, real_x=False)
    layout = _reordered(layout, metrics)
    layout = _horizontally(layout, metrics)
    return _vertically(layout, metrics, one_row, real_x=True)
