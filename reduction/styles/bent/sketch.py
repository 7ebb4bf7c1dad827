"""A first drawing of a graph of blocks, with room to spare: a disc for each block, and a polyline for each wire.

It comes from a visibility representation, in which each block is a horizontal bar and each wire a vertical leg. A sweep
gives their order, and compaction their distances. A block's disc then lies in the middle of its bar, and its wires run
along the bar to their legs.

Invariant: wires leave each disc in the order of the block's legs, and do not cross.
"""

from __future__ import annotations

import math
from collections import Counter
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from maxtotal.reduction.layout.difference_constraints import Constraint, shortest
from maxtotal.reduction.layout.facing import facing
from maxtotal.reduction.layout.sweep import Sweeper
from maxtotal.reduction.styles.bent.block_graph import BlockGraph
from maxtotal.reduction.styles.bent.blocks import BentBlock
from maxtotal.solver.model import Floats, Ints

_RIM = 3.0
"""Pitches around a block in which its wires turn from their ports to where they are going."""

_LANE = 2
"""Pitches between two wires."""

_JOINT_RADIUS = 1.0
"""Of the disc in which a wire changes from one leg to the next."""

_COMPACTIONS = 2
"""How often each direction is compacted, since each makes room for the other."""

_THIN = 0.25
"""While legs have only their places in a row, which are 1 apart, a bar reaches this far beyond its outer ones."""

_OVERLAP = 0.1
"""How far a leg reaches into its two bars, so that legs on one side of a bar keep their order, however short."""

# Shares of a disc's radius. A leg within the "straight" share of the centre meets the disc. For one farther out, the
# wire runs along the bar at the height of a "lane". An outermost leg takes the lower lane, beneath the others.
_INNER_STRAIGHT = 0.7
_INNER_LANE = 0.72
_OUTERMOST_STRAIGHT = 0.97
_OUTERMOST_LANE = 0.25


class Sketch(NamedTuple):
    """Each node's centre, and each wire's corners, from the disc of its first node to that of its second."""

    centres: list[complex]
    paths: list[list[complex]]

    @property
    def length(self) -> float:
        return sum(abs(b - a) for path in self.paths for a, b in pairwise(path))


@cache
def radius(block: BentBlock) -> float:
    """Of a block's disc, around the mean of its anchors."""
    centre = sum(block.anchors) / len(block.anchors)
    return math.ceil(max(abs(anchor - centre) for anchor in block.anchors) + _RIM)


def wire_ends(graph: BlockGraph) -> Ints:
    """For each wire and end, its node and its place among that node's legs. The first end is at the earlier node."""
    found: list[list[tuple[int, int]]] = [[] for _ in range(graph.wires)]
    for number, node in enumerate(graph.nodes):
        for place, leg in enumerate(node.legs):
            found[leg.wire].append((number, place))
    return np.array(found, np.int64).reshape(-1, 2, 2)


class _Bars:
    """Turns the order of the legs ``x`` and of the bars ``y`` into distances. ``ends`` are the two bars of each leg."""

    def __init__(self, ends: Ints, discs: Floats, x: Ints, y: Ints) -> None:
        self.x = x
        self.y = y
        self._ends = ends
        self._reach = discs + _LANE / 4  # of a bar, beyond its height and beyond its outer legs
        is_rising = y[ends[:, :1]] < y[ends[:, 1:]]
        self._lower, self._upper = np.where(is_rising, ends, ends[:, ::-1]).T
        self._vertically(_THIN)
        for _ in range(_COMPACTIONS):
            self._horizontally()
            self._vertically(self._reach)

    def _outer_legs(self) -> tuple[Ints, Ints]:
        """Where each bar's first leg is, and its last."""
        left = np.full(len(self.y), self.x.max())
        right = np.full(len(self.y), self.x.min())
        np.minimum.at(left, self._ends, self.x[:, None])
        np.maximum.at(right, self._ends, self.x[:, None])
        return left, right

    def _vertically(self, beyond: Floats | float) -> None:
        """The shortest legs, if each bar reaches so far ``beyond`` its outer ones."""
        left, right = self._outer_legs()
        reach = self._reach.tolist()
        order = np.argsort(self.y, kind="stable")
        stacked = facing(order, np.subtract(left, beyond), np.add(right, beyond))
        joined = zip(self._lower.tolist(), self._upper.tolist(), strict=True)
        constraints = [(below, above, math.ceil(reach[below] + reach[above])) for below, above in (*stacked, *joined)]
        cost = np.bincount(self._upper, minlength=len(reach)) - np.bincount(self._lower, minlength=len(reach))
        self.y = shortest(cost, constraints, left)

    def _horizontally(self) -> None:
        """The shortest bars. The unknowns are the legs, then each bar's left end, then each bar's right end."""
        legs = len(self.x)
        bars = len(self.y)
        constraints: list[Constraint] = []
        for leg, pair in enumerate(self._ends.tolist()):
            for bar in pair:
                constraints += [(legs + bar, leg, 0), (leg, legs + bars + bar, 0)]

        # The boxes are the legs, then the bars. So a box has the number of its left side's unknown.
        left, _ = self._outer_legs()
        order = np.argsort(np.append(self.x, left), kind="stable")
        bottom = self.y - self._reach
        top = self.y + self._reach
        leg_low = top[self._lower] - _OVERLAP
        leg_high = bottom[self._upper] + _OVERLAP
        constraints += ((one, other, _LANE) for one, other in facing(order[order < legs], leg_low, leg_high))
        low = np.append(leg_low + _OVERLAP, bottom)
        high = np.append(leg_high - _OVERLAP, top)
        beyond = [_LANE / 2] * legs + self._reach.tolist()
        for one, other in facing(order, low, high):
            right_side = one if one < legs else one + bars
            constraints.append((right_side, other, math.ceil(beyond[one] + beyond[other])))

        cost = np.repeat([0, -1, 1], [legs, bars, bars])
        across = np.concatenate([self.y[self._lower], self.y, self.y])
        self.x = shortest(cost, constraints, across)[:legs]


class _Disc(NamedTuple):
    """``legs`` has the x of each leg of its bar."""

    centre: complex
    radius: float
    legs: list[int]

    def way_to(self, x: int, other: _Disc) -> list[complex]:
        """The corners from the rim to the leg at ``x``, which leads to the other disc."""
        up = 1 if other.centre.imag > self.centre.imag else -1
        is_outermost = x in (min(self.legs), max(self.legs))
        away = x - self.centre.real
        if abs(away) < (_OUTERMOST_STRAIGHT if is_outermost else _INNER_STRAIGHT) * self.radius:
            return [complex(x, self.centre.imag + up * math.sqrt(self.radius**2 - away**2))]
        lane = up * self.radius * (_OUTERMOST_LANE if is_outermost else _INNER_LANE)
        on_rim = complex(math.copysign(math.sqrt(self.radius**2 - lane**2), away), lane)
        return [self.centre + on_rim, complex(x, self.centre.imag + lane)]


class Sketcher:
    """A sweep needs a simple graph. So a wire that doubles another gets a *joint*, a node in its middle, and a wire
    from a block to itself gets two."""

    def __init__(self, graph: BlockGraph) -> None:
        self._blocks = len(graph.nodes)
        self._stops: list[list[int]] = []  # the nodes along each wire
        rotation = {number: [0] * len(node.legs) for number, node in enumerate(graph.nodes)}
        seen: Counter[tuple[int, int]] = Counter()
        for (first, first_place), (second, second_place) in wire_ends(graph).tolist():
            joints = 2 if first == second else min(1, seen[first, second])
            seen[first, second] += 1
            stops = [first, *range(len(rotation), len(rotation) + joints), second]
            for before, joint, after in zip(stops, stops[1:], stops[2:], strict=False):
                rotation[joint] = [before, after]
            rotation[first][first_place] = stops[1]
            rotation[second][second_place] = stops[-2]
            self._stops.append(stops)
        self._radii = [radius(node.block) for node in graph.nodes] + [_JOINT_RADIUS] * (len(rotation) - self._blocks)
        self._ends = np.array([pair for stops in self._stops for pair in pairwise(stops)], np.int64)
        self._sweeper = Sweeper(self._ends, len(rotation), rotation)

    def _discs(self, x: list[int], y: list[int]) -> list[_Disc]:
        legs: list[list[int]] = [[] for _ in y]
        for at, pair in zip(x, self._ends.tolist(), strict=True):
            for node in pair:
                legs[node].append(at)
        centres = [complex(np.median(own), height) for own, height in zip(legs, y, strict=True)]
        return list(map(_Disc, centres, self._radii, legs))

    def sketch(self, seed: int) -> Sketch:
        """The seed picks the outer face and the direction of the sweep."""
        bars = _Bars(self._ends, np.array(self._radii), *self._sweeper.orders(seed))
        x = (-bars.x).tolist()  # mirrored, since the sweep reads a rotation clockwise
        discs = self._discs(x, bars.y.tolist())
        legs = iter(x)
        paths = []
        for stops in self._stops:
            path: list[complex] = []
            for start, end in pairwise(discs[node] for node in stops):
                leg = next(legs)
                path += start.way_to(leg, end)
                path += reversed(end.way_to(leg, start))
            paths.append(path)
        return Sketch([disc.centre for disc in discs[: self._blocks]], paths)
